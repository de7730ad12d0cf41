//! Where shaders stand in the pipeline (OpenGL 2.1 §2.15.4, §3.11.2).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.1/2.15.4", GL_2_0 =>
        vertex_shaders_replace_transform_and_lighting, fixed_texturing_and_fog_follow,
        clip_planes_test_the_clip_vertex, back_colours_need_their_enable,
        point_sizes_need_their_enable, raster_positions_are_shaded, feedback_is_shaded,
        ftransform_is_invariant, varyings_are_perspective_correct);
    cases!(suite, "2.1/3.11.2", GL_2_0 =>
        fragment_shaders_replace_texturing_and_fog, window_coordinates_and_facing,
        discarded_fragments_touch_nothing, written_depths_are_tested, the_alpha_test_follows,
        images_and_bitmaps_are_shaded, derivatives);
    cases!(suite, "2.1/3.11.2", GL_2_1 => point_coordinates);
    cases!(suite, "2.1/5.1", GL_2_0 => automatic_normals_keep_their_length);
}

/// Uses a vertex shader that transforms as fixed function does, and then runs `statements`.
fn shade_vertices(statements: &str) {
    use_shaders(
        &format!("void main() {{ gl_Position = ftransform(); {statements} }}"),
        "",
    );
}

fn shade_fragments(statements: &str) {
    use_shaders("", &format!("void main() {{ {statements} }}"));
}

fn vertex_shaders_replace_transform_and_lighting() {
    use_shaders(
        "void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_Color.abgr * 2.0; }",
        "",
    );
    glEnable(GL_LIGHTING);
    glColor4f(0.1, -0.2, 0.3, 0.9);
    glRectf(-0.5, -1.0, 0.0, 0.5);
    let color = pack([1.0, 0.6, 0.0, 0.2]);
    expect_picture_near(&Picture::flat(0).with_rect([16, 0, 16, 48], color), 1);
}

fn fixed_texturing_and_fog_follow() {
    shade_vertices(
        "gl_FrontColor = gl_Color; gl_TexCoord[0] = gl_MultiTexCoord0.tspq; gl_FogFragCoord = 0.25;",
    );
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, SIZE, &speckle);
    cover_textured(0.0, 1.0);
    expect_picture(&Picture::from_fn(|x, y| speckle(y, x)));
    glDisable(GL_TEXTURE_2D);
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    fill(WHITE);
    expect_color([0.75, 0.75, 0.75, 1.0]);
}

fn clip_planes_test_the_clip_vertex() {
    shade_vertices("gl_FrontColor = gl_Color; gl_ClipVertex = gl_Vertex.yxzw;");
    glClipPlane(GL_CLIP_PLANE2, &[-1.0, 0.0, 0.0, 20.0]);
    glEnable(GL_CLIP_PLANE2);
    fill(INK);
    expect_rect([0, 0, SIZE, 20], INK);
}

fn back_colours_need_their_enable() {
    let [front, back] = [INK, OTHER_INK].map(|value| vec4(unpack(value)));
    shade_vertices(&format!("gl_FrontColor = {front}; gl_BackColor = {back};"));
    glFrontFace(GL_CW);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1);
    rect(WHOLE);
    glEnable(GL_VERTEX_PROGRAM_TWO_SIDE);
    rect(PATCH);
    expect_picture_near(&Picture::flat(INK).with_rect(PATCH, OTHER_INK), 1);
}

fn point_sizes_need_their_enable() {
    shade_vertices("gl_FrontColor = gl_Color; gl_PointSize = 5.0;");
    paint(INK);
    primitive(GL_POINTS, &[centre(10, 10)]);
    glEnable(GL_VERTEX_PROGRAM_POINT_SIZE);
    primitive(GL_POINTS, &[centre(30, 30)]);
    expect_picture(
        &Picture::flat(0)
            .with_rect([10, 10, 1, 1], INK)
            .with_rect([28, 28, 5, 5], INK),
    );
}

const SHIFT: &str = "void main() {
    gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex + vec4(3.0, 4.0, 0.25, 0.0));
    gl_FrontColor = vec4(0.25, 0.5, 0.75, 1.0);
}";

fn raster_positions_are_shaded() {
    use_shaders(SHIFT, "");
    glRasterPos2i(10, 20);
    expect_position(floats(GL_CURRENT_RASTER_POSITION), [13.0, 24.0, 0.25]);
    expect_within(
        &floats::<4>(GL_CURRENT_RASTER_COLOR),
        &[0.25, 0.5, 0.75, 1.0],
        0.004,
    );
    glWindowPos2i(10, 20);
    expect_position(floats(GL_CURRENT_RASTER_POSITION), [10.0, 20.0, 0.0]);
}

fn feedback_is_shaded() {
    use_shaders(SHIFT, "");
    let values = feedback_values(GL_3D, || primitive(GL_POINTS, &[[10.0, 20.0]]));
    expect_within(&values, &[GL_POINT_TOKEN as f32, 13.0, 24.0, 0.25], 0.07);
}

fn ftransform_is_invariant() {
    projection(|| glFrustum(-1.0, 1.1, -0.9, 1.0, 1.0, 9.0));
    glTranslatef(0.1, 0.2, -3.3);
    glRotatef(41.0, 1.0, 2.0, 0.7);
    glEnable(GL_DEPTH_TEST);
    let draw = |value| {
        paint(value);
        primitive(GL_TRIANGLES, &[[-2.1, -1.3], [2.3, -0.7], [0.3, 2.9]]);
    };
    draw(INK);
    let expected = grab();
    clear_to(0);
    glDepthFunc(GL_EQUAL);
    use_shaders(PASS_VERTEX, "");
    draw(INK);
    assert!(!expected.marked().is_empty());
    expect_picture(&expected);
}

fn varyings_are_perspective_correct() {
    use_shaders(
        "varying float v; void main() { gl_Position = gl_Vertex; v = gl_Vertex.w - 1.0; }",
        "varying float v; void main() { gl_FragColor = vec4(v / 2.0); }",
    );
    glBegin(GL_QUADS);
    for [x, y, w] in [
        [-1.0, -1.0, 1.0],
        [1.0, -1.0, 3.0],
        [1.0, 1.0, 3.0],
        [-1.0, 1.0, 1.0],
    ] {
        glVertex4f(x * w, y * w, 0.0, w);
    }
    glEnd();
    let w = |x| 1.0 / (1.0 - fraction(x) * 2.0 / 3.0);
    expect_picture_near(&Picture::from_fn(|x, _| pack([(w(x) - 1.0) / 2.0; 4])), 1);
}

fn fragment_shaders_replace_texturing_and_fog() {
    solid_texture(GL_RGBA8, unpack(OTHER_INK));
    glSecondaryColor3f(1.0, 1.0, 1.0);
    glFogf(GL_FOG_DENSITY, 100.0);
    [GL_FOG, GL_COLOR_SUM].into_iter().for_each(glEnable);
    shade_fragments("gl_FragColor = gl_Color;");
    fill_at(0.5, INK);
    expect_flat(INK);
}

fn window_coordinates_and_facing() {
    shade_fragments(
        "gl_FragColor = vec4((gl_FragCoord.xy - 0.5) / 255.0, gl_FragCoord.z, gl_FrontFacing);",
    );
    for (winding, facing) in rows([(GL_CCW, 0xFF), (GL_CW, 0)]) {
        glFrontFace(winding);
        fill_at(0.2, 0);
        expect_picture(&Picture::from_fn(|x, y| {
            u32::from_be_bytes([x as u8, y as u8, 51, facing])
        }));
    }
}

fn discarded_fragments_touch_nothing() {
    shade_fragments("if (gl_FragCoord.x > 21.0) discard; gl_FragColor = gl_Color;");
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    let counter = generate(glGenQueries);
    glBeginQuery(GL_SAMPLES_PASSED, counter);
    fill_at(0.5, INK);
    glEndQuery(GL_SAMPLES_PASSED);
    expect_rect([0, 0, 21, SIZE], INK);
    stencils().expect_equal(&Picture::flat(0).with_rect([0, 0, 21, SIZE], 1));
    expect_within(&[depth_at(20, 5), depth_at(21, 5)], &[0.5, 1.0], 1e-4);
    assert_eq!(
        query_one(|out| glGetQueryObjectiv(counter, GL_QUERY_RESULT, out)),
        21 * SIZE
    );
}

fn written_depths_are_tested() {
    shade_fragments("gl_FragColor = gl_Color; gl_FragDepth = gl_FragCoord.x / 32.0 - 0.25;");
    clear_depth(0.5);
    glEnable(GL_DEPTH_TEST);
    fill_at(0.9, INK);
    expect_rect([0, 0, 24, SIZE], INK);
    expect_within(
        &[0, 15, 40].map(|x| depth_at(x, 5)),
        &[0.0, 7.5 / 32.0, 0.5],
        1e-4,
    );
}

fn the_alpha_test_follows() {
    shade_fragments("gl_FragColor = vec4(1.0, 1.0, 1.0, gl_FragCoord.y < 9.0);");
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_GREATER, 0.5);
    fill(0);
    expect_rect([0, 0, SIZE, 9], WHITE);
}

fn images_and_bitmaps_are_shaded() {
    shade_fragments("gl_FragColor = gl_Color.abgr;");
    draw_image(PATCH, &speckle);
    paint(INK);
    raster_at(50, 50);
    glBitmap(3, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    let image = Picture::flat(0).with_image(PATCH, &|x, y| speckle(x, y).swap_bytes());
    expect_picture(&image.with_rect([50, 50, 3, 1], INK.swap_bytes()));
}

fn derivatives() {
    shade_fragments(
        "
        float v = gl_TexCoord[0].s - 2.0 * gl_TexCoord[0].t;
        gl_FragColor = vec4(dFdx(v), -dFdy(v), fwidth(v), 1.0);",
    );
    cover_textured(0.0, SIDE / 5.0);
    expect_color([0.2, 0.4, 0.6, 1.0]);
}

fn point_coordinates() {
    use_shaders(
        "",
        "#version 120\nvoid main() { gl_FragColor = vec4(gl_PointCoord, 0.0, 1.0); }",
    );
    glEnable(GL_POINT_SPRITE);
    glPointSize(16.0);
    for (origin, flipped) in rows([(GL_UPPER_LEFT, true), (GL_LOWER_LEFT, false)]) {
        glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, origin);
        primitive(GL_POINTS, &[[30.0, 20.0]]);
        let at = |pixel: i32| (pixel as f32 + 0.5) / 16.0;
        let value = |x, y| pack([at(x), at(if flipped { 15 - y } else { y }), 0.0, 1.0]);
        expect_picture_near(&Picture::flat(0).with_image([22, 12, 16, 16], &value), 1);
    }
}

fn automatic_normals_keep_their_length() {
    shade_vertices("gl_FrontColor = vec4(gl_Normal / 8192.0, 1.0);");
    let corners = [
        [0.0, 0.0, 0.0],
        [SIDE, 0.0, 0.0],
        [0.0, SIDE, 0.0],
        [SIDE, SIDE, 0.0],
    ];
    glMap2f(
        GL_MAP2_VERTEX_3,
        0.0,
        1.0,
        3,
        2,
        0.0,
        1.0,
        6,
        2,
        corners.as_flattened(),
    );
    [GL_MAP2_VERTEX_3, GL_AUTO_NORMAL]
        .into_iter()
        .for_each(glEnable);
    glEvalMesh2(GL_FILL, 0, 1, 0, 1);
    expect_color([0.0, 0.0, 0.5, 1.0]);
}

//! Texture image units, and the samplers that name them (OpenGL 2.1 §2.11.2, §2.15.3, §2.15.4).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.1/2.11.2", GL_2_0 => every_unit_has_image_state, later_units_have_no_coordinates);
    cases!(suite, "2.1/6.1.15", GL_2_0 => every_unit_is_pushed_and_popped);
    cases!(suite, "2.1/2.15.3", GL_2_0 => samplers_choose_any_unit, all_samplers_at_once);
    cases!(suite, "2.1/2.15.4", GL_2_0 => vertices_sample_a_chosen_level, one_unit_has_one_type);
    cases!(suite, "2.1/3.11.2", GL_2_0 =>
        incomplete_textures_are_black, changes_to_textures_are_seen, biases_add_up, shadow_lookups);
    cases!(suite, "ARB_shader_texture_lod", GL_2_0 => fragments_choose_levels_and_gradients);
}

const SAMPLE: &str =
    "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, gl_TexCoord[0].st); }";

fn units() -> u32 {
    int(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) as u32
}

/// Binds a texture of one value to a unit, and does not enable it.
fn bind_solid(unit: u32, value: u32) -> u32 {
    glActiveTexture(GL_TEXTURE0 + unit);
    let texture = generate(glGenTextures);
    glBindTexture(GL_TEXTURE_2D, texture);
    texture_image(GL_TEXTURE_2D, 0, 1, &|_, _| value);
    texture
}

/// Binds a texture of 64 x 64 whose level `n` is `noise(n)`.
fn bind_levels() {
    glBindTexture(GL_TEXTURE_2D, generate(glGenTextures));
    filters(GL_TEXTURE_2D, GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST);
    (0..7)
        .for_each(|level| texture_image(GL_TEXTURE_2D, level, SIZE >> level, &|_, _| noise(level)));
}

fn unit_bias() -> f32 {
    query_one(|out| glGetTexEnvfv(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, out))
}

fn every_unit_has_image_state() {
    let textures = Vec::from_iter((0..units()).map(|unit| {
        let texture = bind_solid(unit, INK);
        glTexEnvf(
            GL_TEXTURE_FILTER_CONTROL,
            GL_TEXTURE_LOD_BIAS,
            (unit % 3) as f32,
        );
        texture
    }));
    glDeleteTextures(1, &textures[textures.len() - 1..]);
    for (unit, texture) in each((0..).zip(textures)) {
        glActiveTexture(GL_TEXTURE0 + unit);
        expect_state(GL_ACTIVE_TEXTURE, GL_TEXTURE0 + unit);
        expect_state(
            GL_TEXTURE_BINDING_2D,
            if unit + 1 == units() { 0 } else { texture },
        );
        assert_eq!(unit_bias(), (unit % 3) as f32);
    }
    let count = units().max(int(GL_MAX_TEXTURE_COORDS) as u32);
    refuses!(GL_INVALID_ENUM => glActiveTexture(GL_TEXTURE0 + count));
}

fn later_units_have_no_coordinates() {
    let first = int(GL_MAX_TEXTURE_COORDS) as u32;
    if first >= units() {
        skip("every unit has texture coordinates");
    }
    glMatrixMode(GL_TEXTURE);
    glActiveTexture(GL_TEXTURE0 + first);
    refuses!(GL_INVALID_OPERATION =>
        glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP),
        glGetTexGeniv(GL_S, GL_TEXTURE_GEN_MODE, &mut [0]),
        float(GL_CURRENT_TEXTURE_COORDS), float(GL_CURRENT_RASTER_TEXTURE_COORDS),
        float(GL_TEXTURE_MATRIX), int(GL_TEXTURE_STACK_DEPTH),
        glEnable(GL_TEXTURE_GEN_T), glIsEnabled(GL_TEXTURE_GEN_T),
        glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, 1),
        glLoadIdentity(), glScalef(2.0, 2.0, 2.0), glPushMatrix(), glPopMatrix());
    refuses!(GL_INVALID_ENUM => glClientActiveTexture(GL_TEXTURE0 + first));
}

fn every_unit_is_pushed_and_popped() {
    let (middle, last) = (units() / 2, units() - 1);
    let texture = bind_solid(middle, INK);
    glPushAttrib(GL_TEXTURE_BIT);
    for unit in [middle, last] {
        bind_solid(unit, OTHER_INK);
        glTexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 1.0);
    }
    glPopAttrib();
    expect_state(GL_ACTIVE_TEXTURE, GL_TEXTURE0 + middle);
    for (unit, texture) in each([(middle, texture), (last, 0)]) {
        glActiveTexture(GL_TEXTURE0 + unit);
        expect_state(GL_TEXTURE_BINDING_2D, texture);
        assert_eq!(unit_bias(), 0.0);
    }
}

fn samplers_choose_any_unit() {
    use_shaders("", SAMPLE);
    let chosen = [0, 1, units() / 2, units() - 1];
    chosen
        .iter()
        .for_each(|&unit| _ = bind_solid(unit, noise(unit as i32)));
    for (column, unit) in (0..).zip(chosen) {
        glUniform1i(location("image"), unit as i32);
        rect([16 * column, 0, 16, SIZE]);
    }
    expect_picture(&Picture::from_fn(|x, _| {
        noise(chosen[x as usize / 16] as i32)
    }));
}

fn all_samplers_at_once() {
    let count = int(GL_MAX_TEXTURE_IMAGE_UNITS).min(SIZE);
    let lookups = String::from_iter((0..count).map(|i| {
        format!("if (gl_FragCoord.x > {i}.0) gl_FragColor = texture2DProj(images[{i}], vec3(1.0));")
    }));
    use_shaders(
        "",
        &format!("uniform sampler2D images[{count}]; void main() {{ {lookups} }}"),
    );
    let reversed = Vec::from_iter((0..count).rev());
    glUniform1iv(location("images"), count, &reversed);
    (0..count).for_each(|unit| _ = bind_solid(unit as u32, noise(unit)));
    rect(WHOLE);
    expect_picture(&Picture::from_fn(|x, _| noise((count - 1 - x).max(0))));
}

fn vertices_sample_a_chosen_level() {
    if int(GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS) == 0 {
        skip("vertex shaders have no textures");
    }
    bind_levels();
    for (lookup, level) in each([
        ("texture2D(image, vec2(0.5))", 0),
        ("texture2DLod(image, vec2(0.5), 3.0)", 3),
    ]) {
        use_shaders(
            &format!(
                "uniform sampler2D image; void main() {{ gl_Position = ftransform(); gl_FrontColor = {lookup}; }}"
            ),
            "",
        );
        rect(WHOLE);
        expect_color(unpack(noise(level)));
    }
}

fn one_unit_has_one_type() {
    let program = use_shaders("", "
        uniform sampler2D flat_image;
        uniform samplerCube cube;
        void main() { gl_FragColor = texture2D(flat_image, vec2(0.5)) + textureCube(cube, vec3(1.0)); }");
    let is_valid = || {
        glValidateProgram(program);
        program_value(program, GL_VALIDATE_STATUS) == 1
    };
    glUniform1i(location("flat_image"), 1);
    glUniform1i(location("cube"), 1);
    assert!(!is_valid());
    refuses!(GL_INVALID_OPERATION => rect(WHOLE), glRasterPos2i(1, 1));
    clear_to(INK);
    expect_flat(INK);
    glUniform1i(location("cube"), 0);
    assert!(is_valid());
    rect(WHOLE);
    expect_flat(0xFF);
}

fn incomplete_textures_are_black() {
    use_shaders("", SAMPLE);
    fill(WHITE);
    expect_flat(0xFF);
    texture_image(GL_TEXTURE_2D, 0, 2, &|_, _| INK);
    clear_to(OTHER_INK);
    rect(WHOLE);
    expect_flat(0xFF);
    filters(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
    rect(WHOLE);
    expect_flat(INK);
}

fn changes_to_textures_are_seen() {
    use_shaders("", SAMPLE);
    glUniform1i(location("image"), units() as i32 - 1);
    let texture = bind_solid(units() - 1, INK);
    rect([0, 0, 16, SIZE]);
    texture_image(GL_TEXTURE_2D, 0, 1, &|_, _| OTHER_INK);
    rect([16, 0, 16, SIZE]);
    glDeleteTextures(1, &[texture]);
    rect([32, 0, 16, SIZE]);
    bind_solid(units() - 1, WHITE);
    rect([48, 0, 16, SIZE]);
    expect_picture(&Picture::from_fn(|x, _| {
        [INK, OTHER_INK, 0xFF, WHITE][x as usize / 16]
    }));
}

fn biases_add_up() {
    use_shaders(
        "",
        "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, gl_TexCoord[0].st, 1.0); }",
    );
    glUniform1i(location("image"), units() as i32 - 1);
    glActiveTexture(GL_TEXTURE0 + units() - 1);
    bind_levels();
    cover_textured(0.0, 2.0);
    expect_flat(noise(2));
    glTexEnvf(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS, 1.0);
    cover_textured(0.0, 2.0);
    expect_flat(noise(3));
}

fn fragments_choose_levels_and_gradients() {
    bind_levels();
    for lookup in each([
        "texture2DLod(image, vec2(0.5), level)",
        "texture2DGradARB(image, vec2(0.5), vec2(exp2(level) / 64.0, 0.0), vec2(0.0))",
    ]) {
        use_shaders(
            "",
            &format!(
                "#extension GL_ARB_shader_texture_lod : require
                uniform sampler2D image;
                void main() {{
                    float level = floor(gl_FragCoord.x / 16.0);
                    gl_FragColor = {lookup};
                }}"
            ),
        );
        clear_to(0);
        rect(WHOLE);
        expect_picture(&Picture::from_fn(|x, _| noise(x / 16)));
    }
}

fn shadow_lookups() {
    use_shaders(
        "",
        "uniform sampler2DShadow map; void main() { gl_FragColor = shadow2D(map, gl_TexCoord[0].sst); }",
    );
    let (target, depth) = (GL_TEXTURE_2D, GL_DEPTH_COMPONENT);
    glTexImage2D(target, 0, depth, 1, 1, 0, depth, GL_FLOAT, &[0.25f32]);
    filters(target, GL_NEAREST, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    cover_textured(0.0, 1.0);
    expect_picture(&Picture::flat(0xFF).with_rect([0, 0, SIZE, SIZE / 4], WHITE));
}

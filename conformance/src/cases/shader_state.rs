//! The GL state that shaders read as uniforms (OpenGL 2.1 §2.15.3, ARB_vertex_program §2.14.3.2).
//!
//! Each value is read before and after a change, with no other command between the two draws.

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    for (topic, rows) in [
        ("matrices", MATRICES),
        ("lighting", LIGHTING),
        ("other", OTHER),
    ] {
        suite.add("2.1/2.15.3", GL_2_0, topic, move || {
            for row in labelled(rows.iter().filter(|row| !row.0.is_empty()), |row| {
                row.0.into()
            }) {
                start_afresh();
                use_shaders(
                    "void main() { gl_Position = gl_Vertex; }",
                    &format!(
                        "void main() {{ gl_FragColor = vec4({}) / 8.0 + 0.5; }}",
                        row.0
                    ),
                );
                check(row);
            }
        });
        suite.add("ARB_vertex_program", RGBA, &format!("assembly_{topic}"), move || {
            for row in labelled(rows.iter().filter(|row| !row.1.is_empty()), |row| row.1.into()) {
                start_afresh();
                use_assembly(GL_VERTEX_PROGRAM_ARB, &format!(
                    "MOV result.position, vertex.position; MAD result.color, state.{}, 0.125, 0.5;",
                    row.1
                ));
                check(row);
            }
        });
    }
    cases!(suite, "2.1/2.15.3", GL_2_0 => materials_follow_their_commands, popped_state_is_seen);
}

/// The names in GLSL and in assembly, the initial value, a change, and the value after it.
type Row = (&'static str, &'static str, [f32; 4], fn(), [f32; 4]);

fn check(&(_, _, before, change, after): &Row) {
    glRectf(-1.0, -1.0, 0.0, 1.0);
    change();
    glRectf(0.0, -1.0, 1.0, 1.0);
    let [before, after] = [before, after].map(|value| pack(value.map(|part| part / 8.0 + 0.5)));
    let left = [0, 0, SIZE / 2, SIZE];
    expect_picture_near(&Picture::flat(after).with_rect(left, before), 1);
}

const VALUE: [f32; 4] = [0.25, 0.5, 0.75, 0.125];
const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const X: [f32; 4] = [1.0, 0.0, 0.0, 0.0];

/// Takes x to 2x + 3.
fn stretch() {
    glTranslatef(3.0, 0.0, 0.0);
    glScalef(2.0, 1.0, 1.0);
}

fn stretch_stack(mode: u32) {
    glMatrixMode(mode);
    glLoadIdentity();
    stretch();
}

#[rustfmt::skip]
const MATRICES: &[Row] = &[
    ("gl_ModelViewMatrixTranspose[0]", "matrix.modelview.row[0]", X, stretch, [2., 0., 0., 3.]),
    ("gl_ModelViewMatrix[3]", "matrix.modelview.transpose.row[3]", BLACK, stretch, [3., 0., 0., 1.]),
    ("gl_ModelViewMatrixInverse[3]", "matrix.modelview.invtrans.row[3]", BLACK, stretch, [-1.5, 0., 0., 1.]),
    ("gl_ModelViewMatrixInverseTranspose[0]", "matrix.modelview.inverse.row[0]", X, stretch, [0.5, 0., 0., -1.5]),
    ("gl_ProjectionMatrix[3]", "matrix.projection.transpose.row[3]", [-1., -1., -1., 1.],
        || stretch_stack(GL_PROJECTION), [3., 0., 0., 1.]),
    ("gl_ModelViewProjectionMatrix[3]", "matrix.mvp.transpose.row[3]", [-1., -1., -1., 1.],
        || glTranslatef(SIDE, 0.0, 0.25), [1., -1., -0.5, 1.]),
    ("gl_TextureMatrixInverse[1][0]", "matrix.texture[1].invtrans.row[0]", X,
        || { glActiveTexture(GL_TEXTURE1); stretch_stack(GL_TEXTURE) }, [0.5, 0., 0., 0.]),
    ("", "matrix.program[7].row[0]", X, || stretch_stack(GL_MATRIX7_ARB), [2., 0., 0., 3.]),
    ("gl_NormalMatrix[0], 0.0", "", X, || { glRotatef(90.0, 0.0, 0.0, 1.0); stretch() }, [0., 0.5, 0., 0.]),
    ("gl_NormalScale", "", [1.; 4], || { glEnable(GL_RESCALE_NORMAL); glScalef(2.0, 2.0, 2.0) }, [2.; 4]),
];

#[rustfmt::skip]
const LIGHTING: &[Row] = &[
    ("gl_FrontMaterial.diffuse", "material.diffuse", [0.8, 0.8, 0.8, 1.],
        || glMaterialfv(GL_FRONT, GL_DIFFUSE, &VALUE), VALUE),
    ("gl_BackMaterial.emission", "material.back.emission", BLACK,
        || glMaterialfv(GL_BACK, GL_EMISSION, &VALUE), VALUE),
    ("gl_FrontMaterial.shininess, 0, 0, 1", "material.shininess", BLACK,
        || glMaterialf(GL_FRONT, GL_SHININESS, 3.0), [3., 0., 0., 1.]),
    ("gl_LightSource[0].specular", "light[0].specular", [1.; 4],
        || glLightfv(GL_LIGHT0, GL_SPECULAR, &VALUE), VALUE),
    ("gl_LightSource[7].position", "light[7].position", [0., 0., 1., 0.],
        || { stretch(); glLightfv(GL_LIGHT7, GL_POSITION, &[-1.0, 2.0, 0.0, 1.0]) }, [1., 2., 0., 1.]),
    ("gl_LightSource[1].halfVector.xyz, 1", "light[1].half", [0., 0., 1., 1.],
        || glLightfv(GL_LIGHT1, GL_POSITION, &[0.0, 24.0, 7.0, 0.0]), [0., 0.6, 0.8, 1.]),
    ("gl_LightSource[2].constantAttenuation, gl_LightSource[2].linearAttenuation, \
      gl_LightSource[2].quadraticAttenuation, gl_LightSource[2].spotExponent", "light[2].attenuation", X,
        || { glLightf(GL_LIGHT2, GL_QUADRATIC_ATTENUATION, 2.0); glLightf(GL_LIGHT2, GL_SPOT_EXPONENT, 3.0) },
        [1., 0., 2., 3.]),
    ("gl_LightSource[3].spotDirection, gl_LightSource[3].spotCosCutoff", "light[3].spot.direction",
        [0., 0., -1., -1.], || glLightf(GL_LIGHT3, GL_SPOT_CUTOFF, 60.0), [0., 0., -1., 0.5]),
    ("gl_LightSource[3].spotCutoff / 60.0", "", [3.; 4], || glLightf(GL_LIGHT3, GL_SPOT_CUTOFF, 60.0), [1.; 4]),
    ("gl_LightModel.ambient", "lightmodel.ambient", [0.2, 0.2, 0.2, 1.],
        || glLightModelfv(GL_LIGHT_MODEL_AMBIENT, &VALUE), VALUE),
    ("gl_BackLightModelProduct.sceneColor.rgb, 1", "lightmodel.back.scenecolor", [0.04, 0.04, 0.04, 1.],
        || glMaterialfv(GL_BACK, GL_EMISSION, &VALUE), [0.29, 0.54, 0.79, 1.]),
    ("gl_FrontLightProduct[0].diffuse.rgb, 1", "lightprod[0].diffuse", [0.8, 0.8, 0.8, 1.],
        || glLightfv(GL_LIGHT0, GL_DIFFUSE, &VALUE), [0.2, 0.4, 0.6, 1.]),
];

#[rustfmt::skip]
const OTHER: &[Row] = &[
    ("gl_ObjectPlaneS[0]", "texgen[0].object.s", X, || glTexGenfv(GL_S, GL_OBJECT_PLANE, &VALUE), VALUE),
    ("gl_EyePlaneQ[1]", "texgen[1].eye.q", [0.; 4],
        || { glActiveTexture(GL_TEXTURE1); stretch(); glTexGenfv(GL_Q, GL_EYE_PLANE, &X) }, [0.5, 0., 0., -1.5]),
    ("gl_TextureEnvColor[0]", "", [0.; 4], || glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, &VALUE), VALUE),
    ("gl_Fog.color", "fog.color", [0.; 4], || glFogfv(GL_FOG_COLOR, &[2.0, 0.5, -1.0, 0.25]), [1., 0.5, 0., 0.25]),
    ("gl_Fog.density, gl_Fog.start, gl_Fog.end, gl_Fog.scale", "fog.params", [1., 0., 1., 1.],
        || glFogf(GL_FOG_START, -1.0), [1., -1., 1., 0.5]),
    ("gl_ClipPlane[5]", "clip[5].plane", [0.; 4], || glClipPlane(GL_CLIP_PLANE5, &VALUE.map(f64::from)), VALUE),
    ("gl_Point.size, gl_Point.sizeMin, 0, gl_Point.fadeThresholdSize", "", [1., 0., 0., 1.],
        || glPointSize(3.0), [3., 0., 0., 1.]),
    ("gl_Point.distanceConstantAttenuation, gl_Point.distanceLinearAttenuation, \
      gl_Point.distanceQuadraticAttenuation, 1", "point.attenuation", [1., 0., 0., 1.],
        || glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, &VALUE), [0.25, 0.5, 0.75, 1.]),
    ("gl_DepthRange.near, gl_DepthRange.far, gl_DepthRange.diff, 1", "", [0., 1., 1., 1.],
        || glDepthRange(0.75, 0.25), [0.75, 0.25, -0.5, 1.]),
];

const SHOW_DIFFUSE: &str =
    "void main() { gl_Position = ftransform(); gl_FrontColor = gl_FrontMaterial.diffuse; }";

/// Draws columns of different colours, each of which `column` must make the diffuse material.
fn expect_columns(column: impl Fn(Color, [i32; 4])) {
    (0..SIZE / 4).for_each(|i| column(unpack(noise(i)), [4 * i, 0, 4, SIZE]));
    expect_picture_near(&Picture::from_fn(|x, _| noise(x / 4)), 1);
    clear_to(0);
}

fn materials_follow_their_commands() {
    use_shaders(SHOW_DIFFUSE, "");
    expect_columns(|color, area| {
        glMaterialfv(GL_FRONT, GL_DIFFUSE, &color);
        rect(area);
    });
    glEnable(GL_COLOR_MATERIAL);
    expect_columns(|color, area| {
        glColor4fv(&color);
        rect(area);
    });
    glEnableClientState(GL_VERTEX_ARRAY);
    expect_columns(|color, [x, y, width, height]| {
        let corners = [
            [x, y],
            [x + width, y],
            [x + width, y + height],
            [x, y + height],
        ];
        glColor4fv(&color);
        glVertexPointer(2, GL_INT, 0, &corners);
        glDrawArrays(GL_QUADS, 0, 4);
    });
}

fn popped_state_is_seen() {
    use_shaders(SHOW_DIFFUSE, "");
    glMaterialfv(GL_FRONT, GL_DIFFUSE, &unpack(INK));
    glPushAttrib(GL_LIGHTING_BIT);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, &unpack(OTHER_INK));
    rect(WHOLE);
    glPopAttrib();
    rect(PATCH);
    expect_picture_near(&Picture::flat(OTHER_INK).with_rect(PATCH, INK), 1);
}

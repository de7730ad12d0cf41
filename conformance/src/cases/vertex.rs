//! Every form of the commands that give a vertex and its current values (§2.7, §2.13).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.7", RGBA =>
        position_forms, colour_forms, normal_forms, texture_coordinate_forms,
        current_colour_is_not_clamped);
    cases!(suite, "2.7", INDEX => index_forms);
    cases!(suite, "2.7", RGBA.since(13) => multitexture_coordinate_forms);
    cases!(suite, "2.7", RGBA.since(14) => secondary_colour_forms, fog_coordinate_forms);
    cases!(suite, "2.13", RGBA => raster_position_forms);
    cases!(suite, "2.13", RGBA.since(14) => window_position_forms);
    cases!(suite, "2.14.6", RGBA => colours_are_clamped_before_interpolation);
    cases!(suite, "2.14.6", INDEX => indices_are_masked);
    cases!(suite, "2.14.9", INDEX => indices_are_rounded);
}

/// A call's text, the call, and how many values it gave.
type Form = (&'static str, Box<dyn Fn()>, usize);

fn label(form: &Form) -> String {
    form.0.into()
}

/// The scalar and the vector form of each pair of commands, after the arguments in `first`.
macro_rules! forms {
    ($first:tt $($values:tt: $($scalar:ident $vector:ident),+;)+) => {{
        let pairs = [$($(forms!(@pair $first $scalar $vector $values)),+),+];
        labelled(pairs.into_iter().flatten(), label)
    }};
    (@pair [$($first:expr)?] $scalar:ident $vector:ident ($($value:expr),+)) => {{
        let count = [$(stringify!($value)),+].len();
        let pair: [Form; 2] = [
            (stringify!($scalar), Box::new(|| $scalar($($first,)? $($value as _),+)), count),
            (stringify!($vector), Box::new(|| $vector($($first,)? &[$($value as _),+])), count),
        ];
        pair
    }};
}

/// The first `count` of `given`, then the defaults.
fn padded(given: [f32; 4], count: usize) -> [f32; 4] {
    channels(|i| {
        if i < count {
            given[i]
        } else {
            [0.0, 0.0, 0.0, 1.0][i]
        }
    })
}

const GIVEN: [f32; 4] = [12.0, 20.0, 6.0, 2.0];

fn deep_view() {
    projection(|| glOrtho(0.0, SIZE.into(), 0.0, SIZE.into(), 10.0, -10.0));
}

fn window_coordinates(count: usize) -> [f32; 3] {
    let [x, y, z, w] = padded(GIVEN, count);
    [x / w, y / w, 0.5 + z / w / 20.0]
}

fn position_forms() {
    deep_view();
    for (_, call, count) in forms!([]
        (12, 20): glVertex2s glVertex2sv, glVertex2i glVertex2iv, glVertex2f glVertex2fv,
            glVertex2d glVertex2dv;
        (12, 20, 6): glVertex3s glVertex3sv, glVertex3i glVertex3iv, glVertex3f glVertex3fv,
            glVertex3d glVertex3dv;
        (12, 20, 6, 2): glVertex4s glVertex4sv, glVertex4i glVertex4iv, glVertex4f glVertex4fv,
            glVertex4d glVertex4dv;
    ) {
        expect_position(traced_point(call).position, window_coordinates(count));
    }
}

fn raster_position_forms() {
    deep_view();
    for (_, call, count) in forms!([]
        (12, 20): glRasterPos2s glRasterPos2sv, glRasterPos2i glRasterPos2iv,
            glRasterPos2f glRasterPos2fv, glRasterPos2d glRasterPos2dv;
        (12, 20, 6): glRasterPos3s glRasterPos3sv, glRasterPos3i glRasterPos3iv,
            glRasterPos3f glRasterPos3fv, glRasterPos3d glRasterPos3dv;
        (12, 20, 6, 2): glRasterPos4s glRasterPos4sv, glRasterPos4i glRasterPos4iv,
            glRasterPos4f glRasterPos4fv, glRasterPos4d glRasterPos4dv;
    ) {
        glRasterPos3i(1, 1, 1);
        call();
        expect_position(
            floats(GL_CURRENT_RASTER_POSITION),
            window_coordinates(count),
        );
        expect_close(
            &floats::<4>(GL_CURRENT_RASTER_POSITION)[3..],
            &padded(GIVEN, count)[3..],
        );
    }
}

fn window_position_forms() {
    glDepthRange(0.25, 0.75);
    for (_, call, count) in forms!([]
        (-12, 20): glWindowPos2s glWindowPos2sv, glWindowPos2i glWindowPos2iv,
            glWindowPos2f glWindowPos2fv, glWindowPos2d glWindowPos2dv;
        (-12, 20, 6): glWindowPos3s glWindowPos3sv, glWindowPos3i glWindowPos3iv,
            glWindowPos3f glWindowPos3fv, glWindowPos3d glWindowPos3dv;
    ) {
        glRasterPos3f(1.0, 1.0, 0.5);
        call();
        expect_floats(
            GL_CURRENT_RASTER_POSITION,
            &[-12.0, 20.0, if count == 2 { 0.25 } else { 0.75 }, 1.0],
        );
    }
}

/// Table 2.9 maps the integers below to these. Later versions map signed bytes slightly otherwise.
const FRACTIONS: [f32; 4] = [1.0, 0.25, 0.5, 0.125];

#[track_caller]
fn expect_fractions(name: u32, count: usize) {
    expect_within(&floats::<4>(name), &padded(FRACTIONS, count), 0.006);
}

fn colour_forms() {
    for (_, call, count) in forms!([]
        (0x7F, 0x20, 0x40): glColor3b glColor3bv;
        (0xFF, 0x40, 0x80): glColor3ub glColor3ubv;
        (0x7FFF, 0x2000, 0x4000): glColor3s glColor3sv;
        (0xFFFF, 0x4000, 0x8000): glColor3us glColor3usv;
        (i32::MAX, 1 << 29, 1 << 30): glColor3i glColor3iv;
        (u32::MAX, 1u32 << 30, 1u32 << 31): glColor3ui glColor3uiv;
        (1.0, 0.25, 0.5): glColor3f glColor3fv, glColor3d glColor3dv;
        (0x7F, 0x20, 0x40, 0x10): glColor4b glColor4bv;
        (0xFF, 0x40, 0x80, 0x20): glColor4ub glColor4ubv;
        (0x7FFF, 0x2000, 0x4000, 0x1000): glColor4s glColor4sv;
        (0xFFFF, 0x4000, 0x8000, 0x2000): glColor4us glColor4usv;
        (i32::MAX, 1 << 29, 1 << 30, 1 << 28): glColor4i glColor4iv;
        (u32::MAX, 1u32 << 30, 1u32 << 31, 1u32 << 29): glColor4ui glColor4uiv;
        (1.0, 0.25, 0.5, 0.125): glColor4f glColor4fv, glColor4d glColor4dv;
    ) {
        paint(0);
        call();
        expect_fractions(GL_CURRENT_COLOR, count);
    }
}

fn secondary_colour_forms() {
    for (_, call, _) in forms!([]
        (0x7F, 0x20, 0x40): glSecondaryColor3b glSecondaryColor3bv;
        (0xFF, 0x40, 0x80): glSecondaryColor3ub glSecondaryColor3ubv;
        (0x7FFF, 0x2000, 0x4000): glSecondaryColor3s glSecondaryColor3sv;
        (0xFFFF, 0x4000, 0x8000): glSecondaryColor3us glSecondaryColor3usv;
        (i32::MAX, 1 << 29, 1 << 30): glSecondaryColor3i glSecondaryColor3iv;
        (u32::MAX, 1u32 << 30, 1u32 << 31): glSecondaryColor3ui glSecondaryColor3uiv;
        (1.0, 0.25, 0.5): glSecondaryColor3f glSecondaryColor3fv,
            glSecondaryColor3d glSecondaryColor3dv;
    ) {
        glSecondaryColor3f(0.0, 0.0, 0.0);
        call();
        expect_fractions(GL_CURRENT_SECONDARY_COLOR, 3);
    }
}

fn normal_forms() {
    for (_, call, _) in forms!([]
        (i8::MIN, i8::MAX, 0x40): glNormal3b glNormal3bv;
        (i16::MIN, i16::MAX, 0x4000): glNormal3s glNormal3sv;
        (i32::MIN, i32::MAX, 1 << 30): glNormal3i glNormal3iv;
        (-1.0, 1.0, 0.5): glNormal3f glNormal3fv, glNormal3d glNormal3dv;
    ) {
        glNormal3f(0.0, 0.0, 0.0);
        call();
        expect_within(&floats::<3>(GL_CURRENT_NORMAL), &[-1.0, 1.0, 0.5], 0.008);
    }
}

fn texture_coordinate_forms() {
    for (_, call, count) in forms!([]
        (12): glTexCoord1s glTexCoord1sv, glTexCoord1i glTexCoord1iv, glTexCoord1f glTexCoord1fv,
            glTexCoord1d glTexCoord1dv;
        (12, 20): glTexCoord2s glTexCoord2sv, glTexCoord2i glTexCoord2iv,
            glTexCoord2f glTexCoord2fv, glTexCoord2d glTexCoord2dv;
        (12, 20, 6): glTexCoord3s glTexCoord3sv, glTexCoord3i glTexCoord3iv,
            glTexCoord3f glTexCoord3fv, glTexCoord3d glTexCoord3dv;
        (12, 20, 6, 2): glTexCoord4s glTexCoord4sv, glTexCoord4i glTexCoord4iv,
            glTexCoord4f glTexCoord4fv, glTexCoord4d glTexCoord4dv;
    ) {
        glTexCoord4f(9.0, 9.0, 9.0, 9.0);
        call();
        expect_floats(GL_CURRENT_TEXTURE_COORDS, &padded(GIVEN, count));
    }
}

fn multitexture_coordinate_forms() {
    glActiveTexture(GL_TEXTURE1);
    for (_, call, count) in forms!([GL_TEXTURE1]
        (12): glMultiTexCoord1s glMultiTexCoord1sv, glMultiTexCoord1i glMultiTexCoord1iv,
            glMultiTexCoord1f glMultiTexCoord1fv, glMultiTexCoord1d glMultiTexCoord1dv;
        (12, 20): glMultiTexCoord2s glMultiTexCoord2sv, glMultiTexCoord2i glMultiTexCoord2iv,
            glMultiTexCoord2f glMultiTexCoord2fv, glMultiTexCoord2d glMultiTexCoord2dv;
        (12, 20, 6): glMultiTexCoord3s glMultiTexCoord3sv, glMultiTexCoord3i glMultiTexCoord3iv,
            glMultiTexCoord3f glMultiTexCoord3fv, glMultiTexCoord3d glMultiTexCoord3dv;
        (12, 20, 6, 2): glMultiTexCoord4s glMultiTexCoord4sv, glMultiTexCoord4i glMultiTexCoord4iv,
            glMultiTexCoord4f glMultiTexCoord4fv, glMultiTexCoord4d glMultiTexCoord4dv;
    ) {
        glMultiTexCoord4f(GL_TEXTURE1, 9.0, 9.0, 9.0, 9.0);
        call();
        glTexCoord1f(3.0);
        expect_floats(GL_CURRENT_TEXTURE_COORDS, &padded(GIVEN, count));
    }
    glActiveTexture(GL_TEXTURE0);
    expect_floats(GL_CURRENT_TEXTURE_COORDS, &[3.0, 0.0, 0.0, 1.0]);
}

fn fog_coordinate_forms() {
    for (_, call, _) in forms!([] (2.5): glFogCoordf glFogCoordfv, glFogCoordd glFogCoorddv;) {
        glFogCoordf(0.0);
        call();
        expect_floats(GL_CURRENT_FOG_COORD, &[2.5]);
    }
}

fn index_forms() {
    for (_, call, _) in forms!([]
        (200): glIndexub glIndexubv, glIndexs glIndexsv, glIndexi glIndexiv, glIndexf glIndexfv,
            glIndexd glIndexdv;
    ) {
        fill(0);
        call();
        expect_floats(GL_CURRENT_INDEX, &[200.0]);
        rect(WHOLE);
        expect_flat(200);
    }
}

fn current_colour_is_not_clamped() {
    glColor4f(2.0, -1.0, 0.5, 7.0);
    expect_floats(GL_CURRENT_COLOR, &[2.0, -1.0, 0.5, 7.0]);
}

fn colours_are_clamped_before_interpolation() {
    cover(|u, v| {
        glColor4f(u * 5.0, v * 9.0 - 4.0, -1.0, 3.0);
        0.0
    });
    expect_picture_near(
        &Picture::from_fn(|x, y| pack([fraction(x), fraction(y), 0.0, 1.0])),
        ARITHMETIC,
    );
}

fn indices_are_masked() {
    glIndexi(0x1234);
    rect(WHOLE);
    expect_flat(0x34);
    cover(|u, _| {
        glIndexf(if u == 0.0 { 256.0 } else { 128.0 + 1024.0 });
        0.0
    });
    expect_picture(&Picture::from_fn(|x, _| 2 * x as u32 + 1));
}

fn indices_are_rounded() {
    for (index, nearest) in each([(7.25, 7), (7.75, 8), (0.4, 0), (254.6, 255)]) {
        glIndexf(index);
        rect(WHOLE);
        expect_flat(nearest);
    }
}

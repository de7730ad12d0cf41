//! Fragments from pixel rectangles (§3.6.4, §4.3.1, §4.3.3) and bitmaps (§3.7).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.6.4", BOTH_MODES =>
        images_cross_the_edges, zoom, images_take_the_raster_depth,
        depth_images_need_the_depth_test, images_ignore_the_viewport);
    cases!(suite, "3.6.4", RGBA => images_are_textured_and_fogged);
    cases!(suite, "4.3.1", BOTH_MODES => stencil_images_obey_only_scissor_and_mask);
    cases!(suite, "4.3.3", BOTH_MODES =>
        overlapping_copies, zoomed_copies, depth_and_stencil_copies);
    cases!(suite, "3.7", BOTH_MODES =>
        bitmap_origin_and_advance, bitmap_layouts, bitmaps_ignore_zoom_but_not_depth);
    cases!(suite, "3.7", RGBA => bitmaps_are_textured_and_fogged);
}

fn images_cross_the_edges() {
    for area in each([
        [-7, -3, 20, 10],
        [50, 60, 30, 9],
        [-100, 20, 300, 3],
        [70, 5, 4, 4],
        [9, 9, 0, 5],
    ]) {
        clear_to(0);
        draw_image(area, &speckle);
        expect_picture(&Picture::flat(0).with_image(area, &speckle));
        expect_floats(
            GL_CURRENT_RASTER_POSITION,
            &[area[0] as f32, area[1] as f32],
        );
    }
}

/// Zooms that put no pixel centre on the boundary between two groups, from (30.125, 33.125).
const ZOOMS: [[f32; 2]; 6] = [
    [2.0, 3.0],
    [-1.0, 1.0],
    [1.0, -1.0],
    [-2.5, -1.5],
    [0.5, 0.25],
    [1.75, 40.0],
];

fn zoomed(before: Picture, [zoom_x, zoom_y]: [f32; 2]) -> Picture {
    Picture::from_fn(|x, y| {
        let [n, m] = [
            (centre(x, y)[0] - 30.125) / zoom_x,
            (centre(x, y)[1] - 33.125) / zoom_y,
        ]
        .map(|v| v.floor() as i32);
        if (0..12).contains(&n) && (0..8).contains(&m) {
            speckle(n, m)
        } else {
            before[(x, y)]
        }
    })
}

fn zoom() {
    let values: Vec<_> = (0..96).map(|i| speckle(i % 12, i / 12)).collect();
    glRasterPos2f(30.125, 33.125);
    for factors in each(ZOOMS) {
        clear_to(0);
        glPixelZoom(factors[0], factors[1]);
        glDrawPixels(
            12,
            8,
            pixel_format(),
            GL_UNSIGNED_BYTE,
            &pixel_bytes(&values),
        );
        expect_picture(&zoomed(Picture::flat(0), factors));
    }
}

fn zoomed_copies() {
    for factors in each(ZOOMS) {
        glPixelZoom(1.0, 1.0);
        let before = backdrop();
        glRasterPos2f(30.125, 33.125);
        glPixelZoom(factors[0], factors[1]);
        glCopyPixels(0, 0, 12, 8, GL_COLOR);
        expect_picture(&zoomed(before, factors));
    }
}

fn images_take_the_raster_depth() {
    glEnable(GL_DEPTH_TEST);
    for (depth, value) in [(0.5, INK), (0.75, OTHER_INK)] {
        glRasterPos3f(0.0, 0.0, depth);
        glDrawPixels(
            SIZE,
            SIZE,
            pixel_format(),
            GL_UNSIGNED_BYTE,
            &Picture::flat(value).bytes(),
        );
        expect_flat(INK);
        expect_depth(0.5);
    }
}

fn depth_images_need_the_depth_test() {
    clear_depth(0.5);
    paint(INK);
    raster_at(32, 32);
    let draw = || glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &[0.25f32, 0.75]);
    draw();
    expect_depth(0.5);
    expect_rect([32, 32, 2, 1], INK);
    clear_to(0);
    glEnable(GL_DEPTH_TEST);
    draw();
    expect_depth(0.25);
    expect_rect([32, 32, 1, 1], INK);
}

fn images_ignore_the_viewport() {
    glViewport(0, 0, 4, 4);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glCullFace(GL_FRONT_AND_BACK);
    glEnable(GL_CULL_FACE);
    draw_image(PATCH, &speckle);
    expect_picture(&Picture::flat(0).with_image(PATCH, &speckle));
}

/// Draws white pixels at (0, 0) to (7, 0), which a texel and half of a black fog then darken.
fn expect_textured_and_fogged(draw: fn()) {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 2, &|x, _| [0, 0x8040_C020][x as usize]);
    environment(GL_TEXTURE_ENV_MODE, GL_MODULATE);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glEnable(GL_FOG);
    glTexCoord4f(1.5, 0.0, 0.0, 2.0);
    glRasterPos3f(0.0, 0.0, 0.5);
    glTexCoord1f(0.0);
    draw();
    expect_picture_near(
        &Picture::flat(0).with_rect([0, 0, 8, 1], 0x4020_6020),
        ARITHMETIC,
    );
}

fn images_are_textured_and_fogged() {
    expect_textured_and_fogged(|| glDrawPixels(8, 1, GL_RGBA, GL_UNSIGNED_BYTE, &[WHITE; 8]));
}

fn bitmaps_are_textured_and_fogged() {
    expect_textured_and_fogged(|| glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]));
}

fn stencil_images_obey_only_scissor_and_mask() {
    [GL_DEPTH_TEST, GL_STENCIL_TEST, GL_ALPHA_TEST]
        .into_iter()
        .for_each(glEnable);
    glDepthFunc(GL_NEVER);
    glStencilFunc(GL_NEVER, 0, 0);
    glAlphaFunc(GL_NEVER, 0.0);
    logic_op(GL_CLEAR);
    clear_stencil(0xA0);
    glStencilMask(0x3F);
    scissor(PATCH);
    glPixelZoom(SIDE, SIDE);
    glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, &[0x55u8]);
    stencils().expect_equal(&Picture::flat(0xA0).with_rect(PATCH, 0x95));
}

fn overlapping_copies() {
    for (x, y) in each([
        (13, 12),
        (11, 12),
        (12, 13),
        (12, 11),
        (3, 20),
        (40, 45),
        (-9, -9),
    ]) {
        let before = backdrop();
        raster_at(x, y);
        glCopyPixels(12, 12, 40, 40, GL_COLOR);
        expect_picture(&before.with_image([x, y, 40, 40], &|i, j| speckle(12 + i, 12 + j)));
    }
}

fn depth_and_stencil_copies() {
    scissor([0, 0, 4, 4]);
    clear_depth(0.25);
    clear_stencil(9);
    glDisable(GL_SCISSOR_TEST);
    glEnable(GL_DEPTH_TEST);
    paint(INK);
    raster_at(30, 30);
    glCopyPixels(0, 0, 8, 8, GL_STENCIL);
    expect_flat(0);
    stencils().expect_equal(
        &Picture::flat(0)
            .with_rect([0, 0, 4, 4], 9)
            .with_rect([30, 30, 4, 4], 9),
    );
    glCopyPixels(0, 0, 8, 8, GL_DEPTH);
    expect_rect([30, 30, 4, 4], INK);
    expect_depth(0.25);
}

fn bitmap_origin_and_advance() {
    paint(INK);
    glRasterPos2f(10.25, 20.75);
    glBitmap(3, 1, 2.5, -1.5, 7.5, -22.0, &[0xFF]);
    expect_floats(GL_CURRENT_RASTER_POSITION, &[17.75, -1.25, 0.0, 1.0]);
    glBitmap(2, 3, 0.0, 0.0, 0.0, 0.0, &[0xFF; 12]);
    expect_picture(
        &Picture::flat(0)
            .with_rect([7, 22, 3, 1], INK)
            .with_rect([17, 0, 2, 1], INK),
    );
}

fn bitmap_layouts() {
    paint(INK);
    for mut random in seeds(60) {
        let bytes: Vec<u8> = (0..1024).map(|_| random.u8(..)).collect();
        let area @ [left, bottom, width, height] = [
            random.i32(-9..50),
            random.i32(-9..50),
            random.i32(1..70),
            random.i32(1..20),
        ];
        let (skip_rows, skip_pixels, alignment, lsb_first) = (
            random.i32(0..3),
            random.i32(0..12),
            1 << random.i32(0..4),
            random.i32(0..2),
        );
        let length = width + skip_pixels + random.i32(0..9);
        let modes = [lsb_first, length, skip_rows, skip_pixels, alignment];
        (GL_UNPACK_LSB_FIRST..)
            .zip(modes)
            .for_each(|(name, value)| glPixelStorei(name, value));
        clear_to(0);
        raster_at(left, bottom);
        glBitmap(width, height, 0.0, 0.0, 0.0, 0.0, &bytes);
        let pitch = (length as u32)
            .div_ceil(8)
            .next_multiple_of(alignment as u32) as i32;
        let bit = |x: i32, y: i32| {
            bytes[(y * pitch + x / 8) as usize] >> if lsb_first == 1 { x % 8 } else { 7 - x % 8 }
                & 1
        };
        expect_picture(&Picture::flat(0).with_image(area, &|x, y| {
            INK * u32::from(bit(x + skip_pixels, y + skip_rows))
        }));
    }
}

fn bitmaps_ignore_zoom_but_not_depth() {
    glEnable(GL_DEPTH_TEST);
    glPixelZoom(3.0, 3.0);
    for (depth, value) in [(0.5, INK), (0.75, OTHER_INK)] {
        paint(value);
        glRasterPos3f(32.25, 32.25, depth);
        glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0xF0]);
    }
    expect_rect([32, 32, 4, 1], INK);
    expect_within(&[depth_at(35, 32), depth_at(36, 32)], &[0.5, 1.0], 1e-4);
}

//! Pixel transfer outside the imaging subset (§3.6.3, §3.6.5).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "3.6.5", RGBA =>
        scale_and_bias, colour_maps, luminance_is_summed_after_transfer, polygons_are_untouched);
    cases!(suite, "3.6.5", RGBA => indices_become_colours, index_textures);
    cases!(suite, "3.6.5", BOTH_MODES => depth_scale_and_bias, stencil_arithmetic);
    cases!(suite, "3.6.5", INDEX => index_arithmetic, indices_are_read_as_colours);
    cases!(suite, "3.6.3", BOTH_MODES => map_entries_are_converted, map_sizes_are_checked);
}

/// Checks that each command that transfers colours applies `model`, when `set_up` has run.
pub fn expect_on_every_path(set_up: &dyn Fn(), model: &dyn Fn(Color) -> Color) {
    let source = Picture::from_fn(speckle);
    let expected = Picture::from_fn(|x, y| pack(model(unpack(source[(x, y)]))));
    for path in each([
        "glDrawPixels",
        "glCopyPixels",
        "glReadPixels",
        "glTexImage2D",
        "glCopyTexImage2D",
        "glTexSubImage2D",
    ]) {
        start_afresh();
        backdrop();
        new_texture(GL_TEXTURE_2D);
        texture_image(GL_TEXTURE_2D, 0, SIZE, &|_, _| 0);
        glDisable(GL_TEXTURE_2D);
        set_up();
        match path {
            "glDrawPixels" => draw_image(WHOLE, &speckle),
            "glCopyPixels" => glCopyPixels(0, 0, SIZE, SIZE, GL_COLOR),
            "glTexImage2D" => texture_image(GL_TEXTURE_2D, 0, SIZE, &speckle),
            "glCopyTexImage2D" => glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, SIZE, SIZE, 0),
            "glTexSubImage2D" => glTexSubImage2D(
                GL_TEXTURE_2D,
                0,
                0,
                0,
                SIZE,
                SIZE,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                &source.bytes(),
            ),
            _ => {
                expect_picture_near(&expected, 1);
                continue;
            }
        }
        if path.contains("Tex") {
            glEnable(GL_TEXTURE_2D);
            cover_textured(0.0, 1.0);
        }
        reset_transfer();
        expect_picture_near(&expected, 1);
    }
}

const SCALES: [u32; 4] = [GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE, GL_ALPHA_SCALE];
const BIASES: [u32; 4] = [GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_ALPHA_BIAS];

pub fn set_transfer(names: impl IntoIterator<Item = u32>, values: Color) {
    names
        .into_iter()
        .zip(values)
        .for_each(|(name, value)| glPixelTransferf(name, value));
}

/// Makes reading plain again, without relying on the attribute stack.
pub fn reset_transfer() {
    set_transfer(SCALES, [1.0; 4]);
    set_transfer(BIASES, [0.0; 4]);
    set_transfer(
        [
            GL_MAP_COLOR,
            GL_MAP_STENCIL,
            GL_INDEX_SHIFT,
            GL_INDEX_OFFSET,
        ],
        [0.0; 4],
    );
    set_transfer([GL_DEPTH_SCALE, GL_DEPTH_BIAS], [1.0, 0.0, 0.0, 0.0]);
    if has("ARB_imaging") {
        super::imaging::reset();
    }
}

fn scale_and_bias() {
    let (scale, bias) = ([0.5, -1.0, 2.0, 0.25], [0.25, 1.0, -0.5, 0.0]);
    let set_up = || {
        set_transfer(SCALES, scale);
        set_transfer(BIASES, bias);
    };
    expect_on_every_path(&set_up, &|color| {
        channels(|c| color[c] * scale[c] + bias[c])
    });
}

/// Maps of these sizes put no byte value near the boundary between two entries.
fn map_for(channel: usize) -> Vec<f32> {
    (0..[2, 4, 6, 16][channel])
        .map(|i| unpack(noise(i))[channel])
        .collect()
}

fn colour_maps() {
    let set_up = || {
        glPixelTransferi(GL_MAP_COLOR, 1);
        glPixelTransferf(GL_GREEN_SCALE, 3.0);
        (GL_PIXEL_MAP_R_TO_R..)
            .zip(0..4)
            .for_each(|(map, c)| glPixelMapfv(map, map_for(c).len() as i32, &map_for(c)));
    };
    let maps = [0, 1, 2, 3].map(map_for);
    let look_up = |c: usize, value: f32| {
        maps[c][(value.min(1.0) * (maps[c].len() - 1) as f32).round() as usize]
    };
    expect_on_every_path(&set_up, &|color| {
        channels(|c| look_up(c, color[c] * if c == 1 { 3.0 } else { 1.0 }))
    });
}

fn luminance_is_summed_after_transfer() {
    clear_to(0xFF80_40FF);
    set_transfer(SCALES, [0.25, 0.5, 1.0, 1.0]);
    expect_within(
        &[query_one(|out| {
            glReadPixels(1, 1, 1, 1, GL_LUMINANCE, GL_FLOAT, out)
        })],
        &[0.752],
        0.005,
    );
}

fn polygons_are_untouched() {
    set_transfer(BIASES, [1.0; 4]);
    paint(INK);
    rect([8, 0, 8, 1]);
    raster_at(0, 0);
    glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF]);
    reset_transfer();
    expect_rect([0, 0, 16, 1], INK);
}

/// Index i then stands for `noise(i % 8)`.
fn load_palette() {
    for (map, c) in (GL_PIXEL_MAP_I_TO_R..).zip(0..4) {
        glPixelMapfv(
            map,
            8,
            &(0..8).map(|i| unpack(noise(i))[c]).collect::<Vec<_>>(),
        );
    }
}

/// The maps apply whatever GL_MAP_COLOR says, and scale and bias do not.
fn indices_become_colours() {
    load_palette();
    set_transfer(
        [GL_INDEX_SHIFT, GL_INDEX_OFFSET, GL_RED_SCALE],
        [1.0, 3.0, 0.0, 0.0],
    );
    glDrawPixels(
        12,
        1,
        GL_COLOR_INDEX,
        GL_UNSIGNED_SHORT,
        &Vec::from_iter(0..12u16),
    );
    reset_transfer();
    expect_picture_near(
        &Picture::flat(0).with_image([0, 0, 12, 1], &|x, _| noise((2 * x + 3) % 8)),
        1,
    );
}

fn index_textures() {
    load_palette();
    new_texture(GL_TEXTURE_1D);
    glTexImage1D(
        GL_TEXTURE_1D,
        0,
        GL_RGBA8,
        4,
        0,
        GL_COLOR_INDEX,
        GL_UNSIGNED_BYTE,
        &[7u8, 8, 9, 10],
    );
    cover_textured(0.0, 1.0);
    expect_picture_near(&Picture::from_fn(|x, _| noise((7 + x / 16) % 8)), 1);
}

fn indices_are_read_as_colours() {
    load_palette();
    clear_to(13);
    expect_within(&color_at(3, 3), &unpack(noise(5)), 0.004);
}

fn depth_scale_and_bias() {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    raster_at(32, 32);
    set_transfer([GL_DEPTH_SCALE, GL_DEPTH_BIAS], [0.5, 0.125, 0.0, 0.0]);
    expect_depth(0.625);
    glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &[0.5f32, 4.0]);
    raster_at(34, 32);
    glCopyPixels(32, 32, 1, 1, GL_DEPTH);
    reset_transfer();
    expect_within(
        &[32, 33, 34].map(|x| depth_at(x, 32)),
        &[0.375, 1.0, 0.3125],
        1e-4,
    );
}

fn arithmetic_on_indices([format, copy_type, map, switch]: [u32; 4], buffer: fn() -> Picture) {
    let table: Vec<u32> = (0..32).map(|i| noise(i) & 0xFF).collect();
    glPixelMapuiv(map, 32, &table);
    let source = Picture::from_fn(|x, y| speckle(x, y) & 0xFF);
    let bytes: Vec<u8> = source.0.iter().map(|&index| index as u8).collect();
    for (shift, offset, mapped) in each([(2, 0, false), (0, -7, false), (1, 5, true), (0, 0, true)])
    {
        let arithmetic = |index: u32| (index << shift).wrapping_add_signed(offset);
        let transfer = |index| {
            if mapped {
                table[arithmetic(index) as usize % 32]
            } else {
                arithmetic(index) & 0xFF
            }
        };
        let expected = Picture::from_fn(|x, y| transfer(source[(x, y)]));
        for path in each(["draw", "copy", "read"]) {
            glDrawPixels(SIZE, SIZE, format, GL_UNSIGNED_BYTE, &bytes);
            set_transfer(
                [GL_INDEX_SHIFT, GL_INDEX_OFFSET, switch],
                [shift as f32, offset as f32, mapped.into(), 0.0],
            );
            match path {
                "draw" => glDrawPixels(SIZE, SIZE, format, GL_UNSIGNED_BYTE, &bytes),
                "copy" => glCopyPixels(0, 0, SIZE, SIZE, copy_type),
                _ => buffer().expect_equal(&expected),
            }
            reset_transfer();
            buffer().expect_equal(if path == "read" { &source } else { &expected });
        }
    }
    glPixelTransferi(GL_INDEX_SHIFT, -3);
    glDrawPixels(1, 1, format, GL_UNSIGNED_SHORT, &[0x0328u16]);
    reset_transfer();
    assert_eq!(buffer()[(0, 0)], 0x65);
}

fn stencil_arithmetic() {
    arithmetic_on_indices(
        [
            GL_STENCIL_INDEX,
            GL_STENCIL,
            GL_PIXEL_MAP_S_TO_S,
            GL_MAP_STENCIL,
        ],
        stencils,
    );
}

fn index_arithmetic() {
    arithmetic_on_indices(
        [GL_COLOR_INDEX, GL_COLOR, GL_PIXEL_MAP_I_TO_I, GL_MAP_COLOR],
        grab,
    );
}

fn map_entries_are_converted() {
    let as_floats = |map| query::<f32, 2>(|out| glGetPixelMapfv(map, out));
    glPixelMapusv(GL_PIXEL_MAP_R_TO_R, 2, &[0xFFFF, 0x4000]);
    glPixelMapuiv(GL_PIXEL_MAP_I_TO_A, 2, &[1 << 31, u32::MAX]);
    glPixelMapusv(GL_PIXEL_MAP_I_TO_I, 2, &[300, 7]);
    glPixelMapfv(GL_PIXEL_MAP_S_TO_S, 2, &[2.75, 9.25]);
    expect_within(&as_floats(GL_PIXEL_MAP_R_TO_R), &[1.0, 0.25], 0.004);
    expect_within(&as_floats(GL_PIXEL_MAP_I_TO_A), &[0.5, 1.0], 0.004);
    assert_eq!(as_floats(GL_PIXEL_MAP_I_TO_I), [300.0, 7.0]);
    assert_eq!(
        query(|out| glGetPixelMapuiv(GL_PIXEL_MAP_S_TO_S, out)),
        [3, 9, 77]
    );
    assert_eq!(
        query(|out| glGetPixelMapusv(GL_PIXEL_MAP_R_TO_R, out)),
        [0xFFFF]
    );
}

fn map_sizes_are_checked() {
    let too_many = 2 * int(GL_MAX_PIXEL_MAP_TABLE);
    let values = vec![0.0; too_many as usize];
    for (map, size) in
        rows((GL_PIXEL_MAP_I_TO_I..=GL_PIXEL_MAP_A_TO_A).zip(GL_PIXEL_MAP_I_TO_I_SIZE..))
    {
        assert_eq!(query(|out| glGetPixelMapfv(map, out)), [0.0, 77.0]);
        refuses!(GL_INVALID_VALUE =>
            glPixelMapfv(map, 0, &values), glPixelMapfv(map, too_many, &values));
        expect_state(size, 1);
        let takes_an_index = map < GL_PIXEL_MAP_R_TO_R;
        refuses!(if takes_an_index { GL_INVALID_VALUE } else { GL_NO_ERROR } =>
            glPixelMapfv(map, 3, &values));
        expect_state(size, if takes_an_index { 1 } else { 3 });
    }
}

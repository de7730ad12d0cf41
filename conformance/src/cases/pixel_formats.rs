//! Pixels to and from memory: formats, types and storage modes (§3.6.4, §4.3.2).

use super::pixel_data::*;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    for (name, format) in [
        ("red", GL_RED),
        ("green", GL_GREEN),
        ("blue", GL_BLUE),
        ("alpha", GL_ALPHA),
        ("rgb", GL_RGB),
        ("rgba", GL_RGBA),
        ("luminance", GL_LUMINANCE),
        ("luminance_alpha", GL_LUMINANCE_ALPHA),
    ] {
        suite.add("3.6.4", RGBA, &format!("draw_{name}"), move || {
            draws(format, &SCALAR_TYPES)
        });
        suite.add("4.3.2", RGBA, &format!("read_{name}"), move || {
            reads(format, &SCALAR_TYPES)
        });
    }
    cases!(suite, "3.6.4", RGBA.since(12) =>
        reversed_orders, packed_types, first_packed_types, packed_types_need_their_format);
    cases!(suite, "3.6.4", RGBA => signed_and_float_values_are_clamped, mismatches_in_rgba_mode);
    cases!(suite, "3.6.4", INDEX => mismatches_in_index_mode);
    cases!(suite, "3.6.4", BOTH_MODES => unpack_layouts, depth_types, bitmap_type);
    cases!(suite, "4.3.1", BOTH_MODES => stencil_types);
    cases!(suite, "4.3.2", INDEX => index_types);
    cases!(suite, "4.3.2", BOTH_MODES => pack_layouts, reading_past_the_edge, reading_bits);
    cases!(suite, "3.6.1", RGBA => storage_values_are_checked);
    suite.add("EXT_abgr", RGBA, "abgr", || {
        round_trips(GL_ABGR_EXT, &SCALAR_TYPES)
    });
    suite.add("ARB_half_float_pixel", RGBA, "half_floats", || {
        round_trips(GL_RGBA, &[GL_HALF_FLOAT])
    });
    cases!(suite, "MESA_pack_invert", RGBA => inverted_rows);
}

const WIDTH: i32 = 9;

fn swap_elements(bytes: &mut [u8], kind: u32) {
    bytes
        .chunks_mut(element_size(kind))
        .for_each(<[u8]>::reverse);
}

fn with_and_without_swapping(types: &[u32]) -> Labelled<(u32, bool)> {
    let all = types.iter().flat_map(|&kind| [(kind, false), (kind, true)]);
    labelled(all, |(kind, swap)| {
        format!("{}, swap {swap}", enum_name(*kind))
    })
}

fn draws(format: u32, types: &[u32]) {
    let count = components(format).len();
    for (kind, swap) in with_and_without_swapping(types) {
        let groups: Vec<_> = (0..WIDTH)
            .map(|x| encode(kind, &unpack(noise(x))[..count]))
            .collect();
        let mut bytes = groups.concat();
        if swap {
            swap_elements(&mut bytes, kind);
        }
        clear_to(0);
        glPixelStorei(GL_UNPACK_SWAP_BYTES, i32::from(swap));
        glDrawPixels(WIDTH, 1, format, kind, &bytes);
        let color = |x: i32| {
            expand(
                format,
                &decode(kind, &groups[x as usize], count)
                    .iter()
                    .map(|pair| pair.0)
                    .collect::<Vec<_>>(),
            )
        };
        expect_picture_near(
            &Picture::flat(0).with_image([0, 0, WIDTH, 1], &|x, _| pack(color(x))),
            1,
        );
    }
}

fn reads(format: u32, types: &[u32]) {
    let (picture, count) = (backdrop(), components(format).len());
    for (kind, swap) in with_and_without_swapping(types) {
        let size = encode(kind, &[0.0; 4][..count]).len();
        let mut bytes = vec![0u8; size * WIDTH as usize];
        glPixelStorei(GL_PACK_SWAP_BYTES, i32::from(swap));
        glReadPixels(3, 5, WIDTH, 1, format, kind, &mut bytes);
        if swap {
            swap_elements(&mut bytes, kind);
        }
        for (group, x) in bytes.chunks(size).zip(3..) {
            let [r, g, b, a] = unpack(picture[(x, 5)]);
            for ((value, precision), &channel) in decode(kind, group, count)
                .into_iter()
                .zip(components(format))
            {
                expect_within(
                    &[value],
                    &[[r, g, b, a, (r + g + b).min(1.0)][channel]],
                    precision.max(0.002) * 1.01,
                );
            }
        }
    }
    glPixelStorei(GL_PACK_SWAP_BYTES, 0);
}

fn round_trips(format: u32, types: &[u32]) {
    draws(format, types);
    reads(format, types);
}

fn reversed_orders() {
    for format in enums([GL_BGR, GL_BGRA]) {
        round_trips(format, &SCALAR_TYPES);
    }
}

fn packed_round_trips(types: &[(u32, &[u32], bool)], four_component_formats: &[u32]) {
    for &(kind, widths, _) in types {
        for &format in each(if widths.len() == 3 {
            &[GL_RGB]
        } else {
            four_component_formats
        }) {
            round_trips(format, &[kind]);
        }
    }
}

fn packed_types() {
    packed_round_trips(&PACKED_TYPES, &[GL_RGBA, GL_BGRA]);
}

/// The five that EXT_packed_pixels has too.
fn first_packed_types() {
    packed_round_trips(&PACKED_TYPES[..5], &[GL_RGBA]);
}

fn packed_types_need_their_format() {
    let mut data = [0u32; 4];
    for (kind, widths, _) in each(PACKED_TYPES) {
        for format in enums([
            if widths.len() == 3 { GL_RGBA } else { GL_RGB },
            GL_BGR,
            GL_LUMINANCE,
        ]) {
            refuses!(GL_INVALID_OPERATION =>
                glDrawPixels(1, 1, format, kind, &data),
                glReadPixels(0, 0, 1, 1, format, kind, &mut data),
                glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, format, kind, &data));
        }
    }
}

fn signed_and_float_values_are_clamped() {
    glDrawPixels(1, 1, GL_RGBA, GL_BYTE, &[-128i8, 127, -5, 127]);
    raster_at(1, 0);
    glDrawPixels(
        1,
        1,
        GL_RGBA,
        GL_FLOAT,
        &[-0.5f32, 9.0, f32::NEG_INFINITY, f32::INFINITY],
    );
    expect_rect([0, 0, 2, 1], 0x00FF_00FF);
}

fn mismatches_in_rgba_mode() {
    let mut data = [0u32; 4];
    refuses!(GL_INVALID_ENUM =>
        glDrawPixels(1, 1, GL_RGB, GL_BITMAP, &data),
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_BITMAP, &mut data));
    refuses!(GL_INVALID_OPERATION =>
        glReadPixels(0, 0, 1, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, &mut data));
}

fn mismatches_in_index_mode() {
    for format in enums([GL_RED, GL_RGB, GL_RGBA, GL_LUMINANCE]) {
        refuses!(GL_INVALID_OPERATION =>
            glDrawPixels(1, 1, format, GL_UNSIGNED_BYTE, &[0xFFu8; 4]));
    }
    expect_flat(0);
}

/// Sets random storage modes, whose names count up from `row_length`. Returns a format, a type,
/// and where each pixel of a 5 x 3 image then starts.
fn random_layout(random: &mut Rng, row_length: u32) -> (u32, u32, Vec<usize>) {
    let (skip_rows, skip_pixels, alignment) = (
        random.usize(..3),
        random.usize(..4),
        1usize << random.u32(..4),
    );
    let length = if random.bool() {
        0
    } else {
        random.usize(9..14)
    };
    let skip_pixels = if length == 0 { 0 } else { skip_pixels };
    (row_length..)
        .zip([length, skip_rows, skip_pixels, alignment])
        .for_each(|(name, value)| glPixelStorei(name, value as i32));
    let kind = pick(random, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_FLOAT]);
    let (format, count) = if index_mode() {
        (GL_COLOR_INDEX, 1)
    } else {
        pick(random, &[(GL_RGB, 3), (GL_RGBA, 4)])
    };
    let group = count * element_size(kind);
    let pitch = (group * if length == 0 { 5 } else { length }).next_multiple_of(alignment);
    (
        format,
        kind,
        (0..15)
            .map(|i| (i / 5 + skip_rows) * pitch + (i % 5 + skip_pixels) * group)
            .collect(),
    )
}

/// An opaque pixel's bytes.
fn group_bytes(format: u32, kind: u32, value: u32) -> Vec<u8> {
    match format {
        GL_COLOR_INDEX => integer_bytes(kind, (value & 0xFF).into()),
        _ => encode(kind, &unpack(value | 0xFF)[..components(format).len()]),
    }
}

/// Memory that is 0xC5 but for a 5 x 3 image of `layout_value`.
fn laid_out(format: u32, kind: u32, starts: &[usize]) -> Vec<u8> {
    let mut memory = vec![0xC5; 2048];
    for (i, &start) in (0..).zip(starts) {
        let group = group_bytes(format, kind, layout_value(i % 5, i / 5));
        memory[start..start + group.len()].copy_from_slice(&group);
    }
    memory
}

/// In RGBA mode each channel is 0 or 1, which every type holds exactly.
fn layout_value(x: i32, y: i32) -> u32 {
    if index_mode() {
        speckle(x, y)
    } else {
        (speckle(x, y) & 0x0101_0100) * 0xFF + 0xFF
    }
}

fn unpack_layouts() {
    for mut random in seeds(60) {
        let (format, kind, starts) = random_layout(&mut random, GL_UNPACK_ROW_LENGTH);
        clear_to(0);
        glDrawPixels(5, 3, format, kind, &laid_out(format, kind, &starts));
        expect_picture(&Picture::flat(0).with_image([0, 0, 5, 3], &layout_value));
    }
}

/// Padding and skipped pixels must stay as they are.
fn pack_layouts() {
    draw_image([7, 2, 5, 3], &layout_value);
    for mut random in seeds(60) {
        let (format, kind, starts) = random_layout(&mut random, GL_PACK_ROW_LENGTH);
        let mut memory = vec![0xC5u8; 2048];
        glReadPixels(7, 2, 5, 3, format, kind, &mut memory);
        let difference = memory
            .iter()
            .zip(laid_out(format, kind, &starts))
            .position(|(&actual, expected)| actual != expected);
        assert_eq!(
            difference, None,
            "the first wrong byte, with pixels at {starts:?}"
        );
    }
}

/// What lies outside the window is undefined, but what lies inside keeps its place.
fn reading_past_the_edge() {
    let picture = backdrop();
    let mut bytes = Picture::flat(0).bytes();
    glReadPixels(
        -4,
        8,
        SIZE,
        SIZE,
        pixel_format(),
        GL_UNSIGNED_BYTE,
        &mut bytes,
    );
    let size = bytes.len() / picture.0.len();
    for ((x, y), group) in positions()
        .zip(bytes.chunks(size))
        .filter(|&((x, y), _)| x >= 4 && y < SIZE - 8)
    {
        assert_eq!(
            group,
            pixel_bytes(&[picture[(x - 4, y + 8)]]),
            "at ({x}, {y})"
        );
    }
}

fn depth_types() {
    glEnable(GL_DEPTH_TEST);
    paint(INK);
    raster_at(32, 32);
    for kind in enums(SCALAR_TYPES) {
        clear_all();
        glDrawPixels(1, 1, GL_DEPTH_COMPONENT, kind, &encode(kind, &[0.375]));
        let precision = decode(kind, &encode(kind, &[0.0]), 1)[0].1.max(1e-4);
        expect_within(&[depth_at(32, 32)], &[0.375], precision);
        expect_rect([32, 32, 1, 1], INK);
        let mut bytes = encode(kind, &[0.0]);
        clear_depth(0.625);
        glReadPixels(9, 9, 1, 1, GL_DEPTH_COMPONENT, kind, &mut bytes);
        expect_within(&[decode(kind, &bytes, 1)[0].0], &[0.625], precision);
    }
}

/// Indices are masked to the buffer when drawn, and to the type when read (table 4.5).
fn index_round_trips(format: u32, buffer: fn() -> Picture) {
    for kind in enums(SCALAR_TYPES) {
        let given = if element_size(kind) == 1 {
            0x6B
        } else {
            0x126B
        };
        glDrawPixels(1, 1, format, kind, &integer_bytes(kind, given.into()));
        buffer().expect_equal(&Picture::flat(0).with_rect([0, 0, 1, 1], 0x6B));
        glDrawPixels(1, 1, format, GL_UNSIGNED_BYTE, &[0xC3u8]);
        let mut bytes = integer_bytes(kind, 0.0);
        glReadPixels(0, 0, 1, 1, format, kind, &mut bytes);
        assert_eq!(
            element_value(kind, &bytes),
            if kind == GL_BYTE { 0x43 } else { 0xC3 }.into()
        );
    }
}

fn stencil_types() {
    index_round_trips(GL_STENCIL_INDEX, stencils);
    expect_flat(0);
}

fn index_types() {
    index_round_trips(GL_COLOR_INDEX, grab);
}

fn bitmap_type() {
    for (map, value) in
        (GL_PIXEL_MAP_I_TO_R..=GL_PIXEL_MAP_I_TO_A).zip([0.0, 0.0, 0.0, 1.0 / 255.0])
    {
        glPixelMapfv(map, 2, &[0.0, value]);
    }
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    for (lsb_first, bytes) in each([
        (0, [0b0001_0110u8, 0b1000_0000]),
        (1, [0b0110_1000, 0b0000_0001]),
    ]) {
        let model =
            Picture::flat(0).with_image([0, 0, 7, 1], &|x, _| [1, 0, 1, 1, 0, 1, 0][x as usize]);
        clear_all();
        glPixelStorei(GL_UNPACK_LSB_FIRST, lsb_first);
        glDrawPixels(7, 1, GL_STENCIL_INDEX, GL_BITMAP, &bytes);
        stencils().expect_equal(&model);
        glDrawPixels(7, 1, GL_COLOR_INDEX, GL_BITMAP, &bytes);
        expect_picture(&model);
    }
}

fn reading_bits() {
    glDrawPixels(
        8,
        1,
        GL_STENCIL_INDEX,
        GL_UNSIGNED_BYTE,
        &[1u8, 2, 3, 255, 0, 4, 0, 0],
    );
    for (lsb_first, expected) in each([(0, 0b1011_0000u8), (1, 0b0000_1101)]) {
        glPixelStorei(GL_PACK_LSB_FIRST, lsb_first);
        assert_eq!(
            query::<u8, 2>(|out| glReadPixels(0, 0, 8, 1, GL_STENCIL_INDEX, GL_BITMAP, out)),
            [expected, 77]
        );
    }
}

fn storage_values_are_checked() {
    for alignment in each([0, 3, 16, -4]) {
        refuses!(GL_INVALID_VALUE =>
            glPixelStorei(GL_UNPACK_ALIGNMENT, alignment),
            glPixelStorei(GL_PACK_ALIGNMENT, alignment));
    }
    for name in enums(
        (GL_UNPACK_ROW_LENGTH..=GL_UNPACK_SKIP_PIXELS)
            .chain(GL_PACK_ROW_LENGTH..=GL_PACK_SKIP_PIXELS),
    ) {
        glPixelStoref(name, 6.7);
        refuses!(GL_INVALID_VALUE => glPixelStorei(name, -1));
        expect_state(name, 7);
    }
    glPixelStoref(GL_PACK_SWAP_BYTES, 0.25);
    expect_state(GL_PACK_SWAP_BYTES, 1);
}

fn inverted_rows() {
    let picture = backdrop();
    glPixelStorei(GL_PACK_INVERT_MESA, 1);
    expect_state(GL_PACK_INVERT_MESA, 1);
    expect_picture(&Picture::from_fn(|x, y| picture[(x, SIZE - 1 - y)]));
}

use super::*;
use crate::format::{BaseFormat, Element, Format, Order};
use crate::gl::*;
use crate::imaging::{Layout, MapName, Tables};
use crate::state::State;

fn client(format: GLenum, kind: GLenum) -> Option<Encoding> {
    let layout = Layout::new(format.try_into().ok()?, kind.try_into().ok()?).ok()?;
    Some(Encoding::Client {
        layout,
        swap_bytes: false,
        lsb_first: false,
    })
}

/// Converts one row of `count` pixels between two of the caller's layouts.
fn converted<T: bytemuck::Pod, U: bytemuck::Pod>(
    conversion: Conversion,
    (from, values): ([GLenum; 2], &[T]),
    to: [GLenum; 2],
) -> Vec<U> {
    let (from, to) = (
        client(from[0], from[1]).unwrap(),
        client(to[0], to[1]).unwrap(),
    );
    let count = 8 * size_of_val(values) / from.bits();
    let mut results = vec![U::zeroed(); count * to.bits() / 8 / size_of::<U>()];
    let size = [count as u32, 1, 1];
    let source = Source::bytes(bytemuck::cast_slice(values), from, size);
    let mut sink = Sink::bytes(bytemuck::cast_slice_mut(&mut results), to, size);
    for &group in to.groups() {
        conversion.run(group, source, sink.reborrow()).unwrap();
    }
    results
}

const FLOATS: [GLenum; 2] = [GL_RGBA, GL_FLOAT];

fn as_floats<T: bytemuck::Pod>(layout: [GLenum; 2], values: &[T]) -> Vec<f32> {
    converted(Conversion::default(), (layout, values), FLOATS)
}

#[test]
fn packed_types_put_the_first_component_at_the_top_unless_reversed() {
    assert_eq!(
        as_floats([GL_RGB, GL_UNSIGNED_BYTE_3_3_2], &[0xE0_u8]),
        [1.0, 0.0, 0.0, 1.0]
    );
    assert_eq!(
        as_floats([GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV], &[0xC0_u8]),
        [0.0, 0.0, 1.0, 1.0]
    );
    let argb = [GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV];
    assert_eq!(as_floats(argb, &[0x7C00_u16]), [1.0, 0.0, 0.0, 0.0]);
    let wide = [GL_RGBA, GL_UNSIGNED_INT_10_10_10_2];
    assert_eq!(
        as_floats(wide, &[0x0000_0FFD_u32]),
        [0.0, 0.0, 1.0, 1.0 / 3.0]
    );
}

#[test]
fn signed_bytes_follow_tables_2_9_and_4_6() {
    let bytes = [-128_i8, -1, 0, 127];
    let floats = as_floats([GL_RGBA, GL_BYTE], &bytes);
    assert_eq!(floats, [-1.0, -1.0 / 255.0, 1.0 / 255.0, 1.0]);
    let back: Vec<i8> = converted(Conversion::default(), (FLOATS, &floats), [GL_RGBA, GL_BYTE]);
    assert_eq!(back, bytes);
}

#[test]
fn luminance_is_a_sum_only_for_read_pixels() {
    let color = [0.25_f32, 0.25, 0.125, 1.0];
    let luminance = |sum_luminance| -> Vec<f32> {
        let conversion = Conversion {
            sum_luminance,
            ..Conversion::default()
        };
        converted(conversion, (FLOATS, &color), [GL_LUMINANCE, GL_FLOAT])
    };
    assert_eq!(
        (luminance(true), luminance(false)),
        (vec![0.625], vec![0.25])
    );
}

#[test]
fn packed_depth_and_stencil_survive_a_round_trip() {
    let packed = [GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8];
    let words = [0_u32, 0xFFFF_FFFF, 0x8000_0155, 0x0000_01AA];
    let wide = [GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV];
    let pairs: Vec<u32> = converted(Conversion::default(), (packed, &words), wide);
    assert_eq!(pairs[2..4], [1.0_f32.to_bits(), 0xFF]);
    assert_eq!(
        converted::<_, u32>(Conversion::default(), (wide, &pairs), packed),
        words
    );
}

#[test]
fn indices_are_shifted_offset_mapped_and_masked() {
    let (mut state, mut tables) = (State::default(), Tables::default());
    (state.pixel.index_shift, state.pixel.index_offset) = (2, -3);
    let indices = |state: &State, tables: &Tables, kind| -> Vec<u8> {
        let conversion = Conversion::with(Transfer::new(state, tables, 2));
        converted(
            conversion,
            ([GL_COLOR_INDEX, GL_INT], &[0, 1, 60]),
            [GL_COLOR_INDEX, kind],
        )
    };
    assert_eq!(indices(&state, &tables, GL_UNSIGNED_BYTE), [253, 1, 237]);
    assert_eq!(indices(&state, &tables, GL_BYTE), [125, 1, 109]);
    state.pixel.map_color = true;
    tables
        .maps
        .set(MapName::IToI, (0..8).map(|entry| f64::from(10 * entry)));
    assert_eq!(indices(&state, &tables, GL_UNSIGNED_BYTE), [50, 10, 50]);
}

#[test]
fn a_sinking_histogram_counts_and_hides_colors_from_minmax() {
    let (mut state, tables) = (State::default(), Tables::default());
    (state.pixel.histogram, state.pixel.minmax) = (true, true);
    tables.histogram.lock().counts = vec![[0; 4]; 2];
    tables.histogram.lock().sink = true;
    let conversion = Conversion::with(Transfer::new(&state, &tables, 2));
    let out: Vec<f32> = converted(conversion, (FLOATS, &[0.1_f32, 0.9, 0.1, 0.9]), FLOATS);
    assert_eq!(out, [0.0; 4]);
    assert_eq!(tables.histogram.lock().counts, [[1, 0, 1, 0], [0, 1, 0, 1]]);
    assert_eq!(tables.minmax.lock().extremes[0], [f32::MAX; 4]);
}

fn encodings() -> Vec<Encoding> {
    let formats = [
        GL_COLOR_INDEX,
        GL_STENCIL_INDEX,
        GL_DEPTH_COMPONENT,
        GL_GREEN,
        GL_ALPHA,
        GL_RG,
        GL_RGB,
        GL_BGR,
        GL_RGBA,
        GL_BGRA,
        GL_ABGR_EXT,
        GL_LUMINANCE,
        GL_LUMINANCE_ALPHA,
    ];
    let kinds = [
        GL_UNSIGNED_BYTE,
        GL_BYTE,
        GL_UNSIGNED_BYTE_3_3_2,
        GL_UNSIGNED_SHORT_5_6_5,
        GL_UNSIGNED_SHORT_4_4_4_4,
        GL_UNSIGNED_SHORT_1_5_5_5_REV,
        GL_UNSIGNED_INT_8_8_8_8,
        GL_UNSIGNED_INT_8_8_8_8_REV,
    ];
    let mut all: Vec<_> = formats
        .iter()
        .flat_map(|&f| kinds.iter().filter_map(move |&k| client(f, k)))
        .collect();
    if let Some(Encoding::Client { layout, .. }) = client(GL_BGRA, GL_UNSIGNED_INT_8_8_8_8) {
        all.push(Encoding::Client {
            layout,
            swap_bytes: true,
            lsb_first: false,
        });
    }
    use BaseFormat::*;
    let bytes = |order| Format::new(Element::U8, order);
    let stored = [Alpha, Luminance, LuminanceAlpha, Intensity, Rg, Rgb, Rgba]
        .map(|base| (Format::RGBA8, base))
        .into_iter()
        .chain([
            (Format::BGRA8, Rgb),
            (bytes(Order::Argb), Rgba),
            (bytes(Order::Bgr), Rgb),
        ])
        .chain([
            (Format::RGBA16, Rgba),
            (Format::RGB565, Rgb),
            (Format::INDEX8, Index),
            (Format::STENCIL8, Stencil),
        ]);
    all.extend(stored.map(|(format, base)| Encoding::Stored { format, base }));
    all
}

#[test]
fn shortcuts_give_the_bits_of_the_plain_path() {
    let mut seed = 1_u32;
    let mut random = || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        seed >> 24
    };
    let (plain, mut busy, mut tables) = (State::default(), State::default(), Tables::default());
    (busy.pixel.color.scale[1], busy.pixel.index_offset) = (0.7, 5);
    tables
        .maps
        .set(MapName::IToG, (0..16).map(|entry| f64::from(entry) / 15.0));
    let bytes: Vec<u8> = (0..8 * 3 * 128).map(|_| random() as u8).collect();
    let mut taken = 0;
    for (from, to) in encodings()
        .into_iter()
        .flat_map(|a| encodings().into_iter().map(move |b| (a, b)))
    {
        let group = to.groups()[0];
        if from.groups() != [group] && (from.groups(), group) != (&[Group::Index], Group::Color) {
            continue;
        }
        for state in [&plain, &busy] {
            let conversion = Conversion {
                transfer: Some(Transfer::new(state, &tables, 2)),
                clamp: random() % 2 == 0,
                sum_luminance: random() % 2 == 0,
            };
            let size = [1 + random() % 128, 3, 1];
            let source = Source::bytes(&bytes, from, size);
            let (mut fast, mut slow) = (vec![0; bytes.len()], vec![0; bytes.len()]);
            let sink = Sink::bytes(&mut fast, to, size);
            let Some(shortcut) = Shortcut::find(conversion, group, source, &sink) else {
                continue;
            };
            shortcut.run(source, sink);
            conversion
                .run_plainly(group, source, Sink::bytes(&mut slow, to, size))
                .unwrap();
            assert!(fast == slow, "{from:?} to {to:?}");
            taken += 1;
        }
    }
    assert!(taken > 500, "only {taken} shortcuts were compared");
}

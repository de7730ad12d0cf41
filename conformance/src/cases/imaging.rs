//! The imaging subset (§3.6.2): colour tables, convolution, the colour matrix, histogram, minmax.

use super::algebra::{IDENTITY, apply, random_values};
use super::pixel_transfer::{expect_on_every_path, set_transfer};
use super::texture_image::{BASE_FORMATS, as_read_back};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let needs = RGBA.with(&["ARB_imaging"]);
    cases!(suite, "3.6.3", needs =>
        table_specification, table_copies_and_parts, table_proxies_and_errors, filter_specification,
        filter_copies, statistics_formats_are_checked);
    cases!(suite, "3.6.5", needs =>
        table_formats, stages_run_in_order, colour_matrix, convolution_borders, convolution_formats,
        separable_convolution, convolution_shrinks_textures, convolution_shrinks_reads,
        histogram_counts, minmax_bounds, sinks_discard_pixels);
}

const TABLES: [u32; 3] = [
    GL_COLOR_TABLE,
    GL_POST_CONVOLUTION_COLOR_TABLE,
    GL_POST_COLOR_MATRIX_COLOR_TABLE,
];

/// Turns every stage off.
pub fn reset() {
    TABLES
        .into_iter()
        .chain([GL_CONVOLUTION_2D, GL_SEPARABLE_2D, GL_HISTOGRAM, GL_MINMAX])
        .for_each(glDisable);
    load_colour_matrix(IDENTITY);
    set_transfer(GL_POST_COLOR_MATRIX_RED_SCALE.., [1.0; 4]);
    set_transfer(GL_POST_COLOR_MATRIX_RED_BIAS.., [0.0; 4]);
}

fn load_colour_matrix(matrix: [f32; 16]) {
    glMatrixMode(GL_COLOR);
    glLoadMatrixf(&matrix);
    glMatrixMode(GL_MODELVIEW);
}

fn entries<const N: usize>() -> [Color; N] {
    std::array::from_fn(|i| unpack(noise(i as i32)))
}

fn table_parameter(table: u32, name: u32) -> u32 {
    query_one(|out| glGetColorTableParameteriv(table, name, out)) as u32
}

#[track_caller]
fn expect_colours(read: impl FnOnce(&mut [f32]), expected: &[Color]) {
    expect_within(
        &query::<f32, 64>(read)[..expected.len() * 4],
        expected.as_flattened(),
        0.005,
    );
}

#[track_caller]
fn expect_table(table: u32, expected: &[Color]) {
    expect_colours(
        |out| glGetColorTable(table, GL_RGBA, GL_FLOAT, out),
        expected,
    );
}

/// The table's own scale and bias apply to its entries; those of pixel transfer do not.
fn table_specification() {
    glPixelTransferf(GL_RED_SCALE, 0.0);
    for table in enums(TABLES) {
        glColorTableParameterfv(table, GL_COLOR_TABLE_SCALE, &[0.5, 2.0, 1.0, 0.25]);
        glColorTableParameteriv(table, GL_COLOR_TABLE_BIAS, &[0, 0, -1, 0]);
        for format in enums(BASE_FORMATS) {
            glColorTable(table, format, 4, GL_RGBA, GL_FLOAT, &entries::<4>());
            assert_eq!(
                [GL_COLOR_TABLE_FORMAT, GL_COLOR_TABLE_WIDTH]
                    .map(|name| table_parameter(table, name)),
                [format, 4]
            );
            expect_table(
                table,
                &entries::<4>().map(|[r, g, _, a]| {
                    as_read_back(format, [r / 2.0, (g * 2.0).min(1.0), 0.0, a / 4.0])
                }),
            );
        }
    }
}

fn table_copies_and_parts() {
    let picture = backdrop();
    glCopyColorTable(GL_COLOR_TABLE, GL_RGBA, 3, 5, 4);
    glColorSubTable(
        GL_COLOR_TABLE,
        1,
        1,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &INK.to_be_bytes(),
    );
    glCopyColorSubTable(GL_COLOR_TABLE, 3, 9, 9, 1);
    refuses!(GL_INVALID_VALUE =>
        glColorSubTable(GL_COLOR_TABLE, 3, 2, GL_RGBA, GL_FLOAT, &entries::<2>()));
    expect_table(
        GL_COLOR_TABLE,
        &[picture[(3, 5)], INK, picture[(5, 5)], picture[(9, 9)]].map(unpack),
    );
}

fn table_proxies_and_errors() {
    for (width, reported) in each([(32, 32), (1 << 30, 0)]) {
        glColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, width, GL_RGBA, GL_FLOAT, NULL);
        glHistogram(GL_PROXY_HISTOGRAM, width, GL_RGB, 0);
        assert_eq!(
            [GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE]
                .map(|table| table_parameter(table, GL_COLOR_TABLE_WIDTH)),
            [reported, 0]
        );
        assert_eq!(
            query_one(|out| glGetHistogramParameteriv(GL_PROXY_HISTOGRAM, GL_HISTOGRAM_WIDTH, out)),
            reported as i32
        );
    }
    let data = entries::<4>();
    refuses!(GL_TABLE_TOO_LARGE => glHistogram(GL_HISTOGRAM, 1 << 30, GL_RGB, 0));
    refuses!(GL_INVALID_VALUE =>
        glColorTable(GL_COLOR_TABLE, GL_RGB, 3, GL_RGBA, GL_FLOAT, &data),
        glHistogram(GL_HISTOGRAM, 3, GL_RGB, 0));
    refuses!(GL_INVALID_ENUM =>
        glColorTable(GL_COLOR_TABLE, GL_RGB, 4, GL_COLOR_INDEX, GL_FLOAT, &data),
        expect_table(GL_PROXY_COLOR_TABLE, &[]));
}

/// Table 3.13: for each channel, the component of an RGBA entry that applies to it.
fn applicable(format: u32) -> [Option<usize>; 4] {
    match format {
        GL_ALPHA => [None, None, None, Some(3)],
        GL_LUMINANCE => [Some(0), Some(0), Some(0), None],
        GL_LUMINANCE_ALPHA => [Some(0), Some(0), Some(0), Some(3)],
        GL_INTENSITY => [Some(0); 4],
        GL_RGB => [Some(0), Some(1), Some(2), None],
        _ => [0, 1, 2, 3].map(Some),
    }
}

fn look_up(table: &[Color], format: u32, color: Color) -> Color {
    let entry =
        |value: f32| table[(value.clamp(0.0, 1.0) * (table.len() - 1) as f32).round() as usize];
    channels(|c| applicable(format)[c].map_or(color[c], |component| entry(color[c])[component]))
}

fn table_formats() {
    let table = entries::<16>();
    for format in enums(BASE_FORMATS) {
        let set_up = || {
            glColorTable(GL_COLOR_TABLE, format, 16, GL_RGBA, GL_FLOAT, &table);
            TABLES.into_iter().for_each(glEnable);
        };
        expect_on_every_path(&set_up, &|color| look_up(&table, format, color));
    }
}

fn colour_matrix() {
    let matrix = random_values(&mut Rng::with_seed(3), -0.3, 0.7);
    let set_up = || {
        load_colour_matrix(matrix);
        set_transfer(GL_POST_COLOR_MATRIX_RED_SCALE.., [0.5, 1.0, -1.0, 2.0]);
        set_transfer(GL_POST_COLOR_MATRIX_RED_BIAS.., [0.0, 0.25, 1.0, -0.5]);
    };
    expect_on_every_path(&set_up, &|color| {
        let [r, g, b, a] = apply(matrix, color);
        [r / 2.0, g + 0.25, 1.0 - b, 2.0 * a - 0.5]
    });
    glMatrixMode(GL_COLOR);
    super::transform::exercise_stack([
        GL_COLOR_MATRIX,
        GL_COLOR_MATRIX_STACK_DEPTH,
        GL_MAX_COLOR_MATRIX_STACK_DEPTH,
    ]);
}

/// Each table holds exact multiples of 1/15, so each look-up lands squarely on an entry.
fn stages_run_in_order() {
    let tables = [0, 16, 32].map(|first| {
        (first..first + 16)
            .map(|i| unpack((noise(i) & 0x0F0F_0F0F) * 17))
            .collect::<Vec<_>>()
    });
    let swap_red_and_alpha = [
        0., 0., 0., 1., 0., 1., 0., 0., 0., 0., 1., 0., 1., 0., 0., 0.,
    ];
    let set_up = || {
        for (target, table) in TABLES.into_iter().zip(&tables) {
            glColorTable(target, GL_RGBA, 16, GL_RGBA, GL_FLOAT, table);
            glEnable(target);
        }
        glPixelTransferf(GL_GREEN_BIAS, 0.2);
        glConvolutionFilter2D(
            GL_CONVOLUTION_2D,
            GL_INTENSITY,
            1,
            1,
            GL_RED,
            GL_FLOAT,
            &[-1.0f32],
        );
        glEnable(GL_CONVOLUTION_2D);
        set_transfer(GL_POST_CONVOLUTION_RED_BIAS.., [1.0; 4]);
        load_colour_matrix(swap_red_and_alpha);
    };
    expect_on_every_path(&set_up, &|[r, g, b, a]| {
        let convolved = look_up(&tables[0], GL_RGBA, [r, g + 0.2, b, a]).map(|value| 1.0 - value);
        look_up(
            &tables[2],
            GL_RGBA,
            apply(swap_red_and_alpha, look_up(&tables[1], GL_RGBA, convolved)),
        )
    });
}

fn filter_parameter(filter: u32, name: u32) -> i32 {
    query_one(|out| glGetConvolutionParameteriv(filter, name, out))
}

fn filter_specification() {
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_FILTER_SCALE, &[0.5; 4]);
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_FILTER_BIAS, &[0.25; 4]);
    glConvolutionFilter2D(
        GL_CONVOLUTION_2D,
        GL_RGB,
        3,
        2,
        GL_RGBA,
        GL_FLOAT,
        &entries::<6>(),
    );
    let names = [
        GL_CONVOLUTION_FORMAT,
        GL_CONVOLUTION_WIDTH,
        GL_CONVOLUTION_HEIGHT,
    ];
    assert_eq!(
        names.map(|name| filter_parameter(GL_CONVOLUTION_2D, name)),
        [GL_RGB as i32, 3, 2]
    );
    let expected =
        entries::<6>().map(|entry| as_read_back(GL_RGB, entry.map(|value| value / 2.0 + 0.25)));
    expect_colours(
        |out| glGetConvolutionFilter(GL_CONVOLUTION_2D, GL_RGBA, GL_FLOAT, out),
        &expected,
    );

    let all = entries::<5>();
    glSeparableFilter2D(
        GL_SEPARABLE_2D,
        GL_RGBA,
        3,
        2,
        GL_RGBA,
        GL_FLOAT,
        &all[..3],
        &all[3..],
    );
    let (mut row, mut column) = ([[0.0f32; 4]; 3], [[0.0f32; 4]; 2]);
    glGetSeparableFilter(
        GL_SEPARABLE_2D,
        GL_RGBA,
        GL_FLOAT,
        &mut row,
        &mut column,
        NULL,
    );
    expect_close(
        [&row[..], &column].concat().as_flattened(),
        all.as_flattened(),
    );

    let too_wide = filter_parameter(GL_CONVOLUTION_1D, GL_MAX_CONVOLUTION_WIDTH) + 1;
    assert!(too_wide > 3 && filter_parameter(GL_CONVOLUTION_2D, GL_MAX_CONVOLUTION_HEIGHT) >= 3);
    refuses!(GL_INVALID_VALUE =>
        glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_RGB, too_wide, GL_RED, GL_BYTE,
            &vec![0u8; too_wide as usize]));
}

fn filter_copies() {
    let picture = backdrop();
    glCopyConvolutionFilter1D(GL_CONVOLUTION_1D, GL_RGBA, 4, 7, 2);
    glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 4, 7, 1, 2);
    for (filter, second) in rows([(GL_CONVOLUTION_1D, (5, 7)), (GL_CONVOLUTION_2D, (4, 8))]) {
        expect_colours(
            |out| glGetConvolutionFilter(filter, GL_RGBA, GL_FLOAT, out),
            &[picture[(4, 7)], picture[second]].map(unpack),
        );
    }
}

/// A filter 3 wide and 2 high, with a negative weight.
fn weight(n: i32, m: i32) -> Color {
    unpack(speckle(n, m + 50)).map(|value| if (n, m) == (2, 0) { -0.25 } else { value / 2.0 })
}

fn load_filter(format: u32) {
    glConvolutionFilter2D(
        GL_CONVOLUTION_2D,
        format,
        3,
        2,
        GL_RGBA,
        GL_FLOAT,
        &[0, 1].map(|m| [0, 1, 2].map(|n| weight(n, m))),
    );
    glEnable(GL_CONVOLUTION_2D);
}

fn convolve(source: impl Fn(i32, i32) -> Color, weight: impl Fn(i32, i32) -> Color) -> Color {
    channels(|c| {
        (0..6)
            .map(|i| source(i % 3, i / 3)[c] * weight(i % 3, i / 3)[c])
            .sum()
    })
}

#[track_caller]
fn expect_convolved(size: [i32; 2], model: &dyn Fn(i32, i32) -> Color) {
    clear_to(0);
    draw_image([4, 4, 20, 10], &speckle);
    reset();
    expect_picture_near(
        &Picture::flat(0).with_image([4, 4, size[0], size[1]], &|x, y| pack(model(x, y))),
        1,
    );
}

fn convolution_borders() {
    glConvolutionParameterfv(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_COLOR, &unpack(INK));
    set_transfer(GL_POST_CONVOLUTION_RED_SCALE.., [0.5; 4]);
    for (mode, (size, offset)) in rows([
        (GL_REDUCE, ([18, 9], 0)),
        (GL_CONSTANT_BORDER, ([20, 10], 1)),
        (GL_REPLICATE_BORDER, ([20, 10], 1)),
    ]) {
        load_filter(GL_RGBA);
        glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, mode);
        let source = |x: i32, y: i32| {
            let nearest = (x.clamp(0, 19), y.clamp(0, 9));
            unpack(if nearest != (x, y) && mode == GL_CONSTANT_BORDER {
                INK
            } else {
                speckle(nearest.0, nearest.1)
            })
        };
        expect_convolved(size, &|x, y| {
            convolve(|n, m| source(x + n - offset, y + m - offset), weight).map(|value| value / 2.0)
        });
    }
}

/// Table 3.14. A channel that the filter lacks passes through.
fn convolution_formats() {
    glConvolutionParameteri(
        GL_CONVOLUTION_2D,
        GL_CONVOLUTION_BORDER_MODE,
        GL_REPLICATE_BORDER,
    );
    for format in enums(BASE_FORMATS) {
        load_filter(format);
        let weights = |n, m| {
            applicable(format)
                .map(|component| component.map_or(f32::from((n, m) == (1, 1)), |c| weight(n, m)[c]))
        };
        expect_convolved([20, 10], &|x, y| {
            convolve(
                |n, m| unpack(speckle((x + n - 1).clamp(0, 19), (y + m - 1).max(0))),
                weights,
            )
        });
    }
}

fn separable_convolution() {
    let (row, column) = ([0.25f32, 1.0, -0.5], [0.75f32, 0.5]);
    glSeparableFilter2D(
        GL_SEPARABLE_2D,
        GL_INTENSITY,
        3,
        2,
        GL_RED,
        GL_FLOAT,
        &row,
        &column,
    );
    glEnable(GL_SEPARABLE_2D);
    expect_convolved([18, 9], &|x, y| {
        convolve(
            |n, m| unpack(speckle(x + n, y + m)),
            |n, m| [row[n as usize] * column[m as usize]; 4],
        )
    });
    glEnable(GL_SEPARABLE_2D);
    load_filter(GL_RGBA);
    expect_convolved([18, 9], &|x, y| {
        convolve(|n, m| unpack(speckle(x + n, y + m)), weight)
    });
}

fn convolution_shrinks_textures() {
    load_filter(GL_RGBA);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        GL_RGBA,
        10,
        5,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        NULL,
    );
    assert_eq!(
        [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT].map(|name| level_parameter(GL_TEXTURE_2D, 0, name)),
        [8, 4]
    );
    glConvolutionFilter1D(
        GL_CONVOLUTION_1D,
        GL_INTENSITY,
        2,
        GL_RED,
        GL_FLOAT,
        &[0.25f32, 0.75],
    );
    glEnable(GL_CONVOLUTION_1D);
    let [a, b, c] = entries();
    glTexImage1D(
        GL_TEXTURE_1D,
        0,
        GL_RGBA8,
        3,
        0,
        GL_RGBA,
        GL_FLOAT,
        &[a, b, c],
    );
    expect_colours(
        |out| glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA, GL_FLOAT, out),
        &[mix(a, b, 0.75), mix(b, c, 0.75), [77.0; 4]],
    );
}

fn convolution_shrinks_reads() {
    backdrop();
    load_filter(GL_RGBA);
    let result = |x| {
        convolve(|n, m| unpack(speckle(x + n, 5 + m)), weight).map(|value| value.clamp(0.0, 1.0))
    };
    expect_colours(
        |out| glReadPixels(8, 5, 4, 2, GL_RGBA, GL_FLOAT, out),
        &[result(8), result(9), [77.0; 4]],
    );
}

fn histogram_counts() {
    let read = |reset| {
        query::<u32, 16>(|out| glGetHistogram(GL_HISTOGRAM, reset, GL_RGBA, GL_UNSIGNED_INT, out))
    };
    glHistogram(GL_HISTOGRAM, 4, GL_RGBA, 0);
    glEnable(GL_HISTOGRAM);
    let picture = backdrop();
    let mut counts = [0; 16];
    for (c, value) in picture
        .0
        .iter()
        .flat_map(|&value| unpack(value).into_iter().enumerate())
    {
        counts[(value * 3.0).round() as usize * 4 + c] += 1;
    }
    assert_eq!(read(0), counts);
    expect_picture(&picture);
    assert_eq!(read(1), counts.map(|count| count * 2));
    assert_eq!(read(0), [0; 16]);
    backdrop();
    glResetHistogram(GL_HISTOGRAM);
    assert_eq!(read(0), [0; 16]);
}

fn minmax_bounds() {
    let read = |reset| move |out: &mut [f32]| glGetMinmax(GL_MINMAX, reset, GL_RGBA, GL_FLOAT, out);
    let draw = |values: [u32; 2]| draw_image([0, 0, 2, 1], &|x, _| values[x as usize]);
    glMinmax(GL_MINMAX, GL_RGBA, 0);
    glEnable(GL_MINMAX);
    draw([0x1080_3040, 0x2070_9020]);
    draw([0x1590_4030, 0x0575_5035]);
    expect_colours(read(1), &[0x0570_3020, 0x2090_9040].map(unpack));
    draw([INK; 2]);
    expect_colours(read(0), &[unpack(INK); 2]);
    glResetMinmax(GL_MINMAX);
    draw([OTHER_INK; 2]);
    expect_colours(read(0), &[unpack(OTHER_INK); 2]);
}

fn sinks_discard_pixels() {
    glHistogram(GL_HISTOGRAM, 2, GL_RGBA, 1);
    glMinmax(GL_MINMAX, GL_RGBA, 1);
    for stage in enums([GL_HISTOGRAM, GL_MINMAX]) {
        glEnable(stage);
        backdrop();
        assert_eq!(color_at(0, 0), [77.0; 4]);
        glTexImage2D(
            GL_TEXTURE_2D,
            0,
            GL_RGBA,
            2,
            2,
            0,
            GL_RGBA,
            GL_UNSIGNED_BYTE,
            &[WHITE; 4],
        );
        assert_eq!(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH), 2);
        glDisable(stage);
        expect_flat(0);
    }
}

fn statistics_formats_are_checked() {
    for format in enums([1, 4, GL_INTENSITY, GL_INTENSITY8, GL_DEPTH_COMPONENT]) {
        refuses!(GL_INVALID_ENUM =>
            glHistogram(GL_HISTOGRAM, 2, format, 0), glMinmax(GL_MINMAX, format, 0));
    }
    glHistogram(GL_HISTOGRAM, 8, GL_LUMINANCE_ALPHA, 1);
    let parameter =
        |name| query_one(|out| glGetHistogramParameteriv(GL_HISTOGRAM, name, out)) as u32;
    assert_eq!(
        [
            GL_HISTOGRAM_WIDTH,
            GL_HISTOGRAM_FORMAT,
            GL_HISTOGRAM_SINK,
            GL_HISTOGRAM_RED_SIZE
        ]
        .map(parameter),
        [8, GL_LUMINANCE_ALPHA, 1, 0]
    );
    assert!(parameter(GL_HISTOGRAM_LUMINANCE_SIZE) > 0);
}

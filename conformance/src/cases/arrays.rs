//! Vertex arrays (§2.8).

use super::pixel_data::{self, SCALAR_TYPES};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.8", BOTH_MODES =>
        draws_match_immediate_mode, position_sizes_and_types, data_is_read_during_the_call,
        disabled_arrays_use_current_values, element_sets_current_values, edge_flag_array,
        nothing_is_drawn_without_positions, sparse_and_long_index_lists);
    cases!(suite, "2.8", RGBA =>
        colour_sizes_and_types, normal_types, texture_coordinate_types, interleaved_formats,
        bad_layouts);
    cases!(suite, "2.8", INDEX => index_types);
    cases!(suite, "2.8", RGBA.since(12) => range_draws);
    cases!(suite, "2.8", RGBA.since(13) => each_unit_has_an_array);
    cases!(suite, "2.8", RGBA.since(14) =>
        multiple_draws, secondary_colour_array, fog_coordinate_array);
}

/// The corners of `PATCH`, then those of `SECOND_PATCH`.
pub static CORNERS: [[f32; 2]; 8] = [
    [5.0, 9.0],
    [43.0, 9.0],
    [43.0, 30.0],
    [5.0, 30.0],
    [20.0, 40.0],
    [60.0, 40.0],
    [60.0, 50.0],
    [20.0, 50.0],
];
pub const SECOND_PATCH: [i32; 4] = [20, 40, 40, 10];

pub fn use_corners() {
    paint(INK);
    glVertexPointer(2, GL_FLOAT, 0, &CORNERS);
    glEnableClientState(GL_VERTEX_ARRAY);
}

#[track_caller]
pub fn expect_both_patches() {
    expect_picture(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect(SECOND_PATCH, INK),
    );
    clear_to(0);
}

fn draws_match_immediate_mode() {
    let random = &mut Rng::with_seed(2);
    let positions: Vec<_> = (0..14)
        .map(|_| [random.i32(2..62), random.i32(2..62)])
        .collect();
    let values: Vec<_> = (0..14).map(noise).collect();
    let bytes = pixel_bytes(&values);
    glVertexPointer(2, GL_INT, 0, &positions);
    glColorPointer(4, GL_UNSIGNED_BYTE, 0, &bytes);
    glIndexPointer(GL_UNSIGNED_BYTE, 0, &bytes);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(if index_mode() {
        GL_INDEX_ARRAY
    } else {
        GL_COLOR_ARRAY
    });
    glShadeModel(GL_FLAT);
    // Only convex polygons are defined, so the quadrilaterals are drawn as outlines.
    for mode in each(PRIMITIVES) {
        glPolygonMode(
            GL_FRONT_AND_BACK,
            if mode >= GL_QUADS { GL_POINT } else { GL_FILL },
        );
        let vertices = |vertex: &dyn Fn(usize)| {
            glBegin(mode);
            (2..14).for_each(vertex);
            glEnd();
        };
        clear_to(0);
        vertices(&|i| {
            paint(values[i]);
            glVertex2iv(&positions[i]);
        });
        let expected = grab();
        assert!(!expected.marked().is_empty(), "nothing was drawn");
        let draws: [&dyn Fn(); 5] = [
            &|| glDrawArrays(mode, 2, 12),
            &|| glDrawElements(mode, 12, GL_UNSIGNED_BYTE, &Vec::from_iter(2..14u8)),
            &|| glDrawElements(mode, 12, GL_UNSIGNED_SHORT, &Vec::from_iter(2..14u16)),
            &|| glDrawElements(mode, 12, GL_UNSIGNED_INT, &Vec::from_iter(2..14u32)),
            &|| vertices(&|i| glArrayElement(i as i32)),
        ];
        for draw in each(0..draws.len()) {
            clear_to(0);
            draws[draw]();
            expect_picture(&expected);
        }
    }
}

/// An array whose element 1 holds `values`, tightly packed or with a gap, and its stride.
pub fn array_of(kind: u32, values: &[f64], gap: bool) -> (Vec<u8>, i32) {
    let element: Vec<u8> = values
        .iter()
        .flat_map(|&value| pixel_data::integer_bytes(kind, value))
        .collect();
    let stride = element.len() + if gap { 16 } else { 0 };
    (
        [vec![0; stride], element].concat(),
        if gap { stride as i32 } else { 0 },
    )
}

/// Element 1 of the enabled arrays, through glDrawArrays.
#[track_caller]
pub fn second_element() -> Vertex {
    let vertices = traced_vertices(|| glDrawArrays(GL_POINTS, 1, 1));
    assert_eq!(vertices.len(), 1, "the number of points");
    vertices[0]
}

fn layouts(types: &[u32], sizes: std::ops::RangeInclusive<usize>) -> Labelled<(u32, usize, bool)> {
    let sized = types
        .iter()
        .flat_map(|&kind| sizes.clone().map(move |size| (kind, size)));
    let all = sized.flat_map(|(kind, size)| [(kind, size, false), (kind, size, true)]);
    labelled(all, |(kind, size, gap)| {
        format!("{size} x {}, gap {gap}", enum_name(*kind))
    })
}

const COORDINATE_TYPES: [u32; 4] = [GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE];

fn position_sizes_and_types() {
    glEnableClientState(GL_VERTEX_ARRAY);
    projection(|| glOrtho(0.0, SIZE.into(), 0.0, SIZE.into(), 8.0, -8.0));
    for (kind, size, gap) in layouts(&COORDINATE_TYPES, 2..=4) {
        let (data, stride) = array_of(kind, &[20.0, 12.0, -4.0, 2.0][..size], gap);
        glVertexPointer(size as i32, kind, stride, &data);
        expect_position(
            second_element().position,
            [[20.0, 12.0, 0.5], [20.0, 12.0, 0.25], [10.0, 6.0, 0.375]][size - 2],
        );
    }
}

fn normalized(kind: u32, values: &[f32]) -> Vec<f64> {
    values
        .iter()
        .map(|&value| pixel_data::to_integer(kind, value))
        .collect()
}

fn colour_sizes_and_types() {
    use_corners();
    glEnableClientState(GL_COLOR_ARRAY);
    for (kind, size, gap) in layouts(&[&SCALAR_TYPES[..], &[GL_DOUBLE]].concat(), 3..=4) {
        let (data, stride) = array_of(
            kind,
            &normalized(kind, &[0.25, 1.0, 0.75, 0.5][..size]),
            gap,
        );
        glColorPointer(size as i32, kind, stride, &data);
        expect_within(
            &second_element().color,
            &[0.25, 1.0, 0.75, if size == 3 { 1.0 } else { 0.5 }],
            0.01,
        );
    }
}

fn normal_types() {
    use_corners();
    glEnableClientState(GL_NORMAL_ARRAY);
    super::lighting::show_normals();
    for (kind, _, gap) in layouts(&[GL_BYTE, GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE], 3..=3) {
        let (data, stride) = array_of(kind, &normalized(kind, &[0.25, -0.5, 0.75]), gap);
        glNormalPointer(kind, stride, &data);
        expect_within(
            &drawn_color(|| glDrawArrays(GL_POINTS, 1, 1))[..3],
            &[0.25, 0.0, 0.75],
            0.01,
        );
    }
}

fn texture_coordinate_types() {
    use_corners();
    solid_texture(GL_RGBA8, [1.0; 4]);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    for (kind, size, gap) in layouts(&COORDINATE_TYPES, 1..=4) {
        let mut expected = [0.0, 0.0, 0.0, 1.0];
        expected[..size].copy_from_slice(&[-3.0, 4.0, 5.0, 6.0][..size]);
        let (data, stride) = array_of(kind, &expected.map(f64::from)[..size], gap);
        glTexCoordPointer(size as i32, kind, stride, &data);
        expect_close(&second_element().texture, &expected);
    }
}

fn index_types() {
    use_corners();
    glEnableClientState(GL_INDEX_ARRAY);
    for (kind, _, gap) in layouts(
        &[GL_UNSIGNED_BYTE, GL_SHORT, GL_INT, GL_FLOAT, GL_DOUBLE],
        1..=1,
    ) {
        let (data, stride) = array_of(kind, &[201.0], gap);
        glIndexPointer(kind, stride, &data);
        assert_eq!(second_element().color[0], 201.0);
    }
}

fn data_is_read_during_the_call() {
    use_corners();
    let (mut corners, mut indices) = (CORNERS.to_vec(), vec![0u8, 1, 2, 3]);
    glVertexPointer(2, GL_FLOAT, 0, &corners);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, &indices);
    indices.fill(0);
    corners.rotate_left(4);
    glDrawArrays(GL_QUADS, 0, 4);
    corners.fill([0.0; 2]);
    std::hint::black_box((&corners, &indices));
    expect_both_patches();
}

fn disabled_arrays_use_current_values() {
    use_corners();
    let zeros = [0.0f32; 32];
    glColorPointer(4, GL_FLOAT, 0, &zeros);
    glIndexPointer(GL_FLOAT, 0, &zeros);
    glDrawArrays(GL_QUADS, 0, 4);
    paint(OTHER_INK);
    glDrawArrays(GL_QUADS, 4, 4);
    expect_picture(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect(SECOND_PATCH, OTHER_INK),
    );
}

fn element_sets_current_values() {
    let values = [0.0f32, 0.0, 0.0, 0.25, 0.5, 0.75];
    glNormalPointer(GL_FLOAT, 0, &values);
    glEnableClientState(GL_NORMAL_ARRAY);
    glArrayElement(1);
    expect_floats(GL_CURRENT_NORMAL, &values[3..]);
}

fn edge_flag_array() {
    use_corners();
    glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    glEnableClientState(GL_EDGE_FLAG_ARRAY);
    let flags = [1u8, 0, 1, 1, 0, 0, 0, 0];
    for (stride, corners) in each([(0, 3), (2, 2)]) {
        clear_to(0);
        glEdgeFlagPointer(stride, &flags);
        glDrawArrays(GL_QUADS, 0, 4);
        assert_eq!(grab().marked().len(), corners);
    }
}

fn nothing_is_drawn_without_positions() {
    use_corners();
    glDrawArrays(GL_QUADS, 0, 0);
    glDisableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_QUADS, 0, 8);
    expect_flat(0);
}

fn sparse_and_long_index_lists() {
    use_corners();
    let spread = [0u32, 70_001, 4_097, 299_999];
    let mut vertices = vec![[0.0f32; 2]; 300_000];
    for (&index, corner) in spread.iter().zip(CORNERS) {
        vertices[index as usize] = corner;
    }
    glVertexPointer(2, GL_FLOAT, 0, &vertices);
    let mut indices: Vec<u32> = (0..40_000).map(|i| 100_000 + noise(i) % 100_000).collect();
    indices.extend(spread);
    logic_op(GL_XOR);
    glDrawElements(GL_QUADS, indices.len() as i32, GL_UNSIGNED_INT, &indices);
    expect_rect(PATCH, INK);
}

/// Table 2.5: the sizes of texture coordinate, colour, normal and position. Colour size 1 stands
/// for four unsigned bytes.
const INTERLEAVED: [(u32, [usize; 4]); 14] = [
    (GL_V2F, [0, 0, 0, 2]),
    (GL_V3F, [0, 0, 0, 3]),
    (GL_C4UB_V2F, [0, 1, 0, 2]),
    (GL_C4UB_V3F, [0, 1, 0, 3]),
    (GL_C3F_V3F, [0, 3, 0, 3]),
    (GL_N3F_V3F, [0, 0, 3, 3]),
    (GL_C4F_N3F_V3F, [0, 4, 3, 3]),
    (GL_T2F_V3F, [2, 0, 0, 3]),
    (GL_T4F_V4F, [4, 0, 0, 4]),
    (GL_T2F_C4UB_V3F, [2, 1, 0, 3]),
    (GL_T2F_C3F_V3F, [2, 3, 0, 3]),
    (GL_T2F_N3F_V3F, [2, 0, 3, 3]),
    (GL_T2F_C4F_N3F_V3F, [2, 4, 3, 3]),
    (GL_T4F_C4F_N3F_V4F, [4, 4, 3, 4]),
];

fn interleaved_formats() {
    let arrays = [
        [
            GL_TEXTURE_COORD_ARRAY,
            GL_TEXTURE_COORD_ARRAY_POINTER,
            GL_TEXTURE_COORD_ARRAY_STRIDE,
            GL_TEXTURE_COORD_ARRAY_SIZE,
        ],
        [
            GL_COLOR_ARRAY,
            GL_COLOR_ARRAY_POINTER,
            GL_COLOR_ARRAY_STRIDE,
            GL_COLOR_ARRAY_SIZE,
        ],
        [
            GL_NORMAL_ARRAY,
            GL_NORMAL_ARRAY_POINTER,
            GL_NORMAL_ARRAY_STRIDE,
            0,
        ],
        [
            GL_VERTEX_ARRAY,
            GL_VERTEX_ARRAY_POINTER,
            GL_VERTEX_ARRAY_STRIDE,
            GL_VERTEX_ARRAY_SIZE,
        ],
    ];
    let data = [0.0f32; 16];
    for (format, sizes) in rows(INTERLEAVED) {
        for stride in each([0, 100]) {
            [
                GL_EDGE_FLAG_ARRAY,
                GL_INDEX_ARRAY,
                GL_COLOR_ARRAY,
                GL_NORMAL_ARRAY,
            ]
            .into_iter()
            .for_each(glEnableClientState);
            glInterleavedArrays(format, stride, &data);
            assert_eq!(
                [GL_EDGE_FLAG_ARRAY, GL_INDEX_ARRAY].map(glIsEnabled),
                [0, 0]
            );
            let mut address = data.as_ptr() as usize;
            for ([array, pointer, stride_name, size_name], size) in arrays.into_iter().zip(sizes) {
                assert_eq!(
                    glIsEnabled(array),
                    u8::from(size > 0),
                    "{}",
                    enum_name(array)
                );
                if size > 0 {
                    assert_eq!(query_one(|out| glGetPointerv(pointer, out)), address);
                    expect_state(
                        stride_name,
                        if stride == 0 {
                            4 * sizes.iter().sum::<usize>() as u32
                        } else {
                            100
                        },
                    );
                }
                if size > 0 && size_name != 0 {
                    expect_state(size_name, if size == 1 { 4 } else { size as u32 });
                }
                address += 4 * size;
            }
            if sizes[1] > 0 {
                expect_state(
                    GL_COLOR_ARRAY_TYPE,
                    if sizes[1] == 1 {
                        GL_UNSIGNED_BYTE
                    } else {
                        GL_FLOAT
                    },
                );
            }
        }
    }
}

fn bad_layouts() {
    use_corners();
    refuses!(GL_INVALID_VALUE =>
        glVertexPointer(1, GL_FLOAT, 0, NULL), glVertexPointer(5, GL_FLOAT, 0, NULL),
        glColorPointer(2, GL_FLOAT, 0, NULL), glTexCoordPointer(0, GL_FLOAT, 0, NULL),
        glTexCoordPointer(5, GL_FLOAT, 0, NULL));
    refuses!(GL_INVALID_ENUM =>
        glVertexPointer(2, GL_UNSIGNED_BYTE, 0, NULL), glNormalPointer(GL_UNSIGNED_SHORT, 0, NULL),
        glIndexPointer(GL_BYTE, 0, NULL), glTexCoordPointer(2, GL_UNSIGNED_INT, 0, NULL),
        glDrawElements(GL_QUADS, 4, GL_SHORT, &[0i16; 4]), glEnableClientState(GL_LIGHTING));
    glDrawArrays(GL_QUADS, 0, 8);
    expect_both_patches();
}

fn range_draws() {
    use_corners();
    glDrawRangeElements(GL_QUADS, 4, 7, 4, GL_UNSIGNED_SHORT, &[6u16, 7, 4, 5]);
    refuses!(GL_INVALID_VALUE =>
        glDrawRangeElements(GL_QUADS, 3, 0, 4, GL_UNSIGNED_BYTE, &[0u8, 1, 2, 3]));
    expect_rect(SECOND_PATCH, INK);
}

fn each_unit_has_an_array() {
    use_corners();
    let coordinates = [[0.25f32; 4], [0.75; 4]];
    for unit in 0..2 {
        glActiveTexture(GL_TEXTURE0 + unit);
        glClientActiveTexture(GL_TEXTURE0 + unit);
        new_texture(GL_TEXTURE_2D);
        texture_image(GL_TEXTURE_2D, 0, 2, &|x, _| {
            [[0xFF00_FFFF, 0], [0, INK]][unit as usize][x as usize]
        });
        environment(GL_TEXTURE_ENV_MODE, GL_MODULATE);
        glTexCoordPointer(1, GL_FLOAT, 0, &coordinates[unit as usize]);
        glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    }
    paint(WHITE);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_picture_near(&Picture::flat(0).with_rect(PATCH, INK & 0xFF00_FFFF), 1);
}

fn multiple_draws() {
    use_corners();
    glMultiDrawArrays(GL_TRIANGLE_FAN, &[4, 1, 0], &[4, 0, 4], 3);
    expect_both_patches();
    let lists = [[0u8, 1, 3, 2], [4, 5, 7, 6]];
    glMultiDrawElements(
        GL_TRIANGLE_STRIP,
        &[4, 4],
        GL_UNSIGNED_BYTE,
        &lists.each_ref().map(|list| list.as_ptr() as usize),
        2,
    );
    expect_both_patches();
}

fn secondary_colour_array() {
    use_corners();
    let colors = [[0x10u8, 0x20, 0x30]; 4];
    glSecondaryColorPointer(3, GL_UNSIGNED_BYTE, 0, &colors);
    glEnableClientState(GL_SECONDARY_COLOR_ARRAY);
    glEnable(GL_COLOR_SUM);
    glDrawArrays(GL_QUADS, 0, 4);
    expect_picture_near(&Picture::flat(0).with_rect(PATCH, INK + 0x1020_3000), 1);
}

fn fog_coordinate_array() {
    use_corners();
    let coordinates = [0.0f64, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
    glFogCoordPointer(GL_DOUBLE, 0, &coordinates);
    glEnableClientState(GL_FOG_COORD_ARRAY);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glEnable(GL_FOG);
    glDrawArrays(GL_QUADS, 0, 8);
    expect_picture_near(
        &Picture::flat(0)
            .with_rect(PATCH, INK)
            .with_rect(SECOND_PATCH, INK & 0xFF),
        1,
    );
}

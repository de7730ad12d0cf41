//! The scissor, alpha, stencil and depth tests, and occlusion queries (§4.1.2 to §4.1.7).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "4.1.2", BOTH_MODES => scissor_boxes, scissor_applies_to_every_source);
    cases!(suite, "4.1.4", RGBA =>
        alpha_functions, alpha_is_compared_in_fixed_point, alpha_reference_is_clamped, alpha_test_sees_the_texture);
    cases!(suite, "4.1.4", INDEX => alpha_test_is_off_in_index_mode);
    cases!(suite, "4.1.5", BOTH_MODES =>
        stencil_functions, stencil_operations, stencil_reference_is_clamped,
        stencil_is_left_alone_when_off);
    cases!(suite, "4.1.5", BOTH_MODES.since(14) => stencil_wraps);
    cases!(suite, "4.1.6", BOTH_MODES =>
        depth_functions, depth_is_left_alone_when_off, nearest_surface_wins,
        depth_after_other_writes);
    cases!(suite, "4.1.7", BOTH_MODES.since(15) => samples_are_counted, query_names_and_errors);
    cases!(suite, "4.1.7", RGBA.since(15) => discarded_fragments_are_not_counted);
    cases!(suite, "ARB_occlusion_query2", RGBA => any_samples);
    cases!(suite, "EXT_stencil_two_side", RGBA => active_stencil_face);
    cases!(suite, "2.1/4.1.5", GL_2_0 => each_face_has_its_stencil_state);
    cases!(suite, "ATI_separate_stencil", RGBA => separate_stencil);
    cases!(suite, "EXT_depth_bounds_test", RGBA => depth_bounds);
}

pub const COMPARISONS: [u32; 8] = [
    GL_NEVER,
    GL_LESS,
    GL_EQUAL,
    GL_LEQUAL,
    GL_GREATER,
    GL_NOTEQUAL,
    GL_GEQUAL,
    GL_ALWAYS,
];

pub fn compare<T: PartialOrd>(function: u32, incoming: T, stored: T) -> bool {
    match function {
        GL_LESS => incoming < stored,
        GL_EQUAL => incoming == stored,
        GL_LEQUAL => incoming <= stored,
        GL_GREATER => incoming > stored,
        GL_NOTEQUAL => incoming != stored,
        GL_GEQUAL => incoming >= stored,
        _ => function == GL_ALWAYS,
    }
}

fn scissor_boxes() {
    for area in each([
        PATCH,
        [-5, -9, 20, 20],
        [60, 60, 900, 900],
        [9, 9, 0, 9],
        [100, 0, 9, 9],
        [63, 0, 1, 1],
    ]) {
        glDisable(GL_SCISSOR_TEST);
        clear_to(0);
        scissor(area);
        fill(INK);
        expect_rect(area, INK);
    }
}

fn scissor_applies_to_every_source() {
    let sources: [fn(); 5] = [
        || {
            primitive(
                GL_POINTS,
                &positions().map(|(x, y)| centre(x, y)).collect::<Vec<_>>(),
            )
        },
        || (0..SIZE).for_each(|y| primitive(GL_LINES, &[centre(0, y), centre(SIZE - 1, y)])),
        || glBitmap(SIZE, SIZE, 0.0, 0.0, 0.0, 0.0, &[0xFF; 512]),
        || draw_image(WHOLE, &|_, _| INK),
        || glCopyPixels(0, 0, SIZE, SIZE, GL_DEPTH),
    ];
    paint(INK);
    raster_at(0, 0);
    scissor(PATCH);
    for source in each(0..sources.len()) {
        clear_to(0);
        sources[source]();
        expect_rect(PATCH, INK);
    }
}

/// Both values are compared as the framebuffer would store them, so 0.4 equals 102/255.
fn alpha_functions() {
    glEnable(GL_ALPHA_TEST);
    for function in enums(COMPARISONS) {
        clear_to(0);
        glAlphaFunc(function, 0.4);
        let value = |x: i32| INK & !0xFF | (70 + x) as u32;
        for x in 0..SIZE {
            paint(value(x));
            rect([x, 0, 1, SIZE]);
        }
        expect_picture(&Picture::from_fn(|x, _| {
            if compare(function, 70 + x, 102) {
                value(x)
            } else {
                0
            }
        }));
    }
}

fn alpha_reference_is_clamped() {
    glEnable(GL_ALPHA_TEST);
    for (reference, value) in each([(7.0, INK | 0xFF), (-7.0, INK & !0xFF)]) {
        glAlphaFunc(GL_EQUAL, reference);
        fill(value);
        expect_flat(value);
    }
}

/// A fragment that fails changes neither stencil nor depth.
fn alpha_test_sees_the_texture() {
    new_texture(GL_TEXTURE_2D);
    texture_image(GL_TEXTURE_2D, 0, 2, &|x, _| [0xFFFF_FF00, INK][x as usize]);
    [GL_ALPHA_TEST, GL_DEPTH_TEST, GL_STENCIL_TEST]
        .into_iter()
        .for_each(glEnable);
    glAlphaFunc(GL_GREATER, 0.1);
    glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    cover_textured(0.0, 1.0);
    expect_rect([32, 0, 32, SIZE], INK);
    stencils().expect_equal(&Picture::from_fn(|x, _| u32::from(x >= 32)));
    assert_eq!([depth_at(31, 9), depth_at(32, 9)], [1.0, 0.0]);
}

fn alpha_test_is_off_in_index_mode() {
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_NEVER, 0.0);
    fill(INK);
    expect_flat(INK);
}

/// Gives the stencil buffer every value, sixteen times over.
fn stencil_ramp() -> Picture {
    let bytes: Vec<u8> = (0..SIZE * SIZE).map(|i| i as u8).collect();
    glStencilMask(!0);
    glDrawPixels(SIZE, SIZE, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, &bytes);
    glEnable(GL_STENCIL_TEST);
    Picture(bytes.into_iter().map(u32::from).collect())
}

fn stencil_functions() {
    let stored = stencil_ramp();
    for function in enums(COMPARISONS) {
        for mask in each([!0, 0x3C, 0]) {
            clear_to(0);
            glStencilFunc(function, 0x95, mask);
            fill(INK);
            expect_picture(&Picture::inked(|x, y| {
                compare(function, 0x95 & mask, stored[(x, y)] & mask)
            }));
        }
    }
}

fn operate(operation: u32, value: u32) -> u32 {
    match operation {
        GL_ZERO => 0,
        GL_REPLACE => 0x95,
        GL_INCR => (value + 1).min(255),
        GL_DECR => value.saturating_sub(1),
        GL_INVERT => value ^ 255,
        GL_INCR_WRAP => (value + 1) % 256,
        GL_DECR_WRAP => (value + 255) % 256,
        _ => value,
    }
}

/// Each operation as the result of each of the three outcomes, with and without a write mask.
fn expect_operations(operations: &[u32]) {
    glEnable(GL_DEPTH_TEST);
    for operation in enums(operations.to_vec()) {
        for (outcome, mask) in each((0..3).flat_map(|outcome| [(outcome, 0xFF), (outcome, 0x5C)])) {
            let stored = stencil_ramp();
            let [fail, depth_fail, pass] =
                [0, 1, 2].map(|other| if other == outcome { operation } else { GL_ZERO });
            glStencilOp(fail, depth_fail, pass);
            glStencilFunc(if outcome == 0 { GL_NEVER } else { GL_ALWAYS }, 0x95, 0x0F);
            glDepthFunc(if outcome == 2 { GL_ALWAYS } else { GL_NEVER });
            glStencilMask(mask);
            rect(WHOLE);
            stencils().expect_equal(&Picture::from_fn(|x, y| {
                operate(operation, stored[(x, y)]) & mask | stored[(x, y)] & !mask
            }));
        }
    }
}

fn stencil_operations() {
    expect_operations(&[GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT]);
}

fn stencil_wraps() {
    expect_operations(&[GL_INCR_WRAP, GL_DECR_WRAP]);
}

fn stencil_reference_is_clamped() {
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    for (reference, stored) in each([(0x101, 255), (-1, 0)]) {
        glStencilFunc(GL_ALWAYS, reference, !0);
        rect(WHOLE);
        expect_stencil(stored);
    }
}

fn stencil_is_left_alone_when_off() {
    glStencilFunc(GL_NEVER, 5, !0);
    glStencilOp(GL_REPLACE, GL_REPLACE, GL_REPLACE);
    fill(INK);
    expect_flat(INK);
    expect_stencil(0);
}

fn depth_functions() {
    let depth = |x: i32| [0.25, 0.5, 0.75][x as usize / 22];
    glEnable(GL_DEPTH_TEST);
    for function in enums(COMPARISONS) {
        glDepthFunc(GL_ALWAYS);
        fill_at(0.5, 0);
        glDepthFunc(function);
        for x in [0, 22, 44] {
            scissor([x, 0, 22, SIZE]);
            fill_at(depth(x), INK);
        }
        glDisable(GL_SCISSOR_TEST);
        let passes = |x| compare(function, depth(x), 0.5);
        expect_picture(&Picture::inked(|x, _| passes(x)));
        expect_within(
            &[0, 22, 44].map(|x| depth_at(x, 9)),
            &[0, 22, 44].map(|x| if passes(x) { depth(x) } else { 0.5 }),
            1e-4,
        );
    }
}

fn depth_is_left_alone_when_off() {
    glDepthFunc(GL_NEVER);
    fill_at(0.5, INK);
    expect_flat(INK);
    expect_depth(1.0);
}

fn nearest_surface_wins() {
    glEnable(GL_DEPTH_TEST);
    paint(INK);
    cover(|u, _| u);
    paint(OTHER_INK);
    cover(|_, v| 0.25 + v / 2.0);
    expect_picture(&Picture::from_fn(|x, y| {
        if fraction(x) < 0.25 + fraction(y) / 2.0 {
            INK
        } else {
            OTHER_INK
        }
    }));
}

/// Catches a coarse depth buffer that goes stale when depths are raised.
fn depth_after_other_writes() {
    let raise: [fn(); 3] = [
        || clear_depth(0.9),
        || fill_at(0.9, 0),
        || {
            glDrawPixels(
                SIZE,
                SIZE,
                GL_DEPTH_COMPONENT,
                GL_FLOAT,
                &Vec::from_iter(positions().map(|_| 0.9f32)),
            )
        },
    ];
    glEnable(GL_DEPTH_TEST);
    for way in each(0..raise.len()) {
        fill_at(0.1, 0);
        glDepthFunc(GL_ALWAYS);
        scissor(PATCH);
        raise[way]();
        glDisable(GL_SCISSOR_TEST);
        glDepthFunc(GL_LESS);
        fill_at(0.5, INK);
        expect_rect(PATCH, INK);
    }
}

fn query_value(query: u32, name: u32) -> u32 {
    query_one(|out| glGetQueryObjectuiv(query, name, out))
}

pub fn counted(target: u32, draw: impl FnOnce()) -> u32 {
    if query_one(|out| glGetQueryiv(target, GL_QUERY_COUNTER_BITS, out)) == 0 {
        skip("the query counter has no bits");
    }
    let query = generate(glGenQueries);
    glBeginQuery(target, query);
    draw();
    glEndQuery(target);
    // Drawing after the end does not count.
    glRecti(0, 0, 1, 1);
    query_value(query, GL_QUERY_RESULT)
}

fn samples_are_counted() {
    glColorMask(0, 0, 0, 0);
    let draw = || {
        rect(PATCH);
        glClear(GL_COLOR_BUFFER_BIT);
        rect([-10, 0, 13, 2]);
        primitive(GL_POINTS, &[centre(1, 1)]);
        glBitmap(8, 1, 0.0, 0.0, 0.0, 0.0, &[0x0F]);
        draw_image([0, 0, 5, 2], &speckle);
    };
    assert_eq!(counted(GL_SAMPLES_PASSED, draw), 38 * 21 + 6 + 1 + 4 + 10);
}

fn discarded_fragments_are_not_counted() {
    scissor([0, 0, 20, SIZE]);
    clear_depth(0.0);
    scissor(PATCH);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_LESS, 0.5);
    let draw = || {
        [(0.5, WHITE), (0.5, INK), (0.75, INK), (0.25, INK)]
            .into_iter()
            .for_each(|(depth, value)| fill_at(depth, value))
    };
    assert_eq!(counted(GL_SAMPLES_PASSED, draw), 2 * 23 * 21);
}

fn query_names_and_errors() {
    let current = || query_one(|out| glGetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY, out)) as u32;
    let query = generate(glGenQueries);
    assert_eq!(glIsQuery(query), 0);
    refuses!(GL_INVALID_OPERATION =>
        glBeginQuery(GL_SAMPLES_PASSED, 0), glEndQuery(GL_SAMPLES_PASSED),
        query_value(999, GL_QUERY_RESULT));
    glBeginQuery(GL_SAMPLES_PASSED, query);
    assert_eq!((current(), glIsQuery(query)), (query, 1));
    refuses!(GL_INVALID_OPERATION =>
        glBeginQuery(GL_SAMPLES_PASSED, 999), query_value(query, GL_QUERY_RESULT));
    glEndQuery(GL_SAMPLES_PASSED);
    assert_eq!(
        query_one(|out| glGetQueryObjectiv(query, GL_QUERY_RESULT, out)),
        0
    );
    assert_eq!(
        (current(), query_value(query, GL_QUERY_RESULT_AVAILABLE)),
        (0, 1)
    );
    glDeleteQueries(2, &[query, 0]);
    assert_eq!(glIsQuery(query), 0);
}

fn any_samples() {
    assert_eq!(
        [PATCH, [-9, -9, 3, 3]].map(|area| counted(GL_ANY_SAMPLES_PASSED, || rect(area))),
        [1, 0]
    );
}

/// Draws a front face on the left, a back face on the right and a point on that.
#[track_caller]
fn expect_faces(front: u32, back: u32) {
    clear_stencil(10);
    glEnable(GL_STENCIL_TEST);
    glRecti(0, 0, 32, SIZE);
    glRecti(SIZE, 1, 32, SIZE);
    primitive(GL_POINTS, &[centre(40, 0)]);
    let model = Picture::flat(10)
        .with_rect([0, 0, 32, SIZE], front)
        .with_rect([32, 1, 32, SIZE], back);
    stencils().expect_equal(&model.with_rect([40, 0, 1, 1], front));
}

fn active_stencil_face() {
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    glActiveStencilFaceEXT(GL_BACK);
    expect_state(GL_STENCIL_PASS_DEPTH_PASS, GL_KEEP);
    glStencilFunc(GL_NEVER, 77, !0);
    glStencilOp(GL_REPLACE, GL_KEEP, GL_KEEP);
    expect_faces(11, 11);
    glEnable(GL_STENCIL_TEST_TWO_SIDE_EXT);
    expect_faces(11, 77);
    refuses!(GL_INVALID_ENUM => glActiveStencilFaceEXT(GL_FRONT_AND_BACK));
}

fn separate_stencil() {
    glStencilOpSeparateATI(GL_FRONT, GL_ZERO, GL_KEEP, GL_INCR);
    glStencilOpSeparateATI(GL_BACK, GL_REPLACE, GL_KEEP, GL_DECR);
    expect_faces(11, 9);
    glStencilFuncSeparateATI(GL_GREATER, GL_LESS, 77, !0);
    expect_state(GL_STENCIL_BACK_FUNC, GL_LESS);
    expect_faces(11, 77);
    glStencilOp(GL_ZERO, GL_KEEP, GL_INVERT);
    expect_faces(245, 0);
}

fn each_face_has_its_stencil_state() {
    glStencilOpSeparate(GL_FRONT, GL_ZERO, GL_KEEP, GL_INCR);
    glStencilOpSeparate(GL_BACK, GL_REPLACE, GL_KEEP, GL_DECR);
    expect_faces(11, 9);
    glStencilFuncSeparate(GL_BACK, GL_LESS, 77, !0);
    expect_faces(11, 77);
    glStencilFuncSeparate(GL_FRONT_AND_BACK, GL_NEVER, 0x55, !0);
    glStencilMaskSeparate(GL_BACK, 0xF0);
    expect_faces(0, 0x5A);
}

/// It tests the stored depth, and a failure leaves the stencil alone.
fn depth_bounds() {
    glEnable(GL_DEPTH_TEST);
    paint(0);
    cover(|u, _| u);
    glDisable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    glEnable(GL_DEPTH_BOUNDS_TEST_EXT);
    glDepthBoundsEXT(0.25, 0.5);
    refuses!(GL_INVALID_VALUE => glDepthBoundsEXT(0.75, 0.5));
    fill_at(0.9, INK);
    expect_rect([16, 0, 16, SIZE], INK);
    stencils().expect_equal(&Picture::flat(0).with_rect([16, 0, 16, SIZE], 1));
}

/// However precise the texture is.
fn alpha_is_compared_in_fixed_point() {
    glEnable(GL_ALPHA_TEST);
    glAlphaFunc(GL_EQUAL, 102.2 / 255.0);
    for format in enums([GL_RGBA8, GL_RGBA16]) {
        clear_to(0);
        solid_texture(format, [1.0, 1.0, 1.0, 101.8 / 255.0]);
        rect(WHOLE);
        expect_flat(0xFFFF_FF66);
    }
}

//! Selection (§5.2) and feedback (§5.3).

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "5.2", BOTH_MODES =>
        hit_records, what_counts_as_a_hit, depths_are_clipped_but_not_offset, selection_overflow,
        hits_ignore_the_polygon_mode, name_stack_limits, names_are_ignored_while_rendering, selection_needs_a_buffer);
    cases!(suite, "5.3", BOTH_MODES =>
        vertex_layouts, clip_w_is_fed_back, colours_are_lit, line_tokens_mark_resets,
        polygons_are_culled_and_clipped, pixel_tokens, pass_through, feedback_overflow,
        feedback_needs_a_buffer, nothing_is_drawn);
}

/// The result of glRenderMode, and the buffer, which starts as 77s.
fn select<const N: usize>(draw: impl FnOnce()) -> (i32, [u32; N]) {
    let mut buffer = [77; N];
    glSelectBuffer(N as i32 - 1, &mut buffer);
    glRenderMode(GL_SELECT);
    glInitNames();
    draw();
    (glRenderMode(GL_RENDER), buffer)
}

fn depth_fraction(value: u32) -> f32 {
    value as f32 / u32::MAX as f32
}

fn hit_records() {
    let (hits, buffer) = select::<16>(|| {
        fill_at(0.5, INK);
        glPushName(7);
        glPushName(8);
        glLoadName(9);
        fill_at(0.75, INK);
        fill_at(0.25, INK);
        glPopName();
        fill_at(1.0, INK);
    });
    assert_eq!(hits, 3);
    assert_eq!(
        [0, 3, 6, 7, 8, 11, 12].map(|i| buffer[i]),
        [0, 2, 7, 9, 1, 7, 77]
    );
    expect_close(
        &[1, 2, 4, 5, 9, 10].map(|i| depth_fraction(buffer[i])),
        &[0.5, 0.5, 0.25, 0.75, 1.0, 1.0],
    );
    expect_state(GL_NAME_STACK_DEPTH, 0);
}

fn what_counts_as_a_hit() {
    glEnable(GL_CULL_FACE);
    scissor([0; 4]);
    glPointSize(9.0);
    let draws: [(fn(), i32); 8] = [
        (|| primitive(GL_POINTS, &[[3.0, 3.0]]), 1),
        (|| primitive(GL_POINTS, &[[-1.0, 3.0]]), 0),
        (|| primitive(GL_LINES, &[[-9.0, 3.0], [99.0, 3.0]]), 1),
        (
            || primitive(GL_TRIANGLES, &[[-9.0, 3.0], [-9.0, -9.0], [3.0, -9.0]]),
            0,
        ),
        (|| glRectf(3.1, 3.1, 3.2, 3.2), 1),
        (|| glRecti(9, 3, 3, 9), 0),
        (|| glRasterPos2i(3, 3), 1),
        (|| glRasterPos2i(-3, 3), 0),
    ];
    for number in each(0..draws.len()) {
        assert_eq!(select::<8>(draws[number].0).0, draws[number].1);
    }
}

fn depths_are_clipped_but_not_offset() {
    glDepthRange(0.25, 0.75);
    glPolygonOffset(8.0, 1000.0);
    glEnable(GL_POLYGON_OFFSET_FILL);
    let (_, buffer) = select::<8>(|| cover(|u, _| 0.5 + u));
    expect_close(&[1, 2].map(|i| depth_fraction(buffer[i])), &[0.5, 0.75]);
}

fn hits_ignore_the_polygon_mode() {
    glEdgeFlag(0);
    for mode in enums([GL_LINE, GL_POINT]) {
        glPolygonMode(GL_FRONT_AND_BACK, mode);
        let (hits, buffer) = select::<8>(|| cover(|u, _| 0.25 + u / 2.0));
        assert_eq!(hits, 1);
        expect_close(&[1, 2].map(|i| depth_fraction(buffer[i])), &[0.25, 0.75]);
    }
}

fn selection_overflow() {
    let two_names = || {
        (5..7).for_each(glPushName);
        fill(INK);
    };
    assert_eq!(select(two_names), (-1, [2, 0, 0, 5, 77]));
    assert_eq!(select(two_names), (1, [2, 0, 0, 5, 6, 77]));
}

fn name_stack_limits() {
    select::<8>(|| {
        refuses!(GL_STACK_UNDERFLOW => glPopName());
        refuses!(GL_INVALID_OPERATION => glLoadName(1));
        let limit = int(GL_MAX_NAME_STACK_DEPTH) as u32;
        (0..limit).for_each(glPushName);
        refuses!(GL_STACK_OVERFLOW => glPushName(1));
        expect_state(GL_NAME_STACK_DEPTH, limit);
        glInitNames();
        expect_state(GL_NAME_STACK_DEPTH, 0);
    });
}

fn names_are_ignored_while_rendering() {
    glPopName();
    glLoadName(1);
    glPushName(1);
    expect_state(GL_NAME_STACK_DEPTH, 0);
}

fn selection_needs_a_buffer() {
    refuses!(GL_INVALID_OPERATION => glRenderMode(GL_SELECT));
    expect_state(GL_RENDER_MODE, GL_RENDER);
    select::<8>(|| {
        expect_state(GL_RENDER_MODE, GL_SELECT);
        expect_state(GL_SELECTION_BUFFER_SIZE, 7);
        refuses!(GL_INVALID_OPERATION => glSelectBuffer(1, &mut [0]));
    });
}

fn vertex_layouts() {
    paint(INK);
    glTexCoord4f(5.0, 6.0, 7.0, 8.0);
    let color = if index_mode() {
        &[(INK & 0xFF) as f32][..]
    } else {
        &unpack(INK)
    };
    for (kind, (coordinates, colored, textured)) in rows([
        (GL_2D, (2, false, false)),
        (GL_3D, (3, false, false)),
        (GL_3D_COLOR, (3, true, false)),
        (GL_3D_COLOR_TEXTURE, (3, true, true)),
        (GL_4D_COLOR_TEXTURE, (4, true, true)),
    ]) {
        let expected: [&[f32]; 4] = [
            &[GL_POINT_TOKEN as f32],
            &[10.0, 20.0, 0.5, 1.0][..coordinates],
            if colored { color } else { &[] },
            if textured { &[5.0, 6.0, 7.0, 8.0] } else { &[] },
        ];
        expect_within(
            &feedback_values(kind, || inside_begin_end(|| glVertex3f(10.0, 20.0, 0.5))),
            &expected.concat(),
            0.004,
        );
        expect_state(GL_FEEDBACK_BUFFER_TYPE, kind);
    }
}

fn clip_w_is_fed_back() {
    expect_close(
        &traced_point(|| glVertex4f(40.0, 80.0, 1.0, 4.0)).position,
        &[10.0, 20.0, 0.25, 4.0],
    );
}

fn colours_are_lit() {
    glEnable(GL_LIGHTING);
    glMaterialiv(GL_FRONT, GL_COLOR_INDEXES, &[9, 20, 30]);
    expect_within(
        &traced_point(|| glVertex2i(5, 5)).color[..1],
        &[if index_mode() { 9.0 } else { 0.04 }],
        0.004,
    );
}

fn kinds(draw: impl FnOnce()) -> Vec<u32> {
    traced(draw).iter().map(|token| token.kind).collect()
}

fn line_tokens_mark_resets() {
    let (reset, plain) = (GL_LINE_RESET_TOKEN, GL_LINE_TOKEN);
    let vertices = &super::arrays::CORNERS[..4];
    glEnable(GL_LINE_STIPPLE);
    assert_eq!(kinds(|| primitive(GL_LINES, vertices)), [reset, reset]);
    assert_eq!(
        kinds(|| primitive(GL_LINE_STRIP, vertices)),
        [reset, plain, plain]
    );
    assert_eq!(
        kinds(|| primitive(GL_LINE_LOOP, vertices)),
        [reset, plain, plain, plain]
    );
    glPolygonMode(GL_FRONT, GL_LINE);
    assert_eq!(
        kinds(|| primitive(GL_TRIANGLES, vertices)),
        [reset, plain, plain]
    );
}

fn polygons_are_culled_and_clipped() {
    glEnable(GL_CULL_FACE);
    assert_eq!(kinds(|| glRecti(9, 3, 3, 9)), []);
    // The polygon may come back whole or as triangles, so compare areas.
    let twice_the_area = |token: &Token| -> f32 {
        let corners: Vec<_> = token
            .vertices
            .iter()
            .map(|vertex| [vertex.position[0], vertex.position[1]])
            .collect();
        corners
            .windows(2)
            .map(|edge| super::algebra::orientation(corners[0], edge[0], edge[1]))
            .sum()
    };
    let total: f32 = traced(|| glRecti(-20, 50, 30, 900))
        .iter()
        .map(twice_the_area)
        .sum();
    expect_within(&[total / 2.0], &[30.0 * 14.0], 2.0);
}

fn pixel_tokens() {
    let commands = || {
        glBitmap(1, 1, 0.0, 0.0, 5.0, 0.0, &[0x80]);
        glDrawPixels(1, 1, pixel_format(), GL_UNSIGNED_BYTE, &[0u8; 4]);
        glCopyPixels(0, 0, 1, 1, GL_COLOR);
    };
    glRasterPos2i(10, 20);
    let [bitmap, draw, copy] =
        [GL_BITMAP_TOKEN, GL_DRAW_PIXEL_TOKEN, GL_COPY_PIXEL_TOKEN].map(|token| token as f32);
    expect_within(
        &feedback_values(GL_2D, commands),
        &[bitmap, 10.0, 20.0, draw, 15.0, 20.0, copy, 15.0, 20.0],
        0.01,
    );
    glRasterPos2i(-1, 0);
    assert_eq!(feedback_values(GL_2D, commands), []);
}

fn pass_through() {
    glPassThrough(1.0);
    let values = feedback_values(GL_2D, || {
        glPassThrough(2.5);
        primitive(GL_POINTS, &[[4.0, 8.0]]);
        glPassThrough(-3.0);
    });
    let marker = GL_PASS_THROUGH_TOKEN as f32;
    expect_within(
        &values,
        &[marker, 2.5, GL_POINT_TOKEN as f32, 4.0, 8.0, marker, -3.0],
        0.01,
    );
}

fn feedback_overflow() {
    for (size, result) in each([(5, -1), (6, 6)]) {
        let mut buffer = [77.0; 7];
        glFeedbackBuffer(size as i32, GL_2D, &mut buffer);
        glRenderMode(GL_FEEDBACK);
        primitive(GL_POINTS, &[[4.0, 8.0], [16.0, 32.0]]);
        assert_eq!(glRenderMode(GL_RENDER), result);
        expect_within(&[buffer[4], buffer[size]], &[16.0, 77.0], 0.01);
    }
}

fn feedback_needs_a_buffer() {
    refuses!(GL_INVALID_OPERATION => glRenderMode(GL_FEEDBACK));
    assert_eq!(glRenderMode(GL_RENDER), 0);
    feedback_values(
        GL_2D,
        || refuses!(GL_INVALID_OPERATION => glFeedbackBuffer(1, GL_2D, &mut [0.0])),
    );
}

fn nothing_is_drawn() {
    let draw = || {
        fill(INK);
        draw_image(PATCH, &speckle);
        clear_to(OTHER_INK);
    };
    traced(draw);
    select::<8>(draw);
    expect_flat(0);
}

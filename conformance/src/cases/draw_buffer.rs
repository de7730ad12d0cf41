//! Choosing, masking and clearing buffers (§4.2.1 to §4.2.3), and OSMesa's layouts of them.

use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "4.2.1", BOTH_MODES =>
        none_writes_no_colour, missing_buffers_are_refused, groups_reach_what_exists);
    cases!(suite, "4.2.1", RGBA.extra(Extra::ManyBuffers) =>
        each_buffer_blends_with_itself, copies_between_buffers);
    cases!(suite, "4.2.2", EVERY_FORMAT => colour_masks);
    cases!(suite, "4.2.2", BOTH_MODES => depth_and_stencil_masks);
    cases!(suite, "4.2.3", EVERY_FORMAT => clear_obeys_the_scissor, reading_agrees_with_memory);
    cases!(suite, "4.2.3", BOTH_MODES =>
        clear_takes_only_the_named_buffers, clear_ignores_other_state,
        clear_values_are_clamped_or_masked);
}

/// Every colour buffer of the window, by its own name.
pub fn existing_buffers() -> Vec<u32> {
    let (double, stereo) = (int(GL_DOUBLEBUFFER) == 1, int(GL_STEREO) == 1);
    let main = [
        (GL_FRONT_LEFT, true),
        (GL_BACK_LEFT, double),
        (GL_FRONT_RIGHT, stereo),
        (GL_BACK_RIGHT, double && stereo),
    ];
    let main = main
        .into_iter()
        .filter_map(|(buffer, exists)| exists.then_some(buffer));
    main.chain((GL_AUX0..).take(int(GL_AUX_BUFFERS) as usize))
        .collect()
}

/// Table 4.3: the arguments of glDrawBuffer that name some of `buffers`, and which.
pub fn selections(buffers: &[u32]) -> Vec<(u32, Vec<u32>)> {
    let groups: [(u32, &[u32]); 5] = [
        (GL_FRONT, &[GL_FRONT_LEFT, GL_FRONT_RIGHT]),
        (GL_BACK, &[GL_BACK_LEFT, GL_BACK_RIGHT]),
        (GL_LEFT, &[GL_FRONT_LEFT, GL_BACK_LEFT]),
        (GL_RIGHT, &[GL_FRONT_RIGHT, GL_BACK_RIGHT]),
        (
            GL_FRONT_AND_BACK,
            &[GL_FRONT_LEFT, GL_FRONT_RIGHT, GL_BACK_LEFT, GL_BACK_RIGHT],
        ),
    ];
    let existing = |members: &[u32]| {
        members
            .iter()
            .copied()
            .filter(|buffer| buffers.contains(buffer))
            .collect()
    };
    let groups = groups.map(|(name, members)| (name, existing(members)));
    let singles = buffers.iter().map(|&buffer| (buffer, vec![buffer]));
    singles
        .chain(groups)
        .filter(|(_, members)| !members.is_empty())
        .collect()
}

fn none_writes_no_colour() {
    glDrawBuffer(GL_NONE);
    glEnable(GL_DEPTH_TEST);
    clear_to(OTHER_INK);
    fill_at(0.5, INK);
    expect_flat(0);
    expect_depth(0.5);
}

fn missing_buffers_are_refused() {
    let present = selections(&existing_buffers());
    let before = int(GL_DRAW_BUFFER) as u32;
    for name in enums([
        GL_BACK,
        GL_RIGHT,
        GL_BACK_LEFT,
        GL_FRONT_RIGHT,
        GL_BACK_RIGHT,
    ]) {
        if present.iter().all(|(selection, _)| *selection != name) {
            refuses!(GL_INVALID_OPERATION => glDrawBuffer(name), glReadBuffer(name));
        }
    }
    expect_state(GL_DRAW_BUFFER, before);
}

fn groups_reach_what_exists() {
    for (selection, members) in rows(selections(&existing_buffers())) {
        glDrawBuffer(selection);
        expect_state(GL_DRAW_BUFFER, selection);
        fill(noise(selection as i32));
        for buffer in members {
            glReadBuffer(buffer);
            expect_flat(noise(selection as i32));
        }
    }
}

fn each_buffer_blends_with_itself() {
    let buffers = existing_buffers();
    let before = |buffer| noise(buffer as i32) & 0x7F7F_7F7F;
    for &buffer in &buffers {
        glDrawBuffer(buffer);
        clear_to(before(buffer));
    }
    glDrawBuffer(GL_FRONT_AND_BACK);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    fill(0x1020_3040);
    for buffer in enums(buffers) {
        glReadBuffer(buffer);
        expect_color(unpack(
            before(buffer) + if buffer < GL_AUX0 { 0x1020_3040 } else { 0 },
        ));
    }
}

fn copies_between_buffers() {
    let buffers = existing_buffers();
    glDrawBuffer(buffers[0]);
    let picture = backdrop();
    for pair in each(buffers.windows(2)) {
        glReadBuffer(pair[0]);
        glDrawBuffer(pair[1]);
        glCopyPixels(0, 0, SIZE, SIZE, GL_COLOR);
    }
    glReadBuffer(buffers[buffers.len() - 1]);
    expect_picture(&picture);
}

fn colour_masks() {
    type Writer = fn(u32);
    let writers: [(&str, Writer); 3] = [
        ("polygon", fill),
        ("clear", clear_to),
        ("pixels", |value| draw_image(WHOLE, &|_, _| value)),
    ];
    for (_, write) in labelled(writers, |writer| writer.0.into()) {
        for bits in each(0..16u8) {
            let flags = [8, 4, 2, 1].map(|bit| u8::from(bits & bit != 0));
            let mask = if index_mode() {
                u32::from(bits) * 0x11
            } else {
                u32::from_be_bytes(flags) * 0xFF
            };
            glPushAttrib(GL_COLOR_BUFFER_BIT);
            let before = backdrop();
            glColorMask(flags[0], flags[1], flags[2], flags[3]);
            glIndexMask(u32::from(bits) * 0x11);
            write(INK);
            glPopAttrib();
            stored().expect_equal(&Picture::from_fn(|x, y| {
                representable(INK & mask | before[(x, y)] & !mask)
            }));
        }
    }
}

fn depth_and_stencil_masks() {
    clear_stencil(0xA5);
    glDepthMask(0);
    glStencilMask(0x0F);
    clear_depth(0.25);
    clear_stencil(0x3C);
    expect_depth(1.0);
    expect_stencil(0xAC);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
    fill_at(0.5, INK);
    expect_flat(INK);
    expect_depth(1.0);
    expect_stencil(0xA3);
}

fn clear_obeys_the_scissor() {
    let before = backdrop();
    scissor(PATCH);
    clear_to(INK);
    clear_stencil(7);
    clear_depth(0.5);
    stored().expect_equal(&before.with_rect(PATCH, representable(INK)));
    stencils().expect_equal(&Picture::flat(0).with_rect(PATCH, 7));
    expect_within(
        &[
            depth_at(4, 9),
            depth_at(5, 9),
            depth_at(42, 29),
            depth_at(42, 30),
        ],
        &[1.0, 0.5, 0.5, 1.0],
        1e-4,
    );
}

fn reading_agrees_with_memory() {
    let picture = backdrop();
    stored().expect_equal(&picture);
    expect_picture(&picture);
}

fn clear_takes_only_the_named_buffers() {
    for mask in each([
        0,
        GL_COLOR_BUFFER_BIT,
        GL_DEPTH_BUFFER_BIT,
        GL_STENCIL_BUFFER_BIT,
    ]) {
        glClearDepth(1.0);
        glClearStencil(0);
        clear_all();
        glClearColor(1.0, 1.0, 1.0, 1.0);
        glClearIndex(255.0);
        glClearDepth(0.5);
        glClearStencil(9);
        refuses!(GL_INVALID_VALUE =>
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_CURRENT_BIT));
        glClear(mask);
        expect_flat(if mask == GL_COLOR_BUFFER_BIT {
            WHITE
        } else {
            0
        });
        expect_depth(if mask == GL_DEPTH_BUFFER_BIT {
            0.5
        } else {
            1.0
        });
        expect_stencil(if mask == GL_STENCIL_BUFFER_BIT { 9 } else { 0 });
    }
}

fn clear_ignores_other_state() {
    [
        GL_ALPHA_TEST,
        GL_DEPTH_TEST,
        GL_STENCIL_TEST,
        GL_BLEND,
        GL_FOG,
        GL_POLYGON_STIPPLE,
    ]
    .into_iter()
    .for_each(glEnable);
    glAlphaFunc(GL_NEVER, 0.0);
    glDepthFunc(GL_NEVER);
    glStencilFunc(GL_NEVER, 0, 0);
    glBlendFunc(GL_ZERO, GL_ZERO);
    glPolygonStipple(&[0; 128]);
    glViewport(3, 3, 5, 5);
    glDepthRange(0.0, 0.1);
    clear_to(INK);
    clear_depth(0.5);
    clear_stencil(3);
    expect_flat(INK);
    expect_depth(0.5);
    expect_stencil(3);
}

fn clear_values_are_clamped_or_masked() {
    glClearColor(2.0, -1.0, 1.5, -0.5);
    glClearIndex(256.0 + 77.0);
    glClear(GL_COLOR_BUFFER_BIT);
    expect_flat(if index_mode() { 77 } else { 0xFF00_FF00 });
    clear_depth(-3.0);
    expect_floats(GL_DEPTH_CLEAR_VALUE, &[0.0]);
    expect_depth(0.0);
    clear_stencil(0x1234);
    expect_stencil(0x34);
}

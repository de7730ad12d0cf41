//! The invariance rules of appendix A, on seeded random scenes.

use super::scene::Scene;
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let mut property = |section, name, check: fn(&Scene)| {
        suite.add(section, BOTH_MODES, name, move || {
            for mut random in seeds(16) {
                let scene = Scene::random(&mut random);
                glPushAttrib(GL_ALL_ATTRIB_BITS);
                scene.set_state();
                check(&scene);
                glPopAttrib();
            }
        });
    };
    property("A.1", "drawing_repeats_exactly", drawing_repeats_exactly);
    property(
        "A.2",
        "second_xor_erases_the_first",
        second_xor_erases_the_first,
    );
    property(
        "A.2",
        "second_pass_matches_depths",
        second_pass_matches_depths,
    );
    property(
        "A.3",
        "contents_have_no_side_effects",
        contents_have_no_side_effects,
    );
    property(
        "A.3",
        "scissor_box_has_no_side_effects",
        scissor_box_has_no_side_effects,
    );
    property(
        "A.3",
        "write_masks_have_no_side_effects",
        write_masks_have_no_side_effects,
    );
    property(
        "A.3",
        "clear_values_and_stacks_have_no_side_effects",
        clear_values_and_stacks_have_no_side_effects,
    );
    property(
        "A.3",
        "draw_buffer_has_no_side_effects",
        draw_buffer_has_no_side_effects,
    );
    cases!(suite, "A.3", BOTH_MODES => positions_do_not_depend_on_colours);
    cases!(suite, "A.3", RGBA => blending_does_not_depend_on_other_operations);
    cases!(suite, "3.1", BOTH_MODES => whole_pixel_shifts_move_fragments);
}

fn drawing_repeats_exactly(scene: &Scene) {
    glEnable(GL_DEPTH_TEST);
    let first = (scene.render(), depths());
    scene.render().expect_equal(&first.0);
    assert!(depths() == first.1, "the depths differ");
}

/// Draws the backdrop with the scene's texture, fog and dithering out of the way.
fn plain_backdrop() -> Picture {
    glPushAttrib(GL_ENABLE_BIT);
    [
        GL_TEXTURE_2D,
        GL_FOG,
        GL_DITHER,
        GL_LIGHTING,
        GL_CLIP_PLANE0,
    ]
    .into_iter()
    .for_each(glDisable);
    let picture = backdrop();
    glPopAttrib();
    picture
}

fn second_xor_erases_the_first(scene: &Scene) {
    let before = plain_backdrop();
    logic_op(GL_XOR);
    scene.draw();
    assert!(grab() != before, "the scene drew nothing");
    scene.draw();
    expect_picture(&before);
}

/// A depth pass, then a colour pass on equal depths, gives the picture of one pass.
fn second_pass_matches_depths(scene: &Scene) {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    let expected = scene.render();
    clear_all();
    with_mask(0, || scene.draw());
    glDepthFunc(GL_EQUAL);
    glDepthMask(0);
    scene.draw();
    expect_picture(&expected);
}

fn contents_have_no_side_effects(scene: &Scene) {
    logic_op(GL_XOR);
    let on_zero = scene.render();
    glDisable(logic_op_enable());
    let before = plain_backdrop();
    glEnable(logic_op_enable());
    scene.draw();
    expect_picture(&Picture::from_fn(|x, y| before[(x, y)] ^ on_zero[(x, y)]));
}

fn scissor_box_has_no_side_effects(scene: &Scene) {
    scissor(WHOLE);
    let expected = scene.render();
    clear_all();
    for area in [
        [0, 0, 13, SIZE],
        [13, 0, 51, 37],
        [13, 37, 22, 27],
        [35, 37, 29, 27],
    ] {
        scissor(area);
        scene.draw();
    }
    expect_picture(&expected);
}

fn with_mask(mask: u32, draw: impl FnOnce()) {
    let [r, g, b, a] = mask.to_be_bytes();
    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glColorMask(r & 1, g & 1, b & 1, a & 1);
    glIndexMask(mask);
    draw();
    glPopAttrib();
}

fn write_masks_have_no_side_effects(scene: &Scene) {
    let expected = scene.render();
    clear_all();
    glDepthMask(0);
    glStencilMask(0x0F);
    for mask in [0xFF00_0036, 0x00FF_FFC9] {
        with_mask(mask, || scene.draw());
    }
    expect_picture(&expected);
}

fn clear_values_and_stacks_have_no_side_effects(scene: &Scene) {
    let expected = scene.render();
    clear_all();
    glClearColor(0.3, 0.4, 0.5, 0.6);
    glClearIndex(9.0);
    glClearDepth(0.3);
    glClearStencil(9);
    glScalef(3.0, 5.0, 7.0);
    glPushMatrix();
    glLoadIdentity();
    scene.draw();
    glPopMatrix();
    glLoadIdentity();
    expect_picture(&expected);
}

fn draw_buffer_has_no_side_effects(scene: &Scene) {
    glEnable(GL_DEPTH_TEST);
    scene.render();
    let expected = depths();
    clear_all();
    glDrawBuffer(GL_NONE);
    scene.draw();
    assert!(depths() == expected, "the depths differ");
}

/// Corollary 2.
fn positions_do_not_depend_on_colours() {
    glEnable(GL_DEPTH_TEST);
    for random in seeds(16) {
        let [first, second] = [0, 1].map(|variant| {
            let random = &mut random.clone();
            clear_all();
            glBegin(pick(random, &[GL_TRIANGLES, GL_LINES]));
            for i in 0..12 {
                paint(if variant == 0 { INK } else { noise(i) });
                glVertex3f(
                    between(random, -9.0, 73.0),
                    between(random, -9.0, 73.0),
                    random.f32(),
                );
            }
            glEnd();
            depths()
        });
        assert!(
            first == second && first.iter().any(|&depth| depth < 1.0),
            "the depths differ"
        );
    }
}

/// Rule 3. Pixel rectangles give the same incoming colours whatever the state.
fn blending_does_not_depend_on_other_operations() {
    let blended = || {
        clear_all();
        glDisable(GL_BLEND);
        backdrop();
        glEnable(GL_BLEND);
        draw_image(WHOLE, &|x, y| speckle(y, x));
        grab()
    };
    glDepthFunc(GL_ALWAYS);
    for (source, destination) in each([
        (GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA),
        (GL_DST_COLOR, GL_SRC_COLOR),
        (GL_SRC_ALPHA, GL_ONE),
    ]) {
        glBlendFunc(source, destination);
        let expected = blended();
        for test in enums([
            GL_DEPTH_TEST,
            GL_STENCIL_TEST,
            GL_ALPHA_TEST,
            GL_SCISSOR_TEST,
        ]) {
            glEnable(test);
            blended().expect_equal(&expected);
            glDisable(test);
        }
    }
}

fn whole_pixel_shifts_move_fragments() {
    paint(INK);
    for mut random in seeds(40) {
        let mode = pick(&mut random, &[GL_POINTS, GL_LINE_LOOP, GL_TRIANGLES]);
        let corners = [(); 3].map(|()| [(); 2].map(|()| random.i32(8..160) as f32 / 4.0));
        let (dx, dy) = (random.i32(0..20), random.i32(0..20));
        let [here, there] = [(0, 0), (dx, dy)].map(|(dx, dy)| {
            clear_to(0);
            primitive(mode, &corners.map(|[x, y]| [x + dx as f32, y + dy as f32]));
            grab()
        });
        there
            .expect_equal(&Picture::flat(0).with_image([dx, dy, SIZE, SIZE], &|x, y| here[(x, y)]));
    }
}

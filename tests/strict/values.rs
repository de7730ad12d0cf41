//! Exact rounding and coverage, where the conformance cases allow a tolerance.

use relicgl_conformance::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.14.9", RGBA => colours_round_to_nearest);
    cases!(suite, "2.14.9", RGBA.formats(&[Format::Rgb565]) => shallow_buffers_keep_the_top_bits);
    cases!(suite, "2.14.6", INDEX => negative_indices_are_twos_complement);
    cases!(suite, "3.5.1", BOTH_MODES =>
        coverage_is_exact_to_eight_subpixel_bits, equal_vertex_values_stay_exact);
    cases!(suite, "3.5.1", RGBA => colours_are_perspective_correct);
    cases!(suite, "3.5.3", RGBA => smooth_coverage_is_the_area);
    cases!(suite, "3.6.4", INDEX => pixel_rectangles_ignore_noise_in_the_raster_position);
    cases!(suite, "3.10", INDEX => fog_divides_by_the_eye_w);
    cases!(suite, "3.8.13", RGBA => modulation_rounds_to_nearest);
    cases!(suite, "4.1.8", RGBA => blended_products_round_to_nearest);
    cases!(suite, "4.1.9", RGBA => dithering_leaves_eight_bit_values_alone);
}

/// Values a tenth of a step to either side of each halfway point, drawn and cleared.
fn colours_round_to_nearest() {
    for (way, offset) in each([
        ("draw", 0.4),
        ("draw", -0.4),
        ("clear", 0.4),
        ("clear", -0.4),
    ]) {
        for x in 0..SIZE {
            let [r, g, b, a] = channels(|c| ((4 * x + c as i32) as f32 + offset) / 255.0);
            scissor([x, 0, 1, SIZE]);
            glClearColor(r, g, b, a);
            if way == "draw" {
                fill_color([r, g, b, a])
            } else {
                glClear(GL_COLOR_BUFFER_BIT)
            }
        }
        expect_picture(&Picture::from_fn(|x, _| {
            0x0001_0203 + 0x0404_0404 * x as u32
        }));
    }
}

fn shallow_buffers_keep_the_top_bits() {
    for byte in each(0..=255) {
        glColor4ub(byte, byte, byte, byte);
        rect(WHOLE);
        assert_eq!(
            stored()[(9, 9)],
            representable(u32::from_be_bytes([byte; 4]))
        );
    }
}

fn pixel_rectangles_ignore_noise_in_the_raster_position() {
    for noise in each([-1e-5, 1e-5]) {
        clear_to(0);
        glLoadIdentity();
        glTranslatef(0.5 + noise, 0.5 + noise, 0.0);
        draw_image([3, 2, 1, 1], &|_, _| 7);
        expect_picture(&Picture::from_fn(|x, y| {
            u32::from_be_bytes(ramp(x, y).to_be_bytes().map(product))
        }));
    }
}

fn modulation_rounds_to_nearest() {
    new_texture(GL_TEXTURE_2D);
    environment(GL_TEXTURE_ENV_MODE, GL_MODULATE);
    expect_rounded_products(|ramp, factor| {
        texture_image(GL_TEXTURE_2D, 0, SIZE, ramp);
        paint(factor);
        cover_textured(0.0, 1.0);
    });
}

fn blended_products_round_to_nearest() {
    glBlendFunc(GL_DST_COLOR, GL_ZERO);
    expect_rounded_products(|ramp, factor| {
        glDisable(GL_BLEND);
        draw_image(WHOLE, ramp);
        glEnable(GL_BLEND);
        fill(factor);
    });
}

fn dithering_leaves_eight_bit_values_alone() {
    glEnable(GL_DITHER);
    fill_color([100.4 / 255.0; 4]);
    expect_flat(0x6464_6464);
}

//! Exact rounding and coverage, where the conformance cases allow a tolerance.

use relicgl_conformance::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "2.14.9", RGBA => colours_round_to_nearest);
    cases!(suite, "2.14.9", RGBA.formats(&[Format::Rgb565]) => shallow_buffers_keep_the_top_bits);
    cases!(suite, "2.14.6", INDEX => negative_indices_are_twos_complement);
    cases!(suite, "3.5.1", BOTH_MODES =>
        coverage_is_exact_to_eight_subpixel_bits, equal_vertex_values_stay_exact);
    cases!(suite, "3.2", BOTH_MODES => smooth_edges_are_partly_covered);
    cases!(suite, "3.5.1", RGBA => colours_are_perspective_correct);
    cases!(suite, "3.5.3", RGBA => smooth_coverage_is_the_area);
    cases!(suite, "3.6.4", INDEX => pixel_rectangles_ignore_noise_in_the_raster_position);
    cases!(suite, "3.10", INDEX => fog_divides_by_the_eye_w);
    cases!(suite, "3.10", RGBA => images_are_fogged_as_polygons_are);
    cases!(suite, "ARB_color_buffer_float", RGBA => window_positions_are_clamped_as_raster_positions);
    cases!(suite, "3.8.13", RGBA => modulation_rounds_to_nearest);
    cases!(suite, "4.1.8", RGBA => blended_products_round_to_nearest);
    cases!(suite, "4.1.9", RGBA => dithering_leaves_eight_bit_values_alone);
    cases!(suite, "4.6/17.3.9", RGBA => srgb_encoding_turns_the_logic_op_off);
    cases!(suite, "EXT_texture_filter_anisotropic", RGBA => anisotropy_stays_near_the_ideal_level);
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
        expect_rect([3, 2, 1, 1], 7);
    }
}

fn fog_divides_by_the_eye_w() {
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR as i32);
    glFogf(GL_FOG_END, 2.0);
    glFogf(GL_FOG_INDEX, 40.0);
    glIndexi(100);
    glBegin(GL_POINTS);
    glVertex4f(3.0, 3.0, 1.0, 2.0);
    glEnd();
    assert_eq!(stored()[(1, 1)], 110);
}

fn negative_indices_are_twos_complement() {
    for index in each([-1, -2, -255, -256, -300, -0x80_0001]) {
        glIndexi(index);
        rect(WHOLE);
        expect_flat(index as u32);
    }
}

fn coverage_is_exact_to_eight_subpixel_bits() {
    paint(INK);
    for mut random in seeds(200) {
        // A centre exactly on an edge may go either way.
        let corners = [(); 3].map(|()| [(); 2].map(|()| random.i64(0..=64 * 256)));
        clear_to(0);
        primitive(
            GL_TRIANGLES,
            &corners.map(|corner| corner.map(|value| value as f32 / 256.0)),
        );
        let actual = grab();
        expect_picture(&Picture::inked(|x, y| {
            let [x_centre, y_centre] = [x, y].map(|pixel| i64::from(pixel) * 256 + 128);
            let sides = [0, 1, 2].map(|i| {
                let ([ax, ay], [bx, by]) = (corners[i], corners[(i + 1) % 3]);
                ((bx - ax) * (y_centre - ay) - (by - ay) * (x_centre - ax)).signum()
            });
            let outside = sides.contains(&1) && sides.contains(&-1);
            !outside && (!sides.contains(&0) || actual[(x, y)] != 0)
        }));
    }
}

/// Covers the surface with w from 1 on the left to 5 on the right.
fn cover_in_perspective(attributes: impl Fn(f32)) {
    glBegin(GL_QUADS);
    for (u, v) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)] {
        let w = 1.0 + 4.0 * u;
        attributes(u);
        glVertex4f(u * SIDE * w, v * SIDE * w, 0.0, w);
    }
    glEnd();
}

/// Under XOR an error of one step would show.
fn equal_vertex_values_stay_exact() {
    for byte in each(0..=255) {
        cover_in_perspective(|_| paint(byte * 0x0101_0101));
        expect_flat(byte * 0x0101_0101);
    }
}

fn colours_are_perspective_correct() {
    cover_in_perspective(|u| glColor4f(u, u, u, u));
    expect_picture_near(
        &Picture::from_fn(|x, _| pack([fraction(x) / (5.0 - 4.0 * fraction(x)); 4])),
        1,
    );
}

fn smooth_coverage_is_the_area() {
    let [left, bottom, right, top] = [10.25, 20.625, 40.5, 30.875];
    glEnable(GL_POLYGON_SMOOTH);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    glRectf(left, bottom, right, top);
    let overlap = |pixel: i32, low: f32, high: f32| {
        (high.min(pixel as f32 + 1.0) - low.max(pixel as f32)).max(0.0)
    };
    let model =
        Picture::from_fn(|x, y| pack([overlap(x, left, right) * overlap(y, bottom, top); 4]) >> 24);
    let picture = grab();
    Picture::from_fn(|x, y| picture[(x, y)] >> 24).expect_near(&model, 2);
}

fn smooth_edges_are_partly_covered() {
    let shapes: [(u32, &[[f32; 2]]); 3] = [
        (GL_POINTS, &[[32.25, 32.5]]),
        (GL_LINES, &[[10.0, 25.0], [54.0, 40.0]]),
        (GL_TRIANGLES, &[[10.0, 12.0], [55.0, 25.0], [30.0, 58.0]]),
    ];
    [GL_POINT_SMOOTH, GL_LINE_SMOOTH, GL_POLYGON_SMOOTH]
        .into_iter()
        .for_each(glEnable);
    glPointSize(9.0);
    glLineWidth(5.0);
    glIndexi(0x56);
    let partial = if index_mode() { 0x53..0x5D } else { 30..225 };
    for (mode, vertices) in rows(shapes) {
        clear_to(0);
        primitive(mode, vertices);
        let low_byte_is_partial = |value: &u32| partial.contains(&(value & 0xFF));
        assert!(grab().0.iter().any(low_byte_is_partial));
    }
}

/// The rule of OpenGL 4.6, although relicgl claims an older version.
fn srgb_encoding_turns_the_logic_op_off() {
    draw_to(&[GL_SRGB8_ALPHA8]);
    // The op still turns blending off.
    glEnable(GL_BLEND);
    glBlendFunc(GL_ZERO, GL_ONE);
    for op in enums(GL_CLEAR..=GL_SET) {
        clear_to(OTHER_INK);
        logic_op(op);
        glEnable(GL_FRAMEBUFFER_SRGB);
        fill_color([1.0, 0.5, 0.0, 0.2]);
        glDisable(GL_FRAMEBUFFER_SRGB);
        expect_picture_near(&Picture::flat(0xFFBC_0033), 1);
    }
}

/// A footprint of 16 x 1 texels: level 3 by the extension's sample scheme, and 4 if isotropic.
fn anisotropy_stays_near_the_ideal_level() {
    new_texture(GL_TEXTURE_2D);
    for level in 0..6 {
        let red = pack([level as f32 / 5.0, 0.0, 0.0, 1.0]);
        texture_image(GL_TEXTURE_2D, level, 32 >> level, &|_, _| red);
    }
    filters(GL_TEXTURE_2D, GL_LINEAR_MIPMAP_LINEAR, GL_NEAREST);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, 2.0);
    cover(|u, v| {
        glTexCoord2f(32.0 * u, 2.0 * v);
        0.0
    });
    expect_within(&[color_at(30, 30)[0] * 5.0], &[3.5], 0.65);
}

/// Checks `multiply`, which gets a picture of every byte and a factor, for each factor.
fn expect_rounded_products(multiply: impl Fn(&dyn Fn(i32, i32) -> u32, u32)) {
    let ramp = |x: i32, _| 0x0001_0203 + 0x0404_0404 * x as u32;
    for factor in each(0..=255) {
        multiply(&ramp, factor * 0x0101_0101);
        let product = |byte: u8| ((u32::from(byte) * factor + 127) / 255) as u8;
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

/// §2.13 would also allow the distance from the eye, which here is far greater.
fn images_are_fogged_as_polygons_are() {
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    fill_at(0.5, WHITE);
    let fogged = stored()[(0, 0)];
    assert_ne!(fogged, WHITE);
    glTranslatef(40.0, 40.0, 0.5);
    draw_image([0, 0, 4, 4], &|_, _| WHITE);
    expect_flat(fogged);
}

/// `GL_FIXED_ONLY` looks at the buffers that are drawn into.
fn window_positions_are_clamped_as_raster_positions() {
    draw_to(&[GL_RGBA8, GL_RGBA32F]);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FIXED_ONLY);
    glColor3f(2.0, 2.0, 2.0);
    for (buffer, red) in rows([(GL_COLOR_ATTACHMENT0, 1.0), (GL_COLOR_ATTACHMENT1, 2.0)]) {
        glDrawBuffer(buffer);
        glWindowPos2i(0, 0);
        expect_floats(GL_CURRENT_RASTER_COLOR, &[red]);
        glRasterPos2i(0, 0);
        expect_floats(GL_CURRENT_RASTER_COLOR, &[red]);
    }
}

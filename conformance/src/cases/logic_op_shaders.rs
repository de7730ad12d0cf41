//! The 16 ops on the outputs of shaders, in one draw buffer and in several (OpenGL 2.1 §4.1.10,
//! §4.2.1).

use super::framebuffer::OBJECTS;
use super::logic_op::{OPS, combine};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    let formats = {
        use Format::*;
        GL_2_0.formats(&[Rgba, Bgra, Argb, Rgb, Bgr, Rgb565])
    };
    cases!(suite, "2.1/4.1.10", formats => one_output, a_second_xor_erases);
    cases!(suite, "2.1/4.1.10", GL_2_0 =>
        outputs_are_clamped_first, discards_and_masks, turns_blending_off, erases_fixed_function);
    cases!(suite, "2.1/4.2.1", GL_2_0.with(OBJECTS) =>
        one_output_to_every_buffer, an_output_for_each_buffer, outputs_follow_the_list_of_buffers);
    cases!(suite, "4.6/17.3.9", GL_2_0.with(&["ARB_framebuffer_object", "ARB_texture_float", "ARB_color_buffer_float"]) =>
        float_buffers_take_the_output_as_it_is);
    cases!(suite, "ARB_fragment_program", RGBA => assembly_output);
    cases!(suite, "ARB_fragment_program", RGBA.with(&["ARB_framebuffer_object", "ARB_draw_buffers"]) =>
        assembly_outputs);
}

fn source(x: i32, y: i32) -> u32 {
    representable(speckle(x + 100, y + 100))
}

/// Binds a texture that holds `source`, so that a shader can give each pixel its own value.
fn bind_source() {
    filters(GL_TEXTURE_2D, GL_NEAREST, GL_NEAREST);
    texture_image(GL_TEXTURE_2D, 0, SIZE, &source);
}

/// Makes a program whose `statements` have the pixel's `source` in `s`.
fn shade(statements: &str) -> u32 {
    bind_source();
    let program = use_shaders(
        "",
        &format!(
            "
        uniform sampler2D image;
        void main() {{ vec4 s = texture2D(image, gl_FragCoord.xy / 64.0); {statements} }}"
        ),
    );
    glUseProgram(0);
    program
}

/// A buffer to read, and its fragments as a function of `source`.
type Output = (u32, fn(u32) -> u32);

/// Draws with each op over a backdrop, between `shading(true)` and `shading(false)`.
fn every_op(shading: impl Fn(bool), buffers: &[Output]) {
    for op in enums(OPS) {
        glDisable(GL_COLOR_LOGIC_OP);
        let before = backdrop();
        logic_op(op);
        shading(true);
        cover_textured(0.0, 1.0);
        shading(false);
        for (buffer, fragment) in rows(buffers.to_vec()) {
            glReadBuffer(buffer);
            expect_picture(&Picture::from_fn(|x, y| {
                combine(op, fragment(source(x, y)), before[(x, y)])
            }));
        }
    }
}

fn using(program: u32) -> impl Fn(bool) {
    move |on| glUseProgram(if on { program } else { 0 })
}

fn window() -> u32 {
    int(GL_READ_BUFFER) as u32
}

fn one_output() {
    for output in each(["gl_FragColor = s;", "gl_FragData[0] = s;"]) {
        every_op(using(shade(output)), &[(window(), |s| s)]);
    }
}

/// Appendix A: the same fragments, whatever the framebuffer holds.
fn a_second_xor_erases() {
    let before = backdrop();
    glEnable(GL_DITHER);
    glUseProgram(shade(
        "gl_FragColor = fract(sin(s * 91.7 + gl_Color) * 437.5);",
    ));
    logic_op(GL_XOR);
    let draw = || {
        primitive(
            GL_TRIANGLE_FAN,
            &[
                [30.3, 31.7],
                [1.2, 2.9],
                [62.6, 7.1],
                [55.5, 61.2],
                [4.4, 50.8],
            ],
        )
    };
    draw();
    assert!(grab() != before);
    draw();
    expect_picture(&before);
}

fn outputs_are_clamped_first() {
    let program = shade("gl_FragColor = vec4(7.5, -2.0, s.ba);");
    every_op(using(program), &[(window(), |s| s & 0xFFFF | 0xFF00_0000)]);
}

fn discards_and_masks() {
    let before = backdrop();
    glUseProgram(shade("if (s.r > 0.5) discard; gl_FragColor = s;"));
    logic_op(GL_EQUIV);
    glColorMask(1, 0, 1, 0);
    rect(WHOLE);
    expect_picture(&Picture::from_fn(|x, y| match source(x, y) {
        0x8000_0000.. => before[(x, y)],
        s => before[(x, y)] ^ !s & 0xFF00_FF00,
    }));
}

fn turns_blending_off() {
    glBlendFunc(GL_ZERO, GL_ONE);
    let program = shade("gl_FragColor = s;");
    let shading = |on| {
        set_enabled(GL_BLEND, on);
        using(program)(on);
    };
    every_op(shading, &[(window(), |s| s)]);
}

fn erases_fixed_function() {
    let before = backdrop();
    logic_op(GL_XOR);
    fill(INK);
    use_shaders(PASS_VERTEX, "void main() { gl_FragColor = gl_Color; }");
    fill(INK);
    expect_picture(&before);
}

fn one_output_to_every_buffer() {
    let buffers = draw_to(&[GL_RGBA8; 3]);
    let same: fn(u32) -> u32 = |s| s;
    let buffers = Vec::from_iter(buffers.into_iter().map(|buffer| (buffer, same)));
    every_op(using(shade("gl_FragColor = s;")), &buffers);
}

const THREE_OUTPUTS: &str =
    "gl_FragData[0] = s; gl_FragData[1] = s.abgr; gl_FragData[2] = 1.0 - s;";

fn an_output_for_each_buffer() {
    let buffers = draw_to(&[GL_RGBA8; 3]);
    every_op(
        using(shade(THREE_OUTPUTS)),
        &[
            (buffers[0], |s| s),
            (buffers[1], u32::swap_bytes),
            (buffers[2], |s| !s),
        ],
    );
}

fn outputs_follow_the_list_of_buffers() {
    let buffers = draw_to(&[GL_RGBA8; 3]);
    glDrawBuffers(3, &[buffers[2], GL_NONE, buffers[0]]);
    every_op(
        using(shade(THREE_OUTPUTS)),
        &[(buffers[2], |s| s), (buffers[0], |s| !s)],
    );
    glReadBuffer(buffers[1]);
    expect_flat(0);
}

fn float_buffers_take_the_output_as_it_is() {
    let buffers = draw_to(&[GL_RGBA8, GL_RGBA32F]);
    clear_to(OTHER_INK);
    let ink = vec4(unpack(INK));
    use_shaders(
        "",
        &format!(
            "void main() {{ gl_FragData[0] = {ink}; gl_FragData[1] = vec4(-2.5, 0.25, 9.0, 1.0); }}"
        ),
    );
    logic_op(GL_XOR);
    rect(WHOLE);
    expect_flat(INK ^ OTHER_INK);
    glReadBuffer(buffers[1]);
    assert_eq!(color_at(9, 9), [-2.5, 0.25, 9.0, 1.0]);
}

fn enabling(on: bool) {
    set_enabled(GL_FRAGMENT_PROGRAM_ARB, on);
}

fn assembly_output() {
    bind_source();
    use_assembly(
        GL_FRAGMENT_PROGRAM_ARB,
        "TEX result.color, fragment.texcoord, texture, 2D;",
    );
    enabling(false);
    every_op(enabling, &[(window(), |s| s)]);
}

fn assembly_outputs() {
    let buffers = draw_to(&[GL_RGBA8; 2]);
    bind_source();
    use_assembly(
        GL_FRAGMENT_PROGRAM_ARB,
        "
        OPTION ARB_draw_buffers;
        TEMP s;
        TEX s, fragment.texcoord, texture, 2D;
        MOV result.color[0], s;
        MOV result.color[1], s.abgr;",
    );
    enabling(false);
    every_op(
        enabling,
        &[(buffers[0], |s| s), (buffers[1], u32::swap_bytes)],
    );
}

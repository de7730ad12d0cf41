//! Framebuffer objects, blits and several draw buffers.

use super::texture_image::{allocate, first_texel};
use crate::harness::*;

pub fn add(suite: &mut Suite) {
    cases!(suite, "ARB_framebuffer_object", RGBA =>
        names_and_bindings, renderbuffer_storage, completeness,
        incomplete_framebuffer_refuses_drawing, attachment_queries, render_to_texture,
        render_to_levels_faces_and_slices, missing_buffers_pass_their_tests,
        depth_and_stencil_attachments, attachments_of_different_sizes, deleting_detaches,
        generated_mipmaps, blits, blit_depth_and_stencil, blit_errors);
    cases!(suite, "ARB_framebuffer_object", INDEX => objects_are_in_rgba_mode);
    cases!(suite, "ARB_color_buffer_float", RGBA.with(&["ARB_framebuffer_object", "ARB_texture_float"]) =>
        images_follow_the_fragment_clamp, integers_are_read_clamped);
    cases!(suite, "ARB_draw_buffers", RGBA.with(OBJECTS) =>
        every_draw_buffer_gets_the_colour, draw_buffer_lists_are_checked);
    cases!(suite, "EXT_draw_buffers2", RGBA.with(OBJECTS) => masks_and_blending_by_buffer);
    cases!(suite, "ARB_depth_buffer_float", RGBA.with(OBJECTS) => float_depth);
}

pub const OBJECTS: &[&str] = &["ARB_framebuffer_object"];

pub fn new_framebuffer() -> u32 {
    let framebuffer = generate(glGenFramebuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    framebuffer
}

/// Attaches a new renderbuffer the size of the surface.
pub fn attach(attachment: u32, format: u32, samples: i32) -> u32 {
    let renderbuffer = generate(glGenRenderbuffers);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    if samples == 0 {
        glRenderbufferStorage(GL_RENDERBUFFER, format, SIZE, SIZE);
    } else {
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, SIZE, SIZE);
    }
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
    renderbuffer
}

pub fn status() -> u32 {
    glCheckFramebufferStatus(GL_FRAMEBUFFER)
}

#[track_caller]
fn expect_status(expected: u32) {
    assert!(
        status() == expected,
        "the status is {}, expected {}",
        enum_name(status()),
        enum_name(expected)
    );
}

/// Binds a new framebuffer that draws to a colour buffer of each format.
pub fn draw_to(formats: &[u32]) -> Vec<u32> {
    new_framebuffer();
    let attachments = Vec::from_iter((GL_COLOR_ATTACHMENT0..).take(formats.len()));
    for (&attachment, &format) in attachments.iter().zip(formats) {
        attach(attachment, format, 0);
    }
    if attachments.len() > 1 {
        glDrawBuffers(attachments.len() as i32, &attachments);
    }
    if status() == GL_FRAMEBUFFER_UNSUPPORTED {
        skip("the library does not render to these formats");
    }
    expect_status(GL_FRAMEBUFFER_COMPLETE);
    clear_to(0);
    attachments
}

pub fn blit_whole(mask: u32) {
    glBlitFramebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, mask, GL_NEAREST);
}

fn names_and_bindings() {
    let (framebuffer, renderbuffer) = (generate(glGenFramebuffers), generate(glGenRenderbuffers));
    assert_eq!(
        [glIsFramebuffer(framebuffer), glIsRenderbuffer(renderbuffer)],
        [0, 0]
    );
    refuses!(GL_INVALID_OPERATION =>
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1),
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 0));
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    assert_eq!(
        [glIsFramebuffer(framebuffer), glIsRenderbuffer(renderbuffer)],
        [1, 1]
    );
    expect_state(GL_FRAMEBUFFER_BINDING, framebuffer);
    expect_state(GL_DRAW_BUFFER, GL_COLOR_ATTACHMENT0);
    expect_state(GL_READ_BUFFER, GL_COLOR_ATTACHMENT0);
    glDeleteFramebuffers(1, &[framebuffer]);
    glDeleteRenderbuffers(1, &[renderbuffer]);
    assert_eq!(
        [GL_FRAMEBUFFER_BINDING, GL_RENDERBUFFER_BINDING].map(int),
        [0, 0]
    );
    expect_status(GL_FRAMEBUFFER_COMPLETE);
}

fn renderbuffer_storage() {
    glBindRenderbuffer(GL_RENDERBUFFER, generate(glGenRenderbuffers));
    let parameter =
        |name| query_one(|out| glGetRenderbufferParameteriv(GL_RENDERBUFFER, name, out)) as u32;
    let state = || {
        [
            GL_RENDERBUFFER_WIDTH,
            GL_RENDERBUFFER_HEIGHT,
            GL_RENDERBUFFER_INTERNAL_FORMAT,
            GL_RENDERBUFFER_ALPHA_SIZE,
        ]
        .map(parameter)
    };
    assert_eq!(state(), [0, 0, GL_RGBA, 0]);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB8, 5, 7);
    refuses!(GL_INVALID_VALUE =>
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB8, int(GL_MAX_RENDERBUFFER_SIZE) + 1, 1));
    refuses!(GL_INVALID_ENUM => glRenderbufferStorage(GL_RENDERBUFFER, GL_COMPRESSED_RGB, 4, 4));
    assert_eq!(state(), [5, 7, GL_RGB8, 0]);
}

fn completeness() {
    new_framebuffer();
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    expect_status(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    attach(GL_COLOR_ATTACHMENT0, GL_DEPTH_COMPONENT16, 0);
    expect_status(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    expect_status(GL_FRAMEBUFFER_COMPLETE);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 0, 4);
    expect_status(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    refuses!(GL_INVALID_OPERATION => glDrawBuffer(GL_FRONT), glReadBuffer(GL_FRONT));
    // ARB_ES2_compatibility drops this rule.
    glDrawBuffer(GL_COLOR_ATTACHMENT1);
    expect_status(if has("ARB_ES2_compatibility") {
        GL_FRAMEBUFFER_COMPLETE
    } else {
        GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER
    });
}

fn incomplete_framebuffer_refuses_drawing() {
    new_framebuffer();
    super::arrays::use_corners();
    refuses!(GL_INVALID_FRAMEBUFFER_OPERATION =>
        glClear(GL_COLOR_BUFFER_BIT), glDrawArrays(GL_QUADS, 0, 4), glBegin(GL_POINTS),
        color_at(0, 0), glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, &[0.0f32; 4]),
        glCopyPixels(0, 0, 1, 1, GL_COLOR), glBitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0]),
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 1, 1, 0));
}

fn attachment_parameter(name: u32) -> u32 {
    query_one(|out| {
        glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, out)
    }) as u32
}

fn attachment_queries() {
    let object = || {
        [
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME,
        ]
        .map(attachment_parameter)
    };
    new_framebuffer();
    assert_eq!(object(), [GL_NONE, 0]);
    let renderbuffer = attach(GL_COLOR_ATTACHMENT0, GL_RGB8, 0);
    assert_eq!(object(), [GL_RENDERBUFFER, renderbuffer]);
    let names = [
        GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE,
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE,
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING,
    ];
    assert_eq!(
        names.map(attachment_parameter),
        [0, GL_UNSIGNED_NORMALIZED, GL_LINEAR]
    );
    assert_eq!(
        [GL_ALPHA_BITS, GL_DEPTH_BITS, GL_STENCIL_BITS].map(int),
        [0; 3]
    );
    let texture = new_texture(GL_TEXTURE_2D);
    glFramebufferTexture2D(
        GL_FRAMEBUFFER,
        GL_COLOR_ATTACHMENT0,
        GL_TEXTURE_2D,
        texture,
        2,
    );
    assert_eq!(
        (
            object(),
            attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL)
        ),
        ([GL_TEXTURE, texture], 2)
    );
    refuses!(GL_INVALID_OPERATION =>
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 999, 0),
        glFramebufferTexture1D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_1D, texture, 0));
}

/// Twice, so that a library must order sampling and rendering in both directions.
fn render_to_texture() {
    let texture = new_texture(GL_TEXTURE_2D);
    allocate(GL_TEXTURE_2D, 0, GL_RGBA8, [SIZE; 2], 0);
    let framebuffer = new_framebuffer();
    glFramebufferTexture2D(
        GL_FRAMEBUFFER,
        GL_COLOR_ATTACHMENT0,
        GL_TEXTURE_2D,
        texture,
        0,
    );
    for value in [INK, OTHER_INK] {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glDisable(GL_TEXTURE_2D);
        glDisable(GL_COLOR_LOGIC_OP);
        clear_to(0);
        paint(value);
        rect(PATCH);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glEnable(GL_TEXTURE_2D);
        logic_op(GL_XOR);
        cover_textured(0.0, 1.0);
    }
    expect_rect(PATCH, INK ^ OTHER_INK);
}

fn render_to_levels_faces_and_slices() {
    new_framebuffer();
    let cube = new_texture(GL_TEXTURE_CUBE_MAP);
    for (face, level) in (0..12).map(|i| (GL_TEXTURE_CUBE_MAP_POSITIVE_X + i as u32 / 2, i % 2)) {
        texture_image(face, level, 2 >> level, &|_, _| 0);
    }
    glDisable(GL_TEXTURE_CUBE_MAP);
    glFramebufferTexture2D(
        GL_FRAMEBUFFER,
        GL_COLOR_ATTACHMENT0,
        GL_TEXTURE_CUBE_MAP_NEGATIVE_Y,
        cube,
        1,
    );
    fill(INK);
    let texels = [
        (GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 1),
        (GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0),
        (GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 1),
    ];
    assert_eq!(
        texels.map(|(face, level)| pack(first_texel(face, level))),
        [INK, 0, 0]
    );

    let volume = new_texture(GL_TEXTURE_3D);
    glDisable(GL_TEXTURE_3D);
    glTexImage3D(
        GL_TEXTURE_3D,
        0,
        GL_RGBA8,
        1,
        1,
        4,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &[0u32; 4],
    );
    glFramebufferTexture3D(
        GL_FRAMEBUFFER,
        GL_COLOR_ATTACHMENT0,
        GL_TEXTURE_3D,
        volume,
        0,
        2,
    );
    fill(WHITE);
    assert_eq!(
        query::<u32, 4>(|out| glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, out)),
        [0, 0, WHITE, 0]
    );
}

fn missing_buffers_pass_their_tests() {
    draw_to(&[GL_RGBA8]);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glDepthFunc(GL_NEVER);
    glStencilFunc(GL_NEVER, 0, 0);
    fill(INK);
    refuses!(GL_INVALID_OPERATION =>
        depth_at(0, 0), stencils(), glDrawPixels(1, 1, GL_STENCIL_INDEX, GL_BYTE, &[0u8]));
    expect_flat(INK);
}

fn depth_and_stencil_attachments() {
    draw_to(&[GL_RGBA8]);
    attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
    glDrawPixels(
        1,
        1,
        GL_DEPTH_STENCIL,
        GL_UNSIGNED_INT_24_8,
        &[0x1234_5678u32],
    );
    assert_eq!(
        query_one::<u32>(|out| glReadPixels(
            0,
            0,
            1,
            1,
            GL_DEPTH_STENCIL,
            GL_UNSIGNED_INT_24_8,
            out
        )) & 0xFF,
        0x78
    );
    clear_stencil(0x5A);
    clear_depth(0.25);
    let packed = query_one::<u32>(|out| {
        glReadPixels(3, 3, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, out)
    });
    assert!(
        matches!(packed, 0x3FFF_FF5A | 0x4000_005A),
        "got {packed:#x}"
    );
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    expect_depth(1.0);
    expect_stencil(0);
}

/// What lies outside the smallest attachment is undefined.
fn attachments_of_different_sizes() {
    draw_to(&[GL_RGBA8]);
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 0);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, 20, 300);
    clear_all();
    glEnable(GL_DEPTH_TEST);
    fill_at(0.5, INK);
    fill_at(0.75, OTHER_INK);
    assert_eq!(
        [(0, 0), (19, 63)].map(|(x, y)| pack(color_at(x, y))),
        [INK; 2]
    );
}

/// Only from the bound framebuffer; another keeps the image alive.
fn deleting_detaches() {
    let first = new_framebuffer();
    let renderbuffer = attach(GL_COLOR_ATTACHMENT0, GL_RGBA8, 0);
    fill(INK);
    new_framebuffer();
    glFramebufferRenderbuffer(
        GL_FRAMEBUFFER,
        GL_COLOR_ATTACHMENT0,
        GL_RENDERBUFFER,
        renderbuffer,
    );
    glDeleteRenderbuffers(1, &[renderbuffer]);
    assert_eq!(
        attachment_parameter(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE),
        GL_NONE
    );
    glBindFramebuffer(GL_FRAMEBUFFER, first);
    expect_flat(INK);
}

fn generated_mipmaps() {
    texture_image(GL_TEXTURE_2D, 0, 8, &|_, _| INK);
    glGenerateMipmap(GL_TEXTURE_2D);
    expect_within(&first_texel(GL_TEXTURE_2D, 3), &unpack(INK), 0.008);
    texture_image(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, 8, &|_, _| INK);
    refuses!(GL_INVALID_OPERATION => glGenerateMipmap(GL_TEXTURE_CUBE_MAP));
}

/// Of the fragment operations, only the scissor applies.
fn blits() {
    draw_to(&[GL_RGBA8]);
    backdrop();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    logic_op(GL_CLEAR);
    scissor([0, 0, 30, SIZE]);
    glBlitFramebuffer(2, 3, 12, 13, 40, 5, 20, 35, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    expect_picture(
        &Picture::flat(0).with_image([20, 5, 10, 30], &|x, y| speckle(11 - x / 2, 3 + y / 3)),
    );
}

fn blit_depth_and_stencil() {
    let [source, _] = [(0.25, 9), (1.0, 0)].map(|(depth, stencil)| {
        draw_to(&[GL_RGBA8]);
        attach(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
        clear_depth(depth);
        clear_stencil(stencil);
        int(GL_FRAMEBUFFER_BINDING) as u32
    });
    for (mask, depth) in each([(GL_STENCIL_BUFFER_BIT, 1.0), (GL_DEPTH_BUFFER_BIT, 0.25)]) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
        blit_whole(mask);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, int(GL_DRAW_FRAMEBUFFER_BINDING) as u32);
        expect_depth(depth);
        expect_stencil(9);
    }
}

fn blit_errors() {
    refuses!(GL_INVALID_VALUE => blit_whole(GL_ACCUM_BUFFER_BIT));
    refuses!(GL_INVALID_OPERATION =>
        glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, GL_DEPTH_BUFFER_BIT, GL_LINEAR));
    refuses!(GL_INVALID_ENUM =>
        glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, GL_COLOR_BUFFER_BIT, GL_LINEAR_MIPMAP_LINEAR));
}

fn every_draw_buffer_gets_the_colour() {
    let mut attachments = draw_to(&vec![
        GL_RGBA8;
        int(GL_MAX_DRAW_BUFFERS).min(int(GL_MAX_COLOR_ATTACHMENTS))
            as usize
    ]);
    fill(OTHER_INK);
    let left_out = std::mem::replace(&mut attachments[0], GL_NONE);
    attachments.reverse();
    glDrawBuffers(attachments.len() as i32, &attachments);
    fill(INK);
    for (slot, attachment) in each((GL_DRAW_BUFFER0..).zip(attachments)) {
        expect_state(slot, attachment);
        glReadBuffer(if attachment == GL_NONE {
            left_out
        } else {
            attachment
        });
        expect_flat(if attachment == GL_NONE {
            OTHER_INK
        } else {
            INK
        });
    }
}

fn draw_buffer_lists_are_checked() {
    refuses!(GL_INVALID_OPERATION => glDrawBuffers(1, &[GL_COLOR_ATTACHMENT0]));
    refuses!(GL_INVALID_VALUE => glDrawBuffers(int(GL_MAX_DRAW_BUFFERS) + 1, &[GL_NONE; 64]));
    draw_to(&[GL_RGBA8]);
    refuses!(GL_INVALID_OPERATION =>
        glDrawBuffers(1, &[GL_FRONT_LEFT]), glDrawBuffers(2, &[GL_COLOR_ATTACHMENT0; 2]));
}

fn masks_and_blending_by_buffer() {
    let attachments = draw_to(&[GL_RGBA8; 3]);
    clear_to(0x1010_1010);
    glBlendFunc(GL_ONE, GL_ONE);
    glEnableIndexedEXT(GL_BLEND, 1);
    glColorMaskIndexedEXT(2, 1, 0, 0, 1);
    assert_eq!(
        [0, 1].map(|buffer| glIsEnabledIndexedEXT(GL_BLEND, buffer)),
        [0, 1]
    );
    assert_eq!(
        query(|out| glGetBooleanIndexedvEXT(GL_COLOR_WRITEMASK, 2, out)),
        [1, 0, 0, 1]
    );
    refuses!(GL_INVALID_VALUE => glDisableIndexedEXT(GL_BLEND, int(GL_MAX_DRAW_BUFFERS) as u32));
    fill(0x2030_4050);
    for (attachment, expected) in
        rows(
            attachments
                .into_iter()
                .zip([0x2030_4050, 0x3040_5060, 0x2010_1050]),
        )
    {
        glReadBuffer(attachment);
        expect_picture_near(&Picture::flat(expected), 1);
    }
}

fn float_depth() {
    draw_to(&[GL_RGBA8]);
    attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, 0);
    clear_depth(1e-20);
    assert_eq!((depth_at(3, 3), int(GL_DEPTH_BITS)), (1e-20, 32));
}

/// Even in a colour-index context: lighting, the raster position and feedback all give colours.
fn objects_are_in_rgba_mode() {
    draw_to(&[GL_RGBA8]);
    expect_state(GL_RGBA_MODE, 1);
    glEnable(GL_LIGHTING);
    glMaterialfv(GL_FRONT, GL_AMBIENT, &[0.0; 4]);
    glMaterialfv(GL_FRONT, GL_EMISSION, &[0.2, 0.4, 0.6, 1.0]);
    rect([0, 0, 1, 1]);
    raster_at(1, 0);
    glBitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &[0xFF; 4]);
    let pixels: [u8; 8] = query(|out| glReadPixels(0, 0, 2, 1, GL_RGBA, GL_UNSIGNED_BYTE, out));
    assert_eq!(pixels, [51, 102, 153, 255, 51, 102, 153, 255]);
    let values = feedback_values(GL_3D_COLOR, || primitive(GL_POINTS, &[[3.0, 3.0]]));
    expect_close(&values[4..], &[0.2, 0.4, 0.6, 1.0]);
}

/// Whatever the buffer can hold.
fn images_follow_the_fragment_clamp() {
    solid_texture(GL_RGBA8, [0.2; 4]);
    environment(GL_TEXTURE_ENV_MODE, GL_MODULATE);
    raster_at(0, 0);
    for (clamp, expected) in rows([(GL_TRUE, 0.2), (GL_FALSE, 0.6)]) {
        glClampColor(GL_CLAMP_FRAGMENT_COLOR, clamp);
        glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, &[3.0_f32; 4]);
        expect_within(&color_at(0, 0), &[expected; 4], 0.01);
    }
}

fn integers_are_read_clamped() {
    draw_to(&[GL_RGBA32F]);
    glClearColor(-0.5, 2.0, 0.0, 0.0);
    glClear(GL_COLOR_BUFFER_BIT);
    let shorts: [i16; 2] = query(|out| glReadPixels(0, 0, 1, 1, GL_RGBA, GL_SHORT, out));
    assert_eq!(shorts, [0, i16::MAX]);
}

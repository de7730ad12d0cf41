//! Short ways to draw, in either colour mode.

use super::*;

/// Two values that differ in each channel and as indices.
pub const INK: u32 = 0x3399_CC5A;
pub const OTHER_INK: u32 = 0xE860_18C3;
pub const WHITE: u32 = 0xFFFF_FFFF;

/// The whole surface, as `[x, y, width, height]`.
pub const WHOLE: [i32; 4] = [0, 0, SIZE, SIZE];
/// A rectangle inside it whose edges are on no power of two.
pub const PATCH: [i32; 4] = [5, 9, 38, 21];

pub const PRIMITIVES: [u32; 10] = [
    GL_POINTS,
    GL_LINES,
    GL_LINE_LOOP,
    GL_LINE_STRIP,
    GL_TRIANGLES,
    GL_TRIANGLE_STRIP,
    GL_TRIANGLE_FAN,
    GL_QUADS,
    GL_QUAD_STRIP,
    GL_POLYGON,
];

/// Replaces the projection matrix with what `multiply` makes of the identity.
pub fn projection(multiply: impl FnOnce()) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    multiply();
    glMatrixMode(GL_MODELVIEW);
}

/// Makes object coordinates window coordinates.
pub fn pixel_view() {
    glViewport(0, 0, SIZE, SIZE);
    projection(|| glOrtho(0.0, SIZE.into(), 0.0, SIZE.into(), 0.0, -1.0));
    glLoadIdentity();
}

pub fn paint(value: u32) {
    let [r, g, b, a] = representable(value).to_be_bytes();
    if index_mode() {
        glIndexi(a.into())
    } else {
        glColor4ub(r, g, b, a)
    }
}

pub fn clear_to(value: u32) {
    let [r, g, b, a] = unpack(representable(value));
    glClearColor(r, g, b, a);
    glClearIndex((value & 0xFF) as f32);
    glClear(GL_COLOR_BUFFER_BIT);
}

/// Clears colour to zero, and depth and stencil to their clear values.
pub fn clear_all() {
    clear_to(0);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

pub fn clear_depth(depth: f32) {
    glClearDepth(depth.into());
    glClear(GL_DEPTH_BUFFER_BIT);
}

pub fn clear_stencil(value: u32) {
    glClearStencil(value as i32);
    glClear(GL_STENCIL_BUFFER_BIT);
}

pub fn set_enabled(capability: u32, on: bool) {
    if on {
        glEnable(capability)
    } else {
        glDisable(capability)
    }
}

/// Turns on the logic op of the surface's colour mode.
pub fn logic_op(op: u32) {
    glLogicOp(op);
    glEnable(logic_op_enable());
}

pub fn logic_op_enable() -> u32 {
    if index_mode() {
        GL_INDEX_LOGIC_OP
    } else {
        GL_COLOR_LOGIC_OP
    }
}

pub fn scissor([x, y, width, height]: [i32; 4]) {
    glScissor(x, y, width, height);
    glEnable(GL_SCISSOR_TEST);
}

pub fn rect([x, y, width, height]: [i32; 4]) {
    glRecti(x, y, x + width, y + height);
}

pub fn fill(value: u32) {
    paint(value);
    rect(WHOLE);
}

pub fn fill_color(color: Color) {
    glColor4fv(&color);
    rect(WHOLE);
}

/// Covers the surface with a quadrilateral. Before each vertex, `attributes` gets its position
/// as fractions of the surface, and returns its depth.
pub fn cover(attributes: impl Fn(f32, f32) -> f32) {
    glBegin(GL_QUADS);
    for (u, v) in [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)] {
        let depth = attributes(u, v);
        glVertex3f(u * SIDE, v * SIDE, depth);
    }
    glEnd();
}

pub fn fill_at(depth: f32, value: u32) {
    paint(value);
    cover(|_, _| depth);
}

/// Covers the surface with texture coordinates that run from `low` to `high` on both axes.
pub fn cover_textured(low: f32, high: f32) {
    cover(|u, v| {
        glTexCoord2f(low + u * (high - low), low + v * (high - low));
        0.0
    });
}

/// Where a pixel's centre lies, as a fraction of the surface.
pub fn fraction(pixel: i32) -> f32 {
    (pixel as f32 + 0.5) / SIDE
}

pub fn centre(x: i32, y: i32) -> [f32; 2] {
    [x as f32 + 0.5, y as f32 + 0.5]
}

pub fn primitive(mode: u32, vertices: &[[f32; 2]]) {
    glBegin(mode);
    vertices.iter().for_each(|vertex| glVertex2fv(vertex));
    glEnd();
}

/// Sets the raster position, which may be outside the surface.
pub fn raster_at(x: i32, y: i32) {
    glRasterPos2i(0, 0);
    glBitmap(0, 0, 0.0, 0.0, x as f32, y as f32, &[0]);
}

/// Draws an image with `glDrawPixels`; `value` counts from its corner.
pub fn draw_image([left, bottom, width, height]: [i32; 4], value: &dyn Fn(i32, i32) -> u32) {
    let values: Vec<u32> = (0..width * height)
        .map(|i| representable(value(i % width, i / width)))
        .collect();
    raster_at(left, bottom);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glDrawPixels(
        width,
        height,
        pixel_format(),
        GL_UNSIGNED_BYTE,
        &pixel_bytes(&values),
    );
    glPixelStorei(GL_UNPACK_ALIGNMENT, 4);
}

/// A different value for each position.
pub fn speckle(x: i32, y: i32) -> u32 {
    noise(y * 1000 + x)
}

/// Draws [`speckle`] over the surface and returns it.
pub fn backdrop() -> Picture {
    draw_image(WHOLE, &speckle);
    Picture::from_fn(|x, y| representable(speckle(x, y)))
}

/// Compiles a display list.
pub fn compile(commands: impl FnOnce()) -> u32 {
    let list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    commands();
    glEndList();
    list
}

pub fn inside_begin_end(commands: impl FnOnce()) {
    glBegin(GL_POINTS);
    commands();
    glEnd();
}

/// One name from a `glGen` command.
pub fn generate(command: fn(i32, &mut [u32])) -> u32 {
    query_one(|out| command(1, out))
}

pub fn filters(target: u32, minify: u32, magnify: u32) {
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, minify);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, magnify);
}

pub fn environment(name: u32, value: u32) {
    glTexEnvi(GL_TEXTURE_ENV, name, value);
}

/// Enables and binds a new texture, unfiltered and in place of the fragment's colour.
pub fn new_texture(target: u32) -> u32 {
    let texture = generate(glGenTextures);
    glBindTexture(target, texture);
    filters(target, GL_NEAREST, GL_NEAREST);
    environment(GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glEnable(target);
    texture
}

/// Specifies a square RGBA8 image.
pub fn texture_image(target: u32, level: i32, size: i32, texel: &dyn Fn(i32, i32) -> u32) {
    let texels: Vec<_> = (0..size * size)
        .map(|i| texel(i % size, i / size).to_be_bytes())
        .collect();
    glTexImage2D(
        target,
        level,
        GL_RGBA8,
        size,
        size,
        0,
        GL_RGBA,
        GL_UNSIGNED_BYTE,
        &texels,
    );
}

/// A [`new_texture`] of one texel.
pub fn solid_texture(internal_format: u32, color: Color) -> u32 {
    let texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(
        GL_TEXTURE_2D,
        0,
        internal_format,
        1,
        1,
        0,
        GL_RGBA,
        GL_FLOAT,
        &color,
    );
    texture
}

pub fn level_parameter(target: u32, level: i32, name: u32) -> i32 {
    query_one(|out| glGetTexLevelParameteriv(target, level, name, out))
}

/// A colour from a function of the channel's number.
pub fn channels(value: impl Fn(usize) -> f32) -> Color {
    std::array::from_fn(value)
}

pub fn mix(from: Color, to: Color, weight: f32) -> Color {
    channels(|c| from[c] + (to[c] - from[c]) * weight)
}

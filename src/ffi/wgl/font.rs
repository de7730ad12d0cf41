//! Display lists from the glyphs of a font.

use windows_sys::Win32::Graphics::OpenGL::GLYPHMETRICSFLOAT;

use super::context::with_current;
use super::{Bool, Error, succeeds};
use crate::context::{Command, Context};
use crate::enums::Attribute;
use crate::error::{GlError, GlResult};
use crate::gl::{GL_CCW, GL_LINES, GL_TRIANGLES};
use crate::math::Matrix;
use crate::window::win32::{Dc, Encoding, Font, Outlines, Shape};

const WGL_FONT_LINES: i32 = 0;
const WGL_FONT_POLYGONS: i32 = 1;
/// All that GDI has codes for.
const MAX_GLYPHS: u32 = 1 << 16;

/// Compiles a list for each of `count` characters. `body` gets its place in that run.
fn define_lists(
    count: u32,
    list_base: u32,
    mut body: impl FnMut(&mut Context, u32) -> GlResult,
) -> Result<(), Error> {
    Error::InvalidParameter.unless(count <= MAX_GLYPHS)?;
    let defined = with_current(|gl| {
        gl.outside_begin_end()?;
        (0..count).try_for_each(|index| match list_base.wrapping_add(index) {
            // List 0 does not exist, but programs that start there expect the rest to work.
            0 => Ok(()),
            list => gl.define_list(list, |gl| body(gl, index)),
        })
    });
    defined
        .ok_or(Error::InvalidHandle)?
        .map_err(|error| match error {
            GlError::OutOfMemory => Error::NoResources,
            _ => Error::InvalidOperation,
        })
}

fn submit_shape(gl: &mut Context, shape: &Shape, format: i32, depth: f32) -> GlResult {
    let position = |[x, y, z]: [f32; 3]| Command::Vertex([x, y, z, 1.0]);
    if format == WGL_FONT_LINES {
        gl.submit(Command::Begin(GL_LINES))?;
        for end in shape.lines(depth) {
            gl.submit(position(end))?;
        }
    } else {
        gl.submit_call("glFrontFace", |gl| gl.front_face(GL_CCW))?;
        gl.submit(Command::Begin(GL_TRIANGLES))?;
        for [corner, [x, y, z]] in shape.triangles(depth) {
            gl.submit(Command::Attribute(Attribute::Normal, [x, y, z, 1.0]))?;
            gl.submit(position(corner))?;
        }
    }
    gl.submit(Command::End)?;
    let advance = [shape.metrics.gmfCellIncX, shape.metrics.gmfCellIncY, 0.0];
    gl.submit_call("glTranslatef", move |gl| {
        gl.mult_matrix(Matrix::translation(advance))
    })
}

macro_rules! exports {
    ($encoding:ident: $bitmaps:ident, $outlines:ident) => {
        #[unsafe(no_mangle)]
        extern "system" fn $bitmaps(dc: Dc, first: u32, count: u32, list_base: u32) -> Bool {
            let encoding = Encoding::$encoding;
            succeeds(|| use_bitmaps(Font { dc, encoding }, [first, count, list_base]))
        }

        #[unsafe(no_mangle)]
        unsafe extern "system" fn $outlines(
            dc: Dc,
            first: u32,
            count: u32,
            list_base: u32,
            deviation: f32,
            depth: f32,
            format: i32,
            metrics: *mut GLYPHMETRICSFLOAT,
        ) -> Bool {
            let (encoding, run) = (Encoding::$encoding, [first, count, list_base]);
            let font = Font { dc, encoding };
            // SAFETY: the caller gives null, or room for `count` metrics.
            succeeds(|| unsafe { use_outlines(font, run, deviation, depth, format, metrics) })
        }
    };
}

exports!(CodePage: wglUseFontBitmapsA, wglUseFontOutlinesA);
exports!(Unicode: wglUseFontBitmapsW, wglUseFontOutlinesW);

fn use_bitmaps(font: Font, [first, count, list_base]: [u32; 3]) -> Result<(), Error> {
    Error::InvalidHandle.unless(font.dc.exists())?;
    define_lists(count, list_base, |gl, index| {
        font.bitmap(first.saturating_add(index))
            .map_or(Ok(()), |glyph| {
                gl.submit_bitmap(glyph.size, glyph.origin, glyph.advance, &glyph.rows)
            })
    })
}

/// # Safety
/// `metrics` is null or has room for `count`.
unsafe fn use_outlines(
    font: Font,
    [first, count, list_base]: [u32; 3],
    deviation: f32,
    depth: f32,
    format: i32,
    metrics: *mut GLYPHMETRICSFLOAT,
) -> Result<(), Error> {
    Error::InvalidHandle.unless(font.dc.exists())?;
    let known = matches!(format, WGL_FONT_LINES | WGL_FONT_POLYGONS);
    Error::InvalidParameter.unless(known && deviation >= 0.0 && depth >= 0.0)?;
    let outlines = Outlines::of(font, deviation).ok_or(Error::InvalidData)?;
    define_lists(count, list_base, |gl, index| {
        let shape = outlines.shape(first.saturating_add(index));
        if !metrics.is_null() {
            // SAFETY: the caller's promise.
            unsafe { metrics.add(index as usize).write_unaligned(shape.metrics) };
        }
        submit_shape(gl, &shape, format, depth)
    })
}

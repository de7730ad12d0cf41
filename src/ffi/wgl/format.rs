//! Pixel formats, with WGL_ARB_pixel_format and WGL_ARB_multisample.

use windows_sys::Win32::Graphics::OpenGL::PIXELFORMATDESCRIPTOR;

use super::{Bool, Error, report, succeeds};
use crate::enums::wgl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::WindowBuffer;
use crate::window::win32::{Canvas, Dc, PixelFormat};
use crate::window::{Pbuffer, Rule, configs};

fn numbered(number: i32) -> Result<&'static PixelFormat, Error> {
    PixelFormat::numbered(number).ok_or(Error::InvalidPixelFormat)
}

#[unsafe(no_mangle)]
unsafe extern "system" fn wglChoosePixelFormat(
    dc: Dc,
    wanted: *const PIXELFORMATDESCRIPTOR,
) -> i32 {
    report(|| {
        Error::InvalidHandle.unless(dc.exists())?;
        Error::InvalidParameter.unless(!wanted.is_null())?;
        // SAFETY: the caller gives a descriptor.
        let format = PixelFormat::nearest(dc, &unsafe { wanted.read_unaligned() });
        Ok(format.ok_or(Error::InvalidPixelFormat)?.number)
    })
}

/// Returns the number of formats.
#[unsafe(no_mangle)]
unsafe extern "system" fn wglDescribePixelFormat(
    dc: Dc,
    number: i32,
    size: u32,
    out: *mut u8,
) -> i32 {
    report(|| {
        Error::InvalidHandle.unless(dc.exists())?;
        if !out.is_null() && size > 0 {
            let format = PixelFormat::numbered(number).ok_or(Error::InvalidParameter)?;
            let found = format.describe();
            let size = size_of_val(&found).min(size as usize);
            // SAFETY: the caller gives room for `size` bytes.
            unsafe { out.copy_from((&raw const found).cast(), size) };
        }
        Ok(PixelFormat::all().len() as i32)
    })
}

#[unsafe(no_mangle)]
extern "system" fn wglGetPixelFormat(dc: Dc) -> i32 {
    report(|| {
        let canvas = Canvas::of(dc).map_err(|_| Error::InvalidPixelFormat)?;
        Ok(canvas.format.number)
    })
}

/// The descriptor is only for metafiles.
#[unsafe(no_mangle)]
extern "system" fn wglSetPixelFormat(dc: Dc, number: i32, _: *const PIXELFORMATDESCRIPTOR) -> Bool {
    succeeds(|| {
        Error::InvalidHandle.unless(dc.exists())?;
        Ok(Canvas::set_format(dc, numbered(number)?)?)
    })
}

/// An attribute's value, and how `wglChoosePixelFormatARB` compares it.
fn attribute(format: &PixelFormat, name: i32) -> Result<(i32, Rule), Error> {
    let (config, layout, accum) = (format.config, format.layout, format.accum_sizes());
    let flag = |holds: bool| (holds.into(), Rule::Exact);
    let either = |holds, yes, no| (if holds { yes } else { no }, Rule::Exact);
    let size = |bits: u8| (bits.into(), Rule::AtLeast);
    let fact = |value: i32| (value, Rule::Ignored);
    let multisample = config.samples > 1;
    Ok(match name {
        WGL_NUMBER_PIXEL_FORMATS_ARB => fact(PixelFormat::all().len() as i32),
        WGL_DRAW_TO_WINDOW_ARB => flag(format.for_windows),
        WGL_DRAW_TO_PBUFFER_ARB => flag(!format.is_generic()),
        WGL_DRAW_TO_BITMAP_ARB | WGL_SUPPORT_GDI_ARB => flag(format.supports_gdi),
        WGL_ACCELERATION_ARB => either(
            format.is_generic(),
            WGL_NO_ACCELERATION_ARB,
            WGL_FULL_ACCELERATION_ARB,
        ),
        WGL_NEED_PALETTE_ARB => flag(format.needs_palette()),
        WGL_NEED_SYSTEM_PALETTE_ARB | WGL_SWAP_LAYER_BUFFERS_ARB => flag(false),
        WGL_SUPPORT_OPENGL_ARB | WGL_SHARE_DEPTH_ARB..=WGL_SHARE_ACCUM_ARB => flag(true),
        WGL_SWAP_METHOD_ARB => either(config.double, WGL_SWAP_COPY_ARB, WGL_SWAP_UNDEFINED_ARB),
        WGL_NUMBER_OVERLAYS_ARB | WGL_NUMBER_UNDERLAYS_ARB => size(0),
        WGL_TRANSPARENT_ARB | WGL_TRANSPARENT_RED_VALUE_ARB..=WGL_TRANSPARENT_INDEX_VALUE_ARB => {
            fact(0)
        }
        WGL_DOUBLE_BUFFER_ARB => flag(config.double),
        WGL_STEREO_ARB => flag(config.stereo),
        WGL_PIXEL_TYPE_ARB => either(
            config.index_mode(),
            WGL_TYPE_COLORINDEX_ARB,
            WGL_TYPE_RGBA_ARB,
        ),
        // With alpha, as drivers and the descriptor have it, though the specification says without.
        WGL_COLOR_BITS_ARB => size(layout.bits),
        WGL_RED_BITS_ARB..=WGL_ALPHA_SHIFT_ARB => {
            let place = (name - WGL_RED_BITS_ARB) as usize;
            match place % 2 {
                0 => size(layout.sizes[place / 2]),
                _ => fact(layout.shifts[place / 2].into()),
            }
        }
        WGL_ACCUM_BITS_ARB => size(accum.iter().sum()),
        WGL_ACCUM_RED_BITS_ARB..=WGL_ACCUM_ALPHA_BITS_ARB => {
            size(accum[(name - WGL_ACCUM_RED_BITS_ARB) as usize])
        }
        WGL_DEPTH_BITS_ARB => size(config.bits(WindowBuffer::Depth) as u8),
        WGL_STENCIL_BITS_ARB => size(config.bits(WindowBuffer::Stencil) as u8),
        WGL_AUX_BUFFERS_ARB => size(config.aux),
        WGL_SAMPLE_BUFFERS_ARB => size(multisample.into()),
        WGL_SAMPLES_ARB => size(if multisample { config.samples as u8 } else { 0 }),
        WGL_FRAMEBUFFER_SRGB_CAPABLE_ARB if configs::offers_srgb() => {
            flag(configs::is_srgb(&config))
        }
        WGL_MAX_PBUFFER_WIDTH_ARB | WGL_MAX_PBUFFER_HEIGHT_ARB => fact(Pbuffer::MAX_SIZE),
        WGL_MAX_PBUFFER_PIXELS_ARB => fact(Pbuffer::MAX_PIXELS),
        _ => return Err(Error::InvalidParameter),
    })
}

/// # Safety
/// `names` and `values` are null or have `count` elements.
unsafe fn get_attributes<T>(
    (dc, number, plane): (Dc, i32, i32),
    count: u32,
    names: *const i32,
    values: *mut T,
    convert: fn(i32) -> T,
) -> Bool {
    succeeds(|| {
        Error::DcNotFound.unless(dc.exists())?;
        Error::InvalidParameter.unless(count == 0 || !names.is_null() && !values.is_null())?;
        for index in 0..count as usize {
            // SAFETY: the caller's promise.
            let name = unsafe { names.add(index).read_unaligned() };
            let format = match name {
                WGL_NUMBER_PIXEL_FORMATS_ARB => numbered(1)?,
                _ if plane != 0 => return Err(Error::InvalidParameter),
                _ => numbered(number)?,
            };
            let value = convert(attribute(format, name)?.0);
            // SAFETY: the caller's promise.
            unsafe { values.add(index).write_unaligned(value) };
        }
        Ok(())
    })
}

pub unsafe extern "system" fn wglGetPixelFormatAttribivARB(
    dc: Dc,
    number: i32,
    plane: i32,
    count: u32,
    names: *const i32,
    values: *mut i32,
) -> Bool {
    // SAFETY: the caller gives so many names, and room for their values.
    unsafe { get_attributes((dc, number, plane), count, names, values, |value| value) }
}

pub unsafe extern "system" fn wglGetPixelFormatAttribfvARB(
    dc: Dc,
    number: i32,
    plane: i32,
    count: u32,
    names: *const i32,
    values: *mut f32,
) -> Bool {
    // SAFETY: the caller gives so many names, and room for their values.
    unsafe { get_attributes((dc, number, plane), count, names, values, |n| n as f32) }
}

/// `floats` is read as the bits of its numbers.
pub unsafe extern "system" fn wglChoosePixelFormatARB(
    dc: Dc,
    integers: AttributeList,
    floats: AttributeList,
    room: u32,
    numbers: *mut i32,
    count: Out<u32>,
) -> Bool {
    succeeds(|| {
        Error::DcNotFound.unless(dc.exists())?;
        Error::InvalidParameter.unless(room == 0 || !numbers.is_null())?;
        let number = |bits: i32| f32::from_bits(bits as u32).ceil() as i32;
        let floats = floats
            .pairs(0)
            .map(|(name, value)| (number(name), number(value)));
        let mut formats: Vec<_> = PixelFormat::all().iter().collect();
        for (name, asked) in integers.pairs(0).chain(floats) {
            let rule = attribute(numbered(1)?, name)?.1;
            formats.retain(|format| {
                attribute(format, name).is_ok_and(|(value, _)| match rule {
                    // Any number but 0 is true.
                    Rule::Exact if value <= 1 => (value != 0) == (asked != 0),
                    Rule::Exact => value == asked,
                    Rule::AtLeast => value >= asked,
                    _ => true,
                })
            });
        }
        configs::keep_special_if_needed(&mut formats, |it| configs::is_special(&it.config));
        // What was not asked for and changes the picture or the speed comes last.
        formats.sort_by_key(|format| {
            let config = format.config;
            (
                (
                    config.index_mode(),
                    format.is_generic(),
                    format.supports_gdi,
                ),
                (
                    config.samples,
                    configs::is_srgb(&config),
                    config.stereo,
                    !config.double,
                ),
                (config.aux, format.layout.sizes[3]),
                (config.bits(WindowBuffer::Depth), config.stencil),
            )
        });
        formats.truncate(room as usize);
        for (index, format) in formats.iter().enumerate() {
            // SAFETY: the caller gives room for so many.
            unsafe { numbers.add(index).write_unaligned(format.number) };
        }
        count.set(formats.len() as u32);
        Ok(())
    })
}

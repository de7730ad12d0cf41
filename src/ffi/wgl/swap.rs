//! Swapping buffers, with WGL_EXT_swap_control and GL_WIN_swap_hint.

use super::context::{current_binding, with_current};
use super::{Bool, Error, report, succeeds};
use crate::error::GlError;
use crate::surface::Rect;
use crate::window::win32::{Canvas, Dc};

const WGL_SWAP_MAIN_PLANE: u32 = 1;
const WGL_SWAPMULTIPLE_MAX: u32 = 16;

/// A `WGLSWAP`.
#[repr(C)]
struct Swap {
    dc: Dc,
    planes: u32,
}

#[unsafe(no_mangle)]
extern "system" fn wglSwapBuffers(dc: Dc) -> Bool {
    wglSwapLayerBuffers(dc, WGL_SWAP_MAIN_PLANE)
}

/// Other planes do not exist, and so have nothing to swap.
#[unsafe(no_mangle)]
extern "system" fn wglSwapLayerBuffers(dc: Dc, planes: u32) -> Bool {
    succeeds(|| {
        let canvas = Canvas::of(dc)?;
        if planes & WGL_SWAP_MAIN_PLANE != 0 {
            canvas.use_through(dc);
            with_current(|gl| canvas.swap(Some(gl))).unwrap_or_else(|| canvas.swap(None));
        }
        Ok(())
    })
}

/// Returns a bit for each swap that succeeded.
#[unsafe(no_mangle)]
unsafe extern "system" fn wglSwapMultipleBuffers(count: u32, swaps: *const Swap) -> u32 {
    report(|| {
        Error::InvalidParameter.unless(count <= WGL_SWAPMULTIPLE_MAX && !swaps.is_null())?;
        // SAFETY: the caller gives so many.
        let swaps = unsafe { std::slice::from_raw_parts(swaps, count as usize) };
        let swap = |(index, swap): (usize, &Swap)| {
            (wglSwapLayerBuffers(swap.dc, swap.planes) as u32) << index
        };
        Ok(swaps.iter().enumerate().map(swap).sum())
    })
}

pub extern "system" fn wglSwapIntervalEXT(interval: i32) -> Bool {
    succeeds(|| {
        let interval = interval.try_into().map_err(|_| Error::InvalidData)?;
        let bound = current_binding().ok_or(Error::DcNotFound)?;
        bound.canvas.set_swap_interval(interval);
        Ok(())
    })
}

pub extern "system" fn wglGetSwapIntervalEXT() -> i32 {
    report(|| {
        let bound = current_binding().ok_or(Error::DcNotFound)?;
        Ok(bound.canvas.swap_interval() as i32)
    })
}

pub extern "system" fn glAddSwapHintRectWIN(x: i32, y: i32, width: i32, height: i32) {
    report(|| {
        match (width.try_into(), height.try_into(), current_binding()) {
            (Ok(width), Ok(height), Some(bound)) => {
                bound.canvas.add_swap_hint(Rect::sized(x, y, width, height));
            }
            _ => _ = with_current(|gl| gl.raise(GlError::InvalidValue("the size is negative"))),
        }
        Ok(())
    });
}

//! WGL_ARB_pbuffer. A pbuffer's handle is that of its one device context.

use std::sync::Arc;

use super::{Bool, Error, report, succeeds};
use crate::enums::wgl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::win32::{Canvas, Dc, PixelFormat};

fn find(pbuffer: Dc) -> Result<Arc<Canvas>, Error> {
    let canvas = Canvas::of(pbuffer).ok().filter(|it| it.is_pbuffer());
    canvas.ok_or(Error::InvalidHandle)
}

pub extern "system" fn wglCreatePbufferARB(
    dc: Dc,
    format: i32,
    width: i32,
    height: i32,
    attributes: AttributeList,
) -> Dc {
    report(|| {
        Error::DcNotFound.unless(dc.exists())?;
        let format = PixelFormat::numbered(format).filter(|format| !format.is_generic());
        let format = format.ok_or(Error::InvalidPixelFormat)?;
        Error::InvalidData.unless(width > 0 && height > 0)?;
        let mut or_largest = false;
        for (name, value) in attributes.pairs(0) {
            Error::InvalidData.unless(name == WGL_PBUFFER_LARGEST_ARB)?;
            or_largest = value != 0;
        }
        let size = [width as u32, height as u32];
        Ok(Canvas::create_pbuffer(format, size, or_largest)?)
    })
}

pub extern "system" fn wglGetPbufferDCARB(pbuffer: Dc) -> Dc {
    report(|| find(pbuffer).map(|_| pbuffer))
}

pub extern "system" fn wglReleasePbufferDCARB(pbuffer: Dc, dc: Dc) -> Bool {
    succeeds(|| {
        find(pbuffer)?;
        Error::DcNotFound.unless(dc == pbuffer)
    })
}

pub extern "system" fn wglDestroyPbufferARB(pbuffer: Dc) -> Bool {
    succeeds(|| find(pbuffer).map(|canvas| canvas.destroy_pbuffer()))
}

pub extern "system" fn wglQueryPbufferARB(pbuffer: Dc, name: i32, value: Out<u32>) -> Bool {
    succeeds(|| {
        let [width, height] = find(pbuffer)?.drawable().size();
        value.set(match name {
            WGL_PBUFFER_WIDTH_ARB => width,
            WGL_PBUFFER_HEIGHT_ARB => height,
            WGL_PBUFFER_LOST_ARB => 0,
            _ => return Err(Error::InvalidData),
        });
        Ok(())
    })
}

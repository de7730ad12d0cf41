//! Exports of Microsoft's opengl32.dll for what we lack: overlay and underlay planes, and metafiles.
//!
//! Each has its true parameters, since on 32-bit Windows the function takes them off the stack.

use super::{Error, report};
use crate::window::win32::Dc;

macro_rules! absent {
    ($($name:ident($($parameter:ty),*) => $error:ident;)+) => {$(
        #[unsafe(no_mangle)]
        extern "system" fn $name($(_: $parameter),*) -> usize {
            report(|| Err(Error::$error))
        }
    )+};
}

absent! {
    wglDescribeLayerPlane(Dc, i32, i32, u32, usize) => InvalidParameter;
    wglGetLayerPaletteEntries(Dc, i32, i32, i32, usize) => InvalidParameter;
    wglSetLayerPaletteEntries(Dc, i32, i32, i32, usize) => InvalidParameter;
    wglRealizeLayerPalette(Dc, i32, i32) => InvalidParameter;
    wglGetDefaultProcAddress(usize) => ProcNotFound;
    glDebugEntry(u32, u32) => NotSupported;
    GlmfBeginGlsBlock(Dc) => NotSupported;
    GlmfCloseMetaFile(Dc) => NotSupported;
    GlmfEndGlsBlock(Dc) => NotSupported;
    GlmfEndPlayback(Dc) => NotSupported;
    GlmfInitPlayback(Dc, usize, usize) => NotSupported;
    GlmfPlayGlsRecord(Dc, u32, usize, usize) => NotSupported;
}

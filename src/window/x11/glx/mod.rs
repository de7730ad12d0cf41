//! GLX 1.4. All of it runs in the client, so the server needs no GLX of its own.

mod config;
pub mod context;
mod display;
pub mod drawable;
mod visuals;

use std::ffi::{CStr, CString, c_int};

pub use config::FbConfig;
pub use display::{Display, Request, XError};

use crate::enums::glx::*;
use crate::sys::Lazy;
use crate::window::{configs, offers_create_context};

/// An X resource ID as Xlib passes it.
pub type Xid = std::ffi::c_ulong;

const EXTENSIONS: &str = "GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_swap_control \
    GLX_EXT_visual_rating GLX_MESA_copy_sub_buffer GLX_MESA_swap_control GLX_OML_swap_method \
    GLX_SGI_make_current_read GLX_SGI_swap_control GLX_SGIS_multisample GLX_SGIX_fbconfig \
    GLX_SGIX_pbuffer ";
const CREATE_CONTEXT: &str = "GLX_ARB_create_context GLX_ARB_create_context_profile ";

const SRGB: &str = "GLX_ARB_framebuffer_sRGB GLX_EXT_framebuffer_sRGB ";

/// The client's and the server's strings are the same.
pub fn string(name: c_int) -> Option<&'static CStr> {
    static OFFERED: Lazy<Option<CString>> = Lazy::new(|| {
        let groups = [
            offers_create_context().then_some(CREATE_CONTEXT),
            configs::offers_srgb().then_some(SRGB),
            Some(EXTENSIONS),
        ];
        CString::new(String::from_iter(groups.into_iter().flatten())).ok()
    });
    match name {
        GLX_VENDOR => Some(c"relicgl"),
        GLX_VERSION => Some(c"1.4"),
        GLX_EXTENSIONS => OFFERED.as_deref(),
        _ => None,
    }
}

//! FBConfigs and visuals (GLX 1.4 §3.3.3 and §3.4.1).

use std::ffi::c_int;
use std::ptr::null_mut;

use super::display::XDisplay;
use crate::enums::glx::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::contexts::Handle;
use crate::window::x11::XVisualInfo;
use crate::window::x11::glx::FbConfig;

/// The handles in an array for the program to free with `XFree`; null if there are none.
fn hand_out(configs: Option<Vec<FbConfig>>, count: Out<c_int>) -> *mut Handle {
    let configs = configs.unwrap_or_default();
    count.set(0);
    if configs.is_empty() {
        return null_mut();
    }
    // SAFETY: `XFree` is `free`, and we write as many handles as we allocated.
    unsafe {
        let array = libc::malloc(configs.len() * size_of::<Handle>()).cast::<Handle>();
        if !array.is_null() {
            for (position, config) in configs.iter().enumerate() {
                array.add(position).write(Handle(config.id));
            }
            count.set(configs.len() as c_int);
        }
        array
    }
}

/// Stores the value and returns `Success`, or returns the error's code.
pub fn answer(value: Out<c_int>, result: Result<c_int, c_int>) -> c_int {
    result.map(|answer| value.set(answer)).err().unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetFBConfigs(display: XDisplay, screen: c_int, count: Out<c_int>) -> *mut Handle {
    hand_out(
        display.query(|display| Some(display.listed_configs(screen))),
        count,
    )
}

#[unsafe(no_mangle)]
pub extern "C" fn glXChooseFBConfig(
    display: XDisplay,
    screen: c_int,
    attributes: AttributeList,
    count: Out<c_int>,
) -> *mut Handle {
    let configs = display.query(|display| display.choose_configs(screen, attributes.pairs(0)));
    hand_out(configs, count)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetFBConfigAttrib(
    display: XDisplay,
    config: Handle,
    name: c_int,
    value: Out<c_int>,
) -> c_int {
    let result = display.query(|display| Some(display.config(config)?.attribute(name)));
    result.map_or(GLX_BAD_VALUE, |it| {
        answer(value, it.ok_or(GLX_BAD_ATTRIBUTE))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetVisualFromFBConfig(display: XDisplay, config: Handle) -> *mut XVisualInfo {
    let info = display.query(|display| Some(display.hand_out_visual(display.config(config)?)));
    info.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn glXChooseVisual(
    display: XDisplay,
    screen: c_int,
    attributes: AttributeList,
) -> *mut XVisualInfo {
    const FLAGS: [i32; 4] = [GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO];
    let info = display.query(|display| {
        let config = display.choose_visual(screen, attributes.with_flags(0, &FLAGS))?;
        Some(display.hand_out_visual(config))
    });
    info.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn glXGetConfig(
    display: XDisplay,
    info: Option<&XVisualInfo>,
    name: c_int,
    value: Out<c_int>,
) -> c_int {
    let result = display.query(|display| {
        Some(info.map_or(Err(GLX_BAD_VALUE), |info| {
            display.visual_attribute(info, name)
        }))
    });
    answer(value, result.unwrap_or(Err(GLX_NO_EXTENSION)))
}

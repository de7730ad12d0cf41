//! Displays, devices and configs (EGL 1.5 §3.2 to §3.4, EGL_EXT_device_base).

use std::ffi::{c_char, c_void};

use super::{Boolean, call, succeeds};
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::window::contexts::Handle;
use crate::window::egl::display::{self, DEVICE};
use crate::window::egl::{Display, EglConfig, Error, Result, minor_version};

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetDisplay(native: *mut c_void) -> Handle {
    // SAFETY: the caller passes a native display.
    call(|| Ok(unsafe { display::get(native) }))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetPlatformDisplayEXT(
    kind: i32,
    native: *mut c_void,
    attributes: AttributeList,
) -> Handle {
    // SAFETY: the caller passes a native display.
    call(|| unsafe { display::get_on_platform(kind, native, attributes.pairs(EGL_NONE)) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetPlatformDisplay(
    kind: i32,
    native: *mut c_void,
    attributes: AttributeList<isize>,
) -> Handle {
    // SAFETY: the caller passes a native display.
    call(|| unsafe { display::get_on_platform(kind, native, attributes.pairs(EGL_NONE)) })
}

#[unsafe(no_mangle)]
extern "C" fn eglInitialize(handle: Handle, major: Out<i32>, minor: Out<i32>) -> Boolean {
    succeeds(|| {
        display::initialize(handle)?;
        major.set(1);
        minor.set(minor_version());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglTerminate(handle: Handle) -> Boolean {
    succeeds(|| display::terminate(handle))
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryString(handle: Handle, name: i32) -> *const c_char {
    call(|| Ok(display::string(handle, name)?.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDevicesEXT(room: i32, devices: Out<Handle>, count: Out<i32>) -> Boolean {
    succeeds(|| {
        Error::BadParameter.unless(!count.is_null() && (devices.is_null() || room > 0))?;
        devices.set(DEVICE);
        count.set(1);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char {
    call(|| {
        Error::BadDevice.unless(device == DEVICE)?;
        Error::BadParameter.unless(name == EGL_EXTENSIONS)?;
        Ok(c"EGL_MESA_device_software".as_ptr())
    })
}

/// A software device has no attributes.
#[unsafe(no_mangle)]
extern "C" fn eglQueryDeviceAttribEXT(device: Handle, _name: i32, _value: Out<isize>) -> Boolean {
    succeeds(|| {
        Error::BadDevice
            .unless(device == DEVICE)
            .and(Err(Error::BadAttribute))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryDisplayAttribEXT(handle: Handle, name: i32, value: Out<Handle>) -> Boolean {
    succeeds(|| {
        Display::find(handle)?;
        Error::BadAttribute.unless(name == EGL_DEVICE_EXT)?;
        value.set(DEVICE);
        Ok(())
    })
}

/// # Safety
/// `array` is null, or has room for `room` handles.
unsafe fn hand_out(
    configs: &[EglConfig],
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Result {
    Error::BadParameter.unless(!count.is_null())?;
    let mut configs = configs;
    if !array.is_null() {
        configs = &configs[..configs.len().min(room.max(0) as usize)];
        for (position, config) in configs.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { array.add(position).write(Handle(config.id as usize)) };
        }
    }
    count.set(configs.len() as i32);
    Ok(())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetConfigs(
    display: Handle,
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Boolean {
    // SAFETY: the caller passes such an array.
    succeeds(|| unsafe { hand_out(&Display::find(display)?.configs, array, room, count) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglChooseConfig(
    display: Handle,
    attributes: AttributeList,
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let configs = Display::find(display)?.choose(attributes.pairs(EGL_NONE))?;
        // SAFETY: the caller passes such an array.
        unsafe { hand_out(&configs, array, room, count) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglGetConfigAttrib(
    display: Handle,
    config: Handle,
    name: i32,
    value: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let config = Display::find(display)?.config(config)?;
        value.set(config.attribute(name).ok_or(Error::BadAttribute)?);
        Ok(())
    })
}

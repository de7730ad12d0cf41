//! A glutin program that names no version, and so asks for 3.3 core, over GLX, EGL and Wayland.
//! The test starts itself as that program, since the loader must find relicgl first.

use std::error::Error;
use std::ffi::c_void;
use std::num::NonZero;
use std::process::Command;
use std::ptr::{NonNull, null};

use glutin::config::{Api, ConfigTemplateBuilder};
use glutin::context::ContextAttributesBuilder;
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use harness::{Program, Weston, Xvfb, names};
use libloading::Library;
use raw_window_handle::{
    RawDisplayHandle, RawWindowHandle, WaylandDisplayHandle, WaylandWindowHandle,
    XlibDisplayHandle, XlibWindowHandle,
};
use x11_dl::xlib::Xlib;

const SIZE: NonZero<u32> = NonZero::new(64).unwrap();

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;
type Handles = (RawDisplayHandle, RawWindowHandle);

fn main() -> Result {
    match std::env::var("PLATFORM_UNDER_TEST").as_deref() {
        Ok("glx") => draw(x_window()?, DisplayApiPreference::Glx(Box::new(|_| {}))),
        Ok("egl") => draw(x_window()?, DisplayApiPreference::Egl),
        Ok(_) => draw(wayland_window()?, DisplayApiPreference::Egl),
        Err(_) => test(),
    }
}

fn test() -> Result {
    let mut command = Command::new(std::env::current_exe()?);
    command.env("LD_LIBRARY_PATH", names());
    let server = Xvfb::with(24, &["-nocursor"]);
    command.env("DISPLAY", server.display());
    server.shows_picture(command.env("PLATFORM_UNDER_TEST", "glx"));
    server.shows_picture(command.env("PLATFORM_UNDER_TEST", "egl"));

    let weston = Weston::start();
    let window = weston.client(Program::new("toolkits/wayland_window"));
    let window = window.flags(&["-shared", "-fPIC"]).build();
    command
        .env("PLATFORM_UNDER_TEST", "wayland")
        .arg(window.path());
    weston.screen().shows_picture(weston.serve(&mut command));
    Ok(())
}

fn x_window() -> Result<Handles> {
    let (xlib, size) = (Xlib::open()?, SIZE.get());
    // SAFETY: the display is open.
    unsafe {
        let x = NonNull::new((xlib.XOpenDisplay)(null())).ok_or("cannot open the X display")?;
        let root = (xlib.XDefaultRootWindow)(x.as_ptr());
        let window = (xlib.XCreateSimpleWindow)(x.as_ptr(), root, 0, 0, size, size, 0, 0, 0);
        (xlib.XMapWindow)(x.as_ptr(), window);
        let display = XlibDisplayHandle::new(Some(x.cast()), 0);
        Ok((display.into(), XlibWindowHandle::new(window).into()))
    }
}

fn wayland_window() -> Result<Handles> {
    type Object = NonNull<c_void>;
    let path = std::env::args().nth(1).ok_or("no library")?;
    // SAFETY: these are the functions of `tests/c/wayland_window.h`, and they stay loaded.
    unsafe {
        let library = Box::leak(Box::new(Library::new(path)?));
        let display = library.get::<extern "C" fn() -> Object>(b"connect_to_compositor")?();
        let surface = library.get::<extern "C" fn(Object) -> Object>(b"new_top_level")?(display);
        Ok((
            WaylandDisplayHandle::new(display).into(),
            WaylandWindowHandle::new(surface).into(),
        ))
    }
}

/// Draws `draw_picture` of `tests/c/picture.h`, and waits to be ended.
fn draw((native, window): Handles, api: DisplayApiPreference) -> Result {
    const COLOR_BUFFER_BIT: u32 = 0x4000;
    const COLOR_LOGIC_OP: u32 = 0x0BF2;
    const XOR: u32 = 0x1506;
    type Floats = extern "C" fn(f32, f32, f32, f32);
    type Word = extern "C" fn(u32);
    // SAFETY: the display and the window last to the end, and the functions have these types.
    unsafe {
        let display = Display::new(native, api)?;
        let template = ConfigTemplateBuilder::new().with_api(Api::OPENGL).build();
        let config = display.find_configs(template)?.next().ok_or("no config")?;
        let context =
            display.create_context(&config, &ContextAttributesBuilder::new().build(None))?;
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(window, SIZE, SIZE);
        let surface = display.create_window_surface(&config, &attributes)?;
        let context = context.make_current(&surface)?;
        let gl = Library::new("libGL.so.1")?;
        // No other library has this.
        gl.get::<*const c_void>(b"relicgl_threads")?;
        gl.get::<Floats>(b"glClearColor")?(1.0, 1.0, 0.0, 1.0);
        gl.get::<Word>(b"glClear")?(COLOR_BUFFER_BIT);
        gl.get::<Word>(b"glEnable")?(COLOR_LOGIC_OP);
        gl.get::<Word>(b"glLogicOp")?(XOR);
        gl.get::<Floats>(b"glColor4f")?(0.0, 1.0, 1.0, 0.0);
        gl.get::<Floats>(b"glRectf")?(-0.75, -0.75, -0.25, -0.25);
        surface.swap_buffers(&context)?;
        loop {
            std::thread::park();
        }
    }
}

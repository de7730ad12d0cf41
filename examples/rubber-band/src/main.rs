//! A rubber band that follows the mouse, as CAD programs draw it: with XOR, straight into the front
//! buffer, so that drawing it again erases it and the scene is never redrawn. Any key quits.
//!
//! ```sh
//! relicgl run target/release/rubber-band [--egl]
//! ```

mod gl;

use std::error::Error;
use std::num::NonZero;
use std::ptr::{NonNull, null};

use glutin::config::{Api, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{XlibDisplayHandle, XlibWindowHandle};
use x11_dl::xlib::{self, Xlib};

use gl::Gl;

const SIZE: NonZero<u32> = NonZero::new(400).unwrap();
/// The band's fixed corner, from the top left.
const ANCHOR: [i32; 2] = [100, 100];

fn main() -> Result<(), Box<dyn Error>> {
    let api = match std::env::args().nth(1).as_deref() {
        None => DisplayApiPreference::Glx(Box::new(|_error_hook| {})),
        Some("--egl") => DisplayApiPreference::Egl,
        Some(_) => return Err("usage: rubber-band [--egl]".into()),
    };
    let xlib = Xlib::open()?;
    // SAFETY: the display and the window stay open to the end, and the context stays current.
    unsafe {
        let x = NonNull::new((xlib.XOpenDisplay)(null())).ok_or("cannot open the X display")?;
        let screen = (xlib.XDefaultScreen)(x.as_ptr());
        let root = (xlib.XRootWindow)(x.as_ptr(), screen);
        let size = SIZE.get();
        let window = (xlib.XCreateSimpleWindow)(x.as_ptr(), root, 0, 0, size, size, 0, 0, 0);
        let events = xlib::ExposureMask | xlib::PointerMotionMask | xlib::KeyPressMask;
        (xlib.XSelectInput)(x.as_ptr(), window, events);
        (xlib.XMapWindow)(x.as_ptr(), window);

        let display = Display::new(XlibDisplayHandle::new(Some(x.cast()), screen).into(), api)?;
        // glutin's defaults are OpenGL ES configs and OpenGL 3.3.
        let template = ConfigTemplateBuilder::new().with_api(Api::OPENGL).build();
        let config = display.find_configs(template)?.next().ok_or("no config")?;
        let version = ContextApi::OpenGl(Some(Version::new(1, 1)));
        let attributes = ContextAttributesBuilder::new().with_context_api(version);
        let context = display.create_context(&config, &attributes.build(None))?;
        let handle = XlibWindowHandle::new(window).into();
        let attributes = SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, SIZE, SIZE);
        let surface = display.create_window_surface(&config, &attributes)?;
        let context = context.make_current(&surface)?;
        let gl = Gl::load(&display)?;

        let mut corner = ANCHOR;
        let mut event: xlib::XEvent = std::mem::zeroed();
        while event.get_type() != xlib::KeyPress {
            (xlib.XNextEvent)(x.as_ptr(), &mut event);
            if event.get_type() == xlib::Expose {
                let size = [surface.width(), surface.height()].map(|n| n.unwrap_or(1) as i32);
                draw_scene(&gl, size);
                surface.swap_buffers(&context)?;
                toggle_band(&gl, corner);
            } else if event.get_type() == xlib::MotionNotify {
                toggle_band(&gl, corner);
                corner = [event.motion.x, event.motion.y];
                toggle_band(&gl, corner);
            }
            (gl.glFlush)();
        }
    }
    Ok(())
}

fn draw_scene(gl: &Gl, [width, height]: [i32; 2]) {
    (gl.glViewport)(0, 0, width, height);
    (gl.glLoadIdentity)();
    (gl.glDrawBuffer)(gl::BACK);
    (gl.glDisable)(gl::COLOR_LOGIC_OP);
    (gl.glClear)(gl::COLOR_BUFFER_BIT);
    (gl.glBegin)(gl::TRIANGLES);
    for (red, green, blue, x, y) in [(255, 0, 0, -1, -1), (0, 255, 0, 1, -1), (0, 0, 255, 0, 1)] {
        (gl.glColor3ub)(red, green, blue);
        (gl.glVertex2i)(x, y);
    }
    (gl.glEnd)();
    // From here on, whole numbers are the centres of X's pixels.
    (gl.glOrtho)(
        -0.5,
        f64::from(width) - 0.5,
        f64::from(height) - 0.5,
        -0.5,
        -1.0,
        1.0,
    );
}

fn toggle_band(gl: &Gl, [x, y]: [i32; 2]) {
    (gl.glDrawBuffer)(gl::FRONT);
    (gl.glEnable)(gl::COLOR_LOGIC_OP);
    (gl.glLogicOp)(gl::XOR);
    (gl.glColor3ub)(255, 255, 255);
    (gl.glBegin)(gl::LINE_LOOP);
    for [x, y] in [ANCHOR, [x, ANCHOR[1]], [x, y], [ANCHOR[0], y]] {
        (gl.glVertex2i)(x, y);
    }
    (gl.glEnd)();
}

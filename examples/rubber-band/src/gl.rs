//! The few OpenGL 1.1 calls and constants that the example uses.

use std::ffi::{CString, c_void};

use glutin::display::{Display, GlDisplay};

pub const LINE_LOOP: u32 = 0x0002;
pub const TRIANGLES: u32 = 0x0004;
pub const FRONT: u32 = 0x0404;
pub const BACK: u32 = 0x0405;
pub const COLOR_LOGIC_OP: u32 = 0x0BF2;
pub const XOR: u32 = 0x1506;
pub const COLOR_BUFFER_BIT: u32 = 0x4000;

macro_rules! functions {
    ($($name:ident($($parameter:ty),*);)+) => {
        #[allow(non_snake_case)]
        pub struct Gl {
            $(pub $name: extern "C" fn($($parameter),*),)+
        }

        impl Gl {
            pub fn load(display: &Display) -> Result<Self, String> {
                Ok(Self {
                    // SAFETY: these are the functions' types, and none takes a pointer.
                    $($name: unsafe {
                        let address = address(display, stringify!($name))?;
                        std::mem::transmute::<*const c_void, extern "C" fn($($parameter),*)>(address)
                    },)+
                })
            }
        }
    };
}

functions! {
    glBegin(u32);
    glClear(u32);
    glColor3ub(u8, u8, u8);
    glDisable(u32);
    glDrawBuffer(u32);
    glEnable(u32);
    glEnd();
    glFlush();
    glLoadIdentity();
    glLogicOp(u32);
    glOrtho(f64, f64, f64, f64, f64, f64);
    glVertex2i(i32, i32);
    glViewport(i32, i32, i32, i32);
}

fn address(display: &Display, name: &str) -> Result<*const c_void, String> {
    let address = CString::new(name).map(|name| display.get_proc_address(&name));
    let address = address.ok().filter(|address| !address.is_null());
    address.ok_or(format!("the OpenGL library has no {name}"))
}

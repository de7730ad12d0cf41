//! The X Window System: visuals, palettes, and putting frames on windows and pixmaps.
//!
//! No X library is linked; each is loaded on first use. We share the program's connection, so that
//! our requests stay in order with its own, but speak XCB on it: errors then come back to us and
//! not to the program's handler, and its events are left alone.

mod config;
mod connection;
mod conversion;
mod font;
mod frame;
pub mod glx;
mod mirror;
mod native;
mod palette;
mod surface;
mod watch;
mod xlib;

pub use connection::Connection;
pub use native::{meet, open};
pub use xlib::{Display, XVisualInfo};

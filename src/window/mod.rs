//! What the window systems have in common, and a folder for each place that a frame can go.

pub mod capture;
pub mod configs;
pub mod contexts;
pub mod osmesa;
mod pbuffer;
mod presenter;
pub mod rows;
mod selection;
mod surface;
pub mod version;

#[cfg(target_os = "linux")]
mod background;
#[cfg(target_os = "linux")]
pub mod egl;
#[cfg(target_os = "linux")]
mod native;
#[cfg(target_os = "linux")]
mod shared_memory;
#[cfg(target_os = "linux")]
mod wayland;
#[cfg(windows)]
#[warn(dead_code, unused_imports)]
pub mod win32;
#[cfg(target_os = "linux")]
pub mod x11;

pub use pbuffer::Pbuffer;
pub use presenter::{Asking, HostLock, Presenter};
pub use selection::{Rule, Selection};
pub use surface::{Kind, MAX_SWAP_INTERVAL, Surface};
pub use version::{VersionRefusal, VersionRequest, offers_create_context};

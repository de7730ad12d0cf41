//! What the window systems have in common, and a folder for each place that a frame can go.

pub mod capture;
pub mod contexts;
mod pbuffer;
mod selection;
mod version;
#[cfg(unix)]
pub mod x11;

pub use pbuffer::Pbuffer;
pub use selection::{Rule, Selection};
pub use version::{VersionRefusal, VersionRequest, offers_create_context};

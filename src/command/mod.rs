//! What commands take and return, between the C types and the state's own.

pub mod arguments;
mod params;
mod values;

pub use params::Params;
pub use values::{Output, Values};

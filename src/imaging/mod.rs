//! Moving rectangles of pixels between the caller's memory and ours (GL 1.5 §3.6, §4.3).
//!
//! Every pixel command comes down to one [`Conversion`] from a [`Source`] to a [`Sink`]. Its plain
//! path decodes a span to floats, applies the [`Transfer`] operations and encodes the span again.
//! `shortcut` serves the common cases with the same bits at about the speed of a copy.

mod blit;
mod convert;
mod convolution;
mod layout;
mod maps;
mod pack;
mod pixels;
mod shortcut;
mod statistics;
mod table;
mod transfer;
mod unpack;

pub use blit::{Axis, Curves, Taps, blit};
pub use convert::Conversion;
pub use convolution::{BorderMode, Filter, FilterTarget};
pub use layout::{Group, Layout, PixelFormat, PixelType};
pub use maps::{MapName, PixelMaps};
pub use pixels::{OwnedPixels, Placement, Sink, Source};
pub use statistics::{Histogram, Minmax};
pub use table::Table;
pub use transfer::{Tables, Transfer};

/// The pixels that the plain path holds at once: 4 KiB of colours.
const SPAN: usize = 256;

/// Red, green, blue and alpha.
pub type Color = [f32; 4];

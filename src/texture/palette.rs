//! The colours of paletted textures (EXT_paletted_texture).

use std::sync::Arc;

use super::Part;
use crate::format::{BaseFormat, Format};
use crate::imaging::{Color, Sink, Source, Table};
use crate::surface::{Image, Lease};
use crate::sys::memory::OutOfMemory;

/// A change makes a new one.
pub type Palette = Arc<Table>;

/// Without a palette, all colours are white.
fn entries(palette: Option<&Palette>) -> (&[Color], BaseFormat) {
    match palette.filter(|palette| !palette.entries.is_empty()) {
        Some(palette) => (&palette.entries[..], palette.format.base),
        None => (&[[1.0; 4]], BaseFormat::Rgba),
    }
}

/// The colours of an image of indices.
pub fn expanded(indices: &Image, palette: Option<&Palette>) -> Result<Image, OutOfMemory> {
    let size @ [width, height, depth] = Source::image(indices).size();
    let mut colors = Image::new(Format::RGBA8, entries(palette).1, width, height, depth)?;
    expand(indices, palette, Part::whole(size), colors.lease_mut());
    Ok(colors)
}

/// Brings a part of the `colors` of an image of indices up to date.
pub(super) fn expand(
    indices: &Image,
    palette: Option<&Palette>,
    Part { at, size }: Part,
    colors: Lease,
) {
    let mut table = [[0; 4]; 256];
    // The width is a power of two, and the index bits beyond it are ignored.
    for (color, &entry) in table.iter_mut().zip(entries(palette).0.iter().cycle()) {
        Format::RGBA8.encode(entry, color);
    }
    Sink::from(colors.crop(at, size))
        .fill_from_table(Source::image(indices).crop(at, size), &table);
}

//! Our copy of what a window or bitmap holds, and the blits that keep the two alike.
//!
//! The copy has 32 bits to a pixel, and GDI converts it to any depth. Only colour indices for an
//! 8-bit DIB section stay as they are. We never touch the program's own pixels, which it may free.

use windows_sys::Win32::Graphics::Gdi::{ROP_CODE, SRCCOPY, SRCINVERT};

use super::dc::{Dc, Palette, Window};
use super::dib::Dib;
use super::formats::PixelFormat;
use crate::format::{BaseFormat, Format};
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::{Image, Keeper, Lease, Rect};
use crate::sys::memory::OutOfMemory;
use crate::window::{Asking, Presenter, rows};

pub struct Mirror {
    /// `None` for the bitmap in `dc`.
    window: Option<Window>,
    /// The context that the program last gave us.
    dc: Dc,
    format: &'static PixelFormat,
    size: [u32; 2],
    conversion: Conversion,
    /// Whether the other side keeps the fourth byte of a pixel.
    holds_alpha: bool,
    palette_changed: bool,
    /// The copy itself, and room for a second one. Each is allocated on first use.
    frame: Option<Dib>,
    scratch: Option<Dib>,
}

/// From the pixels of a colour buffer to those of the copy.
enum Conversion {
    /// They are the same, and have so many bytes.
    Copy(usize),
    /// From BGRA whose alpha is meaningless. A bitmap gets 0 there, as from GDI.
    ClearAlpha,
    /// From 5-6-5, which GDI undoes exactly.
    Widen,
    /// From indices. The palette is unknown until it is first needed.
    Expand(Option<Box<Palette>>),
}

impl Mirror {
    pub fn new(window: Option<Window>, dc: Dc, format: &'static PixelFormat) -> Self {
        let config = format.config;
        let bits = dc.bitmap().map(|bitmap| bitmap.dsBm.bmBitsPixel);
        Self {
            window,
            dc,
            format,
            size: [1, 1],
            conversion: match config.base {
                BaseFormat::Index if bits == Some(8) => Conversion::Copy(1),
                BaseFormat::Index => Conversion::Expand(None),
                _ if config.color == Format::RGB565 => Conversion::Widen,
                BaseFormat::Rgb if window.is_none() => Conversion::ClearAlpha,
                _ => Conversion::Copy(4),
            },
            holds_alpha: bits == Some(32),
            palette_changed: false,
            frame: None,
            scratch: None,
        }
    }

    /// Each context of a window has a palette of its own.
    pub fn take_palette_from(&mut self, dc: Dc) {
        self.dc = dc;
    }

    fn read_palette(&mut self) {
        if let Conversion::Expand(known) = &mut self.conversion
            && self.dc.window() == self.window
        {
            let palette = self.dc.palette();
            self.palette_changed |= known.as_ref().is_some_and(|known| **known != palette);
            *known = Some(Box::new(palette));
        }
    }

    /// Allocates the frame, and the scratch frame if asked.
    fn prepare(&mut self, with_scratch: bool) -> Result<(), OutOfMemory> {
        for (slot, wanted) in [(&mut self.frame, true), (&mut self.scratch, with_scratch)] {
            if wanted && slot.is_none() {
                *slot = Some(Dib::new(self.size, self.conversion.bytes())?);
            }
        }
        Ok(())
    }

    /// Runs `work` with a context whose units are the pixels of the window or bitmap.
    fn with_dc(&self, work: impl FnOnce(Dc)) {
        let dc = self.dc;
        match self.window {
            Some(window) => window.with_dc(work),
            None if self.conversion.bytes() == 1 => dc.in_pixels(|| dc.in_greys(|| work(dc))),
            None => dc.in_pixels(|| work(dc)),
        }
    }

    fn put(&self, source: &Dib, areas: &[Rect], operation: ROP_CODE) {
        self.with_dc(|dc| {
            for &area in areas {
                dc.blit(source.dc(), source.flipped(area), operation);
            }
        });
    }

    /// Reads `area` into `copy`. Hidden parts of a window stay as they are there.
    fn fetch(&self, copy: &Dib, area: Rect) {
        self.with_dc(|dc| {
            let read = || copy.dc().blit(dc, copy.flipped(area), SRCCOPY);
            match self.window {
                Some(_) => copy.dc().clipped_like(dc, read),
                None => read(),
            }
        });
    }
}

impl Presenter for Mirror {
    fn follow_size(&mut self, _: Asking) -> [u32; 2] {
        let of_bitmap = || {
            self.dc
                .bitmap()
                .map(|it| [it.dsBm.bmWidth, it.dsBm.bmHeight])
        };
        let size = self.window.map(Window::size).or_else(of_bitmap);
        let size = size.filter(|size| size.iter().all(|&n| n > 0));
        let size = size.map(|size| size.map(|n| (n as u32).min(MAX_VIEWPORT_SIZE)));
        if let Some(size) = size.filter(|&size| size != self.size) {
            (self.size, self.frame, self.scratch) = (size, None, None);
        }
        self.size
    }

    fn show(&mut self, image: &Image, area: Rect) {
        let (Ok(()), Some(frame)) = (self.prepare(false), &mut self.frame) else {
            return;
        };
        rows::encode(image, area.width(), frame.rows(area), |y, row| {
            self.conversion.encode(image, area.x0 as u32, y, row);
        });
        if let Some(frame) = &self.frame {
            self.put(frame, &[area], SRCCOPY);
            if self.format.supports_gdi {
                // What GDI has made of our colours must not pass for its own drawing later.
                self.fetch(frame, area);
            }
        }
    }

    fn show_toggled(&mut self, image: &Image, area: Rect) {
        // Where GDI draws, the front buffer has caught up with it.
        if self.format.supports_gdi || self.prepare(true).is_err() {
            return self.show(image, area);
        }
        let (Some(frame), Some(changes)) = (&mut self.frame, &mut self.scratch) else {
            return;
        };
        let pairs = frame.rows(area).zip(changes.rows(area));
        let pairs = pairs.map(|((y, old), (_, new))| {
            self.conversion.encode(image, area.x0 as u32, y, new);
            (y, old, new)
        });
        let pieces = rows::toggle(area, self.conversion.bytes(), pairs);
        if let Some(changes) = &self.scratch {
            self.put(changes, &pieces, SRCINVERT);
        }
    }

    fn update_palette(&mut self) -> bool {
        self.read_palette();
        // What is in a bitmap is the program's to keep.
        std::mem::take(&mut self.palette_changed) && self.window.is_some()
    }

    fn can_recall(&self) -> bool {
        matches!(self.conversion, Conversion::Copy(_)) && !self.format.supports_gdi
    }

    fn recall(&mut self, front: Lease) {
        if let Some(frame) = &mut self.frame {
            rows::recall(front, frame.rows(frame.bounds()));
        }
    }

    /// Nothing tells us when GDI draws, so we look each time. Pixels that are as we left them keep
    /// their precision.
    fn catch_up(&mut self, front: &Image, keeper: &mut dyn Keeper) -> Result<(), OutOfMemory> {
        if !self.format.supports_gdi {
            return Ok(());
        }
        self.prepare(true)?;
        self.read_palette();
        let whole = front.bounds();
        if let (Some(frame), Some(actual)) = (&self.frame, &self.scratch) {
            if self.window.is_some() {
                actual.dc().blit(frame.dc(), frame.flipped(whole), SRCCOPY);
            }
            self.fetch(actual, whole);
        }
        let (Some(frame), Some(actual)) = (&mut self.frame, &mut self.scratch) else {
            return Ok(());
        };
        let (bytes, stored_bytes) = (self.conversion.bytes(), front.format().bytes());
        let mut front = front.lease(keeper);
        let pairs = frame.rows(whole).zip(actual.rows(whole));
        for ((y, known), (_, actual)) in pairs.filter(|(known, actual)| known.1 != actual.1) {
            let row = front.row(y as usize).chunks_exact_mut(stored_bytes);
            let pixels = known.chunks_exact(bytes).zip(actual.chunks_exact(bytes));
            for (stored, (known, actual)) in row.zip(pixels) {
                if known != actual {
                    self.conversion.decode(actual, stored, self.holds_alpha);
                }
            }
            known.copy_from_slice(actual);
        }
        Ok(())
    }
}

impl Conversion {
    /// Of a pixel of the copy.
    fn bytes(&self) -> usize {
        match *self {
            Self::Copy(bytes) => bytes,
            _ => 4,
        }
    }

    /// Fills `row` with the pixels of `image` from (`x`, `y`) on.
    fn encode(&self, image: &Image, x: u32, y: u32, row: &mut [u8]) {
        if let Self::Copy(_) | Self::ClearAlpha = self {
            image.resolve_span(x, y, row);
        }
        let row = row.as_chunks_mut::<4>().0;
        // Indices and 5-6-5 have one sample.
        let at = [x, y, 0];
        match self {
            Self::Copy(_) | Self::Expand(None) => {}
            Self::ClearAlpha => row.iter_mut().for_each(|pixel| pixel[3] = 0),
            Self::Widen => image.read_span(at, row.len(), |span| {
                for (pixel, stored) in row.iter_mut().zip(span.chunks_exact(2)) {
                    let [red, green, blue, _] = Format::RGB565.decode(stored);
                    Format::BGRA8.encode([red, green, blue, 0.0], pixel);
                }
            }),
            Self::Expand(Some(palette)) => image.read_span(at, row.len(), |span| {
                for (pixel, &index) in row.iter_mut().zip(span) {
                    *pixel = palette[usize::from(index)];
                }
            }),
        }
    }

    /// Stores a pixel of the copy in `stored`, one pixel of a colour buffer.
    fn decode(&self, pixel: &[u8], stored: &mut [u8], with_alpha: bool) {
        match self {
            Self::Copy(4) if !with_alpha => stored[..3].copy_from_slice(&pixel[..3]),
            Self::Copy(_) | Self::ClearAlpha => stored.copy_from_slice(pixel),
            Self::Widen => Format::RGB565.encode(Format::BGRA8.decode(pixel), stored),
            Self::Expand(None) => {}
            Self::Expand(Some(palette)) => {
                let distance = |&index: &u8| -> u32 {
                    let pairs = palette[usize::from(index)][..3].iter().zip(pixel);
                    pairs.map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2)).sum()
                };
                stored[0] = (0..=u8::MAX).min_by_key(distance).unwrap_or(0);
            }
        }
    }
}

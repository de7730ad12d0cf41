//! Pixels that both we and GDI can reach.

use std::ptr::null_mut;

use windows_sys::Win32::Foundation::RECT;
use windows_sys::Win32::Graphics::Gdi::*;

use super::dc::{Dc, MemoryDc, greys};
use crate::surface::Rect;
use crate::sys::memory::OutOfMemory;

/// A DIB section in a memory context. Its pixels are BGRA, or one byte for a grey or an index.
pub struct Dib {
    memory: MemoryDc,
    pixels: *mut u8,
    size: [u32; 2],
    bytes: usize,
}

// SAFETY: neither a memory context nor its bitmap is tied to a thread.
unsafe impl Send for Dib {}

impl Dib {
    /// A black one with 1 or 4 `bytes` to a pixel.
    pub fn new(size: [u32; 2], bytes: usize) -> Result<Self, OutOfMemory> {
        let header = BITMAPINFOHEADER {
            biSize: size_of::<BITMAPINFOHEADER>() as u32,
            biWidth: size[0] as i32,
            biHeight: -(size[1] as i32),
            biPlanes: 1,
            biBitCount: 8 * bytes as u16,
            biCompression: BI_RGB,
            ..Default::default()
        };
        #[repr(C)]
        struct Info(BITMAPINFOHEADER, [RGBQUAD; 256]);
        let (info, mut pixels) = (Info(header, greys()), null_mut());
        let info = (&raw const info).cast();
        // SAFETY: `Info` is a `BITMAPINFO` with a whole table of colours.
        let bitmap = unsafe {
            CreateDIBSection(null_mut(), info, DIB_RGB_COLORS, &mut pixels, null_mut(), 0)
        };
        Ok(Self {
            memory: MemoryDc::owning(bitmap).ok_or(OutOfMemory::Exhausted)?,
            pixels: pixels.cast(),
            size,
            bytes,
        })
    }

    pub fn dc(&self) -> Dc {
        *self.memory
    }

    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.size[0], self.size[1])
    }

    /// `area` as GDI counts it, from the top.
    pub fn flipped(&self, area: Rect) -> RECT {
        RECT {
            left: area.x0,
            top: self.size[1] as i32 - area.y1,
            right: area.x1,
            bottom: self.size[1] as i32 - area.y0,
        }
    }

    /// The part of each row that lies in `area`, from the top down, with its `y` from the bottom.
    pub fn rows(&mut self, area: Rect) -> impl Iterator<Item = (u32, &mut [u8])> {
        let [width, height] = self.size.map(|n| n as usize);
        let pitch = (width * self.bytes).next_multiple_of(4);
        let area = area.intersect(self.bounds());
        let (start, length) = (area.x0 as usize, area.width() as usize);
        let (bytes, top) = (self.bytes, self.flipped(area).top);
        // SAFETY: GDI allocated so many bytes, and has finished with them when `Dc::blit` returns.
        let pixels = unsafe { std::slice::from_raw_parts_mut(self.pixels, pitch * height) };
        let ys = (area.y0..area.y1).rev().filter(move |_| length > 0);
        ys.zip(pixels.chunks_exact_mut(pitch).skip(top as usize))
            .map(move |(y, row)| (y as u32, &mut row[start * bytes..][..length * bytes]))
    }
}

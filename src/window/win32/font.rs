//! The glyphs of a device context's font, as bitmaps.

use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::SIZE;
use windows_sys::Win32::Graphics::Gdi::*;

use super::dc::Dc;
use super::dib::Dib;
use crate::sys::memory::try_vec;

/// How character codes are meant: the `A` and `W` of a function's name.
#[derive(Clone, Copy)]
pub enum Encoding {
    CodePage,
    Unicode,
}

/// The font that is selected in a device context.
#[derive(Clone, Copy)]
pub struct Font {
    pub dc: Dc,
    pub encoding: Encoding,
}

/// The arguments of a call of `glBitmap`.
pub struct Glyph {
    pub size: [u32; 2],
    pub origin: [f32; 2],
    pub advance: [f32; 2],
    /// From the bottom up, most significant bit first, each row padded to whole bytes.
    pub rows: Vec<u8>,
}

impl Font {
    /// `None` if the font lacks the character.
    pub fn bitmap(self, code: u32) -> Option<Glyph> {
        let code = u16::try_from(code).ok()?;
        match self.has_outlines() {
            true => self.scaled_bitmap(code),
            false => self.drawn_bitmap(code),
        }
    }

    pub(super) fn has_outlines(self) -> bool {
        // SAFETY: null asks only for the size of the metrics.
        unsafe { GetOutlineTextMetricsW(self.dc.raw(), 0, null_mut()) != 0 }
    }

    /// `GetGlyphOutline`, which knows only fonts that have outlines.
    pub(super) fn glyph_data(self, code: u16, format: u32) -> Option<(GLYPHMETRICS, Vec<u8>)> {
        let get = match self.encoding {
            Encoding::CodePage => GetGlyphOutlineA,
            Encoding::Unicode => GetGlyphOutlineW,
        };
        let [zero, one] = [0, 1].map(|value| FIXED { fract: 0, value });
        let identity = MAT2 {
            eM11: one,
            eM12: zero,
            eM21: zero,
            eM22: one,
        };
        let mut metrics = GLYPHMETRICS::default();
        let mut fill = |size, data: *mut u8| {
            let (dc, code) = (self.dc.raw(), code.into());
            // SAFETY: `data` has `size` bytes.
            let size = unsafe { get(dc, code, format, &mut metrics, size, data.cast(), &identity) };
            (size != GDI_ERROR as u32).then_some(size)
        };
        let size = fill(0, null_mut())?;
        let mut data = try_vec(0, size as usize).ok()?;
        if size > 0 {
            fill(size, data.as_mut_ptr())?;
        }
        Some((metrics, data))
    }

    fn scaled_bitmap(self, code: u16) -> Option<Glyph> {
        let (metrics, data) = self.glyph_data(code, GGO_BITMAP)?;
        let width = metrics.gmBlackBoxX.max(1);
        let rows = data.chunks_exact(width.div_ceil(32) as usize * 4);
        let rows = rows.take(metrics.gmBlackBoxY as usize).rev();
        // A blank has a box, but no rows.
        let (height, corner) = (rows.len() as i32, metrics.gmptGlyphOrigin);
        Some(Glyph {
            size: [width, height as u32],
            origin: [-corner.x, height - corner.y].map(|n| n as f32),
            advance: [metrics.gmCellIncX, metrics.gmCellIncY].map(f32::from),
            rows: (rows.flat_map(|row| &row[..width.div_ceil(8) as usize]))
                .copied()
                .collect(),
        })
    }

    /// For raster and stroke fonts, the system font among them.
    fn drawn_bitmap(self, code: u16) -> Option<Glyph> {
        let pair = code.to_be_bytes();
        let bytes = &pair[usize::from(pair[0] == 0)..];
        let (mut font, mut cell) = (TEXTMETRICW::default(), SIZE::default());
        let (dc, count) = (self.dc.raw(), bytes.len() as i32);
        // SAFETY: the counts are those of the strings, and the results are locals.
        let measured = unsafe {
            GetTextMetricsW(dc, &mut font)
                & match self.encoding {
                    Encoding::CodePage => {
                        GetTextExtentPoint32A(dc, bytes.as_ptr(), count, &mut cell)
                    }
                    Encoding::Unicode => GetTextExtentPoint32W(dc, &code, 1, &mut cell),
                }
        };
        let size = [cell.cx + font.tmOverhang, font.tmHeight].map(|n| n.max(1) as u32);
        let mut sheet = Dib::new(size, 4).ok().filter(|_| measured != 0)?;
        let to = sheet.dc().raw();
        // SAFETY: as above. The font stays the program's.
        unsafe {
            SelectObject(to, GetCurrentObject(dc, OBJ_FONT as u32));
            SetTextColor(to, 0xFF_FFFF);
            SetBkMode(to, TRANSPARENT as i32);
            match self.encoding {
                Encoding::CodePage => TextOutA(to, 0, 0, bytes.as_ptr(), count),
                Encoding::Unicode => ExtTextOutW(to, 0, 0, 0, null(), &code, 1, null()),
            };
            GdiFlush();
        }
        let eight_pixels = |pixels: &[u8]| {
            let greens = pixels.iter().skip(1).step_by(4).enumerate();
            greens.map(|(x, green)| (green & 0x80) >> x).sum::<u8>()
        };
        let rows: Vec<_> = sheet.rows(sheet.bounds()).collect();
        let rows = rows.iter().rev().flat_map(|(_, row)| row.chunks(32));
        Some(Glyph {
            size,
            origin: [0.0, font.tmDescent as f32],
            advance: [(cell.cx - font.tmOverhang) as f32, 0.0],
            rows: rows.map(eight_pixels).collect(),
        })
    }
}

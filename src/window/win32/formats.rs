//! The pixel formats, which are the same for every device.

use windows_sys::Win32::Graphics::OpenGL::*;

use super::dc::Dc;
use crate::format::{BaseFormat, Format};
use crate::surface::{Config, WindowBuffer};
use crate::sys::Lazy;
use crate::window::configs;

pub struct PixelFormat {
    /// From 1 up.
    pub number: i32,
    pub config: Config,
    pub for_windows: bool,
    /// Whether GDI's drawing and ours mix, which costs a look at the pixels after each flush.
    /// These are the formats for bitmaps.
    pub supports_gdi: bool,
    pub layout: Layout,
}

/// A pixel of the window or bitmap. Our colour buffer may be more precise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub bits: u8,
    /// The bits and the shifts of red, green, blue and alpha.
    pub sizes: [u8; 4],
    pub shifts: [u8; 4],
}

impl Layout {
    const BGRA: Self = Self::new(32, [8; 4], [16, 8, 0, 24]);
    const BGRX: Self = Self::new(32, [8, 8, 8, 0], [16, 8, 0, 0]);
    const BGR: Self = Self::new(24, [8, 8, 8, 0], [16, 8, 0, 0]);
    const RGB565: Self = Self::new(16, [5, 6, 5, 0], [11, 5, 0, 0]);
    const RGB555: Self = Self::new(16, [5, 5, 5, 0], [10, 5, 0, 0]);
    /// Programs build the bitmap's table of colours from this. Any other table works too.
    const BGR233: Self = Self::new(8, [3, 3, 2, 0], [0, 3, 6, 0]);
    const INDEX: Self = Self::new(8, [0; 4], [0; 4]);

    const fn new(bits: u8, sizes: [u8; 4], shifts: [u8; 4]) -> Self {
        Self {
            bits,
            sizes,
            shifts,
        }
    }

    /// Of the bitmap in a memory context.
    fn of_bitmap(dc: Dc) -> Option<Self> {
        let bitmap = dc.bitmap()?;
        Some(match bitmap.dsBm.bmBitsPixel {
            ..=8 => Self::BGR233,
            16 if bitmap.dsBitfields[1] == 0x7E0 => Self::RGB565,
            16 => Self::RGB555,
            24 => Self::BGR,
            _ => Self::BGRX,
        })
    }
}

static ALL: Lazy<Vec<PixelFormat>> = Lazy::new(|| {
    let for_windows = [
        (Layout::BGRA, Format::BGRA8, BaseFormat::Rgba),
        (Layout::BGRX, Format::BGRA8, BaseFormat::Rgb),
        (Layout::INDEX, Format::INDEX8, BaseFormat::Index),
    ];
    let only_for_bitmaps = [
        (Layout::BGR, Format::BGRA8, BaseFormat::Rgb),
        (Layout::RGB555, Format::BGRA8, BaseFormat::Rgb),
        (Layout::RGB565, Format::RGB565, BaseFormat::Rgb),
        (Layout::BGR233, Format::BGRA8, BaseFormat::Rgb),
    ];
    let usual = |&(layout, color, base): &(Layout, Format, BaseFormat)| {
        configs::usual(color, base).map(move |config| (layout, config))
    };
    let special = configs::special().map(|config| match config.base {
        BaseFormat::Rgba => (Layout::BGRA, config),
        _ => (Layout::BGRX, config),
    });
    let mut all = Vec::new();
    let mut add = |(layout, config): (Layout, Config), for_windows, supports_gdi: bool| {
        if !supports_gdi || !config.double && !config.stereo && config.samples == 1 {
            all.push(PixelFormat {
                number: all.len() as i32 + 1,
                config,
                for_windows,
                supports_gdi,
                layout,
            });
        }
    };
    for supports_gdi in [false, true] {
        (for_windows.iter().flat_map(usual)).for_each(|it| add(it, true, supports_gdi));
    }
    special.for_each(|it| add(it, true, false));
    (only_for_bitmaps.iter().flat_map(usual)).for_each(|it| add(it, false, true));
    all
});

impl PixelFormat {
    pub fn all() -> &'static [Self] {
        &ALL
    }

    pub fn numbered(number: i32) -> Option<&'static Self> {
        ALL.get(usize::try_from(number).ok()?.checked_sub(1)?)
    }

    /// Whether the format passes for one of Microsoft's software renderer, which toolkits skip.
    pub fn is_generic(&self) -> bool {
        !self.for_windows
    }

    pub fn needs_palette(&self) -> bool {
        self.layout.bits == 8
    }

    /// The bits of red, green, blue and alpha in the accumulation buffer.
    pub fn accum_sizes(&self) -> [u8; 4] {
        let bits = self.config.bits(WindowBuffer::Accum) as u8;
        self.layout.sizes.map(|size| bits * size.min(1))
    }

    pub fn describe(&self) -> PIXELFORMATDESCRIPTOR {
        let (config, layout, accum) = (self.config, self.layout, self.accum_sizes());
        let flags = [
            (true, PFD_SUPPORT_OPENGL),
            (
                self.for_windows,
                PFD_DRAW_TO_WINDOW | PFD_SUPPORT_COMPOSITION,
            ),
            (self.supports_gdi, PFD_DRAW_TO_BITMAP | PFD_SUPPORT_GDI),
            (self.is_generic(), PFD_GENERIC_FORMAT),
            (self.needs_palette(), PFD_NEED_PALETTE),
            (config.double, PFD_DOUBLEBUFFER | PFD_SWAP_COPY),
            (config.stereo, PFD_STEREO),
        ];
        PIXELFORMATDESCRIPTOR {
            nSize: size_of::<PIXELFORMATDESCRIPTOR>() as u16,
            nVersion: 1,
            dwFlags: flags.iter().filter(|it| it.0).map(|it| it.1).sum(),
            iPixelType: match config.index_mode() {
                true => PFD_TYPE_COLORINDEX,
                false => PFD_TYPE_RGBA,
            },
            cColorBits: layout.bits,
            cRedBits: layout.sizes[0],
            cRedShift: layout.shifts[0],
            cGreenBits: layout.sizes[1],
            cGreenShift: layout.shifts[1],
            cBlueBits: layout.sizes[2],
            cBlueShift: layout.shifts[2],
            cAlphaBits: layout.sizes[3],
            cAlphaShift: layout.shifts[3],
            cAccumBits: accum.iter().sum(),
            cAccumRedBits: accum[0],
            cAccumGreenBits: accum[1],
            cAccumBlueBits: accum[2],
            cAccumAlphaBits: accum[3],
            cDepthBits: config.bits(WindowBuffer::Depth) as u8,
            cStencilBits: config.bits(WindowBuffer::Stencil) as u8,
            cAuxBuffers: config.aux,
            ..Default::default()
        }
    }

    /// `ChoosePixelFormat`, which never refuses: the format that `dc` can take and that is nearest
    /// to `wanted`.
    pub fn nearest(dc: Dc, wanted: &PIXELFORMATDESCRIPTOR) -> Option<&'static Self> {
        let asks = |flag| wanted.dwFlags & flag != 0;
        // A new memory context has a bitmap of one bit, until the program selects its own.
        let has_bitmap = dc.bitmap().is_some_and(|it| it.dsBm.bmBitsPixel > 1);
        let for_bitmap = asks(PFD_DRAW_TO_BITMAP) && !asks(PFD_DRAW_TO_WINDOW) || has_bitmap;
        let layout = Layout::of_bitmap(dc).filter(|_| has_bitmap);
        let depth = if asks(PFD_DEPTH_DONTCARE) {
            0
        } else {
            wanted.cDepthBits
        };
        let usable = |format: &&Self| match for_bitmap {
            true => format.supports_gdi,
            false => format.for_windows,
        };
        let badness = |format: &&Self| {
            let found = format.describe();
            let differs = |flag| asks(flag) != (found.dwFlags & flag != 0);
            let bits = layout.map_or(wanted.cColorBits, |layout| layout.bits);
            let sizes = [
                (wanted.cAlphaBits, found.cAlphaBits),
                (wanted.cStencilBits, found.cStencilBits),
                (depth, found.cDepthBits),
                (wanted.cAccumBits, found.cAccumBits),
                (wanted.cAuxBuffers, found.cAuxBuffers),
            ];
            let mistakes = [
                format.config.index_mode() != (wanted.iPixelType == PFD_TYPE_COLORINDEX),
                format.config.samples > 1 || configs::is_special(&format.config),
                differs(PFD_DOUBLEBUFFER) && !asks(PFD_DOUBLEBUFFER_DONTCARE),
                differs(PFD_STEREO) && !asks(PFD_STEREO_DONTCARE),
                differs(PFD_SUPPORT_GDI),
                found.cColorBits != bits,
                layout.is_some_and(|layout| layout.sizes[..3] != format.layout.sizes[..3]),
            ];
            let lacking = sizes.map(|(wanted, found)| wanted > 0 && found == 0);
            // Programs that ask for 32 bits of depth mean the usual 24.
            let short = depth.min(24).saturating_sub(found.cDepthBits);
            let spare = sizes.map(|(wanted, found)| found.saturating_sub(wanted));
            (mistakes, lacking, short, spare)
        };
        ALL.iter().filter(usable).min_by_key(badness)
    }
}

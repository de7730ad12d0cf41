//! Device contexts. GDI checks every handle, so a stale or invented one only makes a call fail.

use std::ops::Deref;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, POINT, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GWL_STYLE, GetClientRect, GetWindowLongW, IsWindow, WS_CLIPCHILDREN,
};

/// An `HDC`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Dc(usize);

/// An `HWND`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window(usize);

/// Each colour as blue, green, red and 0.
pub type Palette = [[u8; 4]; 256];

impl Dc {
    pub const NULL: Self = Self(0);

    pub(super) fn raw(self) -> HDC {
        self.0 as HDC
    }

    pub fn exists(self) -> bool {
        // SAFETY: only handles are passed.
        unsafe { GetDeviceCaps(self.raw(), BITSPIXEL as i32) != 0 }
    }

    pub(super) fn window(self) -> Option<Window> {
        // SAFETY: only handles are passed.
        let window = unsafe { WindowFromDC(self.raw()) };
        (!window.is_null()).then_some(Window(window as usize))
    }

    pub(super) fn is_memory(self) -> bool {
        // SAFETY: only handles are passed.
        unsafe { GetObjectType(self.raw()) == OBJ_MEMDC as u32 }
    }

    /// The bitmap of a memory context. For one that is no DIB section, only `dsBm` is filled in.
    pub(super) fn bitmap(self) -> Option<DIBSECTION> {
        let mut bitmap = DIBSECTION::default();
        // SAFETY: the size is that of `bitmap`.
        let found = self.is_memory()
            && unsafe {
                let handle = GetCurrentObject(self.raw(), OBJ_BITMAP as u32);
                GetObjectW(
                    handle,
                    size_of_val(&bitmap) as i32,
                    (&raw mut bitmap).cast(),
                ) != 0
            };
        found.then_some(bitmap)
    }

    /// The logical palette that is selected. Indices past its end are black.
    pub(super) fn palette(self) -> Palette {
        let mut entries = [PALETTEENTRY::default(); 256];
        // SAFETY: the count is that of `entries`.
        unsafe {
            let palette = GetCurrentObject(self.raw(), OBJ_PAL as u32);
            GetPaletteEntries(palette, 0, 256, entries.as_mut_ptr());
        }
        entries.map(|entry| [entry.peBlue, entry.peGreen, entry.peRed, 0])
    }

    /// Runs `work` without the program's transformations and clipping, which OpenGL ignores.
    pub(super) fn in_pixels(self, work: impl FnOnce()) {
        let dc = self.raw();
        // SAFETY: only handles and optional results are passed.
        unsafe {
            let saved = SaveDC(dc);
            SetLayout(dc, 0);
            ModifyWorldTransform(dc, null(), MWT_IDENTITY);
            SetMapMode(dc, MM_TEXT);
            SetWindowOrgEx(dc, 0, 0, null_mut());
            SetViewportOrgEx(dc, 0, 0, null_mut());
            SelectClipRgn(dc, null_mut());
            work();
            RestoreDC(dc, saved);
        }
    }

    /// Runs `work` while each index of an 8-bit DIB section stands for the grey of that level.
    /// Between two such bitmaps, GDI's matching of colours leaves every index as it is.
    pub(super) fn in_greys(self, work: impl FnOnce()) {
        let mut colors = [RGBQUAD::default(); 256];
        // SAFETY: no count is above that of its array.
        unsafe {
            let count = GetDIBColorTable(self.raw(), 0, 256, colors.as_mut_ptr());
            SetDIBColorTable(self.raw(), 0, count, greys().as_ptr());
            work();
            SetDIBColorTable(self.raw(), 0, count, colors.as_ptr());
        }
    }

    /// Combines an area of `source` into the same place here, and waits until that is done.
    pub(super) fn blit(self, source: Self, area: RECT, operation: ROP_CODE) {
        let (x, y) = (area.left, area.top);
        let (width, height) = (area.right - x, area.bottom - y);
        // SAFETY: only handles are passed.
        unsafe {
            BitBlt(
                self.raw(),
                x,
                y,
                width,
                height,
                source.raw(),
                x,
                y,
                operation,
            );
            GdiFlush();
        }
    }

    /// Runs `work` with drawing here clipped to what can be seen through `window`, a window's context.
    pub(super) fn clipped_like(self, window: Self, work: impl FnOnce()) {
        const SYSRGN: i32 = 4;
        let mut origin = POINT::default();
        // SAFETY: only handles and a local are passed.
        unsafe {
            let visible = CreateRectRgn(0, 0, 0, 0);
            if GetRandomRgn(window.raw(), visible, SYSRGN) == 1 {
                GetDCOrgEx(window.raw(), &mut origin);
                OffsetRgn(visible, -origin.x, -origin.y);
                SelectClipRgn(self.raw(), visible);
                work();
                SelectClipRgn(self.raw(), null_mut());
            }
            DeleteObject(visible);
        }
    }
}

pub(super) fn greys() -> [RGBQUAD; 256] {
    std::array::from_fn(|level| RGBQUAD {
        rgbBlue: level as u8,
        rgbGreen: level as u8,
        rgbRed: level as u8,
        rgbReserved: 0,
    })
}

impl Window {
    fn raw(self) -> HWND {
        self.0 as HWND
    }

    pub fn exists(self) -> bool {
        // SAFETY: only handles are passed.
        unsafe { IsWindow(self.raw()) != 0 }
    }

    /// Of the client area; 0×0 if the window is minimised or gone.
    pub fn size(self) -> [i32; 2] {
        let mut area = RECT::default();
        // SAFETY: only a handle and a local are passed.
        unsafe { GetClientRect(self.raw(), &mut area) };
        [area.right, area.bottom]
    }

    /// Runs `work` with a context of our own for the client area. The program's may have been
    /// released, or be in use on another thread.
    pub fn with_dc(self, work: impl FnOnce(Dc)) {
        // SAFETY: only handles are passed.
        unsafe {
            let mut flags = DCX_CACHE | DCX_CLIPSIBLINGS;
            if GetWindowLongW(self.raw(), GWL_STYLE) as u32 & WS_CLIPCHILDREN != 0 {
                flags |= DCX_CLIPCHILDREN;
            }
            let dc = GetDCEx(self.raw(), null_mut(), flags);
            if !dc.is_null() {
                SetLayout(dc, 0);
                work(Dc(dc as usize));
                ReleaseDC(self.raw(), dc);
            }
        }
    }
}

/// A memory context of ours.
pub struct MemoryDc {
    dc: Dc,
    /// The bitmap or font that goes with it.
    owned: usize,
}

impl MemoryDc {
    pub fn new() -> Option<Self> {
        // SAFETY: null stands for the screen.
        let dc = Dc(unsafe { CreateCompatibleDC(null_mut()) } as usize);
        (dc != Dc::NULL).then(|| Self { dc, owned: 0 })
    }

    /// A context with a new bitmap or font selected, which it takes over. `None` if that is null.
    pub fn owning(object: HGDIOBJ) -> Option<Self> {
        let Some(mut memory) = Self::new() else {
            // SAFETY: only handles are passed.
            unsafe { DeleteObject(object) };
            return None;
        };
        memory.owned = object as usize;
        // SAFETY: only handles are passed.
        let before = unsafe { SelectObject(memory.raw(), object) };
        (!before.is_null()).then_some(memory)
    }
}

impl Deref for MemoryDc {
    type Target = Dc;

    fn deref(&self) -> &Dc {
        &self.dc
    }
}

impl Drop for MemoryDc {
    fn drop(&mut self) {
        // SAFETY: both handles are ours.
        unsafe {
            DeleteDC(self.raw());
            DeleteObject(self.owned as HGDIOBJ);
        }
    }
}

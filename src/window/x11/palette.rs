//! Colour index on a server that has no PseudoColor visual.
//!
//! A DirectColor visual accepts the program's colormap calls, but keeps a table for each channel,
//! so the server cannot apply the palette. We learn it from the program's requests, expand indices
//! to colours ourselves, and give the window a colormap that changes nothing.

use x11rb::connection::Connection as _;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ColorFlag, Coloritem, ColormapAlloc, ConnectionExt as _,
};

use super::connection::{Connection, Visual, XResult, Xcb};
use super::conversion::Channel;
use super::watch::Palette;

/// The two colormaps of a window whose indices we expand.
pub struct Colormaps {
    window: u32,
    visual: Visual,
    identity: u32,
    /// The one that the program last gave the window.
    original: u32,
}

impl Colormaps {
    pub fn new(xcb: &Xcb, window: u32, visual: Visual) -> XResult<Self> {
        let identity = xcb.generate_id()?;
        xcb.create_colormap(ColormapAlloc::ALL, identity, window, visual.id)?
            .check()?;
        let flags = [ColorFlag::RED, ColorFlag::GREEN, ColorFlag::BLUE];
        for (channel, flags) in visual.masks.map(Channel::of).into_iter().zip(flags) {
            let cell = |cell: u32| {
                let level = (cell * 0xFFFF / channel.max) as u16;
                Coloritem {
                    pixel: cell << channel.shift,
                    red: level,
                    green: level,
                    blue: level,
                    flags,
                }
            };
            let cells: Vec<_> = (0..=channel.max).map(cell).collect();
            xcb.store_colors(identity, &cells)?.ignore_error();
        }
        Ok(Self {
            window,
            visual,
            identity,
            original: x11rb::NONE,
        })
    }

    /// The program's present palette. Takes the window's colormap back if the program has set it.
    pub fn palette(&mut self, connection: &Connection) -> Option<Palette> {
        connection.talk(|xcb| {
            let colormap = xcb.get_window_attributes(self.window)?.reply()?.colormap;
            if colormap != self.identity {
                self.original = colormap;
                self.set_colormap(xcb, self.identity)?;
            }
            let stored = connection.watcher().palette(self.original);
            stored.map_or_else(|| self.ask_server(xcb), Ok)
        })
    }

    /// For a colormap that we saw nothing stored in: index `i` is cell `i` of each channel.
    fn ask_server(&self, xcb: &Xcb) -> XResult<Palette> {
        let pixels = self.visual.cell_pixels();
        let colors = xcb.query_colors(self.original, &pixels)?.reply()?.colors;
        let mut palette = [[0; 3]; 256];
        for (entry, color) in palette.iter_mut().zip(colors) {
            *entry = [color.red, color.green, color.blue];
        }
        Ok(palette)
    }

    fn set_colormap(&self, xcb: &Xcb, colormap: u32) -> XResult<()> {
        let change = ChangeWindowAttributesAux::new().colormap(colormap);
        xcb.change_window_attributes(self.window, &change)?
            .ignore_error();
        Ok(())
    }

    pub fn restore(&self, xcb: &Xcb) -> XResult<()> {
        if self.original != x11rb::NONE {
            self.set_colormap(xcb, self.original)?;
        }
        xcb.free_colormap(self.identity)?.ignore_error();
        Ok(())
    }
}

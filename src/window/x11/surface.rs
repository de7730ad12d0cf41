//! A window or pixmap as a drawable.

use std::sync::Arc;

use super::connection::{Connection, Visual};
use super::conversion::Conversion;
use super::mirror::Mirror;
use crate::surface::{Config, Image};
use crate::window::{self, Kind, Presenter};

/// Why an X drawable cannot be drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The ID names no drawable of the kind asked for.
    Missing,
    /// Its screen, visual or depth does not go with the config.
    Mismatch,
}

pub type Surface = window::Surface<Mirror>;

impl Surface {
    /// Takes any window whose visual can show the config's colours.
    pub fn window(
        connection: &Arc<Connection>,
        screen: usize,
        config: Config,
        id: u32,
    ) -> Result<Self, Refusal> {
        let visual = connection.visual_of(id).ok_or(Refusal::Missing)?;
        let visual = connection.screen(screen).and_then(|s| s.visual(visual));
        let visual = visual.ok_or(Refusal::Mismatch)?;
        Self::mirrored(connection, config, visual, id, Kind::Window)
    }

    /// Takes a pixmap as deep as `visual`, or with alpha as well if the config has that.
    pub fn pixmap(
        connection: &Arc<Connection>,
        visual: Visual,
        config: Config,
        id: u32,
    ) -> Result<Self, Refusal> {
        let is_window = connection.visual_of(id).is_some();
        let depth = connection.depth_of(id).filter(|_| !is_window);
        let depth = depth.ok_or(Refusal::Missing)?;
        let visual = visual.for_pixmap(&config, depth).ok_or(Refusal::Mismatch)?;
        Self::mirrored(connection, config, visual, id, Kind::Pixmap)
    }

    fn mirrored(
        connection: &Arc<Connection>,
        config: Config,
        visual: Visual,
        id: u32,
        kind: Kind,
    ) -> Result<Self, Refusal> {
        let conversion = Conversion::new(&config, visual).ok_or(Refusal::Mismatch)?;
        let mirror = Mirror::new(connection, id, conversion, kind == Kind::Window);
        Ok(Self::new(mirror.ok_or(Refusal::Missing)?, config, kind))
    }

    pub fn id(&self) -> u32 {
        self.with_presenter(|mirror| mirror.id)
    }

    /// Whether the X drawable existed when we last heard of it.
    pub fn exists(&self) -> bool {
        self.with_presenter(|mirror| mirror.reported_size.is_some())
    }

    /// Asks the server. The next frame has this size too.
    pub fn size_on_server(&self) -> Option<[u32; 2]> {
        self.with_presenter(|mirror| {
            mirror.ask_size();
            mirror.wait();
            mirror.reported_size
        })
    }

    /// Puts an image of the surface's size and format on it.
    pub fn show(&self, image: &Image) {
        self.with_presenter(|mirror| {
            mirror.show(image, image.bounds());
            mirror.wait();
        });
    }
}

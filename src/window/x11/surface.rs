//! A window or pixmap as a drawable.

use std::sync::Arc;

use super::connection::{Connection, Visual};
use super::conversion::Conversion;
use super::mirror::Mirror;
use crate::surface::{Config, Image};
use crate::window::native::{NativeSurface, Refusal};
use crate::window::{self, Kind, Presenter};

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
}

impl NativeSurface for Surface {
    fn exists(&self) -> bool {
        self.with_presenter(|mirror| mirror.reported_size.is_some())
    }

    fn present_size(&self) -> Option<[u32; 2]> {
        self.with_presenter(|mirror| {
            mirror.ask_size();
            mirror.wait();
            mirror.reported_size
        })
    }

    fn set_swap_interval(&self, interval: u32) {
        self.set_swap_interval(interval);
    }

    fn show(&self, image: &Image) {
        self.with_presenter(|mirror| {
            mirror.show(image, image.bounds());
            mirror.wait();
        });
    }
}

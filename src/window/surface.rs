//! A window or pixmap as a drawable.
//!
//! GL draws into buffers of our own. Showing one copies it into the mirror's shared memory, and
//! asks the server to take it from there. Since nothing draws into the mirror, a swap need not wait
//! for the server, which works while the program starts on the next picture. The mirror also stands
//! in for the front buffer, which most programs never touch.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::connection::{Connection, Visual};
use super::conversion::Conversion;
use super::mirror::Mirror;
use crate::surface::{Buffers, Config, Drawable, Image, Rect, WindowBuffer};
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;
use crate::window::capture::{self, Medium};

/// Programs do not tell us when a window is resized. Every swap asks, without waiting for the
/// answer; a program that has been idle for this long since then can afford to ask again.
const SIZE_LIFETIME: Duration = Duration::from_millis(5);
/// X does not report the retrace, so swap intervals count periods of a 60 Hz screen.
const VIDEO_FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    Pixmap,
}

/// Why an X drawable cannot be drawn on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The ID names no drawable of the kind asked for.
    Missing,
    /// Its screen, visual or depth does not go with the config.
    Mismatch,
}

pub struct Surface(Mutex<State>);

struct State {
    kind: Kind,
    buffers: Buffers,
    mirror: Mirror,
    /// Whether nothing has been drawn since the last frame was shown.
    between_frames: bool,
    swap_interval: u32,
    next_swap: Instant,
}

impl Surface {
    pub const MAX_SWAP_INTERVAL: u32 = 60;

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
        Self::new(connection, config, visual, id, Kind::Window)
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
        Self::new(connection, config, visual, id, Kind::Pixmap)
    }

    fn new(
        connection: &Arc<Connection>,
        config: Config,
        visual: Visual,
        id: u32,
        kind: Kind,
    ) -> Result<Self, Refusal> {
        let conversion = Conversion::new(&config, visual).ok_or(Refusal::Mismatch)?;
        let mirror = Mirror::new(connection, id, conversion, kind == Kind::Window);
        let mut state = State {
            kind,
            buffers: Buffers::new(config, [1, 1]),
            mirror: mirror.ok_or(Refusal::Missing)?,
            between_frames: true,
            swap_interval: 0,
            next_swap: Instant::now(),
        };
        state.refresh();
        Ok(Self(Mutex::new(state)))
    }

    pub fn id(&self) -> u32 {
        self.0.lock().mirror.id
    }

    /// Whether the X drawable existed when we last heard of it.
    pub fn exists(&self) -> bool {
        self.0.lock().mirror.reported_size.is_some()
    }

    /// Asks the server. The next frame has this size too.
    pub fn size_on_server(&self) -> Option<[u32; 2]> {
        let mirror = &mut self.0.lock().mirror;
        mirror.ask_size();
        mirror.wait();
        mirror.reported_size
    }

    pub fn swap_interval(&self) -> u32 {
        self.0.lock().swap_interval
    }

    pub fn set_swap_interval(&self, interval: u32) {
        self.0.lock().swap_interval = interval.min(Self::MAX_SWAP_INTERVAL);
    }

    /// Puts an image of the surface's size and format on it.
    pub fn show(&self, image: &Image) {
        let mut state = self.0.lock();
        state.mirror.send(image, image.bounds());
        state.mirror.wait();
    }
}

impl Drawable for Surface {
    fn config(&self) -> Config {
        self.0.lock().buffers.config()
    }

    fn size(&self) -> [u32; 2] {
        let mut state = self.0.lock();
        if std::mem::take(&mut state.between_frames) {
            if state.mirror.time_since_asking() > SIZE_LIFETIME {
                state.refresh();
            } else {
                state.follow_size();
            }
        }
        state.buffers.size()
    }

    fn buffer(&self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let mut state = self.0.lock();
        match which {
            WindowBuffer::FrontLeft => state.front(),
            _ => state.buffers.get(which),
        }
    }

    fn refresh(&self) {
        let mut state = self.0.lock();
        state.refresh();
        if state.kind == Kind::Pixmap {
            // Whoever else has drawn on it need not call glXWaitX before binding it.
            state.mirror.expect_foreign_drawing();
        }
    }

    fn present(&self) -> bool {
        self.0.lock().present()
    }

    fn swap(&self) {
        let delay = self.0.lock().delay_before_swap();
        std::thread::sleep(delay);
        self.0.lock().swap();
    }

    fn swap_area(&self, area: Rect) {
        let mut state = self.0.lock();
        if state.swaps()
            && let Ok(Some(front)) = state.front()
        {
            state.buffers.swap_left(area);
            state.buffers.swap_right(area);
            front.add_damage(area);
        }
        state.present();
    }

    fn expect_foreign_drawing(&self) {
        self.0.lock().mirror.expect_foreign_drawing();
    }
}

impl State {
    fn swaps(&self) -> bool {
        self.kind == Kind::Window && self.buffers.config().double
    }

    fn medium(&self) -> Medium {
        match self.kind {
            Kind::Window => Medium::Window,
            Kind::Pixmap => Medium::Memory,
        }
    }

    fn refresh(&mut self) {
        self.mirror.ask_size();
        self.mirror.wait();
        self.follow_size();
    }

    fn follow_size(&mut self) {
        self.buffers.resize(self.mirror.follow_size());
    }

    fn present(&mut self) -> bool {
        let Some(front) = self.buffers.allocated(WindowBuffer::FrontLeft).cloned() else {
            self.mirror.wait();
            return false;
        };
        let (damage, painted) = (front.take_damage(), front.take_painted());
        match damage {
            _ if self.mirror.update_palette() => self.mirror.send(&front, front.bounds()),
            Some(area) if painted => self.mirror.send(&front, area),
            Some(area) => self.mirror.send_toggled(&front, area),
            None => {}
        }
        self.mirror.wait();
        if !self.swaps() {
            if damage.is_some() {
                capture::end(&front, self.medium());
            }
            self.finish_frame();
        } else if damage.is_some() {
            // The program may never swap.
            self.follow_size();
        }
        true
    }

    fn delay_before_swap(&mut self) -> Duration {
        if self.swap_interval == 0 || !self.swaps() {
            return Duration::ZERO;
        }
        let now = Instant::now();
        let due = self.next_swap.max(now);
        self.next_swap = due + VIDEO_FRAME * self.swap_interval;
        due - now
    }

    fn swap(&mut self) {
        if !self.swaps() {
            self.present();
            return;
        }
        let Ok(Some(back)) = self.buffers.get(WindowBuffer::BackLeft) else {
            return;
        };
        let front = self.buffers.allocated(WindowBuffer::FrontLeft);
        // What was drawn into the front buffer and not yet shown is about to be covered.
        _ = front.map(|front| (front.take_damage(), front.take_painted()));
        if front.is_some() || !self.mirror.conversion.is_lossless() {
            self.buffers.swap_left(back.bounds());
        }
        self.buffers.swap_right(back.bounds());
        self.mirror.update_palette();
        self.mirror.send(&back, back.bounds());
        if capture::wanted() {
            self.mirror.wait();
            capture::end(&back, self.medium());
        }
        self.finish_frame();
    }

    fn finish_frame(&mut self) {
        self.follow_size();
        self.between_frames = self.kind == Kind::Window;
    }

    /// The front buffer, with whatever X has drawn there.
    fn front(&mut self) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let is_new = self.buffers.allocated(WindowBuffer::FrontLeft).is_none();
        let front = self.buffers.get(WindowBuffer::FrontLeft)?;
        if let Some(front) = &front {
            if is_new {
                self.mirror.recall(front);
            }
            self.mirror.catch_up(front)?;
        }
        Ok(front)
    }
}

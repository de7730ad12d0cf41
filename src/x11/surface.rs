//! A window or pixmap as a drawable.
//!
//! GL draws into buffers of our own. Showing one copies it into the *frame*, which mirrors what
//! the X drawable holds, and asks the server to take it from there. Since nothing draws into the
//! frame, a swap need not wait for the server: it reads the frame while the program starts on the
//! next picture.

use std::sync::Arc;
use std::time::{Duration, Instant};

use x11rb::connection::Connection as _;
use x11rb::cookie::Cookie;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, GetGeometryReply};

use super::connection::{Connection, Visual};
use super::conversion::Conversion;
use super::frame::Frame;
use super::palette::Colormaps;
use crate::buffer::OutOfMemory;
use crate::frames::{self, Medium};
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::lock::Mutex;
use crate::surface::{Buffers, Config, Drawable, Image, Rect, WindowBuffer};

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
    connection: Arc<Connection>,
    id: u32,
    kind: Kind,
    gc: u32,
    buffers: Buffers,
    conversion: Conversion,
    colormaps: Option<Colormaps>,
    frame: Option<Frame>,
    /// The sequence number of an unanswered question about the size. Its answer also shows that
    /// the server is done with the frame.
    question: Option<u64>,
    asked_at: Instant,
    /// The last answer; `None` if the X drawable is gone.
    reported_size: Option<[u32; 2]>,
    /// Whether nothing has been drawn since the last frame was shown.
    between_frames: bool,
    /// The watcher's count of the program's Xlib drawing, when the frame last matched the screen.
    matched_at: Option<u64>,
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
        let resources = connection.talk(|xcb| {
            let gc = xcb.generate_id()?;
            xcb.create_gc(gc, id, &CreateGCAux::new().graphics_exposures(0))?
                .ignore_error();
            let expands = kind == Kind::Window && conversion.needs_palette();
            let colormaps = expands.then(|| Colormaps::new(xcb, id, visual));
            Ok((gc, colormaps.transpose()?))
        });
        let (gc, colormaps) = resources.ok_or(Refusal::Missing)?;
        connection.watcher().watch(id);
        let mut state = State {
            connection: connection.clone(),
            id,
            kind,
            gc,
            buffers: Buffers::new(config, [1, 1]),
            conversion,
            colormaps,
            frame: None,
            question: None,
            asked_at: Instant::now(),
            reported_size: None,
            between_frames: true,
            matched_at: None,
            swap_interval: 0,
            next_swap: Instant::now(),
        };
        state.refresh();
        Ok(Self(Mutex::new(state)))
    }

    pub fn id(&self) -> u32 {
        self.0.lock().id
    }

    /// Whether the X drawable existed when we last heard of it.
    pub fn exists(&self) -> bool {
        self.0.lock().reported_size.is_some()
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
        state.send(image, image.bounds());
        state.await_size();
    }
}

impl Drawable for Surface {
    fn config(&self) -> Config {
        self.0.lock().buffers.config()
    }

    fn size(&self) -> [u32; 2] {
        let mut state = self.0.lock();
        if std::mem::take(&mut state.between_frames) && state.asked_at.elapsed() > SIZE_LIFETIME {
            state.refresh();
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
            state.matched_at = None;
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
        self.0.lock().matched_at = None;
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

    fn ask_size(&mut self) {
        self.await_size();
        self.asked_at = Instant::now();
        self.question = self.connection.talk(|xcb| {
            let cookie = std::mem::ManuallyDrop::new(xcb.get_geometry(self.id)?);
            xcb.flush()?;
            Ok(cookie.sequence_number())
        });
        if self.question.is_none() {
            self.reported_size = None;
        }
    }

    fn await_size(&mut self) {
        if let Some(sequence) = self.question.take() {
            self.reported_size = self.connection.talk(|xcb| {
                let reply = Cookie::<_, GetGeometryReply>::new(xcb, sequence).reply()?;
                Ok([reply.width, reply.height].map(|n| u32::from(n).clamp(1, MAX_VIEWPORT_SIZE)))
            });
        }
    }

    fn follow_size(&mut self) {
        if let Some(size) = self.reported_size
            && size != self.buffers.size()
        {
            self.buffers.resize(size);
            self.frame = None;
            self.matched_at = None;
        }
    }

    fn refresh(&mut self) {
        self.ask_size();
        self.await_size();
        self.follow_size();
    }

    fn new_frame(&self) -> Result<Frame, OutOfMemory> {
        Frame::new(
            &self.connection,
            self.conversion.visual,
            self.buffers.size(),
        )
    }

    /// The frame, once the server is done with it. The caller puts it back.
    fn take_frame(&mut self) -> Result<Frame, OutOfMemory> {
        self.await_size();
        self.frame.take().map_or_else(|| self.new_frame(), Ok)
    }

    /// Starts `area` of `image` on its way to the screen.
    fn send(&mut self, image: &Image, area: Rect) {
        let Ok(mut frame) = self.take_frame() else {
            return;
        };
        let area = area.intersect(frame.bounds());
        for (y, row) in frame.rows(area) {
            self.conversion.encode(image, area.x0 as u32, y, row);
        }
        self.connection
            .talk(|xcb| frame.put(xcb, self.id, self.gc, area));
        self.frame = Some(frame);
        self.ask_size();
    }

    /// Returns whether the palette has changed.
    fn update_palette(&mut self) -> bool {
        let colormaps = self.colormaps.as_mut();
        let palette = colormaps.and_then(|colormaps| colormaps.palette(&self.connection));
        palette.is_some_and(|palette| self.conversion.set_palette(&palette))
    }

    fn present(&mut self) -> bool {
        let Some(front) = self.buffers.allocated(WindowBuffer::FrontLeft).cloned() else {
            self.await_size();
            return false;
        };
        let damage = front.take_damage();
        let recolored = self.update_palette().then(|| front.bounds());
        if let Some(area) = recolored.or(damage) {
            self.send(&front, area);
        }
        self.await_size();
        if !self.swaps() {
            if damage.is_some() {
                frames::end(&front, self.medium());
            }
            self.finish_frame();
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
        // Most programs never touch the front buffer, and the frame can stand in until one does.
        let front = self.buffers.allocated(WindowBuffer::FrontLeft);
        if front.inspect(|front| _ = front.take_damage()).is_some()
            || !self.conversion.is_lossless()
        {
            self.buffers.swap_left(back.bounds());
        }
        self.buffers.swap_right(back.bounds());
        self.update_palette();
        self.matched_at = Some(self.connection.watcher().drawings(self.id));
        self.send(&back, back.bounds());
        if frames::wanted() {
            self.await_size();
            frames::end(&back, self.medium());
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
        let Some(front) = self.buffers.get(WindowBuffer::FrontLeft)? else {
            return Ok(None);
        };
        if is_new
            && self.conversion.is_lossless()
            && let Some(frame) = &mut self.frame
        {
            for (y, row) in frame.rows(front.bounds()) {
                for sample in 0..front.samples() {
                    let count = front.width() as usize;
                    front.write_span([0, y, sample], count, |span| span.copy_from_slice(row));
                }
            }
        }
        let drawings = Some(self.connection.watcher().drawings(self.id));
        if self.matched_at != drawings {
            self.read_back(&front)?;
            self.matched_at = drawings;
        }
        Ok(Some(front))
    }

    /// Takes over each pixel in which the X drawable differs from the frame. The others keep their
    /// alpha, samples and precision.
    fn read_back(&mut self, front: &Image) -> Result<(), OutOfMemory> {
        let mut actual = self.new_frame()?;
        let mut frame = self.take_frame()?;
        let (visual, whole) = (self.conversion.visual, frame.bounds());
        let [width, height] = self.buffers.size().map(|n| n as u16);
        // Hidden parts of a window cannot be read, and a copy from them leaves the frame's pixels.
        let fetched = self.connection.talk(|xcb| {
            let copy = xcb.generate_id()?;
            xcb.create_pixmap(visual.depth, copy, self.id, width, height)?
                .check()?;
            frame.put(xcb, copy, self.gc, whole)?;
            xcb.copy_area(self.id, copy, self.gc, 0, 0, 0, 0, width, height)?
                .ignore_error();
            let fetched = actual.get(xcb, copy);
            xcb.free_pixmap(copy)?.ignore_error();
            fetched
        });
        let rows = frame.rows(whole).zip(actual.rows(whole));
        for ((y, known), (_, actual)) in rows.filter(|_| fetched.is_some()) {
            let known = known.chunks_exact_mut(visual.bytes());
            for (x, (known, actual)) in (0..).zip(known.zip(actual.chunks_exact(visual.bytes()))) {
                let pixel = visual.read(actual);
                if (pixel ^ visual.read(known)) & visual.planes() != 0 {
                    known.copy_from_slice(actual);
                    for sample in 0..front.samples() {
                        front.write_span([x, y, sample], 1, |to| self.conversion.decode(pixel, to));
                    }
                }
            }
        }
        self.frame = Some(frame);
        Ok(())
    }
}

impl Drop for State {
    fn drop(&mut self) {
        self.await_size();
        self.connection.watcher().unwatch(self.id);
        self.connection.talk(|xcb| {
            xcb.free_gc(self.gc)?.ignore_error();
            self.colormaps.as_ref().map_or(Ok(()), |c| c.restore(xcb))
        });
    }
}

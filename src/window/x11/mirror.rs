//! Our copy of what a window or pixmap holds, and the traffic that keeps the two alike.

use std::sync::Arc;
use std::time::{Duration, Instant};

use x11rb::connection::Connection as _;
use x11rb::cookie::Cookie;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, GX, GetGeometryReply};

use super::connection::{Connection, XResult, Xcb};
use super::conversion::Conversion;
use super::frame::Frame;
use super::palette::Colormaps;
use crate::limits::MAX_VIEWPORT_SIZE;
use crate::surface::{Image, Keeper, Lease, Rect};
use crate::sys::memory::OutOfMemory;
use crate::window::shared_memory::Order;
use crate::window::{Asking, HostLock, Presenter, rows};

/// Programs do not tell us when a window is resized. Every swap asks, without waiting for the
/// answer; a program that has been idle for this long since then can afford to ask again.
const SIZE_LIFETIME: Duration = Duration::from_millis(5);

pub struct Mirror {
    connection: Arc<Connection>,
    id: u32,
    copy_gc: u32,
    xor_gc: u32,
    conversion: Conversion,
    colormaps: Option<Colormaps>,
    size: [u32; 2],
    /// The copy itself, and room for a second one. Each is allocated on first use.
    frame: Option<Frame>,
    scratch: Option<Frame>,
    /// The copy's memory, which is made while the program draws its first frame of this size.
    order: Option<Order>,
    /// The sequence number of an unanswered question about the size. Its answer also shows that
    /// the server is done with our memory.
    question: Option<u64>,
    asked_at: Instant,
    /// The last answer; `None` if the X drawable is gone.
    pub reported_size: Option<[u32; 2]>,
    /// The watcher's count of the program's Xlib drawing, when the two were last known alike.
    matched_at: Option<u64>,
}

impl Mirror {
    pub fn new(
        connection: &Arc<Connection>,
        id: u32,
        conversion: Conversion,
        is_window: bool,
    ) -> Option<Self> {
        let (copy_gc, xor_gc, colormaps) = connection.talk(|xcb| {
            let gc = |function| -> XResult<u32> {
                let values = CreateGCAux::new().function(function).graphics_exposures(0);
                let gc = xcb.generate_id()?;
                xcb.create_gc(gc, id, &values)?.ignore_error();
                Ok(gc)
            };
            let expands = is_window && conversion.needs_palette();
            let colormaps = expands.then(|| Colormaps::new(xcb, id, conversion.visual));
            Ok((gc(GX::COPY)?, gc(GX::XOR)?, colormaps.transpose()?))
        })?;
        connection.watcher().watch(id);
        Some(Self {
            connection: connection.clone(),
            id,
            copy_gc,
            xor_gc,
            conversion,
            colormaps,
            size: [1, 1],
            frame: None,
            scratch: None,
            order: None,
            question: None,
            asked_at: Instant::now(),
            reported_size: None,
            matched_at: None,
        })
    }

    /// Sends all requests, ending with a question about the size.
    pub fn ask_size(&mut self) {
        self.wait();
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

    /// Allocates the frame, and the scratch frame if asked, and waits until we may write to them.
    fn prepare(&mut self, with_scratch: bool) -> Result<(), OutOfMemory> {
        self.wait();
        let slots = [(&mut self.frame, true), (&mut self.scratch, with_scratch)];
        for (slot, _) in slots
            .into_iter()
            .filter(|(slot, wanted)| *wanted && slot.is_none())
        {
            *slot = Some(Frame::new(
                &self.connection,
                self.conversion.visual,
                self.size,
                self.order.take(),
            )?);
        }
        Ok(())
    }

    /// Reads the drawable into the scratch frame. Hidden parts of a window cannot be read, so we
    /// copy it over a pixmap of the frame, whose pixels then stay there.
    fn fetch(&mut self, xcb: &Xcb) -> XResult<()> {
        let (Some(frame), Some(actual)) = (&mut self.frame, &mut self.scratch) else {
            return Ok(());
        };
        let ([width, height], copy) = (self.size.map(|n| n as u16), xcb.generate_id()?);
        xcb.create_pixmap(self.conversion.visual.depth, copy, self.id, width, height)?
            .check()?;
        frame.put(xcb, copy, self.copy_gc, frame.bounds())?;
        xcb.copy_area(self.id, copy, self.copy_gc, 0, 0, 0, 0, width, height)?
            .ignore_error();
        let fetched = actual.get(xcb, copy);
        xcb.free_pixmap(copy)?.ignore_error();
        fetched
    }
}

impl Presenter for Mirror {
    fn wait(&mut self) {
        if let Some(sequence) = self.question.take() {
            self.reported_size = self.connection.listen(|xcb| {
                let reply = Cookie::<_, GetGeometryReply>::new(xcb, sequence).reply()?;
                Ok([reply.width, reply.height].map(|n| u32::from(n).clamp(1, MAX_VIEWPORT_SIZE)))
            });
        }
    }

    fn follow_size(&mut self, asking: Asking) -> [u32; 2] {
        if asking == Asking::Always
            || asking == Asking::IfStale && self.asked_at.elapsed() > SIZE_LIFETIME
        {
            self.ask_size();
            self.wait();
        }
        if let Some(size) = self.reported_size.filter(|&size| size != self.size) {
            (self.size, self.frame, self.scratch) = (size, None, None);
            self.order = Frame::order(&self.connection, self.conversion.visual, size);
            self.expect_foreign_drawing();
        }
        self.size
    }

    fn host_lock(&self) -> Option<Arc<dyn HostLock>> {
        Some(self.connection.clone())
    }

    fn expect_foreign_drawing(&mut self) {
        self.matched_at = None;
    }

    fn update_palette(&mut self) -> bool {
        let colormaps = self.colormaps.as_mut();
        let palette = colormaps.and_then(|colormaps| colormaps.palette(&self.connection));
        palette.is_some_and(|palette| self.conversion.set_palette(&palette))
    }

    fn show(&mut self, image: &Image, area: Rect) {
        let (Ok(()), Some(frame)) = (self.prepare(false), &mut self.frame) else {
            return;
        };
        let area = area.intersect(frame.bounds());
        if self.conversion.is_lossless() {
            frame.copy(image, area);
        } else {
            rows::encode(image, area.width(), frame.rows(area), |y, row| {
                self.conversion.encode(image, area.x0 as u32, y, row);
            });
        }
        if area == frame.bounds() {
            self.matched_at = Some(self.connection.watcher().drawings(self.id));
        }
        self.connection
            .talk(|xcb| frame.put(xcb, self.id, self.copy_gc, area));
        self.ask_size();
    }

    /// Only the differences go, and the server applies them with XOR too, so a rubber band costs no
    /// more than its outline and leaves whatever it surrounds alone.
    fn show_toggled(&mut self, image: &Image, area: Rect) {
        let (Ok(()), Some(frame), Some(changes)) =
            (self.prepare(true), &mut self.frame, &mut self.scratch)
        else {
            return self.show(image, area);
        };
        let area = area.intersect(frame.bounds());
        let pairs = frame.rows(area).zip(changes.rows(area));
        let pairs = pairs.map(|((y, old), (_, new))| {
            self.conversion.encode(image, area.x0 as u32, y, new);
            (y, old, new)
        });
        let pieces = rows::toggle(area, self.conversion.visual.bytes(), pairs);
        self.connection.talk(|xcb| {
            pieces
                .iter()
                .try_for_each(|&piece| changes.put(xcb, self.id, self.xor_gc, piece))
        });
        self.ask_size();
    }

    fn can_recall(&self) -> bool {
        self.conversion.is_lossless()
    }

    fn recall(&mut self, front: Lease) {
        if let Some(frame) = &mut self.frame {
            rows::recall(front, frame.rows(frame.bounds()));
        }
    }

    /// If X may have drawn, takes each pixel that differs from our copy into `front`. The others
    /// keep their alpha, samples and precision.
    fn catch_up(&mut self, front: &Image, keeper: &mut dyn Keeper) -> Result<(), OutOfMemory> {
        let drawings = Some(self.connection.watcher().drawings(self.id));
        if self.matched_at == drawings {
            return Ok(());
        }
        self.prepare(true)?;
        self.matched_at = drawings;
        let connection = self.connection.clone();
        let fetched = connection.talk(|xcb| self.fetch(xcb));
        let (Some(()), Some(frame), Some(actual)) = (fetched, &mut self.frame, &mut self.scratch)
        else {
            return Ok(());
        };
        let (visual, whole) = (self.conversion.visual, frame.bounds());
        let rows = frame.rows(whole).zip(actual.rows(whole));
        for ((y, known), (_, actual)) in rows.filter(|(known, actual)| known.1 != actual.1) {
            let known = known.chunks_exact_mut(visual.bytes());
            for (x, (known, actual)) in (0..).zip(known.zip(actual.chunks_exact(visual.bytes()))) {
                let pixel = visual.read(actual);
                if (pixel ^ visual.read(known)) & visual.planes() != 0 {
                    for sample in 0..front.samples() {
                        self.conversion
                            .decode(pixel, front.lease(keeper).span([x, y, sample], 1));
                    }
                    known.copy_from_slice(actual);
                    if self.colormaps.is_some() {
                        // X shows the index as a grey, until we send its colour.
                        front.add_damage(Rect::sized(x as i32, y as i32, 1, 1));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Drop for Mirror {
    fn drop(&mut self) {
        self.wait();
        self.connection.watcher().unwatch(self.id);
        self.connection.talk(|xcb| {
            xcb.free_gc(self.copy_gc)?.ignore_error();
            xcb.free_gc(self.xor_gc)?.ignore_error();
            self.colormaps.as_ref().map_or(Ok(()), |c| c.restore(xcb))
        });
    }
}

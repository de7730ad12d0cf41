//! An image in the server's layout, shared with the server where that is possible.

use std::sync::Arc;

use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, ImageFormat};

use super::connection::{Connection, Visual, XResult, Xcb};
use crate::surface::{Image, Rect};
use crate::sys::memory::{Buffer, OutOfMemory};
use crate::window::background::Background;
use crate::window::shared_memory::{Order, SharedMemory};

/// Memory that the server has attached.
struct Segment {
    connection: Arc<Connection>,
    id: u32,
    memory: SharedMemory,
}

impl Segment {
    fn new(connection: &Arc<Connection>, len: usize, order: Option<Order>) -> Option<Self> {
        let id = connection.shares_memory().then(|| connection.new_id())??;
        let (memory, file) = order.map_or_else(|| SharedMemory::new(len), Order::collect)?;
        let segment = Self {
            connection: connection.clone(),
            id,
            memory,
        };
        connection.talk(|xcb| Ok(xcb.shm_attach_fd(id, file, false)?.check()?))?;
        Some(segment)
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        self.connection.talk(|xcb| {
            xcb.shm_detach(self.id)?.ignore_error();
            Ok(xcb.flush()?)
        });
    }
}

enum Memory {
    Shared(Segment),
    Private(Buffer<u8>),
}

/// Rows lie top first, as X has them, but the methods count `y` from the bottom, as GL does.
pub struct Frame {
    visual: Visual,
    width: u32,
    height: u32,
    memory: Memory,
    background: Background,
}

impl Frame {
    /// Orders the memory for a frame, if it is large enough to be worth a worker's time.
    pub fn order(
        connection: &Connection,
        visual: Visual,
        [width, height]: [u32; 2],
    ) -> Option<Order> {
        const LEAST_BYTES: usize = 512 << 10;
        let len = stride(&visual, width) * height as usize;
        (connection.shares_memory() && len >= LEAST_BYTES).then(|| Order::new(len))
    }

    /// A zeroed frame of at least one pixel. The `order` is for the same visual and size.
    pub fn new(
        connection: &Arc<Connection>,
        visual: Visual,
        [width, height]: [u32; 2],
        order: Option<Order>,
    ) -> Result<Self, OutOfMemory> {
        let len = stride(&visual, width) * height as usize;
        let memory = match Segment::new(connection, len, order) {
            Some(segment) => Memory::Shared(segment),
            None => Memory::Private(Buffer::zeroed(len)?),
        };
        Ok(Self {
            visual,
            width,
            height,
            memory,
            background: Background::default(),
        })
    }

    pub fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }

    fn bytes(&mut self) -> &mut [u8] {
        self.background = Background::default();
        match &mut self.memory {
            // The server writes to it only while `get` waits.
            Memory::Shared(segment) => segment.memory.bytes(),
            Memory::Private(buffer) => buffer,
        }
    }

    /// The rows of `area`, each with its `y`, from the top down.
    pub fn rows(&mut self, area: Rect) -> impl Iterator<Item = (u32, &mut [u8])> {
        let (size, stride) = (self.visual.bytes(), stride(&self.visual, self.width));
        let top = self.top(area);
        let rows = self.bytes().chunks_exact_mut(stride).skip(top.into());
        let spans = rows.map(move |row| &mut row[area.x0 as usize * size..area.x1 as usize * size]);
        (area.y0 as u32..area.y1 as u32).rev().zip(spans)
    }

    /// Takes `area` of an image that has the server's format.
    pub fn copy(&mut self, image: &Image, area: Rect) {
        let mut background = std::mem::take(&mut self.background);
        background.copy(image, area, self.rows(area), 0);
        self.background = background;
    }

    fn top(&self, area: Rect) -> u16 {
        (self.height - area.y1 as u32) as u16
    }

    /// Sends `area` to the same place in a drawable. The server may read shared memory at any time
    /// until it has answered a later request.
    pub fn put(&mut self, xcb: &Xcb, drawable: u32, gc: u32, area: Rect) -> XResult<()> {
        let (left, top, width) = (area.x0 as u16, self.top(area), area.width() as u16);
        let (format, depth) = (ImageFormat::Z_PIXMAP, self.visual.depth);
        if let Memory::Shared(segment) = &self.memory {
            let request = x11rb::protocol::shm::PutImageRequest {
                drawable,
                gc,
                total_width: self.width as u16,
                total_height: self.height as u16,
                src_x: left,
                src_y: top,
                src_width: width,
                src_height: area.height() as u16,
                dst_x: left as i16,
                dst_y: top as i16,
                depth,
                format: format.into(),
                send_event: false,
                shmseg: segment.id,
                offset: 0,
            };
            xcb.send_trait_request_without_reply(request)?
                .ignore_error();
            return Ok(());
        }
        // Every server takes requests of 256 KiB, which is at least three of our widest rows.
        const BAND_BYTES: usize = 255 * 1024;
        let stride = stride(&self.visual, area.width());
        let mut band = Vec::new();
        let mut rows = self.rows(area).peekable();
        let mut top = top as i16;
        while rows.peek().is_some() {
            band.clear();
            for (_, row) in rows.by_ref().take(BAND_BYTES / stride) {
                band.extend_from_slice(row);
                band.resize(band.len().next_multiple_of(stride), 0);
            }
            let (left, height) = (left as i16, (band.len() / stride) as u16);
            xcb.put_image(
                format, drawable, gc, width, height, left, top, 0, depth, &band,
            )?
            .ignore_error();
            top += height as i16;
        }
        Ok(())
    }

    /// Fills the frame from a pixmap of its size.
    pub fn get(&mut self, xcb: &Xcb, pixmap: u32) -> XResult<()> {
        let (width, height) = (self.width as u16, self.height as u16);
        let format = ImageFormat::Z_PIXMAP;
        if let Memory::Shared(Segment { id, .. }) = self.memory {
            xcb.shm_get_image(pixmap, 0, 0, width, height, !0, format.into(), id, 0)?
                .reply()?;
            return Ok(());
        }
        // In bands, since the replies are allocated with no way to fail.
        const BAND_ROWS: u16 = 64;
        let band_bytes = stride(&self.visual, self.width) * usize::from(BAND_ROWS);
        let tops = (0..height).step_by(BAND_ROWS.into());
        for (top, band) in tops.zip(self.bytes().chunks_mut(band_bytes)) {
            let rows = BAND_ROWS.min(height - top);
            let reply = xcb.get_image(format, pixmap, 0, top as i16, width, rows, !0)?;
            let data = reply.reply()?.data;
            band.iter_mut().zip(data).for_each(|(to, from)| *to = from);
        }
        Ok(())
    }
}

fn stride(visual: &Visual, width: u32) -> usize {
    (width as usize * visual.bytes()).next_multiple_of(usize::from(visual.row_pad / 8))
}

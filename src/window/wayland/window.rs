//! Putting frames on a `wl_surface`.
//!
//! Each frame is copied into a buffer that the compositor has released. Two are enough for a
//! compositor that keeps up.

use std::ffi::c_void;
use std::os::fd::AsRawFd;
use std::ptr::NonNull;
use std::sync::{Arc, Once};
use std::time::Duration;

use super::client::{Argument, Client, Flagged, Proxy, Queue};
use super::egl_window::EglWindow;
use crate::format::BaseFormat;
use crate::surface::{Config, Image, Lease, Rect};
use crate::sys::options;
use crate::window::background::Background;
use crate::window::shared_memory::SharedMemory;
use crate::window::{Asking, Presenter, rows};

/// The opcodes of wayland.xml.
mod request {
    pub const DISPLAY_SYNC: u32 = 0;
    pub const SHM_CREATE_POOL: u32 = 0;
    pub const POOL_CREATE_BUFFER: u32 = 0;
    pub const POOL_DESTROY: u32 = 1;
    pub const BUFFER_DESTROY: u32 = 0;
    pub const SURFACE_ATTACH: u32 = 1;
    pub const SURFACE_DAMAGE: u32 = 2;
    pub const SURFACE_FRAME: u32 = 3;
    pub const SURFACE_COMMIT: u32 = 6;
    /// From version 4 on.
    pub const SURFACE_DAMAGE_BUFFER: u32 = 9;
    /// From version 5 on.
    pub const SURFACE_OFFSET: u32 = 10;
}

/// Every compositor takes these two. Both have the bytes of `Format::BGRA8`.
#[derive(Clone, Copy, PartialEq)]
enum ShmFormat {
    Argb8888 = 0,
    Xrgb8888 = 1,
}

const MAX_BUFFERS: usize = 4;
/// More requests at once could overflow libwayland's buffer, which ends the connection.
const MAX_DAMAGED_AREAS: usize = 64;
/// A compositor asks for no frames of a hidden window, and the program must go on all the same.
const RETRACE_PATIENCE: Duration = Duration::from_millis(250);

struct Buffer {
    /// Raised while the compositor has no use for the memory.
    released: Flagged,
    memory: SharedMemory,
    size: [u32; 2],
    /// Where it differs from the frame last shown.
    stale: Rect,
    background: Background,
}

impl Buffer {
    fn new(link: &Link, size: [u32; 2], format: ShmFormat) -> Option<Self> {
        let ([width, height], client) = (size.map(|n| n as i32), link.queue.client);
        let len = width.checked_mul(height)?.checked_mul(4)?;
        let (memory, file) = SharedMemory::new(len as usize)?;
        // SAFETY: these are the protocol's arguments. libwayland sends a copy of the descriptor.
        let released = unsafe {
            let arguments = [Argument::NEW, file.as_raw_fd().into(), len.into()];
            let kind = client.shm_pool_interface;
            let pool = link.shm.make(request::SHM_CREATE_POOL, &arguments, kind)?;
            let layout = [0, width, height, 4 * width, format as i32].map(Argument::from);
            let arguments = [&[Argument::NEW], &layout[..]].concat();
            let buffer = pool.make(
                request::POOL_CREATE_BUFFER,
                &arguments,
                client.buffer_interface,
            );
            pool.request(request::POOL_DESTROY, &[]);
            Flagged::new(buffer?)
        };
        Some(Self {
            released,
            memory,
            size,
            stale: Rect::sized(0, 0, size[0], size[1]),
            background: Background::default(),
        })
    }

    /// The rows of `area`, each with its `y`, from the top down.
    fn rows(&mut self, area: Rect) -> impl Iterator<Item = (u32, &mut [u8])> {
        let [width, height] = self.size.map(|n| n as usize);
        let rows = self.memory.bytes().chunks_exact_mut(4 * width);
        let rows = rows.skip(height - area.y1 as usize);
        let spans = rows.map(move |row| &mut row[4 * area.x0 as usize..4 * area.x1 as usize]);
        (area.y0 as u32..area.y1 as u32).rev().zip(spans)
    }

    fn update(&mut self, image: &Image, format: ShmFormat) {
        let area = std::mem::take(&mut self.stale);
        // Weston lets the unused byte through to its output.
        let unused = if format == ShmFormat::Xrgb8888 {
            0xFF00_0000
        } else {
            0
        };
        let mut background = std::mem::take(&mut self.background);
        background.copy(image, area, self.rows(area), unused);
        self.background = background;
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the request has no arguments.
        unsafe { self.released.proxy.request(request::BUFFER_DESTROY, &[]) };
    }
}

/// All that needs the program's connection.
struct Link {
    queue: Arc<Queue>,
    window: EglWindow,
    surface: Proxy,
    shm: Proxy,
    /// The one last shown is last.
    buffers: Vec<Buffer>,
    /// Raised when the compositor wants the next frame.
    retrace: Option<Flagged>,
}

impl Link {
    /// A buffer that we may write to.
    fn take_buffer(&mut self, size: [u32; 2], format: ShmFormat) -> Option<Buffer> {
        let any_released = || self.buffers.iter().any(|it| it.released.is_raised());
        while !self.queue.wait_until(Duration::ZERO, any_released)
            && self.buffers.len() == MAX_BUFFERS
        {
            // A compositor may hold a release back until it has something else to say.
            let (display, kind) = (self.queue.display()?, self.queue.client.callback_interface);
            // SAFETY: these are the protocol's arguments.
            let _answer = unsafe { display.make(request::DISPLAY_SYNC, &[Argument::NEW], kind) };
            if !self.queue.wait_until(Duration::from_secs(10), any_released) && self.queue.is_lost()
            {
                return None;
            }
        }
        self.buffers
            .retain(|it| it.size == size || !it.released.is_raised());
        match self.buffers.iter().rposition(|it| it.released.is_raised()) {
            Some(position) => Some(self.buffers.remove(position)),
            None => Buffer::new(self, size, format).or_else(|| {
                static TOLD: Once = Once::new();
                let [width, height] = size;
                let complaint =
                    format!("no shared memory for a Wayland window of {width}x{height}");
                TOLD.call_once(|| options::warn(complaint));
                None
            }),
        }
    }

    /// `damage` is counted from the bottom left.
    fn commit(&mut self, buffer: &Buffer, damage: &[Rect], paced: bool) {
        let (surface, version) = (&self.surface, self.surface.version());
        let numbers = |numbers: &[i32]| Vec::from_iter(numbers.iter().map(|&n| Argument::from(n)));
        // SAFETY: these are the protocol's arguments, for the surface's version.
        self.window.attach(buffer.size, |mut offset| unsafe {
            if paced && self.retrace.is_none() {
                let kind = self.queue.client.callback_interface;
                let callback = surface.make(request::SURFACE_FRAME, &[Argument::NEW], kind);
                self.retrace = callback.map(|callback| Flagged::new(callback));
            }
            if version >= 5 && offset != [0, 0] {
                surface.request(
                    request::SURFACE_OFFSET,
                    &numbers(&std::mem::take(&mut offset)),
                );
            }
            buffer.released.lower();
            let arguments = [
                (&buffer.released.proxy).into(),
                offset[0].into(),
                offset[1].into(),
            ];
            surface.request(request::SURFACE_ATTACH, &arguments);
            if version >= 4 {
                for area in damage {
                    let top = buffer.size[1] as i32 - area.y1;
                    let area = [area.x0, top, area.width() as i32, area.height() as i32];
                    surface.request(request::SURFACE_DAMAGE_BUFFER, &numbers(&area));
                }
            } else {
                // This is in the surface's coordinates, which we do not know.
                surface.request(
                    request::SURFACE_DAMAGE,
                    &numbers(&[0, 0, i32::MAX, i32::MAX]),
                );
            }
            surface.request(request::SURFACE_COMMIT, &[]);
        });
        self.queue.flush();
    }
}

pub struct Window {
    /// `None` once the EGL surface is destroyed.
    link: Option<Link>,
    format: ShmFormat,
    /// Whether the colour buffers have alpha that the compositor does not get.
    hides_alpha: bool,
    size: [u32; 2],
    /// Whether the next frame is a swap that waits for the retrace.
    paced: bool,
    /// All that the next frame changes, if the program has said.
    pub damage: Vec<Rect>,
}

impl Window {
    /// # Safety
    /// `window` is a `wl_egl_window` of `display`, a `wl_display` that lasts until `close`.
    pub unsafe fn new(
        client: &'static Client,
        display: NonNull<c_void>,
        window: NonNull<c_void>,
        config: Config,
        opaque: bool,
    ) -> Option<Self> {
        // SAFETY: the caller's promise.
        let link = unsafe {
            let (queue, (window, surface)) =
                (Queue::new(client, display)?, EglWindow::claim(window)?);
            Link {
                window,
                surface: queue.wrap(surface)?,
                shm: queue.shm()?,
                queue,
                buffers: Vec::new(),
                retrace: None,
            }
        };
        let has_alpha = config.base == BaseFormat::Rgba;
        Some(Self {
            link: Some(link),
            format: match has_alpha && !opaque {
                true => ShmFormat::Argb8888,
                false => ShmFormat::Xrgb8888,
            },
            hides_alpha: has_alpha && opaque,
            size: [1, 1],
            paced: false,
            damage: Vec::new(),
        })
    }

    /// `None` if the window or the compositor is gone.
    pub fn wanted_size(&self) -> Option<[u32; 2]> {
        let link = self.link.as_ref().filter(|link| !link.queue.is_lost())?;
        link.window.size()
    }

    pub fn close(&mut self) {
        if let Some(queue) = self.link.take().map(|link| link.queue) {
            queue.flush();
        }
    }
}

impl Presenter for Window {
    fn follow_size(&mut self, _: Asking) -> [u32; 2] {
        self.size = self.wanted_size().unwrap_or(self.size);
        self.size
    }

    fn show(&mut self, image: &Image, mut area: Rect) {
        let (mut damage, paced) = (
            std::mem::take(&mut self.damage),
            std::mem::take(&mut self.paced),
        );
        let (Some(_), Some(link)) = (self.wanted_size(), &mut self.link) else {
            return;
        };
        if link
            .buffers
            .last()
            .is_none_or(|last| last.size != self.size)
        {
            (area, damage) = (image.bounds(), Vec::new());
        }
        area = area.intersect(image.bounds());
        for buffer in link.buffers.iter_mut().filter(|it| it.size == self.size) {
            buffer.stale = buffer.stale.union(area);
        }
        let Some(mut buffer) = link.take_buffer(self.size, self.format) else {
            return;
        };
        buffer.update(image, self.format);
        if damage.is_empty() || damage.len() > MAX_DAMAGED_AREAS {
            damage = vec![area];
        }
        damage
            .iter_mut()
            .for_each(|part| *part = part.intersect(area));
        damage.retain(|part| !part.is_empty());
        link.commit(&buffer, &damage, paced);
        link.buffers.push(buffer);
    }

    fn await_retrace(&mut self) -> bool {
        if let Some(Link { queue, retrace, .. }) = &mut self.link {
            retrace.take_if(|retrace| queue.wait_until(RETRACE_PATIENCE, || retrace.is_raised()));
        }
        self.paced = true;
        true
    }

    fn can_recall(&self) -> bool {
        !self.hides_alpha
    }

    fn recall(&mut self, front: Lease) {
        let last = self.link.as_mut().and_then(|link| link.buffers.last_mut());
        if let Some(last) = last.filter(|last| last.size == self.size) {
            let [width, height] = self.size;
            rows::recall(front, last.rows(Rect::sized(0, 0, width, height)));
        }
    }
}

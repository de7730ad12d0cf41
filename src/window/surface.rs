//! GL's buffers for a window, pixmap or pbuffer, and the rules for what a frame is.
//!
//! GL draws into buffers of our own, and a `Presenter` copies from them. So a swap need not wait for
//! the window system, which works while the program starts on the next picture. The presenter's copy
//! also stands in for the front buffer, which most programs never touch.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::capture::{self, Medium};
use super::{Asking, HostLock, Presenter, version};
use crate::surface::{Backing, Buffers, Config, Drawable, Image, Rect, WindowBuffer};
use crate::sys::cancel::Shield;
use crate::sys::lock::Mutex;
use crate::sys::memory::OutOfMemory;

pub const MAX_SWAP_INTERVAL: u32 = 60;
/// Where nobody tells us of each retrace, swap intervals count periods of a 60 Hz screen.
const VIDEO_FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Window,
    /// Memory that the program also draws on by other means. It never swaps.
    Pixmap,
    Pbuffer,
}

pub struct Surface<P> {
    host_lock: Option<Arc<dyn HostLock>>,
    state: Mutex<State<P>>,
}

struct State<P> {
    kind: Kind,
    buffers: Buffers,
    presenter: P,
    /// Whether nothing has been drawn since the last frame was shown.
    between_frames: bool,
    swap_interval: u32,
    next_swap: Instant,
}

impl<P: Presenter> Surface<P> {
    pub fn new(mut presenter: P, config: Config, kind: Kind) -> Self {
        let host_lock = presenter.host_lock();
        let backing = match kind {
            Kind::Window => Backing::Pages,
            // A program may make one for every picture.
            Kind::Pixmap | Kind::Pbuffer => Backing::Heap,
        };
        let state = Mutex::new(State {
            kind,
            buffers: Buffers::new(config, presenter.follow_size(Asking::Always), backing),
            presenter,
            between_frames: kind == Kind::Window,
            swap_interval: 0,
            next_swap: Instant::now(),
        });
        Self { host_lock, state }
    }

    /// For work that may reach the window system or `capture`.
    fn enter<R>(&self, work: impl FnOnce(&mut State<P>) -> R) -> R {
        let _shield = Shield::new();
        let Some(host_lock) = &self.host_lock else {
            return work(&mut self.state.lock());
        };
        let (mut work, mut result) = (Some(work), None);
        host_lock.hold(&mut || result = work.take().map(|work| work(&mut self.state.lock())));
        result.expect("`hold` runs its work")
    }

    /// Waits for the drawing of a buffer that is about to be shown, while no lock is held.
    fn settle(&self, which: WindowBuffer) {
        let state = self.state.lock();
        let image = state.buffers.allocated(which);
        let image = image.filter(|_| state.kind != Kind::Pbuffer).cloned();
        drop(state);
        image.inspect(|image| image.settle());
    }

    /// `work` must not reach this surface any other way, nor call `Presenter::follow_size`.
    pub fn with_presenter<R>(&self, work: impl FnOnce(&mut P) -> R) -> R {
        self.enter(|state| work(&mut state.presenter))
    }

    pub fn swap_interval(&self) -> u32 {
        self.state.lock().swap_interval
    }

    pub fn set_swap_interval(&self, interval: u32) {
        self.state.lock().swap_interval = interval.min(MAX_SWAP_INTERVAL);
    }
}

impl<P: Presenter> Drawable for Surface<P> {
    fn config(&self) -> Config {
        self.state.lock().buffers.config()
    }

    fn size(&self) -> [u32; 2] {
        if self.state.lock().between_frames {
            self.enter(|state| state.follow_size(Asking::IfStale));
        }
        self.state.lock().buffers.size()
    }

    fn buffer(&self, which: WindowBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let mut state = self.state.lock();
        state.between_frames = false;
        if which != WindowBuffer::FrontLeft {
            return state.buffers.get(which);
        }
        drop(state);
        self.enter(State::front)
    }

    fn refresh(&self) {
        self.enter(|state| {
            state.follow_size(Asking::Always);
            if state.kind == Kind::Pixmap {
                // Whoever else has drawn on it need not call glXWaitX before binding it.
                state.presenter.expect_foreign_drawing();
            }
        });
    }

    fn present(&self) -> bool {
        let mut state = self.state.lock();
        if state.buffers.allocated(WindowBuffer::FrontLeft).is_none() {
            let _shield = Shield::new();
            state.presenter.wait();
            return false;
        }
        drop(state);
        self.settle(WindowBuffer::FrontLeft);
        self.enter(State::present)
    }

    fn swap(&self) {
        let _shield = Shield::new();
        if self.swap_interval() > 0 {
            std::thread::sleep(self.enter(State::delay_before_swap));
        }
        self.settle(WindowBuffer::BackLeft);
        self.enter(State::swap);
    }

    fn swap_area(&self, area: Rect) {
        self.enter(|state| {
            if state.swaps()
                && let Ok(Some(front)) = state.front()
            {
                state.buffers.swap_left(area);
                state.buffers.swap_right(area);
                front.add_damage(area);
            }
            state.present();
        });
    }

    fn expect_foreign_drawing(&self) {
        self.with_presenter(P::expect_foreign_drawing);
    }
}

impl<P: Presenter> State<P> {
    fn swaps(&self) -> bool {
        self.kind != Kind::Pixmap && self.buffers.config().double
    }

    fn medium(&self) -> Medium {
        match self.kind {
            Kind::Window => Medium::Window,
            Kind::Pixmap | Kind::Pbuffer => Medium::Memory,
        }
    }

    fn follow_size(&mut self, asking: Asking) {
        self.buffers.resize(self.presenter.follow_size(asking));
    }

    fn present(&mut self) -> bool {
        let Some(front) = self.buffers.allocated(WindowBuffer::FrontLeft).cloned() else {
            self.presenter.wait();
            return false;
        };
        let (damage, painted) = (front.take_damage(), front.take_painted());
        match damage {
            _ if self.presenter.update_palette() => self.presenter.show(&front, front.bounds()),
            Some(area) if painted => self.presenter.show(&front, area),
            Some(area) => self.presenter.show_toggled(&front, area),
            None => {}
        }
        self.presenter.wait();
        if !self.swaps() {
            if damage.is_some() {
                capture::end(&front, self.medium());
            }
            self.finish_frame();
        } else if damage.is_some() {
            // The program may never swap.
            self.follow_size(Asking::Never);
        }
        self.kind != Kind::Pbuffer
    }

    fn delay_before_swap(&mut self) -> Duration {
        let is_paced = self.kind == Kind::Window && self.swaps();
        if !is_paced || self.presenter.await_retrace() && self.swap_interval == 1 {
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
        if front.is_some() || !self.presenter.can_recall() {
            self.buffers.swap_left(back.bounds());
        }
        self.buffers.swap_right(back.bounds());
        self.presenter.update_palette();
        self.presenter.show(&back, back.bounds());
        if capture::wanted() {
            self.presenter.wait();
            capture::end(&back, self.medium());
        }
        self.finish_frame();
    }

    fn finish_frame(&mut self) {
        self.follow_size(Asking::Never);
        self.between_frames = self.kind == Kind::Window;
        version::note_frame();
    }

    /// The front buffer, with whatever others have drawn there.
    fn front(&mut self) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let is_new = self.buffers.allocated(WindowBuffer::FrontLeft).is_none();
        let front = self.buffers.get(WindowBuffer::FrontLeft)?;
        if let Some(front) = &front {
            if is_new && self.presenter.can_recall() {
                self.presenter.recall(front.lease(&mut self.buffers));
            }
            self.presenter.catch_up(front, &mut self.buffers)?;
        }
        Ok(front)
    }
}

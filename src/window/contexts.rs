//! The life of a context: its handle, the thread that it is current to, and its end.
//!
//! Handles are numbers that are never used again, so a stale or invented one is found to be
//! invalid instead of being followed. Each window system keeps its own *details* with a context,
//! and sees only the contexts whose details are of its type.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};

use crate::context::current;
use crate::context::{Context, ShareGroup};
use crate::surface::{Config, Drawable};
use crate::sys::at_thread_end;
use crate::sys::guard::guard;
use crate::sys::lock::Mutex;
use crate::sys::memory::{OutOfMemory, check_headroom};
use crate::window::{capture, version};

/// What C knows a context, surface or display by. 0 is C's null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Handle(pub usize);

impl Handle {
    pub const NULL: Self = Self(0);

    pub fn unique() -> Self {
        // Spaced like the addresses of allocations, for programs that keep flags in the low bits.
        static NEXT: AtomicUsize = AtomicUsize::new(0x1_0000);
        Self(NEXT.fetch_add(16, Relaxed))
    }
}

struct Entry {
    handle: Handle,
    context: UnsafeCell<Context>,
    /// The context's own `shared`, for threads that may not touch the context.
    shared: Mutex<Arc<ShareGroup>>,
    /// The thread that may use `context`, or `NOBODY`. While `RESTING` is added, none may.
    user: AtomicUsize,
    /// The context's own `abandoned`, for threads that may not touch the context.
    abandoned: Arc<AtomicBool>,
    details: Box<dyn Any + Send + Sync>,
}

const NOBODY: usize = 0;
/// The user of a context that must never be flushed again.
const ABANDONED: usize = 1;
/// Added to a user between frames. Its GL calls find no context, and so go through `resume`.
const RESTING: usize = 2;

// SAFETY: a context holds nothing that is tied to a thread, only pointers that the program gave it.
unsafe impl Send for Entry {}
// SAFETY: only the thread in `user` touches `context`.
unsafe impl Sync for Entry {}

static VALID: Mutex<BTreeMap<Handle, Arc<Entry>>> = Mutex::new(BTreeMap::new());

thread_local! {
    /// From `Arc::into_raw`. With a destructor, the context would be gone before the program's
    /// exit handlers run; `let_go` runs only when a thread ends.
    static CURRENT: Cell<*const Entry> = const { Cell::new(std::ptr::null()) };
}

fn let_go() {
    guard((), || {
        set_current(None).inspect(|entry| entry.vacate());
    });
}

fn this_thread() -> usize {
    CURRENT.with(|current| std::ptr::from_ref(current).addr())
}

fn current_entry() -> Option<Arc<Entry>> {
    let entry = CURRENT.get();
    // SAFETY: `CURRENT` owns one count, and we add another.
    (!entry.is_null()).then(|| unsafe {
        Arc::increment_strong_count(entry);
        Arc::from_raw(entry)
    })
}

/// Returns the entry that was current.
fn set_current(entry: Option<Arc<Entry>>) -> Option<Arc<Entry>> {
    let context = entry
        .as_ref()
        .map_or_else(std::ptr::null_mut, |entry| entry.context.get());
    if entry.is_some() {
        at_thread_end(let_go);
    }
    let old = CURRENT.replace(entry.map_or_else(std::ptr::null, Arc::into_raw));
    // SAFETY: `CURRENT` keeps the context alive, and owned one count of the old entry.
    unsafe {
        current::set(context);
        (!old.is_null()).then(|| Arc::from_raw(old))
    }
}

/// Ends the rest of this thread's context, unless another thread is drawing with it by now.
#[cold]
pub fn resume() {
    let Some(entry) = current_entry() else {
        return version::tell_of_refusal();
    };
    if entry.claim_if(is_available).is_ok() {
        // SAFETY: `CURRENT` keeps the context alive, and this thread is its user.
        unsafe { current::set(entry.context.get()) };
    }
}

fn is_nobody_else(user: usize) -> bool {
    user == NOBODY || user & !RESTING == this_thread()
}

fn is_available(user: usize) -> bool {
    is_nobody_else(user) || user & RESTING != 0
}

impl Entry {
    fn is_ours(&self) -> bool {
        self.user.load(Acquire) == this_thread()
    }

    /// Makes this thread the user. Returns the one before.
    fn claim_if(&self, yields: fn(usize) -> bool) -> Result<usize, InUse> {
        self.user
            .fetch_update(AcqRel, Acquire, |user| yields(user).then(this_thread))
            .map_err(|_| InUse)
    }

    fn pass_to(&self, user: usize) {
        _ = self
            .user
            .compare_exchange(this_thread(), user, Release, Relaxed);
    }

    fn vacate(&self) {
        let nobody = |user| is_nobody_else(user).then_some(NOBODY);
        _ = self.user.fetch_update(Release, Relaxed, nobody);
    }

    /// `work` must not reach this context any other way.
    fn with_context<R>(&self, work: impl FnOnce(&mut Context) -> R) -> Option<R> {
        // SAFETY: this thread is the user, and it is in no GL call.
        self.is_ours()
            .then(|| work(unsafe { &mut *self.context.get() }))
    }
}

/// The context is current to another thread.
pub struct InUse;

/// A context, seen as its details.
pub struct Managed<T> {
    entry: Arc<Entry>,
    _details: std::marker::PhantomData<T>,
}

impl<T: Any> Deref for Managed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.entry
            .details
            .downcast_ref()
            .expect("`Managed::of` checks the type")
    }
}

impl<T: Any + Send + Sync> Managed<T> {
    fn of(entry: Arc<Entry>) -> Option<Self> {
        entry.details.is::<T>().then_some(Self {
            entry,
            _details: std::marker::PhantomData,
        })
    }

    pub fn create(
        config: Config,
        share_with: Option<&Self>,
        details: T,
    ) -> Result<Handle, OutOfMemory> {
        check_headroom()?;
        let shared = share_with.map_or_else(Arc::default, Self::share_group);
        let handle = Handle::unique();
        let context = Context::new(config, shared.clone());
        let entry = Arc::new(Entry {
            handle,
            abandoned: context.abandoned().clone(),
            context: UnsafeCell::new(context),
            shared: Mutex::new(shared),
            user: AtomicUsize::new(NOBODY),
            details: Box::new(details),
        });
        VALID.lock().insert(handle, entry);
        version::forget_refusal();
        Ok(handle)
    }

    fn share_group(&self) -> Arc<ShareGroup> {
        self.entry.shared.lock().clone()
    }

    #[cfg(windows)]
    pub fn shares_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.share_group(), &other.share_group())
    }

    /// Moves the context to `other`'s share group, unless it would lose objects. Returns whether
    /// it has moved.
    #[cfg(windows)]
    pub fn join(&self, other: &Self) -> Result<bool, InUse> {
        self.with_context(|context| {
            let joined = context.join(other.share_group());
            *self.entry.shared.lock() = context.shared.clone();
            joined
        })
    }

    pub fn find(handle: Handle) -> Option<Self> {
        let entry = VALID.lock().get(&handle).cloned();
        Self::of(entry?)
    }

    /// Like `find`, for a handle that may be null to name no context.
    pub fn find_optional(handle: Handle) -> Option<Option<Self>> {
        match handle {
            Handle::NULL => Some(None),
            _ => Self::find(handle).map(Some),
        }
    }

    /// All that have not been destroyed.
    pub fn all() -> Vec<Self> {
        VALID
            .lock()
            .values()
            .cloned()
            .filter_map(Self::of)
            .collect()
    }

    /// This thread's context. It may have been destroyed.
    pub fn current() -> Option<Self> {
        Self::of(current_entry()?)
    }

    pub fn current_handle() -> Handle {
        Self::current().map_or(Handle::NULL, |context| context.handle())
    }

    pub fn handle(&self) -> Handle {
        self.entry.handle
    }

    pub fn shared(&self) -> Arc<ShareGroup> {
        self.entry.shared.lock().clone()
    }

    /// To any thread.
    pub fn is_current(&self) -> bool {
        self.entry.user.load(Acquire) != NOBODY
    }

    pub fn is_current_elsewhere(&self) -> bool {
        !is_nobody_else(self.entry.user.load(Acquire))
    }

    /// Whether `make_current` would succeed.
    pub fn is_available(&self) -> bool {
        is_available(self.entry.user.load(Acquire))
    }

    /// Until this thread's next GL call, lets another thread bind its context. No work may be queued.
    pub fn rest_current() {
        if let Some(context) = Self::current() {
            // SAFETY: null promises nothing.
            unsafe { current::set(std::ptr::null_mut()) };
            context.entry.pass_to(this_thread() | RESTING);
        }
    }

    /// Works on the GL state, unless the context is current to another thread.
    pub fn with_context<R>(&self, work: impl FnOnce(&mut Context) -> R) -> Result<R, InUse> {
        let user = self.entry.claim_if(is_nobody_else)?;
        let result = self.entry.with_context(work);
        self.entry.pass_to(user);
        result.ok_or(InUse)
    }

    /// Takes the context from whichever thread has it; that thread must have stopped using it.
    pub fn take_over(&self) {
        _ = self.entry.claim_if(|user| user != ABANDONED);
    }

    /// Flushes this thread's context and puts this one in its place. `drawables` runs in between,
    /// when no work is queued in either, and gives what to draw into and what to read from.
    pub fn make_current(
        &self,
        drawables: impl FnOnce() -> [Option<Arc<dyn Drawable>>; 2],
    ) -> Result<(), InUse> {
        let was_resting = self.entry.claim_if(is_available)? & RESTING != 0;
        if !std::ptr::eq(CURRENT.get(), &*self.entry) {
            release();
        }
        self.entry.with_context(|context| {
            context.unbind();
            let [draw, read] = drawables();
            context.bind(draw, read);
        });
        set_current(Some(self.entry.clone()));
        capture::start();
        if was_resting {
            Self::rest_current();
        }
        Ok(())
    }

    /// Leaves this thread with no context, if its context is of this window system.
    pub fn release_current() {
        if Self::current().is_some() {
            release();
        }
    }

    /// Makes the handle invalid. The context lasts while it is current to a thread.
    pub fn destroy(&self) {
        VALID.lock().remove(&self.handle());
    }

    /// Destroys the context and, with no flush, takes it from this thread. For any other thread
    /// that has it, its calls do nothing from now on.
    pub fn abandon(&self) {
        self.destroy();
        self.entry.user.store(ABANDONED, Release);
        self.entry.abandoned.store(true, Relaxed);
        if std::ptr::eq(CURRENT.get(), &*self.entry) {
            set_current(None);
        }
    }
}

fn release() {
    if let Some(entry) = set_current(None)
        && entry.claim_if(is_nobody_else).is_ok()
    {
        entry.with_context(Context::unbind);
        entry.vacate();
    }
}

//! The little of libwayland-client that we use: a queue, proxies on it, and events that raise flags.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use libloading::Library;

use crate::sys::{Lazy, options};

/// A `wl_display`, `wl_proxy` or `wl_event_queue`.
type Object = *mut c_void;

/// The address of a `wl_interface`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Interface(usize);

/// A `wl_argument`.
#[derive(Clone, Copy)]
#[repr(C)]
pub union Argument {
    number: i32,
    pointer: *const c_void,
}

impl Argument {
    /// The place of the object that a request makes.
    pub const NEW: Self = Self { pointer: null() };
}

impl From<i32> for Argument {
    fn from(number: i32) -> Self {
        Self { number }
    }
}

impl From<&Proxy> for Argument {
    fn from(proxy: &Proxy) -> Self {
        let pointer = proxy.object.as_ptr();
        Self { pointer }
    }
}

macro_rules! symbols {
    ($($public:vis $name:ident: $type:ty,)+) => {
        pub struct Client {
            $($public $name: $type,)+
            _library: Library,
        }

        fn load() -> Result<Client, libloading::Error> {
            // SAFETY: the library has no constructors, and its symbols have these types.
            unsafe {
                let library = Library::new("libwayland-client.so.0")?;
                Ok(Client {
                    $($name: *library.get(concat!("wl_", stringify!($name)).as_bytes())?,)+
                    _library: library,
                })
            }
        }
    };
}

symbols! {
    display_connect: unsafe extern "C" fn(*const c_char) -> Object,
    display_disconnect: unsafe extern "C" fn(Object),
    display_create_queue: unsafe extern "C" fn(Object) -> Object,
    display_get_error: unsafe extern "C" fn(Object) -> c_int,
    display_get_fd: unsafe extern "C" fn(Object) -> c_int,
    display_flush: unsafe extern "C" fn(Object) -> c_int,
    display_roundtrip_queue: unsafe extern "C" fn(Object, Object) -> c_int,
    display_dispatch_queue_pending: unsafe extern "C" fn(Object, Object) -> c_int,
    display_prepare_read_queue: unsafe extern "C" fn(Object, Object) -> c_int,
    display_read_events: unsafe extern "C" fn(Object) -> c_int,
    display_cancel_read: unsafe extern "C" fn(Object),
    event_queue_destroy: unsafe extern "C" fn(Object),
    proxy_create_wrapper: unsafe extern "C" fn(Object) -> Object,
    proxy_wrapper_destroy: unsafe extern "C" fn(Object),
    proxy_set_queue: unsafe extern "C" fn(Object, Object),
    proxy_get_version: unsafe extern "C" fn(Object) -> u32,
    proxy_add_listener: unsafe extern "C" fn(Object, *const c_void, *const c_void) -> c_int,
    proxy_marshal_array: unsafe extern "C" fn(Object, u32, *const Argument),
    proxy_marshal_array_constructor_versioned:
        unsafe extern "C" fn(Object, u32, *mut Argument, Interface, u32) -> Object,
    proxy_destroy: unsafe extern "C" fn(Object),
    registry_interface: Interface,
    shm_interface: Interface,
    pub shm_pool_interface: Interface,
    pub buffer_interface: Interface,
    pub callback_interface: Interface,
}

impl Client {
    pub fn get() -> Option<&'static Self> {
        static CLIENT: Lazy<Option<Client>> = Lazy::new(|| {
            let complain = |error| options::warn(format_args!("drawing on Wayland needs {error}"));
            load().map_err(complain).ok()
        });
        CLIENT.as_ref()
    }

    pub fn can_connect(&self) -> bool {
        // SAFETY: a null name is allowed, and the connection is ours to end.
        unsafe {
            let display = NonNull::new((self.display_connect)(null()));
            display
                .inspect(|display| (self.display_disconnect)(display.as_ptr()))
                .is_some()
        }
    }
}

/// An event queue of ours on the program's connection. Its proxies keep it alive.
pub struct Queue {
    pub client: &'static Client,
    display: NonNull<c_void>,
    queue: NonNull<c_void>,
}

// SAFETY: libwayland-client locks the display in each call.
unsafe impl Send for Queue {}
// SAFETY: as above.
unsafe impl Sync for Queue {}

impl Queue {
    /// # Safety
    /// `display` is a `wl_display` that outlives the queue.
    pub unsafe fn new(client: &'static Client, display: NonNull<c_void>) -> Option<Arc<Self>> {
        // SAFETY: the caller's promise.
        let queue = NonNull::new(unsafe { (client.display_create_queue)(display.as_ptr()) })?;
        Some(Arc::new(Self {
            client,
            display,
            queue,
        }))
    }

    /// Our way to speak to an object of the program's. What we make through it is on this queue.
    ///
    /// # Safety
    /// `object` is a `wl_proxy` of the same display.
    pub unsafe fn wrap(self: &Arc<Self>, object: NonNull<c_void>) -> Option<Proxy> {
        // SAFETY: the caller's promise.
        unsafe {
            let wrapper = NonNull::new((self.client.proxy_create_wrapper)(object.as_ptr()))?;
            (self.client.proxy_set_queue)(wrapper.as_ptr(), self.queue.as_ptr());
            Some(Proxy {
                queue: self.clone(),
                object: wrapper,
                is_wrapper: true,
            })
        }
    }

    pub fn display(self: &Arc<Self>) -> Option<Proxy> {
        // SAFETY: a display is its own proxy.
        unsafe { self.wrap(self.display) }
    }

    /// Binds the compositor's `wl_shm`.
    pub fn shm(self: &Arc<Self>) -> Option<Proxy> {
        const GET_REGISTRY: u32 = 1;
        const BIND: u32 = 0;
        unsafe extern "C" fn add(
            found: &AtomicU32,
            _: Object,
            name: u32,
            kind: *const c_char,
            _: u32,
        ) {
            // SAFETY: libwayland passes a C string.
            if unsafe { CStr::from_ptr(kind) } == c"wl_shm" {
                found.store(name, Relaxed);
            }
        }
        extern "C" fn remove(_: &AtomicU32, _: Object, _name: u32) {}
        let listener = [add as *const c_void, remove as *const c_void];
        let (client, found) = (self.client, AtomicU32::new(0));
        // SAFETY: the arguments and the listener are the protocol's, and the registry ends before
        // what its listener uses.
        unsafe {
            let display = self.display()?;
            let registry =
                display.make(GET_REGISTRY, &[Argument::NEW], client.registry_interface)?;
            let data = (&raw const found).cast();
            (client.proxy_add_listener)(registry.object.as_ptr(), listener.as_ptr().cast(), data);
            (client.display_roundtrip_queue)(self.display.as_ptr(), self.queue.as_ptr());
            let name = Some(found.load(Relaxed)).filter(|&name| name != 0)? as i32;
            let pointer = c"wl_shm".as_ptr().cast();
            let arguments = [name.into(), Argument { pointer }, 1.into(), Argument::NEW];
            registry.make(BIND, &arguments, client.shm_interface)
        }
    }

    /// Whether the compositor has gone, or has ended the connection.
    pub fn is_lost(&self) -> bool {
        // SAFETY: the display is alive.
        unsafe { (self.client.display_get_error)(self.display.as_ptr()) != 0 }
    }

    pub fn flush(&self) {
        // SAFETY: the display is alive.
        unsafe { (self.client.display_flush)(self.display.as_ptr()) };
    }

    /// Takes events until `done`, which it returns. It looks at the socket even with no patience.
    pub fn wait_until(&self, patience: Duration, done: impl Fn() -> bool) -> bool {
        let (client, start) = (self.client, Instant::now());
        let (display, queue) = (self.display.as_ptr(), self.queue.as_ptr());
        let mut expired = false;
        // SAFETY: the display is alive. This is libwayland's way to read beside other threads: each
        // prepared read ends with `read_events` or `cancel_read`.
        unsafe {
            while (client.display_dispatch_queue_pending)(display, queue) >= 0
                && !done()
                && !expired
            {
                if (client.display_prepare_read_queue)(display, queue) != 0 {
                    continue;
                }
                self.flush();
                let mut socket = libc::pollfd {
                    fd: (client.display_get_fd)(display),
                    events: libc::POLLIN,
                    revents: 0,
                };
                let left = patience.saturating_sub(start.elapsed());
                let ready = libc::poll(&mut socket, 1, left.as_millis() as c_int);
                if ready > 0 {
                    (client.display_read_events)(display);
                } else {
                    (client.display_cancel_read)(display);
                }
                expired = ready == 0 || left.is_zero();
            }
        }
        done()
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        // SAFETY: its proxies have ended.
        unsafe { (self.client.event_queue_destroy)(self.queue.as_ptr()) };
    }
}

pub struct Proxy {
    queue: Arc<Queue>,
    object: NonNull<c_void>,
    is_wrapper: bool,
}

// SAFETY: as for `Queue`.
unsafe impl Send for Proxy {}

impl Proxy {
    pub fn version(&self) -> u32 {
        // SAFETY: the proxy is alive.
        unsafe { (self.queue.client.proxy_get_version)(self.object.as_ptr()) }
    }

    /// # Safety
    /// The object has this request, with these arguments.
    pub unsafe fn request(&self, opcode: u32, arguments: &[Argument]) {
        let marshal = self.queue.client.proxy_marshal_array;
        // SAFETY: the caller's promise.
        unsafe { marshal(self.object.as_ptr(), opcode, arguments.as_ptr()) };
    }

    /// A request that makes an object of version 1.
    ///
    /// # Safety
    /// As for `request`.
    pub unsafe fn make(
        &self,
        opcode: u32,
        arguments: &[Argument],
        kind: Interface,
    ) -> Option<Self> {
        let marshal = self.queue.client.proxy_marshal_array_constructor_versioned;
        // libwayland writes the new object in its place.
        let mut arguments = arguments.to_vec();
        // SAFETY: the caller's promise.
        let object = unsafe {
            marshal(
                self.object.as_ptr(),
                opcode,
                arguments.as_mut_ptr(),
                kind,
                1,
            )
        };
        Some(Self {
            queue: self.queue.clone(),
            object: NonNull::new(object)?,
            is_wrapper: false,
        })
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        let destroy = match self.is_wrapper {
            true => self.queue.client.proxy_wrapper_destroy,
            false => self.queue.client.proxy_destroy,
        };
        // SAFETY: the proxy is ours.
        unsafe { destroy(self.object.as_ptr()) };
    }
}

/// An object with one event, which raises a flag: a `wl_buffer` or a `wl_callback`.
pub struct Flagged {
    // Dropped in this order.
    pub proxy: Proxy,
    flag: Arc<AtomicBool>,
}

impl Flagged {
    /// # Safety
    /// The object is new, and has one event.
    pub unsafe fn new(proxy: Proxy) -> Self {
        /// In C, the caller removes the further arguments.
        extern "C" fn raise(flag: &AtomicBool) {
            flag.store(true, Relaxed);
        }
        static LISTENER: [extern "C" fn(&AtomicBool); 1] = [raise];
        let flag = Arc::new(AtomicBool::new(false));
        let (listener, data) = (LISTENER.as_ptr().cast(), Arc::as_ptr(&flag).cast());
        // SAFETY: the caller's promise; the flag outlives the proxy.
        unsafe { (proxy.queue.client.proxy_add_listener)(proxy.object.as_ptr(), listener, data) };
        Self { proxy, flag }
    }

    pub fn is_raised(&self) -> bool {
        self.flag.load(Relaxed)
    }

    pub fn lower(&self) {
        self.flag.store(false, Relaxed);
    }
}

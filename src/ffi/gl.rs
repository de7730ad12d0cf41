//! The `gl*` exports. `build.rs` writes them from the command tables; they all enter here.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{catch_panic, current, guard};
use crate::context::Context;
use crate::context::debug::{self, Call, Delivery, Signature};
use crate::error::{GlError, GlResult};
use crate::gl::GL_INVALID_OPERATION;
use crate::level::Level;
use crate::sys::cancel::Shield;
use crate::sys::{options, other_threads_were_killed};
use crate::window::contexts;

#[allow(non_snake_case, unused_imports, unused_unsafe, clippy::all)]
#[allow(clippy::undocumented_unsafe_blocks)]
mod generated {
    use std::ffi::c_void;

    #[cfg(unix)]
    use super::not_implemented;
    use super::{IntoWord, Signature, enter, enter_moving_bits, enter_per_vertex, try_per_vertex};
    use crate::command::arguments::*;
    use crate::gl::*;
    use crate::level::Version;

    include!(concat!(env!("OUT_DIR"), "/exports.rs"));
}

/// Runs a command on the current context. `arguments` holds the bits of the C arguments, for the
/// checks and messages of `context::debug`. The result is the C result, widened.
///
/// `work` is `dyn` so that hundreds of exports share one copy of the guards.
#[inline(never)]
fn enter(
    signature: &'static Signature,
    arguments: &[u64],
    work: &mut dyn FnMut(&mut Context) -> GlResult<usize>,
) -> usize {
    if current::get().is_null() {
        contexts::resume();
    }
    // SAFETY: `current::set` was promised that the context is ours during a GL call.
    let context = unsafe { current::get().as_mut() };
    let Some(context) = context.filter(|it| !it.abandoned().load(Ordering::Relaxed)) else {
        debug::no_context(signature);
        // Programs for Windows count on this to learn that they have no context.
        let complains = cfg!(windows) && signature.name == "glGetError";
        return if complains {
            GL_INVALID_OPERATION as usize
        } else {
            0
        };
    };
    let mut delivery = None;
    let word = guard(0, || {
        if signature.origin.is_new
            && !context.level().has_shaders()
            && !debug::is_always_there(signature.name)
        {
            let name = signature.name;
            context.level().tell_of_want(format_args!("calls {name}"));
            return 0;
        }
        let call = Call {
            signature,
            arguments,
        };
        let checked = context.checks_calls();
        let result = if checked && let Err(refusal) = context.admit(&call) {
            Err(refusal)
        } else if signature.refused_in_begin_end && context.inside_begin_end() {
            Err(GlError::INSIDE_BEGIN_END)
        } else {
            work(context)
        };
        let word = result.unwrap_or_else(|error| {
            fail(context, signature, error);
            0
        });
        if checked {
            delivery = context.explain(signature.name, &call);
        }
        word
    });
    if let Some(delivery) = delivery {
        deliver(delivery);
    }
    word
}

/// Calls the program's debug callback. We hold no lock and no reference to a context by now, and
/// the floating-point mode is the host's, so it may call anything.
#[cold]
pub(super) fn deliver(Delivery { callback, messages }: Delivery) {
    type Function = unsafe extern "system" fn(u32, u32, u32, u32, i32, *const u8, *const c_void);
    thread_local! {
        static DELIVERING: Cell<bool> = const { Cell::new(false) };
    }
    // A callback that makes an error of its own would never end, so it does not hear of it.
    if DELIVERING.replace(true) {
        return;
    }
    let _shield = Shield::new();
    for message in messages {
        let [source, kind, id, severity] = message.heading.to_gl();
        let (length, text) = (message.text.len() as i32 - 1, message.text.as_ptr());
        // SAFETY: the promise made to `glDebugMessageCallback`.
        unsafe {
            let function = std::mem::transmute::<*const c_void, Function>(callback.function);
            function(source, kind, id, severity, length, text, callback.parameter);
        }
    }
    DELIVERING.set(false);
}

/// As `enter`, but inlined and in the host's floating-point mode. On AMD's processors, reading that
/// mode takes longer than a simple command.
#[inline(always)]
fn enter_moving_bits<const N: usize>(
    signature: &'static Signature,
    arguments: impl Fn() -> [u64; N],
    work: impl Fn(&mut Context) -> GlResult<usize>,
) {
    enter_per_vertex(
        signature,
        arguments,
        #[inline(always)]
        move |context| {
            if context.abandoned().load(Ordering::Relaxed) || other_threads_were_killed() {
                return Ok(());
            }
            if signature.refused_in_begin_end {
                context.outside_begin_end()?;
            }
            work(context).map(drop)
        },
    );
}

/// As `enter_moving_bits`, with none of the checks that a vertex can do without.
#[inline(always)]
fn enter_per_vertex<const N: usize>(
    signature: &'static Signature,
    arguments: impl Fn() -> [u64; N],
    work: impl Fn(&mut Context) -> GlResult,
) {
    match context_for(signature, current::get_unchecked()) {
        Some(context) => {
            catch_panic(
                #[inline(always)]
                || work(context).unwrap_or_else(|error| fail(context, signature, error)),
            );
        }
        None => enter_slowly(signature, arguments(), work),
    }
}

/// Runs `attempt`, which either does all of a command and says so, or changes nothing. In the second
/// case `in_full` follows. While a list is open, only that runs.
#[inline(always)]
fn try_per_vertex(
    signature: &'static Signature,
    attempt: impl FnOnce(&mut Context) -> GlResult<bool>,
    in_full: impl FnOnce(),
) {
    catch_panic(|| {
        let context = context_for(signature, current::get_drawing());
        if !context.is_some_and(|context| matches!(attempt(context), Ok(true))) {
            in_full();
        }
    });
}

/// The `current` context, unless this call must go through `enter`.
#[inline(always)]
fn context_for<'a>(signature: &Signature, current: *mut Context) -> Option<&'a mut Context> {
    // SAFETY: as in `enter`.
    let context = unsafe { current.as_mut() };
    // The signature is a constant, so the old commands pay nothing for this.
    context.filter(|context| !signature.origin.is_new || context.level().has_shaders())
}

#[cold]
#[inline(never)]
fn enter_slowly<const N: usize>(
    signature: &'static Signature,
    arguments: [u64; N],
    work: impl Fn(&mut Context) -> GlResult,
) {
    enter(signature, &arguments, &mut |context| {
        work(context).map(|()| 0)
    });
}

#[cold]
#[inline(never)]
fn fail(context: &mut Context, signature: &Signature, error: GlError) {
    if signature.listable {
        context.raise_or_record(signature.name, error);
    } else {
        context.raise(error);
    }
}

/// What a handler may return to C.
trait IntoWord {
    fn into_word(self) -> usize;
}

impl IntoWord for () {
    fn into_word(self) -> usize {
        0
    }
}

macro_rules! words {
    ($($type:ty),+) => {$(
        impl IntoWord for $type {
            fn into_word(self) -> usize {
                self as usize
            }
        }
    )+};
}

words!(bool, u8, i32, u32, usize, *const u8, *mut u8, *mut c_void);

/// The function of this name, or null if it is not implemented or the level hides it.
///
/// # Safety
///
/// `name` is null or a C string.
pub unsafe fn proc_address(name: *const c_char) -> *const c_void {
    if name.is_null() {
        return std::ptr::null();
    }
    // SAFETY: the caller's promise.
    let name = unsafe { CStr::from_ptr(name) }.to_bytes();
    if is_hidden(name) {
        return std::ptr::null();
    }
    let addresses = generated::ADDRESSES;
    let found = addresses.binary_search_by_key(&name, |(name, _)| name.as_bytes());
    found.map_or(std::ptr::null(), |index| addresses[index].1)
}

/// Whether Microsoft's opengl32.dll exports this command.
#[cfg(windows)]
pub fn is_in_opengl_1_1(name: &str) -> bool {
    let version = find_signature(name.as_bytes()).and_then(|it| it.origin.version);
    version.is_some_and(|version| version <= crate::level::Version(1, 1))
}

fn find_signature(name: &[u8]) -> Option<&'static Signature> {
    let signatures = &generated::SIGNATURES;
    let found = signatures.binary_search_by_key(&name, |signature| signature.name.as_bytes());
    found.ok().map(|index| &signatures[index])
}

/// Some programs choose their drawing code by which functions they find.
fn is_hidden(name: &[u8]) -> bool {
    let level = Level::get();
    let hidden = !level.has_shaders() && find_signature(name).is_some_and(|it| it.origin.is_new);
    if hidden && name == b"glCreateShader" {
        level.tell_of_want("looks for glCreateShader");
    }
    hidden
}

/// The body of each export that exists only so that programs link.
#[cfg(unix)]
#[cold]
#[inline(never)]
fn not_implemented(index: usize, name: &str) -> usize {
    static WARNED: [AtomicBool; generated::UNIMPLEMENTED] =
        [const { AtomicBool::new(false) }; generated::UNIMPLEMENTED];
    if !WARNED[index].swap(true, Ordering::Relaxed) {
        options::warn(format_args!(
            "{name} is not implemented and does nothing; this library goes up to OpenGL 2.1"
        ));
    }
    0
}

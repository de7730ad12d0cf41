//! The calling thread's current context.

use crate::context::Context;

/// The current context, or null.
#[inline(always)]
pub fn get() -> *mut Context {
    slots::get::<CURRENT>()
}

/// As `get`, but null too if each call must be checked first. Per-vertex commands so learn both
/// from one test.
#[inline(always)]
pub fn get_unchecked() -> *mut Context {
    slots::get::<UNCHECKED>()
}

/// Makes `context` current, or none if it is null.
///
/// # Safety
///
/// Until the next `set` on this thread, the context stays where it is, and nothing else uses it
/// during a GL call of this thread.
pub unsafe fn set(context: *mut Context) {
    // SAFETY: the caller's promise.
    let checked = unsafe { context.as_ref() }.is_some_and(Context::checks_calls);
    slots::set::<CURRENT>(context);
    slots::set::<UNCHECKED>(if checked {
        std::ptr::null_mut()
    } else {
        context
    });
}

const CURRENT: usize = 0;
const UNCHECKED: usize = 1;

/// Initial-exec thread-local storage, which stable Rust cannot ask for. It saves a call of
/// `__tls_get_addr`, half the cost of `glVertex`. In return all our thread-local data must fit the
/// little room that glibc keeps for libraries opened with `dlopen`; a test watches its size.
#[cfg(all(target_arch = "x86_64", target_env = "gnu"))]
mod slots {
    use std::arch::{asm, global_asm};

    use super::Context;

    global_asm!(
        ".pushsection .tbss,\"awT\",@nobits",
        ".p2align 3",
        ".globl relicgl_current",
        ".hidden relicgl_current",
        ".type relicgl_current,@object",
        ".size relicgl_current,16",
        "relicgl_current: .zero 16",
        ".popsection",
    );

    #[inline(always)]
    pub fn get<const SLOT: usize>() -> *mut Context {
        let address: usize;
        // SAFETY: reads one of this thread's two slots.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + relicgl_current@GOTTPOFF]",
                "mov {0}, qword ptr fs:[{0} + {offset}]",
                out(reg) address,
                offset = const SLOT * 8,
                options(nostack, readonly, preserves_flags),
            );
        }
        std::ptr::with_exposed_provenance_mut(address)
    }

    pub fn set<const SLOT: usize>(context: *mut Context) {
        // SAFETY: writes one of this thread's two slots.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + relicgl_current@GOTTPOFF]",
                "mov qword ptr fs:[{0} + {offset}], {1}",
                out(reg) _,
                in(reg) context.expose_provenance(),
                offset = const SLOT * 8,
                options(nostack, preserves_flags),
            );
        }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_env = "gnu")))]
mod slots {
    use std::cell::Cell;
    use std::ptr::null_mut;

    use super::Context;

    thread_local! {
        static SLOTS: [Cell<*mut Context>; 2] = const { [const { Cell::new(null_mut()) }; 2] };
    }

    #[inline(always)]
    pub fn get<const SLOT: usize>() -> *mut Context {
        SLOTS.with(|slots| slots[SLOT].get())
    }

    pub fn set<const SLOT: usize>(context: *mut Context) {
        SLOTS.with(|slots| slots[SLOT].set(context));
    }
}

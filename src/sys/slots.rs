//! A few pointers for each thread, one of which every GL call reads.
//!
//! In a shared library `thread_local!` costs a call of `__tls_get_addr` or `TlsGetValue`, half the
//! cost of `glVertex`. Stable Rust cannot ask for anything quicker, so assembly does.

const COUNT: usize = 3;

#[inline(always)]
pub fn get<const SLOT: usize>() -> *mut () {
    const { assert!(SLOT < COUNT) };
    std::ptr::with_exposed_provenance_mut(storage::get::<SLOT>())
}

pub fn set<const SLOT: usize>(pointer: *mut ()) {
    const { assert!(SLOT < COUNT) };
    storage::set::<SLOT>(pointer.expose_provenance());
}

/// Initial-exec storage. In return all our thread-local data must fit the little room that glibc
/// keeps for libraries opened with `dlopen`; a test watches its size.
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
mod storage {
    use std::arch::{asm, global_asm};

    global_asm!(
        ".pushsection .tbss,\"awT\",@nobits",
        ".p2align 3",
        ".globl relicgl_current",
        ".hidden relicgl_current",
        ".type relicgl_current,@object",
        ".size relicgl_current,{size}",
        "relicgl_current: .zero {size}",
        ".popsection",
        size = const super::COUNT * 8,
    );

    #[inline(always)]
    pub fn get<const SLOT: usize>() -> usize {
        let value;
        // SAFETY: reads one of this thread's slots.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + relicgl_current@GOTTPOFF]",
                "mov {0}, qword ptr fs:[{0} + {offset}]",
                out(reg) value,
                offset = const SLOT * 8,
                options(nostack, readonly, preserves_flags),
            );
        }
        value
    }

    pub fn set<const SLOT: usize>(value: usize) {
        // SAFETY: writes one of this thread's slots.
        unsafe {
            asm!(
                "mov {0}, qword ptr [rip + relicgl_current@GOTTPOFF]",
                "mov qword ptr fs:[{0} + {offset}], {1}",
                out(reg) _,
                in(reg) value,
                offset = const SLOT * 8,
                options(nostack, preserves_flags),
            );
        }
    }
}

/// What `__declspec(thread)` compiles to: the loader gives each thread a copy of the `.tls`
/// section, and the thread's environment block lists the copies by module.
#[cfg(all(windows, target_env = "gnu", target_feature = "sse2"))]
mod storage {
    use std::arch::asm;

    /// Only a pattern for the copies.
    #[unsafe(link_section = ".tls$")]
    static mut SLOTS: [usize; super::COUNT] = [0; super::COUNT];

    unsafe extern "C" {
        static _tls_index: u32;
        /// The first field of the module's TLS directory: where the pattern starts.
        static _tls_used: usize;
    }

    #[inline(always)]
    fn slots() -> *mut usize {
        // SAFETY: the loader sets the index before our code runs, and keeps the list valid.
        unsafe {
            let copies: *const *mut usize;
            asm!(
                #[cfg(target_arch = "x86_64")]
                "mov {}, gs:[0x58]",
                #[cfg(target_arch = "x86")]
                "mov {}, fs:[0x2C]",
                out(reg) copies,
                options(nostack, readonly, preserves_flags),
            );
            // `@SECREL32` would give this, but GNU ld 2.40 has the loader relocate it.
            let offset = (&raw const SLOTS).addr().wrapping_sub(_tls_used);
            copies.add(_tls_index as usize).read().byte_add(offset)
        }
    }

    #[inline(always)]
    pub fn get<const SLOT: usize>() -> usize {
        // SAFETY: one of this thread's slots.
        unsafe { slots().add(SLOT).read() }
    }

    pub fn set<const SLOT: usize>(value: usize) {
        // SAFETY: one of this thread's slots.
        unsafe { slots().add(SLOT).write(value) }
    }
}

#[cfg(not(any(
    all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"),
    all(windows, target_env = "gnu", target_feature = "sse2")
)))]
mod storage {
    use std::cell::Cell;

    thread_local! {
        static SLOTS: [Cell<usize>; super::COUNT] = const { [const { Cell::new(0) }; super::COUNT] };
    }

    #[inline(always)]
    pub fn get<const SLOT: usize>() -> usize {
        SLOTS.with(|slots| slots[SLOT].get())
    }

    pub fn set<const SLOT: usize>(value: usize) {
        SLOTS.with(|slots| slots[SLOT].set(value));
    }
}

//! The processor's floating-point mode.
//!
//! The host may have chosen a rounding direction, flush-to-zero or traps. Our results must not
//! depend on that, and its choice must outlive our calls.

/// Runs `work` in the default mode: round to nearest, subnormals kept, no traps. The thread's own
/// mode is back afterwards, also when `work` panics.
#[inline(always)]
pub fn with_default<T>(work: impl FnOnce() -> T) -> T {
    let _guard = DefaultMode::enter();
    // The compiler takes arithmetic to be free of side effects and may move it across the change
    // of mode. It cannot move it out of a call that is not inlined and has an effect.
    out_of_line(work)
}

#[inline(never)]
fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    std::hint::black_box(());
    work()
}

/// Puts a thread of ours in the default mode for good. New threads inherit their creator's mode.
pub fn set_default() {
    register::write(register::DEFAULT);
}

struct DefaultMode {
    host: Option<register::Word>,
}

impl DefaultMode {
    #[inline(always)]
    fn enter() -> Self {
        let mode = register::read();
        if mode & register::CONTROL == register::DEFAULT {
            return Self { host: None };
        }
        set_default();
        Self { host: Some(mode) }
    }
}

impl Drop for DefaultMode {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(mode) = self.host {
            register::write(mode);
        }
    }
}

#[cfg(target_arch = "x86_64")]
use mxcsr as register;

#[cfg(target_feature = "sse2")]
mod mxcsr {
    use std::arch::asm;

    pub type Word = u32;
    pub const DEFAULT: Word = 0x1F80;
    /// MXCSR without its six sticky exception flags.
    pub const CONTROL: Word = 0xFFC0;

    #[inline(always)]
    pub fn read() -> Word {
        let mut mode = 0;
        // SAFETY: stores four bytes to a local of that size.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode
    }

    #[inline(always)]
    pub fn write(mode: Word) {
        // SAFETY: `mode` is the default or was read from the register, so no reserved bit is set.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

/// MXCSR, with the x87 control word above it. The x87 unit still converts 64-bit integers and
/// carries the results of C functions, and Direct3D and Delphi programs change its mode.
#[cfg(target_arch = "x86")]
mod register {
    use std::arch::asm;

    use super::mxcsr;

    pub type Word = u32;
    /// The compiler counts on the precision that the system starts with.
    const X87_DEFAULT: Word = if cfg!(windows) { 0x027F } else { 0x037F };
    pub const DEFAULT: Word = X87_DEFAULT << 16 | mxcsr::DEFAULT;
    pub const CONTROL: Word = 0xFFFF << 16 | mxcsr::CONTROL;

    #[inline(always)]
    pub fn read() -> Word {
        let mut x87 = 0_u16;
        // SAFETY: stores two bytes to a local of that size.
        unsafe { asm!("fnstcw [{}]", in(reg) &raw mut x87, options(nostack, preserves_flags)) };
        Word::from(x87) << 16 | mxcsr::read()
    }

    #[inline(always)]
    pub fn write(mode: Word) {
        let x87 = (mode >> 16) as u16;
        // An exception that was flagged while masked would trap once it is unmasked.
        // SAFETY: `mode` is the default or was read from the register.
        unsafe { asm!("fnclex", "fldcw [{}]", in(reg) &raw const x87, options(nostack)) };
        mxcsr::write(mode & 0xFFFF);
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Word = u64;
    pub const DEFAULT: Word = 0;
    pub const CONTROL: Word = !0;

    #[inline(always)]
    pub fn read() -> Word {
        let mode;
        // SAFETY: reading FPCR has no effect.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack, preserves_flags)) };
        mode
    }

    #[inline(always)]
    pub fn write(mode: Word) {
        // SAFETY: `mode` is the default or was read from the register.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack, preserves_flags)) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::hint::black_box;

    #[test]
    fn hides_the_hosts_rounding_and_restores_it() {
        let toward_zero = if cfg!(target_feature = "sse2") {
            3 << 13
        } else {
            3 << 22
        };
        let host = register::DEFAULT | toward_zero;
        register::write(host);
        let third = with_default(|| black_box(1.0f32) / black_box(3.0));
        let after = register::read();
        set_default();
        assert_eq!(third.to_bits(), 0x3EAA_AAAB);
        assert_eq!(after & register::CONTROL, host);
    }
}

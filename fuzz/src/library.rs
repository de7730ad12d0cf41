//! The library, as a C program sees it.

use std::ffi::{CStr, CString, c_char, c_void};
use std::os::unix::ffi::OsStringExt;
use std::sync::LazyLock;

/// The most integer and pointer arguments of any command.
const WORDS: usize = 11;
/// The most floating-point arguments that registers hold.
const FLOATS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    Word(u64),
    Float(f32),
    Double(f64),
}

#[derive(Clone, Copy)]
pub struct Function(usize);

static HANDLE: LazyLock<usize> = LazyLock::new(|| {
    let path = std::env::var_os("FUZZ_LIBRARY").expect("FUZZ_LIBRARY names no library");
    let path = CString::new(path.into_vec()).unwrap();
    // SAFETY: the path is a C string, and so is the message after a failure.
    unsafe {
        let handle = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        assert!(!handle.is_null(), "{:?}", CStr::from_ptr(libc::dlerror()));
        handle.expose_provenance()
    }
});

impl Function {
    /// `None` if the library does not implement it.
    pub fn find(name: &str) -> Option<Self> {
        let name = CString::new(name).unwrap();
        // SAFETY: that is the signature of OSMesaGetProcAddress.
        let address = unsafe {
            let lookup = libc::dlsym(*HANDLE as *mut c_void, c"OSMesaGetProcAddress".as_ptr());
            let lookup: extern "C" fn(*const c_char) -> usize = std::mem::transmute(lookup);
            lookup(name.as_ptr())
        };
        (address != 0).then_some(Self(address))
    }

    /// On x86-64 and AArch64, integers and floats fill separate registers in order and the caller
    /// cleans the stack. So one long signature can call every command.
    ///
    /// # Safety
    /// The arguments are of the function's kinds, and its pointers are valid.
    pub unsafe fn call(self, arguments: &[Argument]) -> u64 {
        #[rustfmt::skip]
        type Any = extern "C" fn(
            u64, u64, u64, u64, u64, u64, u64, u64, u64, u64, u64,
            f64, f64, f64, f64, f64, f64, f64, f64,
        ) -> u64;
        let (mut w, mut f) = ([0; WORDS], [0.0; FLOATS]);
        let (mut words, mut floats) = (w.iter_mut(), f.iter_mut());
        for &argument in arguments {
            match argument {
                Argument::Word(word) => *words.next().unwrap() = word,
                Argument::Float(value) => {
                    *floats.next().unwrap() = f64::from_bits(value.to_bits().into())
                }
                Argument::Double(value) => *floats.next().unwrap() = value,
            }
        }
        // SAFETY: the address is a function's.
        let function: Any = unsafe { std::mem::transmute(self.0) };
        function(
            w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10], f[0], f[1], f[2],
            f[3], f[4], f[5], f[6], f[7],
        )
    }
}

/// Calls a function whose arguments are all integers or pointers.
macro_rules! call {
    ($name:ident($($word:expr),*)) => {{
        use $crate::library::{Argument, Function};
        static FUNCTION: std::sync::LazyLock<Function> =
            std::sync::LazyLock::new(|| Function::find(stringify!($name)).unwrap());
        let arguments: &[Argument] = &[$(Argument::Word($word as u64)),*];
        // SAFETY: each use of the macro gives what its function takes.
        unsafe { FUNCTION.call(arguments) }
    }};
}
pub(crate) use call;

/// `glGetIntegerv`, or `None` where it is refused.
pub fn integer(name: u32) -> Option<i32> {
    // A refusal leaves the value alone, and any one value may also be an answer.
    [-1, 0].into_iter().find_map(|before| {
        let mut value = before;
        call!(glGetIntegerv(name, &raw mut value));
        (value != before).then_some(value)
    })
}

/// `glGetError`.
pub fn error() -> u32 {
    call!(glGetError()) as u32
}

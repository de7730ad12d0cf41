//! Memory for pointer arguments.
//!
//! Two vast mappings, almost all untouched, make a pointer valid for whatever the other arguments
//! and the state imply. The one for inputs is read-only.

use std::sync::LazyLock;

const REGION: usize = 1 << 16;
/// Room for any 31-bit index times any stride that the fuzzer gives.
const INPUT_SIZE: usize = 1 << 38;
pub const OUTPUT_SIZE: usize = 1 << 34;

pub const ODD_FLOATS: [f32; 12] = [
    f32::NAN,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::MAX,
    f32::MIN,
    4e9,
    -1e20,
    1e-30,
    1e-42,
    -0.0,
    65536.0,
    300.0,
];

/// The parts at the start of the input mapping. Zeros follow.
#[derive(Clone, Copy)]
pub enum Region {
    Noise,
    Floats,
    Doubles,
    OddFloats,
    SmallShorts,
    SmallInts,
}

impl Region {
    pub const ALL: [Self; 6] = [
        Self::Noise,
        Self::Floats,
        Self::Doubles,
        Self::OddFloats,
        Self::SmallShorts,
        Self::SmallInts,
    ];

    pub fn address(self) -> u64 {
        (*INPUT + self as usize * REGION) as u64
    }

    fn element(self, random: u32) -> Vec<u8> {
        let near_view = (random % 2500) as f32 / 1000.0 - 1.25;
        match self {
            Self::Noise => vec![random as u8],
            Self::OddFloats if random.is_multiple_of(5) => ODD_FLOATS
                [random as usize % ODD_FLOATS.len()]
            .to_ne_bytes()
            .into(),
            Self::Floats | Self::OddFloats => near_view.to_ne_bytes().into(),
            Self::Doubles => f64::from(near_view).to_ne_bytes().into(),
            Self::SmallShorts => (random as u16 % 40).to_ne_bytes().into(),
            Self::SmallInts => (random % 6).to_ne_bytes().into(),
        }
    }
}

fn map(size: usize, protection: i32) -> usize {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping disturbs nothing.
    let address = unsafe { libc::mmap(std::ptr::null_mut(), size, protection, flags, -1, 0) };
    assert_ne!(address, libc::MAP_FAILED);
    address.expose_provenance()
}

static INPUT: LazyLock<usize> = LazyLock::new(|| {
    let mut state = 1_u32;
    let mut bytes = Vec::new();
    for region in Region::ALL {
        while bytes.len() < (region as usize + 1) * REGION {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            bytes.extend(region.element(state >> 8));
        }
    }
    let start = map(INPUT_SIZE, libc::PROT_READ) as *mut u8;
    // SAFETY: the bytes fit in the mapping, which is writable while they are copied.
    unsafe {
        libc::mprotect(
            start.cast(),
            bytes.len(),
            libc::PROT_READ | libc::PROT_WRITE,
        );
        start.copy_from(bytes.as_ptr(), bytes.len());
        libc::mprotect(start.cast(), bytes.len(), libc::PROT_READ);
    }
    start.expose_provenance()
});

pub static OUTPUT: LazyLock<u64> =
    LazyLock::new(|| map(OUTPUT_SIZE, libc::PROT_READ | libc::PROT_WRITE) as u64);

/// Lends the start of the memory for results.
pub fn with_output<T>(bytes: usize, work: impl FnOnce(&mut [u8]) -> T) -> T {
    assert!(bytes <= OUTPUT_SIZE);
    // SAFETY: only this thread uses the mapping, and the library does only during a call.
    work(unsafe { std::slice::from_raw_parts_mut(*OUTPUT as *mut u8, bytes) })
}

//! Choosing the SIMD level: the processor's best, capped by `RELICGL_SIMD`.

use fearless_simd::Level;

use crate::sys::{Lazy, options};

/// A cap for another architecture is accepted, and caps nothing.
const NAMES: [&str; 5] = ["sse2", "sse4.2", "avx2", "avx512", "neon"];

/// The level of this rank in `NAMES`, if the processor has it.
fn supported(rank: usize) -> Option<Level> {
    let best = Level::new();
    match rank {
        #[cfg(target_feature = "sse2")]
        0 => best.as_sse2().map(Level::Sse2),
        #[cfg(target_feature = "sse2")]
        1 => best.as_sse4_2().map(Level::Sse4_2),
        #[cfg(target_feature = "sse2")]
        2 => best.as_avx2().map(Level::Avx2),
        #[cfg(target_feature = "sse2")]
        3 => best.as_avx512().map(Level::Avx512),
        #[cfg(target_arch = "aarch64")]
        4 => best.as_neon().map(Level::Neon),
        _ => None,
    }
}

fn rank() -> usize {
    static RANK: Lazy<usize> = Lazy::new(|| {
        let good = "sse2, sse4.2, avx2, avx512 or neon";
        let cap = options::read("RELICGL_SIMD", good, |value| {
            let bare = |text: &str| text.replace(['.', ',', '-', '_', ' '], "");
            NAMES.iter().position(|name| bare(name) == bare(value))
        });
        let best_up_to = |cap: usize| (0..=cap).rfind(|&rank| supported(rank).is_some());
        cap.and_then(best_up_to)
            .or_else(|| best_up_to(NAMES.len()))
            .unwrap_or(NAMES.len())
    });
    *RANK
}

/// The level that every kernel runs at.
pub fn level() -> Level {
    supported(rank()).unwrap_or_else(Level::new)
}

pub fn level_name() -> &'static str {
    NAMES.get(rank()).unwrap_or(&"scalar")
}

#[cfg(test)]
pub fn every_level() -> impl Iterator<Item = Level> {
    (0..NAMES.len()).filter_map(supported)
}

/// Runs a test's code at each level that the processor has.
#[cfg(test)]
macro_rules! at_every_level {
    ($simd:ident => $code:expr) => {
        for level in crate::simd::every_level() {
            crate::simd::dispatch!(level, $simd => $code);
        }
    };
}
#[cfg(test)]
pub(crate) use at_every_level;

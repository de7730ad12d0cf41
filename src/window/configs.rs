//! The combinations of buffers that the window systems offer.

use crate::format::{BaseFormat, Format};
use crate::level::Level;
use crate::limits::SAMPLE_COUNTS;
use crate::surface::Config;

const COLOR_BASES: [BaseFormat; 2] = [BaseFormat::Rgba, BaseFormat::Rgb];

/// Whether the window systems offer more than they do at the level `1.5+`, where no config,
/// extension or version of theirs may ever change.
pub fn offers_more() -> bool {
    Level::get().has_shaders()
}

pub fn offers_srgb() -> bool {
    // A strict version has no `GL_FRAMEBUFFER_SRGB`.
    Level::get() == Level::Full
}

/// The usual combinations with a colour format, the generous ones first. A buffer costs nothing
/// until it is used, so the rare ones come as a set.
pub fn usual(color: Format, base: BaseFormat) -> impl Iterator<Item = Config> {
    let depths_and_stencils = [
        (Some(Format::DEPTH24), true),
        (Some(Format::DEPTH24), false),
        (Some(Format::DEPTH16), false),
        (None, false),
    ];
    let rgba = base != BaseFormat::Index;
    let mut configs = Vec::new();
    for samples in [1, SAMPLE_COUNTS[0]] {
        for (rare_buffers, stereo) in [(true, false), (false, false), (true, true)] {
            for (depth, stencil) in depths_and_stencils {
                configs.extend([true, false].map(|double| Config {
                    color,
                    base,
                    depth,
                    stencil,
                    accum: rare_buffers && rgba,
                    samples,
                    double,
                    stereo,
                    aux: if rare_buffers { Config::MAX_AUX } else { 0 },
                }));
            }
        }
    }
    let wanted =
        move |config: &Config| (rgba || config.samples == 1) && (!config.stereo || config.stencil);
    configs.into_iter().filter(wanted)
}

/// The usual ones with eight bits to a component, with and without alpha.
pub fn usual_rgba() -> impl Iterator<Item = Config> {
    let bases = COLOR_BASES.into_iter();
    bases.flat_map(|base| usual(Format::BGRA8, base))
}

/// The generous ones again, with any of 32-bit depth, 8 samples and sRGB.
pub fn special() -> impl Iterator<Item = Config> {
    let mut configs = Vec::new();
    for color in [Format::BGRA8, Format::BGRA8_SRGB] {
        for samples in [1].into_iter().chain(SAMPLE_COUNTS) {
            for depth in [Format::DEPTH24, Format::DEPTH32].map(Some) {
                let generous = COLOR_BASES.map(|base| usual(color, base).take(2));
                configs.extend(generous.into_iter().flatten().map(|config| Config {
                    samples,
                    depth,
                    ..config
                }));
            }
        }
    }
    let offered = |config: &Config| offers_more() && (offers_srgb() || !is_srgb(config));
    configs.into_iter().filter(is_special).filter(offered)
}

pub fn is_srgb(config: &Config) -> bool {
    config.color != config.color.without_curve()
}

pub fn is_special(config: &Config) -> bool {
    config.depth == Some(Format::DEPTH32) || config.samples > SAMPLE_COUNTS[0] || is_srgb(config)
}

/// Leaves the special ones out of the answer to a request that others meet. Programs take the
/// deepest config of an answer, or the one with most samples, and their pixels must not change.
pub fn keep_special_if_needed<T>(matches: &mut Vec<T>, is_special: impl Fn(&T) -> bool) {
    if !matches.iter().all(&is_special) {
        matches.retain(|config| !is_special(config));
    }
}

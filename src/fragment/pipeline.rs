//! The fragment stages that a state calls for, chosen once for each change of it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use smallvec::SmallVec;

use super::combine::{PRIMARY, RESULT, texture_register};
use super::depth_stencil::{Comparison, DepthScale, Tests};
use super::environment::Environment;
use super::fog::Fog;
use super::interpolate::Variation;
use super::output::{Output, Packing};
use super::shaded::Shading;
use super::{TexCoordSlots, Varyings};
use crate::enums::{ColorControl, Compare, FogDistance, FogSource, LogicOp, Side};
use crate::format::number;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::shader::{Language, Program, interface};
use crate::state::State;
use crate::surface::Target;
use crate::sys::options;
use crate::texture::Sampled;
use crate::texture::sample::Sampler;

/// The objects that a draw uses.
pub struct Bindings<'a> {
    pub target: &'a Target,
    /// The texture of each unit that is enabled and complete.
    pub textures: &'a [Option<Arc<Sampled>>; MAX_TEXTURE_UNITS],
    pub vertex_program: Option<&'a Program>,
    pub fragment_program: Option<&'a Program>,
    /// The count of the active occlusion query.
    pub query: Option<&'a Arc<AtomicU64>>,
    pub feeds_back: bool,
}

#[derive(Debug, PartialEq)]
pub(super) struct Unit {
    pub index: usize,
    pub sampler: Sampler,
    pub slots: TexCoordSlots,
    /// None if it names a unit that has no texture, which disables it (GL 1.5 §3.8.13).
    pub environment: Option<Environment>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct AlphaTest {
    pub comparison: Comparison,
    pub reference: f32,
    /// Whether alpha and the reference are rounded to the bytes that the buffers hold.
    pub in_bytes: bool,
}

/// The count of an occlusion query.
#[derive(Debug)]
pub(super) struct Query(pub Arc<AtomicU64>);

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

// Programs change state thousands of times a frame, so the usual pipeline is one allocation.
type Units = SmallVec<[Unit; 2]>;
type Outputs = SmallVec<[Output; 1]>;

#[derive(Debug, PartialEq)]
pub struct Pipeline {
    pub varyings: Varyings,
    pub index_mode: bool,
    pub depth_scale: DepthScale,
    /// Whether fragments take their own sample's position, not the pixel's centre.
    pub multisample: bool,
    /// Whether a fragment's colour goes straight to the logic op of packed buffers, so that
    /// whole rows can be written at once.
    pub direct: bool,
    /// Whether a fragment's primary colour goes straight to the logic op of packed buffers.
    pub(super) unshaded: bool,
    /// The most of the primary colour's variation that can show. Under `GL_INVERT`, no colour does.
    pub felt_variation: Variation,
    /// Whether a fragment has one colour for all its samples, and may keep them all.
    pub shares_samples: bool,
    /// Whether a fragment does nothing but keep the lesser, or the greater, of two depths.
    pub only_depth: bool,
    /// Whether an image is both sampled and drawn into. GL leaves the result undefined, but it must
    /// not depend on the threads or the fast paths.
    pub feeds_back: bool,
    /// Whether drawing the same thing twice restores the colour buffers.
    pub toggles: bool,
    /// Whether every colour buffer that is written has four-byte pixels.
    pub(super) word_outputs: bool,
    /// Whether a fragment that passes hides all that was drawn on its pixel.
    pub(super) opaque: bool,
    /// Whether colours are shaded as floats. The draw buffers, masks, blending and logic op have no
    /// say in this, or drawing twice with XOR might not erase (GL 1.5 appendix A).
    pub(super) wide: bool,
    pub(super) clamp: bool,
    /// A bit for each sample that `GL_SAMPLE_COVERAGE` leaves.
    samples: u32,
    pub(super) shading: Option<Box<Shading>>,
    pub(super) units: Units,
    pub(super) seamless: bool,
    /// The register that holds the colour after texturing.
    pub(super) textured: usize,
    pub(super) reads_primary: bool,
    pub(super) fog: Option<Fog>,
    pub(super) alpha_to_coverage: bool,
    pub(super) alpha_to_one: bool,
    pub(super) alpha_test: Option<AlphaTest>,
    pub(super) tests: Tests,
    /// Whether the tests must wait for a shader's depths, or leave a trace and so must wait to learn
    /// which fragments shading removes.
    pub(super) tests_wait: bool,
    pub(super) query: Option<Query>,
    pub(super) outputs: Outputs,
}

impl Pipeline {
    pub fn new(
        state: &State,
        Bindings {
            target,
            textures,
            vertex_program,
            fragment_program,
            query,
            feeds_back,
        }: Bindings<'_>,
    ) -> Self {
        let (color, rgba) = (&state.color, !target.index_mode);
        let clamp = color
            .clamp_fragment_color
            .applies(Self::is_fixed_point(target));
        let mut varyings = Varyings::PLAIN;
        let multisample = target.samples > 1 && state.multisample.enabled;
        let fog_is_signed = vertex_program.is_none()
            && state.fog.source == FogSource::FragmentDepth
            && state.fog.distance != FogDistance::EyePlane;
        // In colour-index mode a shader's results are undefined (GL 2.1 §3.11), so none runs.
        let shading = fragment_program.filter(|_| rgba).map(|program| {
            Box::new(Shading::new(
                &program.shader,
                &mut varyings,
                multisample,
                fog_is_signed,
            ))
        });
        let fixed = shading.is_none();
        if fixed && rgba && sums_colors(state, vertex_program) {
            varyings.add_secondary();
        }
        if fixed && state.fog.enabled {
            varyings.fog = Some(varyings.take(1));
        }
        let (units, textured) = match fixed && rgba {
            true => texture_units(state, textures, clamp, &mut varyings),
            false => (Units::new(), PRIMARY),
        };

        let deep = target.deep || (color.framebuffer_srgb && target.has_srgb());
        let alpha_to_coverage = rgba && multisample && state.multisample.alpha_to_coverage;
        let alpha_to_one = rgba && multisample && state.multisample.alpha_to_one;
        let alpha_test =
            (rgba && color.alpha_test && color.alpha_func != Compare::Always).then(|| AlphaTest {
                comparison: Comparison::new(color.alpha_func),
                in_bytes: clamp && !deep,
                reference: if clamp {
                    number::saturate(color.alpha_reference)
                } else {
                    color.alpha_reference
                },
            });
        let discards = shading.as_ref().is_some_and(|shading| shading.discards);
        let removes = alpha_test.is_some() || alpha_to_coverage || discards;
        let mut tests = Tests::new(state, target);
        let shades_depth = tests.any()
            && shading
                .as_ref()
                .is_some_and(|shading| shading.depth.is_some());
        tests.can_reject_early &= !shades_depth && !feeds_back;

        let outputs: Outputs = (target.color.iter().enumerate())
            .filter_map(|(buffer, (draw_buffer, plane))| {
                Output::new(state, buffer, *draw_buffer, &plane.image)
            })
            .filter(|output| {
                shading
                    .as_ref()
                    .is_none_or(|shading| shading.writes(output.draw_buffer))
            })
            .collect();
        let fast = options::fast_paths() && !feeds_back;
        let felt_variation = match outputs.iter().map(Output::felt_variation).max() {
            _ if !fast || !fixed || removes => Variation::Rgba,
            // A texture environment may turn alpha into colour.
            Some(Variation::Rgb) if !units.is_empty() => Variation::Rgba,
            felt => felt.unwrap_or(Variation::Rgba),
        };
        let only_color = felt_variation == Variation::None
            || fixed && varyings.len == Varyings::PLAIN.len && !removes && !alpha_to_one;
        let by_rows = |output: &Output| {
            output.blend.is_none()
                && output
                    .packing
                    .is_some_and(|packing| packing != Packing::Dithered565)
        };
        let wide = rgba && (deep || !clamp || !units.iter().all(|unit| unit.sampler.is_narrow()));
        let packs = |output: &Output| output.blend.is_none() && output.packing.is_some();
        let samples = if multisample {
            covered_samples(state, target.samples)
        } else {
            !0
        };
        Self {
            shares_samples: fast
                && multisample
                && samples == !0
                && !alpha_to_coverage
                && shading
                    .as_ref()
                    .is_none_or(|shading| !shading.reads_sample()),
            only_depth: fast
                && outputs.is_empty()
                && !removes
                && !shades_depth
                && query.is_none()
                && tests.keeps_extreme(),
            feeds_back,
            varyings,
            index_mode: target.index_mode,
            depth_scale: DepthScale::of(target),
            multisample,
            direct: fast
                && only_color
                && !tests.any()
                && query.is_none()
                && outputs.iter().all(by_rows),
            felt_variation,
            unshaded: fast && rgba && only_color && outputs.iter().all(packs),
            toggles: matches!(
                color.logic_op(target.index_mode, 0),
                Some(LogicOp::Xor | LogicOp::Equiv | LogicOp::Invert)
            ),
            word_outputs: target
                .color
                .iter()
                .all(|(_, plane)| plane.image.format().bytes() == 4),
            opaque: fast
                && !removes
                && !shades_depth
                && outputs.len() == target.color.len()
                && outputs.iter().all(Output::replaces),
            wide,
            clamp,
            samples,
            reads_primary: textured == PRIMARY
                || (units.iter().filter_map(|unit| unit.environment.as_ref()))
                    .any(|environment| environment.reads() & 1 << PRIMARY != 0),
            shading,
            units,
            seamless: state.texture.seamless_cube_map,
            textured,
            fog: (varyings.fog.filter(|_| fixed))
                .map(|slot| Fog::new(&state.fog, slot, fog_is_signed, clamp)),
            alpha_to_coverage,
            alpha_to_one,
            alpha_test,
            tests,
            tests_wait: shades_depth || (removes && (tests.writes() || query.is_some())),
            query: query.cloned().map(Query),
            outputs,
        }
    }

    /// What `GL_FIXED_ONLY` asks (ARB_color_buffer_float).
    #[inline]
    pub fn is_fixed_point(target: &Target) -> bool {
        !target
            .color
            .iter()
            .any(|(_, plane)| plane.image.format().is_float())
    }

    /// Whether the pipeline still holds after a change of the lighting state alone.
    #[inline]
    pub fn suits_lighting(&self, state: &State, vertex_program: Option<&Program>) -> bool {
        self.index_mode
            || self.shading.is_some()
            || self.varyings.secondary.is_some() == sums_colors(state, vertex_program)
    }

    /// Whether only the places of fragments count, as in a pass for depth or stencil.
    pub fn reads_nothing(&self) -> bool {
        !self.shades() && self.shading.is_none()
    }

    /// False if textures replace the vertices' colours.
    pub fn reads_colors(&self) -> bool {
        self.reads_primary || self.varyings.secondary.is_some() || self.shading.is_some()
    }

    /// Whether fragments need their colours and coordinates.
    pub fn shades(&self) -> bool {
        !self.outputs.is_empty() || self.tests_wait
    }

    pub fn covers_sample(&self, sample: u32) -> bool {
        self.samples >> sample & 1 == 1
    }

    pub fn textures(&self) -> impl Iterator<Item = &Arc<Sampled>> {
        self.units.iter().map(|unit| unit.sampler.texture())
    }
}

/// Lighting and GLSL make their own secondary colour, and always add it (GL 2.1 §3.9).
#[inline]
fn sums_colors(state: &State, vertex_program: Option<&Program>) -> bool {
    match vertex_program {
        Some(program) => {
            let writes = |side| {
                program
                    .shader
                    .writes(interface::Output::SecondaryColor(side))
            };
            (program.language == Language::Glsl || state.fog.color_sum)
                && (writes(Side::Front) || writes(Side::Back))
        }
        None if state.lighting.enabled => {
            state.lighting.model.color_control == ColorControl::SeparateSpecular
        }
        None => state.fog.color_sum,
    }
}

/// The units, and the register of their result.
fn texture_units(
    state: &State,
    textures: &[Option<Arc<Sampled>>],
    clamp: bool,
    varyings: &mut Varyings,
) -> (Units, usize) {
    let enabled = || {
        (textures.iter().enumerate())
            .filter_map(|(index, texture)| Some((index, texture.as_ref()?)))
    };
    let filled = enabled().fold(1 << PRIMARY | 1 << RESULT, |set, (index, _)| {
        set | 1 << texture_register(index)
    });
    let mut previous = PRIMARY;
    let units = enabled().map(|(index, texture)| {
        let unit = &state.texture.units[index];
        let sampler = Sampler::new(texture.clone(), unit.lod_bias);
        let environment = Some(Environment::new(
            &unit.env,
            index,
            sampler.base(),
            previous,
            clamp,
        ))
        .filter(|environment| environment.reads() & !filled == 0);
        if environment.is_some() {
            previous = RESULT;
        }
        Unit {
            index,
            slots: varyings.add_tex_coord(index, sampler.reads_r()),
            sampler,
            environment,
        }
    });
    (units.collect(), previous)
}

/// GL 1.5 §4.1.3.
fn covered_samples(state: &State, samples: u32) -> u32 {
    let multisample = &state.multisample;
    let count = (number::saturate(multisample.coverage_value) * samples as f32 + 0.5) as u32;
    match (multisample.coverage, multisample.coverage_invert) {
        (false, _) => !0,
        (true, false) => !(!0 << count),
        (true, true) => !0 << count,
    }
}

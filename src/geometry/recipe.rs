//! The geometry stages that a state calls for, chosen once for each change of it. The lights, and
//! the modelview and projection matrices, change too often to be part of it.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Purpose;
use super::clip;
use super::lighting::{Lighting, LightingNeeds};
use super::shaded::Shading;
use super::texgen::TexCoord;
use crate::enums::{
    Attribute, AttributeSet, ClipDepth, ClipOrigin, FogDistance, FogSource, PolygonMode,
    ProvokingVertex, ShadeModel, Side, Winding,
};
use crate::fragment::{DepthScale, Pipeline, Varyings};
use crate::limits::{MAX_LINE_WIDTH, MAX_POINT_SIZE, MAX_TEXTURE_UNITS, SMOOTH_GRANULARITY};
use crate::raster::{Rules, Shape, Stipple};
use crate::shader::interface::Output;
use crate::shader::{Program, Shader};
use crate::state::State;
use crate::surface::{Rect, Target};
use crate::sys::options;

/// The source of a vertex's fog distance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Distance {
    Coordinate,
    EyeDepth,
    Radial,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PointStyle {
    Square,
    Sprite,
    Disc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Points {
    pub style: PointStyle,
    pub size: f32,
    pub size_range: [f32; 2],
    /// The slot of each vertex's own size, from a shader or from `attenuation`.
    pub size_slot: Option<u8>,
    pub attenuation: Option<[f32; 3]>,
    /// Below this size a multisampled point fades instead of shrinking.
    pub fade_threshold: f32,
}

impl Points {
    #[inline(always)]
    pub fn limited(&self, size: f32) -> f32 {
        size.max(self.size_range[0]).min(self.size_range[1])
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Polygons {
    pub clockwise_is_front: bool,
    /// By `Side`.
    pub culled: [bool; 2],
    pub mode: [PolygonMode; 2],
    /// The factor and units of each `PolygonMode` that has them enabled.
    pub offset: [Option<[f32; 2]>; 3],
    pub smooth: bool,
    /// The subpixels by which a polygon's fragments may lie beyond it.
    pub margin: i32,
    /// Unless this is empty, a triangle whose box holds none of these samples is dropped early.
    pub samples: &'static [[i32; 2]],
    /// Whether polygons must stay whole through clipping, since their outlines show.
    pub whole: bool,
    /// Whether an upright rectangle of one colour can be filled as such.
    pub rects: bool,
    /// The scissor box and the viewport, which the guard band leaves to the rasteriser.
    pub bounds: Rect,
}

impl Polygons {
    pub fn shape(&self) -> Shape {
        if self.smooth {
            Shape::SmoothTriangle
        } else {
            Shape::Triangle
        }
    }
}

/// Aligned, so that the count of its `Arc` is on a cache line that workers do not read.
#[derive(Debug, PartialEq)]
#[repr(align(64))]
pub struct Recipe {
    /// A bit for each attribute that is read.
    pub inputs: AttributeSet,
    /// Those that are read for more than the colours.
    pub colorless_inputs: AttributeSet,
    /// Of a transformed vertex.
    pub rows: usize,
    pub slots: usize,
    pub rules: Rules,
    /// The pixels that may be written.
    pub bounds: Rect,
    pub(super) varyings: Varyings,
    /// `Pipeline::direct`.
    direct: bool,
    pub(super) index_mode: bool,
    pub(super) clamp_colors: bool,
    /// Whether a vertex has one colour, which is its attribute clamped.
    pub(super) passes_colors: bool,
    /// From normalised device coordinates to the window.
    pub(super) scale: [f32; 3],
    pub(super) offset: [f32; 3],
    /// The near plane lies where z is this times w: -1 or 0.
    pub(super) near: f32,
    pub(super) user_planes: Vec<[f32; 4]>,
    /// The clip codes that count.
    pub(super) planes: u32,
    pub(super) needs_eye: bool,
    pub(super) needs_normal: bool,
    pub(super) normalize: bool,
    pub(super) rescale_normal: bool,
    pub(super) lighting: Option<LightingNeeds>,
    pub(super) shading: Option<Shading>,
    /// The slots that have one value at every vertex.
    pub(super) constant_slots: SmallVec<[(usize, f32); 2]>,
    pub(super) distance: Distance,
    pub(super) tex_coords: Vec<TexCoord>,
    pub(super) flat: bool,
    pub(super) first_provokes: bool,
    pub(super) points: Points,
    pub(super) smooth_lines: bool,
    /// The sides of the view volume that end a line by bounding its pixels, not by cutting it. A
    /// cut end would lie in the last pixel's diamond, and leave that pixel out.
    pub(super) line_sides: u32,
    pub(super) viewport: Rect,
    pub(super) polygons: Polygons,
    pub(super) depth_scale: DepthScale,
}

/// A size as it is drawn. NaN counts as the least.
pub(super) fn supported_size(size: f32, smooth: bool, greatest: f32) -> f32 {
    let step = if smooth { SMOOTH_GRANULARITY } else { 1.0 };
    (((size / step + 0.5) as u32).max(1) as f32 * step).min(greatest)
}

/// What gives vertices their colours.
pub enum VertexStage {
    Unlit,
    Lit(LightingNeeds),
    Shaded(Arc<Shader>),
}

impl VertexStage {
    pub fn new(program: Option<&Program>, lighting: Option<&Lighting>) -> Self {
        match (program, lighting) {
            (Some(program), _) => Self::Shaded(program.shader.clone()),
            (None, Some(lighting)) => Self::Lit(lighting.needs),
            (None, None) => Self::Unlit,
        }
    }
}

impl Recipe {
    /// For drawing through `pipeline`.
    pub fn new(state: &State, stage: VertexStage, pipeline: &Pipeline, target: &Target) -> Self {
        let multisample = pipeline.multisample;
        let mut recipe = Self::with(
            state,
            stage,
            pipeline.varyings,
            target.index_mode,
            multisample,
        );
        recipe.clamp_colors = clamps_colors(state, target);
        recipe.passes_colors = options::fast_paths()
            && recipe.clamp_colors
            && !recipe.index_mode
            && recipe.lighting.is_none()
            && recipe.shading.is_none()
            && recipe.varyings.secondary.is_none();
        recipe.direct = pipeline.direct;
        recipe.depth_scale = pipeline.depth_scale;
        recipe.bounds = target.bounds().scissored(&state.scissor);
        let polygons = &mut recipe.polygons;
        polygons.bounds = recipe.bounds.intersect(recipe.viewport);
        if pipeline.multisample && options::fast_paths() {
            polygons.samples = pipeline.sample_offsets(target.samples);
        }
        polygons.rects = pipeline.direct
            && polygons.margin == 0
            && !state.polygon.stipple
            && recipe.rules.back_colors.is_none();
        recipe
    }

    /// Whether the recipe still holds after a change of the lighting, the fragment stage or the
    /// textures alone.
    #[inline]
    pub fn suits(
        &self,
        state: &State,
        lighting: Option<&Lighting>,
        pipeline: &Pipeline,
        target: &Target,
    ) -> bool {
        self.varyings == pipeline.varyings
            && (self.shading.is_some() || self.lighting == lighting.map(|it| it.needs))
            && self.flat == is_flat(state)
            && self.direct == pipeline.direct
            && self.bounds == target.bounds().scissored(&state.scissor)
            && self.distance == distance(state)
            && self.clamp_colors == clamps_colors(state, target)
            && self.rules.sprite_units == sprite_units(state)
    }

    /// For selection, feedback and the raster position.
    pub fn for_tracing(
        state: &State,
        mut stage: VertexStage,
        index_mode: bool,
        fixed_point: bool,
        purpose: Purpose,
    ) -> Self {
        let mut varyings = Varyings::PLAIN;
        match purpose {
            Purpose::Selection => {}
            Purpose::Feedback => _ = varyings.add_tex_coord(0, true),
            Purpose::RasterPosition => {
                varyings.add_secondary();
                varyings.fog = Some(varyings.take(1));
                (0..MAX_TEXTURE_UNITS).for_each(|unit| _ = varyings.add_tex_coord(unit, true));
            }
        }
        if let (VertexStage::Lit(_), Purpose::Selection) = (&stage, purpose) {
            stage = VertexStage::Unlit;
        }
        let mut recipe = Self::with(state, stage, varyings, index_mode, false);
        recipe.clamp_colors = state.lighting.clamp_vertex_color.applies(fixed_point);
        recipe.planes &= !clip::BEYOND_GUARD_BAND;
        recipe.polygons.whole = true;
        if purpose == Purpose::Selection {
            // A hit is on the polygon itself (GL 1.5 §5.2).
            recipe.polygons.mode = [PolygonMode::Fill; 2];
        }
        recipe.line_sides = 0;
        if recipe.distance == Distance::EyeDepth {
            recipe.distance = Distance::Radial;
        }
        recipe
    }

    fn with(
        state: &State,
        stage: VertexStage,
        varyings: Varyings,
        index_mode: bool,
        multisample: bool,
    ) -> Self {
        let mut slots = varyings;
        let (two_sided, lighting, shader) = match stage {
            VertexStage::Unlit => (false, None, None),
            VertexStage::Lit(lighting) => (lighting.two_sided, Some(lighting), None),
            VertexStage::Shaded(shader) => (state.program.two_side, None, Some(shader)),
        };
        let back_colors =
            two_sided.then(|| slots.take(if varyings.secondary.is_some() { 8 } else { 4 }));
        let points = points(state, shader.as_deref(), multisample, &mut slots);
        let shading = shader.map(|shader| Shading::new(shader, &varyings, points.size_slot));
        let secondaries = varyings
            .secondary
            .into_iter()
            .flat_map(|front| [Some(front), back_colors.map(|back| back + 4)]);
        let constant_slots = (secondaries
            .flatten()
            .map(|first| (usize::from(first) + 3, 1.0)))
        .chain(varyings.beyond_fixed_function().map(|slot| (slot, 0.0)))
        .collect();
        let polygons = polygons(state, multisample);
        let smooth_lines = multisample || state.line.smooth;

        let tex_coords: Vec<TexCoord> = (varyings.tex.iter().enumerate())
            .filter_map(|(unit, slots)| Some(TexCoord::new(state, unit, (*slots)?)))
            .collect();
        let user_planes: Vec<[f32; 4]> = (state.transform.clip_planes.iter())
            .filter(|plane| plane.enabled)
            .map(|plane| plane.equation.map(|coefficient| coefficient as f32))
            .collect();
        let distance = distance(state);
        let fogged = varyings.fog.is_some();
        let needs_normal = lighting.is_some() || tex_coords.iter().any(TexCoord::needs_normal);
        let needs_eye = lighting.is_some_and(|lighting| lighting.position)
            || tex_coords.iter().any(TexCoord::is_generated)
            || !user_planes.is_empty()
            || points.attenuation.is_some()
            || (fogged && distance != Distance::Coordinate);

        let read_if = |read: bool, attribute: Attribute| if read { attribute.bit() } else { 0 };
        let colors = match &lighting {
            Some(lighting) => lighting.inputs,
            None if index_mode => Attribute::Index.bit(),
            None => {
                Attribute::Color.bit()
                    | read_if(varyings.secondary.is_some(), Attribute::SecondaryColor)
            }
        };
        let colorless_inputs = tex_coords
            .iter()
            .fold(0, |set, coord| set | coord.attribute.bit())
            | Attribute::Position.bit()
            | read_if(
                tex_coords.iter().any(TexCoord::needs_normal),
                Attribute::Normal,
            )
            | read_if(
                fogged && distance == Distance::Coordinate,
                Attribute::FogCoord,
            );
        let inputs = colorless_inputs | colors | read_if(needs_normal, Attribute::Normal);
        let [inputs, colorless_inputs] = [inputs, colorless_inputs].map(|fixed| {
            shading.as_ref().map_or(fixed, Shading::inputs)
                | read_if(polygons.whole, Attribute::EdgeFlag)
        });

        let ([x, y], [width, height]) = (state.viewport.origin, state.viewport.size);
        let [near, far] = state.viewport.depth_range;
        let mut scale = [
            f64::from(width) / 2.0,
            f64::from(height) / 2.0,
            (far - near) / 2.0,
        ];
        let mut offset = [
            f64::from(x) + scale[0],
            f64::from(y) + scale[1],
            (far + near) / 2.0,
        ];
        if state.transform.clip_origin == ClipOrigin::UpperLeft {
            scale[1] = -scale[1];
        }
        let from_zero = state.transform.clip_depth == ClipDepth::ZeroToOne;
        if from_zero {
            (scale[2], offset[2]) = (far - near, near);
        }
        let line = &state.line;
        Self {
            inputs,
            colorless_inputs,
            rows: slots.rows(),
            slots: slots.len.into(),
            rules: Rules {
                back_colors,
                offset: polygons.offset[PolygonMode::Fill as usize],
                polygon_stipple: state
                    .polygon
                    .stipple
                    .then(|| Box::new(state.polygon.stipple_pattern)),
                line_width: supported_size(line.width, smooth_lines, MAX_LINE_WIDTH),
                line_stipple: line.stipple.then_some(Stipple {
                    pattern: line.stipple_pattern,
                    repeat: line.stipple_repeat,
                }),
                sprite_units: sprite_units(state),
                sprite_origin: state.point.sprite_origin,
            },
            bounds: Rect::default(),
            varyings,
            index_mode,
            direct: false,
            clamp_colors: true,
            passes_colors: false,
            scale: scale.map(|value| value as f32),
            offset: offset.map(|value| value as f32),
            near: if from_zero { 0.0 } else { -1.0 },
            user_planes,
            planes: if state.transform.depth_clamp {
                !clip::NEAR_AND_FAR
            } else {
                !0
            },
            needs_eye,
            needs_normal,
            normalize: state.transform.normalize,
            rescale_normal: state.transform.rescale_normal,
            lighting,
            shading,
            constant_slots,
            distance,
            tex_coords,
            flat: is_flat(state),
            first_provokes: state.lighting.provoking_vertex == ProvokingVertex::First,
            points,
            smooth_lines,
            line_sides: if smooth_lines { 0 } else { clip::SIDES },
            viewport: Rect::sized(x, y, width, height),
            polygons,
            depth_scale: DepthScale::Float,
        }
    }
}

fn is_flat(state: &State) -> bool {
    state.lighting.shade_model == ShadeModel::Flat
}

fn distance(state: &State) -> Distance {
    match (state.fog.source, state.fog.distance) {
        (FogSource::FogCoord, _) => Distance::Coordinate,
        (_, FogDistance::EyeRadial) => Distance::Radial,
        _ => Distance::EyeDepth,
    }
}

fn clamps_colors(state: &State, target: &Target) -> bool {
    state
        .lighting
        .clamp_vertex_color
        .applies(Pipeline::is_fixed_point(target))
}

fn sprite_units(state: &State) -> u8 {
    let units = if state.point.sprite {
        &state.texture.units[..]
    } else {
        &[]
    };
    units
        .iter()
        .rev()
        .fold(0, |set, unit| set << 1 | u8::from(unit.coord_replace))
}

/// GL 2.1 §3.3.
fn points(
    state: &State,
    shader: Option<&Shader>,
    multisample: bool,
    slots: &mut Varyings,
) -> Points {
    let point = &state.point;
    let from_shader =
        shader.is_some_and(|shader| state.program.point_size && shader.writes(Output::PointSize));
    let size_range = match from_shader {
        true => [0.0, MAX_POINT_SIZE],
        false => [point.min_size, point.max_size.min(MAX_POINT_SIZE)],
    };
    let attenuation =
        Some(point.attenuation).filter(|&terms| shader.is_none() && terms != [1.0, 0.0, 0.0]);
    Points {
        style: match (point.sprite, multisample || point.smooth) {
            (true, _) => PointStyle::Sprite,
            (_, true) => PointStyle::Disc,
            _ => PointStyle::Square,
        },
        size: point.size,
        size_range,
        size_slot: (from_shader || attenuation.is_some()).then(|| slots.take(1)),
        attenuation,
        fade_threshold: if multisample {
            point.fade_threshold
        } else {
            0.0
        },
    }
}

fn polygons(state: &State, multisample: bool) -> Polygons {
    let polygon = &state.polygon;
    let smooth = polygon.smooth && !multisample;
    Polygons {
        // Turning the picture over does not change which way its polygons face.
        clockwise_is_front: (polygon.front_face == Winding::Clockwise)
            != (state.transform.clip_origin == ClipOrigin::UpperLeft),
        culled: [Side::Front, Side::Back]
            .map(|side| polygon.cull && polygon.cull_face.includes(side)),
        mode: polygon.mode,
        offset: polygon
            .offset
            .map(|enabled| enabled.then_some([polygon.offset_factor, polygon.offset_units])),
        smooth,
        samples: &[],
        margin: if smooth || multisample {
            crate::raster::SUBPIXELS / 2
        } else {
            0
        },
        whole: polygon.mode != [PolygonMode::Fill; 2],
        rects: false,
        bounds: Rect::default(),
    }
}

//! The evaluator commands (GL 1.5 §5.1).

use std::array::from_fn;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use smallvec::SmallVec;

use crate::command::Output;
use crate::command::Values;
use crate::command::arguments::{NULL_POINTER, Scalar};
use crate::context::Context;
use crate::enums::{Attribute, PolygonMode};
use crate::error::{GlError, GlResult};
use crate::geometry::evaluator::{Axis, Map};
use crate::gl::*;
use crate::limits::{MAX_EVAL_MESH_POINTS, MAX_EVAL_ORDER};
use crate::state::{Current, Dirty};

/// What each map yields and its number of components, in the order of the targets' names. Of two
/// enabled maps for one attribute, the later one counts.
const TARGETS: [(Attribute, usize); 9] = [
    (Attribute::Color, 4),
    (Attribute::Index, 1),
    (Attribute::Normal, 3),
    (Attribute::TexCoord0, 1),
    (Attribute::TexCoord0, 2),
    (Attribute::TexCoord0, 3),
    (Attribute::TexCoord0, 4),
    (Attribute::Position, 3),
    (Attribute::Position, 4),
];

/// The attributes that the maps give a vertex. Its position is the first, if there is one.
type Evaluation = SmallVec<[(Attribute, [f32; 4]); 5]>;

/// Of a filled mesh, the points of this many columns are kept for the next row.
const KEPT_COLUMNS: usize = 256;

/// The curves, then the surfaces.
pub struct Maps([[Arc<Map>; TARGETS.len()]; 2]);

impl Default for Maps {
    fn default() -> Self {
        let initial = Current::default();
        let maps = TARGETS.map(|(attribute, _)| Arc::new(Map::constant(initial[attribute])));
        Self([maps.clone(), maps])
    }
}

/// A map, by its number of parameters and its place in [`TARGETS`].
fn parse_target(target: GLenum) -> GlResult<(usize, usize)> {
    match target {
        GL_MAP1_COLOR_4..=GL_MAP1_VERTEX_4 => Ok((1, (target - GL_MAP1_COLOR_4) as usize)),
        GL_MAP2_COLOR_4..=GL_MAP2_VERTEX_4 => Ok((2, (target - GL_MAP2_COLOR_4) as usize)),
        _ => Err(GlError::InvalidEnum("not an evaluator map")),
    }
}

/// Point `step` of a grid, exact at both ends of the domain.
fn grid_coordinate(step: i32, segments: i32, first: f32, last: f32) -> f32 {
    match step {
        0 => first,
        _ if step == segments => last,
        _ => step as f32 * ((last - first) / segments as f32) + first,
    }
}

fn check_mesh_size(ranges: &[&RangeInclusive<i32>]) -> GlResult {
    let length = |range: &&RangeInclusive<i32>| {
        (i64::from(*range.end()) - i64::from(*range.start()) + 1).max(1) as u128
    };
    GlError::OverCap("the mesh has more grid points than relicgl's cap of 2^24")
        .unless(ranges.iter().map(length).product::<u128>() <= MAX_EVAL_MESH_POINTS as u128)
}

impl Context {
    /// `glMap1` and `glMap2`. Each parameter has a domain, a stride and an order.
    ///
    /// # Safety
    /// `points` is null, or holds the control points that the strides and orders describe.
    pub(crate) unsafe fn map<T: Scalar>(
        &mut self,
        target: GLenum,
        parameters: &[([T; 2], i32, i32)],
        points: *const T,
    ) -> GlResult {
        if !self.is_compiling() {
            self.outside_begin_end()?;
        }
        let (dimensions, slot) = parse_target(target)?;
        GlError::InvalidEnum("the map has another number of parameters")
            .unless(dimensions == parameters.len())?;
        let components = TARGETS[slot].1;
        let (mut axes, mut strides) = ([Axis::CONSTANT; 2], [0; 2]);
        for (index, &(domain, stride, order)) in parameters.iter().enumerate() {
            let domain = domain.map(T::to_float);
            GlError::InvalidValue("the domain is empty").unless(domain[0] != domain[1])?;
            GlError::InvalidValue("the order must be from 1 to GL_MAX_EVAL_ORDER")
                .unless((1..=MAX_EVAL_ORDER as i32).contains(&order))?;
            GlError::InvalidValue("the stride is less than a control point")
                .unless(stride >= components as i32)?;
            (axes[index], strides[index]) = (
                Axis {
                    order: order as usize,
                    domain,
                },
                stride as usize,
            );
        }
        NULL_POINTER.unless(!points.is_null())?;
        let point = |index: usize| {
            let offset = index / axes[1].order * strides[0] + index % axes[1].order * strides[1];
            // SAFETY: the caller's promise.
            let read =
                |component| unsafe { points.add(offset + component).read_unaligned() }.to_float();
            from_fn(|component| {
                if component < components {
                    read(component)
                } else {
                    0.0
                }
            })
        };
        let map = Arc::new(Map {
            axes,
            points: (0..axes[0].order * axes[1].order).map(point).collect(),
        });
        self.submit_call("glMap", move |context| {
            GlError::InvalidOperation("the active texture unit is not GL_TEXTURE0")
                .unless(context.state.texture.active == 0)?;
            context.vertex.maps.0[dimensions - 1][slot] = Arc::clone(&map);
            Ok(())
        })
    }

    /// # Safety
    /// `out` is null, or has room for the answer.
    pub(crate) unsafe fn get_map<T: Output>(
        &mut self,
        target: GLenum,
        name: GLenum,
        out: *mut T,
    ) -> GlResult {
        let (dimensions, slot) = parse_target(target)?;
        let map = &self.vertex.maps.0[dimensions - 1][slot];
        let axes = &map.axes[..dimensions];
        let numbers: Vec<f32> = match name {
            GL_ORDER => axes.iter().map(|axis| axis.order as f32).collect(),
            GL_DOMAIN => axes.iter().flat_map(|axis| axis.domain).collect(),
            GL_COEFF => map
                .points
                .iter()
                .flat_map(|point| &point[..TARGETS[slot].1])
                .copied()
                .collect(),
            _ => {
                return Err(GlError::InvalidEnum(
                    "expected GL_ORDER, GL_DOMAIN or GL_COEFF",
                ));
            }
        };
        for (index, number) in numbers.into_iter().enumerate() {
            // SAFETY: the caller's promise. A null pointer fails at the first number.
            unsafe { Values::from(number).write(out.wrapping_add(index)) }?;
        }
        Ok(())
    }

    pub(crate) fn map_grid_1(&mut self, segments: i32, domain: [f32; 2]) -> GlResult {
        GlError::InvalidValue("a grid needs at least one segment").unless(segments > 0)?;
        let eval = &mut self.edit(Dirty::NONE).eval;
        (eval.grid1_segments, eval.grid1_domain) = (segments, domain);
        Ok(())
    }

    pub(crate) fn map_grid_2(&mut self, segments: [i32; 2], domain: [f32; 4]) -> GlResult {
        GlError::InvalidValue("a grid needs at least one segment")
            .unless(segments[0].min(segments[1]) > 0)?;
        let eval = &mut self.edit(Dirty::NONE).eval;
        (eval.grid2_segments, eval.grid2_domain) = (segments, domain);
        Ok(())
    }

    /// `glEvalCoord1` and `glEvalCoord2`.
    pub(crate) fn eval_coord<const N: usize>(&mut self, coordinates: [f32; N]) -> GlResult {
        self.evaluated_vertex(&mut self.evaluate(coordinates));
        Ok(())
    }

    fn evaluate<const N: usize>(&self, coordinates: [f32; N]) -> Evaluation {
        let at = from_fn(|index| coordinates.get(index).copied().unwrap_or(0.0));
        let eval = &self.state.eval;
        let (enabled, auto_normal) = ([eval.map1, eval.map2][N - 1], N == 2 && eval.auto_normal);
        // An automatic normal comes before that of a map.
        let mut values = Evaluation::new();
        for (slot, &(attribute, components)) in TARGETS.iter().enumerate().rev() {
            if !enabled[slot] || values.iter().any(|&(known, _)| known == attribute) {
                continue;
            }
            let evaluated = self.vertex.maps.0[N - 1][slot].evaluate(at);
            let (given, missing) = (evaluated.value(), [0.0, 0.0, 0.0, 1.0]);
            let value = from_fn(|at| if at < components { given } else { missing }[at]);
            values.push((attribute, value));
            if attribute == Attribute::Position && auto_normal {
                let [x, y, z] = evaluated.normal(components == 4, !self.renderer.shades_vertices());
                values.push((Attribute::Normal, [x, y, z, 1.0]));
            }
        }
        values
    }

    fn evaluated_vertex(&mut self, values: &mut Evaluation) {
        if let [(Attribute::Position, position), others @ ..] = &mut values[..]
            && self.inside_begin_end()
        {
            // The current values are left alone.
            self.exchange_attributes(others);
            self.vertex(*position);
            self.exchange_attributes(others);
        }
    }

    fn exchange_attributes(&mut self, values: &mut [(Attribute, [f32; 4])]) {
        for (attribute, value) in values {
            let new = std::mem::replace(value, self.state.current[*attribute]);
            self.attribute(*attribute, new);
        }
    }

    pub(crate) fn eval_point_1(&mut self, i: i32) -> GlResult {
        let [first, last] = self.state.eval.grid1_domain;
        self.eval_coord([grid_coordinate(
            i,
            self.state.eval.grid1_segments,
            first,
            last,
        )])
    }

    pub(crate) fn eval_point_2(&mut self, i: i32, j: i32) -> GlResult {
        self.eval_coord(self.grid_point(i, j))
    }

    fn grid_point(&self, i: i32, j: i32) -> [f32; 2] {
        let ([nu, nv], [u1, u2, v1, v2]) =
            (self.state.eval.grid2_segments, self.state.eval.grid2_domain);
        [
            grid_coordinate(i, nu, u1, u2),
            grid_coordinate(j, nv, v1, v2),
        ]
    }

    pub(crate) fn eval_mesh_1(&mut self, mode: GLenum, [first, last]: [i32; 2]) -> GlResult {
        let mut steps = first..=last;
        let primitive = match mode {
            GL_POINT => GL_POINTS,
            GL_LINE => GL_LINE_STRIP,
            _ => return Err(GlError::InvalidEnum("expected GL_POINT or GL_LINE")),
        };
        check_mesh_size(&[&steps])?;
        self.begin(primitive)?;
        steps.try_for_each(|i| self.eval_point_1(i))?;
        self.end()
    }

    pub(crate) fn eval_mesh_2(&mut self, mode: GLenum, [i1, i2, j1, j2]: [i32; 4]) -> GlResult {
        let (columns, rows) = (i1..=i2, j1..=j2);
        let mode = PolygonMode::try_from(mode)?;
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        check_mesh_size(&[&columns, &rows])?;
        let row = |j| columns.clone().map(move |i| (i, j));
        let column = |i| rows.clone().map(move |j| (i, j));
        match mode {
            PolygonMode::Point => self.eval_primitive(GL_POINTS, rows.clone().flat_map(row)),
            PolygonMode::Line => {
                rows.clone()
                    .try_for_each(|j| self.eval_primitive(GL_LINE_STRIP, row(j)))?;
                columns
                    .clone()
                    .try_for_each(|i| self.eval_primitive(GL_LINE_STRIP, column(i)))
            }
            PolygonMode::Fill => self.eval_strips(columns, j1..j2),
        }
    }

    /// A strip from each of `rows` to the next.
    fn eval_strips(&mut self, columns: RangeInclusive<i32>, rows: Range<i32>) -> GlResult {
        let mut kept: Vec<Evaluation> = Vec::new();
        kept.try_reserve_exact(columns.clone().take(KEPT_COLUMNS).count())?;
        for j in rows {
            self.begin(GL_QUAD_STRIP)?;
            for (column, i) in columns.clone().enumerate() {
                match kept.get_mut(column) {
                    Some(lower) => self.evaluated_vertex(lower),
                    None => self.eval_point_2(i, j)?,
                }
                let mut upper = self.evaluate(self.grid_point(i, j + 1));
                self.evaluated_vertex(&mut upper);
                match kept.get_mut(column) {
                    Some(lower) => *lower = upper,
                    None if column < KEPT_COLUMNS => kept.push(upper),
                    None => {}
                }
            }
            self.end()?;
        }
        Ok(())
    }

    fn eval_primitive(
        &mut self,
        mode: GLenum,
        mut points: impl Iterator<Item = (i32, i32)>,
    ) -> GlResult {
        self.begin(mode)?;
        points.try_for_each(|(i, j)| self.eval_point_2(i, j))?;
        self.end()
    }
}

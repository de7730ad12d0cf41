//! Polygons as wholes: those that are clipped, antialiased, drawn as points or lines, or traced
//! (GL 1.5 §2.6.2, §3.5.4, §3.5.5).

use super::clip::{self, Corner, Projected};
use super::emit::{Emitter, Paint};
use super::{Traced, WindowVertex};
use crate::enums::{Attribute, PolygonMode};
use crate::fragment::slot;
use crate::raster;
use crate::simd::{dispatch, level};
use crate::sys::options;

/// Which of a polygon's edges are on its boundary.
#[derive(Clone, Copy)]
pub enum Boundary {
    All,
    /// Those that the edge flags name, less the cuts through a polygon too long for one mesh.
    Flagged {
        first_is_cut: bool,
        last_is_cut: bool,
    },
}

impl Boundary {
    pub const FLAGGED: Self = Self::Flagged {
        first_is_cut: false,
        last_is_cut: false,
    };
}

impl Emitter<'_> {
    #[inline(always)]
    pub fn polygon(&mut self, vertices: &[u32], provoking: u32, boundary: Boundary) {
        let is_filled = self.draw.recipe.polygons.mode == [PolygonMode::Fill; 2];
        let traces = self.tracer.is_some() && is_filled && options::fast_paths();
        match (self.crossed(vertices), vertices) {
            (None, _) => {}
            (Some(0), &[a, b, c]) if traces => self.trace_unclipped([a, b, c], provoking),
            (Some(0), &[a, b, c, d]) if traces => self.trace_unclipped([a, b, c, d], provoking),
            (Some(codes), _) => self.any_polygon(vertices, codes, provoking, boundary),
        }
    }

    #[inline(never)]
    fn any_polygon(&mut self, vertices: &[u32], codes: u32, provoking: u32, boundary: Boundary) {
        let mut corners = std::mem::take(&mut self.output.spare_corners[0]);
        corners.clear();
        corners.extend(vertices.iter().enumerate().map(|(index, &vertex)| {
            let on_boundary = match boundary {
                Boundary::All => true,
                Boundary::Flagged {
                    first_is_cut,
                    last_is_cut,
                } => {
                    let cut = (first_is_cut && index == 0)
                        || (last_is_cut && index + 1 == vertices.len());
                    !cut && self.draw.inputs.get(Attribute::EdgeFlag, vertex)[0] != 0.0
                }
            };
            self.corner(vertex, on_boundary)
        }));
        let whole = self.draw.recipe.polygons.whole;
        self.clip_polygon(
            &mut corners,
            if whole { codes } else { codes & !clip::SIDES },
        );
        if corners.len() >= 3 {
            let continues = matches!(
                boundary,
                Boundary::Flagged {
                    first_is_cut: true,
                    ..
                }
            );
            self.clipped_polygon(&mut corners, self.paint(provoking), continues);
        }
        self.output.spare_corners[0] = corners;
    }

    #[inline(always)]
    fn projected(&self, vertex: u32) -> Projected {
        Projected::new(
            self.draw.recipe,
            self.row(vertex),
            self.clipping.values(vertex),
        )
    }

    /// Several polygons mostly share a vertex, so this spares `trace_unclipped` most of its work.
    pub fn project_for_tracer(&mut self) {
        let mut projected = std::mem::take(&mut self.output.projected);
        projected.clear();
        let count = self.draw.inputs.count;
        if self.tracer.is_some() && self.any_code == 0 && projected.try_reserve(count).is_ok() {
            projected.extend((0..count as u32).map(|vertex| self.projected(vertex)));
        }
        self.output.projected = projected;
    }

    /// `polygon`, for one that is traced as it is. The corners of clipping are slow to move about.
    #[inline(never)]
    fn trace_unclipped<const N: usize>(&mut self, vertices: [u32; N], provoking: u32) {
        let (recipe, mut paint) = (self.draw.recipe, self.paint(provoking));
        let mut corners = [Projected::default(); N];
        for (corner, vertex) in corners.iter_mut().zip(vertices) {
            *corner = match self.output.projected.get(vertex as usize) {
                Some(&projected) => projected,
                None => self.projected(vertex),
            };
        }
        paint.back_facing =
            self.shows_back(&corners, |corner| [corner.window[0], corner.window[1]]);
        if !recipe.polygons.culled[usize::from(paint.back_facing)] {
            self.output.restart_stipple();
            let mut traced = [WindowVertex::default(); N];
            for (traced, corner) in traced.iter_mut().zip(corners) {
                *traced = self.window_vertex(corner, paint);
            }
            self.report(Traced::Polygon(&traced));
        }
    }

    fn clipped_polygon(&mut self, corners: &mut [Corner], mut paint: Paint, continues: bool) {
        let polygons = &self.draw.recipe.polygons;
        paint.back_facing = self.shows_back(corners, |corner| match self.tracer {
            // Picking enlarges a few pixels to the whole window, and traced vertices are not snapped.
            Some(_) => {
                let [x, y, _] = corner.projected(self.draw.recipe).window;
                [x, y]
            }
            None => self.output.position(corner.row).map(f64::from),
        });
        let side = usize::from(paint.back_facing);
        if polygons.culled[side] {
            return;
        }
        let mode = polygons.mode[side];
        if let (Some(offset), false, None) = (
            polygons.offset[mode as usize],
            mode == PolygonMode::Fill,
            &self.tracer,
        ) {
            self.offset_corners(corners, offset);
        }
        if !continues {
            self.output.restart_stipple();
        }
        let edges =
            (0..corners.len()).map(|from| [&corners[from], &corners[(from + 1) % corners.len()]]);
        let boundary = edges.filter(|[from, _]| {
            from.boundary && !(mode == PolygonMode::Point && from.at_view_border)
        });
        match (mode, self.tracer.is_some()) {
            (PolygonMode::Point, true) => {
                boundary.for_each(|[from, _]| self.trace_point(from, paint))
            }
            (PolygonMode::Point, false) => {
                boundary.for_each(|[from, _]| self.draw_point(from.row, paint))
            }
            (PolygonMode::Line, _) => {
                boundary.for_each(|ends| self.finished_line(ends, paint, false))
            }
            (PolygonMode::Fill, true) => self.trace_polygon(corners, paint),
            (PolygonMode::Fill, false) => {
                let first = self.output.primitives.len();
                for pair in corners[1..].windows(2) {
                    let rows = [corners[0].row, pair[0].row, pair[1].row];
                    self.draw_triangle(rows, paint, self.output.primitives.len() - first);
                }
            }
        }
    }

    /// By the sign of GL 1.5 equation 2.6. A polygon of no area faces back.
    #[inline(always)]
    fn shows_back<T>(&self, corners: &[T], position: impl Fn(&T) -> [f64; 2]) -> bool {
        let (first, mut previous, mut area) = (position(&corners[0]), position(&corners[1]), 0.0);
        for corner in &corners[2..] {
            let (a, b) = (previous, position(corner));
            area += (a[0] - first[0]) * (b[1] - first[1]) - (b[0] - first[0]) * (a[1] - first[1]);
            previous = b;
        }
        let clockwise = match self.draw.recipe.polygons.clockwise_is_front {
            true => area < 0.0,
            false => area <= 0.0,
        };
        self.faces_back(clockwise)
    }

    /// Replaces the corners by copies that polygon offset has moved.
    fn offset_corners(&mut self, corners: &mut [Corner], offset: [f32; 2]) {
        let recipe = self.draw.recipe;
        let positions = |rows: [u32; 3]| rows.map(|row| self.output.position(row));
        let triangles = corners[1..]
            .windows(2)
            .map(|pair| [corners[0].row, pair[0].row, pair[1].row]);
        // The largest triangle has the most reliable slope.
        let Some(largest) = triangles.max_by_key(|&rows| raster::area(positions(rows)).abs())
        else {
            return;
        };
        let depths = largest.map(|row| self.output.vertices[row as usize].0[slot::Z]);
        let shift = dispatch!(level(), simd => raster::depth_offset(simd, offset, positions(largest), depths, recipe.depth_scale));
        for corner in corners {
            corner.row = self.output.copy_vertex(corner.row, recipe.rows);
            *self.slot_mut(corner.row, slot::Z) += shift;
        }
    }
}

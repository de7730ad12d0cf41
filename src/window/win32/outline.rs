//! The glyphs of a TrueType font as solids, in units of the em square.

use lyon_tessellation::geom::{CubicBezierSegment, QuadraticBezierSegment};
use lyon_tessellation::math::{Point, Vector, point};
use lyon_tessellation::path::{Path, Polygon};
use lyon_tessellation::{BuffersBuilder, FillOptions, FillTessellator, FillVertex, VertexBuffers};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::Graphics::OpenGL::{GLYPHMETRICSFLOAT, POINTFLOAT};

use super::dc::MemoryDc;
use super::font::Font;

/// Sides that meet at less than this, 30°, are shaded as one curve.
const SMOOTH_COSINE: f32 = 0.866;

/// A font at the size of its design, where nothing is rounded.
pub struct Outlines {
    font: Font,
    _memory: MemoryDc,
    em: f32,
    /// How far a chord may stray from its curve.
    deviation: f32,
}

#[derive(Default)]
pub struct Shape {
    pub metrics: GLYPHMETRICSFLOAT,
    /// Each has the glyph on its left.
    contours: Vec<Vec<Point>>,
}

/// A position with its normal.
pub type Vertex = [[f32; 3]; 2];

impl Outlines {
    /// `None` if the font has no outlines.
    pub fn of(font: Font, deviation: f32) -> Option<Self> {
        let (dc, mut design) = (font.dc.raw(), LOGFONTW::default());
        let mut metrics = OUTLINETEXTMETRICW::default();
        // SAFETY: the sizes are those of the locals.
        let memory = unsafe {
            GetOutlineTextMetricsW(dc, size_of_val(&metrics) as u32, &mut metrics);
            (font.has_outlines() && metrics.otmEMSquare > 0).then_some(())?;
            let handle = GetCurrentObject(dc, OBJ_FONT as u32);
            GetObjectW(
                handle,
                size_of_val(&design) as i32,
                (&raw mut design).cast(),
            );
            (design.lfHeight, design.lfWidth) = (-(metrics.otmEMSquare as i32), 0);
            MemoryDc::owning(CreateFontIndirectW(&design))?
        };
        let em = metrics.otmEMSquare as f32;
        Some(Self {
            font: Font {
                dc: *memory,
                ..font
            },
            _memory: memory,
            em,
            deviation: deviation.clamp(1.0 / em, 1.0),
        })
    }

    /// Empty if the font lacks the character.
    pub fn shape(&self, code: u32) -> Shape {
        let read = |code| self.font.glyph_data(code, GGO_NATIVE | GGO_UNHINTED);
        let Some((metrics, data)) = u16::try_from(code).ok().and_then(read) else {
            return Shape::default();
        };
        let (mut contours, mut rest) = (Vec::new(), &data[..]);
        while let Some(contour) = self.contour(&mut rest) {
            contours.extend((contour.len() >= 3).then_some(contour));
        }
        // TrueType goes round a glyph one way, and PostScript the other.
        let edges = contours.iter().flat_map(|contour| edges(contour));
        let area = edges.map(|[a, b]| a.to_vector().cross(b.to_vector()));
        if area.sum::<f32>() < 0.0 {
            contours.iter_mut().for_each(|contour| contour.reverse());
        }
        let metrics = GLYPHMETRICSFLOAT {
            gmfBlackBoxX: metrics.gmBlackBoxX as f32 / self.em,
            gmfBlackBoxY: metrics.gmBlackBoxY as f32 / self.em,
            gmfptGlyphOrigin: POINTFLOAT {
                x: metrics.gmptGlyphOrigin.x as f32 / self.em,
                y: metrics.gmptGlyphOrigin.y as f32 / self.em,
            },
            gmfCellIncX: f32::from(metrics.gmCellIncX) / self.em,
            gmfCellIncY: f32::from(metrics.gmCellIncY) / self.em,
        };
        Shape { metrics, contours }
    }

    /// Takes a `TTPOLYGONHEADER` and its `TTPOLYCURVE`s off `data`, and flattens them.
    fn contour(&self, data: &mut &[u8]) -> Option<Vec<Point>> {
        let length = u32::from_le_bytes(*data.first_chunk()?) as usize;
        let mut data = data.split_off(..length)?.get(2 * size_of::<u32>()..)?;
        let take_point = |data: &mut &[u8]| {
            let fixed: [i32; 2] = bytemuck::pod_read_unaligned(data.split_off(..8)?);
            let [x, y] = fixed.map(|n| n as f32 / 65536.0 / self.em);
            Some(point(x, y))
        };
        let mut flat = vec![take_point(&mut data)?];
        while let Some(header) = data.split_off(..4) {
            let [kind, count]: [u16; 2] = bytemuck::pod_read_unaligned(header);
            let points = (0..count).map(|_| take_point(&mut data));
            let points: Vec<Point> = points.collect::<Option<_>>()?;
            match kind.into() {
                TT_PRIM_QSPLINE => {
                    for (index, pair) in points.windows(2).enumerate() {
                        let (from, ctrl) = (*flat.last()?, pair[0]);
                        // Only the last point is on the curve. Other ends lie between controls.
                        let is_last = index + 2 == points.len();
                        let to = if is_last {
                            pair[1]
                        } else {
                            ctrl.lerp(pair[1], 0.5)
                        };
                        let curve = QuadraticBezierSegment { from, ctrl, to };
                        flat.extend(curve.flattened(self.deviation));
                    }
                }
                TT_PRIM_CSPLINE => {
                    for &[ctrl1, ctrl2, to] in points.as_chunks().0 {
                        let from = *flat.last()?;
                        let curve = CubicBezierSegment {
                            from,
                            ctrl1,
                            ctrl2,
                            to,
                        };
                        flat.extend(curve.flattened(self.deviation));
                    }
                }
                _ => flat.extend(points),
            }
        }
        flat.dedup();
        if flat.first() == flat.last() {
            flat.pop();
        }
        Some(flat)
    }
}

fn edges(contour: &[Point]) -> impl Iterator<Item = [Point; 2]> {
    let ends = contour.iter().cycle().skip(1);
    contour.iter().zip(ends).map(|(&a, &b)| [a, b])
}

impl Shape {
    /// The ends of each line: the outline, and if there is `depth`, its copy behind and the joins.
    pub fn lines(&self, depth: f32) -> Vec<[f32; 3]> {
        let mut ends = Vec::new();
        for [a, b] in self.contours.iter().flat_map(|contour| edges(contour)) {
            let mut add = |points: &[(Point, f32)]| {
                ends.extend(points.iter().map(|&(at, z)| [at.x, at.y, z]));
            };
            add(&[(a, 0.0), (b, 0.0)]);
            if depth > 0.0 {
                add(&[(a, -depth), (b, -depth), (a, 0.0), (a, -depth)]);
            }
        }
        ends
    }

    /// The corners of each triangle, anticlockwise from outside: the face, and if there is `depth`,
    /// the back and the sides.
    pub fn triangles(&self, depth: f32) -> Vec<Vertex> {
        let mut corners = Vec::new();
        for [a, b, c] in self.face() {
            corners.extend([a, b, c].map(|at| [[at.x, at.y, 0.0], [0.0, 0.0, 1.0]]));
            if depth > 0.0 {
                corners.extend([c, b, a].map(|at| [[at.x, at.y, -depth], [0.0, 0.0, -1.0]]));
            }
        }
        for contour in self.contours.iter().filter(|_| depth > 0.0) {
            let outward = |[a, b]: [Point; 2]| Vector::new(b.y - a.y, a.x - b.x).normalize();
            let normals: Vec<_> = edges(contour).map(outward).collect();
            for (index, [a, b]) in edges(contour).enumerate() {
                let corner = |at: Point, step: usize| {
                    let (own, other) = (normals[index], normals[(index + step) % normals.len()]);
                    let is_smooth = own.dot(other) > SMOOTH_COSINE;
                    let normal = if is_smooth {
                        (own + other).normalize()
                    } else {
                        own
                    };
                    [0.0, -depth].map(|z| [[at.x, at.y, z], [normal.x, normal.y, 0.0]])
                };
                let ([a, a_back], [b, b_back]) = (corner(a, normals.len() - 1), corner(b, 1));
                corners.extend([a, a_back, b_back, a, b_back, b]);
            }
        }
        corners
    }

    /// Anticlockwise triangles that cover the glyph.
    fn face(&self) -> Vec<[Point; 3]> {
        let mut path = Path::builder();
        for points in &self.contours {
            path.add_polygon(Polygon {
                points,
                closed: true,
            });
        }
        let mut mesh = VertexBuffers::<Point, u32>::new();
        let mut builder = BuffersBuilder::new(&mut mesh, |vertex: FillVertex| vertex.position());
        // The default would merge points that are a twentieth of the em apart.
        let options = FillOptions::non_zero().with_tolerance(1e-5);
        // A glyph that cannot be filled is left blank, like one that is missing.
        _ = FillTessellator::new().tessellate_path(&path.build(), &options, &mut builder);
        let anticlockwise = |indices: &[u32; 3]| {
            let [a, b, c] = indices.map(|index| mesh.vertices[index as usize]);
            if (b - a).cross(c - a) < 0.0 {
                [c, b, a]
            } else {
                [a, b, c]
            }
        };
        mesh.indices
            .as_chunks()
            .0
            .iter()
            .map(anticlockwise)
            .collect()
    }
}

//! Finding the blocks of a tile that lie inside a few edges.

use super::{Position, SUBPIXELS};
use crate::fragment::Batch;
use crate::limits::SUBPIXEL_BITS;
use crate::simd::prelude::*;
use crate::surface::Rect;

/// The pixels of a tile for which `at_corner + by_x * x + by_y * y` is not negative.
#[derive(Clone, Copy)]
pub struct Edge {
    by_x: i32,
    by_y: i32,
    at_corner: i32,
}

impl Edge {
    /// From a function of subpixels, and its value at the tile's first pixel. Only its sign
    /// matters, and pixels are whole multiples of subpixels apart, so the low bits can go. A value
    /// too large to change sign within the tile is clamped.
    #[inline(always)]
    pub fn new(by_x: i32, by_y: i32, at_corner: i64) -> Self {
        Self {
            by_x,
            by_y,
            at_corner: (at_corner >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32,
        }
    }

    /// The left of the way from `from` to `to`. A pixel exactly on an edge belongs to the polygon
    /// to its right, or else above it. With `touching`, all pixels whose squares reach it count.
    #[inline(always)]
    pub fn between(from: Position, to: Position, touching: bool) -> Self {
        let (by_x, by_y) = (from[1] - to[1], to[0] - from[0]);
        let owns_ties = by_x > 0 || (by_x == 0 && by_y > 0);
        let mut at_corner = -i64::from(by_x) * i64::from(from[0])
            - i64::from(by_y) * i64::from(from[1])
            - i64::from(!owns_ties);
        if touching {
            at_corner += i64::from(by_x.abs() + by_y.abs()) * i64::from(SUBPIXELS / 2);
        }
        Self::new(by_x, by_y, at_corner)
    }

    #[inline(always)]
    fn at(self, x: i32, y: i32) -> i32 {
        self.at_corner
            .wrapping_add(self.by_x * x)
            .wrapping_add(self.by_y * y)
    }

    /// Whether every pixel of `area` is inside.
    #[inline(always)]
    pub fn contains(self, area: Rect) -> bool {
        let x = if self.by_x < 0 { area.x1 - 1 } else { area.x0 };
        let y = if self.by_y < 0 { area.y1 - 1 } else { area.y0 };
        self.at(x, y) >= 0
    }
}

/// The pixels of a tile that a primitive may touch, as a bit for each column and each row.
#[derive(Clone, Copy)]
pub struct Window {
    pub area: Rect,
    pub columns: u64,
    pub rows: u64,
}

impl Window {
    /// For an area that is not empty.
    #[inline(always)]
    pub fn new(area: Rect) -> Self {
        let range = |from: i32, to: i32| (!0_u64 << from) & (!0_u64 >> (64 - to));
        Self {
            area,
            columns: range(area.x0, area.x1),
            rows: range(area.y0, area.y1),
        }
    }

    /// The first block's column and row, and those after the last.
    #[inline(always)]
    fn blocks(self) -> Rect {
        let area = self.area;
        Rect::new(
            area.x0 >> 2,
            area.y0 >> 2,
            (area.x1 + 3) >> 2,
            (area.y1 + 3) >> 2,
        )
    }

    #[inline(always)]
    fn mask(self, x: i32, y: i32) -> u16 {
        grid_mask(
            self.columns.unbounded_shr(4 * x as u32),
            self.rows.unbounded_shr(4 * y as u32),
        )
    }

    /// Adds every block.
    #[inline(always)]
    pub fn fill(self, batch: &mut Batch<'_>) {
        let blocks = self.blocks();
        for y in blocks.y0..blocks.y1 {
            for x in blocks.x0..blocks.x1 {
                batch.push(x, y, self.mask(x, y));
            }
        }
    }
}

/// The lanes of 4x4 whose column and row are among the four low bits of these.
#[inline(always)]
fn grid_mask(columns: u64, rows: u64) -> u16 {
    // For each set of rows, a bit at the start of each.
    const STARTS: [u16; 16] = [
        0x0000, 0x0001, 0x0010, 0x0011, 0x0100, 0x0101, 0x0110, 0x0111, 0x1000, 0x1001, 0x1010,
        0x1011, 0x1100, 0x1101, 0x1110, 0x1111,
    ];
    (columns & 15) as u16 * STARTS[(rows & 15) as usize]
}

/// The lanes that are inside all edges, given each edge's value as `base` plus `steps`.
#[inline(always)]
fn inside<S: Simd, const N: usize>(base: [i32; N], steps: &[Ints<S>; N]) -> u16 {
    let mut signs = steps[0] + base[0];
    for edge in 1..N {
        signs |= steps[edge] + base[edge];
    }
    bits(signs.simd_ge(0))
}

/// Adds the pixels of `window` that are inside all `edges`.
#[inline(always)]
pub fn scan<S: Simd, const N: usize>(
    simd: S,
    batch: &mut Batch<'_>,
    edges: [Edge; N],
    window: Window,
) {
    let (lane_x, lane_y) = (
        Ints::load_array(simd, LANE_X),
        Ints::load_array(simd, LANE_Y),
    );
    let mut steps = [lane_x; N];
    for (steps, edge) in steps.iter_mut().zip(edges) {
        *steps = lane_x * edge.by_x + lane_y * edge.by_y;
    }
    macro_rules! add_block {
        ($x:expr, $y:expr) => {{
            let (x, y) = ($x, $y);
            let mut base = [0; N];
            for (base, edge) in base.iter_mut().zip(edges) {
                *base = edge.at(4 * x, 4 * y);
            }
            batch.push(x, y, inside(base, &steps) & window.mask(x, y));
        }};
    }

    let blocks = window.blocks();
    if blocks.x1 - blocks.x0 <= 2 && blocks.y1 - blocks.y0 <= 2 {
        // Four tests cost less than the mispredicted loop that would spare some.
        add_block!(blocks.x0, blocks.y0);
        add_block!(blocks.x0 + 1, blocks.y0);
        add_block!(blocks.x0, blocks.y0 + 1);
        add_block!(blocks.x0 + 1, blocks.y0 + 1);
        return;
    }

    // One test finds the blocks to visit among 4x4, by the corner of each that is most inside.
    let mut block_steps = steps;
    for (steps, edge) in block_steps.iter_mut().zip(edges) {
        *steps = (*steps << 2) + 3 * (edge.by_x.max(0) + edge.by_y.max(0));
    }
    for y in (blocks.y0..blocks.y1).step_by(4) {
        for x in (blocks.x0..blocks.x1).step_by(4) {
            let mut base = [0; N];
            for (base, edge) in base.iter_mut().zip(edges) {
                *base = edge.at(4 * x, 4 * y);
            }
            let within = grid_mask(!(!0 << (blocks.x1 - x)), !(!0 << (blocks.y1 - y)));
            let mut touched = inside(base, &block_steps) & within;
            while touched != 0 {
                let lane = touched.trailing_zeros() as i32;
                touched &= touched - 1;
                add_block!(x + (lane & 3), y + (lane >> 2));
            }
        }
    }
}

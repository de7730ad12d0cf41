//! Reading texels at scattered places.
//!
//! Gathering is slow, so there are quicker ways. Mostly a filter's two columns are neighbours, and
//! are loaded at once. A picture at its own size is read in `Runs`. With AVX-512, `window` loads 8x8.

use std::marker::PhantomData;

use fearless_simd::{i16x32, u16x32, u32x4};

use super::prelude::*;
use super::records::load_pairs;
use super::{Spill, load_words, look_up};
use crate::sys::options;

/// For each pixel, a column and a row. As unsigned numbers, -1 is beyond any image.
pub type Pairs<S> = u16x32<S>;

/// The same column and row for each pixel.
#[inline(always)]
pub fn pair<S: Simd>(simd: S, [column, row]: [u16; 2]) -> Pairs<S> {
    Words::splat(simd, u32::from(column) | u32::from(row) << 16).bitcast()
}

/// One of the four places that a first and a second column and row make, first row first.
#[inline(always)]
pub fn corner<S: Simd>(places: [Pairs<S>; 2], index: usize) -> Pairs<S> {
    (places[index & 1].bitcast::<Words<S>>() & 0xFFFF
        | places[index >> 1].bitcast::<Words<S>>() & 0xFFFF_0000)
        .bitcast()
}

/// Whether each place is within `limit` in both its column and its row.
#[inline(always)]
fn within<S: Simd>(places: Pairs<S>, limit: [u16; 2]) -> Mask<S> {
    places
        .saturating_sub(pair(places.simd, limit))
        .bitcast::<Words<S>>()
        .simd_eq(0)
}

/// An image of texels of one or more words, in which each pixel reads one layer. A place outside the image
/// gives some texel within it, so the methods never read outside it.
#[derive(Clone, Copy)]
pub struct Texels<'a, S: Simd> {
    pub(super) start: *const u32,
    /// In texels.
    pub(super) pitch: i16,
    /// Of a texel. Only `copy` and the methods for doubles take more than one.
    words: usize,
    /// The greatest column, the greatest row, and the greatest layer.
    pub(super) last: [u16; 2],
    last_layer: i32,
    /// The texels before each pixel's layer.
    before_layer: Ints<S>,
    memory: PhantomData<&'a [u8]>,
}

impl<'a, S: Simd> Texels<'a, S> {
    /// # Safety
    /// `layers` times `height` rows of `width` texels of `bytes`, at least one of each, must lie at
    /// steps of `pitch` bytes from `start`, all within 2 GiB of it. They and the gaps must stay readable.
    #[inline(always)]
    pub unsafe fn new(
        simd: S,
        start: *const u8,
        bytes: usize,
        pitch: usize,
        size: [u32; 3],
    ) -> Self {
        let [width, height, layers] = size;
        assert!(matches!(bytes, 4 | 8 | 16) && pitch & (bytes - 1) == 0);
        let pitch = pitch >> bytes.trailing_zeros();
        assert!(pitch | (width | height) as usize <= 0x7FFF);
        Self {
            start: start.cast(),
            pitch: pitch as i16,
            words: bytes / 4,
            last: [width as u16 - 1, height as u16 - 1],
            last_layer: layers as i32 - 1,
            before_layer: Ints::splat(simd, 0),
            memory: PhantomData,
        }
    }

    #[inline(always)]
    pub fn simd(self) -> S {
        self.before_layer.simd
    }

    /// With these layers in place of the first, and the pixels whose layers exist.
    #[inline(always)]
    pub fn in_layers(self, layers: Ints<S>) -> (Self, Mask<S>) {
        let nearest = layers.max(0).min(self.last_layer);
        let before_layer = nearest * (i32::from(self.pitch) * (i32::from(self.last[1]) + 1));
        (
            Self {
                before_layer,
                ..self
            },
            nearest.simd_eq(layers),
        )
    }

    #[inline(always)]
    pub fn holds(self, places: Pairs<S>) -> Mask<S> {
        within(places, self.last)
    }

    /// The texels before each place, which is clamped to `limit`.
    #[inline(always)]
    pub(super) fn offsets(self, places: Pairs<S>, limit: [u16; 2]) -> Ints<S> {
        let places: i16x32<S> = places.min(pair(places.simd, limit)).bitcast();
        let steps: i16x32<S> = pair(places.simd, [1, self.pitch as u16]).bitcast();
        places.pairwise_dot_product(steps) + self.before_layer
    }

    /// The texel at each place.
    #[inline(always)]
    pub fn gather(self, places: Pairs<S>) -> Words<S> {
        let offsets = self.offsets(places, self.last);
        // The instruction for this is slower, on AMD's processors and on Intel's with current microcode.
        let (mut texels, mut spill) = ([0; LANES], Spill::NEW);
        for (texel, &offset) in texels.iter_mut().zip(spill.lanes(offsets)) {
            // SAFETY: the offsets lie within the image.
            *texel = unsafe { self.start.offset(offset as isize).read_unaligned() };
        }
        Words::load_array(places.simd, texels)
    }

    /// The `WORDS` words of the texel at each place.
    #[inline(always)]
    pub fn copy<const WORDS: usize>(self, places: Pairs<S>, texels: &mut [[u32; WORDS]]) {
        assert!(WORDS == self.words);
        let offsets = self.offsets(places, self.last);
        let (start, mut spill) = (self.start.cast::<[u32; WORDS]>(), Spill::NEW);
        for (texel, &offset) in texels.iter_mut().zip(spill.lanes(offsets)) {
            // SAFETY: the offsets lie within the image.
            *texel = unsafe { start.offset(offset as isize).read_unaligned() };
        }
    }

    /// For texels of two words: both words at the first places, and then both at the second.
    #[inline(always)]
    pub fn gather_doubles(self, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        assert!(self.words == 2);
        let [mut first, mut second] = [Spill::NEW; 2];
        let first = first.lanes(self.offsets(places[0], self.last) << 1);
        let second = second.lanes(self.offsets(places[1], self.last) << 1);
        // SAFETY: each offset is that of a texel's first word.
        unsafe {
            Self::load_neighbours(places[0].simd, [(self.start, first), (self.start, second)])
        }
    }

    /// `gather_squares` for texels of two words: each row as `gather_doubles` gives it.
    #[inline(always)]
    pub fn gather_double_squares(self, places: Pairs<S>) -> [[Words<S>; 4]; 2] {
        assert!(self.words == 2 && !self.last.contains(&0));
        let (simd, mut spill) = (places.simd, Spill::NEW);
        let offsets = spill.lanes(self.offsets(places, self.last.map(|last| last - 1)));
        let mut rows = [[Words::splat(simd, 0); 4]; 2];
        for (row, up) in rows.iter_mut().zip([0, self.pitch]) {
            let start = self.start.cast::<[u32; 2]>().wrapping_offset(up.into());
            let mut pairs = [[0.0; 4]; LANES];
            for (pair, &offset) in pairs.iter_mut().zip(offsets) {
                // SAFETY: the limit leaves a column to the right of each, and a row above.
                *pair = unsafe {
                    start
                        .offset(offset as isize)
                        .cast::<[f32; 4]>()
                        .read_unaligned()
                };
            }
            let [a, b, c, d] = components(simd, &pairs);
            *row = [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()];
        }
        rows
    }

    /// The first layer without its outermost columns and rows, as many as `border` gives of each.
    #[inline(always)]
    pub fn within_border(self, [x, y]: [u16; 2]) -> Self {
        assert!(self.last[0] >= 2 * x && self.last[1] >= 2 * y);
        Self {
            start: self
                .start
                .wrapping_offset(x as isize + y as isize * self.pitch as isize),
            last: [self.last[0] - 2 * x, self.last[1] - 2 * y],
            last_layer: 0,
            ..self
        }
    }

    /// The texels at each `corner`.
    #[inline(always)]
    fn gather_four(self, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        [
            self.gather(places[0]),
            self.gather(corner(places, 1)),
            self.gather(corner(places, 2)),
            self.gather(places[1]),
        ]
    }

    /// `gather_four` in the first layer, if all that the `live` pixels read lies within sixteen
    /// texels of memory. In a narrow image, or one of a single row, it mostly does.
    #[inline(always)]
    pub fn pick_four(self, places: [Pairs<S>; 2], live: u16) -> Option<[Words<S>; 4]> {
        let mut offsets = [self.before_layer; 4];
        for (index, offsets) in offsets.iter_mut().enumerate() {
            *offsets = self.offsets(corner(places, index), self.last);
        }
        let len = usize::from(self.last[1]) * self.pitch as usize + usize::from(self.last[0]) + 1;
        let middle = look_up(
            &Row::of(offsets[0]),
            Ints::splat(self.simd(), live.trailing_zeros() as i32),
        )[0];
        let first = (middle as usize)
            .saturating_sub(LANES / 2)
            .min(len.saturating_sub(LANES));
        let mut any = Ints::splat(self.simd(), 0);
        for offsets in &mut offsets {
            *offsets -= first as i32;
            any |= *offsets;
        }
        if bits((any & !15).simd_eq(0)) & live != live {
            return None;
        }
        // SAFETY: they lie between the image's first texel and its last.
        let near =
            unsafe { std::slice::from_raw_parts(self.start.add(first).cast(), 4 * len.min(LANES)) };
        let (near, [a, b, c, d]) = (Row::of(load_words(self.simd(), near)), offsets);
        Some([
            look_up(&near, a).bitcast(),
            look_up(&near, b).bitcast(),
            look_up(&near, c).bitcast(),
            look_up(&near, d).bitcast(),
        ])
    }

    /// `gather_four` for the `live` pixels, in the quickest way that suits any image.
    #[inline(always)]
    pub fn gather_corners(self, places: [Pairs<S>; 2], live: u16) -> [Words<S>; 4] {
        match options::fast_paths() && self.are_neighbours(places, live) {
            true => self.gather_neighbours(places),
            false => self.gather_four(places),
        }
    }

    /// Whether the two columns of each `live` pixel are neighbours.
    #[inline(always)]
    fn are_neighbours(self, [first, second]: [Pairs<S>; 2], live: u16) -> bool {
        let step: Words<S> = second.saturating_sub(first).bitcast();
        bits((step & 0xFFFF).simd_eq(1) & self.holds(first.max(second))) & live == live
    }

    /// `gather_four`, for pixels whose columns `are_neighbours`.
    #[inline(always)]
    fn gather_neighbours(self, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        let Some(last_left) = self.last[0].checked_sub(1) else {
            return [Words::splat(places[0].simd, 0); 4];
        };
        let limit = [last_left, self.last[1]];
        let [mut lower, mut upper] = [Spill::NEW; 2];
        let lower = lower.lanes(self.offsets(places[0], limit));
        let upper = upper.lanes(self.offsets(corner(places, 2), limit));
        // SAFETY: the limit leaves a texel to the right of each.
        unsafe { Self::load_neighbours(places[0].simd, [(self.start, lower), (self.start, upper)]) }
    }

    /// Whether the `live` pixels' places, and `more` columns and rows after them, are in the image.
    #[inline(always)]
    pub fn holds_all(self, places: Pairs<S>, more: u16, live: u16) -> bool {
        let [Some(right), Some(top)] = self.last.map(|last| last.checked_sub(more)) else {
            return false;
        };
        bits(within(places, [right, top])) & live == live
    }

    /// The 2x2 texels from each place on, for the pixels that have them all in the image.
    #[inline(always)]
    pub fn gather_squares(self, places: Pairs<S>) -> [Words<S>; 4] {
        let [Some(left), Some(bottom)] = self.last.map(|last| last.checked_sub(1)) else {
            return [self.gather(places); 4];
        };
        let mut spill = Spill::NEW;
        let offsets = spill.lanes(self.offsets(places, [left, bottom]));
        let above = self.start.wrapping_offset(self.pitch.into());
        // SAFETY: the limit leaves a column to the right of each, and a row above.
        unsafe { Self::load_neighbours(places.simd, [(self.start, offsets), (above, offsets)]) }
    }

    /// The texel in each place's column of the first row, and the next, if all `live` pixels have both.
    #[inline(always)]
    pub fn gather_in_first_row(self, places: Pairs<S>, live: u16) -> Option<[Words<S>; 2]> {
        let places = places & pair(places.simd, [u16::MAX, 0]);
        let limit = [self.last[0].checked_sub(1)?, 0];
        if bits(within(places, limit)) & live != live {
            return None;
        }
        let mut spill = Spill::NEW;
        let row = (self.start, spill.lanes(self.offsets(places, limit)));
        // SAFETY: the limit leaves a column to the right of each.
        let [first, second, ..] = unsafe { Self::load_neighbours(places.simd, [row; 2]) };
        Some([first, second])
    }

    /// The places as runs, if each row of the block reads four texels that follow each other, and
    /// the image has `more` columns and rows after them.
    #[inline(always)]
    pub fn as_runs(self, places: Pairs<S>, more: u16) -> Option<Runs<'a, S>> {
        let simd = places.simd;
        let columns: Words<S> = Ints::load_array(simd, LANE_X).bitcast();
        let starts = places.bitcast::<Words<S>>() - columns;
        let mut firsts = [0; LANES];
        for (lane, first) in firsts.iter_mut().enumerate() {
            *first = starts[lane & !3];
        }
        let follow = bits(starts.simd_eq(Words::load_array(simd, firsts))) == u16::MAX;
        if !follow || !self.holds_all(places, more, u16::MAX) {
            return None;
        }
        let mut spill = Spill::NEW;
        let offsets = spill.lanes(self.offsets(places, self.last));
        Some(Runs {
            texels: self,
            more,
            offsets: [offsets[0], offsets[4], offsets[8], offsets[12]],
        })
    }

    /// For each of two rows, the words at these offsets from a start, and those after them.
    ///
    /// # Safety
    /// They must all be readable.
    #[inline(always)]
    unsafe fn load_neighbours(
        simd: S,
        [lower, upper]: [(*const u32, &[i32; LANES]); 2],
    ) -> [Words<S>; 4] {
        let address = |(start, offsets): (*const u32, &[i32; LANES]), lane: usize| {
            start.wrapping_offset(offsets[lane] as isize)
        };
        // SAFETY: the caller's promise.
        let ([a, b], [c, d]) = unsafe {
            (
                load_pairs(
                    simd,
                    #[inline(always)]
                    |lane| address(lower, lane),
                ),
                load_pairs(
                    simd,
                    #[inline(always)]
                    |lane| address(upper, lane),
                ),
            )
        };
        [a, b, c, d]
    }
}

/// What a block reads of a picture that is drawn at its own size: four texels in a row, four times.
#[derive(Clone, Copy)]
pub struct Runs<'a, S: Simd> {
    texels: Texels<'a, S>,
    more: u16,
    offsets: [i32; 4],
}

impl<S: Simd> Runs<'_, S> {
    /// The texels that are this many columns and rows further on.
    #[inline(always)]
    pub fn load(self, right: u16, up: u16) -> Words<S> {
        assert!(right <= self.more && up <= self.more);
        let (Texels { start, pitch, .. }, simd) = (self.texels, self.texels.simd());
        let start = start.wrapping_offset(right as isize + up as isize * pitch as isize);
        macro_rules! run {
            ($row:literal) => {{
                let first = start.wrapping_offset(self.offsets[$row] as isize);
                // SAFETY: `as_runs` found all four texels within the image, and `more` beyond them.
                u32x4::load_array(simd, unsafe { first.cast::<[u32; 4]>().read_unaligned() })
            }};
        }
        (run!(0).combine(run!(1))).combine(run!(2).combine(run!(3)))
    }
}

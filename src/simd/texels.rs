//! Reading texels at scattered places.
//!
//! Gathering is slow, so there are two quicker ways. Mostly a filter's two columns are neighbours,
//! and are loaded at once. With AVX-512, 8x8 texels fit four registers, and a block with mipmaps or
//! magnification mostly reads within that.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::marker::PhantomData;

#[cfg(target_arch = "x86_64")]
use fearless_simd::Level;
use fearless_simd::{i16x32, u16x32, u64x2};

use super::prelude::*;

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

/// An image of four-byte texels, in which each pixel reads one layer. A place outside the image
/// gives some texel within it, so the methods never read outside it.
#[derive(Clone, Copy)]
pub struct Texels<'a, S: Simd> {
    start: *const u32,
    /// In texels.
    pitch: i16,
    /// The greatest column, the greatest row, and the greatest layer.
    last: [u16; 2],
    last_layer: i32,
    /// The texels before each pixel's layer.
    before_layer: Ints<S>,
    memory: PhantomData<&'a [u8]>,
}

impl<S: Simd> Texels<'_, S> {
    /// # Safety
    /// `layers` times `height` rows of `width` texels, at least one of each, must stay readable at
    /// steps of `pitch` bytes from `start`, all within 2 GiB of it.
    #[inline(always)]
    pub unsafe fn new(simd: S, start: *const u8, pitch: isize, size: [u32; 3]) -> Self {
        let [width, height, layers] = size;
        assert!(pitch % 4 == 0 && (pitch / 4) as usize | (width | height) as usize <= 0x7FFF);
        Self {
            start: start.cast(),
            pitch: (pitch / 4) as i16,
            last: [width as u16 - 1, height as u16 - 1],
            last_layer: layers as i32 - 1,
            before_layer: Ints::splat(simd, 0),
            memory: PhantomData,
        }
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
    fn offsets(self, places: Pairs<S>, limit: [u16; 2]) -> Ints<S> {
        let places: i16x32<S> = places.min(pair(places.simd, limit)).bitcast();
        let steps: i16x32<S> = pair(places.simd, [1, self.pitch as u16]).bitcast();
        places.pairwise_dot_product(steps) + self.before_layer
    }

    /// The texel at each place.
    #[inline(always)]
    pub fn gather(self, places: Pairs<S>) -> Words<S> {
        let offsets = self.offsets(places, self.last);
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = places.simd.level() {
            // SAFETY: the level proves the instruction, and the offsets lie within the image.
            return unsafe { _mm512_i32gather_epi32::<4>(offsets.into(), self.start.cast()) }
                .simd_into(places.simd);
        }
        // Through memory, the lanes are had with one load each.
        let offsets = std::hint::black_box(offsets.as_array());
        let mut texels = [0; LANES];
        for (texel, &offset) in texels.iter_mut().zip(offsets) {
            // SAFETY: the offsets lie within the image.
            *texel = unsafe { self.start.offset(offset as isize).read_unaligned() };
        }
        Words::load_array(places.simd, texels)
    }

    /// The texels at each `corner`.
    #[inline(always)]
    pub fn gather_four(self, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        [
            self.gather(places[0]),
            self.gather(corner(places, 1)),
            self.gather(corner(places, 2)),
            self.gather(places[1]),
        ]
    }

    /// Whether the two columns of each `live` pixel are neighbours.
    #[inline(always)]
    pub fn are_neighbours(self, [first, second]: [Pairs<S>; 2], live: u16) -> bool {
        let step: Words<S> = second.saturating_sub(first).bitcast();
        bits((step & 0xFFFF).simd_eq(1) & self.holds(first.max(second))) & live == live
    }

    /// `gather_four`, for pixels whose columns `are_neighbours`.
    #[inline(always)]
    pub fn gather_neighbours(self, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        let Some(last_left) = self.last[0].checked_sub(1) else {
            return [Words::splat(places[0].simd, 0); 4];
        };
        let limit = [last_left, self.last[1]];
        let offsets = [
            self.offsets(places[0], limit).to_array(),
            self.offsets(corner(places, 2), limit).to_array(),
        ];
        let [lower, upper] = std::hint::black_box(&offsets);
        // SAFETY: the limit leaves a texel to the right of each.
        unsafe { Self::load_neighbours(places[0].simd, [(self.start, lower), (self.start, upper)]) }
    }

    /// The 2x2 texels from each place on.
    #[inline(always)]
    fn gather_squares(self, places: Pairs<S>) -> [Words<S>; 4] {
        let [Some(left), Some(bottom)] = self.last.map(|last| last.checked_sub(1)) else {
            return [self.gather(places); 4];
        };
        let offsets = self.offsets(places, [left, bottom]).to_array();
        let offsets = std::hint::black_box(&offsets);
        let above = self.start.wrapping_offset(self.pitch.into());
        // SAFETY: the limit leaves a column to the right of each, and a row above.
        unsafe { Self::load_neighbours(places.simd, [(self.start, offsets), (above, offsets)]) }
    }

    /// For each of two rows, the texels at these offsets from a start, and those after them.
    ///
    /// # Safety
    /// They must all be readable.
    #[inline(always)]
    unsafe fn load_neighbours(
        simd: S,
        [lower, upper]: [(*const u32, &[i32; LANES]); 2],
    ) -> [Words<S>; 4] {
        macro_rules! pairs {
            ($row:expr, $lane:expr) => {{
                let (start, offsets) = $row;
                // SAFETY: the caller's promise.
                u64x2::load_array(simd, unsafe {
                    [
                        start
                            .offset(offsets[$lane] as isize)
                            .cast::<u64>()
                            .read_unaligned(),
                        start
                            .offset(offsets[$lane + 1] as isize)
                            .cast::<u64>()
                            .read_unaligned(),
                    ]
                })
            }};
        }
        // The pairs of two pixels in each row of the block.
        macro_rules! eight {
            ($row:expr, $lane:expr) => {
                (pairs!($row, $lane).combine(pairs!($row, $lane + 4)))
                    .combine(pairs!($row, $lane + 8).combine(pairs!($row, $lane + 12)))
                    .bitcast()
            };
        }
        let [a, b] = unzip(eight!(lower, 0), eight!(lower, 2));
        let [c, d] = unzip(eight!(upper, 0), eight!(upper, 2));
        [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()]
    }

    /// The first of the texels that `pick` gives, for a first and second place that are the same.
    #[inline(always)]
    pub fn pick_one(self, located: u32, places: Pairs<S>) -> Words<S> {
        match self.picks_wrapped() {
            true => self.pick(located, [places; 2])[0],
            false => self.gather(places),
        }
    }

    /// Whether `pick` serves places that have wrapped round. If not, there is no need to wrap
    /// them first: the second place must be the diagonal neighbour of the first.
    #[inline(always)]
    pub fn picks_wrapped(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = self.before_layer.simd.level() {
            return true;
        }
        false
    }

    /// Whether `pick` serves the `live` pixels, and what it needs to know. If it does, all their
    /// places lie within the image. Both read the first layer only.
    #[inline(always)]
    pub fn locate(self, [first, second]: [Pairs<S>; 2], live: u16) -> (bool, u32) {
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = first.simd.level() {
            let greatest = pair(
                first.simd,
                [
                    self.last[0].saturating_sub(7),
                    self.last[1].saturating_sub(7),
                ],
            );
            let corner = window::least(first, live, greatest);
            let fits = within(
                (first - corner).max(second - corner),
                [self.last[0].min(7), self.last[1].min(7)],
            );
            return (bits(fits) & live == live, corner.bitcast::<Words<S>>()[0]);
        }
        (bits(self.holds(first.max(second))) & live == live, 0)
    }

    /// `gather_four`, for the pixels that `locate` found it to serve.
    #[inline(always)]
    pub fn pick(self, located: u32, places: [Pairs<S>; 2]) -> [Words<S>; 4] {
        #[cfg(target_arch = "x86_64")]
        if let Level::Avx512(_) = places[0].simd.level() {
            let left = (located as u16).min(self.last[0].saturating_sub(7));
            let bottom = ((located >> 16) as u16).min(self.last[1].saturating_sub(7));
            let (pitch, columns) = (
                self.pitch as isize,
                0xFF_u8 >> 7_u16.saturating_sub(self.last[0]),
            );
            let start = self
                .start
                .wrapping_offset(bottom as isize * pitch + left as isize);
            let corner = Words::splat(places[0].simd, located).bitcast::<Pairs<S>>();
            return window::pick(
                [places[0] - corner, places[1] - corner],
                #[inline(always)]
                |y| {
                    let row = start.wrapping_offset(y.min(self.last[1].into()) as isize * pitch);
                    // SAFETY: the level proves the instruction. The corner leaves room for 8x8 texels,
                    // and of a smaller image only the columns and rows that it has are read.
                    unsafe { _mm256_maskz_loadu_epi32(columns, row.cast()) }
                },
            );
        }
        let _ = located;
        self.gather_squares(places[0])
    }
}

/// Picking from 8x8 texels in registers.
#[cfg(target_arch = "x86_64")]
mod window {
    use super::*;

    /// In every lane, the least column and the least row of the `live` places and of `limit`.
    #[inline(always)]
    pub fn least<S: Simd>(places: Pairs<S>, live: u16, limit: Pairs<S>) -> Pairs<S> {
        assert!(matches!(places.simd.level(), Level::Avx512(_)));
        // SAFETY: the level proves the instructions.
        unsafe {
            let mut least = _mm512_min_epu16(
                _mm512_mask_mov_epi32(limit.into(), live, places.into()),
                limit.into(),
            );
            least = _mm512_min_epu16(least, _mm512_shuffle_i32x4::<0b0100_1110>(least, least));
            least = _mm512_min_epu16(least, _mm512_shuffle_i32x4::<0b1011_0001>(least, least));
            least = _mm512_min_epu16(least, _mm512_shuffle_epi32::<0b0100_1110>(least));
            _mm512_min_epu16(least, _mm512_shuffle_epi32::<0b1011_0001>(least))
                .simd_into(places.simd)
        }
    }

    /// The texels at each corner of `places`, which count within the eight rows that `row` loads.
    #[inline(always)]
    pub fn pick<S: Simd>(places: [Pairs<S>; 2], row: impl Fn(usize) -> __m256i) -> [Words<S>; 4] {
        let simd = places[0].simd;
        assert!(matches!(simd.level(), Level::Avx512(_)));
        let mut texels = [Words::splat(simd, 0); 4];
        // SAFETY: the level proves the instructions.
        unsafe {
            let mut window = [_mm512_setzero_si512(); 4];
            for (index, rows) in window.iter_mut().enumerate() {
                *rows = _mm512_inserti64x4::<1>(
                    _mm512_castsi256_si512(row(2 * index)),
                    row(2 * index + 1),
                );
            }
            for (index, texel) in texels.iter_mut().enumerate() {
                let place =
                    _mm512_madd_epi16(corner(places, index).into(), pair(simd, [1, 8]).into());
                let upper =
                    _mm512_test_epi32_mask(places[index >> 1].into(), pair(simd, [0, 4]).into());
                let lower = _mm512_mask2_permutex2var_epi32(window[0], place, !upper, window[1]);
                *texel = _mm512_mask2_permutex2var_epi32(window[2], lower, upper, window[3])
                    .simd_into(simd);
            }
        }
        texels
    }
}

//! The colours of a block, in the two precisions that the colour stages are written over.

use fearless_simd::{f32x4, i16x32, i32x4, u8x64, u16x8, u16x32, u32x4};

use super::native::{byte_pairs, divide_by_255, weigh};
use super::prelude::*;

/// The blocks that go through each stage together. Their colours stay in the first-level cache.
pub const CHUNK: usize = 32;
/// One value for each pixel of a chunk.
pub type Rows = [Row; CHUNK];
/// One colour for each pixel of a chunk, in the form that `Color::store` gives it.
pub type Colors = [Rows; 4];

/// Filter weights are fractions of this, and less than it.
pub const WEIGHT_ONE: i32 = 1 << 15;

/// Sixteen RGBA colours.
pub trait Color<S: Simd>: Copy {
    /// Whether values outside 0..=1 can be held. If not, every operation clamps its result.
    const WIDE: bool;

    fn load(simd: S, colors: &Colors, block: usize) -> Self;
    fn store(self, colors: &mut Colors, block: usize);
    fn splat(simd: S, color: [f32; 4]) -> Self;
    fn from_floats(channels: [Floats<S>; 4]) -> Self;
    /// With one alpha for all, which is given as it is and in the top byte of `rgba8`.
    fn from_rgb(channels: [Floats<S>; 3], alpha: f32, rgba8: u32) -> Self;
    fn floats(self) -> [Floats<S>; 4];
    /// From bytes, red the lowest.
    fn from_rgba8(pixels: Words<S>) -> Self;
    fn rgba8(self) -> Words<S>;

    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;
    /// One minus the colour.
    fn inverse(self) -> Self;
    /// `a[0] * a[1] + b[0] * b[1]`, rounded once.
    fn sum_of_products(a: [Self; 2], b: [Self; 2]) -> Self;
    /// `a[0] * a[1] - b[0] * b[1]`, rounded once.
    fn difference_of_products(a: [Self; 2], b: [Self; 2]) -> Self;
    /// `sum_of_products`, less a half if `signed`, times a `scale` of 1, 2 or 4; rounded once.
    fn scaled_products(a: [Self; 2], b: [Self; 2], signed: bool, scale: u8) -> Self;
    /// In every channel, the dot product of the two RGB vectors, whose 0 stands for -1; scaled.
    fn dot3(self, other: Self, scale: u8) -> Self;
    /// Moves `weight / WEIGHT_ONE` of the way to `other`.
    fn towards(self, other: Self, weight: Ints<S>) -> Self;
    /// Clamps to `low..=1`, where `low` is 0 or -1.
    fn clamped(self, low: f32) -> Self;

    /// Alpha in every channel.
    fn alpha(self) -> Self;
    fn with_alpha_of(self, other: Self) -> Self;
    /// Takes `other` in the lanes of `mask`.
    fn replace(self, mask: Mask<S>, other: Self) -> Self;
    /// Each channel from the one named: 0 to 3 for red to alpha, 4 for zero and 5 for one.
    fn swizzle(self, from: [u8; 4]) -> Self;

    /// `share` of this colour, and the rest of `other`.
    #[inline(always)]
    fn mix(self, other: Self, share: Self) -> Self {
        Self::sum_of_products([self, share], [other, share.inverse()])
    }
}

/// One colour as the bytes that `Color::rgba8` gives.
#[inline(always)]
pub fn to_rgba8<S: Simd>(simd: S, color: [f32; 4]) -> u32 {
    let (zero, one) = (f32x4::splat(simd, 0.0), f32x4::splat(simd, 1.0));
    let color = f32x4::load_array(simd, color);
    // As in `clamp`.
    let color = if cfg!(target_feature = "sse2") {
        color.max(zero).min(one)
    } else {
        let color = color.simd_gt(zero).select(color, zero);
        color.simd_lt(one).select(color, one)
    };
    let words: i32x4<S> = (color * 255.0 + 0.5).to_int();
    let halves = words.saturating_narrow(words).bitcast::<u16x8<S>>();
    halves.relaxed_narrow(halves).bitcast::<u32x4<S>>()[0]
}

#[inline(always)]
fn to_byte<S: Simd>(channel: Floats<S>) -> Words<S> {
    to_fraction(channel, 255.0).bitcast()
}

#[inline(always)]
pub fn from_byte<S: Simd>(word: Words<S>) -> Floats<S> {
    // For every byte, this product rounds as the slower division by 255 does.
    float((word & 0xFF).bitcast()) * 3.0 * (1.0 / 765.0)
}

/// Eight bits a channel, with room for products: each pixel is two pairs of 16-bit lanes.
#[derive(Clone, Copy)]
pub struct Narrow<S: Simd> {
    red_blue: u16x32<S>,
    green_alpha: u16x32<S>,
}

/// Applies one expression to both pairs of channels of the named colours.
macro_rules! pairwise {
    ($($name:ident = $color:expr),+ => $result:expr) => {
        Narrow {
            red_blue: { $(let $name = $color.red_blue;)+ $result },
            green_alpha: { $(let $name = $color.green_alpha;)+ $result },
        }
    };
}

/// A product of two bytes that stands for 1.
const PRODUCT_ONE: u16 = 255 * 255;

/// The nearest byte to `product / 255 * scale`, or 255.
#[inline(always)]
fn scale_product<S: Simd>(product: u16x32<S>, scale: u8) -> u16x32<S> {
    let shift = scale.trailing_zeros();
    divide_by_255(product.min((PRODUCT_ONE >> shift) + 1) << shift)
}

/// The low half of each lane, twice.
#[inline(always)]
pub fn in_both_halves<S: Simd>(values: Ints<S>) -> u16x32<S> {
    if !shuffles_bytes(values.simd) {
        return (values & 0xFFFF | values << 16).bitcast();
    }
    let order = u8x64::from_fn(values.simd, |byte| (byte % 16 / 4 * 4 + byte % 2) as u8);
    values.swizzle_dyn_within_blocks(order).bitcast()
}

impl<S: Simd> Narrow<S> {
    /// `towards`, by minus a weight of 16 bits. That can go the whole way.
    #[inline(always)]
    pub(super) fn away_from(self, other: Self, weight: Ints<S>) -> Self {
        let weight = in_both_halves(weight);
        pairwise!(a = self, b = other => a + weigh(a - b, weight))
    }
}

impl<S: Simd> Color<S> for Narrow<S> {
    const WIDE: bool = false;

    #[inline(always)]
    fn load(simd: S, colors: &Colors, block: usize) -> Self {
        Self {
            red_blue: colors[0][block].floats(simd).bitcast(),
            green_alpha: colors[1][block].floats(simd).bitcast(),
        }
    }

    #[inline(always)]
    fn store(self, colors: &mut Colors, block: usize) {
        colors[0][block] = Row::of(self.red_blue);
        colors[1][block] = Row::of(self.green_alpha);
    }

    #[inline(always)]
    fn splat(simd: S, color: [f32; 4]) -> Self {
        Self::from_rgba8(Words::splat(simd, to_rgba8(simd, color)))
    }

    #[inline(always)]
    fn from_floats([red, green, blue, alpha]: [Floats<S>; 4]) -> Self {
        Self {
            red_blue: byte_pairs(red, blue),
            green_alpha: byte_pairs(green, alpha),
        }
    }

    #[inline(always)]
    fn from_rgb([red, green, blue]: [Floats<S>; 3], _alpha: f32, rgba8: u32) -> Self {
        Self {
            red_blue: byte_pairs(red, blue),
            green_alpha: (to_byte(green) | Words::splat(red.simd, rgba8) >> 8 & 0xFF_0000)
                .bitcast(),
        }
    }

    #[inline(always)]
    fn floats(self) -> [Floats<S>; 4] {
        let red_blue: Words<S> = self.red_blue.bitcast();
        let green_alpha: Words<S> = self.green_alpha.bitcast();
        [
            from_byte(red_blue),
            from_byte(green_alpha),
            from_byte(red_blue >> 16),
            from_byte(green_alpha >> 16),
        ]
    }

    #[inline(always)]
    fn from_rgba8(pixels: Words<S>) -> Self {
        let pairs: u16x32<S> = pixels.bitcast();
        Self {
            red_blue: pairs & 0xFF,
            green_alpha: pairs >> 8,
        }
    }

    #[inline(always)]
    fn rgba8(self) -> Words<S> {
        (self.red_blue | self.green_alpha << 8).bitcast()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        pairwise!(a = self, b = other => (a + b).min(255))
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        pairwise!(a = self, b = other => a.saturating_sub(b))
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        pairwise!(a = self, b = other => divide_by_255(a * b))
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        pairwise!(a = self, b = other => a.min(b))
    }

    #[inline(always)]
    fn greatest(self, other: Self) -> Self {
        pairwise!(a = self, b = other => a.max(b))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        pairwise!(a = self => a ^ 255)
    }

    #[inline(always)]
    fn sum_of_products(a: [Self; 2], b: [Self; 2]) -> Self {
        pairwise!(p = a[0], q = a[1], r = b[0], s = b[1] =>
            divide_by_255((p * q).saturating_add(r * s).min(PRODUCT_ONE)))
    }

    #[inline(always)]
    fn difference_of_products(a: [Self; 2], b: [Self; 2]) -> Self {
        pairwise!(p = a[0], q = a[1], r = b[0], s = b[1] =>
            divide_by_255((p * q).saturating_sub(r * s)))
    }

    #[inline(always)]
    fn scaled_products(a: [Self; 2], b: [Self; 2], signed: bool, scale: u8) -> Self {
        let bias = u16x32::splat(a[0].red_blue.simd, u16::from(signed) * (PRODUCT_ONE / 2));
        // The sum may not fit before the bias is taken away, so that is taken in two parts.
        pairwise!(p = a[0], q = a[1], r = b[0], s = b[1] => {
            let sum = (p * q).saturating_sub(bias).saturating_add(r * s);
            scale_product(sum.saturating_sub(bias.saturating_sub(p * q)), scale)
        })
    }

    #[inline(always)]
    fn dot3(self, other: Self, scale: u8) -> Self {
        let [a, b] = [
            pairwise!(a = self => a + a - 255),
            pairwise!(b = other => b + b - 255),
        ];
        let green: i16x32<S> = (a.green_alpha.bitcast::<Words<S>>() & 0xFFFF).bitcast();
        let red_blue: i16x32<S> = a.red_blue.bitcast();
        let sum = red_blue.pairwise_dot_product(b.red_blue.bitcast::<i16x32<S>>())
            + green.pairwise_dot_product(b.green_alpha.bitcast::<i16x32<S>>());
        let product = sum.max(0).min(i32::from(PRODUCT_ONE));
        let pair = scale_product((product | product << 16).bitcast(), scale);
        Self {
            red_blue: pair,
            green_alpha: pair,
        }
    }

    #[inline(always)]
    fn mix(self, other: Self, share: Self) -> Self {
        pairwise!(a = self, b = other, t = share => divide_by_255(a * t + b * (t ^ 255)))
    }

    #[inline(always)]
    fn towards(self, other: Self, weight: Ints<S>) -> Self {
        let weight = in_both_halves(weight);
        pairwise!(a = self, b = other => a + weigh(b - a, weight))
    }

    #[inline(always)]
    fn clamped(self, _low: f32) -> Self {
        self
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        let alpha = self.green_alpha.bitcast::<Words<S>>() >> 16;
        let pair = (alpha | alpha << 16).bitcast();
        Self {
            red_blue: pair,
            green_alpha: pair,
        }
    }

    #[inline(always)]
    fn with_alpha_of(self, other: Self) -> Self {
        let green = self.green_alpha.bitcast::<Words<S>>() & 0xFFFF;
        let alpha = other.green_alpha.bitcast::<Words<S>>() & 0xFFFF_0000;
        Self {
            green_alpha: (green | alpha).bitcast(),
            ..self
        }
    }

    #[inline(always)]
    fn replace(self, mask: Mask<S>, other: Self) -> Self {
        pairwise!(a = self, b = other => mask.select(b.bitcast::<Words<S>>(), a.bitcast()).bitcast())
    }

    #[inline(always)]
    fn swizzle(self, from: [u8; 4]) -> Self {
        let pixels = self.rgba8();
        let mut result = Words::splat(pixels.simd, 0);
        for (channel, &from) in from.iter().enumerate() {
            let kept = if from < 4 { 0xFF } else { 0 };
            let set = if from == 5 { 0xFF } else { 0 };
            result |= (pixels >> (u32::from(from & 3) * 8) & kept | set) << (channel as u32 * 8);
        }
        Self::from_rgba8(result)
    }
}

/// A float for each channel.
#[derive(Clone, Copy)]
pub struct Wide<S: Simd>([Floats<S>; 4]);

/// Applies one expression to each channel of the named colours.
macro_rules! channelwise {
    ($($name:ident = $color:expr),+ => $result:expr) => {
        Wide([
            { $(let $name = $color.0[0];)+ $result },
            { $(let $name = $color.0[1];)+ $result },
            { $(let $name = $color.0[2];)+ $result },
            { $(let $name = $color.0[3];)+ $result },
        ])
    };
}

/// `Color::towards`, for one channel of `Wide`.
#[inline(always)]
pub fn towards<S: Simd>(from: Floats<S>, to: Floats<S>, weight: Ints<S>) -> Floats<S> {
    // A texel of no weight must not spread its infinity.
    weight
        .simd_eq(0)
        .select(from, from + (to - from) * fraction(weight))
}

#[inline(always)]
pub fn fraction<S: Simd>(weight: Ints<S>) -> Floats<S> {
    float(weight) * (1.0 / WEIGHT_ONE as f32)
}

impl<S: Simd> Color<S> for Wide<S> {
    const WIDE: bool = true;

    #[inline(always)]
    fn load(simd: S, [red, green, blue, alpha]: &Colors, block: usize) -> Self {
        Self([
            red[block].floats(simd),
            green[block].floats(simd),
            blue[block].floats(simd),
            alpha[block].floats(simd),
        ])
    }

    #[inline(always)]
    fn store(self, colors: &mut Colors, block: usize) {
        for (rows, &channel) in colors.iter_mut().zip(&self.0) {
            rows[block] = Row::of(channel);
        }
    }

    #[inline(always)]
    fn splat(simd: S, color: [f32; 4]) -> Self {
        Self(splat4(simd, color))
    }

    #[inline(always)]
    fn from_floats(channels: [Floats<S>; 4]) -> Self {
        Self(channels)
    }

    #[inline(always)]
    fn from_rgb([red, green, blue]: [Floats<S>; 3], alpha: f32, _rgba8: u32) -> Self {
        Self([red, green, blue, splat(red.simd, alpha)])
    }

    #[inline(always)]
    fn floats(self) -> [Floats<S>; 4] {
        self.0
    }

    #[inline(always)]
    fn from_rgba8(pixels: Words<S>) -> Self {
        Self(Narrow::from_rgba8(pixels).floats())
    }

    #[inline(always)]
    fn rgba8(self) -> Words<S> {
        Narrow::from_floats(self.0).rgba8()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        channelwise!(a = self, b = other => a + b)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        channelwise!(a = self, b = other => a - b)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        channelwise!(a = self, b = other => a * b)
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        channelwise!(a = self, b = other => min(a, b))
    }

    #[inline(always)]
    fn greatest(self, other: Self) -> Self {
        channelwise!(a = self, b = other => max(a, b))
    }

    #[inline(always)]
    fn inverse(self) -> Self {
        channelwise!(a = self => splat(a.simd, 1.0) - a)
    }

    #[inline(always)]
    fn sum_of_products(a: [Self; 2], b: [Self; 2]) -> Self {
        a[0].times(a[1]).plus(b[0].times(b[1]))
    }

    #[inline(always)]
    fn difference_of_products(a: [Self; 2], b: [Self; 2]) -> Self {
        a[0].times(a[1]).minus(b[0].times(b[1]))
    }

    #[inline(always)]
    fn scaled_products(a: [Self; 2], b: [Self; 2], signed: bool, scale: u8) -> Self {
        let (sum, bias) = (Self::sum_of_products(a, b), if signed { 0.5 } else { 0.0 });
        channelwise!(sum = sum => (sum - bias) * f32::from(scale))
    }

    #[inline(always)]
    fn dot3(self, other: Self, scale: u8) -> Self {
        let [red, green, blue, _] = channelwise!(a = self, b = other => (a - 0.5) * (b - 0.5)).0;
        Self([(red + green + blue) * (4.0 * f32::from(scale)); 4])
    }

    #[inline(always)]
    fn towards(self, other: Self, weight: Ints<S>) -> Self {
        channelwise!(a = self, b = other => towards(a, b, weight))
    }

    #[inline(always)]
    fn clamped(self, low: f32) -> Self {
        channelwise!(a = self => clamp(a, low, 1.0))
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        Self([self.0[3]; 4])
    }

    #[inline(always)]
    fn with_alpha_of(self, other: Self) -> Self {
        Self([self.0[0], self.0[1], self.0[2], other.0[3]])
    }

    #[inline(always)]
    fn replace(self, mask: Mask<S>, other: Self) -> Self {
        channelwise!(a = self, b = other => mask.select(b, a))
    }

    #[inline(always)]
    fn swizzle(self, [r, g, b, a]: [u8; 4]) -> Self {
        let [red, green, blue, alpha] = self.0;
        let all = [
            red,
            green,
            blue,
            alpha,
            splat(red.simd, 0.0),
            splat(red.simd, 1.0),
        ];
        Self([
            all[r as usize],
            all[g as usize],
            all[b as usize],
            all[a as usize],
        ])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn bytes_widen_to_the_nearest_float() {
        at_every_level!(simd => {
            for byte in 0..=255 {
                assert_eq!(from_byte(Words::splat(simd, byte))[0], byte as f32 / 255.0);
            }
        });
    }
}

//! Between records of four values in memory, and a vector for each of the four.

use fearless_simd::f32x4;

use super::prelude::*;

/// For each of the four places in a group, the records there in four groups of four.
#[inline(always)]
fn by_place<S: Simd>(simd: S, records: &[[f32; 4]; LANES]) -> [Floats<S>; 4] {
    macro_rules! place {
        ($place:literal) => {{
            let low = f32x4::load_array(simd, records[$place])
                .combine(f32x4::load_array(simd, records[$place + 4]));
            let high = f32x4::load_array(simd, records[$place + 8])
                .combine(f32x4::load_array(simd, records[$place + 12]));
            low.combine(high)
        }};
    }
    [place!(0), place!(1), place!(2), place!(3)]
}

/// Transposes each square that four lanes of the four vectors make.
#[inline(always)]
pub(super) fn transpose<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let ([xz0, yw0], [xz1, yw1]) = (unzip(a, b), unzip(c, d));
    let ([x, z], [y, w]) = (unzip(xz0, xz1), unzip(yw0, yw1));
    [x, y, z, w]
}

/// The four lanes of each quarter of a vector.
#[inline(always)]
pub fn quarters<S: Simd>(vector: Floats<S>) -> [f32x4<S>; 4] {
    let (low, high) = vector.split();
    let ((first, second), (third, fourth)) = (low.split(), high.split());
    [first, second, third, fourth]
}

/// Transposes the square that the quarters of four vectors make: between four rows of sixteen
/// pixels and the four blocks in them.
#[inline(always)]
pub fn transpose_quarters<S: Simd>([a, b, c, d]: [Floats<S>; 4]) -> [Floats<S>; 4] {
    let [a, b, c, d] = [quarters(a), quarters(b), quarters(c), quarters(d)];
    macro_rules! place {
        ($place:literal) => {
            (a[$place].combine(b[$place])).combine(c[$place].combine(d[$place]))
        };
    }
    [place!(0), place!(1), place!(2), place!(3)]
}

/// The components of sixteen records.
#[inline(always)]
pub fn components<S: Simd>(simd: S, records: &[[f32; 4]; LANES]) -> [Floats<S>; 4] {
    transpose(by_place(simd, records))
}

/// The reverse of `components`: gives `record` each lane's number and its four values.
#[inline(always)]
pub fn each_record<S: Simd>(components: [Floats<S>; 4], mut record: impl FnMut(usize, [f32; 4])) {
    for (place, &vector) in transpose(components).iter().enumerate() {
        // The compiler would work out each quarter on its own.
        for (group, values) in quarters(whole(vector)).iter().enumerate() {
            record(4 * group + place, values.to_array());
        }
    }
}

/// A lane for each 2x2 pixels of four blocks: the value at the first pixel, and its change to the
/// next column and to the next row.
#[inline(always)]
pub fn by_quads<S: Simd>(simd: S, blocks: &[Row; 4]) -> [Floats<S>; 3] {
    let [first, second, third, fourth] = by_place(simd, bytemuck::cast_ref(blocks));
    let ([at, right], [above, _]) = (unzip(first, third), unzip(second, fourth));
    [at, right - at, above - at]
}

/// The reverse of `by_quads`: gives all four pixels of each 2x2 their lane's value.
#[inline(always)]
pub fn spread_quads<S: Simd>(quads: Floats<S>, blocks: &mut [Row; 4]) {
    for (block, &quads) in blocks.iter_mut().zip(&quarters(quads)) {
        let (lower, upper) = quads.interleave(quads);
        *block = Row::of(lower.combine(lower).combine(upper.combine(upper)));
    }
}

/// The change across each 2x2 pixels, between the lanes whose numbers differ in `BIT`.
#[inline(always)]
pub fn derivative<S: Simd, const BIT: usize>(values: Floats<S>) -> Floats<S> {
    let [mut high, mut low] = [[0.0; LANES]; 2];
    for lane in 0..LANES {
        (high[lane], low[lane]) = (values[lane | BIT], values[lane & !BIT]);
    }
    Floats::load_array(values.simd, high) - Floats::load_array(values.simd, low)
}

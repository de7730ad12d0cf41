//! Between lists of records in memory, and a vector for each field.

use std::mem::MaybeUninit;

use bytemuck::Pod;
use fearless_simd::{f32x4, u64x2};

use super::prelude::*;
use super::{Spill, look_up};

/// Four fields of sixteen records.
pub type Quad<S> = [Floats<S>; 4];

const QUAD_BYTES: usize = size_of::<[f32; 4]>();

/// The bytes before the record at each `index`, which is clamped to those there are.
#[inline(always)]
fn offsets<S: Simd, T>(records: &[T], index: Words<S>) -> Ints<S> {
    const { assert!(size_of::<T>().is_power_of_two()) };
    let last = records.len().wrapping_sub(1);
    assert!(last < i32::MAX as usize / size_of::<T>());
    (index.min(last as u32) << size_of::<T>().ilog2()).bitcast()
}

/// `N` quads of the record at each `index`, from its quad `FIRST` on. Only the first `count` lanes
/// are wanted.
#[inline(always)]
pub fn gather_quads<S: Simd, T: Pod, const FIRST: usize, const N: usize>(
    records: &[T],
    index: Words<S>,
    count: usize,
) -> [Quad<S>; N] {
    const { assert!((FIRST + N) * QUAD_BYTES <= size_of::<T>()) };
    let (simd, mut spill) = (index.simd, Spill::NEW);
    let offsets = spill.lanes(offsets(records, index));
    let mut quads = [[splat(simd, 0.0); 4]; N];
    for (number, quad) in (FIRST..).zip(&mut quads) {
        let start = records.as_ptr().cast::<[f32; 4]>().wrapping_add(number);
        // SAFETY: the offset is that of a record, which has so many quads of plain data.
        let read = |lane: usize| unsafe {
            start
                .byte_add(offsets[lane] as u32 as usize)
                .read_unaligned()
        };
        *quad = if count <= 4 {
            for (lane, copies) in quad.iter_mut().enumerate() {
                *copies = Floats::block_splat(f32x4::load_array(simd, read(lane)));
            }
            transpose(*quad)
        } else {
            let mut gathered = [[0.0; 4]; LANES];
            for (lane, values) in gathered.iter_mut().enumerate() {
                *values = read(lane);
            }
            components(simd, &gathered)
        };
    }
    quads
}

/// Both halves of the pair at each `index`.
#[inline(always)]
pub fn gather_pairs<S: Simd>(pairs: &[[i32; 2]], index: Words<S>) -> [Ints<S>; 2] {
    let mut spill = Spill::NEW;
    let offsets = spill.lanes(offsets(pairs, index));
    // SAFETY: each offset is that of a pair.
    let [first, second] = unsafe {
        load_pairs(
            index.simd,
            #[inline(always)]
            |lane| {
                pairs
                    .as_ptr()
                    .cast::<u32>()
                    .wrapping_byte_add(offsets[lane] as u32 as usize)
            },
        )
    };
    [first.bitcast(), second.bitcast()]
}

/// The word at each lane's `address`, and the one after it.
///
/// # Safety
/// They must all be readable.
#[inline(always)]
pub(super) unsafe fn load_pairs<S: Simd>(
    simd: S,
    address: impl Fn(usize) -> *const u32,
) -> [Words<S>; 2] {
    macro_rules! two {
        ($lane:expr) => {
            // SAFETY: the caller's promise.
            u64x2::load_array(simd, unsafe {
                [
                    address($lane).cast::<u64>().read_unaligned(),
                    address($lane + 1).cast::<u64>().read_unaligned(),
                ]
            })
        };
    }
    // The pairs of two lanes in each quarter.
    macro_rules! eight {
        ($lane:expr) => {
            (two!($lane).combine(two!($lane + 4)))
                .combine(two!($lane + 8).combine(two!($lane + 12)))
                .bitcast()
        };
    }
    let [first, second] = unzip(eight!(0), eight!(2));
    [first.bitcast(), second.bitcast()]
}

/// The first, second and third words of sixteen triples.
#[inline(always)]
pub fn split_triples<S: Simd>(simd: S, triples: &[u32; 3 * LANES]) -> [Words<S>; 3] {
    const EVERY_THIRD: u32 = 0x4924_9249;
    let part = |part: usize| &triples[part * LANES..][..LANES];
    let [first, second, third] = [
        Words::from_slice(simd, part(0)),
        Words::from_slice(simd, part(1)),
        Words::from_slice(simd, part(2)),
    ];
    let mut fields = [first; 3];
    for (field, words) in fields.iter_mut().enumerate() {
        // No two words of one field lie in the same lane of their parts.
        let own = |part: usize| (EVERY_THIRD << field >> (part * LANES % 3)) as u16;
        let mixed = lanes(simd, own(0)).select(first, lanes(simd, own(1)).select(second, third));
        let places = Ints::from_fn(simd, |lane| ((3 * lane + field) % LANES) as i32);
        *words = look_up(&Row::of(mixed), places).bitcast();
    }
    fields
}

/// Appends a record of two quads for each `chosen` lane.
#[inline(always)]
pub fn append_chosen<S: Simd, T: Pod>(list: &mut Vec<T>, quads: [Quad<S>; 2], chosen: u16) {
    const { assert!(size_of::<T>() == 2 * QUAD_BYTES) };
    let (simd, mut spill) = (quads[0][0].simd, Spill::NEW);
    let (kept, size) = (
        lanes(simd, chosen),
        Ints::splat(simd, size_of::<T>() as i32),
    );
    // The other lanes go to a record beyond those, which spares a branch for each.
    let offsets = kept.select(
        sums(kept.select(size, Ints::splat(simd, 0))) - size,
        size * LANES as i32,
    );
    let offsets = spill.lanes(offsets);
    list.reserve(LANES + 1);
    let room = list.spare_capacity_mut().as_mut_ptr().cast::<[f32; 4]>();
    for (number, &quad) in quads.iter().enumerate() {
        each_record(
            quad,
            #[inline(always)]
            |lane, values| {
                // SAFETY: the offset is that of one of the records that were reserved.
                unsafe {
                    room.add(number)
                        .byte_add(offsets[lane] as u32 as usize)
                        .write_unaligned(values)
                }
            },
        );
    }
    // SAFETY: so many records have been written, and any bits will do for them.
    unsafe { list.set_len(list.len() + chosen.count_ones() as usize) };
}

/// Appends `each` records for each of the first `count` lanes. `fields` fill them in order, and
/// zeros the rest.
#[inline(always)]
pub fn append_first<S: Simd, T: Pod>(
    simd: S,
    list: &mut Vec<T>,
    fields: &[[Row; 4]],
    each: usize,
    count: usize,
) {
    const { assert!(size_of::<T>().is_multiple_of(QUAD_BYTES) && align_of::<T>() >= 4) };
    assert!(each <= usize::from(u8::MAX));
    list.reserve(LANES * each);
    let room = list
        .spare_capacity_mut()
        .as_mut_ptr()
        .cast::<MaybeUninit<[f32; 4]>>();
    let quads = each * (size_of::<T>() / QUAD_BYTES);
    for number in 0..quads {
        let [a, b, c, d] = fields.get(number).unwrap_or(&[Row::ZERO; 4]);
        let quad = [
            a.floats(simd),
            b.floats(simd),
            c.floats(simd),
            d.floats(simd),
        ];
        each_record(
            quad,
            #[inline(always)]
            |lane, values| {
                // SAFETY: room has been reserved for so many quads for each lane.
                unsafe { (*room.add(lane * quads + number)).write(values) };
            },
        );
    }
    // SAFETY: all their quads have been written, and any bits will do for them.
    unsafe { list.set_len(list.len() + count.min(LANES) * each) };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::at_every_level;

    #[test]
    fn triples_split_by_field() {
        at_every_level!(simd => {
            let fields = split_triples(simd, &std::array::from_fn(|word| word as u32));
            for (field, words) in fields.iter().enumerate() {
                assert_eq!(words.to_array(), std::array::from_fn(|lane| (3 * lane + field) as u32));
            }
        });
    }

    #[test]
    fn records_come_back_as_they_were_appended() {
        at_every_level!(simd => {
            let field = |number: usize| Floats::from_fn(simd, |lane| (100 * lane + number) as f32);
            let quads = [0, 4].map(|first| [0, 1, 2, 3].map(|number| field(first + number)));
            let mut list = vec![[-1.0_f32; 8]];
            append_chosen(&mut list, quads, 0b1000_0000_0010_0100);
            append_first(simd, &mut list, &[quads[1].map(Row::of)], 1, 2);
            let firsts_and_lasts: Vec<_> = list.iter().map(|it| [it[0], it[7]]).collect();
            let expected = [[-1, -1], [200, 207], [500, 507], [1500, 1507], [4, 0], [104, 0]];
            assert_eq!(firsts_and_lasts, expected.map(|pair| pair.map(|it| it as f32)));

            let index = Words::from_fn(simd, |lane| [3, 1, 0, 99][lane % 4]);
            for count in [4, LANES] {
                let [[first, ..], [.., last]] = gather_quads::<_, _, 0, 2>(&list, index, count);
                assert_eq!(first.as_slice()[count - 4..count], [1500.0, 200.0, -1.0, 104.0]);
                assert_eq!(last.as_slice()[count - 4..count], [1507.0, 207.0, -1.0, 0.0]);
            }
            let [first, second] = gather_pairs(&[[0, 1], [2, 3], [4, 5], [6, 7], [8, 9]], index);
            assert_eq!(first.as_slice()[12..], [6, 2, 0, 8]);
            assert_eq!(second.as_slice()[4..8], [7, 3, 1, 9]);
        });
    }
}

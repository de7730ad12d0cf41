//! Conversions in one step. Each gives the bits of the plain path.

use fearless_simd::{dispatch, u8x16};

use super::layout::Field;
use super::pixels::Encoding;
use super::{Conversion, Group, PixelType, Sink, Source};
use crate::format::number::{from_unorm, to_unorm, unorm_max};
use crate::format::{BaseFormat, Element, Format, Order};
use crate::simd::prelude::*;
use crate::simd::{self, load_words, store_words};

/// Where a byte of the result comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Byte {
    /// This position in the source pixel.
    At(u8),
    Constant(u8),
}

/// The most bytes in a pixel that a shortcut writes.
const WIDEST: usize = 4;

pub(super) enum Shortcut {
    Copy,
    /// Each channel is a whole byte on both sides.
    Shuffle([Byte; WIDEST]),
    /// The source pixel is 16 bits of packed fields, and the result four bytes.
    Widen(Box<[Widening; WIDEST]>),
    /// The source pixel is one byte, so the plain path has been run on all 256 values.
    Table(Box<[[u8; WIDEST]; 256]>),
    /// Stored depths become floats.
    Depths(Element),
}

/// The channel in each byte of a pixel, if every channel is one unsigned byte.
fn byte_channels(encoding: Encoding) -> Option<[usize; WIDEST]> {
    let (channels, reversed) = match encoding {
        Encoding::Stored { format, .. } => match format.element {
            Element::U8 | Element::Srgb8 | Element::Index8 | Element::Stencil8 => {
                (format.order.channels(), false)
            }
            _ => return None,
        },
        Encoding::Client {
            layout, swap_bytes, ..
        } => {
            let low_byte_first = cfg!(target_endian = "little") != swap_bytes;
            match layout.kind {
                PixelType::U8 => (layout.format.channels(), false),
                PixelType::U8888 => (layout.format.channels(), low_byte_first),
                PixelType::U8888Rev => (layout.format.channels(), !low_byte_first),
                _ => return None,
            }
        }
    };
    let mut all = [usize::MAX; WIDEST];
    all[..channels.len()].copy_from_slice(channels);
    if reversed {
        all.reverse();
    }
    Some(all)
}

fn shuffle_between(from: Encoding, to: Encoding) -> Option<[Byte; WIDEST]> {
    let (zero, one) = (Byte::Constant(0), Byte::Constant(u8::MAX));
    let mut color = [zero, zero, zero, one];
    for (position, channel) in (0..).zip(byte_channels(from)?) {
        if let Some(byte) = color.get_mut(channel) {
            *byte = Byte::At(position);
        }
    }
    let color = match from {
        Encoding::Stored { base, .. } => base.read_back(color, zero, one),
        Encoding::Client { layout, .. } if layout.format.is_luminance() => {
            [color[0], color[0], color[0], color[3]]
        }
        Encoding::Client { .. } => color,
    };
    Some(byte_channels(to)?.map(|channel| color.get(channel).copied().unwrap_or(zero)))
}

/// Whether decoding and encoding give back every bit.
fn is_kept_exactly(encoding: Encoding) -> bool {
    let Encoding::Stored { format, base } = encoding else {
        return false;
    };
    matches!(
        format.element,
        Element::U16 | Element::Depth16 | Element::Depth24
    ) && matches!(base, BaseFormat::Rgba | BaseFormat::Depth)
}

/// Whether there are more pixels than a table has entries to compute.
fn repays_tables(source: Source) -> bool {
    let [width, height, _] = source.size();
    u64::from(width) * u64::from(height) > 256
}

/// One byte of a result, by the six bits of the source from `shift` up. No field is wider.
pub(super) struct Widening {
    shift: u32,
    bytes: [u8; 64],
}

fn widenings(from: Encoding, to: Encoding) -> Option<[Widening; WIDEST]> {
    let (kind, channels) = match from {
        Encoding::Client {
            layout,
            swap_bytes: false,
            ..
        } => (layout.kind, layout.format.channels()),
        Encoding::Stored {
            format: Format::RGB565,
            ..
        } => (PixelType::U565, Order::Rgb.channels()),
        _ => return None,
    };
    let fields = kind
        .fields()
        .filter(|_| from.bits() == 16 && to.bits() == 8 * WIDEST)?;
    Some(byte_channels(to)?.map(|channel| {
        let Some(position) = channels.iter().position(|&held| held == channel) else {
            // Only alpha can be missing.
            return Widening {
                shift: 0,
                bytes: [u8::MAX; 64],
            };
        };
        let Field { shift, bits } = fields[position];
        let widened =
            |value: usize| to_unorm(from_unorm(value as u32 & unorm_max(bits), bits), 8) as u8;
        Widening {
            shift,
            bytes: std::array::from_fn(widened),
        }
    }))
}

fn widen(widenings: &[Widening; WIDEST], from: &[u8], to: &mut [u8]) {
    for (pixel, &word) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
        let word = usize::from(u16::from_ne_bytes(word));
        *pixel = widenings
            .each_ref()
            .map(|field| field.bytes[word >> field.shift & 63]);
    }
}

impl Shortcut {
    pub(super) fn find(
        conversion: Conversion,
        group: Group,
        source: Source,
        sink: &Sink,
    ) -> Option<Self> {
        let (from, to) = (source.encoding, sink.encoding);
        let untouched = from.groups() == [group]
            && conversion
                .transfer
                .is_none_or(|transfer| transfer.leaves_alone(group))
            && !conversion.sums_luminance_for(sink);
        if !untouched {
            return Self::table(conversion, group, source, sink);
        }
        if let Some(shuffle) = shuffle_between(from, to).filter(|_| group != Group::Depth) {
            let in_place = (0..to.bits() / 8).all(|at| shuffle[at] == Byte::At(at as u8));
            let copies = in_place && from.bits() == to.bits();
            return Some(if copies {
                Self::Copy
            } else {
                Self::Shuffle(shuffle)
            });
        }
        if from == to && is_kept_exactly(from) {
            return Some(Self::Copy);
        }
        if let (
            Encoding::Stored { format, .. },
            Encoding::Client {
                layout,
                swap_bytes: false,
                ..
            },
        ) = (from, to)
            && matches!(
                format.element,
                Element::Depth16 | Element::Depth24 | Element::Depth32F
            )
            && layout.kind == PixelType::F32
        {
            return Some(Self::Depths(format.element));
        }
        if repays_tables(source)
            && let Some(widenings) = widenings(from, to)
        {
            return Some(Self::Widen(Box::new(widenings)));
        }
        Self::table(conversion, group, source, sink)
    }

    fn table(conversion: Conversion, group: Group, source: Source, sink: &Sink) -> Option<Self> {
        let (from, to) = (source.encoding, sink.encoding);
        let applies = from.bits() == 8
            && (8..=8 * WIDEST).contains(&to.bits())
            && to.groups() == [group]
            && repays_tables(source)
            && conversion
                .transfer
                .is_none_or(|transfer| !transfer.needs_every_color());
        if !applies {
            return None;
        }
        let values: [u8; 256] = std::array::from_fn(|value| value as u8);
        let mut results = [0; 256 * WIDEST];
        let every_value = Source::bytes(&values, from, [256, 1, 1]);
        conversion
            .run_plainly(
                group,
                every_value,
                Sink::bytes(&mut results, to, [256, 1, 1]),
            )
            .ok()?;
        let mut table = Box::new([[0; WIDEST]; 256]);
        for (entry, result) in table.iter_mut().zip(results.chunks_exact(to.bits() / 8)) {
            entry[..result.len()].copy_from_slice(result);
        }
        Some(Self::Table(table))
    }

    pub(super) fn run(&self, source: Source, sink: Sink) {
        match self {
            Self::Copy => sink.fill_rows(source, |from, to| to.copy_from_slice(from)),
            Self::Shuffle(bytes) => {
                let sizes = [source.encoding.bits() / 8, sink.encoding.bits() / 8];
                let (shuffle, level) = (Shuffle::new(*bytes, sizes), simd::level());
                sink.fill_rows(
                    source,
                    |from, to| dispatch!(level, simd => shuffle.row(simd, from, to)),
                );
            }
            Self::Widen(widenings) => sink.fill_rows(source, |from, to| widen(widenings, from, to)),
            &Self::Depths(element) => sink.fill_rows(
                source,
                |from, to| dispatch!(simd::level(), simd => depths_to_floats(simd, element, from, to)),
            ),
            Self::Table(table) => sink.fill_from_table(source, table),
        }
    }
}

impl Sink<'_> {
    /// Gives each pixel the entry of `table` that the source's byte selects.
    pub fn fill_from_table(self, source: Source, table: &[[u8; WIDEST]; 256]) {
        let size = self.encoding.bits() / 8;
        self.fill_rows(source, |from, to| match size {
            1 => look_up::<1>(table, from, to),
            2 => look_up::<2>(table, from, to),
            3 => look_up::<3>(table, from, to),
            _ => look_up::<WIDEST>(table, from, to),
        });
    }

    fn fill_rows(self, source: Source, convert: impl Fn(&[u8], &mut [u8]) + Sync) {
        let width = self.size()[0] as usize;
        self.for_each_row(|y, z, row| {
            let (from, _) = source.read([0, y, z], width);
            convert(from, row.into_row().0);
        });
    }
}

#[inline(always)]
fn depths_to_floats<S: Simd>(simd: S, element: Element, from: &[u8], to: &mut [u8]) {
    for (from, to) in from
        .chunks(size_of::<Row>())
        .zip(to.chunks_mut(size_of::<Row>()))
    {
        let words = load_words(simd, from);
        let depths: Floats<S> = match element {
            Element::Depth16 => from_fraction((words & unorm_max(16)).bitcast(), 16),
            Element::Depth24 => from_fraction((words & unorm_max(24)).bitcast(), 24),
            _ => saturate(words.bitcast()),
        };
        store_words(depths.bitcast::<Words<S>>(), to);
    }
}

fn look_up<const SIZE: usize>(table: &[[u8; WIDEST]; 256], from: &[u8], to: &mut [u8]) {
    for (pixel, &value) in to.as_chunks_mut::<SIZE>().0.iter_mut().zip(from) {
        pixel.copy_from_slice(&table[usize::from(value)][..SIZE]);
    }
}

/// A byte shuffle, spread over as many pixels as fit in 16 bytes on both sides.
struct Shuffle {
    /// The bytes that a step reads and writes.
    steps: [usize; 2],
    positions: [u8; 16],
    /// All ones where the result is shuffled, as opposed to constant.
    shuffled: [u8; 16],
    constants: [u8; 16],
}

impl Shuffle {
    fn new(bytes: [Byte; WIDEST], [from, to]: [usize; 2]) -> Self {
        let pixels = 16 / from.max(to);
        let steps = [pixels * from, pixels * to];
        let mut shuffle = Self {
            steps,
            positions: [0; 16],
            shuffled: [0; 16],
            constants: [0; 16],
        };
        for lane in 0..pixels * to {
            match bytes[lane % to] {
                Byte::At(position) => {
                    shuffle.positions[lane] = (lane / to * from) as u8 + position;
                    shuffle.shuffled[lane] = u8::MAX;
                }
                Byte::Constant(value) => shuffle.constants[lane] = value,
            }
        }
        shuffle
    }

    #[inline(always)]
    fn row<S: Simd>(&self, simd: S, mut from: &[u8], mut to: &mut [u8]) {
        let [positions, shuffled, constants] = [
            u8x16::from_slice(simd, &self.positions),
            u8x16::from_slice(simd, &self.shuffled),
            u8x16::from_slice(simd, &self.constants),
        ];
        let [read, written] = self.steps;
        // A store may run past its pixels; the next step then writes over the excess.
        while from.len() >= 16 && to.len() >= 16 {
            let pixels = u8x16::from_slice(simd, &from[..16]);
            (simd.swizzle_dyn_u8x16(pixels, positions) & shuffled | constants)
                .store_slice(&mut to[..16]);
            (from, to) = (&from[read..], &mut to[written..]);
        }
        for (from, to) in from.chunks(read).zip(to.chunks_mut(written)) {
            for (lane, byte) in to.iter_mut().enumerate() {
                let moved = from[usize::from(self.positions[lane])];
                *byte = moved & self.shuffled[lane] | self.constants[lane];
            }
        }
    }
}

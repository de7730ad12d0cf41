//! Pixel formats and types in memory (§3.6.4, tables 2.9, 3.5, 3.6 and 3.8 to 3.12).

use crate::harness::*;

pub const SCALAR_TYPES: [u32; 7] = [
    GL_UNSIGNED_BYTE,
    GL_BYTE,
    GL_UNSIGNED_SHORT,
    GL_SHORT,
    GL_UNSIGNED_INT,
    GL_INT,
    GL_FLOAT,
];

/// Each packed type's field widths, from the first component on, and whether that one is lowest.
pub const PACKED_TYPES: [(u32, &[u32], bool); 12] = [
    (GL_UNSIGNED_BYTE_3_3_2, &[3, 3, 2], false),
    (GL_UNSIGNED_SHORT_4_4_4_4, &[4; 4], false),
    (GL_UNSIGNED_SHORT_5_5_5_1, &[5, 5, 5, 1], false),
    (GL_UNSIGNED_INT_8_8_8_8, &[8; 4], false),
    (GL_UNSIGNED_INT_10_10_10_2, &[10, 10, 10, 2], false),
    (GL_UNSIGNED_SHORT_5_6_5, &[5, 6, 5], false),
    (GL_UNSIGNED_BYTE_2_3_3_REV, &[3, 3, 2], true),
    (GL_UNSIGNED_SHORT_5_6_5_REV, &[5, 6, 5], true),
    (GL_UNSIGNED_SHORT_4_4_4_4_REV, &[4; 4], true),
    (GL_UNSIGNED_SHORT_1_5_5_5_REV, &[5, 5, 5, 1], true),
    (GL_UNSIGNED_INT_8_8_8_8_REV, &[8; 4], true),
    (GL_UNSIGNED_INT_2_10_10_10_REV, &[10, 10, 10, 2], true),
];

/// Stands for luminance among the channel numbers of a format.
pub const LUMINANCE: usize = 4;

/// The channel of each of a format's components.
pub fn components(format: u32) -> &'static [usize] {
    match format {
        GL_RED => &[0],
        GL_GREEN => &[1],
        GL_BLUE => &[2],
        GL_ALPHA => &[3],
        GL_RG => &[0, 1],
        GL_RGB => &[0, 1, 2],
        GL_BGR => &[2, 1, 0],
        GL_RGBA => &[0, 1, 2, 3],
        GL_BGRA => &[2, 1, 0, 3],
        GL_ABGR_EXT => &[3, 2, 1, 0],
        GL_LUMINANCE => &[LUMINANCE],
        GL_LUMINANCE_ALPHA => &[LUMINANCE, 3],
        _ => panic!("{format:#x} is no colour format"),
    }
}

/// The colour that a group of components stands for.
pub fn expand(format: u32, values: &[f32]) -> Color {
    let mut color = [0.0, 0.0, 0.0, 1.0];
    for (&channel, &value) in components(format).iter().zip(values) {
        if channel == LUMINANCE {
            color[..3].fill(value)
        } else {
            color[channel] = value
        }
    }
    color
}

/// The integer that stands for 1.0 in a scalar type; 1 in a floating-point one.
pub fn full_scale(kind: u32) -> f64 {
    match kind {
        GL_UNSIGNED_BYTE => u8::MAX.into(),
        GL_BYTE => i8::MAX.into(),
        GL_UNSIGNED_SHORT => u16::MAX.into(),
        GL_SHORT => i16::MAX.into(),
        GL_UNSIGNED_INT => u32::MAX.into(),
        GL_INT => i32::MAX.into(),
        _ => 1.0,
    }
}

pub fn to_integer(kind: u32, fraction: f32) -> f64 {
    let scaled = f64::from(fraction) * full_scale(kind);
    if full_scale(kind) == 1.0 {
        scaled
    } else {
        scaled.round()
    }
}

/// A number as an element of a scalar type, without scaling.
pub fn integer_bytes(kind: u32, value: f64) -> Vec<u8> {
    match kind {
        GL_UNSIGNED_BYTE | GL_BYTE => vec![value as i64 as u8],
        GL_UNSIGNED_SHORT | GL_SHORT => (value as i64 as u16).to_ne_bytes().into(),
        GL_UNSIGNED_INT | GL_INT => (value as i64 as u32).to_ne_bytes().into(),
        GL_HALF_FLOAT => half::f16::from_f64(value).to_ne_bytes().into(),
        GL_FLOAT => (value as f32).to_ne_bytes().into(),
        _ => value.to_ne_bytes().into(),
    }
}

/// The number in an element, which must not be a negative integer.
pub fn element_value(kind: u32, bytes: &[u8]) -> f64 {
    match (kind, bytes) {
        (GL_HALF_FLOAT, &[a, b]) => half::f16::from_ne_bytes([a, b]).into(),
        (GL_FLOAT, &[a, b, c, d]) => f32::from_ne_bytes([a, b, c, d]).into(),
        (_, &[a, b, c, d]) => u32::from_ne_bytes([a, b, c, d]).into(),
        (_, &[a, b]) => u16::from_ne_bytes([a, b]).into(),
        _ => bytes[0].into(),
    }
}

/// For a packed type: its element's type, and the shift and largest value of each field.
fn fields(kind: u32) -> Option<(u32, Vec<(u32, u32)>)> {
    let (_, widths, reversed) = PACKED_TYPES.into_iter().find(|row| row.0 == kind)?;
    let shift = |i: usize| {
        if reversed {
            widths[..i].iter().sum()
        } else {
            widths[i + 1..].iter().sum()
        }
    };
    let element = [GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT]
        [widths.iter().sum::<u32>() as usize / 16];
    Some((
        element,
        (0..widths.len())
            .map(|i| (shift(i), (1 << widths[i]) - 1))
            .collect(),
    ))
}

/// The bytes of a group of components, each from 0 to 1.
pub fn encode(kind: u32, values: &[f32]) -> Vec<u8> {
    let Some((element, fields)) = fields(kind) else {
        return values
            .iter()
            .flat_map(|&value| integer_bytes(kind, to_integer(kind, value)))
            .collect();
    };
    let field = |(&(shift, most), value): (&(u32, u32), &f32)| {
        ((value * most as f32).round() as u32) << shift
    };
    integer_bytes(
        element,
        fields.iter().zip(values).map(field).sum::<u32>().into(),
    )
}

/// The `count` components of a group, each with the distance between neighbouring values.
pub fn decode(kind: u32, bytes: &[u8], count: usize) -> Vec<(f32, f32)> {
    let Some((element, fields)) = fields(kind) else {
        let step = if full_scale(kind) == 1.0 {
            0.0
        } else {
            1.0 / full_scale(kind) as f32
        };
        let component = |bytes| ((element_value(kind, bytes) / full_scale(kind)) as f32, step);
        return bytes.chunks(bytes.len() / count).map(component).collect();
    };
    let word = element_value(element, bytes) as u32;
    fields
        .iter()
        .map(|&(shift, most)| {
            (
                (word >> shift & most) as f32 / most as f32,
                1.0 / most as f32,
            )
        })
        .collect()
}

/// The bytes that `GL_UNPACK_SWAP_BYTES` reverses together.
pub fn element_size(kind: u32) -> usize {
    integer_bytes(fields(kind).map_or(kind, |packed| packed.0), 0.0).len()
}

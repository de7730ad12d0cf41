//! Pictures: read from the library, or built by a case as its model of what should be there.

use super::*;
use crate::outcome::record_picture;
use std::ops::{Index, IndexMut};

pub type Color = [f32; 4];

/// The side of the surface, for coordinates.
pub const SIDE: f32 = SIZE as f32;
const AREA: usize = (SIZE * SIZE) as usize;

/// The nearest pixel value to a colour.
pub fn pack(color: Color) -> u32 {
    u32::from_be_bytes(color.map(|channel| (channel.clamp(0.0, 1.0) * 255.0).round() as u8))
}

pub fn unpack(value: u32) -> Color {
    value.to_be_bytes().map(|byte| f32::from(byte) / 255.0)
}

/// Repeatable, well-mixed bits.
pub fn noise(number: i32) -> u32 {
    Rng::with_seed(number as u64).u32(..)
}

/// What the surface keeps of a value. A 5-6-5 channel repeats its top bits to fill a byte, so
/// that bitwise operations on the byte and on the channel agree.
pub fn representable(value: u32) -> u32 {
    let [r, g, b, _] = value.to_be_bytes();
    match surface_format() {
        Format::Index => value & 0xFF,
        Format::Rgb | Format::Bgr => value | 0xFF,
        Format::Rgb565 => u32::from_be_bytes([
            r & 0xF8 | r >> 5,
            g & 0xFC | g >> 6,
            b & 0xF8 | b >> 5,
            0xFF,
        ]),
        _ => value,
    }
}

/// Every pixel position, row by row from the bottom.
pub fn positions() -> impl Iterator<Item = (i32, i32)> {
    (0..SIZE * SIZE).map(|i| (i % SIZE, i / SIZE))
}

/// The surface's pixel values. Indexed by `(x, y)`.
#[derive(Clone, PartialEq)]
pub struct Picture(pub Vec<u32>);

impl Index<(i32, i32)> for Picture {
    type Output = u32;

    fn index(&self, (x, y): (i32, i32)) -> &u32 {
        &self.0[(y * SIZE + x) as usize]
    }
}

impl IndexMut<(i32, i32)> for Picture {
    fn index_mut(&mut self, (x, y): (i32, i32)) -> &mut u32 {
        &mut self.0[(y * SIZE + x) as usize]
    }
}

impl Picture {
    pub fn flat(value: u32) -> Self {
        Self(vec![value; AREA])
    }

    pub fn from_fn(mut value: impl FnMut(i32, i32) -> u32) -> Self {
        Self(positions().map(|(x, y)| value(x, y)).collect())
    }

    /// [`INK`] where `covered`, on zero.
    pub fn inked(covered: impl Fn(i32, i32) -> bool) -> Self {
        Self::from_fn(|x, y| if covered(x, y) { INK } else { 0 })
    }

    /// Replaces a rectangle `[x, y, width, height]`. `value` counts from the rectangle's corner.
    pub fn with_image(
        mut self,
        [left, bottom, width, height]: [i32; 4],
        value: &dyn Fn(i32, i32) -> u32,
    ) -> Self {
        for y in bottom.max(0)..(bottom + height).min(SIZE) {
            for x in left.max(0)..(left + width).min(SIZE) {
                self[(x, y)] = value(x - left, y - bottom);
            }
        }
        self
    }

    pub fn with_rect(self, area: [i32; 4], value: u32) -> Self {
        self.with_image(area, &|_, _| value)
    }

    /// The positions that are not clear.
    pub fn marked(&self) -> Vec<(i32, i32)> {
        let clear = representable(0);
        positions().filter(|&at| self[at] != clear).collect()
    }

    /// The values as `glDrawPixels` and `glTexImage` take them, with [`pixel_format`].
    pub fn bytes(&self) -> Vec<u8> {
        pixel_bytes(&self.0)
    }

    /// Fails the case unless each byte of each pixel is within `tolerance` of `expected`.
    #[track_caller]
    pub fn expect_near(&self, expected: &Picture, tolerance: u8) {
        let wrong = |at| distance(self[at], expected[at]) > tolerance;
        let Some(first) = positions().find(|&at| wrong(at)) else {
            return;
        };
        let grey = self.0.iter().chain(&expected.0).all(|&value| value <= 0xFF);
        let shown = |value: u32| if grey { value * 0x0101_0100 } else { value };
        record_picture(&png(|at| shown(expected[at])));
        record_picture(&png(|at| shown(self[at])));
        record_picture(&png(|at| {
            if wrong(at) {
                0xFF30_3000
            } else {
                shown(expected[at]) >> 2 & 0x3F3F_3F00
            }
        }));
        let allowance = if tolerance == 0 {
            String::new()
        } else {
            format!(" within {tolerance}")
        };
        let extent = match positions().filter(|&at| wrong(at)).count() {
            1 => "1 pixel differs".into(),
            count => format!("{count} pixels differ"),
        };
        panic!(
            "pixel {first:?} is {:#010x}, expected {:#010x}{allowance}; {extent}",
            self[first], expected[first]
        );
    }

    #[track_caller]
    pub fn expect_equal(&self, expected: &Picture) {
        self.expect_near(expected, 0);
    }
}

/// The largest difference between the bytes of two pixel values.
pub fn distance(a: u32, b: u32) -> u8 {
    let pairs = a.to_be_bytes().into_iter().zip(b.to_be_bytes());
    pairs.fold(0, |most, (a, b)| most.max(a.abs_diff(b)))
}

/// An opaque PNG file of the red, green and blue of the values.
fn png(value: impl Fn((i32, i32)) -> u32) -> Vec<u8> {
    let values = positions().map(|(x, y)| value((x, SIZE - 1 - y)).to_be_bytes());
    let rgb: Vec<u8> = values.flat_map(|[r, g, b, _]| [r, g, b]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, SIZE as u32, SIZE as u32);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&rgb));
    written.expect("the size is right, and a vector takes any write");
    file
}

/// `GL_RGBA` or `GL_COLOR_INDEX`.
pub fn pixel_format() -> u32 {
    if index_mode() {
        GL_COLOR_INDEX
    } else {
        GL_RGBA
    }
}

pub fn pixel_bytes(values: &[u32]) -> Vec<u8> {
    if index_mode() {
        values.iter().map(|&value| value as u8).collect()
    } else {
        values
            .iter()
            .flat_map(|value| value.to_be_bytes())
            .collect()
    }
}

fn read_indices(format: u32) -> Picture {
    let mut bytes = vec![0u8; AREA];
    glReadPixels(0, 0, SIZE, SIZE, format, GL_UNSIGNED_BYTE, &mut bytes);
    Picture(bytes.into_iter().map(u32::from).collect())
}

/// The colour buffer, through `glReadPixels`. The pixel modes must have their initial values.
pub fn grab() -> Picture {
    if index_mode() {
        return read_indices(GL_COLOR_INDEX);
    }
    let mut pixels = vec![[0u8; 4]; AREA];
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, &mut pixels);
    Picture(
        pixels
            .into_iter()
            .map(|bytes| representable(u32::from_be_bytes(bytes)))
            .collect(),
    )
}

/// The colour buffer as it lies in the caller's memory, or else [`grab`].
pub fn stored() -> Picture {
    let Some(memory) = memory() else {
        return grab();
    };
    let decode = |pixel: &[u8]| match (surface_format(), pixel) {
        (Format::Rgba, &[r, g, b, a])
        | (Format::Bgra, &[b, g, r, a])
        | (Format::Argb, &[a, r, g, b]) => [r, g, b, a],
        (Format::Rgb, &[r, g, b]) | (Format::Bgr, &[b, g, r]) => [r, g, b, 0xFF],
        (Format::Rgb565, &[first, second]) => {
            let word = u16::from_ne_bytes([first, second]);
            [
                (word >> 8) as u8,
                (word >> 3) as u8,
                (word << 3) as u8,
                0xFF,
            ]
        }
        (Format::Index, &[index]) => [0, 0, 0, index],
        (format, _) => panic!("a picture cannot hold {format:?} pixels"),
    };
    let pixels = memory.chunks(memory.len() / AREA);
    Picture(
        pixels
            .map(|pixel| representable(u32::from_be_bytes(decode(pixel))))
            .collect(),
    )
}

pub fn stencils() -> Picture {
    read_indices(GL_STENCIL_INDEX)
}

pub fn depths() -> Vec<f32> {
    let mut depths = vec![0.0f32; AREA];
    glReadPixels(0, 0, SIZE, SIZE, GL_DEPTH_COMPONENT, GL_FLOAT, &mut depths);
    depths
}

pub fn depth_at(x: i32, y: i32) -> f32 {
    query_one(|out| glReadPixels(x, y, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, out))
}

pub fn color_at(x: i32, y: i32) -> Color {
    query(|out| glReadPixels(x, y, 1, 1, GL_RGBA, GL_FLOAT, out))
}

/// The colour of the one pixel that `draw` makes. In colour-index mode, its index four times.
#[track_caller]
pub fn drawn_color(draw: impl FnOnce()) -> Color {
    clear_to(0);
    draw();
    let drawn: Vec<_> = grab().0.into_iter().filter(|&value| value != 0).collect();
    assert_eq!(drawn.len(), 1, "the number of pixels");
    if index_mode() {
        [drawn[0] as f32; 4]
    } else {
        unpack(drawn[0])
    }
}

#[track_caller]
pub fn expect_picture_near(expected: &Picture, tolerance: u8) {
    expect_no_error();
    grab().expect_near(
        &Picture::from_fn(|x, y| representable(expected[(x, y)])),
        tolerance,
    );
}

#[track_caller]
pub fn expect_picture(expected: &Picture) {
    expect_picture_near(expected, 0);
}

#[track_caller]
pub fn expect_flat(value: u32) {
    expect_picture(&Picture::flat(value));
}

/// Checks that the surface has this value in a rectangle, and is clear elsewhere.
#[track_caller]
pub fn expect_rect(area: [i32; 4], value: u32) {
    expect_picture(&Picture::flat(0).with_rect(area, value));
}

/// How far a computed colour may be off, in steps of 1/255. The specification sets no precision
/// for colour arithmetic; this allows for a few operations on 8 bits.
pub const ARITHMETIC: u8 = 3;

/// Checks that the whole surface has a computed colour.
#[track_caller]
pub fn expect_color(color: Color) {
    expect_picture_near(&Picture::flat(pack(color)), ARITHMETIC);
}

/// Checks the depth buffer in the middle of the surface.
#[track_caller]
pub fn expect_depth(depth: f32) {
    expect_within(&[depth_at(SIZE / 2, SIZE / 2)], &[depth], 1e-4);
}

/// Checks the whole stencil buffer.
#[track_caller]
pub fn expect_stencil(value: u32) {
    stencils().expect_equal(&Picture::flat(value));
}

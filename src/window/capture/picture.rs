//! Frames as PNG files, and the differences between them.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::path::Path;

use png::{BitDepth, ColorType};

use super::{Medium, folder};
use crate::format::{Element, number::to_unorm};
use crate::surface::Image;
use crate::sys::memory::try_vec;
use crate::sys::record::refuse_lfs_pointer;

const FULL: u16 = u16::MAX;

/// Pixels as a PNG file holds them: top row first, 16-bit samples high byte first.
pub struct Picture {
    width: u32,
    height: u32,
    color: ColorType,
    depth: BitDepth,
    bytes: Vec<u8>,
}

pub struct Difference {
    /// In words that follow "differs".
    pub how: String,
    /// A dimmed copy with the differing pixels in magenta, if the sizes agree.
    pub marked: Option<Picture>,
}

/// Names the usual reasons why a checkout has no picture at `path`.
fn open_png(path: &Path) -> io::Result<BufReader<File>> {
    let refuse = |why| Err(io::Error::other(why));
    match (path.is_file(), path.is_symlink()) {
        (true, _) => {}
        (false, true) => return refuse("it is a link that leads to no file"),
        (false, false) => return refuse("it is not a file"),
    }
    let mut file = BufReader::new(File::open(path)?);
    let start = file.fill_buf()?;
    refuse_lfs_pointer(start)?;
    if start.starts_with(b"\x89PNG") && !start.starts_with(b"\x89PNG\r\n\x1A\n") {
        return refuse("its line ends were converted; have Git treat it as binary");
    }
    Ok(file)
}

fn filled<T: Clone>(value: T, len: usize) -> io::Result<Vec<T>> {
    try_vec(value, len).map_err(|_| ErrorKind::OutOfMemory.into())
}

impl Picture {
    fn blank(width: u32, height: u32, color: ColorType, depth: BitDepth) -> io::Result<Self> {
        let pixel_bytes = color.samples() * depth as usize / 8;
        Ok(Self {
            width,
            height,
            color,
            depth,
            bytes: filled(0, width as usize * height as usize * pixel_bytes)?,
        })
    }

    /// Colour indices become grey levels. Channels of more than 8 bits become 16.
    pub fn of(image: &Image, medium: Medium) -> io::Result<Self> {
        let [red_bits, .., alpha_bits] = image.format().bits();
        let indexed = image.format().element == Element::Index8;
        let color = if indexed {
            ColorType::Grayscale
        } else if medium == Medium::Memory && alpha_bits > 0 && image.base().stored()[3] {
            ColorType::Rgba
        } else {
            ColorType::Rgb
        };
        let depth = match red_bits {
            ..=8 => BitDepth::Eight,
            _ => BitDepth::Sixteen,
        };
        let mut picture = Self::blank(image.width(), image.height(), color, depth)?;
        let mut row = filled([0.0; 4], image.width() as usize)?;
        let mut resolved = filled(0, row.len() * image.format().bytes())?;
        picture.bytes.clear();
        for y in (0..image.height()).rev() {
            image.resolve_span(0, y, &mut resolved);
            image.format().decode_span(&resolved, &mut row);
            for &sample in row.iter().flat_map(|pixel| &pixel[..color.samples()]) {
                let bytes = &mut picture.bytes;
                match depth {
                    _ if indexed => bytes.push(sample as u8),
                    BitDepth::Eight => bytes.push(to_unorm(sample, 8) as u8),
                    _ => bytes.extend((to_unorm(sample, 16) as u16).to_be_bytes()),
                }
            }
        }
        Ok(picture)
    }

    /// Takes any kind of PNG, so that saved frames may go through an optimiser.
    pub fn compare(&self, path: &Path) -> io::Result<Option<Difference>> {
        let mut decoder = png::Decoder::new(open_png(path)?);
        decoder.set_transformations(png::Transformations::EXPAND);
        // Before decoding, since a small file can declare any size.
        let (width, height) = decoder.read_header_info()?.size();
        if (width, height) != (self.width, self.height) {
            let how = format!(
                "in size ({}x{}, not {width}x{height})",
                self.width, self.height
            );
            return Ok(Some(Difference { how, marked: None }));
        }
        let mut reader = decoder.read_info()?;
        let (color, depth) = reader.output_color_type();
        let mut expected = Self::blank(width, height, color, depth)?;
        reader.next_frame(&mut expected.bytes)?;
        self.difference(&expected)
    }

    pub fn save(&self, path: &Path) -> io::Result<()> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width, self.height);
        encoder.set_color(self.color);
        encoder.set_depth(self.depth);
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.bytes)?;
        writer.finish()?;
        folder::replace(path, &file)
    }

    /// Red, green, blue and alpha at 16 bits.
    fn pixel(&self, x: u32, y: u32) -> [u16; 4] {
        let first = (y as usize * self.width as usize + x as usize) * self.color.samples();
        let sample = |channel: usize| {
            let at = first + channel;
            u16::from_be_bytes(match self.depth {
                BitDepth::Sixteen => [self.bytes[2 * at], self.bytes[2 * at + 1]],
                _ => [self.bytes[at]; 2],
            })
        };
        match self.color {
            ColorType::Rgba => [0, 1, 2, 3].map(sample),
            ColorType::Rgb => [sample(0), sample(1), sample(2), FULL],
            ColorType::GrayscaleAlpha => [0, 0, 0, 1].map(sample),
            ColorType::Grayscale | ColorType::Indexed => [sample(0), sample(0), sample(0), FULL],
        }
    }

    /// For pictures of one size.
    fn difference(&self, expected: &Self) -> io::Result<Option<Difference>> {
        let encoding = |picture: &Self| (picture.color, picture.depth);
        if encoding(self) == encoding(expected) && self.bytes == expected.bytes {
            return Ok(None);
        }
        let Self { width, height, .. } = *self;
        let mut marked = Self::blank(width, height, ColorType::Rgb, BitDepth::Eight)?;
        let mut count = 0_u64;
        let mut first = None;
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        for ((x, y), mark) in places.zip(marked.bytes.chunks_exact_mut(3)) {
            let pixel = self.pixel(x, y);
            if pixel == expected.pixel(x, y) {
                let [red, green, blue, _] = pixel.map(u32::from);
                mark.fill(((red + green + blue) >> 11) as u8);
            } else {
                mark.copy_from_slice(&[255, 0, 255]);
                count += 1;
                first.get_or_insert((x, y));
            }
        }
        let total = u64::from(width) * u64::from(height);
        Ok(first.map(|(x, y)| Difference {
            how: format!("in {count} of {total} pixels (the first in column {x}, row {y})"),
            marked: Some(marked),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::{BaseFormat, Format};

    fn row(color: ColorType, depth: BitDepth, width: u32, bytes: &[u8]) -> Picture {
        let mut picture = Picture::blank(width, 1, color, depth).unwrap();
        picture.bytes.copy_from_slice(bytes);
        picture
    }

    #[test]
    fn the_encoding_is_no_difference() {
        let grey = row(ColorType::Grayscale, BitDepth::Eight, 1, &[7]);
        let rgba = row(ColorType::Rgba, BitDepth::Eight, 1, &[7, 7, 7, 255]);
        let deep = row(ColorType::Rgb, BitDepth::Sixteen, 1, &[7; 6]);
        assert!(grey.difference(&rgba).unwrap().is_none());
        assert!(deep.difference(&rgba).unwrap().is_none());
    }

    #[test]
    fn the_lowest_bit_of_alpha_is_a_difference() {
        let grey_alpha =
            |bytes: [u8; 8]| row(ColorType::GrayscaleAlpha, BitDepth::Sixteen, 2, &bytes);
        let Difference { how, marked } = grey_alpha([0; 8])
            .difference(&grey_alpha([0, 0, 0, 0, 0, 0, 0, 1]))
            .unwrap()
            .unwrap();
        assert_eq!(how, "in 1 of 2 pixels (the first in column 1, row 0)");
        assert_eq!(marked.unwrap().bytes, [0, 0, 0, 255, 0, 255]);
    }

    #[test]
    fn a_difference_is_placed_counted_and_marked() {
        let mut ours = [0; 27];
        ours[3..6].copy_from_slice(&[16, 80, 160]);
        let mut theirs = ours;
        (ours[17], theirs[22]) = (1, 1);
        let square = |bytes: [u8; 27]| Picture {
            height: 3,
            width: 3,
            ..row(ColorType::Rgb, BitDepth::Eight, 9, &bytes)
        };
        let found = square(ours).difference(&square(theirs)).unwrap().unwrap();
        assert_eq!(found.how, "in 2 of 9 pixels (the first in column 2, row 1)");
        let (black, magenta) = ([0; 3], [255, 0, 255]);
        let marks = [
            black, [32; 3], black, black, black, magenta, black, magenta, black,
        ];
        assert_eq!(found.marked.unwrap().bytes, marks.as_flattened());
    }

    #[test]
    fn the_same_bytes_in_another_encoding_differ() {
        let bytes = [1, 2, 3, 4];
        let rgba = row(ColorType::Rgba, BitDepth::Eight, 1, &bytes);
        let grey = row(ColorType::GrayscaleAlpha, BitDepth::Sixteen, 1, &bytes);
        assert_eq!(grey.pixel(0, 0), [0x102, 0x102, 0x102, 0x304]);
        assert!(grey.difference(&rgba).unwrap().is_some());
    }

    #[test]
    fn a_picture_keeps_what_the_buffer_shows() {
        use BaseFormat::{Index, Rgb, Rgba};
        let check = |format, base, medium, pixel: &[u8], wanted: &[u8]| {
            let mut image = Image::new(format, base, 3, 2, 1).unwrap();
            image.lease_mut().span([0, 1, 0], 1).copy_from_slice(pixel);
            let bytes = Picture::of(&image, medium).unwrap().bytes;
            assert_eq!(
                (&bytes[..wanted.len()], bytes.len()),
                (wanted, 6 * wanted.len())
            );
        };
        check(
            Format::BGRA8,
            Rgba,
            Medium::Memory,
            &[1, 2, 3, 4],
            &[3, 2, 1, 4],
        );
        check(
            Format::BGRA8,
            Rgba,
            Medium::Window,
            &[1, 2, 3, 4],
            &[3, 2, 1],
        );
        check(
            Format::BGRA8,
            Rgb,
            Medium::Memory,
            &[1, 2, 3, 4],
            &[3, 2, 1],
        );
        check(
            Format::RGB565,
            Rgba,
            Medium::Memory,
            &[0x1F, 0],
            &[0, 0, 255],
        );
        check(Format::INDEX8, Index, Medium::Memory, &[200], &[200]);
        check(
            Format::RGBA16,
            Rgb,
            Medium::Memory,
            &[1, 2, 3, 4, 5, 6, 7, 8],
            &[2, 1, 4, 3, 6, 5],
        );
    }

    #[test]
    fn a_file_is_compared_or_refused_with_the_cause() {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("frame.png");
        let picture = row(ColorType::Grayscale, BitDepth::Eight, 2, &[7, 8]);
        let refusal = || picture.compare(&path).err().unwrap().to_string();
        assert_eq!(refusal(), "it is not a file");
        std::fs::write(&path, b"\x89PNG\n\x1A\n").unwrap();
        assert!(refusal().starts_with("its line ends were converted"));
        std::fs::write(&path, b"a picture of another kind").unwrap();
        assert!(!refusal().contains("line ends"));
        picture.save(&path).unwrap();
        assert!(picture.compare(&path).unwrap().is_none());
        let narrow = row(ColorType::Grayscale, BitDepth::Eight, 1, &[7]);
        assert_eq!(
            narrow.compare(&path).unwrap().unwrap().how,
            "in size (1x1, not 2x1)"
        );
    }
}

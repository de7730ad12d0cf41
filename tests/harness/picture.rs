//! Reading the PNG files that programs save.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

/// A decoded PNG file.
#[derive(PartialEq)]
pub struct Picture {
    pub width: usize,
    pub height: usize,
    bytes: Vec<u8>,
}

impl Picture {
    pub fn open(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let file = File::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let mut reader = png::Decoder::new(BufReader::new(file)).read_info().unwrap();
        let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
        let info = reader.next_frame(&mut bytes).unwrap();
        Self {
            width: info.width as usize,
            height: info.height as usize,
            bytes,
        }
    }

    /// The bytes of each pixel, top row first.
    pub fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes
            .chunks(self.bytes.len() / (self.width * self.height))
    }

    /// The bytes of one pixel. As in OpenGL, `y` counts from the bottom.
    pub fn pixel(&self, x: usize, y: usize) -> &[u8] {
        let index = (self.height - 1 - y) * self.width + x;
        self.pixels().nth(index).unwrap()
    }
}

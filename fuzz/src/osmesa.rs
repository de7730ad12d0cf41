//! The context that most targets draw in.

use crate::input::Input;
use crate::library::call;
use crate::trace;

/// A format, a type and the bytes of a pixel.
pub type Layout = (u32, u32, usize);

pub const RGBA: Layout = (0x1908, 0x1401, 4);
pub const FLOATS: Layout = (0x1908, 0x1406, 16);
pub const LAYOUTS: [Layout; 8] = [
    RGBA,
    (0x1900, 0x1401, 1), // Colour index
    (1, 0x1401, 4),      // BGRA
    (2, 0x1401, 4),      // ARGB
    (0x1907, 0x1401, 3), // RGB
    (5, 0x8363, 2),      // RGB 5-6-5
    (0x1908, 0x1403, 8), // RGBA, 16 bits
    FLOATS,
];

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub layout: Layout,
    pub size: [usize; 2],
    pub depth_bits: u32,
}

impl Shape {
    pub fn new(layout: Layout, size: [usize; 2]) -> Self {
        Self {
            layout,
            size,
            depth_bits: 24,
        }
    }

    /// Mostly a few blocks, which are quick to fill. Some have several tiles.
    pub fn choose(input: &mut Input) -> Self {
        let layout = match input.seldom(2) {
            true => *input.pick(&LAYOUTS),
            false => RGBA,
        };
        let largest = *input.pick(&[[20, 20], [20, 20], [20, 20], [80, 8], [8, 80], [140, 70]]);
        Self {
            layout,
            size: largest.map(|side| side - input.below(side)),
            depth_bits: *input.pick(&[24, 16, 0, 32]),
        }
    }

    pub fn create_context(self, share: u64) -> u64 {
        trace!("context of {self:?}, sharing with {share}");
        let (format, _, bytes) = self.layout;
        let accum_bits = if bytes == 1 { 0 } else { 16 };
        call!(OSMesaCreateContextExt(
            format,
            self.depth_bits,
            8,
            accum_bits,
            share
        ))
    }
}

/// A current context. Its memory has no slack, so the sanitizer sees any stray write.
pub struct Context {
    pub handle: u64,
    pub shape: Shape,
    memory: *mut [u8],
}

impl Context {
    pub fn new(shape: Shape) -> Self {
        let ((_, kind, bytes), [width, height]) = (shape.layout, shape.size);
        let memory = Box::into_raw(vec![0; width * height * bytes].into_boxed_slice());
        let handle = shape.create_context(0);
        let bound = call!(OSMesaMakeCurrent(
            handle,
            memory.cast::<u8>(),
            kind,
            width,
            height
        ));
        assert_eq!(bound as u8, 1, "no context of {shape:?}");
        Self {
            handle,
            shape,
            memory,
        }
    }

    /// The colour buffer, once all is drawn.
    pub fn pixels(&self) -> Vec<u8> {
        call!(glFinish());
        // SAFETY: the library touches the memory only during a call.
        unsafe { &*self.memory }.to_vec()
    }

    pub fn is_blank(&self) -> bool {
        self.pixels().iter().all(|&byte| byte == 0)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        call!(OSMesaDestroyContext(self.handle));
        // SAFETY: it came from a box, and the library is done with it.
        drop(unsafe { Box::from_raw(self.memory) });
    }
}

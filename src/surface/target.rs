//! What a draw writes to, with no trace of whether it is a window or a framebuffer object.

use std::sync::Arc;

use super::Image;
use crate::format::Element;
use crate::state::Scissor;

/// The pixels with `x0 <= x < x1` and `y0 <= y < y1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x0: i32,
    pub y0: i32,
    pub x1: i32,
    pub y1: i32,
}

impl Rect {
    pub const fn new(x0: i32, y0: i32, x1: i32, y1: i32) -> Self {
        Self { x0, y0, x1, y1 }
    }

    /// The rectangle as GL commands give it. Far edges stop at `i32::MAX`.
    pub const fn sized(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self::new(
            x,
            y,
            x.saturating_add_unsigned(width),
            y.saturating_add_unsigned(height),
        )
    }

    /// The pixels of this that pass the scissor test.
    #[inline]
    pub fn scissored(self, scissor: &Scissor) -> Self {
        let ([x, y], [width, height]) = (scissor.origin, scissor.size);
        match scissor.enabled {
            true => self.intersect(Self::sized(x, y, width, height)),
            false => self,
        }
    }

    pub const fn is_empty(self) -> bool {
        self.x0 >= self.x1 || self.y0 >= self.y1
    }

    pub const fn width(self) -> u32 {
        if self.x0 < self.x1 {
            self.x1.abs_diff(self.x0)
        } else {
            0
        }
    }

    pub const fn height(self) -> u32 {
        if self.y0 < self.y1 {
            self.y1.abs_diff(self.y0)
        } else {
            0
        }
    }

    /// The pixels in both; possibly empty.
    pub fn intersect(self, other: Self) -> Self {
        Self::new(
            self.x0.max(other.x0),
            self.y0.max(other.y0),
            self.x1.min(other.x1),
            self.y1.min(other.y1),
        )
    }

    /// The smallest rectangle that holds the pixels of both.
    pub fn union(self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        if other.is_empty() {
            return self;
        }
        Self::new(
            self.x0.min(other.x0),
            self.y0.min(other.y0),
            self.x1.max(other.x1),
            self.y1.max(other.y1),
        )
    }
}

/// One two-dimensional buffer of a framebuffer: a layer of an image, less its texture border.
/// The samples of a multisample image are the layers from `layer` on.
#[derive(Clone, Debug)]
pub struct Plane {
    pub image: Arc<Image>,
    pub layer: u32,
    pub border: u32,
}

impl Plane {
    /// The whole of a two-dimensional image.
    pub fn whole(image: Arc<Image>) -> Self {
        Self {
            image,
            layer: 0,
            border: 0,
        }
    }

    /// Where pixel (0, 0) lies in the image. A one-dimensional texture has no border rows.
    pub fn origin(&self) -> [u32; 2] {
        [
            self.border,
            if self.image.height() > 1 {
                self.border
            } else {
                0
            },
        ]
    }

    /// The size without the border.
    pub fn size(&self) -> [u32; 2] {
        let [x, y] = self.origin();
        [self.image.width() - 2 * x, self.image.height() - 2 * y]
    }
}

/// The buffers that fragments go to. Every plane is at least `width` by `height`.
#[derive(Clone, Debug)]
pub struct Target {
    pub width: u32,
    pub height: u32,
    /// 1 without multisampling.
    pub samples: u32,
    /// Each colour buffer with its draw-buffer slot, which selects its mask and blend enable.
    pub color: Vec<(usize, Plane)>,
    pub depth: Option<Plane>,
    pub stencil: Option<Plane>,
    pub index_mode: bool,
    /// Whether any colour buffer of the framebuffer, drawn into or not, needs shading in floats.
    /// The arithmetic must not depend on the draw buffers (GL 1.5 appendix A).
    pub deep: bool,
    /// False if none of the images can belong to a texture.
    pub may_be_sampled: bool,
}

impl Target {
    pub fn planes(&self) -> impl Iterator<Item = &Plane> {
        let colors = self.color.iter().map(|(_, plane)| plane);
        colors.chain(&self.depth).chain(&self.stencil)
    }

    pub fn holds(&self, image: &Image) -> bool {
        (self.planes()).any(|plane| std::ptr::eq(&*plane.image, image))
    }

    /// Whether any buffer lies in the caller's memory.
    pub fn is_foreign(&self) -> bool {
        self.planes().any(|plane| plane.image.is_foreign())
    }

    /// Whether work that was queued for one can be drawn into the other.
    pub fn has_buffers_of(&self, other: &Self) -> bool {
        let shape = |target: &Self| (target.bounds(), target.color.len(), target.depth.is_some());
        let identity = |plane: &Plane| (Arc::as_ptr(&plane.image), plane.layer);
        shape(self) == shape(other) && self.planes().map(identity).eq(other.planes().map(identity))
    }

    /// Whether the colour buffers know which of their strips are `Blank`.
    pub fn records_colors(&self) -> bool {
        let records = |image: &Image| image.blanks.are_kept() && image.format().bytes() <= 4;
        self.color.iter().all(|(_, plane)| records(&plane.image))
    }

    /// Whether `GL_FRAMEBUFFER_SRGB` acts on any colour buffer.
    pub fn has_srgb(&self) -> bool {
        (self.color.iter()).any(|(_, plane)| plane.image.format().element == Element::Srgb8)
    }

    pub const fn bounds(&self) -> Rect {
        Rect::sized(0, 0, self.width, self.height)
    }
}

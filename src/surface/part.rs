//! One thread's share of a target, from which it borrows a buffer at a time.

use std::cell::Cell;

use super::blank::{Blank, Blanks, Record};
use super::{Image, Lease, Rect, Target};

/// One of a target's buffers.
#[derive(Clone, Copy)]
pub enum Slot {
    /// An index in `Target::color`.
    Color(usize),
    Depth,
    Stencil,
}

/// The sole use of a rectangle of all buffers of a target, by one thread.
pub struct Part<'a> {
    target: &'a Target,
    area: Rect,
    /// A program may attach one image twice, so only one buffer is out on loan at a time.
    lent: Cell<bool>,
}

impl<'a> Part<'a> {
    /// # Safety
    /// Nothing else may use those pixels while this lives.
    pub(super) unsafe fn new(target: &'a Target, area: Rect) -> Self {
        Self {
            target,
            area,
            lent: Cell::new(false),
        }
    }

    #[inline(always)]
    pub fn target(&self) -> &Target {
        self.target
    }

    /// In window coordinates.
    #[inline(always)]
    pub fn area(&self) -> Rect {
        self.area
    }

    /// One sample of a buffer. It has no pixels if there is no such buffer.
    #[inline(always)]
    pub fn lend(&self, slot: Slot, sample: u32) -> Loan<'_> {
        assert!(!self.lent.replace(true));
        let plane = match slot {
            Slot::Color(index) => self.target.color.get(index).map(|(_, plane)| plane),
            Slot::Depth => self.target.depth.as_ref(),
            Slot::Stencil => self.target.stencil.as_ref(),
        };
        let mut loan = Loan {
            lease: Lease::EMPTY,
            known: Known::Nothing,
            debtor: self.target.debtor(slot),
            lent: &self.lent,
        };
        let Some(plane) = plane else { return loan };
        let (image, [x, y], [width, height]) = (&*plane.image, plane.origin(), plane.size());
        let area = self.area.intersect(Rect::sized(0, 0, width, height));
        let layer = plane.layer + sample.min(image.samples() - 1);
        if !area.is_empty() && layer < image.layers() {
            let (x, y, size) = (
                x + area.x0 as u32,
                y + area.y0 as u32,
                [area.width(), area.height()],
            );
            loan.lease = Lease::of(image).crop([x, y, layer], [size[0], size[1], 1]);
            let area = Rect::sized(x as i32, y as i32, size[0], size[1]);
            loan.known = match image.blanks.of_tile(area, layer, image.bounds()) {
                Some(record) => Known::Tile(record),
                None => Known::Area(&image.blanks, area, layer),
            };
        }
        loan
    }
}

/// A buffer of a `Part`, until this is dropped.
pub struct Loan<'a> {
    lease: Lease<'a>,
    known: Known<'a>,
    /// The image, if it may owe clears.
    debtor: Option<&'a Image>,
    lent: &'a Cell<bool>,
}

/// Where the records of a loan's pixels are.
enum Known<'a> {
    Nothing,
    Tile(&'a Record),
    /// With the layer.
    Area(&'a Blanks, Rect, u32),
}

impl Loan<'_> {
    /// This forgets what is `blank`.
    #[inline(always)]
    pub fn lease(&mut self) -> Lease<'_> {
        match self.known {
            Known::Nothing => {}
            Known::Tile(record) => {
                if record.get().owed != 0 {
                    record.get().pay(self.lease.reborrow());
                }
                record.forget();
            }
            Known::Area(blanks, area, layer) => blanks.forget(area, layer),
        }
        self.lease.reborrow()
    }

    /// For a caller that reads no strip that is `blank`, and follows any write with `set_blank`.
    #[inline(always)]
    pub fn lease_strips(&mut self) -> Lease<'_> {
        match self.known {
            Known::Tile(_) => self.lease.reborrow(),
            _ => self.lease(),
        }
    }

    /// Whether `set_blank` may be given strips that are owed.
    #[inline(always)]
    pub fn may_owe(&self) -> bool {
        self.debtor.is_some() && matches!(self.known, Known::Tile(_))
    }

    #[inline(always)]
    pub fn pixel_bytes(&self) -> usize {
        self.lease.pixel_bytes()
    }

    /// The address of a pixel of the first row, and the step to the next row.
    #[inline(always)]
    pub fn place_of(&self, x: u32) -> (usize, isize) {
        (
            self.lease.address([x, 0, 0]).addr(),
            self.lease.strides()[0],
        )
    }

    /// `None` unless the loan is a whole tile of an image that keeps records.
    #[inline(always)]
    pub fn blank(&self) -> Option<Blank> {
        match self.known {
            Known::Tile(record) => Some(record.get()),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn set_blank(&mut self, blank: Blank) {
        if let Known::Tile(record) = self.known {
            record.set(blank);
            if let (Some(image), 1..) = (self.debtor, blank.owed) {
                image.note_owed_clear();
            }
        }
    }
}

impl Drop for Loan<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.lent.set(false);
    }
}

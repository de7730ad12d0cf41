//! The right to write pixels. Every write to an image goes through a [`Lease`].
//!
//! Leases never overlap, and nobody else reads their pixels meanwhile, because:
//!
//! 1. A first lease comes from an image that is not shared (`&mut Image`), or borrows the image's
//!    [`Keeper`], which has finished its work on it and can start none while it is borrowed.
//! 2. Any other lease is cut from a first one, which it borrows or consumes. The cuts for several
//!    threads, into rows or tiles, are all made here.
//! 3. Contexts that share an image have a keeper each. GL leaves their order to the program
//!    (GL 2.1 appendix D), as it does the validity of its pointers. A program that races gets mixed
//!    pixels, and no address is ever derived from them.
//! 4. A tile that is postponed, or left to the workers, is drawn by one thread, for which its other
//!    users wait. Likewise a clear that is owed.
//!
//! A command that reads and writes one image copies its source first.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::postponed::Debt;
use super::{Image, Part, Plane, Rect, Slot, TILE, Target};
use crate::format::{BaseFormat, Format};
use crate::sys::lock::MutexGuard;
use crate::sys::pool;

/// Whoever orders the work on shared images: a context's renderer, or a drawable.
///
/// # Safety
/// From the return of `finish_with` until the keeper is next used, no work of its own may touch
/// the image.
pub unsafe trait Keeper {
    fn finish_with(&mut self, image: &Image);
}

/// The sole use of a box of an image's pixels. Coordinates count from its corner.
pub struct Lease<'a> {
    origin: *mut u8,
    /// The steps in bytes to the next row and the next layer.
    strides: [isize; 2],
    size: [u32; 3],
    pixel_bytes: u32,
    format: Format,
    base: BaseFormat,
    pixels: PhantomData<&'a mut [u8]>,
}

// SAFETY: it is like a `&mut [u8]`.
unsafe impl Send for Lease<'_> {}
// SAFETY: likewise; a shared one writes no pixel.
unsafe impl Sync for Lease<'_> {}

impl Image {
    /// All of an image that is not shared.
    pub fn lease_mut(&mut self) -> Lease<'_> {
        self.settle();
        self.blanks.forget_all();
        Lease::of(self)
    }

    /// All of a shared image, once its keeper has finished with it.
    pub fn lease<'a>(&'a self, keeper: &'a mut dyn Keeper) -> Lease<'a> {
        keeper.finish_with(self);
        self.settle();
        self.blanks.forget_all();
        Lease::of(self)
    }
}

impl Plane {
    /// One sample of the plane.
    pub fn lease<'a>(&'a self, keeper: &'a mut dyn Keeper, sample: u32) -> Lease<'a> {
        let ([x, y], [width, height]) = (self.origin(), self.size());
        let whole = self.image.lease(keeper);
        whole.crop([x, y, self.layer + sample], [width, height, 1])
    }
}

impl<'a> Lease<'a> {
    pub(super) const EMPTY: Self = Self {
        origin: std::ptr::dangling_mut(),
        strides: [0; 2],
        size: [0; 3],
        pixel_bytes: 1,
        format: Format::INDEX8,
        base: BaseFormat::Index,
        pixels: PhantomData,
    };

    #[inline(always)]
    pub(super) fn of(image: &'a Image) -> Self {
        Self {
            origin: image.unsettled_origin().cast_mut(),
            strides: [image.pitch(), image.layer_pitch()],
            size: [image.width(), image.height(), image.layers()],
            pixel_bytes: image.format().bytes() as u32,
            format: image.format(),
            base: image.base(),
            pixels: PhantomData,
        }
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn base(&self) -> BaseFormat {
        self.base
    }

    #[inline(always)]
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    #[inline(always)]
    pub fn pixel_bytes(&self) -> usize {
        self.pixel_bytes as usize
    }

    /// The steps in bytes to the next row and the next layer.
    pub fn strides(&self) -> [isize; 2] {
        self.strides
    }

    /// Where a pixel lies, or would.
    #[inline(always)]
    pub fn address(&self, [x, y, z]: [u32; 3]) -> *mut u8 {
        let rows = y as isize * self.strides[0] + z as isize * self.strides[1];
        (self.origin.wrapping_offset(rows)).wrapping_add(x as usize * self.pixel_bytes())
    }

    /// The same pixels, for a while.
    #[inline(always)]
    pub fn reborrow(&mut self) -> Lease<'_> {
        Lease { ..*self }
    }

    /// The part of `size` that starts `at` a pixel. It must lie inside.
    #[inline(always)]
    pub fn crop(self, at: [u32; 3], size: [u32; 3]) -> Self {
        self.cut(at, size)
    }

    /// `crop`, for callers that keep their parts from overlapping.
    #[inline(always)]
    fn cut(&self, at: [u32; 3], size: [u32; 3]) -> Self {
        assert!((0..3).all(|axis| at[axis].saturating_add(size[axis]) <= self.size[axis]));
        Self {
            origin: self.address(at),
            size,
            ..*self
        }
    }

    /// The bytes of a row of the first layer; none beyond the last.
    #[inline(always)]
    pub fn row(&mut self, y: usize) -> &mut [u8] {
        let [width, height, layers] = self.size;
        if y >= height as usize || layers == 0 {
            return &mut [];
        }
        let (start, len) = (
            self.address([0, y as u32, 0]),
            width as usize * self.pixel_bytes(),
        );
        // SAFETY: the row lies in the lease, whose pixels are ours alone; see the module.
        unsafe { std::slice::from_raw_parts_mut(start, len) }
    }

    /// `row` for each of `rows`, with the bounds checked once.
    #[inline(always)]
    pub fn rows(&mut self, rows: Range<usize>) -> impl Iterator<Item = &mut [u8]> {
        let [width, height, layers] = self.size.map(|side| side as usize);
        let (len, end) = (
            width * self.pixel_bytes(),
            rows.end.min(height * layers.min(1)),
        );
        let (origin, stride) = (self.origin, self.strides[0]);
        (rows.start..end).map(move |y| {
            // SAFETY: as in `row`, and each is given once.
            unsafe { std::slice::from_raw_parts_mut(origin.offset(y as isize * stride), len) }
        })
    }

    /// Where four rows of `N` bytes start, from `x` bytes into row `y` on, if they lie inside.
    #[inline(always)]
    fn four_rows<const N: usize>(&self, [x, y]: [usize; 2]) -> Option<[*mut [u8; N]; 4]> {
        let [width, height, layers] = self.size.map(|side| side as usize);
        let first = self.address([0, y as u32, 0]).wrapping_add(x);
        (x + N <= width * self.pixel_bytes() && y + 4 <= height && layers > 0)
            .then(|| [0, 1, 2, 3].map(|row| first.wrapping_offset(row * self.strides[0]).cast()))
    }

    /// `N` bytes of each of four rows, from a byte of the first on, if they lie inside.
    #[inline(always)]
    pub fn read_four_rows<const N: usize>(&self, at: [usize; 2]) -> Option<[&[u8; N]; 4]> {
        let [a, b, c, d] = self.four_rows(at)?;
        // SAFETY: as in `row`.
        Some(unsafe { [&*a, &*b, &*c, &*d] })
    }

    /// The reverse of `read_four_rows`. It tells whether they lie inside, and so are written.
    #[inline(always)]
    pub fn write_four_rows<const N: usize>(&mut self, at: [usize; 2], rows: [[u8; N]; 4]) -> bool {
        let Some([a, b, c, d]) = self.four_rows(at) else {
            return false;
        };
        // SAFETY: as in `row`.
        unsafe { (*a, *b, *c, *d) = (rows[0], rows[1], rows[2], rows[3]) };
        true
    }

    /// The bytes of `count` pixels from `at` on. They must lie inside.
    #[inline]
    pub fn span(&mut self, at: [u32; 3], count: usize) -> &mut [u8] {
        let start = self.cut(at, [count as u32, 1, 1]).origin;
        // SAFETY: as in `row`.
        unsafe { std::slice::from_raw_parts_mut(start, count as u32 as usize * self.pixel_bytes()) }
    }

    /// Calls `row(y, z, bytes)` for each row, on all cores if that is worth it. A pixel takes about
    /// as long as copying `weight` of them.
    pub fn for_each_row(self, weight: u32, row: impl Fn(u32, u32, &mut [u8]) + Sync) {
        let [width, height, layers] = self.size;
        pool::for_each_row([width.saturating_mul(weight), height, layers], |y, z| {
            row(y, z, self.cut([0, y, z], [width, 1, 1]).row(0));
        });
    }

    /// Likewise `band(y, lease)` for each `rows` rows of all layers, or what is left of them.
    pub fn for_each_band(self, rows: u32, band: impl Fn(u32, Lease<'_>) + Sync) {
        let [width, height, layers] = self.size;
        let bands = [width * rows * layers, height.div_ceil(rows), 1];
        pool::for_each_row(bands, |index, _| {
            let y = index * rows;
            band(
                y,
                self.cut([0, y, 0], [width, rows.min(height - y), layers]),
            );
        });
    }
}

/// The sole use of all buffers of a target. It may go to another thread.
pub struct TargetLease<'a>(&'a Target);

impl<'a> TargetLease<'a> {
    /// # Safety
    /// The caller is the keeper of the target's images, and lends none of them while this lives.
    pub unsafe fn new(target: &'a Target) -> Self {
        Self(target)
    }

    pub fn target(&self) -> &'a Target {
        self.0
    }

    /// Whether `clear` can do without writing a buffer.
    pub fn may_owe(&self, slot: Slot) -> bool {
        self.0.debtor(slot).is_some()
    }

    /// Gives every pixel these bits, if the buffer `may_owe` them.
    pub fn clear(&mut self, slot: Slot, value: u32) {
        if let Some(image) = self.0.debtor(slot) {
            image.owe_clear(value);
        }
    }

    /// Lends out the colour buffers alone.
    pub fn with_colors(&mut self, work: impl FnOnce(&mut TargetLease<'_>)) {
        let colors = Target {
            depth: None,
            stencil: None,
            ..self.0.clone()
        };
        work(&mut TargetLease(&colors));
    }

    /// Cuts `area` into parts of `size`, from its corner on, and calls `work` once for each: on all
    /// cores if `shared`, and otherwise in order.
    pub fn for_each_part(
        &mut self,
        area: Rect,
        size: [u32; 2],
        shared: bool,
        work: &(dyn Fn(Part<'_>) + Sync),
    ) {
        let (_turns, (count, area_of)) = (self.settle(area, size), self.cut(area, size));
        // SAFETY: the parts do not overlap, and each is made once.
        let part = |number| work(unsafe { Part::new(self.0, area_of(number)) });
        match shared {
            true => pool::for_each(count, &part),
            false => (0..count).for_each(part),
        }
    }

    /// Leaves `for_each_part` to the workers. The images owe it for as long as the result lives.
    pub fn start_parts(
        self,
        area: Rect,
        size: [u32; 2],
        work: impl Fn(Part<'_>) + Send + Sync + 'static,
    ) -> Arc<pool::Loop> {
        assert!(!self.0.is_foreign());
        let _turns = self.settle(area, size);
        let ((count, area_of), target) = (self.cut(area, size), self.0.clone());
        // SAFETY: as above, and every other use of the images waits for the debt.
        let part = move |number| work(unsafe { Part::new(&target, area_of(number)) });
        let started = pool::start(count, part);
        for plane in self.0.planes() {
            (plane.image).set_owed(Some(Debt::Started(Arc::downgrade(&started))));
        }
        started
    }

    /// Has the images owe nothing, but for the clears that parts see to if they are tiles. Gives the
    /// turns of the images that may owe those.
    fn settle(&self, area: Rect, size: [u32; 2]) -> [Option<MutexGuard<'a, ()>>; 2] {
        let in_tiles = size == [TILE as u32; 2] && (area.x0 | area.y0) % TILE == 0;
        let debtors =
            [Slot::Depth, Slot::Stencil].map(|slot| self.0.debtor(slot).filter(|_| in_tiles));
        for Plane { image, .. } in self.0.planes() {
            if !debtors
                .iter()
                .flatten()
                .any(|&it| std::ptr::eq(it, &**image))
            {
                image.settle();
            }
        }
        debtors.map(|image| image.map(Image::take_turn))
    }

    /// The number of parts, and where each lies.
    fn cut(&self, area: Rect, size: [u32; 2]) -> (usize, impl Fn(usize) -> Rect + use<>) {
        let (columns, bounds) = (area.width().div_ceil(size[0]), self.0.bounds());
        let area_of = move |number: usize| {
            let (column, row) = (number as u32 % columns, number as u32 / columns);
            let x = area.x0 + (column * size[0]) as i32;
            let y = area.y0 + (row * size[1]) as i32;
            Rect::sized(x, y, size[0], size[1]).intersect(bounds)
        };
        (
            (columns * area.height().div_ceil(size[1])) as usize,
            area_of,
        )
    }
}

/// The keeper of images that nothing is drawing with.
#[cfg(test)]
pub struct Idle;

#[cfg(test)]
// SAFETY: it has no work.
unsafe impl Keeper for Idle {
    fn finish_with(&mut self, _: &Image) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(width: u32, height: u32) -> Target {
        let image = Image::new(Format::INDEX8, BaseFormat::Index, width, height, 1).unwrap();
        let plane = Plane::whole(Arc::new(image));
        Target {
            width,
            height,
            samples: 1,
            color: vec![(0, plane.clone()), (1, plane)],
            depth: None,
            stencil: None,
            index_mode: true,
            deep: false,
            may_be_sampled: false,
        }
    }

    #[test]
    fn rows_bands_and_parts_each_cover_every_pixel_once() {
        let target = target(700, 301);
        let image = &target.color[0].1.image;
        let count = |row: &mut [u8]| row.iter_mut().for_each(|pixel| *pixel += 1);
        let count_all = |mut lease: Lease| (0..99).for_each(|y| count(lease.row(y)));
        image
            .lease(&mut Idle)
            .for_each_row(1, |_, _, row| count(row));
        image
            .lease(&mut Idle)
            .for_each_band(4, |_, band| count_all(band));
        // SAFETY: nothing else uses the image.
        let mut lease = unsafe { TargetLease::new(&target) };
        lease.for_each_part(target.bounds(), [64, 48], true, &|part| {
            count_all(part.lend(Slot::Color(0), 0).lease());
        });
        (0..301).for_each(|y| image.read_span([0, y, 0], 700, |row| assert_eq!(row, [3; 700])));
    }

    #[test]
    fn a_reader_waits_for_parts_that_were_started() {
        let target = target(700, 301);
        // SAFETY: nothing else uses the image.
        let lease = unsafe { TargetLease::new(&target) };
        let _started = lease.start_parts(target.bounds(), [64, 48], |part| {
            let mut loan = part.lend(Slot::Color(0), 0);
            (loan.lease().rows(0..48).flatten()).for_each(|pixel| *pixel += 1);
        });
        let image = &target.color[0].1.image;
        for y in (0..301).rev() {
            image.read_span([0, y, 0], 700, |row| assert_eq!(row, [1; 700]));
        }
    }

    #[test]
    #[should_panic(expected = "lent")]
    fn an_image_that_is_attached_twice_is_not_lent_twice() {
        let target = target(4, 4);
        // SAFETY: nothing else uses the image.
        let mut lease = unsafe { TargetLease::new(&target) };
        lease.for_each_part(target.bounds(), [4, 4], false, &|part| {
            let _both = [0, 1].map(|index| part.lend(Slot::Color(index), 0));
        });
    }
}

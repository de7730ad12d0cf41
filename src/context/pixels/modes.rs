//! Pixel storage and transfer modes, pixel maps and the polygon stipple (GL 1.5 §3.6.1, §3.6.3).

use std::ffi::c_void;

use super::ClientImage;
use crate::command::Params;
use crate::command::arguments::{NULL_POINTER, Scalar};
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::format::number::to_unorm;
use crate::format::{BaseFormat, Format};
use crate::gl::*;
use crate::imaging::{Conversion, Group, MapName, Source};
use crate::objects::buffer::BufferTarget;
use crate::state::{Dirty, PixelMode};
use crate::surface::Image;

const STIPPLE_SIZE: [u32; 3] = [32, 32, 1];

/// The scale or bias that `name` stands for.
fn factor(mode: &mut PixelMode, name: GLenum) -> Option<&mut f32> {
    let (values, channel) = match name {
        GL_DEPTH_SCALE => return Some(&mut mode.depth_scale),
        GL_DEPTH_BIAS => return Some(&mut mode.depth_bias),
        GL_RED_SCALE => (&mut mode.color.scale, 0),
        GL_GREEN_SCALE => (&mut mode.color.scale, 1),
        GL_BLUE_SCALE => (&mut mode.color.scale, 2),
        GL_ALPHA_SCALE => (&mut mode.color.scale, 3),
        GL_RED_BIAS => (&mut mode.color.bias, 0),
        GL_GREEN_BIAS => (&mut mode.color.bias, 1),
        GL_BLUE_BIAS => (&mut mode.color.bias, 2),
        GL_ALPHA_BIAS => (&mut mode.color.bias, 3),
        GL_POST_CONVOLUTION_RED_SCALE..=GL_POST_CONVOLUTION_ALPHA_SCALE => (
            &mut mode.post_convolution.scale,
            name - GL_POST_CONVOLUTION_RED_SCALE,
        ),
        GL_POST_CONVOLUTION_RED_BIAS..=GL_POST_CONVOLUTION_ALPHA_BIAS => (
            &mut mode.post_convolution.bias,
            name - GL_POST_CONVOLUTION_RED_BIAS,
        ),
        GL_POST_COLOR_MATRIX_RED_SCALE..=GL_POST_COLOR_MATRIX_ALPHA_SCALE => (
            &mut mode.post_color_matrix.scale,
            name - GL_POST_COLOR_MATRIX_RED_SCALE,
        ),
        GL_POST_COLOR_MATRIX_RED_BIAS..=GL_POST_COLOR_MATRIX_ALPHA_BIAS => (
            &mut mode.post_color_matrix.bias,
            name - GL_POST_COLOR_MATRIX_RED_BIAS,
        ),
        _ => return None,
    };
    Some(&mut values[channel as usize])
}

/// A C type in which pixel maps are given and returned.
pub trait MapEntry: Scalar {
    fn from_entry(entry: f64, is_index: bool) -> Self;
}

impl MapEntry for f32 {
    fn from_entry(entry: f64, _: bool) -> Self {
        entry as f32
    }
}

impl MapEntry for u32 {
    fn from_entry(entry: f64, is_index: bool) -> Self {
        if is_index {
            entry.round() as i64 as u32
        } else {
            to_unorm(entry as f32, u32::BITS)
        }
    }
}

impl MapEntry for u16 {
    fn from_entry(entry: f64, is_index: bool) -> Self {
        (if is_index {
            u32::from_entry(entry, true)
        } else {
            to_unorm(entry as f32, u16::BITS)
        }) as u16
    }
}

impl Context {
    pub(crate) fn pixel_store(&mut self, name: GLenum, value: Params) -> GlResult {
        let state = self.edit(Dirty::NONE);
        let store = match name {
            GL_PACK_SWAP_BYTES..=GL_PACK_ALIGNMENT
            | GL_PACK_SKIP_IMAGES
            | GL_PACK_IMAGE_HEIGHT
            | GL_PACK_INVERT_MESA => &mut state.pack,
            _ => &mut state.unpack,
        };
        let count = || {
            u32::try_from(value.int()?).map_err(|_| GlError::InvalidValue("the value is negative"))
        };
        match name {
            GL_PACK_SWAP_BYTES | GL_UNPACK_SWAP_BYTES => store.swap_bytes = value.boolean()?,
            GL_PACK_LSB_FIRST | GL_UNPACK_LSB_FIRST => store.lsb_first = value.boolean()?,
            GL_PACK_INVERT_MESA => store.invert = value.boolean()?,
            GL_PACK_ROW_LENGTH | GL_UNPACK_ROW_LENGTH => store.row_length = count()?,
            GL_PACK_IMAGE_HEIGHT | GL_UNPACK_IMAGE_HEIGHT => store.image_height = count()?,
            GL_PACK_SKIP_PIXELS | GL_UNPACK_SKIP_PIXELS => store.skip_pixels = count()?,
            GL_PACK_SKIP_ROWS | GL_UNPACK_SKIP_ROWS => store.skip_rows = count()?,
            GL_PACK_SKIP_IMAGES | GL_UNPACK_SKIP_IMAGES => store.skip_images = count()?,
            GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT => {
                GlError::InvalidValue("the alignment is not 1, 2, 4 or 8")
                    .unless(matches!(value.int()?, 1 | 2 | 4 | 8))?;
                store.alignment = count()?;
            }
            _ => return Err(GlError::InvalidEnum("not a pixel storage mode")),
        }
        Ok(())
    }

    pub(crate) fn pixel_transfer(&mut self, name: GLenum, value: Params) -> GlResult {
        let mode = &mut self.edit(Dirty::NONE).pixel;
        match name {
            GL_MAP_COLOR => mode.map_color = value.boolean()?,
            GL_MAP_STENCIL => mode.map_stencil = value.boolean()?,
            GL_INDEX_SHIFT => mode.index_shift = value.int()?,
            GL_INDEX_OFFSET => mode.index_offset = value.int()?,
            _ => {
                let factor = factor(mode, name);
                *factor.ok_or(GlError::InvalidEnum("not a pixel transfer mode"))? =
                    value.float()?;
            }
        }
        Ok(())
    }

    pub(crate) fn pixel_zoom(&mut self, x: f32, y: f32) -> GlResult {
        self.edit(Dirty::NONE).pixel.zoom = [x, y];
        Ok(())
    }

    /// # Safety
    /// `values` is null, an offset into the unpack buffer, or the address of `size` entries.
    pub(crate) unsafe fn pixel_map<T: MapEntry>(
        &mut self,
        name: GLenum,
        size: i32,
        values: *const T,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let name = MapName::try_from(name)?;
        let size = name.check_size(size)?;
        let length = (size * size_of::<T>()) as u128;
        let memory = self.memory(
            BufferTarget::PixelUnpack,
            values.cast(),
            length,
            size_of::<T>(),
        )?;
        let memory = memory.ok_or(NULL_POINTER)?;
        let entry = |at| {
            // SAFETY: the caller's promise, or the check of the buffer's bounds.
            let value = unsafe { memory.address.cast::<T>().add(at).read_unaligned() };
            if name.holds_indices() {
                value.to_double()
            } else {
                value.to_normalized().into()
            }
        };
        let entries: Vec<f64> = (0..size).map(entry).collect();
        self.submit_call("glPixelMap", move |context| {
            context
                .imaging
                .tables
                .maps
                .set(name, entries.iter().copied());
            Ok(())
        })
    }

    /// # Safety
    /// `out` is null, an offset into the pack buffer, or has room for the map.
    pub(crate) unsafe fn get_pixel_map<T: MapEntry>(
        &mut self,
        name: GLenum,
        out: *mut T,
    ) -> GlResult {
        let name = MapName::try_from(name)?;
        let entries = self.imaging.tables.maps.get(name);
        let length = (entries.len() * size_of::<T>()) as u128;
        let memory = self.memory(BufferTarget::PixelPack, out.cast(), length, size_of::<T>())?;
        let memory = memory.ok_or(NULL_POINTER)?;
        for (at, &entry) in entries.iter().enumerate() {
            let value = T::from_entry(entry, name.holds_indices());
            // SAFETY: the caller's promise, or the check of the buffer's bounds.
            unsafe { memory.address.cast::<T>().add(at).write_unaligned(value) };
        }
        Ok(())
    }

    /// `glPolygonStipple` (GL 1.5 §3.5.2).
    pub(crate) fn polygon_stipple(&mut self, image: ClientImage) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let pixels = self
            .unpack(image, STIPPLE_SIZE, false)?
            .ok_or(NULL_POINTER)?;
        let read_row = pixels.source().bit_row_reader();
        let pattern: [u32; 32] = std::array::from_fn(|y| {
            let mut row = [0; 4];
            read_row(y as u32, &mut row);
            u32::from_le_bytes(row)
        });
        self.submit_call("glPolygonStipple", move |context| {
            context.edit(Dirty::RASTER).polygon.stipple_pattern = pattern;
            Ok(())
        })
    }

    /// `glGetPolygonStipple` (GL 1.5 §6.1.5).
    pub(crate) fn get_polygon_stipple(&mut self, image: ClientImage) -> GlResult {
        let mut out = self.pack(image, STIPPLE_SIZE, false)?.ok_or(NULL_POINTER)?;
        let [width, height, _] = STIPPLE_SIZE;
        let mut indices = Image::new(Format::INDEX8, BaseFormat::Index, width, height, 1)?;
        for (y, bits) in (0..).zip(self.state.polygon.stipple_pattern) {
            for (x, index) in (0..).zip(indices.lease_mut().row(y)) {
                *index = (bits >> x & 1) as u8;
            }
        }
        Ok(Conversion::default().run(Group::Index, Source::image(&indices), out.sink())?)
    }
}

impl ClientImage {
    /// The bits of `glBitmap` or of the polygon stipple.
    ///
    /// # Safety
    /// As for `new`.
    pub unsafe fn bitmap(bits: *const u8) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::new(GL_COLOR_INDEX, GL_BITMAP, bits.cast::<c_void>()) }
    }
}

//! Reads the elements of vertex arrays.
//!
//! An element that lies outside its buffer object reads as zeros.

use std::ops::Range;
use std::sync::Arc;

use half::f16;

use crate::command::arguments::{Scalar, normalize};
use crate::enums::Attribute;
use crate::error::GlResult;
use crate::geometry::mesh::Mesh;
use crate::objects::buffer::Store;
use crate::objects::vertex_array::{Array, ComponentType, Layout, VertexArray};
use crate::simd::store_whole;
use crate::state::Current;

/// Which elements to read.
pub enum Elements<'a> {
    Range(Range<u32>),
    List(&'a [u32]),
}

/// An enabled array, ready to read.
struct Source {
    attribute: Attribute,
    layout: Layout,
    start: *const u8,
    stride: usize,
    /// The elements below this may be read.
    limit: u32,
    _keep_alive: Option<Arc<Store>>,
}

/// The arrays of one draw. It is empty between draws.
#[derive(Default)]
pub struct Sources {
    list: Vec<Source>,
    mask: u32,
}

// SAFETY: the pointers live only during a command.
unsafe impl Send for Sources {}

impl Sources {
    /// Opens the enabled arrays that are `wanted`.
    ///
    /// # Safety
    /// Until `close`, each array in the program's memory must hold the elements asked of it.
    /// An indexed draw may ask for all from its least index to its greatest.
    pub unsafe fn open(&mut self, arrays: &VertexArray, wanted: u32) -> GlResult {
        self.close();
        for attribute in Attribute::each(arrays.enabled) {
            let source = Source::new(attribute, &arrays.arrays[attribute as usize])?;
            if let Some(source) = source.filter(|_| wanted & attribute.bit() != 0) {
                self.list.push(source);
                self.mask |= attribute.bit();
            }
        }
        Ok(())
    }

    pub fn close(&mut self) {
        self.list.clear();
        self.mask = 0;
    }

    /// A bit for each attribute that has an array.
    pub fn mask(&self) -> u32 {
        self.mask
    }

    /// How many elements have a position.
    pub fn positions(&self) -> u32 {
        let position = self
            .list
            .first()
            .filter(|source| source.attribute == Attribute::Position);
        position.map_or(0, |source| source.limit)
    }

    /// Adds `elements` to the planes of `mesh`.
    pub fn append(&self, mesh: &mut Mesh, elements: &Elements) {
        for source in &self.list {
            source.append(&mut mesh.planes[source.attribute as usize], elements);
        }
    }
}

/// One element of each enabled array.
#[derive(Default)]
pub struct Element {
    pub values: Current,
    /// For the types that take the general way.
    converted: Vec<[f32; 4]>,
}

impl Element {
    /// Gives a bit for each attribute that it has read.
    ///
    /// # Safety
    /// Each enabled array in the program's memory must hold the element.
    #[inline]
    pub unsafe fn read(&mut self, arrays: &VertexArray, element: u32) -> GlResult<u32> {
        let mut read = 0;
        for attribute in Attribute::each(arrays.enabled) {
            let array = &arrays.arrays[attribute as usize];
            let Some(source) = Source::new(attribute, array)? else {
                continue;
            };
            let value = source.floats(element).unwrap_or_else(|| {
                self.converted.clear();
                source.append(&mut self.converted, &Elements::List(&[element]));
                self.converted[0]
            });
            store_whole(&mut self.values[attribute], value);
            read |= attribute.bit();
        }
        Ok(read)
    }
}

impl Source {
    /// `None` for an array that has nowhere to read from.
    #[inline(always)]
    fn new(attribute: Attribute, array: &Array) -> GlResult<Option<Self>> {
        let bytes = array.layout.bytes();
        let stride = if array.stride == 0 {
            bytes
        } else {
            array.stride
        };
        let store = array
            .buffer
            .as_ref()
            .map(|buffer| buffer.store())
            .transpose()?;
        let (start, limit) = match &store {
            Some(store) => match store.span(array.pointer, bytes) {
                Some(start) => (
                    start.cast_const(),
                    (store.size() - array.pointer - bytes) / stride + 1,
                ),
                None => return Ok(None),
            },
            None if array.in_buffer || array.pointer == 0 => return Ok(None),
            // A base vertex can make an element negative.
            None => (
                std::ptr::with_exposed_provenance(array.pointer),
                i32::MAX as usize,
            ),
        };
        let (layout, limit) = (array.layout, limit as u32);
        Ok(Some(Self {
            attribute,
            layout,
            start,
            stride,
            limit,
            _keep_alive: store,
        }))
    }

    /// An element of an array of floats.
    #[inline(always)]
    fn floats(&self, element: u32) -> Option<[f32; 4]> {
        let first = self.start.wrapping_add(element as usize * self.stride);
        let component = |index: usize, missing: f32| match index < self.layout.size {
            // SAFETY: as in `each`.
            true => unsafe { first.cast::<f32>().add(index).read_unaligned() },
            false => missing,
        };
        (self.layout.component == ComponentType::Float && element < self.limit).then(|| {
            [
                component(0, 0.0),
                component(1, 0.0),
                component(2, 0.0),
                component(3, 1.0),
            ]
        })
    }

    fn append(&self, out: &mut Vec<[f32; 4]>, elements: &Elements) {
        use Attribute::{Color, EdgeFlag, Normal, SecondaryColor};
        use ComponentType::*;
        let normalized = matches!(self.attribute, Normal | Color | SecondaryColor);
        let unsigned = |max: u32| move |value: u32| normalize(value.into(), max.into(), false);
        let signed = |max: i32| move |value: i32| normalize(value.into(), max.into(), true);
        match (self.layout.component, normalized) {
            (Float, _) => self.convert(out, elements, |value: f32| value),
            (Double, _) => self.convert(out, elements, |value: f64| value as f32),
            (Half, _) => self.convert(out, elements, |bits| f16::from_bits(bits).to_f32_const()),
            (UnsignedByte, true) if self.layout.bgra => {
                self.each(out, elements, |[b, g, r, a]: [u8; 4]| {
                    [r, g, b, a].map(Scalar::to_normalized)
                })
            }
            (UnsignedByte, true) => self.convert(out, elements, u8::to_normalized),
            (UnsignedByte, false) => {
                let most = if self.attribute == EdgeFlag {
                    1
                } else {
                    u8::MAX
                };
                self.each(out, elements, |[value]: [u8; 1]| {
                    [value.min(most).into(), 0.0, 0.0, 1.0]
                });
            }
            (Byte, _) => self.convert(out, elements, i8::to_normalized),
            (Short, false) => self.convert(out, elements, |value: i16| value.into()),
            (Short, true) => self.convert(out, elements, |value: i16| {
                signed(i16::MAX.into())(value.into())
            }),
            (UnsignedShort, _) => self.convert(out, elements, |value: u16| {
                unsigned(u16::MAX.into())(value.into())
            }),
            (Int, false) => self.convert(out, elements, |value: i32| value as f32),
            (Int, true) => self.convert(out, elements, signed(i32::MAX)),
            (UnsignedInt, _) => self.convert(out, elements, unsigned(u32::MAX)),
        }
    }

    /// Converts each component, and takes missing ones from (0, 0, 0, 1).
    #[inline(always)]
    fn convert<T: bytemuck::Pod>(
        &self,
        out: &mut Vec<[f32; 4]>,
        elements: &Elements,
        to: impl Fn(T) -> f32,
    ) {
        match self.layout.size {
            1 => self.each(out, elements, |[x]: [T; 1]| [to(x), 0.0, 0.0, 1.0]),
            2 => self.each(out, elements, |[x, y]: [T; 2]| [to(x), to(y), 0.0, 1.0]),
            3 => self.each(out, elements, |[x, y, z]: [T; 3]| {
                [to(x), to(y), to(z), 1.0]
            }),
            _ => self.each(out, elements, |[x, y, z, w]: [T; 4]| {
                [to(x), to(y), to(z), to(w)]
            }),
        }
    }

    #[inline(always)]
    fn each<E: bytemuck::Pod>(
        &self,
        out: &mut Vec<[f32; 4]>,
        elements: &Elements,
        convert: impl Fn(E) -> [f32; 4],
    ) {
        assert_eq!(size_of::<E>(), self.layout.bytes());
        let Self {
            start,
            stride,
            limit,
            ..
        } = *self;
        let read = |element: u32| {
            let address = start.wrapping_add(element as usize * stride);
            // SAFETY: only elements below `limit` are read. Those lie inside a buffer object, which
            // is kept alive; for the program's memory it is the promise made to `open`.
            convert(unsafe { address.cast::<E>().read_unaligned() })
        };
        match elements {
            Elements::Range(range) => {
                let end = out.len() + range.len();
                out.extend((range.start..range.end.min(limit)).map(read));
                out.resize(end, [0.0; 4]);
            }
            Elements::List(list) => {
                out.extend(list.iter().map(|&element| {
                    if element < limit {
                        read(element)
                    } else {
                        [0.0; 4]
                    }
                }));
            }
        }
    }
}

//! Reads the elements of vertex arrays.
//!
//! An element that lies outside its buffer object reads as zeros.

use std::ops::Range;
use std::sync::Arc;

use half::f16;
use smallvec::SmallVec;

use super::needs::Needs;
use crate::command::arguments::{Scalar, normalize};
use crate::enums::{Attribute, AttributeSet};
use crate::error::GlResult;
use crate::geometry::mesh::Mesh;
use crate::objects::buffer::Store;
use crate::objects::ready::ArrayKey;
use crate::objects::vertex_array::{Array, ComponentType, Layout, VertexArray};
use crate::simd::store_whole;
use crate::state::Current;

/// Which elements to read.
pub enum Elements<'a> {
    Range(Range<u32>),
    List(&'a [u32]),
}

impl Elements<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Range(range) => range.len(),
            Self::List(list) => list.len(),
        }
    }
}

/// Each enabled array, and the attribute that it gives (GL 2.1 §2.8).
#[inline(always)]
fn enabled(arrays: &VertexArray) -> impl Iterator<Item = (Attribute, &Array)> {
    let mut enabled = arrays.enabled;
    if enabled & Attribute::Generic0.bit() != 0 {
        enabled &= !Attribute::Position.bit();
    }
    Attribute::each(enabled).map(|name| {
        let attribute = match name {
            Attribute::Generic0 => Attribute::Position,
            _ => name,
        };
        (attribute, &arrays.arrays[name as usize])
    })
}

/// An enabled array, ready to read.
struct Source {
    attribute: Attribute,
    layout: Layout,
    start: *const u8,
    stride: usize,
    /// The elements below this may be read.
    limit: u32,
    divisor: u32,
    store: Option<Arc<Store>>,
}

/// The arrays of one draw. It is empty between draws.
#[derive(Default)]
pub struct Sources {
    list: Vec<Source>,
    mask: AttributeSet,
}

// SAFETY: the pointers live only during a command.
unsafe impl Send for Sources {}

impl Sources {
    /// Opens the enabled arrays that a draw needs.
    ///
    /// # Safety
    /// Until `close`, each array in the program's memory must hold the elements asked of it.
    /// An indexed draw may ask for all from its least index to its greatest.
    pub unsafe fn open(&mut self, arrays: &VertexArray, needs: Needs) -> GlResult {
        static BLANK: [f64; 4] = [0.0; 4];
        let Needs {
            wanted,
            overwritten,
        } = needs;
        self.close();
        self.mask = wanted & Attribute::InstanceId.bit();
        for (attribute, array) in enabled(arrays) {
            let source = Source::new(attribute, array)?;
            if let Some(mut source) = source.filter(|_| wanted & attribute.bit() != 0) {
                if overwritten & attribute.bit() != 0 {
                    (source.start, source.stride) = (BLANK.as_ptr().cast(), 0);
                }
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
    pub fn mask(&self) -> AttributeSet {
        self.mask
    }

    /// If all arrays are in buffer objects: what tells them from any others, and the first's store.
    pub fn identity(&self) -> Option<(SmallVec<[ArrayKey; 4]>, Arc<Store>)> {
        let first = self.list.first()?.store.as_ref()?;
        let keys = self.list.iter().map(|source| {
            Some(ArrayKey {
                attribute: source.attribute,
                layout: source.layout,
                version: source
                    .store
                    .as_ref()
                    .filter(|_| source.divisor == 0)?
                    .version(),
                address: source.start.addr(),
                stride: source.stride,
            })
        });
        Some((keys.collect::<Option<_>>()?, first.clone()))
    }

    /// How many elements can be drawn. A vertex shader needs no position, as in every major driver.
    pub fn drawable(&self, needs_position: bool) -> u32 {
        let by_vertex = self.list.iter().filter(|source| source.divisor == 0);
        let position = (by_vertex.clone()).find(|source| source.attribute == Attribute::Position);
        match position {
            Some(position) => position.limit,
            None if needs_position && self.mask & Attribute::Position.bit() == 0 => 0,
            None => (by_vertex.map(|source| source.limit).max()).unwrap_or(i32::MAX as u32),
        }
    }

    /// Adds `elements` of one instance to the planes of `mesh`.
    pub fn append(&self, mesh: &mut Mesh, elements: &Elements, instance: u32) {
        for source in &self.list {
            let plane = &mut mesh.planes[source.attribute as usize];
            let Some(shared) = instance.checked_div(source.divisor) else {
                source.append(plane, elements);
                continue;
            };
            let start = plane.len();
            source.append(plane, &Elements::List(&[shared]));
            plane.resize(start + elements.len(), plane[start]);
        }
        if self.mask & Attribute::InstanceId.bit() != 0 {
            let plane = &mut mesh.planes[Attribute::InstanceId as usize];
            plane.resize(plane.len() + elements.len(), [f32::from_bits(instance); 4]);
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
    pub unsafe fn read(&mut self, arrays: &VertexArray, element: u32) -> GlResult<AttributeSet> {
        let mut read = 0;
        for (attribute, array) in enabled(arrays) {
            let Some(source) = Source::new(attribute, array)? else {
                continue;
            };
            let element = if source.divisor == 0 { element } else { 0 };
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
                Some(start) => (start, (store.size() - array.pointer - bytes) / stride + 1),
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
            divisor: array.divisor,
            store,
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
        let normalized =
            self.layout.normalized || matches!(self.attribute, Normal | Color | SecondaryColor);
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
                self.convert(out, elements, |value: u8| value.min(most).into());
            }
            (Byte, false) => self.convert(out, elements, |value: i8| value.into()),
            (Byte, true) => self.convert(out, elements, i8::to_normalized),
            (Short, false) => self.convert(out, elements, |value: i16| value.into()),
            (Short, true) => self.convert(out, elements, |value: i16| {
                signed(i16::MAX.into())(value.into())
            }),
            (UnsignedShort, false) => self.convert(out, elements, |value: u16| value.into()),
            (UnsignedShort, true) => self.convert(out, elements, |value: u16| {
                unsigned(u16::MAX.into())(value.into())
            }),
            (Int, false) => self.convert(out, elements, |value: i32| value as f32),
            (Int, true) => self.convert(out, elements, signed(i32::MAX)),
            (UnsignedInt, false) => self.convert(out, elements, |value: u32| value as f32),
            (UnsignedInt, true) => self.convert(out, elements, unsigned(u32::MAX)),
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

//! Vertex arrays, and the object that holds a set of them (GL 1.5 §2.8, ARB_vertex_array_object).

use super::buffer::BufferBinding;
use crate::enums::{Attribute, AttributeSet, gl_enum};
use crate::gl::GL_BGRA;

/// The attributes that can come from an array are the first.
pub const ARRAY_COUNT: usize = Attribute::Generic15 as usize + 1;

gl_enum! {
    pub enum ComponentType {
        Byte = GL_BYTE, UnsignedByte = GL_UNSIGNED_BYTE, Short = GL_SHORT,
        UnsignedShort = GL_UNSIGNED_SHORT, Int = GL_INT, UnsignedInt = GL_UNSIGNED_INT,
        Half = GL_HALF_FLOAT, Float = GL_FLOAT, Double = GL_DOUBLE,
    }

    pub enum IndexType {
        UnsignedByte = GL_UNSIGNED_BYTE, UnsignedShort = GL_UNSIGNED_SHORT,
        UnsignedInt = GL_UNSIGNED_INT,
    }
}

impl ComponentType {
    pub fn bytes(self) -> usize {
        match self {
            Self::Byte | Self::UnsignedByte => 1,
            Self::Short | Self::UnsignedShort | Self::Half => 2,
            Self::Int | Self::UnsignedInt | Self::Float => 4,
            Self::Double => 8,
        }
    }
}

/// What one element of an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    pub component: ComponentType,
    /// Components in an element, from 1 to 4.
    pub size: usize,
    /// Red and blue are swapped (EXT_vertex_array_bgra).
    pub bgra: bool,
    /// Whether a generic attribute's integers map to 0..=1 or -1..=1.
    pub normalized: bool,
}

impl Layout {
    pub const fn new(component: ComponentType, size: usize) -> Self {
        Self {
            component,
            size,
            bgra: false,
            normalized: false,
        }
    }

    pub fn reported_size(self) -> u32 {
        if self.bgra { GL_BGRA } else { self.size as u32 }
    }

    pub fn bytes(self) -> usize {
        self.component.bytes() * self.size
    }
}

#[derive(Clone)]
pub struct Array {
    pub layout: Layout,
    /// As the program gave it: zero means tightly packed.
    pub stride: usize,
    /// An address in the program's memory, or an offset if the array is `in_buffer`.
    pub pointer: usize,
    pub buffer: BufferBinding,
    /// It stays set when the buffer is deleted, so that an offset is never taken for an address.
    pub in_buffer: bool,
    /// EXT_vertex_array's hint of how many elements are static.
    pub static_count: i32,
    /// The instances that share an element, or 0 if each vertex has its own.
    pub divisor: u32,
}

#[derive(Clone)]
pub struct VertexArray {
    pub name: u32,
    pub arrays: [Array; ARRAY_COUNT],
    /// A bit for each enabled [`Attribute`].
    pub enabled: AttributeSet,
    pub element_buffer: BufferBinding,
}

impl VertexArray {
    pub fn new(name: u32) -> Self {
        let arrays = std::array::from_fn(|index| Array {
            layout: match Attribute::ALL[index] {
                Attribute::EdgeFlag => Layout::new(ComponentType::UnsignedByte, 1),
                Attribute::FogCoord | Attribute::Index => Layout::new(ComponentType::Float, 1),
                Attribute::Normal | Attribute::SecondaryColor => {
                    Layout::new(ComponentType::Float, 3)
                }
                _ => Layout::new(ComponentType::Float, 4),
            },
            stride: 0,
            pointer: 0,
            buffer: None,
            in_buffer: false,
            static_count: 0,
            divisor: 0,
        });
        Self {
            name,
            arrays,
            enabled: 0,
            element_buffer: None,
        }
    }

    pub fn bindings(&mut self) -> impl Iterator<Item = &mut BufferBinding> {
        self.arrays
            .iter_mut()
            .map(|array| &mut array.buffer)
            .chain([&mut self.element_buffer])
    }
}

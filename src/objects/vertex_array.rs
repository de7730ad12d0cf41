//! Vertex arrays, and the object that holds a set of them (GL 1.5 §2.8, ARB_vertex_array_object).

use super::buffer::BufferBinding;
use crate::enums::{Attribute, gl_enum};

/// Every attribute but the materials can come from an array.
pub const ARRAY_COUNT: usize = Attribute::TexCoord7 as usize + 1;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub component: ComponentType,
    /// Components in an element, from 1 to 4.
    pub size: usize,
    /// Red and blue are swapped (EXT_vertex_array_bgra).
    pub bgra: bool,
}

impl Layout {
    pub const fn new(component: ComponentType, size: usize) -> Self {
        Self {
            component,
            size,
            bgra: false,
        }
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
}

#[derive(Clone)]
pub struct VertexArray {
    pub name: u32,
    pub arrays: [Array; ARRAY_COUNT],
    /// A bit for each enabled [`Attribute`].
    pub enabled: u32,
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

//! The commands that describe vertex arrays, and the client attribute stack (GL 1.5 §2.8, §6.1.14).

use std::ffi::c_void;

use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::context::Context;
use crate::enums::{Attribute, texture_unit};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_ATTRIB_STACK_DEPTH;
use crate::objects::buffer::{BufferBinding, bound_name};
use crate::objects::vertex_array::{Array, ComponentType, Layout, VertexArray};
use crate::state::PixelStore;

/// What `GL_CLIENT_VERTEX_ARRAY_BIT` saves.
#[derive(Clone)]
pub struct ClientState {
    /// The bound vertex array object. Its entry in the table of names is stale while it is here.
    pub arrays: VertexArray,
    pub array_buffer: BufferBinding,
    active_texture: usize,
    restart_enabled: bool,
    restart_index: u32,
    /// EXT_compiled_vertex_array's first and count. Each draw reads the arrays all the same.
    locked: [i32; 2],
}

impl Default for ClientState {
    fn default() -> Self {
        Self {
            arrays: VertexArray::new(0),
            array_buffer: None,
            active_texture: 0,
            restart_enabled: false,
            restart_index: 0,
            locked: [0; 2],
        }
    }
}

/// An entry of the client attribute stack.
pub struct SavedClient {
    arrays: Option<ClientState>,
    pixel_store: Option<([PixelStore; 2], [BufferBinding; 2])>,
}

/// The names of one array's state. `GL_NONE` stands where it has no such state.
struct ArrayNames {
    attribute: Attribute,
    enable: GLenum,
    size: GLenum,
    component: GLenum,
    stride: GLenum,
    pointer: GLenum,
    buffer: GLenum,
    static_count: GLenum,
}

macro_rules! array_names {
    ($($attribute:ident: $enable:ident $size:ident $component:ident $stride:ident $pointer:ident
        $buffer:ident $count:ident;)+) => {
        [$(ArrayNames {
            attribute: Attribute::$attribute, enable: $enable, size: $size, component: $component,
            stride: $stride, pointer: $pointer, buffer: $buffer, static_count: $count,
        }),+]
    };
}

const ARRAY_NAMES: [ArrayNames; 8] = array_names! {
    Position: GL_VERTEX_ARRAY GL_VERTEX_ARRAY_SIZE GL_VERTEX_ARRAY_TYPE GL_VERTEX_ARRAY_STRIDE
        GL_VERTEX_ARRAY_POINTER GL_VERTEX_ARRAY_BUFFER_BINDING GL_VERTEX_ARRAY_COUNT_EXT;
    Normal: GL_NORMAL_ARRAY GL_NONE GL_NORMAL_ARRAY_TYPE GL_NORMAL_ARRAY_STRIDE
        GL_NORMAL_ARRAY_POINTER GL_NORMAL_ARRAY_BUFFER_BINDING GL_NORMAL_ARRAY_COUNT_EXT;
    Color: GL_COLOR_ARRAY GL_COLOR_ARRAY_SIZE GL_COLOR_ARRAY_TYPE GL_COLOR_ARRAY_STRIDE
        GL_COLOR_ARRAY_POINTER GL_COLOR_ARRAY_BUFFER_BINDING GL_COLOR_ARRAY_COUNT_EXT;
    TexCoord0: GL_TEXTURE_COORD_ARRAY GL_TEXTURE_COORD_ARRAY_SIZE GL_TEXTURE_COORD_ARRAY_TYPE
        GL_TEXTURE_COORD_ARRAY_STRIDE GL_TEXTURE_COORD_ARRAY_POINTER
        GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING GL_TEXTURE_COORD_ARRAY_COUNT_EXT;
    SecondaryColor: GL_SECONDARY_COLOR_ARRAY GL_SECONDARY_COLOR_ARRAY_SIZE
        GL_SECONDARY_COLOR_ARRAY_TYPE GL_SECONDARY_COLOR_ARRAY_STRIDE
        GL_SECONDARY_COLOR_ARRAY_POINTER GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING GL_NONE;
    FogCoord: GL_FOG_COORD_ARRAY GL_NONE GL_FOG_COORD_ARRAY_TYPE GL_FOG_COORD_ARRAY_STRIDE
        GL_FOG_COORD_ARRAY_POINTER GL_FOG_COORD_ARRAY_BUFFER_BINDING GL_NONE;
    Index: GL_INDEX_ARRAY GL_NONE GL_INDEX_ARRAY_TYPE GL_INDEX_ARRAY_STRIDE
        GL_INDEX_ARRAY_POINTER GL_INDEX_ARRAY_BUFFER_BINDING GL_INDEX_ARRAY_COUNT_EXT;
    EdgeFlag: GL_EDGE_FLAG_ARRAY GL_NONE GL_NONE GL_EDGE_FLAG_ARRAY_STRIDE
        GL_EDGE_FLAG_ARRAY_POINTER GL_EDGE_FLAG_ARRAY_BUFFER_BINDING GL_EDGE_FLAG_ARRAY_COUNT_EXT;
};

impl ClientState {
    pub fn restart_index(&self) -> Option<u32> {
        self.restart_enabled.then_some(self.restart_index)
    }

    /// `attribute`, with `TexCoord0` standing for the client's active unit.
    fn selected(&self, attribute: Attribute) -> Attribute {
        match attribute {
            Attribute::TexCoord0 => Attribute::tex_coord(self.active_texture),
            _ => attribute,
        }
    }

    /// The array that has `name` in the given column of its names.
    fn named(&self, name: GLenum, column: impl Fn(&ArrayNames) -> GLenum) -> Option<Attribute> {
        let names = ARRAY_NAMES
            .iter()
            .find(|names| name != GL_NONE && column(names) == name)?;
        Some(self.selected(names.attribute))
    }

    pub fn capability(&self, name: GLenum) -> Option<bool> {
        if name == GL_PRIMITIVE_RESTART_NV {
            return Some(self.restart_enabled);
        }
        Some(self.arrays.enabled & self.named(name, |names| names.enable)?.bit() != 0)
    }

    pub fn set_capability(&mut self, name: GLenum, on: bool) -> Option<()> {
        if name == GL_PRIMITIVE_RESTART_NV {
            self.restart_enabled = on;
        } else {
            self.enable(self.named(name, |names| names.enable)?, on);
        }
        Some(())
    }

    pub(super) fn enable(&mut self, attribute: Attribute, on: bool) {
        let others = self.arrays.enabled & !attribute.bit();
        self.arrays.enabled = if on { others | attribute.bit() } else { others };
    }

    pub fn query(&self, name: GLenum) -> Option<Values> {
        let array = |column: fn(&ArrayNames) -> GLenum| {
            self.named(name, column)
                .map(|attribute| &self.arrays.arrays[attribute as usize])
        };
        match name {
            GL_CLIENT_ACTIVE_TEXTURE => Some((GL_TEXTURE0 + self.active_texture as u32).into()),
            GL_PRIMITIVE_RESTART_INDEX_NV => Some(self.restart_index.into()),
            GL_ARRAY_ELEMENT_LOCK_FIRST_EXT => Some(self.locked[0].into()),
            GL_ARRAY_ELEMENT_LOCK_COUNT_EXT => Some(self.locked[1].into()),
            GL_VERTEX_ARRAY_BINDING => Some(self.arrays.name.into()),
            GL_ARRAY_BUFFER_BINDING => Some(bound_name(&self.array_buffer).into()),
            GL_ELEMENT_ARRAY_BUFFER_BINDING => Some(bound_name(&self.arrays.element_buffer).into()),
            _ => (self.capability(name).map(Values::from))
                .or_else(|| Some(array(|names| names.size)?.layout.reported_size().into()))
                .or_else(|| Some(array(|names| names.component)?.layout.component.into()))
                .or_else(|| Some(array(|names| names.stride)?.stride.into()))
                .or_else(|| Some(bound_name(&array(|names| names.buffer)?.buffer).into()))
                .or_else(|| Some(array(|names| names.static_count)?.static_count.into())),
        }
    }

    /// The errors that every pointer command shares. Returns the stride.
    fn check_place(&self, stride: i32, pointer: *const c_void) -> GlResult<usize> {
        let stride =
            usize::try_from(stride).map_err(|_| GlError::InvalidValue("the stride is negative"))?;
        GlError::InvalidOperation("the arrays of a vertex array object must be in buffer objects")
            .unless(self.arrays.name == 0 || self.array_buffer.is_some() || pointer.is_null())?;
        Ok(stride)
    }

    fn point(
        &mut self,
        attribute: Attribute,
        layout: Layout,
        stride: usize,
        pointer: usize,
    ) -> &mut Array {
        let array = &mut self.arrays.arrays[self.selected(attribute) as usize];
        let buffer = self.array_buffer.clone();
        *array = Array {
            layout,
            stride,
            pointer,
            in_buffer: buffer.is_some(),
            buffer,
            static_count: 0,
            divisor: array.divisor,
        };
        array
    }
}

/// GL 1.5 table 2.4, with ARB_half_float_vertex and EXT_vertex_array_bgra.
fn checked_layout(attribute: Attribute, size: i32, component: GLenum) -> GlResult<Layout> {
    use ComponentType::*;
    let component = ComponentType::try_from(component)?;
    let coordinate = matches!(component, Short | Int | Half | Float | Double);
    let generic = attribute >= Attribute::Generic0;
    let (sizes, allowed) = match attribute {
        _ if generic => (1..=4, true),
        Attribute::Position => (2..=4, coordinate),
        Attribute::Normal => (3..=3, coordinate || component == Byte),
        Attribute::Color => (3..=4, true),
        Attribute::SecondaryColor => (3..=3, true),
        Attribute::FogCoord => (1..=1, matches!(component, Half | Float | Double)),
        Attribute::Index => (
            1..=1,
            matches!(component, UnsignedByte | Short | Int | Float | Double),
        ),
        Attribute::EdgeFlag => (1..=1, true),
        _ => (1..=4, coordinate),
    };
    GlError::InvalidEnum("this array cannot have that type").unless(allowed)?;
    if size as GLenum == GL_BGRA
        && (generic || matches!(attribute, Attribute::Color | Attribute::SecondaryColor))
    {
        GlError::InvalidValue("GL_BGRA needs GL_UNSIGNED_BYTE")
            .unless(component == UnsignedByte)?;
        return Ok(Layout {
            bgra: true,
            ..Layout::new(component, 4)
        });
    }
    GlError::InvalidValue("this array cannot have that size").unless(sizes.contains(&size))?;
    Ok(Layout::new(component, size as usize))
}

/// The parts of an element in the order of memory, with `None` for those left out (table 2.5).
fn interleaved_parts(format: GLenum) -> GlResult<[(Attribute, Option<Layout>); 4]> {
    let floats = |size| (size != 0).then_some(Layout::new(ComponentType::Float, size));
    let bytes = Some(Layout::new(ComponentType::UnsignedByte, 4));
    let (tex, color, normal, position) = match format {
        GL_V2F => (0, None, 0, 2),
        GL_V3F => (0, None, 0, 3),
        GL_C4UB_V2F => (0, bytes, 0, 2),
        GL_C4UB_V3F => (0, bytes, 0, 3),
        GL_C3F_V3F => (0, floats(3), 0, 3),
        GL_N3F_V3F => (0, None, 3, 3),
        GL_C4F_N3F_V3F => (0, floats(4), 3, 3),
        GL_T2F_V3F => (2, None, 0, 3),
        GL_T4F_V4F => (4, None, 0, 4),
        GL_T2F_C4UB_V3F => (2, bytes, 0, 3),
        GL_T2F_C3F_V3F => (2, floats(3), 0, 3),
        GL_T2F_N3F_V3F => (2, None, 3, 3),
        GL_T2F_C4F_N3F_V3F => (2, floats(4), 3, 3),
        GL_T4F_C4F_N3F_V4F => (4, floats(4), 3, 4),
        _ => return Err(GlError::InvalidEnum("not an interleaved format")),
    };
    Ok([
        (Attribute::TexCoord0, floats(tex)),
        (Attribute::Color, color),
        (Attribute::Normal, floats(normal)),
        (Attribute::Position, floats(position)),
    ])
}

impl Context {
    /// Every `gl*Pointer`. Only those of EXT_vertex_array have a `static_count`.
    pub(crate) fn array_pointer(
        &mut self,
        attribute: Attribute,
        size: i32,
        component: GLenum,
        stride: i32,
        static_count: i32,
        pointer: *const c_void,
    ) -> GlResult {
        let layout = checked_layout(attribute, size, component)?;
        let client = &mut self.vertex.client;
        let stride = client.check_place(stride, pointer)?;
        GlError::InvalidValue("the count is negative").unless(static_count >= 0)?;
        client
            .point(attribute, layout, stride, pointer.expose_provenance())
            .static_count = static_count;
        Ok(())
    }

    pub(crate) fn interleaved_arrays(
        &mut self,
        format: GLenum,
        stride: i32,
        pointer: *const c_void,
    ) -> GlResult {
        use Attribute::{EdgeFlag, FogCoord, Index, SecondaryColor};
        let client = &mut self.vertex.client;
        let parts = interleaved_parts(format)?;
        let stride = match client.check_place(stride, pointer)? {
            0 => parts
                .iter()
                .filter_map(|part| part.1)
                .map(Layout::bytes)
                .sum(),
            stride => stride,
        };
        for attribute in [EdgeFlag, Index, SecondaryColor, FogCoord] {
            client.enable(attribute, false);
        }
        let mut place = pointer.expose_provenance();
        for (attribute, layout) in parts {
            client.enable(client.selected(attribute), layout.is_some());
            if let Some(layout) = layout {
                // The offsets from a null pointer are no more readable than it is.
                client.point(attribute, layout, stride, place).in_buffer |= pointer.is_null();
                place = place.wrapping_add(layout.bytes());
            }
        }
        Ok(())
    }

    pub(crate) fn client_state(&mut self, name: GLenum, on: bool) -> GlResult {
        self.vertex
            .client
            .set_capability(name, on)
            .ok_or(GlError::InvalidEnum("not a vertex array"))
    }

    pub(crate) fn client_active_texture(&mut self, unit: GLenum) -> GlResult {
        self.vertex.client.active_texture = texture_unit(unit)?;
        Ok(())
    }

    pub(crate) fn primitive_restart_index(&mut self, index: u32) -> GlResult {
        self.vertex.client.restart_index = index;
        Ok(())
    }

    pub(crate) fn lock_arrays(&mut self, first: i32, count: i32) -> GlResult {
        GlError::InvalidValue("the range is negative or empty").unless(first >= 0 && count > 0)?;
        let locked = &mut self.vertex.client.locked;
        GlError::InvalidOperation("the arrays are locked already").unless(locked[1] == 0)?;
        *locked = [first, count];
        Ok(())
    }

    pub(crate) fn unlock_arrays(&mut self) -> GlResult {
        let [_, count] = std::mem::take(&mut self.vertex.client.locked);
        GlError::InvalidOperation("the arrays are not locked").unless(count != 0)
    }

    /// # Safety
    /// `out` is null, or has room for a pointer.
    pub(crate) unsafe fn get_pointer(&mut self, name: GLenum, out: *mut *mut c_void) -> GlResult {
        let (client, tracer) = (&self.vertex.client, &self.vertex.tracer);
        let pointer = match name {
            GL_DEBUG_CALLBACK_FUNCTION | GL_DEBUG_CALLBACK_USER_PARAM => {
                self.debug_pointer(name).map(<*const c_void>::cast_mut)
            }
            GL_SELECTION_BUFFER_POINTER => {
                tracer.selection.as_ref().map(|output| output.start.cast())
            }
            GL_FEEDBACK_BUFFER_POINTER => tracer
                .feedback
                .as_ref()
                .map(|(output, _)| output.start.cast()),
            _ => {
                let attribute = client.named(name, |names| names.pointer);
                let attribute =
                    attribute.ok_or(GlError::InvalidEnum("not the name of a pointer"))?;
                Some(std::ptr::with_exposed_provenance_mut(
                    client.arrays.arrays[attribute as usize].pointer,
                ))
            }
        };
        // SAFETY: the caller's promise.
        unsafe { write_pointer(out, pointer) }
    }

    pub(crate) fn push_client_attrib(&mut self, mask: GLbitfield) -> GlResult {
        let vertex = &mut self.vertex;
        GlError::StackOverflow("the client attribute stack is full")
            .unless(vertex.client_stack.len() < MAX_ATTRIB_STACK_DEPTH)?;
        vertex.client_stack.push(SavedClient {
            arrays: (mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0).then(|| vertex.client.clone()),
            pixel_store: (mask & GL_CLIENT_PIXEL_STORE_BIT != 0).then(|| {
                (
                    [self.state.pack, self.state.unpack],
                    self.buffers.pixel.clone(),
                )
            }),
        });
        Ok(())
    }

    pub(crate) fn pop_client_attrib(&mut self) -> GlResult {
        let saved = self.vertex.client_stack.pop();
        let saved = saved.ok_or(GlError::StackUnderflow(
            "the client attribute stack is empty",
        ))?;
        if let Some((stores, buffers)) = saved.pixel_store {
            [self.state.pack, self.state.unpack] = stores;
            self.buffers.pixel = buffers;
        }
        if let Some(mut client) = saved.arrays {
            // An object that has been deleted meanwhile does not come back.
            if self.bind_vertex_array(client.arrays.name).is_err() {
                client.arrays = self.vertex.client.arrays.clone();
            }
            self.vertex.client = client;
        }
        Ok(())
    }
}

/// # Safety
/// `out` is null, or has room for a pointer.
pub(in crate::context) unsafe fn write_pointer(
    out: *mut *mut c_void,
    pointer: Option<*mut c_void>,
) -> GlResult {
    NULL_POINTER.unless(!out.is_null())?;
    // SAFETY: the caller's promise.
    unsafe { out.write_unaligned(pointer.unwrap_or_default()) };
    Ok(())
}

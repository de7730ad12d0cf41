//! Buffer objects (GL 1.5 §2.9, ARB_map_buffer_range).

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::ready::ReadyDraws;
use crate::enums::gl_enum;
use crate::error::{GlError, GlResult};
use crate::gl::{GL_MAP_READ_BIT, GL_MAP_WRITE_BIT, GLbitfield};
use crate::sys::lock::{Mutex, MutexGuard};
use crate::sys::memory::Buffer;

/// The largest data store. `GL_BUFFER_SIZE` must fit a `GLint`.
const MAX_SIZE: usize = i32::MAX as usize;

gl_enum! {
    pub enum BufferTarget {
        Array = GL_ARRAY_BUFFER, ElementArray = GL_ELEMENT_ARRAY_BUFFER,
        PixelPack = GL_PIXEL_PACK_BUFFER, PixelUnpack = GL_PIXEL_UNPACK_BUFFER,
        CopyRead = GL_COPY_READ_BUFFER, CopyWrite = GL_COPY_WRITE_BUFFER,
    }

    pub enum Usage {
        StreamDraw = GL_STREAM_DRAW, StreamRead = GL_STREAM_READ, StreamCopy = GL_STREAM_COPY,
        StaticDraw = GL_STATIC_DRAW, StaticRead = GL_STATIC_READ, StaticCopy = GL_STATIC_COPY,
        DynamicDraw = GL_DYNAMIC_DRAW, DynamicRead = GL_DYNAMIC_READ, DynamicCopy = GL_DYNAMIC_COPY,
    }

    pub enum Access { ReadOnly = GL_READ_ONLY, WriteOnly = GL_WRITE_ONLY, ReadWrite = GL_READ_WRITE }
}

impl Access {
    /// The same access as flags of `glMapBufferRange`.
    pub fn flags(self) -> GLbitfield {
        match self {
            Self::ReadOnly => GL_MAP_READ_BIT,
            Self::WriteOnly => GL_MAP_WRITE_BIT,
            Self::ReadWrite => GL_MAP_READ_BIT | GL_MAP_WRITE_BIT,
        }
    }
}

/// Stands for one store's contents at one time. No other store, or time, has the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Version(u64);

fn new_version() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Relaxed)
}

/// The bytes of a buffer object.
///
/// The program may write them through a mapping or from another context, so they are reached by
/// pointer only. A command holds the `Arc` while it works, and `glBufferData` makes a new store.
pub struct Store {
    bytes: Buffer<u8>,
    size: usize,
    version: AtomicU64,
    pub ready: Mutex<ReadyDraws>,
}

impl Store {
    pub fn zeroed(size: usize) -> GlResult<Arc<Self>> {
        GlError::OverCap("a buffer object must be under relicgl's cap of 2 GiB")
            .unless(size <= MAX_SIZE)?;
        let bytes = Buffer::zeroed(size)?;
        Ok(Arc::new(Self {
            bytes,
            size,
            version: new_version().into(),
            ready: Mutex::default(),
        }))
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn version(&self) -> Version {
        Version(self.version.load(Relaxed))
    }

    /// The address of `length` bytes at `offset`, if all of them lie in the store.
    pub fn span(&self, offset: usize, length: usize) -> Option<*const u8> {
        let inside = offset.checked_add(length)? <= self.size();
        inside.then(|| {
            self.bytes
                .start()
                .as_ptr()
                .wrapping_add(offset)
                .cast_const()
        })
    }

    /// As `span`, for whoever may write the bytes.
    pub fn span_mut(&self, offset: usize, length: usize) -> Option<*mut u8> {
        self.version.store(new_version(), Relaxed);
        *self.ready.lock() = ReadyDraws::default();
        self.span(offset, length).map(<*const u8>::cast_mut)
    }
}

/// The part of a store that the program has mapped.
#[derive(Clone)]
pub struct Mapping {
    pub range: Range<usize>,
    pub flags: GLbitfield,
}

pub struct Contents {
    pub store: Arc<Store>,
    pub usage: Usage,
    /// That of the latest mapping.
    pub access: Access,
    pub mapping: Option<Mapping>,
}

impl Contents {
    pub fn new(store: Arc<Store>, usage: Usage) -> Self {
        Self {
            store,
            usage,
            access: Access::ReadWrite,
            mapping: None,
        }
    }

    /// Where the mapping starts.
    pub fn map_pointer(&self) -> Option<*mut u8> {
        self.store.span_mut(self.mapping.as_ref()?.range.start, 0)
    }
}

pub struct BufferObject {
    pub name: u32,
    contents: Mutex<Contents>,
}

/// What a binding point holds.
pub type BufferBinding = Option<Arc<BufferObject>>;

/// The name that `glGet` reports for `binding`.
pub fn bound_name(binding: &BufferBinding) -> u32 {
    binding.as_ref().map_or(0, |buffer| buffer.name)
}

impl BufferObject {
    pub fn new(name: u32) -> GlResult<Self> {
        let contents = Contents::new(Store::zeroed(0)?, Usage::StaticDraw);
        Ok(Self {
            name,
            contents: Mutex::new(contents),
        })
    }

    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock()
    }

    /// The store, for a command that reads or writes it.
    pub fn store(&self) -> GlResult<Arc<Store>> {
        let contents = self.contents();
        GlError::InvalidOperation("the buffer object is mapped")
            .unless(contents.mapping.is_none())?;
        Ok(Arc::clone(&contents.store))
    }
}

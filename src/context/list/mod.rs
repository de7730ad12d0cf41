//! Display lists (GL 1.5 §5.4).

mod command;

pub use command::Command;

use std::ffi::c_void;

use super::vertex::merge_geometry;
use super::{Context, current};
use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::enums::{ListMode, gl_enum};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_LIST_NESTING;
use crate::objects::list::List;
use crate::state::Dirty;
use crate::sys::float_mode;
use crate::sys::memory::{check_headroom, try_copy};

/// Enough for the glyphs of two fonts.
const CACHE_SIZE: usize = 512;

/// Room for so many commands is kept from one list to the next, since some programs compile a large
/// one in each frame.
const MOST_SPARE: usize = (16 << 20) / size_of::<Command>();

#[derive(Default)]
pub(super) struct Lists {
    /// Whether commands are recorded. That pauses while one runs under `GL_COMPILE_AND_EXECUTE`.
    compiling: bool,
    open: Option<OpenList>,
    spare: Vec<Command>,
    nesting: usize,
    /// Lists called lately, by `name % CACHE_SIZE`, so that a line of text takes no locks.
    cache: Vec<Option<(u32, List<Command>)>>,
    cache_generation: u64,
}

struct OpenList {
    name: u32,
    mode: ListMode,
    /// `None` once memory has run out.
    commands: Option<Vec<Command>>,
}

gl_enum! {
    /// How `glCallLists` is given its names.
    enum NameType {
        Byte = GL_BYTE, UnsignedByte = GL_UNSIGNED_BYTE, Short = GL_SHORT,
        UnsignedShort = GL_UNSIGNED_SHORT, Int = GL_INT, UnsignedInt = GL_UNSIGNED_INT,
        Float = GL_FLOAT, TwoBytes = GL_2_BYTES, ThreeBytes = GL_3_BYTES, FourBytes = GL_4_BYTES,
    }
}

impl NameType {
    fn size(self) -> usize {
        match self {
            Self::Byte | Self::UnsignedByte => 1,
            Self::Short | Self::UnsignedShort | Self::TwoBytes => 2,
            Self::ThreeBytes => 3,
            Self::Int | Self::UnsignedInt | Self::Float | Self::FourBytes => 4,
        }
    }

    /// The offset from the list base. A negative one wraps.
    #[inline]
    fn read(self, bytes: &[u8]) -> u32 {
        use bytemuck::pod_read_unaligned as read;
        match self {
            Self::Byte => bytes[0] as i8 as u32,
            Self::UnsignedByte => bytes[0].into(),
            Self::Short => read::<i16>(bytes) as u32,
            Self::UnsignedShort => read::<u16>(bytes).into(),
            Self::Int | Self::UnsignedInt => read(bytes),
            Self::Float => read::<f32>(bytes) as i64 as u32,
            Self::TwoBytes | Self::ThreeBytes | Self::FourBytes => bytes
                .iter()
                .fold(0, |name, &byte| name << 8 | u32::from(byte)),
        }
    }
}

const NAME_ZERO: GlError = GlError::InvalidValue("a list cannot have the name 0");
const NEGATIVE_COUNT: GlError = GlError::InvalidValue("the number of lists is negative");

impl Context {
    /// Whether a listable command must be recorded now.
    #[inline(always)]
    pub fn is_compiling(&self) -> bool {
        self.lists.compiling
    }

    /// Unlike `is_compiling`, it also holds while a recorded command is being executed.
    pub(super) fn has_open_list(&self) -> bool {
        self.lists.open.is_some()
    }

    pub(crate) fn new_list(&mut self, name: u32, mode: GLenum) -> GlResult {
        NAME_ZERO.unless(name != 0)?;
        let mode = ListMode::try_from(mode)?;
        GlError::InvalidOperation("another list is still open: call glEndList first")
            .unless(self.lists.open.is_none())?;
        self.lists.open = Some(OpenList {
            name,
            mode,
            commands: Some(std::mem::take(&mut self.lists.spare)),
        });
        self.lists.compiling = true;
        current::note_modes(self);
        Ok(())
    }

    pub(crate) fn end_list(&mut self) -> GlResult {
        let open = self.lists.open.take();
        let open = open.ok_or(GlError::InvalidOperation("no list is open"))?;
        self.lists.compiling = false;
        current::note_modes(self);
        let mut recorded = open.commands.ok_or(GlError::OutOfMemory)?;
        let mut commands = merge_geometry(recorded.drain(..))?;
        recorded.shrink_to(MOST_SPARE);
        check_headroom()?;
        self.lists.spare = recorded;
        commands.shrink_to_fit();
        self.shared.lists.define(open.name, commands);
        self.forget_stale_lists();
        Ok(())
    }

    /// Compiles the commands that `body` submits into a list.
    pub fn define_list(&mut self, name: u32, body: impl FnOnce(&mut Self) -> GlResult) -> GlResult {
        self.new_list(name, GL_COMPILE)?;
        if let Err(error) = body(self) {
            self.raise_or_record("glNewList", error);
        }
        self.end_list()
    }

    /// Adds a command to the open list, and runs it if the list's mode says so.
    #[inline(never)]
    pub(super) fn record(&mut self, command: Command) -> GlResult {
        if self
            .lists
            .open
            .as_ref()
            .is_some_and(|open| open.mode == ListMode::CompileAndExecute)
        {
            self.lists.compiling = false;
            float_mode::with_default(|| self.replay(std::slice::from_ref(&command)));
            self.lists.compiling = true;
        }
        if let Some(commands) = self
            .lists
            .open
            .as_mut()
            .and_then(|open| open.commands.as_mut())
        {
            if let (Some(Command::Geometry(last)), Command::Geometry(next)) =
                (commands.last_mut(), &command)
                && last.join(next)
            {
                return Ok(());
            }
            commands.try_reserve(1)?;
            commands.push(command);
            check_headroom()?;
        }
        Ok(())
    }

    /// Frees what was compiled, after memory ran out. The name keeps its old list.
    pub(super) fn abandon_list(&mut self) {
        if let Some(open) = &mut self.lists.open {
            open.commands = None;
        }
    }

    pub(crate) fn call_list(&mut self, name: u32) -> GlResult {
        NAME_ZERO.unless(name != 0)?;
        self.run_list(name);
        Ok(())
    }

    fn run_list(&mut self, name: u32) {
        if self.lists.nesting == MAX_LIST_NESTING {
            return;
        }
        self.forget_stale_lists();
        if self.lists.cache.is_empty() {
            self.lists.cache.resize(CACHE_SIZE, None);
        }
        // The entry is taken out while the list runs, which spares counting a reference.
        let (slot, generation) = (name as usize % CACHE_SIZE, self.lists.cache_generation);
        let list = match self.lists.cache[slot].take() {
            Some((cached, list)) if cached == name => Some(list),
            _ => self.shared.lists.get(name),
        };
        if let Some(list) = list {
            self.lists.nesting += 1;
            self.replay(&list);
            self.lists.nesting -= 1;
            if self.lists.cache_generation == generation {
                self.lists.cache[slot] = Some((name, list));
            }
        }
    }

    #[inline]
    fn forget_stale_lists(&mut self) {
        let generation = self.shared.lists.generation();
        if self.lists.cache_generation != generation {
            self.lists.cache_generation = generation;
            self.lists.cache.clear();
        }
    }

    /// # Safety
    ///
    /// `names` is null, or holds `count` names of the given type.
    pub(crate) unsafe fn call_lists(
        &mut self,
        count: i32,
        name_type: GLenum,
        names: *const c_void,
    ) -> GlResult {
        let name_type = NameType::try_from(name_type)?;
        let count = usize::try_from(count).map_err(|_| NEGATIVE_COUNT)?;
        if count == 0 {
            return Ok(());
        }
        NULL_POINTER.unless(!names.is_null())?;
        // SAFETY: the caller's promise.
        let bytes = unsafe { std::slice::from_raw_parts(names.cast(), count * name_type.size()) };
        if !self.is_compiling() {
            return self.call_each(name_type, bytes);
        }
        let copy = try_copy(bytes)?;
        self.submit_plain("glCallLists", true, move |context| {
            context.call_each(name_type, &copy)
        })
    }

    fn call_each(&mut self, name_type: NameType, names: &[u8]) -> GlResult {
        let base = self.state.list_base;
        for bytes in names.chunks_exact(name_type.size()) {
            self.run_list(base.wrapping_add(name_type.read(bytes)));
        }
        Ok(())
    }

    pub(crate) fn list_base(&mut self, base: u32) -> GlResult {
        self.set(Dirty::NONE, base, |state| &mut state.list_base)
    }

    pub(crate) fn gen_lists(&mut self, count: i32) -> GlResult<u32> {
        Ok(match u32::try_from(count).map_err(|_| NEGATIVE_COUNT)? {
            0 => 0,
            count => self.shared.lists.reserve(count).unwrap_or(0),
        })
    }

    pub(crate) fn delete_lists(&mut self, first: u32, count: i32) -> GlResult {
        self.shared
            .lists
            .delete(first, count.try_into().map_err(|_| NEGATIVE_COUNT)?);
        self.forget_stale_lists();
        Ok(())
    }

    pub(crate) fn is_list(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.lists.contains(name))
    }

    pub(super) fn query_lists(&self, name: GLenum) -> Option<Values> {
        let open = self.lists.open.as_ref();
        Some(match name {
            GL_LIST_BASE => self.state.list_base.into(),
            GL_LIST_INDEX => open.map_or(0, |open| open.name).into(),
            GL_LIST_MODE => open.map_or(0.into(), |open| open.mode.into()),
            _ => return None,
        })
    }
}

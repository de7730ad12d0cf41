//! The objects that contexts can share (GLX 1.4 §2.3, §2.4).

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::Command;
use crate::objects::assembly::AssemblyObject;
use crate::objects::buffer::BufferObject;
use crate::objects::framebuffer::{FramebufferObject, Renderbuffer};
use crate::objects::list::ListTable;
use crate::objects::names::Names;
use crate::objects::program::ProgramTable;
use crate::objects::texture::TextureObject;
use crate::sys::lock::Mutex;

/// Its contexts may be current on different threads. No member's lock is held during a draw.
#[derive(Default)]
pub struct ShareGroup {
    pub lists: ListTable<Command>,
    pub(super) textures: Mutex<Names<Arc<TextureObject>>>,
    /// Counts the changes to textures, and their deletions. Binding again must show those that other
    /// contexts made.
    pub(super) texture_edits: AtomicU64,
    pub(super) renderbuffers: Mutex<Names<Arc<Renderbuffer>>>,
    pub(super) framebuffers: Mutex<Names<Arc<FramebufferObject>>>,
    pub(super) buffers: Mutex<Names<Arc<BufferObject>>>,
    pub(super) programs: Mutex<ProgramTable>,
    pub(super) assembly_programs: Mutex<Names<Arc<AssemblyObject>>>,
    /// A fence is signalled from birth, so it is only a name.
    pub(super) fences: Mutex<Names<()>>,
}

impl super::Context {
    /// Whether no other context shares the objects.
    pub(super) fn is_alone(&self) -> bool {
        // The context holds the group, and so does its entry in the registry.
        Arc::strong_count(&self.shared) <= 2
    }

    /// `wglShareLists`: takes `group` for its own, if that is empty. Returns whether it was.
    #[cfg(windows)]
    pub fn join(&mut self, group: Arc<ShareGroup>) -> bool {
        let own = &self.shared;
        let is_empty = own.lists.is_empty()
            && own.textures.lock().is_empty()
            && own.renderbuffers.lock().is_empty()
            && own.framebuffers.lock().is_empty()
            && own.buffers.lock().is_empty()
            && own.programs.lock().is_empty()
            && own.assembly_programs.lock().is_empty()
            && own.fences.lock().is_empty();
        if is_empty {
            self.shared = group;
        }
        is_empty
    }
}

#[cfg(target_os = "linux")]
impl ShareGroup {
    pub fn texture(&self, name: u32) -> Option<Arc<TextureObject>> {
        self.textures.lock().get(name).cloned()
    }

    pub fn renderbuffer(&self, name: u32) -> Option<Arc<Renderbuffer>> {
        self.renderbuffers.lock().get(name).cloned()
    }
}

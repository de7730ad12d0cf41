//! The program objects of ARB_vertex_program and ARB_fragment_program.

use std::sync::Arc;

use crate::error::GlResult;
use crate::shader::asm;
use crate::shader::interface::Stage;
use crate::sys::lock::{Mutex, MutexGuard};
use crate::sys::memory::TryGrow;

pub struct AssemblyObject {
    /// 0 for a context's default programs.
    pub name: u32,
    pub stage: Stage,
    contents: Mutex<Contents>,
}

#[derive(Default)]
pub struct Contents {
    /// The last text that loaded, and what it gave.
    pub source: Vec<u8>,
    pub program: Option<Arc<asm::Program>>,
    pub locals: Parameters,
}

/// Environment or local parameters. Those past the last one that was set are zero.
#[derive(Default)]
pub struct Parameters(Vec<[u32; 4]>);

impl AssemblyObject {
    pub fn new(name: u32, stage: Stage) -> Self {
        Self {
            name,
            stage,
            contents: Mutex::default(),
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock()
    }
}

impl Parameters {
    /// The bits of four floats.
    pub fn get(&self, index: usize) -> [u32; 4] {
        self.0.get(index).copied().unwrap_or_default()
    }

    /// Tells whether that changed any.
    pub fn set(&mut self, first: usize, values: &[[u8; 16]]) -> GlResult<bool> {
        let end = first + values.len();
        self.0.try_resize(end.max(self.0.len()), [0; 4])?;
        let stored: &mut [[u8; 16]] = bytemuck::cast_slice_mut(&mut self.0[first..end]);
        let changed = stored != values;
        stored.copy_from_slice(values);
        Ok(changed)
    }
}

//! Shader and program objects, which share one name space (GL 2.1 §2.15.1, §2.15.2).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::executable::Executable;
use super::names::Names;
use crate::error::{GlError, GlResult};
use crate::shader::glsl::Unit;
use crate::shader::interface::Stage;

const UNKNOWN: GlError = GlError::InvalidValue("the name is not that of a shader or a program");

pub struct ShaderObject {
    pub stage: Stage,
    /// `None` before `glShaderSource`.
    pub source: Option<Arc<Vec<u8>>>,
    /// Present if the last compile succeeded.
    pub unit: Option<Arc<Unit>>,
}

#[derive(Default)]
pub struct ProgramObject {
    /// In the order of attachment.
    pub shaders: Vec<u32>,
    /// What `glBindAttribLocation` asks of the next link.
    pub bindings: BTreeMap<String, u32>,
    /// Present if the last link succeeded.
    pub executable: Option<Arc<Executable>>,
    pub validated: bool,
}

pub enum Kind {
    Shader(ShaderObject),
    Program(ProgramObject),
}

pub struct Object {
    pub kind: Kind,
    pub log: String,
    /// Whether it goes away with its last user.
    pub deleted: bool,
    /// The programs that a shader is attached to, or the contexts that use a program.
    users: usize,
}

#[derive(Default)]
pub struct ProgramTable(Names<Object>);

impl ProgramTable {
    #[cfg(windows)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn create(&mut self, kind: Kind) -> GlResult<u32> {
        let object = Object {
            kind,
            log: String::new(),
            deleted: false,
            users: 0,
        };
        let name = self.0.reserve()?;
        self.0.get_or_create(name, || Ok(object))?;
        Ok(name)
    }

    pub fn object(&mut self, name: u32) -> GlResult<&mut Object> {
        self.0.get_mut(name).ok_or(UNKNOWN)
    }

    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        self.0.label(name)
    }

    pub fn shader(&mut self, name: u32) -> GlResult<&mut ShaderObject> {
        match &mut self.object(name)?.kind {
            Kind::Shader(shader) => Ok(shader),
            Kind::Program(_) => Err(GlError::InvalidOperation("a program's name is no shader's")),
        }
    }

    pub fn program(&mut self, name: u32) -> GlResult<&mut ProgramObject> {
        match &mut self.object(name)?.kind {
            Kind::Program(program) => Ok(program),
            Kind::Shader(_) => Err(GlError::InvalidOperation("a shader's name is no program's")),
        }
    }

    pub fn executable(&mut self, program: u32) -> GlResult<Arc<Executable>> {
        let executable = self.program(program)?.executable.clone();
        executable.ok_or(GlError::InvalidOperation("the program is not linked"))
    }

    /// Keeps an object, even if it is deleted, until `release`.
    pub fn retain(&mut self, name: u32) -> GlResult {
        self.object(name)?.users += 1;
        Ok(())
    }

    pub fn release(&mut self, name: u32) {
        if let Some(object) = self.0.get_mut(name) {
            object.users -= 1;
            self.remove_if_unwanted(name);
        }
    }

    pub fn delete(&mut self, name: u32) -> GlResult {
        self.object(name)?.deleted = true;
        self.remove_if_unwanted(name);
        Ok(())
    }

    fn remove_if_unwanted(&mut self, name: u32) {
        if self
            .0
            .get(name)
            .is_some_and(|it| it.deleted && it.users == 0)
            && let Some(Kind::Program(program)) = self.0.remove(name).map(|it| it.kind)
        {
            program.shaders.into_iter().for_each(|it| self.release(it));
        }
    }
}

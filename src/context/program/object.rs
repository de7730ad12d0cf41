//! Making, compiling, linking and using shaders and programs (GL 2.1 §2.15.1, §2.15.2).
//!
//! The table's lock is not held while the compiler runs, so threads can compile side by side.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::context::{Context, ShareGroup};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::MAX_VERTEX_ATTRIBS;
use crate::objects::executable::Executable;
use crate::objects::program::{Kind, ProgramObject, ShaderObject};
use crate::shader::glsl::{self, Log, Message, Severity};
use crate::shader::interface::Stage;
use crate::state::Dirty;
use crate::sys::memory::{TryGrow, check_headroom};
use crate::sys::room::Room;

/// The program that `glUseProgram` chose. It keeps the object alive, as long as the context is.
pub(super) struct InUse {
    pub name: u32,
    /// It stays after a link that fails.
    pub executable: Arc<Executable>,
    /// The value of `Executable::edits` that this context has seen.
    pub edits_seen: u64,
    group: Arc<ShareGroup>,
}

impl Drop for InUse {
    fn drop(&mut self) {
        self.group.programs.lock().release(self.name);
    }
}

impl Context {
    pub(crate) fn create_shader(&mut self, kind: GLenum) -> GlResult<u32> {
        let stage = match kind {
            GL_VERTEX_SHADER => Stage::Vertex,
            GL_FRAGMENT_SHADER => Stage::Fragment,
            _ => {
                return Err(GlError::InvalidEnum(
                    "expected GL_VERTEX_SHADER or GL_FRAGMENT_SHADER",
                ));
            }
        };
        let shader = ShaderObject {
            stage,
            source: None,
            unit: None,
        };
        self.shared.programs.lock().create(Kind::Shader(shader))
    }

    pub(crate) fn create_program(&mut self) -> GlResult<u32> {
        let program = Kind::Program(ProgramObject::default());
        self.shared.programs.lock().create(program)
    }

    pub(crate) fn delete_shader(&mut self, name: u32) -> GlResult {
        if name != 0 {
            self.shared.programs.lock().shader(name)?;
        }
        self.delete_object(name)
    }

    pub(crate) fn delete_program(&mut self, name: u32) -> GlResult {
        if name != 0 {
            self.shared.programs.lock().program(name)?;
        }
        self.delete_object(name)
    }

    pub(crate) fn delete_object(&mut self, name: u32) -> GlResult {
        match name {
            0 => Ok(()),
            _ => self.shared.programs.lock().delete(name),
        }
    }

    pub(crate) fn shader_source(&mut self, name: u32, source: Vec<u8>) -> GlResult {
        self.shared.programs.lock().shader(name)?.source = Some(Arc::new(source));
        Ok(())
    }

    pub(crate) fn compile_shader(&mut self, name: u32) -> GlResult {
        let (stage, source) = {
            let mut table = self.shared.programs.lock();
            let shader = table.shader(name)?;
            (shader.stage, shader.source.clone())
        };
        let room = Room::new()?;
        let (unit, log) = match source {
            Some(source) => glsl::compile(stage, &source, &room),
            None => (
                None,
                error_log("the shader has no source: call glShaderSource first".into()),
            ),
        };
        self.print_log("glCompileShader", name, &log);
        let mut table = self.shared.programs.lock();
        table.shader(name)?.unit = unit.map(Arc::new);
        table.object(name)?.log = log.to_string();
        Ok(room.check()?)
    }

    pub(crate) fn attach_shader(&mut self, program: u32, shader: u32) -> GlResult {
        let mut table = self.shared.programs.lock();
        table.program(program)?;
        table.shader(shader)?;
        let attached = &mut table.program(program)?.shaders;
        GlError::InvalidOperation("the shader is already attached to the program")
            .unless(!attached.contains(&shader))?;
        attached.try_push(shader)?;
        table.retain(shader)
    }

    pub(crate) fn detach_shader(&mut self, program: u32, shader: u32) -> GlResult {
        let mut table = self.shared.programs.lock();
        table.program(program)?;
        table.shader(shader)?;
        let attached = &mut table.program(program)?.shaders;
        let index = attached.iter().position(|&name| name == shader);
        attached.remove(index.ok_or(GlError::InvalidOperation(
            "the shader is not attached to the program",
        ))?);
        table.release(shader);
        Ok(())
    }

    pub(crate) fn bind_attribute(&mut self, program: u32, index: u32, name: Cow<str>) -> GlResult {
        let mut table = self.shared.programs.lock();
        let program = table.program(program)?;
        GlError::InvalidValue("there is no such generic attribute")
            .unless((index as usize) < MAX_VERTEX_ATTRIBS)?;
        GlError::InvalidOperation("a built-in attribute cannot be given a location")
            .unless(!name.starts_with("gl_"))?;
        check_headroom()?;
        program.bindings.insert(name.into_owned(), index);
        Ok(())
    }

    pub(crate) fn link_program(&mut self, name: u32) -> GlResult {
        let (units, bindings) = {
            let mut table = self.shared.programs.lock();
            let program = table.program(name)?;
            let (shaders, bindings) = (program.shaders.clone(), program.bindings.clone());
            let unit = |name| {
                table
                    .shader(name)
                    .ok()
                    .and_then(|it| it.unit.clone())
                    .ok_or(name)
            };
            (
                shaders.into_iter().map(unit).collect::<Result<Vec<_>, _>>(),
                bindings,
            )
        };
        let room = Room::new()?;
        let (linked, log) = match units {
            Ok(units) => {
                let units: Vec<_> = units.iter().map(Arc::as_ref).collect();
                let bindings = bindings.iter().map(|(name, &at)| (name.as_str(), at));
                glsl::link(&units, &bindings.collect::<Vec<_>>(), &room)
            }
            Err(shader) => (None, error_log(format!("shader {shader} is not compiled"))),
        };
        self.print_log("glLinkProgram", name, &log);
        {
            let mut table = self.shared.programs.lock();
            let program = table.program(name)?;
            program.executable = linked.map(|linked| Arc::new(Executable::new(linked)));
            program.validated = false;
            table.object(name)?.log = log.to_string();
        }
        self.refresh_program();
        Ok(room.check()?)
    }

    pub(crate) fn use_program(&mut self, name: u32) -> GlResult {
        if name == self.programs.current() {
            if name != 0 {
                self.shared.programs.lock().executable(name)?;
                self.refresh_program();
            }
            return Ok(());
        }
        let mut in_use = None;
        if name != 0 {
            let mut table = self.shared.programs.lock();
            let executable = table.executable(name)?;
            table.retain(name)?;
            in_use = Some(InUse {
                name,
                edits_seen: executable.edits.load(Relaxed),
                executable,
                group: self.shared.clone(),
            });
        }
        self.edit(Dirty::PROGRAM);
        self.programs.in_use = in_use;
        Ok(())
    }

    /// Takes up a new link of the program in use, and uniforms that another context has set.
    pub(in crate::context) fn refresh_program(&mut self) {
        let Some(in_use) = &mut self.programs.in_use else {
            return;
        };
        let latest = in_use.group.programs.lock().executable(in_use.name);
        let latest = latest.unwrap_or_else(|_| in_use.executable.clone());
        let edits = latest.edits.load(Relaxed);
        if !Arc::ptr_eq(&latest, &in_use.executable) || edits != in_use.edits_seen {
            (in_use.executable, in_use.edits_seen) = (latest, edits);
            self.edit(Dirty::PROGRAM);
        }
    }

    fn print_log(&mut self, command: &str, name: u32, log: &Log) {
        for message in &log.messages {
            let is_error = message.severity == Severity::Error;
            self.tell_compiler_message(is_error, format_args!("{command}({name}): {message:#}"));
        }
    }
}

fn error_log(text: String) -> Log {
    let messages = vec![Message {
        severity: Severity::Error,
        place: None,
        text,
    }];
    Log { messages }
}

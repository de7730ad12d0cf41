//! The commands of ARB_vertex_program, ARB_fragment_program and EXT_gpu_program_parameters.

use std::ffi::{CString, c_void};
use std::sync::Arc;

use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::limits::{MAX_PROGRAM_ENV_PARAMETERS, MAX_PROGRAM_LOCAL_PARAMETERS};
use crate::objects::assembly::{AssemblyObject, Parameters};
use crate::objects::names::listed;
use crate::shader::asm::{self, Counts};
use crate::shader::interface::Stage;
use crate::state::Dirty;
use crate::sys::memory::try_copy;
use crate::sys::room::Room;

/// What a context keeps for one of the two targets.
pub(super) struct Target {
    default: Arc<AssemblyObject>,
    pub bound: Arc<AssemblyObject>,
    pub env: Parameters,
}

impl Target {
    pub fn new(stage: Stage) -> Self {
        let default = Arc::new(AssemblyObject::new(0, stage));
        Self {
            bound: default.clone(),
            default,
            env: Parameters::default(),
        }
    }
}

/// The parameters of a target, or those of its bound program.
#[derive(Clone, Copy)]
pub enum Bank {
    Env,
    Local,
}

impl Bank {
    /// Checks a range of parameters, and gives its first.
    fn range(self, index: u32, count: usize) -> GlResult<usize> {
        let size = match self {
            Self::Env => MAX_PROGRAM_ENV_PARAMETERS,
            Self::Local => MAX_PROGRAM_LOCAL_PARAMETERS,
        };
        GlError::InvalidValue("there is no such program parameter")
            .unless(u64::from(index) + count as u64 <= size as u64)?;
        Ok(index as usize)
    }
}

fn stage_of(target: GLenum) -> GlResult<Stage> {
    match target {
        GL_VERTEX_PROGRAM_ARB => Ok(Stage::Vertex),
        GL_FRAGMENT_PROGRAM_ARB => Ok(Stage::Fragment),
        _ => Err(GlError::InvalidEnum(
            "expected GL_VERTEX_PROGRAM_ARB or GL_FRAGMENT_PROGRAM_ARB",
        )),
    }
}

impl Context {
    /// # Safety
    ///
    /// `out` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_assembly_programs(&mut self, count: i32, out: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.shared.assembly_programs.lock().generate(count, out) }
    }

    /// # Safety
    ///
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn delete_assembly_programs(
        &mut self,
        count: i32,
        names: *const u32,
    ) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            let Some(object) = self.shared.assembly_programs.lock().remove(name) else {
                continue;
            };
            let target = &self.programs.targets[object.stage as usize];
            if Arc::ptr_eq(&target.bound, &object) {
                self.bind_assembly_object(target.default.clone());
            }
        }
        Ok(())
    }

    pub(crate) fn is_assembly_program(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.assembly_programs.lock().get(name).is_some())
    }

    pub(crate) fn bind_assembly_program(&mut self, target: GLenum, name: u32) -> GlResult {
        let stage = stage_of(target)?;
        let create = || Ok(Arc::new(AssemblyObject::new(name, stage)));
        let object = match name {
            0 => self.programs.targets[stage as usize].default.clone(),
            _ => self
                .shared
                .assembly_programs
                .lock()
                .get_or_create(name, create)?
                .clone(),
        };
        GlError::InvalidOperation("the program was first bound to the other target")
            .unless(object.stage == stage)?;
        self.bind_assembly_object(object);
        Ok(())
    }

    fn bind_assembly_object(&mut self, object: Arc<AssemblyObject>) {
        // Even the object that is bound may have new text or parameters, from another context.
        let stage = object.stage as usize;
        let same_code = self.programs.running.has_assembly(&object);
        self.edit(if same_code {
            Dirty::UNIFORMS
        } else {
            Dirty::PROGRAM
        });
        self.programs.targets[stage].bound = object;
    }

    /// # Safety
    ///
    /// `text` is null, or has `length` bytes.
    pub(crate) unsafe fn program_string(
        &mut self,
        target: GLenum,
        format: GLenum,
        length: i32,
        text: *const c_void,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let stage = stage_of(target)?;
        GlError::InvalidEnum("expected GL_PROGRAM_FORMAT_ASCII_ARB")
            .unless(format == GL_PROGRAM_FORMAT_ASCII_ARB)?;
        let length =
            usize::try_from(length).map_err(|_| GlError::InvalidValue("the length is negative"))?;
        NULL_POINTER.unless(!text.is_null())?;
        // SAFETY: the caller's promise.
        let source = try_copy::<u8>(unsafe { std::slice::from_raw_parts(text.cast(), length) })?;
        self.submit_call("glProgramStringARB", move |context| {
            context.load_assembly(stage, &source)
        })
    }

    fn load_assembly(&mut self, stage: Stage, source: &[u8]) -> GlResult {
        let room = Room::new()?;
        let compiled = asm::compile(stage, source, &room);
        room.check()?;
        let program = match compiled {
            Ok(program) => program,
            Err(error) => {
                let message = error.message;
                self.tell_compiler_message(
                    true,
                    format_args!(
                        "glProgramStringARB: {message}\n    {}",
                        line_at(source, error.position)
                    ),
                );
                self.programs.error_position = error.position as i32;
                self.programs.error_string = CString::new(message).unwrap_or_default();
                return Err(GlError::InvalidOperation(
                    "the program has an error, which GL_PROGRAM_ERROR_STRING_ARB describes",
                ));
            }
        };
        let source = try_copy(source)?;
        self.edit(Dirty::PROGRAM);
        self.programs.error_position = -1;
        self.programs.error_string = CString::default();
        let mut contents = self.programs.targets[stage as usize].bound.lock();
        (contents.source, contents.program) = (source, Some(Arc::new(program)));
        Ok(())
    }

    /// # Safety
    ///
    /// `out` is null, or has room for `GL_PROGRAM_LENGTH_ARB` bytes.
    pub(crate) unsafe fn get_program_string(
        &mut self,
        target: GLenum,
        name: GLenum,
        out: *mut c_void,
    ) -> GlResult {
        let contents = self.programs.targets[stage_of(target)? as usize]
            .bound
            .lock();
        GlError::InvalidEnum("expected GL_PROGRAM_STRING_ARB")
            .unless(name == GL_PROGRAM_STRING_ARB)?;
        let source = &contents.source;
        if !source.is_empty() {
            NULL_POINTER.unless(!out.is_null())?;
            // SAFETY: the caller's promise.
            unsafe { out.copy_from_nonoverlapping(source.as_ptr().cast(), source.len()) };
        }
        Ok(())
    }

    pub(crate) fn get_assembly_program(
        &mut self,
        target: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let stage = stage_of(target)?;
        let object = &self.programs.targets[stage as usize].bound;
        let contents = object.lock();
        Ok(match name {
            GL_PROGRAM_BINDING_ARB => object.name.into(),
            GL_PROGRAM_LENGTH_ARB => contents.source.len().into(),
            GL_PROGRAM_FORMAT_ARB => GL_PROGRAM_FORMAT_ASCII_ARB.into(),
            GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB => contents.program.is_some().into(),
            GL_MAX_PROGRAM_ENV_PARAMETERS_ARB => MAX_PROGRAM_ENV_PARAMETERS.into(),
            GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB => MAX_PROGRAM_LOCAL_PARAMETERS.into(),
            _ => {
                let unknown = GlError::InvalidEnum("not a parameter of a program of this target");
                let (resource, is_limit) = resource(stage, name).ok_or(unknown)?;
                match is_limit {
                    true => resource(&asm::limits(stage)),
                    false => contents
                        .program
                        .as_ref()
                        .map_or(0, |it| resource(&it.counts)),
                }
                .into()
            }
        })
    }

    pub(crate) fn program_parameter(
        &mut self,
        bank: Bank,
        target: GLenum,
        index: u32,
        value: [f32; 4],
    ) -> GlResult {
        let (stage, first) = (stage_of(target)?, bank.range(index, 1)?);
        self.set_parameters(bank, stage, first, &[bytemuck::cast(value)])
    }

    /// # Safety
    ///
    /// `values` is null, or has `count` vectors of four floats.
    pub(crate) unsafe fn program_parameters(
        &mut self,
        bank: Bank,
        target: GLenum,
        index: u32,
        count: i32,
        values: *const [u8; 16],
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let stage = stage_of(target)?;
        let count =
            usize::try_from(count).map_err(|_| GlError::InvalidValue("the count is negative"))?;
        let first = bank.range(index, count)?;
        if count == 0 {
            return Ok(());
        }
        NULL_POINTER.unless(!values.is_null())?;
        // SAFETY: the caller's promise.
        let values = unsafe { std::slice::from_raw_parts(values, count) };
        if !self.is_compiling() {
            return self.set_parameters(bank, stage, first, values);
        }
        let copy = try_copy(values)?;
        self.submit_call("glProgramParameters4fvEXT", move |context| {
            context.set_parameters(bank, stage, first, &copy)
        })
    }

    fn set_parameters(
        &mut self,
        bank: Bank,
        stage: Stage,
        first: usize,
        values: &[[u8; 16]],
    ) -> GlResult {
        let target = &mut self.programs.targets[stage as usize];
        let changed = match bank {
            Bank::Env => target.env.set(first, values)?,
            Bank::Local => target.bound.lock().locals.set(first, values)?,
        };
        // The renderer has its own copy of the old values, so pending vertices can go after the change.
        if changed {
            self.edit(Dirty::UNIFORMS);
        }
        Ok(())
    }

    pub(crate) fn get_program_parameter(
        &mut self,
        bank: Bank,
        target: GLenum,
        index: u32,
    ) -> GlResult<Values> {
        let target = &self.programs.targets[stage_of(target)? as usize];
        let index = bank.range(index, 1)?;
        let bits = match bank {
            Bank::Env => target.env.get(index),
            Bank::Local => target.bound.lock().locals.get(index),
        };
        Ok(bits.map(f32::from_bits).into())
    }
}

type Resource = fn(&Counts) -> usize;

/// The count that a name asks for, and whether it asks for its limit. The native ones are the same.
fn resource(stage: Stage, name: GLenum) -> Option<(Resource, bool)> {
    // Each of these has four names in a row: the count, its limit, and the two native ones.
    const OF_BOTH_STAGES: [Resource; 5] = [
        |counts| counts.instructions,
        |counts| counts.temporaries,
        |counts| counts.parameters,
        |counts| counts.attribs,
        |counts| counts.address_registers,
    ];
    // These are named in this order four times: the counts, the native ones, and their limits.
    const OF_FRAGMENTS: [Resource; 3] = [
        |counts| counts.alu_instructions,
        |counts| counts.tex_instructions,
        |counts| counts.tex_indirections,
    ];
    let after = |first: GLenum| (name - first) as usize;
    match name {
        GL_PROGRAM_INSTRUCTIONS_ARB..=GL_MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB => {
            let place = after(GL_PROGRAM_INSTRUCTIONS_ARB);
            Some((OF_BOTH_STAGES[place / 4], place % 2 == 1))
        }
        GL_PROGRAM_ALU_INSTRUCTIONS_ARB..=GL_MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB
            if stage == Stage::Fragment =>
        {
            let place = after(GL_PROGRAM_ALU_INSTRUCTIONS_ARB);
            Some((
                OF_FRAGMENTS[place % 3],
                name >= GL_MAX_PROGRAM_ALU_INSTRUCTIONS_ARB,
            ))
        }
        _ => None,
    }
}

/// The line that holds a position, or the part of a long one that is near it.
fn line_at(source: &[u8], position: usize) -> String {
    const REACH: usize = 60;
    let (before, after) = source.split_at(position.min(source.len()));
    let in_line = |byte: &&u8| !b"\r\n\0".contains(byte);
    let start = before.len() - before.iter().rev().take(REACH).take_while(in_line).count();
    let end = before.len() + after.iter().take(REACH).take_while(in_line).count();
    String::from_utf8_lossy(&source[start..end]).into_owned()
}

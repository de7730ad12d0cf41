//! The queries of shader and program objects (GL 2.1 §6.1.14, ARB_shader_objects §6.1.12).

use std::borrow::Cow;

use super::text::{NameList, Text, Variable};
use crate::command::Values;
use crate::context::Context;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::objects::program::{Kind, Object, ProgramObject, ShaderObject};
use crate::shader::glsl::{ActiveAttribute, ActiveUniform};
use crate::shader::interface::Stage;

impl Context {
    pub(crate) fn is_shader(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.programs.lock().shader(name).is_ok())
    }

    pub(crate) fn is_program(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.programs.lock().program(name).is_ok())
    }

    pub(crate) fn get_handle(&mut self, name: GLenum) -> GlResult<u32> {
        GlError::InvalidEnum("expected GL_PROGRAM_OBJECT_ARB")
            .unless(name == GL_PROGRAM_OBJECT_ARB)?;
        Ok(self.programs.current())
    }

    pub(crate) fn get_shader(&mut self, shader: u32, name: GLenum) -> GlResult<Values> {
        let mut table = self.shared.programs.lock();
        table.shader(shader)?;
        parameter(table.object(shader)?, name)
            .ok_or(GlError::InvalidEnum("not a parameter of a shader"))
    }

    pub(crate) fn get_program(&mut self, program: u32, name: GLenum) -> GlResult<Values> {
        let mut table = self.shared.programs.lock();
        table.program(program)?;
        parameter(table.object(program)?, name)
            .ok_or(GlError::InvalidEnum("not a parameter of a program"))
    }

    /// `glGetObjectParameterARB`.
    pub(crate) fn get_object(&mut self, object: u32, name: GLenum) -> GlResult<Values> {
        let mut table = self.shared.programs.lock();
        let object = table.object(object)?;
        match (name, &object.kind) {
            (GL_OBJECT_TYPE_ARB, Kind::Shader(_)) => Ok(GL_SHADER_OBJECT_ARB.into()),
            (GL_OBJECT_TYPE_ARB, Kind::Program(_)) => Ok(GL_PROGRAM_OBJECT_ARB.into()),
            (GL_SHADER_TYPE | GL_DELETE_STATUS..=GL_ACTIVE_ATTRIBUTE_MAX_LENGTH, _) => {
                parameter(object, name).ok_or(GlError::InvalidOperation(
                    "the parameter belongs to the other type of object",
                ))
            }
            _ => Err(GlError::InvalidEnum("not a parameter of an object")),
        }
    }

    pub(crate) fn shader_log(&mut self, name: u32) -> GlResult<Text> {
        self.shared.programs.lock().shader(name)?;
        self.object_log(name)
    }

    pub(crate) fn program_log(&mut self, name: u32) -> GlResult<Text> {
        self.shared.programs.lock().program(name)?;
        self.object_log(name)
    }

    pub(crate) fn object_log(&mut self, name: u32) -> GlResult<Text> {
        Text::copy(self.shared.programs.lock().object(name)?.log.as_bytes())
    }

    pub(crate) fn get_shader_source(&mut self, name: u32) -> GlResult<Text> {
        let source = self.shared.programs.lock().shader(name)?.source.clone();
        Text::copy(&source.unwrap_or_default())
    }

    pub(crate) fn attached_shaders(&mut self, program: u32) -> GlResult<NameList> {
        Ok(NameList(
            self.shared
                .programs
                .lock()
                .program(program)?
                .shaders
                .clone(),
        ))
    }

    pub(crate) fn active_attribute(&mut self, program: u32, index: u32) -> GlResult<Variable> {
        let mut table = self.shared.programs.lock();
        let attribute = attributes(table.program(program)?).get(index as usize);
        let attribute =
            attribute.ok_or(GlError::InvalidValue("the program has no such attribute"))?;
        Ok(Variable {
            name: attribute.name.clone(),
            size: 1,
            kind: attribute.ty.to_gl(),
        })
    }

    pub(crate) fn active_uniform(&mut self, program: u32, index: u32) -> GlResult<Variable> {
        let mut table = self.shared.programs.lock();
        let uniform = uniforms(table.program(program)?).get(index as usize);
        let uniform = uniform.ok_or(GlError::InvalidValue("the program has no such uniform"))?;
        Ok(Variable {
            name: [&uniform.name, subscript(uniform)].concat(),
            size: uniform.length.unwrap_or(1),
            kind: uniform.ty.to_gl(),
        })
    }

    pub(crate) fn attribute_location(&mut self, program: u32, name: Cow<str>) -> GlResult<i32> {
        let executable = self.shared.programs.lock().executable(program);
        Ok(self.location_or_minus_one(executable.map(|executable| {
            let mut attributes = executable.linked.attributes.iter();
            Some(attributes.find(|it| it.name == name)?.location? as i32)
        })))
    }

    pub(crate) fn uniform_location(&mut self, program: u32, name: Cow<str>) -> GlResult<i32> {
        let executable = self.shared.programs.lock().executable(program);
        Ok(self.location_or_minus_one(executable.map(|it| Some(it.location(&name)? as i32))))
    }

    /// Even after an error the answer must not be 0, which is a location.
    fn location_or_minus_one(&mut self, found: GlResult<Option<i32>>) -> i32 {
        let found = found.map_err(|error| self.raise(error));
        found.ok().flatten().unwrap_or(-1)
    }
}

fn parameter(object: &Object, name: GLenum) -> Option<Values> {
    match (name, &object.kind) {
        (GL_DELETE_STATUS, _) => Some(object.deleted.into()),
        (GL_INFO_LOG_LENGTH, _) if object.log.is_empty() => Some(0.into()),
        (GL_INFO_LOG_LENGTH, _) => Some((object.log.len() + 1).into()),
        (_, Kind::Shader(shader)) => shader_parameter(shader, name),
        (_, Kind::Program(program)) => program_parameter(program, name),
    }
}

fn shader_parameter(shader: &ShaderObject, name: GLenum) -> Option<Values> {
    Some(match name {
        GL_SHADER_TYPE if shader.stage == Stage::Vertex => GL_VERTEX_SHADER.into(),
        GL_SHADER_TYPE => GL_FRAGMENT_SHADER.into(),
        GL_COMPILE_STATUS => shader.unit.is_some().into(),
        GL_SHADER_SOURCE_LENGTH => room_for(shader.source.iter().map(|it| it.len())),
        _ => return None,
    })
}

fn program_parameter(program: &ProgramObject, name: GLenum) -> Option<Values> {
    let (attributes, uniforms) = (attributes(program), uniforms(program));
    Some(match name {
        GL_LINK_STATUS => program.executable.is_some().into(),
        GL_VALIDATE_STATUS => program.validated.into(),
        GL_ATTACHED_SHADERS => program.shaders.len().into(),
        GL_ACTIVE_ATTRIBUTES => attributes.len().into(),
        GL_ACTIVE_ATTRIBUTE_MAX_LENGTH => room_for(attributes.iter().map(|it| it.name.len())),
        GL_ACTIVE_UNIFORMS => uniforms.len().into(),
        GL_ACTIVE_UNIFORM_MAX_LENGTH => room_for(
            uniforms
                .iter()
                .map(|it| it.name.len() + subscript(it).len()),
        ),
        _ => return None,
    })
}

/// The size of the longest of some strings with its final zero, or 0 if there is none.
fn room_for(lengths: impl Iterator<Item = usize>) -> Values {
    lengths.max().map_or(0, |length| length + 1).into()
}

fn attributes(program: &ProgramObject) -> &[ActiveAttribute] {
    program
        .executable
        .as_ref()
        .map_or(&[], |it| &it.linked.attributes)
}

fn uniforms(program: &ProgramObject) -> &[ActiveUniform] {
    program
        .executable
        .as_ref()
        .map_or(&[], |it| &it.linked.uniforms)
}

/// OpenGL 2.1 allows an array's name with or without this. Later versions require it.
fn subscript(uniform: &ActiveUniform) -> &'static str {
    if uniform.length.is_some() { "[0]" } else { "" }
}

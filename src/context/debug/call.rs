//! A call with its arguments, as the checks see it and the messages show it.

use std::fmt::{self, Display};

use crate::gl::*;

/// What the registry and the tables say of one exported name.
pub struct Signature {
    pub name: &'static str,
    /// For each parameter a letter for its type, its name, and a space.
    pub parameters: &'static str,
    pub origin: Origin,
    /// Whether an error belongs in the display list that is being compiled.
    pub listable: bool,
    /// False for listable commands, which are checked when they run.
    pub refused_in_begin_end: bool,
}

/// A command with the bits of its arguments.
pub struct Call<'a> {
    pub signature: &'static Signature,
    pub arguments: &'a [u64],
}

/// One argument of a `Call`.
#[derive(Clone, Copy)]
pub struct Argument {
    pub name: &'static str,
    pub value: Value,
}

#[derive(Clone, Copy)]
pub enum Value {
    Enum(GLenum),
    Primitive(GLenum),
    Integer(i64),
    Float(f32),
    Double(f64),
    /// A mask, or a pointer that is not followed.
    Bits(u64),
    Integers(*const i32),
    Floats(*const f32),
    Doubles(*const f64),
}

impl Call<'_> {
    pub fn arguments(&self) -> impl Iterator<Item = Argument> {
        let parameters = self.signature.parameters.split_whitespace();
        let (command, mut pname) = (self.signature.name, GL_NONE);
        parameters
            .zip(self.arguments)
            .map(move |(parameter, &bits)| {
                let (code, name) = parameter.split_at(1);
                let mut value = match code {
                    "e" => Value::Enum(bits as GLenum),
                    "m" => Value::Primitive(bits as GLenum),
                    "i" => Value::Integer(bits as i64),
                    "f" => Value::Float(f32::from_bits(bits as u32)),
                    "d" => Value::Double(f64::from_bits(bits)),
                    "I" => Value::Integers(bits as _),
                    "F" => Value::Floats(bits as _),
                    "D" => Value::Doubles(bits as _),
                    _ => Value::Bits(bits),
                };
                if let ("pname", Value::Enum(named)) = (name, value) {
                    pname = named;
                } else if takes_an_enum(command, pname)
                    && let Some(number) = first_number(value)
                {
                    value = Value::Enum(number as GLenum);
                }
                Argument { name, value }
            })
    }
}

/// Whether `command` sets the parameter `pname` to an enum that it is given as a number.
fn takes_an_enum(command: &str, pname: GLenum) -> bool {
    !command.starts_with("glGet")
        && matches!(
            pname,
            GL_TEXTURE_WRAP_S
                | GL_TEXTURE_WRAP_T
                | GL_TEXTURE_WRAP_R
                | GL_TEXTURE_COMPARE_FUNC
                | GL_DEPTH_TEXTURE_MODE
                | GL_TEXTURE_ENV_MODE
                | GL_TEXTURE_GEN_MODE
                | GL_TEXTURE_MIN_FILTER
                | GL_TEXTURE_MAG_FILTER
                | GL_TEXTURE_COMPARE_MODE
                | GL_POINT_SPRITE_COORD_ORIGIN
                | GL_FOG_MODE
                | GL_FOG_COORD_SRC
                | GL_LIGHT_MODEL_COLOR_CONTROL
                | GL_COMBINE_RGB
                | GL_COMBINE_ALPHA
                | GL_OPERAND0_RGB..=GL_OPERAND2_ALPHA
                | GL_SRC0_RGB..=GL_SRC2_ALPHA
        )
}

fn first_number(value: Value) -> Option<f64> {
    // SAFETY: the command reads the same value, which its caller must supply.
    unsafe {
        match value {
            Value::Integer(number) => Some(number as f64),
            Value::Float(number) => Some(number.into()),
            Value::Double(number) => Some(number),
            Value::Integers(at) if !at.is_null() => Some(at.read_unaligned().into()),
            Value::Floats(at) if !at.is_null() => Some(at.read_unaligned().into()),
            Value::Doubles(at) if !at.is_null() => Some(at.read_unaligned()),
            _ => None,
        }
    }
}

/// Enums speak for themselves; other arguments get their parameter's name.
impl Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        #[rustfmt::skip]
        const PRIMITIVES: [&str; 10] = [
            "POINTS", "LINES", "LINE_LOOP", "LINE_STRIP", "TRIANGLES", "TRIANGLE_STRIP",
            "TRIANGLE_FAN", "QUADS", "QUAD_STRIP", "POLYGON",
        ];
        let name = self.name;
        match self.value {
            Value::Primitive(mode) if (mode as usize) < PRIMITIVES.len() => {
                write!(out, "GL_{}", PRIMITIVES[mode as usize])
            }
            Value::Enum(value @ (GL_ZERO | GL_ONE)) if name.contains("factor") => {
                out.write_str(["GL_ZERO", "GL_ONE"][value as usize])
            }
            // Small values have many names, such as GL_ZERO, GL_NONE and GL_FALSE.
            Value::Enum(value @ 0..0x100) => write!(out, "{name}={value}"),
            Value::Enum(value) | Value::Primitive(value) => match name_of(value) {
                Some(name) if value >= 0x100 => out.write_str(name),
                _ => write!(out, "{name}={value:#06x}"),
            },
            Value::Integer(value) => write!(out, "{name}={value}"),
            Value::Float(value) => write!(out, "{name}={value:?}"),
            Value::Double(value) => write!(out, "{name}={value:?}"),
            Value::Bits(bits) => write!(out, "{name}={bits:#x}"),
            Value::Integers(pointer) => write!(out, "{name}={pointer:p}"),
            Value::Floats(pointer) => write!(out, "{name}={pointer:p}"),
            Value::Doubles(pointer) => write!(out, "{name}={pointer:p}"),
        }
    }
}

impl Display for Call<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let arguments: Vec<String> = self
            .arguments()
            .map(|argument| argument.to_string())
            .collect();
        write!(out, "{}({})", self.signature.name, arguments.join(", "))
    }
}

//! The messages of `RELICGL_DEBUG`.

use std::fmt::{self, Display};
use std::sync::atomic::{AtomicBool, Ordering};

use super::gl::Signature;
use crate::context::{Checks, Context};
use crate::enums::gl::{GLenum, name_of};
use crate::options::warn;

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
        parameters.zip(self.arguments).map(|(parameter, &bits)| {
            let (code, name) = parameter.split_at(1);
            let value = match code {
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
            Argument { name, value }
        })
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

/// Prints the errors that `call` has raised.
#[cold]
pub fn errors(context: &mut Context, call: &Call) {
    for (listed, error) in context.take_unexplained() {
        let (code, rule) = (name_of(error.code()).unwrap_or_default(), error.rule());
        match listed.filter(|&name| !call.signature.name.starts_with(name)) {
            Some(name) => warn(format_args!(
                "{call}: {code}: {name} in a display list: {rule}"
            )),
            None => warn(format_args!("{call}: {code}: {rule}")),
        }
    }
}

#[cold]
pub fn no_context(signature: &Signature) {
    static WARNED: AtomicBool = AtomicBool::new(false);
    if Checks::from_environment().debug && !WARNED.swap(true, Ordering::Relaxed) {
        warn(format_args!(
            "warning: {} does nothing without a current context",
            signature.name
        ));
    }
}

//! Attributes, parameters and results: how they are named, counted and read (§2.14.3, §3.11.3).

use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::{Parser, Vector};
use super::tokens::{Kind, Token};
use super::{Error, Parameter};
use crate::enums::Attribute;
use crate::limits::{
    MAX_DRAW_BUFFERS, MAX_PROGRAM_ENV_PARAMETERS, MAX_PROGRAM_LOCAL_PARAMETERS, MAX_TEXTURE_UNITS,
    MAX_VERTEX_ATTRIBS,
};
use crate::shader::interface::{Input, Output, Stage, StateVector, Varying};
use crate::shader::ir::{Builder, Value};

/// A `Parameter` that can be a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binding {
    Env(u16),
    Local(u16),
    State(StateVector),
    Constant([u32; 4]),
}

#[derive(Default)]
pub struct Parameters {
    /// The shader's uniforms.
    pub vectors: Vec<Parameter>,
    /// All that are bound, with a place among the vectors for those that have been read.
    bound: FxHashMap<Binding, Option<u32>>,
    /// Those in arrays that are addressed relatively, and how many constants such arrays repeat.
    relative: FxHashSet<Binding>,
    repeats: usize,
}

impl Parameters {
    pub fn count(&self) -> usize {
        self.bound.len() + self.repeats
    }

    /// Gives the first word of a new vector.
    fn push(vectors: &mut Vec<Parameter>, binding: Binding) -> u32 {
        vectors.push(match binding {
            Binding::Env(index) => Parameter::Env(index),
            Binding::Local(index) => Parameter::Local(index),
            Binding::State(vector) => Parameter::State(vector),
            Binding::Constant(bits) => Parameter::Constant(bits.map(f32::from_bits)),
        });
        4 * (vectors.len() as u32 - 1)
    }

    pub fn read(&mut self, builder: &mut Builder, binding: Binding) -> Vector {
        let place = self.bound.entry(binding).or_default();
        if let Binding::Constant(bits) = binding {
            return bits.map(|bits| builder.float(f32::from_bits(bits)));
        }
        let first = *place.get_or_insert_with(|| Self::push(&mut self.vectors, binding));
        [0, 1, 2, 3].map(|index| builder.uniform(first + index))
    }

    /// Lays an array out for relative addressing, and gives its first word. It fails if such arrays
    /// would hold the same state twice.
    pub fn lay_out(&mut self, array: &[Binding]) -> Option<u32> {
        let first = 4 * self.vectors.len() as u32;
        for &binding in array {
            match (self.relative.insert(binding), binding) {
                (true, _) => {}
                (false, Binding::Constant(_)) => self.repeats += 1,
                (false, _) => return None,
            }
            Self::push(&mut self.vectors, binding);
        }
        Some(first)
    }
}

impl Parser<'_> {
    /// Whether the next token begins the name of an attribute.
    pub fn is_at_attribute(&self) -> bool {
        self.tokens.next.text == self.stage_name()
    }

    pub fn stage_name(&self) -> &'static str {
        match self.stage {
            Stage::Vertex => "vertex",
            Stage::Fragment => "fragment",
        }
    }

    fn is_secondary(&mut self) -> bool {
        let kinds = [("primary", false), ("secondary", true)];
        self.tokens.optional_member(&kinds) == Some(true)
    }

    pub fn attribute(&mut self) -> Result<Input, Error> {
        let start = self.tokens.next;
        self.tokens.expect(self.stage_name())?;
        self.tokens.expect(".")?;
        let name = self.tokens.take();
        // The numbers are the rows of table X.2.1.
        let (row, vertex, fragment) = match name.text {
            "position" => (0, Attribute::Position, Some(Input::FragCoord)),
            "normal" => (2, Attribute::Normal, None),
            "color" if self.is_secondary() => {
                (4, Attribute::SecondaryColor, Some(Input::SecondaryColor))
            }
            "color" => (3, Attribute::Color, Some(Input::Color)),
            "fogcoord" => (
                5,
                Attribute::FogCoord,
                Some(Input::Varying(Varying::FogCoord)),
            ),
            "texcoord" => {
                let unit = self.tokens.optional_index(MAX_TEXTURE_UNITS)?;
                let varying = Input::Varying(Varying::TexCoord(unit as u8));
                (8 + unit, Attribute::tex_coord(unit), Some(varying))
            }
            "attrib" if self.stage == Stage::Vertex => {
                let index = self.tokens.index(MAX_VERTEX_ATTRIBS)?;
                (index, Attribute::generic(index), None)
            }
            _ => return name.unexpected("the name of an attribute"),
        };
        let is_generic = name.text == "attrib";
        if *self.attributes[row].get_or_insert(is_generic) != is_generic {
            return start.error(format!(
                "`vertex.attrib[{row}]` and the conventional attribute in its place are both bound"
            ));
        }
        match (self.stage, fragment) {
            (Stage::Vertex, _) => Ok(Input::Attribute(vertex)),
            (_, Some(input)) => Ok(input),
            _ => name.unexpected("the name of a fragment's attribute"),
        }
    }

    pub fn read_attribute(&mut self, input: Input) -> Vector {
        let size = match input {
            Input::Attribute(Attribute::Normal) => 3,
            Input::Attribute(Attribute::FogCoord) | Input::Varying(Varying::FogCoord) => 1,
            _ => 4,
        };
        [0, 1, 2, 3].map(|index| match index {
            _ if index < size => self.builder.input(input, index),
            3 => self.builder.float(1.0),
            _ => Value::ZERO,
        })
    }

    pub fn result(&mut self) -> Result<Output, Error> {
        self.tokens.expect("result")?;
        self.tokens.expect(".")?;
        let name = self.tokens.take();
        Ok(match (name.text, self.stage) {
            ("position", Stage::Vertex) if self.options.position_invariant => {
                return name.error("a position-invariant program has no `result.position`");
            }
            ("position", Stage::Vertex) => Output::Position,
            ("color", Stage::Vertex) => match (self.tokens.optional_side(), self.is_secondary()) {
                (side, false) => Output::Color(side),
                (side, true) => Output::SecondaryColor(side),
            },
            ("fogcoord", Stage::Vertex) => Output::Varying(Varying::FogCoord),
            ("pointsize", Stage::Vertex) => Output::PointSize,
            ("texcoord", Stage::Vertex) => {
                let unit = self.tokens.optional_index(MAX_TEXTURE_UNITS)?;
                Output::Varying(Varying::TexCoord(unit as u8))
            }
            ("color", Stage::Fragment) if self.options.draw_buffers => {
                Output::FragData(self.tokens.optional_index(MAX_DRAW_BUFFERS)? as u8)
            }
            ("color", Stage::Fragment) if self.tokens.next.text == "[" => {
                return name.error("`result.color[n]` needs `OPTION ARB_draw_buffers;`");
            }
            ("color", Stage::Fragment) => Output::FragColor,
            ("depth", Stage::Fragment) => Output::FragDepth,
            _ => return name.unexpected("a result of this kind of program"),
        })
    }

    /// State, program parameters or a constant. Only an array's initialiser may name several.
    pub fn bindings(&mut self, several: bool) -> Result<Vec<Binding>, Error> {
        let tokens = &mut self.tokens;
        let constant = |vector: [f32; 4]| vec![Binding::Constant(vector.map(f32::to_bits))];
        let bindings = if tokens.accept("state") {
            let vectors = tokens.state(self.stage, several)?;
            vectors.into_iter().map(Binding::State).collect()
        } else if tokens.accept("program") {
            let (count, bind): (_, fn(u16) -> Binding) =
                match tokens.member(&[("env", true), ("local", false)])? {
                    true => (MAX_PROGRAM_ENV_PARAMETERS, Binding::Env),
                    false => (MAX_PROGRAM_LOCAL_PARAMETERS, Binding::Local),
                };
            let indices = tokens.range(count, several)?;
            indices.map(|index| bind(index as u16)).collect()
        } else if tokens.accept("{") {
            let mut vector = [0.0, 0.0, 0.0, 1.0];
            for (index, component) in vector.iter_mut().enumerate() {
                *component = tokens.number()?;
                if index == 3 || !tokens.accept(",") {
                    break;
                }
            }
            tokens.expect("}")?;
            constant(vector)
        } else if is_number(tokens.next) || matches!(tokens.next.text, "+" | "-") {
            constant([tokens.number()?; 4])
        } else {
            return tokens.next.unexpected("`state`, `program` or a constant");
        };
        for &binding in &bindings {
            self.parameters.bound.entry(binding).or_default();
        }
        Ok(bindings)
    }
}

pub fn is_number(token: Token<'_>) -> bool {
    matches!(token.kind, Kind::Integer | Kind::Float)
}

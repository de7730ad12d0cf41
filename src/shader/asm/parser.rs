//! A program's options and statements, and the code that the options add.

use std::collections::{BTreeMap, HashMap};
use std::f32::consts::LOG2_E;
use std::sync::Arc;

use super::bindings::{Binding, Parameters};
use super::instructions::{Instruction, interpolate};
use super::tokens::{Token, Tokens};
use super::{Counts, Error, Program, limits};
use crate::enums::{Attribute, FogMode};
use crate::limits::{
    MAX_PROGRAM_ARRAY_ELEMENTS, MAX_PROGRAM_LENGTH, MAX_PROGRAM_PARAMETERS, MAX_VERTEX_ATTRIBS,
};
use crate::shader::interface::{
    Input, MatrixName, Output, SamplerType, Stage, StateVector, Varying,
};
use crate::shader::ir::{Builder, Unary, Value};
use crate::sys::room::Room;

pub type Vector = [Value; 4];

#[derive(Clone, Copy)]
pub enum Symbol {
    Attribute(Input),
    Parameter(Binding),
    Array(usize),
    Temporary(usize),
    Address(usize),
    Result(Output),
}

pub struct Array {
    pub bindings: Vec<Binding>,
    /// Its place among the uniforms, once it is addressed relatively.
    pub first_word: Option<u32>,
}

pub struct Temporary {
    pub values: Vector,
    /// The latest texture indirections in which these happened to it.
    pub written: usize,
    pub used_by_alu: usize,
}

/// The most memory that the names and tables take for a byte of text, and for an array's element.
const CHARACTER_BYTES: usize = 48;
const ELEMENT_BYTES: usize = 128;

#[derive(Default)]
pub struct Options {
    pub position_invariant: bool,
    pub draw_buffers: bool,
    pub shadow: bool,
    fog: Option<FogMode>,
    prefers_speed: Option<bool>,
}

pub struct Parser<'a> {
    pub stage: Stage,
    pub tokens: Tokens<'a>,
    pub builder: Builder,
    pub options: Options,
    symbols: HashMap<&'a str, Symbol>,
    pub parameters: Parameters,
    pub arrays: Vec<Array>,
    array_elements: usize,
    /// For each row of table X.2.1 that is bound, whether that is by its generic name.
    pub attributes: [Option<bool>; MAX_VERTEX_ATTRIBS],
    pub temporaries: Vec<Temporary>,
    /// By the instruction that is being read.
    pub temporaries_read: Vec<usize>,
    /// As offsets in words.
    pub addresses: Vec<Value>,
    pub results: BTreeMap<Output, Vector>,
    pub samplers: Vec<(u8, SamplerType)>,
    pub counts: Counts,
}

pub fn parse(stage: Stage, source: &[u8], room: &Room) -> Result<Program, Error> {
    let header = match stage {
        Stage::Vertex => "!!ARBvp1.0",
        Stage::Fragment => "!!ARBfp1.0",
    };
    let refusal = match source {
        _ if source.len() > MAX_PROGRAM_LENGTH => {
            format!("the program is longer than {MAX_PROGRAM_LENGTH} bytes")
        }
        _ if source.starts_with(header.as_bytes()) => {
            return Parser::new(stage, Tokens::new(source, header.len()), room)
                .program(source.len());
        }
        [0xEF, 0xBB, 0xBF, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            format!("the program must begin with `{header}`, but has a byte-order mark")
        }
        _ => format!("the program must begin with `{header}`, with nothing before it"),
    };
    Err(Error {
        position: 0,
        message: refusal,
    })
}

impl<'a> Parser<'a> {
    fn new(stage: Stage, tokens: Tokens<'a>, room: &Room) -> Self {
        Self {
            stage,
            tokens,
            builder: Builder::new(room),
            options: Options::default(),
            symbols: HashMap::new(),
            parameters: Parameters::default(),
            arrays: Vec::new(),
            array_elements: 0,
            attributes: [None; _],
            temporaries: Vec::new(),
            temporaries_read: Vec::new(),
            addresses: Vec::new(),
            results: BTreeMap::new(),
            samplers: Vec::new(),
            counts: Counts {
                tex_indirections: usize::from(stage == Stage::Fragment),
                ..Counts::default()
            },
        }
    }

    fn program(mut self, length: usize) -> Result<Program, Error> {
        self.take_room(length * CHARACTER_BYTES)?;
        while self.tokens.accept("OPTION") {
            self.option()?;
            self.tokens.expect(";")?;
        }
        // What follows END is not read.
        while self.tokens.next.text != "END" {
            let first = self.tokens.take();
            self.statement(first)?;
            self.tokens.expect(";")?;
            self.check_limits(first)?;
        }
        let counts = self.counts;
        if self.options.position_invariant {
            self.transform_position();
        }
        if let Some(mode) = self.options.fog {
            self.apply_fog(mode);
        }
        for (&output, values) in &self.results {
            let written = match output {
                Output::FragDepth => &values[2..3],
                Output::PointSize | Output::Varying(Varying::FogCoord) => &values[..1],
                _ => values,
            };
            for (index, &value) in (0..).zip(written) {
                let variable = self.builder.output(output, index);
                self.builder.store(variable, value);
            }
        }
        let shader = self.builder.finish().map_err(|_| Error {
            position: length,
            message: "the program is too large to run".into(),
        })?;
        Ok(Program {
            shader: Arc::new(shader),
            parameters: self.parameters.vectors,
            samplers: self.samplers,
            counts,
        })
    }

    fn option(&mut self) -> Result<(), Error> {
        /// Makes a choice, and says whether it agrees with any before it.
        fn choose<T: Copy + PartialEq>(place: &mut Option<T>, choice: T) -> bool {
            *place.get_or_insert(choice) == choice
        }
        let (name, options) = (self.tokens.name()?, &mut self.options);
        let mut agrees = true;
        match (self.stage, name.text) {
            (Stage::Vertex, "ARB_position_invariant") => options.position_invariant = true,
            (Stage::Vertex, _) => return name.unexpected("`ARB_position_invariant`"),
            (_, "ARB_draw_buffers" | "ATI_draw_buffers") => options.draw_buffers = true,
            (_, "ARB_fragment_program_shadow") => options.shadow = true,
            (_, "ARB_fog_exp") => agrees = choose(&mut options.fog, FogMode::Exp),
            (_, "ARB_fog_exp2") => agrees = choose(&mut options.fog, FogMode::Exp2),
            (_, "ARB_fog_linear") => agrees = choose(&mut options.fog, FogMode::Linear),
            (_, "ARB_precision_hint_fastest") => agrees = choose(&mut options.prefers_speed, true),
            (_, "ARB_precision_hint_nicest") => agrees = choose(&mut options.prefers_speed, false),
            _ => return name.error(format!("there is no option {name}")),
        }
        match agrees {
            true => Ok(()),
            false => name.error(format!("{name} contradicts an earlier option")),
        }
    }

    fn statement(&mut self, first: Token<'a>) -> Result<(), Error> {
        if let Some((instruction, saturates)) = Instruction::named(first.text, self.stage) {
            return self.instruction(instruction, saturates);
        }
        match (first.text, self.stage) {
            ("TEMP", _) | ("ADDRESS", Stage::Vertex) => self.registers(first),
            ("ATTRIB" | "PARAM" | "OUTPUT" | "ALIAS", _) => self.binding_statement(first.text),
            ("OPTION", _) => first.error("options must come before all statements"),
            (text, _) if text.len() <= 7 && self.is_reserved(&text.to_ascii_uppercase()) => {
                first.error(format!("{first} must be written in capitals"))
            }
            _ => first.unexpected("an instruction, a declaration or `END`"),
        }
    }

    fn is_reserved(&self, word: &str) -> bool {
        let is_vertex = self.stage == Stage::Vertex;
        match word {
            "ALIAS" | "ATTRIB" | "END" | "OPTION" | "OUTPUT" | "PARAM" | "TEMP" => true,
            "program" | "result" | "state" => true,
            "ADDRESS" | "vertex" => is_vertex,
            "fragment" | "texture" => !is_vertex,
            _ => Instruction::named(word, self.stage).is_some(),
        }
    }

    fn new_name(&mut self) -> Result<&'a str, Error> {
        match self.tokens.name()? {
            name if self.is_reserved(name.text) => name.error(format!("{name} is a reserved word")),
            name if self.symbols.contains_key(name.text) => {
                name.error(format!("{name} is already declared"))
            }
            name => Ok(name.text),
        }
    }

    /// A name that has been declared.
    pub fn symbol(&mut self) -> Result<Symbol, Error> {
        let name = self.tokens.name()?;
        match self.symbols.get(name.text) {
            Some(&symbol) => Ok(symbol),
            None if self.is_reserved(name.text) => name.error(format!("{name} cannot stand here")),
            None => name.error(format!("{name} is not declared")),
        }
    }

    fn registers(&mut self, keyword: Token<'a>) -> Result<(), Error> {
        loop {
            let (token, name) = (self.tokens.next, self.new_name()?);
            let symbol = if keyword.text == "TEMP" {
                self.temporaries.push(Temporary {
                    values: [Value::ZERO; 4],
                    written: 0,
                    used_by_alu: 0,
                });
                Symbol::Temporary(self.temporaries.len() - 1)
            } else {
                self.addresses.push(Value::ZERO);
                Symbol::Address(self.addresses.len() - 1)
            };
            self.symbols.insert(name, symbol);
            self.check_limits(token)?;
            if !self.tokens.accept(",") {
                return Ok(());
            }
        }
    }

    fn binding_statement(&mut self, keyword: &str) -> Result<(), Error> {
        let name = self.new_name()?;
        let symbol = if keyword == "PARAM" && self.tokens.accept("[") {
            self.array()?
        } else {
            self.tokens.expect("=")?;
            match keyword {
                "ATTRIB" => Symbol::Attribute(self.attribute()?),
                "PARAM" => Symbol::Parameter(self.bindings(false)?[0]),
                "OUTPUT" => Symbol::Result(self.result()?),
                _ => self.symbol()?,
            }
        };
        self.symbols.insert(name, symbol);
        Ok(())
    }

    fn take_room(&mut self, bytes: usize) -> Result<(), Error> {
        match self.builder.take_room(bytes) {
            true => Ok(()),
            false => self.tokens.next.error("the program is too large to run"),
        }
    }

    fn array(&mut self) -> Result<Symbol, Error> {
        let start = self.tokens.next;
        let size = match start.text {
            "]" => None,
            _ => Some(self.tokens.integer(MAX_PROGRAM_PARAMETERS + 1)?),
        };
        for sign in ["]", "=", "{"] {
            self.tokens.expect(sign)?;
        }
        let mut bindings = Vec::new();
        while bindings.is_empty() || self.tokens.accept(",") {
            let mut more = self.bindings(true)?;
            self.take_room(more.len() * ELEMENT_BYTES)?;
            bindings.append(&mut more);
            if self.array_elements + bindings.len() > MAX_PROGRAM_ARRAY_ELEMENTS {
                return start.error(format!(
                    "the arrays have more than {MAX_PROGRAM_ARRAY_ELEMENTS} elements in all"
                ));
            }
        }
        self.tokens.expect("}")?;
        let count = bindings.len();
        if size.is_some_and(|size| size != count) {
            return start.error(format!("the size is {start}, but the list has {count}"));
        }
        self.array_elements += count;
        self.arrays.push(Array {
            bindings,
            first_word: None,
        });
        Ok(Symbol::Array(self.arrays.len() - 1))
    }

    /// Brings the counts up to date. The options keep some room (§2.14.4.5.1, §3.11.4.5.1).
    fn check_limits(&mut self, place: Token<'a>) -> Result<(), Error> {
        let counts = &mut self.counts;
        counts.temporaries = self.temporaries.len();
        counts.parameters = self.parameters.count();
        counts.attribs = self.attributes.iter().flatten().count();
        counts.address_registers = self.addresses.len();
        let fog = usize::from(self.options.fog.is_some());
        let added = match self.options.fog {
            Some(FogMode::Linear) => 2,
            Some(FogMode::Exp) => 3,
            Some(FogMode::Exp2) => 4,
            None => 4 * usize::from(self.options.position_invariant),
        };
        type Resource = fn(&Counts) -> usize;
        let resources: [(&str, Resource, usize); 6] = [
            ("instructions", |it| it.instructions, added),
            ("texture indirections", |it| it.tex_indirections, 0),
            ("temporaries", |it| it.temporaries, fog),
            ("parameters", |it| it.parameters, 2 * fog),
            ("attributes", |it| it.attribs, fog),
            ("address registers", |it| it.address_registers, 0),
        ];
        for (name, count, kept) in resources {
            let most = count(&limits(self.stage)) - kept;
            if count(counts) > most {
                return place.error(format!("the program has more than {most} {name}"));
            }
        }
        Ok(())
    }

    fn state(&mut self, vector: StateVector) -> Vector {
        (self.parameters).read(&mut self.builder, Binding::State(vector))
    }

    /// As fixed function does, and with the eye coordinates that clip planes need (§2.14.4.5.1).
    fn transform_position(&mut self) {
        let position = self.read_attribute(Input::Attribute(Attribute::Position));
        for (output, matrix) in [
            (Output::Position, MatrixName::ModelviewProjection),
            (Output::ClipVertex, MatrixName::Modelview),
        ] {
            let transformed = [0, 1, 2, 3].map(|row| {
                let row = self.state(StateVector::MatrixRow {
                    matrix,
                    inverse: false,
                    transpose: false,
                    row,
                });
                self.builder.dot(&position, &row)
            });
            self.results.insert(output, transformed);
        }
    }

    /// §3.11.4.5.1.
    fn apply_fog(&mut self, mode: FogMode) {
        let [distance, ..] = self.read_attribute(Input::Varying(Varying::FogCoord));
        let [density, _, end, scale] = self.state(StateVector::FogParameters);
        let fog = self.state(StateVector::FogColor);
        let builder = &mut self.builder;
        let factor = if mode == FogMode::Linear {
            let left = builder.sub(end, distance);
            builder.mul(left, scale)
        } else {
            let mut depth = builder.mul(distance, density);
            if mode == FogMode::Exp2 {
                depth = builder.mul(depth, depth);
            }
            let base = builder.float(-LOG2_E);
            let power = builder.mul(depth, base);
            builder.unary(Unary::Exp2, power)
        };
        let factor = builder.unary(Unary::Saturate, factor);
        for (_, color) in (self.results.iter_mut()).filter(|it| *it.0 != Output::FragDepth) {
            let clamped = color.map(|it| builder.unary(Unary::Saturate, it));
            color[..3].copy_from_slice(&interpolate(builder, [[factor; 4], clamped, fog])[..3]);
        }
    }
}

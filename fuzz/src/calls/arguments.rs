//! Turns the fuzzer's bytes into arguments.
//!
//! Any value may go anywhere, but for those that say how much of the program's memory to use, or
//! how many vertices to draw. Those stay small enough to be valid and quick.

use super::catalog::{Catalog, Command, Parameter, Type};
use super::memory::{ODD_FLOATS, OUTPUT, Region};
use crate::input::Input;
use crate::library::{Argument, integer};

const GL_ARRAY_BUFFER_BINDING: u32 = 0x8894;
const GL_ELEMENT_ARRAY_BUFFER_BINDING: u32 = 0x8895;

/// The greatest of the small integers.
const SMALL: usize = 70;
const HUGE: [i64; 6] = [
    i32::MAX as i64,
    i32::MIN as i64,
    1 << 30,
    i32::MAX as i64 - 5,
    -(1 << 30),
    i32::MIN as i64 + 5,
];
const LARGE: [i64; 6] = [255, 256, 1000, 16384, 16385, 65536];

impl Input<'_> {
    fn float(&mut self) -> f64 {
        match self.byte() {
            value @ 0..128 => f64::from(value) / 50.0 - 1.25,
            value @ 128..192 => f64::from(value - 128) / 63.0,
            value @ 192..224 => f64::from(value % 3),
            224..244 => f64::from(self.byte()) / 2.0 - 20.0,
            244..253 => (*self.pick(&ODD_FLOATS)).into(),
            253 => f64::MAX,
            254 => f32::from_bits(self.bits(4) as u32).into(),
            255 => f64::from_bits(self.bits(8)),
        }
    }

    fn int(&mut self, command: &Command, parameter: &Parameter) -> i64 {
        let is = |part: &str| command.name.contains(part);
        let has_pointer = command
            .parameters
            .iter()
            .any(|parameter| parameter.stars > 0);
        let is_vertex_count = parameter.name == "count" && parameter.stars == 0 && is("Draw");
        // A texture's size is checked against its limit before anything is read.
        let is_checked = is("TexImage")
            || is("TexSubImage")
            || ["x", "y", "basevertex", "offset"].contains(&parameter.name.as_str());
        let bounded =
            (has_pointer && !is_checked) || is_vertex_count || is("PixelStore") || is("Instanced");
        let mostly_zero =
            ["level", "border", "stride", "samples"].contains(&parameter.name.as_str());
        match self.byte() {
            0..160 if mostly_zero && !is("Map") => 0,
            value @ 0..100 => i64::from(value % 5),
            value @ 100..170 => 1 << (value % 7),
            170..224 => self.below(SMALL + 1) as i64,
            224..236 => -(self.below(SMALL) as i64),
            236..240 if is_vertex_count => self.below(9000) as i64,
            _ if bounded => 3,
            240..246 if !is("EvalMesh") && !has_pointer => *self.pick(&LARGE),
            _ => *self.pick(&HUGE),
        }
    }
}

/// The arrays of one call. Each is as long as it must be, so the sanitizer sees any overrun.
#[derive(Default)]
pub struct Storage(Vec<Vec<u8>>);

impl Storage {
    fn array(&mut self, element: Type, values: impl Iterator<Item = Argument>) -> Argument {
        let size = match element {
            Type::Bits(size) => size,
            Type::Double | Type::Void => 8,
            _ => 4,
        };
        let bits = values.map(|value| match value {
            Argument::Word(word) => word,
            Argument::Float(value) => value.to_bits().into(),
            Argument::Double(value) => value.to_bits(),
        });
        let mut bytes: Vec<u8> = bits
            .flat_map(|bits| bits.to_le_bytes().into_iter().take(size))
            .collect();
        bytes.shrink_to_fit();
        let address = Argument::Word(bytes.as_mut_ptr() as u64);
        self.0.push(bytes);
        address
    }

    /// `value` in the parameter's type, or four of it behind a pointer.
    pub fn repeated(&mut self, parameter: &Parameter, value: u32) -> Argument {
        let value = match parameter.element {
            Type::Float => Argument::Float(value as f32),
            Type::Double => Argument::Double(value.into()),
            _ => Argument::Word(value.into()),
        };
        if parameter.stars == 0 {
            value
        } else {
            self.array(parameter.element, [value; 4].into_iter())
        }
    }
}

/// Makes up the arguments of one call.
pub struct Generator<'a, 'bytes> {
    pub catalog: &'a Catalog,
    pub command: &'a Command,
    pub input: &'a mut Input<'bytes>,
    pub storage: &'a mut Storage,
}

impl Generator<'_, '_> {
    /// The `given` arguments, and made-up ones for the rest.
    pub fn arguments(&mut self, given: &[Option<u32>]) -> Vec<Argument> {
        let accepted = &self.command.accepted;
        let set = (!accepted.is_empty()).then(|| self.input.pick(accepted));
        let parameters = self.command.parameters.iter().enumerate();
        let argument = |(place, parameter): (usize, &Parameter)| {
            let is_number = |set: &Vec<u32>| parameter.is_value() && set[place] < 0x100;
            let value = match (given.get(place), set.filter(|_| parameter.takes_enum())) {
                (Some(&Some(value)), _) => Some(value),
                (_, None) => None,
                (_, Some(set)) => match self.input.byte() {
                    0..224 if is_number(set) => None,
                    // Each accepted set varies one parameter, so mixing them reaches the rest.
                    160..248 if !self.command.has("pname") => {
                        Some(self.input.pick(accepted)[place])
                    }
                    248..254 if !self.command.name.contains("PixelStore") => {
                        Some(*self.input.pick(&self.catalog.enums))
                    }
                    254.. => None,
                    _ => Some(set[place]),
                },
            };
            match value {
                Some(value) if self.command.name.contains("PixelStore") && parameter.is_value() => {
                    self.storage.repeated(parameter, value % SMALL as u32)
                }
                Some(0) if parameter.element == Type::Void => Argument::Word(0),
                Some(value) => self.storage.repeated(parameter, value),
                None if parameter.stars == 0 => self.scalar(parameter),
                None => self.pointer(parameter),
            }
        };
        parameters.map(argument).collect()
    }

    fn scalar(&mut self, parameter: &Parameter) -> Argument {
        let input = &mut *self.input;
        Argument::Word(match parameter.element {
            Type::Float if self.command.name.contains("PixelStore") => {
                return Argument::Float(input.int(self.command, parameter) as f32);
            }
            Type::Float => return Argument::Float(input.float() as f32),
            Type::Double => return Argument::Double(input.float()),
            Type::Int => input.int(self.command, parameter) as u64,
            Type::Enum => input.bits(2),
            Type::Name | Type::Bitfield if input.seldom(8) => input.bits(4),
            Type::Name => input.below(5) as u64,
            Type::Bitfield if parameter.name == "mask" && !input.seldom(4) => {
                *input.pick(&[0x4500, 0x4000, 0x100, 0x400, 0x200, 3, 0xF_FFFF])
            }
            Type::Bitfield => input.below(64) as u64,
            Type::Bits(8) if !input.seldom(4) => u64::MAX,
            Type::Bits(size) => input.bits(size),
            Type::Void => unreachable!("void is only pointed to"),
        })
    }

    fn pointer(&mut self, parameter: &Parameter) -> Argument {
        // Null is also the first offset in a buffer object.
        if self.input.seldom(if parameter.element == Type::Void {
            6
        } else {
            64
        }) {
            return Argument::Word(0);
        }
        let length = parameter
            .length
            .filter(|_| !self.command.name.contains("Pointer"));
        let length = length
            .or(parameter.is_value().then_some(4))
            .or((parameter.name == "bufs").then_some(SMALL));
        match (parameter.is_const, length) {
            (true, _) if parameter.stars == 2 => {
                let pointers: Vec<_> = (0..=SMALL)
                    .map(|_| Argument::Word(Region::SmallShorts.address()))
                    .collect();
                self.storage.array(Type::Void, pointers.into_iter())
            }
            (true, Some(length)) if parameter.element == Type::Enum => {
                let buffers = [0, 0x404, 0x405, 0x8CE0, 0x8CE1, 0x8CE2, 0x8CE7];
                let values: Vec<_> = (0..length)
                    .map(|at| {
                        Argument::Word(if at < 4 {
                            *self.input.pick(&buffers)
                        } else {
                            0
                        })
                    })
                    .collect();
                self.storage.array(Type::Enum, values.into_iter())
            }
            (true, Some(length)) => {
                let values: Vec<_> = (0..length).map(|_| self.scalar(parameter)).collect();
                self.storage.array(parameter.element, values.into_iter())
            }
            (true, None) => Argument::Word(self.input_address(parameter)),
            (false, Some(length)) if parameter.stars == 1 => self.storage.array(
                parameter.element,
                std::iter::repeat_n(Argument::Word(0), length),
            ),
            (false, _) if parameter.stars == 2 => {
                let address = std::iter::once(Argument::Word(0));
                self.storage.array(Type::Void, address)
            }
            (false, _) => Argument::Word(*OUTPUT),
        }
    }

    fn input_address(&mut self, parameter: &Parameter) -> u64 {
        let offset = u64::from(self.input.byte()) * 8;
        let in_buffer = |binding| integer(binding).is_some_and(|name| name != 0);
        let region = match (parameter.name.as_str(), parameter.element) {
            ("pointer", _) if in_buffer(GL_ARRAY_BUFFER_BINDING) => return offset / 16,
            ("indices", _) if in_buffer(GL_ELEMENT_ARRAY_BUFFER_BINDING) => return offset / 16,
            ("indices", _) => *self.input.pick(&[Region::SmallShorts, Region::SmallInts]),
            (_, Type::Int | Type::Name) => Region::SmallInts,
            _ => *self.input.pick(&Region::ALL),
        };
        let misalignment = u64::from(
            parameter.element == Type::Void && parameter.name != "indices" && self.input.seldom(8),
        );
        region.address() + offset + misalignment
    }
}

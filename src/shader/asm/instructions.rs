//! What each instruction computes (§2.14.5, §3.11.5, §3.11.6).

use super::Error;
use super::operands::{Destination, Target};
use super::parser::{Parser, Vector};
use crate::enums::TextureTarget;
use crate::limits::MAX_TEXTURE_IMAGE_UNITS;
use crate::shader::interface::{Lod, SamplerType, Stage};
use crate::shader::ir::{Binary, Builder, Unary, Value};

type Formula = fn(&mut Builder, [Vector; 3]) -> Vector;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// With the number of its operands.
    OfVectors(usize, Formula),
    OfScalars(usize, Formula),
    Swizzle,
    LoadAddress,
    Kill,
    Sample(Lookup),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lookup {
    Plain,
    Projected,
    Biased,
}

fn each(mut component: impl FnMut(usize) -> Value) -> Vector {
    [0, 1, 2, 3].map(&mut component)
}

fn unary(builder: &mut Builder, op: Unary, a: Vector) -> Vector {
    a.map(|a| builder.unary(op, a))
}

fn binary(builder: &mut Builder, op: Binary, a: Vector, b: Vector) -> Vector {
    each(|index| builder.binary(op, a[index], b[index]))
}

/// One where a comparison holds, and otherwise zero.
fn set_on(builder: &mut Builder, op: Binary, a: Vector, b: Vector) -> Vector {
    let one = builder.float(1.0);
    binary(builder, op, a, b).map(|holds| builder.select(holds, one, Value::ZERO))
}

pub fn interpolate(builder: &mut Builder, [share, a, b]: [Vector; 3]) -> Vector {
    let one = builder.float(1.0);
    each(|index| {
        let rest = builder.sub(one, share[index]);
        builder.dot(&[share[index], rest], &[a[index], b[index]])
    })
}

fn light(builder: &mut Builder, [[diffuse, specular, _, power], ..]: [Vector; 3]) -> Vector {
    let greatest = 128_f32.next_down();
    let [one, low, high] = [1.0, -greatest, greatest].map(|it| builder.float(it));
    let is_lit = builder.binary(Binary::Less, Value::ZERO, diffuse);
    let [diffuse, specular] =
        [diffuse, specular].map(|it| builder.binary(Binary::Max, it, Value::ZERO));
    let power = builder.binary(Binary::Max, power, low);
    let power = builder.binary(Binary::Min, power, high);
    let specular = builder.binary(Binary::Pow, specular, power);
    [
        one,
        diffuse,
        builder.select(is_lit, specular, Value::ZERO),
        one,
    ]
}

fn exponential(builder: &mut Builder, [[x, ..], ..]: [Vector; 3]) -> Vector {
    let whole = builder.unary(Unary::Floor, x);
    [
        builder.unary(Unary::Exp2, whole),
        builder.unary(Unary::Fract, x),
        builder.unary(Unary::Exp2, x),
        builder.float(1.0),
    ]
}

fn logarithm(builder: &mut Builder, [[x, ..], ..]: [Vector; 3]) -> Vector {
    let (one, x) = (builder.float(1.0), builder.unary(Unary::Abs, x));
    let logarithm = builder.unary(Unary::Log2, x);
    // Just under a power of two, the logarithm may have been rounded up to a whole number.
    let whole = builder.unary(Unary::Floor, logarithm);
    let power = builder.unary(Unary::Exp2, whole);
    let is_over = builder.binary(Binary::Less, x, power);
    let excess = builder.select(is_over, one, Value::ZERO);
    let whole = builder.sub(whole, excess);
    let power = builder.unary(Unary::Exp2, whole);
    [whole, builder.div(x, power), logarithm, one]
}

fn cross(builder: &mut Builder, [a, b, _]: [Vector; 3]) -> Vector {
    let one = builder.float(1.0);
    let mut term = |i: usize, j: usize| {
        let (first, second) = (builder.mul(a[i], b[j]), builder.mul(a[j], b[i]));
        builder.sub(first, second)
    };
    [term(1, 2), term(2, 0), term(0, 1), one]
}

impl Instruction {
    /// The instruction of a name, and whether it clamps its result.
    pub fn named(name: &str, stage: Stage) -> Option<(Self, bool)> {
        match (name.strip_suffix("_SAT"), stage) {
            (Some("KIL"), _) | (Some(_), Stage::Vertex) => None,
            (stem, _) => Some((Self::of_stem(stem.unwrap_or(name), stage)?, stem.is_some())),
        }
    }

    fn of_stem(name: &str, stage: Stage) -> Option<Self> {
        use Instruction::*;
        use Stage::{Fragment, Vertex};
        Some(match (name, stage) {
            ("ABS", _) => OfVectors(1, |it, [a, ..]| unary(it, Unary::Abs, a)),
            ("ADD", _) => OfVectors(2, |it, [a, b, _]| binary(it, Binary::Add, a, b)),
            ("ARL", Vertex) => LoadAddress,
            ("CMP", Fragment) => OfVectors(3, |it, [a, b, c]| {
                let negative = binary(it, Binary::Less, a, [Value::ZERO; 4]);
                each(|index| it.select(negative[index], b[index], c[index]))
            }),
            ("COS", Fragment) => OfScalars(1, |it, [a, ..]| unary(it, Unary::Cos, a)),
            ("DP3", _) => OfVectors(2, |it, [a, b, _]| [it.dot(&a[..3], &b); 4]),
            ("DP4", _) => OfVectors(2, |it, [a, b, _]| [it.dot(&a, &b); 4]),
            ("DPH", _) => OfVectors(2, |it, [[x, y, z, _], b, _]| {
                let one = it.float(1.0);
                [it.dot(&[x, y, z, one], &b); 4]
            }),
            ("DST", _) => OfVectors(2, |it, [a, b, _]| {
                [it.float(1.0), it.mul(a[1], b[1]), a[2], b[3]]
            }),
            ("EX2", _) => OfScalars(1, |it, [a, ..]| unary(it, Unary::Exp2, a)),
            ("EXP", Vertex) => OfScalars(1, exponential),
            ("FLR", _) => OfVectors(1, |it, [a, ..]| unary(it, Unary::Floor, a)),
            ("FRC", _) => OfVectors(1, |it, [a, ..]| unary(it, Unary::Fract, a)),
            ("KIL", Fragment) => Kill,
            ("LG2", _) => OfScalars(1, |it, [a, ..]| unary(it, Unary::Log2, a)),
            ("LIT", _) => OfVectors(1, light),
            ("LOG", Vertex) => OfScalars(1, logarithm),
            ("LRP", Fragment) => OfVectors(3, interpolate),
            ("MAD", _) => OfVectors(3, |it, [a, b, c]| {
                let product = binary(it, Binary::Mul, a, b);
                binary(it, Binary::Add, product, c)
            }),
            ("MAX", _) => OfVectors(2, |it, [a, b, _]| binary(it, Binary::Max, a, b)),
            ("MIN", _) => OfVectors(2, |it, [a, b, _]| binary(it, Binary::Min, a, b)),
            ("MOV", _) => OfVectors(1, |_, [a, ..]| a),
            ("MUL", _) => OfVectors(2, |it, [a, b, _]| binary(it, Binary::Mul, a, b)),
            ("POW", _) => OfScalars(2, |it, [a, b, _]| binary(it, Binary::Pow, a, b)),
            ("RCP", _) => OfScalars(1, |it, [a, ..]| {
                let one = it.float(1.0);
                binary(it, Binary::Div, [one; 4], a)
            }),
            ("RSQ", _) => OfScalars(1, |it, [a, ..]| unary(it, Unary::InverseSqrt, a)),
            ("SCS", Fragment) => OfScalars(1, |it, [[x, ..], ..]| {
                let [cosine, sine] = [Unary::Cos, Unary::Sin].map(|op| it.unary(op, x));
                [cosine, sine, Value::ZERO, it.float(1.0)]
            }),
            ("SGE", _) => OfVectors(2, |it, [a, b, _]| set_on(it, Binary::LessEqual, b, a)),
            ("SIN", Fragment) => OfScalars(1, |it, [a, ..]| unary(it, Unary::Sin, a)),
            ("SLT", _) => OfVectors(2, |it, [a, b, _]| set_on(it, Binary::Less, a, b)),
            ("SUB", _) => OfVectors(2, |it, [a, b, _]| binary(it, Binary::Sub, a, b)),
            ("SWZ", _) => Swizzle,
            ("TEX", Fragment) => Sample(Lookup::Plain),
            ("TXB", Fragment) => Sample(Lookup::Biased),
            ("TXP", Fragment) => Sample(Lookup::Projected),
            ("XPD", _) => OfVectors(2, cross),
            _ => return None,
        })
    }
}

impl Parser<'_> {
    /// Reads the operands of an instruction, and builds it.
    pub fn instruction(&mut self, instruction: Instruction, saturates: bool) -> Result<(), Error> {
        self.temporaries_read.clear();
        let destination = match instruction {
            Instruction::LoadAddress => self.load_address().map(|()| None),
            Instruction::Kill => self.kill().map(|()| None),
            _ => self.compute(instruction, saturates).map(Some),
        }?;
        let written = match destination.map(|it| it.target) {
            Some(Target::Temporary(index)) => Some(index),
            _ => None,
        };
        let is_texture = matches!(instruction, Instruction::Kill | Instruction::Sample(_));
        self.count_instruction(is_texture, written);
        Ok(())
    }

    fn compute(&mut self, instruction: Instruction, saturates: bool) -> Result<Destination, Error> {
        let destination = self.destination()?;
        self.tokens.expect(",")?;
        let mut values = match instruction {
            Instruction::OfVectors(count, formula) | Instruction::OfScalars(count, formula) => {
                let mut operands = [[Value::ZERO; 4]; 3];
                for (index, operand) in operands[..count].iter_mut().enumerate() {
                    if index > 0 {
                        self.tokens.expect(",")?;
                    }
                    *operand = self.source(matches!(instruction, Instruction::OfScalars(..)))?;
                }
                formula(&mut self.builder, operands)
            }
            Instruction::Sample(lookup) => self.sample(lookup)?,
            _ => self.extended_swizzle()?,
        };
        if saturates {
            values = unary(&mut self.builder, Unary::Saturate, values);
        }
        self.write(destination, values);
        Ok(destination)
    }

    fn load_address(&mut self) -> Result<(), Error> {
        let address = self.address()?;
        self.tokens.expect(",")?;
        let [x, ..] = self.source(true)?;
        let builder = &mut self.builder;
        let (whole, four) = (builder.unary(Unary::Floor, x), builder.float(4.0));
        let words = builder.mul(whole, four);
        self.addresses[address] = builder.unary(Unary::FloatToInt, words);
        Ok(())
    }

    fn kill(&mut self) -> Result<(), Error> {
        let vector = self.source(false)?;
        let builder = &mut self.builder;
        let negative = binary(builder, Binary::Less, vector, [Value::ZERO; 4]);
        let any = (negative.into_iter()).fold(Value::ZERO, |a, b| builder.binary(Binary::Or, a, b));
        builder.begin_if(any);
        builder.discard();
        builder.end();
        Ok(())
    }

    fn sample(&mut self, lookup: Lookup) -> Result<Vector, Error> {
        let [s, t, r, q] = self.source(false)?;
        self.tokens.expect(",")?;
        self.tokens.expect("texture")?;
        let unit = self.tokens.optional_index(MAX_TEXTURE_IMAGE_UNITS)? as u8;
        self.tokens.expect(",")?;
        let (name, none) = (self.tokens.next, Value::ZERO);
        let (target, shadow, mut coordinates) = self.tokens.choice(&[
            ("1D", (TextureTarget::D1, false, [s, none, none])),
            ("2D", (TextureTarget::D2, false, [s, t, none])),
            ("3D", (TextureTarget::D3, false, [s, t, r])),
            ("CUBE", (TextureTarget::CubeMap, false, [s, t, r])),
            ("RECT", (TextureTarget::Rectangle, false, [s, t, none])),
            ("SHADOW1D", (TextureTarget::D1, true, [s, none, r])),
            ("SHADOW2D", (TextureTarget::D2, true, [s, t, r])),
            ("SHADOWRECT", (TextureTarget::Rectangle, true, [s, t, r])),
        ])?;
        if shadow && !self.options.shadow {
            return name.error(format!(
                "{name} needs `OPTION ARB_fragment_program_shadow;`"
            ));
        }
        let entry = (unit, SamplerType { target, shadow });
        let sampler = (self.samplers.iter().position(|it| it.0 == unit)).unwrap_or_else(|| {
            self.samplers.push(entry);
            self.samplers.len() - 1
        });
        if self.samplers[sampler] != entry {
            return name.error(format!(
                "`texture[{unit}]` is also used with another target"
            ));
        }
        if lookup == Lookup::Projected {
            for coordinate in coordinates.iter_mut().filter(|it| **it != none) {
                *coordinate = self.builder.div(*coordinate, q);
            }
        }
        let lod = match lookup {
            Lookup::Biased => Lod::Bias(q),
            _ => Lod::Implicit,
        };
        Ok(self.builder.sample(sampler as u32, coordinates, lod))
    }

    /// §3.11.6 defines the indirections.
    fn count_instruction(&mut self, is_texture: bool, written: Option<usize>) {
        let (counts, temporaries) = (&mut self.counts, &mut self.temporaries);
        counts.instructions += 1;
        if self.stage == Stage::Vertex {
            return;
        }
        let node = counts.tex_indirections;
        if is_texture {
            counts.tex_instructions += 1;
            let depends = (self.temporaries_read.iter()).any(|&it| temporaries[it].written == node);
            let overwrites = written.is_some_and(|it| temporaries[it].used_by_alu == node);
            counts.tex_indirections += usize::from(depends || overwrites);
        } else {
            counts.alu_instructions += 1;
            for &index in self.temporaries_read.iter().chain(&written) {
                temporaries[index].used_by_alu = node;
            }
        }
        if let Some(index) = written {
            temporaries[index].written = counts.tex_indirections;
        }
    }
}

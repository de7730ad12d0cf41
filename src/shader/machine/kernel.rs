//! The loop that runs a straight stretch of operations.
//!
//! It takes a *group* of rows at a time through the whole stretch: as many as fill eight of the
//! processor's vectors, which are the accumulator. So few rows of each register stay in the first
//! cache however long the shader is, and a group in which no lane is running is skipped.

use super::bytecode::{Bytecode, Opcode, Operand, Operation};
use super::lanes::Lanes;
use super::{Register, long};
use crate::shader::functions;
use crate::simd::prelude::*;

const VECTORS: usize = 8;

type Vector<S> = <S as Simd>::f32s;
type Group<S> = [Vector<S>; VECTORS];

pub const fn group_rows<S: Simd>() -> usize {
    VECTORS * Vector::<S>::LEN / LANES
}

/// What the operations of one shader read and write.
#[derive(Clone, Copy)]
pub struct Memory<'a> {
    pub bytecode: &'a Bytecode,
    /// The group's first row of the first register.
    rows: *mut Row,
    words: &'a [u32],
    /// The uniforms that are indexed, and then four zeros.
    pub table: &'a [u32],
}

impl<'a> Memory<'a> {
    /// # Safety
    /// There must be as many registers at `rows`, and as many words, as the bytecode was compiled
    /// for. Nothing else may touch the registers while this is in use.
    #[inline(always)]
    pub unsafe fn new(
        bytecode: &'a Bytecode,
        rows: *mut Row,
        words: &'a [u32],
        table: &'a [u32],
    ) -> Self {
        Self {
            bytecode,
            rows,
            words,
            table,
        }
    }

    #[inline(always)]
    fn address(self, register: Register) -> *mut Row {
        self.rows.wrapping_byte_add(register.offset())
    }

    #[inline(always)]
    pub fn word(self, index: u32) -> f32 {
        // SAFETY: see `new`.
        f32::from_bits(unsafe { *self.words.get_unchecked(index as usize) })
    }

    /// The power, if it is whole and the same in all lanes, and otherwise zero.
    #[inline(always)]
    fn whole_power(self, power: Operand) -> u32 {
        match power {
            Operand::Word(index) => functions::whole_power(self.word(index)).unwrap_or(0),
            Operand::Register(_) => 0,
        }
    }

    /// One of the group's rows.
    #[inline(always)]
    pub fn row<S: Simd>(self, simd: S, operand: Operand, row: usize) -> Floats<S> {
        match operand {
            Operand::Register(register) => {
                // SAFETY: see `new`. A chunk is a whole number of groups.
                unsafe { &*self.address(register).add(row % group_rows::<S>()) }.floats(simd)
            }
            Operand::Word(index) => splat(simd, self.word(index)),
        }
    }

    #[inline(always)]
    pub fn set_row<S: Simd>(self, register: Register, row: usize, value: Floats<S>) {
        // SAFETY: as in `row`.
        unsafe { *self.address(register).add(row % group_rows::<S>()) = Row::of(value) };
    }

    #[inline(always)]
    fn load<S: Simd>(self, _proof: S, register: Register, index: usize) -> Vector<S> {
        let vectors = self.address(register).cast::<Vector<S>>();
        // SAFETY: see `new`. Rows are aligned for any vector, whose level is proven.
        unsafe { *vectors.add(index % VECTORS) }
    }

    #[inline(always)]
    fn store<S: Simd>(self, register: Register, index: usize, value: Vector<S>) {
        let vectors = self.address(register).cast::<Vector<S>>();
        // SAFETY: as in `load`.
        unsafe { *vectors.add(index % VECTORS) = value };
    }
}

/// An array of an expression for each vector of a group. A loop might not be unrolled, and the
/// accumulator would then live in memory.
macro_rules! each {
    ($index:ident => $value:expr) => {
        each!($index => $value; 0 1 2 3 4 5 6 7)
    };
    ($index:ident => $value:expr; $($number:literal)+) => {
        [$({
            let $index: usize = $number;
            $value
        }),+]
    };
}

#[inline(always)]
fn int<S: Simd>(vector: Vector<S>) -> S::i32s {
    vector.bitcast()
}

#[inline(always)]
fn truth<S: Simd>(mask: S::mask32s) -> Vector<S> {
    mask.to_vector().bitcast()
}

/// As `simd::prelude::min`, for the processor's own vectors.
#[inline(always)]
fn least<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    if cfg!(target_feature = "sse2") {
        a.min(b)
    } else {
        a.simd_lt(b).select(a, b)
    }
}

#[inline(always)]
fn greatest<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    if cfg!(target_feature = "sse2") {
        a.max(b)
    } else {
        a.simd_gt(b).select(a, b)
    }
}

/// The row that holds a vector of a group, and the vector's first lane in it.
#[inline(always)]
fn place<S: Simd>(index: usize) -> (usize, usize) {
    let lane = index * Vector::<S>::LEN;
    (lane / LANES, lane % LANES)
}

/// Runs operations on the first `count` rows.
#[inline(never)]
#[simd]
pub fn operate<S: Simd>(
    simd: S,
    operations: &[Operation],
    memory: Memory<'_>,
    count: usize,
    [running, needed]: [&Lanes; 2],
    tested: &mut Lanes,
) {
    let rows = group_rows::<S>();
    let passed_by = *needed & !*running;
    let groups = (running.rows().chunks_exact(rows))
        .zip(passed_by.rows().chunks_exact(rows))
        .zip(tested.rows_mut().chunks_exact_mut(rows));
    for (group, ((running, passed_by), tested)) in groups.enumerate() {
        if group * rows >= count {
            break;
        }
        if running.iter().fold(0, |any, row| any | row) != 0 {
            let rows = memory.rows.wrapping_add(group * rows);
            operate_on_group(
                simd,
                operations,
                Memory { rows, ..memory },
                passed_by,
                tested,
            );
        }
    }
}

#[inline(always)]
fn operate_on_group<S: Simd>(
    simd: S,
    operations: &[Operation],
    memory: Memory<'_>,
    passed_by: &[u16],
    tested: &mut [u16],
) {
    let (zero, one) = (Vector::<S>::splat(simd, 0.0), Vector::<S>::splat(simd, 1.0));
    let mut group: Group<S> = [zero; VECTORS];
    for operation in operations {
        /// Computes each vector from the accumulator's and those of some operands.
        macro_rules! compute {
            (|$a:ident $(, $operand:ident)*| $value:expr) => {
                compute!(index, $a; $($operand)*; ; $value)
            };
            ($index:ident, $a:ident; ; $($name:ident = $fetch:expr,)*; $value:expr) => {
                each!($index => {
                    let $a = group[$index];
                    $(let $name = $fetch;)*
                    $value
                })
            };
            ($index:ident, $a:ident; $next:ident $($rest:ident)*;
             $($name:ident = $fetch:expr,)*; $value:expr) => {
                match operation.$next {
                    Operand::Register(register) => compute!(
                        $index, $a; $($rest)*;
                        $($name = $fetch,)* $next = memory.load(simd, register, $index),; $value
                    ),
                    Operand::Word(word) => {
                        let word = Vector::<S>::splat(simd, memory.word(word));
                        compute!($index, $a; $($rest)*; $($name = $fetch,)* $next = word,; $value)
                    }
                }
            };
        }
        if let Some(register) = operation.load {
            group = each!(index => memory.load(simd, register, index));
        }
        group = match operation.opcode {
            Opcode::Keep => group,
            Opcode::Fill => compute!(|_a, x| x),
            Opcode::Blend => match operation.x {
                Operand::Register(cell) if passed_by.iter().fold(0, |any, row| any | row) != 0 => {
                    each!(index => {
                        let (row, lane) = place::<S>(index);
                        let stays = S::mask32s::from_bitmask(simd, (passed_by[row] >> lane).into());
                        stays.select(memory.load(simd, cell, index), group[index])
                    })
                }
                _ => group,
            },
            Opcode::Test => {
                let mut set = 0_u128;
                each!(index => {
                    let bits = int::<S>(group[index]).simd_lt(0).to_bitmask();
                    set |= u128::from(bits) << (index * Vector::<S>::LEN);
                });
                for (row, tested) in tested.iter_mut().enumerate() {
                    *tested = (set >> (row * LANES)) as u16;
                }
                group
            }
            Opcode::Select => compute!(|a, x, y| int::<S>(a).simd_lt(0).select(x, y)),

            Opcode::Neg => compute!(|a| -a),
            Opcode::Abs => compute!(|a| a.abs()),
            Opcode::Floor => compute!(|a| a.floor()),
            Opcode::Fract => compute!(|a| a - a.floor()),
            Opcode::Saturate => compute!(|a| least::<S>(greatest::<S>(a, zero), one)),
            Opcode::Sqrt => compute!(|a| a.abs().sqrt()),
            Opcode::InverseSqrt => compute!(|a| one / a.abs().sqrt()),
            Opcode::IntToFloat => compute!(|a| int::<S>(a).to_float()),
            Opcode::FloatToInt => compute!(|a| a.to_int_precise::<S::i32s>().bitcast()),
            Opcode::Not => compute!(|a| (!int::<S>(a)).bitcast()),
            Opcode::Square => compute!(|a| a * a),

            Opcode::Add => compute!(|a, x| a + x),
            Opcode::Sub => compute!(|a, x| a - x),
            Opcode::SubSwapped => compute!(|a, x| x - a),
            Opcode::Mul => compute!(|a, x| a * x),
            Opcode::Div => compute!(|a, x| a / x),
            Opcode::DivSwapped => compute!(|a, x| x / a),
            Opcode::Min => compute!(|a, x| least::<S>(a, x)),
            Opcode::MinSwapped => compute!(|a, x| least::<S>(x, a)),
            Opcode::Max => compute!(|a, x| greatest::<S>(a, x)),
            Opcode::MaxSwapped => compute!(|a, x| greatest::<S>(x, a)),
            Opcode::Less => compute!(|a, x| truth::<S>(a.simd_lt(x))),
            Opcode::Greater => compute!(|a, x| truth::<S>(a.simd_gt(x))),
            Opcode::LessEqual => compute!(|a, x| truth::<S>(a.simd_le(x))),
            Opcode::GreaterEqual => compute!(|a, x| truth::<S>(a.simd_ge(x))),
            Opcode::Equal => compute!(|a, x| truth::<S>(a.simd_eq(x))),
            Opcode::NotEqual => compute!(|a, x| truth::<S>(!a.simd_eq(x))),
            Opcode::IntAdd => compute!(|a, x| (int::<S>(a) + int::<S>(x)).bitcast()),
            Opcode::IntSub => compute!(|a, x| (int::<S>(a) - int::<S>(x)).bitcast()),
            Opcode::IntSubSwapped => compute!(|a, x| (int::<S>(x) - int::<S>(a)).bitcast()),
            Opcode::IntMul => compute!(|a, x| (int::<S>(a) * int::<S>(x)).bitcast()),
            Opcode::IntLess => compute!(|a, x| truth::<S>(int::<S>(a).simd_lt(int::<S>(x)))),
            Opcode::IntGreater => compute!(|a, x| truth::<S>(int::<S>(a).simd_gt(int::<S>(x)))),
            Opcode::IntLessEqual => compute!(|a, x| truth::<S>(int::<S>(a).simd_le(int::<S>(x)))),
            Opcode::IntGreaterEqual => {
                compute!(|a, x| truth::<S>(int::<S>(a).simd_ge(int::<S>(x))))
            }
            Opcode::IntEqual => compute!(|a, x| truth::<S>(int::<S>(a).simd_eq(int::<S>(x)))),
            Opcode::And => compute!(|a, x| (int::<S>(a) & int::<S>(x)).bitcast()),
            Opcode::Or => compute!(|a, x| (int::<S>(a) | int::<S>(x)).bitcast()),
            Opcode::Xor => compute!(|a, x| (int::<S>(a) ^ int::<S>(x)).bitcast()),

            Opcode::MulAdd => compute!(|a, x, y| a * x + y),
            Opcode::MulSub => compute!(|a, x, y| a * x - y),
            Opcode::MulSubSwapped => compute!(|a, x, y| y - a * x),
            Opcode::AddProduct => compute!(|a, x, y| a + x * y),
            Opcode::SubProduct => compute!(|a, x, y| a - x * y),
            Opcode::AddSquare => compute!(|a, x| a + x * x),

            // As `functions::pow`. Highlights have one whole power for all lanes.
            Opcode::Pow if memory.whole_power(operation.y) != 0 => {
                let whole = memory.whole_power(operation.y);
                let result = operation.store.expect("long operations store");
                let least = functions::least_base(whole as f32);
                group = compute!(|_a, x| x.abs().simd_lt(least).select(zero, x.abs()));
                each!(index => memory.store::<S>(result, index, group[index]));
                for bit in (0..whole.ilog2()).rev() {
                    group = compute!(|a| a * a);
                    if whole >> bit & 1 == 1 {
                        group = each!(index => group[index] * memory.load(simd, result, index));
                    }
                }
                group
            }
            Opcode::Exp2
            | Opcode::Log2
            | Opcode::Sin
            | Opcode::Cos
            | Opcode::Pow
            | Opcode::IntDiv
            | Opcode::DerivativeX
            | Opcode::DerivativeY
            | Opcode::Pick
            | Opcode::UniformAt => {
                let result = operation.store.expect("long operations store");
                long::operate(simd, operation, result, &memory);
                group = each!(index => memory.load(simd, result, index));
                continue;
            }
        };
        if let Some(register) = operation.store {
            each!(index => memory.store::<S>(register, index, group[index]));
        }
    }
}

//! The operations that begin no construct (GLSL 1.20 §5).

use smallvec::smallvec;

use super::place::{Place, Root};
use super::{Lowerer, Operand, Values, zeros};
use crate::shader::glsl::types::{Length, Type};
use crate::shader::glsl::unit::{Arithmetic, Comparison, Op};
use crate::shader::glsl::{Basic, Scalar};
use crate::shader::ir::{Binary, Builder, Unary, Value};

/// A component of a value, where a scalar serves for all.
pub fn component(values: &[Value], index: usize) -> Value {
    values[if values.len() == 1 { 0 } else { index }]
}

pub fn compare(
    b: &mut Builder,
    comparison: Comparison,
    scalar: Scalar,
    left: Value,
    right: Value,
) -> Value {
    let is_float = scalar == Scalar::Float;
    let (less, less_equal) = match is_float {
        true => (Binary::Less, Binary::LessEqual),
        false => (Binary::IntLess, Binary::IntLessEqual),
    };
    match comparison {
        Comparison::Less => b.binary(less, left, right),
        Comparison::LessEqual => b.binary(less_equal, left, right),
        Comparison::Greater => b.binary(less, right, left),
        Comparison::GreaterEqual => b.binary(less_equal, right, left),
        Comparison::Equal if is_float => b.binary(Binary::Equal, left, right),
        Comparison::NotEqual if is_float => b.binary(Binary::NotEqual, left, right),
        Comparison::Equal => b.binary(Binary::IntEqual, left, right),
        Comparison::NotEqual => {
            let equal = b.binary(Binary::IntEqual, left, right);
            b.unary(Unary::Not, equal)
        }
    }
}

fn one(b: &mut Builder, scalar: Scalar) -> Value {
    if scalar == Scalar::Float {
        b.float(1.0)
    } else {
        b.int(1)
    }
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn operate(&mut self, op: Op) {
        let place = match op {
            Op::Constant { first, words } => Place::whole(
                Root::Constants(&self.unit().constants[first as usize..]),
                words,
            ),
            Op::Variable(variable) => self.variable(variable),
            Op::Part { offset, words } => self.pop_place().part(offset, words),
            Op::Swizzle { components, count } => self.pop_place().swizzled(components, count),
            Op::Index { words, length } => {
                let (index, whole) = (self.pop()[0], self.pop_place());
                self.index(whole, index, words, length)
            }
            Op::Lend { promotes } => {
                let mut place = self.pop_place();
                place.promotes = promotes;
                place
            }
            Op::Pop => return drop(self.pop_operand()),
            Op::Discard => return self.builder.discard(),
            Op::Declare {
                variable,
                is_initialized,
            } => return self.begin_life(variable, is_initialized),
            Op::Initialize(variable) => {
                let (value, place) = (self.pop(), self.variable(variable));
                return self.write(&place, &value);
            }
            _ => {
                let result = self.compute(op);
                return self.push(result);
            }
        };
        self.stack.push(Operand::Place(place));
    }

    fn begin_life(&mut self, index: u32, is_initialized: bool) {
        let unit = self.unit();
        let variable = &unit.variables[index as usize];
        let initial = match variable.ty.length {
            _ if is_initialized => self.pop(),
            Length::Unsized => zeros(
                unit.structs
                    .words(variable.ty.array(variable.least_length as usize)),
            ),
            _ => zeros(unit.structs.words(variable.ty)),
        };
        self.declare(self.unit, index, &initial);
    }

    /// The operations that push a value.
    fn compute(&mut self, op: Op) -> Values {
        match op {
            Op::Literal(bits) => smallvec![self.builder.int(bits as i32)],
            Op::Read { ty, convert } => {
                let mut values = match self.pop_operand() {
                    Operand::Values(values) => values,
                    Operand::Place(place) => self.read_as(&place, ty),
                };
                if let (Some(from), Some(to)) = (ty.scalar(), convert) {
                    self.convert(&mut values, from, to);
                }
                values
            }
            Op::ReadAndLend => self.read_and_lend(),
            Op::ReadUnder => {
                let (upper, lower) = (self.pop(), self.read_and_lend());
                self.push(lower);
                upper
            }
            Op::Assign => {
                let (value, place) = (self.pop(), self.pop_place());
                self.write(&place, &value);
                value
            }
            Op::Count {
                scalar,
                by,
                gives_old,
            } => {
                let place = self.pop_place();
                let (old, one) = (self.read(&place), one(&mut self.builder, scalar));
                let new = self.arithmetic(by, scalar, &old, &[one]);
                self.write(&place, &new);
                if gives_old { old } else { new }
            }
            Op::Negate(Scalar::Float) => self.pop_and_apply(Unary::Neg),
            Op::Negate(scalar) => {
                let operand = self.pop();
                self.arithmetic(Arithmetic::Subtract, scalar, &[Value::ZERO], &operand)
            }
            Op::Not => self.pop_and_apply(Unary::Not),
            Op::Join(count) => self
                .pop_many(count as usize)
                .into_iter()
                .flatten()
                .collect(),
            Op::Construct(basic) => {
                let words = self.pop();
                construct(basic, &words)
            }
            Op::Resize {
                from_rows,
                columns,
                rows,
            } => {
                let (from, one) = (self.pop(), self.builder.float(1.0));
                let element =
                    |column: u8, row: u8| match from.get(usize::from(column * from_rows + row)) {
                        Some(&kept) if row < from_rows => kept,
                        _ if row == column => one,
                        _ => Value::ZERO,
                    };
                (0..columns * rows)
                    .map(|at| element(at / rows, at % rows))
                    .collect()
            }
            Op::Builtin {
                function,
                arguments,
            } => {
                let arguments = self.pop_many(arguments.into());
                self.builtin(function, &arguments)
            }
            _ => {
                let (right, left) = (self.pop(), self.pop());
                self.infix(op, &left, &right)
            }
        }
    }

    fn infix(&mut self, op: Op, left: &[Value], right: &[Value]) -> Values {
        match op {
            Op::Xor => smallvec![self.builder.binary(Binary::Xor, left[0], right[0])],
            Op::Arithmetic(operation, scalar) => self.arithmetic(operation, scalar, left, right),
            Op::Product { inner } => self.product(inner.into(), left, right),
            Op::Compare(comparison, scalar) => {
                smallvec![compare(
                    &mut self.builder,
                    comparison,
                    scalar,
                    left[0],
                    right[0]
                )]
            }
            Op::Equal(ty) => smallvec![self.equal(ty, left, right)],
            _ => unreachable!("{op:?} begins a construct, or leaves one"),
        }
    }

    fn read_and_lend(&mut self) -> Values {
        let place = self.pop_place();
        let value = self.read(&place);
        self.stack.push(Operand::Place(place));
        value
    }

    fn pop_and_apply(&mut self, op: Unary) -> Values {
        self.pop()
            .iter()
            .map(|&value| self.builder.unary(op, value))
            .collect()
    }

    /// GLSL 1.20 §5.4.1.
    pub(super) fn convert(&mut self, values: &mut [Value], from: Scalar, to: Scalar) {
        let b = &mut self.builder;
        for value in values {
            *value = match (from, to) {
                _ if from == to => return,
                (_, Scalar::Bool) => compare(b, Comparison::NotEqual, from, *value, Value::ZERO),
                (Scalar::Bool, _) => {
                    let one = one(b, to);
                    b.select(*value, one, Value::ZERO)
                }
                (_, Scalar::Float) => b.unary(Unary::IntToFloat, *value),
                (_, Scalar::Int) => b.unary(Unary::FloatToInt, *value),
            };
        }
    }

    fn arithmetic(
        &mut self,
        operation: Arithmetic,
        scalar: Scalar,
        left: &[Value],
        right: &[Value],
    ) -> Values {
        let op = match scalar {
            Scalar::Float => [Binary::Add, Binary::Sub, Binary::Mul, Binary::Div],
            _ => [
                Binary::IntAdd,
                Binary::IntSub,
                Binary::IntMul,
                Binary::IntDiv,
            ],
        }[operation as usize];
        let each = |at| {
            self.builder
                .binary(op, component(left, at), component(right, at))
        };
        (0..left.len().max(right.len())).map(each).collect()
    }

    /// A vector on the left is one row, and on the right one column.
    pub(super) fn product(&mut self, inner: usize, left: &[Value], right: &[Value]) -> Values {
        let rows = left.len() / inner;
        let mut result = Values::new();
        for column in right.chunks(inner) {
            for row in 0..rows {
                let row: Values = left[row..].iter().step_by(rows).copied().collect();
                result.push(self.builder.dot(&row, column));
            }
        }
        result
    }

    fn equal(&mut self, ty: Type, left: &[Value], right: &[Value]) -> Value {
        let (structs, b) = (&self.unit().structs, &mut self.builder);
        let (mut all, mut word) = (b.boolean(true), 0);
        structs.each_word(ty, &mut |basic| {
            let scalar = if let Basic::Vector(scalar, _) = basic {
                scalar
            } else {
                Scalar::Float
            };
            let equal = compare(b, Comparison::Equal, scalar, left[word], right[word]);
            (all, word) = (b.binary(Binary::And, all, equal), word + 1);
        });
        all
    }
}

/// GLSL 1.20 §5.4.2.
fn construct(basic: Basic, words: &[Value]) -> Values {
    let each = |at| match (basic, words) {
        (Basic::Matrix { rows, .. }, [_]) if at / usize::from(rows) != at % usize::from(rows) => {
            Value::ZERO
        }
        _ => component(words, at),
    };
    (0..basic.words()).map(each).collect()
}

//! Shorter ways to a value.
//!
//! Two of them change bits, as both languages allow: adding a constant zero keeps the sign of a
//! zero, and a product with a constant zero is zero, whatever the other factor.

use super::{Binary, Builder, Node, TRUE, Unary, Value};

const ONE: u32 = 1f32.to_bits();
const MINUS_ONE: u32 = (-1f32).to_bits();

/// Whether dividing by this gives the bits of multiplying by its reciprocal.
fn is_power_of_two(bits: u32) -> bool {
    let value = f32::from_bits(bits);
    bits << 9 == 0 && value.is_normal() && value.recip().is_normal()
}

impl Builder {
    fn negated(&self, value: Value) -> Option<Value> {
        match self.node(value) {
            Node::Unary(Unary::Neg, inner) => Some(inner),
            _ => None,
        }
    }

    pub(super) fn simpler_unary(&mut self, op: Unary, a: Value) -> Option<Value> {
        use Unary::*;
        Some(match (op, self.node(a)) {
            (Neg, Node::Unary(Neg, inner)) | (Not, Node::Unary(Not, inner)) => inner,
            (Abs | Floor | Saturate, Node::Unary(same, _)) if same == op => a,
            (Abs | Sqrt | InverseSqrt | Log2, Node::Unary(Abs | Neg, inner)) => {
                self.make(Node::Unary(op, inner))
            }
            (Not, Node::Binary(Binary::IntLess, a, b)) => self.binary(Binary::IntLessEqual, b, a),
            (Not, Node::Binary(Binary::IntLessEqual, a, b)) => self.binary(Binary::IntLess, b, a),
            _ => return None,
        })
    }

    pub(super) fn simpler_binary(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        use Binary::*;
        let (other, constant) = match (self.constant(a), self.constant(b)) {
            (Some(a), Some(b)) => return Some(self.bits(op.apply(a, b))),
            (Some(bits), None) if op.commutes() => (b, Some(bits)),
            (_, bits) => (a, bits),
        };
        Some(match (op, constant) {
            (Add | Sub | IntAdd | IntSub | Or | Xor, Some(0))
            | (Mul | Div, Some(ONE))
            | (IntMul | IntDiv, Some(1))
            | (And, Some(TRUE)) => other,
            (Mul | IntMul | And, Some(0)) => Value::ZERO,
            (Or, Some(TRUE)) => self.bits(TRUE),
            (Xor, Some(TRUE)) => self.unary(Unary::Not, other),
            (Mul, Some(MINUS_ONE)) => self.unary(Unary::Neg, other),
            (Div, Some(bits)) if is_power_of_two(bits) => {
                let reciprocal = self.float(f32::from_bits(bits).recip());
                self.mul(a, reciprocal)
            }
            (Min, Some(ONE)) => match self.node(a) {
                Node::Binary(Max, inner, Value::ZERO) => self.unary(Unary::Saturate, inner),
                _ => return None,
            },
            (And | Or | Min | Max, _) if a == b => a,
            (Add, _) => match (self.negated(a), self.negated(b)) {
                (_, Some(b)) => self.make(Node::Binary(Sub, a, b)),
                (Some(a), _) => self.make(Node::Binary(Sub, b, a)),
                _ => return None,
            },
            (Sub, _) => match self.node(b) {
                Node::Unary(Unary::Neg, b) => self.make(Node::Binary(Add, a, b)),
                Node::Unary(Unary::Floor, same) if same == a => self.unary(Unary::Fract, a),
                _ => return None,
            },
            _ => return None,
        })
    }

    pub(super) fn simpler_select(&mut self, test: Value, a: Value, b: Value) -> Option<Value> {
        Some(match self.node(test) {
            _ if a == b => a,
            Node::Constant(0) => b,
            Node::Constant(_) => a,
            Node::Unary(Unary::Not, test) => self.select(test, b, a),
            _ if b == Value::ZERO => self.binary(Binary::And, test, a),
            _ if self.constant(a) == Some(TRUE) => self.binary(Binary::Or, test, b),
            _ => return None,
        })
    }
}

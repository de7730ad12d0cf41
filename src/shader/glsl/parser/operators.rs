//! The types that operators take and give (GLSL 1.20 §5.7 to §5.9).

use super::Parser;
use super::operand::Operand;
use crate::shader::glsl::lexer::Token;
use crate::shader::glsl::report::{Result, fail};
use crate::shader::glsl::types::Type;
use crate::shader::glsl::unit::{Arithmetic, Comparison, Op};
use crate::shader::glsl::{Basic, Scalar};
use crate::shader::ir::TRUE;

/// The type of the components, if there is arithmetic on them.
fn numeric(ty: Type) -> Option<Scalar> {
    ty.scalar().filter(|&scalar| scalar != Scalar::Bool)
}

fn arithmetic(operation: Arithmetic, left: Type, right: Type) -> Option<(Op, Type)> {
    use Basic::{Matrix, Vector};
    let scalar = numeric(left).filter(|&scalar| Some(scalar) == numeric(right))?;
    let each = Op::Arithmetic(operation, scalar);
    let (inner, across, result) = match (left.basic()?, right.basic()?) {
        (Vector(_, 1), _) => return Some((each, right)),
        (_, Vector(_, 1)) => return Some((each, left)),
        (Vector(..), Vector(..)) => return (left == right).then_some((each, left)),
        _ if operation != Arithmetic::Multiply => return (left == right).then_some((each, left)),
        (Vector(_, size), Matrix { columns, rows }) => (size, rows, Type::floats(columns)),
        (Matrix { columns, rows }, Vector(_, size)) => (columns, size, Type::floats(rows)),
        (
            Matrix {
                columns: inner,
                rows,
            },
            Matrix {
                columns,
                rows: across,
            },
        ) => (inner, across, Type::matrix(columns, rows)),
        _ => return None,
    };
    (inner == across).then_some((Op::Product { inner }, result))
}

impl<'s> Parser<'s, '_> {
    /// The operation for a binary operator on exactly these types, and its result.
    fn operation(&self, operator: &str, left: Type, right: Type) -> Option<(Op, Type)> {
        let compare = |comparison| {
            let is_scalar = left == right && matches!(left, Type::INT | Type::FLOAT);
            Some((
                Op::Compare(comparison, left.scalar().filter(|_| is_scalar)?),
                Type::BOOL,
            ))
        };
        match operator {
            "+" | "+=" => arithmetic(Arithmetic::Add, left, right),
            "-" | "-=" => arithmetic(Arithmetic::Subtract, left, right),
            "*" | "*=" => arithmetic(Arithmetic::Multiply, left, right),
            "/" | "/=" => arithmetic(Arithmetic::Divide, left, right),
            "<" => compare(Comparison::Less),
            "<=" => compare(Comparison::LessEqual),
            ">" => compare(Comparison::Greater),
            ">=" => compare(Comparison::GreaterEqual),
            "==" | "!=" => (left == right && left != Type::VOID && self.is_plain(left))
                .then_some((Op::Equal(left), Type::BOOL)),
            "^^" => ([left, right] == [Type::BOOL; 2]).then_some((Op::Xor, Type::BOOL)),
            _ => None,
        }
    }

    /// Whether operators may take a whole value of this type.
    fn is_plain(&self, ty: Type) -> bool {
        !self.unit.structs.has_sampler(ty) && (self.is_120() || !ty.is_array())
    }

    #[cold]
    fn refuse<T>(&self, operator: Token<'s>, types: &[Type]) -> Result<T> {
        if !operator.text.starts_with(['+', '-', '*', '/', '!', '='])
            && !matches!(operator.text, "<" | "<=" | ">" | ">=" | "&&" | "||" | "^^")
        {
            fail!(
                operator.at,
                "the operator {operator} is reserved in GLSL 1.20"
            );
        }
        let would_help = matches!(*types, [left, right]
            if self.operation(operator.text, left.promoted(), right.promoted()).is_some());
        let names: Vec<_> = types.iter().map(|&ty| self.type_name(ty)).collect();
        let note = self.conversion_note(would_help);
        fail!(
            operator.at,
            "{operator} cannot take {}{note}",
            names.join(" and ")
        )
    }

    /// Turns one operand's ints into floats, if the other has floats and the version allows.
    fn balance(&mut self, left: &mut Operand, right: &mut Operand) {
        if right.ty.scalar() == Some(Scalar::Float) {
            self.convert(left, left.ty.promoted());
        }
        if left.ty.scalar() == Some(Scalar::Float) {
            self.convert(right, right.ty.promoted());
        }
    }

    pub(super) fn infix(
        &mut self,
        operator: Token<'s>,
        mut left: Operand,
        mut right: Operand,
    ) -> Result<Operand> {
        let written = [left.ty, right.ty];
        self.balance(&mut left, &mut right);
        let Some((op, ty)) = self.operation(operator.text, left.ty, right.ty) else {
            return self.refuse(operator, &written);
        };
        self.emit(op);
        if operator.text == "!=" {
            self.emit(Op::Not);
        }
        Ok(left.result(ty, left.is_constant && right.is_constant))
    }

    pub(super) fn assign(
        &mut self,
        operator: Token<'s>,
        target: Operand,
        mut value: Operand,
    ) -> Result<Operand> {
        self.write(target)?;
        if operator.text == "=" {
            if !self.convert(&mut value, target.ty) {
                return self.mismatch(value, target.ty, "the value assigned");
            }
        } else {
            let written = [target.ty, value.ty];
            if target.ty.scalar() == Some(Scalar::Float) {
                let promoted = value.ty.promoted();
                self.convert(&mut value, promoted);
            }
            match self.operation(operator.text, target.ty, value.ty) {
                // Like other drivers, read the target last: `x += f()` sees what `f` did to `x`.
                Some((op, ty)) if ty == target.ty => self.unit.code.extend([Op::ReadUnder, op]),
                _ => return self.refuse(operator, &written),
            }
        }
        self.emit(Op::Assign);
        Ok(target.result(target.ty, false))
    }

    pub(super) fn prefix(&mut self, operator: Token<'s>, operand: Operand) -> Result<Operand> {
        match (operator.text, numeric(operand.ty)) {
            ("++" | "--", _) => return self.count(operator, operand, false),
            ("+", Some(_)) => {}
            ("-", Some(scalar)) => self.emit(Op::Negate(scalar)),
            ("!", _) if operand.ty == Type::BOOL => self.emit(Op::Not),
            _ => return self.refuse(operator, &[operand.ty]),
        }
        Ok(operand.result(operand.ty, operand.is_constant))
    }

    /// `++` or `--`.
    pub(super) fn count(
        &mut self,
        operator: Token<'s>,
        target: Operand,
        gives_old: bool,
    ) -> Result<Operand> {
        let Some(scalar) = numeric(target.ty) else {
            return self.refuse(operator, &[target.ty]);
        };
        self.write(target)?;
        let by = if operator.text == "++" {
            Arithmetic::Add
        } else {
            Arithmetic::Subtract
        };
        self.emit(Op::Count {
            scalar,
            by,
            gives_old,
        });
        Ok(target.result(target.ty, false))
    }

    /// `a && b` is `a ? b : false`, and `a || b` is `a ? true : b`.
    pub(super) fn begin_short_circuit(&mut self, operator: Token<'s>) -> usize {
        let begin = self.begin_if();
        if operator.text == "||" {
            self.emit(Op::Literal(TRUE));
        }
        begin
    }

    pub(super) fn end_short_circuit(
        &mut self,
        operator: Token<'s>,
        begin: usize,
        left: Operand,
        right: Operand,
    ) -> Result<Operand> {
        if [left.ty, right.ty] != [Type::BOOL; 2] {
            return self.refuse(operator, &[left.ty, right.ty]);
        }
        let mut otherwise = right.start;
        if operator.text == "&&" {
            otherwise = self.here();
            self.emit(Op::Literal(0));
        }
        self.end_if(begin, otherwise, 1);
        Ok(left.result(Type::BOOL, left.is_constant && right.is_constant))
    }

    /// `?:`.
    pub(super) fn choose(
        &mut self,
        condition: Operand,
        begin: usize,
        mut then: Operand,
        mut otherwise: Operand,
    ) -> Result<Operand> {
        self.balance(&mut then, &mut otherwise);
        if then.ty != otherwise.ty {
            return self.mismatch(
                otherwise,
                then.ty,
                "like the first, the second choice of `?:`",
            );
        }
        if !self.is_plain(then.ty) {
            fail!(then.at, "`?:` cannot choose a {}", self.type_name(then.ty));
        }
        self.end_if(begin, otherwise.start, self.words(then.ty));
        if then.ty == Type::VOID {
            // Then the sides must leave nothing, and the whole an empty value.
            self.unit.code[then.read] = Op::Pop;
            self.unit.code[otherwise.read] = Op::Pop;
            self.emit(Op::Join(0));
        }
        let is_constant = condition.is_constant && then.is_constant && otherwise.is_constant;
        Ok(condition.result(then.ty, is_constant))
    }
}

//! The language's types (GLSL 1.20 §4.1). A value of any type is a row of scalars, or *words*.

use rustc_hash::FxHashMap;

use super::{Basic, Scalar};
use crate::enums::TextureTarget;
use crate::shader::interface::SamplerType;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Void,
    Basic(Basic),
    /// An index in the unit's `Structs`.
    Struct(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    /// Not an array.
    Single,
    Unsized,
    Sized(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    pub element: Element,
    pub length: Length,
}

impl Type {
    pub const VOID: Self = Self::of(Element::Void);
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const FLOAT: Self = Self::floats(1);

    pub const fn of(element: Element) -> Self {
        Self {
            element,
            length: Length::Single,
        }
    }

    pub const fn vector(scalar: Scalar, size: u8) -> Self {
        Self::of(Element::Basic(Basic::Vector(scalar, size)))
    }

    pub const fn floats(size: u8) -> Self {
        Self::vector(Scalar::Float, size)
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self::of(Element::Basic(Basic::Matrix { columns, rows }))
    }

    pub const fn array(self, length: usize) -> Self {
        Self {
            length: Length::Sized(length as u32),
            ..self
        }
    }

    pub fn is_array(self) -> bool {
        self.length != Length::Single
    }

    pub fn basic(self) -> Option<Basic> {
        match self.element {
            Element::Basic(basic) if !self.is_array() => Some(basic),
            _ => None,
        }
    }

    /// The type of the components of a scalar, a vector or a matrix.
    pub fn scalar(self) -> Option<Scalar> {
        match self.basic()? {
            Basic::Vector(scalar, _) => Some(scalar),
            Basic::Matrix { .. } => Some(Scalar::Float),
            Basic::Sampler(_) => None,
        }
    }

    /// What GLSL 1.20 may convert it to implicitly (§4.1.10).
    pub fn promoted(self) -> Self {
        match self.basic() {
            Some(Basic::Vector(Scalar::Int, size)) => Self::floats(size),
            _ => self,
        }
    }

    /// The type that a keyword of GLSL 1.20 names.
    pub fn named(word: &str) -> Option<Self> {
        let digit = |byte: &u8| byte - b'0';
        let sampler = |target, shadow| {
            Self::of(Element::Basic(Basic::Sampler(SamplerType {
                target,
                shadow,
            })))
        };
        Some(match word.as_bytes() {
            b"void" => Self::VOID,
            b"float" => Self::FLOAT,
            b"int" => Self::INT,
            b"bool" => Self::BOOL,
            [b'v', b'e', b'c', n @ b'2'..=b'4'] => Self::floats(digit(n)),
            [b'i', b'v', b'e', b'c', n @ b'2'..=b'4'] => Self::vector(Scalar::Int, digit(n)),
            [b'b', b'v', b'e', b'c', n @ b'2'..=b'4'] => Self::vector(Scalar::Bool, digit(n)),
            [b'm', b'a', b't', n @ b'2'..=b'4'] => Self::matrix(digit(n), digit(n)),
            [b'm', b'a', b't', n @ b'2'..=b'4', b'x', m @ b'2'..=b'4'] => {
                Self::matrix(digit(n), digit(m))
            }
            _ => {
                let rest = word.strip_prefix("sampler")?;
                let (target, rest) = split_target(rest)?;
                match rest {
                    "" => sampler(target, false),
                    "Shadow" if has_shadows(target) => sampler(target, true),
                    _ => return None,
                }
            }
        })
    }
}

/// How the names of samplers and of lookups spell each target.
const TARGETS: [(TextureTarget, &str); 5] = [
    (TextureTarget::D1, "1D"),
    (TextureTarget::Rectangle, "2DRect"),
    (TextureTarget::D2, "2D"),
    (TextureTarget::D3, "3D"),
    (TextureTarget::CubeMap, "Cube"),
];

/// The target that `text` starts with, and what follows.
pub fn split_target(text: &str) -> Option<(TextureTarget, &str)> {
    TARGETS
        .iter()
        .find_map(|&(target, name)| Some((target, text.strip_prefix(name)?)))
}

pub fn has_shadows(target: TextureTarget) -> bool {
    !matches!(target, TextureTarget::D3 | TextureTarget::CubeMap)
}

pub struct Member {
    pub name: String,
    pub ty: Type,
    /// Its first word in the structure.
    pub offset: u32,
}

#[derive(Default)]
pub struct Struct {
    pub name: String,
    pub members: Vec<Member>,
    by_name: FxHashMap<String, usize>,
    pub words: u32,
    /// Of the structures within it.
    pub depth: usize,
    has_sampler: bool,
}

impl Struct {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    pub fn member(&self, name: &str) -> Option<&Member> {
        self.by_name.get(name).map(|&index| &self.members[index])
    }

    pub fn add(&mut self, structs: &Structs, name: &str, ty: Type) {
        self.by_name.insert(name.into(), self.members.len());
        self.members.push(Member {
            name: name.into(),
            ty,
            offset: self.words,
        });
        self.words += structs.words(ty);
        self.has_sampler |= structs.has_sampler(ty);
        if let Element::Struct(inner) = ty.element {
            self.depth = self.depth.max(structs.get(inner).depth + 1);
        }
    }
}

/// A unit's structures. Each comes after those of its members.
#[derive(Default)]
pub struct Structs(pub Vec<Struct>);

impl Structs {
    pub fn get(&self, index: u32) -> &Struct {
        &self.0[index as usize]
    }

    pub fn add(&mut self, new: Struct) -> Type {
        self.0.push(new);
        Type::of(Element::Struct(self.0.len() as u32 - 1))
    }

    pub fn words(&self, ty: Type) -> u32 {
        let each = match ty.element {
            Element::Void => 0,
            Element::Basic(basic) => basic.words() as u32,
            Element::Struct(index) => self.get(index).words,
        };
        match ty.length {
            Length::Single => each,
            Length::Unsized => 0,
            Length::Sized(length) => each.saturating_mul(length),
        }
    }

    pub fn has_sampler(&self, ty: Type) -> bool {
        match ty.element {
            Element::Struct(index) => self.get(index).has_sampler,
            element => matches!(element, Element::Basic(Basic::Sampler(_))),
        }
    }

    /// Calls `visit` for each word, with the basic type that it belongs to.
    pub fn each_word(&self, ty: Type, visit: &mut impl FnMut(Basic)) {
        match ty.element {
            Element::Void => {}
            Element::Basic(basic) => (0..self.words(ty)).for_each(|_| visit(basic)),
            Element::Struct(index) => {
                let Struct { members, words, .. } = self.get(index);
                for _ in 0..self.words(ty) / words {
                    members
                        .iter()
                        .for_each(|member| self.each_word(member.ty, visit));
                }
            }
        }
    }

    /// As a shader would write it.
    pub fn name(&self, ty: Type) -> String {
        let element = match ty.element {
            Element::Void => "void".into(),
            Element::Struct(index) => format!("{:.64}", self.get(index).name),
            Element::Basic(basic) => basic_name(basic),
        };
        match ty.length {
            Length::Single => element,
            Length::Unsized => format!("{element}[]"),
            Length::Sized(length) => format!("{element}[{length}]"),
        }
    }
}

fn basic_name(basic: Basic) -> String {
    match basic {
        Basic::Vector(Scalar::Float, 1) => "float".into(),
        Basic::Vector(Scalar::Int, 1) => "int".into(),
        Basic::Vector(Scalar::Bool, 1) => "bool".into(),
        Basic::Vector(Scalar::Float, size) => format!("vec{size}"),
        Basic::Vector(Scalar::Int, size) => format!("ivec{size}"),
        Basic::Vector(Scalar::Bool, size) => format!("bvec{size}"),
        Basic::Matrix { columns, rows } if columns == rows => format!("mat{columns}"),
        Basic::Matrix { columns, rows } => format!("mat{columns}x{rows}"),
        Basic::Sampler(SamplerType { target, shadow }) => {
            let name = TARGETS
                .iter()
                .find(|entry| entry.0 == target)
                .map_or("", |entry| entry.1);
            format!("sampler{name}{}", if shadow { "Shadow" } else { "" })
        }
    }
}

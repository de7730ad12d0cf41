//! The data that a vertex can carry.

use super::gl_enum;
use crate::limits::{MAX_TEXTURE_UNITS, MAX_VERTEX_ATTRIBS};

/// A bit for each [`Attribute`].
pub type AttributeSet = u64;

macro_rules! attributes {
    ($($(#[$meta:meta])* $name:ident),+ $(,)?) => {
        /// One per-vertex value, always four floats. Scalars use the first. Material properties
        /// are among them, since `glMaterial` may come between `glBegin` and `glEnd`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum Attribute {
            $($(#[$meta])* $name),+
        }

        impl Attribute {
            pub const COUNT: usize = [$(Self::$name),+].len();
            pub const ALL: [Self; Self::COUNT] = [$(Self::$name),+];
        }
    };
}

attributes! {
    Position, Normal, Color, SecondaryColor, FogCoord, Index,
    /// 1.0 or 0.0.
    EdgeFlag,
    TexCoord0, TexCoord1, TexCoord2, TexCoord3, TexCoord4, TexCoord5, TexCoord6, TexCoord7,
    /// Only names an array, which takes the place of the position's.
    Generic0,
    Generic1, Generic2, Generic3, Generic4, Generic5, Generic6, Generic7, Generic8,
    Generic9, Generic10, Generic11, Generic12, Generic13, Generic14, Generic15,
    /// The bits of an integer. Its current value stays 0.
    InstanceId,
    FrontAmbient, FrontDiffuse, FrontSpecular, FrontEmission, FrontShininess, FrontColorIndexes,
    BackAmbient, BackDiffuse, BackSpecular, BackEmission, BackShininess, BackColorIndexes,
}

impl Attribute {
    /// The bits of all material attributes.
    pub const MATERIALS: AttributeSet = (1 << Self::COUNT) - Self::FrontAmbient.bit();

    /// This attribute's bit in a set of attributes.
    #[inline]
    pub const fn bit(self) -> AttributeSet {
        1 << self as u32
    }

    #[inline]
    pub const fn tex_coord(unit: usize) -> Self {
        assert!(unit < MAX_TEXTURE_UNITS);
        Self::ALL[Self::TexCoord0 as usize + unit]
    }

    /// The value that a shader reads as this generic attribute (GL 2.1 §2.7).
    #[inline]
    pub const fn generic(index: usize) -> Self {
        match index {
            0 => Self::Position,
            _ => Self::generic_array(index),
        }
    }

    #[inline]
    pub const fn generic_array(index: usize) -> Self {
        assert!(index < MAX_VERTEX_ATTRIBS);
        Self::ALL[Self::Generic0 as usize + index]
    }

    #[inline]
    pub const fn material(side: Side, property: MaterialProperty) -> Self {
        let first = match side {
            Side::Front => Self::FrontAmbient,
            Side::Back => Self::BackAmbient,
        };
        Self::ALL[first as usize + property as usize]
    }

    /// The members of a set, in order.
    #[inline]
    pub fn each(mut set: AttributeSet) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let lowest = Self::ALL.get(set.trailing_zeros() as usize)?;
            set &= set - 1;
            Some(*lowest)
        })
    }
}

gl_enum! {
    /// One side of a polygon. It indexes the pairs in the state.
    pub enum Side { Front = GL_FRONT, Back = GL_BACK }

    /// One side of a polygon, or both.
    pub enum Face { Front = GL_FRONT, Back = GL_BACK, FrontAndBack = GL_FRONT_AND_BACK }

    pub enum MaterialProperty {
        Ambient = GL_AMBIENT, Diffuse = GL_DIFFUSE, Specular = GL_SPECULAR, Emission = GL_EMISSION,
        Shininess = GL_SHININESS, ColorIndexes = GL_COLOR_INDEXES,
    }
}

impl Face {
    pub fn sides(self) -> &'static [Side] {
        match self {
            Self::Front => &[Side::Front],
            Self::Back => &[Side::Back],
            Self::FrontAndBack => &[Side::Front, Side::Back],
        }
    }

    pub fn includes(self, side: Side) -> bool {
        self.sides().contains(&side)
    }
}

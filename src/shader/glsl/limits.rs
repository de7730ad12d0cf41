//! Where the compiler gives up. `docs/shaders.md` lists these.

pub const MAX_SOURCE_BYTES: usize = 4 << 20;
/// After preprocessing.
pub const MAX_TOKENS: usize = 1 << 20;
/// The text that macros may read and write, counting `TOKEN_BYTES` more for each token.
pub const MAX_EXPANSION_BYTES: usize = 16 << 20;
pub const TOKEN_BYTES: usize = 8;
/// Of macro calls in the arguments of others.
pub const MAX_MACRO_NESTING: usize = 32;
/// Of structures in structures, and of array sizes in array sizes.
pub const MAX_TYPE_NESTING: usize = 16;
/// Scalars in one array or structure.
pub const MAX_TYPE_WORDS: u32 = 1 << 16;
/// Functions of one name.
pub const MAX_OVERLOADS: usize = 256;
/// Steps of lowering one stage, with calls inlined and loops unrolled. A step is about an operator
/// or a scalar.
pub const MAX_STEPS: usize = 1 << 22;
pub const MAX_WARNINGS: usize = 16;
/// Scalars in the constants of one shader object, and in the uniforms that a program names.
pub const MAX_DATA_WORDS: usize = 1 << 20;
/// The names of a program's active uniforms, together.
pub const MAX_NAME_BYTES: usize = 16 << 20;

/// The most memory that each of these takes, from where it is counted to the end of the compile or
/// the link. See `Room::take`.
pub mod bytes {
    pub const TOKEN: usize = 192;
    /// Of the source, of a token, or of a uniform's name.
    pub const CHARACTER: usize = 4;
    /// A variable, a function or a structure's member that the linker meets.
    pub const DECLARATION: usize = 512;
    /// A step of lowering, or a word of a constant or of the store of uniforms.
    pub const WORD: usize = 16;
    /// A uniform's location.
    pub const LOCATION: usize = 96;
}

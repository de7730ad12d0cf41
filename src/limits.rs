//! The implementation's limits. `glGet` reports them and `docs/extensions.md` lists them.

/// Width and height of 1D, 2D, rectangle and cube map textures, without the border.
pub const MAX_TEXTURE_SIZE: u32 = 16384;
pub const MAX_3D_TEXTURE_SIZE: u32 = 2048;
/// Width and height of viewports, renderbuffers and drawables.
pub const MAX_VIEWPORT_SIZE: u32 = 16384;
pub const MAX_TEXTURE_LOD_BIAS: f32 = 16.0;
pub const MAX_ANISOTROPY: f32 = 16.0;

/// The units of fixed-function texturing, and the sets of texture coordinates.
pub const MAX_TEXTURE_UNITS: usize = 8;
/// The samplers of one shader.
pub const MAX_TEXTURE_IMAGE_UNITS: usize = 32;
/// The units that `glActiveTexture` can choose. Programs count on as many as Mesa has.
pub const MAX_COMBINED_TEXTURE_IMAGE_UNITS: usize = 192;
/// Of one shader.
pub const MAX_UNIFORM_COMPONENTS: usize = 16384;
pub const MAX_PROGRAM_MATRICES: usize = 8;
/// Of each target, and of each assembly program.
pub const MAX_PROGRAM_ENV_PARAMETERS: usize = 256;
pub const MAX_PROGRAM_LOCAL_PARAMETERS: usize = 4096;
/// Of an assembly program's text, in bytes.
pub const MAX_PROGRAM_LENGTH: usize = 1 << 22;
pub const MAX_PROGRAM_INSTRUCTIONS: usize = 16384;
pub const MAX_PROGRAM_TEMPORARIES: usize = 4096;
pub const MAX_PROGRAM_PARAMETERS: usize = 4096;
/// Of all its arrays together, which may name the same parameters over and over.
pub const MAX_PROGRAM_ARRAY_ELEMENTS: usize = 1 << 16;
pub const MAX_PROGRAM_ADDRESS_REGISTERS: usize = 4;
pub const MAX_VERTEX_ATTRIBS: usize = 16;
/// Of a program's own varyings and the texture coordinates that it passes, together.
pub const MAX_VARYING_FLOATS: usize = 64;
pub const MAX_LIGHTS: usize = 8;
pub const MAX_CLIP_PLANES: usize = 8;
/// Draw buffers, and colour attachments of a framebuffer object.
pub const MAX_DRAW_BUFFERS: usize = 8;
/// The sample counts of multisample buffers.
pub const SAMPLE_COUNTS: [u32; 2] = [4, 8];
pub const SUBPIXEL_BITS: u32 = 8;

/// Of every matrix stack.
pub const MAX_MATRIX_STACK_DEPTH: usize = 128;
/// Of the server's attribute stack, and of the client's.
pub const MAX_ATTRIB_STACK_DEPTH: usize = 16;
pub const MAX_NAME_STACK_DEPTH: usize = 64;
pub const MAX_LIST_NESTING: usize = 64;

/// Scalar operations and variables of a shader, once calls are inlined and loops unrolled.
pub const MAX_SHADER_OPERATIONS: usize = 1 << 19;
/// Branches, loops and inlined calls, one within another.
pub const MAX_SHADER_NESTING: usize = 1024;
/// Scalars that a shader needs at one time. Each takes 2 KiB on every thread.
pub const MAX_SHADER_REGISTERS: usize = 1 << 15;
/// How often one vertex or fragment goes round, in all its loops together.
pub const MAX_LOOP_ITERATIONS: u32 = 1 << 16;

pub const MAX_EVAL_ORDER: usize = 30;
/// Grid points in one `glEvalMesh`. More are refused, where they would take minutes to years.
pub const MAX_EVAL_MESH_POINTS: usize = 1 << 24;
pub const MAX_PIXEL_MAP_TABLE: usize = 256;
/// Of colour tables and of the histogram.
pub const MAX_COLOR_TABLE_WIDTH: u32 = 65536;
/// Paletted textures keep 8 bits of each index.
pub const MAX_PALETTE_WIDTH: u32 = 256;
/// Width and height of convolution filters.
pub const MAX_CONVOLUTION_SIZE: usize = 11;

/// Larger points and lines are accepted, and drawn at these sizes.
pub const MAX_POINT_SIZE: f32 = 255.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
/// The least size, and the step between sizes, of antialiased points and lines.
pub const SMOOTH_GRANULARITY: f32 = 0.125;

/// In bytes, with the final zero.
pub const MAX_DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const MAX_LABEL_LENGTH: usize = 256;
pub const MAX_DEBUG_LOGGED_MESSAGES: usize = 128;
pub const MAX_DEBUG_GROUP_STACK_DEPTH: usize = 64;

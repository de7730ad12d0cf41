//! What happens to fragments: texturing, fog, the tests, blending, the logic op and the masks
//! (GL 1.5 §3.8 to §4.2).
//!
//! The rasteriser adds blocks of 4x4 pixels to a `Batch`, whose stages each run over many blocks,
//! of many primitives, in order. A `Pipeline` says which stages there are.

mod batch;
mod blend;
mod block;
mod combine;
mod depth_stencil;
mod environment;
mod fill;
mod fog;
mod interpolate;
mod logic;
mod output;
mod pipeline;
mod run;
mod samples;
mod shade;
mod shaded;
mod sheet;
mod stencil;
mod together;
mod usual_tests;
mod varyings;
mod view;

pub use batch::{Batch, Storage};
pub use block::Block;
pub use depth_stencil::DepthScale;
pub use fill::{Clear, Rows};
pub use interpolate::{Planes, Values, Variation, VertexColor};
pub use pipeline::{Bindings, Pipeline};
pub use run::{Extras, Source};
pub use together::TOGETHER;
pub use varyings::{TexCoordSlots, Varyings, VertexRow, slot};
pub use view::Tile;

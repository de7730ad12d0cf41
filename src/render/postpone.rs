//! Leaving the tiles of a shadow map undrawn until they are read.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::job::{Content, Job, Work};
use super::tiles;
use crate::surface::{Image, Part, Target, TileWork};
use crate::sys::options;

/// Most of a smaller map is read anyway.
const LEAST_PIXELS: u32 = 512 * 512;

/// Finished jobs that clear a depth buffer and then write only depths.
pub struct DepthPass {
    pub jobs: Vec<Job>,
    /// Whether a tile has been lost for want of memory.
    pub short_of_memory: AtomicBool,
}

impl TileWork for DepthPass {
    fn draw(&self, tile: &Part<'_>) {
        if tiles::draw_postponed(tile, &self.jobs).is_err() {
            self.short_of_memory.store(true, Relaxed);
        }
    }
}

/// The target's one image, if the finished `jobs` are a `DepthPass` that is worth postponing.
pub fn image_of<'a>(target: &'a Target, jobs: &[Job]) -> Option<&'a Arc<Image>> {
    let image = &target.depth.as_ref()?.image;
    let is_all = target.color.is_empty()
        && target.stencil.is_none()
        && image.bounds() == target.bounds()
        && image.layers() == 1
        && !image.is_foreign();
    let clears = match &jobs.first()?.items.first()?.work {
        Work::Area {
            bounds,
            content: Content::Clear(clear),
            ..
        } => *bounds == target.bounds() && clear.has_depth(),
        _ => false,
    };
    let writes_depths = |job: &Job| {
        job.outcome == Some(Ok(()))
            && job.items.iter().all(|item| match &item.work {
                Work::Mesh(_) => job.stages[usize::from(item.stages)].pipeline.only_depth,
                Work::Area { content, .. } => matches!(content, Content::Clear(_)),
            })
    };
    let suits = is_all && clears && target.width * target.height >= LEAST_PIXELS;
    (suits && options::fast_paths() && jobs.iter().all(writes_depths)).then_some(image)
}

//! Leaving the tiles of a shadow map undrawn until they are read.

use std::sync::Arc;

use super::job::{Content, Job, Work};
use crate::surface::{Image, Target};
use crate::sys::options;

/// Most of a smaller map is read anyway.
const LEAST_PIXELS: u32 = 512 * 512;

/// The target's one image, if the finished `jobs` clear it, then write only depths, and are worth
/// postponing.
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

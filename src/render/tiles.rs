//! Drawing finished jobs, a tile at a time.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::bins;
use super::job::{Content, Job, Work};
use crate::buffer::OutOfMemory;
use crate::fragment::{Batch, Storage, Tile};
use crate::pool;
use crate::raster::{Group, Painter, Primitive};
use crate::simd::prelude::*;
use crate::simd::{dispatch, level};
use crate::surface::{Rect, Target};

/// Less work than this, by `Bins::cost`, is done before a worker would wake.
const WORTH_SHARING: u64 = 100_000;

/// Draws the jobs, in order. With `in_turn`, one thread draws all tiles.
pub fn draw(target: &Target, jobs: &[&Job], in_turn: bool) -> Result<(), OutOfMemory> {
    let bounds = jobs
        .iter()
        .fold(Rect::default(), |all, job| all.union(job.bins.bounds));
    if bounds.is_empty() {
        return Ok(());
    }
    let (tiles, short_of_memory) = (bins::tiles(bounds), AtomicBool::new(false));
    let draw_numbered = |number: usize| {
        let column = tiles.x0 + (number as u32 % tiles.width()) as i32;
        let row = tiles.y0 + (number as u32 / tiles.width()) as i32;
        if jobs
            .iter()
            .all(|job| job.bins.of_tile(column, row).is_empty())
        {
            return;
        }
        let drawn = with_storage(|storage| {
            for sample in 0..target.samples {
                // SAFETY: each tile has one number, and each number goes to one thread.
                let tile = unsafe { Tile::new(target, column, row, sample) };
                dispatch!(level(), simd => draw_tile(simd, &tile, storage, jobs, [column, row]));
            }
        });
        if drawn.is_err() {
            short_of_memory.store(true, Relaxed);
        }
    };
    let count = (tiles.width() * tiles.height()) as usize;
    if in_turn || jobs.iter().map(|job| job.bins.cost).sum::<u64>() < WORTH_SHARING {
        (0..count).for_each(draw_numbered);
    } else {
        pool::for_each(count, &draw_numbered);
    }
    let toggles = jobs.iter().all(|job| job.only_toggles());
    for plane in super::target::planes(target) {
        if toggles {
            plane.image.add_toggled(bounds);
        } else {
            plane.image.add_damage(bounds);
        }
    }
    if short_of_memory.into_inner() {
        Err(OutOfMemory)
    } else {
        Ok(())
    }
}

/// Lends out this thread's memory for a batch.
fn with_storage(work: impl FnOnce(&mut Storage)) -> Result<(), OutOfMemory> {
    thread_local! {
        static STORAGE: Cell<Option<Box<Storage>>> = const { Cell::new(None) };
    }
    let mut storage = match STORAGE.try_with(Cell::take) {
        Ok(Some(storage)) => storage,
        _ => bytemuck::try_zeroed_box().map_err(|()| OutOfMemory)?,
    };
    work(&mut storage);
    let _ = STORAGE.try_with(|kept| kept.set(Some(storage)));
    Ok(())
}

#[inline(always)]
fn draw_tile<'a, S: Simd>(
    simd: S,
    tile: &'a Tile<'a>,
    storage: &'a mut Storage,
    jobs: &[&'a Job],
    [column, row]: [i32; 2],
) {
    let mut batch = Batch::new(tile, storage);
    for job in jobs {
        let mut bin = job.bins.of_tile(column, row);
        while let Some(group) = Group::take(&job.output.primitives, &mut bin) {
            let item = &job.items[group.primitive(0).item()];
            let stages = &job.stages[usize::from(item.stages)];
            let painter = Painter {
                rules: &stages.program.rules,
                pipeline: &stages.pipeline,
                vertices: &job.output.vertices,
                projective: item.projective,
            };
            match &item.work {
                Work::Mesh(_) if painter.pipeline.covers_sample(tile.sample) => {
                    painter.draw(simd, &mut batch, group)
                }
                Work::Mesh(_) => {}
                Work::Area { content, .. } => {
                    draw_content(simd, &painter, &mut batch, group.primitive(0), content)
                }
            }
        }
    }
    batch.drain(simd);
}

#[inline(never)]
#[simd]
fn draw_content<'a, S: Simd>(
    simd: S,
    painter: &Painter<'a>,
    batch: &mut Batch<'a>,
    primitive: &Primitive,
    content: &Content,
) {
    let area = batch.tile.part_of(primitive.bounds());
    match content {
        _ if area.is_empty() => {}
        Content::Clear(clear) => {
            batch.drain(simd);
            clear.apply(simd, batch.tile, area);
        }
        Content::Stencil {
            rect,
            mask,
            write_depth,
        } => {
            batch.drain(simd);
            painter.write_stencil(batch.tile, rect, *mask, *write_depth, area);
        }
        _ if !painter.pipeline.covers_sample(batch.tile.sample) => {}
        Content::Bitmap { bitmap, corner } => {
            painter.bitmap(simd, batch, primitive, bitmap, *corner, area)
        }
        Content::Pixels(rect) => Painter::pixels(simd, painter, batch, primitive, rect, area),
    }
}

//! The renderer of one context: it turns state into stages, and queues draws for the threads.
//!
//! A draw is copied into a job with its stages. Workers run the jobs' geometry as they fill, and
//! `finish` has all threads draw the binned primitives into tiles. `flush` leaves that to the workers.

mod bins;
mod check;
mod job;
mod known;
mod outline;
mod postpone;
mod queue;
mod stages;
mod tiles;
mod trace;
mod unfinished;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::enums::AttributeSet;
use crate::fragment::{Bindings, Clear, Pipeline};
use crate::geometry::Lighting;
use crate::geometry::mesh::Mesh;
use crate::limits::MAX_TEXTURE_UNITS;
use crate::raster::{Bitmap, PixelRect};
use crate::shader::interface::Stage;
use crate::shader::{Bound, Program};
use crate::state::{Dirty, State};
use crate::surface::{Image, Keeper, Rect, Target, TargetLease};
use crate::sys::memory::OutOfMemory;
use crate::sys::{float_mode, options, pool};
use crate::texture::Sampled;
use job::Content;
pub use known::Addresses;
use queue::{Drawing, Fullness, Queue};
use stages::{Chosen, Shaders, Stock};

/// About what a second-level cache holds: a queue, and the picture beside it.
const CACHED_JOB_BYTES: usize = 512 << 10;
const CACHED_SAMPLES: u64 = 256 * 256;

pub type Textures = [Option<Arc<Sampled>>; MAX_TEXTURE_UNITS];

#[derive(Default)]
pub struct Renderer {
    index_mode: bool,
    target: Option<Target>,
    /// By `Stage`.
    programs: [Option<Arc<Program>>; 2],
    query: Option<Arc<AtomicU64>>,
    stock: Stock,
    /// Whether the queue has noted the stages' textures.
    textures_noted: bool,
    tracing: trace::Tracing,
    queue: Queue,
    short_of_memory: bool,
    /// While this is set, queued work is dropped instead of drawn.
    pub abandoned: Arc<AtomicBool>,
}

impl Renderer {
    /// Forgets what depends on the changed state, or on the colour mode.
    #[inline]
    pub fn invalidate(&mut self, state: &State, mut dirty: Dirty, index_mode: bool) {
        if std::mem::replace(&mut self.index_mode, index_mode) != index_mode {
            dirty |= Dirty::LIGHTING | Dirty::FRAMEBUFFER;
        }
        let stock = &mut self.stock;
        if dirty.intersects(Dirty::LIGHTING) {
            stock.lighting = None;
        }
        if state.lighting.enabled && stock.lighting.is_none() {
            stock.lighting = Some(Arc::new(Lighting::new(&state.lighting, self.index_mode)));
        }
        let of_recipes = Dirty::TRANSFORM | Dirty::RASTER | Dirty::FRAMEBUFFER;
        if dirty.intersects(of_recipes) {
            stock.forget_recipes();
        }
        if dirty.intersects(of_recipes | Dirty::LIGHTING | Dirty::TEXTURE | Dirty::FRAGMENT) {
            stock.drop_choice();
            self.tracing.invalidate();
            let vertex_program = self.programs[Stage::Vertex as usize].as_deref();
            stock.pipelines.invalidate(state, dirty, vertex_program);
        }
    }

    /// Follows `invalidate` with `Dirty::FRAMEBUFFER`. What is queued for another target is drawn.
    pub fn set_target(&mut self, target: Option<Target>, may_overlap: bool) {
        if !matches!((&self.target, &target), (Some(old), Some(new)) if old.has_buffers_of(new)) {
            // Another context may have come to share objects since the old target was set.
            self.queue.overlaps &= may_overlap;
            self.flush();
        }
        self.target = target;
        self.allow_overlap(may_overlap);
    }

    /// Whether workers may draw tiles between calls, where the target suits that.
    pub fn allow_overlap(&mut self, allowed: bool) {
        // A pass of depths alone is better postponed whole.
        let suits = |target: &Target| !target.is_foreign() && !target.color.is_empty();
        self.queue.overlaps = allowed
            && self.target.as_ref().is_some_and(suits)
            && options::fast_paths()
            && pool::threads() > 1;
    }

    /// Lets go of the textures of earlier draws, which may have been replaced or deleted.
    pub fn forget_textures(&mut self) {
        self.stock.pipelines.forget_others();
    }

    /// Takes the programs, by `Stage`. `set_uniforms` must follow for each, and then a choice of stages.
    pub fn set_programs(&mut self, programs: [Option<Program>; 2]) {
        let shader =
            |program: Option<&Program>| program.map(|program| Arc::as_ptr(&program.shader));
        let [new_vertex_shader, new_fragment_shader] = [0, 1].map(|stage| {
            shader(self.programs[stage].as_deref()) != shader(programs[stage].as_ref())
        });
        if new_vertex_shader {
            self.stock.forget_recipes();
            self.tracing.invalidate();
        }
        // The same shaders may have other textures, which may feed back.
        let may_feed_back = self.target.as_ref().is_some_and(|it| it.may_be_sampled);
        if new_vertex_shader || new_fragment_shader || may_feed_back {
            self.stock.pipelines.forget_all();
        }
        self.programs = programs.map(|program| program.map(Arc::new));
        self.stock.shaders = Shaders::default();
        self.stock.drop_choice();
    }

    /// Gives later draws these values of one stage's uniforms. It rebuilds no stage.
    pub fn set_uniforms(&mut self, stage: Stage, uniforms: &[u32]) -> Result<(), OutOfMemory> {
        if let Some(program) = &self.programs[stage as usize] {
            let bound = Arc::new(Bound::new(program.clone(), uniforms)?);
            self.queue.note_bytes(bound.bytes());
            self.stock.shaders[stage as usize] = Some(bound);
        }
        Ok(())
    }

    /// Counts the samples of later draws that pass the depth test. The caller marks `Dirty::FRAGMENT`.
    pub fn count_samples(&mut self, query: Option<Arc<AtomicU64>>) {
        self.query = query;
        self.stock.pipelines.forget_others();
    }

    fn bindings<'a>(&'a self, target: &'a Target, textures: &'a Textures) -> Bindings<'a> {
        Bindings {
            target,
            textures,
            vertex_program: self.programs[Stage::Vertex as usize].as_deref(),
            fragment_program: self.programs[Stage::Fragment as usize].as_deref(),
            query: self.query.as_ref(),
            feeds_back: target.may_be_sampled
                && (textures
                    .iter()
                    .flatten()
                    .chain(shader_textures(&self.programs)))
                .any(|texture| texture.levels.iter().any(|image| target.holds(image))),
        }
    }

    /// Stands for `invalidate` and the choice when only `Dirty::SWITCHES` are stale, if it succeeds.
    #[inline]
    pub fn try_switch(&mut self, state: &State, textures: Addresses) -> bool {
        self.tracing.invalidate();
        self.textures_noted = false;
        self.stock.try_switch(state, textures)
    }

    /// Whether one must be found or chosen before `choose_recipe`.
    #[inline]
    pub fn lacks_pipeline(&self) -> bool {
        self.target.is_some() && self.stock.pipelines.chosen().is_none()
    }

    /// Chooses a known pipeline, and says whether there was one.
    #[inline]
    pub fn find_pipeline(&mut self, state: &State, textures: Addresses) -> bool {
        let program = self.programs[Stage::Vertex as usize].as_deref();
        self.stock.pipelines.find(state, textures, program)
    }

    /// Finds or builds the pipeline.
    pub fn choose_pipeline(&mut self, state: &State, textures: &Textures) {
        if !known::addresses(textures).is_some_and(|it| self.find_pipeline(state, it))
            && let Some(target) = &self.target
        {
            let pipeline = Pipeline::new(state, self.bindings(target, textures));
            (self.stock.pipelines).add(state, textures, Arc::new(pipeline));
        }
    }

    /// Completes the choice of stages.
    #[inline]
    pub fn choose_recipe(&mut self, state: &State) {
        if let (None, Some(target)) = (self.stock.chosen(), &self.target) {
            let program = self.programs[Stage::Vertex as usize].as_deref();
            self.stock.choose_recipe(state, program, target);
            self.textures_noted = false;
        }
    }

    /// What `GL_FIXED_ONLY` asks of the target.
    pub fn is_fixed_point(&self) -> bool {
        self.target.as_ref().is_none_or(Pipeline::is_fixed_point)
    }

    pub fn shades_vertices(&self) -> bool {
        self.programs[Stage::Vertex as usize].is_some()
    }

    /// A bit for each attribute that draws read.
    #[inline]
    pub fn inputs(&self) -> AttributeSet {
        (self.stock.chosen()).map_or(!0, |stages| stages.recipe.inputs)
    }

    /// Those of `inputs` that can show in the result.
    #[inline]
    pub fn needed_inputs(&self) -> AttributeSet {
        (self.stock.chosen()).map_or(!0, Chosen::needed_inputs)
    }

    /// Draws a mesh, and empties it. Queueing only moves bits, so any floating-point mode will do.
    #[inline]
    pub fn draw(&mut self, state: &State, mesh: &mut Mesh) {
        match self.queue.open.adopt(mesh) {
            Some(adopted) => self.draw_shared(state, &adopted),
            None => self.add_mesh(state, mesh, None),
        }
        mesh.clear();
    }

    /// Draws a mesh that does not change, without copying it.
    pub fn draw_shared(&mut self, state: &State, mesh: &Arc<Mesh>) {
        self.add_mesh(state, mesh, Some(mesh));
    }

    fn add_mesh(&mut self, state: &State, mesh: &Mesh, shared: Option<&Arc<Mesh>>) {
        self.keep_feedback_apart(true);
        let (Some(stages), Some(last)) = (self.stock.chosen(), mesh.runs.last()) else {
            return;
        };
        if stages.recipe.bounds.is_empty() {
            return;
        }
        let stipple_goes_on = last.unfinished && state.line.stipple;
        match self.queue.open.add_mesh(stages, state, mesh, shared) {
            Ok(bytes) => self.added(bytes, stipple_goes_on),
            Err(_) => self.short_of_memory = true,
        }
    }

    /// Clears those of colour, depth and stencil that are chosen.
    pub fn clear(&mut self, state: &State, buffers: [bool; 3]) {
        if let Some(target) = &self.target {
            self.add_area(
                state,
                target.bounds(),
                0,
                Content::Clear(Box::new(Clear::new(state, target, buffers))),
            );
        }
    }

    /// Draws a bitmap with its first pixel at (`x`, `y`), in the raster position's colour.
    pub fn bitmap(&mut self, state: &State, x: i32, y: i32, bitmap: &Arc<Bitmap>) {
        let content = Content::Bitmap {
            bitmap: bitmap.clone(),
            corner: [x, y],
        };
        self.add_area(state, bitmap.bounds(x, y), bitmap.bytes(), content);
    }

    pub fn pixels(&mut self, state: &State, rect: PixelRect) {
        let (bounds, rect) = (rect.bounds(), Box::new(rect));
        if (self.stock.chosen())
            .is_some_and(|stages| !bounds.intersect(stages.recipe.bounds).is_empty())
        {
            rect.images().for_each(|image| self.queue.note_image(image));
        }
        let content = match rect.stencil {
            Some(_) => Content::Stencil {
                rect,
                mask: state.stencil.faces[0].write_mask as u8,
                write_depth: state.depth.write,
            },
            None => Content::Pixels(rect),
        };
        self.add_area(state, bounds, 0, content);
    }

    fn add_area(&mut self, state: &State, bounds: Rect, bytes: usize, content: Content) {
        self.keep_feedback_apart(!matches!(content, Content::Clear(_)));
        let Some(stages) = self.stock.chosen() else {
            return;
        };
        let bounds = bounds.intersect(stages.recipe.bounds);
        if !bounds.is_empty() {
            self.queue.open.add_area(stages, state, bounds, content);
            self.added(bytes, false);
        }
    }

    /// What a draw reads of its own target must not depend on when other draws reach memory.
    #[inline]
    fn keep_feedback_apart(&mut self, samples: bool) {
        let feeds_back = samples && (self.stock.chosen()).is_some_and(|it| it.pipeline.feeds_back);
        if feeds_back != self.queue.feeds_back {
            self.finish();
            self.queue.feeds_back = feeds_back;
        }
    }

    fn added(&mut self, bytes: usize, stipple_goes_on: bool) {
        if let (false, Some(stages)) = (self.textures_noted, self.stock.chosen()) {
            for texture in stages.pipeline.textures() {
                self.queue.note_texture(texture);
            }
            if self.programs.iter().any(Option::is_some) {
                shader_textures(&self.programs).for_each(|it| self.queue.note_texture(it));
            }
            self.textures_noted = true;
        }
        match self.queue.added(bytes, stipple_goes_on) {
            Fullness::HasRoom if self.outgrows_cache() => self.finish(),
            Fullness::HasRoom => {}
            Fullness::Overdue => self.draw_queue(Drawing::Early),
            Fullness::Full => self.finish(),
        }
    }

    /// Whether one thread had better draw a small picture's jobs now, while they are in its cache.
    #[inline]
    fn outgrows_cache(&self) -> bool {
        let Some(target) = &self.target else {
            return false;
        };
        let samples =
            |bounds: Rect| u64::from(bounds.width() * bounds.height()) * u64::from(target.samples);
        // Once for each job is often enough to ask.
        self.queue.open.items.is_empty()
            && self.queue.job_bytes() > CACHED_JOB_BYTES
            && (self.stock.chosen()).is_some_and(|it| samples(it.recipe.bounds) <= CACHED_SAMPLES)
            && pool::threads() == 1
            && !target.color.is_empty()
            && !self.queue.feeds_back
    }

    /// Draws all that is queued.
    pub fn finish(&mut self) {
        self.draw_queue(Drawing::Awaited);
        self.complete_started();
    }

    /// As `finish`, but it may return first. Whatever needs the pixels then waits for them.
    pub fn flush(&mut self) {
        self.draw_queue(Drawing::Overlapped);
    }

    fn complete_started(&mut self) {
        self.short_of_memory |= self.queue.complete_started().is_err();
    }

    fn draw_queue(&mut self, drawing: Drawing) {
        if self.abandoned.load(Relaxed) {
            self.complete_started();
            self.queue = Queue::default();
        }
        if let (false, Some(target)) = (self.queue.is_empty(), &self.target) {
            self.textures_noted = false;
            // SAFETY: a lease of one of the images would borrow the renderer.
            let lease = unsafe { TargetLease::new(target) };
            let drawn = float_mode::with_default(|| self.queue.draw(lease, drawing));
            self.short_of_memory |= drawn.is_err();
        }
    }

    /// Whether work that is not finished reads or writes `image`.
    pub fn is_using(&self, image: &Image) -> bool {
        self.has_queued_for(image) || self.queue.has_started_with(image)
    }

    fn has_queued_for(&self, image: &Image) -> bool {
        let drawn = (self.target.as_ref()).is_some_and(|target| target.holds(image));
        !self.queue.is_empty() && (drawn || self.queue.reads(image))
    }

    /// What draws go to, as of the last `set_target`.
    pub fn target(&self) -> Option<&Target> {
        self.target.as_ref()
    }

    /// Whether a draw has been lost for want of memory since the last call.
    pub fn take_shortage(&mut self) -> bool {
        std::mem::take(&mut self.short_of_memory)
    }
}

fn shader_textures(programs: &[Option<Arc<Program>>; 2]) -> impl Iterator<Item = &Arc<Sampled>> {
    (programs.iter().flatten()).flat_map(|program| program.textures())
}

// SAFETY: only work that is queued or started touches images, and none is left that uses this one.
unsafe impl Keeper for Renderer {
    fn finish_with(&mut self, image: &Image) {
        if self.has_queued_for(image) {
            self.finish();
        } else if self.queue.has_started_with(image) {
            self.complete_started();
        }
    }
}

//! Where an array draw's meshes go: to the batch, to the list that is being compiled, or to be kept
//! for the next draw like it.

use super::assemble::{ArrayDraw, Scratch};
use super::batch::{Batch, Sink};
use super::fetch::Sources;
use super::merge::Collector;
use super::needs::Needs;
use crate::context::{Command, Context};
use crate::enums::{Attribute, Primitive};
use crate::error::GlResult;
use crate::objects::ready::{Advice, Key, Meshes, Part};
use crate::state::Current;
use crate::sys::options;

/// Draws of fewer elements than this are better off in the batch than on their own.
const LEAST_KEPT: i32 = 96;

#[derive(Clone, Copy)]
pub struct Request {
    pub mode: Primitive,
    pub instances: u32,
    /// Present if it names the elements for good: one range, or one list in a buffer object.
    pub part: Option<Part>,
}

/// Draws the elements of one instance.
type Work<'a> = dyn FnMut(&mut ArrayDraw) -> GlResult + 'a;

/// A draw with its arrays open.
struct Opened<'a, 'work> {
    request: Request,
    sources: &'a Sources,
    scratch: &'a mut Scratch,
    restart: Option<u32>,
    needs_position: bool,
    work: &'a mut Work<'work>,
}

impl Opened<'_, '_> {
    fn assemble(&mut self, batch: &mut Batch, current: &Current, sink: &mut Sink) -> GlResult {
        let mut draw = ArrayDraw {
            mode: self.request.mode,
            sources: self.sources,
            current,
            batch,
            scratch: self.scratch,
            sink,
            restart: self.restart,
            drawable: self.sources.drawable(self.needs_position),
            instance: 0,
        };
        while draw.instance < self.request.instances && draw.drawable != 0 {
            (self.work)(&mut draw)?;
            draw.instance += 1;
        }
        Ok(())
    }

    /// The meshes, as a list holds them.
    fn compile(&mut self, current: &Current) -> GlResult<Vec<Command>> {
        let (mut batch, mut collector) = (Batch::default(), Collector::default());
        let sink = &mut |mesh: &mut _| collector.add(mesh, 0, current);
        self.assemble(&mut batch, current, sink)?;
        batch.flush(sink);
        collector.finish()
    }

    /// The meshes, if this draw has come often enough to keep them.
    fn kept(&mut self, current: &Current) -> Option<Meshes> {
        let Request {
            mode,
            instances,
            part,
        } = self.request;
        let part @ (Part::Range { count, .. } | Part::Indices { count, .. }) = part?;
        let has_positions = self.sources.mask() & Attribute::Position.bit() != 0;
        let plain = instances == 1 && self.restart.is_none() && has_positions;
        if count < LEAST_KEPT || !plain || !options::fast_paths() {
            return None;
        }
        let (arrays, store) = self.sources.identity()?;
        let key = Key { mode, part, arrays };
        let advice = store.ready.lock().note(&key, store.size());
        match advice {
            Advice::Fetch => None,
            Advice::Reuse(meshes) => Some(meshes),
            Advice::FetchAndKeep => {
                let commands = self.compile(current).ok()?;
                let meshes = commands.iter().filter_map(|command| match command {
                    Command::Geometry(geometry) => Some(geometry.mesh().clone()),
                    _ => None,
                });
                let meshes: Meshes = meshes.collect();
                store.ready.lock().keep(key, meshes.clone(), store.size());
                Some(meshes)
            }
        }
    }
}

impl Context {
    /// # Safety
    /// The enabled arrays hold the elements that `work` asks for.
    pub(super) unsafe fn draw_from_arrays(
        &mut self,
        request: Request,
        work: &mut Work,
    ) -> GlResult {
        let compiling = self.is_compiling();
        if !compiling && (self.vertex.batch.is_empty() || self.programs.running.materials_drift) {
            self.flush_vertices();
            self.prepare_batch()?;
        }
        let needs = match compiling {
            true => Needs::OF_A_LIST,
            false => self.needs(request.mode),
        };
        let vertex = &mut self.vertex;
        // SAFETY: the caller's promise.
        unsafe { vertex.sources.open(&vertex.client.arrays, needs) }?;
        let mut sources = std::mem::take(&mut vertex.sources);
        let mut scratch = std::mem::take(&mut vertex.scratch);
        let result = self.route(Opened {
            request,
            sources: &sources,
            scratch: &mut scratch,
            restart: self.vertex.client.restart_index(),
            needs_position: compiling || !self.renderer.shades_vertices(),
            work,
        });
        sources.close();
        (self.vertex.sources, self.vertex.scratch) = (sources, scratch);
        result
    }

    fn route(&mut self, mut draw: Opened<'_, '_>) -> GlResult {
        if self.is_compiling() {
            let meshes = draw.compile(&self.state.current)?;
            if meshes.is_empty() {
                // It draws nothing, but is still an error between glBegin and glEnd.
                return self.submit_call("glDrawArrays", |_| Ok(()));
            }
            return meshes.into_iter().try_for_each(|mesh| self.submit(mesh));
        }
        if let Some(meshes) = draw.kept(&self.state.current) {
            return (meshes.iter()).try_for_each(|mesh| self.draw_list_mesh(mesh, &[]));
        }
        let mut result = Ok(());
        self.with_batch(|batch, current, sink| result = draw.assemble(batch, current, sink));
        result
    }
}

//! Occlusion queries and fences (GL 1.5 §4.1.7, §6.1.12, ARB_occlusion_query2, ARB_sync).
//!
//! Workers draw only during a GL call, so waiting would never make a result appear. Asking for a
//! query's result finishes the queued work, and so does making a fence.

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::command::Values;
use crate::context::Context;
use crate::enums::gl_enum;
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::level::Level;
use crate::objects::names::{Names, listed};
use crate::state::Dirty;

pub(super) const NOT_A_FENCE: GlError = GlError::InvalidValue("not a sync object");

gl_enum! {
    pub enum QueryTarget { SamplesPassed = GL_SAMPLES_PASSED, AnySamplesPassed = GL_ANY_SAMPLES_PASSED }
}

pub(super) struct Query {
    target: QueryTarget,
    /// Each `glBeginQuery` makes a new one, since queued draws may still add to the last.
    samples: Arc<AtomicU64>,
}

#[derive(Default)]
pub struct Queries {
    pub(super) objects: Names<Query>,
    active: Option<(u32, QueryTarget)>,
}

impl Queries {
    fn active_name(&self, target: QueryTarget) -> u32 {
        self.active
            .filter(|active| active.1 == target)
            .map_or(0, |active| active.0)
    }

    fn check_idle(&self) -> GlResult {
        GlError::InvalidOperation("a query is active").unless(self.active.is_none())
    }
}

impl Context {
    /// OpenGL 3.0 dropped this rule of GL 2.1 §4.1.7, and programs count on that.
    fn check_names_may_change(&self) -> GlResult {
        match self.level() {
            Level::Full => Ok(()),
            _ => self.queries.check_idle(),
        }
    }

    /// # Safety
    /// `names` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_queries(&mut self, count: i32, names: *mut u32) -> GlResult {
        self.check_names_may_change()?;
        // SAFETY: the caller's promise.
        unsafe { self.queries.objects.generate(count, names) }
    }

    /// # Safety
    /// `names` is null, or holds `count` names.
    pub(crate) unsafe fn delete_queries(&mut self, count: i32, names: *const u32) -> GlResult {
        self.check_names_may_change()?;
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            self.queries.objects.remove(name);
            if self
                .queries
                .active
                .take_if(|active| active.0 == name)
                .is_some()
            {
                self.count_samples(None);
            }
        }
        Ok(())
    }

    pub(crate) fn is_query(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.queries.objects.get(name).is_some())
    }

    pub(crate) fn begin_query(&mut self, target: GLenum, name: u32) -> GlResult {
        let target = QueryTarget::try_from(target)?;
        let queries = &mut self.queries;
        GlError::InvalidOperation("a query cannot have the name 0").unless(name != 0)?;
        queries.check_idle()?;
        let query = queries.objects.get_or_create(name, || {
            Ok(Query {
                target,
                samples: Arc::default(),
            })
        })?;
        GlError::InvalidOperation("the query has another target").unless(query.target == target)?;
        query.samples = Arc::default();
        let samples = Arc::clone(&query.samples);
        queries.active = Some((name, target));
        self.count_samples(Some(samples));
        Ok(())
    }

    pub(crate) fn end_query(&mut self, target: GLenum) -> GlResult {
        GlError::InvalidOperation("no query of this target is active")
            .unless(self.queries.active_name(target.try_into()?) != 0)?;
        self.queries.active = None;
        self.count_samples(None);
        Ok(())
    }

    fn count_samples(&mut self, counter: Option<Arc<AtomicU64>>) {
        self.edit(Dirty::FRAGMENT);
        self.renderer.count_samples(counter);
    }

    pub(crate) fn get_query(&mut self, target: GLenum, name: GLenum) -> GlResult<Values> {
        match (QueryTarget::try_from(target)?, name) {
            (target, GL_CURRENT_QUERY) => Ok(self.queries.active_name(target).into()),
            (QueryTarget::SamplesPassed, GL_QUERY_COUNTER_BITS) => Ok(u32::BITS.into()),
            (QueryTarget::AnySamplesPassed, GL_QUERY_COUNTER_BITS) => Ok(1.into()),
            _ => Err(GlError::InvalidEnum(
                "expected GL_CURRENT_QUERY or GL_QUERY_COUNTER_BITS",
            )),
        }
    }

    /// The count saturates at `most`.
    pub(crate) fn get_query_object(
        &mut self,
        query: u32,
        name: GLenum,
        most: u32,
    ) -> GlResult<Values> {
        let queries = &self.queries;
        let object = queries
            .objects
            .get(query)
            .ok_or(GlError::InvalidOperation("not a query"))?;
        GlError::InvalidOperation("the query is active")
            .unless(queries.active_name(object.target) != query)?;
        GlError::InvalidEnum("expected GL_QUERY_RESULT or GL_QUERY_RESULT_AVAILABLE")
            .unless(matches!(name, GL_QUERY_RESULT | GL_QUERY_RESULT_AVAILABLE))?;
        self.renderer.finish();
        let samples = object.samples.load(Ordering::Acquire);
        Ok(match (name, object.target) {
            (GL_QUERY_RESULT_AVAILABLE, _) => true.into(),
            (_, QueryTarget::SamplesPassed) => samples.min(most.into()).into(),
            (_, QueryTarget::AnySamplesPassed) => (samples != 0).into(),
        })
    }

    /// A `GLsync` is a name in a pointer's clothing, so a stale one is never followed.
    pub(crate) fn fence_sync(&mut self, condition: GLenum, flags: GLbitfield) -> GlResult<usize> {
        GlError::InvalidEnum("expected GL_SYNC_GPU_COMMANDS_COMPLETE")
            .unless(condition == GL_SYNC_GPU_COMMANDS_COMPLETE)?;
        GlError::InvalidValue("the flags must be 0").unless(flags == 0)?;
        self.flush_vertices();
        self.renderer.finish();
        self.present();
        let mut fences = self.shared.fences.lock();
        let name = fences.reserve()?;
        fences.get_or_create(name, || Ok(()))?;
        Ok(name as usize)
    }

    pub(crate) fn is_sync(&mut self, sync: *const c_void) -> GlResult<bool> {
        Ok(u32::try_from(sync.addr()).is_ok_and(|name| self.shared.fences.lock().is_used(name)))
    }

    pub(crate) fn delete_sync(&mut self, sync: *const c_void) -> GlResult {
        NOT_A_FENCE.unless(sync.is_null() || self.is_sync(sync)?)?;
        self.shared.fences.lock().remove(sync.addr() as u32);
        Ok(())
    }

    pub(crate) fn client_wait_sync(
        &mut self,
        sync: *const c_void,
        flags: GLbitfield,
    ) -> GlResult<GLenum> {
        let mut check = || {
            self.outside_begin_end()?;
            NOT_A_FENCE.unless(self.is_sync(sync)?)?;
            GlError::InvalidValue("the flags have unknown bits")
                .unless(flags & !GL_SYNC_FLUSH_COMMANDS_BIT == 0)
        };
        Ok(check()
            .map_err(|error| self.raise(error))
            .map_or(GL_WAIT_FAILED, |()| GL_ALREADY_SIGNALED))
    }

    pub(crate) fn wait_sync(
        &mut self,
        sync: *const c_void,
        flags: GLbitfield,
        timeout: u64,
    ) -> GlResult {
        NOT_A_FENCE.unless(self.is_sync(sync)?)?;
        GlError::InvalidValue("the flags must be 0 and the timeout GL_TIMEOUT_IGNORED")
            .unless(flags == 0 && timeout == u64::MAX)
    }

    /// # Safety
    /// `length` is null or has room for one value, and `out` is null or has room for `room`.
    pub(crate) unsafe fn get_sync(
        &mut self,
        sync: *const c_void,
        name: GLenum,
        room: i32,
        length: *mut i32,
        out: *mut i32,
    ) -> GlResult {
        NOT_A_FENCE.unless(self.is_sync(sync)?)?;
        let value = match name {
            GL_OBJECT_TYPE => GL_SYNC_FENCE,
            GL_SYNC_STATUS => GL_SIGNALED,
            GL_SYNC_CONDITION => GL_SYNC_GPU_COMMANDS_COMPLETE,
            GL_SYNC_FLAGS => 0,
            _ => return Err(GlError::InvalidEnum("not a property of a sync object")),
        };
        GlError::InvalidValue("the size is negative").unless(room >= 0)?;
        // SAFETY: the caller's promise.
        unsafe {
            if room > 0 {
                Values::from(value).write(out)?;
            }
            if !length.is_null() {
                length.write_unaligned(room.min(1));
            }
        }
        Ok(())
    }
}

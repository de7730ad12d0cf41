//! Selection and feedback, which describe primitives instead of drawing them (GL 1.5 §5.2, §5.3).

use crate::context::Context;
use crate::enums::{RenderMode, gl_enum};
use crate::error::{GlError, GlResult};
use crate::format::number::canonical;
use crate::geometry::{Traced, WindowVertex};
use crate::gl::*;
use crate::limits::MAX_NAME_STACK_DEPTH;
use crate::state::{Dirty, RasterPosition, State};

gl_enum! {
    /// What is fed back for each vertex (GL 1.5 table 5.2).
    pub enum FeedbackType {
        D2 = GL_2D, D3 = GL_3D, D3Color = GL_3D_COLOR, D3ColorTexture = GL_3D_COLOR_TEXTURE,
        D4ColorTexture = GL_4D_COLOR_TEXTURE,
    }
}

/// An array of the program's that fills up over many calls.
pub struct Output<T> {
    pub start: *mut T,
    pub size: usize,
    /// Values so far, with those that did not fit.
    written: usize,
}

// SAFETY: the array is written only by the thread on which its context is current.
unsafe impl<T> Send for Output<T> {}

impl<T> Output<T> {
    /// # Safety
    /// `start` must be null, or stay valid for `size` values for as long as they are pushed.
    unsafe fn new(start: *mut T, size: i32) -> GlResult<Self> {
        let size =
            usize::try_from(size).map_err(|_| GlError::InvalidValue("the size is negative"))?;
        GlError::InvalidValue("the buffer is null").unless(size == 0 || !start.is_null())?;
        Ok(Self {
            start,
            size,
            written: 0,
        })
    }

    #[inline(always)]
    fn extend(&mut self, values: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>) {
        let (values, start, first) = (values.into_iter(), self.start, self.written);
        self.written += values.len();
        for (place, value) in (first..self.size).zip(values) {
            // SAFETY: the place is one of the `size` that the caller of `new` vouched for.
            unsafe { start.add(place).write_unaligned(value) };
        }
    }

    /// Starts again, and returns how many values there were, if all of them fitted.
    fn rewind(&mut self) -> Option<usize> {
        Some(std::mem::take(&mut self.written)).filter(|&written| written <= self.size)
    }
}

#[derive(Default)]
pub struct Tracer {
    pub selection: Option<Output<u32>>,
    pub names: Vec<u32>,
    /// The least and greatest depth hit since the name stack last changed.
    hit: Option<[u32; 2]>,
    records: usize,
    pub feedback: Option<(Output<f32>, FeedbackType)>,
    pub index_mode: bool,
}

impl Tracer {
    pub fn primitive(&mut self, state: &State, traced: Traced) {
        let (header, vertices): (&[u32], &[WindowVertex]) = match &traced {
            Traced::Point(vertex) => (&[GL_POINT_TOKEN], std::slice::from_ref(&vertex.plain)),
            Traced::Line { ends, reset: true } => (&[GL_LINE_RESET_TOKEN], ends),
            Traced::Line { ends, reset: false } => (&[GL_LINE_TOKEN], ends),
            Traced::Polygon(corners) => (&[GL_POLYGON_TOKEN, corners.len() as u32], corners),
        };
        if state.render_mode == RenderMode::Select {
            vertices
                .iter()
                .for_each(|vertex| self.hit(vertex.window[2]));
            return;
        }
        self.feed(header.iter().map(|&value| value as f32));
        self.feed_vertices(vertices);
    }

    pub fn hit(&mut self, depth: f32) {
        let depth = (f64::from(depth) * f64::from(u32::MAX) + 0.5) as u32;
        let [near, far] = self.hit.unwrap_or([depth; 2]);
        self.hit = Some([near.min(depth), far.max(depth)]);
    }

    fn write_hit_record(&mut self) {
        if let (Some([near, far]), Some(output)) = (self.hit.take(), &mut self.selection) {
            output.extend([self.names.len() as u32, near, far]);
            output.extend(self.names.iter().copied());
            self.records += 1;
        }
    }

    fn feed(&mut self, values: impl IntoIterator<Item = f32, IntoIter: ExactSizeIterator>) {
        if let Some((output, _)) = &mut self.feedback {
            output.extend(values);
        }
    }

    #[inline(always)]
    fn feed_vertices(&mut self, vertices: &[WindowVertex]) {
        let Some((output, kind)) = &mut self.feedback else {
            return;
        };
        let colors = if self.index_mode { 1 } else { 4 };
        let counts = match kind {
            FeedbackType::D2 => [2, 0, 0],
            FeedbackType::D3 => [3, 0, 0],
            FeedbackType::D3Color => [3, colors, 0],
            FeedbackType::D3ColorTexture => [3, colors, 4],
            FeedbackType::D4ColorTexture => [4, colors, 4],
        };
        for WindowVertex { window, color, tex } in vertices {
            for (values, count) in [window, color, tex].into_iter().zip(counts) {
                output.extend(values.map(canonical).into_iter().take(count));
            }
        }
    }

    /// What `glRenderMode` returns on leaving `mode`, or `None` after an overflow.
    fn leave(&mut self, mode: RenderMode) -> Option<usize> {
        self.write_hit_record();
        self.names.clear();
        let records = std::mem::take(&mut self.records);
        match mode {
            RenderMode::Render => Some(0),
            RenderMode::Select => self.selection.as_mut()?.rewind().map(|_| records),
            RenderMode::Feedback => self.feedback.as_mut()?.0.rewind(),
        }
    }
}

impl Context {
    pub(crate) fn render_mode(&mut self, mode: GLenum) -> GlResult<i32> {
        let mode = RenderMode::try_from(mode)?;
        let tracer = &self.vertex.tracer;
        GlError::InvalidOperation("glSelectBuffer has not been called")
            .unless(mode != RenderMode::Select || tracer.selection.is_some())?;
        GlError::InvalidOperation("glFeedbackBuffer has not been called")
            .unless(mode != RenderMode::Feedback || tracer.feedback.is_some())?;
        let left = std::mem::replace(&mut self.edit(Dirty::ALL).render_mode, mode);
        Ok(self
            .vertex
            .tracer
            .leave(left)
            .map_or(-1, |count| count as i32))
    }

    /// # Safety
    /// `buffer` must hold `size` values whenever the context is in selection mode.
    pub(crate) unsafe fn select_buffer(&mut self, size: i32, buffer: *mut u32) -> GlResult {
        GlError::InvalidOperation("not allowed in selection mode")
            .unless(self.state.render_mode != RenderMode::Select)?;
        // SAFETY: hit records are written in selection mode only.
        self.vertex.tracer.selection = Some(unsafe { Output::new(buffer, size) }?);
        Ok(())
    }

    /// # Safety
    /// `buffer` must hold `size` values whenever the context is in feedback mode.
    pub(crate) unsafe fn feedback_buffer(
        &mut self,
        size: i32,
        kind: GLenum,
        buffer: *mut f32,
    ) -> GlResult {
        GlError::InvalidOperation("not allowed in feedback mode")
            .unless(self.state.render_mode != RenderMode::Feedback)?;
        let kind = FeedbackType::try_from(kind)?;
        // SAFETY: values are fed back in feedback mode only.
        self.vertex.tracer.feedback = Some((unsafe { Output::new(buffer, size) }?, kind));
        Ok(())
    }

    pub(crate) fn init_names(&mut self) -> GlResult {
        self.edit_names(|_| Ok(()), Vec::clear)
    }

    pub(crate) fn push_name(&mut self, name: u32) -> GlResult {
        let full = GlError::StackOverflow("the name stack is full");
        self.edit_names(
            |depth| full.unless(depth < MAX_NAME_STACK_DEPTH),
            |names| names.push(name),
        )
    }

    pub(crate) fn pop_name(&mut self) -> GlResult {
        let empty = GlError::StackUnderflow("the name stack is empty");
        self.edit_names(|depth| empty.unless(depth > 0), |names| _ = names.pop())
    }

    pub(crate) fn load_name(&mut self, name: u32) -> GlResult {
        let empty = GlError::InvalidOperation("the name stack is empty");
        self.edit_names(
            |depth| empty.unless(depth > 0),
            |names| {
                names.pop();
                names.push(name);
            },
        )
    }

    fn edit_names(
        &mut self,
        check_depth: impl FnOnce(usize) -> GlResult,
        change: impl FnOnce(&mut Vec<u32>),
    ) -> GlResult {
        if self.state.render_mode == RenderMode::Select {
            check_depth(self.vertex.tracer.names.len())?;
            self.flush_vertices();
            self.vertex.tracer.write_hit_record();
            change(&mut self.vertex.tracer.names);
        }
        Ok(())
    }

    pub(crate) fn pass_through(&mut self, token: f32) -> GlResult {
        if self.state.render_mode == RenderMode::Feedback {
            self.flush_vertices();
            self.vertex
                .tracer
                .feed([GL_PASS_THROUGH_TOKEN as f32, token]);
        }
        Ok(())
    }

    /// Whether selection or feedback takes the place of the pixel command that `token` names.
    pub(crate) fn trace_pixels(&mut self, token: GLenum) -> bool {
        let RasterPosition {
            window,
            color,
            index,
            tex,
            valid,
            ..
        } = self.state.raster_position;
        if self.state.render_mode == RenderMode::Feedback && valid {
            self.flush_vertices();
            self.vertex.tracer.index_mode = self.index_mode();
            self.vertex.tracer.feed([token as f32]);
            self.vertex.tracer.feed_vertices(&[WindowVertex {
                window,
                color: if self.index_mode() { [index; 4] } else { color },
                tex: tex[0],
            }]);
        }
        self.state.render_mode != RenderMode::Render
    }
}

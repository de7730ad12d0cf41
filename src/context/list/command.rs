//! Commands as a display list holds them, and the choice between recording and running one.

use std::alloc::{Layout, alloc};

use crate::context::Context;
use crate::context::vertex::ListGeometry;
use crate::enums::Attribute;
use crate::error::{GlError, GlResult};
use crate::gl::GLenum;

/// A recorded command. It owns its data, and is validated when it runs (GL 1.5 §5.4).
///
/// Only those that `glEndList` merges into geometry need a variant of their own.
pub enum Command {
    Vertex([f32; 4]),
    Attribute(Attribute, [f32; 4]),
    Begin(GLenum),
    End,
    /// Merged pairs, or an array draw.
    Geometry(Box<ListGeometry>),
    Call(Call),
}

/// A handler with its arguments.
pub struct Call {
    /// Such as "glLogicOp".
    name: &'static str,
    /// Whether it may run between `glBegin` and `glEnd`.
    anywhere: bool,
    run: Handler,
}

type Handler = Box<dyn Fn(&mut Context) -> GlResult + Send + Sync>;

impl Context {
    /// Records `command`, runs it, or both, as the list mode says.
    #[inline(always)]
    pub fn submit(&mut self, command: Command) -> GlResult {
        match self.is_compiling() {
            true => self.record(command),
            false => self.execute(&command),
        }
    }

    /// As `submit`, without making a `Command` unless a list needs it.
    #[inline(always)]
    pub fn submit_begin(&mut self, mode: GLenum) -> GlResult {
        match self.is_compiling() {
            true => self.record(Command::Begin(mode)),
            false => self.begin(mode),
        }
    }

    #[inline(always)]
    pub fn submit_end(&mut self) -> GlResult {
        match self.is_compiling() {
            true => self.record(Command::End),
            false => self.end(),
        }
    }

    #[inline(always)]
    pub fn submit_vertex(&mut self, position: [f32; 4]) -> GlResult {
        if self.is_compiling() {
            return self.record(Command::Vertex(position));
        }
        self.vertex(position);
        Ok(())
    }

    #[inline(always)]
    pub fn submit_attribute(&mut self, attribute: Attribute, value: [f32; 4]) -> GlResult {
        if self.is_compiling() {
            return self.record(Command::Attribute(attribute, value));
        }
        self.attribute(attribute, value);
        Ok(())
    }

    /// As `submit`, for a command that is refused between `glBegin` and `glEnd`.
    #[inline]
    pub fn submit_call(
        &mut self,
        name: &'static str,
        run: impl Fn(&mut Context) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        self.submit_plain(name, false, run)
    }

    /// The body of every `list` row of the command tables.
    #[inline(always)]
    pub fn submit_plain(
        &mut self,
        name: &'static str,
        anywhere: bool,
        run: impl Fn(&mut Context) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if self.is_compiling() {
            return self.record_call(name, anywhere, try_box(run)?);
        }
        if !anywhere {
            self.outside_begin_end()?;
        }
        run(self)
    }

    #[inline(never)]
    fn record_call(&mut self, name: &'static str, anywhere: bool, run: Handler) -> GlResult {
        self.record(Command::Call(Call {
            name,
            anywhere,
            run,
        }))
    }

    /// Reports the error of a listable command. In a list it is due when the list runs.
    pub fn raise_or_record(&mut self, name: &'static str, error: GlError) {
        let mut result = Err(error);
        if self.is_compiling() && error.code() != crate::gl::GL_OUT_OF_MEMORY {
            result = self.submit_plain(name, true, move |_| Err(error));
        }
        if let Err(error) = result {
            self.abandon_list();
            self.raise(error);
        }
    }

    #[inline(always)]
    fn execute(&mut self, command: &Command) -> GlResult {
        match command {
            Command::Vertex(position) => self.vertex(*position),
            Command::Attribute(attribute, value) => self.attribute(*attribute, *value),
            Command::Begin(mode) => self.begin(*mode)?,
            Command::End => self.end()?,
            Command::Geometry(geometry) => self.draw_list_geometry(geometry)?,
            Command::Call(call) => {
                if !call.anywhere {
                    self.outside_begin_end()?;
                }
                (call.run)(self)?;
            }
        }
        Ok(())
    }

    /// Runs recorded commands. An error does not stop those that follow.
    pub(super) fn replay(&mut self, commands: &[Command]) {
        for command in commands {
            if let Err(error) = self.execute(command) {
                let name = match command {
                    Command::Call(call) => Some(call.name),
                    Command::Begin(_) => Some("glBegin"),
                    Command::End => Some("glEnd"),
                    _ => None,
                };
                self.raise_from(name, error);
            }
        }
    }
}

/// `Box::new` would abort the host when a list outgrows the memory.
fn try_box<T>(value: T) -> GlResult<Box<T>> {
    let layout = Layout::new::<T>();
    if layout.size() == 0 {
        return Ok(Box::new(value));
    }
    // SAFETY: the size is not zero, and `Box` owns memory of this allocator and layout.
    unsafe {
        let memory = alloc(layout).cast::<T>();
        GlError::OutOfMemory.unless(!memory.is_null())?;
        memory.write(value);
        Ok(Box::from_raw(memory))
    }
}

//! The commands of debug output: the callback, the log and the groups (KHR_debug §5.5).

use std::collections::VecDeque;
use std::ffi::{c_char, c_void};
use std::sync::Arc;

use super::message::{Filter, Heading, Kind, Message, Severity, Source};
use crate::command::Values;
use crate::command::arguments::NULL_POINTER;
use crate::context::{Context, current};
use crate::error::{GlError, GlResult};
use crate::gl::*;
use crate::level::Level;
use crate::limits::*;
use crate::objects::names::read_each;

/// The program's function, and the parameter that goes with it.
#[derive(Clone, Copy)]
pub struct Callback {
    pub function: *const c_void,
    pub parameter: *const c_void,
}

/// Messages for the callback. The C edge makes the calls once it has let go of the context, since
/// the callback may call GL.
pub struct Delivery {
    pub callback: Callback,
    pub messages: Vec<Message>,
}

struct Group {
    opening: Message,
    /// That of the group around it.
    outer_filter: Arc<Filter>,
}

pub struct Output {
    /// Whether the program asked for a debug context.
    requested: bool,
    pub(super) enabled: bool,
    /// Only state: output is always synchronous.
    synchronous: bool,
    callback: Callback,
    filter: Arc<Filter>,
    groups: Vec<Group>,
    log: VecDeque<Message>,
    /// For the callback, at the end of this call.
    pending: Vec<Message>,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            requested: false,
            enabled: false,
            synchronous: false,
            callback: Callback {
                function: std::ptr::null(),
                parameter: std::ptr::null(),
            },
            filter: Arc::default(),
            groups: Vec::new(),
            log: VecDeque::new(),
            pending: Vec::new(),
        }
    }
}

impl Output {
    pub(super) fn wants(&self, heading: Heading) -> bool {
        self.enabled && self.filter.passes(heading)
    }

    /// Text that is too long is cut.
    pub(super) fn send(&mut self, heading: Heading, text: &[u8]) {
        if self.wants(heading) {
            let message = message(heading, text);
            if !self.callback.function.is_null() {
                self.pending.push(message);
            } else if self.log.len() < MAX_DEBUG_LOGGED_MESSAGES {
                self.log.push_back(message);
            }
        }
    }

    pub(super) fn take_delivery(&mut self) -> Option<Delivery> {
        (!self.pending.is_empty()).then(|| Delivery {
            callback: self.callback,
            messages: std::mem::take(&mut self.pending),
        })
    }
}

fn message(heading: Heading, text: &[u8]) -> Message {
    let text = [&text[..text.len().min(MAX_DEBUG_MESSAGE_LENGTH - 1)], &[0]].concat();
    Message { heading, text }
}

/// A message or a label, which must be shorter than `limit`.
///
/// # Safety
/// `text` is null, or has `length` bytes, or ends with a zero if `length` is negative.
pub(super) unsafe fn read_text<'a>(
    length: i32,
    text: *const c_char,
    limit: usize,
) -> GlResult<&'a [u8]> {
    NULL_POINTER.unless(!text.is_null())?;
    // SAFETY: the caller's promise. The search stops at the first zero.
    unsafe {
        let length = usize::try_from(length)
            .ok()
            .or_else(|| (0..limit).find(|&at| *text.add(at) == 0));
        let length = length.filter(|&length| length < limit);
        let length = length.ok_or(GlError::InvalidValue("the text is too long"))?;
        Ok(std::slice::from_raw_parts(text.cast(), length))
    }
}

fn program_source(source: GLenum) -> GlResult<Source> {
    GlError::InvalidEnum("expected GL_DEBUG_SOURCE_APPLICATION or GL_DEBUG_SOURCE_THIRD_PARTY")
        .unless(matches!(
            source,
            GL_DEBUG_SOURCE_APPLICATION | GL_DEBUG_SOURCE_THIRD_PARTY
        ))?;
    source.try_into()
}

fn unless_dont_care<T: TryFrom<GLenum, Error = GlError>>(value: GLenum) -> GlResult<Option<T>> {
    (value != GL_DONT_CARE)
        .then(|| value.try_into())
        .transpose()
}

impl Context {
    /// What a window system's debug flag does to a new context.
    pub fn make_debug_context(&mut self) {
        let output = &mut self.debug.output;
        (output.requested, output.enabled) = (true, true);
    }

    /// `glEnable` and `glDisable`; `None` for another's capability. No attribute group has these.
    pub(in crate::context) fn set_debug_capability(
        &mut self,
        name: GLenum,
        on: bool,
    ) -> Option<()> {
        match name {
            GL_DEBUG_OUTPUT => self.debug.output.enabled = on,
            GL_DEBUG_OUTPUT_SYNCHRONOUS => self.debug.output.synchronous = on,
            _ => return None,
        }
        current::note_modes(self);
        Some(())
    }

    pub(in crate::context) fn debug_capability(&self, name: GLenum) -> Option<bool> {
        match name {
            GL_DEBUG_OUTPUT => Some(self.debug.output.enabled),
            GL_DEBUG_OUTPUT_SYNCHRONOUS => Some(self.debug.output.synchronous),
            _ => None,
        }
    }

    pub(in crate::context) fn debug_pointer(&self, name: GLenum) -> Option<*const c_void> {
        match name {
            GL_DEBUG_CALLBACK_FUNCTION => Some(self.debug.output.callback.function),
            GL_DEBUG_CALLBACK_USER_PARAM => Some(self.debug.output.callback.parameter),
            _ => None,
        }
    }

    pub(in crate::context) fn query_debug(&self, name: GLenum) -> Option<Values> {
        let output = &self.debug.output;
        Some(match name {
            GL_CONTEXT_FLAGS if self.level() == Level::Full => {
                (u32::from(output.requested) * GL_CONTEXT_FLAG_DEBUG_BIT).into()
            }
            GL_DEBUG_LOGGED_MESSAGES => output.log.len().into(),
            GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH => {
                output.log.front().map_or(0, |next| next.text.len()).into()
            }
            GL_DEBUG_GROUP_STACK_DEPTH => (output.groups.len() + 1).into(),
            GL_MAX_DEBUG_MESSAGE_LENGTH => MAX_DEBUG_MESSAGE_LENGTH.into(),
            GL_MAX_DEBUG_LOGGED_MESSAGES => MAX_DEBUG_LOGGED_MESSAGES.into(),
            GL_MAX_DEBUG_GROUP_STACK_DEPTH => MAX_DEBUG_GROUP_STACK_DEPTH.into(),
            GL_MAX_LABEL_LENGTH => MAX_LABEL_LENGTH.into(),
            _ => return None,
        })
    }

    /// # Safety
    /// `function` is null, or a `GLDEBUGPROC` that accepts `parameter` for as long as it is set.
    pub(crate) unsafe fn debug_message_callback(
        &mut self,
        function: *const c_void,
        parameter: *const c_void,
    ) -> GlResult {
        self.debug.output.callback = Callback {
            function,
            parameter,
        };
        Ok(())
    }

    /// # Safety
    /// `ids` is null, or has `count` elements.
    pub(crate) unsafe fn debug_message_control(
        &mut self,
        source: GLenum,
        kind: GLenum,
        severity: GLenum,
        count: i32,
        ids: *const u32,
        enabled: GLboolean,
    ) -> GlResult {
        let (source, kind) = (unless_dont_care(source)?, unless_dont_care(kind)?);
        let severity = unless_dont_care(severity)?;
        // SAFETY: the caller's promise.
        let ids = unsafe { read_each(count, ids) }?;
        let filter = Arc::make_mut(&mut self.debug.output.filter);
        match (count, source, kind, severity) {
            (0, ..) => filter.set_class(source, kind, severity, enabled != 0),
            (_, Some(source), Some(kind), None) => {
                filter.set_named(source, kind, ids, enabled != 0)?
            }
            _ => {
                return Err(GlError::InvalidOperation(
                    "IDs need a source and a type, and GL_DONT_CARE as the severity",
                ));
            }
        }
        Ok(())
    }

    /// # Safety
    /// As for `read_text`.
    pub(crate) unsafe fn debug_message_insert(
        &mut self,
        [source, kind, id, severity]: [GLenum; 4],
        length: i32,
        text: *const c_char,
    ) -> GlResult {
        let heading = Heading {
            source: program_source(source)?,
            kind: kind.try_into()?,
            id,
            severity: severity.try_into()?,
        };
        // SAFETY: the caller's promise.
        let text = unsafe { read_text(length, text, MAX_DEBUG_MESSAGE_LENGTH) }?;
        self.debug.output.send(heading, text);
        Ok(())
    }

    /// # Safety
    /// As for `read_text`.
    pub(crate) unsafe fn push_debug_group(
        &mut self,
        source: GLenum,
        id: u32,
        length: i32,
        text: *const c_char,
    ) -> GlResult {
        let heading = Heading {
            source: program_source(source)?,
            kind: Kind::PushGroup,
            id,
            severity: Severity::Notification,
        };
        // SAFETY: the caller's promise.
        let text = unsafe { read_text(length, text, MAX_DEBUG_MESSAGE_LENGTH) }?;
        let output = &mut self.debug.output;
        GlError::StackOverflow("the stack of debug groups is full")
            .unless(output.groups.len() + 1 < MAX_DEBUG_GROUP_STACK_DEPTH)?;
        output.groups.push(Group {
            opening: message(heading, text),
            outer_filter: output.filter.clone(),
        });
        output.send(heading, text);
        Ok(())
    }

    pub(crate) fn pop_debug_group(&mut self) -> GlResult {
        let output = &mut self.debug.output;
        let group = output.groups.pop();
        let group = group.ok_or(GlError::StackUnderflow("no debug group has been pushed"))?;
        output.filter = group.outer_filter;
        let Message { mut heading, text } = group.opening;
        heading.kind = Kind::PopGroup;
        output.send(heading, &text[..text.len() - 1]);
        Ok(())
    }

    /// `headings` are the arrays of sources, types, IDs and severities.
    ///
    /// # Safety
    /// Each array is null or has room for `count` elements, and `texts` for `room` bytes.
    pub(crate) unsafe fn get_debug_message_log(
        &mut self,
        count: u32,
        headings: [*mut u32; 4],
        lengths: *mut i32,
        room: i32,
        texts: *mut c_char,
    ) -> GlResult<usize> {
        let room = match texts.is_null() {
            true => usize::MAX,
            false => {
                usize::try_from(room).map_err(|_| GlError::InvalidValue("the size is negative"))?
            }
        };
        let (log, mut fetched, mut used) = (&mut self.debug.output.log, 0, 0);
        while let Some(Message { heading, text }) =
            log.pop_front_if(|next| fetched < count as usize && next.text.len() <= room - used)
        {
            let arrays = headings.into_iter().chain([lengths.cast()]);
            let values = heading.to_gl().into_iter().chain([text.len() as u32]);
            // SAFETY: the caller's promise, and the tests above.
            unsafe {
                for (array, value) in arrays.zip(values).filter(|(array, _)| !array.is_null()) {
                    array.add(fetched).write_unaligned(value);
                }
                if !texts.is_null() {
                    texts
                        .add(used)
                        .copy_from_nonoverlapping(text.as_ptr().cast(), text.len());
                }
            }
            (fetched, used) = (fetched + 1, used + text.len());
        }
        Ok(fetched)
    }
}

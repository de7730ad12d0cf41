//! Which buffers are drawn into and read from (GL 1.5 §4.2.1, §4.3.2, ARB_draw_buffers).

use std::sync::Arc;

use crate::context::Context;
use crate::enums::{ColorBuffers, WindowBuffers};
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Element, Format};
use crate::gl::GLenum;
use crate::imaging::Group;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::objects::framebuffer::{FramebufferObject, Incomplete, Planes, Point, Selection};
use crate::objects::names::read_each;
use crate::state::Dirty;
use crate::surface::{Config, Drawable, Plane, Rect, Target, WindowBuffer};

/// The draw or the read framebuffer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::context) enum Role {
    Draw,
    Read,
}

impl From<Incomplete> for GlError {
    fn from(incomplete: Incomplete) -> Self {
        Self::InvalidFramebufferOperation(incomplete.reason())
    }
}

/// The buffers that a name covers (GL 1.5 table 4.3). Reading takes the first.
pub(in crate::context) fn members(buffers: ColorBuffers) -> &'static [WindowBuffer] {
    use WindowBuffer::*;
    let ColorBuffers::Window(buffers) = buffers else {
        return &[];
    };
    match buffers {
        WindowBuffers::FrontLeft => &[FrontLeft],
        WindowBuffers::FrontRight => &[FrontRight],
        WindowBuffers::BackLeft => &[BackLeft],
        WindowBuffers::BackRight => &[BackRight],
        WindowBuffers::Front => &[FrontLeft, FrontRight],
        WindowBuffers::Back => &[BackLeft, BackRight],
        WindowBuffers::Left => &[FrontLeft, BackLeft],
        WindowBuffers::Right => &[FrontRight, BackRight],
        WindowBuffers::FrontAndBack => &[FrontLeft, BackLeft, FrontRight, BackRight],
        WindowBuffers::Aux0 => &[Aux(0)],
        WindowBuffers::Aux1 => &[Aux(1)],
        WindowBuffers::Aux2 => &[Aux(2)],
        WindowBuffers::Aux3 => &[Aux(3)],
    }
}

fn is_deep(format: Format, base: BaseFormat) -> bool {
    !matches!(
        format.element,
        Element::U8 | Element::Rgb565 | Element::Index8
    ) || base == BaseFormat::Intensity
}

fn object_target(planes: &Planes) -> Target {
    let slots = planes.selection.draw.iter().enumerate();
    Target {
        width: planes.size[0],
        height: planes.size[1],
        samples: planes.samples,
        color: slots
            .filter_map(|(slot, &name)| Some((slot, planes.selected(name)?.clone())))
            .collect(),
        depth: planes.get(Point::Depth).cloned(),
        stencil: planes.get(Point::Stencil).cloned(),
        index_mode: false,
        deep: planes
            .colors()
            .any(|plane| is_deep(plane.image.format(), plane.image.base())),
        may_be_sampled: true,
    }
}

pub(in crate::context) fn window_plane(
    drawable: &dyn Drawable,
    which: WindowBuffer,
) -> GlResult<Option<Plane>> {
    Ok(drawable.buffer(which)?.map(Plane::whole))
}

fn window_target(drawable: &dyn Drawable, selection: &Selection) -> GlResult<Target> {
    let (config, [width, height]) = (drawable.config(), drawable.size());
    let mut color: Vec<(usize, Plane)> = Vec::new();
    for (slot, &name) in selection.draw.iter().enumerate() {
        for &buffer in members(name) {
            let Some(plane) = window_plane(drawable, buffer)? else {
                continue;
            };
            // Two names can stand for one image, and a logic op must reach it once.
            if !color
                .iter()
                .any(|(_, other)| Arc::ptr_eq(&other.image, &plane.image))
            {
                color.push((slot, plane));
            }
        }
    }
    let depth = window_plane(drawable, WindowBuffer::Depth)?;
    let stencil = window_plane(drawable, WindowBuffer::Stencil)?;
    // Another thread may have resized the drawable meanwhile.
    let sizes = || {
        color
            .iter()
            .map(|(_, plane)| plane)
            .chain(&depth)
            .chain(&stencil)
            .map(Plane::size)
    };
    Ok(Target {
        width: sizes().map(|size| size[0]).fold(width, u32::min),
        height: sizes().map(|size| size[1]).fold(height, u32::min),
        samples: config.samples,
        index_mode: config.index_mode(),
        // Until `GL_FRAMEBUFFER_SRGB` is enabled, an sRGB window gets the bits of any other.
        deep: is_deep(config.color.without_curve(), config.base),
        may_be_sampled: false,
        color,
        depth,
        stencil,
    })
}

impl Context {
    pub(in crate::context) fn framebuffer_object(
        &self,
        role: Role,
    ) -> Option<&Arc<FramebufferObject>> {
        match role {
            Role::Draw => self.framebuffers.draw.as_ref(),
            Role::Read => self.framebuffers.read.as_ref(),
        }
    }

    pub(in crate::context) fn drawable(&self, role: Role) -> Result<&dyn Drawable, Incomplete> {
        let drawable = match role {
            Role::Draw => &self.binding.draw,
            Role::Read => &self.binding.read,
        };
        drawable.as_deref().ok_or(Incomplete::Undefined)
    }

    pub(in crate::context) fn window_config(&self, role: Role) -> Option<Config> {
        self.drawable(role).ok().map(Drawable::config)
    }

    pub(in crate::context) fn selection(&self, role: Role) -> Selection {
        match self.framebuffer_object(role) {
            Some(object) => object.framebuffer.lock().selection,
            None => self.window_selection(),
        }
    }

    /// The draw buffers of the draw framebuffer, and the read buffer of the read one.
    pub(in crate::context) fn selected_buffers(&self) -> Selection {
        match [Role::Draw, Role::Read].map(|role| self.framebuffer_object(role)) {
            [None, None] => self.window_selection(),
            _ => Selection {
                read: self.selection(Role::Read).read,
                ..self.selection(Role::Draw)
            },
        }
    }

    fn window_selection(&self) -> Selection {
        self.framebuffers.window_selection.unwrap_or_else(|| {
            Selection::only(match self.binding.draw {
                None => ColorBuffers::None,
                Some(_) if self.config.double => ColorBuffers::Window(WindowBuffers::Back),
                Some(_) => ColorBuffers::Window(WindowBuffers::Front),
            })
        })
    }

    fn select(&mut self, role: Role, selection: Selection) {
        if selection == self.selection(role) {
            return;
        }
        // The read buffer matters to draws too, through a framebuffer object's completeness.
        if role == Role::Draw || self.framebuffer_object(role).is_some() {
            self.edit(Dirty::FRAMEBUFFER);
        }
        match self.framebuffer_object(role) {
            Some(object) => object.framebuffer.lock().selection = selection,
            None => self.framebuffers.window_selection = Some(selection),
        }
    }

    fn check_exists(&self, role: Role, buffers: ColorBuffers) -> GlResult {
        let exists = match (buffers, self.framebuffer_object(role)) {
            (ColorBuffers::None, _) => true,
            (ColorBuffers::Attachment(index), Some(_)) => index < MAX_DRAW_BUFFERS,
            (_, Some(_)) => false,
            (_, None) => self
                .window_config(role)
                .is_some_and(|config| members(buffers).iter().any(|&buffer| config.has(buffer))),
        };
        GlError::InvalidOperation("the framebuffer has no such buffer").unless(exists)
    }

    pub(crate) fn draw_buffer(&mut self, name: GLenum) -> GlResult {
        self.select_draw_buffers(Selection::only(name.try_into()?).draw)
    }

    /// # Safety
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn draw_buffers(&mut self, count: i32, names: *const GLenum) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        GlError::InvalidValue("there are more buffers than GL_MAX_DRAW_BUFFERS")
            .unless(count <= MAX_DRAW_BUFFERS as i32)?;
        let mut draw = [ColorBuffers::None; MAX_DRAW_BUFFERS];
        // SAFETY: the caller's promise.
        for (slot, name) in unsafe { read_each(count, names) }?.enumerate() {
            let buffers = ColorBuffers::try_from(name)?;
            GlError::InvalidEnum("each name must stand for one buffer")
                .unless(members(buffers).len() <= 1)?;
            GlError::InvalidOperation("a buffer is named twice")
                .unless(buffers == ColorBuffers::None || !draw.contains(&buffers))?;
            draw[slot] = buffers;
        }
        self.submit_call("glDrawBuffers", move |context| {
            context.select_draw_buffers(draw)
        })
    }

    pub(in crate::context) fn select_draw_buffers(
        &mut self,
        draw: [ColorBuffers; MAX_DRAW_BUFFERS],
    ) -> GlResult {
        draw.iter()
            .try_for_each(|&buffers| self.check_exists(Role::Draw, buffers))?;
        self.select(
            Role::Draw,
            Selection {
                draw,
                ..self.selection(Role::Draw)
            },
        );
        Ok(())
    }

    pub(crate) fn read_buffer(&mut self, name: GLenum) -> GlResult {
        self.select_read_buffer(name.try_into()?)
    }

    pub(in crate::context) fn select_read_buffer(&mut self, read: ColorBuffers) -> GlResult {
        self.check_exists(Role::Read, read)?;
        self.select(
            Role::Read,
            Selection {
                read,
                ..self.selection(Role::Read)
            },
        );
        Ok(())
    }

    /// Whether drawing is in colour-index mode, which a framebuffer object never is.
    pub(crate) fn index_mode(&self) -> bool {
        self.config.index_mode() && self.framebuffers.draw.is_none()
    }

    /// Whether queued work touches none of the caller's memory.
    pub fn queues_for_object(&self) -> bool {
        !self.renderer.target().is_some_and(Target::is_foreign)
    }

    /// The buffers that fragments go to.
    pub(crate) fn draw_target(&self) -> GlResult<Target> {
        match self.framebuffer_object(Role::Draw) {
            Some(object) => Ok(object_target(&object.framebuffer.lock().planes()?)),
            None => window_target(self.drawable(Role::Draw)?, &self.window_selection()),
        }
    }

    /// The buffer of the read framebuffer that holds groups of one kind, if there is one, and the
    /// area that can be read. In colour-index mode, colours are read as indices.
    pub(in crate::context) fn read_plane(&self, group: Group) -> GlResult<Option<(Plane, Rect)>> {
        let area = |[width, height]: [u32; 2]| Rect::sized(0, 0, width, height);
        if let Some(object) = self.framebuffer_object(Role::Read) {
            let planes = object.framebuffer.lock().planes()?;
            let plane = match group {
                Group::Color | Group::Index => planes.selected(planes.selection.read),
                Group::Depth => planes.get(Point::Depth),
                Group::Stencil => planes.get(Point::Stencil),
            };
            return Ok(plane.map(|plane| (plane.clone(), area(planes.size))));
        }
        let drawable = self.drawable(Role::Read)?;
        let buffer = match group {
            Group::Color | Group::Index => members(self.window_selection().read).first(),
            Group::Depth => Some(&WindowBuffer::Depth),
            Group::Stencil => Some(&WindowBuffer::Stencil),
        };
        let Some(&buffer) = buffer else {
            return Ok(None);
        };
        Ok(window_plane(drawable, buffer)?.map(|plane| (plane.clone(), area(plane.size()))))
    }
}

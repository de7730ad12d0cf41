//! Framebuffer objects and their attachments (ARB_framebuffer_object §4.4).

use std::sync::Arc;

use super::buffers::{Role, members};
use super::renderbuffer;
use crate::command::Values;
use crate::context::Context;
use crate::context::texture::get::component_type;
use crate::context::texture::target::ImageName;
use crate::enums::{ColorBuffers, GlEnum, TextureTarget};
use crate::error::{GlError, GlResult};
use crate::format::{BaseFormat, Component, Element, Format};
use crate::gl::*;
use crate::limits::{MAX_3D_TEXTURE_SIZE, MAX_DRAW_BUFFERS};
use crate::objects::framebuffer::{Attachment, FramebufferObject, Point};
use crate::objects::names::Names;
use crate::objects::names::listed;
use crate::state::Dirty;
use crate::surface::WindowBuffer;
use crate::sys::lock::Mutex;

const UNKNOWN_PROPERTY: GlError = GlError::InvalidEnum("the attachment has no such property");

/// The EXT commands bind any name; the ARB ones only those that were generated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Any,
    Generated,
}

pub(in crate::context) fn object_to_bind<T>(
    names: &Mutex<Names<Arc<T>>>,
    name: u32,
    naming: Naming,
    create: impl FnOnce() -> T,
) -> GlResult<Option<Arc<T>>> {
    if name == 0 {
        return Ok(None);
    }
    let mut names = names.lock();
    GlError::InvalidOperation("the name has not been generated")
        .unless(naming == Naming::Any || names.is_used(name))?;
    Ok(Some(
        names
            .get_or_create(name, || Ok(Arc::new(create())))?
            .clone(),
    ))
}

/// The bindings that a target names. Commands other than binding act on the first.
fn roles(target: GLenum) -> GlResult<&'static [Role]> {
    match target {
        GL_FRAMEBUFFER => Ok(&[Role::Draw, Role::Read]),
        GL_DRAW_FRAMEBUFFER => Ok(&[Role::Draw]),
        GL_READ_FRAMEBUFFER => Ok(&[Role::Read]),
        _ => Err(GlError::InvalidEnum("not a framebuffer target")),
    }
}

fn points(name: GLenum) -> GlResult<Vec<Point>> {
    Ok(match (name, name.try_into()) {
        (GL_DEPTH_ATTACHMENT, _) => vec![Point::Depth],
        (GL_STENCIL_ATTACHMENT, _) => vec![Point::Stencil],
        (GL_DEPTH_STENCIL_ATTACHMENT, _) => vec![Point::Depth, Point::Stencil],
        (_, Ok(ColorBuffers::Attachment(index @ ..MAX_DRAW_BUFFERS))) => vec![Point::Color(index)],
        (_, Ok(ColorBuffers::Attachment(_))) => {
            return Err(GlError::InvalidOperation(
                "the attachment is beyond GL_MAX_COLOR_ATTACHMENTS",
            ));
        }
        _ => return Err(GlError::InvalidEnum("not an attachment point")),
    })
}

/// The properties that depend only on the format, if it is known.
fn format_property(
    name: GLenum,
    storage: Option<(Format, BaseFormat)>,
    of_stencil: bool,
) -> GlResult<u32> {
    let bits = |component: Component| {
        storage.map_or(0, |(format, base)| component.bits(base, format.bits()))
    };
    Ok(match name {
        GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE => bits(Component::Red),
        GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE => bits(Component::Green),
        GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE => bits(Component::Blue),
        GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE => bits(Component::Alpha),
        GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE => bits(Component::Depth),
        GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => bits(Component::Stencil),
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match storage {
            None => GL_NONE,
            Some((_, base)) if of_stencil || base == BaseFormat::Index => GL_INDEX,
            Some((format, _)) => component_type(format),
        },
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => match storage {
            Some((format, _)) if format.element == Element::Srgb8 => GL_SRGB,
            _ => GL_LINEAR,
        },
        _ => return Err(UNKNOWN_PROPERTY),
    })
}

fn absent_property(name: GLenum) -> GlResult<u32> {
    match name {
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(GL_NONE),
        GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => Ok(0),
        _ => Err(GlError::InvalidOperation("nothing is attached there")),
    }
}

fn attachment_property(attachment: &Attachment, point: Point, name: GLenum) -> GlResult<u32> {
    use Attachment::{Renderbuffer, Texture};
    Ok(match (name, attachment) {
        (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Renderbuffer(_)) => GL_RENDERBUFFER,
        (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, Texture { .. }) => GL_TEXTURE,
        (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Renderbuffer(object)) => object.name,
        (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, Texture { object, .. }) => object.name,
        (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, Texture { slot, .. }) => slot.level,
        (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, Texture { layer, .. }) => *layer,
        (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, Texture { object, slot, .. }) => {
            match object.target {
                TextureTarget::CubeMap => GL_TEXTURE_CUBE_MAP_POSITIVE_X + slot.face as u32,
                _ => 0,
            }
        }
        _ => {
            let storage = attachment
                .format()
                .map(|format| (format.storage().0, format.base));
            format_property(name, storage, point == Point::Stencil)?
        }
    })
}

impl Context {
    /// # Safety
    /// `out` is null, or has room for `count` names.
    pub(crate) unsafe fn gen_framebuffers(&mut self, count: i32, out: *mut u32) -> GlResult {
        // SAFETY: the caller's promise.
        unsafe { self.shared.framebuffers.lock().generate(count, out) }
    }

    pub(crate) fn is_framebuffer(&mut self, name: u32) -> GlResult<bool> {
        Ok(self.shared.framebuffers.lock().get(name).is_some())
    }

    pub(crate) fn bind_framebuffer(
        &mut self,
        target: GLenum,
        name: u32,
        naming: Naming,
    ) -> GlResult {
        let roles = roles(target)?;
        let create = || FramebufferObject {
            name,
            framebuffer: Mutex::default(),
        };
        let object = object_to_bind(&self.shared.framebuffers, name, naming, create)?;
        roles
            .iter()
            .for_each(|&role| self.set_framebuffer(role, object.clone()));
        Ok(())
    }

    fn set_framebuffer(&mut self, role: Role, object: Option<Arc<FramebufferObject>>) {
        match role {
            Role::Read => self.framebuffers.read = object,
            Role::Draw if object.is_none() && self.framebuffers.draw.is_none() => {}
            Role::Draw => {
                self.edit(Dirty::FRAMEBUFFER);
                self.framebuffers.draw = object;
            }
        }
    }

    /// # Safety
    /// `names` is null, or has `count` elements.
    pub(crate) unsafe fn delete_framebuffers(&mut self, count: i32, names: *const u32) -> GlResult {
        // SAFETY: the caller's promise.
        for name in unsafe { listed(count, names) }? {
            let Some(object) = self.shared.framebuffers.lock().remove(name) else {
                continue;
            };
            for role in [Role::Draw, Role::Read] {
                if self
                    .framebuffer_object(role)
                    .is_some_and(|bound| Arc::ptr_eq(bound, &object))
                {
                    self.set_framebuffer(role, None);
                }
            }
        }
        Ok(())
    }

    /// Takes a deleted object out of the bound framebuffers. Others keep it alive.
    pub(in crate::context) fn detach(&mut self, deleted: &Attachment) {
        for role in [Role::Draw, Role::Read] {
            if let Some(object) = self.framebuffer_object(role).cloned() {
                self.edit(Dirty::FRAMEBUFFER);
                object.framebuffer.lock().detach(deleted);
            }
        }
    }

    pub(crate) fn check_framebuffer_status(&mut self, target: GLenum) -> GlResult<GLenum> {
        let role = roles(target)?[0];
        let problem = match self.framebuffer_object(role) {
            Some(object) => object.framebuffer.lock().planes().err(),
            None => self.drawable(role).err(),
        };
        Ok(problem.map_or(GL_FRAMEBUFFER_COMPLETE, GlEnum::to_gl))
    }

    fn attach(
        &mut self,
        target: GLenum,
        point: GLenum,
        image: impl FnOnce(&Self) -> GlResult<Option<Attachment>>,
    ) -> GlResult {
        let object = self.framebuffer_object(roles(target)?[0]).cloned();
        let points = points(point)?;
        let object = object.ok_or(GlError::InvalidOperation("no framebuffer object is bound"))?;
        let attachment = image(self)?;
        self.edit(Dirty::FRAMEBUFFER);
        let mut framebuffer = object.framebuffer.lock();
        points
            .into_iter()
            .for_each(|point| framebuffer.attach(point, attachment.clone()));
        Ok(())
    }

    pub(crate) fn framebuffer_renderbuffer(
        &mut self,
        target: GLenum,
        point: GLenum,
        kind: GLenum,
        name: u32,
    ) -> GlResult {
        renderbuffer::check_target(kind)?;
        self.attach(target, point, |context| {
            let object = context.shared.renderbuffers.lock().get(name).cloned();
            GlError::InvalidOperation("the name is not that of a renderbuffer")
                .unless(name == 0 || object.is_some())?;
            Ok(object.map(Attachment::Renderbuffer))
        })
    }

    /// `glFramebufferTexture1D`, `2D` and `3D`. `kind` is the texture's target.
    pub(crate) fn framebuffer_texture(
        &mut self,
        dimensions: usize,
        [target, point]: [GLenum; 2],
        kind: GLenum,
        name: u32,
        level: i32,
        layer: i32,
    ) -> GlResult {
        self.attach(target, point, |context| {
            if name == 0 {
                return Ok(None);
            }
            let object = context
                .texture_named(name)
                .ok_or(GlError::InvalidOperation(
                    "the name is not that of a texture",
                ))?;
            let image = ImageName::new(kind, level, None)?;
            GlError::InvalidOperation("the command, the target and the texture do not agree")
                .unless(image.target == object.target && image.target.dimensions() == dimensions)?;
            let layer = u32::try_from(layer)
                .ok()
                .filter(|&layer| layer < MAX_3D_TEXTURE_SIZE);
            let layer = layer.ok_or(GlError::InvalidValue("no 3D texture has such a layer"))?;
            Ok(Some(Attachment::Texture {
                object,
                slot: image.slot,
                layer,
            }))
        })
    }

    pub(crate) fn get_framebuffer_attachment_parameter(
        &mut self,
        target: GLenum,
        point: GLenum,
        name: GLenum,
    ) -> GlResult<Values> {
        let role = roles(target)?[0];
        let Some(object) = self.framebuffer_object(role) else {
            return self.window_property(role, point, name).map(Values::from);
        };
        let (points, framebuffer) = (points(point)?, object.framebuffer.lock());
        let [first, last] =
            [points[0], points[points.len() - 1]].map(|point| framebuffer.attachment(point));
        let property = match (first, last) {
            (None, None) => absent_property(name),
            (Some(first), Some(last)) if first.same_object(last) => {
                attachment_property(first, points[0], name)
            }
            _ => Err(GlError::InvalidOperation(
                "the depth and stencil attachments differ",
            )),
        };
        property.map(Values::from)
    }

    fn window_property(&self, role: Role, point: GLenum, name: GLenum) -> GlResult<u32> {
        let buffer = match (point, point.try_into().map(members)) {
            (GL_DEPTH, _) => WindowBuffer::Depth,
            (GL_STENCIL, _) => WindowBuffer::Stencil,
            (_, Ok(&[buffer])) => buffer,
            _ => {
                return Err(GlError::InvalidEnum(
                    "not the name of one of a window's buffers",
                ));
            }
        };
        match self
            .window_config(role)
            .and_then(|config| config.storage(buffer))
        {
            None => absent_property(name),
            Some(_) if name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(GL_FRAMEBUFFER_DEFAULT),
            storage => format_property(name, storage, buffer == WindowBuffer::Stencil),
        }
    }
}

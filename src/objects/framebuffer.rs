//! Framebuffer and renderbuffer objects (ARB_framebuffer_object).

use std::sync::Arc;

use super::texture::TextureObject;
use crate::enums::{ColorBuffers, gl_enum};
use crate::format::InternalFormat;
use crate::imaging::Group;
use crate::level;
use crate::limits::MAX_DRAW_BUFFERS;
use crate::surface::Plane;
use crate::sys::lock::Mutex;
use crate::texture::{Level, Slot};

gl_enum! {
    /// Why a framebuffer cannot be used.
    pub enum Incomplete {
        Undefined = GL_FRAMEBUFFER_UNDEFINED,
        Attachment = GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT,
        MissingAttachment = GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT,
        DrawBuffer = GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER,
        ReadBuffer = GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER,
        Multisample = GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
    }
}

impl Incomplete {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Undefined => "the context has no surface and no framebuffer object is bound",
            Self::Attachment => "an attached image is empty, or its format does not suit its place",
            Self::MissingAttachment => "the framebuffer has no attachment",
            Self::DrawBuffer => "a draw buffer of the framebuffer has no attachment",
            Self::ReadBuffer => "the read buffer of the framebuffer has no attachment",
            Self::Multisample => "the framebuffer's attachments differ in their samples",
        }
    }
}

pub struct Renderbuffer {
    pub name: u32,
    pub storage: Mutex<Option<Level>>,
}

/// Which buffers a framebuffer draws into and reads from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    pub draw: [ColorBuffers; MAX_DRAW_BUFFERS],
    pub read: ColorBuffers,
}

impl Selection {
    pub fn only(buffers: ColorBuffers) -> Self {
        let mut draw = [ColorBuffers::None; MAX_DRAW_BUFFERS];
        draw[0] = buffers;
        Self {
            draw,
            read: buffers,
        }
    }
}

/// An attachment point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Color(usize),
    Depth,
    Stencil,
}

impl Point {
    const COUNT: usize = MAX_DRAW_BUFFERS + 2;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..MAX_DRAW_BUFFERS)
            .map(Self::Color)
            .chain([Self::Depth, Self::Stencil])
    }

    fn index(self) -> usize {
        match self {
            Self::Color(index) => index,
            Self::Depth => MAX_DRAW_BUFFERS,
            Self::Stencil => MAX_DRAW_BUFFERS + 1,
        }
    }

    fn group(self) -> Group {
        match self {
            Self::Color(_) => Group::Color,
            Self::Depth => Group::Depth,
            Self::Stencil => Group::Stencil,
        }
    }
}

#[derive(Clone)]
pub enum Attachment {
    Renderbuffer(Arc<Renderbuffer>),
    Texture {
        object: Arc<TextureObject>,
        slot: Slot,
        layer: u32,
    },
}

impl Attachment {
    /// Whether both are images of one object.
    pub fn same_object(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Renderbuffer(a), Self::Renderbuffer(b)) => Arc::ptr_eq(a, b),
            (Self::Texture { object: a, .. }, Self::Texture { object: b, .. }) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn with_level<R>(&self, inspect: impl FnOnce(&Level, u32) -> Option<R>) -> Option<R> {
        match self {
            Self::Renderbuffer(object) => inspect(object.storage.lock().as_ref()?, 0),
            Self::Texture {
                object,
                slot,
                layer,
            } => inspect(object.lock().level(*slot)?, *layer),
        }
    }

    pub fn format(&self) -> Option<&'static InternalFormat> {
        self.with_level(|level, _| Some(level.shape.format))
    }

    /// The buffer that this gives to `point`, if it is attachment complete there.
    fn plane(&self, point: Point) -> Option<Plane> {
        self.with_level(|level, layer| {
            let (shape, group) = (level.shape, point.group());
            let [width, height, depth] = shape.interior();
            let usable = shape.format.is_renderable() && level.groups().contains(&group);
            (usable && width > 0 && height > 0 && layer < depth).then(|| Plane {
                image: level.image_of(group).clone(),
                layer: layer + shape.border[2],
                border: shape.border[0],
            })
        })
    }
}

pub struct FramebufferObject {
    pub name: u32,
    pub framebuffer: Mutex<Framebuffer>,
}

pub struct Framebuffer {
    attachments: [Option<Attachment>; Point::COUNT],
    pub selection: Selection,
}

impl Default for Framebuffer {
    fn default() -> Self {
        let selection = Selection::only(ColorBuffers::Attachment(0));
        Self {
            attachments: Default::default(),
            selection,
        }
    }
}

impl Framebuffer {
    pub fn attachment(&self, point: Point) -> Option<&Attachment> {
        self.attachments[point.index()].as_ref()
    }

    pub fn attach(&mut self, point: Point, attachment: Option<Attachment>) {
        self.attachments[point.index()] = attachment;
    }

    /// Detaches every image of the object that `deleted` is an image of.
    pub fn detach(&mut self, deleted: &Attachment) {
        for attachment in &mut self.attachments {
            attachment.take_if(|attachment| attachment.same_object(deleted));
        }
    }

    /// Whether it has no colour attachment, but would draw to or read from the first.
    pub fn selects_absent_color(&self) -> bool {
        [self.selection.draw[0], self.selection.read].contains(&ColorBuffers::Attachment(0))
            && (0..MAX_DRAW_BUFFERS).all(|index| self.attachment(Point::Color(index)).is_none())
    }

    /// The attached buffers as they are now, if the framebuffer is complete.
    pub fn planes(&self) -> Result<Planes, Incomplete> {
        let mut planes: [Option<Plane>; Point::COUNT] = Default::default();
        for point in Point::all() {
            if let Some(attachment) = self.attachment(point) {
                planes[point.index()] =
                    Some(attachment.plane(point).ok_or(Incomplete::Attachment)?);
            }
        }
        let first = planes
            .iter()
            .flatten()
            .next()
            .ok_or(Incomplete::MissingAttachment)?;
        let (mut size, samples) = (first.size(), first.image.samples());
        for plane in planes.iter().flatten() {
            if plane.image.samples() != samples {
                return Err(Incomplete::Multisample);
            }
            size = [0, 1].map(|axis| size[axis].min(plane.size()[axis]));
        }
        // Drivers take a framebuffer for depths alone with its initial draw and read buffer.
        let excused = self.selects_absent_color() && level::Level::get() == level::Level::Full;
        let missing = |&buffers| match buffers {
            ColorBuffers::Attachment(index) => planes[index].is_none() && !(excused && index == 0),
            _ => false,
        };
        if self.selection.draw.iter().any(missing) {
            return Err(Incomplete::DrawBuffer);
        }
        if missing(&self.selection.read) {
            return Err(Incomplete::ReadBuffer);
        }
        Ok(Planes {
            size,
            samples,
            selection: self.selection,
            planes,
        })
    }
}

/// The buffers of a complete framebuffer.
pub struct Planes {
    /// The area that all attachments share.
    pub size: [u32; 2],
    pub samples: u32,
    pub selection: Selection,
    planes: [Option<Plane>; Point::COUNT],
}

impl Planes {
    pub fn get(&self, point: Point) -> Option<&Plane> {
        self.planes[point.index()].as_ref()
    }

    pub fn selected(&self, buffers: ColorBuffers) -> Option<&Plane> {
        match buffers {
            ColorBuffers::Attachment(index) => self.get(Point::Color(index)),
            _ => None,
        }
    }

    pub fn colors(&self) -> impl Iterator<Item = &Plane> {
        self.planes[..MAX_DRAW_BUFFERS].iter().flatten()
    }
}

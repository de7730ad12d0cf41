//! Colour tables (GL 1.5 §3.6.3, §6.1.7) and texture palettes (EXT_paletted_texture).

use std::sync::Arc;

use super::ClientImage;
use super::client::image_size;
use crate::command::{Params, Values};
use crate::context::Context;
use crate::context::texture::target::proxied;
use crate::enums::TextureTarget;
use crate::error::{GlError, GlResult};
use crate::format::number::saturate;
use crate::format::{Component, Format, InternalFormat};
use crate::gl::*;
use crate::imaging::{Conversion, Group, Source, Table};
use crate::limits::{MAX_COLOR_TABLE_WIDTH, MAX_PALETTE_WIDTH};
use crate::state::ScaleBias;

/// The format and width of a table that holds no entries. Zeros stand for one that is too large.
#[derive(Clone, Copy)]
pub(in crate::context) struct Proxy(pub Option<(&'static InternalFormat, u32)>);

impl Default for Proxy {
    fn default() -> Self {
        Self(Some((InternalFormat::RGBA, 0)))
    }
}

impl Proxy {
    pub fn format(self) -> GLenum {
        self.0.map_or(0, |(format, _)| format.name)
    }

    pub fn width(self) -> u32 {
        self.0.map_or(0, |(_, width)| width)
    }

    /// The resolution of a component, in a table whose entries are stored as `stored`.
    pub fn bits(self, component: Component, stored: Format) -> u32 {
        let filled = self.0.filter(|&(_, width)| width > 0);
        filled.map_or(0, |(format, _)| component.bits(format.base, stored.bits()))
    }
}

#[derive(Default)]
pub(in crate::context) struct Modes {
    /// The scale and bias of the three tables of the pixel transfer.
    pub adjustments: [ScaleBias; 3],
    proxies: [Proxy; 3],
    palette_proxies: [Proxy; TextureTarget::COUNT],
}

#[derive(Clone, Copy)]
enum Name {
    /// One of the three tables of the pixel transfer.
    Transfer(usize),
    Palette(TextureTarget),
    SharedPalette,
}

impl Name {
    /// Also tells whether the target is the table's proxy.
    fn or_proxy(target: GLenum) -> GlResult<(Self, bool)> {
        Ok(match (target, proxied(target)) {
            (GL_COLOR_TABLE..=GL_POST_COLOR_MATRIX_COLOR_TABLE, _) => {
                (Self::Transfer((target - GL_COLOR_TABLE) as usize), false)
            }
            (GL_PROXY_COLOR_TABLE..=GL_PROXY_POST_COLOR_MATRIX_COLOR_TABLE, _) => (
                Self::Transfer((target - GL_PROXY_COLOR_TABLE) as usize),
                true,
            ),
            (GL_SHARED_TEXTURE_PALETTE_EXT, _) => (Self::SharedPalette, false),
            (_, proxy) => {
                let texture = proxy
                    .or(target.try_into().ok())
                    .filter(|&t| t != TextureTarget::Rectangle);
                (
                    Self::Palette(texture.ok_or(GlError::InvalidEnum("not a colour table"))?),
                    proxy.is_some(),
                )
            }
        })
    }

    fn new(target: GLenum) -> GlResult<Self> {
        match Self::or_proxy(target)? {
            (name, false) => Ok(name),
            (_, true) => Err(GlError::InvalidEnum("the command does not take a proxy")),
        }
    }

    fn max_width(self) -> u32 {
        if matches!(self, Self::Transfer(_)) {
            MAX_COLOR_TABLE_WIDTH
        } else {
            MAX_PALETTE_WIDTH
        }
    }

    fn check_fits(self, width: u32) -> GlResult {
        GlError::TableTooLarge("the table is too wide").unless(width <= self.max_width())
    }
}

/// The internal format of a colour table or a convolution filter.
pub(in crate::context) fn table_format(name: GLenum) -> GlResult<&'static InternalFormat> {
    InternalFormat::counted(name)
        .or(InternalFormat::named(name))
        .filter(|format| format.suits_tables())
        .ok_or(GlError::InvalidEnum("not an internal format for tables"))
}

pub(in crate::context) fn table_width(width: i32) -> GlResult<u32> {
    let width = u32::try_from(width)
        .ok()
        .filter(|&width| width == 0 || width.is_power_of_two());
    width.ok_or(GlError::InvalidValue(
        "the width is not 0 or a power of two",
    ))
}

impl Context {
    fn with_table<R>(&self, name: Name, inspect: impl FnOnce(&Table) -> R) -> R {
        match name {
            Name::Transfer(which) => inspect(&self.imaging.tables.color[which]),
            Name::SharedPalette => inspect(&self.textures.shared_palette),
            Name::Palette(target) => {
                let palette = self.bound_texture(target).lock().palette().cloned();
                inspect(&palette.unwrap_or_default())
            }
        }
    }

    /// Loads `source` into `table` from entry `start` on, and makes the result the table `name`.
    fn load_table(
        &mut self,
        name: Name,
        mut table: Table,
        start: u32,
        source: Option<Source>,
    ) -> GlResult {
        if let Some(source) = source {
            let (conversion, adjustment) = match name {
                Name::Transfer(which) => (
                    self.table_conversion(source),
                    self.imaging.table_modes.adjustments[which],
                ),
                // A palette is read like a texture (EXT_paletted_texture).
                _ => (Conversion::with(self.transfer(0)), ScaleBias::default()),
            };
            let entries = table.load(start, source, conversion, &adjustment)?;
            entries
                .as_flattened_mut()
                .iter_mut()
                .for_each(|c| *c = saturate(*c));
        }
        match name {
            Name::Transfer(which) => self.imaging.tables.color[which] = table,
            Name::SharedPalette => {
                self.begin_texture_edit();
                self.textures.shared_palette = Arc::new(table);
            }
            Name::Palette(target) => {
                self.begin_texture_edit();
                self.bound_texture(target)
                    .lock()
                    .set_palette(Arc::new(table));
            }
        }
        Ok(())
    }

    /// Tables are loaded without pixel transfer, unless the framebuffer holds indices, which only
    /// the transfer can turn into colours.
    pub(in crate::context) fn table_conversion(&self, source: Source) -> Conversion<'_> {
        if source.has(Group::Index) {
            Conversion::with(self.transfer(0))
        } else {
            Conversion::default()
        }
    }

    pub(crate) fn color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        width: i32,
        image: ClientImage,
    ) -> GlResult {
        let checked = || {
            image.color_layout()?;
            Ok::<_, GlError>((table_format(format)?, table_width(width)?))
        };
        if let Ok((name, true)) = Name::or_proxy(target) {
            return self.run_unlisted(|context| {
                let (format, width) = checked()?;
                *context.proxy_table(name) =
                    Proxy((width <= name.max_width()).then_some((format, width)));
                Ok(())
            });
        }
        self.outside_begin_end_unless_compiling()?;
        let (name, (format, width)) = (Name::new(target)?, checked()?);
        name.check_fits(width)?;
        let pixels = self.unpack(image, [width, 1, 1], false)?;
        self.submit_pixels("glColorTable", pixels, move |context, source| {
            context.load_table(name, Table::zeroed(format, [width, 1])?, 0, source)
        })
    }

    fn proxy_table(&mut self, name: Name) -> &mut Proxy {
        let modes = &mut self.imaging.table_modes;
        match name {
            Name::Palette(target) => &mut modes.palette_proxies[target as usize],
            Name::Transfer(which) => &mut modes.proxies[which],
            Name::SharedPalette => unreachable!("no target names a proxy of the shared palette"),
        }
    }

    /// A copy of a table, and how many of `count` entries from `start` on are to be replaced.
    fn table_part(&self, name: Name, [start, count]: [u32; 2]) -> GlResult<(Table, u32)> {
        let table = self.with_table(name, Table::clone);
        let room = table.size[0].saturating_sub(start);
        // A palette takes as many as fit.
        GlError::InvalidValue("the entries end beyond the table")
            .unless(!matches!(name, Name::Transfer(_)) || start + count <= table.size[0])?;
        Ok((table, count.min(room)))
    }

    pub(crate) fn color_sub_table(
        &mut self,
        target: GLenum,
        start: i32,
        count: i32,
        image: ClientImage,
    ) -> GlResult {
        self.outside_begin_end_unless_compiling()?;
        let (name, [start, count, _]) = (Name::new(target)?, image_size([start, count])?);
        image.color_layout()?;
        let pixels = self.unpack(image, [count.min(name.max_width()), 1, 1], false)?;
        self.submit_pixels("glColorSubTable", pixels, move |context, source| {
            let (table, count) = context.table_part(name, [start, count])?;
            let source = source
                .filter(|_| count > 0)
                .map(|source| source.crop([0; 3], [count, 1, 1]));
            context.load_table(name, table, start, source)
        })
    }

    fn copy_into_table(
        &mut self,
        name: Name,
        table: Table,
        [start, count]: [u32; 2],
        from: [i32; 2],
    ) -> GlResult {
        let part = self
            .fetch(Group::Color, from, [count, 1, 1], 0)?
            .padded([count, 1, 1])?;
        self.load_table(name, table, start, (count > 0).then(|| part.source()))
    }

    pub(crate) fn copy_color_table(
        &mut self,
        target: GLenum,
        format: GLenum,
        from: [i32; 2],
        width: i32,
    ) -> GlResult {
        let (name, format, width) = (
            Name::new(target)?,
            table_format(format)?,
            table_width(width)?,
        );
        name.check_fits(width)?;
        self.copy_into_table(name, Table::zeroed(format, [width, 1])?, [0, width], from)
    }

    pub(crate) fn copy_color_sub_table(
        &mut self,
        target: GLenum,
        start: i32,
        from: [i32; 2],
        count: i32,
    ) -> GlResult {
        let (name, [start, count, _]) = (Name::new(target)?, image_size([start, count])?);
        let (table, count) = self.table_part(name, [start, count])?;
        self.copy_into_table(name, table, [start, count], from)
    }

    pub(crate) fn color_table_parameter(
        &mut self,
        target: GLenum,
        name: GLenum,
        value: Params,
    ) -> GlResult {
        let Name::Transfer(which) = Name::new(target)? else {
            return Err(GlError::InvalidEnum("a palette has no scale or bias"));
        };
        let adjustment = &mut self.imaging.table_modes.adjustments[which];
        match name {
            GL_COLOR_TABLE_SCALE => adjustment.scale = value.floats()?,
            GL_COLOR_TABLE_BIAS => adjustment.bias = value.floats()?,
            _ => {
                return Err(GlError::InvalidEnum(
                    "expected GL_COLOR_TABLE_SCALE or GL_COLOR_TABLE_BIAS",
                ));
            }
        }
        Ok(())
    }

    pub(crate) fn get_color_table_parameter(
        &mut self,
        target: GLenum,
        property: GLenum,
    ) -> GlResult<Values> {
        let (name, is_proxy) = Name::or_proxy(target)?;
        let table = match is_proxy {
            true => *self.proxy_table(name),
            false => self.with_table(name, |table| Proxy(Some((table.format, table.size[0])))),
        };
        let stored = if matches!(name, Name::Transfer(_)) {
            Format::RGBA32F
        } else {
            Format::RGBA8
        };
        let adjustments = &self.imaging.table_modes.adjustments;
        Ok(match (property, name) {
            (GL_COLOR_TABLE_SCALE, Name::Transfer(which)) if !is_proxy => {
                adjustments[which].scale.into()
            }
            (GL_COLOR_TABLE_BIAS, Name::Transfer(which)) if !is_proxy => {
                adjustments[which].bias.into()
            }
            (GL_COLOR_TABLE_FORMAT, _) => table.format().into(),
            (GL_COLOR_TABLE_WIDTH, _) => table.width().into(),
            (GL_COLOR_TABLE_RED_SIZE, _) => table.bits(Component::Red, stored).into(),
            (GL_COLOR_TABLE_GREEN_SIZE, _) => table.bits(Component::Green, stored).into(),
            (GL_COLOR_TABLE_BLUE_SIZE, _) => table.bits(Component::Blue, stored).into(),
            (GL_COLOR_TABLE_ALPHA_SIZE, _) => table.bits(Component::Alpha, stored).into(),
            (GL_COLOR_TABLE_LUMINANCE_SIZE, _) => table.bits(Component::Luminance, stored).into(),
            (GL_COLOR_TABLE_INTENSITY_SIZE, _) => table.bits(Component::Intensity, stored).into(),
            _ => return Err(GlError::InvalidEnum("the table has no such property")),
        })
    }

    pub(crate) fn get_color_table(&mut self, target: GLenum, image: ClientImage) -> GlResult {
        self.with_table(Name::new(target)?, |table| {
            self.return_table(table.source(), image)
        })
    }

    /// Packs a table of colours as `glGetTexImage` would.
    pub(in crate::context) fn return_table(&self, table: Source, image: ClientImage) -> GlResult {
        image.color_layout()?;
        if let Some(mut out) = self.pack(image, table.size(), false)? {
            Conversion::default().colors(table, out.sink())?;
        }
        Ok(())
    }
}

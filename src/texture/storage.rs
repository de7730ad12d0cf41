//! The contents of a texture object, and whether they can be sampled (GL 1.5 §3.8.10).

use std::sync::Arc;

use super::level::MAX_LEVELS;
use super::{Level, Parameters, Sampled, Shape, mipmap};
use crate::enums::TextureTarget;
use crate::format::number::saturate;
use crate::format::{BaseFormat, Coding, Format};
use crate::imaging::{Conversion, Group, Sink, Source, Table};
use crate::surface::Image;
use crate::sys::memory::OutOfMemory;

/// The colours of a paletted texture (EXT_paletted_texture). A change makes a new one.
pub type Palette = Arc<Table>;

/// Waits until no queued draw uses an image.
pub type Finish<'a> = &'a mut dyn FnMut(&Image);

/// One image of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    pub level: u32,
    /// 0 unless the texture is a cube map.
    pub face: usize,
}

#[derive(Debug)]
pub struct Texture {
    target: TextureTarget,
    params: Parameters,
    /// By level, then by face.
    levels: Vec<Option<Level>>,
    palette: Option<Palette>,
    /// The last answer of `sampled`, and the shared palette that went into it.
    cache: Option<(Option<Arc<Sampled>>, Option<Palette>)>,
}

impl Texture {
    pub fn new(target: TextureTarget) -> Self {
        let params = Parameters::new(target);
        Self {
            target,
            params,
            levels: Vec::new(),
            palette: None,
            cache: None,
        }
    }

    pub fn params(&self) -> &Parameters {
        &self.params
    }

    pub fn set_params(&mut self, params: Parameters) {
        (self.params, self.cache) = (params, None);
    }

    pub fn palette(&self) -> Option<&Palette> {
        self.palette.as_ref()
    }

    pub fn set_palette(&mut self, palette: Palette) {
        (self.palette, self.cache) = (Some(palette), None);
    }

    fn index(&self, slot: Slot) -> usize {
        (slot.level as usize).min(MAX_LEVELS) * self.target.faces() + slot.face
    }

    pub fn level(&self, slot: Slot) -> Option<&Level> {
        self.levels.get(self.index(slot))?.as_ref()
    }

    /// A level whose texels may be changed.
    pub fn level_mut(&mut self, slot: Slot, finish: Finish) -> Option<&mut Level> {
        let index = self.index(slot);
        let level = self.levels.get_mut(index)?.as_mut()?;
        level.images().for_each(|image| finish(image));
        // Other textures are sampled in place.
        if level.shape.format.base == BaseFormat::Index {
            self.cache = None;
        }
        Some(level)
    }

    pub fn set_level(&mut self, slot: Slot, level: Level) {
        let index = self.index(slot);
        if self.levels.len() <= index {
            self.levels.resize_with(index + 1, || None);
        }
        (self.levels[index], self.cache) = (Some(level), None);
    }

    fn shape(&self, level: u32, face: usize) -> Option<Shape> {
        self.level(Slot { level, face }).map(|level| level.shape)
    }

    /// The base level's shape, if it is not empty and all faces agree on it.
    pub fn base_shape(&self) -> Option<Shape> {
        let base = self.shape(self.params.base_level, 0)?;
        (!base.interior().contains(&0) && self.has(self.params.base_level, base)).then_some(base)
    }

    fn has(&self, level: u32, wanted: Shape) -> bool {
        (0..self.target.faces()).all(|face| {
            self.shape(level, face).is_some_and(|shape| {
                (shape.size, shape.border) == (wanted.size, wanted.border)
                    && shape.format.matches(wanted.format)
            })
        })
    }

    /// The number and shape of each mipmap level after the base.
    fn mipmaps(&self, base: Shape) -> impl Iterator<Item = (u32, Shape)> + use<> {
        let last = self.params.max_level.min(self.target.max_levels() - 1);
        let next = |shape: &Shape| Some(shape.halved()).filter(|half| half != shape);
        (self.params.base_level + 1..=last).zip(std::iter::successors(next(&base), next))
    }

    /// What a draw reads, if the texture is complete.
    #[inline]
    pub fn sampled(&mut self, shared_palette: Option<&Palette>) -> Option<Arc<Sampled>> {
        match &self.cache {
            Some((sampled, used))
                if used.as_ref().map(Arc::as_ptr) == shared_palette.map(Arc::as_ptr) =>
            {
                sampled.clone()
            }
            _ => {
                let sampled = self.snapshot(shared_palette).map(Arc::new);
                self.cache = Some((sampled.clone(), shared_palette.cloned()));
                sampled
            }
        }
    }

    fn snapshot(&self, shared_palette: Option<&Palette>) -> Option<Sampled> {
        let base = self.base_shape()?;
        let mut params = self.params;
        let mut last = params.base_level;
        if params.min_filter.mipmap().is_some() {
            if params.base_level > params.max_level {
                return None;
            }
            for (level, shape) in self.mipmaps(base) {
                last = self.has(level, shape).then_some(level)?;
            }
        }
        let faces = self.target.faces();
        let stored = &self.levels[params.base_level as usize * faces..(last as usize + 1) * faces];
        let mut levels: Vec<_> = stored
            .iter()
            .flatten()
            .map(|level| level.image.clone())
            .collect();
        if base.format.base == BaseFormat::Index {
            let palette = shared_palette.or(self.palette()).map(|palette| &**palette);
            for image in &mut levels {
                // A draw cannot fail, so without memory the texture counts as incomplete.
                *image = Arc::new(through_palette(image, palette).ok()?);
            }
        }
        let format = levels[0].format();
        if format.is_snorm() {
            params.border_color = params.border_color.map(|c| saturate(c) - saturate(-c));
        } else if !format.is_float() || base.format.base.has_depth() {
            params.border_color = params.border_color.map(saturate);
        }
        let (target, border) = (self.target, base.border[0]);
        Some(Sampled {
            target,
            params,
            base: levels[0].base(),
            border,
            levels,
        })
    }

    /// Derives the levels after the base for one face (GL 1.5 §3.8.8).
    pub fn generate_mipmaps(&mut self, face: usize, finish: Finish) -> Result<(), OutOfMemory> {
        let base = self.level(Slot {
            level: self.params.base_level,
            face,
        });
        let Some(base) = base.filter(|base| !base.shape.interior().contains(&0)) else {
            return Ok(());
        };
        let mipmaps = self.mipmaps(base.shape);
        let mut previous: Vec<Arc<Image>> = base.images().cloned().collect();
        previous.iter().for_each(|image| finish(image));
        for (level, shape) in mipmaps {
            let slot = Slot { level, face };
            if self.shape(level, face) != Some(shape) {
                self.set_level(slot, Level::new(shape, 1)?);
            }
            let Some(level) = self.level_mut(slot, finish) else {
                continue;
            };
            for (&group, from) in level.groups().iter().zip(&mut previous) {
                *from = derive(from, level, group)?;
            }
        }
        Ok(())
    }
}

/// Fills `level` from the image before it. Returns the result as it was before any lossy coding.
fn derive(from: &Image, level: &mut Level, group: Group) -> Result<Arc<Image>, OutOfMemory> {
    let Shape {
        format,
        size,
        border,
    } = level.shape;
    if format.coding == Coding::Direct {
        mipmap::reduce(from, level.image_of(group), border);
        return Ok(level.image_of(group).clone());
    }
    let exact = mipmap::scratch(from, size)?;
    mipmap::reduce(from, &exact, border);
    let source = Source::image(&exact);
    level.store(group, [0; 3], size, |sink| {
        Conversion::default().colors(source, sink)
    })?;
    Ok(Arc::new(exact))
}

/// The colours of an image of indices. Without a palette they are white.
pub fn through_palette(indices: &Image, palette: Option<&Table>) -> Result<Image, OutOfMemory> {
    let (entries, base) = match palette.filter(|palette| !palette.entries.is_empty()) {
        Some(palette) => (&palette.entries[..], palette.format.base),
        None => (&[[1.0; 4]][..], BaseFormat::Rgba),
    };
    let mut colors = [[0; 4]; 256];
    // The width is a power of two, and the index bits beyond it are ignored.
    for (color, &entry) in colors.iter_mut().zip(entries.iter().cycle()) {
        Format::RGBA8.encode(entry, color);
    }
    let image = Image::new(
        Format::RGBA8,
        base,
        indices.width(),
        indices.height(),
        indices.layers(),
    )?;
    Sink::image(&image).fill_from_table(Source::image(indices), &colors);
    Ok(image)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::InternalFormat;
    use crate::gl::*;
    use crate::texture::parameters::MinFilter;

    fn define(texture: &mut Texture, level: u32, face: usize, name: GLenum, [w, h]: [u32; 2]) {
        let format = InternalFormat::named(name).unwrap();
        let shape = Shape {
            format,
            size: [w, h, 1],
            border: [0; 3],
        };
        texture.set_level(Slot { level, face }, Level::new(shape, 1).unwrap());
    }

    fn levels(texture: &mut Texture) -> Option<usize> {
        texture.sampled(None).map(|sampled| sampled.levels.len())
    }

    #[test]
    fn mipmaps_must_follow_the_base_in_size_and_format() {
        let mut texture = Texture::new(TextureTarget::D2);
        define(&mut texture, 0, 0, GL_RGB, [5, 2]);
        define(&mut texture, 1, 0, GL_RGB, [2, 1]);
        assert_eq!(levels(&mut texture), None);
        define(&mut texture, 2, 0, GL_RGBA, [1, 1]);
        assert_eq!(levels(&mut texture), None);
        define(&mut texture, 2, 0, GL_RGB, [1, 1]);
        assert_eq!(levels(&mut texture), Some(3));
        texture.set_params(Parameters {
            base_level: 1,
            max_level: 1,
            ..*texture.params()
        });
        assert_eq!(levels(&mut texture), Some(1));
        texture.set_params(Parameters {
            base_level: 2,
            ..*texture.params()
        });
        assert_eq!(levels(&mut texture), None);
    }

    #[test]
    fn a_cube_map_needs_six_equal_faces() {
        let mut texture = Texture::new(TextureTarget::CubeMap);
        texture.set_params(Parameters {
            min_filter: MinFilter::Linear,
            ..*texture.params()
        });
        (0..5).for_each(|face| define(&mut texture, 0, face, GL_RGB, [2, 2]));
        define(&mut texture, 0, 5, GL_RGB, [4, 4]);
        assert_eq!(levels(&mut texture), None);
        define(&mut texture, 0, 5, GL_RGB, [2, 2]);
        assert_eq!(levels(&mut texture), Some(6));
    }

    #[test]
    fn generated_mipmaps_complete_every_format() {
        for format in InternalFormat::all().filter(|format| format.base != BaseFormat::Stencil) {
            let mut texture = Texture::new(TextureTarget::D2);
            define(&mut texture, 0, 0, format.name, [10, 3]);
            texture.generate_mipmaps(0, &mut |_| {}).unwrap();
            assert_eq!(levels(&mut texture), Some(4), "{format:?}");
        }
    }
}

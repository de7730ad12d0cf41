//! The contents of a texture object, and whether they can be sampled (GL 1.5 §3.8.10).

use std::sync::Arc;

use super::level::MAX_LEVELS;
use super::mipmap::{self, Reduction};
use super::{Level, Palette, Parameters, Part, Sampled, Shape};
use crate::enums::TextureTarget;
use crate::format::number::saturate;
use crate::format::{BaseFormat, Coding};
use crate::imaging::{Conversion, Group, Source};
use crate::surface::{Image, Keeper};
use crate::sys::memory::OutOfMemory;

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
    /// For each face; see `has_generated_mipmaps`.
    generated: [bool; 6],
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
            generated: [false; 6],
            cache: None,
        }
    }

    pub fn params(&self) -> &Parameters {
        &self.params
    }

    pub fn set_params(&mut self, params: Parameters) {
        if (params.base_level, params.max_level) != (self.params.base_level, self.params.max_level)
        {
            self.generated = [false; 6];
        }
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
    pub fn level_mut(&mut self, slot: Slot) -> Option<&mut Level> {
        let index = self.index(slot);
        let level = self.levels.get_mut(index)?.as_mut()?;
        self.generated[slot.face] = false;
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
        self.generated[slot.face] = false;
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

    fn snapshot(&mut self, shared_palette: Option<&Palette>) -> Option<Sampled> {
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
        let stored =
            &mut self.levels[params.base_level as usize * faces..(last as usize + 1) * faces];
        let palette = shared_palette.or(self.palette.as_ref());
        let image = |level: &mut Level| match base.format.base {
            // A draw cannot fail, so without memory the texture counts as incomplete.
            BaseFormat::Index => level.colors(palette).ok(),
            _ => Some(level.image.clone()),
        };
        let levels: Vec<_> = stored
            .iter_mut()
            .flatten()
            .map(image)
            .collect::<Option<_>>()?;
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

    /// Whether the levels after the base of one face are as `generate_mipmaps` left them, unless
    /// they or the base have been drawn into.
    pub fn has_generated_mipmaps(&self, face: usize) -> bool {
        self.generated[face]
    }

    /// Derives the levels after the base for one face (GL 1.5 §3.8.8). If they were generated before
    /// a part of the base `changed`, only the texels that depend on it need be.
    pub fn generate_mipmaps(
        &mut self,
        keeper: &mut dyn Keeper,
        face: usize,
        mut changed: Option<Part>,
    ) -> Result<(), OutOfMemory> {
        let first = self.params.base_level;
        let base = self.level(Slot { level: first, face });
        let Some(base) = base.filter(|base| !base.shape.interior().contains(&0)) else {
            return Ok(());
        };
        let levels = (first..=self.mipmaps(base.shape).last().map_or(first, |last| last.0))
            .filter_map(|level| self.level(Slot { level, face }));
        for image in levels.flat_map(Level::images) {
            keeper.finish_with(image);
            // A lossy level is made from the exact one before it, which is not kept.
            if image.take_damage().is_some() || base.shape.format.coding != Coding::Direct {
                changed = None;
            }
        }
        let mut previous: Vec<Arc<Image>> = base.images().cloned().collect();
        for (level, shape) in self.mipmaps(base.shape) {
            let slot = Slot { level, face };
            if self.shape(level, face) != Some(shape) {
                self.set_level(slot, Level::new(shape, 1)?);
                changed = None;
            }
            let Some(level) = self.level_mut(slot) else {
                continue;
            };
            changed = changed.map(|part| mipmap::dependents(part, shape.size));
            let part = changed.unwrap_or(Part::whole(shape.size));
            for (&group, from) in level.groups().iter().zip(&mut previous) {
                *from = derive(keeper, from, level, group, part)?;
            }
        }
        self.generated[face] = true;
        Ok(())
    }
}

/// Fills a part of `level` from the image before it. Returns the level as it was before any lossy
/// coding.
fn derive(
    keeper: &mut dyn Keeper,
    from: &Image,
    level: &mut Level,
    group: Group,
    part: Part,
) -> Result<Arc<Image>, OutOfMemory> {
    let Shape {
        format,
        size,
        border,
    } = level.shape;
    let reduction = Reduction {
        from,
        size,
        border,
        at: part.at,
    };
    if format.coding == Coding::Direct {
        level.store(keeper, group, part, |texels| {
            reduction.run(texels);
            Ok(())
        })?;
        return Ok(level.image_of(group).clone());
    }
    let mut exact = Image::new(from.format(), from.base(), size[0], size[1], size[2])?;
    reduction.run(exact.lease_mut());
    level.store(keeper, group, part, |texels| {
        Conversion::default().colors(Source::image(&exact), texels.into())
    })?;
    Ok(Arc::new(exact))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::format::InternalFormat;
    use crate::gl::*;
    use crate::surface::Idle;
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
    fn mipmaps_of_a_changed_part_are_those_of_the_whole() {
        let mut seed = 1_u32;
        let mut random = move |below: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 8) % below
        };
        let contents = |texture: &mut Texture| {
            let rows = |image: &Arc<Image>| -> Vec<Vec<u8>> {
                let (width, height) = (image.width() as usize, image.height());
                (0..height * image.layers())
                    .map(|row| {
                        image.read_span([0, row % height, row / height], width, <[u8]>::to_vec)
                    })
                    .collect()
            };
            texture
                .sampled(None)
                .unwrap()
                .levels
                .iter()
                .map(rows)
                .collect::<Vec<_>>()
        };
        for round in 0..200 {
            let name = [GL_RGBA8, GL_RGBA16, GL_COLOR_INDEX8_EXT][round % 3];
            let border = [random(2); 3];
            let size = [40, 40, 1 + 5 * random(2)].map(|most| 1 + random(most) + 2 * border[0]);
            let shape = Shape {
                format: InternalFormat::named(name).unwrap(),
                size,
                border,
            };
            let (slot, mut texture) = (Slot { level: 0, face: 0 }, Texture::new(TextureTarget::D3));
            texture.set_level(slot, Level::new(shape, 1).unwrap());
            let entries = (0..=255).map(|index| [index as f32 / 255.0; 4]).collect();
            texture.set_palette(Arc::new(crate::imaging::Table {
                entries,
                size: [256, 1],
                format: InternalFormat::RGBA,
            }));
            texture.generate_mipmaps(&mut Idle, 0, None).unwrap();
            let before = contents(&mut texture);

            let at = size.map(&mut random);
            let part = Part {
                at,
                size: [0, 1, 2].map(|axis| 1 + random((size[axis] - at[axis]).min(3))),
            };
            let level = texture.level_mut(slot).unwrap();
            let fill = |texels: crate::surface::Lease| {
                texels.for_each_row(1, |_, _, row| row.fill(255));
                Ok(())
            };
            level
                .store(&mut Idle, level.groups()[0], part, fill)
                .unwrap();
            texture.generate_mipmaps(&mut Idle, 0, Some(part)).unwrap();
            let partial = contents(&mut texture);
            texture.generate_mipmaps(&mut Idle, 0, None).unwrap();
            assert!(
                partial != before && partial == contents(&mut texture),
                "{shape:?} {part:?}"
            );
        }
    }

    #[test]
    fn generated_mipmaps_complete_every_format() {
        for format in InternalFormat::all().filter(|format| format.base != BaseFormat::Stencil) {
            let mut texture = Texture::new(TextureTarget::D2);
            define(&mut texture, 0, 0, format.name, [10, 3]);
            texture.generate_mipmaps(&mut Idle, 0, None).unwrap();
            assert_eq!(levels(&mut texture), Some(4), "{format:?}");
        }
    }
}

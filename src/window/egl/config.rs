//! EGLConfigs (EGL 1.5 §3.4).

use super::display::Display;
use super::{Error, Result, refuse_es};
use crate::enums::egl::*;
use crate::surface::{Config, WindowBuffer};
use crate::window::Rule::{self, AtLeast, Exact, Ignored, Mask};
use crate::window::contexts::Handle;
use crate::window::native::{NativeId, Offer};
use crate::window::{MAX_SWAP_INTERVAL, Pbuffer, Selection, configs};

const ANY: i32 = Selection::DONT_CARE;
const COLOR_SIZES: [i32; 4] = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE];

/// Table 3.4, then the attributes that it ignores.
const DEFAULTS: &[(i32, Rule, i32)] = &[
    (EGL_BUFFER_SIZE, AtLeast, 0),
    (EGL_RED_SIZE, AtLeast, 0),
    (EGL_GREEN_SIZE, AtLeast, 0),
    (EGL_BLUE_SIZE, AtLeast, 0),
    (EGL_LUMINANCE_SIZE, AtLeast, 0),
    (EGL_ALPHA_SIZE, AtLeast, 0),
    (EGL_ALPHA_MASK_SIZE, AtLeast, 0),
    (EGL_BIND_TO_TEXTURE_RGB, Exact, ANY),
    (EGL_BIND_TO_TEXTURE_RGBA, Exact, ANY),
    (EGL_COLOR_BUFFER_TYPE, Exact, EGL_RGB_BUFFER),
    (EGL_CONFIG_CAVEAT, Exact, ANY),
    (EGL_CONFIG_ID, Exact, ANY),
    (EGL_CONFORMANT, Mask, 0),
    (EGL_DEPTH_SIZE, AtLeast, 0),
    (EGL_LEVEL, Exact, 0),
    (EGL_MATCH_NATIVE_PIXMAP, Ignored, EGL_NONE),
    (EGL_MAX_SWAP_INTERVAL, Exact, ANY),
    (EGL_MIN_SWAP_INTERVAL, Exact, ANY),
    (EGL_NATIVE_RENDERABLE, Exact, ANY),
    (EGL_NATIVE_VISUAL_TYPE, Exact, ANY),
    (EGL_RENDERABLE_TYPE, Mask, EGL_OPENGL_ES_BIT),
    (EGL_SAMPLE_BUFFERS, AtLeast, 0),
    (EGL_SAMPLES, AtLeast, 0),
    (EGL_STENCIL_SIZE, AtLeast, 0),
    (EGL_SURFACE_TYPE, Mask, EGL_WINDOW_BIT),
    (EGL_TRANSPARENT_TYPE, Exact, EGL_NONE),
    (EGL_TRANSPARENT_RED_VALUE, Ignored, ANY),
    (EGL_TRANSPARENT_GREEN_VALUE, Ignored, ANY),
    (EGL_TRANSPARENT_BLUE_VALUE, Ignored, ANY),
    (EGL_MAX_PBUFFER_WIDTH, Ignored, ANY),
    (EGL_MAX_PBUFFER_HEIGHT, Ignored, ANY),
    (EGL_MAX_PBUFFER_PIXELS, Ignored, ANY),
    (EGL_NATIVE_VISUAL_ID, Ignored, ANY),
];

#[derive(Clone, Copy)]
pub struct EglConfig {
    /// Also its handle.
    pub id: i32,
    /// Always with a back buffer.
    pub(super) offer: Offer,
    has_windows: bool,
}

/// EGL has no way to ask for the rarer buffers, nor for colour index. sRGB is a surface's choice.
pub(super) fn numbered(offers: Vec<Offer>, has_windows: bool) -> Vec<EglConfig> {
    let mut configs: Vec<EglConfig> = Vec::new();
    for offer in offers.into_iter().filter(|it| !it.config.index_mode()) {
        let config = Config {
            color: offer.config.color.without_curve(),
            double: true,
            stereo: false,
            accum: false,
            aux: 0,
            ..offer.config
        };
        // Here the config is always named, so one visual of each depth serves.
        let depth = |offer: &Offer| offer.visual.map(|visual| visual.depth);
        let earlier = configs.iter().map(|config| config.offer);
        let mut alike = earlier.filter(|other| depth(other) == depth(&offer));
        let visual = alike.clone().next().unwrap_or(offer).visual;
        if !alike.any(|other| other.config == config) {
            configs.push(EglConfig {
                id: configs.len() as i32 + 1,
                offer: Offer {
                    config,
                    visual,
                    ..offer
                },
                has_windows,
            });
        }
    }
    configs
}

impl EglConfig {
    pub fn attribute(&self, name: i32) -> Option<i32> {
        let Offer {
            config: buffers,
            visual,
            slow,
        } = self.offer;
        let [red, green, blue, alpha] = buffers.color_bits().map(|bits| bits as i32);
        let multisampled = buffers.samples > 1;
        let everywhere =
            EGL_PBUFFER_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT | EGL_MULTISAMPLE_RESOLVE_BOX_BIT;
        Some(match name {
            EGL_CONFIG_ID => self.id,
            EGL_BUFFER_SIZE => buffers.pixel_bits() as i32,
            EGL_RED_SIZE => red,
            EGL_GREEN_SIZE => green,
            EGL_BLUE_SIZE => blue,
            EGL_ALPHA_SIZE => alpha,
            EGL_DEPTH_SIZE => buffers.bits(WindowBuffer::Depth) as i32,
            EGL_STENCIL_SIZE => buffers.bits(WindowBuffer::Stencil) as i32,
            EGL_SAMPLE_BUFFERS => multisampled.into(),
            EGL_SAMPLES if multisampled => buffers.samples as i32,
            EGL_COLOR_BUFFER_TYPE => EGL_RGB_BUFFER,
            EGL_CONFIG_CAVEAT if slow => EGL_SLOW_CONFIG,
            EGL_CONFIG_CAVEAT | EGL_TRANSPARENT_TYPE => EGL_NONE,
            EGL_CONFORMANT | EGL_RENDERABLE_TYPE => EGL_OPENGL_BIT,
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => Pbuffer::MAX_SIZE,
            EGL_MAX_PBUFFER_PIXELS => Pbuffer::MAX_PIXELS,
            EGL_MAX_SWAP_INTERVAL => MAX_SWAP_INTERVAL as i32,
            EGL_NATIVE_RENDERABLE => visual.is_some().into(),
            EGL_NATIVE_VISUAL_ID => visual.map_or(0, |visual| visual.id as i32),
            EGL_NATIVE_VISUAL_TYPE => visual.map_or(EGL_NONE, |visual| visual.class),
            EGL_SURFACE_TYPE if visual.is_some() => everywhere | EGL_WINDOW_BIT | EGL_PIXMAP_BIT,
            EGL_SURFACE_TYPE if self.has_windows => everywhere | EGL_WINDOW_BIT,
            EGL_SURFACE_TYPE => everywhere,
            EGL_SAMPLES
            | EGL_LEVEL
            | EGL_LUMINANCE_SIZE
            | EGL_ALPHA_MASK_SIZE
            | EGL_MIN_SWAP_INTERVAL
            | EGL_BIND_TO_TEXTURE_RGB
            | EGL_BIND_TO_TEXTURE_RGBA
            | EGL_TRANSPARENT_BLUE_VALUE..=EGL_TRANSPARENT_RED_VALUE => 0,
            _ => return None,
        })
    }

    fn get(&self, name: i32) -> i32 {
        self.attribute(name).unwrap_or(0)
    }

    /// The better config has the lesser rank.
    fn rank(&self, selection: &Selection) -> [i32; 7] {
        let get = |name| self.get(name);
        [
            get(EGL_CONFIG_CAVEAT),
            -selection.total_size(COLOR_SIZES, get),
            get(EGL_BUFFER_SIZE),
            get(EGL_SAMPLES),
            get(EGL_DEPTH_SIZE),
            get(EGL_STENCIL_SIZE),
            get(EGL_CONFIG_ID),
        ]
    }
}

/// Whether a value is in the range of a config attribute.
fn is_valid((name, value): (i32, i32)) -> bool {
    let one_of = |values: &[i32]| value == ANY || values.contains(&value);
    match name {
        EGL_LEVEL | EGL_MATCH_NATIVE_PIXMAP => value != ANY,
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => {
            one_of(&[0, 1])
        }
        EGL_COLOR_BUFFER_TYPE => one_of(&[EGL_RGB_BUFFER, EGL_LUMINANCE_BUFFER]),
        EGL_CONFIG_CAVEAT => one_of(&[EGL_NONE, EGL_SLOW_CONFIG, EGL_NON_CONFORMANT_CONFIG]),
        EGL_TRANSPARENT_TYPE => one_of(&[EGL_NONE, EGL_TRANSPARENT_RGB]),
        _ => value >= ANY,
    }
}

impl Display {
    pub fn config(&self, handle: Handle) -> Result<EglConfig> {
        let config = self.configs.get(handle.0.wrapping_sub(1));
        config.copied().ok_or(Error::BadConfig)
    }

    /// The configs that will do, the best first.
    pub fn choose(
        &self,
        mut asked: impl Iterator<Item = (i32, i32)> + Clone,
    ) -> Result<Vec<EglConfig>> {
        let selection = Selection::new(DEFAULTS, asked.clone());
        let mut selection = selection.ok_or(Error::BadAttribute)?;
        Error::BadAttribute.unless(asked.all(is_valid))?;
        let has_visuals = self.configs.iter().any(|it| it.offer.visual.is_some());
        if !has_visuals || !selection.wants_bits(EGL_SURFACE_TYPE, EGL_WINDOW_BIT) {
            selection.ignore(EGL_NATIVE_VISUAL_TYPE);
        }
        // Every other driver's configs have OpenGL ES 1 too, and it is the default here. So
        // programs such as XScreenSaver ask for it, and then make a desktop context.
        if selection.wants_bits(EGL_RENDERABLE_TYPE, !(EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT)) {
            refuse_es();
        } else {
            selection.ignore(EGL_RENDERABLE_TYPE);
        }
        let mut configs = self.configs.clone();
        configs.retain(|config| selection.accepts(EGL_CONFIG_ID, |name| config.get(name)));
        if let Some(pixmap) = selection
            .asked(EGL_MATCH_NATIVE_PIXMAP)
            .filter(|&id| id != EGL_NONE)
        {
            let offers: Vec<_> = configs.iter().map(|config| config.offer).collect();
            let native = self.native.as_ref();
            let fits = native.and_then(|it| it.fit_pixmap(pixmap as u32 as NativeId, &offers));
            let mut fits = fits.ok_or(Error::BadNativePixmap)?.into_iter();
            configs.retain(|_| fits.next() == Some(true));
        }
        configs::keep_special_if_needed(&mut configs, |it| configs::is_special(&it.offer.config));
        configs.sort_by_cached_key(|config| config.rank(&selection));
        Ok(configs)
    }
}

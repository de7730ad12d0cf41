//! FBConfigs (GLX 1.4 §3.3.3).

use std::ffi::c_int;

use x11rb::protocol::xproto::VisualClass;

use super::display::Display;
use crate::enums::glx::*;
use crate::surface::{Config, WindowBuffer};
use crate::window::Rule::{self, AtLeast, Exact, Ignored, Mask};
use crate::window::contexts::Handle;
use crate::window::x11::config::{Screen, VisualConfig};
use crate::window::{Pbuffer, Selection, configs};

const ANY: i32 = Selection::DONT_CARE;
const COLOR_SIZES: [i32; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
/// IDs count up from 1 on each screen, with the screen's number above these bits.
const ID_BITS: u32 = (Screen::MAX_CONFIGS + 1).ilog2();

/// Table 3.4, then the attributes that it ignores and those of extensions.
const DEFAULTS: &[(i32, Rule, i32)] = &[
    (GLX_FBCONFIG_ID, Exact, ANY),
    (GLX_BUFFER_SIZE, AtLeast, 0),
    (GLX_LEVEL, Exact, 0),
    (GLX_DOUBLEBUFFER, Exact, ANY),
    (GLX_STEREO, Exact, 0),
    (GLX_AUX_BUFFERS, AtLeast, 0),
    (GLX_RED_SIZE, AtLeast, 0),
    (GLX_GREEN_SIZE, AtLeast, 0),
    (GLX_BLUE_SIZE, AtLeast, 0),
    (GLX_ALPHA_SIZE, AtLeast, 0),
    (GLX_DEPTH_SIZE, AtLeast, 0),
    (GLX_STENCIL_SIZE, AtLeast, 0),
    (GLX_ACCUM_RED_SIZE, AtLeast, 0),
    (GLX_ACCUM_GREEN_SIZE, AtLeast, 0),
    (GLX_ACCUM_BLUE_SIZE, AtLeast, 0),
    (GLX_ACCUM_ALPHA_SIZE, AtLeast, 0),
    (GLX_SAMPLE_BUFFERS, AtLeast, 0),
    (GLX_SAMPLES, AtLeast, 0),
    (GLX_RENDER_TYPE, Mask, GLX_RGBA_BIT),
    (GLX_DRAWABLE_TYPE, Mask, GLX_WINDOW_BIT),
    (GLX_X_RENDERABLE, Exact, ANY),
    (GLX_X_VISUAL_TYPE, Exact, ANY),
    (GLX_CONFIG_CAVEAT, Exact, ANY),
    (GLX_TRANSPARENT_TYPE, Exact, GLX_NONE),
    (GLX_TRANSPARENT_INDEX_VALUE, Ignored, ANY),
    (GLX_TRANSPARENT_RED_VALUE, Ignored, ANY),
    (GLX_TRANSPARENT_GREEN_VALUE, Ignored, ANY),
    (GLX_TRANSPARENT_BLUE_VALUE, Ignored, ANY),
    (GLX_TRANSPARENT_ALPHA_VALUE, Ignored, ANY),
    (GLX_MAX_PBUFFER_WIDTH, Ignored, ANY),
    (GLX_MAX_PBUFFER_HEIGHT, Ignored, ANY),
    (GLX_MAX_PBUFFER_PIXELS, Ignored, ANY),
    (GLX_VISUAL_ID, Ignored, ANY),
    (GLX_USE_GL, Ignored, ANY),
    (GLX_RGBA, Ignored, 0),
    (GLX_SWAP_METHOD_OML, Exact, ANY),
    (GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, Exact, ANY),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FbConfig {
    /// Also its handle, so the handles hold for every connection to the same server.
    pub id: usize,
    pub entry: VisualConfig,
}

impl FbConfig {
    pub fn screen(&self) -> usize {
        self.id >> ID_BITS
    }

    pub fn buffers(&self) -> Config {
        self.entry.config
    }

    pub fn attribute(&self, name: i32) -> Option<i32> {
        let VisualConfig {
            config,
            visual,
            slow,
        } = self.entry;
        let bits = |buffer| config.bits(buffer) as i32;
        let multisampled = config.samples > 1;
        Some(match name {
            GLX_FBCONFIG_ID => self.id as i32,
            GLX_SCREEN => self.screen() as i32,
            GLX_USE_GL | GLX_X_RENDERABLE => 1,
            GLX_BUFFER_SIZE => config.pixel_bits() as i32,
            GLX_RGBA => (!config.index_mode()).into(),
            GLX_DOUBLEBUFFER => config.double.into(),
            GLX_STEREO => config.stereo.into(),
            GLX_AUX_BUFFERS => config.aux.into(),
            GLX_RED_SIZE..=GLX_ALPHA_SIZE => {
                config.color_bits()[(name - GLX_RED_SIZE) as usize] as i32
            }
            GLX_DEPTH_SIZE => bits(WindowBuffer::Depth),
            GLX_STENCIL_SIZE => bits(WindowBuffer::Stencil),
            GLX_ACCUM_RED_SIZE..=GLX_ACCUM_ALPHA_SIZE => bits(WindowBuffer::Accum),
            GLX_SAMPLE_BUFFERS => multisampled.into(),
            GLX_SAMPLES if multisampled => config.samples as i32,
            GLX_RENDER_TYPE if config.index_mode() => GLX_COLOR_INDEX_BIT,
            GLX_RENDER_TYPE => GLX_RGBA_BIT,
            GLX_DRAWABLE_TYPE => GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT,
            GLX_VISUAL_ID => visual.id as i32,
            GLX_X_VISUAL_TYPE => match visual.class {
                VisualClass::TRUE_COLOR => GLX_TRUE_COLOR,
                VisualClass::DIRECT_COLOR => GLX_DIRECT_COLOR,
                VisualClass::PSEUDO_COLOR => GLX_PSEUDO_COLOR,
                _ => GLX_STATIC_COLOR,
            },
            GLX_CONFIG_CAVEAT if slow => GLX_SLOW_CONFIG,
            GLX_CONFIG_CAVEAT | GLX_TRANSPARENT_TYPE => GLX_NONE,
            GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => Pbuffer::MAX_SIZE,
            GLX_MAX_PBUFFER_PIXELS => Pbuffer::MAX_PIXELS,
            GLX_SWAP_METHOD_OML if config.double => GLX_SWAP_COPY_OML,
            GLX_SWAP_METHOD_OML => GLX_SWAP_UNDEFINED_OML,
            GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB => configs::is_srgb(&config).into(),
            GLX_LEVEL
            | GLX_SAMPLES
            | GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE
            | GLX_OPTIMAL_PBUFFER_WIDTH_SGIX
            | GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX => 0,
            _ => return None,
        })
    }

    fn get(&self, name: i32) -> i32 {
        self.attribute(name).unwrap_or(0)
    }

    /// The better config has the lesser rank.
    fn rank(&self, selection: &Selection) -> [i32; 12] {
        let get = |name| self.get(name);
        // The reference pages, and other drivers, put no depth buffer first if none is asked for.
        let depth = match get(GLX_DEPTH_SIZE) {
            0 => i32::MIN,
            bits => -bits,
        };
        [
            get(GLX_CONFIG_CAVEAT),
            // Of the special ones, only what was asked for.
            get(GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB),
            (get(GLX_DEPTH_SIZE) == 32).into(),
            -selection.total_size(COLOR_SIZES, get),
            get(GLX_BUFFER_SIZE),
            get(GLX_DOUBLEBUFFER),
            // Also the rule for the accumulation buffer, which comes with them.
            get(GLX_AUX_BUFFERS),
            get(GLX_SAMPLES),
            depth,
            get(GLX_STENCIL_SIZE),
            get(GLX_X_VISUAL_TYPE),
            get(GLX_FBCONFIG_ID),
        ]
    }
}

impl Display {
    pub fn config(&self, Handle(id): Handle) -> Option<FbConfig> {
        let configs = &self.connection.screen(id >> ID_BITS)?.configs;
        let entry = *configs.get((id % (1 << ID_BITS)).checked_sub(1)?)?;
        Some(FbConfig { id, entry })
    }

    pub(super) fn config_at(&self, screen: usize, position: usize) -> Option<FbConfig> {
        self.config(Handle((screen << ID_BITS) + position + 1))
    }

    fn configs(&self, screen: c_int) -> impl Iterator<Item = FbConfig> {
        let screen = u8::try_from(screen).ok();
        (0..).map_while(move |position| self.config_at(screen?.into(), position))
    }

    /// The configs that will do, the best first.
    fn choose(&self, screen: c_int, mut selection: Selection) -> Vec<FbConfig> {
        let may_emulate = selection.wants_bits(GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT)
            || selection.asked(GLX_FBCONFIG_ID).is_some();
        if !selection.wants_bits(GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT) {
            selection.ignore(GLX_X_VISUAL_TYPE);
        }
        let mut configs: Vec<_> = self.configs(screen).collect();
        configs.retain(|config| may_emulate || !config.entry.emulates_palette());
        configs.retain(|config| selection.accepts(GLX_FBCONFIG_ID, |name| config.get(name)));
        configs::keep_special_if_needed(&mut configs, |config| config.entry.is_special());
        configs.sort_by_cached_key(|config| config.rank(&selection));
        configs
    }

    pub fn choose_configs(
        &self,
        screen: c_int,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Option<Vec<FbConfig>> {
        Some(self.choose(screen, Selection::new(DEFAULTS, asked)?))
    }

    /// `glXChooseVisual`, which has defaults of its own.
    pub fn choose_visual(
        &self,
        screen: c_int,
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Option<FbConfig> {
        let defaults = [
            (GLX_DOUBLEBUFFER, 0),
            (GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT),
        ];
        let asked = asked.map(|pair| match pair {
            (GLX_RGBA, _) => (GLX_RENDER_TYPE, GLX_RGBA_BIT),
            (GLX_FBCONFIG_ID, _) => (GLX_FBCONFIG_ID, ANY),
            _ => pair,
        });
        let configs = self.choose_configs(screen, defaults.into_iter().chain(asked))?;
        configs.first().copied()
    }

    /// Leaves out indices on DirectColor: a program that walks this list does not expect them.
    pub fn listed_configs(&self, screen: c_int) -> Vec<FbConfig> {
        let is_plain = |config: &FbConfig| !config.entry.emulates_palette();
        self.configs(screen).filter(is_plain).collect()
    }
}

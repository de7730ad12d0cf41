//! FBConfigs and visuals (GLX 1.4 §3.3.3 and §3.4.1).

use std::collections::HashMap;
use std::ffi::c_int;
use std::ptr::null_mut;

use x11rb::protocol::xproto::VisualClass;

use super::display::{Display, XDisplay};
use crate::enums::glx::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::{Config, WindowBuffer};
use crate::window::Rule::{self, AtLeast, Exact, Ignored, Mask};
use crate::window::contexts::Handle;
use crate::window::x11::{VisualConfig, XVisualInfo};
use crate::window::{Pbuffer, Selection};

const ANY: i32 = Selection::DONT_CARE;
const COLOR_SIZES: [i32; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
/// IDs count up from 1 on each screen, with the screen's number above these bits.
const ID_BITS: u32 = 12;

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
    // Toolkits send this one, as false, without looking for its extension.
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

    fn attribute(&self, name: i32) -> Option<i32> {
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
            GLX_LEVEL
            | GLX_SAMPLES
            | GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE
            | GLX_OPTIMAL_PBUFFER_WIDTH_SGIX
            | GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX
            | GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB => 0,
            _ => return None,
        })
    }

    fn get(&self, name: i32) -> i32 {
        self.attribute(name).unwrap_or(0)
    }

    /// The better config has the lesser rank.
    fn rank(&self, selection: &Selection) -> [i32; 10] {
        let get = |name| self.get(name);
        // The reference pages, and other drivers, put no depth buffer first if none is asked for.
        let depth = match get(GLX_DEPTH_SIZE) {
            0 => i32::MIN,
            bits => -bits,
        };
        [
            get(GLX_CONFIG_CAVEAT),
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

    fn answer(&self, name: i32, value: Out<c_int>) -> c_int {
        let answer = self.attribute(name).map(|answer| value.set(answer));
        answer.map_or(GLX_BAD_ATTRIBUTE, |()| 0)
    }
}

/// Which config the program meant by a visual that several share.
#[derive(Default)]
pub struct Choices {
    /// By the address of the `XVisualInfo` that we handed out.
    by_address: HashMap<usize, FbConfig>,
    /// The latest for each visual, since programs also copy that structure or fetch it anew.
    by_visual: HashMap<u32, FbConfig>,
}

impl Display {
    pub fn config(&self, Handle(id): Handle) -> Option<FbConfig> {
        let configs = &self.connection.screen(id >> ID_BITS)?.configs;
        let entry = *configs.get((id % (1 << ID_BITS)).checked_sub(1)?)?;
        Some(FbConfig { id, entry })
    }

    fn config_at(&self, screen: usize, position: usize) -> Option<FbConfig> {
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
        configs.sort_by_cached_key(|config| config.rank(&selection));
        configs
    }

    pub fn config_of_visual(&self, info: &XVisualInfo) -> Option<FbConfig> {
        let (screen, visual) = (usize::try_from(info.screen).ok()?, info.visualid as u32);
        let by_address = self
            .choices
            .lock()
            .by_address
            .get(&std::ptr::from_ref(info).addr())
            .copied();
        let chosen = by_address.filter(|config| config.entry.visual.id == visual);
        chosen.or_else(|| self.config_of_visual_id(screen, visual))
    }

    pub fn config_of_visual_id(&self, screen: usize, visual: u32) -> Option<FbConfig> {
        let chosen = self.choices.lock().by_visual.get(&visual).copied();
        chosen.or_else(|| {
            self.config_at(
                screen,
                self.connection.screen(screen)?.default_config(visual)?,
            )
        })
    }

    fn hand_out_visual(&self, config: FbConfig) -> *mut XVisualInfo {
        let visual = config.entry.visual.id;
        let info = self.connection.visual_info(config.screen(), visual);
        let mut choices = self.choices.lock();
        choices.by_address.insert(info.addr(), config);
        choices.by_visual.insert(visual, config);
        info
    }
}

/// The handles in an array for the program to free with `XFree`; null if there are none.
fn hand_out(configs: Option<Vec<FbConfig>>, count: Out<c_int>) -> *mut Handle {
    let configs = configs.unwrap_or_default();
    count.set(0);
    if configs.is_empty() {
        return null_mut();
    }
    // SAFETY: `XFree` is `free`, and we write as many handles as we allocated.
    unsafe {
        let array = libc::malloc(configs.len() * size_of::<Handle>()).cast::<Handle>();
        if !array.is_null() {
            for (position, config) in configs.iter().enumerate() {
                array.add(position).write(Handle(config.id));
            }
            count.set(configs.len() as c_int);
        }
        array
    }
}

/// Leaves out indices on DirectColor: a program that walks this list does not expect them.
#[unsafe(no_mangle)]
extern "C" fn glXGetFBConfigs(display: XDisplay, screen: c_int, count: Out<c_int>) -> *mut Handle {
    let is_plain = |config: &FbConfig| !config.entry.emulates_palette();
    let configs = display.query(|display| Some(display.configs(screen).filter(is_plain).collect()));
    hand_out(configs, count)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXChooseFBConfig(
    display: XDisplay,
    screen: c_int,
    attributes: AttributeList,
    count: Out<c_int>,
) -> *mut Handle {
    let configs = display.query(|display| {
        Some(display.choose(screen, Selection::new(DEFAULTS, attributes.pairs(0))?))
    });
    hand_out(configs, count)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetFBConfigAttrib(
    display: XDisplay,
    config: Handle,
    name: c_int,
    value: Out<c_int>,
) -> c_int {
    let config = display.query(|display| display.config(config));
    config.map_or(GLX_BAD_VALUE, |config| config.answer(name, value))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetVisualFromFBConfig(display: XDisplay, config: Handle) -> *mut XVisualInfo {
    let info = display.query(|display| Some(display.hand_out_visual(display.config(config)?)));
    info.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn glXChooseVisual(
    display: XDisplay,
    screen: c_int,
    attributes: AttributeList,
) -> *mut XVisualInfo {
    const FLAGS: [i32; 4] = [GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO];
    let info = display.query(|display| {
        let defaults = [
            (GLX_DOUBLEBUFFER, 0),
            (GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT),
        ];
        let asked = attributes.with_flags(0, &FLAGS).map(|pair| match pair {
            (GLX_RGBA, _) => (GLX_RENDER_TYPE, GLX_RGBA_BIT),
            (GLX_FBCONFIG_ID, _) => (GLX_FBCONFIG_ID, ANY),
            _ => pair,
        });
        let selection = Selection::new(DEFAULTS, defaults.into_iter().chain(asked))?;
        Some(display.hand_out_visual(*display.choose(screen, selection).first()?))
    });
    info.unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn glXGetConfig(
    display: XDisplay,
    info: Option<&XVisualInfo>,
    name: c_int,
    value: Out<c_int>,
) -> c_int {
    let status = display.query(|display| {
        let Some(info) = info else {
            return Some(GLX_BAD_VALUE);
        };
        Some(match display.config_of_visual(info) {
            Some(config) => config.answer(name, value),
            None if display.connection.screen(info.screen as usize).is_none() => GLX_BAD_SCREEN,
            None if name == GLX_USE_GL => {
                value.set(0);
                0
            }
            None => GLX_BAD_VISUAL,
        })
    });
    status.unwrap_or(GLX_NO_EXTENSION)
}

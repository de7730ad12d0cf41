//! EGLConfigs (EGL 1.4 §3.4).

use super::display::Display;
use super::{Boolean, Error, Result, explain_lack_of_es, succeeds};
use crate::enums::egl::*;
use crate::ffi::pointers::{AttributeList, Out};
use crate::surface::{Config, WindowBuffer};
use crate::window::Rule::{self, AtLeast, Exact, Ignored, Mask};
use crate::window::contexts::Handle;
use crate::window::x11::{Screen, Visual};
use crate::window::{Pbuffer, Selection};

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
    pub buffers: Config,
    /// `None` if there is no window system.
    pub visual: Option<Visual>,
    slow: bool,
}

/// EGL has no way to ask for the rarer buffers, nor for colour index.
fn numbered(all: impl Iterator<Item = (Config, Option<Visual>, bool)>) -> Vec<EglConfig> {
    let mut configs: Vec<EglConfig> = Vec::new();
    for (buffers, visual, slow) in all.filter(|(config, ..)| !config.index_mode()) {
        let buffers = Config {
            double: true,
            stereo: false,
            accum: false,
            aux: 0,
            ..buffers
        };
        // Here the config is always named, so one visual of each depth serves.
        let depth = |visual: Option<Visual>| visual.map(|visual| visual.depth);
        let mut alike = configs
            .iter()
            .filter(|config| depth(config.visual) == depth(visual));
        let visual = alike.clone().next().map_or(visual, |config| config.visual);
        if !alike.any(|config| config.buffers == buffers) {
            let id = configs.len() as i32 + 1;
            configs.push(EglConfig {
                id,
                buffers,
                visual,
                slow,
            });
        }
    }
    configs
}

pub fn on_screen(screen: &Screen) -> Vec<EglConfig> {
    numbered(
        screen
            .configs
            .iter()
            .map(|entry| (entry.config, Some(entry.visual), entry.slow)),
    )
}

pub fn headless() -> Vec<EglConfig> {
    numbered(crate::window::configs::usual_rgba().map(|config| (config, None, false)))
}

impl EglConfig {
    fn attribute(&self, name: i32) -> Option<i32> {
        let Self {
            buffers, visual, ..
        } = self;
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
            EGL_CONFIG_CAVEAT if self.slow => EGL_SLOW_CONFIG,
            EGL_CONFIG_CAVEAT | EGL_TRANSPARENT_TYPE => EGL_NONE,
            EGL_CONFORMANT | EGL_RENDERABLE_TYPE => EGL_OPENGL_BIT,
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => Pbuffer::MAX_SIZE,
            EGL_MAX_PBUFFER_PIXELS => Pbuffer::MAX_PIXELS,
            EGL_MAX_SWAP_INTERVAL => crate::window::MAX_SWAP_INTERVAL as i32,
            EGL_NATIVE_RENDERABLE => visual.is_some().into(),
            EGL_NATIVE_VISUAL_ID => visual.map_or(0, |visual| visual.id as i32),
            EGL_NATIVE_VISUAL_TYPE => {
                visual.map_or(EGL_NONE, |visual| u8::from(visual.class).into())
            }
            EGL_SURFACE_TYPE if visual.is_some() => everywhere | EGL_WINDOW_BIT | EGL_PIXMAP_BIT,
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
    fn choose(&self, attributes: AttributeList) -> Result<Vec<EglConfig>> {
        let selection = Selection::new(DEFAULTS, attributes.pairs(EGL_NONE));
        let mut selection = selection.ok_or(Error::BadAttribute)?;
        Error::BadAttribute.unless(attributes.pairs(EGL_NONE).all(is_valid))?;
        if self.x.is_none() || !selection.wants_bits(EGL_SURFACE_TYPE, EGL_WINDOW_BIT) {
            selection.ignore(EGL_NATIVE_VISUAL_TYPE);
        }
        // Every other driver's configs have OpenGL ES 1 too, and it is the default here. So
        // programs such as XScreenSaver ask for it, and then make a desktop context.
        if selection.wants_bits(EGL_RENDERABLE_TYPE, !(EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT)) {
            explain_lack_of_es();
        } else {
            selection.ignore(EGL_RENDERABLE_TYPE);
        }
        let mut configs = self.configs.clone();
        configs.retain(|config| selection.accepts(EGL_CONFIG_ID, |name| config.get(name)));
        if let Some(pixmap) = selection
            .asked(EGL_MATCH_NATIVE_PIXMAP)
            .filter(|&id| id != EGL_NONE)
        {
            let depth = self.x.as_ref().and_then(|x| x.0.depth_of(pixmap as u32));
            let depth = depth.ok_or(Error::BadNativePixmap)?;
            let fits = |config: &EglConfig| config.visual?.for_pixmap(&config.buffers, depth);
            configs.retain(|config| fits(config).is_some());
        }
        configs.sort_by_cached_key(|config| config.rank(&selection));
        Ok(configs)
    }
}

/// # Safety
/// `array` is null, or has room for `room` handles.
unsafe fn hand_out(
    configs: &[EglConfig],
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Result {
    Error::BadParameter.unless(!count.is_null())?;
    let mut configs = configs;
    if !array.is_null() {
        configs = &configs[..configs.len().min(room.max(0) as usize)];
        for (position, config) in configs.iter().enumerate() {
            // SAFETY: the caller's promise.
            unsafe { array.add(position).write(Handle(config.id as usize)) };
        }
    }
    count.set(configs.len() as i32);
    Ok(())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglGetConfigs(
    display: Handle,
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Boolean {
    // SAFETY: the caller passes such an array.
    succeeds(|| unsafe { hand_out(&Display::find(display)?.configs, array, room, count) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn eglChooseConfig(
    display: Handle,
    attributes: AttributeList,
    array: *mut Handle,
    room: i32,
    count: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let configs = Display::find(display)?.choose(attributes)?;
        // SAFETY: the caller passes such an array.
        unsafe { hand_out(&configs, array, room, count) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglGetConfigAttrib(
    display: Handle,
    config: Handle,
    name: i32,
    value: Out<i32>,
) -> Boolean {
    succeeds(|| {
        let config = Display::find(display)?.config(config)?;
        value.set(config.attribute(name).ok_or(Error::BadAttribute)?);
        Ok(())
    })
}

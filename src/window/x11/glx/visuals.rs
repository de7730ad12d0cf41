//! Which config a visual stands for (GLX 1.4 §3.4.1).
//!
//! Several configs share a visual where the server has few. A program then means the config that we
//! last gave it, or described to it, under that visual.

use std::collections::HashMap;
use std::ffi::c_int;

use super::config::FbConfig;
use super::display::Display;
use crate::enums::glx::*;
use crate::window::configs;
use crate::window::x11::XVisualInfo;

#[derive(Default)]
pub struct Choices {
    /// By the address of the `XVisualInfo` that we handed out.
    by_address: HashMap<usize, FbConfig>,
    /// By visual, since programs also copy that structure or fetch it anew.
    latest: HashMap<u32, FbConfig>,
    /// By visual, what `glXGetConfig` says of such a structure. It never changes.
    described: HashMap<u32, FbConfig>,
}

impl Choices {
    fn handed_out_as(&self, info: &XVisualInfo) -> Option<FbConfig> {
        let config = self.by_address.get(&std::ptr::from_ref(info).addr())?;
        (config.entry.visual.id == info.visualid as u32).then_some(*config)
    }
}

impl Display {
    /// A description of the config's visual, for the program to free with `XFree`.
    pub fn hand_out_visual(&self, config: FbConfig) -> *mut XVisualInfo {
        let visual = config.entry.visual.id;
        let info = self.connection.visual_info(config.screen(), visual);
        let mut choices = self.choices.lock();
        choices.by_address.insert(info.addr(), config);
        choices.latest.insert(visual, config);
        info
    }

    /// The config to draw with.
    pub fn config_of_visual(&self, info: &XVisualInfo) -> Option<FbConfig> {
        let handed_out = self.choices.lock().handed_out_as(info);
        let screen = usize::try_from(info.screen).ok()?;
        handed_out.or_else(|| self.config_of_visual_id(screen, info.visualid as u32))
    }

    /// A DirectColor visual is RGBA to a program that has not been told otherwise.
    pub(super) fn config_of_visual_id(&self, screen: usize, visual: u32) -> Option<FbConfig> {
        let position = self.connection.screen(screen)?.unasked_config(visual)?;
        let unasked = self.config_at(screen, position)?;
        Some(*self.choices.lock().latest.entry(visual).or_insert(unasked))
    }

    fn describe(&self, info: &XVisualInfo, name: c_int) -> Option<FbConfig> {
        if !configs::offers_more() {
            return self.config_of_visual(info);
        }
        let (screen, visual) = (usize::try_from(info.screen).ok()?, info.visualid as u32);
        let position = self.connection.screen(screen)?.default_config(visual)?;
        let default = self.config_at(screen, position)?;
        let mut choices = self.choices.lock();
        choices.handed_out_as(info).or_else(|| {
            let first = choices.latest.get(&visual).copied().unwrap_or(default);
            let config = *choices.described.entry(visual).or_insert(first);
            if !config.entry.emulates_palette() || matches!(name, GLX_RGBA | GLX_RENDER_TYPE) {
                choices.latest.insert(visual, config);
            }
            Some(config)
        })
    }

    /// `glXGetConfig`: the value, or the code to return.
    pub fn visual_attribute(&self, info: &XVisualInfo, name: c_int) -> Result<c_int, c_int> {
        match self.describe(info, name) {
            Some(config) => config.attribute(name).ok_or(GLX_BAD_ATTRIBUTE),
            None if self.connection.screen(info.screen as usize).is_none() => Err(GLX_BAD_SCREEN),
            None if name == GLX_USE_GL => Ok(0),
            None => Err(GLX_BAD_VISUAL),
        }
    }
}

//! The configurations that we offer on a screen, and the visual that goes with each.

use x11rb::protocol::xproto::VisualClass;

use super::connection::Visual;
use crate::format::{BaseFormat, Format};
use crate::surface::Config;
use crate::window::configs;

/// Our buffers, on one of the server's visuals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct VisualConfig {
    pub config: Config,
    pub visual: Visual,
    /// Whether the screen has a faster colour format, which needs no conversion.
    pub slow: bool,
}

impl VisualConfig {
    /// Whether these are indices on DirectColor, which GLX 1.4 §3.3.3 does not provide for.
    pub fn emulates_palette(&self) -> bool {
        self.visual.class == VisualClass::DIRECT_COLOR
    }
}

pub struct Screen {
    visuals: Vec<Visual>,
    /// The first on each visual has every buffer that a program is likely to need.
    pub configs: Vec<VisualConfig>,
}

impl Screen {
    pub(super) fn new(mut visuals: Vec<Visual>, default: u32) -> Self {
        visuals.retain(Visual::is_usable);
        // Programs do best on the default visual, then on one of its depth, then on a deep one.
        let root_depth = visuals.iter().find(|v| v.id == default).map(|v| v.depth);
        visuals.sort_by_key(|visual| {
            let depth = std::cmp::Reverse(visual.depth);
            (
                visual.id != default,
                Some(visual.depth) != root_depth,
                depth,
            )
        });
        let mut screen = Self {
            visuals,
            configs: Vec::new(),
        };
        screen.add_rgba();
        screen.add_index();
        screen
    }

    fn add_rgba(&mut self) {
        let opaque = self.best_visuals(VisualClass::TRUE_COLOR, false);
        let is_565 = opaque.first().and_then(Visual::native_format) == Some(Format::RGB565);
        let shallow = configs::usual(Format::RGB565, BaseFormat::Rgb).filter(|_| is_565);
        let configs = shallow.map(|config| (config, false));
        self.spread(
            &opaque,
            configs.chain(configs::usual_rgba().map(|c| (c, is_565))),
        );

        let translucent = self.best_visuals(VisualClass::TRUE_COLOR, true);
        let configs = configs::usual(Format::BGRA8, BaseFormat::Rgba).take(2);
        self.spread(&translucent, configs.map(|config| (config, is_565)));
    }

    fn add_index(&mut self) {
        let classes = [
            VisualClass::PSEUDO_COLOR,
            VisualClass::DIRECT_COLOR,
            VisualClass::STATIC_COLOR,
        ];
        let mut choices = classes
            .into_iter()
            .map(|class| self.best_visuals(class, false));
        if let Some(visuals) = choices.find(|visuals| !visuals.is_empty()) {
            let configs = configs::usual(Format::INDEX8, BaseFormat::Index);
            self.spread(&visuals, configs.map(|config| (config, false)));
        }
    }

    /// The best visual of a class, and those that differ from it only in their ID.
    fn best_visuals(&self, class: VisualClass, with_alpha: bool) -> Vec<Visual> {
        let has_alpha = |visual: &Visual| !visual.is_indexed() && visual.alpha_mask() != 0;
        let fits = |visual: &Visual| visual.class == class && has_alpha(visual) == with_alpha;
        let mut visuals: Vec<_> = self.visuals.iter().copied().filter(fits).collect();
        let best = visuals.first().copied();
        visuals.retain(|visual| {
            best.is_some_and(|best| {
                Visual {
                    id: best.id,
                    ..*visual
                } == best
            })
        });
        visuals
    }

    /// Gives each config a visual of its own while they last, so that a visual's ID tells which
    /// config the program chose. A server without GLX has only one of each kind.
    fn spread(&mut self, visuals: &[Visual], configs: impl Iterator<Item = (Config, bool)>) {
        for ((config, slow), &visual) in configs.zip(visuals.iter().cycle()) {
            self.configs.push(VisualConfig {
                config,
                visual,
                slow,
            });
        }
    }

    pub fn visual(&self, id: u32) -> Option<Visual> {
        self.visuals.iter().copied().find(|visual| visual.id == id)
    }

    /// The position of the config that a visual stands for, if the program has not chosen one.
    pub fn default_config(&self, id: u32) -> Option<usize> {
        let visual = self.visual(id)?;
        let position = |test: &dyn Fn(&VisualConfig) -> bool| self.configs.iter().position(test);
        position(&|config| config.visual == visual).or_else(|| {
            position(&|config| {
                let same_kind = config.visual.class == visual.class
                    || config.visual.is_indexed() && visual.is_indexed();
                same_kind && config.visual.depth == visual.depth
            })
        })
    }
}

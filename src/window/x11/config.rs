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
        self.visual.class == VisualClass::DIRECT_COLOR && self.config.index_mode()
    }

    /// Whether only a program that needs it should get it. On DirectColor, RGBA shows its true
    /// colours only if the program fills the colormap.
    pub fn is_special(&self) -> bool {
        configs::is_special(&self.config)
            || self.visual.class == VisualClass::DIRECT_COLOR && !self.config.index_mode()
    }
}

pub struct Screen {
    visuals: Vec<Visual>,
    /// The first on each visual has every buffer that a program is likely to need.
    pub configs: Vec<VisualConfig>,
}

fn is_565(visuals: &[Visual]) -> bool {
    visuals.first().and_then(Visual::native_format) == Some(Format::RGB565)
}

impl Screen {
    pub const MAX_CONFIGS: usize = (1 << 12) - 1;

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
        if configs::offers_more() {
            screen.add_special();
            screen.cover_visuals();
        }
        screen
    }

    fn add_rgba(&mut self) {
        let opaque = self.best_visuals(VisualClass::TRUE_COLOR, false);
        let is_565 = is_565(&opaque);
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
        if let Some(mut visuals) = choices.find(|visuals| !visuals.is_empty()) {
            if visuals[0].class == VisualClass::DIRECT_COLOR && configs::offers_more() {
                // RGBA programs that want a gamma ramp take the first.
                visuals.reverse();
            }
            let configs = configs::usual(Format::INDEX8, BaseFormat::Index);
            self.spread(&visuals, configs.map(|config| (config, false)));
        }
    }

    fn add_special(&mut self) {
        let mut visuals = self.best_visuals(VisualClass::TRUE_COLOR, false);
        let slow = is_565(&visuals);
        // The unused ones first.
        visuals.sort_by_key(|visual| self.position(|entry| entry.visual == *visual));
        self.spread(&visuals, configs::special().map(|config| (config, slow)));
    }

    /// Gives each visual a config that `glXGetFBConfigs` lists, by repeating a generous one.
    fn cover_visuals(&mut self) {
        for visual in self.visuals.clone() {
            let listed = self.position(|it| it.visual == visual && !it.emulates_palette());
            let model = match visual.class {
                VisualClass::DIRECT_COLOR => self.position(|it| {
                    it.visual.class == VisualClass::TRUE_COLOR && it.visual.depth == visual.depth
                }),
                _ => self.default_config(visual.id),
            };
            if let (None, Some(model)) = (listed, model)
                && self.configs.len() < Self::MAX_CONFIGS
            {
                let model = self.configs[model];
                self.configs.push(VisualConfig { visual, ..model });
            }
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

    fn position(&self, test: impl Fn(&VisualConfig) -> bool) -> Option<usize> {
        self.configs.iter().position(test)
    }

    /// The position of the config that a visual stands for, if the program has not chosen one.
    pub fn default_config(&self, id: u32) -> Option<usize> {
        let visual = self.visual(id)?;
        self.position(|config| config.visual == visual).or_else(|| {
            self.position(|config| {
                let same_kind = config.visual.class == visual.class
                    || config.visual.is_indexed() && visual.is_indexed();
                same_kind && config.visual.depth == visual.depth
            })
        })
    }

    /// The same for a program that has not even asked what the visual is.
    pub fn unasked_config(&self, id: u32) -> Option<usize> {
        let plain = self.position(|config| config.visual.id == id && !config.emulates_palette());
        plain.or_else(|| self.default_config(id))
    }
}

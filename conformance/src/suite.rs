//! What a case is, and how a file adds its cases to the suite.

use crate::section::Section;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The layout of a colour buffer. All but the first exist in OSMesa only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Rgba,
    Bgra,
    Argb,
    Rgb,
    Bgr,
    Rgb565,
    Index,
    Rgba16,
    RgbaFloat,
}

/// What a framebuffer has beside colour, depth and stencil.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    Nothing,
    Accumulation,
    Multisample,
    /// Front and back, and stereo where there is such a config.
    ManyBuffers,
}

/// What a case needs. If the library does not claim it, the case is skipped.
#[derive(Clone, Copy)]
pub struct Needs {
    /// The case is added once for each.
    pub(crate) formats: &'static [Format],
    pub(crate) extra: Extra,
    pub(crate) version: u32,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) untouched: bool,
}

/// OpenGL 1.1 in RGBA mode.
pub const RGBA: Needs = Needs {
    formats: &[Format::Rgba],
    extra: Extra::Nothing,
    version: 11,
    extensions: &[],
    untouched: false,
};
pub const INDEX: Needs = RGBA.formats(&[Format::Index]);
pub const BOTH_MODES: Needs = RGBA.formats(&[Format::Rgba, Format::Index]);
pub const EVERY_FORMAT: Needs = {
    use Format::*;
    RGBA.formats(&[Rgba, Bgra, Argb, Rgb, Bgr, Rgb565, Index])
};

impl Needs {
    pub const fn formats(self, formats: &'static [Format]) -> Self {
        Self { formats, ..self }
    }

    pub const fn extra(self, extra: Extra) -> Self {
        Self { extra, ..self }
    }

    /// A later OpenGL version: 13 means 1.3.
    pub const fn since(self, version: u32) -> Self {
        Self { version, ..self }
    }

    /// Extensions beside the one that the case's section names.
    pub const fn with(self, extensions: &'static [&'static str]) -> Self {
        Self { extensions, ..self }
    }

    /// A context in its initial state, without the harness's view and clear.
    pub const fn untouched(self) -> Self {
        Self {
            untouched: true,
            ..self
        }
    }
}

#[derive(Clone)]
pub(crate) struct Case {
    pub name: String,
    pub section: Section,
    pub format: Format,
    pub needs: Needs,
    pub body: Rc<dyn Fn()>,
}

#[derive(Default)]
pub struct Suite {
    pub(crate) cases: Vec<Case>,
    topic: &'static str,
}

impl Suite {
    /// Adds the cases of one file. Their names start with `topic/`.
    pub fn topic(&mut self, topic: &'static str, add: fn(&mut Suite)) {
        self.topic = topic;
        add(self);
    }

    /// Adds a case. `section` is a section of OpenGL 1.5 (`4.1.10`), one of OpenGL 2.1 or 4.6
    /// (`2.1/2.15.3`), or an extension (`ARB_sync`), which the library then has to claim.
    pub fn add(
        &mut self,
        section: &'static str,
        needs: Needs,
        name: &str,
        body: impl Fn() + 'static,
    ) {
        self.add_shared(section, needs, name, Rc::new(body));
    }

    fn add_shared(&mut self, section: &'static str, needs: Needs, name: &str, body: Rc<dyn Fn()>) {
        for &format in needs.formats {
            let name = match format {
                Format::Rgba => format!("{}/{name}", self.topic),
                _ => format!("{}/{name}@{format:?}", self.topic),
            };
            self.cases.push(Case {
                name: name.to_lowercase().replace('_', "-"),
                section: Section::parse(section),
                format,
                needs,
                body: body.clone(),
            });
        }
    }

    /// The extensions that have cases.
    pub(crate) fn extensions(&self) -> BTreeSet<&'static str> {
        let extension = |case: &Case| match case.section {
            Section::Extension(name) => Some(name),
            _ => None,
        };
        self.cases.iter().filter_map(extension).collect()
    }

    fn named(&self, name: &str) -> Case {
        let found = self.cases.iter().find(|case| case.name == name);
        found
            .unwrap_or_else(|| panic!("no case is called {name}"))
            .clone()
    }

    /// Repeats the case of an extension for the version that took it into the core.
    pub(crate) fn repeat_since(&mut self, version: u32, section: &'static str, original: &str) {
        let case = self.named(original);
        let name = format!("core-{}", original.replace('/', "-"));
        self.add_shared(section, case.needs.since(version), &name, case.body);
    }

    /// Repeats the case called `original` for an extension that became that part of the core:
    /// it then needs the extension instead of the version, and calls the extension's entry points.
    pub(crate) fn repeat_for(&mut self, extension: &'static str, original: &str) {
        let case = self.named(original);
        let name = format!("{extension}-{}", original.replace('/', "-"));
        let needs = case.needs.formats(RGBA.formats).since(RGBA.version);
        self.add(extension, needs, &name, move || {
            crate::gl::call_through(extension);
            (case.body)();
        });
    }
}

/// Adds functions as cases under their own names: `cases!(suite, "4.1.2", RGBA => first, second)`.
#[macro_export]
macro_rules! cases {
    ($suite:ident, $section:expr, $needs:expr => $($body:ident),+ $(,)?) => {
        $($suite.add($section, $needs, stringify!($body), $body as fn());)+
    };
}

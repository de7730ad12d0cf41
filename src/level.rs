//! How much of OpenGL the library offers: `RELICGL_GL`.

use std::fmt::{self, Display};
use std::io;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::sys::record::Record;
use crate::sys::{Lazy, options, values};

/// The major and minor number of an OpenGL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u8, pub u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// OpenGL 2.1 with every extension.
    Full,
    /// `1.5+`: OpenGL 1.5 and a list of extensions that never changes. A program takes the same
    /// path under it in every release, so its golden images stay good.
    Frozen,
    /// This version alone, with no extension.
    Strict(Version),
}

impl Level {
    const ALL: [Self; 10] = [
        Self::Strict(Version(1, 0)),
        Self::Strict(Version(1, 1)),
        Self::Strict(Version(1, 2)),
        Self::Strict(Version(1, 3)),
        Self::Strict(Version(1, 4)),
        Self::Strict(Version(1, 5)),
        Self::Frozen,
        Self::Strict(Version(2, 0)),
        Self::Strict(Version(2, 1)),
        Self::Full,
    ];

    /// The level of this process: the user's choice, or else that of the frames that it must draw.
    pub fn get() -> Self {
        static LEVEL: Lazy<Level> = Lazy::new(|| {
            // A bad record fails the comparison of the first frame.
            let recorded = || Level::recorded(options::expected_frames()?).ok();
            Level::chosen().or_else(recorded).unwrap_or(Level::Full)
        });
        *LEVEL
    }

    pub fn chosen() -> Option<Self> {
        static CHOSEN: Lazy<Option<Level>> = Lazy::new(|| {
            let good = format!("one of {}", values::LEVELS);
            options::read("RELICGL_GL", &good, |text| {
                Level::parse(&values::level(text))
            })
        });
        *CHOSEN
    }

    /// The level that the frames in `directory` were captured with.
    pub fn recorded(directory: &Path) -> io::Result<Self> {
        let Record { version, level } = Record::of(directory)?;
        Self::parse(&level).ok_or_else(|| {
            io::Error::other(format!(
                "relicgl {version} captured with the level {level}, which this one lacks; choose \
                 another with --gl"
            ))
        })
    }

    /// Reads what `Display` writes.
    fn parse(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.to_string() == text)
    }

    pub fn version(self) -> Version {
        match self {
            Self::Full => Version(2, 1),
            Self::Frozen => Version(1, 5),
            Self::Strict(version) => version,
        }
    }

    /// Without shaders, nothing that is newer than `Frozen` exists at all.
    #[inline]
    pub fn has_shaders(self) -> bool {
        self.version() >= Version(2, 0)
    }

    /// Says that the program `wants` what this level lacks, as in "calls glUseProgram". A toolkit
    /// seldom says why it then fails. Only the first want is told, since the rest follow from it.
    #[cold]
    pub fn tell_of_want(self, wants: impl Display) {
        static TOLD: AtomicBool = AtomicBool::new(false);
        if !TOLD.swap(true, Relaxed) {
            let version = self.version();
            options::warn(format_args!(
                "the program {wants}, but the level is {self} (from --gl, RELICGL_GL or the \
                 expected frames), which is OpenGL {version} without shaders; if the program \
                 fails, run it with --gl {}",
                Self::Full
            ));
        }
    }
}

impl Display for Version {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}.{}", self.0, self.1)
    }
}

impl Display for Level {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Strict(version) => write!(out, "{version}"),
            _ => write!(out, "{}+", self.version()),
        }
    }
}

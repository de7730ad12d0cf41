//! Compiling C and C++ programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Run, TempDir, library, names, root, scratch};

/// A program to compile, with warnings as errors, against the headers in `include/`.
pub struct Program {
    source: PathBuf,
    flags: Vec<String>,
    libraries: Vec<String>,
}

impl Program {
    /// `tests/c/NAME.c`.
    pub fn new(name: &str) -> Self {
        Self::at(format!("tests/c/{name}.c"))
    }

    /// A `.c` or `.cpp` file, by its path from the top of the repository.
    pub fn at(path: impl AsRef<Path>) -> Self {
        Self {
            source: root().join(path),
            flags: Vec::new(),
            libraries: vec![format!("-L{}", names().display()), "-lGL".into()],
        }
    }

    /// Adds compiler or linker arguments, such as `-lX11`.
    pub fn flags(mut self, flags: &[&str]) -> Self {
        self.flags.extend(flags.iter().map(|&flag| flag.into()));
        self
    }

    /// Links with these system libraries, such as `-lOSMesa`, instead of relicgl. The result is a
    /// program that has never heard of relicgl.
    pub fn linked_with(mut self, libraries: &[&str]) -> Self {
        self.libraries = libraries.iter().map(|&flag| flag.into()).collect();
        self
    }

    pub fn build(self) -> Executable {
        let is_c = self.source.extension().is_some_and(|end| end == "c");
        let directory = scratch();
        let path = directory.path().join(self.source.file_stem().unwrap());
        Command::new(if is_c { "cc" } else { "c++" })
            .args(["-Wall", "-Werror", "-pthread"])
            .arg(format!("-I{}", root().join("include").display()))
            .arg(format!("-I{}", root().join("tests/c").display()))
            .arg(&self.source)
            .args(self.flags)
            .args(self.libraries)
            .args(["-lm", "-ldl", "-o"])
            .arg(&path)
            .succeeds();
        Executable { path, directory }
    }
}

/// A compiled program, in a scratch directory that is also its working directory.
pub struct Executable {
    path: PathBuf,
    directory: TempDir,
}

impl Executable {
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn directory(&self) -> &Path {
        self.directory.path()
    }

    /// Runs with the library's names on `LD_LIBRARY_PATH`, and with no display.
    pub fn command(&self) -> Command {
        let mut command = self.bare();
        command.env("LD_LIBRARY_PATH", names());
        command
    }

    /// Runs with the library in `LD_PRELOAD` only, and with no display.
    pub fn preloaded(&self) -> Command {
        let mut command = self.bare();
        command.env("LD_PRELOAD", library());
        command
    }

    fn bare(&self) -> Command {
        let wrapper = crate::process::wrapper();
        let mut command = Command::new(wrapper.as_deref().unwrap_or(self.path.as_os_str()));
        command
            .args(wrapper.map(|_| &self.path))
            .current_dir(self.directory())
            .env_remove("LD_LIBRARY_PATH")
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }
}

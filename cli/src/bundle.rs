//! The libraries that this command carries, and putting them on disk.

use std::fs::{self, DirBuilder, Permissions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::{env, slice};

use anyhow::{Context, Result, bail, ensure};

pub const LIBRARY: &str = "librelicgl.so";

/// Each name that programs load the library by, with its version endings.
const NAMES: [(&str, &[&str]); 5] = [
    ("libGL.so", &["", ".1"]),
    ("libOpenGL.so", &["", ".0"]),
    ("libGLX.so", &["", ".0"]),
    ("libEGL.so", &["", ".1"]),
    ("libOSMesa.so", &["", ".6", ".7", ".8"]),
];

pub fn names() -> impl Iterator<Item = String> {
    let versions = |(name, endings): (&'static str, &'static [&str])| {
        endings.iter().map(move |ending| format!("{name}{ending}"))
    };
    NAMES.into_iter().flat_map(versions)
}

pub fn library_bytes() -> &'static [u8] {
    unsafe extern "C" {
        static RELICGL_LIBRARY_START: u8;
        static RELICGL_LIBRARY_END: u8;
    }
    let (start, end) = (
        &raw const RELICGL_LIBRARY_START,
        &raw const RELICGL_LIBRARY_END,
    );
    // SAFETY: build.rs puts these labels at the two ends of one block of read-only data.
    unsafe { slice::from_raw_parts(start, end.addr() - start.addr()) }
}

/// Puts the library in `directory` under all its names.
pub fn write_library(directory: &Path) -> Result<()> {
    write_file(&directory.join(LIBRARY), library_bytes())?;
    names().try_for_each(|name| write_link(&directory.join(name), LIBRARY))
}

/// Makes a symbolic link, unless an earlier or concurrent run has.
pub fn write_link(link: &Path, target: impl AsRef<Path>) -> Result<()> {
    let directory = link.parent().unwrap_or(link);
    let made = fs::create_dir_all(directory).and_then(|()| symlink(&target, link));
    if !link.read_link().is_ok_and(|to| to == target.as_ref()) {
        made.with_context(|| format!("cannot make {}", link.display()))?;
    }
    Ok(())
}

/// Replaces a file in one step, so that programs that are running on the old one keep it.
pub fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        if fs::read(path).is_ok_and(|old| old == contents) {
            return Ok(());
        }
        let directory = path.parent().unwrap_or(path);
        fs::create_dir_all(directory)?;
        let mut file = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o644))
            .tempfile_in(directory)?;
        file.write_all(contents)?;
        file.persist(path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// A directory that holds the library under all its names.
pub fn unpacked() -> Result<PathBuf> {
    cached(library_bytes(), write_library)
}

/// A directory in the cache, named for the `contents` that `fill` gives it. That is called each
/// time, so that damaged files are mended.
pub fn cached(contents: impl Hash, fill: impl Fn(&Path) -> Result<()>) -> Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    contents.hash(&mut hasher);
    let name = format!("{}-{:016x}", env!("CARGO_PKG_VERSION"), hasher.finish());
    let unpack = |cache: Result<PathBuf>| -> Result<PathBuf> {
        let directory = cache?.join(&name);
        check_for_loader(&directory)?;
        fill(&directory)?;
        Ok(directory)
    };
    unpack(user_cache()).or_else(|first| {
        unpack(temporary_cache()).with_context(|| {
            format!("nowhere to unpack the library (set XDG_CACHE_HOME): {first:#}; next")
        })
    })
}

fn user_cache() -> Result<PathBuf> {
    let absolute = |name| Some(PathBuf::from(env::var_os(name)?)).filter(|path| path.is_absolute());
    let cache = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
    Ok(cache.context("HOME is not set")?.join("relicgl"))
}

/// For containers and build systems that give no writable home.
fn temporary_cache() -> Result<PathBuf> {
    // SAFETY: geteuid has no preconditions.
    let user = unsafe { libc::geteuid() };
    let cache = std::path::absolute(env::temp_dir())?.join(format!("relicgl-cache-{user}"));
    let made = DirBuilder::new().mode(0o700).create(&cache);
    let Ok(found) = cache.symlink_metadata() else {
        made.with_context(|| format!("cannot make {}", cache.display()))?;
        bail!("{} has vanished", cache.display());
    };
    // Whoever else can write here could have us load their code.
    let private = found.is_dir() && found.uid() == user && found.mode() & 0o022 == 0;
    ensure!(private, "{} is not our own", cache.display());
    Ok(cache)
}

/// `LD_PRELOAD` and `LD_LIBRARY_PATH` cannot quote the characters that are special to them.
fn check_for_loader(directory: &Path) -> Result<()> {
    let bytes = directory.as_os_str().as_bytes();
    ensure!(
        !bytes.iter().any(|byte| b" :;$".contains(byte)),
        "the loader cannot use {}, as it has a space, ':', ';' or '$'",
        directory.display()
    );
    Ok(())
}

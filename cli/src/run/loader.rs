//! Leading a program's dynamic loader to relicgl.
//!
//! Each GL name is a shim: an empty library that needs `librelicgl.so`. The auditor
//! (`native/audit.c`) answers the loader's searches with those. Where it cannot be used, all the
//! shims are preloaded, so that the loader finds each name already taken.

use std::ffi::{CStr, OsString};
use std::io::ErrorKind::{NotFound, PermissionDenied};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::inherited;
use crate::bundle::{self, LIBRARY};

include!("../../native/constants.rs");

const AUDIT: &str = "librelicgl_audit.so";
const LOOKUP: &str = "librelicgl_lookup.so";
const CLOCK: &str = "librelicgl_clock.so";

const X86_PLATFORMS: &[&str] = &["i686", "i586"];

/// Parts of a driver that a program may link beside `bundle::names`. relicgl has their symbols.
const OTHER_NAMES: [&str; 4] = [
    "libGLESv1_CM.so",
    "libGLESv1_CM.so.1",
    "libGLESv2.so",
    "libGLESv2.so.2",
];

/// The libraries for the programs of one architecture.
struct Architecture {
    /// Each value that the loader's `$PLATFORM` may have in such a program. The variables name our
    /// files through it, so that each process of a mixed tree gets its own kind.
    platforms: &'static [&'static str],
    library: &'static [u8],
    audit: &'static [u8],
    lookup: &'static [u8],
    clock: &'static [u8],
    /// For libGL and libGLX, this brings in Xlib as every distribution's do, if there is one.
    glx_shim: &'static [u8],
    shim: &'static [u8],
}

macro_rules! built {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name))
    };
}

fn native() -> Architecture {
    // SAFETY: loading Xlib runs nothing that could harm this process.
    let has_xlib = unsafe { libloading::Library::new(XLIB) }.is_ok();
    Architecture {
        platforms: match std::env::consts::ARCH {
            "x86_64" => &["x86_64", "haswell", "xeon_phi"],
            "x86" => X86_PLATFORMS,
            _ => &[std::env::consts::ARCH],
        },
        library: bundle::library_bytes(),
        audit: built!("audit.so"),
        lookup: built!("lookup.so"),
        clock: built!("clock.so"),
        glx_shim: match has_xlib {
            true => built!("shim_with_xlib.so"),
            false => built!("shim.so"),
        },
        shim: built!("shim.so"),
    }
}

/// The directory for 32-bit programs, from `relicgl-i686` if that is on the `PATH`.
fn companion() -> Result<Option<PathBuf>> {
    const COMMAND: &str = "relicgl-i686";
    if std::env::consts::ARCH != "x86_64" {
        return Ok(None);
    }
    let output = match Command::new(COMMAND).arg("unpack").output() {
        Err(error) if matches!(error.kind(), NotFound | PermissionDenied) => return Ok(None),
        output => output.with_context(|| format!("cannot run {COMMAND}"))?,
    };
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{COMMAND}: {}", complaint.trim());
    Ok(Some(OsString::from_vec(output.stdout).into()))
}

/// Unpacks the libraries, and returns the directory that `$PLATFORM` goes after.
fn unpack_with(it: &Architecture, companion: Option<&Path>) -> Result<PathBuf> {
    let files = [it.library, it.audit, it.lookup, it.clock, it.glx_shim];
    bundle::cached((files, companion), |root| {
        it.unpack(root)?;
        companion.map_or(Ok(()), |companion| {
            let link = |platform| bundle::write_link(&root.join(platform), companion);
            X86_PLATFORMS.iter().try_for_each(link)
        })
    })
}

/// `relicgl unpack`: prints the directory of the libraries for this command's kind of program.
pub fn unpack(out: &mut Vec<u8>) -> Result<()> {
    let native = native();
    let directory = unpack_with(&native, None)?.join(native.platforms[0]);
    out.extend(directory.into_os_string().into_vec());
    Ok(())
}

fn shim_names() -> impl Iterator<Item = String> {
    bundle::names().chain(OTHER_NAMES.map(String::from))
}

impl Architecture {
    fn unpack(&self, root: &Path) -> Result<()> {
        let write = |name: &str, contents: &[u8]| {
            bundle::write_file(&root.join(self.platforms[0]).join(name), contents)
        };
        // Under its own SONAME, the library would be taken for the shim of that name.
        write(LIBRARY, &renamed(self.library, "libGL.so.1", "relicgl.so")?)?;
        write(AUDIT, self.audit)?;
        write(LOOKUP, self.lookup)?;
        write(CLOCK, self.clock)?;
        for name in shim_names() {
            let is_glx = name.starts_with("libGL.") || name.starts_with("libGLX.");
            let shim = if is_glx { self.glx_shim } else { self.shim };
            write(&name, &renamed(shim, SHIM_NAME, &name)?)?;
        }
        for other in &self.platforms[1..] {
            bundle::write_link(&root.join(other), self.platforms[0])?;
        }
        Ok(())
    }
}

/// A copy of a library with another SONAME, no longer than the old. The dynamic string table comes
/// before all other text in the file.
fn renamed(library: &[u8], old: &str, new: &str) -> Result<Vec<u8>> {
    let entry = format!("\0{old}\0");
    let mut places = library.windows(entry.len());
    let place = places.position(|bytes| bytes == entry.as_bytes());
    let start = 1 + place.with_context(|| format!("the command's copy of {old} is damaged"))?;
    let mut copy = library.to_vec();
    copy[start..][..old.len()].fill(0);
    copy[start..][..new.len()].copy_from_slice(new.as_bytes());
    Ok(copy)
}

/// Before glibc 2.35, an auditor slows down every call between a program's libraries.
fn auditing_is_free() -> bool {
    // SAFETY: the result is a static C string.
    let version = unsafe { CStr::from_ptr(libc::gnu_get_libc_version()) }.to_string_lossy();
    let numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
    numbers.ge([2, 35])
}

/// Sets the variables through which `program` and its children get relicgl.
pub fn lead_to_relicgl(program: &mut Command, preload: bool, fixed_time: bool) -> Result<()> {
    let (native, companion) = (native(), companion()?);
    let root = unpack_with(&native, companion.as_deref())?;
    let file = |name: &str| OsString::from(root.join("$PLATFORM").join(name));
    let mut set = |name: &str, before: &[OsString], after: &[OsString]| {
        let parts = [before, inherited(name).as_slice(), after].concat();
        program.env(name, parts.join(":".as_ref()));
    };

    let shims: Vec<_> = shim_names().map(|name| file(&name)).collect();
    let clock = fixed_time.then(|| file(CLOCK));
    // The user's own preloads go before ours, so that they can still wrap GL calls.
    if preload || !auditing_is_free() {
        set("LD_PRELOAD", clock.as_slice(), &shims);
    } else {
        set("LD_PRELOAD", clock.as_slice(), &[file(LOOKUP)]);
        set("LD_AUDIT", &[], &[file(AUDIT)]);
        // Leaves as much for `dlopen` as the default of 512 does without an auditor.
        let room = 512 + SPARE_THREAD_LOCAL_BYTES;
        let tunable = format!("glibc.rtld.optional_static_tls={room}");
        set("GLIBC_TUNABLES", &[tunable.into()], &[]);
    }
    // AddressSanitizer refuses to start after a preload, though ours replace no allocator.
    set("ASAN_OPTIONS", &["verify_asan_link_order=0".into()], &[]);
    // For those who look for the files themselves, as Python's `find_library` does.
    let directories = std::iter::once(root.join(native.platforms[0])).chain(companion);
    let directories: Vec<_> = directories.map(PathBuf::into_os_string).collect();
    set("LD_LIBRARY_PATH", &directories, &[]);
    program.env("RELICGL_NAMES", shims.join(":".as_ref()));
    Ok(())
}

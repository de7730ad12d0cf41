//! `relicgl install --beside`: Windows looks for opengl32.dll in a program's own folder first.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use object::read::pe::{PeFile32, PeFile64};
use object::{Architecture, LittleEndian, Object, ReadCache, ReadRef, pe};

use crate::bundle;

#[derive(clap::Args)]
pub struct Options {
    /// Put opengl32.dll, of the program's width, into its folder. Only relicgl's own is replaced
    #[arg(long, value_name = "PROGRAM.exe", value_hint = clap::ValueHint::FilePath)]
    beside: PathBuf,
}

pub fn install(options: &Options, out: &mut impl Write) -> Result<()> {
    let program = &options.beside;
    let file = File::open(program).with_context(|| format!("cannot read {}", program.display()))?;
    let architecture = architecture(&ReadCache::new(file))
        .with_context(|| format!("{} is not a Windows program for x86", program.display()))?;

    let places = bundle::places_of_opengl32(architecture)?;
    let mut libraries = places.iter().filter_map(|place| fs::read(place).ok());
    let library = libraries
        .find(|bytes| is_ours(bytes) && self::architecture(&bytes[..]) == Some(architecture))
        .with_context(|| format!("{} is missing: unpack the whole zip", places[0].display()))?;

    let path = std::path::absolute(program)?.with_file_name("opengl32.dll");
    match fs::read(&path) {
        Ok(old) if old == library => {}
        Ok(old) if !is_ours(&old) => bail!(
            "{} is not relicgl's, and is left as it is: move it away first",
            path.display()
        ),
        Err(error) if error.kind() != ErrorKind::NotFound => {
            return Err(error).with_context(|| format!("cannot read {}", path.display()));
        }
        _ => {
            replace(&path, &library).with_context(|| format!("cannot write {}", path.display()))?
        }
    }
    let path = path.display();
    Ok(writeln!(
        out,
        "Installed {path} ({architecture}). Delete that file to undo this."
    )?)
}

/// Leaves the old file if it fails, as it does while a program has that loaded.
fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(path.with_file_name(""))?;
    file.write_all(contents)?;
    file.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

/// Of the process that a program or DLL runs in, as the zip's folders are named.
fn architecture<'a>(file: impl ReadRef<'a>) -> Option<&'static str> {
    if let Ok(wide) = PeFile64::parse(file) {
        return (wide.architecture() == Architecture::X86_64).then_some("x86_64");
    }
    let narrow = PeFile32::parse(file).ok()?;
    // A .NET program for "Any CPU" has the headers of 32 bits, and runs at the system's width.
    let managed = narrow.data_directory(pe::IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR);
    let managed = managed.and_then(|entry| entry.data(file, &narrow.section_table()).ok());
    let header = managed.and_then(|bytes| bytes.read_at::<pe::ImageCor20Header>(0).ok());
    let relevant = pe::COMIMAGE_FLAGS_ILONLY | pe::COMIMAGE_FLAGS_32BITREQUIRED;
    let flags = header.map(|header| header.flags.get(LittleEndian) & relevant);
    let system_is_wide = usize::BITS == 64 || std::env::var_os("PROCESSOR_ARCHITEW6432").is_some();
    match narrow.architecture() {
        Architecture::I386 if flags == Some(pe::COMIMAGE_FLAGS_ILONLY) && system_is_wide => {
            Some("x86_64")
        }
        Architecture::I386 => Some("i686"),
        _ => None,
    }
}

fn is_ours(library: &[u8]) -> bool {
    let exports = match PeFile64::parse(library) {
        Ok(wide) => wide.exports(),
        Err(_) => PeFile32::parse(library).and_then(|narrow| narrow.exports()),
    };
    exports.is_ok_and(|all| all.iter().any(|it| it.name() == b"relicgl_simd_level"))
}

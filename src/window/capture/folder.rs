//! The frames that a directory holds.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub fn file_name(frame: u32, ending: &str) -> String {
    format!("frame-{frame:06}.{ending}")
}

/// Every entry that is named as a frame, in any letter case, whether or not it can be read.
pub fn frames_in(directory: &Path) -> io::Result<BTreeMap<u32, PathBuf>> {
    let mut frames = BTreeMap::new();
    for entry in directory.read_dir()? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        // The name that `--capture` writes comes before any other spelling.
        if let Some(frame) = number_of(&name)
            && (name == file_name(frame, "png") || !frames.contains_key(&frame))
        {
            frames.insert(frame, entry.path());
        }
    }
    Ok(frames)
}

/// Makes the directory if needed. An interrupted write leaves an older file whole.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let unfinished = path.with_extension(format!("{}.part", std::process::id()));
    fs::write(&unfinished, contents)
        .and_then(|()| fs::rename(&unfinished, path))
        .inspect_err(|_| _ = fs::remove_file(&unfinished))
}

fn number_of(name: &str) -> Option<u32> {
    let name = name.trim().to_lowercase();
    name.strip_prefix("frame-")?
        .strip_suffix(".png")?
        .parse()
        .ok()
}

//! The file beside captured frames that says what drew them.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::values;

pub const FILE_NAME: &str = "relicgl.txt";

#[derive(Debug, PartialEq)]
pub struct Record {
    /// Of relicgl.
    pub version: String,
    pub level: String,
}

impl Record {
    /// Only release 0.1.0 left no file.
    pub fn of(directory: &Path) -> io::Result<Self> {
        let _shield = super::cancel::Shield::new();
        let path = directory.join(FILE_NAME);
        match fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => Ok(Self {
                version: "0.1.0".into(),
                level: "1.5+".into(),
            }),
            text => Self::parse(&text?),
        }
    }

    /// Passes over lines that it does not know, which a later release may add.
    fn parse(text: &str) -> io::Result<Self> {
        refuse_lfs_pointer(text.as_bytes())?;
        let value = |key: &str| {
            let pairs = text.split(['\n', '\r']).filter_map(|line| {
                let uncommented = line.split('#').next()?;
                uncommented.split_once(['=', ':'])
            });
            let mut found: Vec<_> = pairs
                .filter(|(name, _)| values::clean(name) == key)
                .map(|(_, value)| values::clean(value))
                .collect();
            found.dedup();
            let wanted = || io::Error::other(format!("it must have one line \"{key} = ...\""));
            found.pop().filter(|_| found.is_empty()).ok_or_else(wanted)
        };
        Ok(Self {
            version: value("relicgl")?,
            level: values::level(&value("gl")?),
        })
    }

    pub fn text(&self) -> String {
        format!("relicgl = {}\ngl = {}\n", self.version, self.level)
    }
}

/// A checkout without Git LFS has a few lines of text in place of each large file.
pub fn refuse_lfs_pointer(start_of_file: &[u8]) -> io::Result<()> {
    if start_of_file.starts_with(b"version https://git-lfs") {
        return Err(io::Error::other(
            "it is a Git LFS pointer; run `git lfs pull`",
        ));
    }
    Ok(())
}

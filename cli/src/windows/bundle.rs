//! The DLLs that come with this command: in its folder, and in the other width's next to that.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

/// The same file as opengl32.dll, under a name that Wine has no DLL of its own for.
pub const LIBRARY: &str = "osmesa.dll";

fn own_folder() -> Result<PathBuf> {
    let command = std::env::current_exe().context("cannot find this command's folder")?;
    Ok(command.with_file_name(""))
}

/// The folder that holds `LIBRARY`.
pub fn unpacked() -> Result<PathBuf> {
    let folder = own_folder()?;
    ensure!(
        folder.join(LIBRARY).exists(),
        "there is no {LIBRARY} in {}: keep relicgl.exe in the folder that it came in",
        folder.display()
    );
    Ok(folder)
}

/// Where our opengl32.dll may be for programs of `architecture`, a folder's name in the zip.
pub fn places_of_opengl32(architecture: &str) -> Result<[PathBuf; 2]> {
    let folder = own_folder()?;
    let folders = [folder.with_file_name(architecture), folder];
    Ok(folders.map(|folder| folder.join("opengl32.dll")))
}

//! Compiles C programs and runs them on the library that Cargo built for this test run.
//!
//! ```text
//! Program::new("logic_op").build().command().arg("xor").succeeds();
//! ```

mod picture;
mod process;
mod program;
mod weston;
mod xvfb;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use picture::Picture;
pub use process::{Outcome, Run};
pub use program::{Executable, Program};
pub use tempfile::TempDir;
pub use weston::Weston;
pub use xvfb::Xvfb;

/// Every name that programs load the library by.
pub const NAMES: [&str; 12] = [
    "libGL.so",
    "libGL.so.1",
    "libOpenGL.so",
    "libOpenGL.so.0",
    "libGLX.so",
    "libGLX.so.0",
    "libEGL.so",
    "libEGL.so.1",
    "libOSMesa.so",
    "libOSMesa.so.6",
    "libOSMesa.so.7",
    "libOSMesa.so.8",
];

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// `librelicgl.so` of the profile under test.
pub fn library() -> PathBuf {
    let test_binary = std::env::current_exe().unwrap();
    // Cargo leaves it beside the test binaries or, in its newer layout, in build/PACKAGE/HASH/out.
    let package = test_binary.ancestors().nth(4).unwrap().join("relicgl");
    let builds = package.read_dir().into_iter().flatten().flatten();
    std::iter::once(test_binary.with_file_name("librelicgl.so"))
        .chain(builds.map(|build| build.path().join("out/librelicgl.so")))
        .filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path)))
        .max()
        .expect("Cargo did not build librelicgl.so")
        .1
}

/// A directory with a link to the library under each of [`NAMES`], for `LD_LIBRARY_PATH`.
pub fn names() -> &'static Path {
    static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
        let directory = library().with_file_name("relicgl-names");
        std::fs::create_dir_all(&directory).unwrap();
        for name in NAMES {
            let link = directory.join(name);
            // An earlier or concurrent run may have made the link.
            let made = symlink("../librelicgl.so", &link);
            assert!(link.exists(), "{}: {made:?}", link.display());
        }
        directory
    });
    &DIRECTORY
}

/// An empty directory that is removed when dropped.
pub fn scratch() -> TempDir {
    TempDir::with_prefix("relicgl-test-").unwrap()
}

//! Compiles C programs and runs them on the library that Cargo built for this test run.
//!
//! ```text
//! Program::new("logic_op").build().command().arg("xor").succeeds();
//! ```

mod picture;
mod process;
mod program;
mod xvfb;

use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

pub use picture::Picture;
pub use process::{Outcome, Run};
pub use program::{Executable, Program};
pub use tempfile::TempDir;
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

/// `librelicgl.so` of the profile under test. Cargo leaves it beside the test binaries.
pub fn library() -> PathBuf {
    let test_binary = std::env::current_exe().unwrap();
    let library = test_binary.with_file_name("librelicgl.so");
    assert!(library.exists(), "{} was not built", library.display());
    library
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

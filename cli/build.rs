//! Puts the library, its headers and the helpers of `run` inside the command, so that the one file
//! that `cargo install` keeps is enough.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

#[path = "native/build.rs"]
mod native;

fn main() {
    // There the DLLs come beside the command, and there is no `run`.
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        return;
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap());
    let root = package.parent().unwrap();
    embed_library(&out, root);
    list_headers(&out, &root.join("include"));
    native::compile(&cc::Build::new().get_compiler(), &out);
}

/// Cargo compiles the library as our dependency, but perhaps not before this script runs, and not
/// at all for `cargo check`. So the file is read at the last moment: by the assembler, at link time.
fn embed_library(out: &Path, root: &Path) {
    let library = dependency_path(out).unwrap_or_else(|| build_library_again(out, root));
    let library = library.to_str().unwrap();
    let assembly = format!(
        ".section .rodata.relicgl_library, \"a\"
        .globl RELICGL_LIBRARY_START, RELICGL_LIBRARY_END
        RELICGL_LIBRARY_START: .incbin {library:?}
        RELICGL_LIBRARY_END:
        .section .note.GNU-stack, \"\", %progbits
        "
    );
    let path = out.join("library.s");
    fs::write(&path, assembly).unwrap();
    println!("cargo::rustc-link-arg-bins={}", path.display());
}

/// Where the dependency will be, if `out` has the form `PROFILE/build/PACKAGE-HASH/out`.
fn dependency_path(out: &Path) -> Option<PathBuf> {
    let build = out.ancestors().nth(2)?;
    let library = build.with_file_name("deps/librelicgl.so");
    build.ends_with("build").then_some(library)
}

/// Cargo does not promise the layout of its build directory. This is slower, but suits any layout.
fn build_library_again(out: &Path, root: &Path) -> PathBuf {
    let [target, profile] = ["TARGET", "PROFILE"].map(|name| env::var(name).unwrap());
    run(Command::new(env::var_os("CARGO").unwrap())
        .current_dir(root)
        .args(["build", "--locked", "--package", "relicgl"])
        .args(["--target", &target])
        .args((profile == "release").then_some("--release"))
        .env("CARGO_TARGET_DIR", out)
        .env("CARGO_BUILD_BUILD_DIR", out));
    for input in ["Cargo.lock", "Cargo.toml", "build.rs", "codegen", "src"] {
        println!("cargo::rerun-if-changed=../{input}");
    }
    out.join(target).join(profile).join("librelicgl.so")
}

/// Writes an array of each header's name, such as `GL/gl.h`, and its text.
fn list_headers(out: &Path, include: &Path) {
    let entries = |directory: &Path| {
        let mut paths: Vec<_> = (directory.read_dir().unwrap())
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.sort();
        paths
    };
    let rows: String = entries(include)
        .iter()
        .filter(|path| path.is_dir())
        .flat_map(|directory| entries(directory))
        .map(|path| {
            let name = path.strip_prefix(include).unwrap();
            format!("({name:?}, include_str!({path:?})),")
        })
        .collect();
    fs::write(out.join("headers.rs"), format!("[{rows}]")).unwrap();
    println!("cargo::rerun-if-changed=../include");
}

fn run(command: &mut Command) {
    let status = command.status();
    assert!(
        status.as_ref().is_ok_and(|status| status.success()),
        "{command:?}: {status:?}"
    );
}

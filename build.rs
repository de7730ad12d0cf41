//! Generates the GL exports, constants and headers; `codegen/README.md` describes how.

use std::path::PathBuf;

mod codegen;

const ELF_LINK_ARGUMENTS: [&str; 3] = [
    // Lets `LD_PRELOAD` answer a `dlopen` of libGL too.
    "-soname,libGL.so.1",
    // Keeps GetProcAddress from returning the functions of a libGL that was loaded earlier.
    "-Bsymbolic-functions",
    // Worker threads outlive `dlclose`.
    "-z,nodelete",
];

fn main() {
    println!("cargo:rerun-if-changed=codegen");
    let for_windows = std::env::var_os("CARGO_CFG_WINDOWS").is_some();
    if !for_windows {
        for argument in ELF_LINK_ARGUMENTS {
            println!("cargo:rustc-cdylib-link-arg=-Wl,{argument}");
        }
    }

    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    match codegen::generate(for_windows) {
        Ok(files) => {
            for (name, text) in files {
                let path = out.join(name);
                std::fs::create_dir_all(path.parent().unwrap_or(&out))
                    .and_then(|()| std::fs::write(&path, text))
                    .expect("OUT_DIR is writable");
            }
        }
        Err(message) => println!("cargo::error={message}"),
    }
}

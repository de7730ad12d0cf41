//! `relicgl install`: the files that a C project builds against.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::bundle;

const HEADERS: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/headers.rs"));

const VERSION: &str = env!("CARGO_PKG_VERSION");
const GLVND_VENDOR: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/glvnd.so"));

/// A prefix of its own, in which relicgl goes by a driver's usual names. In the user's prefix they
/// would replace the system's OpenGL for every build.
const STAND_IN: &str = "lib/relicgl/opengl";

/// The packages there, with the versions that projects compare against.
const STAND_IN_PACKAGES: [(&str, &str); 5] = [
    ("gl", "2.1"),
    ("opengl", "2.1"),
    ("glx", "1.4"),
    ("egl", "1.5"),
    ("osmesa", "8.0.0"),
];

const CMAKE_FILES: [(&str, &str); 2] = [
    (
        "lib/cmake/relicgl/relicgl-config.cmake",
        include_str!("../templates/relicgl-config.cmake"),
    ),
    (
        "lib/cmake/relicgl/relicgl-config-version.cmake",
        include_str!("../templates/relicgl-config-version.cmake"),
    ),
];

#[derive(clap::Args)]
pub struct Options {
    /// Install into DIR/lib/relicgl and DIR/include/relicgl. The system's OpenGL is never replaced
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    prefix: PathBuf,

    /// Write no absolute path, so that the tree can be moved or packaged
    #[arg(long)]
    relocatable: bool,
}

pub fn install(options: &Options, out: &mut impl Write) -> Result<()> {
    let prefix = std::path::absolute(&options.prefix)?;
    let text = prefix.to_str().context("the prefix must be UTF-8")?;
    ensure!(
        !text.contains([':', ',', ';', '$', '#', '\\', '"', '\'', '\n']),
        "the linker or pkg-config cannot use the prefix {text}: it has one of : , ; $ # \\ \" '"
    );
    let escaped = text.trim_end_matches('/').replace(' ', "\\ ");

    // The loader's cache does not reach into this directory, so only those who ask get our libGL.
    bundle::write_library(&prefix.join("lib/relicgl"))?;
    for (name, header) in HEADERS {
        let path = Path::new("include/relicgl").join(name);
        bundle::write_file(&prefix.join(path), header.as_bytes())?;
    }
    for (name, template) in CMAKE_FILES {
        let text = template.replace("@VERSION@", VERSION);
        bundle::write_file(&prefix.join(name), text.as_bytes())?;
    }
    let describe = |directory: &Path, name: &str, version: &str| {
        let up = "/..".repeat(directory.components().count());
        let relative = format!("${{pcfiledir}}{up}");
        let text = include_str!("../templates/package.pc")
            .replace("@NAME@", name)
            .replace("@VERSION@", version)
            .replace(
                "@PREFIX@",
                if options.relocatable {
                    &relative
                } else {
                    &escaped
                },
            );
        let path = prefix.join(directory).join(format!("{name}.pc"));
        bundle::write_file(&path, text.as_bytes())
    };
    describe("lib/pkgconfig".as_ref(), "relicgl", VERSION)?;
    for (name, version) in STAND_IN_PACKAGES {
        describe(&Path::new(STAND_IN).join("lib/pkgconfig"), name, version)?;
    }
    link_stand_in(&prefix.join(STAND_IN))?;
    write_glvnd_vendor(&prefix.join("lib/relicgl/glvnd"), options.relocatable)?;
    let advice = include_str!("../templates/installed.txt")
        .replace("@VERSION@", VERSION)
        .replace("@PREFIX@", &escaped);
    Ok(out.write_all(advice.as_bytes())?)
}

fn link_stand_in(prefix: &Path) -> Result<()> {
    bundle::write_link(&prefix.join("include"), "../../../include/relicgl")?;
    let library = format!("../../{}", bundle::LIBRARY);
    bundle::names()
        .try_for_each(|name| bundle::write_link(&prefix.join("lib").join(name), &library))
}

fn write_glvnd_vendor(directory: &Path, relocatable: bool) -> Result<()> {
    const GLX: &str = "libGLX_relicgl.so.0";
    const EGL: &str = "libEGL_relicgl.so.0";
    bundle::write_file(&directory.join(GLX), GLVND_VENDOR)?;
    bundle::write_link(&directory.join(EGL), GLX)?;
    // libglvnd gives this to `dlopen` as it stands.
    let path = if relocatable {
        EGL.into()
    } else {
        directory.join(EGL)
    };
    let json = format!(
        r#"{{"file_format_version": "1.0.0", "ICD": {{"library_path": "{}"}}}}"#,
        path.display()
    );
    bundle::write_file(&directory.join("egl.json"), json.as_bytes())
}

//! `relicgl install`: the files that a C project builds against.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::bundle;

const HEADERS: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/headers.rs"));

const DESCRIPTIONS: [(&str, &str); 3] = [
    (
        "lib/pkgconfig/relicgl.pc",
        include_str!("../templates/relicgl.pc"),
    ),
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
    let fill = |template: &str, prefix: &str| {
        template
            .replace("@VERSION@", env!("CARGO_PKG_VERSION"))
            .replace("@PREFIX@", prefix)
    };
    let recorded = if options.relocatable {
        "${pcfiledir}/../.."
    } else {
        &escaped
    };
    for (name, template) in DESCRIPTIONS {
        bundle::write_file(&prefix.join(name), fill(template, recorded).as_bytes())?;
    }
    let advice = fill(include_str!("../templates/installed.txt"), &escaped);
    Ok(out.write_all(advice.as_bytes())?)
}

//! `relicgl conform` on its own, for testing a driver without building relicgl.

use clap::Parser;
use std::process::ExitCode;

/// Tests an OpenGL library against the specification
#[derive(Parser)]
#[command(version)]
struct Command {
    #[command(flatten)]
    args: relicgl_conformance::Args,
}

fn main() -> ExitCode {
    let relicgl = std::env::current_exe()
        .unwrap_or_default()
        .with_file_name(libloading::library_filename("relicgl"));
    match relicgl_conformance::run(&Command::parse().args, &relicgl) {
        Ok(summary) => summary.exit_code(),
        Err(message) => {
            eprintln!("relicgl-conformance: {message}");
            ExitCode::from(2)
        }
    }
}

//! The `relicgl` command.

#[cfg_attr(windows, path = "windows/bundle.rs")]
mod bundle;
mod info;
#[cfg_attr(windows, path = "windows/install.rs")]
mod install;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod run;
#[cfg(unix)]
#[path = "../../src/sys/values.rs"]
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Error, Result};
use clap::{CommandFactory, Parser};

/// The status for our own failures, as for bad usage. Status 1 is kept for "the test failed".
const TROUBLE: u8 = 2;

/// OpenGL 2.1 in software, with the same pixels on every machine
#[derive(Parser)]
#[command(name = "relicgl", version, disable_help_subcommand = true)]
enum Cli {
    /// Run a program on relicgl instead of the system's OpenGL
    #[cfg(unix)]
    Run(run::Options),
    /// Test relicgl, or any other driver, against the OpenGL specification
    Conform(relicgl_conformance::Args),
    /// Print the version, SIMD level, threads, limits and extensions
    Info,
    #[cfg_attr(
        unix,
        doc = "Install the library, headers, and files for pkg-config and CMake"
    )]
    #[cfg_attr(windows, doc = "Put opengl32.dll beside a program")]
    Install(install::Options),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    #[cfg(unix)]
    Manual,
    /// For the `relicgl run` of a 64-bit command, which asks the 32-bit one for its libraries
    #[cfg(unix)]
    #[command(hide = true)]
    Unpack,
}

fn main() -> ExitCode {
    dispatch(Cli::parse()).unwrap_or_else(|error| {
        eprintln!("relicgl: {error:#}");
        ExitCode::from(TROUBLE)
    })
}

fn dispatch(cli: Cli) -> Result<ExitCode> {
    let mut text = Vec::new();
    match cli {
        #[cfg(unix)]
        Cli::Run(options) => return run::run(options),
        Cli::Conform(arguments) => {
            let library = bundle::unpacked()?.join(bundle::LIBRARY);
            let summary = relicgl_conformance::run(&arguments, &library).map_err(Error::msg)?;
            return Ok(summary.exit_code());
        }
        #[cfg(unix)]
        Cli::Unpack => run::loader::unpack(&mut text)?,
        Cli::Info => info::write(&mut text)?,
        Cli::Install(options) => install::install(&options, &mut text)?,
        Cli::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "relicgl", &mut text);
        }
        #[cfg(unix)]
        Cli::Manual => manual::write(Cli::command(), &mut text)?,
    }
    match io::stdout().write_all(&text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::SUCCESS),
    }
}

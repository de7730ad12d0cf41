//! The manual page, made from the same definitions as `--help`.

use std::io::{Result, Write};

use clap::Command;
use clap_mangen::Man;

/// One page for the command and all its subcommands.
pub fn write(mut command: Command, out: &mut impl Write) -> Result<()> {
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    for subcommand in command.get_subcommands().filter(|sub| !sub.is_hide_set()) {
        let part = Man::new(subcommand.clone());
        let mut roff = Vec::new();
        part.render_synopsis_section(&mut roff)?;
        part.render_description_section(&mut roff)?;
        part.render_options_section(&mut roff)?;
        writeln!(out, ".SH {}", subcommand.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&roff).lines() {
            writeln!(
                out,
                "{}",
                if line.starts_with(".SH") { ".PP" } else { line }
            )?;
        }
    }
    out.write_all(include_bytes!("../templates/manual-end.roff"))
}

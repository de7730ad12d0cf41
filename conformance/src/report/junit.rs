//! JUnit XML, with a test suite for each section.

use super::{Report, Results, escape};
use crate::Summary;
use crate::outcome::Verdict;
use std::fmt;

pub struct Junit<'a>(pub &'a Report);

fn totals(results: &Results) -> String {
    let summary = Summary::of(results);
    let (tests, failures, skipped) = (results.len(), summary.failed.len(), summary.skipped.len());
    let time: f64 = results
        .iter()
        .map(|(_, outcome)| outcome.time.as_secs_f64())
        .sum();
    format!(
        r#"tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}" time="{time:.3}""#
    )
}

impl fmt::Display for Junit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            f,
            r#"<testsuites name="relicgl conform" {}>"#,
            totals(&self.0.results)
        )?;
        for results in self.0.sections() {
            let section = &results[0].0.section;
            writeln!(
                f,
                "<testsuite name=\"{section}\" {}>\n<properties>",
                totals(results)
            )?;
            for (name, value) in self.0.properties() {
                writeln!(f, r#"<property name="{name}" value="{}"/>"#, escape(value))?;
            }
            writeln!(f, "</properties>")?;
            for (case, outcome) in results {
                let (name, time) = (escape(&case.name), outcome.time.as_secs_f64());
                write!(
                    f,
                    r#"<testcase name="{name}" classname="{section}" time="{time:.3}">"#
                )?;
                let message = escape(&outcome.message);
                match outcome.verdict {
                    Verdict::Passed => {}
                    Verdict::Failed => {
                        write!(f, r#"<failure message="{message}">{message}</failure>"#)?
                    }
                    Verdict::Skipped => write!(f, r#"<skipped message="{message}"/>"#)?,
                }
                if !outcome.output.is_empty() {
                    write!(f, "<system-out>{}</system-out>", escape(&outcome.output))?;
                }
                writeln!(f, "</testcase>")?;
            }
            writeln!(f, "</testsuite>")?;
        }
        writeln!(f, "</testsuites>")
    }
}

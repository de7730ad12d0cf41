//! One self-contained page, by section, with pictures of the failures. It needs no script.

use super::{Report, Results, escape};
use crate::Summary;
use crate::outcome::{Outcome, Verdict};
use crate::suite::Case;
use base64::prelude::{BASE64_STANDARD, Engine};
use std::fmt;

pub struct Html<'a>(pub &'a Report);

impl fmt::Display for Html<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let report = self.0;
        let summary = Summary::of(&report.results);
        let renderer = escape(&report.identity[1]);
        writeln!(
            f,
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>OpenGL conformance: {renderer}</title>
<style>{}</style></head><body>
<h1>OpenGL conformance</h1><p class="total">{summary}</p>{}<dl>"#,
            include_str!("page.css"),
            bar(&summary),
        )?;
        for (name, value) in report.properties() {
            writeln!(f, "<dt>{name}</dt><dd>{}</dd>", escape(value))?;
        }
        writeln!(f, "</dl>")?;
        if !summary.failed.is_empty() {
            writeln!(f, r#"<h2>Failures</h2><ul class="index">"#)?;
            for name in summary.failed.iter().map(|name| escape(name)) {
                writeln!(f, r##"<li><a href="#{name}">{name}</a></li>"##)?;
            }
            writeln!(f, "</ul>")?;
        }
        writeln!(f, "<h2>By section</h2>")?;
        report
            .sections()
            .try_for_each(|results| write_section(f, results))?;
        writeln!(f, "</body></html>")
    }
}

fn bar(summary: &Summary) -> String {
    let parts = [
        ("Passed", &summary.passed),
        ("Failed", &summary.failed),
        ("Skipped", &summary.skipped),
    ];
    let parts = parts
        .map(|(class, names)| format!(r#"<i class="{class}" style="flex:{}"></i>"#, names.len()));
    format!(r#"<span class="bar">{}</span>"#, parts.concat())
}

fn write_section(f: &mut fmt::Formatter, results: &Results) -> fmt::Result {
    let (section, summary) = (&results[0].0.section, Summary::of(results));
    writeln!(
        f,
        "<details{}><summary><span><b>{section}</b> {}</span>\
         <small>{summary}</small>{}</summary><ul>",
        if summary.failed.is_empty() {
            ""
        } else {
            " open"
        },
        section.title(),
        bar(&summary),
    )?;
    for verdict in [Verdict::Failed, Verdict::Passed, Verdict::Skipped] {
        for (case, outcome) in results.iter().filter(|(_, it)| it.verdict == verdict) {
            write_case(f, case, outcome)?;
        }
    }
    writeln!(f, "</ul></details>")
}

fn write_case(f: &mut fmt::Formatter, case: &Case, outcome: &Outcome) -> fmt::Result {
    let (name, verdict, message) = (
        escape(&case.name),
        outcome.verdict,
        escape(&outcome.message),
    );
    write!(
        f,
        r#"<li id="{name}"><span class="verdict {verdict:?}">{verdict:?}</span> {name}"#
    )?;
    match verdict {
        Verdict::Passed => {}
        Verdict::Skipped => write!(f, " <small>{message}</small>")?,
        Verdict::Failed => write!(f, "<pre>{message}</pre>")?,
    }
    if verdict == Verdict::Failed && !outcome.output.is_empty() {
        write!(
            f,
            "<small>The library printed:</small><pre>{}</pre>",
            escape(&outcome.output)
        )?;
    }
    for (png, label) in outcome
        .pictures
        .iter()
        .zip(["Expected", "Actual", "Difference"])
    {
        let data = BASE64_STANDARD.encode(png);
        write!(
            f,
            r#"<figure><img alt="{label}" src="data:image/png;base64,{data}">
<figcaption>{label}</figcaption></figure>"#
        )?;
    }
    writeln!(f, "</li>")
}

//! Reports of a run. Whatever a driver said is shown as text and never as markup.

pub mod html;
pub mod junit;

use crate::outcome::Outcome;
use crate::suite::Case;

type Results = [(Case, Outcome)];

pub struct Report {
    /// How the library was reached.
    pub driver: String,
    /// Its vendor, renderer and version.
    pub identity: [String; 3],
    /// In the order of the specification.
    pub results: Vec<(Case, Outcome)>,
}

impl Report {
    fn sections(&self) -> impl Iterator<Item = &Results> {
        self.results.chunk_by(|a, b| a.0.section == b.0.section)
    }

    fn properties(&self) -> [(&str, &String); 4] {
        let [vendor, renderer, version] = &self.identity;
        [
            ("Driver", &self.driver),
            ("Vendor", vendor),
            ("Renderer", renderer),
            ("Version", version),
        ]
    }
}

/// Spells out the characters that would steer a terminal or that XML forbids.
pub fn printable(text: &str) -> String {
    let mut out = String::new();
    for c in text.chars() {
        if (c.is_control() && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}') {
            out.extend(c.escape_default());
        } else {
            out.push(c);
        }
    }
    out
}

/// Text for an element or a double-quoted attribute, in XML or HTML.
fn escape(text: &str) -> String {
    let replacements = [
        ('&', "&amp;"),
        ('<', "&lt;"),
        ('>', "&gt;"),
        ('"', "&quot;"),
        ('\n', "&#10;"),
    ];
    replacements
        .iter()
        .fold(printable(text), |text, (from, to)| text.replace(*from, to))
}

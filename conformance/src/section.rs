//! Places in the specifications.

use std::fmt;

/// Sorts in reading order: OpenGL 1.5, then 2.1, then 4.6, then the extensions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Gl15(Number),
    Gl21(Number),
    Gl46(Number),
    Extension(&'static str),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Number {
    /// Appendices count as the last chapter.
    parts: Vec<u32>,
    text: &'static str,
}

impl Section {
    pub fn parse(text: &'static str) -> Self {
        let number = |text: &'static str| Number {
            parts: text
                .split('.')
                .map(|part| part.parse().unwrap_or(u32::MAX))
                .collect(),
            text,
        };
        match text.split_once('/') {
            Some(("2.1", rest)) => Self::Gl21(number(rest)),
            Some((_, rest)) => Self::Gl46(number(rest)),
            None if text.contains('_') => Self::Extension(text),
            None => Self::Gl15(number(text)),
        }
    }

    /// Whether `filter`, in lower case, names this section or one that contains it.
    pub fn is_within(&self, filter: &str) -> bool {
        match self {
            Self::Gl15(number) | Self::Gl21(number) | Self::Gl46(number) => {
                let rest = number.text.strip_prefix(filter);
                rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            }
            Self::Extension(name) => name.eq_ignore_ascii_case(filter.trim_start_matches("gl_")),
        }
    }

    pub fn title(&self) -> &'static str {
        let key = match self {
            Self::Gl15(number) => format!("{} ", number.text),
            Self::Gl21(number) => format!("2.1/{} ", number.text),
            Self::Gl46(number) => format!("4.6/{} ", number.text),
            Self::Extension(_) => return "",
        };
        let mut titles = include_str!("section_titles.txt").lines();
        titles
            .find_map(|line| line.strip_prefix(&key))
            .unwrap_or_default()
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Gl15(number) => write!(f, "OpenGL 1.5 §{}", number.text),
            Self::Gl21(number) => write!(f, "OpenGL 2.1 §{}", number.text),
            Self::Gl46(number) => write!(f, "OpenGL 4.6 §{}", number.text),
            Self::Extension(name) => write!(f, "GL_{name}"),
        }
    }
}

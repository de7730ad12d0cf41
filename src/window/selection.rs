//! Choosing configs by their attributes (GLX 1.4 §3.3.3, EGL 1.4 §3.4.1).

/// How a config's value must compare with the one asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    AtLeast,
    Exact,
    /// It has every bit that was asked for.
    Mask,
    Ignored,
}

/// What a program asks for: each attribute's name, rule and value.
pub struct Selection(Vec<(i32, Rule, i32)>);

impl Selection {
    /// The same in GLX and EGL.
    pub const DONT_CARE: i32 = -1;

    /// `None` if an attribute in `asked` is not among the `defaults`.
    pub fn new(
        defaults: &[(i32, Rule, i32)],
        asked: impl Iterator<Item = (i32, i32)>,
    ) -> Option<Self> {
        let mut selection = Self(defaults.to_vec());
        for (name, value) in asked {
            selection.0.iter_mut().find(|row| row.0 == name)?.2 = value;
        }
        Some(selection)
    }

    /// The value asked for, unless any will do.
    pub fn asked(&self, name: i32) -> Option<i32> {
        let row = self.0.iter().find(|row| row.0 == name)?;
        Some(row.2).filter(|&value| value != Self::DONT_CARE)
    }

    /// Whether any of `bits` was asked for in a mask.
    pub fn wants_bits(&self, name: i32, bits: i32) -> bool {
        self.asked(name).is_some_and(|mask| mask & bits != 0)
    }

    pub fn ignore(&mut self, name: i32) {
        self.0.retain(|row| row.0 != name);
    }

    /// Whether a config with these attributes will do. Asking for its `id` overrides all else.
    pub fn accepts(&self, id: i32, attribute: impl Fn(i32) -> i32) -> bool {
        if let Some(asked) = self.asked(id) {
            return attribute(id) == asked;
        }
        self.0.iter().all(|&(name, rule, asked)| match rule {
            _ if asked == Self::DONT_CARE => true,
            Rule::AtLeast => attribute(name) >= asked,
            Rule::Exact => attribute(name) == asked,
            Rule::Mask => attribute(name) & asked == asked,
            Rule::Ignored => true,
        })
    }

    /// The total bits of the components that were asked for, which is what sorting compares.
    pub fn total_size(&self, components: [i32; 4], attribute: impl Fn(i32) -> i32) -> i32 {
        let wanted = components
            .into_iter()
            .filter(|&name| self.asked(name) > Some(0));
        wanted.map(attribute).sum()
    }
}

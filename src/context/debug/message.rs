//! Debug messages, and the choice of which are wanted (KHR_debug §5.5.1, §5.5.4).

use rustc_hash::FxHashMap;

use crate::enums::gl_enum;
use crate::error::GlResult;
use crate::gl::GLenum;

gl_enum! {
    pub enum Source {
        Api = GL_DEBUG_SOURCE_API, WindowSystem = GL_DEBUG_SOURCE_WINDOW_SYSTEM,
        ShaderCompiler = GL_DEBUG_SOURCE_SHADER_COMPILER, ThirdParty = GL_DEBUG_SOURCE_THIRD_PARTY,
        Application = GL_DEBUG_SOURCE_APPLICATION, Other = GL_DEBUG_SOURCE_OTHER,
    }

    pub enum Kind {
        Error = GL_DEBUG_TYPE_ERROR, Deprecated = GL_DEBUG_TYPE_DEPRECATED_BEHAVIOR,
        Undefined = GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, Portability = GL_DEBUG_TYPE_PORTABILITY,
        Performance = GL_DEBUG_TYPE_PERFORMANCE, Other = GL_DEBUG_TYPE_OTHER,
        Marker = GL_DEBUG_TYPE_MARKER, PushGroup = GL_DEBUG_TYPE_PUSH_GROUP,
        PopGroup = GL_DEBUG_TYPE_POP_GROUP,
    }

    pub enum Severity {
        High = GL_DEBUG_SEVERITY_HIGH, Medium = GL_DEBUG_SEVERITY_MEDIUM,
        Low = GL_DEBUG_SEVERITY_LOW, Notification = GL_DEBUG_SEVERITY_NOTIFICATION,
    }
}

const SOURCES: usize = Source::Other as usize + 1;
const KINDS: usize = Kind::PopGroup as usize + 1;

/// All of a message but its text.
#[derive(Clone, Copy)]
pub struct Heading {
    pub source: Source,
    pub kind: Kind,
    pub id: u32,
    pub severity: Severity,
}

impl Heading {
    /// In the order of the callback's parameters.
    pub fn to_gl(self) -> [GLenum; 4] {
        use crate::enums::GlEnum;
        [
            self.source.to_gl(),
            self.kind.to_gl(),
            self.id,
            self.severity.to_gl(),
        ]
    }
}

#[derive(Clone)]
pub struct Message {
    pub heading: Heading,
    /// Ends with a zero. A program's own text may hold others.
    pub text: Vec<u8>,
}

/// A bit for each `Severity`.
type Severities = u8;

/// Which messages are enabled.
#[derive(Clone)]
pub struct Filter {
    classes: [[Severities; KINDS]; SOURCES],
    /// The messages that were named by their IDs, under their sources and kinds.
    named: FxHashMap<(usize, usize, u32), Severities>,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            classes: [[!(1 << Severity::Low as u8); KINDS]; SOURCES],
            named: FxHashMap::default(),
        }
    }
}

impl Filter {
    pub fn passes(&self, heading: Heading) -> bool {
        let (source, kind) = (heading.source as usize, heading.kind as usize);
        let named = self.named.get(&(source, kind, heading.id));
        named.unwrap_or(&self.classes[source][kind]) >> heading.severity as u8 & 1 == 1
    }

    /// `None` stands for all.
    pub fn set_class(
        &mut self,
        source: Option<Source>,
        kind: Option<Kind>,
        severity: Option<Severity>,
        enabled: bool,
    ) {
        let chosen: Severities = severity.map_or(!0, |severity| 1 << severity as u8);
        let set = |(of_source, of_kind): (usize, usize), severities: &mut Severities| {
            if source.is_none_or(|source| source as usize == of_source)
                && kind.is_none_or(|kind| kind as usize == of_kind)
            {
                *severities = *severities & !chosen | if enabled { chosen } else { 0 };
            }
        };
        for (source, kinds) in self.classes.iter_mut().enumerate() {
            for (kind, severities) in kinds.iter_mut().enumerate() {
                set((source, kind), severities);
            }
        }
        for (&(source, kind, _), severities) in &mut self.named {
            set((source, kind), severities);
        }
    }

    pub fn set_named(
        &mut self,
        source: Source,
        kind: Kind,
        ids: impl Iterator<Item = u32>,
        enabled: bool,
    ) -> GlResult {
        self.named.try_reserve(ids.size_hint().0)?;
        let severities = if enabled { !0 } else { 0 };
        self.named
            .extend(ids.map(|id| ((source as usize, kind as usize, id), severities)));
        Ok(())
    }
}

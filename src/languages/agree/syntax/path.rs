use std::fmt;

use crate::source::Span;
use crate::syntax::tree::Name;

/// `a`, `P::Q::a`, `a.b` or `P::a.b`. Each part keeps its own place, since blanks and comments may
/// stand between them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// All before the last `::`.
    pub package: Option<Name>,
    pub name: Name,
    /// What follows the dot.
    pub suffix: Option<Name>,
}

impl Path {
    pub fn bare(name: Name) -> Self {
        Self {
            package: None,
            name,
            suffix: None,
        }
    }

    pub fn span(&self) -> Span {
        Span {
            start: self.package.as_ref().unwrap_or(&self.name).span.start,
            ..self.last_span()
        }
    }

    /// All after the last `::`, as one name.
    pub fn local(&self) -> Name {
        let text = match &self.suffix {
            Some(suffix) => format!("{}.{}", self.name.text, suffix.text).into(),
            None => self.name.text.clone(),
        };
        let span = self.last_span();
        Name { text, span }
    }

    /// All of it as one name.
    pub fn whole(&self) -> Name {
        Name {
            text: self.to_string().into(),
            span: self.span(),
        }
    }

    fn last_span(&self) -> Span {
        Span {
            end: self.suffix.as_ref().unwrap_or(&self.name).span.end,
            ..self.name.span
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(package) = &self.package {
            write!(out, "{}::", package.text)?;
        }
        out.write_str(&self.local().text)
    }
}

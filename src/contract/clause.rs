//! Assumptions and guarantees, and the places in the source that a fix may rewrite.

use serde::{Deserialize, Serialize};

use super::{Number, Term};
use crate::source::Span;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Clause {
    pub name: String,
    pub term: Term,
    pub kind: ClauseKind,
    /// What gets the squiggle.
    #[serde(skip)]
    pub span: Span,
    /// The comment above it or its description, which says it in words.
    #[serde(skip)]
    pub description: Option<(Span, String)>,
    /// The `e` of a guarantee `Always(e)`, which demands just the same.
    pub formula: Option<Term>,
    /// Expressions such that rewriting each `e` to `g => (e)` makes the [stated](Self::stated)
    /// formula `g => stated` and changes nothing else. Empty if there are none.
    pub guard_sites: Vec<Site>,
    /// The word that makes it a guarantee, if another there would make it an assumption.
    pub keyword: Option<Site>,
}

impl Clause {
    pub fn new(name: String, term: Term, kind: ClauseKind, span: Span) -> Self {
        Self {
            name,
            term,
            kind,
            span,
            description: None,
            formula: None,
            guard_sites: Vec::new(),
            keyword: None,
        }
    }

    pub fn stated(&self) -> Term {
        self.formula.unwrap_or(self.term)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClauseKind {
    Stated,
    /// The clause's term is `requires => ensures`.
    Mode {
        requires: Term,
    },
    /// A subrange or refinement. It is part of the background of every conflict.
    Type,
}

/// A scalar `pre` expression whose start value can be read.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct UnguardedPre {
    /// Rewriting this `pre e` to `(v -> pre e)` initialises it.
    pub site: Site,
    /// The leaves of the registers that it reads, one for each call of its node.
    pub registers: Vec<Term>,
}

/// A constant that is one side of a comparison. Another number at its site changes that operand
/// of these comparisons, and nothing else.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Threshold {
    pub site: Site,
    /// As it is written: a literal or a name.
    pub text: String,
    pub value: Number,
    pub comparisons: Vec<Term>,
    pub operand: usize,
}

/// A constant with a name, which the source compares with a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NamedValue {
    pub compared: Term,
    pub value: Number,
    pub name: String,
}

/// A place in the source whose presence is serialised, but not its position.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Site {
    #[serde(skip)]
    pub span: Span,
}

/// A new assumption is inserted as `before`, the statement with its `;`, then `after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// An empty span.
    pub at: Span,
    /// Usually the indentation.
    pub before: String,
    /// Usually the file's line ending.
    pub after: String,
}

//! How text is written for a contract's source. Each dialect supplies one.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Notation {
    /// Whether `pre x` may stand for `pre(x)`.
    pub has_bare_pre: bool,
    /// Whether `floor(x)` rounds down.
    pub has_floor: bool,
    pub quantifier: Quantifier,
    /// A worker writes only expressions.
    #[serde(skip)]
    pub assumption: AssumptionStyle,
}

/// How one says something of each cell of an array.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub enum Quantifier {
    #[default]
    Absent,
    /// `forall (i: subrange [0, 9] of int) …`
    OverRange,
    /// `forall i in indices(a), …`
    OverIndices,
}

#[derive(Clone, Copy, Debug)]
pub struct AssumptionStyle {
    /// The word that starts an assumption, where another starts a guarantee.
    pub keyword: &'static str,
    /// For a Markdown code block.
    pub language: &'static str,
    /// Writes the statement, from its formula and a sentence on what that rules out.
    pub statement: fn(formula: &str, rules_out: &str) -> String,
    /// Whether the statement holds that sentence.
    pub is_described: bool,
}

impl Default for AssumptionStyle {
    fn default() -> Self {
        Self {
            keyword: "assume",
            language: "text",
            statement: |formula, _| formula.to_owned(),
            is_described: false,
        }
    }
}

//! How text is written for a contract's source. Each dialect supplies one.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Notation {
    /// Whether `pre x` may stand for `pre(x)`.
    pub has_bare_pre: bool,
    /// Whether `floor(x)` rounds down.
    pub has_floor: bool,
    pub quantifier: Quantifier,
    pub signs: Signs,
    /// A worker writes only expressions.
    #[serde(skip)]
    pub assumption: AssumptionStyle,
}

/// Which [`Spelling`] the operators have.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub enum Signs {
    #[default]
    Words,
    Symbols,
}

pub struct Spelling {
    pub and: &'static str,
    pub or: &'static str,
    /// With the blank that it needs after it.
    pub not: &'static str,
    pub unequal: &'static str,
    /// Of two truth values: that they are equal, and that they differ.
    pub same_truth: [&'static str; 2],
    pub integer_division: &'static str,
    /// Set where names take the place of `->`, `pre` and `if`, and nothing converts a number.
    pub functions: Option<Functions>,
}

pub struct Functions {
    /// Holds at the first step only.
    pub first: &'static str,
    /// For each [`Sort`](super::Sort), the function of a first value and of what it delays.
    pub previous: [&'static str; 3],
    /// The function of a condition and two truth values.
    pub choice: &'static str,
}

impl Notation {
    pub fn spelling(&self) -> &'static Spelling {
        match self.signs {
            Signs::Words => &Spelling {
                and: "and",
                or: "or",
                not: "not ",
                unequal: "<>",
                same_truth: ["=", "<>"],
                integer_division: "div",
                functions: None,
            },
            Signs::Symbols => &Spelling {
                and: "&",
                or: "|",
                not: "!",
                unequal: "!=",
                same_truth: ["<=>", "xor"],
                integer_division: "/",
                functions: Some(Functions {
                    first: "FTP",
                    previous: ["preBool", "preInt", "preReal"],
                    choice: "ite",
                }),
            },
        }
    }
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

use serde::{Deserialize, Serialize};

/// An SMT-LIB script, but for the comments that quote the source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    pub passages: Vec<Passage>,
    /// How many times it says `check-sat`.
    pub obligations: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Passage {
    Text(String),
    /// The definition of this clause follows.
    Assumption(usize),
    Guarantee(usize),
}

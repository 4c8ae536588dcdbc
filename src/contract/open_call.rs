use serde::{Deserialize, Serialize};

use super::Term;

/// A call whose results the environment picks: of an imported node or function, or of one that
/// leaves them without an equation.
///
/// The results are inputs. That alone would let them come before the outputs that the arguments
/// read, and let a function give two results for one argument. `explain::callees` mends both.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OpenCall {
    pub callee: String,
    /// Calls with the same number give equal results for equal arguments, at all steps.
    pub function: Option<usize>,
    /// Whether it is one particular function that is defined elsewhere, and so not the
    /// environment's to choose.
    pub is_withheld: bool,
    /// They read the results of earlier calls only.
    pub arguments: Vec<Term>,
    /// The leaves of variables.
    pub results: Vec<Term>,
    /// The assumptions that state the callee's contract or assertions.
    pub promises: Vec<usize>,
}

//! A proof, as plain data. `proof` turns it into obligations, and nothing here needs trust.
//!
//! Each pair `[T; 2]` has an entry for the first step and one for every later step. The *state* is
//! the contract's registers and the proof's memory, at a later step.

use super::{Layout, Term, Terms};

/// Gives each of some variables a term, all at once.
pub type Assignment = Vec<(Term, Term)>;

#[derive(Clone, Debug)]
pub enum Proof {
    Realizable(Strategy),
    Unrealizable(Attack),
}

/// What the winner knows about the game, whichever side that is.
#[derive(Clone, Debug, Default)]
pub struct Basis {
    /// Registers of the proof's own, each with what it stores at either step.
    pub memory: Vec<(Term, [Term; 2])>,
    /// Formulas over the state, which the winner's play keeps true.
    pub invariant: Vec<Term>,
    /// More of the invariant, in rounds: registers that equal a term over the state.
    pub aliases: Vec<Assignment>,
    /// Outputs that equal a term, in rounds. No term reads an output of its own round or an
    /// earlier one. A strategy plays them last, and an attack shows that the guarantees force them.
    pub definitions: [Vec<Assignment>; 2],
    /// One for each part of the proof that was found on decision diagrams.
    pub layouts: Vec<Layout>,
}

/// How the component keeps the guarantees and the invariant for ever.
#[derive(Clone, Debug, Default)]
pub struct Strategy {
    pub basis: Basis,
    /// Made one after another. An output that nothing picks may have any value.
    pub choices: [Vec<Choice>; 2],
}

/// Wherever `given` holds, one of the options keeps `promise`, and the component plays the first
/// that does. With one empty option, this is a lemma.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub given: Term,
    pub promise: Term,
    /// Terms for outputs, over the state, the inputs and the outputs of earlier choices.
    pub options: Vec<Assignment>,
}

/// How the environment gets every component stuck.
#[derive(Clone, Debug)]
pub struct Attack {
    pub basis: Basis,
    /// Constants for the first inputs and for the registers' start values.
    pub opening: Assignment,
    /// Inputs that every later move gives the same term.
    pub steady: Assignment,
    /// From each, the environment gets the component stuck or forces it into an earlier one.
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug)]
pub enum Stage {
    Layer(Vec<Move>),
    Descent(Descent),
}

/// Applies in the states of `region` that are not yet known to be lost.
#[derive(Clone, Debug)]
pub struct Move {
    pub region: Term,
    /// Terms over the state and the ranks around the move. An input without one may have any value.
    pub picks: Assignment,
    /// Holds after the picks, and is reason enough for the move to win. Traces choose within it.
    pub forcing: Term,
}

/// Infinitely many layers, one for each value of a rank.
///
/// A ranking term `r` that falls by at least `d` is the descent with the members `r <= d * rank`.
/// Lexicographic ranks are descents inside descents.
#[derive(Clone, Debug)]
pub struct Descent {
    /// An integer variable of the proof's own.
    pub rank: Term,
    /// The states of a rank. A negative rank has none.
    pub members: Term,
    /// Cover the members of a rank, given that those of the rank below are lost.
    pub stages: Vec<Stage>,
    /// The states that this shows to be lost. Each picks the rank at which its region is a member.
    pub entries: Vec<Move>,
}

impl Attack {
    pub fn new(invariant: Term, opening: Assignment, stages: Vec<Stage>) -> Self {
        Self {
            basis: Basis {
                invariant: vec![invariant],
                ..Basis::default()
            },
            opening,
            steady: Assignment::new(),
            stages,
        }
    }
}

impl Descent {
    /// The states of the rank below.
    pub fn lower_members(&self, terms: &mut Terms) -> Term {
        let one = terms.number(1, terms.sort(self.rank));
        let lower = terms.subtract(self.rank, one);
        terms.replace(self.members, self.rank, lower)
    }
}

impl Stage {
    /// The states that this stage shows to be lost.
    pub fn region(&self, terms: &mut Terms) -> Term {
        terms.or(self.moves().iter().map(|each| each.region))
    }

    pub fn moves(&self) -> &[Move] {
        match self {
            Self::Layer(moves) => moves,
            Self::Descent(descent) => &descent.entries,
        }
    }
}

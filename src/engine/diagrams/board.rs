//! The steps of a game as diagrams.

use rustc_hash::FxHashSet;

use super::encoding::{Encoding, Wiring};
use crate::contract::{Bit, Terms};
use crate::solver::Attempt;
use crate::solver::diagram::{Built, Diagram, Diagrams, Transition};

/// Who is to win whatever the comparisons that the bits leave open turn out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Winner {
    Component,
    Environment,
}

#[derive(Clone)]
pub struct Board {
    pub legal: Diagram,
    /// The moves that meet the guarantees.
    pub good: Diagram,
    pub transition: Transition,
    pub inputs: Diagram,
    pub outputs: Diagram,
    /// Whether no comparison that matters is left open.
    pub is_exact: bool,
    /// The open comparisons that are settled after both players have moved.
    hidden: Option<Diagram>,
    winner: Winner,
}

impl Board {
    pub fn new(
        d: &mut Diagrams,
        terms: &Terms,
        encoding: &mut Encoding,
        step: usize,
        winner: Winner,
    ) -> Attempt<Self> {
        let Wiring {
            assumptions,
            guarantees,
            next,
            ..
        } = &encoding.steps[step];
        let clauses =
            [assumptions, guarantees].map(|all| encoding.circuit.all(all.iter().copied()));
        let roots: Vec<_> = clauses.into_iter().chain(next.values().copied()).collect();
        let built = d.of_wires(&encoding.circuit, &roots, &mut Built::default())?;
        let mut seen = FxHashSet::default();
        let mut open = d.order();
        open.retain(|bit| !terms.is_leaf(bit.of));
        if !open.is_empty() {
            seen.extend(built.iter().flat_map(|f| d.support(f)));
            open.retain(|bit| seen.contains(bit));
        }
        let (wiring, is_exact) = (&encoding.steps[step], open.is_empty());
        // The component can see one that reads no output, as if it were an input.
        let late = terms.readers(open.iter().map(|bit| bit.of), |leaf| {
            wiring.outputs.contains(&leaf)
        });
        let is_hidden = |bit: &Bit| winner == Winner::Environment || late.contains(&bit.of);
        let (hidden, mut inputs): (Vec<Bit>, Vec<Bit>) = open.into_iter().partition(is_hidden);
        inputs.extend(encoding.all_bits(&wiring.inputs));
        let mut board = Self {
            legal: built[0].clone(),
            good: built[1].clone(),
            transition: Transition::new(
                d,
                (wiring.next.keys().copied())
                    .zip(built[2..].to_vec())
                    .collect(),
            )?,
            inputs: d.set(&inputs)?,
            outputs: d.set(&encoding.all_bits(&wiring.outputs))?,
            is_exact,
            hidden: (!hidden.is_empty()).then(|| d.set(&hidden)).transpose()?,
            winner,
        };
        board.legal = board.against_component(d, &board.legal)?;
        board.good = !&board.against_component(d, &!&board.good)?;
        Ok(board)
    }

    /// Settles the open comparisons of something that is bad for the component.
    fn against_component(&self, d: &mut Diagrams, harm: &Diagram) -> Attempt<Diagram> {
        match (&self.hidden, self.winner) {
            (None, _) => Ok(harm.clone()),
            (Some(open), Winner::Component) => d.exists(open, harm),
            (Some(open), Winner::Environment) => d.forall(open, harm),
        }
    }

    /// The moves that do not lead to a `lost` state.
    pub fn avoiding(&self, d: &mut Diagrams, lost: &Diagram) -> Attempt<Diagram> {
        let entering = self.transition.before(d, lost)?;
        Ok(!&self.against_component(d, &entering)?)
    }

    /// The legal inputs, in any state, that leave no `safe` output.
    pub fn forcing(&self, d: &mut Diagrams, safe: &Diagram) -> Attempt<Diagram> {
        let answered = d.exists(&self.outputs, safe)?;
        d.and(&self.legal, &!&answered)
    }
}

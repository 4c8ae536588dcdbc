//! A run with every variable's value, and its replay by the evaluator.

use super::Table;
use super::repeat::Repeat;
use crate::contract::{Evaluator, Term, Terms, Value};

/// All steps but the last have outputs.
#[derive(Default)]
pub struct Run {
    pub stretches: Vec<Stretch>,
    /// What the environment aimed for on the way.
    pub aims: Vec<Term>,
    /// Whether the component could have lasted any given time, though not for ever.
    pub could_delay: bool,
}

#[derive(Clone)]
pub enum Stretch {
    Step(Frame),
    Repeat(Repeat),
}

#[derive(Clone)]
pub struct Frame {
    pub values: Vec<(Term, Value)>,
    /// What made the environment's move the right one.
    pub reasons: Term,
}

impl Frame {
    pub fn evaluator(&self) -> Evaluator {
        Evaluator::new(self.values.iter().cloned())
    }
}

impl Stretch {
    pub fn length(&self) -> u64 {
        match self {
            Self::Step(_) => 1,
            Self::Repeat(repeat) => repeat.rounds * repeat.period(),
        }
    }
}

/// The steps of `stretches` with their numbers. If `outline`, only those in the first and last
/// round of each repeat.
pub fn steps(stretches: &[Stretch], mut start: u64, outline: bool) -> Vec<(u64, Frame)> {
    let mut found = Vec::new();
    for stretch in stretches {
        match stretch {
            Stretch::Step(frame) => found.push((start, frame.clone())),
            Stretch::Repeat(repeat) => {
                let stride = if outline { repeat.rounds - 1 } else { 1 };
                for round in (0..repeat.rounds).step_by(stride as usize) {
                    found.extend(steps(
                        &repeat.round(round),
                        start + round * repeat.period(),
                        outline,
                    ));
                }
            }
        }
        start += stretch.length();
    }
    found
}

impl Run {
    pub fn push(&mut self, terms: &Terms, leaves: &[Term], values: &mut Evaluator, reasons: Term) {
        let values = leaves
            .iter()
            .map(|&leaf| (leaf, values.value(terms, leaf).clone()))
            .collect();
        self.stretches
            .push(Stretch::Step(Frame { values, reasons }));
    }

    pub fn length(&self) -> u64 {
        self.stretches.iter().map(Stretch::length).sum()
    }

    pub fn every_step(&self) -> Vec<(u64, Evaluator)> {
        self.evaluators(false)
    }

    /// The steps outside repeats, and those of each repeat's first and last round.
    pub fn outline(&self) -> Vec<(u64, Evaluator)> {
        self.evaluators(true)
    }

    fn evaluators(&self, outline: bool) -> Vec<(u64, Evaluator)> {
        let steps = steps(&self.stretches, 0, outline).into_iter();
        steps
            .map(|(number, frame)| (number, frame.evaluator()))
            .collect()
    }

    /// Whether every step is legal and follows from the one before, and all but the last meet
    /// the guarantees. No solver has a say in this.
    pub fn replays(&self, terms: &Terms, table: &Table) -> bool {
        let mut expected: Option<(u64, Evaluator)> = None;
        let last = self.length() - 1;
        repeats_hold(terms, table, &self.stretches)
            && self.outline().into_iter().all(|(number, mut values)| {
                let follows = (expected.take().filter(|&(due, _)| due == number)).is_none_or(
                    |(_, mut state)| {
                        (table.step.next.keys())
                            .all(|&r| state.value(terms, r) == values.value(terms, r))
                    },
                );
                expected = Some((number + 1, table.step.next_state(terms, &mut values)));
                follows
                    && values.holds(terms, Term::FIRST) == (number == 0)
                    && table
                        .step
                        .assumptions
                        .iter()
                        .all(|&a| values.holds(terms, a))
                    && (number == last || table.step.goals().all(|g| values.holds(terms, g)))
            })
    }
}

/// Values are linear in each repeat's round, so what holds along the edges holds in between.
fn repeats_hold(terms: &Terms, table: &Table, stretches: &[Stretch]) -> bool {
    stretches.iter().all(|stretch| match stretch {
        Stretch::Step(_) => true,
        Stretch::Repeat(repeat) => {
            repeat.valid_rounds(terms, table) >= repeat.rounds
                && [0, repeat.rounds - 1]
                    .iter()
                    .all(|&at| repeats_hold(terms, table, &repeat.round(at)))
        }
    })
}

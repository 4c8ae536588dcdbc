//! The table at which a game is played out: its rules as written, with nothing simplified.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::contract::{Attack, Evaluator, Stage, Term, Terms};
use crate::engine::{Rules, Step};
use crate::explain::simplest::simplest;
use crate::solver::{Attempt, Prover, Solver, Stop};

pub struct Table {
    pub step: Step,
    /// All variables, and [`Term::FIRST`].
    pub leaves: Vec<Term>,
    pub outputs: Vec<Term>,
    /// The other leaves: the inputs, then the registers.
    visible: Vec<Term>,
    environment: Solver,
    pub component: Solver,
    /// The players change as little as they can from the last step.
    last_inputs: Evaluator,
    last_outputs: Evaluator,
    /// What the component would like to play at the next steps.
    pub wished_outputs: VecDeque<Evaluator>,
}

impl Table {
    pub fn new(terms: &mut Terms, rules: &Rules, clauses: &[usize]) -> Self {
        let mut step = rules.step(terms, clauses);
        let leaves = terms.leaves(step.roots().chain([Term::FIRST]));
        for domain in rules.start_domains(terms, leaves.clone()) {
            step.assumptions.push(terms.implies(Term::FIRST, domain));
        }
        let (outputs, mut visible): (_, Vec<Term>) =
            leaves.iter().partition(|&&l| rules.is_output(l));
        visible.sort_by_key(|leaf| step.next.contains_key(leaf));
        Self {
            environment: Solver::with(&step.assumptions),
            component: Solver::with(&Vec::from_iter(step.goals())),
            step,
            leaves,
            outputs,
            visible,
            last_inputs: Evaluator::default(),
            last_outputs: Evaluator::default(),
            wished_outputs: VecDeque::new(),
        }
    }

    /// Also keeps the part of an attack's memory that its stages read.
    pub fn remember(&mut self, terms: &mut Terms, attack: &Attack) {
        let memory: FxHashMap<Term, [Term; 2]> = attack.basis.memory.iter().copied().collect();
        let (mut stages, mut read) = (Vec::from_iter(&attack.stages), Vec::new());
        while let Some(stage) = stages.pop().filter(|_| !memory.is_empty()) {
            read.extend(stage.moves().iter().flat_map(|m| [m.region, m.forcing]));
            if let Stage::Descent(descent) = stage {
                stages.extend(&descent.stages);
            }
        }
        let mut pending = terms.leaves(read);
        while let Some(leaf) = pending.pop() {
            if let Some(&[first, later]) =
                memory.get(&leaf).filter(|_| !self.leaves.contains(&leaf))
            {
                self.step
                    .next
                    .insert(leaf, terms.ite(Term::FIRST, first, later));
                self.leaves.push(leaf);
                self.visible.push(leaf);
                pending.extend(terms.leaves([first, later]));
            }
        }
    }

    /// At the next step both players keep to `values` where they can.
    pub fn wish(&mut self, values: Evaluator) {
        (self.last_inputs, self.last_outputs) = (values.clone(), values);
    }

    /// Simple legal inputs that satisfy `required`, which fixes the state.
    pub fn choose_inputs(&mut self, p: &mut Prover, required: &[Term]) -> Attempt<Evaluator> {
        let is_first = required.contains(&Term::FIRST);
        let mut free = self.visible.clone();
        free.retain(|leaf| {
            *leaf != Term::FIRST && (is_first || !self.step.next.contains_key(leaf))
        });
        let inputs = (self.environment)
            .scoped(required, |s| simplest(p, s, &free, &mut self.last_inputs))?;
        self.last_inputs = inputs.ok_or(Stop::solver("a winning move was not legal"))?;
        Ok(self.last_inputs.clone())
    }

    /// Simple outputs that satisfy the guarantees and `required`, which fixes all else.
    pub fn choose_outputs(
        &mut self,
        p: &mut Prover,
        required: &[Term],
    ) -> Attempt<Option<Evaluator>> {
        if let Some(wished) = self.wished_outputs.pop_front() {
            self.last_outputs = wished;
        }
        let played = (self.component).scoped(required, |s| {
            simplest(p, s, &self.outputs, &mut self.last_outputs)
        })?;
        self.last_outputs = played.clone().unwrap_or_default();
        Ok(played)
    }

    /// Formulas that fix all that the component sees.
    pub fn seen(&self, terms: &mut Terms, inputs: &mut Evaluator) -> Vec<Term> {
        inputs.pins(terms, &self.visible)
    }

    /// Formulas that fix the state after `played`.
    pub fn next_state(&self, terms: &mut Terms, played: &mut Evaluator) -> Vec<Term> {
        let mut state = self.step.next_state(terms, played);
        let leaves = self.step.next.keys().chain([&Term::FIRST]);
        leaves.map(|&leaf| state.pinned(terms, leaf)).collect()
    }
}

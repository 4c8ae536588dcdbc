//! From a contract's rules to a game, and the edits that what-if questions make to them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Game, Part, Rules, Step};
use crate::contract::{Substitution, Term, Terms, Variable, VariableKind};

impl Rules {
    pub fn all_clauses(&self) -> Vec<usize> {
        (0..self.guarantees.len()).collect()
    }

    /// The game with the guarantees `clauses`.
    pub fn game(&self, terms: &mut Terms, clauses: &[usize]) -> Game {
        let step = self.step(terms, clauses);
        let leaves = terms.leaves(step.roots()).into_iter();
        let mut game = Game {
            outputs: leaves.filter(|&leaf| self.is_output(leaf)).collect(),
            first: step.clone(),
            later: step,
        };
        for (step, is_first) in game.steps_mut().into_iter().zip([Term::TRUE, Term::FALSE]) {
            step.rewrite(terms, &mut [(Term::FIRST, is_first)].into_iter().collect());
        }
        let read = terms.leaves(game.first.roots());
        let domains = self.start_domains(terms, read);
        game.first.assumptions.extend(domains);
        game
    }

    /// One step for all times, which tells the first by [`Term::FIRST`].
    pub fn step(&self, terms: &mut Terms, clauses: &[usize]) -> Step {
        let kept = self
            .output_assumptions
            .iter()
            .map(|&term| Part { term, clause: None });
        let chosen = clauses.iter().map(|&clause| Part {
            term: self.guarantees[clause],
            clause: Some(clause),
        });
        let mut step = Step {
            assumptions: self.assumptions.clone(),
            guarantees: chosen.chain(kept).collect(),
            next: BTreeMap::new(),
        };
        for leaf in self.support(terms, step.clauses()) {
            match self.variables[&leaf].kind {
                VariableKind::Input | VariableKind::Undefined => {
                    step.assumptions.extend(self.domain(terms, leaf));
                }
                VariableKind::Output => {
                    let domain = self.domain(terms, leaf);
                    (step.guarantees).extend(domain.map(|term| Part { term, clause: None }));
                }
                VariableKind::Register { next } => _ = step.next.insert(leaf, next),
            }
        }
        step
    }

    /// What the start values of the registers among `leaves` satisfy.
    pub fn start_domains(&self, terms: &mut Terms, leaves: Vec<Term>) -> Vec<Term> {
        (leaves.into_iter().filter(|&leaf| self.next(leaf).is_some()))
            .filter_map(|register| self.domain(terms, register))
            .collect()
    }

    /// Adds a register that stores `next`.
    pub fn delay(&mut self, terms: &mut Terms, next: Term) -> Term {
        let term = terms.fresh(terms.sort(next));
        let (kind, domain) = (VariableKind::Register { next }, None);
        self.variables.insert(term, Variable { term, kind, domain });
        term
    }

    pub fn set_kind(&mut self, leaf: Term, kind: VariableKind) {
        self.variables
            .entry(leaf)
            .and_modify(|variable| variable.kind = kind);
    }

    /// Rewrites the clauses and what the registers store.
    pub fn rewrite(&mut self, terms: &mut Terms, substitution: &mut Substitution) {
        let stored = self
            .variables
            .values_mut()
            .filter_map(|v| match &mut v.kind {
                VariableKind::Register { next } => Some(next),
                _ => None,
            });
        let clauses = [
            &mut self.assumptions,
            &mut self.guarantees,
            &mut self.output_assumptions,
        ];
        for term in stored.chain(clauses.into_iter().flatten()) {
            *term = substitution.apply(terms, *term);
        }
    }

    /// The same rules with the environment in charge of the outputs too.
    pub fn without_outputs(&self) -> Self {
        let mut rules = self.clone();
        for variable in rules
            .variables
            .values_mut()
            .filter(|v| v.kind == VariableKind::Output)
        {
            variable.kind = VariableKind::Input;
        }
        (rules.guarantees, rules.output_assumptions) = (Vec::new(), Vec::new());
        rules
    }

    /// The variables that `roots` depend on, now or through registers.
    pub fn support(&self, terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let reach = self.reach(terms, roots).into_iter();
        let mut support: Vec<Term> = reach.filter(|t| self.variables.contains_key(t)).collect();
        support.sort_unstable();
        support
    }

    /// The terms that `roots` depend on, now or through registers.
    pub fn reach(&self, terms: &Terms, roots: impl IntoIterator<Item = Term>) -> FxHashSet<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(terms.operands(term));
                pending.extend(terms.is_leaf(term).then(|| self.next(term)).flatten());
            }
        }
        seen
    }
}

//! From a contract's clauses to a game.

use std::collections::BTreeMap;

use super::{Game, Part, Step};
use crate::contract::{Contract, Substitution, Term, Terms, Variable, VariableKind};

/// What a contract says, without its names. Explanations edit these to ask what-if questions.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub variables: BTreeMap<Term, Variable>,
    /// None reads a current output.
    pub assumptions: Vec<Term>,
    pub guarantees: Vec<Term>,
    /// What the component must keep true whichever guarantees are chosen.
    pub duties: Vec<Term>,
}

impl Rules {
    /// An assumption over current outputs makes an input legal if some output satisfies it. So
    /// the environment shows such outputs as extra inputs, and the real ones must satisfy it too.
    pub fn new(terms: &mut Terms, contract: &Contract) -> Self {
        let mut rules = Self {
            variables: (contract.variables.iter().map(|v| (v.term, v.clone()))).collect(),
            guarantees: contract.guarantees.iter().map(|g| g.term).collect(),
            ..Self::default()
        };
        let stated: Vec<Term> = contract.assumptions.iter().map(|a| a.term).collect();
        let mut examples = Substitution::default();
        for leaf in terms.leaves(stated.iter().copied()) {
            if rules.is_output(leaf) {
                examples.insert(leaf, rules.twin(terms, leaf, VariableKind::Input));
            }
        }
        for assumption in stated {
            let over_examples = examples.apply(terms, assumption);
            rules.assumptions.push(over_examples);
            if over_examples != assumption {
                rules.duties.push(assumption);
            }
        }
        rules
    }

    pub fn is_output(&self, leaf: Term) -> bool {
        (self.variables.get(&leaf)).is_some_and(|variable| variable.kind == VariableKind::Output)
    }

    pub fn next(&self, leaf: Term) -> Option<Term> {
        match self.variables.get(&leaf)?.kind {
            VariableKind::Register { next } => Some(next),
            _ => None,
        }
    }

    /// Adds a variable with the sort of `like`, and its domain if it has one.
    pub fn twin(&mut self, terms: &mut Terms, like: Term, kind: VariableKind) -> Term {
        let term = terms.fresh(terms.sort(like));
        let domain = self.variables.get(&like).and_then(|v| v.domain.clone());
        self.variables.insert(term, Variable { term, kind, domain });
        term
    }

    /// The game with all guarantees.
    pub fn whole_game(&self, terms: &mut Terms) -> Game {
        self.game(terms, &Vec::from_iter(0..self.guarantees.len()), &[])
    }

    /// The game with the guarantees `clauses`. It also keeps the registers that `watched` needs.
    pub fn game(&self, terms: &mut Terms, clauses: &[usize], watched: &[Term]) -> Game {
        let duties = self.duties.iter().map(|&term| Part { term, clause: None });
        let chosen = clauses.iter().map(|&clause| Part {
            term: self.guarantees[clause],
            clause: Some(clause),
        });
        let mut step = Step {
            assumptions: self.assumptions.clone(),
            guarantees: chosen.chain(duties).collect(),
            next: BTreeMap::new(),
        };
        let mut game = Game::default();
        let mut start_domains = Vec::new();
        for leaf in self.support(terms, step.clauses().chain(watched.iter().copied())) {
            let variable = &self.variables[&leaf];
            let domain = (variable.domain.as_ref()).map(|domain| terms.within(leaf, domain));
            match variable.kind {
                VariableKind::Input | VariableKind::Undefined => step.assumptions.extend(domain),
                VariableKind::Output => {
                    game.outputs.insert(leaf);
                    (step.guarantees).extend(domain.map(|term| Part { term, clause: None }));
                }
                VariableKind::Register { next } => {
                    step.next.insert(leaf, next);
                    start_domains.extend(domain.map(|domain| (leaf, domain)));
                }
            }
        }
        (game.first, game.later) = (step.clone(), step);
        for (step, is_first) in game.steps_mut().into_iter().zip([Term::TRUE, Term::FALSE]) {
            step.rewrite(terms, &mut [(Term::FIRST, is_first)].into_iter().collect());
        }
        let read = terms.leaves(game.first.roots());
        start_domains.retain(|(leaf, _)| !watched.is_empty() || read.binary_search(leaf).is_ok());
        (game.first.assumptions).extend(start_domains.into_iter().map(|(_, domain)| domain));
        game
    }

    /// The variables that `roots` depend on, now or through registers.
    pub fn support(&self, terms: &Terms, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut support = Vec::new();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(terms.operands(term));
                if terms.is_leaf(term) && term != Term::FIRST {
                    support.push(term);
                    pending.extend(self.next(term));
                }
            }
        }
        support.sort_unstable();
        support
    }
}

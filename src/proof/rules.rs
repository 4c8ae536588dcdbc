//! What a contract says, without its names.

use std::collections::BTreeMap;

use crate::contract::{Contract, Substitution, Term, Terms, Variable, VariableKind};

/// Explanations edit these to ask what-if questions.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub variables: BTreeMap<Term, Variable>,
    /// None reads a current output.
    pub assumptions: Vec<Term>,
    pub guarantees: Vec<Term>,
    /// The assumptions over current outputs, which the component must keep whichever guarantees
    /// are chosen.
    pub output_assumptions: Vec<Term>,
    /// Each output that those read, with the input that stands for it in `assumptions`.
    pub examples: Vec<(Term, Term)>,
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
                let example = rules.twin(terms, leaf, VariableKind::Input);
                examples.insert(leaf, example);
                rules.examples.push((leaf, example));
            }
        }
        for assumption in stated {
            let over_examples = examples.apply(terms, assumption);
            rules.assumptions.push(over_examples);
            if over_examples != assumption {
                rules.output_assumptions.push(assumption);
            }
        }
        rules
    }

    pub fn is_output(&self, leaf: Term) -> bool {
        (self.variables.get(&leaf)).is_some_and(|variable| variable.kind == VariableKind::Output)
    }

    /// Whether the environment picks `leaf` at every step.
    pub fn is_input(&self, leaf: Term) -> bool {
        let kind = self.variables.get(&leaf).map(|variable| &variable.kind);
        matches!(kind, Some(VariableKind::Input | VariableKind::Undefined))
    }

    pub fn next(&self, leaf: Term) -> Option<Term> {
        match self.variables.get(&leaf)?.kind {
            VariableKind::Register { next } => Some(next),
            _ => None,
        }
    }

    /// The formula that keeps `leaf` to the values that exist.
    pub fn domain(&self, terms: &mut Terms, leaf: Term) -> Option<Term> {
        Some(terms.within(leaf, self.variables[&leaf].domain.as_ref()?))
    }

    /// Adds a variable with the sort of `like`, and its domain if it has one.
    pub fn twin(&mut self, terms: &mut Terms, like: Term, kind: VariableKind) -> Term {
        let term = terms.fresh(terms.sort(like));
        let domain = self.variables.get(&like).and_then(|v| v.domain.clone());
        self.variables.insert(term, Variable { term, kind, domain });
        term
    }
}

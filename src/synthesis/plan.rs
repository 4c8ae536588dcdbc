//! A strategy with one term for each output, and the invariant that shows it to be right.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::contract::{
    Assignment, Basis, Choice, Number, Sort, Strategy, Substitution, Term, Terms, Variable,
    VariableKind,
};
use crate::engine::Rules;

/// Terms for outputs. One may read others, but none depends on itself.
pub type Outputs = BTreeMap<Term, Term>;

#[derive(Clone)]
pub struct Plan {
    /// The contract's, with the proof's memory as further registers.
    pub rules: Rules,
    pub outputs: Outputs,
    /// Its memory is in `rules`, and its definitions are in `outputs`.
    pub basis: Basis,
    /// What a proof from diagrams shows about its outputs. Its check would not end without them.
    pub lemmas: [Vec<Choice>; 2],
}

impl Plan {
    pub fn new(terms: &mut Terms, rules: &Rules, strategy: &Strategy) -> Self {
        let (mut rules, mut basis) = (rules.clone(), strategy.basis.clone());
        for (register, [first, later]) in std::mem::take(&mut basis.memory) {
            add_register(&mut rules, register, terms.ite(Term::FIRST, first, later));
        }
        for &register in rules.variables.keys() {
            if let Some(next) = (rules.next(register)).filter(|&t| terms.as_constant(t).is_some()) {
                basis.invariant.push(terms.equal(register, next));
            }
        }
        let definitions = std::mem::take(&mut basis.definitions);
        let [first, later] = [0, 1].map(|step| {
            let mut outputs = played(terms, &rules, &strategy.choices[step]);
            outputs.extend(definitions[step].iter().flatten().copied());
            outputs
        });
        // The two steps may define two outputs by each other in opposite ways.
        let mut at_first = inlined(terms, &first).unwrap_or_default();
        let outputs = later.into_iter().map(|(output, later)| {
            let first = at_first.apply(terms, output);
            (output, terms.ite(Term::FIRST, first, later))
        });
        let is_lemma = |choice: &&Choice| {
            !basis.layouts.is_empty() && choice.options.iter().all(Vec::is_empty)
        };
        Self {
            outputs: outputs.collect(),
            lemmas: (strategy.choices.each_ref())
                .map(|choices| choices.iter().filter(is_lemma).cloned().collect()),
            rules,
            basis,
        }
    }

    /// The conjuncts of what holds of the state at each step but the first.
    pub fn invariant(&self, terms: &mut Terms) -> Vec<Term> {
        let aliases = self.basis.aliases.iter().flatten();
        let equations = aliases.map(|&(register, value)| terms.equal(register, value));
        equations.chain(self.basis.invariant.clone()).collect()
    }

    /// Each register with what it stores.
    pub fn registers(&self) -> impl Iterator<Item = (Term, Term)> {
        (self.rules.variables.keys()).filter_map(|&leaf| Some((leaf, self.rules.next(leaf)?)))
    }
}

pub fn add_register(rules: &mut Rules, term: Term, next: Term) {
    let (kind, domain) = (VariableKind::Register { next }, None);
    (rules.variables).insert(term, Variable { term, kind, domain });
}

/// The value nearest to `false` or 0 that `leaf` can have.
pub fn simplest(terms: &mut Terms, rules: &Rules, leaf: Term) -> Term {
    let domain = rules.variables.get(&leaf).and_then(|v| v.domain.clone());
    match (terms.sort(leaf), domain) {
        (Sort::Bool, _) => Term::FALSE,
        (sort, Some((low, high))) => terms.number(Number::ZERO.max(low).min(high), sort),
        (sort, None) => terms.number(0, sort),
    }
}

/// For each output, its term in the first option that keeps the promise.
fn played(terms: &mut Terms, rules: &Rules, choices: &[Choice]) -> Outputs {
    let all = rules
        .variables
        .keys()
        .filter(|&&leaf| rules.is_output(leaf));
    let mut outputs: Outputs = all.map(|&o| (o, simplest(terms, rules, o))).collect();
    for choice in choices {
        let picked = choice.options.iter().flatten().map(|pick| pick.0);
        let unpicked: Outputs = picked.map(|output| (output, outputs[&output])).collect();
        for (from_last, option) in choice.options.iter().rev().enumerate() {
            let mut whole = unpicked.clone();
            whole.extend(option.iter().copied());
            let is_played = match from_last {
                0 => Term::TRUE,
                _ => Substitution::from_iter(whole.clone()).apply(terms, choice.promise),
            };
            for (output, value) in whole {
                outputs.insert(output, terms.ite(is_played, value, outputs[&output]));
            }
        }
    }
    outputs
}

/// All that `roots` are computed from in one step, each after what it reads. `None` for a cycle.
pub fn in_order(
    terms: &Terms,
    outputs: &Outputs,
    roots: impl IntoIterator<Item = Term>,
) -> Option<Vec<Term>> {
    let mut pending: Vec<(Term, bool)> = roots.into_iter().map(|root| (root, false)).collect();
    pending.reverse();
    let (mut is_done, mut order) = (FxHashMap::default(), Vec::new());
    while let Some((term, is_leaving)) = pending.pop() {
        match (is_leaving, is_done.get(&term)) {
            (true, _) => {
                is_done.insert(term, true);
                order.push(term);
            }
            (false, Some(true)) => {}
            (false, Some(false)) => return None,
            (false, None) => {
                is_done.insert(term, false);
                pending.push((term, true));
                let read = terms.operands(term).iter().chain(outputs.get(&term));
                pending.extend(read.rev().map(|&operand| (operand, false)));
            }
        }
    }
    Some(order)
}

/// Replaces each of `outputs` by a term that reads none of them. `None` for a cycle.
pub fn inlined(terms: &mut Terms, outputs: &Outputs) -> Option<Substitution> {
    let mut inline = Substitution::default();
    for output in in_order(terms, outputs, outputs.keys().copied())? {
        if let Some(&value) = outputs.get(&output) {
            let value = inline.apply(terms, value);
            inline.insert(output, value);
        }
    }
    Some(inline)
}

/// Makes terms speak of the first step, or of a later one.
pub fn at_step(is_first: bool) -> Substitution {
    Substitution::from_iter([(Term::FIRST, Terms::truth(is_first))])
}

pub fn equations(terms: &mut Terms, assignment: &Assignment) -> Vec<Term> {
    let each = assignment.iter().map(|&(a, b)| terms.equal(a, b));
    each.collect()
}

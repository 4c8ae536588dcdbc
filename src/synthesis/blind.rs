//! Finds a strategy that reads nothing hidden, where the one from the proof does.
//!
//! A **scenario** fixes each hidden value. A component that is right in several scenarios at once
//! plays a game in which nothing is hidden. If it loses that game, no implementation exists. If it
//! wins, its strategy is tried on the contract, and a failure there gives one more scenario.

use std::collections::BTreeSet;

use super::plan::{Plan, add_register, equations, simplest};
use super::sight::{Guess, Sight};
use super::{Job, decide};
use crate::contract::{Assignment, Op, Sort, Term, Terms, Variable, VariableKind};
use crate::engine::{Decision, Rules};
use crate::outcome::Refusal;
use crate::solver::Prover;

const MOST_SCENARIOS: usize = 8;
const MOST_NAMED: usize = 3;

impl Job<'_> {
    /// The hidden inputs and the registers with start values that the outputs depend on.
    pub fn hidden_reads(&self, terms: &mut Terms, plan: &Plan) -> BTreeSet<Term> {
        let mut sight = Sight::new(terms, self.contract, &plan.rules);
        let mut roots: Vec<Term> = plan.outputs.values().copied().collect();
        let mut leaves = plan.rules.support(terms, roots.clone());
        leaves.retain(|leaf| !sight.visible.contains(leaf));
        roots.extend(leaves.iter().filter_map(|&leaf| plan.rules.next(leaf)));
        leaves.retain(|&leaf| plan.rules.is_input(leaf));
        leaves.extend(sight.starts_read(terms, &roots));
        leaves.into_iter().collect()
    }

    pub fn without_hidden_reads(&mut self, p: &mut Prover, seeing: &Plan) -> Result<Plan, Refusal> {
        let read = self.hidden_reads(&mut p.terms, seeing);
        let mut plan = self.guessing(&mut p.terms, seeing);
        let mut scenarios = vec![self.scenario(&mut p.terms, &[])];
        while scenarios.len() < MOST_SCENARIOS {
            let opening = match self.tried(p, &plan) {
                Ok(proved) => return Ok(proved),
                Err(Some(opening)) => opening,
                Err(None) => break,
            };
            let mut scenario = self.scenario(&mut p.terms, &opening);
            if scenarios.contains(&scenario) {
                // The value that matters comes at a later step.
                scenario = self.next_scenario(&mut p.terms, &scenarios[scenarios.len() - 1]);
            }
            scenarios.push(scenario);
            let rules = self.in_scenarios(&mut p.terms, &scenarios);
            plan = match decide(p, self.options, &rules) {
                Decision::Realizable(_, strategy) => Plan::new(&mut p.terms, &rules, &strategy),
                Decision::Unrealizable(_) => return Err(self.refusal(&read, true)),
                Decision::Unknown { .. } => break,
            };
            plan = self.polished(p, plan);
        }
        p.in_time()?;
        Err(self.refusal(&read, false))
    }

    /// The plan that takes each hidden value to be the simplest. Its invariant is of no use.
    fn guessing(&mut self, terms: &mut Terms, seeing: &Plan) -> Plan {
        let mut plan = seeing.clone();
        let mut sight = Sight::new(terms, self.contract, &seeing.rules);
        let mut guess = with_copies(terms, (&seeing.rules, &mut sight), &[], &mut plan.rules);
        for value in plan.outputs.values_mut() {
            *value = guess.apply(terms, &mut sight, *value);
        }
        self.labels.follow(terms, &mut sight, &mut guess);
        plan
    }

    /// The plan with a proof for the contract, or else the opening that beats it, if one is known.
    fn tried(&self, p: &mut Prover, plan: &Plan) -> Result<Plan, Option<Assignment>> {
        let mut own = self.rules.clone();
        for leaf in (plan.rules).support(&p.terms, plan.outputs.values().copied()) {
            own.variables
                .insert(leaf, plan.rules.variables[&leaf].clone());
        }
        let mut bound = own.clone();
        let played = equations(&mut p.terms, &Vec::from_iter(plan.outputs.clone()));
        bound.guarantees.splice(..0, played);
        match p.sharing_time(0.5, |p| decide(p, self.options, &bound)) {
            Decision::Realizable(_, strategy) => Ok(Plan {
                outputs: plan.outputs.clone(),
                ..Plan::new(&mut p.terms, &own, &strategy)
            }),
            Decision::Unrealizable(refutation) => Err(Some(refutation.attack.opening)),
            Decision::Unknown { .. } => Err(None),
        }
    }

    /// A value for each hidden input and each start value, from `picks` where they have one.
    fn scenario(&self, terms: &mut Terms, picks: &[(Term, Term)]) -> Assignment {
        let sight = Sight::new(terms, self.contract, self.rules);
        let leaves = self.rules.variables.keys().copied();
        let hidden = leaves.filter(|&v| !self.rules.is_output(v) && !sight.visible.contains(&v));
        let picks: rustc_hash::FxHashMap<Term, Term> = picks.iter().copied().collect();
        let value = |leaf| match picks.get(&leaf) {
            Some(&picked) => (leaf, picked),
            None => (leaf, simplest(terms, self.rules, leaf)),
        };
        hidden.map(value).collect()
    }

    /// Has other values than `last` wherever it can.
    fn next_scenario(&self, terms: &mut Terms, last: &Assignment) -> Assignment {
        let other = |&(leaf, value): &(Term, Term)| {
            let other = match terms.sort(leaf) {
                Sort::Bool => terms.not(value),
                sort => {
                    let one = terms.number(1, sort);
                    terms.apply(Op::Add, &[value, one])
                }
            };
            let domain = self.rules.variables[&leaf].domain.as_ref();
            let exists = domain.map_or(Term::TRUE, |domain| terms.within(other, domain));
            (leaf, terms.ite(exists, other, value))
        };
        last.iter().map(other).collect()
    }

    /// The component must keep the guarantees in each scenario for as long as that is legal.
    fn in_scenarios(&self, terms: &mut Terms, scenarios: &[Assignment]) -> Rules {
        let mut sight = Sight::new(terms, self.contract, self.rules);
        let (about_hidden, assumptions): (Vec<Term>, _) =
            (self.rules.assumptions.iter()).partition(|&&one| sight.reads_hidden(terms, one));
        let about_hidden = terms.and(about_hidden);
        let mut rules = Rules {
            variables: self.rules.variables.clone(),
            assumptions,
            ..Rules::default()
        };
        let mut kept = BTreeSet::new();
        for scenario in scenarios {
            let mut guess = with_copies(terms, (self.rules, &mut sight), scenario, &mut rules);
            let mut is_legal = guess.apply(terms, &mut sight, about_hidden);
            if is_legal != Term::TRUE {
                let before = terms.fresh(Sort::Bool);
                let so_far = terms.ite(Term::FIRST, Term::TRUE, before);
                is_legal = terms.and([so_far, is_legal]);
                add_register(&mut rules, before, is_legal);
            }
            for &clause in (self.rules.guarantees.iter()).chain(&self.rules.output_assumptions) {
                let clause = guess.apply(terms, &mut sight, clause);
                kept.insert(terms.implies(is_legal, clause));
            }
        }
        rules.guarantees = kept.into_iter().collect();
        rules
    }

    fn refusal(&self, read: &BTreeSet<Term>, is_proved: bool) -> Refusal {
        let mut described: Vec<(String, &str)> = read.iter().map(|&t| self.describe(t)).collect();
        described.dedup();
        let mut names: Vec<&str> = described.iter().map(|one| &*one.0).collect();
        if names.len() > MOST_NAMED {
            names.splice(MOST_NAMED.., ["more"]);
        }
        let names = names.join(", and ");
        // A scenario gives a function one result for all arguments, which its contract may forbid.
        let why = match is_proved && self.contract.open_calls.is_empty() {
            true => {
                format!("any component would have to see what only the environment has: {names}")
            }
            false => format!(
                "the strategy sees what only the environment has, and none was found that does \
                 not: {names}"
            ),
        };
        let remedy = described.first().map(|one| one.1.to_owned());
        Refusal { why, remedy }
    }

    /// What a hidden value is, and what the user can do about it.
    fn describe(&self, leaf: Term) -> (String, &'static str) {
        let name = |term| {
            let mut signals = self.contract.signals.iter();
            signals.find(|one| one.term == term).map(|one| &one.name)
        };
        let initialise = "give each unguarded `pre` a first value, as in `0 -> pre x`";
        let kind = self.contract.variable(leaf).map(|variable| &variable.kind);
        match (kind, name(leaf)) {
            (Some(VariableKind::Input), Some(call)) => (
                format!("the result of `{call}`"),
                "give the callee a body, or make its results inputs",
            ),
            (Some(&VariableKind::Register { next }), Some(constant)) if next == leaf => (
                format!("the constant `{constant}`"),
                "declare it outside the contract, or make it an input",
            ),
            (Some(&VariableKind::Register { next }), _) => match name(next) {
                Some(stored) => (format!("the start value of `pre {stored}`"), initialise),
                None => ("the start value of a `pre`".into(), initialise),
            },
            (Some(VariableKind::Undefined), _) => (
                "the result of a division by zero or of an index out of range".into(),
                "guard each division and each index",
            ),
            _ => (
                "the outputs that show an input to be legal".into(),
                "make each assumption over current outputs a guarantee",
            ),
        }
    }
}

/// The guess of these `values`. Each register that depends on them gets a copy in `extended`.
fn with_copies(
    terms: &mut Terms,
    (rules, sight): (&Rules, &mut Sight),
    values: &[(Term, Term)],
    extended: &mut Rules,
) -> Guess {
    let stored: Assignment = (sight.secrets.iter())
        .filter_map(|&leaf| Some((leaf, rules.next(leaf)?)))
        .collect();
    let copies: Assignment = (stored.iter())
        .map(|&(register, _)| (register, terms.fresh(terms.sort(register))))
        .collect();
    let mut guess = Guess::new(terms, (rules, sight), values, &copies);
    for ((register, next), (_, term)) in stored.into_iter().zip(copies) {
        let next = guess.apply(terms, sight, next);
        let copy = Variable {
            term,
            kind: VariableKind::Register { next },
            ..rules.variables[&register].clone()
        };
        extended.variables.insert(term, copy);
    }
    guess
}

//! Terms for an output that follow the wording of the guarantees.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::Polisher;
use super::judge::Group;
use crate::contract::{Assignment, Op, Sort, Substitution, Term, Terms};
use crate::engine::conjuncts;
use crate::engine::logic::Chooser;
use crate::synthesis::plan::{Outputs, in_order, inlined, simplest};

/// How many values are tried where no case applies.
const MOST_DEFAULTS: usize = 6;

/// Where the condition holds, a goal is met by giving the output this value.
#[derive(Clone, Copy)]
struct Case {
    condition: Term,
    value: Term,
    /// Whether no other value would do.
    is_forced: bool,
}

impl Polisher<'_> {
    /// Gives each output that a guarantee defines that equation. Returns those outputs.
    pub(super) fn adopt_definitions(&mut self, group: &mut Group) -> BTreeSet<Term> {
        let mut definitions = Outputs::new();
        // In `a = b` it is `a` that is defined, unless something else defines that.
        for side in [0, 1] {
            for &output in group.outputs.keys() {
                for goal in self.goals_of(output) {
                    let Some(value) = definition(&mut self.p.terms, goal, output, side)
                        .filter(|_| !definitions.contains_key(&output))
                    else {
                        continue;
                    };
                    let read = in_order(&self.p.terms, &definitions, [value]).unwrap_or_default();
                    definitions.extend((!read.contains(&output)).then_some((output, value)));
                }
            }
        }
        let mut definitions = Vec::from_iter(definitions);
        definitions.retain(|&(_, value)| !self.sight.reads_hidden(&mut self.p.terms, value));
        // The proof may have solved one of these equations for another output.
        let mut inline = inlined(&mut self.p.terms, &group.outputs).unwrap_or_default();
        let mut apart: Assignment = (group.outputs.keys())
            .map(|&output| (output, inline.apply(&mut self.p.terms, output)))
            .collect();
        apart.extend(&definitions);
        if !self.adopt(group, &definitions) && !self.adopt(group, &apart) {
            definitions.retain(|&definition| self.adopt(group, &[definition]));
        }
        definitions.into_iter().map(|(output, _)| output).collect()
    }

    /// Outputs that depend on each other's choice can only be changed together.
    pub(super) fn adopt_all_at_once(&mut self, group: &mut Group, free: &[Term]) {
        if free.len() < 2 {
            return;
        }
        let mut defined = group.outputs.clone();
        defined.retain(|output, _| !free.contains(output));
        let stated: IndexSet<Term> =
            (group.outputs.keys().flat_map(|&o| self.goals_of(o))).collect();
        let terms = &mut self.p.terms;
        let constants: Assignment = (free.iter())
            .map(|&output| (output, simplest(terms, self.rules, output)))
            .collect();
        let mut inline = inlined(terms, &defined).unwrap_or_default();
        let goals = inline.apply_all(terms, &Vec::from_iter(stated));
        let mut in_turn = Outputs::from_iter(constants.clone());
        let chooser = Chooser::new(terms, &goals, |leaf| in_turn.contains_key(&leaf));
        for (output, completed, values) in chooser.into_slots() {
            let goals = conjuncts(&mut self.p.terms, completed);
            let default = values.last().copied().unwrap_or(in_turn[&output]);
            let rules = self.rules_for(output, &goals, &[default]);
            in_turn.extend(rules.first().map(|&rule| (output, self.presentable(rule))));
        }
        let present = Vec::from_iter(free.iter().map(|output| (*output, group.outputs[output])));
        for proposal in [constants, Vec::from_iter(in_turn)] {
            let mut cost = |all: &Assignment| all.iter().map(|one| self.cost(one.1)).sum::<usize>();
            if cost(&proposal) < cost(&present) && self.adopt(group, &proposal) {
                return;
            }
        }
    }

    /// Gives `output` the plainest of the terms that suggest themselves.
    pub(super) fn replace(&mut self, group: &mut Group, output: Term) {
        if self.judge.is_tired(self.p) {
            return;
        }
        let (stated, present) = (self.goals_of(output), group.outputs[&output]);
        let terms = &mut self.p.terms;
        let mut inline = inlined(terms, &dependents(terms, &group.outputs, output));
        let mut reading = |goals: &[Term]| {
            let mut goals = (inline.get_or_insert_default()).apply_all(terms, goals);
            let readers = terms.readers(goals.iter().copied(), |leaf| leaf == output);
            goals.retain(|goal| readers.contains(goal));
            goals
        };
        let (stated, all) = (reading(&stated), reading(&group.goals));
        let mut values = IndexSet::from([simplest(terms, self.rules, output)]);
        for goals in [&stated, &all] {
            let slots = Chooser::new(terms, goals, |leaf| leaf == output).into_slots();
            values.extend(slots.into_iter().flat_map(|slot| slot.2));
        }
        let mut values = Vec::from_iter(values);
        values.sort_by_cached_key(|&value| self.cost(value));
        values.truncate(MOST_DEFAULTS);
        values.push(present);
        let mut proposals = values.clone();
        for goals in [stated, all] {
            proposals.extend(self.rules_for(output, &goals, &values));
        }
        let mut forms = IndexSet::from([self.tidier.apply(&mut self.p.terms, present)]);
        for proposal in proposals {
            let split = self.split(proposal);
            forms.extend([proposal, split].map(|form| self.presentable(form)));
        }
        let mut forms = Vec::from_iter(forms);
        forms.sort_by_cached_key(|&form| self.cost(form));
        _ = (forms.into_iter()).any(|form| self.adopt_if_plainer(group, output, form));
    }

    fn goals_of(&self, output: Term) -> Vec<Term> {
        self.stated.get(&output).cloned().unwrap_or_default()
    }

    /// Terms that give `output` what the `goals` ask for, and else one of the `defaults`.
    fn rules_for(&mut self, output: Term, goals: &[Term], defaults: &[Term]) -> Vec<Term> {
        let terms = &mut self.p.terms;
        if terms.sort(output) == Sort::Bool {
            let all = terms.and(goals.iter().copied());
            let [may_be_false, may_be_true] =
                [Term::FALSE, Term::TRUE].map(|value| terms.replace(all, output, value));
            return vec![terms.not(may_be_false), may_be_true];
        }
        let mut cases: Vec<Case> = (goals.iter().filter_map(|&g| case(terms, g, output))).collect();
        cases.sort_by_key(|case| !case.is_forced);
        let forced = cases.partition_point(|case| case.is_forced);
        let mut rules = Vec::new();
        for listed in [&cases[..], &cases[..forced]] {
            for &default in defaults {
                let rule = listed.iter().rfold(default, |otherwise, case| {
                    let value = terms.replace(case.value, output, default);
                    terms.ite(case.condition, value, otherwise)
                });
                rules.push(rule);
            }
        }
        rules
    }

    /// The same value, with one `->` at the top in place of those inside.
    pub(super) fn split(&mut self, term: Term) -> Term {
        let terms = &mut self.p.terms;
        let cone = terms.cone_until([term], |term| self.labels.ghosts.contains_key(&term));
        let operands = cone.iter().flat_map(|&term| terms.operands(term));
        let ghosts = operands.filter(|term| self.labels.ghosts.contains_key(term));
        let kept: Assignment = ghosts.map(|&ghost| (ghost, ghost)).collect();
        let [first, later] = [Term::TRUE, Term::FALSE].map(|is_first| {
            let pairs = kept.iter().copied().chain([(Term::FIRST, is_first)]);
            Substitution::from_iter(pairs).apply(terms, term)
        });
        terms.ite(Term::FIRST, first, later)
    }
}

/// The other outputs that depend on `output`.
fn dependents(terms: &Terms, outputs: &Outputs, output: Term) -> Outputs {
    let mut reached = BTreeSet::from([output]);
    for term in in_order(terms, outputs, outputs.keys().copied()).unwrap_or_default() {
        let mut read = terms.operands(term).iter().chain(outputs.get(&term));
        if read.any(|operand| reached.contains(operand)) {
            reached.insert(term);
        }
    }
    let mut found = outputs.clone();
    found.retain(|other, _| *other != output && reached.contains(other));
    found
}

/// The value that `goal` gives `output`, if that stands alone on this `side` of an equation.
fn definition(terms: &mut Terms, goal: Term, output: Term, side: usize) -> Option<Term> {
    let (atom, positive) = terms.polarity(goal);
    if atom == output {
        return Some(Terms::truth(positive));
    }
    let (Op::Eq, &[a, b]) = (terms.op(atom)?, terms.operands(atom)) else {
        return None;
    };
    let (own, value) = [(a, b), (b, a)][side];
    let is_known = positive || terms.sort(own) == Sort::Bool;
    (own == output && is_known).then(|| terms.signed(value, positive))
}

/// Reads `goal` as a demand on the number `output` under a condition.
fn case(terms: &mut Terms, goal: Term, output: Term) -> Option<Case> {
    let readers = terms.readers([goal], |leaf| leaf == output);
    let (mut conditions, mut demand) = (Vec::new(), goal);
    loop {
        let operands = terms.operands(demand).to_vec();
        let (reading, others): (Vec<Term>, Vec<Term>) =
            operands.iter().partition(|t| readers.contains(t));
        match (terms.op(demand), &operands[..]) {
            (Some(Op::Implies), &[condition, then]) if reading == [then] => {
                conditions.push(condition);
            }
            (Some(Op::Or), _) if !reading.is_empty() => {
                conditions.extend(others.into_iter().map(|other| terms.not(other)));
            }
            _ => break,
        }
        demand = reading[0];
    }
    let value = match (terms.op(demand), terms.operands(demand)) {
        (Some(Op::Eq | Op::Le), &[own, value] | &[value, own]) if own == output => value,
        _ => {
            let mut slots = Chooser::new(terms, &[demand], |leaf| leaf == output).into_slots();
            *slots.pop()?.2.first()?
        }
    };
    let (condition, is_forced) = (terms.and(conditions), terms.op(demand) == Some(Op::Eq));
    (is_forced || condition != Term::TRUE).then_some(Case {
        condition,
        value,
        is_forced,
    })
}

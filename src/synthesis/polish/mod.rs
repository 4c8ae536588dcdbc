//! Makes a plan plainer. It proposes other terms for the outputs, and takes those that still keep
//! the guarantees and the invariant. The effort is counted, so that runs give the same code.

mod candidates;
mod judge;
mod shrink;
mod tidy;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::plan::{Outputs, Plan, at_step, in_order};
use super::sight::{Guess, Labels, Sight};
use crate::contract::{Contract, Substitution, Term, Terms};
use crate::engine::{Rules, conjuncts};
use crate::solver::Prover;
use judge::{Group, Judge};
use tidy::Tidier;

/// In terms visited, with a price for each query.
const EFFORT: usize = 6_000_000;
/// What a term costs that no node could compute.
const HIDDEN_COST: usize = 1_000_000;
const ROUNDS: usize = 3;

pub fn run(p: &mut Prover, contract: &Contract, labels: &mut Labels, mut plan: Plan) -> Plan {
    let terms = &mut p.terms;
    let mut sight = Sight::new(terms, contract, &plan.rules);
    let mut guess = Guess::new(terms, (&plan.rules, &sight), &[], &[]);
    labels.follow(terms, &mut sight, &mut guess);
    let named = with_ghosts(terms, labels, &mut sight, &plan.outputs);
    let mut groups = judge::groups(terms, &plan, &named);
    let mut polisher = Polisher {
        judge: Judge::new(terms, &plan),
        tidier: Tidier::new(contract, labels),
        stated: stated_goals(terms, contract, &plan),
        rules: &plan.rules,
        labels,
        sight,
        guess,
        p,
    };
    groups.sort_by_key(|group| group.goals.len());
    let (mut effort, mut polished) = (EFFORT, Outputs::new());
    for (left, mut group) in (1..=groups.len()).rev().zip(groups) {
        // Most groups need little, so the share is generous.
        let share = effort / left.min(4);
        polisher.judge.begin(&mut polisher.p.terms, &group, share);
        polisher.polish(&mut group);
        effort -= share - polisher.judge.effort;
        polished.append(&mut group.outputs);
    }
    let changed = |leaf: Term| polished.get(&leaf) != named.get(&leaf);
    for lemmas in &mut plan.lemmas {
        lemmas.retain(|lemma| !p.terms.leaves([lemma.given]).into_iter().any(changed));
    }
    plan.outputs = polished;
    plan
}

/// A proof speaks of the later steps apart. This finds the contract's ghosts in it again.
fn with_ghosts(terms: &mut Terms, labels: &Labels, sight: &mut Sight, old: &Outputs) -> Outputs {
    let (mut later, mut named) = (at_step(false), Substitution::default());
    for ghost in BTreeSet::from_iter(labels.ghosts.keys().copied()) {
        let image = later.apply(terms, ghost);
        if terms.op(image).is_some() && !sight.reads_hidden(terms, ghost) {
            named.insert(image, ghost);
        }
    }
    let mut new = old.clone();
    for value in new.values_mut() {
        if let &[Term::FIRST, first, later] = terms.operands(*value)
            && terms.op(*value) == Some(crate::contract::Op::Ite)
        {
            let later = named.apply(terms, later);
            *value = terms.ite(Term::FIRST, first, later);
        }
    }
    match in_order(terms, &new, new.keys().copied()) {
        Some(_) => new,
        None => old.clone(),
    }
}

/// For each output, the conjuncts of the guarantees that read it, in source order. A register that
/// always holds one truth is replaced, which makes `H(p)` into `p`.
fn stated_goals(terms: &mut Terms, contract: &Contract, plan: &Plan) -> FxHashMap<Term, Vec<Term>> {
    let aliases = plan.basis.aliases.iter().flatten().copied();
    let mut settled: Substitution =
        (aliases.filter(|&(_, value)| value == Term::TRUE || value == Term::FALSE)).collect();
    let formulas: FxHashMap<Term, Term> = (contract.guarantees.iter())
        .map(|clause| (clause.term, clause.stated()))
        .collect();
    let mut stated: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
    for clause in (plan.rules.guarantees.iter()).chain(&plan.rules.output_assumptions) {
        let formula = settled.apply(terms, *formulas.get(clause).unwrap_or(clause));
        for goal in conjuncts(terms, formula) {
            let leaves = terms.leaves([goal]).into_iter();
            for output in leaves.filter(|&leaf| plan.rules.is_output(leaf)) {
                stated.entry(output).or_default().push(goal);
            }
        }
    }
    stated
}

struct Polisher<'a> {
    p: &'a mut Prover,
    rules: &'a Rules,
    labels: &'a Labels,
    stated: FxHashMap<Term, Vec<Term>>,
    sight: Sight,
    guess: Guess,
    tidier: Tidier<'a>,
    judge: Judge,
}

impl Polisher<'_> {
    fn polish(&mut self, group: &mut Group) {
        let defined = self.adopt_definitions(group);
        let free = group
            .outputs
            .keys()
            .filter(|output| !defined.contains(output));
        let free: Vec<Term> = free.copied().collect();
        self.adopt_all_at_once(group, &free);
        for _ in 0..ROUNDS {
            let before = group.outputs.clone();
            free.iter().for_each(|&output| self.replace(group, output));
            free.iter().for_each(|&output| self.shrink(group, output));
            if group.outputs == before {
                break;
            }
        }
    }

    /// Takes the `changes` if the plan stays right with them.
    fn adopt(&mut self, group: &mut Group, changes: &[(Term, Term)]) -> bool {
        let mut outputs = group.outputs.clone();
        outputs.extend(changes.iter().copied());
        let is_right = outputs == group.outputs || self.judge.accepts(self.p, group, &outputs);
        if is_right {
            group.outputs = outputs;
        }
        is_right
    }

    fn adopt_if_plainer(&mut self, group: &mut Group, output: Term, value: Term) -> bool {
        self.cost(value) < self.cost(group.outputs[&output])
            && self.adopt(group, &[(output, value)])
    }

    /// About how long it is to read. A ghost counts as its name.
    fn cost(&mut self, root: Term) -> usize {
        let terms = &mut self.p.terms;
        let is_hidden = self.sight.reads_hidden(terms, root);
        let cone = terms.cone_until([root], |term| self.labels.ghosts.contains_key(&term));
        self.judge.spend(cone.len());
        let own = |&term: &Term| {
            let is_state = self.rules.next(term).is_some() && !self.sight.visible.contains(&term);
            let is_read = terms.is_leaf(term) && term != Term::FIRST;
            terms.operands(term).len() + 2 * usize::from(is_state) + usize::from(is_read)
        };
        let name = usize::from(cone.is_empty());
        cone.iter().map(own).sum::<usize>() + name + HIDDEN_COST * usize::from(is_hidden)
    }

    /// Tidy, and with the simplest values in place of the hidden ones.
    fn presentable(&mut self, term: Term) -> Term {
        let terms = &mut self.p.terms;
        let term = self.tidier.apply(terms, term);
        let term = self.guess.apply(terms, &mut self.sight, term);
        self.tidier.apply(terms, term)
    }
}

//! Tells whether a plan stays right with other terms for some outputs.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Evaluator, Substitution, Term, Terms};
use crate::engine::conjuncts;
use crate::solver::{Prover, Solver};
use crate::synthesis::plan::{Outputs, Plan, inlined};

/// What a query costs besides the terms in it, and what one costs that Z3 does not finish.
const QUERY_EFFORT: usize = 600;
const FAILURE_EFFORT: usize = 400_000;
const MOST_POINTS: usize = 40;
/// The values at the points are forgotten once this many terms are new, and no term is proposed
/// once that many are.
const REMEMBERED_TERMS: usize = 20_000;
const MOST_NEW_TERMS: usize = 600_000;

/// Outputs that share no goal with any others.
#[derive(Default)]
pub struct Group {
    pub outputs: Outputs,
    /// What a step must achieve: conjuncts of the guarantees, and of the next invariant.
    pub goals: Vec<Term>,
    size: usize,
}

pub fn groups(terms: &mut Terms, plan: &Plan, outputs: &Outputs) -> Vec<Group> {
    let (rules, mut successor) = (&plan.rules, Substitution::from_iter(plan.registers()));
    let mut wanted = [&rules.guarantees[..], &rules.output_assumptions].concat();
    wanted.extend(outputs.keys().filter_map(|&o| rules.domain(terms, o)));
    let invariant = plan.invariant(terms);
    wanted.extend(successor.apply_all(terms, &invariant));
    let goals: IndexSet<Term> = (wanted.into_iter().flat_map(|t| conjuncts(terms, t))).collect();

    let roots = || goals.iter().chain(outputs.values()).copied();
    let readers = terms.readers(roots(), |leaf| rules.is_output(leaf));
    let mut leaders = Leaders::default();
    for term in terms.cone(roots().chain(outputs.keys().copied())) {
        let read = terms.operands(term).iter().chain(outputs.get(&term));
        (read.filter(|t| readers.contains(t))).for_each(|&read| leaders.join(term, read));
    }
    let mut groups: BTreeMap<Term, Group> = BTreeMap::new();
    for (&output, &value) in outputs {
        let group = groups.entry(leaders.of(output)).or_default();
        group.outputs.insert(output, value);
    }
    for goal in goals.into_iter().filter(|goal| readers.contains(goal)) {
        groups.entry(leaders.of(goal)).or_default().goals.push(goal);
    }
    for group in groups.values_mut() {
        group.size = terms.cone(group.goals.iter().copied()).len();
    }
    groups.into_values().collect()
}

/// Each class of terms is led by its least.
#[derive(Default)]
struct Leaders(FxHashMap<Term, Term>);

impl Leaders {
    fn of(&mut self, term: Term) -> Term {
        let way = std::iter::successors(Some(term), |term| self.0.get(term).copied());
        let mut way: Vec<Term> = way.collect();
        let leader = way.pop().unwrap_or(term);
        self.0.extend(way.into_iter().map(|term| (term, leader)));
        leader
    }

    fn join(&mut self, a: Term, b: Term) {
        let (a, b) = (self.of(a), self.of(b));
        self.0.extend((a != b).then(|| (a.max(b), a.min(b))));
    }
}

pub struct Judge {
    /// Holds what is known at the start of any step.
    solver: Solver,
    /// Formulas without outputs that follow from that.
    shown: FxHashSet<Term>,
    /// Steps at which some proposal failed, as they were found and with what was evaluated since.
    points: VecDeque<[Evaluator; 2]>,
    /// How many terms there were at first, and when the points were last cleared.
    sizes: [usize; 2],
    pub effort: usize,
}

impl Judge {
    pub fn new(terms: &mut Terms, plan: &Plan) -> Self {
        let (rules, invariant) = (&plan.rules, plan.invariant(terms));
        let mut solver = Solver::with(&rules.assumptions);
        let invariant = terms.and(invariant);
        solver.assert(terms.or([Term::FIRST, invariant]));
        for &leaf in rules.variables.keys() {
            match rules.domain(terms, leaf) {
                Some(domain) if rules.is_input(leaf) => solver.assert(domain),
                Some(start) if !rules.is_output(leaf) => {
                    solver.assert(terms.implies(Term::FIRST, start));
                }
                _ => {}
            }
        }
        Self {
            solver,
            shown: FxHashSet::from_iter([Term::TRUE]),
            points: VecDeque::new(),
            sizes: [terms.size(); 2],
            effort: 0,
        }
    }

    /// The group's outputs must be right as they are.
    pub fn begin(&mut self, terms: &mut Terms, group: &Group, effort: usize) {
        let mut inline = inlined(terms, &group.outputs).unwrap_or_default();
        self.shown.extend(inline.apply_all(terms, &group.goals));
        self.effort = effort;
    }

    pub fn spend(&mut self, effort: usize) {
        self.effort = self.effort.saturating_sub(effort);
    }

    pub fn is_tired(&self, p: &Prover) -> bool {
        self.effort == 0 || p.terms.size() > self.sizes[0] + MOST_NEW_TERMS || p.in_time().is_err()
    }

    pub fn accepts(&mut self, p: &mut Prover, group: &Group, outputs: &Outputs) -> bool {
        if self.is_tired(p) {
            return false;
        }
        let (terms, before) = (&mut p.terms, self.sizes[1]);
        self.spend(group.size + terms.cone(outputs.values().copied()).len());
        let Some(mut inline) = inlined(terms, outputs) else {
            return false;
        };
        let mut goals = inline.apply_all(terms, &group.goals);
        goals.retain(|goal| !self.shown.contains(goal));
        let all = terms.and(goals.iter().copied());
        if terms.size() > before + REMEMBERED_TERMS {
            self.sizes[1] = terms.size();
            (self.points.iter_mut()).for_each(|[found, used]| used.clone_from(found));
        }
        if let Some(at) = (self.points.iter_mut()).position(|[_, used]| !used.holds(terms, all)) {
            self.points.make_contiguous()[..=at].rotate_right(1);
            return false;
        } else if all == Term::TRUE {
            return true;
        }
        self.spend(QUERY_EFFORT + terms.cone([all]).len());
        let fails = [terms.not(all)];
        match p.briefly(1, |p| self.solver.scoped(&fails, |s| s.model(p, &[]))) {
            Ok(None) => {
                self.shown.extend(goals);
                return true;
            }
            Ok(Some(point)) => {
                self.points.push_front([point.clone(), point]);
                self.points.truncate(MOST_POINTS);
            }
            Err(_) => self.spend(FAILURE_EFFORT),
        }
        false
    }
}

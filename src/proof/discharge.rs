//! Runs a script of obligations. Two shortcuts spare the solver most of them: what is defined is
//! substituted, and a formula needs no proof if its pieces are assumed.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Rejection;
use super::finite::Finite;
use super::obligations::Line;
use crate::contract::{Assignment, Layout, Op, Substitution, Term, Terms};
use crate::solver::{Attempt, Prover, Solver, Stop};

/// How many conjuncts one query shows.
const BATCH: usize = 64;
/// Into how many pieces a conjunct is cut at most.
const PIECES: usize = 128;

#[derive(Default)]
pub struct Discharger {
    /// Explanations use the same lemmas again and again.
    lemmas: FxHashSet<(Term, Term)>,
}

impl Discharger {
    pub fn run(
        &mut self,
        p: &mut Prover,
        lines: &[Line],
        layouts: &[Layout],
    ) -> Result<(), Rejection> {
        let finite = &mut Vec::from_iter(layouts.iter().map(Finite::new));
        let mut context = Context::default();
        let mut opened = Vec::new();
        let judge = |holds: Attempt<bool>, why| match holds {
            Ok(true) => Ok(()),
            Ok(false) => Err(Rejection::Wrong(why)),
            Err(stop) => Err(Rejection::Undecided(stop)),
        };
        for line in lines {
            match *line {
                Line::Open => opened.push(context.open()),
                Line::Close => context.close(opened.pop().expect("scopes are balanced")),
                Line::Assume(formula) => context.assume(&mut p.terms, formula),
                Line::Define(ref assignment) => context.define(&mut p.terms, assignment),
                Line::Show(goal, why) => judge(context.implies(p, goal, finite), why)?,
                Line::Lemma(given, goal, _) if self.lemmas.contains(&(given, goal)) => {}
                Line::Lemma(given, goal, why) => {
                    let mut alone = Context::default();
                    alone.assume(&mut p.terms, given);
                    judge(alone.implies(p, goal, finite), why)?;
                    self.lemmas.insert((given, goal));
                }
            }
        }
        Ok(())
    }
}

/// What is assumed, with all definitions substituted.
#[derive(Default)]
struct Context {
    substitution: Substitution,
    facts: IndexSet<Term, FxBuildHasher>,
    solver: Solver,
    /// What was assumed before the last definition. Formulas pass through its substitution first.
    outer: Option<Box<Context>>,
    definitions: usize,
}

impl Context {
    fn open(&mut self) -> (usize, usize) {
        self.solver.push();
        (self.definitions, self.facts.len())
    }

    fn close(&mut self, (definitions, facts): (usize, usize)) {
        while self.definitions > definitions {
            *self = *self.outer.take().expect("each definition keeps its outer");
        }
        self.solver.pop();
        self.facts.truncate(facts);
    }

    fn rewritten(&mut self, terms: &mut Terms, term: Term) -> Term {
        let Some(outer) = &mut self.outer else {
            return term;
        };
        let term = outer.rewritten(terms, term);
        self.substitution.apply(terms, term)
    }

    fn define(&mut self, terms: &mut Terms, assignment: &Assignment) {
        let mut outer = std::mem::take(self);
        let mut facts = outer.solver.assertions().to_vec();
        for &(leaf, value) in assignment {
            let [old, value] = [leaf, value].map(|term| outer.rewritten(terms, term));
            facts.push(terms.equal(old, value));
            if terms.is_leaf(old) {
                self.substitution.insert(old, value);
            }
        }
        (self.definitions, self.outer) = (outer.definitions + 1, Some(Box::new(outer)));
        let facts = self.substitution.apply_all(terms, &facts);
        self.add(terms, facts);
    }

    fn assume(&mut self, terms: &mut Terms, formula: Term) {
        let formula = self.rewritten(terms, formula);
        self.add(terms, vec![formula]);
    }

    fn add(&mut self, terms: &mut Terms, formulas: Vec<Term>) {
        for fact in self.new_conjuncts(terms, formulas) {
            self.facts.insert(fact);
            self.facts.extend(pieces(terms, fact));
            self.solver.assert(fact);
        }
    }

    fn new_conjuncts(&self, terms: &Terms, mut pending: Vec<Term>) -> Vec<Term> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(formula) = pending.pop() {
            if formula == Term::TRUE || self.facts.contains(&formula) || !seen.insert(formula) {
                continue;
            } else if terms.op(formula) == Some(Op::And) {
                pending.extend(terms.operands(formula).iter().rev());
            } else {
                found.push(formula);
            }
        }
        found
    }

    fn implies(&mut self, p: &mut Prover, goal: Term, finite: &mut [Finite]) -> Attempt<bool> {
        let goal = self.rewritten(&mut p.terms, goal);
        let mut open = self.new_conjuncts(&p.terms, vec![goal]);
        let is_known = |piece: &Term| *piece == Term::TRUE || self.facts.contains(piece);
        open.retain(|&conjunct| !pieces(&mut p.terms, conjunct).iter().all(is_known));
        for part in finite {
            part.show(p, self.solver.assertions(), &mut open)?;
        }
        for batch in open.chunks(BATCH) {
            let all = p.terms.and(batch.iter().copied());
            let fails = [p.terms.not(all)];
            let mut can_fail =
                |p: &mut Prover| self.solver.scoped(&fails, |s| s.is_satisfiable(p, &[]));
            let can_fail = match can_fail(p) {
                Err(Stop::Effort) => p.patiently(can_fail),
                answer => answer,
            };
            if can_fail? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Implications whose conjunction is `formula`.
fn pieces(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let (mut pending, mut found) = (vec![(Term::TRUE, formula)], Vec::new());
    for _ in 0..PIECES {
        let Some((condition, formula)) = pending.pop() else {
            break;
        };
        let (atom, positive) = terms.polarity(formula);
        match (terms.op(atom), positive, &terms.operands(atom).to_vec()[..]) {
            (Some(Op::And), true, all) | (Some(Op::Or), false, all) => {
                pending.extend(all.iter().map(|&a| (condition, terms.signed(a, positive))));
            }
            (Some(Op::Implies), true, &[a, b]) => pending.push((terms.and([condition, a]), b)),
            (Some(Op::Implies), false, &[a, b]) => {
                pending.extend([(condition, a), (condition, terms.not(b))]);
            }
            (Some(Op::Ite), true, &[c, a, b]) => {
                let cases = [(c, a), (terms.not(c), b)];
                pending.extend(cases.map(|(case, then)| (terms.and([condition, case]), then)));
            }
            _ => found.push((condition, formula)),
        }
    }
    let all = found.into_iter().chain(pending);
    all.map(|(a, b)| terms.implies(a, b)).collect()
}

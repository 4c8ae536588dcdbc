//! Reads off a model why some formulas hold.

use rustc_hash::{FxHashMap, FxHashSet};

use super::without_implied;
use crate::contract::{Evaluator, Linear, Lineariser, Number, Op, Relation, Sort, Term, Terms};

/// A cube that holds in `model` and implies `formulas`, which must hold there too.
///
/// Only the terms for which `open` holds are taken apart. Of several reasons, one that is not
/// `costly` is preferred.
pub fn implicant(
    terms: &mut Terms,
    model: &mut Evaluator,
    formulas: &[Term],
    open: impl Fn(Term) -> bool,
    costly: impl Fn(Term) -> bool,
) -> Vec<Term> {
    let mut walk = Walk {
        terms,
        model,
        open,
        pending: formulas.to_vec(),
        explained: FxHashSet::default(),
        resolved: FxHashMap::default(),
        literals: Vec::new(),
        lineariser: None,
    };
    // Choices wait for all that is forced, so that they can reuse it.
    let mut choices: Vec<Vec<Term>> = Vec::new();
    loop {
        while let Some(formula) = walk.pending.pop() {
            if walk.explained.insert(formula) {
                choices.extend(walk.explain(formula));
            }
        }
        let Some(reasons) = choices.pop() else {
            return without_implied(walk.terms, walk.literals);
        };
        let rank = |&reason: &Term| {
            let reused = walk.explained.contains(&walk.terms.polarity(reason).0);
            (!reused, costly(reason))
        };
        walk.pending.extend(reasons.into_iter().min_by_key(rank));
    }
}

/// Stands outside `Walk`, where its closures would make `implicant` instantiate itself without end.
fn case_of(terms: &mut Terms, model: &mut Evaluator, cases: Term) -> Vec<Term> {
    implicant(terms, model, &[cases], |_| true, |_| false)
}

struct Walk<'a, F> {
    terms: &'a mut Terms,
    model: &'a mut Evaluator,
    open: F,
    /// Formulas whose value in the model, true or false, needs a reason.
    pending: Vec<Term>,
    explained: FxHashSet<Term>,
    resolved: FxHashMap<Term, Term>,
    literals: Vec<Term>,
    /// Made once a nonlinear term has been met.
    lineariser: Option<Lineariser>,
}

impl<F: Fn(Term) -> bool> Walk<'_, F> {
    /// Returns the operands to choose from, if any one of them is reason enough.
    fn explain(&mut self, formula: Term) -> Option<Vec<Term>> {
        let value = self.model.holds(self.terms, formula);
        let operands = self.terms.operands(formula).to_vec();
        let op = self.terms.op(formula).filter(|_| (self.open)(formula));
        match op {
            None => self.literals.push(self.terms.signed(formula, value)),
            Some(op @ (Op::And | Op::Or | Op::Implies)) if value != (op == Op::And) => {
                let decisive = |&(at, operand): &(usize, Term)| {
                    let negated = op == Op::Implies && at == 0;
                    self.model.holds(self.terms, operand) == (value != negated)
                };
                let reasons = operands.into_iter().enumerate().filter(decisive);
                return Some(reasons.map(|(_, operand)| operand).collect());
            }
            Some(Op::Ite) => {
                let branch = self.branch(&operands);
                self.pending.push(branch);
            }
            Some(op) if self.terms.sort(operands[0]) != Sort::Bool => {
                let sides = [self.resolve(operands[0]), self.resolve(operands[1])];
                let atom = self.terms.apply(op, &sides);
                let literal = self.terms.signed(atom, value);
                self.keep(literal);
            }
            Some(_) => self.pending.extend(operands),
        }
        None
    }

    /// Keeps a comparison, or the linear case of it that the model is in.
    fn keep(&mut self, literal: Term) {
        let cases = (self.lineariser.as_mut()).map(|one| one.apply(self.terms, literal));
        match cases.filter(|&cases| cases != literal) {
            Some(cases) => (self.literals).extend(case_of(self.terms, self.model, cases)),
            None => self.literals.push(self.terms.normalised(literal)),
        }
    }

    fn branch(&mut self, ite: &[Term]) -> Term {
        self.pending.push(ite[0]);
        ite[if self.model.holds(self.terms, ite[0]) {
            1
        } else {
            2
        }]
    }

    /// Writes `(x + c) mod m` as `x mod m` plus a constant, on the model's side of the wrap. The
    /// cubes of a cyclic counter then differ only in their limits.
    fn shifted_remainder(&mut self, dividend: Term, modulus: Term) -> Option<Term> {
        let modulus = self
            .terms
            .as_number(modulus)
            .filter(|&m| *m > Number::ZERO)?
            .clone();
        let whole = Linear::of(self.terms, dividend).modulo(self.terms, &modulus);
        let mut unshifted = Linear::of(
            self.terms,
            self.terms.operands(*whole.coefficients.keys().next()?)[0],
        );
        let shift = std::mem::take(&mut unshifted.constant);
        let sum = unshifted
            .modulo(self.terms, &modulus)
            .shifted(shift.clone());
        let wrapped = sum.clone().shifted(-modulus);
        let wraps = wrapped.value(self.terms, self.model) >= Number::ZERO;
        if !shift.is_zero() {
            let stays_below = wrapped.compare(self.terms, Relation::Below);
            let side = self.terms.signed(stays_below, !wraps);
            self.literals.push(self.terms.normalised(side));
        }
        Some(if wraps { wrapped } else { sum }.to_term(self.terms, Sort::Int))
    }

    /// The numeric `term` with each `ite` replaced by the branch that the model takes.
    fn resolve(&mut self, term: Term) -> Term {
        let Some(op) = self.terms.op(term).filter(|_| (self.open)(term)) else {
            return term;
        };
        if let Some(&known) = self.resolved.get(&term) {
            return known;
        }
        let operands = self.terms.operands(term).to_vec();
        let resolved = if op == Op::Ite {
            let branch = self.branch(&operands);
            self.resolve(branch)
        } else {
            let operands: Vec<Term> = operands.into_iter().map(|t| self.resolve(t)).collect();
            let shifted = (op == Op::Mod).then(|| self.shifted_remainder(operands[0], operands[1]));
            shifted
                .flatten()
                .unwrap_or_else(|| self.terms.apply(op, &operands))
        };
        if self.terms.is_nonlinear(resolved) {
            self.lineariser.get_or_insert_default();
        }
        self.resolved.insert(term, resolved);
        resolved
    }
}

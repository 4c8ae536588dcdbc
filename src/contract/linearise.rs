//! Comparisons that only look nonlinear: a ratio against a constant, and the sign of a product.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Linear, Number, Op, Relation, Sort, Term, Terms};

/// How many case splits one comparison may take.
const SPLITS: u32 = 64;

/// Rewrites such comparisons to linear cases, so `a / b <= 2` becomes `a <= 2 * b` where `b` is
/// positive. A comparison that would stay nonlinear in some case stays as it is.
#[derive(Default)]
pub struct Lineariser {
    images: FxHashMap<Term, Term>,
    /// The numbers among the images that are computed with a nonlinear operator.
    curved: FxHashSet<Term>,
    splits_left: u32,
}

impl Lineariser {
    /// A term with the same value everywhere.
    pub fn apply(&mut self, terms: &mut Terms, root: Term) -> Term {
        for term in terms.cone_until([root], |t| self.images.contains_key(&t)) {
            let operands: SmallVec<[Term; 4]> =
                (terms.operands(term).iter().map(|t| self.images[t])).collect();
            let mut image = match terms.op(term) {
                Some(op) if *operands != *terms.operands(term) => terms.apply(op, &operands),
                _ => term,
            };
            let reads_curved = (terms.operands(image).iter()).any(|t| self.curved.contains(t));
            if terms.sort(image) != Sort::Bool {
                if reads_curved || terms.is_nonlinear(image) {
                    self.curved.insert(image);
                }
            } else if reads_curved && let Some((sum, relation)) = Linear::comparison(terms, image) {
                self.splits_left = SPLITS;
                image = self.cases(terms, &sum, relation).unwrap_or(image);
            }
            self.images.insert(term, image);
        }
        self.images[&root]
    }

    /// `sum ⋈ 0` as a linear formula.
    fn cases(&mut self, terms: &mut Terms, sum: &Linear, relation: Relation) -> Option<Term> {
        let atoms = sum.coefficients.keys().copied();
        let is_flag = |t| terms.sort(t) == Sort::Bool;
        let numbers = terms.cone_until(atoms, is_flag);
        let Some(&nonlinear) = numbers.iter().find(|&&t| terms.is_nonlinear(t)) else {
            return Some(sum.compare(terms, relation));
        };
        self.splits_left = self.splits_left.checked_sub(1)?;
        // Outer choices go first, so that a guard against zero is split once.
        let mut related = FxHashSet::from_iter([nonlinear]);
        for &number in &numbers {
            if terms.operands(number).iter().any(|t| related.contains(t)) {
                related.insert(number);
            }
        }
        related.extend(terms.cone_until([nonlinear], is_flag));
        let matters = |t: &&Term| terms.op(**t) == Some(Op::Ite) && related.contains(t);
        if let Some(&choice) = numbers.iter().rev().find(matters) {
            return self.branches(terms, sum, relation, choice);
        }
        let (&atom, weight) = sum.coefficients.iter().next()?;
        let (op, &[a, b], 1) = (
            terms.op(atom)?,
            terms.operands(atom),
            sum.coefficients.len(),
        ) else {
            return None;
        };
        let (a, b) = (Linear::of(terms, a), Linear::of(terms, b));
        let limit = -&sum.constant / weight;
        let mut holds = |terms: &mut Terms, strictly: bool| match op {
            Op::Mul if limit.is_zero() => self.by_sign(terms, &a, &b, strictly, !strictly),
            Op::Div | Op::IntDiv => self.quotient_below(terms, op, (&a, &b), &limit, strictly),
            _ => None,
        };
        let rises = *weight > Number::ZERO;
        Some(match relation {
            Relation::AtMost | Relation::Below => {
                let below = holds(terms, (relation == Relation::Below) == rises)?;
                terms.signed(below, rises)
            }
            Relation::Equal | Relation::Unequal => {
                let (at_most, below) = (holds(terms, false)?, holds(terms, true)?);
                let unequal = terms.implies(at_most, below);
                terms.signed(unequal, relation == Relation::Unequal)
            }
        })
    }

    /// `sum ⋈ 0`, by the two branches of a `choice` in it.
    fn branches(
        &mut self,
        terms: &mut Terms,
        sum: &Linear,
        relation: Relation,
        choice: Term,
    ) -> Option<Term> {
        let whole = sum.to_term(terms, Sort::Real);
        let mut branch = |terms: &mut Terms, at: usize| {
            let taken = terms.replace(whole, choice, terms.operands(choice)[at]);
            self.cases(terms, &Linear::of(terms, taken), relation)
        };
        let (then, otherwise) = (branch(terms, 1)?, branch(terms, 2)?);
        Some(terms.ite(terms.operands(choice)[0], then, otherwise))
    }

    /// Whether the quotient of `a` and `b` is at most `limit`, or `strictly` below it.
    fn quotient_below(
        &mut self,
        terms: &mut Terms,
        op: Op,
        (a, b): (&Linear, &Linear),
        limit: &Number,
        strictly: bool,
    ) -> Option<Term> {
        let at_zero = below(strictly).holds(&-limit);
        let beyond = |limit: &Number| a.clone().plus(&-limit, b);
        if op == Op::Div {
            return self.by_sign(terms, &beyond(limit), b, strictly, at_zero);
        }
        let most = match strictly {
            true => Number::from(limit.ceil()) - Number::ONE,
            false => Number::from(limit.floor()),
        };
        // Euclidean division rounds down by a positive divisor, and up by a negative one.
        let positive = self.cases(terms, &beyond(&(&most + Number::ONE)), Relation::Below)?;
        let negative = self.cases(terms, &beyond(&most).negated(), Relation::AtMost)?;
        self.signs(terms, b, [negative, Terms::truth(at_zero), positive])
    }

    /// Whether `a` times the sign of `b` is at most zero, or `strictly` below it.
    fn by_sign(
        &mut self,
        terms: &mut Terms,
        a: &Linear,
        b: &Linear,
        strictly: bool,
        at_zero: bool,
    ) -> Option<Term> {
        let positive = self.cases(terms, a, below(strictly))?;
        let negative = self.cases(terms, &a.negated(), below(strictly))?;
        self.signs(terms, b, [negative, Terms::truth(at_zero), positive])
    }

    /// The formula for the sign that `number` has: negative, zero or positive.
    fn signs(&mut self, terms: &mut Terms, number: &Linear, formulas: [Term; 3]) -> Option<Term> {
        let is_negative = self.cases(terms, number, Relation::Below)?;
        let is_positive = self.cases(terms, &number.negated(), Relation::Below)?;
        let rest = terms.ite(is_negative, formulas[0], formulas[1]);
        Some(terms.ite(is_positive, formulas[2], rest))
    }
}

fn below(strictly: bool) -> Relation {
    if strictly {
        Relation::Below
    } else {
        Relation::AtMost
    }
}

//! Cubes: conjunctions of literals in normal form.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use crate::contract::{Linear, Number, Op, Relation, Term, Terms};

/// A comparison in normal form, `sum ⋈ limit`.
pub struct Bound<'a> {
    pub op: Op,
    pub positive: bool,
    pub sum: Term,
    pub limit: &'a Number,
}

impl<'a> Bound<'a> {
    pub fn of(terms: &'a Terms, literal: Term) -> Option<Self> {
        let (atom, positive) = terms.polarity(literal);
        match (terms.op(atom)?, terms.operands(atom)) {
            (op @ (Op::Le | Op::Lt | Op::Eq), &[sum, limit]) => Some(Self {
                op,
                positive,
                sum,
                limit: terms.as_number(limit)?,
            }),
            _ => None,
        }
    }

    /// Whether this is about a remainder so small that its order means nothing.
    pub fn is_congruence(&self, terms: &Terms) -> bool {
        let is_small = |&modulus: &Term| {
            terms
                .as_number(modulus)
                .is_none_or(|m| *m <= Number::from(4))
        };
        terms.op(self.sum) == Some(Op::Mod) && is_small(&terms.operands(self.sum)[1])
    }
}

/// Whether literal `strong` implies literal `weak`, as far as their form shows.
fn implies(terms: &Terms, strong: Term, weak: Term) -> bool {
    if strong == weak {
        return true;
    }
    let (Some(strong), Some(weak)) = (Bound::of(terms, strong), Bound::of(terms, weak)) else {
        return false;
    };
    if strong.sum != weak.sum || !strong.positive {
        return false;
    }
    match (strong.op, weak.op, weak.positive) {
        (Op::Eq, Op::Eq, false) => strong.limit != weak.limit,
        (_, Op::Le, true) | (Op::Lt, Op::Lt, true) | (Op::Lt, Op::Eq, false) => {
            strong.limit <= weak.limit
        }
        (_, Op::Lt, true) | (_, Op::Eq, false) => strong.limit < weak.limit,
        _ => false,
    }
}

/// Whether cube `large` contains cube `small`, as far as their form shows.
pub fn subsumes(terms: &Terms, large: &[Term], small: &[Term]) -> bool {
    (large.iter()).all(|&weak| small.iter().any(|&strong| implies(terms, strong, weak)))
}

/// The same cube in ascending order, without the literals that others imply.
pub fn without_implied(terms: &Terms, mut cube: Vec<Term>) -> Vec<Term> {
    cube.sort_unstable();
    cube.dedup();
    let mut by_sum: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
    for &literal in &cube {
        if let Some(bound) = Bound::of(terms, literal) {
            by_sum.entry(bound.sum).or_default().push(literal);
        }
    }
    cube.retain(|&weak| {
        let rivals = Bound::of(terms, weak).map_or(&[][..], |bound| &by_sum[&bound.sum]);
        weak != Term::TRUE
            && !rivals
                .iter()
                .any(|&strong| strong != weak && implies(terms, strong, weak))
    });
    cube
}

/// Writes each equation as two bounds, so that one of them can be dropped.
pub fn without_equalities(terms: &mut Terms, cube: &[Term]) -> Vec<Term> {
    let mut bounds = Vec::new();
    for &literal in cube {
        let is_congruence =
            Bound::of(terms, literal).is_some_and(|bound| bound.is_congruence(terms));
        match Linear::comparison(terms, literal) {
            Some((difference, Relation::Equal)) if !is_congruence => {
                bounds.push(difference.compare(terms, Relation::AtMost));
                bounds.push(difference.negated().compare(terms, Relation::AtMost));
            }
            _ => bounds.push(literal),
        }
    }
    without_implied(terms, bounds)
}

/// The same cube, in which each multiple of a leaf that two bounds fix is a constant. Where `step`
/// is 1, the limits on `x + 2 * step`, `x + 3 * step`, … then differ only by a shift.
pub fn with_fixed_values(terms: &mut Terms, cube: Vec<Term>) -> Vec<Term> {
    let edge = |&literal: &Term| {
        let (difference, Relation::AtMost) = Linear::comparison(terms, literal)? else {
            return None;
        };
        let (&leaf, factor) = difference.coefficients.first_key_value()?;
        (difference.coefficients.len() == 1 && terms.is_leaf(leaf))
            .then(|| (leaf, -&difference.constant / factor))
    };
    let edges: Vec<(Term, Number)> = cube.iter().filter_map(edge).collect();
    let is_fixed =
        |&(at, edge): &(usize, &(Term, Number))| (edges[..at].iter()).any(|other| other == edge);
    let fixed: Vec<_> = edges
        .iter()
        .enumerate()
        .filter(is_fixed)
        .map(|(_, edge)| edge)
        .collect();
    let plainer = |literal: Term| {
        let Some((mut difference, relation)) = Linear::comparison(terms, literal) else {
            return literal;
        };
        let atoms = difference.coefficients.len();
        for (leaf, value) in &fixed {
            if let Some(factor) = difference
                .coefficients
                .get(leaf)
                .filter(|f| !(*f).clone().abs().is_one())
            {
                difference.constant += factor * value;
                difference.coefficients.remove(leaf);
            }
        }
        match difference.coefficients.len() {
            left if left == atoms || left == 0 => literal,
            _ => difference.compare(terms, relation),
        }
    };
    cube.into_iter().map(plainer).collect()
}

//! Rewrites what an engine has built the way that a person would write it. The value stays the
//! same, and so does all that the contract itself says.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use crate::contract::{Contract, Linear, Number, Op, Relation, Sort, Term, Terms, decimal};
use crate::syntax::with_stack;
use crate::synthesis::sight::Labels;

pub struct Tidier<'a> {
    /// The contract's terms are those below this number.
    stated: usize,
    labels: &'a Labels,
    images: FxHashMap<Term, Term>,
}

impl<'a> Tidier<'a> {
    pub fn new(contract: &Contract, labels: &'a Labels) -> Self {
        Self {
            stated: contract.terms.size(),
            labels,
            images: FxHashMap::default(),
        }
    }

    pub fn apply(&mut self, terms: &mut Terms, root: Term) -> Term {
        let is_done = |term| self.stays(term) || self.images.contains_key(&term);
        for term in terms.cone_until([root], is_done) {
            let operands = terms.operands(term).iter().map(|&t| self.image(t));
            let operands: Vec<Term> = operands.collect();
            let image = (terms.op(term)).map_or(term, |op| self.build(terms, op, &operands));
            self.images.insert(term, image);
        }
        self.image(root)
    }

    fn stays(&self, term: Term) -> bool {
        term.index() < self.stated || self.labels.ghosts.contains_key(&term)
    }

    fn image(&self, term: Term) -> Term {
        self.images.get(&term).copied().unwrap_or(term)
    }

    /// The operator and the operands of a term that has no name.
    fn open(&self, terms: &Terms, term: Term) -> Option<(Op, Vec<Term>)> {
        let op = (terms.op(term)).filter(|_| !self.labels.ghosts.contains_key(&term))?;
        Some((op, terms.operands(term).to_vec()))
    }

    /// The operands must be tidy.
    fn build(&mut self, terms: &mut Terms, op: Op, operands: &[Term]) -> Term {
        with_stack(|| match (op, operands) {
            (Op::Not, &[a]) => self.negated(terms, a),
            (Op::Implies, &[a, b]) => {
                let unless = self.negated(terms, a);
                self.junction(terms, Op::Or, &[unless, b])
            }
            (Op::And | Op::Or, _) => self.junction(terms, op, operands),
            (Op::Ite, &[condition, a, b]) => self.choice(terms, condition, a, b),
            (Op::Eq | Op::Le | Op::Lt, &[a, b])
                if let Some(by_cases) = self.by_cases(terms, op, [a, b]) =>
            {
                by_cases
            }
            _ => {
                let plain = terms.apply(op, operands);
                let linear = linear_form(terms, plain).unwrap_or(plain);
                let size = |term| terms.cone_until([term], |t| self.labels.ghosts.contains_key(&t));
                [plain, linear][usize::from(size(linear).len() < size(plain).len())]
            }
        })
    }

    /// Makes `(if c then 1 else 0) > 0` into `c`. One of the branches must be a constant.
    fn by_cases(&mut self, terms: &mut Terms, op: Op, sides: [Term; 2]) -> Option<Term> {
        let is_constant = |term: &Term| terms.as_constant(*term).is_some();
        let chosen = 1 - sides.iter().position(is_constant)?;
        let (inner, parts) = self.open(terms, sides[chosen])?;
        (inner == Op::Ite && parts[1..].iter().any(is_constant)).then(|| {
            let [a, b] = [parts[1], parts[2]].map(|branch| {
                let mut sides = sides;
                sides[chosen] = branch;
                self.build(terms, op, &sides)
            });
            self.choice(terms, parts[0], a, b)
        })
    }

    fn negated(&mut self, terms: &mut Terms, formula: Term) -> Term {
        let plain = terms.not(formula);
        if let Some(&known) = self.images.get(&plain) {
            return known;
        }
        let Some((op, operands)) = self.open(terms, formula) else {
            return plain;
        };
        let image = match (op, &operands[..]) {
            (Op::Le, &[a, b]) => terms.apply(Op::Lt, &[b, a]),
            (Op::Lt, &[a, b]) => terms.at_most(b, a),
            (Op::Implies, &[a, b]) => {
                let broken = with_stack(|| self.negated(terms, b));
                self.junction(terms, Op::And, &[a, broken])
            }
            (Op::Ite, &[Term::FIRST, a, b]) if terms.as_constant(a).is_some() => {
                let later = with_stack(|| self.negated(terms, b));
                let first = terms.not(a);
                terms.ite(Term::FIRST, first, later)
            }
            (Op::And | Op::Or, _) => {
                let negations = operands
                    .iter()
                    .map(|&t| with_stack(|| self.negated(terms, t)));
                let negations: Vec<Term> = negations.collect();
                let nots = |all: &[Term]| all.iter().filter(|&&t| !terms.polarity(t).1).count();
                let dual = if op == Op::And { Op::Or } else { Op::And };
                match nots(&negations) <= nots(&operands) + 1 {
                    true => self.junction(terms, dual, &negations),
                    false => plain,
                }
            }
            _ => plain,
        };
        self.images.insert(plain, image);
        image
    }

    fn junction(&mut self, terms: &mut Terms, op: Op, operands: &[Term]) -> Term {
        let flat = operands.iter().flat_map(|&t| match self.open(terms, t) {
            Some((inner, parts)) if inner == op => parts,
            _ => vec![t],
        });
        let (timed, rest): (Vec<Term>, Vec<Term>) =
            flat.partition(|&t| terms.polarity(t).0 == Term::FIRST);
        let (timed, rest) = (terms.apply(op, &timed), terms.apply(op, &rest));
        let decisive = Terms::truth(op == Op::Or);
        match terms.polarity(timed) {
            (Term::FIRST, positive) if positive == (op == Op::Or) => {
                terms.ite(Term::FIRST, decisive, rest)
            }
            (Term::FIRST, _) => terms.ite(Term::FIRST, rest, decisive),
            _ => terms.apply(op, &[timed, rest]),
        }
    }

    fn choice(&mut self, terms: &mut Terms, condition: Term, a: Term, b: Term) -> Term {
        if let Some((Op::Not, inner)) = self.open(terms, condition) {
            return self.choice(terms, inner[0], b, a);
        }
        let branches = |term| match self.open(terms, term) {
            Some((Op::Ite, operands)) => Some((operands[0], operands[1], operands[2])),
            _ => None,
        };
        match (branches(a), branches(b)) {
            (Some((inner, then, _)), _) if inner == condition => {
                self.choice(terms, condition, then, b)
            }
            (_, Some((inner, _, otherwise))) if inner == condition => {
                self.choice(terms, condition, a, otherwise)
            }
            _ if condition == Term::FIRST => terms.ite(condition, a, b),
            (_, Some((inner, then, otherwise))) if then == a && inner != Term::FIRST => {
                let either = self.junction(terms, Op::Or, &[condition, inner]);
                terms.ite(either, a, otherwise)
            }
            (Some((inner, then, otherwise)), _) if otherwise == b && inner != Term::FIRST => {
                let both = self.junction(terms, Op::And, &[condition, inner]);
                terms.ite(both, then, b)
            }
            _ if a == Term::TRUE => self.junction(terms, Op::Or, &[condition, b]),
            _ if b == Term::FALSE => self.junction(terms, Op::And, &[condition, a]),
            _ if a == Term::FALSE => {
                let opposite = self.negated(terms, condition);
                self.junction(terms, Op::And, &[opposite, b])
            }
            _ if b == Term::TRUE => {
                let opposite = self.negated(terms, condition);
                self.junction(terms, Op::Or, &[opposite, a])
            }
            _ => terms.ite(condition, a, b),
        }
    }
}

/// A sum with its like terms gathered, or a comparison with no minus on either side.
fn linear_form(terms: &mut Terms, term: Term) -> Option<Term> {
    let Some((difference, relation)) = Linear::comparison(terms, term) else {
        let is_sum = matches!(terms.op(term)?, Op::Add | Op::Mul);
        return is_sum.then(|| Linear::of(terms, term).to_term(terms, terms.sort(term)));
    };
    let sort = terms.sort(terms.operands(terms.polarity(term).0)[0]);
    let difference = match Vec::from_iter(difference.coefficients.values())[..] {
        [factor]
            if sort == Sort::Real && decimal(&(&difference.constant / factor), 9).is_some() =>
        {
            difference.times(&(Number::ONE / factor.clone().abs()))
        }
        _ => difference,
    };
    let (difference, op) = match relation {
        Relation::AtMost if sort == Sort::Int && difference.constant.is_one() => {
            (difference.shifted(-1), Op::Lt)
        }
        Relation::AtMost => (difference, Op::Le),
        Relation::Below => (difference, Op::Lt),
        Relation::Equal => (difference, Op::Eq),
        Relation::Unequal => return None,
    };
    let mut left = Linear {
        constant: Number::ZERO,
        ..difference.clone()
    };
    left.coefficients.retain(|_, factor| *factor > Number::ZERO);
    if left.coefficients.is_empty() {
        left.constant = difference.constant.clone();
    }
    let right = left.clone().minus(&difference);
    let sides = [left, right].map(|side| side.to_term(terms, sort));
    Some(terms.apply(op, &sides))
}

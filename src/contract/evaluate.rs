//! Exact evaluation of terms, with no solver.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Node, Number, Op, Term, Terms, Value, remainder};

/// The values of terms at one step. A leaf that was given no value is `false` or 0.
#[derive(Clone, Debug, Default)]
pub struct Evaluator {
    values: FxHashMap<Term, Value>,
}

impl Evaluator {
    pub fn new(leaves: impl IntoIterator<Item = (Term, Value)>) -> Self {
        Self {
            values: leaves.into_iter().collect(),
        }
    }

    /// `leaf` must not be part of anything that was evaluated before.
    pub fn set(&mut self, leaf: Term, value: Value) {
        self.values.insert(leaf, value);
    }

    /// New values, in which each leaf has the value that its term has here.
    pub fn assigned(
        &mut self,
        terms: &Terms,
        pairs: impl IntoIterator<Item = (Term, Term)>,
    ) -> Self {
        Self::new((pairs.into_iter()).map(|(leaf, term)| (leaf, self.value(terms, term).clone())))
    }

    /// The value of `term`, as a term.
    pub fn constant(&mut self, terms: &mut Terms, term: Term) -> Term {
        let value = self.value(terms, term).clone();
        terms.constant(value, terms.sort(term))
    }

    /// The formula that says that `term` has its value.
    pub fn pinned(&mut self, terms: &mut Terms, term: Term) -> Term {
        let constant = self.constant(terms, term);
        terms.equal(term, constant)
    }

    /// [`Self::pinned`] for each of `leaves`.
    pub fn pins(&mut self, terms: &mut Terms, leaves: &[Term]) -> Vec<Term> {
        leaves
            .iter()
            .map(|&leaf| self.pinned(terms, leaf))
            .collect()
    }

    pub fn value(&mut self, terms: &Terms, root: Term) -> &Value {
        if !self.values.contains_key(&root) {
            for term in terms.cone_until([root], |t| self.values.contains_key(&t)) {
                let value = match terms.node(term) {
                    Node::Constant(value, _) => value.clone(),
                    Node::First | Node::Variable(..) => Value::simplest(terms.sort(term)),
                    Node::Apply(op, operands, _) => {
                        let operands: SmallVec<[&Value; 4]> =
                            operands.iter().map(|t| &self.values[t]).collect();
                        compute(*op, &operands)
                    }
                };
                self.values.insert(term, value);
            }
        }
        &self.values[&root]
    }

    pub fn holds(&mut self, terms: &Terms, formula: Term) -> bool {
        self.value(terms, formula).is_true()
    }

    pub fn number(&mut self, terms: &Terms, term: Term) -> Number {
        self.value(terms, term).number().clone()
    }
}

/// A zero divisor gives 0 here. Front ends guard each division, so that value is never read.
pub(super) fn compute(op: Op, operands: &[&Value]) -> Value {
    let truth = |at: usize| operands[at].is_true();
    let number = |at: usize| operands[at].number();
    match op {
        Op::Not => Value::Bool(!truth(0)),
        Op::And => Value::Bool(operands.iter().all(|value| value.is_true())),
        Op::Or => Value::Bool(operands.iter().any(|value| value.is_true())),
        Op::Implies => Value::Bool(!truth(0) || truth(1)),
        Op::Ite => operands[if truth(0) { 1 } else { 2 }].clone(),
        Op::Eq => Value::Bool(operands[0] == operands[1]),
        Op::Le => Value::Bool(number(0) <= number(1)),
        Op::Lt => Value::Bool(number(0) < number(1)),
        Op::Add => Value::Number((operands.iter()).fold(Number::ZERO, |sum, v| sum + v.number())),
        Op::Mul => Value::Number(number(0) * number(1)),
        Op::Div | Op::IntDiv | Op::Mod if number(1).is_zero() => Value::Number(Number::ZERO),
        Op::Div => Value::Number(number(0) / number(1)),
        Op::IntDiv => Value::Number((number(0) - remainder(number(0), number(1))) / number(1)),
        Op::Mod => Value::Number(remainder(number(0), number(1))),
        Op::ToReal => operands[0].clone(),
        Op::Floor => Value::Number(number(0).floor().into()),
    }
}

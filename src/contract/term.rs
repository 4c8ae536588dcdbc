//! The shared term graph. Equal terms are stored once, and constants fold as terms are built.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::evaluate::compute;
use super::{Number, Sort, Value};

/// A term's operands always have smaller numbers than it has, so no walk needs recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    /// True at the first step only: `a -> b` is `ite(FIRST, a, b)`.
    pub const FIRST: Self = Self(2);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    Constant(Value, Sort),
    First,
    Variable(u32, Sort),
    Apply(Op, SmallVec<[Term; 4]>, Sort),
}

/// Operands have one sort, except for the condition of `Ite`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Not,
    /// Any number of operands, as have `Or` and `Add`.
    And,
    Or,
    Implies,
    Ite,
    Eq,
    Le,
    Lt,
    Add,
    Mul,
    /// Of reals. A front end guards this, `IntDiv` and `Mod` against a zero divisor.
    Div,
    /// Euclidean, as is `Mod`.
    IntDiv,
    Mod,
    ToReal,
    Floor,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Terms {
    nodes: IndexSet<Node, FxBuildHasher>,
}

impl Default for Terms {
    fn default() -> Self {
        let truth = |value| Node::Constant(Value::Bool(value), Sort::Bool);
        Self {
            nodes: [truth(false), truth(true), Node::First]
                .into_iter()
                .collect(),
        }
    }
}

impl Terms {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }

    pub fn sort(&self, term: Term) -> Sort {
        match *self.node(term) {
            Node::First => Sort::Bool,
            Node::Constant(_, sort) | Node::Variable(_, sort) | Node::Apply(_, _, sort) => sort,
        }
    }

    pub fn op(&self, term: Term) -> Option<Op> {
        match *self.node(term) {
            Node::Apply(op, ..) => Some(op),
            _ => None,
        }
    }

    pub fn operands(&self, term: Term) -> &[Term] {
        match self.node(term) {
            Node::Apply(_, operands, _) => operands,
            _ => &[],
        }
    }

    pub fn as_constant(&self, term: Term) -> Option<&Value> {
        match self.node(term) {
            Node::Constant(value, _) => Some(value),
            _ => None,
        }
    }

    pub fn as_number(&self, term: Term) -> Option<&Number> {
        match self.node(term) {
            Node::Constant(Value::Number(number), _) => Some(number),
            _ => None,
        }
    }

    /// Whether `term` is a variable or [`Term::FIRST`].
    pub fn is_leaf(&self, term: Term) -> bool {
        matches!(self.node(term), Node::First | Node::Variable(..))
    }

    /// Every term that `roots` are made of, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.cone_until(roots, |_| false)
    }

    /// Like [`Self::cone`], but neither lists nor enters the terms that are `known`.
    pub fn cone_until(
        &self,
        roots: impl IntoIterator<Item = Term>,
        known: impl Fn(Term) -> bool,
    ) -> Vec<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        while let Some(term) = pending.pop() {
            if !known(term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.operands(term));
            }
        }
        found.sort_unstable();
        found
    }

    /// The leaves that `roots` read at the current step.
    pub fn leaves(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut cone = self.cone(roots);
        cone.retain(|&term| self.is_leaf(term));
        cone
    }

    /// The terms in the cone of `roots` that read a leaf for which `chosen` holds.
    pub fn readers(
        &self,
        roots: impl IntoIterator<Item = Term>,
        chosen: impl Fn(Term) -> bool,
    ) -> FxHashSet<Term> {
        let mut readers = FxHashSet::default();
        for term in self.cone(roots) {
            let reads = self.operands(term).iter().any(|t| readers.contains(t));
            if reads || self.is_leaf(term) && chosen(term) {
                readers.insert(term);
            }
        }
        readers
    }

    /// Whether `part` occurs in `whole`.
    pub fn contains(&self, whole: Term, part: Term) -> bool {
        self.cone_until([whole], |t| t < part).first() == Some(&part)
    }

    fn intern(&mut self, node: Node) -> Term {
        Term(self.nodes.insert_full(node).0 as u32)
    }

    pub fn constant(&mut self, value: Value, sort: Sort) -> Term {
        self.intern(Node::Constant(value, sort))
    }

    pub fn truth(value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    pub fn number(&mut self, number: impl Into<Number>, sort: Sort) -> Term {
        self.constant(Value::Number(number.into()), sort)
    }

    pub fn variable(&mut self, index: u32, sort: Sort) -> Term {
        self.intern(Node::Variable(index, sort))
    }

    /// A variable that no other term of this graph uses, outside any contract's numbering.
    pub fn fresh(&mut self, sort: Sort) -> Term {
        self.variable(u32::MAX - self.size() as u32, sort)
    }

    pub fn apply(&mut self, op: Op, operands: &[Term]) -> Term {
        match (op, operands) {
            (Op::And | Op::Or, _) => return self.junction(op, operands.iter().copied()),
            (Op::Add, &[only]) => return only,
            _ => {}
        }
        let sort = match op {
            Op::Ite | Op::Add | Op::Mul => self.sort(operands[1]),
            Op::Div | Op::ToReal => Sort::Real,
            Op::IntDiv | Op::Mod | Op::Floor => Sort::Int,
            _ => Sort::Bool,
        };
        let values: Option<SmallVec<[&Value; 4]>> =
            operands.iter().map(|&t| self.as_constant(t)).collect();
        if let Some(value) = values.map(|values| compute(op, &values)) {
            return self.constant(value, sort);
        }
        if let Some(simpler) = self.shortcut(op, operands) {
            return simpler;
        }
        self.intern(Node::Apply(op, operands.into(), sort))
    }

    fn shortcut(&mut self, op: Op, operands: &[Term]) -> Option<Term> {
        Some(match (op, operands) {
            (Op::Not, &[a]) if self.op(a) == Some(Op::Not) => self.operands(a)[0],
            (Op::Implies, &[Term::FALSE, _] | &[_, Term::TRUE]) => Term::TRUE,
            (Op::Implies, &[Term::TRUE, b]) => b,
            (Op::Implies, &[a, Term::FALSE]) => self.not(a),
            (Op::Ite, &[Term::TRUE, a, _] | &[Term::FALSE, _, a]) => a,
            (Op::Ite, &[_, a, b]) if a == b => a,
            (Op::Ite, &[c, Term::TRUE, Term::FALSE]) => c,
            (Op::Ite, &[c, Term::FALSE, Term::TRUE]) => self.not(c),
            (Op::Eq | Op::Le | Op::Implies, &[a, b]) if a == b => Term::TRUE,
            (Op::Lt, &[a, b]) if a == b => Term::FALSE,
            (Op::Eq, &[Term::TRUE, a] | &[a, Term::TRUE]) => a,
            (Op::Eq, &[Term::FALSE, a] | &[a, Term::FALSE]) => self.not(a),
            _ => return None,
        })
    }

    fn junction(&mut self, op: Op, operands: impl IntoIterator<Item = Term>) -> Term {
        let neutral = Self::truth(op == Op::And);
        let decisive = Self::truth(op != Op::And);
        let mut kept: SmallVec<[Term; 4]> =
            operands.into_iter().filter(|&t| t != neutral).collect();
        kept.sort_unstable();
        kept.dedup();
        let opposed = |&t: &Term| {
            self.op(t) == Some(Op::Not) && kept.binary_search(&self.operands(t)[0]).is_ok()
        };
        match kept[..] {
            [] => neutral,
            [only] => only,
            [first, ..] if first == decisive || kept.iter().any(opposed) => decisive,
            _ => self.intern(Node::Apply(op, kept, Sort::Bool)),
        }
    }

    pub fn not(&mut self, a: Term) -> Term {
        self.apply(Op::Not, &[a])
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::And, operands)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.junction(Op::Or, operands)
    }

    /// The disjunction of conjunctions.
    pub fn any_of(&mut self, cubes: &[Vec<Term>]) -> Term {
        let cubes: Vec<Term> = cubes.iter().map(|c| self.and(c.iter().copied())).collect();
        self.or(cubes)
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        self.apply(Op::Implies, &[a, b])
    }

    pub fn ite(&mut self, condition: Term, a: Term, b: Term) -> Term {
        self.apply(Op::Ite, &[condition, a, b])
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        self.apply(Op::Eq, &[a, b])
    }

    pub fn at_most(&mut self, a: Term, b: Term) -> Term {
        self.apply(Op::Le, &[a, b])
    }

    pub fn scale(&mut self, factor: impl Into<Number>, a: Term) -> Term {
        let factor = self.number(factor, self.sort(a));
        self.apply(Op::Mul, &[factor, a])
    }

    pub fn subtract(&mut self, a: Term, b: Term) -> Term {
        let negated = self.scale(-1, b);
        self.apply(Op::Add, &[a, negated])
    }

    /// `low <= a and a <= high`
    pub fn within(&mut self, a: Term, (low, high): &(Number, Number)) -> Term {
        let sort = self.sort(a);
        let (low, high) = (
            self.number(low.clone(), sort),
            self.number(high.clone(), sort),
        );
        let bounds = [self.at_most(low, a), self.at_most(a, high)];
        self.and(bounds)
    }
}

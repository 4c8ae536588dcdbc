//! Expressions as people write them. Unlike terms, they are trees, and they know enums.

use crate::contract::{Op, Sort, Term, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Plain(Sort),
    /// By the number of its shape.
    Enum(usize),
}

impl Kind {
    pub const BOOL: Self = Self::Plain(Sort::Bool);
    pub const INT: Self = Self::Plain(Sort::Int);

    pub fn as_enum(self) -> Option<usize> {
        match self {
            Self::Enum(shape) => Some(shape),
            Self::Plain(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Sign {
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// For the operands in the other order.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            same => same,
        }
    }

    /// `equalities` are the target's signs for equal and for unequal.
    pub fn spelled(self, equalities: [&'static str; 2]) -> &'static str {
        match self {
            Self::Equal => equalities[0],
            Self::Unequal => equalities[1],
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// With the name that the contract has for it here, if any.
    Literal(Value, Sort, Option<String>),
    /// An enum's shape, and the number of a member.
    Member(usize, usize),
    Variable(Term),
    /// The memory that stores this term. It always stands on the right of an arrow.
    Pre(Term),
    Arrow(Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    /// The kind is that of the operands.
    Compare(Sign, Kind, Box<[Expr; 2]>),
    /// Each with whether it is subtracted.
    Sum(Sort, Vec<(bool, Expr)>),
    /// Any other operator, with the sort of its result.
    Apply(Op, Sort, Vec<Expr>),
}

impl Expr {
    pub fn truth(value: bool) -> Self {
        Self::Literal(Value::Bool(value), Sort::Bool, None)
    }

    /// `false`, 0 or the first member.
    pub fn simplest(kind: Kind) -> Self {
        match kind {
            Kind::Plain(sort) => Self::Literal(Value::simplest(sort), sort, None),
            Kind::Enum(shape) => Self::Member(shape, 0),
        }
    }

    pub fn arrow(first: Self, later: Self) -> Self {
        Self::Arrow(Box::new([first, later]))
    }

    /// An `if`, unless a junction says the same.
    pub fn choice(condition: Self, a: Self, b: Self) -> Self {
        let truth = |branch: &Self| match branch {
            Self::Literal(Value::Bool(truth), ..) => Some(*truth),
            _ => None,
        };
        match (truth(&a), truth(&b), condition) {
            (Some(true), _, condition) => Self::junction(Op::Or, [condition, b]),
            (Some(false), _, condition) => Self::junction(Op::And, [condition.negated(), b]),
            (_, Some(true), condition) => Self::junction(Op::Or, [condition.negated(), a]),
            (_, Some(false), condition) => Self::junction(Op::And, [condition, a]),
            (.., Self::Apply(Op::Not, _, mut inner)) if matches!(inner[0], Self::Apply(..)) => {
                Self::If(Box::new([inner.remove(0), b, a]))
            }
            (.., condition) => Self::If(Box::new([condition, a, b])),
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Compare(sign, kind, sides) => Self::Compare(sign.negated(), kind, sides),
            Self::Apply(Op::Not, _, mut inner) => inner.remove(0),
            other => Self::Apply(Op::Not, Sort::Bool, vec![other]),
        }
    }

    pub fn compare(sign: Sign, kind: Kind, sides: [Self; 2]) -> Self {
        match sides[0] == sides[1] {
            true => Self::truth(matches!(sign, Sign::Equal | Sign::AtMost | Sign::AtLeast)),
            false => Self::Compare(sign, kind, Box::new(sides)),
        }
    }

    pub fn junction(op: Op, parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = parts.into_iter().flat_map(|part| match part {
            Self::Apply(inner, _, parts) if inner == op => parts,
            other => vec![other],
        });
        let mut parts: Vec<Self> = flat.collect();
        match parts.len() {
            0 => Self::truth(op == Op::And),
            1 => parts.remove(0),
            _ => Self::Apply(op, Sort::Bool, parts),
        }
    }

    /// Calls `visit` on this and on all that is in it.
    pub fn visit(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        let parts: &[Self] = match self {
            Self::Arrow(parts) | Self::Compare(_, _, parts) => &parts[..],
            Self::If(parts) => &parts[..],
            Self::Apply(_, _, parts) => parts,
            Self::Sum(_, parts) => return parts.iter().for_each(|part| part.1.visit(visit)),
            _ => &[],
        };
        parts.iter().for_each(|part| part.visit(visit));
    }
}

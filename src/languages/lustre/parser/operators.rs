//! Groups a flat run of operands and operators by precedence, with no recursion.
//!
//! So a chain of `else if` or of `=>` costs the parser no stack.

use chumsky::prelude::*;

use super::builder::Builder;
use crate::languages::lustre::Token;
use crate::syntax::tree::{Ambiguity, Binary, ExprId, ExprKind, Unary};

/// From the loosest to the tightest. Both dialects agree on the operators that both have, but for
/// the minus sign, which Kind 2 reads as loosely as a subtraction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    When,
    Else,
    Arrow,
    Quantifier,
    Implies,
    Or,
    And,
    In,
    Comparison,
    Sum,
    Product,
    Concat,
    BitOr,
    BitAnd,
    Shift,
    Prefix,
    Repeat,
    Sign,
}

/// An expression, and its tokens with the parentheses around it.
#[derive(Clone, Copy)]
pub struct Operand {
    pub id: ExprId,
    pub tokens: SimpleSpan,
}

/// `if c then a else` is a prefix that brings two operands along.
#[derive(Clone)]
pub struct Prefix {
    pub kind: ExprKind,
    pub level: Level,
    pub operands: Option<[ExprId; 2]>,
    pub start: usize,
}

#[derive(Clone)]
pub struct Infix {
    kind: ExprKind,
    pub level: Level,
}

pub type Term = (Vec<Prefix>, Operand);

pub fn prefix(token: Token, start: usize) -> Option<Prefix> {
    let (unary, level) = match token {
        Token::Not => (Unary::Not, Level::Prefix),
        Token::Pre => (Unary::Pre, Level::Prefix),
        Token::Int => (Unary::ToInt, Level::Prefix),
        Token::Real => (Unary::ToReal, Level::Prefix),
        Token::BitNot => (Unary::BitNot, Level::Prefix),
        Token::Minus => (Unary::Negate, Level::Sign),
        _ => return None,
    };
    Some(Prefix::new(ExprKind::Unary(unary), level, start))
}

impl Prefix {
    fn is_cast(&self) -> bool {
        matches!(self.kind, ExprKind::Unary(Unary::ToMachine(_)))
    }

    pub fn new(kind: ExprKind, level: Level, start: usize) -> Self {
        Self {
            kind,
            level,
            operands: None,
            start,
        }
    }
}

pub fn infix(token: Token) -> Option<Infix> {
    let other = |kind, level| Some(Infix { kind, level });
    let (binary, level) = match token {
        Token::When => (Binary::When, Level::When),
        Token::Arrow => (Binary::Arrow, Level::Arrow),
        Token::Implies => (Binary::Implies, Level::Implies),
        Token::LazyImplies => (Binary::LazyImplies, Level::Implies),
        Token::Or => (Binary::Or, Level::Or),
        Token::LazyOr => (Binary::LazyOr, Level::Or),
        Token::Xor => (Binary::Xor, Level::Or),
        Token::And => (Binary::And, Level::And),
        Token::LazyAnd => (Binary::LazyAnd, Level::And),
        Token::Equal => (Binary::Equal, Level::Comparison),
        Token::NotEqual => (Binary::NotEqual, Level::Comparison),
        Token::Less => (Binary::Less, Level::Comparison),
        Token::AtMost => (Binary::AtMost, Level::Comparison),
        Token::Greater => (Binary::Greater, Level::Comparison),
        Token::AtLeast => (Binary::AtLeast, Level::Comparison),
        Token::Plus => (Binary::Add, Level::Sum),
        Token::Minus => (Binary::Subtract, Level::Sum),
        Token::Star => (Binary::Multiply, Level::Product),
        Token::Slash => (Binary::Divide, Level::Product),
        Token::Div => (Binary::IntDivide, Level::Product),
        Token::Mod => (Binary::Modulo, Level::Product),
        Token::Concat => (Binary::Concat, Level::Concat),
        Token::BitOr => (Binary::BitOr, Level::BitOr),
        Token::BitAnd => (Binary::BitAnd, Level::BitAnd),
        Token::ShiftLeft => (Binary::ShiftLeft, Level::Shift),
        Token::ShiftRight => (Binary::ShiftRight, Level::Shift),
        Token::In => return other(ExprKind::Unsupported("sets and maps"), Level::In),
        Token::Caret => return other(ExprKind::Repeat, Level::Repeat),
        _ => return None,
    };
    other(ExprKind::Binary(binary), level)
}

pub fn group(builder: &mut Builder, first: Term, rest: Vec<(Infix, Term)>) -> ExprId {
    if first.0.is_empty() && rest.is_empty() {
        return first.1.id;
    }
    let tight = grouped(builder, false, &first, &rest);
    let prefixes = std::iter::once(&first).chain(rest.iter().map(|(_, term)| term));
    let mut from_cast = prefixes
        .zip(&rest)
        .skip_while(|((own, _), _)| !own.iter().any(Prefix::is_cast));
    if !from_cast.any(|(_, (next, _))| next.level == Level::Arrow) {
        return tight.0.id;
    }
    match grouped(builder, true, &first, &rest) {
        (loose, Some(later)) => {
            let kind = ExprKind::Either(Ambiguity::CastOfArrow);
            builder.add(kind, &[tight.0.id, loose.id, later], loose.tokens)
        }
        (_, None) => tight.0.id,
    }
}

/// Also returns the right side of a `->` that a cast applies to, if there is one.
fn grouped(
    builder: &mut Builder,
    casts_take_arrows: bool,
    first: &Term,
    rest: &[(Infix, Term)],
) -> (Operand, Option<ExprId>) {
    let terms = std::iter::once(first).chain(rest.iter().map(|(_, term)| term));
    let ambiguous = terms.zip(rest).any(|((prefixes, _), (next, _))| {
        (Level::Product..Level::Prefix).contains(&next.level)
            && prefixes.iter().any(|prefix| prefix.level == Level::Sign)
    });
    let mut run = |sign| {
        let mut stack = Stack {
            waiting: Vec::new(),
            sign,
            casts_take_arrows,
            cast_later: None,
        };
        (stack.run(builder, first, rest), stack.cast_later)
    };
    let (mut tight, later) = run(Level::Sign);
    if ambiguous {
        let readings = [tight.id, run(Level::Sum).0.id];
        tight.id = builder.add(ExprKind::Either(Ambiguity::Minus), &readings, tight.tokens);
    }
    (tight, later)
}

/// An operator that waits for its last operand.
enum Waiting<'a> {
    Prefix(&'a Prefix),
    Infix(Operand, &'a Infix),
}

struct Stack<'a> {
    waiting: Vec<(Level, Waiting<'a>)>,
    sign: Level,
    casts_take_arrows: bool,
    cast_later: Option<ExprId>,
}

impl<'a> Stack<'a> {
    fn run(
        &mut self,
        builder: &mut Builder,
        first: &'a Term,
        rest: &'a [(Infix, Term)],
    ) -> Operand {
        let mut last = self.push(first);
        for (infix, term) in rest {
            let to_the_right = matches!(infix.level, Level::Arrow | Level::Implies);
            let stops_at_cast = self.casts_take_arrows && infix.level == Level::Arrow;
            let binds_first = |level, waiting: &Waiting| match waiting {
                Waiting::Prefix(prefix) if stops_at_cast && prefix.is_cast() => false,
                _ => level > infix.level || level == infix.level && !to_the_right,
            };
            let left = self.reduce(builder, last, binds_first);
            self.waiting
                .push((infix.level, Waiting::Infix(left, infix)));
            last = self.push(term);
        }
        self.reduce(builder, last, |_, _| true)
    }

    fn push(&mut self, (prefixes, operand): &'a Term) -> Operand {
        for prefix in prefixes {
            let is_sign = prefix.level == Level::Sign;
            let level = if is_sign { self.sign } else { prefix.level };
            self.waiting.push((level, Waiting::Prefix(prefix)));
        }
        *operand
    }

    fn reduce(
        &mut self,
        builder: &mut Builder,
        mut last: Operand,
        binds_first: impl Fn(Level, &Waiting) -> bool,
    ) -> Operand {
        while let Some((_, waiting)) = self.waiting.pop_if(|(level, one)| binds_first(*level, one))
        {
            let operand = &builder.tree[last.id];
            if let Waiting::Prefix(prefix) = &waiting
                && prefix.is_cast()
                && operand.kind == ExprKind::Binary(Binary::Arrow)
                && operand.span.end == builder.span(last.tokens).end
            {
                self.cast_later = Some(operand.operands[1]);
            }
            let (kind, start, before) = match &waiting {
                Waiting::Infix(left, infix) => (
                    &infix.kind,
                    left.tokens.start,
                    std::slice::from_ref(&left.id),
                ),
                Waiting::Prefix(prefix) => (
                    &prefix.kind,
                    prefix.start,
                    prefix.operands.as_slice().as_flattened(),
                ),
            };
            let mut operands = [last.id; 3];
            operands[..before.len()].copy_from_slice(before);
            last.tokens.start = start;
            last.id = builder.add(kind.clone(), &operands[..=before.len()], last.tokens);
        }
        last
    }
}

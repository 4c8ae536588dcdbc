//! How tightly operators bind. FRET reads a sentence's formulas with its grammar of temporal logic,
//! so that is the one that counts.

use super::POWER;
use super::sentence::Formula;
use super::state::{State, between};
use super::token::Token;
use crate::source::Span;
use crate::syntax::tree::{Binary, Call, ExprKind, Name, Unary};

#[derive(Clone, Copy)]
pub enum Meaning {
    Unary(Unary),
    Binary(Binary),
    Equivalent,
    Power,
    /// FRET drops the `if` of `if a then b`, and reads `then` as `=>`.
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Operator {
    meaning: Meaning,
    /// How it holds on to what is on its left, and on its right.
    grip: (u8, u8),
}

pub fn prefix(token: Token, in_lustre: bool) -> Option<Operator> {
    let (meaning, grip) = match (token, in_lustre) {
        (Token::If, false) => (Meaning::Nothing, 14),
        (Token::Bang, false) => (Meaning::Unary(Unary::Not), 14),
        (Token::Minus, _) => (Meaning::Unary(Unary::Negate), 22),
        (Token::Not, true) => (Meaning::Unary(Unary::Not), 22),
        (Token::Pre, true) => (Meaning::Unary(Unary::Pre), 22),
        _ => return None,
    };
    let grip = (u8::MAX, grip);
    Some(Operator { meaning, grip })
}

pub fn infix(token: Token, in_lustre: bool) -> Option<Operator> {
    use Binary::*;
    let leftwards = |operator, level: u8| (Meaning::Binary(operator), (level, level + 1));
    let rightwards = |operator, level: u8| (Meaning::Binary(operator), (level + 1, level));
    let (meaning, grip) = match (token, in_lustre) {
        (Token::Equivalent, false) => (Meaning::Equivalent, (4, 5)),
        (Token::Arrow, true) => rightwards(Arrow, 4),
        (Token::Implies, _) | (Token::Arrow | Token::Then, false) => rightwards(Implies, 6),
        (Token::Xor, false) => leftwards(Xor, 8),
        (Token::Xor, true) => leftwards(Xor, 10),
        (Token::Bar, false) | (Token::Or, true) => leftwards(Or, 10),
        (Token::Ampersand, false) | (Token::And, true) => leftwards(And, 12),
        (Token::Equal, _) => leftwards(Equal, 16),
        (Token::BangEqual, false) | (Token::Diamond, true) => leftwards(NotEqual, 16),
        (Token::Less, _) => leftwards(Less, 16),
        (Token::AtMost, _) => leftwards(AtMost, 16),
        (Token::Greater, _) => leftwards(Greater, 16),
        (Token::AtLeast, _) => leftwards(AtLeast, 16),
        (Token::Plus, _) => leftwards(Add, 18),
        (Token::Minus, _) => leftwards(Subtract, 18),
        (Token::Star, _) => leftwards(Multiply, 20),
        (Token::Slash, _) => leftwards(Divide, 20),
        (Token::Div, true) => leftwards(IntDivide, 20),
        (Token::Mod, _) => leftwards(Modulo, 20),
        (Token::Caret, false) => (Meaning::Power, (25, 24)),
        _ => return None,
    };
    Some(Operator { meaning, grip })
}

/// An operand with the prefixes before it, each with its place.
pub type Prefixed = (Vec<(Operator, Span)>, Formula);

/// Groups a row of operands without recursion, however long it is.
pub fn group(state: &mut State, first: Prefixed, rest: Vec<(Operator, Prefixed)>) -> Formula {
    // Each waits for its right operand. It has its left one, or else the place of its sign.
    let mut waiting: Vec<(Operator, Result<Formula, Span>)> = Vec::new();
    let wait = |(operator, span)| (operator, Err(span));
    let (prefixes, mut last) = first;
    waiting.extend(prefixes.into_iter().map(wait));
    for (operator, (prefixes, operand)) in rest {
        while let Some((earlier, left)) = waiting.pop_if(|(one, _)| one.grip.1 > operator.grip.0) {
            last = apply(state, earlier.meaning, left, last);
        }
        waiting.push((operator, Ok(last)));
        waiting.extend(prefixes.into_iter().map(wait));
        last = operand;
    }
    (waiting.into_iter().rev()).fold(last, |right, (operator, left)| {
        apply(state, operator.meaning, left, right)
    })
}

fn apply(
    state: &mut State,
    meaning: Meaning,
    left: Result<Formula, Span>,
    right: Formula,
) -> Formula {
    let span = between(left.map_or_else(|sign| sign, |left| left.span), right.span);
    let operands: Vec<Formula> = left.into_iter().chain([right]).collect();
    match meaning {
        Meaning::Nothing => Formula { span, ..right },
        Meaning::Unary(operator) => state.add(ExprKind::Unary(operator), &operands, span),
        Meaning::Binary(operator) => state.add(ExprKind::Binary(operator), &operands, span),
        Meaning::Power => {
            let text = POWER.into();
            state.add(call(Name { text, span }, 2), &operands, span)
        }
        // Unlike `=`, this takes only Booleans.
        Meaning::Equivalent => {
            let differ = state.add(ExprKind::Binary(Binary::Xor), &operands, span);
            state.add(ExprKind::Unary(Unary::Not), &[differ], span)
        }
    }
}

pub fn call(node: Name, arguments: usize) -> ExprKind {
    ExprKind::Call(Box::new(Call {
        node,
        arguments,
        clocked: false,
        restarted: false,
    }))
}

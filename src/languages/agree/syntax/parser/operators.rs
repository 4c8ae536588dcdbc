//! How AGREE's operators bind, which is a little different from Lustre's.

use super::super::annex::{Form, FormulaId, Infix};
use super::super::token::Token;
use super::builder::Builder;
use super::error::Refusal;
use crate::source::Span;
use crate::syntax::tree::Binary;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Arrow,
    Implication,
    Equivalence,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
}

#[derive(Clone, Copy)]
pub struct Operator {
    infix: Infix,
    level: Level,
    /// The number of its token.
    at: usize,
}

pub fn operator(token: Token, at: usize) -> Option<Operator> {
    let plain = |binary, level| (Infix::Plain(binary), level);
    let (infix, level) = match token {
        Token::Arrow => plain(Binary::Arrow, Level::Arrow),
        Token::Implies => plain(Binary::Implies, Level::Implication),
        Token::Equivalent => (Infix::Equivalent, Level::Equivalence),
        Token::Or => plain(Binary::Or, Level::Or),
        Token::And => plain(Binary::And, Level::And),
        Token::Equal => plain(Binary::Equal, Level::Comparison),
        Token::NotEqual => plain(Binary::NotEqual, Level::Comparison),
        Token::Less => plain(Binary::Less, Level::Comparison),
        Token::AtMost => plain(Binary::AtMost, Level::Comparison),
        Token::Greater => plain(Binary::Greater, Level::Comparison),
        Token::AtLeast => plain(Binary::AtLeast, Level::Comparison),
        Token::Plus => plain(Binary::Add, Level::Sum),
        Token::Minus => plain(Binary::Subtract, Level::Sum),
        Token::Star => plain(Binary::Multiply, Level::Product),
        Token::Slash => plain(Binary::Divide, Level::Product),
        Token::Div => plain(Binary::IntDivide, Level::Product),
        Token::Mod => plain(Binary::Modulo, Level::Product),
        Token::Caret => (Infix::Power, Level::Power),
        _ => return None,
    };
    Some(Operator { infix, level, at })
}

/// Makes one formula of a row of operands and operators, without recursion.
pub fn group(
    builder: &mut Builder,
    first: FormulaId,
    rest: Vec<(Operator, FormulaId)>,
) -> FormulaId {
    let (mut waiting, mut last) = (Vec::<(FormulaId, Operator)>::new(), first);
    for (next, operand) in rest {
        let groups_right = next.level <= Level::Implication;
        let binds = |(_, before): &mut (_, Operator)| {
            before.level > next.level || before.level == next.level && !groups_right
        };
        while let Some((left, before)) = waiting.pop_if(binds) {
            let stands_alone = matches!(next.level, Level::Equivalence | Level::Comparison);
            if stands_alone && before.level == next.level {
                builder.refuse(builder.input.span(next.at..next.at + 1), Refusal::Chain);
                last = join(builder, Form::Error, [left, last]);
            } else {
                last = join(builder, Form::Infix(before.infix), [left, last]);
            }
        }
        waiting.push((last, next));
        last = operand;
    }
    (waiting.into_iter()).rfold(last, |right, (left, operator)| {
        join(builder, Form::Infix(operator.infix), [left, right])
    })
}

fn join(builder: &mut Builder, form: Form, sides: [FormulaId; 2]) -> FormulaId {
    let [left, right] = sides.map(|side| builder.span_of(side));
    builder.add(
        form,
        &sides,
        Span {
            end: right.end,
            ..left
        },
    )
}

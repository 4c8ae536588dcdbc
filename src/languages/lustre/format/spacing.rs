//! Whether two lexemes on one line have a space between them.

use super::printer::{Gap, Printer};
use crate::languages::lustre::token::Token::{self, *};

impl Printer<'_> {
    /// The gap before a lexeme where no line may break.
    pub fn spacing(&self, at: usize) -> Gap {
        let (Some(previous), Some(token)) = (self.token_before(at, 1), self.token(at)) else {
            return Gap::Nothing;
        };
        let touches = match (previous, token) {
            (_, Semicolon | Comma | Colon | CloseParen | CloseBracket) => true,
            (OpenParen | OpenBracket | ColonColon | Tick | Hash, _) => true,
            // Here a space may tell one reading from another, or is a matter of taste.
            (BitNot | At, _) | (_, At) => self.touches_previous(at),
            (Pre | Merge | CloseParen, OpenParen) => self.touches_previous(at),
            (Integer | Decimal, Dot | DotPercent) | (Dot, Integer) => self.touches_previous(at),
            (Dot | DotPercent | Caret, _) | (_, Dot | DotPercent | Caret) => true,
            _ if self.is_in_width(at) => true,
            (Minus, _) => !self.is_binary(at - 1) && !self.spelling(at).starts_with('-'),
            (Name, OpenParen) => !matches!(self.token_before(at, 2), Some(Mode | Merge)),
            (Int | Real | Bool | Machine | Floor | Condact, OpenParen) => true,
            (Name, ColonColon) | (Int | Real | Bool | Machine, OpenBracket) => true,
            (_, OpenBracket) => previous.ends_expression(),
            _ => false,
        };
        if touches { Gap::Nothing } else { Gap::Space }
    }

    /// Whether it is one of the last three lexemes of `uint<8>`.
    fn is_in_width(&self, at: usize) -> bool {
        (1..=3).any(|distance| {
            self.token_before(at, distance) == Some(Machine)
                && self.token_before(at, distance - 1) == Some(Less)
        })
    }

    pub fn is_binary(&self, at: usize) -> bool {
        self.token_before(at, 1).is_some_and(Token::ends_expression) && !self.is_in_width(at)
    }

    /// For an operator before which a line may break, how tightly it binds.
    pub fn binding(&self, at: usize) -> Option<u8> {
        let level = match self.token(at)? {
            Bar | Provided => 0,
            Arrow => 1,
            Implies | LazyImplies => 2,
            Or | Xor | LazyOr => 3,
            And | LazyAnd => 4,
            Equal | NotEqual | Less | AtMost | Greater | AtLeast => 5,
            Plus | Minus | Concat => 6,
            Star | Slash | Div | Mod => 7,
            _ => return None,
        };
        (level == 0 || self.is_binary(at)).then_some(level)
    }
}

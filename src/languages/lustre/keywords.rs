//! Decides where a word that only one dialect reserves is a keyword, and where it is a name.
//!
//! So a variable may be called `in` or `mode`, and the grammar needs no backtracking.

use super::lexer::{Lexeme, lex};
use super::token::Token;
use crate::syntax::tree;

pub const KEYWORDS: &[&str] = &[
    "activate",
    "and",
    "assert",
    "assume",
    "bool",
    "check",
    "con",
    "condact",
    "const",
    "contract",
    "div",
    "else",
    "elsif",
    "ensure",
    "enum",
    "every",
    "exists",
    "false",
    "fi",
    "floor",
    "forall",
    "frame",
    "function",
    "guarantee",
    "if",
    "import",
    "imported",
    "include",
    "int",
    "last",
    "let",
    "merge",
    "mod",
    "mode",
    "noc",
    "node",
    "not",
    "of",
    "or",
    "pre",
    "real",
    "require",
    "restart",
    "returns",
    "struct",
    "subrange",
    "subtype",
    "tel",
    "then",
    "true",
    "type",
    "var",
    "when",
    "xor",
];

/// Whether `text` is one name that is no keyword in either dialect.
pub fn is_name(text: &str) -> bool {
    let whole = |first: Lexeme| first.token == Token::Name && first.text(text) == text;
    lex(text).next().is_some_and(whole) && !text.starts_with('!') && !KEYWORDS.contains(&text)
}

/// Whether a word between `(*@contract` and `(` is the contract's name, and starts no statement.
pub fn names_contract(word: Lexeme, text: &str) -> bool {
    word.token == Token::Name && !matches!(word.text(text), "assume" | "guarantee" | "decreases")
}

/// Whether a word may start an operand in Kind 2 without being a name.
pub fn is_operator_word(word: &str) -> bool {
    KEYWORDS.contains(&word)
        || matches!(word, "sint" | "uint")
        || tree::Machine::named(word).is_some()
}

/// Marks the keywords among one declaration's lexemes, which hold no comments.
pub fn mark_keywords(lexemes: &mut [Lexeme], text: &str) {
    // FRET puts a whole `contract` node into a comment, as older versions of Kind 2 asked.
    if let [first, name, next, ..] = lexemes
        && (first.token, next.token) == (Token::OpenContract, Token::OpenParen)
        && names_contract(*name, text)
    {
        first.token = Token::Contract;
        if let Some(last) = lexemes
            .last_mut()
            .filter(|last| last.token == Token::CloseAnnotation)
        {
            last.token = Token::Modifier;
        }
    }
    let mut context = Context::default();
    for at in 0..lexemes.len() {
        let (before, rest) = lexemes.split_at(at);
        let place = Neighbourhood {
            before,
            after: &rest[1..],
            text,
        };
        let token = match (rest[0].token, place.next(0)) {
            (Token::Name, _) => context.classify(rest[0].text(text), &place),
            (Token::And, Some(Token::Then)) => Token::LazyAnd,
            (Token::Or, Some(Token::Else)) => Token::LazyOr,
            (Token::Then, _) if place.previous(0) == Some(Token::LazyAnd) => Token::Modifier,
            (Token::Else, _) if place.previous(0) == Some(Token::LazyOr) => Token::Modifier,
            (token, _) => token,
        };
        context.follow(token, &place);
        lexemes[at].token = token;
    }
}

struct Neighbourhood<'a> {
    before: &'a [Lexeme],
    after: &'a [Lexeme],
    text: &'a str,
}

impl Neighbourhood<'_> {
    fn previous(&self, distance: usize) -> Option<Token> {
        self.before.iter().rev().nth(distance).map(|l| l.token)
    }

    fn next(&self, distance: usize) -> Option<Token> {
        self.after.get(distance).map(|lexeme| lexeme.token)
    }

    fn next_are(&self, tokens: &[Token]) -> bool {
        (tokens.iter().enumerate()).all(|(at, &token)| self.next(at) == Some(token))
    }

    fn next_word(&self) -> &str {
        self.after.first().map_or("", |next| next.text(self.text))
    }

    fn after_operand(&self) -> bool {
        self.previous(0).is_some_and(Token::ends_expression)
    }

    fn before_operand(&self) -> bool {
        self.next(0).is_some_and(Token::starts_expression)
    }

    /// Whether what follows could not follow a variable.
    fn before_word(&self) -> bool {
        use Token::*;
        self.before_operand()
            && !matches!(
                self.next(0),
                Some(OpenParen | OpenBracket | OpenBrace | Minus)
            )
            && !matches!(self.next_word(), "when" | "in" | "every" | "lsh" | "rsh")
    }

    /// Whether a word at the start of a statement is the variable that it declares or defines.
    fn is_target(&self) -> bool {
        use Token::*;
        matches!(self.next(0), Some(Equal | Comma | Colon))
            || self.next_are(&[OpenBracket, Name, CloseBracket])
    }

    /// `(a: int)` or `(a, b: int)`
    fn before_binders(&self) -> bool {
        use Token::*;
        let mut rest = self.after.iter().skip(1).map(|lexeme| lexeme.token);
        self.next_are(&[OpenParen, Name])
            && rest.find(|t| !matches!(t, Name | Comma)) == Some(Colon)
    }

    /// Whether `text` comes soon, and in this statement.
    fn leads_to(&self, text: &str) -> bool {
        let soon = self.after.iter().take(64);
        let mut rest = soon.take_while(|lexeme| lexeme.token != Token::Semicolon);
        rest.any(|lexeme| lexeme.text(self.text) == text)
    }

    fn before_cast_operand(&self) -> bool {
        self.before_operand()
            && self.previous(0) != Some(Token::Colon)
            && self.next(0) != Some(Token::OpenBracket)
    }

    /// Whether a `then` that belongs to no `if` comes soon, and before the expression ends.
    fn leads_to_then(&self) -> bool {
        let (mut brackets, mut ifs) = (0, 0);
        for lexeme in self.after.iter().take(256) {
            brackets += lexeme.token.nesting();
            match lexeme.token {
                Token::Then if ifs == 0 => return brackets == 0,
                Token::Then => ifs -= 1,
                Token::If => ifs += 1,
                Token::Semicolon => return false,
                _ if brackets < 0 => return false,
                _ => {}
            }
        }
        false
    }
}

#[derive(Default)]
struct Context {
    brackets: i32,
    in_contract: bool,
    in_body: bool,
    in_check: bool,
    in_activation: bool,
    /// `if`s and `when`s of expressions that have not had their `else`.
    open_conditionals: u32,
    open_matches: u32,
    at_statement: bool,
}

impl Context {
    fn follow(&mut self, token: Token, place: &Neighbourhood) {
        use Token::*;
        self.brackets += token.nesting();
        let was_at_statement = self.at_statement;
        self.at_statement = match token {
            Semicolon | Let | Tel | Con | OpenContract | CloseAnnotation | Fi | Main => true,
            End => self.open_matches == 0,
            Modifier => was_at_statement,
            Then | Else | Colon => {
                self.in_body
                    && self.open_conditionals + self.open_matches == 0
                    && self.brackets <= 0
            }
            OpenParen => place.previous(1) == Some(Mode),
            _ => false,
        };
        match token {
            Contract | Con | OpenContract => self.in_contract = true,
            Noc | CloseAnnotation => self.in_contract = false,
            Let => self.in_body = !self.in_contract,
            Check | Property => self.in_check = true,
            Match => self.open_matches += 1,
            End => self.open_matches = self.open_matches.saturating_sub(1),
            Activate | Restart => self.in_activation = true,
            If if !was_at_statement => self.open_conditionals += 1,
            When if !was_at_statement && !place.after_operand() => self.open_conditionals += 1,
            Else => self.open_conditionals = self.open_conditionals.saturating_sub(1),
            Semicolon if self.brackets <= 0 => {
                (self.in_check, self.in_activation, self.open_conditionals) = (false, false, 0);
            }
            _ => {}
        }
    }

    fn classify(&self, word: &str, place: &Neighbourhood) -> Token {
        let keyword = if place.previous(0) == Some(Token::Dot) {
            None
        } else {
            (self.in_header(word, place))
                .or_else(|| self.in_statement(word, place))
                .or_else(|| self.in_expression(word, place))
        };
        keyword.unwrap_or(Token::Name)
    }

    fn in_header(&self, word: &str, place: &Neighbourhood) -> Option<Token> {
        use Token::*;
        let first = place.before.is_empty();
        let named = place.next(0) == Some(Name);
        let before_node = matches!(place.next(0), Some(Node | Function));
        let after_header = matches!(place.previous(0), Some(Semicolon | CloseParen));
        Some(match word {
            "contract" if first && named => Contract,
            "include" if first => Include,
            "open" if place.before.len() == 1 && place.previous(0) == Some(Hash) => Include,
            "opaque" | "transparent" if before_node => Modifier,
            "param" if named && !self.in_body => Param,
            "imported" if named && matches!(place.previous(0), Some(Node | Function)) => Imported,
            "con" if after_header && self.brackets == 0 && !self.in_body && !place.is_target() => {
                Con
            }
            _ => return None,
        })
    }

    /// A statement may also start right after an operand, where a `;` is missing.
    fn in_statement(&self, word: &str, place: &Neighbourhood) -> Option<Token> {
        use Token::*;
        let starts = self.at_statement || place.after_operand();
        let (contract, body) = (starts && self.in_contract, starts && self.in_body);
        let opens_check = matches!(place.previous(0), Some(Check | Property));
        let labelled = place.next(0) == Some(String) || place.before_operand();
        let token = match word {
            "reachable" if opens_check && labelled => return Some(Reachable),
            "invariant" if opens_check && labelled => return Some(Modifier),
            "otherwise" if body && place.next(0) == Some(Colon) => return Some(Otherwise),
            "assume" if contract => return Some(Assume),
            "guarantee" if contract => return Some(Guarantee),
            "require" if contract => Require,
            "ensure" if contract => Ensure,
            "mode" if contract && place.next_are(&[Name, OpenParen]) => Mode,
            "import" if contract => Import,
            "weakly" if contract => Modifier,
            "noc" if contract => Noc,
            "assumption_vars" | "decreases" if contract => Directive,
            "auto" if body && place.next(0) == Some(Semicolon) => Directive,
            "check" if body => Check,
            "frame" if body && place.next(0) == Some(OpenParen) => Frame,
            "when" if body && self.at_statement => When,
            "cond" if body && place.next(0) == Some(Bar) => Cond,
            "elsif" if body => Elsif,
            "fi" if body => Fi,
            "end" if body => End,
            _ => return None,
        };
        (!place.is_target()).then_some(token)
    }

    fn in_expression(&self, word: &str, place: &Neighbourhood) -> Option<Token> {
        use Token::*;
        let infix = place.after_operand() && place.before_operand();
        let in_parens = place.previous(0) == Some(OpenParen);
        let next = place.next(0);
        if matches!(place.previous(0), Some(Node | Function | Imported)) {
            return None;
        }
        Some(match word {
            "in" if infix => In,
            "lsh" if infix => ShiftLeft,
            "rsh" if infix => ShiftRight,
            "provided" if infix && self.in_check => Provided,
            "from" | "within" | "at" if infix && self.in_check => Bound,
            "when" if infix || matches!(place.previous(0), Some(Int | Bool | Real)) => When,
            "when" if place.before_word() || place.before_operand() && place.leads_to_then() => {
                When
            }
            "forall" if place.before_binders() => Forall,
            "exists" if place.before_binders() => Exists,
            "floor" if next == Some(OpenParen) => Floor,
            "last" if next == Some(Name) && place.before_word() => Last,
            "merge" if place.next_are(&[OpenParen, Name, Semicolon]) => Merge,
            "merge" if place.next_are(&[Name, OpenParen]) => Merge,
            "activate" if in_parens && next == Some(Name) => Activate,
            "activate" if in_parens && place.after.get(1)?.text(place.text) == "restart" => {
                Activate
            }
            "restart" if next == Some(Name) && (in_parens || self.in_activation) => Restart,
            "every" if self.in_activation => Every,
            "initial" if self.in_activation && place.next_word() == "default" => Initial,
            "default" if place.previous(0) == Some(Initial) => Default,
            "subtype" if next == Some(OpenBrace) => Subtype,
            "sint" | "uint" if place.next_are(&[At, Less]) => Machine,
            "sint" | "uint" if place.next_are(&[Less, Integer, Greater]) => Machine,
            "with" if self.open_matches == 0 && place.after_operand() => With,
            "any" | "choose" if next == Some(At) || place.before_word() => Unsupported,
            "any" | "choose" if place.next_are(&[OpenBrace, Name, Colon]) => Unsupported,
            "match" if place.before_word() || next == Some(OpenParen) && place.leads_to("with") => {
                Match
            }
            "end" if self.open_matches > 0 => End,
            "map" if place.next_are(&[OpenBracket, CloseBracket]) => Unsupported,
            "current" if place.before_word() => Unsupported,
            _ if tree::Machine::named(word).is_some() && place.before_cast_operand() => Machine,
            _ => return None,
        })
    }
}

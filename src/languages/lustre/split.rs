//! Finds where one top-level declaration ends and the next begins, without parsing either.

use std::collections::VecDeque;

use super::keywords::names_contract;
use super::lexer::{Lexeme, lex};
use super::token::Token;

/// How many bytes past a lexeme's end the lexer may have looked.
const LOOKAHEAD: u32 = 24;

/// The first declaration of a text, with the comments that follow it.
pub struct Piece {
    pub lexemes: Vec<Lexeme>,
    pub len: u32,
    /// An edit at or after this offset cannot change the piece.
    pub horizon: u32,
}

pub fn first_piece(text: &str) -> Piece {
    let mut stream = Stream {
        lexemes: lex(text),
        read: Vec::new(),
        ahead: VecDeque::new(),
    };
    let mut state = State::default();
    // A `const` after a node's header is global only if no `let` follows.
    let mut undecided: Option<usize> = None;
    let mut next = None;
    while let Some(at) = stream.advance() {
        let lexeme = stream.read[at];
        let start = starts_declaration(lexeme, text, &stream);
        match start {
            Start::Surely if state.started => next = Some(at),
            Start::Constant if state.started && state.closed() => next = Some(at),
            Start::Constant if state.started && state.outside_brackets() => {
                undecided = undecided.or(Some(at));
            }
            _ if lexeme.token == Token::Let => undecided = None,
            _ => {}
        }
        if next.is_some() {
            break;
        }
        state.follow(lexeme, text, start);
    }
    let mut lexemes = stream.read;
    let seen = match (next, lexemes.last()) {
        (Some(_), Some(last)) if stream.ahead.len() == 2 => last.end + LOOKAHEAD,
        _ => u32::MAX,
    };
    let looked_far = (lexemes.iter()).any(|l| l.suspect && looks_ahead(l.token, l.text(text)));
    let horizon = if looked_far { u32::MAX } else { seen };
    let end = undecided.or(next);
    let len = end.map_or(text.len() as u32, |at| lexemes[at].start);
    lexemes.truncate(end.unwrap_or(lexemes.len()));
    Piece {
        lexemes,
        len,
        horizon,
    }
}

/// Whether the lexer settled on this lexeme by looking at text well past its end.
fn looks_ahead(token: Token, text: &str) -> bool {
    match token {
        Token::String => !text.ends_with('"'),
        Token::Property => !text.ends_with("%PROPERTY"),
        Token::Realizable => !text.ends_with("%REALIZABLE"),
        Token::Main => !text.ends_with("%MAIN"),
        Token::Ivc => !text.ends_with("%IVC"),
        _ => false,
    }
}

struct Stream<I> {
    lexemes: I,
    read: Vec<Lexeme>,
    /// The places in `read` of the next two lexemes that are not comments.
    ahead: VecDeque<usize>,
}

impl<I: Iterator<Item = Lexeme>> Stream<I> {
    fn advance(&mut self) -> Option<usize> {
        while self.ahead.len() < 3 {
            let Some(lexeme) = self.lexemes.next() else {
                break;
            };
            if lexeme.token != Token::Comment {
                self.ahead.push_back(self.read.len());
            }
            self.read.push(lexeme);
        }
        self.ahead.pop_front()
    }

    fn peek(&self, distance: usize) -> Option<Token> {
        self.ahead.get(distance).map(|&at| self.read[at].token)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    Surely,
    /// Global, unless it is in a node.
    Constant,
    No,
}

fn starts_declaration(
    lexeme: Lexeme,
    text: &str,
    stream: &Stream<impl Iterator<Item = Lexeme>>,
) -> Start {
    use Token::*;
    match (lexeme.token, stream.peek(0)) {
        (Node | Function | Type, _) => Start::Surely,
        (Const, _) => Start::Constant,
        (OpenContract, Some(Name))
            if stream.peek(1) == Some(OpenParen)
                && names_contract(stream.read[stream.ahead[0]], text) =>
        {
            Start::Surely
        }
        (Hash, Some(Name)) if stream.read[stream.ahead[0]].text(text) == "open" => Start::Surely,
        (Name, Some(next @ (Name | String | Node | Function))) => {
            match (lexeme.text(text), next, stream.peek(1)) {
                ("contract" | "lemma", Name, Some(OpenParen | Less))
                | ("datatype", Name, _)
                | ("include", String, _)
                | ("opaque" | "transparent", Node | Function, _) => Start::Surely,
                ("param", Name, Some(Colon | Comma)) => Start::Constant,
                _ => Start::No,
            }
        }
        _ => Start::No,
    }
}

#[derive(Default)]
struct State {
    started: bool,
    is_node: bool,
    /// Whether this is a node whose `tel` is still to come, if it has one.
    awaits_body: bool,
    in_contract: bool,
    brackets: i32,
    lets: u32,
    previous: Option<Token>,
}

impl State {
    fn follow(&mut self, lexeme: Lexeme, text: &str, start: Start) {
        use Token::*;
        let word = lexeme.text(text);
        let after_header = matches!(self.previous, Some(Semicolon | CloseParen));
        match (lexeme.token, word) {
            (Name, "opaque" | "transparent") if start == Start::Surely => return,
            (Node | Function, _) => self.awaits_body = true,
            (Name, "contract" | "lemma") if start == Start::Surely => self.awaits_body = true,
            (OpenContract, _) if start == Start::Surely => self.awaits_body = true,
            (Name, "imported") if matches!(self.previous, Some(Node | Function)) => {
                self.awaits_body = false;
            }
            (OpenContract, _) => self.in_contract = true,
            (Name, "con") if after_header && self.brackets == 0 && self.lets == 0 => {
                self.in_contract = true;
            }
            (CloseAnnotation, _) | (Name, "noc") => self.in_contract = false,
            (Let, _) => self.lets += 1,
            (Tel, _) => {
                self.lets = self.lets.saturating_sub(1);
                self.awaits_body = self.lets > 0;
                (self.brackets, self.in_contract) = (0, false);
            }
            _ => self.brackets += lexeme.token.nesting(),
        }
        self.is_node |= self.awaits_body;
        self.started = true;
        self.previous = Some(lexeme.token);
    }

    fn outside_brackets(&self) -> bool {
        self.brackets <= 0 && !self.in_contract && self.lets == 0
    }

    fn closed(&self) -> bool {
        !self.is_node || !self.awaits_body && self.outside_brackets()
    }
}

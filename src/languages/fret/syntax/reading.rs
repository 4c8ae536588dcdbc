//! All that is learnt from the text of a requirement or an assignment, also if it has an error.

use chumsky::extra::SimpleState;
use chumsky::prelude::*;

use super::error::describe;
use super::expression::expression;
use super::grammar::sentence;
use super::input::{Input, Lexeme};
use super::sentence::Sentence;
use super::state::{Rule, State};
use super::token::Token;
use crate::source::{Code, Diagnostic, Severity, Span};
use crate::syntax::limits::{DECLARATION_TOKENS, NESTING};
use crate::syntax::tree::{ExprId, Name, Tree};
use crate::syntax::with_stack;
use crate::typing::Phrase;

#[derive(Debug)]
pub struct Reading {
    pub span: Span,
    pub body: Body,
    /// The component that it names.
    pub subject: Option<Name>,
    /// The variables and functions that it names.
    pub names: Vec<Name>,
    pub phrases: Vec<(Span, Phrase)>,
    /// Each word that is a name here has the token [`Token::Word`].
    pub lexemes: Vec<Lexeme>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Debug)]
pub enum Body {
    Formal(Box<Sentence>),
    /// No text, or text in quotes, which FRET does not formalise.
    Informal,
    Faulty,
}

#[derive(Debug)]
pub struct Assignment {
    pub span: Span,
    /// `None` after an error.
    pub formula: Option<(Tree, ExprId)>,
    pub names: Vec<Name>,
    pub diagnostics: Vec<Diagnostic>,
}

impl Reading {
    pub fn new(input: &Input) -> Self {
        let mut reading = Self {
            span: input.whole(),
            body: Body::Informal,
            subject: None,
            names: Vec::new(),
            phrases: Vec::new(),
            lexemes: input.lexemes().collect(),
            diagnostics: Vec::new(),
        };
        if let [] | [Token::Quoted] | [Token::Quoted, Token::FullStop] = input.tokens[..] {
            return reading;
        }
        let (parsed, mut state) = parse(input, sentence());
        reading.body = parsed.map_or(Body::Faulty, |found| Body::Formal(Box::new(found)));
        let plain = |at: &usize| matches!(input.tokens[*at], Token::Word | Token::Quoted);
        let subject = subject(&input.tokens);
        (state.names).extend((0..input.tokens.len()).filter(plain).chain(subject));
        state.names.sort_unstable();
        state.names.dedup();
        for at in state.names {
            reading.lexemes[at].token = Token::Word;
            match subject == Some(at) {
                true => reading.subject = Some(input.name(at)),
                false => reading.names.push(input.name(at)),
            }
        }
        (reading.phrases, reading.diagnostics) = (state.phrases, state.complaints);
        reading
    }

    pub fn sentence(&self) -> Option<&Sentence> {
        match &self.body {
            Body::Formal(sentence) => Some(sentence),
            _ => None,
        }
    }
}

impl Assignment {
    pub fn new(input: &Input) -> Self {
        let grammar = expression(true).then_ignore(just(Token::Semicolon).or_not());
        let (parsed, state) = parse(input, grammar.boxed());
        let names = (0..input.tokens.len()).filter(|&at| input.tokens[at].is_name());
        Self {
            span: input.whole(),
            formula: parsed.map(|formula| (state.tree, formula.root)),
            names: names.map(|at| input.name(at)).collect(),
            diagnostics: state.complaints,
        }
    }
}

/// Gives no result if the state's complaints hold an error.
fn parse<'a, T>(input: &'a Input, grammar: Rule<'a, T>) -> (Option<T>, State<'a>) {
    let mut state = SimpleState(State::new(input));
    if input.tokens.len() > DECLARATION_TOKENS {
        let message = format!("this has more than {DECLARATION_TOKENS} tokens");
        (state.complaints).push(Diagnostic::error(Code::Limit, input.span(0..1), message));
        return (None, state.0);
    }
    let result = with_stack(|| grammar.parse_with_state(&input.tokens, &mut state));
    let ((parsed, mistakes), mut state) = (result.into_output_errors(), state.0);
    if let Some(span) = state.depth.too_deep {
        let message = format!("this is nested more than {NESTING} levels deep");
        state.complaints = vec![Diagnostic::error(Code::Limit, span, message)];
    } else if let Some(mistake) = mistakes.first() {
        state.complaints = vec![describe(mistake, input)];
    }
    let is_sound = (state.complaints.iter()).all(|one| one.severity != Severity::Error);
    (parsed.filter(|_| is_sound), state)
}

/// The name beside `shall`. A sentence with an error has one too.
fn subject(tokens: &[Token]) -> Option<usize> {
    let shall = tokens.iter().position(|&token| token == Token::Shall)?;
    let after = shall + 1 + usize::from(tokens.get(shall + 1) == Some(&Token::The));
    let is_name = |at: &usize| tokens.get(*at).is_some_and(|token| token.is_name());
    let goes_on = |token: &Token| token.is_keyword() || *token == Token::Comma;
    let inverted = Some(after).filter(|at| is_name(at) && tokens.get(at + 1).is_some_and(goes_on));
    let before = shall.checked_sub(1).filter(is_name);
    let has_article = shall > 1 && tokens[shall - 2] == Token::The;
    match has_article || shall == 1 {
        true => before.or(inverted),
        false => inverted.or(before),
    }
}

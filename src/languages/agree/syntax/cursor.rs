//! The parser's place in the lexemes, and the small rules that both languages share.

use dashu_int::UBig;

use super::lexer::{Lexeme, Token};
use crate::contract::Number;
use crate::source::{Code, Diagnostic, FileId, Span};
use crate::syntax::limits::NUMBER_BITS;
use crate::syntax::tree::{Name, Tree};
use crate::syntax::with_stack;
use crate::syntax::{number, signs};

/// More errors than this in one file are not reported.
const MOST_ERRORS: usize = 200;

/// An error that has been reported.
pub struct Failed;
pub type Parsed<T> = Result<T, Failed>;

pub struct Cursor<'a> {
    text: &'a str,
    /// Without comments.
    lexemes: Vec<Lexeme>,
    end_of_file: Span,
    pub at: usize,
    depth: u32,
    /// Of the annex statement that is being read.
    pub tree: Tree,
    /// Counts every error, reported or not.
    pub errors: usize,
    pub diagnostics: Vec<Diagnostic>,
    pub blocks: Vec<Span>,
}

impl<'a> Cursor<'a> {
    pub fn new(file: FileId, text: &'a str, lexemes: &[Lexeme]) -> Self {
        let code = lexemes.iter().filter(|l| l.token != Token::Comment);
        let end = text.trim_end().len() as u32;
        Self {
            text,
            lexemes: code.copied().collect(),
            end_of_file: Span {
                file,
                start: end,
                end,
            },
            at: 0,
            depth: 0,
            tree: Tree::default(),
            errors: 0,
            diagnostics: Vec::new(),
            blocks: Vec::new(),
        }
    }

    pub fn token(&self, ahead: usize) -> Option<Token> {
        self.lexemes.get(self.at + ahead).map(|lexeme| lexeme.token)
    }

    pub fn text(&self, ahead: usize) -> &'a str {
        let lexeme = self.lexemes.get(self.at + ahead);
        lexeme.map_or("", |lexeme| &self.text[lexeme.span.range()])
    }

    pub fn span(&self) -> Span {
        (self.lexemes.get(self.at)).map_or(self.end_of_file, |lexeme| lexeme.span)
    }

    /// From the start of `first` to the end of the last lexeme that was read.
    pub fn since(&self, first: Span) -> Span {
        let last = self.at.checked_sub(1).and_then(|at| self.lexemes.get(at));
        let end = last.map_or(0, |lexeme| lexeme.span.end).max(first.start);
        Span { end, ..first }
    }

    /// Whether the next lexemes are those of `phrase`, which has a space between each two.
    pub fn sees(&self, phrase: &str) -> bool {
        (phrase.split(' ').enumerate()).all(|(at, word)| self.text(at).eq_ignore_ascii_case(word))
    }

    pub fn sees_any(&self, words: &[&str]) -> bool {
        words.iter().any(|w| self.text(0).eq_ignore_ascii_case(w))
    }

    pub fn eat(&mut self, phrase: &str) -> bool {
        let seen = self.sees(phrase);
        if seen {
            self.at += phrase.split(' ').count();
        }
        seen
    }

    pub fn expect(&mut self, phrase: &str) -> Parsed<()> {
        match self.eat(phrase) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{phrase}`"))),
        }
    }

    pub fn expected(&mut self, what: &str) -> Failed {
        let (found, span) = (self.text(0), self.span());
        let error = |span, message: String| Diagnostic::error(Code::Syntax, span, message);
        let diagnostic = match self.token(0) {
            Some(Token::Invalid) if found.starts_with(['"', '\'']) => {
                let end = span.start + 1;
                error(Span { end, ..span }, "this string is not closed".into())
            }
            Some(Token::Invalid) => signs::pasted_into("AADL", found, signs::meant_by(found), span),
            // The fault lies at the end of what came before, which may be many lines up.
            _ if what == "`;`" && self.at > 0 => {
                let before = self.lexemes[self.at - 1].span;
                error(before, "expected `;` after this".into())
            }
            None => error(span, format!("expected {what}, found the end of the file")),
            Some(Token::String) => error(span, format!("expected {what}, found a string")),
            Some(Token::Foreign) => error(span, format!("expected {what}, found an annex")),
            Some(_) => error(span, format!("expected {what}, found `{found}`")),
        };
        self.report(diagnostic)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        self.errors += 1;
        let repeats = (self.diagnostics.last()).is_some_and(|last| last.span == diagnostic.span);
        if !repeats && self.diagnostics.len() < MOST_ERRORS {
            self.diagnostics.push(diagnostic);
        }
        Failed
    }

    /// Runs `rule` one level deeper.
    pub fn nested<T>(&mut self, most: u32, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= most {
            let error = Diagnostic::error(Code::Limit, self.span(), "this is nested too deeply");
            return Err(self.report(error.with_hint(format!("the limit is {most} levels"))));
        }
        self.depth += 1;
        let parsed = with_stack(|| rule(self));
        self.depth -= 1;
        parsed
    }

    /// One or more of `rule`.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(separator) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// `(a, b)` or `()`
    pub fn parenthesised<T>(&mut self, rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.expect("(")?;
        if self.eat(")") {
            return Ok(Vec::new());
        }
        let items = self.separated(",", rule)?;
        match self.eat(")") {
            true => Ok(items),
            false => Err(self.expected("`,` or `)`")),
        }
    }

    pub fn word(&mut self) -> Parsed<Name> {
        if self.token(0) != Some(Token::Word) {
            return Err(self.expected("a name"));
        }
        let (text, span) = (self.text(0).into(), self.span());
        self.at += 1;
        Ok(Name { text, span })
    }

    /// `a::b::c`
    pub fn path(&mut self) -> Parsed<Name> {
        let first = self.span();
        let words = self.separated("::", Self::word)?;
        let words: Vec<&str> = words.iter().map(|word| &*word.text).collect();
        Ok(Name {
            text: words.join("::").into(),
            span: self.since(first),
        })
    }

    /// `a::b` or `a::b.c`
    pub fn reference(&mut self) -> Parsed<Name> {
        let path = self.path()?;
        match self.eat(".") {
            true => self.dotted(path),
            false => Ok(path),
        }
    }

    /// Adds the next word to `path`, after a dot.
    pub fn dotted(&mut self, path: Name) -> Parsed<Name> {
        let word = self.word()?;
        Ok(Name {
            text: format!("{}.{}", path.text, word.text).into(),
            span: self.since(path.span),
        })
    }

    /// A string's content, with each run of white space as one blank.
    pub fn string(&mut self) -> Parsed<Name> {
        if self.token(0) != Some(Token::String) {
            return Err(self.expected("a description in quotes"));
        }
        let (quoted, span) = (self.text(0), self.span());
        let words: Vec<&str> = quoted[1..quoted.len() - 1].split_whitespace().collect();
        self.at += 1;
        Ok(Name {
            text: words.join(" ").replace("\\\"", "\"").into(),
            span: Span {
                start: span.start + 1,
                end: span.end - 1,
                ..span
            },
        })
    }

    /// The exact value of a literal, and whether it is a real.
    pub fn number(&mut self) -> Parsed<(Number, bool)> {
        let Some(token @ (Token::Integer | Token::Decimal)) = self.token(0) else {
            return Err(self.expected("a number"));
        };
        let literal = self.text(0).replace('_', "");
        let most = NUMBER_BITS / 4;
        let value = match literal.trim_end_matches('#').split_once('#') {
            Some(_) if literal.len() > most => None,
            Some((base, digits)) => {
                let base = base.parse().ok().filter(|base| (2..=16).contains(base));
                let value = base.and_then(|base| UBig::from_str_radix(digits, base).ok());
                let value = value.ok_or_else(|| self.expected("digits of a base from 2 to 16"))?;
                Some(value.into())
            }
            None => number::value(&literal),
        };
        let Some(value) = value else {
            let message = format!("this number has more than {most} digits");
            return Err(self.report(Diagnostic::error(Code::Limit, self.span(), message)));
        };
        self.at += 1;
        Ok((value, token == Token::Decimal))
    }

    /// Moves to the next `;` outside brackets, or to where `stops`, or to the end of an annex.
    pub fn skip(&mut self, stops: impl Fn(&Self) -> bool) {
        let mut depth = 0usize;
        while !matches!(self.token(0), None | Some(Token::CloseAnnex)) && !stops(self) {
            match self.text(0) {
                ";" if depth == 0 => break,
                "(" | "{" | "[" | "[|" => depth += 1,
                ")" | "}" | "]" | "|]" => depth = depth.saturating_sub(1),
                _ => {}
            }
            self.at += if self.sees("end to end") { 3 } else { 1 };
        }
    }
}

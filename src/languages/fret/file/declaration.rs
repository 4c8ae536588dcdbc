//! One declaration of a `.fret` file. Its spans count from its start.

use std::sync::Arc;

use super::super::component::{LABELS, Note, Requirement, Role, Variable};
use super::super::syntax::{self, Input, Lexeme, Lexicon, Reading};
use super::layout::{Notes, starts_declaration, trimmed, without_mark};
use crate::source::{Code, Diagnostic, Edit, Fix, Span};
use crate::syntax::tree::Name;
use crate::typing::check::nearest;
use crate::typing::{Token, TokenClass};

const KEYWORDS: [&str; 7] = [
    "component",
    "input",
    "output",
    "internal",
    "function",
    "requirement",
    "assumption",
];

#[derive(Debug)]
pub struct Declaration {
    pub kind: Kind,
    /// Without the comments after it.
    pub span: Span,
    pub tokens: Vec<Token>,
    /// Those of its layout and heading. A sentence and an assignment keep their own.
    pub errors: Vec<Diagnostic>,
    /// Where the comments start that stand right above the next declaration.
    pub closing_comments: u32,
}

#[derive(Debug)]
pub enum Kind {
    /// The comments before the first declaration.
    Nothing,
    Component(Name, Vec<Note>),
    Variables(Vec<Arc<Variable>>),
    Requirement(Arc<Requirement>),
    Unknown,
}

impl Declaration {
    pub fn parse(chunk: &str) -> Self {
        let notes = Notes::of(chunk);
        let code = &chunk[..notes.start];
        let mut this = Self {
            kind: Kind::Unknown,
            span: Span::default(),
            tokens: Vec::new(),
            errors: notes.errors,
            closing_comments: notes.closing_comments as u32,
        };
        let start = code.len() - without_mark(code).len();
        let word = code[start..]
            .split(|one: char| !one.is_alphanumeric() && one != '_')
            .next();
        let word = word.unwrap_or_default();
        let (keyword, after) = (trimmed(start, word), start + word.len());
        let lower = word.to_ascii_lowercase();
        let end = notes.notes.last().map_or(0, |note| note.span.end);
        this.span = Span::relative(keyword.start, end.max(keyword.end));
        if !starts_declaration(code) {
            this.preamble(chunk);
            return this;
        } else if !KEYWORDS.contains(&&*lower) {
            this.errors.push(unknown(code, keyword));
            return this;
        }
        this.mark(keyword, TokenClass::Keyword);
        this.kind = match Role::named(word) {
            Some(role) => this.variables(role, code, after, &notes.notes),
            None if lower == "component" => this.component(code, after, notes.notes),
            None => this.requirement(code, keyword, lower == "assumption", notes.notes),
        };
        this.tokens.extend(notes.tokens);
        this.tokens.sort_by_key(|token| token.span);
        this
    }

    pub(super) fn mark(&mut self, span: Span, class: TokenClass) {
        self.tokens.push(Token { span, class });
    }

    pub(super) fn mark_all(&mut self, lexemes: impl Iterator<Item = Lexeme>) {
        for Lexeme { token, span } in lexemes {
            let class = match token {
                syntax::Token::Word | syntax::Token::Quoted => TokenClass::Name,
                syntax::Token::Number => TokenClass::Number,
                syntax::Token::Unclosed => TokenClass::String,
                syntax::Token::Open | syntax::Token::Close => TokenClass::Operator,
                _ if token.is_keyword() => TokenClass::Keyword,
                _ if token.is_operator() => TokenClass::Operator,
                _ => continue,
            };
            self.mark(span, class);
        }
    }

    /// The tokens of `code` from `start` on, which are taken into the declaration's span.
    pub(super) fn lex<'a>(&mut self, code: &'a str, start: usize, is_lustre: bool) -> Input<'a> {
        let lexicon = Lexicon {
            is_lustre,
            has_comments: true,
        };
        let input = Input::new(&code[start..], lexicon, |at| (start + at) as u32);
        (input.comments.iter()).for_each(|&span| self.mark(span, TokenClass::Comment));
        self.span.end = self.span.end.max(input.whole().end);
        input
    }

    fn preamble(&mut self, chunk: &str) {
        let input = self.lex(chunk, 0, false);
        (self.kind, self.span, self.errors) = (Kind::Nothing, Span::default(), Vec::new());
        if !input.tokens.is_empty() {
            self.kind = Kind::Unknown;
            self.errors.push(left_over(&input, 0));
        }
    }

    fn component(&mut self, code: &str, start: usize, notes: Vec<Note>) -> Kind {
        let input = self.lex(code, start, false);
        if !input.token(0).is_some_and(syntax::Token::is_name) {
            let message = "expected the component's name after `component`";
            let error = Diagnostic::error(Code::Syntax, self.span, message);
            let hint = "a name that is a word of FRETish, or has blanks in it, needs double quotes";
            self.errors.push(error.with_hint(hint));
            return Kind::Unknown;
        }
        self.mark(input.span(0..1), TokenClass::Name);
        self.errors
            .extend(input.token(1).map(|_| left_over(&input, 1)));
        Kind::Component(input.name(0), notes)
    }

    fn requirement(
        &mut self,
        code: &str,
        keyword: Span,
        is_assumed: bool,
        notes: Vec<Note>,
    ) -> Kind {
        let start = keyword.end as usize;
        let line = code[start..].split(['\n', '\r']).next().unwrap_or_default();
        let blanks = line.len() - line.trim_start().len();
        let quoted = syntax::quoted_length(&line[blanks..]).map_or(0, |length| blanks + length);
        let colon = line[quoted..].find(':').map(|at| quoted + at);
        let colon = colon.filter(|&at| at > blanks && !line[quoted..at].contains("//"));
        let first_word = line[blanks..]
            .split([' ', '\t', ':'])
            .next()
            .unwrap_or_default();
        let end = colon.unwrap_or(quoted.max(blanks + first_word.len()));
        let (written, span) = (line[..end].trim(), trimmed(start, &line[..end]));
        let starts_sentence = colon.is_none() && !syntax::Token::of_word(written, false).is_name();
        if written.is_empty() || starts_sentence {
            let message = "expected an id and a colon, as in `requirement R-1:`";
            self.errors
                .push(Diagnostic::error(Code::Syntax, keyword, message));
            return Kind::Unknown;
        } else if colon.is_none() {
            let message = format!("expected `:` after the id `{written}`");
            let mut error = Diagnostic::error(Code::Syntax, span, message);
            error.fixes.push(Fix {
                title: "Insert `:`".to_owned(),
                edits: vec![Edit::after(span, ":".to_owned())],
            });
            let hint = "a requirement is `requirement ID:` and then its sentence";
            self.errors.push(error.with_hint(hint));
        }
        self.mark(span, TokenClass::Name);
        let input = self.lex(code, start + end + usize::from(colon.is_some()), false);
        let mut reading = Reading::new(&input);
        self.mark_all(reading.lexemes.drain(..));
        reading
            .diagnostics
            .iter_mut()
            .for_each(|one| advise_on_layout(one, code));
        let text: Arc<str> = syntax::unquoted(written).into();
        Kind::Requirement(Arc::new(Requirement {
            is_assumption: is_assumed || Requirement::is_assumed_by_id(&text),
            id: Name { text, span },
            span: self.span,
            keyword: Some(keyword),
            reading,
            notes,
        }))
    }
}

pub(super) fn left_over(input: &Input, from: usize) -> Diagnostic {
    let span = input.span(from..input.tokens.len());
    let message = "this text is left over after the end of a declaration";
    let error = Diagnostic::error(Code::Syntax, span, message);
    match layout_hint(input.slice(from), input.slice(from + 1) == ":") {
        Some(hint) => error.with_hint(hint),
        None => error,
    }
}

fn layout_hint(word: &str, has_colon: bool) -> Option<String> {
    if KEYWORDS.iter().any(|one| one.eq_ignore_ascii_case(word)) {
        Some("a declaration starts at the left margin".to_owned())
    } else {
        let labels = LABELS.map(|label| format!("`{label}:`")).join(", ");
        has_colon.then(|| format!("a note starts a line with one of {labels}"))
    }
}

/// Text that does not fit may be a declaration or a note that is out of place.
pub(super) fn advise_on_layout(error: &mut Diagnostic, code: &str) {
    let rest = &code[error.span.start as usize..];
    let (word, rest) = rest.split_at(
        rest.find(|one: char| !one.is_alphabetic())
            .unwrap_or(rest.len()),
    );
    if let Some(hint) =
        layout_hint(word, rest.starts_with(':')).filter(|_| error.code == Code::Syntax)
    {
        error.hint = Some(hint);
    }
}

fn unknown(code: &str, word: Span) -> Diagnostic {
    let line = code.split(['\n', '\r']).next().unwrap_or_default();
    let message = "expected `component`, `input`, `output`, `internal`, `function`, `requirement` \
        or `assumption` at the left margin";
    let known = KEYWORDS.map(Arc::from);
    match nearest(&code[word.range()].to_ascii_lowercase(), known.iter()) {
        Some(meant) => Diagnostic::error(Code::Syntax, word, message)
            .with_hint(format!("did you mean `{meant}`?"))
            .with_replacement(&meant),
        None => Diagnostic::error(Code::Syntax, trimmed(0, line), message).with_hint(
            "indent a line that goes on with the declaration above it; a comment starts with `//`",
        ),
    }
}

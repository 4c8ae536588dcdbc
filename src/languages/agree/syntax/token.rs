//! The tokens of AADL and of AGREE, and the two whose end takes more than a pattern to find.

use logos::{Lexer, Logos};

use crate::syntax::grammar::Terminal;

/// Keeps the search for closing quotes linear.
const MOST_STRING_LINES: usize = 500;

/// What the lexer keeps between tokens.
#[derive(Default)]
pub struct LexerState {
    pub in_annex: bool,
    /// How far a string's end was looked for.
    pub seen: usize,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[logos(extras = LexerState)]
#[logos(skip r"[ \t\r\n\x0b\x0c\x1a\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
#[rustfmt::skip]
pub enum Token {
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] ColonColon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("..")] DotDot,
    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[|")] OpenArray,
    #[token("|]")] CloseArray,
    #[token("{**")] OpenAnnex,
    #[token("**}")] CloseAnnex,

    #[token(":=")] Becomes,
    #[token("=")] Equal,
    #[token("!=")] #[token("<>")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] AtMost,
    #[token(">")] Greater,
    #[token(">=")] AtLeast,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("^")] Caret,
    #[token("->")] Arrow,
    #[token("<->")] BothWays,
    #[token("=>")] Implies,
    #[token("+=>")] Appends,
    #[token("<=>")] Equivalent,

    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")] Word,
    #[regex(r"[0-9][0-9_]*(#[0-9a-fA-F_]*#?)?([eE]\+?[0-9]+)?")] Integer,
    #[regex(r"[0-9][0-9_]*\.[0-9][0-9_]*([eE][+-]?[0-9]+)?")] Decimal,
    #[regex("[\"']", string)] String,
    #[token("--", comment)] Comment,
    /// The first line of a string that has no end.
    Unclosed,
    /// The inside of an annex other than AGREE's.
    Foreign,
    Invalid,

    // The keywords of both languages.
    True, False, In, Event, Type, Property,

    // AADL's. Some, such as `Category`, stand for those that need not be told apart.
    Package, Set, Is, Visibility, With, Renames, All, Annex, None, End, Implementation, Extends,
    Features, Subcomponents, Properties, Prototypes, Modes, Mode, Initial, Internal, Section,
    Category, Data, Feature, Group, Virtual, Out, Port, Inverse, Of, Refined, To, Requires,
    OtherFeature, Constant, Applies, Delta, Classifier, Reference, Inherit, Units, AadlBoolean,
    AadlInteger, AadlReal,

    // AGREE's.
    And, Or, Not, Div, Mod, If, Then, Else, Into, Pre, Bool, Int, Real, Struct, Returns, Var, Let, Tel,
    Prev, GetProperty, BuiltIn, Sweep, Fold, Always, Pattern,
    Assume, Guarantee, Lemma, Assert, Initially, Assign, Eq, Input, Const, Enum, Fun, Node, External,
    Architecture,
}

const _: () = assert!((Token::Assume as u8) < 127);

impl Terminal for Token {
    /// No error lists the words that start a statement, so the last of them share a number.
    fn number(self) -> u8 {
        (self as u8).min(127)
    }
}

impl Token {
    pub fn is_operator(self) -> bool {
        (Self::Becomes..=Self::Equivalent).contains(&self)
    }

    pub fn is_keyword(self) -> bool {
        self >= Self::True
    }

    /// Inside an annex.
    pub fn starts_statement(self) -> bool {
        self >= Self::Assume || matches!(self, Self::Type | Self::Property)
    }

    /// How it changes the number of open brackets.
    pub fn nesting(self) -> i32 {
        match self {
            Self::OpenParen | Self::OpenBracket | Self::OpenBrace | Self::OpenArray => 1,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace | Self::CloseArray => -1,
            _ => 0,
        }
    }
}

/// AADL ends an annex at the first `**}`, even inside a comment or a string.
fn ends_annex(lexer: &Lexer<Token>, rest: &[u8]) -> bool {
    lexer.extras.in_annex && rest.starts_with(b"**}")
}

fn comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder().as_bytes();
    let ends = |&at: &usize| matches!(rest[at], b'\n' | b'\r') || ends_annex(lexer, &rest[at..]);
    lexer.bump((0..rest.len()).find(ends).unwrap_or(rest.len()));
}

/// A string may span lines. If what follows it cannot follow a string, its closing quote is taken
/// for the start of the next one, so that a missing quote does not turn the annex inside out.
fn string(lexer: &mut Lexer<Token>) -> Token {
    let (quote, rest) = (lexer.slice().as_bytes()[0], lexer.remainder());
    let (mut at, mut first_line_end, mut lines) = (0, None, 0);
    let is_closed = loop {
        match &rest.as_bytes()[at..] {
            [] => break false,
            rest if ends_annex(lexer, rest) || lines > MOST_STRING_LINES => break false,
            [found, ..] if *found == quote => break true,
            [b'\\', b'"' | b'\'' | b'\\', ..] | [b'\r', b'\n', ..] => {
                first_line_end = first_line_end.or((rest.as_bytes()[at] == b'\r').then_some(at));
                lines += usize::from(rest.as_bytes()[at] == b'\r');
                at += 1;
            }
            [b'\n' | b'\r', ..] => {
                (first_line_end, lines) = (first_line_end.or(Some(at)), lines + 1)
            }
            _ => {}
        }
        at += 1;
    };
    let after = rest[at + usize::from(is_closed)..].trim_start();
    lexer.extras.seen = lexer.extras.seen.max(lexer.source().len() - after.len());
    let followers: &[&str] = match lexer.extras.in_annex {
        true => &[":", "--"],
        false => &[";", ",", ")", "]", "--", "applies", "in "],
    };
    let follows =
        |next: &&str| (after.get(..next.len())).is_some_and(|a| a.eq_ignore_ascii_case(next));
    if is_closed && (lines == 0 || followers.iter().any(follows)) {
        lexer.bump(at + 1);
        return Token::String;
    }
    lexer.bump(first_line_end.unwrap_or(at));
    Token::Unclosed
}

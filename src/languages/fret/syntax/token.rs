//! The words and signs of FRETish.

use logos::Logos;

use crate::syntax::grammar::Terminal;
use crate::syntax::signs::PASTED_QUOTES;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}]+")]
pub enum Token {
    /// A full stop at its end closes the sentence.
    #[regex(r"[A-Za-z_]([A-Za-z0-9_.%]*[A-Za-z0-9_%])?")]
    Word,
    /// Only the opening quote. [`quoted_length`] finds the rest.
    #[regex(r#"["“”„]"#)]
    Quoted,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    /// Only its start.
    #[token("//")]
    Comment,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(".")]
    FullStop,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,

    #[token("!")]
    #[token("~")]
    Bang,
    #[token("&")]
    Ampersand,
    #[token("|")]
    Bar,
    #[token("->")]
    Arrow,
    #[token("=>")]
    Implies,
    #[token("<->")]
    #[token("<=>")]
    Equivalent,
    #[token("=")]
    Equal,
    #[token("!=")]
    BangEqual,
    #[token("<>")]
    Diamond,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("^")]
    Caret,

    #[token("==")]
    #[token("&&")]
    #[token("||")]
    Invalid,
    Unclosed,

    After,
    Always,
    And,
    At,
    Before,
    Div,
    During,
    Else,
    Eventually,
    Except,
    False,
    Finally,
    For,
    If,
    Immediately,
    In,
    Is,
    Mod,
    Never,
    Not,
    Only,
    Or,
    Pre,
    Satisfy,
    Shall,
    The,
    Then,
    True,
    Unless,
    Until,
    Upon,
    When,
    Whenever,
    While,
    With,
    Within,
    Xor,

    // These are names too, since no sentence could be read in two ways.
    First,
    Last,
    Mode,
    Next,
    Occurrence,
    Of,
    Previous,
    Probability,
    Timepoint,
    Unit,
}

use Token::*;

const SHARED_WORDS: [(&str, Token); 9] = [
    ("and", And),
    ("false", False),
    ("if", If),
    ("mod", Mod),
    ("not", Not),
    ("or", Or),
    ("then", Then),
    ("true", True),
    ("xor", Xor),
];

const LUSTRE_WORDS: [(&str, Token); 3] = [("div", Div), ("else", Else), ("pre", Pre)];

pub const SENTENCE_WORDS: [(&str, Token); 37] = [
    ("after", After),
    ("always", Always),
    ("at", At),
    ("before", Before),
    ("during", During),
    ("eventually", Eventually),
    ("except", Except),
    ("finally", Finally),
    ("first", First),
    ("for", For),
    ("immediately", Immediately),
    ("in", In),
    ("initially", Immediately),
    ("is", Is),
    ("last", Last),
    ("mode", Mode),
    ("never", Never),
    ("next", Next),
    ("occurrence", Occurrence),
    ("of", Of),
    ("only", Only),
    ("previous", Previous),
    ("probability", Probability),
    ("same", First),
    ("satisfy", Satisfy),
    ("shall", Shall),
    ("the", The),
    ("timepoint", Timepoint),
    ("unless", Unless),
    ("until", Until),
    ("upon", Upon),
    ("when", When),
    ("whenever", Whenever),
    ("where", Upon),
    ("while", While),
    ("with", With),
    ("within", Within),
];

/// The unit of time that `word` spells, in the plural.
pub fn unit(word: &str) -> Option<&'static str> {
    let word = word.to_ascii_lowercase();
    Some(match word.strip_suffix('s').unwrap_or(&word) {
        "tick" => "ticks",
        "microsec" | "microsecond" => "microseconds",
        "millisec" | "millisecond" => "milliseconds",
        "sec" | "second" => "seconds",
        "minute" => "minutes",
        "hour" => "hours",
        _ => return None,
    })
}

impl Token {
    pub fn of_word(word: &str, in_lustre: bool) -> Self {
        let own: &[_] = match in_lustre {
            true => &LUSTRE_WORDS,
            false => &SENTENCE_WORDS,
        };
        let mut words = SHARED_WORDS.iter().chain(own);
        match words.find(|(known, _)| known.eq_ignore_ascii_case(word)) {
            Some(&(_, token)) => token,
            None if !in_lustre && unit(word).is_some() => Unit,
            None => Word,
        }
    }

    pub fn is_name(self) -> bool {
        matches!(self, Word | Quoted) || self as u8 >= First as u8
    }

    pub fn is_keyword(self) -> bool {
        self as u8 >= After as u8
    }

    pub fn is_operator(self) -> bool {
        (Bang as u8..=Caret as u8).contains(&(self as u8))
    }
}

impl Terminal for Token {
    fn number(self) -> u8 {
        self as u8
    }
}

/// The length of the quotation with which `text` starts, if there is one and it is closed.
pub fn quoted_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let closers: &[char] = match characters.next()?.1 {
        '"' => &['"'],
        curly if PASTED_QUOTES.contains(&curly) => &PASTED_QUOTES,
        _ => return None,
    };
    while let Some((at, character)) = characters.next() {
        if closers.contains(&character) {
            return Some(at + character.len_utf8());
        } else if character == '\\' {
            characters.next();
        }
    }
    None
}

use logos::Logos;

use super::lexer::{annotation, block_comment, line_comment, name, string};

/// Only the words that both dialects reserve are lexed as keywords. The others are lexed as names,
/// and `keywords` turns them into the variants at the end where they are used as keywords.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0b\x0c\x1a\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
pub enum Token {
    #[regex(r"[a-zA-Z_~][a-zA-Z0-9_~]*(!+[a-zA-Z0-9_~]+)*", name)]
    Name,
    #[regex(r"[0-9]+|0x[0-9a-fA-F]+")]
    Integer,
    #[regex(r"([0-9]*\.[0-9]+([eE][+-]?[0-9]+)?)|([0-9]+\.?[eE][+-]?[0-9]+)")]
    #[regex(r"0x([0-9a-fA-F]+\.[0-9a-fA-F]*|\.[0-9a-fA-F]+)(p[+-]?[0-9]+)?")]
    #[regex(r"0x[0-9a-fA-F]+p[+-]?[0-9]+")]
    Decimal,
    #[regex("[\"“”„]", string)]
    String,
    #[regex("--|//", line_comment)]
    #[regex(r"(\(|/)\*", block_comment)]
    #[regex("(--!|(--|[–—]-?)% *)[A-Za-z_]*", annotation)]
    Comment,
    #[regex(r"(\(|/)\*@contract")]
    OpenContract,
    #[regex(r"\*(\)|/)")]
    CloseAnnotation,
    #[regex(r"(\(|/)\*[%!]PROPERTY")]
    Property,
    #[regex(r"(\(|/)\*[%!]MAIN")]
    Main,
    Realizable,
    Ivc,
    /// Text that the lexer has reported.
    #[regex("==|!=")]
    Invalid,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("::")]
    ColonColon,
    #[token(":=")]
    Assign,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token(".%")]
    DotPercent,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("@")]
    At,
    #[token("'")]
    Tick,
    #[token("?")]
    Question,
    #[token("|")]
    Bar,
    #[token("#")]
    Hash,
    #[token("^")]
    Caret,
    #[token("->")]
    Arrow,
    #[token("=>")]
    Implies,
    #[token("==>")]
    LazyImplies,
    #[token("=")]
    Equal,
    #[token("<>")]
    NotEqual,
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
    #[token("++")]
    Concat,
    #[token("||")]
    BitOr,
    #[token("&&")]
    BitAnd,
    #[token("!")]
    BitNot,
    #[token("type")]
    Type,
    #[token("const")]
    Const,
    #[token("node")]
    Node,
    #[token("function")]
    Function,
    #[token("returns")]
    Returns,
    #[token("var")]
    Var,
    #[token("let")]
    Let,
    #[token("tel")]
    Tel,
    #[token("struct")]
    Struct,
    #[token("enum")]
    Enum,
    #[token("int")]
    Int,
    #[token("bool")]
    Bool,
    #[token("real")]
    Real,
    #[token("subrange")]
    Subrange,
    #[token("of")]
    Of,
    #[token("assert")]
    Assert,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("not")]
    Not,
    #[token("and")]
    And,
    #[token("or")]
    Or,
    #[token("xor")]
    Xor,
    #[token("div")]
    Div,
    #[token("mod")]
    Mod,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("pre")]
    Pre,
    #[token("condact")]
    Condact,
    Activate,
    Assume,
    Check,
    Con,
    Cond,
    Contract,
    Default,
    Elsif,
    End,
    Ensure,
    Every,
    Exists,
    Fi,
    Floor,
    Forall,
    Frame,
    Guarantee,
    Import,
    Imported,
    In,
    Include,
    Initial,
    Last,
    Match,
    Merge,
    Mode,
    Noc,
    Otherwise,
    Param,
    Provided,
    Reachable,
    Require,
    Restart,
    Subtype,
    When,
    With,
    LazyAnd,
    LazyOr,
    ShiftLeft,
    ShiftRight,
    /// `uint8` or `sint` and their like, in front of a value or a width.
    Machine,
    /// `from`, `within` or `at`.
    Bound,
    /// Changes nothing here: `weakly`, `opaque` and their like. The parser never sees it.
    Modifier,
    /// Starts a statement that means nothing here: `auto`, `decreases`, `assumption_vars`.
    Directive,
    /// Starts an expression or a type that is not supported.
    Unsupported,
}

impl Token {
    pub fn starts_expression(self) -> bool {
        use Token::*;
        matches!(
            self,
            Name | Integer | Decimal | True | False | Not | Pre | If | Int | Real | Condact
        ) || matches!(
            self,
            OpenParen | OpenBracket | OpenBrace | Minus | BitNot | Tick | ColonColon | Hash
        )
    }

    pub fn ends_expression(self) -> bool {
        use Token::*;
        matches!(
            self,
            Name | Integer | Decimal | True | False | CloseParen | CloseBracket | CloseBrace
        )
    }

    /// 1 for an opening bracket of any shape, -1 for a closing one.
    pub fn nesting(self) -> i32 {
        match self {
            Self::OpenParen | Self::OpenBracket | Self::OpenBrace => 1,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace => -1,
            _ => 0,
        }
    }
}

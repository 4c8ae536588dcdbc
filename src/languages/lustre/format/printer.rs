//! The lexemes of one declaration as pieces of a layout, with the comments between them.

use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::UnicodeWidthStr;

use crate::languages::lustre::lexer::Lexeme;
use crate::languages::lustre::token::Token;

pub const STAND_IN: &str = "x";
pub const INDENT: isize = 2;
/// What is nested deeper stays on one line, and is indented no further.
pub const DEEPEST: usize = 100;

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// What stands before a lexeme, unless a comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Nothing,
    Space,
    /// A line break if its group is too long for one line.
    NothingOrBreak,
    SpaceOrBreak,
    /// It keeps an empty line.
    Break,
}

/// It numbers the lexemes that are not comments. The layout of a range of them has nothing before
/// the first and nothing after the last.
pub struct Printer<'a> {
    pub arena: &'a Arena<'a>,
    text: &'a str,
    lexemes: &'a [Lexeme],
    /// Where each is in `lexemes`.
    code: Vec<usize>,
    /// For an opening bracket, the one that closes it. For any other, itself.
    closers: Vec<usize>,
}

impl<'a> Printer<'a> {
    /// `None` if brackets do not match, or if something here has no known layout.
    pub fn new(arena: &'a Arena<'a>, lexemes: &'a [Lexeme], text: &'a str) -> Option<Self> {
        let code: Vec<usize> = (0..lexemes.len())
            .filter(|&at| lexemes[at].token != Token::Comment)
            .collect();
        let (mut closers, mut open) = (Vec::from_iter(0..code.len()), Vec::new());
        for (number, &at) in code.iter().enumerate() {
            match lexemes[at].token {
                Token::Unsupported => return None,
                token if token.nesting() > 0 => open.push(number),
                token if token.nesting() < 0 => closers[open.pop()?] = number,
                _ => {}
            }
        }
        open.is_empty().then_some(Self {
            arena,
            text,
            lexemes,
            code,
            closers,
        })
    }

    pub fn len(&self) -> usize {
        self.code.len()
    }

    /// `None` after the last.
    pub fn token(&self, at: usize) -> Option<Token> {
        Some(self.lexemes[*self.code.get(at)?].token)
    }

    pub fn token_before(&self, at: usize, distance: usize) -> Option<Token> {
        self.token(at.checked_sub(distance)?)
    }

    pub fn spelling(&self, at: usize) -> &str {
        self.lexemes[self.code[at]].text(self.text)
    }

    pub fn touches_previous(&self, at: usize) -> bool {
        self.written_before(self.code[at]).is_empty()
    }

    pub fn closer(&self, at: usize) -> usize {
        self.closers[at]
    }

    /// The lexemes of `range` that are in no bracket. An opening bracket stands for the pair.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| Some(self.closers.get(at)? + 1);
        std::iter::successors(Some(range.start), next).take_while(move |&at| at < range.end)
    }

    pub fn each(&self, wanted: Token, range: Range<usize>) -> impl Iterator<Item = usize> {
        (self.outermost(range)).filter(move |&at| self.token(at) == Some(wanted))
    }

    pub fn word(&self, at: usize) -> Doc<'a> {
        self.stand_in(self.code[at])
    }

    /// The comments before a lexeme, and then its gap.
    pub fn before(&self, at: usize, gap: Gap) -> Doc<'a> {
        self.comments(at) + self.gap(at, gap)
    }

    /// The comments before a lexeme, or after the last. Each starts a line if it did so before.
    pub fn comments(&self, at: usize) -> Doc<'a> {
        let comment = |index| self.as_written(index) + self.stand_in(index);
        self.arena.concat(self.comment_indices(at).map(comment))
    }

    pub fn gap(&self, at: usize, gap: Gap) -> Doc<'a> {
        let (index, comments) = (self.code[at], self.comment_indices(at));
        let starts_line = |index| index == 0 || line_breaks(self.written_before(index)) > 0;
        match gap {
            Gap::Break if starts_line(index) || comments.clone().any(starts_line) => {
                self.as_written(index)
            }
            Gap::Break => self.arena.hardline(),
            _ if !comments.is_empty() => self.as_written(index),
            Gap::Nothing => self.arena.nil(),
            Gap::Space => self.arena.space(),
            Gap::NothingOrBreak => self.arena.line_(),
            Gap::SpaceOrBreak => self.arena.line(),
        }
    }

    fn comment_indices(&self, at: usize) -> Range<usize> {
        let start = at.checked_sub(1).map_or(0, |last| self.code[last] + 1);
        start..self.code.get(at).copied().unwrap_or(self.lexemes.len())
    }

    fn as_written(&self, index: usize) -> Doc<'a> {
        match line_breaks(self.written_before(index)) {
            0 => self.arena.space(),
            1 => self.arena.hardline(),
            _ => self.arena.hardline() + self.arena.hardline(),
        }
    }

    fn written_before(&self, index: usize) -> &str {
        let end = self.lexemes[index].start;
        let start = index
            .checked_sub(1)
            .map_or(end, |last| self.lexemes[last].end);
        &self.text[start as usize..end as usize]
    }

    fn stand_in(&self, index: usize) -> Doc<'a> {
        (self.arena).text(STAND_IN.repeat(width(self.lexemes[index], self.text)))
    }
}

/// A comment takes next to no room, so that a long one does not break the code before it.
pub fn width(lexeme: Lexeme, text: &str) -> usize {
    let first_line = lexeme.text(text).split(['\n', '\r']).next();
    match lexeme.token {
        Token::Comment => 1,
        _ => first_line.map_or(0, str::width).max(1),
    }
}

pub fn line_breaks(space: &str) -> usize {
    space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
}

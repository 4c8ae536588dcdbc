//! Cuts a declaration into statements, and indents its blocks.

use pretty::DocAllocator;

use super::printer::{DEEPEST, Doc, Gap, INDENT, Printer};
use crate::languages::lustre::token::Token::{self, *};

/// Where the next statement stands.
#[derive(Default)]
struct Nesting {
    level: isize,
    /// In a list that no word of its own ends: locals, constants, or a frame's first values.
    is_in_list: bool,
}

impl Nesting {
    /// The level of a statement that starts with `token`.
    fn enter(&mut self, token: Token, is_first: bool) -> isize {
        if matches!(token, Let | Var | Const | Con | OpenContract) && self.is_in_list {
            (self.level, self.is_in_list) = (self.level - 1, false);
        }
        let level = self.level;
        match token {
            Tel | Noc | CloseAnnotation | Fi | End => self.level = 0.max(level - 1),
            Elsif | Else | Bar | Otherwise => return 0.max(level - 1),
            OpenContract if is_first => {}
            Let | Con | OpenContract | If | When | Cond => self.level += 1,
            Var | Const | Type if level > 0 => {}
            Var | Const | Type | Frame => (self.level, self.is_in_list) = (level + 1, true),
            _ => {}
        }
        level.min(self.level)
    }
}

impl<'a> Printer<'a> {
    /// With the comments before and after it.
    pub fn declaration(&self) -> Doc<'a> {
        let (mut all, mut nesting, mut start) = (self.arena.nil(), Nesting::default(), 0);
        let indent = |level: isize| INDENT * level.min(DEEPEST as isize);
        while let Some(token) = self.token(start) {
            // A comment before `tel` belongs to the block.
            let comments = self.comments(start).nest(indent(nesting.level));
            let level = nesting.enter(token, start == 0);
            let end = self.statement_end(start, token, level);
            let statement = match token {
                // To other tools this is a comment, which ends with its line.
                Property | Main | Realizable | Ivc => self.one_line(start..end),
                If | When | Elsif | Bar if end > start + 2 => {
                    let condition = self.after(Gap::Space, start + 1..end - 1, 1).nest(INDENT);
                    let last = self.before(end - 1, self.spacing(end - 1)) + self.word(end - 1);
                    self.word(start) + condition + last
                }
                _ => self.clause(start..end, 0),
            };
            all += comments + (self.gap(start, Gap::Break) + statement).nest(indent(level));
            start = end;
        }
        all + self.comments(start)
    }

    fn statement_end(&self, start: usize, first: Token, level: isize) -> usize {
        let rest = start + 1..self.len();
        let through = |wanted| self.each(wanted, rest.clone()).next();
        let last = match first {
            OpenContract if start == 0 => None,
            Let | Con | OpenContract | Else | Cond => Some(start),
            Var if level == 0 => Some(start),
            Tel | Noc | CloseAnnotation | Fi | End => {
                Some(start + usize::from(matches!(self.token(start + 1), Some(Semicolon | Dot))))
            }
            Property | Main if !self.spelling(start).starts_with('-') => through(CloseAnnotation),
            Main if !matches!(self.token(start + 1), Some(Semicolon | True | False)) => Some(start),
            If | When | Elsif => self.partner(rest.clone(), Then),
            Bar | Otherwise => through(Colon),
            Frame => through(OpenParen).map(|open| self.closer(open)),
            _ => None,
        };
        let end = |at: usize| match self.token(at)? {
            Semicolon => Some(at + 1),
            Let | Tel | Con | Noc | OpenContract | CloseAnnotation | Var | Fi => Some(at),
            Property | Main | Realizable | Ivc => Some(at),
            _ => None,
        };
        let plain = || self.outermost(start..self.len()).skip(1).find_map(end);
        (last.map(|last| last + 1).or_else(plain)).unwrap_or(self.len())
    }
}

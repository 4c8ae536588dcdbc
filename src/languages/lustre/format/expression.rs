//! Expressions, types and lists. A line that is too long breaks before its loosest operators.

use std::ops::Range;

use pretty::DocAllocator;

use super::printer::{DEEPEST, Doc, Gap, INDENT, Printer};
use crate::languages::lustre::token::Token::{self, *};

impl<'a> Printer<'a> {
    pub fn expression(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        if depth > DEEPEST || range.len() < 2 {
            return self.one_line(range);
        }
        let tail = self
            .outermost(range.clone())
            .find(|&at| self.is_open_ended(at));
        let head = range.start..tail.unwrap_or(range.end);
        let operators = || self.outermost(head.clone()).skip(1);
        if let Some(loosest) = operators().filter_map(|at| self.binding(at)).min() {
            let cuts = operators().filter(|&at| self.binding(at) == Some(loosest));
            return self.chain(range, cuts.collect(), depth);
        }
        let last = tail.map(|start| match self.token(start) {
            Some(If) => self.conditional(start..range.end, depth + 1),
            _ => self.quantifier(start..range.end, depth + 1),
        });
        let pieces = self
            .outermost(head.clone())
            .map(|at| (at, self.atom(at, depth)));
        self.joined(pieces.chain(tail.zip(last)))
    }

    /// Whether it starts an operand that reaches as far as it can.
    fn is_open_ended(&self, at: usize) -> bool {
        matches!(self.token(at), Some(If | Forall | Exists))
    }

    /// With no line break but for those of comments.
    pub fn one_line(&self, range: Range<usize>) -> Doc<'a> {
        self.joined(range.map(|at| (at, self.word(at))))
    }

    /// Each piece comes with its first lexeme.
    fn joined(&self, pieces: impl Iterator<Item = (usize, Doc<'a>)>) -> Doc<'a> {
        let spaced = pieces
            .enumerate()
            .map(|(number, (at, piece))| match number {
                0 => piece,
                _ => self.before(at, self.spacing(at)) + piece,
            });
        self.arena.concat(spaced)
    }

    /// An expression after a gap, or nothing.
    pub fn after(&self, gap: Gap, range: Range<usize>, depth: usize) -> Doc<'a> {
        match range.is_empty() {
            true => self.arena.nil(),
            false => self.before(range.start, gap) + self.expression(range, depth),
        }
    }

    fn chain(&self, range: Range<usize>, operators: Vec<usize>, depth: usize) -> Doc<'a> {
        let mut ends = operators.iter().copied().chain([range.end]);
        let first = range.start..ends.next().unwrap_or(range.end);
        let mut chain = self.operand(first, depth);
        for (&operator, end) in operators.iter().zip(ends) {
            chain += self.before(operator, Gap::SpaceOrBreak) + self.word(operator);
            if operator + 1 < end {
                chain += self.before(operator + 1, Gap::Space).nest(INDENT);
                chain += self.operand(operator + 1..end, depth);
            }
        }
        chain.group()
    }

    /// One that can break at an operator of its own hangs. Brackets indent by themselves.
    fn operand(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        let hangs = self.has_breaks(range.clone());
        (self.expression(range, depth + 1)).nest(if hangs { INDENT } else { 0 })
    }

    pub fn has_breaks(&self, range: Range<usize>) -> bool {
        (self.outermost(range)).any(|at| self.binding(at).is_some() || self.is_open_ended(at))
    }

    /// Each `else` of a chain starts a line, if any does.
    fn conditional(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        let (mut chain, mut start) = (self.arena.nil(), range.start);
        while let Some(then) = self.partner(start + 1..range.end, Then)
            && let Some(otherwise) = self.partner(then + 1..range.end - 1, Else)
        {
            let arm = self.word(start)
                + self.after(Gap::Space, start + 1..then, depth).nest(INDENT)
                + self.before(then, Gap::Space)
                + self.word(then)
                + self.value(Gap::SpaceOrBreak, then + 1..otherwise, depth);
            chain += arm + self.before(otherwise, Gap::SpaceOrBreak) + self.word(otherwise);
            start = otherwise + 1;
            if self.token(start) != Some(If) {
                return (chain + self.value(Gap::SpaceOrBreak, start..range.end, depth)).group();
            }
            chain += self.before(start, Gap::Space);
        }
        (chain + self.one_line(start..range.end)).group()
    }

    /// The first `then` or `else` in `range` that belongs to no `if` or `when` in it.
    pub fn partner(&self, range: Range<usize>, wanted: Token) -> Option<usize> {
        let mut open = 0;
        self.outermost(range).find(|&at| {
            open += i32::from(matches!(self.token(at), Some(If | When)) && !self.is_binary(at));
            open -= i32::from(self.token(at) == Some(wanted));
            open < 0
        })
    }

    fn quantifier(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        let binders = range.start + 1;
        if binders >= range.end {
            return self.one_line(range);
        }
        self.word(range.start)
            + self.before(binders, Gap::Space)
            + self.atom(binders, depth)
            + self.value(
                Gap::SpaceOrBreak,
                self.closer(binders) + 1..range.end,
                depth,
            )
    }

    /// What follows a label, `=` or `then`. A call or a record opens its bracket on the same line.
    pub fn value(&self, gap: Gap, range: Range<usize>, depth: usize) -> Doc<'a> {
        let is_bracketed = self
            .token(range.end - 1)
            .is_some_and(|last| last.nesting() < 0);
        match is_bracketed && !self.has_breaks(range.clone()) {
            true => self.after(Gap::Space, range, depth),
            false => self.after(gap, range, depth).nest(INDENT).group(),
        }
    }

    /// One lexeme, or a pair of brackets with a list in it.
    fn atom(&self, open: usize, depth: usize) -> Doc<'a> {
        let close = self.closer(open);
        if close <= open + 1 {
            return self.one_line(open..close + 1);
        }
        let (edge, between) = match (self.token_before(open, 2), self.token(open)) {
            (Some(Mode), _) => (Gap::Break, Gap::Break),
            (_, Some(OpenBrace)) => (Gap::SpaceOrBreak, Gap::SpaceOrBreak),
            _ => (Gap::NothingOrBreak, Gap::SpaceOrBreak),
        };
        let (mut items, mut start) = (self.before(open + 1, edge), open + 1);
        let has_semicolon = self.each(Semicolon, start..close).next().is_some();
        for end in self.each(if has_semicolon { Semicolon } else { Comma }, start..close) {
            items += self.clause(start..end + 1, depth + 1);
            start = end + 1;
            if start < close {
                items += self.before(start, between);
            }
        }
        items += self.clause(start..close, depth + 1) + self.comments(close);
        (self.word(open) + items.nest(INDENT) + self.gap(close, edge) + self.word(close)).group()
    }
}

//! Claims, equations and declarations of names.

use std::ops::Range;

use pretty::DocAllocator;

use super::printer::{Doc, Gap, Printer};
use crate::languages::lustre::token::Token::*;

impl<'a> Printer<'a> {
    /// A statement, at depth 0, or an item of a list. The mark that ends it may be included.
    pub fn clause(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        if range.len() < 2 {
            return self.one_line(range);
        }
        let last = range.end - 1;
        match self.token(last) {
            Some(Semicolon | Comma) => {
                let mark = self.before(last, Gap::Nothing) + self.word(last);
                self.unmarked(range.start..last, depth) + mark
            }
            _ => self.unmarked(range, depth),
        }
    }

    fn unmarked(&self, Range { start, end }: Range<usize>, depth: usize) -> Doc<'a> {
        let keyword = start + usize::from(self.token(start) == Some(Modifier));
        if let Some(Assume | Guarantee | Require | Ensure | Assert | Check) = self.token(keyword) {
            let is_labelled = self.token(keyword + 1) == Some(String);
            let rest = end.min(keyword + 1 + usize::from(is_labelled));
            let gap = if is_labelled {
                Gap::SpaceOrBreak
            } else {
                Gap::Space
            };
            return self.one_line(start..rest) + self.value(gap, rest..end, depth);
        }
        if let Some(returns) = self.each(Returns, start..end).find(|&at| at > start) {
            let results = self.after(Gap::SpaceOrBreak, returns..end, depth);
            return self.expression(start..returns, depth) + results.group();
        }
        match self
            .each(Equal, start..end)
            .find(|&at| at > start && depth == 0)
        {
            Some(equal) => {
                self.names(start..equal, depth)
                    + self.before(equal, Gap::Space)
                    + self.word(equal)
                    + self.value(Gap::SpaceOrBreak, equal + 1..end, depth)
            }
            None => self.names(start..end, depth),
        }
    }

    /// Such as `a, b: int`. The names fill their lines.
    fn names(&self, range: Range<usize>, depth: usize) -> Doc<'a> {
        let (mut names, mut start) = (self.arena.nil(), range.start);
        for comma in self.each(Comma, range.start..range.end - 1) {
            names += self.expression(start..comma + 1, depth);
            start = comma + 1;
            names += self.before(start, Gap::SpaceOrBreak).group();
        }
        names + self.expression(start..range.end, depth)
    }
}

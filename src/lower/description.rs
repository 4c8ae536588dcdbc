//! The words that stand beside a guarantee in the source.

use super::Lowerer;
use crate::source::{Span, Text};

const MOST_LINES: u32 = 12;

impl Lowerer<'_> {
    /// A string in the statement that is not its name, or else the comment above it.
    pub fn description(
        &self,
        statement: Span,
        formula: Span,
        name: &str,
    ) -> Option<(Span, String)> {
        let text = (self.texts)(statement.file);
        let end = formula.start.clamp(statement.start, statement.end);
        let quoted = text
            .slice(Span { end, ..statement })
            .split('"')
            .nth(1)
            .map(words);
        match quoted.filter(|words| words != name && !words.is_empty() && !words.ends_with('\\')) {
            Some(words) => Some((statement, words)),
            None => self.comment_above(statement),
        }
    }

    pub fn comment_above(&self, span: Span) -> Option<(Span, String)> {
        let text = (self.texts)(span.file);
        let line = text.line_of(span.start);
        let before = &text.as_str()[text.line_range(line).start..span.start as usize];
        let first = comment_start(&text, line).filter(|_| !before.contains(';'))?;
        let comment = Span {
            start: text.line_range(first).start as u32,
            end: text.line_range(line - 1).end as u32,
            ..span
        };
        let bare = |line: &str| {
            let line = line
                .trim()
                .trim_start_matches("(*")
                .trim_start_matches("/*")
                .trim_start_matches("//");
            let line = line.trim_end_matches("*)").trim_end_matches("*/");
            line.trim_matches(['-', '*', ' ']).to_owned() + " "
        };
        let said = words(
            &text
                .slice(comment)
                .split(['\n', '\r'])
                .map(bare)
                .collect::<String>(),
        );
        // One that ends like a statement is most likely a statement that has been switched off.
        let is_prose = said.contains(char::is_alphabetic) && !said.ends_with(';');
        (is_prose && self.is_own(comment)).then_some((comment, said))
    }
}

/// The first line of the comment that ends just above `line`.
fn comment_start(text: &Text, line: u32) -> Option<u32> {
    let content = |line: u32| text.as_str()[text.line_range(line)].trim();
    let mut above = (line.saturating_sub(MOST_LINES)..line).rev();
    let last = content(line.checked_sub(1)?);
    if let Some((open, _)) = [("(*", "*)"), ("/*", "*/")]
        .into_iter()
        .find(|(_, close)| last.ends_with(close))
    {
        let first = above.find(|&line| content(line).contains(open))?;
        let rest = content(first).strip_prefix(open)?;
        return (!rest.starts_with(['@', '%', '!'])).then_some(first);
    }
    let is_comment = |line: &u32| {
        let rest = content(*line)
            .strip_prefix("--")
            .or(content(*line).strip_prefix("//"));
        rest.is_some_and(|rest| !rest.starts_with(['%', '!']))
    };
    above.take_while(is_comment).last()
}

fn words(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

//! The report for a terminal, in the manner of a compiler. Each method gives one styled piece, so
//! that a conflict can be shown while the check goes on.

mod help;
#[cfg(test)]
mod tests;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer};
use anstyle::{AnsiColor, Style};
use indexmap::IndexMap;

use crate::contract::Contract;
use crate::outcome::{Conflict, Trace, Verdict};
use crate::report::escape::neutralise;
use crate::report::snippet::{self, Mark};
use crate::report::table::{Table, describe_fold};
use crate::report::words::{self, as_clause, count, quoted};
use crate::report::{About, ContractReport, FileReport, Sources, findings, parts};
use crate::source::{Code, Diagnostic, Severity, Span};

const INDENT: &str = "    ";
/// A guarantee is needed whole, so its lines wrap instead of being cut, up to this length.
const LONGEST_CLAUSE_LINE: usize = 600;

pub struct Printer<'a> {
    pub sources: &'a Sources,
    /// In terminal columns.
    pub width: usize,
}

impl Printer<'_> {
    /// A warning that recurs word for word is shown once, with the lines of the others.
    pub fn diagnostics(&self, diagnostics: &[Diagnostic]) -> String {
        let mut groups: IndexMap<_, Vec<&Diagnostic>> = IndexMap::new();
        for (at, diagnostic) in diagnostics.iter().enumerate() {
            let apart = (diagnostic.severity == Severity::Error).then_some(at);
            let key = (&diagnostic.message, apart);
            groups.entry(key).or_default().push(diagnostic);
        }
        let show = |group: &Vec<&Diagnostic>| self.diagnostic(group[0], &group[1..]) + "\n";
        groups.values().map(show).collect()
    }

    pub fn conflict(&self, contract: &Contract, conflict: &Conflict) -> String {
        let mut marks = Vec::new();
        for &guarantee in &conflict.guarantees {
            let span = contract.guarantees[guarantee].span;
            marks.extend(snippet::clause(self.sources, span, self.width));
            let described = contract.guarantees[guarantee].description.iter();
            marks.extend(described.flat_map(|(comment, _)| snippet::whole(self.sources, *comment)));
            let definition = contract.definitions.iter().find(|named| named.0 == span);
            marks.extend(
                definition
                    .into_iter()
                    .flat_map(|d| snippet::whole(self.sources, d.1)),
            );
        }
        let headline = neutralise(&words::conflict_headline(contract, conflict));
        let title = Level::ERROR.primary_title(headline);
        let mut group =
            (title.id(Code::Unrealizable.name())).elements(snippet::marked(self.sources, &marks));
        if !conflict.minimal {
            group = group.element(Level::NOTE.message(words::NOT_MINIMAL));
        }
        let mut text = render(&[group], LONGEST_CLAUSE_LINE);
        if let Some(trace) = &conflict.trace {
            text += &self.trace(contract, trace, &words::stuck_headline(trace));
        }
        text + "\n"
    }

    /// All that stands between the fixes of a finished check and its verdict.
    pub fn ending(&self, checked: &ContractReport) -> String {
        let (contract, outcome) = (&checked.contract, &checked.outcome);
        let mut text = String::new();
        for finding in findings(contract, outcome) {
            if matches!(finding.about, About::Conflict(_)) {
                continue;
            }
            text += &self.diagnostic(&finding.diagnostic, &[]);
            if let (About::Unknown, Some(trace)) = (finding.about, &outcome.suspicion) {
                text += &self.trace(contract, trace, &words::suspicion_headline(trace));
            }
            text += "\n";
        }
        let is_cut_short = !outcome.complete && outcome.verdict == Some(Verdict::Unrealizable);
        let notes = outcome.notes.iter().map(String::as_str);
        for note in notes.chain(is_cut_short.then_some(words::CUT_SHORT)) {
            text += &self.titled(Level::NOTE, note);
            text += "\n";
        }
        text
    }

    fn diagnostic(&self, diagnostic: &Diagnostic, repeats: &[&Diagnostic]) -> String {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::NOTE,
        };
        let primary = Mark {
            kind: AnnotationKind::Primary,
            span: diagnostic.span,
            label: None,
        };
        let related = diagnostic.related.iter().map(|(span, label)| Mark {
            kind: AnnotationKind::Context,
            span: *span,
            label: Some(label.clone()),
        });
        let marks: Vec<Mark> = [primary].into_iter().chain(related).collect();
        let wrapped =
            |text: &str| wrap(&neutralise(text), self.width - "    = help: ".len()).join("\n");
        let hint = diagnostic.hint.as_deref().map(wrapped);
        let mut lines: Vec<u32> = repeats
            .iter()
            .map(|d| self.sources.region(d.span).line)
            .collect();
        lines.dedup();
        let lines: Vec<String> = lines.iter().map(u32::to_string).collect();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let also = (!lines.is_empty()).then(|| format!("the same on {noun} {}", lines.join(", ")));
        let group = (level.primary_title(neutralise(&diagnostic.message)))
            .id(diagnostic.code.name())
            .elements(snippet::marked(self.sources, &marks))
            .elements(hint.map(|hint| Level::HELP.message(hint)))
            .elements(also.map(|also| Level::NOTE.message(wrapped(&also))));
        render(&[group], self.width)
    }

    fn trace(&self, contract: &Contract, trace: &Trace, headline: &str) -> String {
        let table = Table::new(contract, trace, usize::MAX).styled(self.width - INDENT.len());
        let folds = trace.folds.iter().map(describe_fold);
        let demands = trace.demands.iter().map(|d| words::demand(contract, d));
        let paragraphs = [table, self.wrapped(folds), self.wrapped(demands)];
        let mut text = self.titled(Level::NOTE, headline);
        for lines in paragraphs.iter().filter(|lines| !lines.is_empty()) {
            text += "\n";
            text.extend(lines.iter().map(|line| match line.is_empty() {
                true => "\n".to_owned(),
                false => format!("{INDENT}{line}\n"),
            }));
        }
        for demand in &trace.demands {
            let cause = Vec::from_iter(parts::cause(contract, demand));
            text += &self.places("no output has a say in this part", cause);
            let parts = parts::clashing(contract, demand);
            text += &self.places("these parts of the guarantee contradict each other", parts);
        }
        for note in &trace.notes {
            text += "\n";
            text += &self.titled(Level::NOTE, note);
        }
        text
    }

    /// A note that shows these places with their labels, if there are any.
    fn places(&self, title: &str, places: Vec<(Span, String)>) -> String {
        if places.is_empty() {
            return String::new();
        }
        let marks = Vec::from_iter(places.into_iter().map(|(span, label)| Mark {
            kind: AnnotationKind::Primary,
            span,
            label: Some(label),
        }));
        let title = Level::NOTE.secondary_title(title);
        let group = title.elements(snippet::marked(self.sources, &marks));
        format!("\n{}", render(&[group], self.width))
    }

    pub fn verdict(&self, checked: &ContractReport) -> String {
        let colour = match checked.outcome.verdict {
            Some(Verdict::Realizable) => AnsiColor::BrightGreen,
            Some(Verdict::Unrealizable) => AnsiColor::BrightRed,
            Some(Verdict::Unknown(_)) | None => AnsiColor::Yellow,
        };
        let style = colour.on_default().bold();
        let span = checked.contract.span;
        format!(
            "{}:{}: {} is {style}{}{style:#} [{}]\n",
            neutralise(self.sources.path(span.file)),
            self.sources.region(span).line,
            neutralise(&quoted(&checked.contract.name)),
            words::verdict_summary(&checked.outcome),
            words::show_duration(checked.elapsed.unwrap_or_default()),
        )
    }

    fn titled(&self, level: Level, sentence: &str) -> String {
        let lines = wrap(
            &neutralise(&as_clause(sentence)),
            self.width - "note: ".len(),
        );
        let title = level.secondary_title(lines.join("\n"));
        render(&[Group::with_title(title)], self.width)
    }

    /// Lines to indent, in which each sentence's later lines hang.
    fn wrapped(&self, sentences: impl IntoIterator<Item = String>) -> Vec<String> {
        let lines = |sentence: String| {
            let lines = wrap(&neutralise(&sentence), self.width - 2 * INDENT.len());
            let hang = |(at, line)| format!("{}{line}", if at > 0 { INDENT } else { "" });
            lines.into_iter().enumerate().map(hang)
        };
        sentences.into_iter().flat_map(lines).collect()
    }
}

/// An error that has no place in a file.
pub fn error(code: Code, message: &str) -> String {
    let title = Level::ERROR.primary_title(neutralise(message));
    render(&[Group::with_title(title.id(code.name()))], usize::MAX)
}

/// The last line of a report on several contracts.
pub fn totals(files: &[FileReport]) -> Option<String> {
    let checked = files.iter().flat_map(|file| &file.contracts);
    let stopped: usize = files.iter().map(|file| file.stopped.len()).sum();
    let total = checked.clone().count() + stopped;
    let with = |verdict| {
        let alike = (checked.clone()).filter(|c| words::verdict_name(&c.outcome) == verdict);
        (alike.count(), verdict)
    };
    let parts: Vec<String> = (["realizable", "unrealizable", "unknown"]
        .map(with)
        .into_iter())
    .chain([(stopped, "not checked because of errors")])
    .filter(|(number, _)| *number > 0)
    .map(|(number, what)| format!("{number} {what}"))
    .collect();
    let bold = Style::new().bold();
    let contracts = count(total as u64, "contract");
    (total > 1 || stopped > 0).then(|| format!("{bold}{contracts}:{bold:#} {}\n", parts.join(", ")))
}

fn render(groups: &[Group], width: usize) -> String {
    Renderer::styled().term_width(width).render(groups) + "\n"
}

/// Breaks at spaces only, so a long name stays whole.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

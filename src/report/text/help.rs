//! The fixes of a text report.

use annotate_snippets::Level;
use anstyle::AnsiColor;

use super::{INDENT, LONGEST_CLAUSE_LINE, Printer, render};
use crate::contract::Contract;
use crate::outcome::{Guard, Outcome, Repair, Resolves};
use crate::report::escape::neutralise;
use crate::report::words::{self, as_clause, quoted};
use crate::report::{ContractReport, fixes, snippet};
use crate::source::Fix;

impl Printer<'_> {
    /// Those that were found for one conflict. They are alternatives.
    pub fn fixes(&self, checked: &ContractReport, conflict: usize) -> String {
        let (contract, outcome) = (&*checked.contract, &checked.outcome);
        let or = |text: &str| if text.is_empty() { "" } else { "or " };
        let repairs = outcome
            .repairs
            .iter()
            .filter(|one| one.conflict == conflict);
        let (sound, absurd): (Vec<&Repair>, Vec<&Repair>) =
            repairs.partition(|one| one.disables.is_empty());
        let mut text = String::new();
        for repair in sound {
            text += &self.repair(or(&text), contract, outcome, repair);
        }
        let guards = outcome.guards.iter().filter(|one| one.conflict == conflict);
        let (whole, partial): (Vec<&Guard>, Vec<&Guard>) =
            guards.partition(|guard| guard.resolves == Resolves::Contract);
        let initialisations = (outcome
            .initialisations
            .iter()
            .filter(|one| one.conflict == conflict))
        .map(|found| fixes::initialisation(contract, outcome, found));
        let changes = (outcome
            .changes
            .iter()
            .filter(|one| one.conflict == conflict))
        .filter_map(|found| fixes::change(contract, outcome, found));
        let guards = (whole.iter()).map(|found| fixes::guard(contract, outcome, found));
        for fix in initialisations.chain(changes).chain(guards) {
            text += &self.patch(or(&text), &fix);
        }
        if !partial.is_empty() {
            text += &self.guard_list(or(&text), contract, outcome, &partial);
        }
        for repair in absurd {
            text += &self.repair(or(&text), contract, outcome, repair);
        }
        text
    }

    fn repair(&self, or: &str, contract: &Contract, outcome: &Outcome, repair: &Repair) -> String {
        let effect = words::repair_effect(contract, outcome, repair);
        let line = (contract.insertion.as_ref()).map(|place| self.sources.region(place.at).line);
        let place = line.map_or(String::new(), |line| format!(" at line {line}"));
        let title = format!("{or}add this assumption{place} ({effect})");
        let mut text = self.titled(Level::HELP, &title) + "\n";
        let statement = neutralise(&fixes::statement(contract, repair));
        let added = AnsiColor::BrightGreen.on_default();
        for line in formula_lines(&statement, self.width - INDENT.len()) {
            text += &format!("{INDENT}{added}{line}{added:#}\n");
        }
        if !contract.notation.assumption.is_described {
            text += &self.paragraph([words::as_sentence(&repair.rules_out)]);
        }
        text + "\n"
    }

    pub(super) fn patch(&self, or: &str, fix: &Fix) -> String {
        let title = format!("{or}{}", neutralise(&as_clause(&fix.title)));
        let title = Level::HELP.secondary_title(title);
        let group = title.elements(snippet::patched(self.sources, &fix.edits));
        render(&[group], LONGEST_CLAUSE_LINE) + "\n"
    }

    /// Several conflicts have too many guards to show each in the source.
    fn guard_list(
        &self,
        or: &str,
        contract: &Contract,
        outcome: &Outcome,
        guards: &[&Guard],
    ) -> String {
        let effect = words::effect(contract, outcome, Resolves::Conflict, &[guards[0].conflict]);
        let title = format!("{or}put a condition before a guarantee ({effect})");
        let describe = |guard: &&Guard| {
            format!(
                "{} yields to {} with {}",
                quoted(&contract.guarantees[guard.guarantee].name),
                words::names(&contract.guarantees, &guard.yields_to),
                quoted(&format!("{} => (...)", guard.condition)),
            )
        };
        self.titled(Level::HELP, &title) + &self.paragraph(guards.iter().map(describe)) + "\n"
    }

    fn paragraph(&self, sentences: impl IntoIterator<Item = String>) -> String {
        let lines = self.wrapped(sentences).into_iter();
        lines.fold("\n".to_owned(), |text, line| text + INDENT + &line + "\n")
    }
}

/// Breaks a statement that is too long before its outermost operators, so it can still be pasted.
fn formula_lines(statement: &str, width: usize) -> Vec<String> {
    let (mut depth, mut in_string, mut start) = (0, false, 0);
    let mut pieces = Vec::new();
    for (at, character) in statement.char_indices() {
        in_string ^= character == '"';
        depth += i32::from(character == '(' && !in_string);
        depth -= i32::from(character == ')' && !in_string);
        let starts = |operator: &&str| statement[at..].starts_with(operator);
        let breaks = [" and ", " or ", " -> ", " => ", " & ", " | "]
            .iter()
            .any(starts);
        if depth == 0 && !in_string && (breaks || statement[..at].ends_with("\" :")) {
            pieces.push(&statement[start..at]);
            start = at;
        }
    }
    pieces.push(&statement[start..]);
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if line.len() + piece.len() <= width => line.push_str(piece),
            Some(_) => lines.push(format!(" {piece}")),
            None => lines.push(piece.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::formula_lines;

    #[test]
    fn a_long_statement_breaks_outside_parentheses_and_strings() {
        assert_eq!(
            formula_lines("assume \"a (and b\" : not (a and b) and c and d;", 20),
            ["assume \"a (and b\" :", "  not (a and b)", "  and c and d;"]
        );
    }
}

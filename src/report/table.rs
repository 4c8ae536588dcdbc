//! A trace as an aligned table: a row for each signal, a column for each step.

use std::ops::Range;

use anstream::adapter::strip_str;
use anstyle::Style;
use unicode_width::UnicodeWidthStr;

use super::escape::neutralise;
use super::value::show_briefly;
use super::words::grouped;
use crate::contract::{Contract, Role};
use crate::outcome::{Fold, Step, Trace};

/// Ghosts follow from the other signals, so a long run of them can be left out.
const MOST_GHOSTS: usize = 16;
const GAP: usize = 2;
const SKIPPED: &str = "...";
/// An output at the stuck step.
const NO_VALUE: &str = "?";
const HEADING: Style = Style::new().bold();
/// For what need not be read, such as a value that has not changed.
const QUIET: Style = Style::new().dimmed();

pub struct Table {
    labels: Vec<(Role, String)>,
    columns: Vec<StepColumn>,
    omitted_ghosts: usize,
}

struct StepColumn {
    heading: String,
    cells: Vec<String>,
}

impl Table {
    /// Of more than `most_steps` steps, only the first two and the last ones are kept.
    pub fn new(contract: &Contract, trace: &Trace, most_steps: usize) -> Self {
        let signal = |row: usize| &contract.signals[trace.signals[row]];
        let mut steps = unfolded(trace);
        if steps.len() > most_steps {
            steps.drain(2..steps.len() + 2 - most_steps);
        }
        let mut rows: Vec<usize> = (0..trace.signals.len())
            .filter(|&row| steps.iter().any(|step| step.values[row].is_some()))
            .collect();
        rows.sort_by_key(|&row| signal(row).role);
        let ghosts = rows.partition_point(|&row| signal(row).role < Role::Ghost);
        let omitted_ghosts = (rows.len() - ghosts).saturating_sub(MOST_GHOSTS);
        let middle = rows.len().min(ghosts + MOST_GHOSTS / 2);
        rows.drain(middle..middle + omitted_ghosts);
        let mut columns = Vec::new();
        let mut expected = 0;
        for step in steps {
            if step.number != expected {
                columns.push(StepColumn {
                    heading: SKIPPED.into(),
                    cells: vec![SKIPPED.into(); rows.len()],
                });
            }
            expected = step.number.saturating_add(1);
            let cell = |&row: &usize| match &step.values[row] {
                Some(value) => neutralise(&show_briefly(contract, signal(row), value)),
                None => NO_VALUE.into(),
            };
            columns.push(StepColumn {
                heading: grouped(step.number),
                cells: rows.iter().map(cell).collect(),
            });
        }
        let label = |&row: &usize| (signal(row).role, neutralise(&signal(row).name));
        let labels = rows.iter().map(label).collect();
        Self {
            labels,
            columns,
            omitted_ghosts,
        }
    }

    /// Lines with terminal styles. Steps that do not fit in `width` go into further blocks.
    pub fn styled(&self, width: usize) -> Vec<String> {
        if self.labels.is_empty() {
            return Vec::new();
        }
        let role_width = role_name(Role::Output).len() + GAP;
        let longest = self.labels.iter().map(|(_, name)| name.width()).max();
        let last_width = self.columns.last().map_or(0, StepColumn::width);
        // Names may take all that one step leaves, but only two thirds if there are more steps.
        let most = match self.columns.len() {
            1 => width.saturating_sub(role_width + GAP + last_width),
            _ => (width * 2 / 3).saturating_sub(role_width),
        };
        let name_width = longest.unwrap_or(0).min(most).max("step".len());
        let room = width.saturating_sub(role_width + name_width);
        let blocks = self.blocks(room).into_iter();
        let blocks: Vec<_> = (blocks.map(|at| self.block(at, role_width, name_width))).collect();
        blocks.join(&String::new())
    }

    pub fn plain(&self, width: usize) -> Vec<String> {
        let lines = self.styled(width).into_iter();
        lines.map(|line| strip_str(&line).to_string()).collect()
    }

    /// Filled from the end, so that the stuck step has the steps before it at its side.
    fn blocks(&self, room: usize) -> Vec<Range<usize>> {
        let mut blocks: Vec<Range<usize>> = Vec::new();
        let mut used = 0;
        for (at, column) in self.columns.iter().enumerate().rev() {
            used += GAP + column.width();
            match blocks.last_mut() {
                Some(block) if used <= room => block.start = at,
                _ => {
                    used = GAP + column.width();
                    blocks.push(at..at + 1);
                }
            }
        }
        blocks.reverse();
        blocks
    }

    fn block(&self, range: Range<usize>, role_width: usize, name_width: usize) -> Vec<String> {
        let widths: Vec<usize> = range.clone().map(|at| self.columns[at].width()).collect();
        let cells = |cell: &dyn Fn(usize) -> (Style, String)| -> String {
            let padded = range.clone().zip(&widths).map(|(at, width)| {
                let (style, text) = cell(at);
                let padding = " ".repeat(GAP + width - text.width());
                format!("{padding}{style}{text}{style:#}")
            });
            padded.collect()
        };
        let label_width = role_width + name_width;
        let headings = cells(&|at| (HEADING, self.columns[at].heading.clone()));
        let mut lines = vec![format!(
            "{HEADING}{:>label_width$}{HEADING:#}{headings}",
            "step"
        )];
        for (row, (role, name)) in self.labels.iter().enumerate() {
            if self.omitted_ghosts > 0 && row + MOST_GHOSTS / 2 == self.labels.len() {
                let omitted = format!("{SKIPPED} {} more", self.omitted_ghosts);
                lines.push(format!("{:role_width$}{QUIET}{omitted}{QUIET:#}", ""));
            }
            let starts_group = row == 0 || self.labels[row - 1].0 != *role;
            let role = if starts_group { role_name(*role) } else { "" };
            let label = format!("{QUIET}{role:role_width$}{QUIET:#}{name}");
            let values = cells(&|at| {
                let cell = &self.columns[at].cells[row];
                let is_inner = at > range.start && at + 1 < self.columns.len();
                let repeats = is_inner && self.columns[at - 1].cells[row] == *cell;
                (if repeats { QUIET } else { Style::new() }, cell.clone())
            });
            match name_width.checked_sub(name.width()) {
                Some(padding) => lines.push(format!("{label}{:padding$}{values}", "")),
                None => lines.extend([label, format!("{:label_width$}{values}", "")]),
            }
        }
        lines
    }
}

impl StepColumn {
    fn width(&self) -> usize {
        let widths = self.cells.iter().map(|cell| cell.width());
        widths.fold(self.heading.width(), usize::max)
    }
}

/// The steps outside folds, and always the last one.
fn unfolded(trace: &Trace) -> Vec<&Step> {
    let last = super::words::last_step(trace);
    let folded = |n: u64| n != last && trace.folds.iter().any(|f| (f.from..=f.to).contains(&n));
    (trace.steps.iter()).filter(|s| !folded(s.number)).collect()
}

pub fn describe_fold(fold: &Fold) -> String {
    let (from, to) = (grouped(fold.from), grouped(fold.to));
    format!("steps {from} to {to}: {}", fold.summary)
}

fn role_name(role: Role) -> &'static str {
    match role {
        Role::Input => "input",
        Role::Output => "output",
        Role::Ghost => "ghost",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::{Notation, Signal, Sort, Value, VariableKind};
    use crate::source::Span;

    /// An input `name` that counts the steps, and an output that follows it until it is stuck.
    fn counting(name: &str, steps: u64) -> (Contract, Trace) {
        let mut contract = Contract::new("C".into(), Span::default(), Notation::default());
        for (name, role) in [("y", Role::Output), (name, Role::Input)] {
            let term = contract.declare(VariableKind::Input, Sort::Int, None);
            contract.signals.push(Signal {
                name: name.into(),
                term,
                role,
                writable: true,
                cast: None,
                members: Vec::new(),
            });
        }
        let step = |number: u64| {
            let value = Some(Value::Number(number.into()));
            let values = vec![value.clone().filter(|_| number + 1 < steps), value];
            Step { number, values }
        };
        let trace = Trace {
            signals: vec![0, 1],
            steps: (0..steps).map(step).collect(),
            ..Trace::default()
        };
        (contract, trace)
    }

    fn show((contract, trace): &(Contract, Trace), most_steps: usize, width: usize) -> String {
        let lines = Table::new(contract, trace, most_steps).plain(width);
        lines.join("\n")
    }

    #[test]
    fn a_fold_is_one_column() {
        let mut counting = counting("x", 12);
        counting.1.folds.push(Fold {
            from: 2,
            to: 9,
            summary: String::new(),
        });
        insta::assert_snapshot!(show(&counting, 99, 80), @r"
                step  0  1  ...  10  11
        input   x     0  1  ...  10  11
        output  y     0  1  ...  10   ?
        ");
    }

    #[test]
    fn of_many_ghosts_the_first_and_the_last_are_shown() {
        let (mut contract, mut trace) = counting("x", 1);
        for number in 0..30 {
            trace.signals.push(contract.signals.len());
            trace.steps[0].values.push(Some(Value::Bool(true)));
            contract.signals.push(Signal {
                name: format!("g{number}"),
                role: Role::Ghost,
                ..contract.signals[0].clone()
            });
        }
        let table = show(&(contract, trace), 99, 80);
        let middle: Vec<&str> = table.lines().skip(9).take(3).map(str::trim).collect();
        assert_eq!(middle, ["g7    true", "... 14 more", "g22   true"]);
    }

    #[test]
    fn a_hover_keeps_both_ends() {
        insta::assert_snapshot!(show(&counting("x", 9), 4, 80), @r"
                step  0  1  ...  7  8
        input   x     0  1  ...  7  8
        output  y     0  1  ...  7  ?
        ");
    }

    #[test]
    fn many_steps_and_long_names_keep_to_the_width() {
        insta::assert_snapshot!(show(&counting("a_long.record.field", 5), 99, 30), @r"
                        step  0  1
        input   a_long.record.field
                              0  1
        output  y             0  1

                        step  2  3  4
        input   a_long.record.field
                              2  3  4
        output  y             2  3  ?
        ");
    }
}

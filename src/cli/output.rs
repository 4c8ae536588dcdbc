//! Writes the report in the order of the command line, however the checks overtake each other.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use super::arguments::Format;
use crate::log;
use crate::report::text::{self, Printer};
use crate::report::{ContractReport, FileReport, inert_json, json, sarif};
use crate::source::Code;

/// A shorter run shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(500);
const DEFAULT_WIDTH: usize = 100;
const LEAST_WIDTH: usize = 40;

pub struct Output {
    format: Format,
    /// Whether the text goes to standard error, since something else has standard output.
    pub is_aside: bool,
    began: Instant,
    spinner: Option<ProgressBar>,
    written: Written,
    /// Whether the last thing written was a verdict line, which has no blank line after it.
    after_verdict: bool,
}

/// How far the text has got.
#[derive(Default)]
struct Written {
    file: usize,
    /// `None` before the file's own diagnostics.
    contract: Option<usize>,
    /// The guarantees of the conflicts that have been shown for this contract.
    conflicts: Vec<Vec<usize>>,
    /// How many of them have had their fixes shown.
    fixed: usize,
}

impl Output {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            is_aside: false,
            began: Instant::now(),
            spinner: None,
            written: Written::default(),
            after_verdict: false,
        }
    }

    /// Writes all the text that nothing unfinished comes before.
    pub fn stream(&mut self, files: &[FileReport]) -> io::Result<()> {
        if self.format != Format::Text {
            return Ok(());
        }
        while let Some(file) = files.get(self.written.file) {
            let printer = Printer {
                sources: &file.sources,
                width: width(),
            };
            let Some(index) = self.written.contract else {
                self.file_diagnostics(&printer, file)?;
                self.written.contract = Some(0);
                continue;
            };
            let Some(checked) = file.contracts.get(index) else {
                self.written.file += 1;
                self.written.contract = None;
                continue;
            };
            self.new_conflicts(&printer, checked)?;
            self.new_fixes(&printer, checked)?;
            if checked.elapsed.is_none() {
                break;
            }
            self.paragraph(&printer.ending(checked))?;
            self.write(&printer.verdict(checked))?;
            self.after_verdict = true;
            self.written.contract = Some(index + 1);
            self.written.conflicts.clear();
            self.written.fixed = 0;
        }
        Ok(())
    }

    pub fn progress(&mut self, status: impl FnOnce() -> String) {
        let is_free = io::stderr().is_terminal() && log::requested().is_none();
        if self.began.elapsed() < QUIET_TIME || !is_free {
            return;
        }
        let spinner = self.spinner.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {wide_msg}");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style)
        });
        spinner.set_message(status());
        spinner.tick();
    }

    pub fn finish(&mut self, files: &[FileReport]) -> io::Result<()> {
        if let Some(spinner) = self.spinner.take() {
            spinner.finish_and_clear();
        }
        match self.format {
            Format::Text => self.paragraph(&text::totals(files).unwrap_or_default()),
            Format::Json => write_document(&json::render(files)),
            Format::Sarif => write_document(&sarif::render(files)),
        }
    }

    pub fn no_contract(&self, why: &str) {
        // The exit code says it too, should standard error be closed.
        let _ = write!(anstream::stderr(), "{}", text::error(Code::NoContract, why));
    }

    fn file_diagnostics(&mut self, printer: &Printer, file: &FileReport) -> io::Result<()> {
        if let Some(why) = &file.unreadable {
            self.paragraph(&(text::error(Code::Unreadable, why) + "\n"))?;
        }
        self.paragraph(&printer.diagnostics(&file.diagnostics))
    }

    fn new_conflicts(&mut self, printer: &Printer, checked: &ContractReport) -> io::Result<()> {
        for conflict in &checked.outcome.conflicts {
            // Until then it may still shrink or gain its trace.
            let settled = checked.elapsed.is_some() || conflict.minimal && conflict.trace.is_some();
            if !settled {
                break;
            }
            if !self.written.conflicts.contains(&conflict.guarantees) {
                self.written.conflicts.push(conflict.guarantees.clone());
                self.paragraph(&printer.conflict(&checked.contract, conflict))?;
            }
        }
        Ok(())
    }

    fn new_fixes(&mut self, printer: &Printer, checked: &ContractReport) -> io::Result<()> {
        let count = checked.outcome.conflicts.len();
        let settled = checked
            .elapsed
            .map_or(checked.outcome.fixed_conflicts, |_| count);
        while self.written.fixed < settled && self.written.conflicts.len() >= count {
            self.paragraph(&printer.fixes(checked, self.written.fixed))?;
            self.written.fixed += 1;
        }
        Ok(())
    }

    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        let gap = if self.after_verdict { "\n" } else { "" };
        self.after_verdict = false;
        self.write(&format!("{gap}{text}"))
    }

    fn write(&self, text: &str) -> io::Result<()> {
        let write = || match self.is_aside {
            true => anstream::stderr().write_all(text.as_bytes()),
            false => anstream::stdout().write_all(text.as_bytes()),
        };
        match &self.spinner {
            Some(spinner) => spinner.suspend(write),
            None => write(),
        }
    }
}

fn write_document(document: &impl Serialize) -> io::Result<()> {
    let document = inert_json(&serde_json::to_string_pretty(document)?) + "\n";
    io::stdout().write_all(document.as_bytes())
}

fn width() -> usize {
    let size = console::Term::stdout().size_checked();
    size.map_or(DEFAULT_WIDTH, |(_, columns)| {
        LEAST_WIDTH.max(columns.into())
    })
}

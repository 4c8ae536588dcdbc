//! `viable check`: keeps the workers busy, and sums up.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{io, mem, thread};

use super::EXIT_ERROR;
use super::arguments::CheckArguments;
use super::certificates::Certificates;
use super::inputs::Inputs;
use super::output::Output;
use crate::languages::LANGUAGES;
use crate::outcome::Verdict;
use crate::report::{FileReport, neutralise, show_duration, verdict_summary};
use crate::source::{Code, Severity};
use crate::worker::Supervisor;

const EXIT_UNREALIZABLE: u8 = 1;
const EXIT_WARNING: u8 = 1;
pub const EXIT_UNKNOWN: u8 = 3;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// The index of a file, and of a contract in it.
type Key = (usize, usize);

pub fn run(arguments: &CheckArguments) -> io::Result<ExitCode> {
    let this_thread = thread::current();
    let mut supervisor = Supervisor::new(arguments.memory, Arc::new(move || this_thread.unpark()));
    // Its start takes longer than reading most files.
    supervisor.prepare();
    let jobs = arguments
        .jobs
        .or_else(|| thread::available_parallelism().ok());
    let jobs = jobs.map_or(1, NonZeroUsize::get);
    let mut inputs = Inputs::new(arguments);
    let folder = arguments.certificates.as_deref();
    let mut certificates = folder.map(Certificates::new).transpose()?;
    let mut output = Output::new(arguments.format);
    let mut files: Vec<FileReport> = Vec::new();
    let mut waiting: VecDeque<Key> = VecDeque::new();
    loop {
        while supervisor.running().len() < jobs {
            let Some((file, index)) = waiting.pop_front() else {
                let Some(report) = inputs.read_next() else {
                    break;
                };
                waiting.extend((0..report.contracts.len()).map(|index| (files.len(), index)));
                certificates.iter_mut().for_each(|all| all.expect(&report));
                files.push(report);
                continue;
            };
            // Two threads at least, so that a hard contract that ends last leaves no core idle.
            let sharers = 1 + supervisor.running().len() + waiting.len() + inputs.remaining();
            let options = arguments.options((jobs / sharers).max(jobs.min(2)));
            let contract = Arc::clone(&files[file].contracts[index].contract);
            supervisor.start((file, index), contract, options);
        }
        output.stream(&files)?;
        if supervisor.running().len() == 0 {
            break;
        }
        output.progress(|| status(&supervisor, &files, waiting.len()));
        wait_for_news(&supervisor);
        for news in supervisor.news() {
            let checked = &mut files[news.key.0].contracts[news.key.1];
            checked.outcome = news.outcome;
            checked.elapsed = news.elapsed;
            if let Some(certificates) = &mut certificates {
                certificates.store(&mut files, news.key);
            }
        }
    }
    drop(supervisor);
    output.finish(&files)?;
    let code = match certificates.is_some_and(|all| all.has_failed) {
        true => EXIT_ERROR,
        false => exit_code(arguments, &files, &inputs, &mut output),
    };
    // The process is about to end, which frees the syntax trees faster than dropping them.
    mem::forget((inputs, files));
    Ok(code.into())
}

pub fn wait_for_news(supervisor: &Supervisor<Key>) {
    let deadline = supervisor.next_deadline();
    let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    thread::park_timeout(left.unwrap_or_default().min(PROGRESS_INTERVAL));
}

pub fn status(supervisor: &Supervisor<Key>, files: &[FileReport], waiting: usize) -> String {
    let running = supervisor.running().map(|((file, index), age, outcome)| {
        let name = neutralise(&files[file].contracts[index].contract.name);
        let age = show_duration(age);
        format!("{name}: {} [{age}]", verdict_summary(outcome))
    });
    let waiting = (waiting > 0).then(|| format!("{waiting} waiting"));
    running.chain(waiting).collect::<Vec<_>>().join("; ")
}

pub fn exit_code(
    arguments: &CheckArguments,
    files: &[FileReport],
    inputs: &Inputs,
    output: &mut Output,
) -> u8 {
    let has_error = |file: &FileReport| {
        let mut severities = file.diagnostics.iter().map(|d| d.severity);
        file.unreadable.is_some()
            || !file.stopped.is_empty()
            || severities.any(|severity| severity == Severity::Error)
    };
    let checked = files.iter().flat_map(|file| &file.contracts);
    let mut verdicts = checked.map(|checked| &checked.outcome.verdict);
    if files.iter().any(has_error) {
        EXIT_ERROR
    } else if verdicts.clone().next().is_none() {
        output.no_contract(&why_no_contract(arguments, files, &inputs.other_names));
        EXIT_ERROR
    } else if arguments.deny_warnings && files.iter().any(has_warning) {
        EXIT_WARNING
    } else if arguments.exit_zero || verdicts.clone().all(|v| *v == Some(Verdict::Realizable)) {
        0
    } else if verdicts.any(|verdict| *verdict == Some(Verdict::Unrealizable)) {
        EXIT_UNREALIZABLE
    } else {
        EXIT_UNKNOWN
    }
}

/// An unknown verdict is shown as a warning, but has its own exit code.
fn has_warning(file: &FileReport) -> bool {
    (file.all_diagnostics()).any(|d| d.severity == Severity::Warning && d.code != Code::Unknown)
}

fn why_no_contract(arguments: &CheckArguments, files: &[FileReport], others: &[String]) -> String {
    let distance = |name: &&String, node: &str| strsim::levenshtein(name, node);
    let nearest = (arguments.node.as_ref())
        .and_then(|node| Some((node, others.iter().min_by_key(|name| distance(name, node))?)));
    match nearest {
        Some((node, nearest)) => {
            format!("no contract is named `{node}`; the nearest is `{nearest}`")
        }
        None if files.is_empty() => {
            let extensions = LANGUAGES.map(|language| format!("`.{}`", language.extensions()[0]));
            format!("found no {} file", extensions.join(" or "))
        }
        None => {
            let forms = LANGUAGES.map(|language| language.what_a_contract_is());
            format!("found no contract: that is {}", forms.join(", or "))
        }
    }
}

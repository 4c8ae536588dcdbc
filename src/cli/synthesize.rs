//! `viable synthesize`: checks one contract, and writes its implementation.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::thread;

use super::EXIT_ERROR;
use super::arguments::{Format, SynthesisArguments};
use super::check::{EXIT_UNKNOWN, exit_code, status, wait_for_news};
use super::files::{failed, shown, write_whole};
use super::inputs::Inputs;
use super::output::Output;
use super::paths::STANDARD_INPUT;
use crate::outcome::{Options, Verdict};
use crate::report::{FileReport, neutralise};
use crate::source::paths;
use crate::worker::Supervisor;

const MOST_LISTED: usize = 12;

pub fn run(arguments: &SynthesisArguments) -> io::Result<ExitCode> {
    let destination = (arguments.output.as_deref()).filter(|&path| path != STANDARD_INPUT);
    if arguments.file != Path::new(STANDARD_INPUT) && arguments.file.is_dir() {
        let name = shown(&arguments.file);
        return Err(io::Error::other(format!(
            "{name} is a folder: name one file"
        )));
    }
    let (check, this_thread) = (arguments.check(), thread::current());
    let mut supervisor = Supervisor::new(check.memory, Arc::new(move || this_thread.unpark()));
    supervisor.prepare();
    let mut inputs = Inputs::new(&check);
    let mut files = Vec::from_iter(inputs.read_next());
    let mut output = Output::new(Format::Text);
    output.is_aside = destination.is_none();
    for file in &mut files {
        require_one_contract(file, check.node.is_some())?;
        destination.map_or(Ok(()), |path| require_no_source(file, path))?;
        if let Some(checked) = file.contracts.first() {
            let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
            let options = Options {
                synthesis: Some(inputs.order(&checked.contract, arguments.target())),
                ..check.options(cores)
            };
            supervisor.start((0, 0), Arc::clone(&checked.contract), options);
        }
    }
    output.stream(&files)?;
    while supervisor.running().len() > 0 {
        output.progress(|| status(&supervisor, &files, 0));
        wait_for_news(&supervisor);
        for news in supervisor.news() {
            let checked = &mut files[0].contracts[0];
            (checked.outcome, checked.elapsed) = (news.outcome, news.elapsed);
        }
        output.stream(&files)?;
    }
    output.finish(&files)?;
    let code = exit_code(&check, &files, &inputs, &mut output);
    let outcomes = files.iter().flat_map(|file| &file.contracts);
    let mut outcomes = outcomes.map(|checked| &checked.outcome);
    let Some(outcome) = outcomes.find(|one| one.verdict == Some(Verdict::Realizable)) else {
        return Ok(code.into());
    };
    match (outcome.implemented(), destination) {
        (Ok(made), None) => io::stdout().write_all(made.text.as_bytes())?,
        (Ok(made), Some(path)) => write_whole(path, made.text.as_bytes())
            .map_err(|error| failed("write", path, &error))?,
        (Err(refusal), _) => {
            let mut said = format!(
                "error: no implementation was written, because {}",
                refusal.why
            );
            said = neutralise(&said);
            said.extend(refusal.remedy.map(|remedy| format!("\nhelp: {remedy}")));
            // The exit code says it too, should standard error be closed.
            let _ = writeln!(io::stderr(), "{said}");
            return Ok(if code == EXIT_ERROR {
                code
            } else {
                EXIT_UNKNOWN
            }
            .into());
        }
    }
    Ok(code.into())
}

/// A node that is a contract in both dialects has one name for two, and the first is taken.
fn require_one_contract(file: &mut FileReport, is_named: bool) -> io::Result<()> {
    let mut names = Vec::from_iter(file.contracts.iter().map(|one| &*one.contract.name));
    names.dedup();
    if is_named || names.len() < 2 {
        file.contracts.truncate(1);
        return Ok(());
    }
    let listed = names
        .iter()
        .take(MOST_LISTED)
        .map(|name| format!("`{name}`"));
    let listed = Vec::from_iter(listed.chain((names.len() > MOST_LISTED).then(|| "…".into())));
    let (path, count, listed) = (&file.path, names.len(), listed.join(", "));
    let message = format!("{path} has {count} contracts: choose one of {listed} with --node");
    Err(io::Error::other(neutralise(&message)))
}

fn require_no_source(file: &FileReport, destination: &Path) -> io::Result<()> {
    let Ok(real) = paths::real(destination) else {
        return Ok(());
    };
    let is_destination = |path| paths::real(path).is_ok_and(|path| path == real);
    match file.sources.paths().any(is_destination) {
        true => Err(io::Error::other(format!(
            "{} is a source of the contract, and would be lost: choose another file",
            shown(destination)
        ))),
        false => Ok(()),
    }
}

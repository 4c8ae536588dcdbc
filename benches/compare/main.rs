//! Times `viable check`, and a peer if one is given, on a folder of contracts.
//!
//! ```sh
//! cargo bench --bench compare                              # the generated families
//! cargo bench --bench compare -- contracts/ --plot cactus.svg \
//!     --peer 'kind2 --enable CONTRACTCK {}'
//! ```

mod cactus;
mod families;
mod run;
mod summary;

use std::error::Error;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use walkdir::WalkDir;

use run::{Run, Verdict};
use summary::Row;

/// Lets `viable` report its own time-out before it is killed.
const GRACE: Duration = Duration::from_secs(2);

/// Times `viable check`, and a peer if one is given. Exits with 1 if any verdicts disagree.
#[derive(Parser)]
struct Arguments {
    /// Folders of `.lus` files [default: the generated families]
    folders: Vec<PathBuf>,
    /// The peer's command, split at spaces, with {} for the file. Its output must say
    /// "realizable" or "unrealizable"
    #[arg(long, value_name = "COMMAND")]
    peer: Option<String>,
    /// The peer's name in the tables and the plot
    #[arg(long, value_name = "NAME", default_value = "peer")]
    peer_name: String,
    /// Give the peer the file of the same name in this folder, which may be in another dialect
    #[arg(long, value_name = "FOLDER")]
    peer_folder: Option<PathBuf>,
    /// Limit for each run
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    timeout: u32,
    /// Passed to `viable check`
    #[arg(long, value_name = "LEVEL", default_value = "conflict")]
    explain: String,
    /// Take the median of this many runs of each decided contract
    #[arg(long, value_name = "N", default_value_t = 1)]
    runs: usize,
    /// Only the files whose path contains this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Write a cactus plot
    #[arg(long, value_name = "SVG")]
    plot: Option<PathBuf>,
    /// Write the generated families into this folder, and stop
    #[arg(long, value_name = "FOLDER")]
    generate: Option<PathBuf>,
    /// The binary to measure
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_viable"))]
    viable: PathBuf,
    /// Passed by `cargo bench`, and not by `cargo test --all-targets`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Case {
    name: String,
    path: PathBuf,
    peer_path: PathBuf,
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments = Arguments::parse();
    if let Some(folder) = &arguments.generate {
        families::write(folder)?;
        return Ok(ExitCode::SUCCESS);
    }
    let mut folders = arguments.folders.clone();
    let generated = tempfile::tempdir()?;
    if folders.is_empty() {
        if !arguments.bench {
            return Ok(ExitCode::SUCCESS);
        }
        families::write(generated.path())?;
        folders.push(generated.path().to_owned());
    }
    let cases = cases(&arguments, &folders)?;
    let mut tools = vec!["viable"];
    tools.extend(arguments.peer.as_ref().map(|_| &*arguments.peer_name));
    let name_width = cases.iter().map(|case| case.name.len()).max();
    let name_width = name_width.ok_or("found no .lus file")?;
    summary::print_heading(&tools, name_width);
    let mut rows = Vec::new();
    for case in cases {
        let row = measure(&arguments, case)?;
        summary::print_row(&row, name_width);
        rows.push(row);
    }
    summary::print_totals(&tools, &rows);
    if let Some(path) = &arguments.plot {
        fs::write(path, cactus::plot(&tools, &rows, arguments.timeout.into()))?;
    }
    Ok(u8::from(rows.iter().any(Row::disagrees)).into())
}

fn cases(arguments: &Arguments, folders: &[PathBuf]) -> Result<Vec<Case>, Box<dyn Error>> {
    let mut cases = Vec::new();
    for folder in folders {
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let path = entry?.into_path();
            let inside = path.strip_prefix(folder)?;
            let name = if inside == "" { &path } else { inside };
            let name = name.display().to_string();
            if path.extension() == Some("lus".as_ref()) && name.contains(&arguments.only) {
                let twin = arguments
                    .peer_folder
                    .as_ref()
                    .map(|twins| twins.join(inside));
                let peer_path = twin.unwrap_or_else(|| path.clone());
                cases.push(Case {
                    name,
                    path,
                    peer_path,
                });
            }
        }
    }
    Ok(cases)
}

/// The tools run in turn, so that each has the whole machine and both see the same noise.
fn measure(arguments: &Arguments, case: Case) -> Result<Row, Box<dyn Error>> {
    let limit = Duration::from_secs(arguments.timeout.into());
    let (explain, timeout) = (&arguments.explain, arguments.timeout.to_string());
    let options = [
        "check",
        "--format",
        "json",
        "--explain",
        explain,
        "--timeout",
        &timeout,
    ];
    let mut command: Vec<OsString> = vec![arguments.viable.clone().into()];
    command.extend(options.map(Into::into));
    command.push(case.path.clone().into());
    let ours = || run::once(&command, limit + GRACE, Verdict::in_report);
    let mut runs = vec![median(arguments.runs, ours)?];

    if let Some(peer) = &arguments.peer {
        let word = |word| match word {
            "{}" => case.peer_path.clone().into(),
            _ => OsString::from(word),
        };
        let command: Vec<OsString> = peer.split_whitespace().map(word).collect();
        let path = case.peer_path.to_string_lossy();
        let read = |output: &str| Verdict::in_prose(&output.replace(&*path, ""));
        runs.push(median(arguments.runs, || run::once(&command, limit, read))?);
    }
    Ok(Row {
        expected: expected(&case.path),
        name: case.name,
        runs,
    })
}

fn median(count: usize, once: impl Fn() -> std::io::Result<Run>) -> std::io::Result<Run> {
    let mut runs = vec![once()?];
    while runs.len() < count && runs[0].verdict.is_some() {
        runs.push(once()?);
    }
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(runs.len() / 2))
}

/// A file may state its answer on its first line, as in `-- expect: realizable`.
fn expected(path: &Path) -> Option<Verdict> {
    let text = fs::read_to_string(path).ok()?;
    let stated = text.lines().next()?.strip_prefix("-- expect:")?;
    Verdict::in_prose(stated.split(';').next()?)
}

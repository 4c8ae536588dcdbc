use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, ValueEnum, value_parser};

use crate::outcome::{self, Detail, Options, Target};
use crate::worker::DEFAULT_MEMORY_MB;

/// Checks that some component can keep the guarantees of a contract, whatever legal inputs it gets
#[derive(Parser)]
#[command(name = "viable", version)]
pub enum Command {
    /// Check the contracts in Lustre, AADL and FRET files
    #[command(after_help = EXIT_CODES)]
    Check(CheckArguments),
    /// Write a component that keeps a realizable contract, in Lustre or C
    #[command(after_help = SYNTHESIS_EXIT_CODES)]
    Synthesize(SynthesisArguments),
    /// Lay out Lustre files in place, changing only white space
    Fmt {
        /// Change nothing, name the files that would change, and exit with 1 if there are any
        #[arg(long)]
        check: bool,
        /// Files, folders, or - to format standard input to standard output
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Write an export of NASA FRET as one .fret file for each component
    Import(ImportArguments),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for the editors that pass it
        #[arg(long)]
        stdio: bool,
    },
}

const EXIT_CODES: &str = "\
Exit codes (the first that applies):
  2  wrong usage, an unreadable file, an error in a file, or no contract found
  1  a contract is unrealizable, or --deny-warnings found a warning
  3  a contract is unknown
  0  every contract is realizable";

const SYNTHESIS_EXIT_CODES: &str = "\
Exit codes (the first that applies):
  2  wrong usage, a file that cannot be read or written, an error in it, or not just one contract
  1  the contract is unrealizable
  3  the contract is unknown, or it is realizable and has no implementation
  0  the implementation was written";

#[derive(Args)]
pub struct CheckArguments {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Check only this contract
    #[arg(long, value_name = "NAME")]
    pub node: Option<String>,
    /// Time limit for each contract, explanations included
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Limit on the resident memory of each worker
    #[arg(long, value_name = "MB", default_value_t = DEFAULT_MEMORY_MB)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    pub memory: u64,
    /// Depth limit for k-induction and viability
    #[arg(long, value_name = "N", default_value_t = Options::default().max_depth)]
    max_depth: u64,
    /// Most conflicts to list for a contract
    #[arg(long, value_name = "N", default_value_t = Options::default().max_conflicts as u32)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_conflicts: u32,
    /// Algorithm; auto runs them as a portfolio
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Stop at the verdict, at one conflict and its trace, or add the rest and the repairs
    #[arg(long, value_enum, value_name = "LEVEL", default_value = "all")]
    explain: Explain,
    /// Form of the report on standard output
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
    /// Write an SMT-LIB script there for each verdict, with which another solver can check it
    #[arg(long, value_name = "FOLDER")]
    pub certificates: Option<PathBuf>,
    /// Contracts to check at once [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Exit with 0 whatever the verdicts
    #[arg(long)]
    pub exit_zero: bool,
    /// Exit with 1 on a warning too
    #[arg(long)]
    pub deny_warnings: bool,
    /// Look for AADL packages only here; may be repeated [default: the folders around each file]
    #[arg(long, value_name = "FOLDER", value_parser = folder)]
    pub project: Vec<PathBuf>,
    /// The variables of a FRET export that holds only requirements
    #[arg(long, value_name = "FILE")]
    pub variables: Option<PathBuf>,
    /// Treat standard input as this file, for its language, its neighbours and the report
    #[arg(long, value_name = "PATH")]
    pub stdin_name: Option<PathBuf>,
}

#[derive(Args)]
pub struct SynthesisArguments {
    /// The file with the contract, or - for standard input
    pub file: PathBuf,
    /// The contract, if the file has several
    #[arg(long, value_name = "NAME")]
    node: Option<String>,
    /// Language of the implementation
    #[arg(long, value_enum, default_value = "lustre")]
    target: TargetName,
    /// Write it there [default: standard output, with the report on standard error]
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Time limit for the verdict and the implementation together
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Limit on the resident memory of the worker
    #[arg(long, value_name = "MB", default_value_t = DEFAULT_MEMORY_MB)]
    #[arg(value_parser = value_parser!(u64).range(1..))]
    memory: u64,
    /// Algorithm; auto runs them as a portfolio
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Look for AADL packages only here; may be repeated [default: the folders around the file]
    #[arg(long, value_name = "FOLDER", value_parser = folder)]
    project: Vec<PathBuf>,
    /// The variables of a FRET export that holds only requirements
    #[arg(long, value_name = "FILE")]
    variables: Option<PathBuf>,
    /// Treat standard input as this file, for its language, its neighbours and the report
    #[arg(long, value_name = "PATH")]
    stdin_name: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum TargetName {
    Lustre,
    C,
}

#[derive(Args)]
pub struct ImportArguments {
    /// FRET's export of requirements, with or without their variables
    #[arg(value_name = "PROJECT.json")]
    pub project: PathBuf,
    /// FRET's export of the variables, if that is a file of its own
    #[arg(long, value_name = "FILE")]
    pub variables: Option<PathBuf>,
    /// Where to write [default: the working folder]
    #[arg(long, short, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    pub force: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    KInduction,
    Viability,
    Fixpoint,
    Diagrams,
}

#[derive(Clone, Copy, ValueEnum)]
enum Explain {
    Verdict,
    Conflict,
    All,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sarif,
}

impl CheckArguments {
    pub fn options(&self, threads: usize) -> Options {
        Options {
            what_if: None,
            engine: match self.engine {
                EngineName::Auto => outcome::Engine::Auto,
                EngineName::KInduction => outcome::Engine::KInduction,
                EngineName::Viability => outcome::Engine::Viability,
                EngineName::Fixpoint => outcome::Engine::Fixpoint,
                EngineName::Diagrams => outcome::Engine::Diagrams,
            },
            detail: match self.explain {
                Explain::Verdict => Detail::Verdict,
                Explain::Conflict => Detail::Conflict,
                Explain::All => Detail::All,
            },
            timeout: self.timeout,
            max_depth: self.max_depth,
            certificate: self.certificates.is_some(),
            max_conflicts: self.max_conflicts as usize,
            synthesis: None,
            threads,
        }
    }
}

impl SynthesisArguments {
    pub fn target(&self) -> Target {
        match self.target {
            TargetName::Lustre => Target::Lustre,
            TargetName::C => Target::C,
        }
    }

    /// The check that comes first.
    pub fn check(&self) -> CheckArguments {
        let defaults = Options::default();
        CheckArguments {
            paths: vec![self.file.clone()],
            node: self.node.clone(),
            timeout: self.timeout,
            memory: self.memory,
            max_depth: defaults.max_depth,
            max_conflicts: defaults.max_conflicts as u32,
            engine: self.engine,
            explain: Explain::All,
            format: Format::Text,
            certificates: None,
            jobs: None,
            exit_zero: false,
            deny_warnings: false,
            project: self.project.clone(),
            variables: self.variables.clone(),
            stdin_name: self.stdin_name.clone(),
        }
    }
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    let found = crate::source::paths::real(text).ok();
    found
        .filter(|path| path.is_dir())
        .ok_or("there is no such folder")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// Longer than anybody waits, and short enough to add to a clock.
    const MOST: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(MOST))),
        _ => Err("expected a positive number of seconds"),
    }
}

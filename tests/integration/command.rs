//! Runs the real binary.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// `viable check`, in the project's root.
pub fn command(arguments: &[&str]) -> Command {
    subcommand("check", arguments)
}

pub fn subcommand(name: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_viable"));
    command.arg(name).args(arguments);
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
        .env_remove("CLICOLOR_FORCE")
        .env_remove("VIABLE_LOG");
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    command.stderr(Stdio::piped());
    command
}

pub fn check(arguments: &[&str]) -> Ran {
    run(&mut command(arguments), "")
}

pub fn check_in(folder: &Path, arguments: &[&str]) -> Ran {
    run(command(arguments).current_dir(folder), "")
}

pub fn check_text(source: &str, arguments: &[&str]) -> Ran {
    run(command(arguments).arg("-"), source)
}

pub fn run(command: &mut Command, input: &str) -> Ran {
    let mut child = command.spawn().unwrap();
    let stdin = child.stdin.take();
    stdin.unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    // In an explanation, a proof that fails its check would cost no more than a note.
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(!report.contains("failed its check"), "{report}");
    Ran {
        code: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect(&self.stderr)
    }

    pub fn first_contract(&self) -> Value {
        self.json()["files"][0]["contracts"][0].take()
    }

    /// The text report, without the times that differ from run to run.
    pub fn timeless(&self) -> String {
        let lines = self.stdout.lines().map(|line| match line.ends_with("s]") {
            true => line.rsplit_once(" [").map_or(line, |(before, _)| before),
            false => line,
        });
        lines.collect::<Vec<_>>().join("\n")
    }
}

pub fn example(name: &str) -> String {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    std::fs::read_to_string(examples.join(name)).unwrap()
}

/// Applies the edits of a JSON report, which are in text order.
pub fn apply(source: &str, edits: &[Value]) -> String {
    let mut lines: Vec<String> = source.split_inclusive('\n').map(Into::into).collect();
    for edit in edits.iter().rev() {
        let from_zero = |key: &str| edit[key].as_u64().unwrap() as usize - 1;
        let line = &mut lines[from_zero("line")];
        let (at, _) = line.char_indices().nth(from_zero("column")).unwrap();
        let replaced = edit["replaces"].as_str().unwrap_or_default().len();
        line.replace_range(at..at + replaced, edit["text"].as_str().unwrap());
    }
    lines.concat()
}

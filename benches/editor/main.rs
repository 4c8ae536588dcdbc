//! Times what a user waits for in an editor, through the real server's standard streams.
//!
//! `cargo bench --bench editor [-- BINARY]`. The method and the figures are in `docs/editors.md`.

mod aadl;
mod buffer;
#[path = "../../tests/integration/lsp/connection.rs"]
mod connection;
#[path = "../../tests/integration/lsp/hard.rs"]
mod hard;

use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::{Value, json};

use buffer::{Buffer, is_running, range};

const LINES: usize = 20_000;
/// A helper node and a contract that calls it. Each `#` becomes the block's number.
const BLOCK: &str = "-- Counts the steps for which `on` has held.
node held#(on: bool) returns (steps: int);
var before: int;
let
  before = 0 -> pre steps;
  steps = if on then before + 1 else 0;
tel

node imported Valve#(open, fault: bool; level: int) returns (flow: int; alarm: bool);
(*@contract
  var waited: int = held#(fault);
  assume 0 <= level and level <= 100;
  guarantee \"bounded\" 0 <= flow and flow <= 10 + #;
  guarantee \"closed\" not open => flow = 0;
  guarantee \"full\" level > 90 => flow <= 2;
  guarantee \"alarm\" alarm = (waited > 3);
  guarantee \"safe\" alarm => flow = 0;
*)


";

fn main() {
    let given = env::args().skip(1).find(|argument| argument != "--bench");
    let binary = Path::new(given.as_deref().unwrap_or(env!("CARGO_BIN_EXE_viable")));
    println!("load average: {}", load());
    println!("{:<52}{:>10}{:>10}{:>10}", "", "median", "95%", "worst");
    typing(binary);
    aadl::typing(binary);
    hovering(binary);
    for example in ["microwave", "osas", "gpca"] {
        saving(binary, example);
    }
    memory(binary);
    println!("load average: {}", load());
}

fn typing(binary: &Path) {
    let mut buffer = Buffer::open(binary, "lustre", &blocks(LINES), json!({}));
    let opened = Instant::now();
    buffer.wait_for_checks();
    let took = opened.elapsed().as_secs_f64();
    let keystrokes = (0..400).map(|stroke| {
        let block = stroke / 2 * 37 % (LINES / BLOCK.lines().count());
        let time = buffer.misspell(name_in_block(block), stroke % 2 == 0);
        thread::sleep(Duration::from_millis(30));
        time
    });
    report(
        "keystroke to diagnostics, 20,000 lines",
        keystrokes.collect(),
    );
    println!("  (opening it and checking its 1,000 contracts: {took:.1} s)");
}

fn hovering(binary: &Path) {
    let text = blocks(LINES) + &hard::pigeonhole();
    let mut buffer = Buffer::open(binary, "lustre", &text, json!({"timeout": 600}));
    buffer.wait_for_lenses(|lenses| lenses.iter().filter(|lens| is_running(lens)).count() == 1);
    let hovers = (0..400).map(|hover| {
        let line = hover * 2 * BLOCK.lines().count() + 10;
        let position = json!({"line": line, "character": 22});
        thread::sleep(Duration::from_millis(10));
        let asked = Instant::now();
        let answer = buffer.ask("hover", json!({"position": position}));
        assert!(answer.is_object());
        asked.elapsed()
    });
    report("hover, 20,000 lines, during a hard check", hovers.collect());
    assert!(buffer.lenses().iter().any(is_running));
}

/// A new server each time, or the answer would come from its cache.
fn saving(binary: &Path, example: &str) {
    let read = |name: String| fs::read_to_string(format!("examples/{name}.lus")).unwrap();
    let (faulty, fixed) = (read(example.into()), read(format!("{example}_fixed")));
    let saves = (0..30).map(|_| {
        let mut buffer = Buffer::open(binary, "lustre", &fixed, json!({"checkWhileTyping": false}));
        buffer.wait_for_checks();
        buffer.change(json!({"text": faulty}));
        let saved = Instant::now();
        buffer.save();
        let is_squiggle = |found: &Value| found["relatedInformation"].is_array();
        while !buffer.next_diagnostics().iter().any(is_squiggle) {}
        saved.elapsed()
    });
    report(
        &format!("save to squiggles, {example}.lus"),
        saves.collect(),
    );
}

/// Every save has a new meaning, so each starts a worker and leaves an answer.
fn memory(binary: &Path) {
    let text = blocks(2_000) + &fs::read_to_string("examples/osas.lus").unwrap();
    let mut buffer = Buffer::open(binary, "lustre", &text, json!({}));
    print!("resident memory after each 2,000 edits and 40 saves, MB:");
    for save in 1..=200 {
        for stroke in 0..50 {
            buffer.misspell(name_in_block((save + stroke / 2) % 100), stroke % 2 == 0);
        }
        let line = format!("  guarantee \"bounded\" fcc_gain <= {save}.0;\n");
        let last = text.lines().count() - 1;
        buffer.change(json!({"range": range((last - 1, 0), (last, 0)), "text": line}));
        buffer.save();
        buffer.wait_for_checks();
        buffer.ask("semanticTokens/full", json!({}));
        if save % 40 == 0 {
            print!(" {:.1}", resident_megabytes(buffer.connection.server.id()));
        }
    }
    println!();
}

fn name_in_block(block: usize) -> (usize, usize) {
    (block * BLOCK.lines().count() + 5, 13)
}

fn blocks(lines: usize) -> String {
    let numbers = 0..lines / BLOCK.lines().count();
    numbers
        .map(|number| BLOCK.replace('#', &number.to_string()))
        .collect()
}

fn report(what: &str, mut times: Vec<Duration>) {
    times.sort();
    print!("{what:<52}");
    for percent in [50, 95, 100] {
        print!(
            "{:>7.1} ms",
            times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3
        );
    }
    println!();
}

fn resident_megabytes(process: u32) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let line = status
        .lines()
        .find(|line| line.starts_with("VmRSS"))
        .unwrap();
    line.split_whitespace()
        .nth(1)
        .unwrap()
        .parse::<f64>()
        .unwrap()
        / 1024.0
}

fn load() -> String {
    let averages = fs::read_to_string("/proc/loadavg").unwrap_or_default();
    averages.split(' ').next().unwrap_or_default().into()
}

//! The printed tables.

use crate::run::{Run, Verdict};

/// One contract, with a run of `viable` and then one of the peer.
pub struct Row {
    pub name: String,
    pub expected: Option<Verdict>,
    pub runs: Vec<Run>,
}

impl Row {
    pub fn disagrees(&self) -> bool {
        let verdicts = || self.runs.iter().map(|r| r.verdict).chain([self.expected]);
        [Verdict::Realizable, Verdict::Unrealizable]
            .iter()
            .all(|&verdict| verdicts().any(|given| given == Some(verdict)))
    }

    /// How many times faster `viable` was, where both tools gave the same verdict.
    fn ratio(&self) -> Option<f64> {
        let [ours, peer] = &self.runs[..] else {
            return None;
        };
        (ours.verdict.is_some() && ours.verdict == peer.verdict)
            .then(|| peer.seconds / ours.seconds)
    }
}

/// The times of one tool on the contracts that it decided, in ascending order.
pub fn decided_seconds(rows: &[Row], tool: usize) -> Vec<f64> {
    let runs = rows.iter().map(|row| &row.runs[tool]);
    let decided = runs.filter(|run| run.verdict.is_some());
    let mut seconds: Vec<f64> = decided.map(|run| run.seconds).collect();
    seconds.sort_by(f64::total_cmp);
    seconds
}

pub fn print_heading(tools: &[&str], name_width: usize) {
    print!("{:name_width$}", "");
    for tool in tools {
        print!("   {tool:12} {:>9} {:>5}", "ms", "MB");
    }
    println!("{}", if tools.len() > 1 { "    ratio" } else { "" });
}

pub fn print_row(row: &Row, name_width: usize) {
    print!("{:name_width$}", row.name);
    for run in &row.runs {
        let (verdict, milliseconds) = (Verdict::name(run.verdict), run.seconds * 1e3);
        print!("   {verdict:12} {milliseconds:9.1} {:5.0}", run.megabytes);
    }
    if let Some(ratio) = row.ratio() {
        print!(" {ratio:8.1}");
    }
    println!("{}", if row.disagrees() { "  DISAGREES" } else { "" });
}

pub fn print_totals(tools: &[&str], rows: &[Row]) {
    println!("\n| Tool | Decided | Under 1 s | Median of the decided | Peak memory |");
    println!("|---|---|---|---|---|");
    for (tool, name) in tools.iter().enumerate() {
        let seconds = decided_seconds(rows, tool);
        let quick = seconds.iter().filter(|&&time| time < 1.0).count();
        let median = seconds.get(seconds.len() / 2);
        let median = median.map_or("-".into(), |time| format!("{:.0} ms", time * 1e3));
        let peaks = rows.iter().map(|row| row.runs[tool].megabytes);
        let peak = peaks.fold(0.0, f64::max);
        let (decided, all) = (seconds.len(), rows.len());
        println!("| {name} | {decided} of {all} | {quick} | {median} | {peak:.0} MB |");
    }
    println!();
    let logs: Vec<f64> = rows.iter().filter_map(Row::ratio).map(f64::ln).collect();
    if !logs.is_empty() {
        let (peer, shared) = (tools[1], logs.len());
        let mean = (logs.iter().sum::<f64>() / shared as f64).exp();
        println!("Time of {peer} / viable, geometric mean on the {shared} both decide: {mean:.1}");
    }
    let disagreements: Vec<&Row> = rows.iter().filter(|row| row.disagrees()).collect();
    println!("Disagreements: {}", disagreements.len());
    for row in disagreements {
        let runs = tools.iter().zip(&row.runs);
        let given: Vec<String> = (runs.map(|(tool, run)| (*tool, run.verdict)))
            .chain(row.expected.map(|verdict| ("expected", Some(verdict))))
            .map(|(who, verdict)| format!("{who} {}", Verdict::name(verdict)))
            .collect();
        println!("  {}: {}", row.name, given.join(", "));
    }
}

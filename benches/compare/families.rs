//! Contracts that grow along one axis each, in Kind 2's dialect, with their answers.

use std::path::Path;
use std::{fs, io};

use crate::run::Verdict::{self, Realizable, Unrealizable};

/// Numbers in the names are padded, so that a family sorts by size.
pub fn write(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let save = |name: String, verdict: Verdict, contract: String| {
        let text = format!("-- expect: {}\n{contract}", Verdict::name(Some(verdict)));
        fs::write(folder.join(name + ".lus"), text)
    };
    for count in [10, 100, 1000, 10_000] {
        save(
            format!("independent_{count:05}"),
            Realizable,
            independent(count),
        )?;
    }
    for count in [4, 16, 64, 256] {
        save(format!("coupled_{count:03}"), Realizable, coupled(count))?;
    }
    for length in [4, 16, 64, 256] {
        save(
            format!("delay_safe_{length:03}"),
            Realizable,
            delay(length, 10),
        )?;
        save(
            format!("delay_stuck_{length:03}"),
            Unrealizable,
            delay(length, 9),
        )?;
    }
    for bound in [60, 6000, 600_000, 60_000_000] {
        save(
            format!("timer_safe_{bound:08}"),
            Realizable,
            timer(bound, true),
        )?;
        save(
            format!("timer_stuck_{bound:08}"),
            Unrealizable,
            timer(bound, false),
        )?;
    }
    for capacity in ["1.40", "1.50", "1.80", "1.99"] {
        save(
            format!("cinderella_{capacity}"),
            Unrealizable,
            cinderella(capacity),
        )?;
    }
    for capacity in ["2.00", "3.00"] {
        save(
            format!("cinderella_{capacity}"),
            Realizable,
            cinderella(capacity),
        )?;
    }
    Ok(())
}

/// Guarantees that share no output: each follows its own input, and never falls.
fn independent(count: usize) -> String {
    let statements = each(count, "\n", |i| {
        format!("guarantee \"g{i}\" y{i} >= x{i} and (true -> y{i} >= pre y{i});")
    });
    let signals = |prefix| format!("{}: int", each(count, ", ", |i| format!("{prefix}{i}")));
    contract(&signals("x"), &signals("y"), &statements)
}

/// A ring of Boolean channels in which each guarantee ties two neighbours, so nothing splits.
fn coupled(count: usize) -> String {
    let statements = each(count, "\n", |i| {
        let next = (i + 1) % count;
        format!(
            "guarantee \"serve{i}\" request{i} and not request{next} => grant{i};\n\
             guarantee \"yield{i}\" grant{i} => request{i} and not grant{next};"
        )
    });
    let signals = |prefix| format!("{}: bool", each(count, ", ", |i| format!("{prefix}{i}")));
    contract(&signals("request"), &signals("grant"), &statements)
}

/// The output must cover an input of up to 10 from `length` steps ago, and stay at most `most`.
fn delay(length: usize, most: u8) -> String {
    let stages = each(length, "\n", |i| {
        format!("var d{}: int = 0 -> pre d{i};", i + 1)
    });
    let statements = format!(
        "var d0: int = x;\n{stages}\n\
         assume 0 <= x and x <= 10;\n\
         guarantee \"covers\" y >= d{length};\n\
         guarantee \"bounded\" y <= {most};"
    );
    contract("x: int", "y: int", &statements)
}

/// An alarm is due after `bound` idle steps, unless it is muted. Only an assumption on how long a
/// mute may last makes that safe, and that takes reasoning about both counters.
fn timer(bound: u64, is_safe: bool) -> String {
    let assumption = match is_safe {
        true => {
            format!("assume muted_for < {bound};\nassume muted => (true -> pre muted or active);\n")
        }
        false => String::new(),
    };
    let statements = format!(
        "var idle: int = if active then 0 else (0 -> pre idle + 1);\n\
         var muted_for: int = if muted then (0 -> pre muted_for + 1) else 0;\n\
         {assumption}\
         guarantee \"raises\" idle >= {bound} => alarm;\n\
         guarantee \"mutes\" muted => not alarm;"
    );
    contract("active, muted: bool", "alarm: bool", &statements)
}

/// The stepmother pours one unit over a ring of five buckets, and then Cinderella empties two
/// neighbours. No bucket may overflow, which she can ensure from a capacity of 2 on.
fn cinderella(capacity: &str) -> String {
    const BUCKETS: usize = 5;
    let levels = each(BUCKETS, "\n", |i| {
        let before = (i + BUCKETS - 1) % BUCKETS;
        format!(
            "var level{i}: real =\n  \
             pour{i} + (0.0 -> if pre (pair{i} or pair{before}) then 0.0 else pre level{i});"
        )
    });
    let statements = format!(
        "{levels}\n\
         assume {};\n\
         assume {} = 1.0;\n\
         guarantee \"one_pair\" {};\n\
         guarantee \"no_overflow\" {};",
        each(BUCKETS, " and ", |i| format!("pour{i} >= 0.0")),
        each(BUCKETS, " + ", |i| format!("pour{i}")),
        each(BUCKETS, " and ", |i| {
            let (next, after) = ((i + 1) % BUCKETS, (i + 2) % BUCKETS);
            format!("not (pair{i} and (pair{next} or pair{after}))")
        }),
        each(BUCKETS, " and ", |i| format!("level{i} <= {capacity}")),
    );
    let pours = each(BUCKETS, ", ", |i| format!("pour{i}"));
    let pairs = each(BUCKETS, ", ", |i| format!("pair{i}"));
    contract(&(pours + ": real"), &(pairs + ": bool"), &statements)
}

fn contract(inputs: &str, outputs: &str, statements: &str) -> String {
    let statements = statements.replace('\n', "\n  ");
    format!("node imported Main({inputs})\nreturns ({outputs});\n(*@contract\n  {statements}\n*)\n")
}

fn each(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

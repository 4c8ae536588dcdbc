//! Time and peak heap of reading, checking and lowering Lustre, to show that both grow linearly.
//!
//! `cargo bench --bench front_end` measures generated files. `-- FILE...` measures each file, and
//! ten renamed copies of it in one text.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let live = LIVE.load(Relaxed) + layout.size();
        LIVE.store(live, Relaxed);
        PEAK.store(PEAK.load(Relaxed).max(live), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.store(LIVE.load(Relaxed) - layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

type Family = (&'static str, fn(usize) -> String);

const FAMILIES: [Family; 4] = [
    ("many contracts", |count| {
        lines(count / 5, |at| {
            format!(
                "node imported N{at}(x: int; on: bool) returns (y: int);\ncon\n  var last: int = 0 -> pre y;\n  guarantee on => y > last + x;\nnoc"
            )
        })
    }),
    ("many guarantees", |count| {
        contract(&lines(count, |at| {
            format!("guarantee x = {at} => y > {at};")
        }))
    }),
    ("chain of ghosts", |count| {
        let ghosts = lines(count, |at| format!("var g{at}: int = g{} + 1;", at + 1));
        contract(&format!(
            "guarantee y = g0; {ghosts} var g{count}: int = x;"
        ))
    }),
    ("one sum", |count| {
        contract(&format!("guarantee y = x{};", " + x".repeat(5 * count)))
    }),
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

fn contract(items: &str) -> String {
    format!("node imported N(x: int) returns (y: int);\ncon\n{items}\nnoc\n")
}

/// Copies of `text`, in each of which the global names have a suffix of their own.
fn copies(text: &str, count: usize) -> String {
    let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
    let words: Vec<&str> = text
        .split(is_gap)
        .filter(|w| !w.is_empty() && *w != "imported")
        .collect();
    let declares =
        |pair: &&[&str]| ["type", "const", "node", "function", "contract"].contains(&pair[0]);
    let globals: Vec<&str> = words
        .windows(2)
        .filter(declares)
        .map(|pair| pair[1])
        .collect();
    lines(count, |copy| {
        let renamed = text.split_inclusive(is_gap).map(|piece| {
            let word = piece.trim_end_matches(is_gap);
            match globals.contains(&word) && word != "var" {
                true => format!("{word}_{copy}{}", &piece[word.len()..]),
                false => piece.to_owned(),
            }
        });
        renamed.collect()
    })
}

/// Steadier than the clock on a busy machine.
fn processor_time() -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: `time` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

fn measure(name: &str, text: &str) {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let mut contracts = 0;
    let times = (0..9).map(|_| {
        let start = processor_time();
        contracts = viable::fuzz::lower(text.as_bytes());
        processor_time() - start
    });
    let best = times.min().unwrap_or_default().as_secs_f64() * 1e3;
    let (size, heap) = (
        text.len() / 1000,
        (PEAK.load(Relaxed) - before) as f64 / 1e6,
    );
    println!("{name:<24} {size:>6} kB {contracts:>6} contracts {best:>8.2} ms {heap:>7.1} MB");
}

fn main() -> std::io::Result<()> {
    let paths: Vec<String> = std::env::args()
        .skip(1)
        .filter(|a| !a.starts_with("--"))
        .collect();
    for path in &paths {
        let text = std::fs::read_to_string(path)?;
        for count in [1, 10] {
            measure(
                path.rsplit(['/', '\\']).next().unwrap_or(path),
                &copies(&text, count),
            );
        }
    }
    for (name, generate) in FAMILIES.iter().filter(|_| paths.is_empty()) {
        for count in [2_000, 20_000] {
            measure(name, &generate(count));
        }
    }
    Ok(())
}

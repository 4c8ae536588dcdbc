//! Quick seeded versions of the fuzz targets.

use std::ops::Range;

use fastrand::Rng;

use super::fixtures;
use crate::fuzz;
use crate::languages::lustre::Lustre;
use crate::source::Text;

const SNIPPETS: &[&str] = &[
    "(*",
    "*)",
    "--",
    "\n",
    "\r",
    "\"",
    "“",
    ";",
    "(",
    ")",
    "[",
    "{",
    "node ",
    "const ",
    "let ",
    "tel ",
    "con ",
    "noc ",
    "type ",
    "function ",
    "contract ",
    "(*@contract ",
    "--%PROPERY ",
    "pre ",
    "- ",
    " -> ",
    ".",
    "^2",
    "0",
    "é",
    "!",
    " ",
];

fn texts() -> Vec<String> {
    let folders = ["cases", "lustre/truths", "lustre/diagnostics"].into_iter();
    folders.flat_map(fixtures).map(|(_, text)| text).collect()
}

/// Inserts a sign or other text, or swaps one word for another, which often keeps the text valid.
fn edit(text: &Text, random: &mut Rng) -> (Range<usize>, String) {
    let (source, length) = (text.as_str(), text.as_str().len());
    let range = |random: &mut Rng, most: usize| {
        let start = random.usize(..=length);
        text.clamp(start..start + random.usize(..=most))
    };
    let word = |random: &mut Rng| {
        let (at, is_gap) = (range(random, 0).start, |c: char| {
            !c.is_ascii_alphanumeric() && c != '_'
        });
        let start = source[..at].trim_end_matches(|c| !is_gap(c)).len();
        start..source[at..].find(is_gap).map_or(length, |gap| at + gap)
    };
    match random.u8(..4) {
        0 => (
            range(random, 3),
            SNIPPETS[random.usize(..SNIPPETS.len())].to_owned(),
        ),
        1 => (range(random, 40), source[range(random, 80)].to_owned()),
        _ => (word(random), source[word(random)].to_owned()),
    }
}

fn edits(text: &str, count: usize, random: &mut Rng) -> (Vec<(Range<usize>, String)>, Text) {
    let (mut text, mut edits) = (Text::new(text.to_owned()), Vec::new());
    for _ in 0..count {
        let (range, inserted) = edit(&text, random);
        text.replace(range.clone(), &inserted);
        edits.push((range, inserted));
    }
    (edits, text)
}

#[test]
fn any_bytes_parse() {
    let mut random = Rng::with_seed(1);
    for text in texts() {
        let mut bytes = edits(&text, 30, &mut random).1.as_str().as_bytes().to_vec();
        fuzz::parse(&bytes);
        bytes
            .iter_mut()
            .step_by(37)
            .for_each(|byte| *byte = random.u8(..));
        fuzz::parse(&bytes);
    }
}

#[test]
fn damaged_files_lower_to_well_formed_contracts() {
    let (mut random, mut lowered) = (Rng::with_seed(2), 0);
    for text in texts().iter().cycle().take(700) {
        lowered += fuzz::lower(edits(text, 1, &mut random).1.as_str().as_bytes());
    }
    assert!(lowered > 200, "{lowered}");
}

#[test]
fn any_edits_give_what_a_fresh_start_gives() {
    let mut random = Rng::with_seed(3);
    for text in texts() {
        fuzz::compare_with_fresh(&Lustre, &text, edits(&text, 12, &mut random).0.into_iter());
    }
    fuzz::reparse(b"const a = 1; const b = a;\xff\x0c\x00\x00(*\xff\x0c\x00\x02");
}

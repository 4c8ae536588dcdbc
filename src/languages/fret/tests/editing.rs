//! Reparsing, and a quick seeded version of the fuzz target.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use super::super::file::File;
use super::super::{FretExport, Fretish};
use super::{SAMPLES, exports};
use crate::fuzz;
use crate::languages::Parsed;
use crate::source::Text;

const SNIPPETS: &str = "\n#\r#\n  # #\t#//#\"#“#\\#:#(#)#,#.#=#-#0#é#\u{a0}#\u{feff}#if #then #the #\
    shall #only #\ncomponent d\n#\nrequirement #\ninternal #\n  rationale: #persisted(2, #absInt(#^";

/// Inserts a sign or other text, or swaps one word for another, which often keeps the text valid.
fn edit(text: &Text, random: &mut Rng) -> (Range<usize>, String) {
    let source = text.as_str();
    let stretch = |random: &mut Rng, most: usize| {
        let start = random.usize(..=source.len());
        text.clamp(start..start + random.usize(..=most))
    };
    let words = Vec::from_iter(source.split(|one: char| !one.is_alphanumeric()));
    let [old, new] = [(); 2].map(|()| *random.choice(&words).unwrap());
    let start = old.as_ptr().addr() - source.as_ptr().addr();
    let snippet = random.choice(Vec::from_iter(SNIPPETS.split('#'))).unwrap();
    match random.u8(..4) {
        0 => (stretch(random, 2), snippet.to_owned()),
        1 => (start..start, snippet.to_owned()),
        2 => (stretch(random, 40), source[stretch(random, 80)].to_owned()),
        _ => (start..start + old.len(), new.to_owned()),
    }
}

fn edits(text: &str, count: usize, seed: u64) -> (Vec<(Range<usize>, String)>, Text) {
    let (mut text, random) = (Text::new(text.to_owned()), &mut Rng::with_seed(seed));
    let next = |_| {
        let (range, inserted) = edit(&text, random);
        text.replace(range.clone(), &inserted);
        (range, inserted)
    };
    ((0..count).map(next).collect(), text)
}

/// `FRET_SEEDS=1000` runs more.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("FRET_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn any_edits_give_what_a_fresh_start_gives() {
    for seed in seeds(24) {
        let sample = SAMPLES[seed as usize % SAMPLES.len()];
        fuzz::compare_with_fresh(&Fretish, sample, edits(sample, 6, seed).0.into_iter());
    }
}

#[test]
fn damaged_files_lower_to_well_formed_contracts_or_say_why_not() {
    let (export, mut lowered) = (exports::project().to_string(), 0);
    for seed in seeds(200) {
        let sample = SAMPLES[seed as usize % SAMPLES.len()];
        lowered += fuzz::lower_as(&Fretish, edits(sample, 1, seed).1.as_str());
        let (_, damaged) = edits(&export, 1, seed);
        lowered += fuzz::lower_as(&FretExport, damaged.as_str());
        fuzz::import(damaged.as_str().as_bytes());
    }
    assert!(lowered > 100, "{lowered}");
}

#[test]
fn an_edit_parses_only_its_own_declaration_again() {
    let (old, at) = (SAMPLES[2], SAMPLES[2].find("30 ticks").unwrap());
    let before = Arc::new(File::parse(old));
    let after: Arc<dyn Any + Send + Sync> =
        (before.clone()).reparsed(&old.replace("30 ticks", "130 ticks"), at..at, 1);
    let kept = after.downcast::<File>().unwrap().shared_with(&before);
    assert_eq!(kept, before.shared_with(&before) - 1);
}

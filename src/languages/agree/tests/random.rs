//! A quick seeded version of the fuzz target.

use std::ops::Range;

use fastrand::Rng;

use super::super::Aadl;
use super::WHOLE_MODEL;
use crate::fuzz;
use crate::source::Text;

const SNIPPETS: &str = "{**|**}|--|\n|\r|\"|'|;|(|)|[|{|::|.|:|end |annex agree |package |system |\
    data |public |property set |node |const |fun |guarantee |tel; |in modes |extends Base |16#|0|é|\u{a0}| ";

/// Inserts a sign or other text, or swaps one word for another, which often keeps the text valid.
fn edit(text: &Text, random: &mut Rng) -> (Range<usize>, String) {
    let source = text.as_str();
    let stretch = |random: &mut Rng, most: usize| {
        let start = random.usize(..=source.len());
        text.clamp(start..start + random.usize(..=most))
    };
    let words: Vec<&str> = source
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .collect();
    let [old, new] = [(); 2].map(|()| *random.choice(&words).unwrap());
    let start = old.as_ptr().addr() - source.as_ptr().addr();
    let snippets: Vec<&str> = SNIPPETS.split('|').collect();
    match random.u8(..5) {
        0 | 1 => (
            stretch(random, 3),
            random.choice(snippets).unwrap().to_owned(),
        ),
        2 => (stretch(random, 40), source[stretch(random, 80)].to_owned()),
        3 => (start..start + old.len(), old.to_uppercase()),
        _ => (start..start + old.len(), new.to_owned()),
    }
}

/// Most are taken back at once, so that the next meets a model that still makes sense.
fn edits(count: usize, random: &mut Rng) -> (Vec<(Range<usize>, String)>, Text) {
    let (mut text, mut edits) = (Text::new(WHOLE_MODEL.to_owned()), Vec::new());
    for left in (0..count).rev() {
        let (range, inserted) = edit(&text, random);
        let undo = (
            range.start..range.start + inserted.len(),
            text.as_str()[range.clone()].to_owned(),
        );
        let undo = (left > 0 && random.u8(..3) > 0).then_some(undo);
        for (range, inserted) in [(range, inserted)].into_iter().chain(undo) {
            text.replace(range.clone(), &inserted);
            edits.push((range, inserted));
        }
    }
    (edits, text)
}

/// `AADL_SEEDS=1000` runs more.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("AADL_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn damaged_files_lower_to_well_formed_contracts_or_say_why_not() {
    let damaged = |seed| edits(3, &mut Rng::with_seed(seed)).1;
    let lowered: usize =
        (seeds(150).map(|seed| fuzz::lower_as(&Aadl, damaged(seed).as_str()))).sum();
    assert!(lowered > 100, "{lowered}");
}

#[test]
fn any_edits_give_what_a_fresh_start_gives() {
    for seed in seeds(10) {
        let (edits, _) = edits(8, &mut Rng::with_seed(seed));
        fuzz::compare_with_fresh(&Aadl, WHOLE_MODEL, edits.into_iter());
    }
    fuzz::front_end(
        "aadl",
        b"package P public data D end D; end P;\xff\x11\x00\x00--",
    );
}

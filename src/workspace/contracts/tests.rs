use std::path::Path;
use std::{fs, mem};

use fastrand::Rng;
use walkdir::WalkDir;

use super::*;
use crate::languages::{self, lustre::Lustre};
use crate::workspace::Workspace;

const TEXT: &str = "const LOW = 1;
node clamp(x: int) returns (y: int); let y = if x < LOW then LOW else x; tel
node imported Tank(x: int) returns (y: int);
(*@contract
  guarantee y = clamp(x);
*)
const UNUSED = 2;
node imported Other(x: int) returns (y: int); con assume y > 0; guarantee y > pre x; noc
const LAST = 3;
";

/// Lowers again, and compares the result with that of lowering everything.
fn relower(workspace: &mut Workspace, file: FileId, earlier: &Contracts) -> Contracts {
    let (new, whole) = (
        workspace.snapshot(&[file]).contracts(file, earlier),
        workspace.lower(file),
    );
    let describe = |contract: &Contract| {
        let meaning = Meaning::of(contract);
        let mut rest = contract.clone();
        mem::take(&mut rest.terms);
        rest.types
            .iter_mut()
            .for_each(|ty| drop(mem::take(&mut ty.terms)));
        (meaning, format!("{rest:?}"))
    };
    let kept = new.declared.iter().filter_map(|(_, one)| one.as_ref());
    let kept = kept.map(|(meaning, one)| (Some(*meaning), describe(one).1));
    let fresh = whole.contracts.iter().map(|one| describe(one));
    let text = workspace.text(file);
    assert_eq!(
        Vec::from_iter(kept),
        Vec::from_iter(fresh),
        "{}",
        text.as_str()
    );
    assert_eq!(new.diagnostics, whole.diagnostics);
    new
}

fn lowered_after(old: &str, new: &str) -> usize {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, TEXT.into());
    let first = relower(&mut workspace, file, &Contracts::default());
    let start = TEXT.find(old).unwrap();
    workspace.edit(file, start..start + old.len(), new);
    relower(&mut workspace, file, &first).lowered
}

#[test]
fn only_the_contracts_that_an_edit_reaches_are_lowered_again() {
    assert_eq!(lowered_after("= 2;", "= 22;\n\n"), 0);
    assert_eq!(lowered_after("y > pre x", "y >= pre x"), 1);
    assert_eq!(lowered_after("x < LOW", "x <= LOW"), 1);
    assert_eq!(lowered_after("= 1;", "= 11;"), 1);
    assert_eq!(lowered_after(" = 2;", ": subrange [0, LOW] of int;"), 2);
    assert_eq!(
        lowered_after("const UNUSED = 2", "type T = subtype { t: int | t < t }"),
        1
    );
    // A new assumption takes the first line's ending.
    assert_eq!(lowered_after(";\n", ";\r\n"), 2);
}

#[test]
fn after_random_edits_what_is_taken_over_is_what_lowering_would_give() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["examples", "tests/cases", "tests/lustre/truths"].map(|name| root.join(name));
    let walk = |folder| WalkDir::new(folder).sort_by_file_name();
    let (random, mut taken_over) = (&mut Rng::with_seed(1), 0);
    for entry in folders.iter().flat_map(walk).flatten() {
        let Some(language) = languages::of_path(entry.path()) else {
            continue;
        };
        let mut workspace = Workspace::default();
        let text = fs::read_to_string(entry.path()).unwrap();
        let file = workspace.open(Some(entry.path()), language, text);
        let mut contracts = Contracts::default();
        for _ in 0..6 {
            contracts = relower(&mut workspace, file, &contracts);
            let present = contracts.declared.iter().filter(|one| one.1.is_some());
            taken_over += present.count().saturating_sub(contracts.lowered);
            let text = workspace.text(file);
            let (wanted, new) =
                [("\n", "\n -- é\n"), ("\n", "\n  "), ("1", "2"), ("\n", " ")][random.usize(..4)];
            if let Some(at) = random.choice(Vec::from_iter(text.as_str().match_indices(wanted))) {
                workspace.edit(file, at.0..at.0 + 1, new);
            }
        }
    }
    assert!(taken_over > 20, "{taken_over}");
}

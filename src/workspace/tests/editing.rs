//! How little an edit redoes.

use std::sync::Arc;

use crate::languages::lustre::File;
use crate::source::FileId;
use crate::typing::program::{Origin, Placed, Program};

const TEXT: &str = "type Level = int;
const LOW: Level = 1;
const HIGH = 2;
node clamp(x: Level) returns (y: Level); let y = if x < LOW then LOW else x; tel
-- A comment.
node imported Tank(x: int) returns (y: int); con guarantee y = clamp(x); noc
node imported Other(x: int) returns (y: int); con guarantee y > HIGH; noc
";

fn program(file: &File, previous: &Program) -> Program {
    let items = file.chunks.iter().flat_map(|chunk| {
        let (file, origin) = (FileId(0), Origin::At(chunk.start));
        chunk.items.iter().cloned().map(move |item| Placed {
            item,
            file,
            origin: origin.clone(),
        })
    });
    Program::new(items.collect(), previous)
}

/// The items that are parsed again, and those that are checked again.
fn redone(old: &str, new: &str) -> [Vec<String>; 2] {
    let mut file = File::parse(TEXT);
    let before = program(&file, &Program::default());
    let start = TEXT.find(old).unwrap();
    file.reparse(
        &TEXT.replacen(old, new, 1),
        start..start + old.len(),
        new.len(),
    );
    let (mut parsed, mut checked) = (Vec::new(), Vec::new());
    for entry in program(&file, &before).entries {
        let (name, mut earlier) = (
            entry.placed.item.name.text.to_string(),
            before.entries.iter(),
        );
        if !earlier
            .clone()
            .any(|e| Arc::ptr_eq(&e.placed.item, &entry.placed.item))
        {
            parsed.push(name.clone());
        }
        if !earlier.any(|e| Arc::ptr_eq(&e.checked, &entry.checked)) {
            checked.push(name);
        }
    }
    [parsed, checked]
}

#[test]
fn an_edit_reparses_only_the_items_that_it_touches() {
    assert_eq!(redone("y > HIGH", "y >= HIGH")[0], ["Other"]);
    assert_eq!(redone("clamp(x: ", "clamps(x: ")[0], ["clamps"]);
    assert_eq!(redone("A comment", "Another")[0], ["clamp"]);
    assert_eq!(redone("= 2;", "= 2; const NEW = 3;")[0], ["HIGH", "NEW"]);
    assert_eq!(redone("x; tel", "(x")[0], ["clamp"]);
}

#[test]
fn an_edit_rechecks_only_the_users_of_an_interface_that_changed() {
    assert_eq!(redone("x < LOW", "x <= LOW")[1], ["clamp"]);
    assert_eq!(redone("(y: Level)", "(y: real)")[1], ["clamp", "Tank"]);
    assert_eq!(redone("= 2", "= 3")[1], ["HIGH", "Other"]);
    assert_eq!(
        redone("= int", "= real")[1],
        ["Level", "LOW", "clamp", "Tank"]
    );
}

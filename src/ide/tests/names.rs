//! Hover, navigation, rename, symbols and colours.

use super::Fixture;
use crate::ide::{self, Colour};

const USES_LIBRARY: &str = "include \"lib.lus\"
node imported N(x: int) returns (y: int);
con guarantee y > LO$0W + x; noc
//- lib.lus
-- The *least* level.
const LOW = 1;
const HIGH = LOW + 1;";

#[test]
fn a_hover_has_the_declaration_the_role_and_the_comment_as_text() {
    let at = Fixture::new(USES_LIBRARY);
    let (span, text) = ide::hover(&at.snapshot, at.file, &at.results, at.offset).unwrap();
    assert_eq!(at.slice(span), "LOW");
    assert_eq!(
        text,
        "```lustre\nconst LOW: int\n```\n\nConstant\n\nThe \\*least\\* level."
    );
}

#[test]
fn a_name_leads_to_its_definition_and_its_uses_in_every_file() {
    let at = Fixture::new(USES_LIBRARY);
    let (_, definition) = ide::definition_at(&at.snapshot, at.file, at.offset).unwrap();
    assert_eq!(at.describe(definition.name_span), "lib.lus:2:LOW");
    let uses = ide::references(&at.snapshot, definition.name_span).into_iter();
    let uses: Vec<String> = uses.map(|span| at.describe(span)).collect();
    assert_eq!(uses, ["main.lus:3:LOW", "lib.lus:2:LOW", "lib.lus:3:LOW"]);
}

#[test]
fn occurrences_tell_writes_from_reads() {
    let at = Fixture::new("node n() returns (y$0: int); let y = 0 -> pre y; tel");
    let (_, definition) = ide::definition_at(&at.snapshot, at.file, at.offset).unwrap();
    let found = ide::occurrences(&at.snapshot, at.file, definition.name_span);
    assert!(found.iter().map(|one| one.writes).eq([true, true, false]));
}

fn renamed(marked: &str, name: &str) -> Result<String, String> {
    let at = Fixture::new(marked);
    let (_, definition) = ide::renameable(&at.snapshot, at.file, at.offset)?;
    Ok(at.edited(&ide::rename(&at.snapshot, definition, name)?))
}

#[test]
fn rename_keeps_to_one_scope_and_refuses_to_change_a_meaning() {
    let text = "const K = 1; node a(x$0: int) returns (y: int); let y = x + K; tel \
                node imported b(x: int) returns (z: int);";
    let expected = text.replace("x$0", "z").replace("= x", "= z");
    assert_eq!(renamed(text, "z"), Ok(expected));
    assert_eq!(renamed(text, "K").unwrap_err(), "`K` is already taken.");
    assert_eq!(renamed(text, "y").unwrap_err(), "`y` is already taken.");
    assert_eq!(
        renamed(text, "pre").unwrap_err(),
        "`pre` is not a valid name."
    );
    assert_eq!(
        renamed("con$0st K = 1;", "a").unwrap_err(),
        "There is no name here."
    );
}

#[test]
fn the_outline_nests_and_a_search_ranks() {
    let at = Fixture::new("const TOP_SPEED = 1; node imported Stop(top: int) returns (y: int);");
    let index = at.snapshot.index(at.file);
    let outline = ide::outline(index);
    let shape = (outline.iter()).map(|one| (&*one.definition.name, one.children.len()));
    assert!(shape.eq([("TOP_SPEED", 0), ("Stop", 2)]));
    let mut found = ide::search(index, "top");
    found.sort_by_key(|(rank, _)| *rank);
    assert!((found.iter().map(|(_, one)| &*one.name)).eq(["top", "TOP_SPEED", "Stop"]));
}

#[test]
fn colours_give_each_name_its_role_and_split_a_comment_into_lines() {
    let at = Fixture::new("/* a\nb */ node n(i: int) returns (o: int); let o = i; tel");
    let pieces = ide::highlight(&at.snapshot, at.whole());
    assert!((pieces[..2].iter().map(|(span, _)| at.slice(*span))).eq(["/* a", "b */"]));
    let roles = pieces.iter().filter_map(|(span, colour)| match colour {
        Colour::Name { role, declares, .. } if !declares => {
            Some(format!("{} {:?}", at.slice(*span), (*role)?))
        }
        _ => None,
    });
    assert!(roles.eq(["o Output", "i Input"]));
}

#[test]
fn an_include_follows_its_target_and_its_own_file() {
    let at = Fixture::new("//- a/main.lus\n$0include \"./lib.lus\"\ninclude \"../b/far.lus\"");
    let after = |old: &str, new: &str| {
        let folder = std::path::Path::new("/no such folder");
        let moves = [(folder.join(old), folder.join(new))];
        let text = at.edited(&ide::follow_moves(&at.snapshot, &moves));
        text.replace("include ", "").replace('"', "")
    };
    assert_eq!(after("a/lib.lus", "a/new.lus"), "new.lus\n../b/far.lus");
    assert_eq!(
        after("a/main.lus", "b/main.lus"),
        "../a/lib.lus\n../b/far.lus"
    );
    assert_eq!(after("b", "a/c"), "./lib.lus\nc/far.lus");
    assert_eq!(after("a", "z"), "./lib.lus\n../b/far.lus");
}

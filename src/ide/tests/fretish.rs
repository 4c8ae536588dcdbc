//! The editor's features in a `.fret` file.

use super::Fixture;
use crate::ide::{Completion, complete, definition_at, hover, rename, renameable, stuck_values};

fn file(rest: &str) -> String {
    format!(
        "//- a.fret\ncomponent pump\ninput start, stop: boolean\n  description: A button.\n\
        output run: boolean\ninternal idle: boolean = not start\n{rest}"
    )
}

fn labels(rest: &str) -> Vec<String> {
    let at = Fixture::new(&file(rest));
    let label = |completion| match completion {
        Completion::Name(definition) => definition.name.to_string(),
        Completion::Keyword(word) => word.to_owned(),
    };
    complete(&at.snapshot, at.file, at.offset)
        .into_iter()
        .map(label)
        .collect()
}

#[test]
fn completion_follows_the_fields_of_a_sentence() {
    for (text, first) in [
        ("req$0", "requirement"),
        ("input x: $0", "boolean"),
        ("internal x: boolean = idle and $0", "start"),
        ("requirement R: $0", "the"),
        ("requirement R:\n  in $0", "start"),
        ("requirement R: when st$0", "start"),
        ("requirement R: when start the $0", "pump"),
        ("requirement R: when start the pump $0", "shall"),
        ("requirement R: the pump shall $0", "always"),
        ("requirement R: the pump shall within 3 $0", "ticks"),
        ("requirement R: the pump shall until stop $0", "satisfy"),
        (
            "requirement R: the pump shall always satisfy preBool(false, $0",
            "start",
        ),
        (
            "requirement R: the pump shall always satisfy run & !$0\nrequirement S:",
            "start",
        ),
        (
            "requirement R: the pump shall always satisfy run\n  r$0",
            "rationale:",
        ),
    ] {
        assert_eq!(
            labels(text).first().map(|one| &**one),
            Some(first),
            "{text}"
        );
    }
    for text in [
        "input $0",
        "input a, $0",
        "requirement R$0",
        "requirement R-a$0",
        "// s$0",
        "requirement R:\n  rationale: s$0",
        "requirement R:\n  rationale: so $0",
    ] {
        assert_eq!(labels(text), [""; 0], "{text}");
    }
}

#[test]
fn a_rename_reaches_assignments_and_sentences_with_errors_but_no_prose() {
    let rest =
        "requirement R: when \"start\" pump shall always satisfy st$0art &\n  rationale: start\n";
    let at = Fixture::new(&(file(rest) + "component other\ninput start: boolean"));
    let (_, definition) = renameable(&at.snapshot, at.file, at.offset).unwrap();
    let renamed = at.edited(&rename(&at.snapshot, definition, "go").unwrap());
    assert_eq!(renamed.matches("go").count(), 4, "{renamed}");
    assert_eq!(renamed.matches("start").count(), 2, "{renamed}");
    for refused in ["stop", "\"stop\"", "when", "pre", "FTP", "two words"] {
        assert!(
            rename(&at.snapshot, definition, refused).is_err(),
            "{refused}"
        );
    }
}

#[test]
fn a_sentence_leads_to_its_component_and_its_parent() {
    for (rest, target) in [
        (
            "requirement R: the pu$0mp shall always satisfy run",
            "a.fret:1:pump",
        ),
        (
            "requirement R-1:\nrequirement S:\n  parent: R$0-1",
            "a.fret:6:R-1",
        ),
    ] {
        let at = Fixture::new(&file(rest));
        let (_, found) = definition_at(&at.snapshot, at.file, at.offset).unwrap();
        assert_eq!(at.describe(found.name_span), target);
    }
}

#[test]
fn a_hover_says_when_a_requirement_applies_and_what_it_demands() {
    let said = |sentence: &str| {
        let at = Fixture::new(&file(&format!("requirement R: {sentence}")));
        crate::report::without_markup(
            &hover(&at.snapshot, at.file, &at.results, at.offset)
                .unwrap()
                .1,
        )
    };
    let sentences = [
        "in idle mode when stop the pump sh$0all within 10 seconds satisfy !run",
        "only after idle unless stop the pump sh$0all until start satisfy run",
        "whenever st$0art or whenever stop pump shall eventually satisfy run",
    ];
    insta::assert_snapshot!(sentences.map(said).join("\n=====\n"));
}

#[test]
fn a_hint_under_a_delay_has_the_earlier_value() {
    let at = Fixture::checked(&file(
        "requirement R: pump shall always satisfy (preBool(false, start) & !start) => run & !run$0",
    ));
    let hints = stuck_values(&at.snapshot, &at.results, at.whole());
    assert_eq!(
        Vec::from_iter(hints.iter().map(|one| &one.label)),
        ["‹true›", "‹false›"]
    );
}

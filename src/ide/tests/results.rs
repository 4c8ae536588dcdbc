//! What a check's results show, and how they follow the text.

use std::sync::Arc;
use std::time::Duration;

use super::Fixture;
use crate::ide::{self, CheckResult, State};
use crate::outcome::{Outcome, Reason, Verdict};
use crate::source::{Edit, Span};

const CLASH: &str = "node imported N(a: bool) returns (y: int);
con
  $0guarantee \"one\" true -> (pre a => y = 1);
  guarantee \"two\" not a => y = 2;
  guarantee \"other\" y < 9;
noc";

fn squiggles(at: &Fixture) -> Vec<String> {
    let found = ide::diagnostics(&at.snapshot, at.file, &at.results).into_iter();
    let stale = |message: &str| {
        if message.ends_with("(stale)") {
            " (stale)"
        } else {
            ""
        }
    };
    let label = |span| at.slice(span).split('"').nth(1).unwrap_or(at.slice(span));
    found
        .map(|one| format!("{}{}", label(one.span), stale(&one.message)))
        .collect()
}

#[test]
fn a_conflict_has_squiggles_a_lens_and_a_trace_on_hover() {
    let at = Fixture::checked(CLASH);
    assert_eq!(squiggles(&at), ["one", "two"]);
    assert_eq!(
        at.results.contracts[0].summary(),
        "✗ unrealizable, 1 conflict"
    );
    let (_, text) = ide::hover(&at.snapshot, at.file, &at.results, at.offset).unwrap();
    assert!(text.contains("`one` needs `y = 1`"), "{text}");
}

fn with_hints(at: &Fixture) -> String {
    let hints = ide::stuck_values(&at.snapshot, &at.results, at.whole()).into_iter();
    let edits = hints.map(|hint| Edit {
        span: Span::default().placed(at.file, hint.offset),
        text: hint.label,
    });
    at.edited(&Vec::from_iter(edits))
}

#[test]
fn hints_show_the_stuck_step_and_under_pre_the_one_before() {
    let text = with_hints(&Fixture::checked(CLASH));
    assert!(
        text.contains("pre a‹true› =>") && text.contains("not a‹false› =>"),
        "{text}"
    );
}

#[test]
fn hints_show_one_conflict_at_a_time_and_say_which() {
    let mut at = Fixture::checked(
        "node imported N(a, b: bool) returns (x, y: bool);
        con guarantee a => x; guarantee not x; guarantee b => y; guarantee not y; noc",
    );
    let first = with_hints(&at);
    at.results.select_conflict("N", 1);
    let second = with_hints(&at);
    assert!(first.contains("conflict 1 of 2") && second.contains("conflict 2 of 2"));
    let shows = |text: &str| ["a‹true›", "b‹true›"].map(|hint| text.contains(hint));
    assert!(
        matches!([shows(&first), shows(&second)], [[a, b], [c, d]] if a != b && (a, b) == (d, c))
    );
}

#[test]
fn a_check_while_typing_that_runs_out_of_time_keeps_the_squiggles_and_says_so() {
    for (is_hurried, expected) in [
        (true, &["N", "one (stale)", "two (stale)"][..]),
        (false, &["N"]),
    ] {
        let mut at = Fixture::checked(CLASH);
        at.type_at_cursor("assume a; ");
        at.renew();
        let answer = Arc::new(CheckResult {
            outcome: Outcome {
                verdict: Some(Verdict::Unknown(Reason::Time)),
                ..Outcome::default()
            },
            elapsed: Some(Duration::ZERO),
            limit: Duration::ZERO,
            is_hurried,
        });
        assert!(at.results.update(|_| (Some(answer.clone()), false)));
        assert_eq!(squiggles(&at), expected);
        assert!(
            at.results.contracts[0]
                .summary()
                .ends_with("check with more time")
        );
    }
}

#[test]
fn the_best_fix_makes_the_contract_realizable() {
    let at = Fixture::checked(CLASH);
    let fixes = ide::fixes(&at.snapshot, &at.results, at.cursor());
    let fixed = Fixture::checked(&at.edited(&fixes[0].0.edits));
    assert_eq!(fixed.results.contracts[0].state(), State::Realizable);
}

#[test]
fn a_trace_knows_where_its_signals_are_declared() {
    let at = Fixture::checked(CLASH);
    let traces = ide::stuck_traces(&at.results.contracts[0]);
    let found = traces[0].declarations(&at.snapshot).into_iter().flatten();
    assert!(
        found
            .map(|span| at.describe(span))
            .eq(["main.lus:1:a", "main.lus:1:y"])
    );
}

#[test]
fn after_an_edit_results_move_are_stale_and_have_no_fix() {
    let mut at = Fixture::checked(CLASH);
    at.type_at_cursor("assume a; ");
    assert_eq!(squiggles(&at), ["one (stale)", "two (stale)"]);
    assert!(ide::fixes(&at.snapshot, &at.results, at.cursor()).is_empty());
    at.renew();
    assert_eq!(squiggles(&at), ["one (stale)", "two (stale)"]);
}

#[test]
fn a_guarantee_in_another_file_shows_on_the_contracts_name() {
    let at = Fixture::checked(
        "include \"spec.lus\"
        node imported N() returns (y: int); con import S() returns (y); guarantee \"near\" y < 0; noc
        //- spec.lus
        contract S() returns (y: int); let guarantee y > 0; tel",
    );
    assert_eq!(squiggles(&at), ["N", "near"]);
}

//! What is said about a faulty model.

use super::super::Aadl;
use super::WHOLE_MODEL;
use crate::source::Severity;
use crate::workspace::Workspace;

/// Each error after the text `old` became `new`, as `marked text: message; hint`.
fn errors(old: &str, new: &str) -> Vec<String> {
    assert!(WHOLE_MODEL.contains(old), "{old}");
    let (text, mut workspace) = (WHOLE_MODEL.replacen(old, new, 1), Workspace::default());
    let file = workspace.open(None, &Aadl, text.clone());
    let diagnostics = workspace.diagnostics(file).into_iter();
    (diagnostics.filter(|found| found.severity == Severity::Error))
        .map(|found| {
            let hint = found
                .hint
                .map(|hint| format!("; {hint}"))
                .unwrap_or_default();
            format!("{}: {}{hint}", &text[found.span.range()], found.message)
        })
        .collect()
}

/// Each case is an edit, and the start of the only error. With a `$`, it is all of it.
#[track_caller]
fn expect(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|(old, new, start)| {
        let found = errors(old, new);
        let is_right = matches!(&found[..], [only] if format!("{only}$").starts_with(start));
        (!is_right).then(|| format!("{new}\n  {}\n", found.join("\n  ")))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn one_slip_gives_one_syntax_error() {
    assert_eq!(errors("", ""), [""; 0]);
    expect(&[
        ("<=> far;", "<=> far", "far: expected `;` after `far`"),
        (
            "<=> far;",
            "<=> f(if far then (1 + 2 3) else 4);",
            "3: expected `)` or an operator, found `3`",
        ),
        (
            "<=> far;",
            "<=> (far and (if far then far));",
            "): expected `else` or an operator",
        ),
        ("<=> far;", "<=> ;", ";: expected an expression, found `;`"),
        (
            "<=> far;",
            "= far = far;",
            "=: AGREE does not chain this operator",
        ),
        (
            "<=> far;",
            "⇔ far;",
            "⇔: `⇔` (left right double arrow, U+21D4) is not part of AADL; write `<=>`",
        ),
        (
            "twice(x) +",
            "twice(x +",
            ";: expected `)`, `,` or an operator",
        ),
        ("\"gain\"", "\"gain", "\": this string is not closed"),
        ("assume \"\"", "assume \"", "\": this string is not closed"),
        (
            "guarantee \"gain\"",
            "guarantee",
            ":: expected a description in quotes",
        ),
        (
            "guarantee \"gain\"",
            "garantee \"gain\"",
            "garantee: expected a statement such as",
        ),
        (
            "gear : Gear;",
            "gear : Gear",
            "Gear: expected `;` after `Gear`",
        ),
        (
            "prev(steps, 0);",
            "prev(steps);",
            "): expected `,` or an operator",
        ),
        ("returns (steps", "(steps", "(: expected `returns`"),
        ("port Tiny;", "port Tiny", "Tiny: expected `;` after `Tiny`"),
        (
            "z : out data",
            "z : data",
            "data port: expected `in` or `out`",
        ),
        (
            "z : out data",
            "z : out date",
            "date: expected a kind of feature",
        ),
        ("=> 1 m;", "=> ;", ";: expected a property value"),
        (
            "initial mode;",
            "initial mode",
            "mode: expected `;` after `mode`",
        ),
        (
            "end Modal;",
            "end Model;",
            "Model: expected `Modal` after `end`",
        ),
        ("end Modal;", "", ";: expected `end` or a section"),
        (
            "end Main;",
            "end Mean;",
            "Mean: expected `Main`, found `Mean`",
        ),
        ("end Main;", "", "Main: expected `end Main;`"),
        (
            "feature group Back",
            "featur group Back",
            "featur: expected a declaration",
        ),
        (
            "y : int[0, 9]",
            "y : int[0, 9.5]",
            "int[0, 9.5]: expected an integer",
        ),
        ("2 * 3", "2#12#", "2#12#: expected `base#digits#`"),
    ]);
}

#[test]
fn an_unknown_name_is_told_with_its_likely_cause() {
    expect(&[
        (
            "twice(x)",
            "twise(x)",
            "twise: unknown function or node `twise`; did you mean `twice`?",
        ),
        (
            "+ REACH",
            "+ wated",
            "wated: unknown name `wated`; did you mean `waited`?",
        ),
        ("+ REACH", "+ twise", "twise: unknown name `twise`$"),
        (
            "+ REACH",
            "+ Once(x)",
            "Once: unknown function or node `Once`; did you mean `AGREE_PLTL::Once`?",
        ),
        (
            "agree_input gear",
            "fun f() : int = x; agree_input gear",
            "x: `x` belongs to the component",
        ),
        ("+ REACH", "+ gear", "gear: unknown name `gear`$"),
        (
            "T::LIMIT",
            "T::LIMT",
            "LIMT: `Lib::Types` has no name `LIMT`; did you mean `LIMIT`?",
        ),
        (
            "T::LIMIT",
            "T::twice",
            "twice: `Lib::Types` has no name `twice`; `twice` is a function",
        ),
        ("gear : Gear", "gear : Modl", "Modl: unknown type `Modl`$"),
        (
            "gear : Gear",
            "gear : Natural",
            "Natural: unknown type `Natural`; did you mean `Base_Types::Natural`?",
        ),
        (
            "link.reply",
            "link.replu",
            "replu: `link` has no port `replu`; did you mean `reply`?",
        ),
        (
            "Lamp, Red)",
            "Lamp, Gren)",
            "Gren: `Lamp` has no member `Gren`; did you mean `Green`?",
        ),
        (
            "(busy)",
            "(bussy)",
            "bussy: `Modal` has no mode `bussy`; did you mean `busy`?",
        ),
        (
            "T::LIMIT",
            "SEI::Limit",
            "SEI: `SEI` comes with OSATE or one of its plug-ins",
        ),
        (
            "T::LIMIT",
            "DReal::sin(x)",
            "DReal: not supported: the external functions of `DReal`",
        ),
        (
            "T::LIMIT",
            "A \u{a0}::B\n::c",
            "A \u{a0}::B: no file of this project declares the package `A::B`",
        ),
        (
            "T::LIMIT",
            "Lib \u{a0}:: Types -- é\n :: none",
            "none: `Lib::Types` has no name `none`",
        ),
        ("<=> far", "<=> x._CLK", "_CLK: not supported: AGREE's tags"),
        ("event(link.ask)", "event(x)", "x: expected an event port"),
        (
            "T::LIMIT",
            "Tuning::Gain",
            "Tuning::Gain: `Tuning::Gain` is no constant",
        ),
    ]);
    let renamed = errors("renames Lib::Types::all;", "renames Gone::all;");
    let cause = "which may come from `renames Gone::all`: no file of this project declares the package `Gone`";
    assert!(
        renamed.len() > 3 && renamed.iter().all(|one| one.contains(cause)),
        "{renamed:?}"
    );
}

use super::{all_diagnostics, apply, codes, fixtures, lowered_names, open};
use crate::source::Severity;

#[test]
fn each_file_has_the_diagnostics_that_it_states() {
    for (name, text) in fixtures("lustre/diagnostics") {
        let stated = text.lines().enumerate().flat_map(|(line, text)| {
            (text.split("--! ").skip(1))
                .map(move |stated| format!("{}: {}", line + 1, stated.trim()))
        });
        let (mut workspace, file) = open(&text);
        let lines = workspace.text(file);
        let found = all_diagnostics(&mut workspace, file).into_iter().map(|d| {
            format!(
                "{}: {}: {}",
                lines.line_of(d.span.start) + 1,
                d.code.name(),
                d.message
            )
        });
        let (found, stated): (Vec<_>, Vec<_>) = (found.collect(), stated.collect());
        assert!(found == stated, "{name}\n{}", found.join("\n"));
    }
}

fn in_contract(items: &str) -> String {
    format!(
        "const LIMIT = 3;\nnode imported N(speed: int; r: real) returns (y: int); con {items} noc"
    )
}

#[test]
fn one_fix_leaves_no_diagnostic() {
    let fixes = [
        ("guarantee y = sped;", "guarantee y = speed;"),
        ("guarantee y = limit;", "guarantee y = LIMIT;"),
        ("guarantee True;", "guarantee true;"),
        ("var g: itn = 1;", "var g: int = 1;"),
        (
            "guarantee y = pre speed + 1;",
            "guarantee y = (0 -> pre speed) + 1;",
        ),
        (
            "guarantee pre (r > 0.0);",
            "guarantee (false -> pre (r > 0.0));",
        ),
        ("guarantee r > 1;", "guarantee r > 1.0;"),
        ("guarantee y ≥ 1;", "guarantee y >= 1;"),
        ("guarantee y = 1 ⇒ y > 0;", "guarantee y = 1 => y > 0;"),
        ("guarantee y = –1;", "guarantee y = -1;"),
        ("guarantee y!=1;", "guarantee y<>1;"),
        ("guarantee true∧true;", "guarantee true and true;"),
        ("guarantee “a” true;", "guarantee \"a\" true;"),
        ("guarantee \"a” true;\n", "guarantee \"a\" true;\n"),
        ("guarantee true\n", "guarantee true;\n"),
    ];
    for (before, after) in fixes {
        let text = in_contract(before);
        let (mut workspace, file) = open(&text);
        let diagnostics = workspace.diagnostics(file);
        assert_eq!(diagnostics.len(), 1, "{diagnostics:?}");
        assert_eq!(apply(&text, &diagnostics[0].fixes[0]), in_contract(after));
        workspace.edit(file, 0..usize::MAX, &in_contract(after));
        assert_eq!(codes(&mut workspace, file), [""; 0]);
    }
}

#[test]
fn an_open_comment_or_string_is_reported_where_it_starts() {
    for (items, opening) in [("(* assume true;", "(*"), ("guarantee \"a y > 0;\n", "\"")] {
        let text = in_contract(items);
        let (mut workspace, file) = open(&text);
        let last = workspace.diagnostics(file).pop().unwrap();
        assert_eq!(&text[last.span.range()], opening);
    }
}

#[test]
fn no_fix_is_offered_for_a_name_that_is_like_no_other() {
    let (mut workspace, file) = open(&in_contract("guarantee y = altitude;"));
    assert_eq!(workspace.diagnostics(file)[0].fixes, []);
}

#[test]
fn a_misspelt_annotation_never_drops_a_guarantee() {
    for misspelt in ["--%PROPERY", "--%property", "--% PROPERTY", "—%PROPERTY"] {
        let text = format!("node N(a: bool) returns (); let {misspelt} a;\n --%REALIZABLE; tel");
        let (mut workspace, file) = open(&text);
        assert_eq!(lowered_names(&mut workspace, file), [""; 0], "{misspelt}");
        let fixed = apply(&text, &workspace.diagnostics(file)[0].fixes[0]);
        assert_eq!(fixed, text.replace(misspelt, "--%PROPERTY"));
    }
}

#[test]
fn an_error_stops_only_the_contracts_that_need_it() {
    let (mut workspace, file) = open(
        "const BAD: int = ;
         type Ids = set<int>;
         node helper(x: int) returns (y: int); con guarantee oops; noc let y = x; tel
         node faulty(x: int) returns (y: int); let y = x + BAD; tel
         node Body(x: int) returns (y: int); con guarantee y > x; noc let y = y +; tel
         node imported CallsHelper(x: int) returns (y: int); con guarantee y = helper(x); noc
         node imported CallsFaulty(x: int) returns (y: int); con guarantee y = faulty(x); noc
         node imported CallsBody(x: int) returns (y: int); con guarantee y = Body(x); noc
         node imported Unsupported(x: Ids) returns (y: int); con guarantee y > 0; noc",
    );
    assert_eq!(lowered_names(&mut workspace, file), ["Body", "CallsHelper"]);
    assert_eq!(workspace.contract_names(file).len(), 6);
}

#[test]
fn a_contract_that_is_cut_short_is_not_checked() {
    let header = "node imported N(a: bool) returns ();";
    let many = "guarantee +;".repeat(200);
    let texts = [
        format!("{header} (*@contract guarantee a; (* (* *) *) guarantee not a; *)"),
        format!("{header} con guarantee a; tel guarantee not a; noc"),
        "node N(a: bool) returns (); let --%REALIZABLE; tel --%PROPERTY a; tel".to_owned(),
        format!(
            "node f(a: bool) returns (b: bool); con {many} noc let b = a; junk; tel
                 {header} con guarantee f(a); noc"
        ),
    ];
    for text in texts {
        let (mut workspace, file) = open(&text);
        assert_eq!(lowered_names(&mut workspace, file), [""; 0], "{text}");
    }
    let (mut workspace, file) = open(&format!(
        "{header} con guarantee a; noc nod f() returns (); let tel"
    ));
    assert_eq!(lowered_names(&mut workspace, file), ["N"]);
}

#[test]
fn what_is_unsupported_is_an_error_only_if_a_contract_needs_it() {
    for (ty, severity) in [("int", Severity::Warning), ("Ids", Severity::Error)] {
        let (mut workspace, file) = open(&format!(
            "type Ids = set<int>; node imported N(x: {ty}) returns (); con assume true; noc"
        ));
        assert_eq!(workspace.diagnostics(file)[0].severity, severity);
    }
}

//! Each limit refuses with one diagnostic, and large input below the limits is lowered.

use std::fs;

use super::{codes, contract, lowered_names, open};
use crate::syntax::limits::{
    DECLARATION_TOKENS, DIAGNOSTICS, FILE_BYTES, INCLUDE_DEPTH, INLINED_DEPTH,
};
use crate::workspace::Workspace;

const SMALL: &str = "node imported Small() returns (y: int); con guarantee y > 0; noc\n";

fn guarantee(expression: &str) -> String {
    format!("node imported N(x: int; b: bool) returns (y: int); con guarantee {expression}; noc\n")
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|at| line(at) + "\n").collect()
}

#[track_caller]
fn assert_refused(text: &str) {
    let (mut workspace, file) = open(&format!("{text}{SMALL}"));
    assert_eq!(codes(&mut workspace, file), ["limit"]);
    assert_eq!(lowered_names(&mut workspace, file), ["Small"]);
}

#[test]
fn nesting() {
    let nest =
        |open: &str, close: &str, depth| format!("{}b{}", open.repeat(depth), close.repeat(depth));
    assert_refused(&guarantee(&nest("(", ")", 200_000)));
    for (open, close) in [
        ("not ", ""),
        ("b => ", ""),
        ("if b then b else ", ""),
        ("if ", " then b else b"),
    ] {
        assert_refused(&guarantee(&nest(open, close, 10_001)));
        assert_eq!(
            contract(&guarantee(&nest(open, close, 2000)))
                .guarantees
                .len(),
            1
        );
    }
    assert_refused(&format!(
        "type T = {}int{};",
        "[".repeat(200),
        "]".repeat(200)
    ));
    assert_refused(&format!("type T = int{};", "^1".repeat(200)));
    let (ifs, fis) = ("if b then ".repeat(200), "fi ".repeat(200));
    assert_refused(&format!(
        "node N(b: bool) returns (y: int); let {ifs} y = 1; {fis} tel "
    ));
}

#[test]
fn calls_that_double_at_each_level() {
    let node = |at: usize| {
        format!(
            "node f{at}(x: int) returns (y: int); let y = f{0}(f{0}(x)); tel",
            at - 1
        )
    };
    let nodes = format!(
        "node f0(x: int) returns (y: int); let y = x + 1; tel\n{}",
        lines(60, node)
    );
    assert_refused(&format!("{nodes}{}", guarantee("y = f60(x)")));
    assert_eq!(
        contract(&format!("{nodes}{}", guarantee("y = f8(x)")))
            .guarantees
            .len(),
        1
    );
}

#[test]
fn sizes_of_values() {
    assert_refused("node imported N(a: int^10000000000) returns (); con assume true; noc ");
    assert_refused("node imported N(a: int[100000][100000]) returns (); con assume true; noc ");
    assert_refused(&guarantee("(x^10000000000)[0] = y"));
    assert_refused(&guarantee("(x^(if true then 10000000000 else 1))[0] = y"));
    assert_refused(&guarantee(
        "forall (i: subrange [0, 10000000000] of int) y > i",
    ));
    let record = |at: usize| format!("type T{at} = struct {{ a, b: T{} }};", at - 1);
    assert_refused(&format!("type T0 = int; {}", lines(17, record)));
}

#[test]
fn many_contracts_that_are_each_too_large() {
    let endless = guarantee("forall (i: uint32) y > int i");
    let (mut workspace, file) = open(&lines(7, |at| endless.replace('N', &format!("N{at}"))));
    let lowered = workspace.lower(file);
    let of_file = lowered
        .diagnostics
        .iter()
        .map(|d| d.message.contains("a file's"));
    assert_eq!(
        of_file.collect::<Vec<_>>(),
        [false, false, false, false, false, false, true]
    );
}

#[test]
fn sizes_of_numbers() {
    assert_refused(&guarantee("real y = 1e999999999"));
    assert_refused(&guarantee("y = int (uint@<100000> x)"));
    let square = |at: usize| format!("const C{at} = C{0} * C{0};", at - 1);
    assert_refused(&format!(
        "const C0 = 3; {}{}",
        lines(60, square),
        guarantee("y = C60")
    ));
}

#[test]
fn long_sums_and_chains_of_equations_are_read() {
    let sum = contract(&guarantee(&format!("y = x{}", " + x".repeat(99_999))));
    let equality = sum.terms.operands(sum.guarantees[0].term);
    assert_eq!(sum.terms.operands(equality[1]).len(), 100_000);
    let ghosts = lines(20_000, |at| format!("var g{}: int = g{at} + 1;", at - 1));
    let chain = contract(&guarantee(&format!("y = g0; {ghosts} var g20000: int = x")));
    assert_eq!(chain.signals.len(), 20_004);
}

#[test]
fn a_declaration_with_too_many_tokens() {
    assert_refused(&guarantee(&"-1".repeat(DECLARATION_TOKENS / 2)));
}

#[test]
fn too_many_diagnostics() {
    let (mut workspace, file) = open(&"node ".repeat(DIAGNOSTICS + 5));
    let diagnostics = workspace.diagnostics(file);
    assert_eq!(diagnostics.len(), DIAGNOSTICS + 1);
    assert_eq!(
        diagnostics[DIAGNOSTICS].message,
        "5 more problems are not shown"
    );
}

#[test]
fn includes() {
    let folder = tempfile::tempdir().unwrap();
    let path = |at: usize| folder.path().join(format!("{at}.lus"));
    for at in 0..=INCLUDE_DEPTH {
        fs::write(path(at), format!("include \"{}.lus\"", at + 1)).unwrap();
    }
    fs::write(path(INCLUDE_DEPTH + 1), "").unwrap();
    fs::write(path(100), format!("include \"100.lus\" {SMALL}")).unwrap();
    let mut workspace = Workspace::default();
    for (at, expected) in [(0, &["limit"][..]), (1, &[]), (100, &["limit"])] {
        let file = workspace.load(&path(at)).unwrap();
        assert_eq!(codes(&mut workspace, file), expected);
    }
}

#[test]
fn file_size() {
    let saved = tempfile::NamedTempFile::new().unwrap();
    saved.as_file().set_len(FILE_BYTES as u64 + 1).unwrap();
    let (mut workspace, buffer) = open(SMALL);
    let file = workspace.load(saved.path()).unwrap();
    assert_eq!(codes(&mut workspace, file), ["limit"]);
    assert_eq!(workspace.text(file).as_str(), "");

    assert_eq!(lowered_names(&mut workspace, buffer), ["Small"]);
    workspace.edit(buffer, 0..0, &" ".repeat(FILE_BYTES));
    assert_eq!(codes(&mut workspace, buffer), ["limit"]);
    workspace.edit(buffer, 0..FILE_BYTES, "");
    assert_eq!(lowered_names(&mut workspace, buffer), ["Small"]);
}

#[test]
fn a_long_chain_of_dependencies() {
    let nots = "not ".repeat(9000);
    let count = INLINED_DEPTH as usize / 9000 + 1;
    let ghosts = lines(count, |at| format!("var v{}: bool = {nots}v{at};", at - 1));
    assert_refused(&format!(
        "node imported N(b: bool) returns (y: bool);
        con {ghosts} var v{count}: bool = b; guarantee y = v0; noc\n"
    ));
}

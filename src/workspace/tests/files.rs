//! Files as they are saved, and includes.

use std::fs;

use super::{all_diagnostics, codes, lowered_names};
use crate::languages::lustre::Lustre;
use crate::source::Column;
use crate::workspace::Workspace;

const CLEAN: &str = "-- Café “valve”
node imported Valve(open: bool) returns (valve: bool);
con
  guarantee \"é\" open => valve; -- à
  guarantee valve = pre open;
noc
";

#[test]
fn every_saved_form_gives_the_same_result() {
    let marked = format!("\u{feff}{CLEAN}");
    let forms: [Vec<u8>; 10] = [
        CLEAN.into(),
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.trim_end().into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let results = forms.map(|bytes| {
        let path = folder.path().join("ma vanne à gaz.lus");
        fs::write(&path, bytes).unwrap();
        let mut workspace = Workspace::default();
        let file = workspace.load(&path).unwrap();
        let (text, lowered) = (workspace.text(file), workspace.lower(file));
        let spans = all_diagnostics(&mut workspace, file)
            .into_iter()
            .map(|d| d.span);
        let spans = spans.chain(lowered.contracts[0].guarantees.iter().map(|g| g.span));
        let places: Vec<_> = spans
            .map(|span| text.position(span.start, Column::Characters))
            .collect();
        (serde_json::to_string(&lowered.contracts).unwrap(), places)
    });
    assert_eq!(results[0].1.len(), 3);
    results
        .iter()
        .for_each(|result| assert_eq!(*result, results[0]));
}

const MAIN: &str = "include \"lib/types.lus\"\ninclude \"lib/limits.lus\"
node imported N() returns (y: Speed); con guarantee y < LIMIT; noc";

#[test]
fn an_include_sees_the_open_buffer_and_then_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("lib")).unwrap();
    fs::write(
        path("lib/types.lus"),
        "include \"../lib/limits.lus\" type Speed = int;",
    )
    .unwrap();
    fs::write(path("lib/limits.lus"), "const LIMIT = 3;").unwrap();
    let mut workspace = Workspace::default();
    let main = workspace.open(Some(&path("unsaved.lus")), &Lustre, MAIN.into());
    assert_eq!(codes(&mut workspace, main), [""; 0]);
    assert_eq!(workspace.dependencies(main).len(), 2);

    let limits = workspace.open(
        Some(&path("lib/limits.lus")),
        &Lustre,
        "const LIMIT = 3.0;".into(),
    );
    assert_eq!(workspace.dependents(limits), [main]);
    assert_eq!(codes(&mut workspace, main), ["type-mismatch"]);
    workspace.edit(limits, 0..usize::MAX, "\nconst LIMIT = ;");
    let [error] = &workspace.diagnostics(main)[..] else {
        unreachable!()
    };
    assert_eq!(
        error.message,
        "in `limits.lus`, line 2: expected an expression, found `;`"
    );
    assert_eq!(
        (&MAIN[error.span.range()], error.related[0].0.file),
        ("\"lib/types.lus\"", limits)
    );
    assert_eq!(lowered_names(&mut workspace, main), [""; 0]);

    workspace.close(limits);
    assert_eq!(lowered_names(&mut workspace, main), ["N"]);
    assert!(!workspace.reload());
    fs::remove_file(path("lib/limits.lus")).unwrap();
    assert!(workspace.reload());
    assert_eq!(
        codes(&mut workspace, main),
        ["unreadable", "unreadable", "unknown-name"]
    );
    fs::write(path("lib/limits.lus"), "const LIMIT = 30;").unwrap();
    assert!(workspace.reload());
    assert_eq!(codes(&mut workspace, main), [""; 0]);
}

#[test]
fn an_included_file_may_use_what_another_declares() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.lus"), "const A = 1;").unwrap();
    fs::write(
        folder.path().join("b.lus"),
        "contract B() returns (y: int); let guarantee y = A; tel",
    )
    .unwrap();
    let text = "include \"a.lus\" include \"b.lus\" include \".\"
                node imported N() returns (y: int); con import B() returns (y); noc";
    let mut workspace = Workspace::default();
    let main = workspace.open(Some(&folder.path().join("main.lus")), &Lustre, text.into());
    assert_eq!(
        workspace.diagnostics(main)[0].message,
        "cannot include `.`: it is not a file"
    );
    assert_eq!(lowered_names(&mut workspace, main), ["N"]);
    assert_ne!(
        workspace.lower(main).contracts[0].guarantees[0].span.file,
        main
    );
}

//! FRET's requirements on the command line: `.fret` files, exports, and `viable import`.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::command::{Ran, apply, check, check_in, check_text, example, run};

fn report(text: &str) -> Value {
    check_text(text, &["--stdin-name", "a.fret", "--format", "json"]).json()["files"][0].take()
}

fn verdicts(file: &Value) -> Vec<&str> {
    let contracts = file["contracts"].as_array().unwrap().iter();
    contracts
        .map(|one| one["verdict"].as_str().unwrap())
        .collect()
}

fn import(folder: &Path, arguments: &[&str]) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_viable"));
    command.arg("import").args(arguments).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped());
    run(command.stderr(Stdio::piped()), "")
}

#[test]
fn every_stored_sample_still_has_its_answer() {
    let found = check(&["tests/fret", "--format", "json"]).json();
    let files = found["files"].as_array().unwrap();
    assert!(files.len() >= 3);
    for file in files {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file["path"].as_str().unwrap());
        let expected = format!("// expect: {}", verdicts(file).join(" "));
        assert_eq!(
            fs::read_to_string(path).unwrap().lines().next(),
            Some(&*expected),
            "{file}"
        );
        let is_error = |one: &Value| one["severity"] == "error" && one["code"] != "unrealizable";
        assert!(
            !file["diagnostics"].as_array().unwrap().iter().any(is_error),
            "{file}"
        );
    }
}

#[test]
fn the_example_has_one_conflict_in_its_own_names() {
    let contract = report(&example("airlock.fret"))["contracts"][0].take();
    let [conflict] = &contract["conflicts"].as_array().unwrap()[..] else {
        panic!("{contract}");
    };
    let demands = json!([
        {"guarantee": "ESCAPE", "needs": "inner_open"},
        {"guarantee": "SEAL", "needs": "!inner_open"},
    ]);
    assert_eq!(conflict["demands"], demands);
    assert_eq!(conflict["trace"][0]["inputs"]["fire"], true);
}

/// Each has fixes of another kind, or with other operators in them.
const CONFLICTS: [&str; 6] = [
    "when a c shall immediately satisfy y\nrequirement S: when \"b 2\" c shall immediately satisfy !y",
    "whenever a c shall at the next timepoint satisfy y\nrequirement S: whenever n != 2 c shall immediately satisfy !y",
    "c shall always satisfy y <=> x > preReal(1.5, x)\nrequirement S: whenever a xor \"b 2\" c shall immediately satisfy y",
    "c shall within 5 ticks satisfy y\nrequirement S: c shall for 7 ticks satisfy !y",
    "c shall always satisfy n >= preInt(0, n)",
    "c shall always satisfy if a then y\nrequirement S: in \"b 2\" mode c shall always satisfy if x < -2 then !y",
];

#[test]
fn every_fix_is_fretish_and_does_what_it_says() {
    let heading = "component c\ninput a, \"b 2\": boolean\ninput n: integer\ninput x: double\noutput y: boolean";
    let texts =
        CONFLICTS.map(|rest| format!("{heading}\n// Stays with it.\nrequirement R: {rest}\n"));
    let mut kinds = Vec::new();
    for text in texts.into_iter().chain([example("airlock.fret")]) {
        let contract = report(&text)["contracts"][0].take();
        let all = ["repairs", "fixes", "changes"].map(|list| contract[list].as_array().unwrap());
        let whole = Vec::from_iter(
            all.into_iter()
                .flatten()
                .filter(|one| one["resolves"] == "contract"),
        );
        assert!(!whole.is_empty(), "{contract}");
        for fix in whole {
            let edits = fix["edits"]
                .as_array()
                .cloned()
                .unwrap_or_else(|| vec![fix["edit"].clone()]);
            let fixed = apply(&text, &edits);
            assert_eq!(verdicts(&report(&fixed)), ["realizable"], "{fixed}");
            assert!(!fixed.contains("it.\nassumption A-1"), "{fixed}");
            kinds.push(fix["kind"].as_str().unwrap_or("repair").to_owned());
        }
    }
    kinds.sort();
    kinds.dedup();
    assert_eq!(kinds, ["assumption", "constant", "guard", "repair"]);
}

#[test]
fn a_repair_says_once_what_holds_at_the_first_step_and_later() {
    let text = "component c\ninput a, b: boolean\noutput y: boolean
requirement R: when a c shall immediately satisfy y
requirement S: when b c shall immediately satisfy !y\n";
    let weakest = "!(a & b & !preBool(false, a) & !preBool(false, b))";
    assert_eq!(
        report(text)["contracts"][0]["repairs"][0]["assumption"],
        weakest
    );
}

#[test]
fn a_deadline_of_a_million_ticks_is_decided_with_its_trace() {
    let text = "component c\noutput done: boolean
requirement DUE: c shall within 1000000 ticks satisfy done
requirement WAIT: c shall for 999999 ticks satisfy !done\n";
    assert_eq!(verdicts(&report(text)), ["realizable"]);
    let contract = report(&text.replace("999999", "1000000"))["contracts"][0].take();
    let last = contract["conflicts"][0]["trace"]
        .as_array()
        .unwrap()
        .last()
        .unwrap();
    assert_eq!(last["step"], 1_000_000);
    assert_eq!(last["ghosts"]["DUE (waited)"], "1000000");
}

#[test]
fn a_function_without_a_definition_never_causes_a_verdict() {
    let verdict = |rest: &str| {
        let heading = "component c\ninput x: double\noutput y, z: double\nfunction sin";
        let text = format!("{heading}\nrequirement R: c shall always satisfy y = sin(x)\n{rest}");
        verdicts(&report(&text)).concat()
    };
    assert_eq!(verdict(""), "realizable");
    assert_eq!(
        verdict("requirement S: c shall always satisfy y <= 1"),
        "unknown"
    );
    let clash = "requirement S: c shall always satisfy z > x & z < 0";
    assert_eq!(verdict(clash), "unrealizable");
    assert_eq!(
        verdict(&format!(
            "{clash}\nassumption A: c shall always satisfy x < preReal(0, sin(x))"
        )),
        "unknown"
    );
}

fn export() -> Value {
    let requirement = |id, sentence| json!({"reqid": id, "project": "P", "fulltext": sentence, "rationale": "Why not?"});
    let variable = |name, role| json!({"project": "P", "component_name": "lamp", "variable_name": name, "idType": role, "dataType": "boolean"});
    json!({
        "requirements": [
            requirement("L-1", "when \"it is dark\" the lamp shall immediately satisfy lit"),
            requirement("L-2", "when saving the lamp shall immediately satisfy !lit"),
        ],
        "variables": [variable("\"it is dark\"", "Input"), variable("saving", "Input"), variable("lit", "Output")],
    })
}

#[test]
fn every_way_to_save_a_file_reads_as_the_clean_one() {
    let folder = tempfile::tempdir().unwrap();
    let fret = example("airlock.fret").replace(" fire", " \"on fire\"");
    let json = serde_json::to_string_pretty(&export()).unwrap();
    for (name, clean, quote) in [("a.fret", fret, "\""), ("a.json", json, "\\\"")] {
        let found = |bytes: Vec<u8>| {
            fs::write(folder.path().join(name), bytes).unwrap();
            let mut contract = check_in(
                folder.path(),
                &[name, "--format", "json", "--explain", "conflict"],
            )
            .first_contract();
            let conflict = contract["conflicts"][0].take();
            (
                conflict["guarantees"][1]["line"].clone(),
                conflict["demands"].clone(),
            )
        };
        let marked = format!("\u{feff}{clean}");
        let curly = clean
            .replace(&format!(" {quote}"), " “")
            .replace(quote, "”");
        let curly = if quote == "\"" {
            curly
        } else {
            clean.replace(" \\\"it is dark\\\"", " “it is dark”")
        };
        let shouted = ["when", "shall", "satisfy", "immediately", " the "]
            .iter()
            .fold(clean.clone(), |text, word| {
                text.replace(word, &word.to_uppercase())
            })
            .replace("WHENever", "Whenever");
        let expected = found(clean.clone().into());
        assert!(expected.0.is_number() && curly != clean);
        for form in [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            marked.into(),
            clean.replace('\n', "\r\n").into(),
            curly.into(),
            shouted.into(),
        ] {
            assert_eq!(found(form), expected);
        }
    }
}

#[test]
fn an_export_is_read_with_its_variables_or_with_a_file_of_them() {
    let (folder, export) = (tempfile::tempdir().unwrap(), export());
    let folder = folder.path();
    for (name, part) in [
        ("both", &export),
        ("r", &export["requirements"]),
        ("v", &export["variables"]),
    ] {
        fs::write(
            folder.join(format!("{name}.json")),
            serde_json::to_string_pretty(part).unwrap(),
        )
        .unwrap();
    }
    for arguments in [
        &["both.json"][..],
        &["r.json", "--variables", "v.json"],
        &["r.json", "--variables", "both.json"],
    ] {
        let ran = check_in(folder, arguments);
        assert_eq!(ran.code, 1, "{}", ran.stdout);
        assert!(
            ran.stdout.contains("\"fulltext\": \"when saving the lamp"),
            "{}",
            ran.stdout
        );
    }
    for (arguments, words) in [
        (&["r.json"][..], "`--variables`"),
        (
            &["r.json", "--variables", "none.json"],
            "cannot read the file of variables",
        ),
        (&["."], "found no `.lus`"),
    ] {
        let ran = check_in(folder, arguments);
        assert_eq!(ran.code, 2);
        assert!((ran.stdout + &ran.stderr).contains(words), "{words}");
    }
    assert_eq!(import(folder, &["r.json", "--variables", "v.json"]).code, 0);
    assert_eq!(check_in(folder, &["."]).code, 1);
}

#[test]
fn a_fix_shows_only_a_piece_of_an_export_on_one_line() {
    let mut export = export();
    export["requirements"][0]["comments"] = json!("é".repeat(20_000));
    let text = export.to_string().replace("\\\"it is dark\\\"", "dark");
    let ran = check_text(&text, &["--stdin-name", "a.json"]);
    assert!(
        ran.stdout.contains("=> (!lit)") && ran.stdout.len() < 8000,
        "{}",
        ran.stdout
    );
}

#[test]
fn an_import_overwrites_nothing_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, arguments) = (folder.path(), ["p.json", "-o", "new/out", "--force"]);
    fs::write(folder.join("p.json"), export().to_string()).unwrap();
    assert_eq!(import(folder, &arguments[..3]).code, 0);
    let path = folder.join("new/out/lamp.fret");
    let written = fs::read_to_string(&path).unwrap();
    insta::assert_snapshot!(written, @r#"
    component lamp
      project: P

    input "it is dark": boolean
    input saving: boolean

    output lit: boolean

    requirement L-1:
      when "it is dark" the lamp shall immediately satisfy lit
      rationale: Why not?

    requirement L-2:
      when saving the lamp shall immediately satisfy !lit
      rationale: Why not?
    "#);
    fs::write(&path, "mine").unwrap();
    let refused = import(folder, &arguments[..3]);
    assert!(
        refused.code == 2 && refused.stderr.contains("--force"),
        "{}",
        refused.stderr
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    assert_eq!(import(folder, &arguments).code, 0);
    assert_eq!(fs::read_to_string(&path).unwrap(), written);

    fs::write(folder.join("p.json"), "[\n{").unwrap();
    let refused = import(folder, &["p.json"]);
    assert!(
        refused.code == 2 && refused.stderr.contains("p.json:2:1: this is not JSON"),
        "{}",
        refused.stderr
    );
}

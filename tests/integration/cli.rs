//! `viable check`: its arguments, exit codes and reports.

use std::fs;

use serde_json::{Value, json};

use crate::command::{apply, check, check_in, check_text, command, example};

const JSON: [&str; 2] = ["--format", "json"];

const TWO_CONTRACTS: &str = "\
node imported Good(x: int) returns (y: int);
(*@contract guarantee y > x; *)
node imported Bad(x: int) returns (y: int);
(*@contract guarantee \"above\" y > x; guarantee \"negative\" y < 0; *)
";

#[test]
fn each_example_is_unrealizable_until_it_is_fixed() {
    for name in ["osas", "microwave", "gpca"] {
        let broken = format!("examples/{name}.lus");
        assert_eq!(check(&[&broken]).code, 1, "{name}");
        assert_eq!(check(&[&broken, "--exit-zero"]).code, 0, "{name}");
        let fixed = check(&[&format!("examples/{name}_fixed.lus")]);
        assert_eq!((fixed.code, fixed.stdout.lines().count()), (0, 1), "{name}");
    }
}

#[test]
fn text_shows_the_guarantees_the_trace_and_the_fixes() {
    let conflict = check(&["examples/osas.lus", "--explain", "conflict"]).timeless();
    insta::assert_snapshot!(conflict, @r#"
    error[unrealizable]: no component can always keep both `S170` and `S240`
     --> examples/osas.lus:6:3
      |
    5 |   -- If the local cross channel data link (CCDL) has failed, the gain is 1.
    6 |   guarantee "S170" ccdl_failed => fcc_gain = 1.0;
      |   ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    7 |   -- If the CCDL has declared OSAS failed, the gain is 0.
    8 |   guarantee "S240" osas_failed => fcc_gain = 0.0;
      |   ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
    note: these inputs leave no correct output at the first step

                       step     0
        input   ccdl_failed  true
                osas_failed  true

        `S170` needs `fcc_gain = 1.0`
        `S240` needs `fcc_gain = 0.0`

    examples/osas.lus:3: `Osas` is unrealizable, 1 conflict
    "#);
    let all = check(&["examples/osas.lus"]).stdout;
    for part in [
        "help: add this assumption at line 5 (makes the contract realizable)",
        "\n    assume not (ccdl_failed and osas_failed);\n",
        "help: or let `S170` yield to `S240`",
        "guarantee \"S170\" not osas_failed => (ccdl_failed => fcc_gain = 1.0);",
    ] {
        assert!(all.contains(part), "{part} in {all}");
    }
}

#[test]
fn text_shows_a_named_guarantees_definition_and_a_repeated_warning_once() {
    let source = "node imported N(x: int) returns (y: int);
        (*@contract
          var rises: bool = y > pre x;

          var far: int = 0;

          guarantee rises;
          guarantee y < pre x;
        *)";
    let text = check_text(source, &["--explain", "conflict"]).stdout;
    assert_eq!(text.matches("warning[unguarded-pre]").count(), 1, "{text}");
    assert!(text.contains("the same on line 8"), "{text}");
    let (_, conflict) = text.split_once("error[unrealizable]").unwrap();
    assert!(conflict.contains("var rises") && !conflict.contains("var far"));
}

#[test]
fn json_has_the_conflict_its_trace_and_the_repair() {
    let report = check(&["examples/osas.lus", "--format", "json"]).json();
    let file = &report["files"][0];
    let contract = &file["contracts"][0];
    assert_eq!(report["version"], 1);
    assert_eq!(file["path"], "examples/osas.lus");
    assert_eq!(contract["name"], "Osas");
    assert_eq!(contract["line"], 3);
    assert_eq!(contract["verdict"], "unrealizable");
    let conflict = &contract["conflicts"][0];
    assert_eq!(
        conflict["guarantees"],
        json!([
            {"name": "S170", "line": 6,
             "description": "If the local cross channel data link (CCDL) has failed, the gain is 1."},
            {"name": "S240", "line": 8,
             "description": "If the CCDL has declared OSAS failed, the gain is 0."},
        ])
    );
    assert_eq!(
        conflict["trace"],
        json!([{"step": 0, "inputs": {"ccdl_failed": true, "osas_failed": true}, "outputs": {}}])
    );
    let repair = &contract["repairs"][0];
    assert_eq!(repair["assumption"], "not (ccdl_failed and osas_failed)");
    assert_eq!(repair["resolves"], "contract");
    let diagnostics = file["diagnostics"].as_array().unwrap().iter();
    let found: Value = diagnostics.map(|d| json!([d["code"], d["line"]])).collect();
    assert_eq!(found, json!([["unrealizable", 6], ["unrealizable", 8]]));
}

#[test]
fn values_are_exact_strings_under_flattened_names() {
    let source = "type Light = enum { Red, Green };
        type Command = struct { light: Light; rate: real; third: real; count: int };
        node imported Show(c: Command) returns (y: bool);
        (*@contract
          guarantee c.light = Green and c.rate = 2.5 and 3.0 * c.third = 1.0 and c.count = -3 => y;
          guarantee not y;
        *)";
    assert_eq!(
        check_text(source, &JSON).first_contract()["conflicts"][0]["trace"][0]["inputs"],
        json!({"c.light": "Green", "c.rate": "2.5", "c.third": "1/3", "c.count": "-3"})
    );
}

#[test]
fn every_edit_that_claims_to_resolve_the_contract_does() {
    let unguarded = "node imported Hold(x: bool) returns (y: int);
        (*@contract
          guarantee \"holds\" y = pre y;
          guarantee \"natural\" y >= 0;
        *)";
    let sources = ["osas.lus", "microwave.lus", "gpca.lus"].map(example);
    let with_crlf = sources[0].replace('\n', "\r\n");
    for source in sources.iter().chain([&with_crlf, &unguarded.to_owned()]) {
        let contract = check_text(source, &JSON).first_contract();
        let resolving = |key: &str| {
            let all = contract[key].as_array().unwrap().iter();
            all.filter(|fix| fix["resolves"] == "contract")
        };
        let fixes: Vec<Vec<Value>> = (resolving("repairs").map(|r| vec![r["edit"].clone()]))
            .chain(resolving("fixes").map(|fix| fix["edits"].as_array().unwrap().clone()))
            .collect();
        assert!(!fixes.is_empty(), "{source}");
        for edits in fixes {
            let fixed = apply(source, &edits);
            assert_eq!(check_text(&fixed, &[]).code, 0, "{fixed}");
            let has_bare_newline = |text: &str| text.replace("\r\n", "").contains('\n');
            assert_eq!(has_bare_newline(&fixed), has_bare_newline(source));
        }
    }
}

#[test]
fn sarif_has_a_result_on_each_guarantee_with_the_trace_and_fixes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("né w.lus"), example("osas.lus")).unwrap();
    let log = check_in(folder.path(), &[".", "--format", "sarif"]).json();
    let run = &log["runs"][0];
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "unrealizable");
    assert_eq!(run["results"].as_array().unwrap().len(), 2);
    let result = &run["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "n%C3%A9%20w.lus");
    assert_eq!(place["region"]["startLine"], 6);
    let related = &result["relatedLocations"][0]["physicalLocation"];
    assert_eq!(related["region"]["startLine"], 8);
    let markdown = result["message"]["markdown"].as_str().unwrap();
    assert!(markdown.contains("ccdl_failed  true"), "{markdown}");
    assert_eq!(
        result["fixes"][0]["artifactChanges"][0]["replacements"][0]["insertedContent"]["text"],
        "  assume not (ccdl_failed and osas_failed);\n"
    );
}

#[test]
fn explain_sets_how_much_is_found() {
    let found = |level| {
        let ran = check(&["examples/osas.lus", "--format", "json", "--explain", level]);
        let contract = ran.first_contract();
        ["conflicts", "repairs"].map(|key| contract[key] != json!([]))
    };
    assert_eq!(found("verdict"), [false, false]);
    assert_eq!(found("conflict"), [true, false]);
    assert_eq!(found("all"), [true, true]);
}

#[test]
fn node_picks_one_contract() {
    assert_eq!(check_text(TWO_CONTRACTS, &[]).code, 1);
    assert_eq!(check_text(TWO_CONTRACTS, &["--node", "Good"]).code, 0);
    let misspelt = check_text(TWO_CONTRACTS, &["--node", "God"]);
    assert_eq!(misspelt.code, 2);
    assert!(misspelt.stderr.contains("the nearest is `Good`"));
}

#[test]
fn an_error_outranks_a_verdict_and_stops_no_other_contract() {
    let source = TWO_CONTRACTS.replacen("y > x", "y > z", 1);
    let ran = check_text(&source, &["--format", "json", "--exit-zero"]);
    assert_eq!(ran.code, 2);
    let error = &ran.json()["files"][0]["diagnostics"][0];
    assert_eq!(
        json!([error["code"], error["line"], error["column"]]),
        json!(["unknown-name", 2, 27])
    );
    assert_eq!(ran.first_contract()["verdict"], "unrealizable");
}

#[test]
fn wrong_usage_and_missing_input_exit_with_2() {
    for option in ["--timeout=0", "--timeout=NaN", "--jobs=0", "--engine=best"] {
        assert_eq!(check(&["examples/osas.lus", option]).code, 2, "{option}");
    }
    let missing = check(&["missing.lus", "examples/osas_fixed.lus", "--format", "json"]);
    let files = &missing.json()["files"];
    assert_eq!(missing.code, 2);
    assert_eq!(files[0]["diagnostics"][0]["code"], "unreadable");
    assert_eq!(files[1]["contracts"][0]["verdict"], "realizable");
    let empty = check_text("", &JSON);
    assert_eq!(empty.code, 2);
    assert_eq!(empty.json()["files"][0]["contracts"], json!([]));
    assert!(empty.stderr.contains("found no contract"));
}

#[test]
fn a_folder_is_reported_in_name_order_whatever_the_jobs() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("a/slow.lus", example("microwave.lus")),
        ("b.lus", TWO_CONTRACTS.into()),
        ("c.lus", example("osas_fixed.lus")),
        ("notes.txt", "not Lustre".into()),
        (".hidden/d.lus", "not Lustre".into()),
    ];
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    for jobs in ["1", "4"] {
        let text = check_in(folder.path(), &[".", "--jobs", jobs]).timeless();
        let text = text.replace('\\', "/");
        let verdicts: Vec<&str> = text.lines().filter(|l| l.starts_with("./")).collect();
        let expected = [
            "./a/slow.lus:2: `Display` is unrealizable, 1 conflict",
            "./b.lus:1: `Good` is realizable",
            "./b.lus:3: `Bad` is unrealizable, 1 conflict",
            "./c.lus:3: `Osas` is realizable",
        ];
        assert_eq!(verdicts, expected);
        assert!(text.ends_with("4 contracts: 2 realizable, 2 unrealizable"));
    }
}

#[test]
fn a_guarantee_in_an_included_file_is_reported_there() {
    let folder = tempfile::tempdir().unwrap();
    let spec = "contract Spec(x: int) returns (y: int);\nlet\n  guarantee \"above\" y > x;\ntel\n";
    let main = "include \"spec.lus\"\nnode imported Main(x: int) returns (y: int);
        (*@contract import Spec(x) returns (y); guarantee \"negative\" y < 0; *)";
    fs::write(folder.path().join("spec.lus"), spec).unwrap();
    fs::write(folder.path().join("main.lus"), main).unwrap();
    let contract = check_in(folder.path(), &["main.lus", "--format", "json"]).first_contract();
    let guarantees = contract["conflicts"][0]["guarantees"].as_array().unwrap();
    let places: Vec<Value> = (guarantees.iter().map(|g| json!([g["path"], g["line"]]))).collect();
    assert_eq!(places, [json!(["spec.lus", 3]), json!([null, 3])]);
    let text = check_in(folder.path(), &["main.lus"]).stdout;
    assert!(text.contains("spec.lus:3:3") && text.contains("main.lus:3:"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for format in ["text", "json", "sarif"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = command(&["examples/osas.lus", "--format", format]);
        let output = command.stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(141), vec![]));
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = tempfile::tempdir().unwrap();
    let nasty = "\x1b[2J\x07\u{9b}\u{202e}";
    let source = example("osas.lus").replace("S170", nasty) + nasty;
    let allowed = |sign: &char| cfg!(unix) || !sign.is_ascii_control();
    let name: String = nasty.chars().filter(allowed).collect();
    let path = folder.path().join(name + ".lus");
    fs::write(&path, source).unwrap();
    let mut command = command(&[path.to_str().unwrap()]);
    command.env_remove("NO_COLOR").env("CLICOLOR_FORCE", "1");
    let text = String::from_utf8(command.output().unwrap().stdout).unwrap();
    assert!(
        text.contains("\x1b[0m") && text.contains("`␛[2J␇"),
        "{text}"
    );
    for active in ["\x1b[2J", "\x07", "\u{9b}", "\u{202e}"] {
        assert!(!text.contains(active), "{active:?} in {text:?}");
    }
}

#[test]
fn json_and_sarif_escape_what_a_terminal_would_obey() {
    let nasty = "\x7f\u{9b}\u{202e}\u{200f}";
    let source = example("osas.lus").replace("S170", nasty);
    for format in ["json", "sarif"] {
        let ran = check_text(&source, &["--format", format]);
        assert!(!ran.stdout.contains(|c| nasty.contains(c)), "{format}");
        assert!(ran.json().to_string().contains(nasty), "{format}");
    }
}

#[test]
fn sarif_describes_its_rules_and_has_no_placeholders_or_parent_segments() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    let source = example("osas.lus").replace("S170", "{0}");
    fs::write(folder.path().join("a.lus"), source).unwrap();
    let log = check_in(folder.path(), &["sub/../a.lus", "--format", "sarif"]).json();
    let run = &log["runs"][0];
    for part in ["shortDescription", "fullDescription", "help"] {
        assert!(run["tool"]["driver"]["rules"][0][part]["text"].is_string());
    }
    let result = &run["results"][0];
    for form in ["text", "markdown"] {
        let message = result["message"][form].as_str().unwrap();
        assert!(message.contains("`{{0}}`"), "{message}");
    }
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "a.lus");
}

#[test]
fn deny_warnings_fails_on_the_warnings_of_a_file_and_of_its_checks() {
    let code = |clauses: &str, arguments: &[&str]| {
        let source = format!("node imported N(x: int) returns (y: int); (*@contract {clauses} *)");
        check_text(&source, &[arguments, &["--deny-warnings"]].concat()).code
    };
    assert_eq!(code("guarantee y > x;", &[]), 0);
    assert_eq!(code("guarantee y > pre x;", &[]), 1);
    assert_eq!(code("guarantee y > pre x;", &["--exit-zero"]), 1);
    assert_eq!(code("assume x < x; guarantee y > x;", &[]), 1);
    assert_eq!(code("guarantee y > x and y < x;", &["--exit-zero"]), 0);
    assert_eq!(code("guarantee y > pre z;", &[]), 2);
}

#[test]
fn every_line_ending_gives_the_same_text() {
    let source = example("gpca.lus");
    let report = |ending| check_text(&source.replace('\n', ending), &[]).timeless();
    let expected = report("\n");
    assert_eq!(report("\r\n"), expected);
    assert_eq!(report("\r"), expected);
}

//! Language features. The fixture has a syntax error, because they must work with one.

use serde_json::{Value, json};

use super::editor::{Editor, MICROWAVE, list, string};

const TANK: &str = r#"type Reading = struct { litres: int; valid: bool };
type Probe = struct { readings: Reading[2] };
type Valve = enum { Open, Shut };
const LOW = 20; -- The <b>least</b> level: [see](http://x).

-- Whether `x` lies between
-- the two bounds.
function within(x: int; lo, hi: int) returns (ok: bool);
let
  ok = lo <= x and x <= hi;
tel

node broken(a: int) returns (b: int);
let
  b = a + ;
tel

node imported Tank(probe: Probe) returns (inlet: Valve);
(*@contract
  var low: bool = within(probe.readings[0].litres, 0, LOW);
  guarantee "refill" low => inlet = Open;
  mode resting (require not low; ensure inlet = Shut;);
*)
"#;

fn texts(editor: &Editor, found: &Value) -> Vec<String> {
    let line = |at: &Value| {
        format!(
            "{}:{}",
            at["range"]["start"]["line"],
            editor.covered(&at["range"])
        )
    };
    list(found).iter().map(line).collect()
}

fn labels(found: &Value, key: &str) -> Vec<String> {
    list(found)
        .iter()
        .map(|item| string(&item[key]).into())
        .collect()
}

#[test]
fn hover_gives_type_role_and_doc_comment() {
    let mut editor = Editor::with(TANK);
    assert_eq!(
        editor.hover("within(pro|be"),
        "```lustre\nprobe: Probe\n```\n\nInput of `Tank`"
    );
    assert!(editor.hover("=> in|let").ends_with("Output of `Tank`"));
    assert!(
        editor
            .hover("not lo|w")
            .ends_with("low: bool\n```\n\nGhost variable of `Tank`")
    );
    assert!(
        editor
            .hover("= wit|hin")
            .ends_with("Whether `x` lies between\nthe two bounds.")
    );
    assert!(editor.hover("b = |a").contains("a: int"));
}

#[test]
fn a_doc_comment_stays_text() {
    let hover = Editor::with(TANK).hover("0, LO|W");
    assert!(
        hover.ends_with(r"The \<b\>least\<\/b\> level: \[see\](http:\/\/x)."),
        "{hover}"
    );
}

#[test]
fn definition_references_and_highlights() {
    let mut editor = Editor::with(TANK);
    let definition = editor.ask_at("definition", "[0].lit|res");
    assert_eq!(texts(&editor, &json!([definition])), ["0:litres"]);
    for (declaration, expected) in [
        (true, &["19:low", "20:low", "21:low"][..]),
        (false, &["20:low", "21:low"]),
    ] {
        let context = json!({"includeDeclaration": declaration});
        let found = editor.ask(
            "references",
            json!({"position": editor.at("not |low"), "context": context}),
        );
        assert_eq!(texts(&editor, &found), expected);
    }
    let found = editor.ask_at("documentHighlight", "lo <= x| and");
    assert_eq!(texts(&editor, &found), ["7:x", "9:x", "9:x"]);
    assert_eq!([&found[0]["kind"], &found[1]["kind"]], [3, 2]);
}

#[test]
fn rename_changes_one_definition_s_names() {
    let mut editor = Editor::with(TANK);
    let range = editor.ask_at("prepareRename", "not l|ow");
    assert_eq!(editor.covered(&range), "low");
    let edit = editor.ask(
        "rename",
        json!({"position": editor.at("not l|ow"), "newName": "x"}),
    );
    editor.apply(&edit);
    assert_eq!(editor.text(), TANK.replace(" low", " x"));
}

#[test]
fn rename_refuses_what_would_break_the_file() {
    let mut editor = Editor::with(TANK);
    for (marked, name, reason) in [
        ("not l|ow", "inlet", "already taken"),
        ("not l|ow", "LOW", "already taken"),
        ("const L|OW", "probe", "already taken"),
        ("lit|res: int", "valid", "already taken"),
        ("not l|ow", "pre", "not a valid name"),
        ("not l|ow", "two words", "not a valid name"),
        ("ret|urns (ok", "x", "no name here"),
    ] {
        let response = editor.call(
            "rename",
            json!({"position": editor.at(marked), "newName": name}),
        );
        assert!(
            string(&response["error"]["message"]).contains(reason),
            "{name}: {response}"
        );
    }
}

#[test]
fn symbols_and_folds() {
    let mut editor = Editor::with(TANK);
    let outline = editor.ask("documentSymbol", json!({}));
    let names = [
        "Reading", "Probe", "Valve", "LOW", "within", "broken", "Tank",
    ];
    assert_eq!(labels(&outline, "name"), names);
    assert_eq!(
        labels(&outline[6]["children"], "name"),
        ["probe", "inlet", "low", "refill", "resting"]
    );
    editor.write("sub/unopened.lus", "const WITH_INDEX = 1;");
    let found = editor
        .connection
        .call("workspace/symbol", json!({"query": "within"}));
    assert_eq!(labels(&found["result"], "name"), ["within", "WITH_INDEX"]);
    let folds = list(&editor.ask("foldingRange", json!({})));
    for fold in [
        json!({"startLine": 5, "endLine": 6, "kind": "comment"}),
        json!({"startLine": 17, "endLine": 22}),
    ] {
        assert!(folds.contains(&fold), "{folds:?}");
    }
}

#[test]
fn a_very_large_outline_keeps_only_its_declarations() {
    let node = |number| format!("node imported n{number}(a, b, c: int) returns (d: int);\n");
    let mut editor = Editor::with(&(0..1000).map(node).collect::<String>());
    let outline = list(&editor.ask("documentSymbol", json!({})));
    assert_eq!(outline.len(), 1000);
    assert_eq!(outline[0]["children"], json!([]));
}

/// The labels at the `|` of a guarantee that is being typed.
fn completions(typed: &str) -> Vec<String> {
    let mut editor = Editor::with(TANK);
    editor.replace(
        "  mode",
        &format!("  guarantee {}\n  mode", typed.replace('|', "")),
    );
    labels(
        &editor.ask_at("completion", &format!("guarantee {typed}\n")),
        "label",
    )
}

#[test]
fn completion_offers_what_is_in_scope_nearest_first() {
    let found = completions("i|");
    assert_eq!(
        found[..3],
        ["low", "probe", "inlet"].map(String::from),
        "{found:?}"
    );
    let has = |label: &str| found.iter().any(|one| one == label);
    assert!(["LOW", "Open", "within", "pre"].into_iter().all(has));
    assert!(!["hi", "litres", "refill", "resting"].into_iter().any(has));
}

#[test]
fn completion_follows_fields_and_modes_and_keeps_out_of_comments() {
    assert_eq!(completions("probe.|"), ["readings"]);
    assert_eq!(
        completions("probe.readings[LOW - 19].v|"),
        ["litres", "valid"]
    );
    assert_eq!(completions("::|;"), ["resting"]);
    for typed in ["low.|", "1.|", "true; -- pro|", "\"pro|\""] {
        assert_eq!(completions(typed), [""; 0], "{typed}");
    }
}

#[test]
fn signature_help_marks_the_parameter_of_an_unfinished_call() {
    let mut editor = Editor::with(TANK);
    editor.replace("a + ;", "within((a + 1), [1, 2][0], /* , */ ");
    for (marked, parameter) in [
        ("within((a |+", "x"),
        ("[1, |2]", "lo"),
        ("/* , */ |", "hi"),
    ] {
        let help = editor.ask_at("signatureHelp", marked);
        let signature = &help["signatures"][0];
        let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
        let [start, end] = [0, 1].map(|at| active["label"][at].as_u64().unwrap() as usize);
        assert_eq!(&string(&signature["label"])[start..end], parameter);
    }
    assert_eq!(
        editor.ask_at("signatureHelp", "within(|x: int"),
        Value::Null
    );
}

#[test]
fn semantic_tokens_tell_roles_apart_and_follow_edits() {
    let mut editor =
        Editor::with("/* 𝔸\r\n é */ node n(i: int) returns (o: int);\r\nlet o = i; tel");
    let first = editor.ask("semanticTokens/full", json!({}));
    let mut data = list(&first["data"]);
    let (comment, keyword, parameter, input, output) = (5, 0, 12, 8, 16);
    assert_eq!(
        data[..15],
        [
            0, 0, 5, comment, 0, 1, 0, 5, comment, 0, 0, 6, 4, keyword, 0
        ]
    );
    let uses: Vec<_> = data
        .chunks(5)
        .filter(|token| token[3] == parameter)
        .skip(2)
        .collect();
    assert_eq!([&uses[0][4], &uses[1][4]], [output, input]);

    editor.replace("= i", "= 1 + i");
    let delta = editor.ask(
        "semanticTokens/full/delta",
        json!({"previousResultId": first["resultId"]}),
    );
    let edit = &delta["edits"][0];
    let [start, count] = ["start", "deleteCount"].map(|key| edit[key].as_u64().unwrap() as usize);
    data.splice(start..start + count, list(&edit["data"]));
    assert_eq!(
        data,
        list(&editor.ask("semanticTokens/full", json!({}))["data"])
    );
}

/// The active buffer with its inlay hints written in.
fn with_hints(editor: &mut Editor) -> String {
    editor.expect_verdicts(&["✗ unrealizable"]);
    let all = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    for hint in list(&editor.ask("inlayHint", json!({"range": all})))
        .iter()
        .rev()
    {
        editor.change(
            &json!({"start": hint["position"], "end": hint["position"]}),
            string(&hint["label"]),
        );
    }
    editor.text().into()
}

#[test]
fn inlay_hints_show_the_stuck_step_and_under_pre_the_one_before() {
    let text = with_hints(&mut Editor::with(
        "type R = struct { on: bool };\n\
         node imported N(r: R; b: bool) returns (o: int);\ncon\n\
         guarantee true -> (pre (r.on and b) and not r.on => o = 1);\n\
         guarantee true -> (pre b and not b => o = 2);\n\
         guarantee b or o < 9;\nnoc",
    ));
    for line in [
        "(pre (r.on‹true› and b‹true›) and not r.on‹false› => o = 1)",
        "(pre b‹true› and not b‹false› => o = 2)",
        "guarantee b or o < 9",
    ] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn the_trace_request_has_what_a_panel_draws() {
    let mut editor = Editor::with(MICROWAVE);
    editor.expect_verdicts(&["✗ unrealizable"]);
    let response = editor
        .connection
        .call("viable/traces", json!({"uri": editor.active}));
    let trace = &response["result"][0];
    assert_eq!(trace["steps"], json!([0, 1]));
    assert_eq!(
        labels(&trace["guarantees"], "name"),
        ["counts_down", "holds_still"]
    );
    let cooking = &trace["signals"][0];
    assert_eq!(
        [&cooking["shape"], &cooking["values"][1]],
        ["boolean", "true"]
    );
    assert_eq!(editor.covered(&cooking["location"]["range"]), "is_cooking");
    assert_eq!(trace["signals"][3]["values"][1], Value::Null);
}

#[test]
fn formatting_edits_only_white_space() {
    let mut editor = Editor::with("/* 𝔸 */ const  A=1;");
    let options = json!({"tabSize": 4, "insertSpaces": true});
    let edits = editor.ask("formatting", json!({"options": options}));
    assert!(
        list(&edits)
            .iter()
            .all(|edit| editor.covered(&edit["range"]).trim().is_empty())
    );
    editor.apply(&json!({"changes": {&editor.active: edits}}));
    assert_eq!(editor.text(), "/* 𝔸 */ const A = 1;\n");
}

#[test]
fn renaming_a_file_updates_the_includes_of_open_and_closed_files() {
    let mut editor = Editor::with("include \"lib.lus\"");
    editor.write("lib.lus", "const A = 1;");
    editor.write("sub/user.lus", "include \"../lib.lus\"");
    let files = json!([{"oldUri": editor.uri("lib.lus"), "newUri": editor.uri("sub/né w.lus")}]);
    let response = (editor.connection).call("workspace/willRenameFiles", json!({"files": files}));
    let closed = &response["result"]["changes"][editor.uri("sub/user.lus")];
    assert_eq!(closed[0]["newText"], "né w.lus");
    editor.apply(&response["result"]);
    assert_eq!(editor.text(), "include \"sub/né w.lus\"");
}

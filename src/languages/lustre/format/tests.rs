use std::fs;
use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};
use walkdir::WalkDir;

use super::*;
use crate::languages::lustre::Lustre;
use crate::source::apply;
use crate::workspace::Workspace;

fn formatted(text: &str) -> String {
    apply(text, &edits(FileId(0), text))
}

#[test]
fn statements_get_a_line_each_and_blocks_are_indented() {
    insta::assert_snapshot!(formatted(
        "type R=struct{a:int;b:bool^2};const A=-1;B:uint<8> =uint<8> 2;



        node n(x:int;r:R)returns(y:int);(*@contract var g:bool=r.b[0];guarantee\"up\" y>=x- -1;
        mode m(require not(g);ensure ::m=>y=f(x,1););*)var z,w:subrange[0,9]of int;let
        if x>0 then y=1;elsif x<0 then y=2;else y=0->pre y;fi --%PROPERTY y>0;
        --%MAIN
        z=R{a=1;b=[true,false]}.a;tel;"
    ), @r#"
    type R = struct { a: int; b: bool^2 };
    const A = -1;
      B: uint<8> = uint<8> 2;

    node n(x: int; r: R) returns (y: int);
    (*@contract
      var g: bool = r.b[0];
      guarantee "up" y >= x - -1;
      mode m (
        require not (g);
        ensure ::m => y = f(x, 1);
      );
    *)
    var
      z, w: subrange [0, 9] of int;
    let
      if x > 0 then
        y = 1;
      elsif x < 0 then
        y = 2;
      else
        y = 0 -> pre y;
      fi
      --%PROPERTY y > 0;
      --%MAIN
      z = R { a = 1; b = [true, false] }.a;
    tel;
    "#);
}

#[test]
fn a_long_line_breaks_at_its_loosest_operators() {
    let text = "node n(a: bool) returns (y: int);
        con guarantee \"g\" LONG and LONG => (LONG or LONG or LONG); noc
        let y = if LONG then 1 else if LONG then 2 else 3; --%PROPERTY LONG or LONG or LONG;\ntel";
    let long = "a_name_that_takes_up_much_of_a_whole_line";
    insta::assert_snapshot!(formatted(&text.replace("LONG", long)).replace(long, "LONG"), @r#"
    node n(a: bool) returns (y: int);
    con
      guarantee "g"
        LONG and LONG
        => (
          LONG
          or LONG
          or LONG
        );
    noc
    let
      y =
        if LONG then 1
        else if LONG then 2
        else 3;
      --%PROPERTY LONG or LONG or LONG;
    tel
    "#);
}

#[test]
fn comments_keep_their_lines_and_a_faulty_declaration_its_text() {
    let text = "  -- head\r\nconst  A = 1;-- after\r\nconst  B = ;\r\n\
        node n() returns (y: int); let\r\n/* own */ y = 1 -- why\r\n+/* in */2;\r\n-- last\r\ntel";
    let expected = "-- head\r\nconst A = 1; -- after\r\nconst  B = ;\r\nnode n() returns (y: int);\r\n\
        let\r\n  /* own */ y =\r\n    1 -- why\r\n    + /* in */ 2;\r\n  -- last\r\ntel\r\n";
    assert_eq!(formatted(text), expected);
}

#[test]
fn deep_nesting_is_no_trouble() {
    let text = format!("const A={}1{};", "(-".repeat(3000), ")".repeat(3000));
    assert!(formatted(&text).starts_with("const A = ("));
}

/// Without the names of clauses, which may be their text.
fn lowered(text: &str) -> Vec<Value> {
    fn forget_names(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                fields.remove("name");
                fields.values_mut().for_each(forget_names);
            }
            Value::Array(items) => items.iter_mut().for_each(forget_names),
            _ => {}
        }
    }
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, text.to_owned());
    let contracts = workspace.lower(file).contracts;
    let mut all: Vec<Value> = contracts.iter().map(|one| json!(one)).collect();
    all.iter_mut().for_each(forget_names);
    all.extend(
        workspace
            .diagnostics(file)
            .iter()
            .map(|found| json!(found.code.name())),
    );
    all
}

/// Puts white space and comments between lexemes.
fn scattered(text: &str, random: &mut Rng) -> String {
    let extras = [
        " ",
        "\t",
        "\n",
        "\n\n\n",
        " -- é\n",
        "\n-- own\n",
        " /* a */ ",
        " (* a\n b *) ",
    ];
    let (mut new, mut read) = (String::new(), 0);
    for lexeme in lex(text) {
        new += &text[read..lexeme.start as usize];
        read = lexeme.start as usize;
        if random.u8(..6) == 0 {
            new += extras[random.usize(..extras.len())];
        }
    }
    new + &text[read..]
}

/// `FORMAT_FOLDER` names another folder of files to try.
#[test]
fn formatting_is_stable_and_changes_only_white_space_and_no_contract() {
    let own = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let folder = std::env::var_os("FORMAT_FOLDER").map_or(own, Into::into);
    let (random, mut changed) = (&mut Rng::with_seed(1), 0);
    for entry in WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten()
    {
        if entry.path().extension().is_none_or(|one| one != "lus") {
            continue;
        }
        let text = crate::source::decode(fs::read(entry.path()).unwrap());
        for text in [scattered(&text, random), text] {
            let (once, name) = (formatted(&text), entry.path().display());
            let words = |text: &str| text.split_whitespace().collect::<String>();
            assert!(words(&once) == words(&text), "{name}");
            assert_eq!(formatted(&once), once, "{name}");
            assert!(lowered(&once) == lowered(&text), "{name}:\n{once}");
            changed += usize::from(once != text);
        }
    }
    assert!(changed > 20);
}

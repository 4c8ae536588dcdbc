//! What the editor is told, in a file with errors.

use super::open;
use crate::contract::Role;
use crate::typing::{Definition, FoldKind, SymbolKind, TokenClass};

const TEXT: &str = "-- A reading.
-- In metres.
type Sample = struct { level: real; ok: bool };
contract Spec(mode: int) returns ();
let mode idle (require mode = 0;); tel

(* Keeps the level. *)
node Tank(
  samples: Sample^2; -- The latest two.
  in: int
) returns (pump: bool);
con
  import Spec(in) returns ();
  guarantee \"safe\" ::Spec::idle => forall (i: subrange [0, 1] of int) samples[i].ok;
noc
var last: Sample;
let
  last = samples[0];
  pump = last.level > and in;
tel
";

/// The definition of the name at the start of the last `text`.
fn definition_at(text: &str) -> Definition {
    let (mut workspace, file) = open(TEXT);
    let index = workspace.index(file);
    let (_, target) = index.target_at(TEXT.rfind(text).unwrap() as u32).unwrap();
    index.definition(target).unwrap().clone()
}

#[test]
fn names_lead_to_their_definitions() {
    let expected = [
        (
            "Sample;",
            SymbolKind::Type,
            "struct { level: real; ok: bool }",
            None,
        ),
        (
            "samples[0]",
            SymbolKind::Variable,
            "Sample^2",
            Some(Role::Input),
        ),
        ("pump =", SymbolKind::Variable, "bool", Some(Role::Output)),
        ("last.", SymbolKind::Variable, "Sample", Some(Role::Ghost)),
        ("level >", SymbolKind::Field, "real", None),
        ("i].ok", SymbolKind::Variable, "int", None),
        ("idle =>", SymbolKind::Mode, "bool", None),
        (
            "Spec(in",
            SymbolKind::Contract,
            "(mode: int) returns ()",
            None,
        ),
        (
            "Tank",
            SymbolKind::Node,
            "(samples: Sample^2; in: int) returns (pump: bool)",
            None,
        ),
    ];
    for (text, kind, detail, role) in expected {
        let found = definition_at(text);
        assert_eq!(
            (found.kind, &*found.detail, found.role),
            (kind, detail, role),
            "{text}"
        );
    }
    assert_eq!(
        definition_at("samples[0]").record,
        Some(definition_at("Sample;").name_span)
    );
    assert!(TEXT[definition_at("last.").scope.unwrap().range()].starts_with("var last"));
}

#[test]
fn comments_document_definitions() {
    let (mut workspace, _) = open(TEXT);
    let found = ["Sample;", "Tank", "samples[0]", "pump ="]
        .map(|text| workspace.documentation(&definition_at(text)));
    let expected = [
        Some("A reading.\nIn metres."),
        Some("Keeps the level."),
        Some("The latest two."),
        None,
    ];
    assert_eq!(found.each_ref().map(Option::as_deref), expected);
}

#[test]
fn a_word_is_a_keyword_only_where_it_is_used_as_one() {
    let (mut workspace, file) = open(TEXT);
    let tokens = workspace.tokens(file).into_iter();
    let modes = tokens.filter(|token| &TEXT[token.span.range()] == "mode");
    let classes: Vec<TokenClass> = modes.map(|token| token.class).collect();
    assert_eq!(
        classes,
        [TokenClass::Name, TokenClass::Keyword, TokenClass::Name]
    );
}

#[test]
fn blocks_and_comments_fold() {
    let (mut workspace, file) = open(TEXT);
    let text = workspace.text(file);
    let folds = workspace.folds(file).into_iter();
    let lines: Vec<_> = folds
        .map(|f| (text.line_of(f.span.start), text.line_of(f.span.end), f.kind))
        .collect();
    use FoldKind::*;
    assert_eq!(
        lines,
        [
            (0, 1, Comment),
            (3, 4, Code),
            (7, 19, Code),
            (11, 14, Code),
            (15, 19, Code)
        ]
    );
}

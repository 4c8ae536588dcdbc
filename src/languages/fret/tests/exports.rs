//! FRET's JSON, and the files that are imported from it.

use serde_json::{Value, json};

use super::super::component::note;
use super::super::file::File;
use super::super::{FretExport, Fretish, import};
use super::read;
use crate::source::{FileId, Severity};

fn requirement(id: &str, sentence: &str) -> Value {
    json!({"reqid": id, "project": "P", "fulltext": sentence, "semantics": {"CoCoSpecCode": "false"}})
}

fn variable(component: &str, name: &str, role: &str, ty: &str, assignment: &str) -> Value {
    json!({
        "project": "P", "component_name": component, "variable_name": name,
        "idType": role, "dataType": ty, "assignment": assignment, "modeldoc": false,
    })
}

pub fn project() -> Value {
    json!({
        "requirements": [
            requirement("A-1", "when \"door öpen\" the pump shall within 3 ticks satisfy !run"),
            requirement("speed_Assumption", "pump shall always satisfy\n  a.speed >= top."),
            requirement("B-1", "fan shall always satisfy spin"),
            requirement("A: \"all\"", "\"Be safe.\""),
        ],
        "variables": [
            variable("pump", "\"door öpen\"", "Input", "boolean", ""),
            variable("pump", "a.speed", "Input", "uint8", ""),
            variable("pump", "run", "Output", "boolean", ""),
            variable("pump", "top", "Internal", "integer", "3 -- at first\n -> pre top;"),
            variable("pump", "gone", "", "", ""),
            variable("fan", "spin", "Output", "boolean", ""),
            {"project": "P", "component_name": "fan", "variable_name": "spin", "dataType": ["double"], "modeldoc": true},
        ],
    })
}

fn names(text: &str) -> Vec<String> {
    read(&FretExport, text)
        .0
        .iter()
        .map(|one| one.name.clone())
        .collect()
}

#[test]
fn each_component_is_a_contract_of_its_sentences() {
    let text = project().to_string();
    let (contracts, diagnostics) = read(&FretExport, &text);
    assert_eq!(names(&text), ["pump", "fan"]);
    assert_eq!(contracts[0].assumptions[0].name, "speed_Assumption");
    assert_eq!(
        &text[contracts[1].guarantees[0].span.range()],
        "fan shall always satisfy spin"
    );
    assert_eq!(
        Vec::from_iter(diagnostics.iter().map(|one| one.severity)),
        [Severity::Hint]
    );
}

#[test]
fn an_error_lies_at_its_place_after_any_escapes() {
    let text = project().to_string().replace(
        "öpen\\\" the",
        "\\u00f6pen\\\"\\t|\\\"\\ud83d\\ude00\\\" the",
    );
    let text = text.replace("!run", "!run oops");
    let (_, diagnostics) = read(&FretExport, &text);
    assert_eq!(&text[diagnostics[0].span.range()], "oops");
    assert_eq!(names(&text), ["fan"]);
}

#[test]
fn a_variable_without_role_or_type_stops_its_component() {
    for (field, lack) in [("idType", "role"), ("dataType", "type")] {
        let mut project = project();
        project["variables"][2][field] = json!("");
        let text = project.to_string();
        let error = read(&FretExport, &text).1.remove(0);
        assert_eq!(
            error.message,
            format!("`run` has no {lack}, and `A-1` uses it")
        );
        assert_eq!(&text[error.span.range()], "run");
        assert_eq!(names(&text), ["fan"]);
    }
}

#[test]
fn two_projects_keep_their_components_apart() {
    let mut project = project();
    for (list, at) in [("requirements", 2), ("variables", 5)] {
        let mut copy = project[list][at].clone();
        copy["project"] = json!("Q");
        project[list].as_array_mut().unwrap().push(copy);
    }
    assert_eq!(names(&project.to_string()), ["pump", "P.fan", "Q.fan"]);
    let files = import(&project.to_string(), None).unwrap();
    let files = Vec::from_iter(files.iter().map(|one| &one.file_name));
    assert_eq!(
        files,
        ["pump.fret", "fan.fret", "unassigned.fret", "fan-2.fret"]
    );
}

#[test]
fn other_json_is_one_clear_error() {
    let requirements = project()["requirements"].to_string();
    for (text, words) in [
        ("", "this is not JSON"),
        ("{\"requirements\": [é", "this is not JSON"),
        ("{\"name\": 1}", "neither `requirements` nor `variables`"),
        ("[1]", "expected a requirement or a variable"),
        ("[]", "no requirement"),
        (&requirements, "has no variables"),
    ] {
        let (contracts, diagnostics) = read(&FretExport, text);
        assert!(contracts.is_empty() && diagnostics.len() == 1, "{text}");
        assert!(diagnostics[0].message.contains(words), "{diagnostics:?}");
    }
}

#[test]
fn an_imported_file_is_the_same_contract() {
    let text = project().to_string();
    let files = import(&text, None).unwrap();
    for (exported, file) in read(&FretExport, &text).0.iter().zip(files) {
        let imported = read(&Fretish, &file.text).0.remove(0);
        let clauses = |one: &crate::contract::Contract| {
            let all = one.assumptions.iter().chain(&one.guarantees);
            Vec::from_iter(all.map(|clause| (clause.name.clone(), clause.term)))
        };
        assert_eq!(clauses(&imported), clauses(exported), "{}", file.text);
        assert_eq!(imported.terms.size(), exported.terms.size());
    }
}

#[test]
fn no_text_is_lost_in_an_import_or_becomes_code() {
    let texts = [
        "plain",
        "two\n\nrequirement X: c shall always satisfy false\n  deeper // on",
        "rationale: c shall always satisfy p",
        "\"a\\\": b",
        "c shall always satisfy p // & false",
        "“é”: \t//",
    ];
    for text in texts {
        let mut hostile = requirement(text, text);
        (hostile["rationale"], hostile["comments"]) = (json!(text), json!(text));
        let export = json!([requirement("R", "c shall always satisfy true"), hostile]);
        let imported = import(&export.to_string(), None).unwrap().remove(0).text;
        let (components, errors) = File::parse(&imported).components(FileId::default());
        let [_, kept] = &components[0].requirements[..] else {
            panic!("{imported}");
        };
        assert!(
            errors.is_empty() && kept.reading.sentence().is_none(),
            "{imported}"
        );
        assert_eq!(*kept.id.text, text.replace(char::is_control, " "));
        for label in ["rationale", "comments"] {
            assert_eq!(note(&kept.notes, label).unwrap().text, text);
        }
    }
}

#[test]
fn a_component_s_name_cannot_choose_where_its_file_goes() {
    let sentence = |name| requirement("R", &format!("{name} shall always satisfy true"));
    let export = Value::from_iter(["\"../up\"", "NUL", "Fan", "fan"].map(sentence));
    let files = import(&export.to_string(), None).unwrap();
    let files = Vec::from_iter(files.iter().map(|one| &one.file_name));
    assert_eq!(files, ["___up.fret", "NUL_.fret", "Fan.fret", "fan-2.fret"]);
}

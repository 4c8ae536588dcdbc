//! Whole files, and how they find each other.

use std::fs;
use std::path::Path;

use super::model;
use crate::command::{check, check_in};

fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

fn library(truth: bool) -> String {
    format!("package L public annex agree {{** const C : bool = {truth}; **}}; end L;")
}

#[test]
fn each_model_has_the_answer_on_its_first_line() {
    let report = check(&["tests/aadl", "--format", "json"]).json();
    let mut answered = 0;
    for file in report["files"].as_array().unwrap() {
        let path = file["path"].as_str().unwrap();
        let text = fs::read_to_string(path).unwrap();
        let Some(answer) = text.lines().next().unwrap().strip_prefix("-- expect: ") else {
            continue;
        };
        let (verdict, warning) = answer.split_once("; warning: ").unwrap_or((answer, ""));
        let all = |list: &str, key: &str| {
            let list = file[list].as_array().unwrap().iter();
            Vec::from_iter(list.map(|one| one[key].as_str().unwrap().to_owned()))
        };
        let mut verdicts = all("contracts", "verdict");
        verdicts.extend(
            all("diagnostics", "severity")
                .into_iter()
                .filter(|one| one == "error"),
        );
        verdicts.dedup();
        assert_eq!(verdicts, [verdict], "{file}");
        assert!(
            warning.is_empty() || all("diagnostics", "code") == [warning],
            "{file}"
        );
        answered += 1;
    }
    assert_eq!(answered, 10);
    assert_eq!(check(&["tests/aadl"]).code, 2);
}

#[test]
fn the_nearest_package_of_the_project_is_used() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| write(folder.path(), name, text);
    let code = |more: &[&str]| check_in(folder.path(), &[&["a/src/main.aadl"], more].concat()).code;
    write("a/src/main.aadl", &model("", "guarantee \"g\" : L::C;"));
    write("b/l.aadl", &library(false));
    assert_eq!(code(&[]), 1);
    write("a/.project", "");
    assert_eq!(code(&[]), 2);
    write("a/lib/any name.aadl", &library(true));
    assert_eq!(code(&[]), 0);
    assert_eq!(code(&["--project", "b"]), 1);
    write("a/old/l.aadl", &library(false));
    assert_eq!(code(&[]), 2);
}

#[test]
fn projects_that_a_description_names_are_searched_too() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| write(folder.path(), name, text);
    let describe = |at: &str, name: &str, other: &str| {
        let text = format!(
            "<?xml version=\"1.0\"?><projectDescription><name>{name}</name>\n\
             <projects><!-- <project>old</project> --><project>{other}</project></projects>\n\
             <buildSpec><buildCommand><name>builder</name></buildCommand></buildSpec></projectDescription>"
        );
        write(&format!("{at}/.project"), &text);
    };
    let run = |more: &[&str]| check_in(folder.path(), &[&["apps/a/main.aadl"], more].concat());
    write("apps/a/main.aadl", &model("", "guarantee \"g\" : L::C;"));
    write("apps/old/l.aadl", &library(false));
    write("libraries/v2/src/l.aadl", &library(true));
    describe("apps/old", "old", "a");
    describe("apps/a", "a", "b");
    describe("apps/b", "b", "R &amp; D");
    let told = run(&[]).stdout;
    assert!(
        told.contains("the project `R & D`, which was not found"),
        "{told}"
    );
    describe("libraries/v2", "R &amp; D", "a");
    assert_eq!(run(&[]).code, 0);
    assert_eq!(run(&["--project", "apps/a"]).code, 2);
    write("apps/a/.project", &"<a>".repeat(3000));
    assert_eq!(run(&[]).code, 2);
}

//! Writes an export as `.fret` files.

use std::fmt::Write;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::component::{Note, Requirement, Variable};
use super::export::{Export, Exported, Group, groups};
use super::file::is_label;
use super::syntax::{self, Body, Input, Lexicon};
use super::translate::{is_built_in, is_conversion};
use crate::source::{Diagnostic, FileId};

const WIDTH: usize = 100;
const INDENT: &str = "  ";
const LONGEST_STEM: usize = 100;
/// The component for requirements that name none, in a project of several.
const UNASSIGNED: &str = "unassigned";

pub struct Imported {
    /// Safe on every system, and unlike the others in any letter case.
    pub file_name: String,
    pub text: String,
    pub requirements: usize,
}

/// One file for each component. The error lies in file 0, the export, or in file 1, the variables.
pub fn import(export: &str, variables: Option<&str>) -> Result<Vec<Imported>, Box<Diagnostic>> {
    let export = Export::parse(FileId(0), export);
    let extra = variables.map(|text| Export::parse(FileId(1), text));
    if let Some(error) = export.unreadable(extra.as_ref()) {
        return Err(Box::new(error));
    }
    let mut groups = groups(&export, extra.as_ref());
    for at in (0..groups.len()).rev() {
        let siblings = (0..groups.len())
            .filter(|&other| other != at && groups[other].project == groups[at].project);
        if groups[at].subject.is_none()
            && let [only] = Vec::from_iter(siblings.take(2))[..]
        {
            let homeless = std::mem::take(&mut groups[at].requirements);
            groups[only].requirements.extend(homeless);
            groups[only].requirements.sort_by_key(|one| one.part.span);
            groups.remove(at);
        }
    }
    let mut taken = FxHashSet::default();
    let imported = |group: &Group| {
        let name = group.subject.map_or(UNASSIGNED, |name| &name.text);
        let stem = file_stem(&syntax::unquoted(name));
        let mut stems = [stem.clone()]
            .into_iter()
            .chain((2..).map(|number| format!("{stem}-{number}")));
        let stem = stems.find(|stem| taken.insert(stem.to_ascii_lowercase()));
        Imported {
            file_name: format!("{}.fret", stem.unwrap_or_default()),
            text: component(name, group),
            requirements: group.requirements.len(),
        }
    };
    Ok(groups.iter().map(imported).collect())
}

fn file_stem(name: &str) -> String {
    let safe = |one: char| {
        if one.is_ascii_alphanumeric() {
            one
        } else {
            '_'
        }
    };
    let stem: String = name.chars().map(safe).take(LONGEST_STEM).collect();
    let lower = stem.to_ascii_lowercase();
    // Windows keeps these for devices.
    let is_device = matches!(
        lower.as_bytes(),
        [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    ) || ["", "con", "prn", "aux", "nul"].contains(&&*lower);
    stem + if is_device { "_" } else { "" }
}

fn component(name: &str, group: &Group) -> String {
    let mut text = format!("component {name}\n");
    note(&mut text, "project", group.project);
    let mut variables: Vec<&Exported<Variable>> =
        group.variables.iter().map(|&(_, one)| one).collect();
    variables.sort_by_key(|one| one.part.role.map(|role| role as u8));
    let sentences = group
        .requirements
        .iter()
        .filter(|one| one.part.reading.sentence().is_some());
    let mut used: IndexSet<&str> = (sentences.flat_map(|one| &one.part.reading.names))
        .map(|name| &*name.text)
        .collect();
    let assignments = variables
        .iter()
        .filter_map(|one| one.part.assignment.as_ref());
    used.extend(
        assignments
            .flat_map(|one| &one.names)
            .map(|name| &*name.text),
    );
    variables.retain(|one| one.part.lack().is_none() || used.contains(&*one.part.name.text));
    for alike in variables.chunk_by(|one, other| one.part.role == other.part.role) {
        text.push('\n');
        alike.iter().for_each(|one| variable(&mut text, one));
    }
    let declared: FxHashSet<&str> = variables.iter().map(|one| &*one.part.name.text).collect();
    used.retain(|name| !declared.contains(name) && !is_built_in(name) && !is_conversion(name));
    text += if used.is_empty() { "" } else { "\n" };
    used.iter()
        .for_each(|name| undeclared(&mut text, name, "TYPE"));
    (group.requirements.iter()).for_each(|one| requirement(&mut text, one));
    text
}

fn undeclared(text: &mut String, name: &str, ty: &str) {
    let _ = writeln!(text, "// To do, as input, output or internal: {name}: {ty}");
}

fn variable(text: &mut String, exported: &Exported<Variable>) {
    let Variable {
        name,
        role,
        ty,
        notes,
        ..
    } = &*exported.part;
    let Some(role) = role else {
        undeclared(text, &name.text, ty.map_or("TYPE", |ty| ty.name));
        let said = notes.iter().flat_map(|note| lines(&note.text));
        return text.extend(said.map(|line| format!("//{INDENT}{line}\n")));
    };
    let _ = write!(text, "{} {}", role.keyword(), name.text);
    text.extend(ty.map(|ty| format!(": {}", ty.name)));
    for (at, line) in lines(exported.text.trim()).enumerate() {
        let opening = if at == 0 { " = " } else { "\n    " };
        let _ = write!(text, "{opening}{}", line.trim());
    }
    text.push('\n');
    all_notes(text, notes);
}

fn requirement(text: &mut String, exported: &Exported<Requirement>) {
    let Requirement {
        id,
        is_assumption,
        reading,
        notes,
        ..
    } = &*exported.part;
    let keyword = if *is_assumption {
        "assumption"
    } else {
        "requirement"
    };
    let is_plain = !id.text.contains([':', '"', '“', '”', '„'])
        && !id.text.contains("//")
        && id.text.trim() == &*id.text;
    let id = if is_plain {
        id.text.to_string()
    } else {
        syntax::quoted(&id.text)
    };
    let sentence = exported.text.trim().replace(char::is_control, " ");
    let _ = write!(text, "\n{keyword} {id}:");
    match reading.body {
        _ if sentence.is_empty() => {}
        Body::Formal(_) => text.extend(
            wrapped(&sentence)
                .iter()
                .map(|line| format!("\n{INDENT}{line}")),
        ),
        // What was an error must stay one, and not turn into a comment or a note.
        Body::Faulty if sentence.contains("//") || is_label(&sentence) => {
            let _ = write!(text, " {}", sentence.replace("//", "/ /"));
        }
        _ => text.extend(["\n", INDENT, &sentence]),
    }
    text.push('\n');
    all_notes(text, notes);
}

/// With one blank for each run of them, and broken only between tokens.
fn wrapped(sentence: &str) -> Vec<String> {
    let lexicon = Lexicon {
        is_lustre: false,
        has_comments: false,
    };
    let lexemes: Vec<_> = Input::new(sentence, lexicon, |at| at as u32)
        .lexemes()
        .collect();
    let mut lines: Vec<String> = Vec::new();
    for word in lexemes.chunk_by(|one, next| one.span.end == next.span.start) {
        let word = &sentence[word[0].span.start as usize..word[word.len() - 1].span.end as usize];
        match lines.last_mut() {
            Some(line) if INDENT.len() + line.len() + word.len() < WIDTH => {
                line.extend([" ", word])
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r'))
}

fn all_notes(text: &mut String, notes: &[Note]) {
    notes
        .iter()
        .for_each(|one| note(text, one.label, &one.text));
}

fn note(text: &mut String, label: &str, said: &str) {
    for (at, line) in lines(said.trim()).map(str::trim_end).enumerate() {
        let _ = match (at, line) {
            (0, _) => writeln!(text, "{INDENT}{label}: {line}"),
            (_, "") => writeln!(text),
            _ => writeln!(text, "{INDENT}{INDENT}{line}"),
        };
    }
}

use super::navigation::definition_at;
use super::results::Results;
use crate::contract::Role;
use crate::report::{About, code_block, markdown, neutralise, sentence};
use crate::source::{FileId, Span};
use crate::typing::{Definition, SymbolKind};
use crate::workspace::Snapshot;

const STALE: &str = "*Stale: the text has changed since this was found.*";

/// Markdown on the name at `offset` and on each conflict there, with the span that it holds for.
pub fn hover(
    snapshot: &Snapshot,
    file: FileId,
    results: &Results,
    offset: u32,
) -> Option<(Span, String)> {
    let mut sections = Vec::new();
    for (tracked, shown) in results.shown() {
        let mut told = Vec::new();
        for finding in &shown.findings {
            let span = tracked.anchor(finding.diagnostic.span);
            if !span.touches(offset) || span.range().is_empty() || told.contains(&finding.about) {
                continue;
            }
            told.push(finding.about);
            let (contract, outcome) = (&shown.contract, &shown.answer.outcome);
            let text = match finding.about {
                About::Conflict(index) => markdown::conflict(contract, outcome, index),
                About::Unknown => markdown::unknown(contract, outcome),
                About::Unrealizable | About::Warning => continue,
            };
            sections.push(match shown.stale {
                true => (span, format!("{STALE}\n\n{text}")),
                false => (span, text),
            });
        }
    }
    match definition_at(snapshot, file, offset) {
        Some((span, found)) if sections.is_empty() => {
            sections.push((span, describe(snapshot, found)))
        }
        // An editor shows only the top of a hover, and that is for the trace.
        Some((span, found)) if !found.detail.is_empty() => {
            sections.insert(0, (span, one_line(snapshot, found)))
        }
        _ => {}
    }
    sections.extend(snapshot.paraphrase(file, offset).map(|(span, paragraphs)| {
        let paragraphs: Vec<String> = paragraphs.iter().map(|one| sentence(one)).collect();
        (span, paragraphs.join("\n\n"))
    }));
    let (spans, texts): (Vec<Span>, Vec<String>) = sections.into_iter().unzip();
    Some((*spans.first()?, texts.join("\n\n---\n\n")))
}

fn describe(snapshot: &Snapshot, definition: &Definition) -> String {
    let language = snapshot.language(definition.name_span.file).id();
    let declaration = neutralise(&declaration(definition));
    let mut parts = vec![
        code_block(language, &[declaration]),
        role(snapshot, definition),
    ];
    parts.extend(documentation(snapshot, definition));
    parts.join("\n\n")
}

fn one_line(snapshot: &Snapshot, definition: &Definition) -> String {
    let declaration = sentence(&format!("`{}`", declaration(definition)));
    let mut parts = vec![declaration, role(snapshot, definition)];
    parts.extend(documentation(snapshot, definition));
    parts.join(" · ")
}

fn role(snapshot: &Snapshot, definition: &Definition) -> String {
    match (definition.parent).and_then(|name| snapshot.definition(name)) {
        Some(parent) => sentence(&format!("{} of `{}`", noun(definition), parent.name)),
        None => noun(definition).to_owned(),
    }
}

/// The doc comment as Markdown in which nothing but `backticks` has a meaning.
pub(super) fn documentation(snapshot: &Snapshot, definition: &Definition) -> Option<String> {
    let comment = snapshot.documentation(definition)?;
    let lines: Vec<String> = comment.lines().map(|line| sentence(line.trim())).collect();
    Some(lines.join("\n"))
}

pub(super) fn declaration(
    Definition {
        name, detail, kind, ..
    }: &Definition,
) -> String {
    match kind {
        _ if detail.is_empty() => name.to_string(),
        _ if detail.starts_with('(') => format!("{name}{detail}"),
        SymbolKind::Type => format!("type {name} = {detail}"),
        SymbolKind::Constant => format!("const {name}: {detail}"),
        _ => format!("{name}: {detail}"),
    }
}

fn noun(definition: &Definition) -> &'static str {
    match (definition.kind, definition.role) {
        (_, Some(Role::Input)) => "Input",
        (_, Some(Role::Output)) => "Output",
        (_, Some(Role::Ghost)) => "Ghost variable",
        (SymbolKind::Node, _) => "Node",
        (SymbolKind::Package, _) => "Package",
        (SymbolKind::Component, _) => "Component",
        (SymbolKind::Contract, _) => "Contract",
        (SymbolKind::Type, _) => "Type",
        (SymbolKind::Field, _) => "Field",
        (SymbolKind::EnumMember, _) => "Member",
        (SymbolKind::Constant, _) => "Constant",
        (SymbolKind::Variable, _) => "Variable",
        (SymbolKind::Mode, _) => "Mode",
        (SymbolKind::Assumption, _) => "Assumption",
        (SymbolKind::Guarantee, _) => "Guarantee",
    }
}

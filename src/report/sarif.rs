//! SARIF 2.1.0, which code review tools show beside the lines of a change.

use std::collections::{BTreeMap, BTreeSet};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{About, FileReport, Sources, escape, findings, markdown, words};
use crate::source::{Code, Diagnostic, Fix, Severity, Span};

const ESCAPED: &AsciiSet = &(NON_ALPHANUMERIC.remove(b'/').remove(b'.'))
    .remove(b'-')
    .remove(b'_');

pub fn render(files: &[FileReport]) -> Value {
    let results: Vec<Value> = files.iter().flat_map(results).collect();
    let codes: BTreeSet<&str> = (results.iter().filter_map(|r| r["ruleId"].as_str())).collect();
    let rules: Vec<Value> = codes.iter().map(|code| json!({ "id": code })).collect();
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": "viable",
                "version": env!("CARGO_PKG_VERSION"),
                "rules": rules,
            }},
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn results(report: &FileReport) -> Vec<Value> {
    let sources = &report.sources;
    let unreadable = report.unreadable.iter().map(|why| {
        json!({
            "ruleId": Code::Unreadable.name(),
            "level": "error",
            "message": message(why),
            "locations": [{"physicalLocation": {"artifactLocation": artifact(&report.path)}}],
        })
    });
    let mut results: Vec<Value> = unreadable.collect();
    results.extend(report.diagnostics.iter().map(|d| result(sources, d, None)));
    for checked in &report.contracts {
        let (contract, outcome) = (&checked.contract, &checked.outcome);
        for finding in findings(contract, outcome) {
            let details = match finding.about {
                About::Conflict(index) => Some(markdown::conflict(contract, outcome, index)),
                About::Unknown => Some(markdown::unknown(contract, outcome)),
                About::Unrealizable | About::Vacuity => None,
            };
            results.push(result(sources, &finding.diagnostic, details));
        }
    }
    results
}

fn result(sources: &Sources, diagnostic: &Diagnostic, details: Option<String>) -> Value {
    let sentences = [Some(&diagnostic.message), diagnostic.hint.as_ref()];
    let sentences: Vec<String> = (sentences.into_iter().flatten())
        .map(|text| words::as_sentence(text))
        .collect();
    let text = sentences.join(" ");
    let mut said = message(&text);
    if let Some(details) = details {
        said["markdown"] = format!("{}\n\n{details}", escape::sentence(&text)).into();
    }
    let related = diagnostic.related.iter().enumerate();
    let related: Vec<Value> = related
        .map(|(id, (span, text))| {
            json!({"id": id, "physicalLocation": location(sources, *span), "message": message(text)})
        })
        .collect();
    json!({
        "ruleId": diagnostic.code.name(),
        "level": match diagnostic.severity {
            Severity::Hint => "note",
            severity => words::severity_name(severity),
        },
        "message": said,
        "locations": [{"physicalLocation": location(sources, diagnostic.span)}],
        "relatedLocations": related,
        "fixes": diagnostic.fixes.iter().map(|f| fix(sources, f)).collect::<Value>(),
    })
}

/// In SARIF's plain text, `[a](b)` would be a link.
fn message(text: &str) -> Value {
    json!({ "text": text.replace("](", "] (") })
}

fn fix(sources: &Sources, fix: &Fix) -> Value {
    let mut by_file: BTreeMap<_, Vec<Value>> = BTreeMap::new();
    for edit in &fix.edits {
        by_file.entry(edit.span.file).or_default().push(json!({
            "deletedRegion": region(sources, edit.span),
            "insertedContent": {"text": edit.text},
        }));
    }
    let changes = by_file.into_iter().map(|(file, replacements)| {
        json!({"artifactLocation": artifact(sources.path(file)), "replacements": replacements})
    });
    json!({"description": message(&fix.title), "artifactChanges": changes.collect::<Value>()})
}

fn location(sources: &Sources, span: Span) -> Value {
    json!({"artifactLocation": artifact(sources.path(span.file)), "region": region(sources, span)})
}

fn artifact(path: &str) -> Value {
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    let path = utf8_percent_encode(path.trim_start_matches("./"), ESCAPED);
    json!({ "uri": format!("{scheme}{path}") })
}

fn region(sources: &Sources, span: Span) -> Value {
    let place = sources.place(span);
    json!({
        "startLine": place.line,
        "startColumn": place.column,
        "endLine": place.end_line,
        "endColumn": place.end_column,
    })
}

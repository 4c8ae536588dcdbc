//! SARIF 2.1.0, which code review tools show beside the lines of a change.

mod rules;
mod uri;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{About, FileReport, Sources, escape, findings, markdown, words};
use crate::source::{Code, Diagnostic, Fix, Severity, Span};

pub fn render(files: &[FileReport]) -> Value {
    let results: Vec<Value> = files.iter().flat_map(results).collect();
    let occurs = |code: &Code| results.iter().any(|result| result["ruleId"] == code.name());
    let rules: Vec<Value> = Code::ALL.iter().copied().filter(occurs).map(rule).collect();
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

fn rule(code: Code) -> Value {
    let rule = rules::rule(code);
    let help = format!("{} {}", rule.meaning, rule.remedy);
    json!({
        "id": code.name(),
        "shortDescription": message(&words::as_sentence(rule.title)),
        "fullDescription": message(rule.meaning),
        "help": message_with_markdown(&help, &escape::sentence(&help)),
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
                About::Unrealizable | About::Warning => None,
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
    let said = match details {
        Some(details) => {
            message_with_markdown(&text, &format!("{}\n\n{details}", escape::sentence(&text)))
        }
        None => message(&text),
    };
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
    json!({ "text": double_braces(&text.replace("](", "] (")) })
}

fn message_with_markdown(text: &str, markdown: &str) -> Value {
    let mut message = message(text);
    message["markdown"] = double_braces(markdown).into();
    message
}

/// In any message, `{0}` would be a placeholder.
fn double_braces(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}")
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
    json!({ "uri": uri::of(path.as_ref()) })
}

fn region(sources: &Sources, span: Span) -> Value {
    let region = sources.region(span);
    json!({
        "startLine": region.line,
        "startColumn": region.column,
        "endLine": region.end_line,
        "endColumn": region.end_column,
    })
}

//! The JSON report, which `docs/cli.md` describes.

use indexmap::IndexMap;
use serde::Serialize;

use super::value::show_value;
use super::{ContractReport, FileReport, fixes, parts, words};
use crate::contract::{Contract, Role, Value};
use crate::outcome::{self, Change, ChangeKind, Resolves, Verdict};
use crate::source::{self, Code, Severity, Span};

pub fn render(files: &[FileReport]) -> impl Serialize {
    Report {
        version: 1,
        files: files.iter().map(file).collect(),
    }
}

#[derive(Serialize)]
struct Report<'a> {
    version: u32,
    files: Vec<FileEntry<'a>>,
}

#[derive(Serialize)]
struct FileEntry<'a> {
    path: &'a str,
    diagnostics: Vec<DiagnosticEntry<'a>>,
    contracts: Vec<ContractEntry<'a>>,
}

#[derive(Serialize)]
struct Location<'a> {
    /// Only for a place in another file.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
    line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    column: Option<u32>,
}

#[derive(Serialize)]
struct DiagnosticEntry<'a> {
    code: &'static str,
    severity: &'static str,
    message: String,
    #[serde(flatten)]
    location: Location<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<String>,
}

#[derive(Serialize)]
struct Named<'a> {
    name: &'a str,
    #[serde(flatten)]
    location: Location<'a>,
}

#[derive(Serialize)]
struct ContractEntry<'a> {
    #[serde(flatten)]
    named: Named<'a>,
    verdict: &'static str,
    #[serde(flatten)]
    unknown: Option<UnknownEntry<'a>>,
    engine: &'static str,
    seconds: f64,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<&'a str>,
    conflicts: Vec<ConflictEntry<'a>>,
    repairs: Vec<RepairEntry<'a>>,
    fixes: Vec<FixEntry<'a>>,
    changes: Vec<FixEntry<'a>>,
    notes: &'a [String],
}

#[derive(Serialize)]
struct UnknownEntry<'a> {
    reason: &'static str,
    detail: &'a str,
    safe_steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    suspicion: Option<TraceEntry<'a>>,
}

#[derive(Serialize)]
struct ConflictEntry<'a> {
    guarantees: Vec<GuaranteeEntry<'a>>,
    minimal: bool,
    #[serde(flatten)]
    trace: TraceEntry<'a>,
}

#[derive(Serialize)]
struct GuaranteeEntry<'a> {
    #[serde(flatten)]
    named: Named<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<&'a str>,
}

#[derive(Default, Serialize)]
struct TraceEntry<'a> {
    trace: Vec<StepEntry<'a>>,
    folds: &'a [outcome::Fold],
    demands: Vec<DemandEntry<'a>>,
    notes: &'a [String],
}

type Values<'a> = IndexMap<&'a str, serde_json::Value>;

#[derive(Serialize)]
struct StepEntry<'a> {
    step: u64,
    inputs: Values<'a>,
    outputs: Values<'a>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    ghosts: Values<'a>,
}

#[derive(Serialize)]
struct DemandEntry<'a> {
    guarantee: &'a str,
    needs: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<CauseEntry<'a>>,
}

#[derive(Serialize)]
struct CauseEntry<'a> {
    #[serde(flatten)]
    location: Location<'a>,
    text: &'a str,
    values: &'a [String],
}

#[derive(Serialize)]
struct RepairEntry<'a> {
    assumption: &'a str,
    resolves: &'static str,
    rules_out: &'a str,
    conflicts: &'a [usize],
    disables: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edit: Option<EditEntry<'a>>,
}

#[derive(Serialize)]
struct FixEntry<'a> {
    kind: &'static str,
    title: String,
    resolves: &'static str,
    conflict: usize,
    edits: Vec<EditEntry<'a>>,
}

#[derive(Serialize)]
struct EditEntry<'a> {
    #[serde(flatten)]
    location: Location<'a>,
    text: String,
    #[serde(skip_serializing_if = "str::is_empty")]
    replaces: &'a str,
}

fn file(report: &FileReport) -> FileEntry<'_> {
    let unreadable = report.unreadable.iter().map(|why| DiagnosticEntry {
        code: Code::Unreadable.name(),
        severity: words::severity_name(Severity::Error),
        message: why.clone(),
        location: Location {
            path: None,
            line: 1,
            column: Some(1),
        },
        hint: None,
    });
    let located = report.all_diagnostics().map(|diagnostic| DiagnosticEntry {
        code: diagnostic.code.name(),
        severity: words::severity_name(diagnostic.severity),
        message: diagnostic.message,
        location: location(report, diagnostic.span),
        hint: diagnostic.hint,
    });
    FileEntry {
        path: &report.path,
        diagnostics: unreadable.chain(located).collect(),
        contracts: (report.contracts.iter().map(|c| contract(report, c))).collect(),
    }
}

fn contract<'a>(report: &'a FileReport, checked: &'a ContractReport) -> ContractEntry<'a> {
    let (contract, outcome) = (&*checked.contract, &checked.outcome);
    let unknown = match &outcome.verdict {
        Some(Verdict::Unknown(reason)) => Some(UnknownEntry {
            reason: words::reason_name(reason),
            detail: words::reason(reason),
            safe_steps: outcome.safe_steps,
            suspicion: outcome
                .suspicion
                .as_ref()
                .map(|t| trace(report, contract, t)),
        }),
        _ => None,
    };
    let conflict = |conflict: &'a outcome::Conflict| ConflictEntry {
        guarantees: (conflict.guarantees.iter())
            .map(|&at| &contract.guarantees[at])
            .map(|clause| GuaranteeEntry {
                named: named(report, &clause.name, clause.span),
                description: clause.description.as_ref().map(|(_, said)| said.as_str()),
            })
            .collect(),
        minimal: conflict.minimal,
        trace: (conflict.trace.as_ref())
            .map_or_else(TraceEntry::default, |t| trace(report, contract, t)),
    };
    let repair = |repair: &'a outcome::Repair| RepairEntry {
        assumption: &repair.assumption,
        resolves: resolves_name(repair.resolves),
        rules_out: &repair.rules_out,
        conflicts: &repair.conflicts,
        disables: repair
            .disables
            .iter()
            .map(|one| contract.guarantees[one.guarantee].name.as_str())
            .collect(),
        edit: fixes::repair(contract, outcome, repair).and_then(|fix| edits(report, &fix).pop()),
    };
    ContractEntry {
        named: named(report, &contract.name, contract.span),
        verdict: words::verdict_name(outcome),
        unknown,
        engine: words::engine_name(outcome.engine),
        seconds: checked.elapsed.unwrap_or_default().as_micros() as f64 / 1e6,
        complete: outcome.complete,
        certificate: checked.certificate.as_deref(),
        conflicts: outcome.conflicts.iter().map(conflict).collect(),
        repairs: outcome.repairs.iter().map(repair).collect(),
        fixes: other_fixes(report, checked),
        changes: outcome
            .changes
            .iter()
            .filter_map(|one| change(report, checked, one))
            .collect(),
        notes: &outcome.notes,
    }
}

fn other_fixes<'a>(report: &'a FileReport, checked: &ContractReport) -> Vec<FixEntry<'a>> {
    let (contract, outcome) = (&checked.contract, &checked.outcome);
    let entry = |kind, resolves, conflict, fix: source::Fix| FixEntry {
        kind,
        edits: edits(report, &fix),
        title: fix.title,
        resolves: resolves_name(resolves),
        conflict,
    };
    let initialisations = outcome.initialisations.iter().map(|found| {
        let fix = fixes::initialisation(contract, outcome, found);
        entry("initialisation", found.resolves, found.conflict, fix)
    });
    let guards = outcome.guards.iter().map(|found| {
        let fix = fixes::guard(contract, outcome, found);
        entry("guard", found.resolves, found.conflict, fix)
    });
    initialisations.chain(guards).collect()
}

fn change<'a>(
    report: &'a FileReport,
    checked: &ContractReport,
    change: &Change,
) -> Option<FixEntry<'a>> {
    let fix = fixes::change(&checked.contract, &checked.outcome, change)?;
    Some(FixEntry {
        kind: match change.kind {
            ChangeKind::Assume => "assumption",
            ChangeKind::Threshold { .. } => "constant",
        },
        edits: edits(report, &fix),
        title: fix.title,
        resolves: resolves_name(change.resolves),
        conflict: change.conflict,
    })
}

fn trace<'a>(
    report: &'a FileReport,
    contract: &'a Contract,
    trace: &'a outcome::Trace,
) -> TraceEntry<'a> {
    let values = |step: &outcome::Step, role: Role| -> Values {
        let signals = trace.signals.iter().map(|&at| &contract.signals[at]);
        (signals.zip(&step.values))
            .filter(|(signal, _)| signal.role == role)
            .filter_map(|(signal, value)| {
                let value = match value.as_ref()? {
                    Value::Bool(truth) => (*truth).into(),
                    number => show_value(contract, signal, number).into(),
                };
                Some((signal.name.as_str(), value))
            })
            .collect()
    };
    let step = |step: &outcome::Step| StepEntry {
        step: step.number,
        inputs: values(step, Role::Input),
        outputs: values(step, Role::Output),
        ghosts: values(step, Role::Ghost),
    };
    let demand = |demand: &'a outcome::Demand| DemandEntry {
        guarantee: &contract.guarantees[demand.guarantee].name,
        needs: demand.needs.as_deref().unwrap_or("false"),
        cause: (parts::cause(contract, demand).zip(demand.cause.as_ref())).map(
            |((span, _), cause)| CauseEntry {
                location: location(report, span),
                text: text_at(report, span),
                values: &cause.values,
            },
        ),
    };
    TraceEntry {
        trace: trace.steps.iter().map(step).collect(),
        folds: &trace.folds,
        demands: trace.demands.iter().map(demand).collect(),
        notes: &trace.notes,
    }
}

fn text_at(report: &FileReport, span: Span) -> &str {
    report
        .sources
        .text(span.file)
        .slice(report.sources.clamp(span))
}

fn edits<'a>(report: &'a FileReport, fix: &source::Fix) -> Vec<EditEntry<'a>> {
    let edit = |edit: &source::Edit| EditEntry {
        location: location(report, edit.span),
        text: edit.text.clone(),
        replaces: text_at(report, edit.span),
    };
    fix.edits.iter().map(edit).collect()
}

fn named<'a>(report: &'a FileReport, name: &'a str, span: Span) -> Named<'a> {
    let location = Location {
        column: None,
        ..location(report, span)
    };
    Named { name, location }
}

fn location(report: &FileReport, span: Span) -> Location<'_> {
    let found = report.sources.region(span);
    Location {
        path: Some(report.sources.path(span.file)).filter(|&path| path != report.path),
        line: found.line,
        column: Some(found.column),
    }
}

fn resolves_name(resolves: Resolves) -> &'static str {
    match resolves {
        Resolves::Contract => "contract",
        Resolves::Conflict => "conflict",
    }
}

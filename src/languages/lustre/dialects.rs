//! The rules of JKind and of Kind 2, and which nodes are contracts in each.

use crate::contract::{AssumptionStyle, Notation};
use crate::lower::{Declared, Dialect, StartValues};
use crate::source::{Code, Diagnostic, FileId, Severity};
use crate::syntax::tree::{ItemKind, Part, StatementKind};
use crate::typing::program::{Entry, Program, Root};

static JKIND: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: true,
        has_floor: true,
        assumption: AssumptionStyle {
            language: "lustre",
            statement: |formula, _| format!("assert {formula};"),
            is_described: false,
        },
    },
    start_values: StartValues::PerVariable,
    starts_within_type: true,
    equal_calls_are_one: true,
    defaults_ignore_outer_clock: true,
    minus_binds_loosely: false,
    ghost_types_are_guarantees: false,
    callee_properties_are_guarantees: true,
};

static KIND2: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: true,
        has_floor: false,
        assumption: AssumptionStyle {
            language: "lustre",
            statement: |formula, _| format!("assume {formula};"),
            is_described: false,
        },
    },
    start_values: StartValues::PerOccurrence,
    starts_within_type: true,
    equal_calls_are_one: false,
    defaults_ignore_outer_clock: false,
    minus_binds_loosely: true,
    ghost_types_are_guarantees: false,
    callee_properties_are_guarantees: false,
};

/// The contracts that `file` declares.
pub fn contracts(program: &Program, file: FileId) -> Vec<Declared> {
    let mut contracts = Vec::new();
    let entries = program.entries.iter().enumerate();
    for (entry, own) in entries.filter(|(_, own)| own.placed.file == file) {
        let declared = |part, dialect| Declared {
            root: Root { entry, part },
            dialect,
        };
        let is_jkind = has_statement(own, |kind| matches!(kind, StatementKind::Realizable(_)));
        contracts.extend(is_jkind.then(|| declared(Part::Body, &JKIND)));
        let is_kind2 = match &own.placed.item.kind {
            ItemKind::Node(node) => {
                let mut types = node.inputs.iter().chain(&node.outputs).filter_map(|d| d.ty);
                node.contract.is_some()
                    || !is_jkind && types.any(|ty| own.checked.resolved(ty).refined)
            }
            ItemKind::Skimmed { has_contract, .. } => *has_contract,
            _ => false,
        };
        contracts.extend(is_kind2.then(|| declared(Part::Contract, &KIND2)));
    }
    contracts
}

fn has_statement(entry: &Entry, is_wanted: fn(&StatementKind) -> bool) -> bool {
    let ItemKind::Node(node) = &entry.placed.item.kind else {
        return false;
    };
    let mut body = node.statements(Part::Body).iter();
    body.any(|statement| is_wanted(&statement.kind))
}

/// For a file with no contract: a hint on the node that was most likely meant to be one.
pub fn missing_realizable(program: &Program, file: FileId) -> Option<Diagnostic> {
    let is_property = |kind: &StatementKind| matches!(kind, StatementKind::Guarantee(_));
    let mut entries = program.entries.iter();
    let entry = entries.rfind(|own| own.placed.file == file && has_statement(own, is_property))?;
    let name = &entry.placed.item.name;
    let message = format!(
        "`{}` has properties but no `--%REALIZABLE` line, so it is not checked",
        name.text
    );
    let hint = "add `--%REALIZABLE a, b;` before `tel`, with the parameters that are inputs";
    let span = entry.placed.span(name.span);
    Some(Diagnostic::new(Severity::Hint, Code::NoContract, span, message).with_hint(hint))
}

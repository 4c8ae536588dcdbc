//! The rules of JKind and of Kind 2, and which nodes are contracts in each.

use crate::contract::{AssumptionStyle, Notation, Quantifier, Signs};
use crate::lower::{Declared, Dialect, StartValues};
use crate::source::{Code, Diagnostic, FileId, Severity};
use crate::syntax::tree::{ItemKind, Namespace, Node, Part, StatementKind, TypeKind};
use crate::typing::Wording;
use crate::typing::program::{Entry, Program, Root};

static JKIND: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: true,
        has_floor: true,
        quantifier: Quantifier::Absent,
        signs: Signs::Words,
        assumption: AssumptionStyle {
            keyword: "assert",
            language: "lustre",
            statement: |formula, _| format!("assert {formula};"),
            is_described: false,
        },
    },
    wording: Wording::PLAIN,
    start_values: StartValues::PerVariable,
    starts_within_type: true,
    equal_calls_are_one: true,
    defaults_ignore_outer_clock: true,
    minus_binds_loosely: false,
    ghost_types_are_guarantees: false,
    local_types_are_guarantees: false,
    allows_open_calls: true,
    properties_are_guarantees: true,
};

static KIND2: Dialect = Dialect {
    notation: Notation {
        has_bare_pre: true,
        has_floor: false,
        quantifier: Quantifier::OverRange,
        signs: Signs::Words,
        assumption: AssumptionStyle {
            keyword: "assume",
            language: "lustre",
            statement: |formula, _| format!("assume {formula};"),
            is_described: false,
        },
    },
    wording: Wording::PLAIN,
    start_values: StartValues::PerOccurrence,
    starts_within_type: false,
    equal_calls_are_one: false,
    defaults_ignore_outer_clock: false,
    minus_binds_loosely: true,
    ghost_types_are_guarantees: false,
    local_types_are_guarantees: true,
    allows_open_calls: true,
    properties_are_guarantees: false,
};

/// The contracts that `file` declares.
pub fn contracts(program: &Program, file: FileId) -> Vec<Declared> {
    let is_jkind_file = program.entries.iter().any(is_jkind_contract);
    let mut contracts = Vec::new();
    let entries = program.entries.iter().enumerate();
    for (entry, own) in entries.filter(|(_, own)| own.placed.file == file) {
        let declared = |part, dialect| Declared {
            root: Root { entry, part },
            dialect,
        };
        let is_jkind = is_jkind_contract(own);
        contracts.extend(is_jkind.then(|| declared(Part::Body, &JKIND)));
        let is_kind2 = states_contract(own)
            || matches!(&own.placed.item.kind, ItemKind::Node(node) if !is_jkind && has_binding_type(own, node, is_jkind_file));
        contracts.extend(is_kind2.then(|| declared(Part::Contract, &KIND2)));
    }
    contracts
}

/// The node `name` as a contract, in which its results and locals are ghosts.
pub fn body_of(program: &Program, name: &str) -> Option<Declared> {
    let root = Root {
        entry: program.find(Namespace::Node, &name.into())?,
        part: Part::Body,
    };
    let dialect = &JKIND;
    program
        .can_lower(root)
        .then_some(Declared { root, dialect })
}

fn is_jkind_contract(entry: &Entry) -> bool {
    has_statement(entry, |kind| matches!(kind, StatementKind::Realizable(_)))
}

fn states_contract(entry: &Entry) -> bool {
    match &entry.placed.item.kind {
        ItemKind::Node(node) => node.contract.is_some(),
        ItemKind::Skimmed { has_contract, .. } => *has_contract,
        _ => false,
    }
}

/// To Kind 2 a type alone makes a contract. JKind has subranges too, and to it they make none.
fn has_binding_type(entry: &Entry, node: &Node, is_jkind_file: bool) -> bool {
    let checked = &entry.checked;
    let outputs = node.inputs.len()..node.inputs.len() + node.outputs.len();
    checked
        .variables
        .iter()
        .enumerate()
        .any(|(index, variable)| {
            let Some(ty) = variable.declared.map(|ty| checked.resolved(ty)) else {
                return false;
            };
            let is_guaranteed = outputs.contains(&index) || checked.is_restricted_local(variable);
            ty.refined && (is_guaranteed || index < outputs.start)
                || ty.restricted && is_guaranteed && !is_jkind_file
        })
}

/// The declared types of which only a solver can tell whether they have a value.
pub fn doubtful_types(program: &Program) -> impl Iterator<Item = Declared> {
    let is_doubtful = |entry: &Entry| {
        let (item, uses) = (&entry.placed.item, &entry.checked.uses);
        let mut kinds = item.tree.types.iter().map(|ty| &ty.kind);
        matches!(item.kind, ItemKind::Type(_))
            && kinds.any(|kind| match kind {
                TypeKind::Refinement { .. } => true,
                TypeKind::Subrange(Some(_), Some(_)) => {
                    uses.values().any(|used| !used.answer.is_settled())
                }
                _ => false,
            })
    };
    let entries = program.entries.iter().enumerate();
    let roots = entries
        .filter(move |(_, own)| is_doubtful(own))
        .map(|(entry, _)| Root {
            entry,
            part: Part::Header,
        });
    roots
        .filter(|&root| program.can_lower(root))
        .map(|root| Declared {
            root,
            dialect: &KIND2,
        })
}

fn has_statement(entry: &Entry, is_wanted: fn(&StatementKind) -> bool) -> bool {
    let ItemKind::Node(node) = &entry.placed.item.kind else {
        return false;
    };
    let mut body = node.statements(Part::Body).iter();
    body.any(|statement| is_wanted(&statement.kind))
}

/// For a file that states no contract: a hint on the node that was most likely meant to be one.
pub fn missing_realizable(program: &Program, file: FileId) -> Option<Diagnostic> {
    let mut own = program.entries.iter().filter(|own| own.placed.file == file);
    if own.any(|entry| is_jkind_contract(entry) || states_contract(entry)) {
        return None;
    }
    let is_property = |kind: &StatementKind| matches!(kind, StatementKind::Guarantee(_));
    let mut entries = program.entries.iter();
    let entry = entries.rfind(|own| own.placed.file == file && has_statement(own, is_property))?;
    let name = &entry.placed.item.name;
    let message = format!(
        "`{}` has properties but no `--%REALIZABLE` line, so they are not checked",
        name.text
    );
    let hint = "add `--%REALIZABLE a, b;` before `tel`, with the parameters that are inputs";
    let span = entry.placed.span(name.span);
    Some(Diagnostic::new(Severity::Hint, Code::NoContract, span, message).with_hint(hint))
}

//! What the fuzz targets, their seeded versions and the front end's benchmark call.
//! Each function panics if it finds a fault.

use std::ops::Range;

use crate::contract::{Contract, Node, Op, Sort, Term, VariableKind};
use crate::languages::lustre::File;
use crate::languages::lustre::Lustre;
use crate::source::{Diagnostic, FileId, Span, Text, decode};
use crate::workspace::Workspace;

/// Parses any bytes, and checks that the chunks cover the text and every error lies in it.
pub fn parse(bytes: &[u8]) {
    let text = decode(bytes.to_vec());
    let mut end = 0;
    for chunk in File::parse(&text).chunks {
        assert_eq!(chunk.start, end);
        end += chunk.len;
        let own = &text[chunk.start as usize..end as usize];
        chunk
            .diagnostics
            .iter()
            .for_each(|diagnostic| check_spans(diagnostic, own));
    }
    assert_eq!(end as usize, text.len());
}

/// Checks and lowers any bytes, and checks that each contract is well formed. Returns their number.
pub fn lower(bytes: &[u8]) -> usize {
    let text = decode(bytes.to_vec());
    let Some((mut workspace, file)) = open(&text) else {
        return 0;
    };
    let (diagnostics, lowered) = (workspace.diagnostics(file), workspace.lower(file));
    for diagnostic in diagnostics.iter().chain(&lowered.diagnostics) {
        check_spans(diagnostic, &text);
    }
    lowered
        .contracts
        .iter()
        .for_each(|contract| check_sorts(contract));
    let is_explained = !diagnostics.is_empty() || !lowered.diagnostics.is_empty();
    assert!(lowered.contracts.len() == workspace.contract_names(file).len() || is_explained);
    lowered.contracts.len()
}

/// Takes the bytes before the first 0xFF as a text, and those after each 0xFF as an edit: two
/// bytes for where it starts, one for how much it removes, then what it inserts.
pub fn reparse(bytes: &[u8]) {
    let mut parts = bytes.split(|&byte| byte == 0xff);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let edits = parts.take(8).filter_map(|part| {
        let (&[low, high, removed], inserted) = part.split_first_chunk()?;
        let start = usize::from(u16::from_le_bytes([low, high])) % (text.len() + 1);
        let inserted = String::from_utf8_lossy(inserted).into_owned();
        Some((start..start + usize::from(removed), inserted))
    });
    compare_with_fresh(&text, edits);
}

/// After each edit, the tree and all that is known about it must be those of a fresh start.
pub(crate) fn compare_with_fresh(text: &str, edits: impl Iterator<Item = (Range<usize>, String)>) {
    let Some((mut workspace, file)) = open(text) else {
        return;
    };
    let (mut text, mut tree) = (Text::new(text.to_owned()), File::parse(text));
    workspace.diagnostics(file);
    for (range, inserted) in edits {
        let range = text.clamp(range);
        text.replace(range.clone(), &inserted);
        let Some((mut fresh, _)) = open(text.as_str()) else {
            return;
        };
        tree.reparse(text.as_str(), range.clone(), inserted.len());
        workspace.edit(file, range, &inserted);
        let fresh_tree = File::parse(text.as_str());
        assert!(
            format!("{tree:?}") == format!("{fresh_tree:?}"),
            "{}",
            text.as_str()
        );
        assert_eq!(workspace.diagnostics(file), fresh.diagnostics(file));
        assert_eq!(workspace.contract_names(file), fresh.contract_names(file));
        let index = workspace.index(file);
        assert_eq!(index, fresh.index(file));
        assert_eq!(workspace.tokens(file), fresh.tokens(file));
        assert_eq!(workspace.folds(file), fresh.folds(file));
        for definition in index.definitions.iter().take(3) {
            assert_eq!(
                workspace.documentation(definition),
                fresh.documentation(definition)
            );
        }
    }
}

/// `None` if the text has an `include`, so that random text never reads a file.
fn open(text: &str) -> Option<(Workspace, FileId)> {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, text.to_owned());
    (!text.contains("include")).then_some((workspace, file))
}

fn check_spans(diagnostic: &Diagnostic, text: &str) {
    let related = diagnostic.related.iter().map(|(span, _)| *span);
    let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits);
    let mut spans = related
        .chain(edits.map(|edit| edit.span))
        .chain([diagnostic.span]);
    assert!(
        spans.all(|span: Span| text.get(span.range()).is_some()),
        "{diagnostic:?}"
    );
}

fn check_sorts(contract: &Contract) {
    let terms = &contract.terms;
    let clauses = contract.assumptions.iter().chain(&contract.guarantees);
    let mut roots: Vec<Term> = clauses.map(|clause| clause.term).collect();
    assert!(roots.iter().all(|&term| terms.sort(term) == Sort::Bool));
    for variable in &contract.variables {
        if let VariableKind::Register { next } = variable.kind {
            assert_eq!(terms.sort(next), terms.sort(variable.term));
            roots.push(next);
        }
    }
    for term in terms.cone(roots) {
        let Node::Apply(op, operands, _) = terms.node(term) else {
            continue;
        };
        let sorts: Vec<Sort> = operands
            .iter()
            .map(|&operand| terms.sort(operand))
            .collect();
        let alike = &sorts[usize::from(*op == Op::Ite)..];
        assert!(
            alike.iter().all(|sort| *sort == alike[0]),
            "{op:?} {sorts:?}"
        );
        let fits = match op {
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Ite => sorts[0] == Sort::Bool,
            Op::Eq => true,
            Op::Le | Op::Lt | Op::Add | Op::Mul => sorts[0] != Sort::Bool,
            Op::Div | Op::Floor => sorts[0] == Sort::Real,
            Op::IntDiv | Op::Mod | Op::ToReal => sorts[0] == Sort::Int,
        };
        assert!(fits, "{op:?} {sorts:?}");
    }
}

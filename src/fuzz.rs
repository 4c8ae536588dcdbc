//! What the fuzz targets, their seeded versions and the front end's benchmark call.
//! Each function panics if it finds a fault.

use std::ops::Range;
use std::sync::Arc;

use crate::contract::{Contract, Node, Op, Sort, Term, VariableKind};
use crate::languages::lustre::{File, Lustre};
use crate::languages::{self, Language, fret};
use crate::report::text::Printer;
use crate::report::{FileReport, Sources, json, sarif};
use crate::source::{Diagnostic, FileId, Span, Text, decode};
use crate::typing::{Definition, SymbolKind};
use crate::workspace::Workspace;

/// Parses any bytes as Lustre, and checks that the chunks cover the text and every error lies in it.
pub fn parse(bytes: &[u8]) {
    let text = decode(bytes.to_vec());
    let (mut end, mut errors, file) = (0, Vec::new(), FileId::default());
    for chunk in File::parse(&text).chunks {
        assert_eq!(chunk.start, end);
        end += chunk.len;
        for error in chunk.diagnostics {
            assert!(spans(&error).all(|span| span.end <= chunk.len), "{error:?}");
            errors.push(error.moved(|span| span.placed(file, chunk.start)));
        }
    }
    assert_eq!(end as usize, text.len());
    if !errors.is_empty() {
        let text = Arc::new(Text::new(text));
        render(errors, |_| text.clone());
    }
}

/// Checks and lowers any bytes as Lustre. Returns the number of contracts.
pub fn lower(bytes: &[u8]) -> usize {
    lower_as(&Lustre, &decode(bytes.to_vec()))
}

/// Takes the bytes before the first 0xFF as a Lustre text, and those after each 0xFF as an edit: two
/// bytes for where it starts, one for how much it removes, then what it inserts.
pub fn reparse(bytes: &[u8]) {
    let (text, edits) = text_and_edits(bytes);
    compare_with_fresh(&Lustre, &text, edits.into_iter());
}

/// What [`lower`] and [`reparse`] check, for the language with this id.
pub fn front_end(id: &str, bytes: &[u8]) {
    let language = languages::with_id(id).expect("a target names a language");
    let (text, edits) = text_and_edits(bytes);
    lower_as(language, &text);
    compare_with_fresh(language, &text, edits.into_iter());
}

/// Imports any bytes as an export of FRET. No text of it may start a declaration of its own.
pub fn import(bytes: &[u8]) {
    for file in fret::import(&decode(bytes.to_vec()), None).unwrap_or_default() {
        let mut workspace = Workspace::default();
        let id = workspace.open(None, &fret::Fretish, file.text.clone());
        let index = workspace.index(id);
        let is_claim =
            |one: &&Definition| matches!(one.kind, SymbolKind::Assumption | SymbolKind::Guarantee);
        let claims = index.definitions.iter().filter(is_claim);
        assert_eq!(claims.count(), file.requirements, "{}", file.text);
    }
}

fn text_and_edits(bytes: &[u8]) -> (String, Vec<(Range<usize>, String)>) {
    let mut parts = bytes.split(|&byte| byte == 0xff);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let edits = parts.take(8).filter_map(|part| {
        let (&[low, high, removed], inserted) = part.split_first_chunk()?;
        let start = usize::from(u16::from_le_bytes([low, high])) % (text.len() + 1);
        let inserted = String::from_utf8_lossy(inserted).into_owned();
        Some((start..start + usize::from(removed), inserted))
    });
    let edits = edits.collect();
    (text.into_owned(), edits)
}

/// Each contract must be well formed, or a diagnostic must say why it is missing.
pub(crate) fn lower_as(language: &'static dyn Language, text: &str) -> usize {
    let Some((mut workspace, file)) = open(language, text) else {
        return 0;
    };
    let (mut diagnostics, lowered) = (workspace.diagnostics(file), workspace.lower(file));
    diagnostics.extend(lowered.diagnostics.iter().cloned());
    lowered.contracts.iter().for_each(|one| check_sorts(one));
    let is_complete = lowered.contracts.len() == workspace.contract_names(file).len();
    assert!(is_complete || !diagnostics.is_empty(), "{text}");
    render(diagnostics, |file| workspace.text(file));
    lowered.contracts.len()
}

/// After each edit, the tree and all that is known about it must be those of a fresh start.
pub(crate) fn compare_with_fresh(
    language: &'static dyn Language,
    text: &str,
    edits: impl Iterator<Item = (Range<usize>, String)>,
) {
    let Some((mut workspace, file)) = open(language, text) else {
        return;
    };
    let (mut text, mut tree) = (Text::new(text.to_owned()), language.parse(file, text));
    // A language may put off its parse until something is asked.
    tree.blocks(file);
    workspace.diagnostics(file);
    for (range, inserted) in edits {
        let range = text.clamp(range);
        text.replace(range.clone(), &inserted);
        let (now, fresh_tree) = (text.as_str(), language.parse(file, text.as_str()));
        let Some((mut fresh, _)) = open(language, now) else {
            return;
        };
        tree = tree.reparsed(now, range.clone(), inserted.len());
        workspace.edit(file, range, &inserted);
        assert!(format!("{tree:?}") == format!("{fresh_tree:?}"), "{now}");
        let diagnostics = workspace.diagnostics(file);
        assert_eq!(diagnostics, fresh.diagnostics(file), "{now}");
        assert_eq!(workspace.contract_names(file), fresh.contract_names(file));
        let lowered = [&mut workspace, &mut fresh].map(|one| format!("{:?}", one.lower(file)));
        assert!(lowered[0] == lowered[1], "{now}");
        let index = workspace.index(file);
        assert_eq!(index, fresh.index(file), "{now}");
        assert_eq!(workspace.tokens(file), fresh.tokens(file));
        assert_eq!(workspace.folds(file), fresh.folds(file));
        for definition in index.definitions.iter().take(3) {
            assert_eq!(
                workspace.documentation(definition),
                fresh.documentation(definition)
            );
        }
        let names = index.definitions.iter().map(|one| one.name_span);
        let mut names = names.chain(index.references.iter().map(|one| one.span));
        assert!(names.all(|name| now.get(name.range()).is_some()), "{now}");
        render(diagnostics, |file| workspace.text(file));
    }
}

/// `None` if the text has an `include`, so that random text never reads a file.
fn open(language: &'static dyn Language, text: &str) -> Option<(Workspace, FileId)> {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, language, text.to_owned());
    (!text.contains("include")).then_some((workspace, file))
}

fn spans(diagnostic: &Diagnostic) -> impl Iterator<Item = Span> {
    let related = diagnostic.related.iter().map(|(span, _)| *span);
    let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits);
    (related.chain(edits.map(|edit| edit.span))).chain([diagnostic.span])
}

/// Checks that each span is a piece of its text, and writes the diagnostics in every format.
fn render(diagnostics: Vec<Diagnostic>, text: impl Fn(FileId) -> Arc<Text>) {
    let mut sources = Sources::default();
    for diagnostic in &diagnostics {
        for span in spans(diagnostic) {
            sources.add(span.file, || ("input".into(), text(span.file)));
            let marked = sources.text(span.file).as_str().get(span.range());
            assert!(marked.is_some(), "{diagnostic:?}");
        }
    }
    let printer = Printer {
        sources: &sources,
        width: 80,
    };
    assert_eq!(
        printer.diagnostics(&diagnostics).is_empty(),
        diagnostics.is_empty()
    );
    let report = [FileReport {
        path: "input".into(),
        unreadable: None,
        sources,
        diagnostics,
        contracts: Vec::new(),
        stopped: Vec::new(),
    }];
    assert!(serde_json::to_string(&json::render(&report)).is_ok());
    assert!(sarif::render(&report).is_object());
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

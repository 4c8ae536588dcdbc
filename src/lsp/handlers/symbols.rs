//! The outline, the search for symbols, and folds.

use serde_json::{from_value, json};
use tower_lsp::ls_types::*;

use crate::ide::{self, Symbol};
use crate::lsp::abilities::Kinds;
use crate::lsp::convert::kinds;
use crate::lsp::locator::Locator;
use crate::lsp::view::View;
use crate::report::neutralise;
use crate::typing::FoldKind;

const MOST_SYMBOLS: usize = 256;

pub fn outline(view: &View, uri: &Uri) -> Option<DocumentSymbolResponse> {
    let index = view.snapshot.index(view.document(uri)?.file);
    let (symbols, known) = (ide::outline(index), view.abilities.outline_kinds);
    // The types have a deprecated field and no default.
    let nowhere = Range::default();
    let blank = json!({
        "name": "",
        "kind": 1,
        "range": nowhere,
        "selectionRange": nowhere,
        "location": {"uri": uri, "range": nowhere},
    });
    let nested = nest(
        &mut view.locator(),
        known,
        &symbols,
        &from_value(blank.clone()).ok()?,
    );
    if view.abilities.nested_symbols {
        return Some(nested.into());
    }
    let mut flat = Vec::new();
    flatten(&nested, None, &from_value(blank).ok()?, &mut flat);
    Some(flat.into())
}

fn nest(
    locator: &mut Locator,
    known: Kinds,
    symbols: &[Symbol],
    blank: &DocumentSymbol,
) -> Vec<DocumentSymbol> {
    let nested = symbols.iter().map(|symbol| DocumentSymbol {
        name: neutralise(&symbol.definition.name),
        detail: Some(neutralise(&symbol.definition.detail)),
        kind: known.symbol(kinds(symbol.definition.kind).0),
        range: locator.range(symbol.definition.span),
        selection_range: locator.range(symbol.definition.name_span),
        children: Some(nest(locator, known, &symbol.children, blank)),
        ..blank.clone()
    });
    nested.collect()
}

fn flatten(
    symbols: &[DocumentSymbol],
    parent: Option<&str>,
    blank: &SymbolInformation,
    flat: &mut Vec<SymbolInformation>,
) {
    for symbol in symbols {
        flat.push(SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol.kind,
            location: Location::new(blank.location.uri.clone(), symbol.range),
            container_name: parent.map(str::to_owned),
            ..blank.clone()
        });
        let children = symbol.children.as_deref().unwrap_or_default();
        flatten(children, Some(&symbol.name), blank, flat);
    }
}

pub fn search(view: &View, query: &str) -> WorkspaceSymbolResponse {
    let mut found = Vec::new();
    for file in view.snapshot.analysed_files() {
        let index = view.snapshot.index(file);
        let matches = ide::search(index, query).into_iter();
        found.extend(matches.map(|(rank, definition)| (rank, definition, index)));
    }
    found.sort_by_key(|(rank, ..)| *rank);
    let mut locator = view.locator();
    let symbols = found.into_iter().filter_map(|(_, definition, index)| {
        let parent = definition.parent.and_then(|name| index.definition(name));
        Some(WorkspaceSymbol {
            name: neutralise(&definition.name),
            kind: view.abilities.search_kinds.symbol(kinds(definition.kind).0),
            tags: None,
            container_name: parent.map(|parent| parent.name.to_string()),
            location: OneOf::Left(locator.location(definition.name_span)?),
            data: None,
        })
    });
    WorkspaceSymbolResponse::Nested(symbols.take(MOST_SYMBOLS).collect())
}

pub fn folds(view: &View, uri: &Uri) -> Option<Vec<FoldingRange>> {
    let file = view.document(uri)?.file;
    let text = view.snapshot.text(file);
    let folds = view.snapshot.folds(file).into_iter().map(|fold| {
        let is_comment = fold.kind == FoldKind::Comment;
        FoldingRange {
            start_line: text.line_of(fold.span.start),
            end_line: text.line_of(fold.span.end),
            kind: is_comment.then_some(FoldingRangeKind::Comment),
            ..Default::default()
        }
    });
    Some(
        folds
            .filter(|fold| fold.start_line < fold.end_line)
            .take(view.abilities.most_folds)
            .collect(),
    )
}

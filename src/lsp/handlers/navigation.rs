//! From a name to its meaning, its definition and its uses.

use tower_lsp::ls_types::*;

use super::At;
use crate::ide;
use crate::lsp::convert::markup;
use crate::lsp::view::View;
use crate::source::Span;
use crate::typing::Definition;

pub fn definition_at<'a>(view: &'a View, at: &At) -> Option<&'a Definition> {
    let (file, offset) = view.cursor(at)?;
    Some(ide::definition_at(&view.snapshot, file, offset)?.1)
}

pub fn hover(view: &View, at: &At) -> Option<Hover> {
    let (file, offset) = view.cursor(at)?;
    let results = &view.document(&at.text_document.uri)?.results;
    let (span, text) = ide::hover(&view.snapshot, file, results, offset)?;
    Some(Hover {
        contents: HoverContents::Markup(markup(text, view.abilities.markdown_hovers)),
        range: Some(view.locator().range(span)),
    })
}

pub fn definition(view: &View, at: &At) -> Option<GotoDefinitionResponse> {
    let target = definition_at(view, at)?.name_span;
    view.locator().location(target).map(Into::into)
}

pub fn highlights(view: &View, at: &At) -> Option<Vec<DocumentHighlight>> {
    let (target, (file, _)) = (definition_at(view, at)?.name_span, view.cursor(at)?);
    let found = ide::occurrences(&view.snapshot, file, target);
    let mut locator = view.locator();
    let highlights = found.into_iter().map(|found| DocumentHighlight {
        range: locator.range(found.span),
        kind: Some(match found.writes {
            true => DocumentHighlightKind::WRITE,
            false => DocumentHighlightKind::READ,
        }),
    });
    Some(highlights.collect())
}

pub fn references(view: &View, params: &ReferenceParams) -> Option<Vec<Location>> {
    let definition = definition_at(view, &params.text_document_position)?;
    let mut spans = ide::references(&view.snapshot, definition.name_span);
    spans.retain(|&span| params.context.include_declaration || span != definition.name_span);
    let mut locator = view.locator();
    Some(
        spans
            .into_iter()
            .filter_map(|span| locator.location(span))
            .collect(),
    )
}

fn renameable<'a>(view: &'a View, at: &At) -> Result<(Span, &'a Definition), String> {
    let (file, offset) = view.cursor(at).ok_or("This document is not open.")?;
    ide::renameable(&view.snapshot, file, offset)
}

pub fn prepare_rename(view: &View, at: &At) -> Result<PrepareRenameResponse, String> {
    let (span, _) = renameable(view, at)?;
    Ok(PrepareRenameResponse::Range(view.locator().range(span)))
}

pub fn rename(view: &View, params: &RenameParams) -> Result<WorkspaceEdit, String> {
    let (_, definition) = renameable(view, &params.text_document_position)?;
    let edits = ide::rename(&view.snapshot, definition, &params.new_name)?;
    (view.locator().workspace_edit(&edits)).ok_or("A built-in file uses this name.".into())
}

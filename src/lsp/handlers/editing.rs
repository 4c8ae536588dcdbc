//! Help with what is being typed.

use tower_lsp::ls_types::*;

use super::At;
use crate::ide::{self, Completion};
use crate::lsp::convert::{self, kinds, markdown};
use crate::lsp::view::View;
use crate::report::neutralise;

pub fn complete(
    view: &View,
    at: &At,
    context: Option<CompletionContext>,
) -> Option<CompletionResponse> {
    let (file, offset) = view.cursor(at)?;
    let trigger = context
        .as_ref()
        .and_then(|c| c.trigger_character.as_deref());
    let is_qualified = view.snapshot.text(file).as_str()[..offset as usize].ends_with("::");
    if trigger == Some(":") && !is_qualified {
        return None;
    }
    let found = ide::complete(&view.snapshot, file, offset).into_iter();
    let items = found.enumerate().map(|(rank, completion)| {
        let (label, kind, detail) = match completion {
            Completion::Keyword(word) => (word.into(), CompletionItemKind::KEYWORD, None),
            Completion::Name(d) => (d.name.to_string(), kinds(d.kind).1, Some(&d.detail)),
        };
        CompletionItem {
            label,
            kind: Some(kind),
            detail: detail.map(|detail| neutralise(detail)),
            sort_text: Some(format!("{rank:06}")),
            ..Default::default()
        }
    });
    Some(items.collect::<Vec<_>>().into())
}

pub fn signature(view: &View, at: &At) -> Option<SignatureHelp> {
    let (file, offset) = view.cursor(at)?;
    let found = ide::signature(&view.snapshot, file, offset)?;
    let column = |at: usize| convert::width(&found.label[..at], view.abilities.column);
    let parameters = found.parameters.iter().map(|name| ParameterInformation {
        label: ParameterLabel::LabelOffsets([name.start, name.end].map(column)),
        documentation: None,
    });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: found.label,
        documentation: (found.documentation.map(markdown)).map(Documentation::MarkupContent),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(found.active as u32),
    })
}

pub fn quick_fixes(view: &View, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
    if (params.context.only.as_ref()).is_some_and(|only| !only.iter().any(is_wanted)) {
        return None;
    }
    let uri = &params.text_document.uri;
    let selection = view.span(uri, params.range)?;
    let results = &view.document(uri)?.results;
    let fixes = ide::fixes(&view.snapshot, results, selection);
    let mut locator = view.locator();
    let actions = fixes.into_iter().filter_map(|(fix, fixed)| {
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: neutralise(&fix.title),
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(locator.workspace_edit(&fix.edits)?),
            diagnostics: Some(fixed.iter().map(|one| locator.diagnostic(one)).collect()),
            ..Default::default()
        }))
    });
    Some(actions.collect())
}

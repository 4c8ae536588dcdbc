//! Help with what is being typed.

use tower_lsp::ls_types::*;

use super::At;
use crate::ide::{self, Completion};
use crate::lsp::convert::{self, kinds, markup};
use crate::lsp::view::View;
use crate::report::{neutralise, without_markup};
use crate::source::Edit;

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
            kind: Some(view.abilities.completion_kinds.completion(kind)),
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
        label: match view.abilities.label_offsets {
            true => ParameterLabel::LabelOffsets([name.start, name.end].map(column)),
            false => ParameterLabel::Simple(found.label[name.clone()].to_owned()),
        },
        documentation: None,
    });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: found.label,
        documentation: found
            .documentation
            .map(|text| match view.abilities.markdown_signatures {
                true => Documentation::MarkupContent(markup(text, true)),
                false => Documentation::String(without_markup(&text)),
            }),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(found.active as u32),
    })
}

/// `None` also for a language that has no formatter.
pub fn format(view: &View, uri: &Uri) -> Option<Vec<TextEdit>> {
    let file = view.document(uri)?.file;
    let edits = view.snapshot.language(file).formatter()?(file, view.snapshot.text(file).as_str());
    let mut locator = view.locator();
    let edit = |edit: Edit| TextEdit::new(locator.range(edit.span), edit.text);
    Some(edits.into_iter().map(edit).collect())
}

/// The edits that keep each `include` right when these files or folders move.
pub fn follow_moves(view: &View, renames: &[FileRename]) -> Option<WorkspaceEdit> {
    let path = |uri: &str| convert::path(&uri.parse().ok()?);
    let ends = |rename: &FileRename| path(&rename.old_uri).zip(path(&rename.new_uri));
    let edits = ide::follow_moves(
        &view.snapshot,
        &Vec::from_iter(renames.iter().filter_map(ends)),
    );
    (view.locator().workspace_edit(&edits)).filter(|_| !edits.is_empty())
}

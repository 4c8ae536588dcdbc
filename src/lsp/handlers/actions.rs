//! Quick fixes, as literals or, for a client that reads none, as commands.

use serde_json::json;
use tower_lsp::ls_types::*;

use crate::ide;
use crate::lsp::extensions::{APPLY_FIX, CHECK_LONGER};
use crate::lsp::view::View;
use crate::report::neutralise;

pub fn quick_fixes(view: &View, params: &CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
    if (params.context.only.as_ref()).is_some_and(|only| !only.iter().any(is_wanted)) {
        return None;
    }
    let uri = &params.text_document.uri;
    let (selection, document) = (view.span(uri, params.range)?, view.document(uri)?);
    let fixes = ide::fixes(&view.snapshot, &document.results, selection);
    let mut locator = view.locator();
    let edits = fixes.into_iter().filter_map(|(fix, fixed)| {
        Some(CodeAction {
            title: neutralise(&fix.title),
            edit: Some(locator.workspace_edit(&fix.edits)?),
            diagnostics: Some(fixed.iter().map(|one| locator.diagnostic(one)).collect()),
            ..Default::default()
        })
    });
    let short_of_time = ide::short_of_time(&view.snapshot, &document.results, selection);
    let checks = short_of_time.map(|tracked| {
        let title = neutralise(&format!("Check `{}` with more time", tracked.name));
        let arguments = vec![json!(uri), json!(tracked.name)];
        CodeAction {
            command: Some(Command::new(
                title.clone(),
                CHECK_LONGER.into(),
                Some(arguments),
            )),
            title,
            ..Default::default()
        }
    });
    let readable = |action: CodeAction| match action.command {
        _ if view.abilities.action_literals => Some(CodeActionOrCommand::CodeAction(CodeAction {
            kind: Some(CodeActionKind::QUICKFIX),
            ..action
        })),
        Some(command) => Some(command.into()),
        None => view.abilities.applies_edits.then(|| {
            let arguments = vec![json!(uri), json!(document.version), json!(action.edit)];
            Command::new(action.title, APPLY_FIX.into(), Some(arguments)).into()
        }),
    };
    Some(edits.chain(checks).filter_map(readable).collect())
}

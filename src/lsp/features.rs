//! The standard requests. Each answers `None` for a document that is not open.

use serde_json::json;
use tower_lsp::ls_types::*;

use super::convert::{self, Places, kinds, markdown};
use super::session::Session;
use crate::ide::{self, Completion, Symbol};
use crate::report::neutralise;
use crate::source::{FileId, Span};
use crate::typing::{Definition, FoldKind};

const MOST_SYMBOLS: usize = 256;

type At = TextDocumentPositionParams;

impl Session {
    pub fn span_of(&self, uri: &Uri, range: Range) -> Option<Span> {
        let file = self.documents.get(uri)?.file;
        let text = self.workspace.text(file);
        Some(convert::span(&text, file, range, self.abilities.column))
    }

    fn cursor(&self, at: &At) -> Option<(FileId, u32)> {
        let span = self.span_of(&at.text_document.uri, Range::new(at.position, at.position))?;
        Some((span.file, span.start))
    }

    fn definition_at(&mut self, at: &At) -> Option<Definition> {
        let (file, offset) = self.cursor(at)?;
        Some(ide::definition_at(&mut self.workspace, file, offset)?.1)
    }

    pub fn hover(&mut self, at: &At) -> Option<Hover> {
        let (file, offset) = self.cursor(at)?;
        let results = &self.documents.get(&at.text_document.uri)?.results;
        let (span, text) = ide::hover(&mut self.workspace, file, results, offset)?;
        Some(Hover {
            contents: HoverContents::Markup(markdown(text)),
            range: Some(self.places().range(span)),
        })
    }

    pub fn definition(&mut self, at: &At) -> Option<GotoDefinitionResponse> {
        let target = self.definition_at(at)?.name_span;
        self.places().location(target).map(Into::into)
    }

    pub fn highlights(&mut self, at: &At) -> Option<Vec<DocumentHighlight>> {
        let (target, (file, _)) = (self.definition_at(at)?.name_span, self.cursor(at)?);
        let found = ide::occurrences(&mut self.workspace, file, target);
        let mut places = self.places();
        let highlights = found.into_iter().map(|found| DocumentHighlight {
            range: places.range(found.span),
            kind: Some(match found.writes {
                true => DocumentHighlightKind::WRITE,
                false => DocumentHighlightKind::READ,
            }),
        });
        Some(highlights.collect())
    }

    pub fn references(&mut self, params: &ReferenceParams) -> Option<Vec<Location>> {
        let definition = self.definition_at(&params.text_document_position)?;
        self.load_users(&definition);
        let mut spans = ide::references(&mut self.workspace, definition.name_span);
        spans.retain(|&span| params.context.include_declaration || span != definition.name_span);
        let mut places = self.places();
        Some(
            spans
                .into_iter()
                .filter_map(|span| places.location(span))
                .collect(),
        )
    }

    fn load_users(&mut self, definition: &Definition) {
        self.project
            .load_mentions(&mut self.workspace, &definition.name);
    }

    fn renameable(&mut self, at: &At) -> Result<(Span, Definition), String> {
        let (file, offset) = self.cursor(at).ok_or("This document is not open.")?;
        ide::renameable(&mut self.workspace, file, offset)
    }

    pub fn prepare_rename(&mut self, at: &At) -> Result<PrepareRenameResponse, String> {
        let (span, _) = self.renameable(at)?;
        Ok(PrepareRenameResponse::Range(self.places().range(span)))
    }

    pub fn rename(&mut self, params: &RenameParams) -> Result<WorkspaceEdit, String> {
        let (_, definition) = self.renameable(&params.text_document_position)?;
        // Edits to a file that is not open must fit what is on disk now.
        self.reload();
        self.load_users(&definition);
        let (_, definition) = self.renameable(&params.text_document_position)?;
        let edits = ide::rename(&mut self.workspace, &definition, &params.new_name)?;
        (self.places().workspace_edit(&edits)).ok_or("A built-in file uses this name.".into())
    }

    pub fn outline(&mut self, uri: &Uri) -> Option<DocumentSymbolResponse> {
        let index = self.workspace.index(self.documents.get(uri)?.file);
        // The type has a deprecated field and no default.
        let nowhere = Range::default();
        let blank = json!({"name": "", "kind": 1, "range": nowhere, "selectionRange": nowhere});
        let blank = serde_json::from_value(blank).ok()?;
        Some(nest(&mut self.places(), &ide::outline(&index), &blank).into())
    }

    pub fn search(&mut self, query: &str) -> WorkspaceSymbolResponse {
        let mut files = self.project.load_all(&mut self.workspace);
        files.extend(self.documents.values().map(|document| document.file));
        files.sort();
        files.dedup();
        let indexes: Vec<_> = files
            .into_iter()
            .map(|file| self.workspace.index(file))
            .collect();
        let mut found = Vec::new();
        for index in &indexes {
            let matches = ide::search(index, query).into_iter();
            found.extend(matches.map(|(rank, definition)| (rank, definition, index)));
        }
        found.sort_by_key(|(rank, ..)| *rank);
        let mut places = self.places();
        let symbols = found.into_iter().filter_map(|(_, definition, index)| {
            let parent = definition.parent.and_then(|name| index.definition(name));
            Some(WorkspaceSymbol {
                name: neutralise(&definition.name),
                kind: kinds(definition.kind).0,
                tags: None,
                container_name: parent.map(|parent| parent.name.to_string()),
                location: OneOf::Left(places.location(definition.name_span)?),
                data: None,
            })
        });
        WorkspaceSymbolResponse::Nested(symbols.take(MOST_SYMBOLS).collect())
    }

    pub fn folds(&mut self, uri: &Uri) -> Option<Vec<FoldingRange>> {
        let file = self.documents.get(uri)?.file;
        let text = self.workspace.text(file);
        let folds = self.workspace.folds(file).into_iter().map(|fold| {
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
                .collect(),
        )
    }

    pub fn complete(&mut self, params: &CompletionParams) -> Option<CompletionResponse> {
        let (file, offset) = self.cursor(&params.text_document_position)?;
        let trigger = params
            .context
            .as_ref()
            .and_then(|c| c.trigger_character.as_deref());
        let is_qualified = self.workspace.text(file).as_str()[..offset as usize].ends_with("::");
        if trigger == Some(":") && !is_qualified {
            return None;
        }
        let found = ide::complete(&mut self.workspace, file, offset).into_iter();
        let items = found.enumerate().map(|(rank, completion)| {
            let (label, kind, detail) = match completion {
                Completion::Keyword(word) => (word.into(), CompletionItemKind::KEYWORD, None),
                Completion::Name(d) => (d.name.to_string(), kinds(d.kind).1, Some(d.detail)),
            };
            CompletionItem {
                label,
                kind: Some(kind),
                detail: detail.map(|detail| neutralise(&detail)),
                sort_text: Some(format!("{rank:06}")),
                ..Default::default()
            }
        });
        Some(items.collect::<Vec<_>>().into())
    }

    pub fn signature(&mut self, at: &At) -> Option<SignatureHelp> {
        let (file, offset) = self.cursor(at)?;
        let found = ide::signature(&mut self.workspace, file, offset)?;
        let column = |at: usize| convert::width(&found.label[..at], self.abilities.column);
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

    pub fn hints(&mut self, params: &InlayHintParams) -> Option<Vec<InlayHint>> {
        let within = self.span_of(&params.text_document.uri, params.range)?;
        let results = &self.documents.get(&params.text_document.uri)?.results;
        let found = ide::stuck_values(&mut self.workspace, results, within);
        let mut places = self.places();
        let hints = found.into_iter().map(|hint| InlayHint {
            position: places.position(within.file, hint.offset),
            label: format!("‹{}›", hint.value).into(),
            tooltip: Some(format!("The value at step {} of the stuck trace", hint.step).into()),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            text_edits: None,
            data: None,
        });
        Some(hints.collect())
    }

    pub fn quick_fixes(&mut self, params: &CodeActionParams) -> Option<CodeActionResponse> {
        let is_wanted = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
        if (params.context.only.as_ref()).is_some_and(|only| !only.iter().any(is_wanted)) {
            return None;
        }
        let uri = &params.text_document.uri;
        let selection = self.span_of(uri, params.range)?;
        self.catch_up(uri, selection);
        let results = &self.documents.get(uri)?.results;
        let fixes = ide::fixes(&mut self.workspace, results, selection);
        let mut places = self.places();
        let actions = fixes.into_iter().filter_map(|(fix, fixed)| {
            Some(CodeActionOrCommand::CodeAction(CodeAction {
                title: neutralise(&fix.title),
                kind: Some(CodeActionKind::QUICKFIX),
                edit: Some(places.workspace_edit(&fix.edits)?),
                diagnostics: Some(fixed.iter().map(|one| places.diagnostic(one)).collect()),
                ..Default::default()
            }))
        });
        Some(actions.collect())
    }

    /// Stale results have no fixes. If the meaning has not changed, they need not wait for a pause.
    fn catch_up(&mut self, uri: &Uri, selection: Span) {
        if let Some(document) = self.documents.get_mut(uri)
            && document.results.is_stale_at(selection)
        {
            document.lower(&mut self.workspace, &self.outbox);
            self.update_results();
        }
    }
}

fn nest(places: &mut Places, symbols: &[Symbol], blank: &DocumentSymbol) -> Vec<DocumentSymbol> {
    let nested = symbols.iter().map(|symbol| DocumentSymbol {
        name: neutralise(&symbol.definition.name),
        detail: Some(neutralise(&symbol.definition.detail)),
        kind: kinds(symbol.definition.kind).0,
        range: places.range(symbol.definition.span),
        selection_range: places.range(symbol.definition.name_span),
        children: Some(nest(places, &symbol.children, blank)),
        ..blank.clone()
    });
    nested.collect()
}

//! From spans to the protocol's ranges, locations, edits and diagnostics.

use indexmap::IndexMap;
use tower_lsp::ls_types::*;

use super::abilities::Abilities;
use super::convert::{self, width};
use super::document::Documents;
use crate::report::neutralise;
use crate::source::{self, Code, Edit, FileId, Severity, Span};
use crate::workspace::Snapshot;

pub struct Locator<'a> {
    snapshot: &'a Snapshot,
    documents: &'a Documents,
    abilities: Abilities,
    /// Counting goes on from here, so that many places on one long line take linear time.
    last: Option<(FileId, u32, Position)>,
}

impl<'a> Locator<'a> {
    pub fn new(snapshot: &'a Snapshot, documents: &'a Documents, abilities: Abilities) -> Self {
        Self {
            snapshot,
            documents,
            abilities,
            last: None,
        }
    }

    pub fn position(&mut self, file: FileId, offset: u32) -> Position {
        let (text, unit) = (self.snapshot.text(file), self.abilities.column);
        let on_same_line = self.last.and_then(|(last_file, from, at)| {
            let line_end = text.line_range(at.line).end;
            let is_on_line = last_file == file && offset as usize <= line_end;
            let passed = text.as_str().get(from as usize..offset as usize);
            let passed = passed.filter(|_| is_on_line)?;
            Some(Position::new(at.line, at.character + width(passed, unit)))
        });
        let position = on_same_line.unwrap_or_else(|| {
            let found = text.position(offset, unit);
            Position::new(found.line, found.column)
        });
        self.last = Some((file, offset, position));
        position
    }

    pub fn range(&mut self, Span { file, start, end }: Span) -> Range {
        Range::new(self.position(file, start), self.position(file, end))
    }

    /// `None` for what is built in.
    pub fn location(&mut self, span: Span) -> Option<Location> {
        Some(Location::new(
            self.identify(span.file)?.uri,
            self.range(span),
        ))
    }

    /// An open file goes by the client's own spelling of its URI.
    fn identify(&self, file: FileId) -> Option<OptionalVersionedTextDocumentIdentifier> {
        let open = (self.documents.iter()).find(|(_, document)| document.file == file);
        let (uri, version) = match open {
            Some((uri, document)) => (uri.clone(), Some(document.version)),
            None => (convert::uri(self.snapshot.path(file)?)?, None),
        };
        Some(OptionalVersionedTextDocumentIdentifier { uri, version })
    }

    /// `None` if any edit has no file to go to.
    pub fn workspace_edit(&mut self, edits: &[Edit]) -> Option<WorkspaceEdit> {
        let mut by_file = IndexMap::<FileId, Vec<TextEdit>>::new();
        for Edit { span, text } in edits {
            let edit = TextEdit::new(self.range(*span), text.clone());
            by_file.entry(span.file).or_default().push(edit);
        }
        let files = by_file
            .into_iter()
            .map(|(file, edits)| Some((self.identify(file)?, edits)));
        let files = files.collect::<Option<Vec<_>>>()?.into_iter();
        if !self.abilities.versioned_edits {
            return Some(WorkspaceEdit::new(
                files.map(|(id, edits)| (id.uri, edits)).collect(),
            ));
        }
        let changes = files.map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        Some(WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(changes.collect())),
            ..Default::default()
        })
    }

    pub fn diagnostic(&mut self, found: &source::Diagnostic) -> Diagnostic {
        let range = self.range(found.span);
        let related = found.related.iter().filter_map(|(span, message)| {
            let (location, message) = (self.location(*span)?, neutralise(message));
            Some(DiagnosticRelatedInformation { location, message })
        });
        let mut related: Vec<_> = related.collect();
        let mut message = neutralise(&found.message);
        if !self.abilities.related_information {
            for one in related.drain(..) {
                message += &format!("\nnote: {}", one.message);
            }
        }
        if let Some(hint) = &found.hint {
            message += &format!("\nhelp: {}", neutralise(hint));
        }
        let fades = found.code == Code::VacuousGuarantee && self.abilities.fades_unnecessary_code;
        Diagnostic {
            range,
            severity: Some(match found.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                // The protocol's own hints are all but invisible.
                Severity::Hint => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(found.code.name().into())),
            source: Some("viable".into()),
            message,
            related_information: Some(related).filter(|related| !related.is_empty()),
            tags: fades.then(|| vec![DiagnosticTag::UNNECESSARY]),
            ..Default::default()
        }
    }
}

//! Gathers the declarations of a file into components.

use std::sync::Arc;

use super::super::component::{At, Component, Storage};
use super::declaration::Kind;
use super::{Chunk, File};
use crate::contract::Insertion;
use crate::source::{Code, Diagnostic, FileId, Span};
use crate::syntax::tree::Name;

impl File {
    /// With the errors of the file's layout.
    pub fn components(&self, file: FileId) -> (Vec<Component>, Vec<Diagnostic>) {
        let mut errors = Vec::new();
        for chunk in &self.chunks {
            let own = chunk.declaration.errors.iter().cloned();
            errors.extend(own.map(|error| error.moved(|span| span.placed(file, chunk.start))));
        }
        let is_heading = |chunk: &Chunk| matches!(chunk.declaration.kind, Kind::Component(..));
        let mut components = Vec::new();
        for chunks in self.chunks.chunk_by(|_, next| !is_heading(next)) {
            match self.component(file, chunks) {
                Some(component) => components.push(component),
                None => errors.extend(homeless(file, chunks)),
            }
        }
        (components, errors)
    }

    fn component(&self, file: FileId, chunks: &[Chunk]) -> Option<Component> {
        let (heading, last) = (chunks.first()?, chunks.last()?);
        let Kind::Component(name, _) = &heading.declaration.kind else {
            return None;
        };
        let (mut variables, mut requirements) = (Vec::new(), Vec::new());
        for chunk in chunks {
            match &chunk.declaration.kind {
                Kind::Variables(own) => variables.extend(own.iter().map(|one| chunk.at(file, one))),
                Kind::Requirement(own) => requirements.push(chunk.at(file, own)),
                _ => {}
            }
        }
        // Each new declaration goes above an old one and its comments, where a line starts.
        let above = |is_wanted: fn(&Kind) -> bool, gap: usize| {
            let pair = chunks
                .windows(2)
                .find(|pair| is_wanted(&pair[1].declaration.kind));
            let earlier = pair.map_or(last, |pair| &pair[0]);
            Insertion {
                at: Span::default()
                    .placed(file, earlier.start + earlier.declaration.closing_comments),
                before: String::new(),
                after: self.line_ending.repeat(gap),
            }
        };
        Some(Component {
            name: Name {
                text: name.text.clone(),
                span: name.span.placed(file, heading.start),
            },
            subject: name.text.clone(),
            span: Span {
                file,
                start: heading.start,
                // Text that is being typed at the very end is in it too.
                end: match self
                    .chunks
                    .last()
                    .is_some_and(|end| std::ptr::eq(end, last))
                {
                    true => last.start + last.len,
                    false => last.start + last.declaration.closing_comments - 1,
                },
            },
            variables,
            requirements,
            is_faulty: chunks
                .iter()
                .any(|chunk| !chunk.declaration.errors.is_empty()),
            storage: Storage::Text {
                variable: above(|_| true, 1),
                assumption: above(|kind| matches!(kind, Kind::Requirement(_)), 2),
            },
        })
    }
}

impl Chunk {
    fn at<T>(&self, file: FileId, part: &Arc<T>) -> At<T> {
        At {
            file,
            origin: self.start,
            part: part.clone(),
        }
    }
}

/// The error for declarations that come before any component, unless another may be its cause.
fn homeless(file: FileId, chunks: &[Chunk]) -> Option<Diagnostic> {
    let first = (chunks.iter()).find(|chunk| !matches!(chunk.declaration.kind, Kind::Nothing))?;
    let keyword = first.declaration.tokens.first();
    let keyword = keyword.filter(|_| !matches!(first.declaration.kind, Kind::Unknown))?;
    let span = keyword.span.placed(file, first.start);
    let error = Diagnostic::error(Code::Syntax, span, "this belongs to no component");
    Some(error.with_hint("put `component NAME` above it"))
}

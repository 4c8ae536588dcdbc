//! What is known about one file, together with all that it includes or needs.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::files::Files;
use super::source_file::SourceFile;
use crate::contract::Contract;
use crate::languages::Model;
use crate::source::{Code, Diagnostic, FileId, Severity, Span};
use crate::syntax::limits::{DIAGNOSTICS, FILE_BYTES};
use crate::typing::Index;

pub struct Analysis {
    /// The files that it rests on, with their versions. The file itself comes first.
    pub sources: Vec<(FileId, u64)>,
    pub model: Arc<dyn Model>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: OnceLock<Arc<Index>>,
}

/// A file's contracts, without those that an error stops.
#[derive(Debug, Default)]
pub struct Lowered {
    pub contracts: Vec<Arc<Contract>>,
    /// What only lowering finds, in addition to the file's other diagnostics.
    pub diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    pub fn is_current(&self, files: &Files) -> bool {
        let unchanged = |&(file, version): &(FileId, u64)| files[file].version == version;
        self.sources.iter().all(unchanged)
    }

    pub fn new(files: &mut Files, file: FileId, previous: Option<&Self>) -> Self {
        let previous = previous.map(|analysis| &*analysis.model);
        let model = files[file].language.model(file, files, previous);
        let seen = || [file].into_iter().chain(model.other_files());
        let mut diagnostics = model.diagnostics();
        diagnostics.extend(seen().filter_map(|file| size_error(files, file)));
        let mut analysis = Self {
            sources: seen().map(|file| (file, files[file].version)).collect(),
            model,
            diagnostics: Vec::new(),
            index: OnceLock::new(),
        };
        analysis.diagnostics = analysis.localise(files.all(), diagnostics);
        analysis
    }

    /// The other files whose declarations it sees.
    pub fn dependencies(&self) -> impl Iterator<Item = FileId> {
        self.sources[1..].iter().map(|&(other, _)| other)
    }

    pub fn lower(&self, files: &Files) -> Lowered {
        let (mut contracts, mut diagnostics) = (Vec::new(), Vec::new());
        let (texts, mut spent) = (|file| files[file].text.clone(), 0);
        for (number, declared) in self.model.contracts().iter().enumerate() {
            if self.model.program().can_lower(declared.root) {
                let (contract, found) = self.model.lower(number, &texts, &mut spent);
                contracts.extend(contract.map(Arc::new));
                diagnostics.extend(found);
            }
        }
        let diagnostics = self.localise(files.all(), diagnostics);
        Lowered {
            contracts,
            diagnostics,
        }
    }

    /// Sorts diagnostics. Those in other files become one of each kind on the text that leads there.
    pub fn localise(
        &self,
        files: &[SourceFile],
        mut diagnostics: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup();
        let (mut own, foreign): (Vec<_>, Vec<_>) = diagnostics
            .into_iter()
            .partition(|d| d.span.file == self.sources[0].0);
        let mut summaries: Vec<Diagnostic> = Vec::new();
        for diagnostic in foreign {
            let Diagnostic {
                severity,
                code,
                span,
                message,
                ..
            } = diagnostic;
            let is_relevant = severity == Severity::Error
                || matches!(code, Code::UnguardedPre | Code::AssumptionOnOutput);
            let Some(include) = self.model.way_to(span).filter(|_| is_relevant) else {
                continue;
            };
            match summaries
                .iter_mut()
                .rfind(|d| (d.span, d.code) == (include, code))
            {
                Some(summary) if summary.related.len() >= 10 => {}
                Some(summary) => summary.related.push((span, message)),
                None => {
                    let file = &files[span.file.0 as usize];
                    let name = file
                        .path
                        .as_deref()
                        .and_then(Path::file_name)
                        .unwrap_or_default();
                    let line = file.text.line_of(span.start) + 1;
                    let summary = format!("in `{}`, line {line}: {message}", name.display());
                    let related = vec![(span, message)];
                    summaries.push(Diagnostic {
                        related,
                        ..Diagnostic::new(severity, code, include, summary)
                    });
                }
            }
        }
        own.append(&mut summaries);
        keep_gravest(&mut own);
        own.sort_by_key(|diagnostic| diagnostic.span);
        own
    }
}

/// Cuts an endless list short, and says so.
fn keep_gravest(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    if let Some(&Diagnostic { severity, span, .. }) = diagnostics.get(DIAGNOSTICS) {
        let message = format!(
            "{} more problems are not shown",
            diagnostics.len() - DIAGNOSTICS
        );
        diagnostics.truncate(DIAGNOSTICS);
        diagnostics.push(Diagnostic::new(severity, Code::Limit, span, message));
    }
}

fn size_error(files: &Files, file: FileId) -> Option<Diagnostic> {
    files[file].is_too_large().then(|| {
        let message = format!(
            "this file is larger than the limit of {} MiB",
            FILE_BYTES >> 20
        );
        Diagnostic::error(
            Code::Limit,
            Span {
                file,
                ..Span::default()
            },
            message,
        )
    })
}

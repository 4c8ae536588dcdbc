//! What is known about one file, together with all that it includes or needs.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;

use super::Lowered;
use super::files::{Files, State};
use super::packages::Search;
use crate::languages::agree::{Model, Project, reworded};
use crate::lower::lower;
use crate::source::{Code, Diagnostic, FileId, Severity, Span};
use crate::syntax::limits::{DIAGNOSTICS, FILE_BYTES, INCLUDE_DEPTH};
use crate::syntax::tree::Name;
use crate::typing::Index;
use crate::typing::program::{Placed, Program, Root};

#[derive(Default)]
pub struct Analysis {
    /// The file itself comes first.
    pub sources: Vec<Source>,
    pub program: Program,
    pub roots: Vec<Root>,
    /// For an AADL file.
    pub model: Option<Model>,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Arc<Index>>,
    pub lowered: Option<Arc<Lowered>>,
}

pub struct Source {
    pub file: FileId,
    version: u64,
    /// The `include` in the analysed file that leads here.
    through: Option<Span>,
}

impl Analysis {
    pub fn is_current(&self, files: &Files) -> bool {
        let unchanged = |source: &Source| files[source.file].version == source.version;
        !self.sources.is_empty() && self.sources.iter().all(unchanged)
    }

    pub fn new(files: &mut Files, file: FileId, previous: &Self) -> Self {
        let mut gather = Gather {
            files,
            sources: Vec::new(),
            open: Vec::new(),
            items: Vec::new(),
            diagnostics: Vec::new(),
        };
        gather.file(file, None);
        let Gather {
            sources,
            items,
            mut diagnostics,
            ..
        } = gather;
        let program = Program::new(items, &previous.program);
        let roots = program.roots(file);
        diagnostics.extend(program.diagnostics(&roots));
        diagnostics.extend(
            roots
                .is_empty()
                .then(|| program.missing_realizable(file))
                .flatten(),
        );
        let mut analysis = Self {
            sources,
            program,
            roots,
            ..Self::default()
        };
        analysis.diagnostics = analysis.localise(files, diagnostics);
        analysis
    }

    pub fn of_aadl(files: &mut Files, project: &mut Project, file: FileId) -> Self {
        let parsed = files.aadl(file);
        let mut search = Search::new(files, project, file);
        let model = Model::new(file, parsed, &mut |name| search.find(name));
        let program = model.program();
        let mut diagnostics = model.diagnostics(&program);
        diagnostics.extend(size_error(files, file));
        let others = model.files().iter().copied();
        let seen: IndexSet<FileId> = [file].into_iter().chain(others).collect();
        for &other in seen.iter().skip(1) {
            diagnostics.extend(files.aadl(other).diagnostics.iter().cloned());
        }
        let source = |file: FileId| Source {
            file,
            version: files[file].version,
            through: None,
        };
        let mut analysis = Self {
            sources: seen.into_iter().map(source).collect(),
            program,
            roots: model.roots(),
            model: Some(model),
            ..Self::default()
        };
        analysis.diagnostics = analysis.localise(files, diagnostics);
        analysis
    }

    pub fn build_index(&self, files: &Files) -> Index {
        let file = self.sources[0].file;
        match &self.model {
            Some(model) => model.index(&self.program, &files[file].text),
            None => self.program.index(file, &files[file].text),
        }
    }

    pub fn lower(&self, files: &Files) -> Lowered {
        let (mut contracts, mut diagnostics) = (Vec::new(), Vec::new());
        let (texts, mut spent) = (|file| files[file].text.clone(), 0);
        let sound = |root: &&Root| self.program.can_lower(**root);
        for &root in self.roots.iter().filter(sound) {
            match lower(&self.program, root, &texts, &mut spent) {
                Ok((mut contract, warnings)) => {
                    if let Some(model) = &self.model {
                        model.finish(&mut contract);
                    }
                    contracts.push(Arc::new(contract));
                    diagnostics.extend(warnings);
                }
                Err(error) => diagnostics.push(*error),
            }
        }
        let diagnostics = self.localise(files, diagnostics);
        Lowered {
            contracts,
            diagnostics,
        }
    }

    /// Sorts diagnostics. Those in included files become one of each kind on the `include`,
    /// or in AADL on the name that leads there.
    fn localise(&self, files: &Files, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if self.model.is_some() {
            diagnostics = diagnostics.into_iter().map(reworded).collect();
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        diagnostics.dedup();
        let (mut own, foreign): (Vec<_>, Vec<_>) = diagnostics
            .into_iter()
            .partition(|d| d.span.file == self.sources[0].file);
        let mut summaries: Vec<Diagnostic> = Vec::new();
        for diagnostic in foreign {
            let Diagnostic {
                severity,
                code,
                span,
                message,
                ..
            } = diagnostic;
            let source = self.sources.iter().find(|source| source.file == span.file);
            let is_relevant = severity == Severity::Error
                || matches!(code, Code::UnguardedPre | Code::AssumptionOnOutput);
            let Some(include) = source
                .and_then(|source| source.through)
                .or_else(|| self.model.as_ref()?.way_to(span))
                .filter(|_| is_relevant)
            else {
                continue;
            };
            match summaries
                .iter_mut()
                .rfind(|d| (d.span, d.code) == (include, code))
            {
                Some(summary) if summary.related.len() >= 10 => {}
                Some(summary) => summary.related.push((span, message)),
                None => {
                    let file = &files[span.file];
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

/// Collects items and syntax errors. A file that is included twice counts once.
struct Gather<'a> {
    files: &'a mut Files,
    sources: Vec<Source>,
    /// The files whose `include`s are being followed.
    open: Vec<FileId>,
    items: Vec<Placed>,
    diagnostics: Vec<Diagnostic>,
}

impl Gather<'_> {
    fn file(&mut self, file: FileId, through: Option<Span>) {
        let version = self.files[file].version;
        self.sources.push(Source {
            file,
            version,
            through,
        });
        self.diagnostics.extend(size_error(self.files, file));
        self.files.parse(file);
        self.open.push(file);
        for at in 0..self.files.parsed(file).len() {
            let chunk = &self.files.parsed(file)[at];
            let (origin, place) = (Some(chunk.start), |span: Span| {
                span.placed(file, chunk.start)
            });
            self.items
                .extend(
                    chunk
                        .items
                        .iter()
                        .cloned()
                        .map(|item| Placed { item, file, origin }),
                );
            self.diagnostics
                .extend(chunk.diagnostics.iter().map(|d| d.clone().moved(place)));
            if let Some(Name { text, span }) = chunk.include.clone() {
                let span = place(span);
                self.include(&text, span, through.unwrap_or(span));
            }
        }
        self.open.pop();
    }

    fn include(&mut self, name: &str, span: Span, through: Span) {
        let mut refuse = |code, message: String| {
            self.diagnostics
                .push(Diagnostic::error(code, span, message))
        };
        if self.open.len() > INCLUDE_DEPTH {
            return refuse(
                Code::Limit,
                format!("includes are nested more than {INCLUDE_DEPTH} deep"),
            );
        }
        let folder = self.files[span.file].path.as_deref().and_then(Path::parent);
        let path = folder.unwrap_or(Path::new("")).join(name);
        let file = self.files.include(&path);
        if let State::Unreadable(reason) = &self.files[file].state {
            refuse(
                Code::Unreadable,
                format!("cannot include `{name}`: {reason}"),
            );
        }
        if self.open.contains(&file) {
            refuse(
                Code::Limit,
                format!("`{name}` includes itself, which would never end"),
            );
        } else if self.sources.iter().all(|source| source.file != file) {
            self.file(file, Some(through));
        }
    }
}

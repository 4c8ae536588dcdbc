//! Collects the items and syntax errors of a file and of all that it includes.

use std::path::Path;

use super::{File, Include, Lustre};
use crate::languages::Neighbours;
use crate::source::{Code, Diagnostic, FileId, Severity, Span};
use crate::syntax::limits::INCLUDE_DEPTH;
use crate::typing::program::{Origin, Placed};

#[derive(Default)]
pub struct Gathered {
    /// Each included file once, with the `include` in the first file that leads there.
    pub included: Vec<(FileId, Span)>,
    pub items: Vec<Placed>,
    pub diagnostics: Vec<Diagnostic>,
    /// The files whose `include`s are being followed.
    open: Vec<FileId>,
}

impl Gathered {
    pub fn new(file: FileId, neighbours: &mut dyn Neighbours) -> Self {
        let mut gathered = Self::default();
        gathered.add(file, None, neighbours);
        gathered
    }

    fn add(&mut self, file: FileId, through: Option<Span>, neighbours: &mut dyn Neighbours) {
        self.open.push(file);
        for chunk in &neighbours.syntax::<File>(&Lustre, file).chunks {
            let place = |span: Span| span.placed(file, chunk.start);
            let items = chunk.items.iter().cloned();
            (self.items).extend(items.map(|item| Placed {
                item,
                file,
                origin: Origin::At(chunk.start),
            }));
            (self.diagnostics).extend(chunk.diagnostics.iter().map(|d| d.clone().moved(place)));
            if let Some(include) = &chunk.include {
                let span = place(include.path.span);
                self.include(include, span, through.unwrap_or(span), neighbours);
            }
        }
        self.open.pop();
    }

    fn include(
        &mut self,
        include: &Include,
        span: Span,
        through: Span,
        neighbours: &mut dyn Neighbours,
    ) {
        let name = &*include.path.text;
        let refusal = |message: String| Diagnostic::error(Code::Limit, span, message);
        if self.open.len() > INCLUDE_DEPTH {
            let message = format!("includes are nested more than {INCLUDE_DEPTH} deep");
            return self.diagnostics.push(refusal(message));
        }
        let folder = neighbours.path(span.file).and_then(Path::parent);
        let folder = folder.unwrap_or(Path::new("")).to_owned();
        let mut file = neighbours.file_at(&folder.join(name));
        // It may have been written on Windows.
        if name.contains('\\') && neighbours.unreadable(file).is_some() {
            file = neighbours.file_at(&folder.join(name.replace('\\', "/")));
        }
        if let Some(reason) = neighbours.unreadable(file) {
            let message = format!("cannot include `{name}`: {reason}");
            let severity = if include.is_library {
                Severity::Warning
            } else {
                Severity::Error
            };
            (self.diagnostics).push(Diagnostic::new(severity, Code::Unreadable, span, message));
        }
        if self.open.contains(&file) {
            let message = format!("`{name}` includes itself, which would never end");
            self.diagnostics.push(refusal(message));
        } else if self.included.iter().all(|&(known, _)| known != file) {
            self.included.push((file, through));
            self.add(file, Some(through), neighbours);
        }
    }
}

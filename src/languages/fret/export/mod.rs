//! FRET's JSON: requirements, variables, or both.

mod assembly;
mod json;

use std::ops::Range;
use std::sync::Arc;

use serde_json::value::RawValue;

use super::component::{At, DataType, Note, Requirement, Role, Variable};
use super::syntax::{self, Assignment, Input, Lexicon, Reading};
use crate::languages::Parsed;
use crate::source::{Code, Diagnostic, FileId, Span, Text};
use crate::syntax::tree::Name;
use crate::typing::Token;
pub use assembly::{Group, components, groups};
use json::{Record, Stored};

#[derive(Debug)]
pub struct Export {
    file: FileId,
    requirements: Vec<Exported<Requirement>>,
    /// Each with the name of its component.
    variables: Vec<(Arc<str>, Exported<Variable>)>,
    /// Why nothing could be read.
    pub error: Option<Diagnostic>,
}

#[derive(Debug)]
pub struct Exported<T> {
    project: String,
    /// The sentence or the assignment.
    pub text: String,
    pub part: Arc<T>,
}

impl Export {
    pub fn parse(file: FileId, text: &str) -> Self {
        let mut export = Self {
            file,
            requirements: Vec::new(),
            variables: Vec::new(),
            error: None,
        };
        let records = json::records(text).unwrap_or_else(|error| {
            export.error = Some(malformed(&error, text).moved(|span| span.placed(file, 0)));
            Vec::new()
        });
        let reader = Reader(text);
        for record in &records {
            if record.fulltext.is_some() || record.reqid.is_some() {
                let number = export.requirements.len() + 1;
                export.requirements.push(reader.requirement(record, number));
            } else {
                export.variables.extend(reader.variable(record));
            }
        }
        export
    }

    fn at<T>(&self, exported: &Exported<T>) -> At<T> {
        At {
            file: self.file,
            origin: 0,
            part: exported.part.clone(),
        }
    }

    fn start(&self) -> Span {
        Span::default().placed(self.file, 0)
    }
}

fn malformed(error: &serde_json::Error, text: &str) -> Diagnostic {
    let lines = text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let start = text.floor_char_boundary(at);
    let span = Span::relative(
        start as u32,
        text.ceil_char_boundary((start + 1).min(text.len())) as u32,
    );
    let told = error.to_string();
    let reason = told
        .rsplit_once(" at line ")
        .map_or(&*told, |(reason, _)| reason);
    let what = if error.is_data() {
        "an export of FRET"
    } else {
        "JSON"
    };
    Diagnostic::error(Code::Syntax, span, format!("this is not {what}: {reason}"))
}

/// Holds the text of the file.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    /// `None` if it is missing or blank.
    fn string(&self, raw: Option<&RawValue>) -> Option<Stored> {
        Some(Stored::new(raw?, self.0)).filter(|stored| !stored.text.trim().is_empty())
    }

    fn text(&self, raw: Option<&RawValue>) -> String {
        self.string(raw).unwrap_or_default().text
    }

    fn notes(&self, fields: &[(&'static str, Option<&RawValue>)]) -> Vec<Note> {
        let note = |&(label, raw): &(&'static str, _)| {
            let stored = self.string(raw)?;
            Some(Note {
                label,
                span: stored.span(),
                text: stored.text,
            })
        };
        fields.iter().filter_map(note).collect()
    }

    fn requirement(&self, record: &Record, number: usize) -> Exported<Requirement> {
        let any = record
            .fulltext
            .or(record.reqid)
            .map(|raw| Stored::new(raw, self.0).span());
        let sentence = self.string(record.fulltext).unwrap_or_default();
        let mut reading = Reading::new(&lex(&sentence, false));
        if sentence.text.is_empty() {
            reading.span = any.unwrap_or_default();
        }
        let id = match self.string(record.reqid) {
            Some(id) => Name {
                text: id.text.trim().replace(char::is_control, " ").into(),
                span: id.span(),
            },
            None => Name {
                text: format!("unnamed-{number}").into(),
                span: reading.span,
            },
        };
        let requirement = Requirement {
            is_assumption: Requirement::is_assumed_by_id(&id.text),
            id,
            span: reading.span,
            keyword: None,
            reading,
            notes: self.notes(&[
                ("rationale", record.rationale),
                ("comments", record.comments),
                ("parent", record.parent_reqid),
                ("status", record.status),
            ]),
        };
        Exported {
            project: self.text(record.project),
            text: sentence.text,
            part: Arc::new(requirement),
        }
    }

    fn variable(&self, record: &Record) -> Option<(Arc<str>, Exported<Variable>)> {
        let name =
            (self.string(record.variable_name)).filter(|_| self.text(record.modeldoc) != "true")?;
        let (role, assignment) = match self.text(record.role).trim() {
            "Mode" => (Some(Role::Internal), record.mode_requirement),
            other => (Role::named(other), record.assignment),
        };
        let assignment = self
            .string(assignment)
            .filter(|_| role == Some(Role::Internal));
        let span = assignment.iter().fold(name.span(), |name, assignment| {
            let own = assignment.span();
            Span::relative(name.start.min(own.start), name.end.max(own.end))
        });
        // FRET takes a type that it does not know for a number.
        let ty = self.string(record.data_type).and_then(|ty| {
            let guess = if ty.text.contains("int") {
                "integer"
            } else {
                "double"
            };
            DataType::named(ty.text.trim()).or(DataType::named(guess))
        });
        let variable = Variable {
            name: Name {
                text: syntax::canonical(&name.text),
                span: name.span(),
            },
            span,
            role,
            ty: ty.filter(|_| role != Some(Role::Function)),
            is_faulty: false,
            assignment: (assignment.as_ref()).map(|stored| Assignment::new(&lex(stored, true))),
            notes: self.notes(&[("description", record.description)]),
        };
        let exported = Exported {
            project: self.text(record.project),
            text: assignment.unwrap_or_default().text,
            part: Arc::new(variable),
        };
        Some((
            syntax::canonical(&self.text(record.component_name)),
            exported,
        ))
    }
}

fn lex(stored: &Stored, is_lustre: bool) -> Input<'_> {
    let lexicon = Lexicon {
        is_lustre,
        has_comments: false,
    };
    Input::new(&stored.text, lexicon, |at| stored.place(at))
}

impl Parsed for Export {
    fn reparsed(self: Arc<Self>, text: &str, _: Range<usize>, _: usize) -> Arc<dyn Parsed> {
        Arc::new(Self::parse(self.file, text))
    }

    fn tokens(&self, _: FileId, _: &Text) -> Vec<Token> {
        Vec::new()
    }

    fn blocks(&self, _: FileId) -> Vec<Span> {
        Vec::new()
    }

    fn comments(&self, _: FileId, _: &Text, _: Option<u32>) -> Vec<Span> {
        Vec::new()
    }

    fn knows_every_use(&self, _: Span) -> bool {
        false
    }
}

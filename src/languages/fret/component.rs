//! A component with its variables and requirements, as both stored forms give it.

use std::ops::Deref;
use std::sync::Arc;

use super::syntax::{Assignment, Body, Reading};
use crate::contract::{Insertion, Sort};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::tree::Name;

/// Its own spans are places in a file.
pub struct Component {
    pub name: Name,
    /// How its sentences call it. Only an export of several projects can give it another name.
    pub subject: Arc<str>,
    pub span: Span,
    pub variables: Vec<At<Variable>>,
    pub requirements: Vec<At<Requirement>>,
    /// Whether some text of it could not be read, which is reported already.
    pub is_faulty: bool,
    pub storage: Storage,
}

pub enum Storage {
    /// With the places for a new variable and for a new assumption.
    Text {
        variable: Insertion,
        assumption: Insertion,
    },
    Export,
}

/// Something whose spans count from `origin`, so that it outlives edits elsewhere.
pub struct At<T> {
    pub file: FileId,
    pub origin: u32,
    pub part: Arc<T>,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub span: Span,
    pub role: Option<Role>,
    pub ty: Option<DataType>,
    /// Whether its declaration has an error, which is reported already.
    pub is_faulty: bool,
    pub assignment: Option<Assignment>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Internal,
    Function,
}

#[derive(Clone, Copy, Debug)]
pub struct DataType {
    pub name: &'static str,
    pub sort: Sort,
}

#[derive(Debug)]
pub struct Requirement {
    pub id: Name,
    /// The whole declaration, or in an export only the sentence.
    pub span: Span,
    /// The word `requirement` or `assumption`.
    pub keyword: Option<Span>,
    pub is_assumption: bool,
    pub reading: Reading,
    pub notes: Vec<Note>,
}

/// Free text under one of [`LABELS`].
#[derive(Clone, Debug)]
pub struct Note {
    pub label: &'static str,
    pub text: String,
    pub span: Span,
}

pub const LABELS: [&str; 6] = [
    "rationale",
    "comments",
    "parent",
    "status",
    "description",
    "project",
];

/// FRET's check knows no ranges: to it each integer type is the unbounded one.
pub const DATA_TYPES: [(&str, Sort); 16] = [
    ("boolean", Sort::Bool),
    ("integer", Sort::Int),
    ("double", Sort::Real),
    ("single", Sort::Real),
    ("unsigned integer", Sort::Int),
    ("int8", Sort::Int),
    ("int16", Sort::Int),
    ("int32", Sort::Int),
    ("int64", Sort::Int),
    ("uint8", Sort::Int),
    ("uint16", Sort::Int),
    ("uint32", Sort::Int),
    ("uint64", Sort::Int),
    ("bool", Sort::Bool),
    ("int", Sort::Int),
    ("real", Sort::Real),
];

impl DataType {
    pub fn named(written: &str) -> Option<Self> {
        let mut types = DATA_TYPES.into_iter();
        let (name, sort) = types.find(|(name, _)| name.eq_ignore_ascii_case(written))?;
        Some(Self { name, sort })
    }
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Input, Self::Output, Self::Internal, Self::Function];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Internal => "internal",
            Self::Function => "function",
        }
    }

    pub fn named(written: &str) -> Option<Self> {
        (Self::ALL.into_iter()).find(|role| role.keyword().eq_ignore_ascii_case(written))
    }
}

impl Variable {
    /// What must still be said about it.
    pub fn lack(&self) -> Option<&'static str> {
        Some(match (self.role, self.ty) {
            (Some(Role::Function), _) => return None,
            (None, None) => "role or type",
            (None, Some(_)) => "role",
            (Some(_), None) => "type",
            (Some(Role::Internal), _) if self.assignment.is_none() => "assignment",
            _ => return None,
        })
    }
}

impl Requirement {
    /// FRET's own rule.
    pub fn is_assumed_by_id(id: &str) -> bool {
        id.to_lowercase().contains("assumption")
    }

    pub fn is_informal(&self) -> bool {
        matches!(self.reading.body, Body::Informal)
    }
}

pub fn note<'a>(notes: &'a [Note], label: &str) -> Option<&'a Note> {
    notes.iter().find(|note| note.label == label)
}

impl<T> At<T> {
    pub fn place(&self, span: Span) -> Span {
        span.placed(self.file, self.origin)
    }

    pub fn placed(&self, name: &Name) -> Name {
        Name {
            text: name.text.clone(),
            span: self.place(name.span),
        }
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> Diagnostic {
        diagnostic.clone().moved(|span| self.place(span))
    }
}

impl<T> Clone for At<T> {
    fn clone(&self) -> Self {
        Self {
            part: self.part.clone(),
            ..*self
        }
    }
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.part
    }
}

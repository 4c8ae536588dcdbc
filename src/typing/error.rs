//! What can be wrong with names, types and definitions, as data. [`super::wording`] words it.

use std::sync::Arc;

use super::types::Type;
use crate::contract::Number;
use crate::source::{Code, Severity, Span};

type Text = Arc<str>;

/// Warnings too. Its spans count from where the span that it is reported at does.
#[derive(Clone, Debug)]
pub enum Error {
    Unknown {
        kind: NameKind,
        name: Text,
        /// The name that was likely meant.
        meant: Option<Text>,
    },
    /// The name is declared, but as another kind of thing.
    WrongKind {
        name: Text,
        wanted: NameKind,
        found: NameKind,
    },
    ModeOutsideContract,
    DeclaredTwice {
        name: Text,
        first: Span,
    },
    ImportedTwice(Text),

    Mismatch {
        wanted: Type,
        found: Type,
        /// The value of what was found, if that is an integer literal.
        literal: Option<Box<Number>>,
    },
    BadOperand {
        wanted: Operand,
        found: Type,
    },
    ValueCount {
        wanted: usize,
        found: usize,
    },
    ListLength {
        callee: Text,
        list: List,
        wanted: usize,
        found: usize,
    },
    NotARecord(Type),
    HasNoFields(Type),
    MissingField(Text),
    NotAnArray(Type),
    HasNoIndex(Type),
    BadTupleIndex {
        last: usize,
    },
    NegativeSize(Box<Number>),
    NoSuchBits {
        ty: Type,
        high: u32,
        low: u32,
    },
    IncompleteMerge(Type),
    WrongClock,

    NotAParameter(Text),
    CannotBeDefined(Text),
    DefinedTwice {
        name: Text,
        first: Span,
    },
    NoEquation(Text),
    NoEquationInBranch(Text),
    NotInFrame(Text),
    LastOutsideFrame,

    Recursive(Text),
    Circular {
        name: Text,
        through: Vec<(Span, Text)>,
    },
    MissingExpression,
    Unsupported(Text),
    Limit(Limit),

    UnguardedPre(Type),
    NothingToKeep,
    /// The environment picks the value of a variable that has no equation.
    Unconstrained(Text),
    EmptySubrange {
        low: i128,
        high: i128,
    },
    /// The index counts from 0.
    IndexOutOfRange {
        index: Box<Number>,
        cells: usize,
        is_update: bool,
    },
    IgnoredProperty,
    /// Its span is the `b -> c` of `a = b -> c`.
    LooseArrow,
    AssumptionOnOutput(Text),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Value,
    Variable,
    Type,
    Node,
    Contract,
    Field,
    Mode,
    Import,
}

/// What an operator takes.
#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Number,
    Integer,
    Machine,
}

#[derive(Clone, Copy, Debug)]
pub enum List {
    Arguments,
    Defaults,
    Results,
}

/// One of [`crate::syntax::limits`].
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Scalars,
    TypeNesting,
    MachineBits,
    NumberBits,
    ContractSize,
    FileSize,
    DependencyChain,
}

impl Error {
    pub fn unknown(kind: NameKind, name: &Text) -> Self {
        let (name, meant) = (name.clone(), None);
        Self::Unknown { kind, name, meant }
    }

    pub fn mismatch(wanted: &Type, found: &Type) -> Self {
        Self::Mismatch {
            wanted: wanted.clone(),
            found: found.clone(),
            literal: None,
        }
    }

    pub fn code(&self) -> Code {
        use Error::*;
        match self {
            Unknown { .. } | WrongKind { .. } | ModeOutsideContract => Code::UnknownName,
            DeclaredTwice { .. } | ImportedTwice(_) => Code::DuplicateName,
            Mismatch { .. } | BadOperand { .. } | ValueCount { .. } => Code::TypeMismatch,
            ListLength { .. } | NoSuchBits { .. } | BadTupleIndex { .. } => Code::TypeMismatch,
            NotARecord(_) | HasNoFields(_) | MissingField(_) | NotAnArray(_) => Code::TypeMismatch,
            HasNoIndex(_) | NegativeSize(_) | IncompleteMerge(_) | WrongClock => Code::TypeMismatch,
            NotAParameter(_) | CannotBeDefined(_) | DefinedTwice { .. } => Code::Definition,
            NoEquation(_) | NoEquationInBranch(_) | Unconstrained(_) => Code::Definition,
            NotInFrame(_) | LastOutsideFrame => Code::Definition,
            Recursive(_) | Circular { .. } => Code::Cycle,
            MissingExpression => Code::Syntax,
            Unsupported(_) => Code::Unsupported,
            Limit(_) => Code::Limit,
            UnguardedPre(_) | NothingToKeep => Code::UnguardedPre,
            EmptySubrange { .. } => Code::EmptyType,
            IndexOutOfRange { .. } => Code::IndexOutOfRange,
            LooseArrow => Code::ArrowPrecedence,
            IgnoredProperty => Code::IgnoredAnnotation,
            AssumptionOnOutput(_) => Code::AssumptionOnOutput,
        }
    }

    /// An error stops the contracts that need the text that it is in.
    pub fn severity(&self) -> Severity {
        use Error::*;
        match self {
            UnguardedPre(_) | NothingToKeep | Unconstrained(_) | IgnoredProperty => {
                Severity::Warning
            }
            EmptySubrange { .. } | IndexOutOfRange { .. } | AssumptionOnOutput(_) => {
                Severity::Warning
            }
            LooseArrow => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

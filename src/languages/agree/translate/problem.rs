//! What can be wrong with a model, but for its syntax and what the type checker finds.

use std::sync::Arc;

use crate::source::Span;
use crate::syntax::tree::{Name, Namespace};
use crate::typing::check::nearest;

pub type Resolved<T> = Result<T, Problem>;

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub span: Span,
    pub fault: Arc<Fault>,
}

#[derive(Debug, PartialEq)]
pub enum Fault {
    Unknown(Unknown),
    /// A package that is absent or ambiguous.
    NoPackage(Arc<str>),
    /// A name that `owner`, a feature group, an enumeration or the like, does not have.
    NoMember {
        owner: Arc<str>,
        kind: &'static str,
        name: Arc<str>,
        nearest: Option<Arc<str>>,
    },
    /// A name that matches these two but for its case, and none exactly.
    Ambiguous(Arc<str>, [Arc<str>; 2]),
    /// With the place of the first declaration.
    Duplicate(Arc<str>, Span),
    /// Something is wrong with what this name stands for.
    Flawed(Arc<str>, Flaw),
    /// A use of a name whose declaration has a problem.
    Unusable(Arc<str>, Problem),
    Unsupported(Construct),
    NotAnEventPort,
    AssertInType,
    TooManyPorts,
    TooManyModes,
}

#[derive(Debug, PartialEq)]
pub struct Unknown {
    pub wanted: Wanted,
    pub name: Arc<str>,
    /// The key of the package that was searched.
    pub package: Arc<str>,
    /// Whether that package was named, or is the one that the name stands in.
    pub is_qualified: bool,
    /// The closest spelling in the component or the node around it.
    pub nearest: Option<Arc<str>>,
}

/// What a name must stand for where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Value,
    Function,
    /// One of an annex, or a data classifier.
    Type,
    Data,
    FeatureGroup,
    Classifier,
    Property,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    HoldsItself,
    ExtendsItself,
    HasSyntaxError,
    Opaque,
    NeedsList(&'static str),
    NeedsRange(&'static str),
    BadRange,
    BadBaseType,
    BadEnumerators,
    NoPort,
    NoData,
    NoDataType,
    NoGroupType,
    IsGroup,
    NoEnumeration,
    NoConstant,
    OutsideComponent,
    HiddenVariable,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Construct {
    InOutPort,
    GroupArray,
    Prototype,
    ComponentAsType,
    EnumeratorsOnSubcomponent,
    SeveralDimensions,
    OddSize,
    OddBound,
    OddPropertyValue,
    OddOpenProperty,
    RealTime,
    Tag,
}

impl Fault {
    pub fn at(self, span: Span) -> Problem {
        let fault = Arc::new(self);
        Problem { span, fault }
    }

    /// `owner` has no `kind` called `name`, but those in `known`.
    pub fn no_member<'a>(
        owner: &Arc<str>,
        kind: &'static str,
        name: &Name,
        known: impl Iterator<Item = &'a Arc<str>>,
    ) -> Problem {
        let fault = Self::NoMember {
            owner: owner.clone(),
            kind,
            name: name.text.clone(),
            nearest: nearest(&name.text, known),
        };
        fault.at(name.span)
    }
}

impl Flaw {
    pub fn of(self, name: &Name) -> Problem {
        Fault::Flawed(name.text.clone(), self).at(name.span)
    }
}

impl Construct {
    pub fn at(self, span: Span) -> Problem {
        Fault::Unsupported(self).at(span)
    }
}

impl Problem {
    /// The same problem, at a use of `name`.
    pub fn at_use(&self, name: &Name) -> Self {
        Fault::Unusable(name.text.clone(), self.clone()).at(name.span)
    }
}

impl Wanted {
    pub fn namespace(self) -> Namespace {
        match self {
            Self::Value | Self::Property => Namespace::Value,
            Self::Function => Namespace::Node,
            Self::Type | Self::Data | Self::FeatureGroup | Self::Classifier => Namespace::Type,
        }
    }
}

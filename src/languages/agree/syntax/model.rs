//! What is kept of AADL outside its annexes.

use std::sync::Arc;

use super::annex::Spec;
use super::path::Path;
use crate::contract::Number;
use crate::source::Span;
use crate::syntax::tree::Name;

/// A part of a package or of a property set.
#[derive(Debug)]
pub enum Entry {
    /// `package P` or `property set P`
    Start(Name, Span),
    With(Vec<Name>),
    Rename(Rename),
    Classifier(Arc<Classifier>),
    /// `annex agree {**`
    LibraryStart(Span),
    Spec(Arc<Spec>),
    /// `**}`
    LibraryEnd(Span),
    Property(Arc<Property>),
    /// `end P;`
    End(Name, Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rename {
    /// `alias renames package P;`
    Package { alias: Name, target: Name },
    /// `alias renames data P::T;`, where the alias is `T` if there is none.
    Classifier { alias: Option<Name>, target: Path },
    /// `renames P::all;`
    All(Name),
}

#[derive(Debug)]
pub struct Classifier {
    /// `T`, or `T.i` for an implementation.
    pub name: Name,
    /// For an implementation, the name of its type.
    pub implements: Option<Name>,
    pub span: Span,
    /// Its name after `end`.
    pub ending: Option<Span>,
    pub category: Category,
    pub extends: Option<Path>,
    /// The feature group type whose features this one has with their directions reversed.
    pub inverse_of: Option<Path>,
    /// Features, or the subcomponents of an implementation.
    pub members: Vec<Member>,
    pub prototypes: Vec<Name>,
    pub modes: Vec<Name>,
    pub properties: Vec<Association>,
    pub annexes: Vec<Annex>,
    /// Whether a syntax error outside the annexes may have hidden a part of it.
    pub broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Data,
    FeatureGroup,
    Component,
}

/// Only one of AGREE has statements.
#[derive(Debug)]
pub struct Annex {
    pub span: Span,
    pub specs: Vec<Arc<Spec>>,
    /// The modes in which it holds. With none, it holds in all.
    pub modes: Vec<Name>,
}

#[derive(Debug)]
pub struct Member {
    pub name: Name,
    pub span: Span,
    pub kind: MemberKind,
    pub direction: Option<Direction>,
    pub classifier: Option<Path>,
    pub dimensions: Vec<Value>,
    pub properties: Vec<Association>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemberKind {
    Port {
        data: bool,
        event: bool,
    },
    Group {
        inverse: bool,
    },
    Data,
    /// Any other subcomponent.
    Part,
    Other,
    /// It has a syntax error after its name.
    Unread,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    Both,
}

#[derive(Debug)]
pub struct Association {
    pub property: Path,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Bool(bool),
    Number(Literal, Option<Name>),
    /// Its span is that of the text between the quotes.
    String(Name),
    /// An enumeration literal, a property constant or another property.
    Name(Path),
    Negated(Box<Value>),
    Classifier(Path),
    Range(Box<[Value; 2]>),
    List(Vec<Value>),
    /// Anything else, such as a record or a value for each mode.
    Other,
}

#[derive(Clone, Debug)]
pub struct Literal {
    pub number: Number,
    pub is_real: bool,
}

/// A declaration in a property set.
#[derive(Debug)]
pub struct Property {
    pub name: Name,
    pub kind: PropertyKind,
    pub ty: PropertyType,
    /// A constant's value, or a property's default.
    pub value: Option<Value>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyKind {
    Definition,
    Constant,
    Type,
}

#[derive(Clone, Debug)]
pub enum PropertyType {
    Boolean,
    Number {
        is_real: bool,
        range: Option<Box<[Value; 2]>>,
        units: Option<Box<PropertyType>>,
    },
    Units(Vec<UnitOfMeasure>),
    Named(Path),
    Other,
}

#[derive(Clone, Debug)]
pub struct UnitOfMeasure {
    pub name: Name,
    /// `ms => us * 1000`. The base unit has none.
    pub multiple: Option<(Name, Number)>,
}

impl Classifier {
    pub fn specs(&self) -> impl Iterator<Item = &Arc<Spec>> {
        self.annexes.iter().flat_map(|annex| &annex.specs)
    }

    /// Where it declares a feature, a subcomponent or a variable of this name.
    pub fn declares(&self, name: &str) -> Option<Span> {
        let members = self.members.iter().map(|member| &member.name);
        let names = members.chain(self.specs().flat_map(|spec| spec.variables()));
        let alike = names.filter(|one| one.text.eq_ignore_ascii_case(name));
        Some(alike.min_by_key(|one| *one.text != *name)?.span)
    }
}

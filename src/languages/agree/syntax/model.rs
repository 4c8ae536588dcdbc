//! What is kept of an AADL file. A name's text may be qualified, as in `Types::Speed.impl`.

use std::sync::Arc;

use crate::contract::Number;
use crate::source::Span;
use crate::syntax::tree::{Claim, Declaration, ExprId, ItemKind, Name, Tree};

/// A package or a property set.
#[derive(Debug)]
pub struct Package {
    pub name: Name,
    pub span: Span,
    /// Its name after `end`.
    pub ending: Option<Span>,
    pub withs: Vec<Name>,
    pub renames: Vec<Rename>,
    pub classifiers: Vec<Arc<Classifier>>,
    /// The statements of its AGREE library.
    pub specs: Vec<Arc<Spec>>,
    /// A property set's constants, and its properties with their defaults.
    pub properties: Vec<Association>,
}

#[derive(Debug)]
pub enum Rename {
    /// `alias renames package P;`
    Package { alias: Name, target: Name },
    /// `alias renames data P::T;`, where the alias is `T` if there is none.
    Classifier { alias: Name, target: Name },
    /// `renames P::all;`
    All(Name),
}

#[derive(Debug)]
pub struct Classifier {
    /// `T`, or `T.i` for an implementation.
    pub name: Name,
    pub span: Span,
    /// Its name after `end`.
    pub ending: Option<Span>,
    pub category: Category,
    pub extends: Option<Name>,
    /// The feature group type whose features this one has with their directions reversed.
    pub inverse_of: Option<Name>,
    /// Features, or the subcomponents of an implementation.
    pub members: Vec<Member>,
    pub properties: Vec<Association>,
    pub specs: Vec<Arc<Spec>>,
    /// Whether a syntax error outside the annex may have hidden a part of it.
    pub broken: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Data,
    FeatureGroup,
    Component,
}

#[derive(Debug)]
pub struct Member {
    pub name: Name,
    pub span: Span,
    pub kind: MemberKind,
    pub direction: Option<Direction>,
    pub classifier: Option<Name>,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    Both,
}

#[derive(Debug)]
pub struct Association {
    pub property: Name,
    pub value: Value,
}

#[derive(Debug)]
pub enum Value {
    Bool(bool),
    Int(Number),
    Real(Number),
    /// Its span is that of the text between the quotes.
    String(Name),
    /// An enumeration literal or a property constant.
    Name(Name),
    Negated(Box<Value>),
    Classifier(Name),
    Range(Box<[Value; 2]>),
    List(Vec<Value>),
    /// Anything else, such as a number with a unit or a value for each mode.
    Other,
}

/// A statement of an AGREE annex.
///
/// In its tree, `event(p)`, `enum(T, v)` and `Get_Property(c, p)` are calls, and the older
/// `Package.name` is a field, since only names can tell.
#[derive(Debug)]
pub struct Spec {
    pub span: Span,
    pub kind: SpecKind,
    pub tree: Tree,
    /// Whether it has a syntax error, which is reported already.
    pub broken: bool,
}

#[derive(Debug)]
pub enum SpecKind {
    Assume(Claim),
    Guarantee(Claim),
    /// `eq` or `property`. Without a definition, the component picks the values.
    Variables(Vec<Declaration>, Option<ExprId>),
    /// `agree_input`
    Inputs(Vec<Declaration>),
    /// A constant, type, function or node.
    Item(Name, ItemKind),
    /// `assert` or `assign`, which describe an implementation.
    Assert(ExprId),
    /// Has no bearing on a contract, such as a lemma.
    Ignored(Option<ExprId>),
}

impl Classifier {
    /// Where it declares a feature, a subcomponent or a variable of this name.
    pub fn declares(&self, name: &str) -> Option<Span> {
        let variables = self.specs.iter().flat_map(|spec| spec.variables());
        let members = self.members.iter().map(|member| &member.name);
        let mut names = members.chain(variables.map(|variable| &variable.name));
        Some(names.find(|one| one.text.eq_ignore_ascii_case(name))?.span)
    }

    /// For an implementation, the name of its type.
    pub fn implements(&self) -> Option<&str> {
        Some(self.name.text.split_once('.')?.0)
    }
}

impl Spec {
    pub fn variables(&self) -> &[Declaration] {
        match &self.kind {
            SpecKind::Variables(declared, _) | SpecKind::Inputs(declared) => declared,
            _ => &[],
        }
    }
}

//! What the translation of one declaration gives, and what it rests on.

use std::mem::Discriminant;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::syntax::model::Rename;
use super::super::unit::DeclaredBy;
use super::problem::{Problem, Resolved};
use crate::source::Span;
use crate::syntax::tree::{Item, Namespace};
use crate::typing::Definition;

/// A symbol by its name, which stays the same when its declaration is edited.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    /// In lower case.
    pub package: Arc<str>,
    pub namespace: Namespace,
    pub name: Arc<str>,
}

#[derive(Default)]
pub struct Record {
    /// The name of the package that the declaration lay in, in lower case.
    pub package: Arc<str>,
    pub items: Vec<Arc<Item>>,
    /// The numbers of the items that are contracts.
    pub contracts: Vec<usize>,
    /// Free constants, which other declarations may give too.
    pub open_properties: Vec<Arc<Item>>,
    pub problems: Vec<Problem>,
    pub references: Vec<(Span, Referent)>,
    /// What the items have no name for, such as feature groups.
    pub definitions: Vec<Definition>,
    /// The symbols whose items these use, each with the name in the declaration that leads there.
    pub needs: Vec<(Key, Span)>,
    /// Other text whose errors matter to it, likewise.
    pub borrowed: Vec<(Span, Span)>,
    pub basis: Basis,
}

pub enum Referent {
    Name(Span),
    /// By its name in lower case.
    Package(Arc<str>),
    Symbol(Key),
    /// Of a data classifier.
    Enumerator(Key, Arc<str>),
}

/// What was asked about the rest of the model. A record holds while the answers do.
#[derive(Default)]
pub struct Basis {
    /// How each package is spelt, if it is there.
    pub packages: FxHashMap<Arc<str>, Option<Arc<str>>>,
    pub renames: FxHashMap<Arc<str>, Vec<Rename>>,
    /// By a name in lower case.
    pub symbols: FxHashMap<Key, Vec<Outward>>,
    /// The declarations that were read, with the spans of their names. An edit changes those.
    pub opened: FxHashSet<(Key, Span)>,
    /// In the order in which they were first asked for, on which the blame for a cycle depends.
    pub data_types: indexmap::IndexMap<Key, Resolved<Arc<DataType>>, rustc_hash::FxBuildHasher>,
}

/// All that the user of a symbol knows of it, unless it opens the declaration.
pub type Outward = (Arc<str>, Discriminant<DeclaredBy>);

/// All that the user of a data classifier knows of it.
#[derive(Debug, PartialEq)]
pub struct DataType {
    /// Of its item.
    pub name: Arc<str>,
    /// For an enumeration, the classifier that lists the members.
    pub listed_by: Option<Key>,
    /// Each as it is declared, with its unique name.
    pub members: Vec<(Arc<str>, Arc<str>)>,
    /// Whether its values are not described. It then stands for an integer.
    pub opaque: bool,
}

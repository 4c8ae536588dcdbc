//! The names that a component declares or inherits.

use std::sync::Arc;

use super::super::syntax::annex::Spec;
use super::super::unit::Caseless;
use super::names::LocatedClassifier;
use super::problem::Problem;
use crate::syntax::tree::{Name, Namespace};

/// A port in a feature group is a variable named `group.port`, and the event of a port is one
/// named `event(port)`, which is how a user writes them.
pub struct Scope {
    pub lineage: Vec<LocatedClassifier>,
    /// The unique name of the component, with its modes.
    pub owner: Arc<str>,
    pub bindings: Caseless<Binding>,
}

pub struct Binding {
    pub name: Name,
    /// Where in the lineage it is declared. No ancestor of that classifier sees it.
    pub generation: usize,
    pub bound: Bound,
}

pub enum Bound {
    Variable,
    Group,
    /// A subcomponent, with the lineage of its classifier as far as that is known. Also a feature
    /// with a syntax error.
    Part(Vec<LocatedClassifier>),
    /// This is an error only if the annex names it.
    Unusable(Problem),
    /// What this statement defines, or a member of its enum.
    Defined(Arc<Spec>),
}

impl Scope {
    pub fn bind(&mut self, namespace: Namespace, name: Name, generation: usize, bound: Bound) {
        (self.bindings.entry(namespace, &name.text)).push(Binding {
            name,
            generation,
            bound,
        });
    }

    /// A port or an event, by a name that only features can have, or that is bound first.
    pub fn feature(&self, name: &str) -> Option<&Binding> {
        self.bindings.alike(Namespace::Value, name).first()
    }
}

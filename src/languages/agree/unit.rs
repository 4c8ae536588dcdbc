//! A package with a table of its names.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::syntax::Package;
use super::syntax::annex::Spec;
use super::syntax::model::{Classifier, Property};
use crate::source::Span;
use crate::syntax::tree::{Name, Namespace};

pub struct Unit {
    pub package: Package,
    /// Its name in lower case.
    pub key: Arc<str>,
    symbols: Caseless<Symbol>,
}

#[derive(Clone)]
pub struct Symbol {
    pub name: Name,
    pub declaration: DeclaredBy,
}

#[derive(Clone)]
pub enum DeclaredBy {
    /// What this statement defines, or a member of its enum.
    Spec(Arc<Spec>),
    Classifier(Arc<Classifier>),
    Property(Arc<Property>),
}

/// How hard to look for a package.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Without a search for other projects, since nothing but the editor needs it.
    Near,
    Far,
}

/// Why a package is not at hand.
#[derive(Clone)]
pub enum Missing {
    /// With a project that `.project` names and that was not found, if there is one.
    Absent(Option<String>),
    /// Two files that are equally near declare it.
    Ambiguous([Span; 2]),
}

/// Keeps together all that have one name but for its case.
pub struct Caseless<T>([FxHashMap<String, SmallVec<[T; 1]>>; 4]);

impl<T> Default for Caseless<T> {
    fn default() -> Self {
        Self(Default::default())
    }
}

impl<T> Caseless<T> {
    pub fn entry(&mut self, namespace: Namespace, name: &str) -> &mut SmallVec<[T; 1]> {
        (self.0[namespace as usize].entry(name.to_ascii_lowercase())).or_default()
    }

    pub fn alike(&self, namespace: Namespace, name: &str) -> &[T] {
        let table = &self.0[namespace as usize];
        let found = match name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            true => table.get(&name.to_ascii_lowercase()),
            false => table.get(name),
        };
        found.map_or(&[], SmallVec::as_slice)
    }

    pub fn all(&self, namespace: Namespace) -> impl Iterator<Item = &T> {
        self.0[namespace as usize].values().flatten()
    }
}

impl Unit {
    pub fn new(package: Package) -> Self {
        let mut symbols = Caseless::default();
        let mut add = |namespace, name: &Name, declaration| {
            let name = name.clone();
            (symbols.entry(namespace, &name.text)).push(Symbol { name, declaration });
        };
        for spec in &package.specs {
            for (namespace, name) in spec.definitions() {
                add(namespace, name, DeclaredBy::Spec(spec.clone()));
            }
        }
        for one in &package.classifiers {
            add(
                Namespace::Type,
                &one.name,
                DeclaredBy::Classifier(one.clone()),
            );
        }
        for one in &package.properties {
            add(
                Namespace::Value,
                &one.name,
                DeclaredBy::Property(one.clone()),
            );
        }
        Self {
            key: package.name.text.to_ascii_lowercase().into(),
            package,
            symbols,
        }
    }

    pub fn symbols(&self) -> &Caseless<Symbol> {
        &self.symbols
    }

    pub fn qualify(&self, name: &str) -> Arc<str> {
        format!("{}::{name}", self.package.name.text).into()
    }
}

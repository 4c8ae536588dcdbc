//! The only way from one declaration to others. It notes each question and its answer.

use std::mem::{self, discriminant};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::syntax::model::Rename;
use super::super::unit::{DeclaredBy, Missing, Reach, Symbol, Unit};
use super::problem::Problem;
use super::record::{Basis, Key, Outward, Record, Referent};
use crate::source::{FileId, Span};
use crate::syntax::tree::{Name, Namespace};

/// More problems than this in one declaration are not reported.
const MOST_PROBLEMS: usize = 200;

/// It is given the name in lower case.
pub type FindPackage<'a> = dyn FnMut(&str, Reach) -> Result<Arc<Unit>, Missing> + 'a;
/// By their names in lower case.
pub type Units = FxHashMap<Arc<str>, Result<Arc<Unit>, Missing>>;

/// Something with the package in which its own names are looked up.
#[derive(Clone)]
pub struct Located<T> {
    pub unit: Arc<Unit>,
    pub it: T,
}

pub fn locate<T>(unit: &Arc<Unit>, it: T) -> Located<T> {
    let unit = unit.clone();
    Located { unit, it }
}

/// A symbol, whose declaration is at hand only through [`Lookup::open`].
#[derive(Clone)]
pub struct Found {
    pub key: Key,
    pub unit: Arc<Unit>,
    symbol: Symbol,
}

impl Found {
    pub fn new(unit: &Arc<Unit>, namespace: Namespace, symbol: &Symbol) -> Self {
        Self {
            key: Key {
                package: unit.key.clone(),
                namespace,
                name: symbol.name.text.clone(),
            },
            unit: unit.clone(),
            symbol: symbol.clone(),
        }
    }

    /// Its span must not outlive the declaration.
    pub fn declared_name(&self) -> &Name {
        &self.symbol.name
    }

    pub fn is_classifier(&self) -> bool {
        matches!(self.symbol.declaration, DeclaredBy::Classifier(_))
    }

    pub fn is_property(&self) -> bool {
        matches!(self.symbol.declaration, DeclaredBy::Property(_))
    }
}

pub struct Lookup<'a> {
    find_package: &'a mut FindPackage<'a>,
    pub units: Units,
    pub current: Current,
}

/// The declaration that is being translated.
#[derive(Default)]
pub struct Current {
    piece: FileId,
    /// The name in it that leads to what is being read.
    pub via: Span,
    pub record: Record,
}

impl<'a> Lookup<'a> {
    pub fn new(find_package: &'a mut FindPackage<'a>) -> Self {
        Self {
            find_package,
            units: Units::default(),
            current: Current::default(),
        }
    }

    /// Turns to the declaration at `span`. Gives what [`Self::leave`] needs to come back.
    pub fn enter(&mut self, unit: &Unit, span: Span) -> Current {
        let inner = Current {
            piece: span.file,
            via: span,
            record: Record {
                package: unit.key.clone(),
                ..Record::default()
            },
        };
        let outer = mem::replace(&mut self.current, inner);
        drop(self.unit(&unit.key));
        outer
    }

    pub fn leave(&mut self, outer: Current) -> Record {
        mem::replace(&mut self.current, outer).record
    }

    pub fn record(&mut self) -> &mut Record {
        &mut self.current.record
    }

    /// Notes nothing.
    pub fn load(&mut self, key: &Arc<str>) -> Option<&Arc<Unit>> {
        self.load_within(key, Reach::Far)
    }

    pub fn load_within(&mut self, key: &Arc<str>, reach: Reach) -> Option<&Arc<Unit>> {
        if !self.units.contains_key(key) {
            self.units
                .insert(key.clone(), (self.find_package)(key, reach));
        }
        self.units[key].as_ref().ok()
    }

    pub fn unit(&mut self, name: &str) -> Option<Arc<Unit>> {
        let key: Arc<str> = name.to_ascii_lowercase().into();
        let unit = self.load(&key).cloned();
        let spelling = unit.as_ref().map(|unit| unit.package.name.text.clone());
        self.record().basis.packages.insert(key, spelling);
        unit
    }

    pub fn renames<'u>(&mut self, unit: &'u Unit) -> &'u [Rename] {
        let noted = self.record().basis.renames.entry(unit.key.clone());
        noted.or_insert_with(|| unit.package.renames.clone());
        &unit.package.renames
    }

    /// All that have this name but for its case.
    pub fn alike(&mut self, unit: &Arc<Unit>, namespace: Namespace, name: &str) -> Vec<Found> {
        let key = Key {
            package: unit.key.clone(),
            namespace,
            name: name.to_ascii_lowercase().into(),
        };
        let symbols = unit.symbols().alike(namespace, &key.name);
        let noted = self.record().basis.symbols.entry(key);
        noted.or_insert_with(|| symbols.iter().map(outward).collect());
        (symbols
            .iter()
            .map(|symbol| Found::new(unit, namespace, symbol)))
        .collect()
    }

    pub fn open<'f>(&mut self, found: &'f Found) -> &'f Symbol {
        let opened = (found.key.clone(), found.symbol.name.span);
        self.record().basis.opened.insert(opened);
        &found.symbol
    }

    /// Whether each question but those about data types would get its answer again.
    pub fn still_answers(&mut self, basis: &Basis) -> bool {
        let same_spelling = |(key, spelling): (&Arc<str>, &Option<Arc<str>>)| {
            self.load(key).map(|unit| &unit.package.name.text) == spelling.as_ref()
        };
        if !basis.packages.iter().all(same_spelling) {
            return false;
        }
        let unit = |key: &str| self.units.get(key).and_then(|unit| unit.as_ref().ok());
        let alike = |key: &Key| {
            (unit(&key.package)).map_or(&[][..], |unit| {
                unit.symbols().alike(key.namespace, &key.name)
            })
        };
        let is_same = |symbol: &Symbol, (name, kind): &Outward| {
            symbol.name.text == *name && discriminant(&symbol.declaration) == *kind
        };
        (basis.renames.iter())
            .all(|(key, all)| unit(key).is_some_and(|u| u.package.renames == *all))
            && basis.symbols.iter().all(|(key, known)| {
                let now = alike(key);
                now.len() == known.len() && now.iter().zip(known).all(|(a, b)| is_same(a, b))
            })
            && (basis.opened.iter())
                .all(|(key, span)| alike(key).iter().any(|s| s.name.span == *span))
    }

    /// Notes a reference, unless it is in inherited text.
    pub fn refer(&mut self, span: Span, target: Referent) {
        if span.file == self.current.piece {
            self.current.via = span;
            self.record().references.push((span, target));
        }
    }

    /// Notes that an error in `text` is the current declaration's concern too.
    pub fn borrow(&mut self, text: Span) {
        if text.file != self.current.piece {
            self.current.record.borrowed.push((text, self.current.via));
        }
    }

    /// Gives the unique name of the symbol, whose item will be translated too.
    pub fn need(&mut self, found: &Found) -> Arc<str> {
        (self.current.record.needs).push((found.key.clone(), self.current.via));
        found.unit.qualify(&found.key.name)
    }

    /// Whether another problem would be reported.
    pub fn has_room(&self) -> bool {
        self.current.record.problems.len() < MOST_PROBLEMS
    }

    pub fn report(&mut self, problem: Problem) {
        if self.has_room() {
            self.borrow(problem.span);
            self.record().problems.push(problem);
        }
    }
}

fn outward(symbol: &Symbol) -> Outward {
    (symbol.name.text.clone(), discriminant(&symbol.declaration))
}

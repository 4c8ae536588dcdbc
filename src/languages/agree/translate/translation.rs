//! All that the translation of a file gives. Its spans lie in pieces.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::syntax::model::Value;
use super::super::unit::{DeclaredBy, Symbol};
use super::advice::Advice;
use super::data::DataTypes;
use super::lookup::Units;
use super::problem::Problem;
use super::property::{DATA_MODEL, ENUMERATORS, given};
use super::record::{Key, Record, Referent};
use super::wording::diagnostic;
use crate::source::{Diagnostic, Span};
use crate::syntax::tree::Item;
use crate::typing::Definition;

#[derive(Default)]
pub struct Translation {
    pub items: Vec<Arc<Item>>,
    /// The items after this many serve only the editor.
    pub needed_items: usize,
    /// The items of the file's component types that have guarantees.
    pub contracts: Vec<usize>,
    /// Each text in another file that is needed, and a name in this file that leads to it.
    pub borrowed: Vec<(Span, Span)>,
    pub(super) problems: Vec<Problem>,
    /// Those of the file's own declarations.
    pub(super) own: Vec<Arc<Record>>,
    pub(super) units: Units,
    /// For the next translation, by the span of each declaration that is no data classifier.
    pub(super) records: FxHashMap<Span, Arc<Record>>,
    pub(super) data_types: DataTypes,
}

impl Translation {
    pub fn diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let mut advice = Advice::new(&self.units);
        self.problems
            .iter()
            .map(move |one| diagnostic(&mut advice, one))
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.own.iter().flat_map(|record| &record.definitions)
    }

    /// Each name, with the name in its definition.
    pub fn references(&self) -> impl Iterator<Item = (Span, Span)> {
        let references = self.own.iter().flat_map(|record| &record.references);
        references.filter_map(|(span, target)| Some((*span, self.place_of(target)?)))
    }

    fn place_of(&self, target: &Referent) -> Option<Span> {
        match target {
            Referent::Name(span) => Some(*span),
            Referent::Package(key) => Some(self.units.get(key)?.as_ref().ok()?.package.name.span),
            Referent::Symbol(key) => Some(self.symbol(key)?.name.span),
            Referent::Enumerator(key, name) => {
                let DeclaredBy::Classifier(data) = &self.symbol(key)?.declaration else {
                    return None;
                };
                let Value::List(members) = given(&data.properties, DATA_MODEL, ENUMERATORS)? else {
                    return None;
                };
                members.iter().find_map(|member| match member {
                    Value::String(member) if member.text == *name => Some(member.span),
                    _ => None,
                })
            }
        }
    }

    fn symbol(&self, key: &Key) -> Option<&Symbol> {
        let unit = self.units.get(&key.package)?.as_ref().ok()?;
        let mut alike = unit.symbols().alike(key.namespace, &key.name).iter();
        alike.find(|symbol| symbol.name.text == key.name)
    }
}

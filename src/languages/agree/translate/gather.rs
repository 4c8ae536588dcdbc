//! Gathers the records of a file's declarations, and of all that these need.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::super::parsed::Contents;
use super::super::syntax::annex::Spec;
use super::super::syntax::model::{Category, Classifier};
use super::super::unit::{DeclaredBy, Reach, Unit};
use super::advice::STANDARD;
use super::context::Context;
use super::data::{DataTypes, Types};
use super::lookup::{FindPackage, Found, Lookup, locate};
use super::problem::Fault;
use super::record::{Key, Record, Referent};
use super::translation::Translation;
use super::{component, definition};
use crate::source::{FileId, Span};
use crate::syntax::tree::{Item, Namespace};

/// More problems than this in the names of one file are not reported.
const MOST_PROBLEMS: usize = 200;

pub fn translate<'a>(
    file: &Contents,
    find_package: &'a mut FindPackage<'a>,
    earlier: Option<&'a Translation>,
) -> Translation {
    let nothing = Translation::default();
    let earlier = earlier.unwrap_or(&nothing);
    let mut gather = Gather {
        types: Types {
            lookup: Lookup::new(find_package),
            known: DataTypes::default(),
            earlier: &earlier.data_types,
        },
        earlier,
        own_pieces: file.syntax.chunks.iter().map(|chunk| chunk.piece).collect(),
        pending: VecDeque::new(),
        taken: FxHashSet::default(),
        open_properties: FxHashSet::default(),
        is_needed: true,
        out: Translation::default(),
    };
    let units: Vec<&Arc<Unit>> = file
        .units
        .iter()
        .filter(|unit| gather.add_own(unit))
        .collect();
    units
        .iter()
        .for_each(|unit| gather.types_and_libraries(unit));
    gather.drain();
    // The rest serves only the editor. It comes last, so that no error is blamed on it.
    (gather.out.needed_items, gather.is_needed) = (gather.out.items.len(), false);
    units
        .iter()
        .for_each(|unit| gather.implementations_and_withs(unit));
    gather.drain();
    for name in STANDARD.iter().filter(|_| !gather.out.problems.is_empty()) {
        gather.types.lookup.load(&Arc::from(*name));
    }
    Translation {
        units: gather.types.lookup.units,
        data_types: gather.types.known,
        ..gather.out
    }
}

struct Gather<'a> {
    types: Types<'a>,
    earlier: &'a Translation,
    own_pieces: FxHashSet<FileId>,
    /// Symbols that are needed, each with the name in this file that leads there.
    pending: VecDeque<(Key, Span)>,
    /// The spans of the declarations whose records are in `out`.
    taken: FxHashSet<Span>,
    open_properties: FxHashSet<Arc<str>>,
    /// Whether a contract may depend on what is being gathered.
    is_needed: bool,
    out: Translation,
}

impl Gather<'_> {
    /// Makes one of the file's packages known, unless an earlier one has its name.
    fn add_own(&mut self, unit: &Arc<Unit>) -> bool {
        let name = &unit.package.name;
        let first = (self.types.lookup.units.entry(unit.key.clone())).or_insert(Ok(unit.clone()));
        let first = first.as_ref().ok().map(|first| first.package.name.span);
        let other = first.filter(|&first| first != name.span);
        let twice = other.map(|first| Fault::Duplicate(name.text.clone(), first).at(name.span));
        self.out.problems.extend(twice);
        other.is_none()
    }

    fn types_and_libraries(&mut self, unit: &Arc<Unit>) {
        (unit.package.specs.iter()).for_each(|spec| self.spec(unit, spec, spec.span));
        for one in &unit.package.classifiers {
            match (one.category, &one.implements) {
                (Category::Data, _) => self.data(unit, one, one.name.span),
                (_, None) => self.component(unit, one),
                (_, Some(_)) => {}
            }
        }
    }

    fn implementations_and_withs(&mut self, unit: &Arc<Unit>) {
        for one in &unit.package.classifiers {
            if one.category != Category::Data
                && one.implements.is_some()
                && one.specs().next().is_some()
            {
                self.component(unit, one);
            }
        }
        let mut record = Record::default();
        for with in &unit.package.withs {
            let key: Arc<str> = with.text.to_ascii_lowercase().into();
            self.types.lookup.load_within(&key, Reach::Near);
            record.references.push((with.span, Referent::Package(key)));
        }
        self.out.own.push(Arc::new(record));
    }

    fn drain(&mut self) {
        while let Some((key, via)) = self.pending.pop_front() {
            let Some(unit) = self.types.lookup.load(&key.package).cloned() else {
                continue;
            };
            // The checker reports a name that is declared twice, if it gets both.
            let alike = unit.symbols().alike(key.namespace, &key.name).iter();
            for symbol in alike.filter(|symbol| symbol.name.text == key.name) {
                match &symbol.declaration {
                    DeclaredBy::Spec(spec) => self.spec(&unit, spec, via),
                    DeclaredBy::Classifier(one) => self.data(&unit, one, via),
                    DeclaredBy::Property(_) => {}
                }
            }
        }
    }

    fn spec(&mut self, unit: &Arc<Unit>, spec: &Spec, via: Span) {
        self.declaration(unit, spec.span, via, |types| {
            definition::translate(Context::new(types, unit.clone(), None), spec);
        });
    }

    fn component(&mut self, unit: &Arc<Unit>, one: &Arc<Classifier>) {
        self.declaration(unit, one.span, one.name.span, |types| {
            component::translate(types, &locate(unit, one.clone()));
        });
    }

    fn declaration(
        &mut self,
        unit: &Unit,
        span: Span,
        via: Span,
        translate: impl FnOnce(&mut Types),
    ) {
        if !self.taken.insert(span) {
            return;
        }
        let earlier = self.earlier.records.get(&span);
        // Text may have come to lie in another package without being touched.
        let earlier = earlier.filter(|record| record.package == unit.key);
        let kept = earlier.filter(|record| self.types.still_holds(&record.basis));
        let record = kept.cloned().unwrap_or_else(|| {
            let outer = self.types.lookup.enter(unit, span);
            translate(&mut self.types);
            Arc::new(self.types.lookup.leave(outer))
        });
        self.take(&record, span, via);
        self.out.records.insert(span, record);
    }

    /// A data classifier that is no type is an error only where a contract uses it.
    fn data(&mut self, unit: &Arc<Unit>, one: &Arc<Classifier>, via: Span) {
        if !self.taken.insert(one.span) {
            return;
        }
        let symbols = unit.symbols().alike(Namespace::Type, &one.name.text);
        let Some(symbol) = symbols
            .iter()
            .find(|symbol| symbol.name.span == one.name.span)
        else {
            return;
        };
        let found = Found::new(unit, Namespace::Type, symbol);
        match self.types.ensure(&found) {
            Err(twice)
                if matches!(*twice.fault, Fault::Duplicate(..)) && twice.span == one.name.span =>
            {
                self.out.problems.push(twice);
            }
            _ => {
                if let Some(Some((_, record))) = self.types.known.get(&found.key).cloned() {
                    self.take(&record, one.span, via);
                }
            }
        }
    }

    /// Adds the record of the declaration at `span`, to which `via` leads if it is in another file.
    fn take(&mut self, record: &Arc<Record>, span: Span, via: Span) {
        let (out, is_own) = (&mut self.out, self.own_pieces.contains(&span.file));
        let way = |own_way: Span| if is_own { own_way } else { via };
        (out.contracts).extend(record.contracts.iter().map(|at| out.items.len() + at));
        out.items.extend(record.items.iter().cloned());
        let is_new = |item: &&Arc<Item>| self.open_properties.insert(item.name.text.clone());
        out.items
            .extend(record.open_properties.iter().filter(is_new).cloned());
        (self.pending).extend(
            record
                .needs
                .iter()
                .map(|(key, own)| (key.clone(), way(*own))),
        );
        out.own.extend(is_own.then(|| record.clone()));
        if self.is_needed {
            let room = MOST_PROBLEMS.saturating_sub(out.problems.len());
            out.problems
                .extend(record.problems.iter().take(room).cloned());
            let borrowed = record.borrowed.iter().map(|&(text, own)| (text, way(own)));
            let is_foreign = |(text, _): &(Span, Span)| !self.own_pieces.contains(&text.file);
            (out.borrowed).extend([(span, via)].into_iter().chain(borrowed).filter(is_foreign));
        }
    }
}

//! Turns one AADL file, and what it needs of others, into items with unique names.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::component::Component;
use super::copy::Copier;
use super::data::DataType;
use super::names::{Located, Meaning, Resolved, Symbol, Unit};
use super::project::Missing;
use crate::languages::agree::syntax::File;
use crate::languages::agree::syntax::model::{Category, Package, Spec};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::tree::{Item, Namespace};
use crate::typing::{Definition, Reference};

/// More errors than this in the names of one file are not reported.
const MOST_ERRORS: usize = 200;

pub type FindPackage<'a> = dyn FnMut(&str) -> Result<Arc<Package>, Missing> + 'a;

#[derive(Default)]
pub struct Translation {
    pub items: Vec<Arc<Item>>,
    /// The items after this many serve only the editor.
    pub needed_items: usize,
    /// The items of the file's component types that have guarantees.
    pub contracts: Vec<usize>,
    pub diagnostics: Vec<Diagnostic>,
    pub references: Vec<Reference>,
    /// What the items have no name for, such as feature groups.
    pub definitions: Vec<Definition>,
    /// Each declaration in another file that is needed, and a name in this file that leads to it.
    pub borrowed: Vec<(Span, Span)>,
    /// The files of all packages that were looked at.
    pub files: Vec<FileId>,
}

pub struct Translator<'a> {
    file: FileId,
    find_package: &'a mut FindPackage<'a>,
    units: FxHashMap<String, Result<Rc<Unit>, Missing>>,
    /// Library statements that wait to be translated, each with what leads to it from this file.
    pending: Vec<(Located<Arc<Spec>>, Span)>,
    queued: FxHashSet<Span>,
    /// The name in this file that leads to what is being translated.
    pub via: Span,
    /// By the span of a classifier's name. `None` while it is being translated.
    pub data_types: FxHashMap<Span, Option<Resolved<Rc<DataType>>>>,
    pub out: Translation,
}

pub fn translate<'a>(file: FileId, parsed: &File, find: &'a mut FindPackage<'a>) -> Translation {
    let mut translator = Translator {
        file,
        find_package: find,
        units: FxHashMap::default(),
        pending: Vec::new(),
        queued: FxHashSet::default(),
        via: Span::default(),
        data_types: FxHashMap::default(),
        out: Translation::default(),
    };
    let units: Vec<Rc<Unit>> = (parsed.packages.iter().map(|p| translator.own_unit(p))).collect();
    let mut implementations = Vec::new();
    for unit in &units {
        for spec in &unit.package.specs {
            translator.queue(unit.locate(spec.clone()), spec.span);
        }
        for classifier in &unit.package.classifiers {
            let located = unit.locate(classifier.clone());
            translator.via = classifier.name.span;
            match (classifier.category, classifier.implements()) {
                // It is an error only where a contract uses it.
                (Category::Data, _) => drop(translator.data_type(&located)),
                (_, None) => Component::translate(&mut translator, &located),
                (_, Some(_)) => implementations.push(located),
            }
        }
    }
    translator.drain();
    // These serve only the editor. They come last, so that no error is blamed on one of them.
    translator.out.needed_items = translator.out.items.len();
    let (reported, borrowed) = (
        translator.out.diagnostics.len(),
        translator.out.borrowed.len(),
    );
    for implementation in implementations.iter().filter(|i| !i.it.specs.is_empty()) {
        translator.via = implementation.it.name.span;
        Component::translate(&mut translator, implementation);
    }
    translator.drain();
    for with in units.iter().flat_map(|unit| &unit.package.withs) {
        if let Ok(unit) = translator.unit(&with.text) {
            translator.refer(with.span, unit.package.name.span);
        }
    }
    translator.out.diagnostics.truncate(reported);
    translator.out.borrowed.truncate(borrowed);
    translator.out
}

impl Translator<'_> {
    fn own_unit(&mut self, package: &Arc<Package>) -> Rc<Unit> {
        let (name, unit) = (&package.name, Rc::new(Unit::new(package.clone())));
        let key = name.text.to_ascii_lowercase();
        if let Some(Ok(first)) = self.units.insert(key, Ok(unit.clone())) {
            let first = first.package.name.span;
            let twice = crate::typing::check::duplicate(&name.text, name.span, first);
            self.out.diagnostics.push(twice);
        }
        unit
    }

    pub fn unit(&mut self, name: &str) -> Result<Rc<Unit>, Missing> {
        let entry = self.units.entry(name.to_ascii_lowercase());
        let load = || {
            let package = (self.find_package)(name)?;
            self.out.files.push(package.span.file);
            Ok(Rc::new(Unit::new(package)))
        };
        entry.or_insert_with(load).clone()
    }

    fn is_here(&self, span: Span) -> bool {
        span.file == self.file
    }

    pub fn refer(&mut self, span: Span, target: Span) {
        if self.is_here(span) {
            self.via = span;
            self.out.references.push(Reference {
                span,
                target,
                writes: false,
            });
        }
    }

    /// Notes that an error in `declaration` is this file's concern too.
    pub fn borrow(&mut self, declaration: Span) {
        if !self.is_here(declaration) {
            self.out.borrowed.push((declaration, self.via));
        }
    }

    pub fn report(&mut self, error: Diagnostic) {
        if self.out.diagnostics.len() < MOST_ERRORS {
            self.borrow(error.span);
            self.out.diagnostics.push(error);
        }
    }

    /// The unique name of a library's symbol, whose item will be translated too.
    pub fn require(&mut self, namespace: Namespace, found: &Located<Symbol>) -> Arc<str> {
        // The checker reports a name that is declared twice, if it gets both.
        for symbol in found.unit.symbols.all(namespace, &found.it.name.text) {
            if let Meaning::Spec(spec) = &symbol.meaning {
                self.queue(found.unit.locate(spec.clone()), self.via);
            }
        }
        found.unit.qualify(&found.it.name)
    }

    fn queue(&mut self, spec: Located<Arc<Spec>>, via: Span) {
        if self.queued.insert(spec.it.span) {
            self.pending.push((spec, via));
        }
    }

    fn drain(&mut self) {
        while let Some((spec, via)) = self.pending.pop() {
            self.via = via;
            self.borrow(spec.it.span);
            Copier::new(self, spec.unit, None).library_item(&spec.it);
        }
    }
}

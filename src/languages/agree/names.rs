//! What a name means in a package. Case never matters.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::translate::Translator;
use crate::languages::agree::syntax::model::{Classifier, Package, Rename, Spec, SpecKind};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::syntax::tree::{ItemKind, Name, Namespace, TypeKind};
use crate::typing::check::nearest;

pub type Resolved<T> = Result<T, Box<Diagnostic>>;

/// A package with its names.
pub struct Unit {
    pub package: Arc<Package>,
    pub symbols: Symbols,
}

/// Each name with all that declare it, which is more than one only by mistake.
#[derive(Default)]
pub struct Symbols(FxHashMap<(Namespace, String), Vec<Symbol>>);

#[derive(Clone)]
pub struct Symbol {
    pub name: Name,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub enum Meaning {
    /// What this statement declares, or a member of its enum.
    Spec(Arc<Spec>),
    Classifier(Arc<Classifier>),
    /// An index into a property set's properties.
    Property(usize),
}

/// Something with the package in which its own names are looked up.
pub struct Located<T> {
    pub unit: Rc<Unit>,
    pub it: T,
}

pub type LocatedClassifier = Located<Arc<Classifier>>;

impl<T: Clone> Clone for Located<T> {
    fn clone(&self) -> Self {
        self.unit.locate(self.it.clone())
    }
}

impl Unit {
    pub fn new(package: Arc<Package>) -> Self {
        let mut symbols = Symbols::default();
        package.specs.iter().for_each(|spec| symbols.add_spec(spec));
        for classifier in &package.classifiers {
            let meaning = Meaning::Classifier(classifier.clone());
            symbols.add(Namespace::Type, &classifier.name, meaning);
        }
        for (at, constant) in package.properties.iter().enumerate() {
            symbols.add(Namespace::Value, &constant.property, Meaning::Property(at));
        }
        Self { package, symbols }
    }

    pub fn locate<T>(self: &Rc<Self>, it: T) -> Located<T> {
        let unit = self.clone();
        Located { unit, it }
    }

    pub fn qualify(&self, name: &Name) -> Arc<str> {
        format!("{}::{}", self.package.name.text, name.text).into()
    }
}

impl Symbols {
    fn add(&mut self, namespace: Namespace, name: &Name, meaning: Meaning) {
        let key = (namespace, name.text.to_ascii_lowercase());
        let name = name.clone();
        self.0
            .entry(key)
            .or_default()
            .push(Symbol { name, meaning });
    }

    pub fn add_spec(&mut self, spec: &Arc<Spec>) {
        if let SpecKind::Item(name, kind) = &spec.kind {
            self.add(namespace(kind), name, Meaning::Spec(spec.clone()));
        }
        for member in enum_members(spec) {
            self.add(Namespace::Value, member, Meaning::Spec(spec.clone()));
        }
    }

    pub fn all(&self, namespace: Namespace, name: &str) -> &[Symbol] {
        let found = self.0.get(&(namespace, name.to_ascii_lowercase()));
        found.map_or(&[], Vec::as_slice)
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<&Symbol> {
        self.all(namespace, name).first()
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &Arc<str>> {
        let in_namespace = self.0.iter().filter(move |(key, _)| key.0 == namespace);
        in_namespace.map(|(_, symbols)| &symbols[0].name.text)
    }
}

pub fn namespace(kind: &ItemKind) -> Namespace {
    match kind {
        ItemKind::Type(_) => Namespace::Type,
        ItemKind::Constant { .. } => Namespace::Value,
        ItemKind::Node(_) => Namespace::Node,
        ItemKind::Skimmed { namespace, .. } => *namespace,
    }
}

pub fn enum_members(spec: &Spec) -> &[Name] {
    match spec.kind {
        SpecKind::Item(_, ItemKind::Type(ty)) => match &spec.tree[ty].kind {
            TypeKind::Enum(members) => members,
            _ => &[],
        },
        _ => &[],
    }
}

impl Translator<'_> {
    /// Looks up `x`, `P::x` or the older `P.x`, and notes the reference.
    pub fn find(
        &mut self,
        from: &Rc<Unit>,
        namespace: Namespace,
        name: &Name,
    ) -> Resolved<Located<Symbol>> {
        let (package, last) = match split(name, "::") {
            Some((package, last)) => (Some(package), last),
            None => match self.find_bare(from, namespace, name) {
                Some(found) => return Ok(self.noted(name, found)),
                None => match split(name, ".") {
                    Some((first, last)) if from.symbols.get(namespace, &first.text).is_none() => {
                        (Some(first), last)
                    }
                    _ => (None, name.clone()),
                },
            },
        };
        let Some(package) = package else {
            return Err(unknown(namespace, &last, from.symbols.names(namespace)));
        };
        let unit = self.package(from, &package)?;
        match unit.symbols.get(namespace, &last.text) {
            Some(symbol) => Ok(self.noted(&last, unit.locate(symbol.clone()))),
            None => Err(unknown(namespace, &last, unit.symbols.names(namespace))),
        }
    }

    fn noted(&mut self, name: &Name, found: Located<Symbol>) -> Located<Symbol> {
        // Renaming a definition must leave its aliases alone.
        if name.text.eq_ignore_ascii_case(&found.it.name.text) {
            self.refer(name.span, found.it.name.span);
        }
        found
    }

    pub fn find_bare(
        &mut self,
        from: &Rc<Unit>,
        namespace: Namespace,
        name: &Name,
    ) -> Option<Located<Symbol>> {
        let get = |unit: &Rc<Unit>, name: &str| {
            (unit.symbols.get(namespace, name)).map(|symbol| unit.locate(symbol.clone()))
        };
        let (stem, rest) = name
            .text
            .split_at(name.text.find('.').unwrap_or(name.text.len()));
        let mut renames = from.package.renames.iter();
        get(from, &name.text).or_else(|| {
            renames.find_map(|rename| match rename {
                Rename::All(package) => get(&self.unit(&package.text).ok()?, &name.text),
                Rename::Classifier { alias, target } if alias.text.eq_ignore_ascii_case(stem) => {
                    let (package, last) = target.text.rsplit_once("::")?;
                    get(&self.unit(package).ok()?, &format!("{last}{rest}"))
                }
                _ => None,
            })
        })
    }

    pub fn package(&mut self, from: &Rc<Unit>, name: &Name) -> Resolved<Rc<Unit>> {
        let renamed = from.package.renames.iter().find_map(|rename| match rename {
            Rename::Package { alias, target } if alias.text.eq_ignore_ascii_case(&name.text) => {
                Some(target)
            }
            _ => None,
        });
        let unit = self
            .unit(&renamed.unwrap_or(name).text)
            .map_err(|missing| {
                Box::new(missing.diagnostic(&renamed.unwrap_or(name).text, name.span))
            })?;
        if renamed.is_none() {
            self.refer(name.span, unit.package.name.span);
        }
        Ok(unit)
    }

    pub fn classifier(&mut self, from: &Rc<Unit>, name: &Name) -> Resolved<LocatedClassifier> {
        let found = self.find(from, Namespace::Type, name)?;
        if let [first, second, ..] = found.unit.symbols.all(Namespace::Type, &found.it.name.text) {
            let (text, first) = (&first.name.text, first.name.span);
            return Err(crate::typing::check::duplicate(text, second.name.span, first).into());
        }
        match found.it.meaning {
            Meaning::Classifier(classifier) => Ok(found.unit.locate(classifier)),
            _ => Err(mismatch(name, "is not an AADL classifier")),
        }
    }

    /// A classifier and all that it extends, nearest first. An implementation's type comes last.
    pub fn lineage(&mut self, start: &LocatedClassifier) -> Resolved<Vec<LocatedClassifier>> {
        let mut lineage = Vec::new();
        let implemented = start.it.implements().map(|text| {
            let end = start.it.name.span.start + text.len() as u32;
            let span = Span {
                end,
                ..start.it.name.span
            };
            let text = text.into();
            self.classifier(&start.unit, &Name { text, span })
        });
        for first in [Some(start.clone()), implemented.transpose()?]
            .into_iter()
            .flatten()
        {
            let mut next = Some(first);
            while let Some(current) = next {
                if lineage.len() > STRUCTURE_NESTING as usize {
                    let name = &start.it.name;
                    let message = format!(
                        "`{}` extends itself, or more than {STRUCTURE_NESTING} others",
                        name.text
                    );
                    return Err(Diagnostic::error(Code::Cycle, name.span, message).into());
                }
                let parent = current.it.extends.as_ref();
                next = (parent.map(|name| self.classifier(&current.unit, name))).transpose()?;
                lineage.push(current);
            }
        }
        Ok(lineage)
    }
}

/// The parts before and after the last `separator`.
fn split(name: &Name, separator: &str) -> Option<(Name, Name)> {
    let (before, after) = name.text.rsplit_once(separator)?;
    let span = name.span;
    let part = |text: &str, start, end| Name {
        text: text.into(),
        span: Span { start, end, ..span },
    };
    Some((
        part(before, span.start, span.start + before.len() as u32),
        part(after, span.end - after.len() as u32, span.end),
    ))
}

pub fn unknown<'a>(
    namespace: Namespace,
    name: &Name,
    known: impl Iterator<Item = &'a Arc<str>>,
) -> Box<Diagnostic> {
    let what = match namespace {
        Namespace::Type => "type",
        Namespace::Value => "name",
        Namespace::Node | Namespace::Contract => "function or node",
    };
    let message = format!("unknown {what} `{}`", name.text);
    let diagnostic = Diagnostic::error(Code::UnknownName, name.span, message);
    Box::new(match nearest(&name.text, known) {
        Some(meant) => {
            (diagnostic.with_hint(format!("did you mean `{meant}`?"))).with_replacement(&meant)
        }
        None => diagnostic,
    })
}

pub fn mismatch(name: &Name, predicate: &str) -> Box<Diagnostic> {
    let message = format!("`{}` {predicate}", name.text);
    Diagnostic::error(Code::TypeMismatch, name.span, message).into()
}

pub fn unsupported(span: Span, construct: &str) -> Box<Diagnostic> {
    crate::typing::check::unsupported(span, construct).into()
}

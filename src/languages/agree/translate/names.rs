//! What a name means in a package.

use std::sync::Arc;

use super::super::syntax::Path;
use super::super::syntax::model::{Classifier, Rename};
use super::super::unit::{DeclaredBy, Unit};
use super::lookup::{Found, Located, Lookup, locate};
use super::problem::{Fault, Flaw, Problem, Resolved, Unknown, Wanted};
use super::record::Referent;
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::syntax::tree::Name;

/// The property sets whose names need no qualifier, in lower case.
pub const PREDECLARED: [&str; 8] = [
    "aadl_project",
    "timing_properties",
    "thread_properties",
    "communication_properties",
    "memory_properties",
    "deployment_properties",
    "modeling_properties",
    "programming_properties",
];

pub type LocatedClassifier = Located<Arc<Classifier>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Exact,
    Any,
}

/// AGREE tells apart names that differ in case, and AADL does not. So every scope is searched for
/// the exact spelling before any is searched for another.
pub const CASES: [Case; 2] = [Case::Exact, Case::Any];

/// The first of those that have `name` but for its case, if it is the only one that fits `case`.
pub fn pick<T>(
    name: &Name,
    case: Case,
    alike: impl IntoIterator<Item = T>,
    spelling: impl Fn(&T) -> &Arc<str>,
) -> Resolved<Option<T>> {
    let mut fitting =
        (alike.into_iter()).filter(|one| case == Case::Any || *spelling(one) == name.text);
    let Some(first) = fitting.next() else {
        return Ok(None);
    };
    match fitting.find(|other| spelling(other) != spelling(&first)) {
        Some(other) => {
            let both = [&first, &other].map(|one| spelling(one).clone());
            Err(Fault::Ambiguous(name.text.clone(), both).at(name.span))
        }
        None => Ok(Some(first)),
    }
}

/// What `search` finds with the exact spelling, or else with any.
pub fn in_any_case<T>(mut search: impl FnMut(Case) -> Resolved<Option<T>>) -> Resolved<Option<T>> {
    (CASES.into_iter().find_map(|case| search(case).transpose())).transpose()
}

/// Looks up `x`, `P::x` or the older `P.x`, and notes the reference.
pub fn find(lookup: &mut Lookup, from: &Arc<Unit>, wanted: Wanted, path: &Path) -> Resolved<Found> {
    let found = match &path.package {
        Some(name) => package(lookup, from, name)
            .and_then(|unit| find_in(lookup, &unit, wanted, &path.local())),
        None => in_any_case(|case| find_bare(lookup, from, wanted, path, case))?
            .ok_or_else(|| unknown(from, wanted, &path.local(), false)),
    };
    let (Err(problem), Some(suffix)) = (&found, &path.suffix) else {
        return found;
    };
    let stem = Path {
        suffix: None,
        ..path.clone()
    };
    let is_type = path.package.is_none()
        && !(lookup.alike(from, Wanted::Type.namespace(), &path.name.text)).is_empty()
        && wanted != Wanted::Function;
    match package(lookup, from, &stem.whole()) {
        Ok(unit) => find_in(lookup, &unit, wanted, suffix)
            .map_err(|inner| if is_type { problem.clone() } else { inner }),
        Err(_) => found,
    }
}

pub fn find_in(
    lookup: &mut Lookup,
    unit: &Arc<Unit>,
    wanted: Wanted,
    name: &Name,
) -> Resolved<Found> {
    let found = in_any_case(|case| declared(lookup, unit, wanted, name, case))?;
    let found = found.ok_or_else(|| unknown(unit, wanted, name, true))?;
    lookup.refer(name.span, Referent::Symbol(found.key.clone()));
    Ok(found)
}

/// A name without a package: one of `from`, one that it renames, or a predeclared property.
pub fn find_bare(
    lookup: &mut Lookup,
    from: &Arc<Unit>,
    wanted: Wanted,
    path: &Path,
    case: Case,
) -> Resolved<Option<Found>> {
    let name = path.local();
    let mut found = declared(lookup, from, wanted, &name, case)?;
    let renames = if found.is_none() {
        lookup.renames(from)
    } else {
        &[]
    };
    let renamed = renames.iter().filter_map(|rename| match rename {
        Rename::All(package) => Some((&*package.text, name.clone(), case)),
        Rename::Classifier { alias, target } => {
            let alias = alias.as_ref().unwrap_or(&target.name);
            alias
                .text
                .eq_ignore_ascii_case(&path.name.text)
                .then_some(())?;
            let meant = Path {
                suffix: path.suffix.clone().or(target.suffix.clone()),
                ..target.clone()
            };
            let package = target.package.as_ref().map_or(&from.key, |name| &name.text);
            let text = meant.local().text;
            Some((&**package, Name { text, ..name }, Case::Any))
        }
        Rename::Package { .. } => None,
    });
    let predeclared = PREDECLARED.iter().filter(|_| wanted == Wanted::Property);
    for (package, name, case) in renamed.chain(predeclared.map(|&set| (set, name.clone(), case))) {
        if found.is_none()
            && let Some(unit) = lookup.unit(package)
        {
            found = declared(lookup, &unit, wanted, &name, case)?;
        }
    }
    // Renaming a definition must leave its aliases alone.
    if let Some(found) = found
        .as_ref()
        .filter(|one| one.key.name.eq_ignore_ascii_case(&name.text))
    {
        lookup.refer(name.span, Referent::Symbol(found.key.clone()));
    }
    Ok(found)
}

fn declared(
    lookup: &mut Lookup,
    unit: &Arc<Unit>,
    wanted: Wanted,
    name: &Name,
    case: Case,
) -> Resolved<Option<Found>> {
    let fits = |found: &Found| match wanted {
        Wanted::Data | Wanted::FeatureGroup | Wanted::Classifier => found.is_classifier(),
        Wanted::Property => found.is_property(),
        Wanted::Value | Wanted::Function | Wanted::Type => true,
    };
    let alike = lookup.alike(unit, wanted.namespace(), &name.text);
    pick(name, case, alike.into_iter().filter(fits), |one| {
        &one.key.name
    })
}

fn unknown(unit: &Unit, wanted: Wanted, name: &Name, is_qualified: bool) -> Problem {
    let unknown = Unknown {
        wanted,
        name: name.text.clone(),
        package: unit.key.clone(),
        is_qualified,
        nearest: None,
    };
    Fault::Unknown(unknown).at(name.span)
}

pub fn package(lookup: &mut Lookup, from: &Arc<Unit>, name: &Name) -> Resolved<Arc<Unit>> {
    let renamed = lookup.renames(from).iter().find_map(|rename| match rename {
        Rename::Package { alias, target } if alias.text.eq_ignore_ascii_case(&name.text) => {
            Some(target)
        }
        _ => None,
    });
    let meant = &renamed.unwrap_or(name).text;
    let unit = lookup.unit(meant);
    let unit = unit.ok_or_else(|| Fault::NoPackage(meant.clone()).at(name.span))?;
    if renamed.is_none() {
        lookup.refer(name.span, Referent::Package(unit.key.clone()));
    }
    Ok(unit)
}

pub fn classifier(
    lookup: &mut Lookup,
    from: &Arc<Unit>,
    wanted: Wanted,
    path: &Path,
) -> Resolved<LocatedClassifier> {
    let found = find(lookup, from, wanted, path)?;
    open_classifier(lookup, &found)
}

/// `found` must be a classifier.
pub fn open_classifier(lookup: &mut Lookup, found: &Found) -> Resolved<LocatedClassifier> {
    let alike = lookup.alike(&found.unit, found.key.namespace, &found.key.name);
    let opened = alike
        .iter()
        .filter(|one| one.is_classifier())
        .map(|one| lookup.open(one));
    let opened: Vec<_> = opened.collect();
    match (&opened[0].declaration, opened.get(1)) {
        (DeclaredBy::Classifier(only), None) => Ok(locate(&found.unit, only.clone())),
        (_, second) => {
            let (first, second) = (&opened[0].name, &second.unwrap_or(&opened[0]).name);
            Err(Fault::Duplicate(second.text.clone(), first.span).at(second.span))
        }
    }
}

/// A classifier and all that it extends, nearest first. An implementation's type comes last.
pub fn lineage(lookup: &mut Lookup, start: &LocatedClassifier) -> Resolved<Vec<LocatedClassifier>> {
    let implemented = start.it.implements.clone().map(Path::bare);
    let implemented =
        implemented.map(|path| classifier(lookup, &start.unit, Wanted::Classifier, &path));
    let mut lineage = Vec::new();
    for mut next in [Some(start.clone()), implemented.transpose()?] {
        while let Some(current) = next {
            if lineage.len() > STRUCTURE_NESTING as usize {
                return Err(Flaw::ExtendsItself.of(&start.it.name));
            }
            let parent = current.it.extends.as_ref();
            next = (parent.map(|path| classifier(lookup, &current.unit, Wanted::Classifier, path)))
                .transpose()?;
            lineage.push(current);
        }
    }
    Ok(lineage)
}

//! The features or subcomponents of a classifier, with those that it inherits.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::super::syntax::model::{Classifier, Member, Value};
use super::lookup::{Located, Lookup, locate};
use super::names::LocatedClassifier;
use super::problem::{Construct, Resolved};
use super::property::{DATA_MODEL, DIMENSION, REPRESENTATION, Reader, given, literal_name};
use crate::syntax::tree::{ExprKind, Tree, TypeId, TypeKind};

/// The members of the classifiers that pass `test`, the oldest first. Each is as it was last
/// refined, and has the place in `lineage` at which it was first declared.
pub fn members(
    lineage: &[LocatedClassifier],
    test: fn(&Classifier) -> bool,
) -> Vec<(Located<&Member>, usize)> {
    let mut members = IndexMap::new();
    for (generation, one) in lineage
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, one)| test(&one.it))
    {
        let mut own = FxHashSet::default();
        for member in &one.it.members {
            let name = member.name.text.to_ascii_lowercase();
            // Two of one name in one classifier both stay, for the checker to report.
            let repeat = (!own.insert(name.clone())).then_some(member.span);
            let member = locate(&one.unit, member);
            let (known, _) =
                (members.entry((name, repeat))).or_insert((member.clone(), generation));
            // A refinement that names no classifier keeps the one that it inherits.
            let is_bare = member.it.classifier.is_none() && member.it.dimensions.is_empty();
            if !is_bare || member.it.kind != known.it.kind {
                *known = member;
            }
        }
    }
    members.into_values().collect()
}

/// Refuses a member whose classifier is one of the lineage's prototypes.
pub fn refuse_prototype(lineage: &[LocatedClassifier], member: &Member) -> Resolved<()> {
    let Some(path) = member
        .classifier
        .as_ref()
        .filter(|path| path.package.is_none())
    else {
        return Ok(());
    };
    let mut prototypes = lineage.iter().flat_map(|one| &one.it.prototypes);
    match prototypes.any(|one| one.text.eq_ignore_ascii_case(&path.name.text)) {
        true => Err(Construct::Prototype.at(path.span())),
        false => Ok(()),
    }
}

/// The sizes of a member that is an array, as it says in brackets or by its own properties.
pub fn dimensions(member: &Member) -> &[Value] {
    let own = |property| given(&member.properties, DATA_MODEL, property);
    match (&*literal_name(own(REPRESENTATION)), own(DIMENSION)) {
        ("array", Some(Value::List(sizes))) if member.dimensions.is_empty() => sizes,
        _ => &member.dimensions,
    }
}

/// `element` itself if there are no sizes.
pub fn array(
    lookup: &mut Lookup,
    element: TypeId,
    sizes: Located<&[Value]>,
    tree: &mut Tree,
) -> Resolved<TypeId> {
    let span = tree[element].span;
    let size = match sizes.it {
        [] => return Ok(element),
        [size] => Reader::new(lookup, &[], span).number(&sizes.unit, size)?,
        _ => return Err(Construct::SeveralDimensions.at(span)),
    };
    if !size.is_int() || size < 1.into() {
        return Err(Construct::OddSize.at(span));
    }
    let size = tree.add(ExprKind::Int(Box::new(size)), &[], span);
    Ok(tree.add_type(TypeKind::Array(element, size), span))
}

//! Which annexes of a component hold together. Those for different modes never do.

use std::sync::Arc;

use indexmap::IndexMap;

use super::super::syntax::model::Annex;
use super::names::LocatedClassifier;
use super::problem::{Fault, Resolved};

pub const MOST_MODES: usize = 256;

/// The annexes that hold in some modes, and so make one contract.
pub struct Variant<'a> {
    /// Empty if no annex names a mode.
    pub modes: Vec<Arc<str>>,
    /// The oldest first, each with its place in the lineage.
    pub annexes: Vec<(usize, &'a Annex)>,
}

/// The annexes of a lineage. A classifier's modal ones come first, where a repair belongs.
pub fn annexes(lineage: &[LocatedClassifier]) -> Vec<(usize, &Annex)> {
    let mut all: Vec<(usize, &Annex)> = (lineage.iter().enumerate())
        .flat_map(|(generation, one)| one.it.annexes.iter().map(move |annex| (generation, annex)))
        .filter(|(_, annex)| !annex.specs.is_empty())
        .collect();
    all.sort_by_key(|(generation, annex)| (usize::MAX - generation, annex.modes.is_empty()));
    all
}

pub fn variants(lineage: &[LocatedClassifier]) -> Resolved<Vec<Variant<'_>>> {
    let annexes = annexes(lineage);
    if annexes.iter().all(|(_, annex)| annex.modes.is_empty()) {
        let modes = Vec::new();
        return Ok(vec![Variant { modes, annexes }]);
    }
    let own = &lineage[0].it.name;
    let declared = || lineage.iter().rev().flat_map(|one| &one.it.modes);
    if declared().count() > MOST_MODES {
        return Err(Fault::TooManyModes.at(own.span));
    }
    let mut named = annexes.iter().flat_map(|(_, annex)| &annex.modes);
    if let Some(unknown) =
        named.find(|name| !declared().any(|one| one.text.eq_ignore_ascii_case(&name.text)))
    {
        return Err(Fault::no_member(
            &own.text,
            "mode",
            unknown,
            declared().map(|one| &one.text),
        ));
    }
    let mut modes_by_annexes: IndexMap<Vec<usize>, Vec<Arc<str>>> = IndexMap::new();
    for mode in declared() {
        let holds = |&at: &usize| {
            let modes = &annexes[at].1.modes;
            modes.is_empty()
                || modes
                    .iter()
                    .any(|one| one.text.eq_ignore_ascii_case(&mode.text))
        };
        let holding = (0..annexes.len()).filter(holds).collect();
        (modes_by_annexes.entry(holding).or_default()).push(mode.text.clone());
    }
    let variant = |(holding, modes): (Vec<usize>, _)| Variant {
        modes,
        annexes: holding.into_iter().map(|at| annexes[at]).collect(),
    };
    Ok(modes_by_annexes.into_iter().map(variant).collect())
}

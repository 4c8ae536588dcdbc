//! Turns verified repairs, guards and initialisations into edits of the source.

use super::words::{abridged, effect, names, quoted, repair_effect};
use crate::contract::Contract;
use crate::outcome::{Change, ChangeKind, Guard, Initialisation, Outcome, Repair, Resolves};
use crate::source::{Edit, Fix, Span};

/// The fixes for one conflict, best first.
pub fn for_conflict(contract: &Contract, outcome: &Outcome, conflict: usize) -> Vec<Fix> {
    let [sound, absurd] = [true, false].map(|is_sound| {
        let repairs =
            repairs_of(outcome, conflict).filter(move |one| one.disables.is_empty() == is_sound);
        repairs.filter_map(|one| repair(contract, outcome, one))
    });
    let initialisations = (outcome.initialisations.iter())
        .filter(|found| found.conflict == conflict)
        .map(|found| initialisation(contract, outcome, found));
    let guards = (outcome.guards.iter())
        .filter(|found| found.conflict == conflict)
        .map(|found| guard(contract, outcome, found));
    let changes = (outcome.changes.iter())
        .filter(|found| found.conflict == conflict)
        .filter_map(|found| change(contract, outcome, found));
    sound
        .chain(initialisations)
        .chain(changes)
        .chain(guards)
        .chain(absurd)
        .collect()
}

pub fn repairs_of(outcome: &Outcome, conflict: usize) -> impl Iterator<Item = &Repair> {
    (outcome.repairs.iter())
        .filter(move |r| r.resolves == Resolves::Contract || r.conflicts.contains(&conflict))
}

/// The repair as a statement of the contract's dialect.
pub fn statement(contract: &Contract, repair: &Repair) -> String {
    let formula = format!("{}{}", contract.assumption_opening, repair.assumption);
    (contract.notation.assumption.statement)(&formula, &repair.rules_out)
}

/// `None` if the source has no place for an assumption.
pub fn repair(contract: &Contract, outcome: &Outcome, repair: &Repair) -> Option<Fix> {
    let place = contract.insertion.as_ref()?;
    let statement = statement(contract, repair);
    let effect = repair_effect(contract, outcome, repair);
    Some(Fix {
        title: format!(
            "Assume {} ({effect})",
            quoted(&abridged(&repair.assumption))
        ),
        edits: vec![Edit {
            span: place.at,
            text: format!("{}{statement}{}", place.before, place.after),
        }],
    })
}

pub fn guard(contract: &Contract, outcome: &Outcome, guard: &Guard) -> Fix {
    let clause = &contract.guarantees[guard.guarantee];
    let opening = format!("{} => (", guard.condition);
    let sites = clause.guard_sites.iter();
    Fix {
        title: format!(
            "Let {} yield to {} ({})",
            quoted(&clause.name),
            names(&contract.guarantees, &guard.yields_to),
            effect(contract, outcome, guard.resolves, &[guard.conflict]),
        ),
        edits: wrap(sites.map(|site| (site.span, opening.clone()))),
    }
}

pub fn initialisation(contract: &Contract, outcome: &Outcome, found: &Initialisation) -> Fix {
    let what = match &found.values[..] {
        [(_, value)] => format!("the unguarded `pre` to {}", quoted(value)),
        values => format!("{} unguarded `pre`s", values.len()),
    };
    let effect = effect(contract, outcome, found.resolves, &[found.conflict]);
    let site = |pre: usize| contract.unguarded_pres[pre].site.span;
    let values = found.values.iter();
    Fix {
        title: format!("Initialise {what} ({effect})"),
        edits: wrap(values.map(|(pre, value)| (site(*pre), format!("({value} -> ")))),
    }
}

pub fn change(contract: &Contract, outcome: &Outcome, change: &Change) -> Option<Fix> {
    let clause = &contract.guarantees[change.guarantee];
    let name = quoted(&clause.name);
    let (what, site, text) = match &change.kind {
        ChangeKind::Assume => {
            let keyword = contract.notation.assumption.keyword;
            (
                format!("Make {name} an assumption"),
                clause.keyword?,
                keyword.to_owned(),
            )
        }
        ChangeKind::Threshold { index, value } => {
            let old = &contract.thresholds[*index];
            (
                format!(
                    "Change {} to {} for {name}",
                    quoted(&old.text),
                    quoted(value)
                ),
                old.site,
                value.clone(),
            )
        }
    };
    let effect = effect(contract, outcome, change.resolves, &[change.conflict]);
    Some(Fix {
        title: format!("{what} ({effect})"),
        edits: vec![Edit {
            span: site.span,
            text,
        }],
    })
}

/// Puts an opening before each span and `)` after it. Insertions alone let the spans nest.
fn wrap(sites: impl Iterator<Item = (Span, String)>) -> Vec<Edit> {
    let mut edits: Vec<Edit> = sites
        .flat_map(|(span, opening)| [Edit::before(span, opening), Edit::after(span, ")".into())])
        .collect();
    edits.sort_by_key(|edit| edit.span);
    edits
}

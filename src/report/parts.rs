//! Where the parts of a guarantee that make it fail were written, with a label for each.

use super::words::quoted;
use crate::contract::{Contract, Term};
use crate::outcome::Demand;
use crate::source::Span;

/// The smallest part of a demand's guarantee that is false whatever the outputs are.
pub fn cause(contract: &Contract, demand: &Demand) -> Option<(Span, String)> {
    let cause = demand.cause.as_ref()?;
    let whole = contract.guarantees[demand.guarantee].span;
    let mut path = cause.path.iter().rev();
    let span = path.find_map(|&part| origin(contract, whole, part));
    let label = match &cause.values[..] {
        [] => "this is false".to_owned(),
        values => format!("this is false, since {}", values.join(", ")),
    };
    Some((span.unwrap_or(whole), label))
}

/// The parts of a demand's guarantee that contradict each other. Two that come from one called
/// node are shown at the calls that set them apart.
pub fn clashing(contract: &Contract, demand: &Demand) -> Vec<(Span, String)> {
    let whole = contract.guarantees[demand.guarantee].span;
    let places_of = |&term: &Term| {
        let calls = contract.calls.iter().filter(move |call| call.0 == term);
        (origin(contract, whole, term).into_iter()).chain(calls.map(|call| call.1))
    };
    let places: Vec<Vec<Span>> = (demand.parts.iter())
        .map(|part| part.path.iter().rev().flat_map(places_of).collect())
        .collect();
    let is_own = |span: &&Span| places.iter().filter(|one| one.contains(span)).count() == 1;
    (demand.parts.iter().zip(&places))
        .map(|(part, places)| {
            let span = places.iter().find(is_own).or(places.first());
            let label = format!("this needs {}", quoted(&part.needs));
            (span.copied().unwrap_or(whole), label)
        })
        .collect()
}

/// Where `formula` was written. It may stand in other guarantees too, so `guarantee` is preferred.
fn origin(contract: &Contract, guarantee: Span, formula: Term) -> Option<Span> {
    let origins = (contract.origins.iter()).filter(|origin| origin.0 == formula);
    let mut spans = origins.map(|origin| origin.1);
    let is_inside = |span: &Span| span.file == guarantee.file && guarantee.touches(span.start);
    spans.clone().find(is_inside).or(spans.next())
}

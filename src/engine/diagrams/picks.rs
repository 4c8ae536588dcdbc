//! From the set of a player's winning moves to one move, as a term for each of its variables.

use std::collections::BTreeMap;

use super::encoding::Encoding;
use crate::contract::{Assignment, Bit, Term, Terms};
use crate::solver::Attempt;
use crate::solver::diagram::{Diagram, Diagrams};

/// Values for `bits` that make one of the `moves` wherever there is one. None reads another. Where both
/// of a bit's values would do, it follows the `leaning`, or else keeps its diagram small.
pub fn choose(
    d: &mut Diagrams,
    bits: &[Bit],
    moves: &Diagram,
    leaning: Option<bool>,
) -> Attempt<Vec<(Bit, Diagram)>> {
    let (mut moves, mut values) = (moves.clone(), Vec::new());
    for (at, &bit) in bits.iter().enumerate() {
        let (pin, later) = (d.bit(bit)?, d.set(&bits[at + 1..])?);
        let (if_set, if_clear) = (d.cofactor(&moves, &pin)?, d.cofactor(&moves, &!&pin)?);
        let (may_set, may_clear) = (d.exists(&later, &if_set)?, d.exists(&later, &if_clear)?);
        let value = match leaning {
            Some(true) => may_set,
            Some(false) => !&may_clear,
            None => match d.ite(&may_set, &!&may_clear, &may_clear)? {
                nowhere if nowhere.is_false() => nowhere,
                matters => d.simplify(&!&may_clear, &matters)?,
            },
        };
        if at + 1 < bits.len() {
            moves = d.ite(&value, &if_set, &if_clear)?;
        }
        values.push((bit, value));
    }
    Ok(values)
}

/// Terms for `leaves`, none of which reads another.
pub fn at_once(
    d: &mut Diagrams,
    terms: &mut Terms,
    encoding: &mut Encoding,
    leaves: &[Term],
    moves: &Diagram,
) -> Attempt<Assignment> {
    let values = choose(d, &encoding.all_bits(leaves), moves, None)?;
    let wire = |(bit, value): (Bit, Diagram)| (bit, d.to_wire(&value, &mut encoding.circuit));
    let wires = BTreeMap::from_iter(values.into_iter().map(wire));
    leaves
        .iter()
        .map(|&leaf| Ok((leaf, encoding.value(terms, leaf, &wires)?)))
        .collect()
}

/// Terms for `leaves` in some order. Each may read those before it, which keeps it small.
pub fn in_turn(
    d: &mut Diagrams,
    terms: &mut Terms,
    encoding: &mut Encoding,
    leaves: &[Term],
    mut moves: Diagram,
) -> Attempt<Assignment> {
    let (order, mut leaves) = (d.order(), leaves.to_vec());
    leaves.sort_by_cached_key(|&leaf| order.iter().position(|bit| bit.of == leaf));
    let mut picks = Assignment::new();
    for leaf in leaves {
        picks.extend(at_once(d, terms, encoding, &[leaf], &moves)?);
        let set = d.set(&encoding.bits(leaf))?;
        moves = d.exists(&set, &moves)?;
    }
    picks.reverse();
    Ok(picks)
}

//! A shortcut for games of demand and service, such as arbiters and lifts: the environment does
//! best by asking for all it may, and the states that this reaches are few.

use super::attractor::{Attractor, Ending};
use super::encoding::Encoding;
use super::picks;
use crate::contract::Bit;
use crate::solver::Attempt;
use crate::solver::diagram::{Diagram, Diagrams};

/// How long a run may be before it repeats.
const LONGEST_RUN: usize = 2000;

/// Goes on from `found` with each input as high as the assumptions allow, or as low. An ending
/// that this returns holds for the whole game.
pub fn decide(
    d: &mut Diagrams,
    encoding: &mut Encoding,
    found: &Attractor,
    is_high: bool,
) -> Attempt<Option<(Attractor, Ending)>> {
    let mut pressed = found.clone();
    for (board, wiring) in pressed.boards.iter_mut().zip(&encoding.steps) {
        let (bits, legal) = (encoding.all_bits(&wiring.inputs), board.legal.clone());
        for (bit, value) in picks::choose(d, &bits, &legal, Some(is_high))? {
            let pin = d.bit(bit)?;
            let equation = d.ite(&pin, &value, &!&value)?;
            board.legal = d.and(&board.legal, &equation)?;
        }
    }
    pressed.scope = reachable(d, &pressed)?;
    if let lost @ Ending::Lost(_) = pressed.finish(d, &mut encoding.circuit)? {
        return Ok(Some((pressed, lost)));
    }
    // The component survives. It may well survive anything in the states of one such run, and in
    // those that are better for it.
    let registers: Vec<Vec<Bit>> = encoding
        .registers
        .iter()
        .map(|&r| encoding.bits(r))
        .collect();
    let mut kept = one_run(d, &pressed, &registers.concat())?;
    drop(pressed);
    let within_bounds = d.of_wire(&encoding.circuit, encoding.within_bounds)?;
    let lost = d.and(&within_bounds, &!&found.alive)?;
    for bits in &registers {
        for is_lower in [true, false] {
            let beside_alive = with_all_beyond(d, &found.alive, bits, is_lower)?;
            if d.and(&beside_alive, &lost)?.is_false() {
                kept = with_all_beyond(d, &kept, bits, is_lower)?;
            }
        }
    }
    let mut modest = Attractor::new(d, found.boards.clone(), within_bounds);
    modest.give_up(d, !&kept)?;
    Ok(match modest.finish(d, &mut encoding.circuit)? {
        Ending::Closed => Some((modest, Ending::Closed)),
        Ending::Lost(_) => None,
    })
}

/// Where safe moves lead from the `states` of a later step, or else from the start.
fn successors(d: &mut Diagrams, game: &Attractor, states: Option<&Diagram>) -> Attempt<Diagram> {
    let step = usize::from(states.is_some());
    let board = &game.boards[step];
    let mut moves = board.legal.clone();
    for required in states.into_iter().chain([&game.safe[step]]) {
        moves = d.and(&moves, required)?;
    }
    board.transition.after(d, &moves)
}

fn reachable(d: &mut Diagrams, game: &Attractor) -> Attempt<Diagram> {
    let (mut reached, mut new) = (d.constant(false), successors(d, game, None)?);
    while !new.is_false() {
        reached = d.or(&reached, &new)?;
        let next = successors(d, game, Some(&new))?;
        new = d.and(&next, &!&reached)?;
    }
    Ok(reached)
}

/// The states of one run of safe moves, up to where it repeats.
fn one_run(d: &mut Diagrams, game: &Attractor, state_bits: &[Bit]) -> Attempt<Diagram> {
    let (mut visited, mut options) = (d.constant(false), successors(d, game, None)?);
    for _ in 0..LONGEST_RUN {
        if options.is_false() || !d.and(&options, &visited)?.is_false() {
            break;
        }
        for &bit in state_bits {
            let pin = d.bit(bit)?;
            let clear = d.and(&options, &!&pin)?;
            options = if clear.is_false() { options } else { clear };
        }
        visited = d.or(&visited, &options)?;
        options = successors(d, game, Some(&options))?;
    }
    Ok(visited)
}

/// Adds to `states` those that differ only by a lower value of one register, or by a higher one.
fn with_all_beyond(
    d: &mut Diagrams,
    states: &Diagram,
    bits: &[Bit],
    is_lower: bool,
) -> Attempt<Diagram> {
    let mut ordered = d.constant(true);
    for &bit in bits.iter().rev() {
        let (new, old) = (d.bit(bit)?, d.bit(bit.next())?);
        let differ = d.ite(&new, &!&old, &old)?;
        ordered = d.ite(&differ, if is_lower { &old } else { &new }, &ordered)?;
    }
    let old_states = d.rename(states, bits.iter().map(|&bit| (bit, bit.next())))?;
    let old_bits = d.set(&Vec::from_iter(bits.iter().map(|bit| bit.next())))?;
    d.exists_both(&old_bits, &old_states, &ordered)
}

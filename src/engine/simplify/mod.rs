//! Shrinks a game to an equivalent one. A register that stays keeps its meaning.

mod definitions;
mod derived;
mod registers;
mod split;

use super::Game;
use crate::contract::{Basis, Term, Terms};
pub use derived::derive_registers;
pub use split::conjuncts;

pub struct Simplified {
    pub game: Game,
    /// What a proof for `game` needs besides, to hold for the original.
    pub basis: Basis,
    /// Each output that was substituted, with the guarantee that defined it.
    pub definers: Vec<(Term, usize)>,
}

pub fn simplify(terms: &mut Terms, mut game: Game) -> Simplified {
    let (mut basis, mut definers) = (Basis::default(), Vec::new());
    loop {
        for step in game.steps_mut() {
            split::split_clauses(terms, step);
        }
        game = game.pruned(terms);
        let mut aliases = registers::constants(terms, &game);
        if aliases.is_empty() {
            if definitions::substitute(terms, &mut game, &mut basis, &mut definers) {
                continue;
            }
            aliases = registers::equals(terms, &game);
        }
        if aliases.is_empty() {
            return Simplified {
                game,
                basis,
                definers,
            };
        }
        (game.later).rewrite(terms, &mut aliases.iter().copied().collect());
        basis.aliases.push(aliases);
    }
}

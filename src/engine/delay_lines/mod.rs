//! Delay lines: a long chain of `pre` becomes the ages of its newest and its oldest pulse.
//!
//! That is exact while the pulses are adjacent, or at most two. What lies between them otherwise
//! is left to the opponent of the player for whom a proof is sought.

mod counters;
mod find;

use super::{Decision, Game, Refutation, simplify};
use crate::contract::{Basis, Sort, Term, Terms};
use crate::solver::{Attempt, Prover, Stop, optional};
use counters::Counters;
use find::Line;
pub use find::may_have_lines;

/// A line must be this many times as long as the number of its registers that are read.
const SPARSENESS: usize = 4;

/// A game over counters, and what ties it to the one over lines.
struct Counted {
    game: Game,
    basis: Basis,
    /// The leaves that stand for a register between the newest and the oldest pulse.
    unknowns: Vec<Term>,
}

/// Decides the games over counters with `solve`.
pub fn solve(
    p: &mut Prover,
    game: &Game,
    solve: impl Fn(&mut Prover, &Game) -> Attempt<Decision>,
) -> Attempt<Decision> {
    let counted = Counted::new(&mut p.terms, game).ok_or(Stop::Effort)?;
    let decide = |p: &mut Prover, game: Game| {
        let simplified = simplify(&mut p.terms, game);
        let decision = optional(solve(p, &simplified.game))?;
        let basis = counted.basis.clone();
        Ok(decision.map(|decision| decision.after(simplified.basis).after(basis)))
    };
    let lenient = counted.with_component_choosing(&mut p.terms);
    if let Some(Decision::Unrealizable(found)) = decide(p, lenient)? {
        return Ok(Decision::Unrealizable(Box::new(Refutation {
            suspects: found.suspects,
            is_shortest: false,
            ..Refutation::new(&mut p.terms, found.engine, game, found.attack)
        })));
    }
    match decide(p, counted.game.clone())? {
        Some(proved @ Decision::Realizable(..)) => Ok(proved),
        _ => Err(Stop::Effort),
    }
}

impl Counted {
    /// In its game the unknowns are inputs.
    fn new(terms: &mut Terms, original: &Game) -> Option<Self> {
        let mut this = Self {
            game: original.clone(),
            basis: Basis::default(),
            unknowns: Vec::new(),
        };
        for mut line in find::lines(terms, original) {
            // In a line that nothing clears, either value may count as the pulse.
            if !this.count(terms, &line) && line.link.keeps == Term::TRUE {
                (line.link.pulse, line.link.fills) = (!line.link.pulse, terms.not(line.link.fills));
                this.count(terms, &line);
            }
        }
        this.basis.aliases.first()?;
        this.game = this.game.pruned(terms);
        let read = terms.leaves(this.game.later.roots());
        this.unknowns
            .retain(|leaf| read.binary_search(leaf).is_ok());
        Some(this)
    }

    /// Replaces `line`, unless too many of its registers are read.
    fn count(&mut self, terms: &mut Terms, line: &Line) -> bool {
        let mut game = self.game.clone();
        let counters = Counters::new(terms, &mut game, line);
        let mut memory = game.memory_beyond(&self.game);
        let (mut aliases, mut unknowns) = (Vec::new(), Vec::new());
        for (at, &register) in line.registers.iter().enumerate() {
            let unknown = terms.fresh(Sort::Bool);
            let stored = game.steps_mut().map(|step| step.next.remove(&register));
            let stored = stored.map(|next| terms.signed(next.unwrap_or(register), line.link.pulse));
            let has_pulse = counters.has_pulse(terms, at + 1, unknown);
            aliases.push((register, terms.signed(has_pulse, line.link.pulse)));
            memory.push((unknown, stored));
            unknowns.push(unknown);
        }
        counters.replace_windows(terms, &mut game, line);
        (game.later).rewrite(terms, &mut aliases.iter().copied().collect());
        let read = terms.leaves(game.later.roots());
        unknowns.retain(|leaf| read.binary_search(leaf).is_ok());
        let is_sparse = SPARSENESS * unknowns.len() <= line.registers.len();
        if is_sparse {
            let invariant = counters.invariant(terms);
            game.later.assumptions.push(invariant);
            self.game = game;
            self.basis.memory.extend(memory);
            self.basis.invariant.push(invariant);
            self.basis.aliases.push(aliases);
            self.unknowns.extend(unknowns);
        }
        is_sparse
    }

    /// An unknown that an assumption reads is chosen a step ahead, since it cannot be an output.
    fn with_component_choosing(&self, terms: &mut Terms) -> Game {
        let mut game = self.game.clone();
        let assumed = terms.leaves(game.later.assumptions.iter().copied());
        for &unknown in &self.unknowns {
            let mut output = unknown;
            if assumed.contains(&unknown) {
                output = terms.fresh(Sort::Bool);
                game.remember(unknown, [output, output]);
            }
            game.outputs.insert(output);
        }
        game
    }
}

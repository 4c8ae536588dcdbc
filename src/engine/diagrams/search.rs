//! Runs the fixpoint within its limits, and tries the shortcut when it grows costly.

use super::attractor::{Attractor, Ending};
use super::board::{Board, Winner};
use super::encoding::Encoding;
use super::ranges::Ranges;
use super::{evidence, order, pressure};
use crate::contract::{Proof, Terms};
use crate::engine::{Game, SafeSteps};
use crate::outcome::Reason;
use crate::solver::diagram::Diagrams;
use crate::solver::{Attempt, Prover, Stop};

/// Allowances, in the work of [`Diagrams`]: for building the steps, and for the fixpoint of a game
/// whose bits leave comparisons open.
const BUILDING_WORK: u64 = 12_000_000;
const DOUBTFUL_WORK: u64 = 2_000_000;
/// The shortcut is first tried after this much work, and may take that much.
const PRESS_AFTER: u64 = 200_000;
const PRESS_WORK: u64 = 8_000_000;
/// Live nodes at which the order is first looked at. The order by structure suits counters well,
/// and they are slow to sift.
const UNSIFTED: usize = 4000;
const UNSIFTED_COUNTERS: usize = 150_000;
const MOST_BITS: usize = 4000;
/// A game that goes on for longer needs a rank, and not a layer for each step.
const MOST_LAYERS: usize = 20_000;
const MOST_GATES: usize = 2_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Only a game that is finite for sure gets all the time there is.
    Fitting,
    Unlimited,
}

struct Search<'a> {
    d: Diagrams,
    encoding: Encoding,
    effort: Effort,
    safe: SafeSteps<'a>,
}

pub fn run(p: &mut Prover, game: &Game, effort: Effort, safe: SafeSteps) -> Attempt<Proof> {
    let ranges = Ranges::new(&p.terms, game);
    let width = |leaf| {
        ranges
            .windows
            .get(&leaf)
            .map_or(1, |window| window.width as usize)
    };
    if p.terms
        .leaves(game.roots())
        .into_iter()
        .map(width)
        .sum::<usize>()
        > MOST_BITS
    {
        return Err(Stop::solver(
            "there are too many bits for decision diagrams",
        ));
    }
    let encoding = Encoding::new(p, game, ranges)?;
    let d = Diagrams::new(p, &order::by_structure(&encoding), UNSIFTED);
    let mut search = Search {
        d,
        encoding,
        effort,
        safe,
    };
    let (mut found, mut ending) = search.fixpoint(&p.terms, Winner::Component)?;
    if matches!(ending, Ending::Lost(_)) && !found.is_exact() {
        (found, ending) = search.fixpoint(&p.terms, Winner::Environment)?;
        if matches!(ending, Ending::Closed) {
            return Err(Stop::solver(
                "an integer has too many values for decision diagrams",
            ));
        }
    }
    let Search {
        mut d,
        mut encoding,
        ..
    } = search;
    tracing::debug!(
        layers = found.layers.len(),
        work = d.work(),
        "the diagrams have decided"
    );
    d.limit_work(u64::MAX);
    evidence::proof(&mut d, &mut p.terms, &mut encoding, game, found, ending)
}

impl Search<'_> {
    fn allowance(&self, work: u64) -> u64 {
        match self.effort {
            Effort::Fitting => self.d.work().saturating_add(work),
            Effort::Unlimited => u64::MAX,
        }
    }

    fn fixpoint(&mut self, terms: &Terms, winner: Winner) -> Attempt<(Attractor, Ending)> {
        self.d.limit_work(self.allowance(BUILDING_WORK));
        let later = Board::new(&mut self.d, terms, &mut self.encoding, 1, winner)?;
        let first = Board::new(&mut self.d, terms, &mut self.encoding, 0, winner)?;
        let alive = self
            .d
            .of_wire(&self.encoding.circuit, self.encoding.within_bounds)?;
        let mut found = Attractor::new(&self.d, [first, later], alive);
        let allowance = self.allowance(if found.is_exact() {
            u64::MAX
        } else {
            DOUBTFUL_WORK
        });
        self.d.limit_work(allowance);
        let mut leanings = Vec::new();
        if self.encoding.has_counters() {
            self.d.keep_order_up_to(UNSIFTED_COUNTERS);
            leanings.extend([true, false].into_iter().filter(|_| found.is_exact()));
        }
        let mut press_at = self.d.work() + PRESS_AFTER;
        loop {
            if let Some(ending) = found.advance(&mut self.d, &mut self.encoding.circuit)? {
                return Ok((found, ending));
            } else if found.layers.len() > MOST_LAYERS {
                return Err(Stop::Unknown(Reason::Depth));
            } else if self.encoding.circuit.size() > MOST_GATES {
                return Err(Stop::Unknown(Reason::Memory));
            } else if winner == Winner::Component {
                (self.safe)(found.layers.len() as u64);
            }
            if self.d.work() > press_at {
                let share = self.d.work().max(PRESS_WORK);
                for is_high in std::mem::take(&mut leanings) {
                    self.d.limit_work(allowance.min(self.d.work() + share));
                    match pressure::decide(&mut self.d, &mut self.encoding, &found, is_high) {
                        Ok(Some(decided)) => return Ok(decided),
                        Ok(None) => {}
                        Err(Stop::Effort | Stop::Unknown(Reason::Memory)) => leanings.push(is_high),
                        Err(stop) => return Err(stop),
                    }
                }
                self.d.limit_work(allowance);
                press_at = 3 * self.d.work();
            }
        }
    }
}

//! Runs the fixpoint within its limits, and tries the shortcut when it grows costly.

use super::attractor::{Attractor, Ending};
use super::board::{Board, Winner};
use super::encoding::Encoding;
use super::ranges::Ranges;
use super::{evidence, order, pressure};
use crate::contract::{Proof, Term, Terms};
use crate::engine::{Game, SafeSteps};
use crate::outcome::Reason;
use crate::solver::diagram::Diagrams;
use crate::solver::{Attempt, Prover, Stop};

/// Allowances, in the work of [`Diagrams`]: for building the steps, and for the fixpoint of a game
/// whose bits leave comparisons open.
const BUILDING_WORK: u64 = 12_000_000;
const DOUBTFUL_WORK: u64 = 2_000_000;
/// All of a brief try.
const BRIEF_WORK: u64 = 1_500_000;
/// The shortcut is first tried after this much work, and may take that much.
const PRESS_AFTER: u64 = 200_000;
const PRESS_WORK: u64 = 8_000_000;
/// Live nodes at which the order is first looked at. The order by structure suits counters well,
/// narrow ones above all, and they are slow to sift.
const UNSIFTED: usize = 4000;
const UNSIFTED_WIDE_COUNTERS: usize = 40_000;
const UNSIFTED_NARROW_COUNTERS: usize = 400_000;
const MOST_BITS: usize = 4000;
const MOST_CELLS: usize = 200;
/// A game that goes on for longer needs a rank, and not a layer for each step.
const MOST_LAYERS: usize = 20_000;
const MOST_GATES: usize = 2_000_000;

const NOT_FINITE: &str = "a number has too many values for decision diagrams";
const TOO_LONG: &str = "the game lasts too many steps for decision diagrams";
const TOO_LARGE: &str = "there are too many bits for decision diagrams";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// For a first try, before any thread is started.
    Brief,
    /// Only a game that is finite for sure gets all the time there is.
    Fitting,
    Unlimited,
}

pub struct Search {
    pub d: Diagrams,
    pub encoding: Encoding,
    effort: Effort,
}

pub fn run(p: &mut Prover, game: &Game, effort: Effort, safe: SafeSteps) -> Attempt<Proof> {
    let mut search = Search::new(p, game, effort)?;
    let start = search.start(&p.terms, Winner::Component)?;
    let (mut found, mut ending) = search.finish(start, safe)?;
    if matches!(ending, Ending::Lost(_)) && !found.is_exact() {
        let start = search.start(&p.terms, Winner::Environment)?;
        (found, ending) = search.finish(start, &|_| {})?;
        if matches!(ending, Ending::Closed) {
            return Err(Stop::solver(NOT_FINITE));
        }
    }
    let Search { d, encoding, .. } = &mut search;
    let (layers, work) = (found.layers.len(), d.work());
    tracing::debug!(layers, work, "the diagrams have decided");
    d.limit_work(u64::MAX);
    evidence::proof(d, &mut p.terms, encoding, game, found, ending)
}

impl Search {
    pub fn new(p: &mut Prover, game: &Game, effort: Effort) -> Attempt<Self> {
        let ranges = Ranges::new(&p.terms, game);
        let wider = ranges
            .windows
            .values()
            .map(|window| window.width.saturating_sub(1) as usize);
        let bits = p.terms.leaves(game.roots()).len() + wider.sum::<usize>();
        if bits > MOST_BITS || ranges.cuts.last_cell() > MOST_CELLS {
            return Err(Stop::solver(TOO_LARGE));
        }
        let encoding = Encoding::new(p, game, ranges)?;
        Ok(Self {
            d: Diagrams::new(p, &order::by_structure(&encoding), UNSIFTED),
            encoding,
            effort,
        })
    }

    fn allowance(&self, work: u64) -> u64 {
        match self.effort {
            Effort::Brief => BRIEF_WORK,
            Effort::Fitting => self.d.work().saturating_add(work),
            Effort::Unlimited => u64::MAX,
        }
    }

    pub fn start(&mut self, terms: &Terms, winner: Winner) -> Attempt<Attractor> {
        self.d.limit_work(self.allowance(BUILDING_WORK));
        let Self { d, encoding, .. } = self;
        let later = Board::new(d, terms, encoding, 1, winner)?;
        let first = Board::new(d, terms, encoding, 0, winner)?;
        let alive = d.of_wire(&encoding.circuit, encoding.within_bounds)?;
        Ok(Attractor::new(d, [first, later], alive))
    }

    fn finish(&mut self, mut found: Attractor, safe: SafeSteps) -> Attempt<(Attractor, Ending)> {
        let allowance = self.allowance(if found.is_exact() {
            u64::MAX
        } else {
            DOUBTFUL_WORK
        });
        self.d.limit_work(allowance);
        let mut leanings = Vec::new();
        if self.encoding.has_counters() {
            let is_wide = |&register: &Term| self.encoding.is_wide(register);
            self.d
                .keep_order_up_to(match self.encoding.registers.iter().any(is_wide) {
                    true => UNSIFTED_WIDE_COUNTERS,
                    false => UNSIFTED_NARROW_COUNTERS,
                });
            leanings.extend([true, false].into_iter().filter(|_| found.is_exact()));
        }
        let mut press_at = self.d.work() + PRESS_AFTER;
        loop {
            if let Some(ending) = found.advance(&mut self.d, &mut self.encoding.circuit)? {
                return Ok((found, ending));
            } else if found.layers.len() > MOST_LAYERS {
                return Err(Stop::solver(TOO_LONG));
            } else if self.encoding.circuit.size() > MOST_GATES {
                return Err(Stop::Unknown(Reason::Memory));
            }
            safe(found.layers.len() as u64);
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

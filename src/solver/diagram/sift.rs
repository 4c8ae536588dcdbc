//! Rudell's sifting: each variable in turn is tried at other levels, and left at its best.

use std::cmp::Reverse;

use oxidd_core::Manager;

use super::meter::Meter;
use super::sketch::Sketch;
use super::store::{CAPACITY, Tables, cache};

/// A block goes no further once the nodes exceed their least number by this percentage.
const GROWTH: usize = 15;
/// With more nodes a swap, which can triple them, might fill the store.
const MOST_NODES: usize = CAPACITY / 8;

/// Levels that move together: a bit, and its next value if that has a level.
#[derive(Clone, Copy, PartialEq)]
struct Block {
    /// Where it was before the sifting.
    origin: usize,
    levels: usize,
}

/// The blocks from the top down, with one of them in hand.
#[derive(Clone)]
struct Stack {
    blocks: Vec<Block>,
    at: usize,
    /// The top level of the block in hand.
    level: usize,
}

impl Stack {
    fn take(&mut self, block: Block) {
        self.at = self
            .blocks
            .iter()
            .take_while(|&&other| other != block)
            .count();
        self.level = self.blocks[..self.at]
            .iter()
            .map(|block| block.levels)
            .sum();
    }

    /// Moves the block in hand. `swap` must exchange a level with the one below.
    fn carry(&mut self, to: usize, mut swap: impl FnMut(usize)) {
        while self.at != to {
            let rises = to < self.at;
            let upper = self.at - usize::from(rises);
            let [above, below] = [upper, upper + 1].map(|at| self.blocks[at].levels);
            let top = if rises {
                self.level - above
            } else {
                self.level
            };
            for risen in 0..below {
                (0..above)
                    .rev()
                    .for_each(|offset| swap(top + risen + offset));
            }
            self.blocks.swap(upper, upper + 1);
            (self.at, self.level) = if rises {
                (upper, top)
            } else {
                (upper + 1, top + below)
            };
        }
    }
}

/// Starts on no further block once it has done `work`. `tables` must hold no garbage.
pub fn sift(tables: &mut Tables, is_next: impl Fn(u32) -> bool, work: u64) {
    if tables.num_inner_nodes() > MOST_NODES {
        return;
    }
    tables.reorder(|tables| {
        let (mut sketch, meter) = (Sketch::new(tables), &cache(tables).meter);
        let end = meter.work.get().saturating_add(work);
        let mut blocks: Vec<Block> = Vec::new();
        for origin in 0..tables.num_levels() as usize {
            match blocks.last_mut() {
                Some(last) if is_next(tables.level_to_var(origin as u32)) => last.levels += 1,
                _ => blocks.push(Block { origin, levels: 1 }),
            }
        }
        let size = |block: &Block| sketch.nodes_in(block.origin..block.origin + block.levels);
        let mut turns = Vec::from_iter(blocks.iter().copied().filter(|block| size(block) > 0));
        blocks.truncate(
            blocks
                .iter()
                .rposition(|block| size(block) > 0)
                .map_or(0, |last| last + 1),
        );
        turns.sort_by_cached_key(|block| Reverse(size(block)));
        let mut stack = Stack {
            blocks,
            at: 0,
            level: 0,
        };
        for block in turns {
            stack.take(block);
            let best = place(&mut sketch, stack.clone(), meter);
            if meter.stopped().is_some() {
                break;
            }
            stack.carry(best, |level| {
                // SAFETY: this runs inside `reorder`, which has the only reference to the tables.
                unsafe { oxidd_reorder::level_down(tables, level as u32) };
                meter.spend(sketch.nodes_in(level..level + 2) as u64, || 0);
            });
            if meter.work.get() > end {
                break;
            }
        }
    });
}

/// Moves the block in hand to its best place in `sketch`, and returns that.
fn place(sketch: &mut Sketch, mut stack: Stack, meter: &Meter) -> usize {
    let carry = |sketch: &mut Sketch, stack: &mut Stack, to| {
        stack.carry(to, |level| {
            let (seen, changed) = (sketch.nodes_in(level..level + 1), sketch.swap(level));
            meter.spend(1 + (seen / 16 + changed / 3) as u64, || 0);
        });
    };
    let (start, last, levels) = (
        stack.at,
        stack.blocks.len() - 1,
        stack.blocks[stack.at].levels,
    );
    let (mut best, mut least) = (start, sketch.size);
    for end in if 2 * start < last {
        [0, last]
    } else {
        [last, 0]
    } {
        carry(sketch, &mut stack, start);
        // The levels that the block has left behind will not shrink.
        let behind = if end < start {
            stack.level + levels..sketch.levels()
        } else {
            0..stack.level
        };
        let mut behind = sketch.nodes_in(behind);
        while stack.at != end
            && behind < least
            && sketch.size * 100 <= least * (100 + GROWTH)
            && meter.stopped().is_none()
        {
            let (next, from) = (
                if end < start {
                    stack.at - 1
                } else {
                    stack.at + 1
                },
                stack.level,
            );
            carry(sketch, &mut stack, next);
            let passed = if end < start {
                stack.level + levels..from + levels
            } else {
                from..stack.level
            };
            behind += sketch.nodes_in(passed);
            if sketch.size < least {
                (best, least) = (stack.at, sketch.size);
            }
        }
    }
    carry(sketch, &mut stack, best);
    best
}

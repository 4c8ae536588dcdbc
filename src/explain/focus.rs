//! Narrows a large contract to the channels in which there is something to explain.

use super::Inquiry;
use super::channels::{self, Channel};
use crate::engine::{Decision, Question, Rules};
use crate::solver::Prover;

/// The share of the time left for one hard channel.
const PATIENCE: f64 = 0.1;

/// Has the contract's conflicts, and no others.
pub struct Focus {
    /// Of each guarantee, the parts in `channels`.
    pub rules: Rules,
    /// Each once for all its copies.
    pub channels: Vec<Channel>,
    /// Whether `rules` are the contract's own.
    pub is_whole: bool,
}

impl Inquiry<'_> {
    pub(super) fn focus(&mut self, p: &mut Prover) -> Focus {
        let stated = self.stated_rules();
        let mut channels = channels::split(&mut p.terms, &stated, &stated.all_clauses());
        let (count, mut is_doubtful) = (channels.len(), vec![true; channels.len()]);
        // Halving finds the few that are unrealizable. The whole is known to be.
        let mut pending = vec![0..count / 2, count / 2..count];
        while let Some(range) = pending.pop().filter(|_| count > 1) {
            let mut tried: Vec<usize> = range.clone().collect();
            tried.retain(|&at| !channels[at].steers);
            let mut rules =
                channels::restricted(&mut p.terms, &stated, tried.iter().map(|&at| &channels[at]));
            rules.output_assumptions.clear();
            let clauses = rules.all_clauses();
            let share = if tried.len() == 1 { PATIENCE } else { 0.0 };
            match self
                .decider
                .decide_within(p, Question::new(&rules, &clauses), share)
            {
                Decision::Realizable(..) => tried.iter().for_each(|&at| is_doubtful[at] = false),
                _ if range.len() > 1 && p.in_time().is_ok() => {
                    let middle = range.start + range.len() / 2;
                    pending.extend([range.start..middle, middle..range.end]);
                }
                _ => {}
            }
        }
        let mut is_doubtful = is_doubtful.into_iter();
        channels.retain(|_| is_doubtful.next() == Some(true));
        let is_whole = channels.len() == count && channels.iter().all(|one| one.copies.is_empty());
        tracing::debug!(count, kept = channels.len(), "split into channels");
        let rules = match is_whole {
            true => self.rules.clone(),
            false => channels::restricted(&mut p.terms, &stated, &channels),
        };
        Focus {
            rules,
            channels,
            is_whole,
        }
    }

    /// The contract's rules, with `e` for each guarantee `Always(e)`.
    pub(super) fn stated_rules(&self) -> Rules {
        Rules {
            guarantees: self
                .contract
                .guarantees
                .iter()
                .map(|one| one.stated())
                .collect(),
            ..self.rules.clone()
        }
    }
}

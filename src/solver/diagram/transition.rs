//! From a set of states to the moves that lead into it, and from moves to where they lead.

use rustc_hash::FxHashSet;

use super::{Diagram, Diagrams};
use crate::contract::Bit;
use crate::solver::Attempt;

/// The equations for next values are joined up to about this size.
const CLUSTER_NODES: usize = 5000;

/// A conjunction of diagrams that is never built, with some of its bits quantified away.
#[derive(Clone)]
pub struct Product {
    /// Each factor, with the bits that no later one reads.
    factors: Vec<(Diagram, Diagram)>,
}

impl Product {
    /// Of the bits that the `factors` read, those that are `bound` go as early as they can.
    pub fn new(
        d: &mut Diagrams,
        factors: &[Diagram],
        bound: impl Fn(Bit) -> bool,
    ) -> Attempt<Self> {
        let (mut read, mut schedule) = (FxHashSet::default(), Vec::new());
        for factor in factors.iter().rev() {
            let mut last_read = d.support(factor);
            last_read.retain(|&bit| bound(bit) && read.insert(bit));
            schedule.push((factor.clone(), d.set(&last_read)?));
        }
        schedule.reverse();
        Ok(Self { factors: schedule })
    }

    pub fn with(&self, d: &mut Diagrams, f: &Diagram) -> Attempt<Diagram> {
        (self.factors.iter()).try_fold(f.clone(), |f, (factor, set)| d.exists_both(set, &f, factor))
    }
}

/// What each bit of the state becomes.
#[derive(Clone)]
pub struct Transition {
    next: Vec<(Bit, Diagram)>,
    /// If the order has a place for next values, the equations for them. Substituting a counter
    /// bit by bit builds much that is thrown away, and a product with these does not.
    relation: Option<(Vec<Diagram>, Product)>,
}

impl Transition {
    pub fn new(d: &mut Diagrams, mut next: Vec<(Bit, Diagram)>) -> Attempt<Self> {
        if !next.iter().all(|(bit, _)| d.bits.contains(&bit.next())) {
            return Ok(Self {
                next,
                relation: None,
            });
        }
        let order = d.order();
        next.sort_by_cached_key(|(bit, _)| order.iter().rev().position(|other| other == bit));
        let mut clusters: Vec<Diagram> = Vec::new();
        for (bit, value) in &next {
            let pin = d.bit(bit.next())?;
            let equation = d.ite(&pin, value, &!value)?;
            match clusters.last_mut() {
                Some(last) if last.size() + equation.size() < CLUSTER_NODES => {
                    *last = d.and(last, &equation)?
                }
                _ => clusters.push(equation),
            }
        }
        let product = Product::new(d, &clusters, |bit| bit.is_next)?;
        Ok(Self {
            next,
            relation: Some((clusters, product)),
        })
    }

    /// The moves that lead into `states`.
    pub fn before(&self, d: &mut Diagrams, states: &Diagram) -> Attempt<Diagram> {
        let Some((_, product)) = &self.relation else {
            return d.compose(states, &self.next);
        };
        let states = d.rename(states, self.next.iter().map(|&(bit, _)| (bit, bit.next())))?;
        product.with(d, &states)
    }

    /// The states that `moves` lead to. It must be a relation.
    pub fn after(&self, d: &mut Diagrams, moves: &Diagram) -> Attempt<Diagram> {
        let clusters = self.relation.iter().flat_map(|(clusters, _)| clusters);
        let factors: Vec<Diagram> = [moves].into_iter().chain(clusters).cloned().collect();
        let all = d.constant(true);
        let states = Product::new(d, &factors, |bit| !bit.is_next)?.with(d, &all)?;
        d.rename(&states, self.next.iter().map(|&(bit, _)| (bit.next(), bit)))
    }
}

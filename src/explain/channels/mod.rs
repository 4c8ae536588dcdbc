//! Splits guarantees into channels that share no output, and finds those that are copies.
//!
//! Guarantees are realizable just if they are so in every channel, as long as no assumption reads
//! an output. A copy is another channel with its own variables renamed, assumptions included. So it
//! has the same conflicts, and needs no questions of its own.

mod form;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Substitution, Term, Terms};
use crate::engine::{Rules, conjuncts};
pub use form::Form;

/// A conjunct of a guarantee, or with no number of an assumption.
type Piece = (Option<usize>, Term);

pub struct Channel {
    pieces: Vec<Piece>,
    /// The variables that no other channel reads, in an order that its copies share.
    pub own: Vec<Term>,
    /// Those of each copy.
    pub copies: Vec<Vec<Term>>,
    /// Whether an assumption depends on its outputs.
    pub steers: bool,
}

impl Channel {
    /// Whether it depends on any of `leaves`, which are in order.
    pub fn reads_any(&self, terms: &Terms, rules: &Rules, leaves: &[Term]) -> bool {
        let guarantees = self.pieces.iter().filter(|piece| piece.0.is_some());
        let read = rules.support(terms, guarantees.map(|piece| piece.1));
        read.iter().any(|leaf| leaves.binary_search(leaf).is_ok())
    }

    /// Turns a formula about this channel into the same about each copy.
    pub fn renamings(&self) -> impl Iterator<Item = Substitution> {
        (self.copies.iter())
            .map(|copy| self.own.iter().copied().zip(copy.iter().copied()).collect())
    }
}

/// The channels of the guarantees `clauses`, each once for all its copies.
pub fn split(terms: &mut Terms, rules: &Rules, clauses: &[usize]) -> Vec<Channel> {
    let guarantees = clauses.iter().map(|&at| (Some(at), rules.guarantees[at]));
    let assumptions = rules.assumptions.iter().chain(&rules.output_assumptions);
    let mut pieces: Vec<Piece> = Vec::new();
    for (clause, term) in guarantees.chain(assumptions.map(|&term| (None, term))) {
        pieces.extend(
            conjuncts(terms, term)
                .into_iter()
                .map(|part| (clause, part)),
        );
    }
    let supports: Vec<Vec<Term>> = pieces
        .iter()
        .map(|piece| rules.support(terms, [piece.1]))
        .collect();
    let mut sets = Sets((0..pieces.len()).collect());
    // An assumption ties all outputs that any assumption reads, and so has a leaf of its own.
    let outputs = |at: usize| {
        supports[at]
            .iter()
            .copied()
            .filter(|&leaf| rules.is_output(leaf))
    };
    let steers = |at: usize| pieces[at].0.is_none() && outputs(at).next().is_some();
    sets.join_readers((0..pieces.len()).flat_map(|at| {
        outputs(at)
            .chain(steers(at).then_some(Term::FIRST))
            .map(move |leaf| (leaf, at))
    }));
    let is_steered = (0..pieces.len()).any(steers);
    let of = |members: &[usize]| -> Vec<Piece> { members.iter().map(|&at| pieces[at]).collect() };
    let leaves_of = |members: &[usize]| -> FxHashSet<Term> {
        members
            .iter()
            .flat_map(|&at| &supports[at])
            .copied()
            .collect()
    };
    if !is_steered {
        let groups = sets.groups();
        let shapes = groups
            .iter()
            .map(|group| form::shape(terms, rules, &of(group)));
        let shapes: Vec<u64> = shapes.collect();
        sets.join_readers(local_reads(&groups, &shapes, leaves_of));
    }
    let groups = sets.groups();
    let mut readers: FxHashMap<Term, usize> = FxHashMap::default();
    for leaf in groups.iter().flat_map(|group| leaves_of(group)) {
        *readers.entry(leaf).or_default() += 1;
    }
    let mut channels: Vec<Channel> = Vec::new();
    let mut known: FxHashMap<Form, usize> = FxHashMap::default();
    for group in &groups {
        let (pieces, steers) = (of(group), group.iter().any(|&at| steers(at)));
        if pieces.iter().all(|piece| piece.0.is_none()) {
            continue;
        }
        let is_shared = |leaf: Term| readers.get(&leaf) != Some(&1);
        let (form, own) = match is_steered {
            true => (None, Vec::new()),
            false => Form::new(terms, rules, &pieces, is_shared)
                .map_or((None, Vec::new()), |(form, own)| (Some(form), own)),
        };
        match form.map(|form| *known.entry(form).or_insert(channels.len())) {
            Some(original) if original < channels.len() => channels[original].copies.push(own),
            _ => channels.push(Channel {
                pieces,
                own,
                copies: Vec::new(),
                steers,
            }),
        }
    }
    channels
}

/// `rules` with only what `channels` hold of each guarantee.
pub fn restricted<'a>(
    terms: &mut Terms,
    rules: &Rules,
    channels: impl IntoIterator<Item = &'a Channel>,
) -> Rules {
    let mut parts = vec![Vec::new(); rules.guarantees.len()];
    for &(clause, term) in channels.into_iter().flat_map(|channel| &channel.pieces) {
        clause
            .into_iter()
            .for_each(|clause| parts[clause].push(term));
    }
    Rules {
        guarantees: parts.into_iter().map(|parts| terms.and(parts)).collect(),
        ..rules.clone()
    }
}

/// The reads that tie groups into one channel: of a leaf that only recurring shapes read, each
/// shape once. Any choice is sound, and this one gives the most copies.
fn local_reads(
    groups: &[Vec<usize>],
    shapes: &[u64],
    leaves_of: impl Fn(&[usize]) -> FxHashSet<Term>,
) -> Vec<(Term, usize)> {
    let mut counts: FxHashMap<u64, usize> = FxHashMap::default();
    shapes
        .iter()
        .for_each(|&shape| *counts.entry(shape).or_default() += 1);
    let (mut reads, mut seen, mut global) =
        (Vec::new(), FxHashSet::default(), FxHashSet::default());
    for (group, &shape) in groups.iter().zip(shapes) {
        for leaf in leaves_of(group) {
            reads.push((leaf, group[0]));
            if counts[&shape] == 1 || !seen.insert((leaf, shape)) {
                global.insert(leaf);
            }
        }
    }
    reads.retain(|(leaf, _)| !global.contains(leaf));
    reads
}

/// Disjoint sets of pieces. Each entry leads towards the least member of its set.
struct Sets(Vec<usize>);

impl Sets {
    fn root(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            (self.0[at], at) = (self.0[self.0[at]], self.0[at]);
        }
        at
    }

    fn join_readers(&mut self, reads: impl IntoIterator<Item = (Term, usize)>) {
        let mut first_reader = FxHashMap::default();
        for (leaf, reader) in reads {
            let [a, b] =
                [*first_reader.entry(leaf).or_insert(reader), reader].map(|at| self.root(at));
            self.0[a.max(b)] = a.min(b);
        }
    }

    fn groups(&mut self) -> Vec<Vec<usize>> {
        let mut groups: IndexMap<usize, Vec<usize>> = IndexMap::new();
        for at in 0..self.0.len() {
            groups.entry(self.root(at)).or_default().push(at);
        }
        groups.into_values().collect()
    }
}

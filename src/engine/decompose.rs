//! Splits a game into groups that share no output.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::Graph;
use super::{Game, Part, Step};
use crate::contract::{Term, Terms};

/// With more assumptions than this, a group first tries those over its own variables only.
const MANY_ASSUMPTIONS: usize = 48;

/// The guarantees that reach some outputs, and the assumptions that reach the same ones.
/// Each list has an entry for the first step and one for later steps.
#[derive(Clone, Default)]
pub struct Group {
    guarantees: [Vec<Part>; 2],
    assumptions: [Vec<Term>; 2],
}

/// How many of the assumptions a group's game has. Fewer never help the component.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Those that read nothing but the group's own variables.
    Own,
    /// Those over inputs that are connected to the group's.
    Connected,
    All,
}

pub struct Decomposition<'a> {
    game: &'a Game,
    pub groups: Vec<Group>,
    /// For each term in an assumption that reaches no output, its cluster of such assumptions.
    cluster_of: FxHashMap<Term, Term>,
    clusters: FxHashMap<Term, [Vec<Term>; 2]>,
    /// Those assumptions with their leaves, each filed under its rarest leaf.
    by_leaf: FxHashMap<Term, Vec<(usize, Term, Vec<Term>)>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Tie {
    Outputs(Term),
    /// Guarantees without outputs often prove each other, so shared state ties them.
    State(Term),
    Nothing,
}

impl<'a> Decomposition<'a> {
    pub fn new(terms: &Terms, game: &'a Game) -> Self {
        let graph = Graph::new(
            terms,
            game,
            game.steps().into_iter().flat_map(Step::clauses),
        );
        let steered = graph.dependents(game.outputs.iter().copied());
        let by_outputs = graph.components(|term| steered.contains(&term));
        let unsteered = |term: &Term| !steered.contains(term);

        let checks = game.steps().into_iter().flat_map(Step::goals);
        let checks = Graph::new(terms, game, checks.filter(unsteered));
        let stateful = checks.dependents(game.registers());
        let by_state = checks.components(|term| stateful.contains(&term));

        let assumed = game.steps().into_iter().flat_map(|step| &step.assumptions);
        let assumed = Graph::new(terms, game, assumed.copied().filter(unsteered));
        let mut this = Self {
            game,
            groups: Vec::new(),
            cluster_of: assumed.components(|_| true),
            clusters: FxHashMap::default(),
            by_leaf: FxHashMap::default(),
        };
        let mut groups: IndexMap<Tie, Group> = IndexMap::new();
        for (phase, step) in game.steps().into_iter().enumerate() {
            for &part in &step.guarantees {
                let tie = (by_outputs.get(&part.term).map(|&label| Tie::Outputs(label)))
                    .or_else(|| by_state.get(&part.term).map(|&label| Tie::State(label)));
                groups
                    .entry(tie.unwrap_or(Tie::Nothing))
                    .or_default()
                    .guarantees[phase]
                    .push(part);
            }
            for &assumption in &step.assumptions {
                let lists = match by_outputs.get(&assumption) {
                    Some(&label) => &mut groups.entry(Tie::Outputs(label)).or_default().assumptions,
                    None => this
                        .clusters
                        .entry(this.cluster_of[&assumption])
                        .or_default(),
                };
                lists[phase].push(assumption);
            }
        }
        this.groups = groups.into_values().collect();
        this.file_by_leaf(terms);
        this
    }

    fn file_by_leaf(&mut self, terms: &Terms) {
        let mut entries = Vec::new();
        let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
        for lists in self.clusters.values().filter(|lists| is_many(lists)) {
            for (phase, list) in lists.iter().enumerate() {
                for &assumption in list {
                    let leaves = terms.leaves([assumption]);
                    leaves
                        .iter()
                        .for_each(|&leaf| *uses.entry(leaf).or_default() += 1);
                    entries.push((phase, assumption, leaves));
                }
            }
        }
        for entry in entries {
            if let Some(&rarest) = entry.2.iter().min_by_key(|leaf| uses[leaf]) {
                self.by_leaf.entry(rarest).or_default().push(entry);
            }
        }
    }

    pub fn game(&self, terms: &Terms, group: &Group, scope: Scope) -> Game {
        let mut assumptions = group.assumptions.clone();
        if scope == Scope::All {
            return self.assemble(
                terms,
                group,
                self.game.steps().map(|s| s.assumptions.clone()),
            );
        }
        let leaves = terms.leaves(self.assemble(terms, group, assumptions.clone()).roots());
        let mut seen = FxHashSet::default();
        for leaf in &leaves {
            let Some(label) = self.cluster_of.get(leaf) else {
                continue;
            };
            let cluster = &self.clusters[label];
            if scope == Scope::Own && is_many(cluster) {
                for (phase, assumption, read) in self.by_leaf.get(leaf).into_iter().flatten() {
                    if read.iter().all(|leaf| leaves.binary_search(leaf).is_ok()) {
                        assumptions[*phase].push(*assumption);
                    }
                }
            } else if seen.insert(label) {
                assumptions[0].extend(&cluster[0]);
                assumptions[1].extend(&cluster[1]);
            }
        }
        self.assemble(terms, group, assumptions)
    }

    fn assemble(&self, terms: &Terms, group: &Group, mut assumptions: [Vec<Term>; 2]) -> Game {
        let [first, later] = [0, 1].map(|phase| Step {
            assumptions: std::mem::take(&mut assumptions[phase]),
            guarantees: group.guarantees[phase].clone(),
            ..Step::default()
        });
        self.game.restricted(terms, first, later)
    }

    /// The assumptions of each step that `part` lacks, if they read no state and none of its
    /// variables. Those change nothing, as long as they can be met.
    pub fn unrelated_assumptions(&self, terms: &Terms, part: &Game) -> Option<[Vec<Term>; 2]> {
        let leaves = terms.leaves(part.roots());
        let lacking = [0, 1].map(|phase| {
            let has: FxHashSet<&Term> = part.steps()[phase].assumptions.iter().collect();
            let all = self.game.steps()[phase].assumptions.iter();
            all.filter(|a| !has.contains(a))
                .copied()
                .collect::<Vec<Term>>()
        });
        (terms.leaves(lacking.concat()).into_iter())
            .all(|leaf| !self.game.is_register(leaf) && leaves.binary_search(&leaf).is_err())
            .then_some(lacking)
    }
}

fn is_many(assumptions: &[Vec<Term>; 2]) -> bool {
    assumptions[1].len() > MANY_ASSUMPTIONS
}

impl Group {
    /// Whether some assumption depends on this group's outputs.
    pub fn steers_assumptions(&self) -> bool {
        self.assumptions.iter().any(|list| !list.is_empty())
    }

    pub fn absorb(&mut self, other: &Self) {
        for phase in 0..2 {
            self.guarantees[phase].extend(&other.guarantees[phase]);
            self.assumptions[phase].extend(&other.assumptions[phase]);
        }
    }
}

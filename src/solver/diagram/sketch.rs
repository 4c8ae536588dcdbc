//! A bare copy of all nodes, on which to try orders. A swap of two levels is several times
//! quicker here than in OxiDD, since nothing is locked and no table outlasts it.

use oxidd_core::{InnerNode, LevelView, Manager};
use oxidd_rules_bdd::complement_edge::EdgeTag;
use rustc_hash::FxHashMap;

use super::store::Tables;

/// Twice a node's index, plus one if it is negated. Node 0 is the constant.
type Edge = u32;

#[derive(Clone, Copy)]
struct Node {
    /// The first is never negated.
    branches: [Edge; 2],
    variable: u32,
    readers: u32,
}

pub struct Sketch {
    nodes: Vec<Node>,
    free: Vec<u32>,
    /// Each level's variable, and its nodes.
    levels: Vec<(u32, Vec<u32>)>,
    /// During a swap, the nodes that must change, and a hash table of the new lower level.
    tangled: Vec<u32>,
    table: Vec<u32>,
    pub size: usize,
}

impl Sketch {
    /// A variable is numbered by its level in `tables`, which must hold no garbage.
    pub fn new(tables: &Tables) -> Self {
        let constant = Node {
            branches: [0; 2],
            variable: u32::MAX,
            readers: u32::MAX / 2,
        };
        let (mut nodes, mut levels) = (vec![constant], Vec::new());
        let mut indices = FxHashMap::from_iter([(0, 0)]);
        for level in tables.levels().rev() {
            let (variable, start) = (level.level_no(), nodes.len() as u32);
            for edge in level.iter() {
                let node = tables.get_node(edge).unwrap_inner();
                let branches = [node.child(0), node.child(1)].map(|branch| {
                    indices[&branch.node_id()] << 1 | u32::from(branch.tag() != EdgeTag::None)
                });
                indices.insert(edge.node_id(), nodes.len() as u32);
                nodes.push(Node {
                    branches,
                    variable,
                    readers: node.ref_count() as u32,
                });
            }
            levels.push((variable, (start..nodes.len() as u32).collect()));
        }
        levels.reverse();
        Self {
            size: nodes.len() - 1,
            nodes,
            levels,
            free: Vec::new(),
            tangled: Vec::new(),
            table: Vec::new(),
        }
    }

    pub fn levels(&self) -> usize {
        self.levels.len()
    }

    pub fn nodes_in(&self, levels: std::ops::Range<usize>) -> usize {
        self.levels[levels]
            .iter()
            .map(|(_, nodes)| nodes.len())
            .sum()
    }

    /// Swaps a level with the one below. Returns how many nodes had to change.
    pub fn swap(&mut self, level: usize) -> usize {
        self.levels.swap(level, level + 1);
        let [(rising, mut upper), (sinking, mut lower)] =
            [level, level + 1].map(|at| std::mem::take(&mut self.levels[at]));
        let mut tangled = std::mem::take(&mut self.tangled);
        tangled.clear();
        if !upper.is_empty() {
            lower.retain(|&index| {
                let [a, b] = self.nodes[index as usize].branches;
                let is_tangled =
                    (self.node(a).variable == rising) | (self.node(b).variable == rising);
                if is_tangled {
                    tangled.push(index);
                }
                !is_tangled
            });
        }
        if !tangled.is_empty() {
            self.size -= upper.len() + lower.len();
            self.untangle(&tangled, [rising, sinking], &mut lower);
            upper.retain(|&index| self.is_still_read(index));
            self.size += upper.len() + lower.len();
            upper.extend(&tangled);
        }
        (self.levels[level], self.levels[level + 1]) = ((rising, upper), (sinking, lower));
        self.tangled = tangled;
        self.tangled.len()
    }

    #[inline]
    fn node(&self, edge: Edge) -> Node {
        self.nodes[edge as usize >> 1]
    }

    /// Makes each of `tangled` test the rising variable, above nodes that test the sinking one.
    fn untangle(&mut self, tangled: &[u32], [rising, sinking]: [u32; 2], lower: &mut Vec<u32>) {
        self.table.clear();
        let most = lower.len() + 2 * tangled.len();
        self.table.resize((2 * most).next_power_of_two(), 0);
        for &index in lower.iter() {
            let slot = self.slot(self.nodes[index as usize].branches);
            self.table[slot] = index;
        }
        for &index in tangled {
            let old = self.nodes[index as usize].branches;
            let [[a, b], [c, d]] = old.map(|edge| match self.node(edge) {
                node if node.variable == rising => node.branches.map(|next| next ^ edge & 1),
                _ => [edge; 2],
            });
            let new = [
                self.edge_to([a, c], sinking, lower),
                self.edge_to([b, d], sinking, lower),
            ];
            for side in 0..2 {
                self.nodes[new[side] as usize >> 1].readers += 1;
                self.nodes[old[side] as usize >> 1].readers -= 1;
            }
            let node = &mut self.nodes[index as usize];
            (node.branches, node.variable) = (new, rising);
        }
    }

    /// Where the node with these branches is in the table, or would be.
    #[inline]
    fn slot(&self, branches: [Edge; 2]) -> usize {
        let key = u64::from(branches[0]) << 32 | u64::from(branches[1]);
        let shift = 64 - self.table.len().trailing_zeros();
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as usize;
        while self.table[slot] != 0 && self.nodes[self.table[slot] as usize].branches != branches {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }

    #[inline]
    fn edge_to(&mut self, [high, low]: [Edge; 2], variable: u32, level: &mut Vec<u32>) -> Edge {
        if high == low {
            return high;
        }
        let sign = high & 1;
        let branches = [high ^ sign, low ^ sign];
        let slot = self.slot(branches);
        if self.table[slot] == 0 {
            let node = Node {
                branches,
                variable,
                readers: 0,
            };
            let index = self.free.pop().unwrap_or_else(|| {
                self.nodes.push(node);
                self.nodes.len() as u32 - 1
            });
            self.nodes[index as usize] = node;
            self.nodes[high as usize >> 1].readers += 1;
            self.nodes[low as usize >> 1].readers += 1;
            self.table[slot] = index;
            level.push(index);
        }
        self.table[slot] << 1 | sign
    }

    /// Frees the node if not. Its branches stay in use, under the nodes that took its place.
    #[inline]
    fn is_still_read(&mut self, index: u32) -> bool {
        let node = self.nodes[index as usize];
        if node.readers == 0 {
            for edge in node.branches {
                self.nodes[edge as usize >> 1].readers -= 1;
            }
            self.free.push(index);
        }
        node.readers > 0
    }
}

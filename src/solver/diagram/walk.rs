//! Walks over the nodes of a diagram.

use oxidd_core::function::BooleanFunction;
use oxidd_core::util::{AllocResult, EdgeDropGuard, NodeSet, Own, Ref};
use oxidd_core::{ApplyCache, DiagramRules, HasLevel, InnerNode, Manager, Node};
use oxidd_rules_bdd::complement_edge::{BCDDOp, BCDDRules, EdgeTag};
use rustc_hash::FxHashMap;

use super::store::{Function, Link, Tables, cache};

type Edge<'a, 'id> = Ref<'a, Link<'id>>;

/// The level of `edge`, and where it leads if that variable is true or false.
fn split<'a, 'id>(
    tables: &'a Tables<'id>,
    edge: Edge<'a, 'id>,
) -> Option<(u32, [Edge<'a, 'id>; 2])> {
    let Node::Inner(node) = tables.get_node(edge) else {
        return None;
    };
    let branch = |n| node.child(n).with_tag(node.child(n).tag() ^ edge.tag());
    Some((node.level(), [branch(0), branch(1)]))
}

/// Calls `visit` with the level of each node under `root`.
pub fn levels<'id>(tables: &Tables<'id>, root: Edge<'_, 'id>, mut visit: impl FnMut(u32)) {
    let mut seen = <Tables as Manager>::NodeSet::default();
    let mut pending = vec![root];
    while let Some(edge) = pending.pop() {
        if let Some((level, branches)) = split(tables, edge)
            && seen.insert(edge)
        {
            visit(level);
            pending.extend(branches);
        }
    }
}

/// Rebuilds a diagram from `truth` up. `node` gets a level and the values of its two branches.
pub fn fold<'id, T: Copy + std::ops::Not<Output = T>>(
    tables: &Tables<'id>,
    edge: Edge<'_, 'id>,
    truth: T,
    node: &mut impl FnMut(u32, [T; 2]) -> T,
    known: &mut FxHashMap<usize, T>,
) -> T {
    let value = match (
        known.get(&edge.node_id()),
        split(tables, edge.with_tag(EdgeTag::None)),
    ) {
        (Some(&value), _) => value,
        (_, None) => truth,
        (_, Some((level, branches))) => {
            let branches = branches.map(|branch| fold(tables, branch, truth, node, known));
            let value = node(level, branches);
            known.insert(edge.node_id(), value);
            value
        }
    };
    if edge.tag() == EdgeTag::None {
        value
    } else {
        !value
    }
}

/// Coudert and Madre's `restrict`: a diagram that agrees with `f` wherever `care` holds.
pub fn simplify<'id>(
    tables: &Tables<'id>,
    f: Edge<'_, 'id>,
    care: Edge<'_, 'id>,
) -> AllocResult<Own<Link<'id>>> {
    // OxiDD's operator of this name is not used, so its place in the cache is free.
    const OP: BCDDOp = BCDDOp::Unique;
    let (Some((level, [f1, f0])), Some((care_level, cares))) =
        (split(tables, f), split(tables, care))
    else {
        return Ok(tables.clone_edge(f));
    };
    if let Some(known) = cache(tables).get(tables, OP, &[f, care]) {
        return Ok(known);
    }
    let is_false = |edge| split(tables, edge).is_none() && edge.tag() == EdgeTag::Complemented;
    let [care1, care0] = if care_level == level {
        cares
    } else {
        [care; 2]
    };
    let result = if care_level < level {
        let either = EdgeDropGuard::new(tables, Function::or_edge(tables, cares[0], cares[1])?);
        simplify(tables, f, either.borrowed())?
    } else if is_false(care1) {
        simplify(tables, f0, care0)?
    } else if is_false(care0) {
        simplify(tables, f1, care1)?
    } else {
        let high = EdgeDropGuard::new(tables, simplify(tables, f1, care1)?);
        let low = simplify(tables, f0, care0)?;
        BCDDRules::reduce(tables, level, [high.into_edge(), low]).then_insert(tables, level)?
    };
    cache(tables).add(tables, OP, &[f, care], result.borrowed());
    Ok(result)
}

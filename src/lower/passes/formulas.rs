//! Finds the formula behind a guarantee that is only a name, or only `Always(…)` of it.

use crate::contract::{Contract, Site, Sort, Substitution, Term, VariableKind};
use crate::lower::{Env, Lowerer, Lowering, ROOT};
use crate::syntax::tree::{ExprId, ExprKind, ItemKind, Namespace, Part, StatementKind};
use crate::typing::check::{Meaning, Rule};
use crate::typing::program::Program;

/// How many definitions and calls may stand between a guarantee and its formula.
const MOST_WRAPPERS: usize = 6;

pub fn locate(lowerer: &mut Lowerer) -> Lowering<()> {
    let env = Env::of(ROOT);
    for (guarantee, written) in std::mem::take(&mut lowerer.scopes.own_guarantees) {
        let (mut id, mut term) = (written, lowerer.contract.guarantees[guarantee].term);
        let mut is_elsewhere = false;
        for _ in 0..MOST_WRAPPERS {
            if let Some(definition) = sole_definition(lowerer, id) {
                (id, is_elsewhere) = (definition, true);
            } else if let Some(inner) = under_always(lowerer, id, term)? {
                (id, term) = inner;
            }
        }
        let span = lowerer.placed(env, lowerer.tree(env)[id].span);
        if id == written || !lowerer.is_own(span) {
            continue;
        }
        let is_property = lowerer.instances[ROOT].part == Part::Body;
        let description = lowerer.comment_above(span);
        let contract = &mut lowerer.contract;
        let clause = &mut contract.guarantees[guarantee];
        (clause.formula, clause.guard_sites) = (Some(term), vec![Site { span }]);
        // A property has its equation marked already.
        if is_elsewhere && !is_property {
            contract.definitions.push((span, clause.span));
            clause.span = span;
            clause.description = clause.description.take().or(description);
        }
    }
    Ok(())
}

/// The definition of a variable that nothing but `id` reads.
fn sole_definition(lowerer: &Lowerer, id: ExprId) -> Option<ExprId> {
    let checked = lowerer.checked(Env::of(ROOT));
    let Meaning::Variable(index) = checked.meaning(id) else {
        return None;
    };
    let variable = &checked.variables[index];
    match &variable.rule {
        Some(Rule::Equation { value, .. }) if variable.reads == 1 && !variable.constant => {
            value.component.is_none().then_some(value.expr)
        }
        _ => None,
    }
}

/// The argument of the call `id` and its term, if the call says that it has always held.
fn under_always(
    lowerer: &mut Lowerer,
    id: ExprId,
    whole: Term,
) -> Lowering<Option<(ExprId, Term)>> {
    let env = Env::of(ROOT);
    let expr = &lowerer.tree(env)[id];
    let (ExprKind::Call(_), &[argument]) = (&expr.kind, &expr.operands[..]) else {
        return Ok(None);
    };
    let instance = lowerer.callee(env, id, None)?;
    if lowerer.arity(instance) != (1, 1)
        || !only_computes(
            lowerer.program,
            lowerer.instances[instance].entry,
            MOST_WRAPPERS,
        )
    {
        return Ok(None);
    }
    Ok(match *lowerer.variable(instance, 0)?.terms() {
        [inner] if has_always_held(&mut lowerer.contract, whole, inner) => Some((argument, inner)),
        _ => None,
    })
}

/// Whether another argument would change nothing but the node's result.
fn only_computes(program: &Program, entry: usize, depth: usize) -> bool {
    let entry = &program.entries[entry];
    let ItemKind::Node(node) = &entry.placed.item.kind else {
        return false;
    };
    let mut callees = (entry.checked.uses.keys())
        .filter(|used| (used.0, used.2) == (Namespace::Node, Part::Body));
    let claims = |kind: &StatementKind| {
        matches!(kind, StatementKind::Assume(_) | StatementKind::Guarantee(_))
    };
    depth > 0
        && node.body.is_some()
        && !node
            .statements(Part::Body)
            .iter()
            .any(|one| claims(&one.kind))
        && callees.all(|(space, name, _)| {
            program
                .find(*space, name)
                .is_none_or(|other| only_computes(program, other, depth / 2))
        })
}

/// Whether `whole` equals `inner` at the first step, and at each step after one where it held.
fn has_always_held(contract: &mut Contract, whole: Term, inner: Term) -> bool {
    if contract.terms.sort(inner) != Sort::Bool {
        return false;
    }
    let broken = contract.terms.not(whole);
    let own = contract.terms.cone_until([whole], |term| term == inner);
    let mut later: Vec<(Term, Term)> = vec![(Term::FIRST, Term::FALSE)];
    for leaf in own {
        match contract.variable(leaf).map(|variable| &variable.kind) {
            Some(&VariableKind::Register { next }) if next == whole => {
                later.push((leaf, Term::TRUE))
            }
            Some(&VariableKind::Register { next }) if next == broken => {
                later.push((leaf, Term::FALSE))
            }
            _ => {}
        }
    }
    // A stand-in, since the answer must hold for a guarded argument too.
    let any = contract.terms.fresh(Sort::Bool);
    contract.terms.as_constant(inner).is_none()
        && inner != Term::FIRST
        && [vec![(Term::FIRST, Term::TRUE)], later]
            .into_iter()
            .all(|mut known| {
                let negations = [inner, any].map(|term| contract.terms.not(term));
                known.extend([(inner, any), negations.into()]);
                Substitution::from_iter(known).apply(&mut contract.terms, whole) == any
            })
}

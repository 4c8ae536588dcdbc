//! A component with all that it inherits, as a node with a contract.

use std::sync::Arc;

use super::super::spelling::in_modes;
use super::super::syntax::annex::{Labelled, Spec, SpecKind};
use super::context::Context;
use super::copy::Copier;
use super::data::Types;
use super::modes::{self, Variant};
use super::names::{LocatedClassifier, lineage};
use super::problem::Fault;
use super::scope::{Bound, Scope};
use super::shapes::{empty, item, variable};
use super::{definition, ports};
use crate::syntax::tree::{
    Block, Claim, ItemKind, Name, Namespace, Node, Statement, StatementKind, TypeKind,
};

/// Adds the items of a component type, an implementation or a feature group type.
pub fn translate(types: &mut Types, own: &LocatedClassifier) {
    let lookup = &mut types.lookup;
    let (lineage, orphaned) = match lineage(lookup, own) {
        Ok(lineage) => (lineage, None),
        Err(why) => (vec![own.clone()], Some(why)),
    };
    lookup.current.via = (own.it.extends.as_ref()).map_or(own.it.name.span, |path| path.span());
    lineage.iter().for_each(|one| lookup.borrow(one.it.span));
    let is_broken = orphaned.is_some() || lineage.iter().any(|one| one.it.broken);
    if let Some(why) = orphaned.filter(|_| own.it.specs().next().is_some()) {
        lookup.report(why);
    }
    match modes::variants(&lineage) {
        Ok(variants) => (variants.iter()).for_each(|one| variant(types, &lineage, one, is_broken)),
        Err(why) => {
            if !is_broken {
                lookup.report(why);
            }
            // One annex is enough to list the contract as stopped, and cannot clash with itself.
            let mut annexes = modes::annexes(&lineage);
            annexes.sort_by_key(|(_, annex)| !annex.specs.iter().any(|spec| is_guarantee(spec)));
            annexes.retain(|(_, annex)| !annex.modes.is_empty());
            annexes.truncate(1);
            annexes.extend(
                modes::annexes(&lineage)
                    .into_iter()
                    .filter(|one| one.1.modes.is_empty()),
            );
            let modes = Vec::new();
            variant(types, &lineage, &Variant { modes, annexes }, true);
        }
    }
}

fn is_guarantee(spec: &Spec) -> bool {
    matches!(spec.kind, SpecKind::Guarantee(_))
}

fn variant(types: &mut Types, lineage: &[LocatedClassifier], variant: &Variant, is_broken: bool) {
    let own = &lineage[0];
    let specs: Vec<(usize, &Arc<Spec>)> = (variant.annexes.iter())
        .flat_map(|&(generation, annex)| annex.specs.iter().map(move |spec| (generation, spec)))
        .collect();
    let mut scope = Scope {
        lineage: lineage.to_vec(),
        owner: in_modes(&own.unit.qualify(&own.it.name.text), &variant.modes),
        bindings: Default::default(),
    };
    let ports = ports::declare(types, &mut scope);
    bind_annexes(&mut scope, &specs);
    for &(generation, spec) in &specs {
        let context = Context::new(types, lineage[generation].unit.clone(), Some(&scope));
        definition::translate(
            Context {
                generation,
                ..context
            },
            spec,
        );
    }

    let mut copier = Copier::new(
        Context::new(types, own.unit.clone(), Some(&scope)),
        ports.tree,
    );
    copier.context.sees_variables = true;
    let mut node = Node {
        namespace: Namespace::Contract,
        is_function: false,
        inputs: ports.inputs,
        outputs: ports.outputs,
        signature: empty(own.it.name.span),
        contract: None,
        body: None,
    };
    let (is_type, mut statements) = (own.it.implements.is_none(), Vec::new());
    for &(generation, spec) in &specs {
        (copier.context.unit, copier.context.generation) =
            (lineage[generation].unit.clone(), generation);
        let (span, kind) = (spec.span, statement(&mut copier, spec, &mut node, is_type));
        statements.extend(kind.map(|kind| Statement { span, kind }));
    }
    let span = own.it.span;
    node.contract = Some(Block { span, statements });
    let name = Name {
        text: scope.owner.clone(),
        span: own.it.name.span,
    };
    let record = copier.context.types.lookup.record();
    if is_type && specs.iter().any(|(_, spec)| is_guarantee(spec)) {
        record.contracts.push(record.items.len());
    }
    let is_faulty = is_broken || copier.faulty;
    (record.items).push(item(
        name,
        span,
        ItemKind::Node(node),
        copier.tree,
        is_faulty,
    ));
}

/// Variables come first, and so hide constants of their names.
fn bind_annexes(scope: &mut Scope, specs: &[(usize, &Arc<Spec>)]) {
    for &(generation, spec) in specs {
        for name in spec.variables() {
            scope.bind(Namespace::Value, name.clone(), generation, Bound::Variable);
        }
    }
    for &(generation, spec) in specs {
        for (namespace, name) in spec.definitions() {
            scope.bind(
                namespace,
                name.clone(),
                generation,
                Bound::Defined(spec.clone()),
            );
        }
    }
}

/// What `spec` adds to the contract. A variable without a definition is added to `node` instead.
fn statement(
    copier: &mut Copier,
    spec: &Spec,
    node: &mut Node,
    is_type: bool,
) -> Option<StatementKind> {
    // A faulty function stops the contract only if it is called.
    copier.faulty |= spec.broken && !matches!(spec.kind, SpecKind::Define(..));
    let unused = match &spec.kind {
        SpecKind::Assume(found) => return Some(StatementKind::Assume(claim(copier, spec, found))),
        SpecKind::Guarantee(found) => {
            return Some(StatementKind::Guarantee(claim(copier, spec, found)));
        }
        SpecKind::Eq(declared, Some(value)) => {
            let declared = copier.arguments(spec, declared);
            return Some(StatementKind::Declare(
                declared,
                Some(copier.expr(spec, *value)),
            ));
        }
        SpecKind::Property(name, value) => {
            let declared = variable(
                name.clone(),
                copier.tree.add_type(TypeKind::Bool, name.span),
            );
            return Some(StatementKind::Declare(
                vec![declared],
                Some(copier.expr(spec, *value)),
            ));
        }
        SpecKind::Eq(free, None) => {
            node.outputs.extend(copier.arguments(spec, free));
            return None;
        }
        SpecKind::Inputs(inputs) => {
            node.inputs.extend(copier.arguments(spec, inputs));
            return None;
        }
        SpecKind::Assert(_) | SpecKind::Assign(_) if is_type => {
            copier.fail(Fault::AssertInType.at(spec.span));
            return None;
        }
        SpecKind::Define(..) | SpecKind::Other => return None,
        SpecKind::Lemma(found) | SpecKind::Assert(found) => std::slice::from_ref(&found.condition),
        SpecKind::Initially(condition) => std::slice::from_ref(condition),
        SpecKind::Assign(sides) => sides,
    };
    if is_type {
        unused
            .iter()
            .for_each(|&id| copier.note_references(spec, id));
        return None;
    }
    Some(StatementKind::Ignored(
        unused.iter().map(|&id| copier.expr(spec, id)).collect(),
    ))
}

/// The label is the identifier, or else the description.
fn claim(copier: &mut Copier, spec: &Spec, found: &Labelled) -> Claim {
    let description = found
        .description
        .clone()
        .filter(|name| !name.text.is_empty());
    Claim {
        label: found.identifier.clone().or(description),
        condition: copier.expr(spec, found.condition),
    }
}

//! The constants, types, functions and nodes of an annex, as items.

use super::super::syntax::annex::{Argument, Defined, Equation, ForeignFunction, Spec, SpecKind};
use super::context::Context;
use super::copy::Copier;
use super::names::in_any_case;
use super::shapes::{empty, item, variable};
use crate::source::Span;
use crate::syntax::tree::{
    Block, Declaration, ItemKind, Name, Namespace, Node, Statement, StatementKind, Target, Tree,
    TypeKind,
};

/// Adds the item that `spec` defines, if it defines one.
pub fn translate(context: Context, spec: &Spec) {
    let SpecKind::Define(name, defined) = &spec.kind else {
        return;
    };
    let mut copier = Copier::new(context, Tree::default());
    let kind = kind(&mut copier, spec, defined);
    let (name, is_faulty) = (copier.context.unique(name), copier.faulty || spec.broken);
    let record = copier.context.types.lookup.record();
    (record.items).push(item(name, spec.span, kind, copier.tree, is_faulty));
}

fn kind(copier: &mut Copier, spec: &Spec, defined: &Defined) -> ItemKind {
    match defined {
        Defined::Constant(ty, value) => ItemKind::Constant {
            ty: Some(copier.ty(spec, ty)),
            value: Some(copier.expr(spec, *value)),
        },
        Defined::Record(fields, span) => {
            let fields = copier.arguments(spec, fields);
            ItemKind::Type(copier.tree.add_type(TypeKind::Record(fields), *span))
        }
        Defined::Enum(members, span) => {
            let members = members
                .iter()
                .map(|name| copier.context.unique(name))
                .collect();
            ItemKind::Type(copier.tree.add_type(TypeKind::Enum(members), *span))
        }
        // A function is a node with one result, whose name nobody can write.
        Defined::Function {
            inputs,
            result,
            signature,
            value,
        } => {
            let inputs = declare(copier, spec, inputs);
            let (text, span) = ("(result)".into(), empty(*signature));
            let output = variable(Name { text, span }, copier.ty(spec, result));
            let span = Span {
                start: signature.end,
                ..spec.span
            };
            let kind = StatementKind::Equation(
                vec![target(output.name.clone())],
                copier.expr(spec, *value),
            );
            node(
                [inputs, vec![output]],
                *signature,
                spec,
                vec![Statement { span, kind }],
            )
        }
        Defined::Node {
            inputs,
            outputs,
            signature,
            locals,
            equations,
        } => {
            let parameters = [inputs, outputs].map(|some| declare(copier, spec, some));
            let locals = declare(copier, spec, locals);
            let local = |one: Declaration| {
                let end = one.ty.map_or(one.name.span, |ty| copier.tree[ty].span).end;
                Statement {
                    span: Span {
                        end,
                        ..one.name.span
                    },
                    kind: StatementKind::Declare(vec![one], None),
                }
            };
            let mut statements: Vec<Statement> = locals.into_iter().map(local).collect();
            statements.extend(
                equations
                    .iter()
                    .filter_map(|one| equation(copier, spec, one)),
            );
            node(parameters, *signature, spec, statements)
        }
        Defined::Foreign(function) => skimmed(
            Namespace::Node,
            Some(match function {
                ForeignFunction::External => "external functions",
                ForeignFunction::Uninterpreted => "uninterpreted functions",
                ForeignFunction::Linearization => "linearizations",
            }),
        ),
        Defined::Unread(namespace) => skimmed(*namespace, None),
    }
}

fn declare(copier: &mut Copier, spec: &Spec, arguments: &[Argument]) -> Vec<Declaration> {
    arguments.iter().for_each(|one| copier.add_local(&one.name));
    copier.arguments(spec, arguments)
}

/// `None` for a lemma.
fn equation(copier: &mut Copier, spec: &Spec, equation: &Equation) -> Option<Statement> {
    if equation.targets.is_empty() {
        copier.note_references(spec, equation.value);
        return None;
    }
    // The checker reports one that is unknown.
    let declared = |name: &Name| {
        let local = in_any_case(|case| copier.context.local(name, case));
        let text = local.ok().flatten().unwrap_or_else(|| name.text.clone());
        target(Name { text, ..*name })
    };
    let targets = equation.targets.iter().map(declared).collect();
    Some(Statement {
        span: equation.span,
        kind: StatementKind::Equation(targets, copier.expr(spec, equation.value)),
    })
}

fn target(name: Name) -> Target {
    let indices = Vec::new();
    Target { name, indices }
}

fn node(
    [inputs, outputs]: [Vec<Declaration>; 2],
    signature: Span,
    spec: &Spec,
    statements: Vec<Statement>,
) -> ItemKind {
    let span = Span {
        start: signature.end,
        ..spec.span
    };
    ItemKind::Node(Node {
        namespace: Namespace::Node,
        is_function: false,
        inputs,
        outputs,
        signature,
        contract: None,
        body: Some(Block { span, statements }),
    })
}

fn skimmed(namespace: Namespace, construct: Option<&'static str>) -> ItemKind {
    ItemKind::Skimmed {
        namespace,
        construct,
        members: Vec::new(),
        has_contract: false,
    }
}

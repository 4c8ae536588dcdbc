//! Calls, `merge`, imports and references to modes.

use std::sync::Arc;

use super::{Answer, Checker, IfUnused, Interface, Meaning, Mentioned, Source, Typed, nearest};
use crate::source::{Code, Span};
use crate::syntax::tree::{Binary, Call, ExprId, ExprKind, Name, Namespace, Part, Unary};
use crate::typing::types::Type;

impl Checker<'_, '_> {
    pub fn call(&mut self, call: &Call, operands: &[ExprId], span: Span, merged: bool) -> Type {
        let split = call.split(operands);
        let interface = self.global(Namespace::Node, &call.node);
        // The callee may delay an argument, and so read the value that it has at the first step.
        self.with(
            |c| &mut c.guarded,
            false,
            |checker| {
                for condition in split.clock.into_iter().chain(split.restart) {
                    checker.expect(condition, &Type::Bool);
                }
                for &operand in operands {
                    checker.expression(operand);
                }
            },
        );
        let Some(Interface::Node(signature)) = interface.as_deref() else {
            return Type::Unknown;
        };
        if signature.stateful || call.clocked {
            self.has_memory(span);
        }
        if !signature.callable {
            let construct = "calls to imported or opaque nodes";
            self.unsupported_if_used(call.node.span, construct, IfUnused::Drop);
        }
        self.expect_list(split.arguments, &signature.inputs, &call.node, "argument");
        if call.clocked && !(merged && split.defaults.is_empty()) {
            self.expect_list(
                split.defaults,
                &signature.outputs,
                &call.node,
                "default value",
            );
        }
        self.within_limits(Type::group(&signature.outputs, span))
    }

    pub fn floor(&mut self, cast: ExprId, call: ExprId) -> Typed {
        let (chosen, meaning) = match self.peek(Namespace::Node, &"floor".into()) {
            Answer::Missing => (cast, Meaning::Plain),
            _ => (call, Meaning::Global),
        };
        let ty = self.expression(chosen);
        Typed { ty, meaning }
    }

    fn expect_list(&mut self, exprs: &[ExprId], wanted: &[Type], callee: &Name, what: &str) {
        let unknown = exprs
            .iter()
            .map(|&e| self.expression(e))
            .filter(|ty| *ty == Type::Unknown);
        let is_vague = unknown.count() > 0;
        let sources: Vec<Source> = self.out.spread(exprs).collect();
        if sources.len() == wanted.len() {
            for (source, wanted) in sources.into_iter().zip(wanted) {
                let found = self.source_type(source);
                self.expect_type(&found, wanted, source.expr);
            }
        } else if !is_vague || sources.len() > wanted.len() {
            let (name, wanted, found) = (&callee.text, counted(wanted.len(), what), sources.len());
            self.mismatch(
                callee.span,
                format!("`{name}` needs {wanted}, but has {found} here"),
            );
        }
    }

    pub fn source_type(&self, source: Source) -> Type {
        self.out.type_of(source.expr).components()[source.component.unwrap_or(0)].clone()
    }

    pub fn merge(&mut self, operands: &[ExprId], span: Span) -> Type {
        let clock = self.expression(operands[0]);
        let (mut ty, mut values) = (Type::Unknown, Vec::new());
        for case in operands[1..].chunks_exact(2) {
            self.expect(case[0], &clock);
            values.push(&self.tree[case[0]].kind);
            let sampled = self.sampled(operands[0], case[0], case[1]);
            ty = self.join(ty, sampled);
        }
        let covered = |value: ExprKind| values.contains(&&value);
        let complete = match &clock {
            Type::Unknown => true,
            Type::Bool => {
                values.len() == 2 && [true, false].map(ExprKind::Bool).map(covered) == [true; 2]
            }
            Type::Enum(named) => {
                let mut members = named.members.iter().cloned().map(ExprKind::Name);
                values.len() == named.members.len() && members.all(covered)
            }
            _ => false,
        };
        if !complete {
            self.mismatch(
                span,
                format!("this `merge` needs one case for each value of `{clock}`"),
            );
        }
        ty
    }

    /// Checks a case of a `merge`, and returns it without its `when`.
    fn sampled(&mut self, clock: ExprId, value: ExprId, case: ExprId) -> ExprId {
        let tree = self.tree;
        let expr = &tree[case];
        match &expr.kind {
            ExprKind::Call(call) => {
                let ty = self.call(call, &expr.operands, expr.span, true);
                self.record(case, ty.into());
                case
            }
            ExprKind::Binary(Binary::When) => {
                let when = &tree[expr.operands[1]];
                let inner = when.operands.first().map(|&inner| &tree[inner].kind);
                let on_clock = inner == Some(&tree[clock].kind);
                let agrees = match (&tree[value].kind, &when.kind) {
                    (ExprKind::Bool(true), other) => *other == tree[clock].kind,
                    (ExprKind::Bool(false), ExprKind::Unary(Unary::Not)) => on_clock,
                    (ExprKind::Name(member), ExprKind::Call(call)) => {
                        on_clock && call.node.text == *member
                    }
                    _ => false,
                };
                self.loosely(
                    when.operands
                        .first()
                        .map_or(&expr.operands[1..], std::slice::from_ref),
                );
                if !agrees {
                    self.mismatch(when.span, "this is not the clock of its case".to_owned());
                }
                expr.operands[0]
            }
            _ => case,
        }
    }

    pub fn import(&mut self, contract: &Name, arguments: &[ExprId], results: &[ExprId]) {
        let interface = self.global(Namespace::Contract, contract);
        for &operand in arguments.iter().chain(results) {
            self.expression(operand);
        }
        if let Some(Interface::Node(signature)) = interface.as_deref() {
            self.expect_list(arguments, &signature.inputs, contract, "argument");
            self.expect_list(results, &signature.outputs, contract, "result");
        }
    }

    pub fn mode_reference(&mut self, path: &[Name]) -> Typed {
        let mut typed = Typed::from(Type::Bool);
        match path {
            [.., mode] if self.context.part != Part::Contract => {
                let message = "a mode can be referred to only in a contract".to_owned();
                self.error(Code::UnknownName, mode.span, message);
            }
            [mode] => match self.out.modes.get(&mode.text) {
                Some(&index) => {
                    self.mention(
                        mode.span,
                        Mentioned::Local(self.out.variables[index].name.span),
                    );
                    typed.meaning = Meaning::Variable(index);
                }
                None => self.unknown(
                    "mode",
                    mode,
                    None,
                    nearest(&mode.text, self.out.modes.keys()),
                ),
            },
            [own, rest @ ..] if *own == self.item.name && !self.imports.contains(&own.text) => {
                self.mention(own.span, Mentioned::Local(self.item.name.span));
                return self.mode_reference(rest);
            }
            [contracts @ .., mode] => self.imported_mode(contracts, mode),
            [] => {}
        }
        typed
    }

    fn imported_mode(&mut self, contracts: &[Name], mode: &Name) {
        let mut imports = self.imports.clone();
        for (at, contract) in contracts.iter().enumerate() {
            match imports
                .iter()
                .filter(|name| **name == contract.text)
                .count()
            {
                0 => {
                    let nearest = nearest(&contract.text, imports.iter());
                    return self.unknown("import", contract, None, nearest);
                }
                1 => {}
                _ => {
                    let message = format!("`{}` is imported more than once", contract.text);
                    self.error(Code::DuplicateName, contract.span, message);
                    return;
                }
            }
            let name = contract.text.clone();
            self.mention(
                contract.span,
                Mentioned::Global(Namespace::Contract, name.clone()),
            );
            let Answer::Found(interface) = self.peek(Namespace::Contract, &name) else {
                return;
            };
            let Interface::Node(signature) = &*interface else {
                return;
            };
            imports.clone_from(&signature.imports);
            if at + 1 < contracts.len() {
                continue;
            } else if signature.modes.contains(&mode.text) {
                self.mention(
                    mode.span,
                    Mentioned::Child(Namespace::Contract, name, mode.text.clone()),
                );
            } else {
                self.unknown(
                    "mode",
                    mode,
                    None,
                    nearest(&mode.text, signature.modes.iter()),
                );
            }
        }
    }

    /// Asks about an item without counting as one more call or import of it.
    fn peek(&mut self, namespace: Namespace, name: &Arc<str>) -> Answer {
        let answer = self.ask(namespace, name);
        self.out.uses[&(namespace, name.clone(), self.context.part)].count -= 1;
        answer
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

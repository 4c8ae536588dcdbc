//! Calls, `merge`, imports and references to modes.

use std::sync::Arc;

use super::{Answer, Checker, Interface, Meaning, Mentioned, Source, Typed, nearest};
use crate::source::Span;
use crate::syntax::tree::{Binary, Call, ExprId, ExprKind, Name, Namespace, Part, Unary};
use crate::typing::error::{Error, List, NameKind};
use crate::typing::types::Type;

impl Checker<'_, '_> {
    pub fn call(&mut self, call: &Call, operands: &[ExprId], span: Span, merged: bool) -> Type {
        let split = call.split(operands);
        let interface = self.global(Namespace::Node, &call.node);
        if let Some(misspelt) = self.misspelt_at(call.node.span) {
            misspelt.arguments = Some(call.arguments);
        }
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
        self.expect_list(
            split.arguments,
            &signature.inputs,
            &call.node,
            List::Arguments,
        );
        if call.clocked && !(merged && split.defaults.is_empty()) {
            self.expect_list(
                split.defaults,
                &signature.outputs,
                &call.node,
                List::Defaults,
            );
        }
        self.within_limits(span, Type::group(&signature.outputs))
    }

    fn expect_list(&mut self, exprs: &[ExprId], wanted: &[Type], callee: &Name, list: List) {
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
            let error = Error::ListLength {
                callee: callee.text.clone(),
                list,
                wanted: wanted.len(),
                found: sources.len(),
            };
            self.error(callee.span, error);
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
            self.error(span, Error::IncompleteMerge(clock));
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
                    self.error(when.span, Error::WrongClock);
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
            self.expect_list(arguments, &signature.inputs, contract, List::Arguments);
            self.expect_list(results, &signature.outputs, contract, List::Results);
        }
    }

    pub fn mode_reference(&mut self, path: &[Name]) -> Typed {
        let mut typed = Typed::from(Type::Bool);
        match path {
            [.., mode] if self.context.part != Part::Contract => {
                self.error(mode.span, Error::ModeOutsideContract);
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
                    NameKind::Mode,
                    mode,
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
                    return self.unknown(NameKind::Import, contract, nearest);
                }
                1 => {}
                _ => {
                    self.error(contract.span, Error::ImportedTwice(contract.text.clone()));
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
                    NameKind::Mode,
                    mode,
                    nearest(&mode.text, signature.modes.iter()),
                );
            }
        }
    }

    /// Asks about an item without counting as one more call or import of it.
    pub fn peek(&mut self, namespace: Namespace, name: &Arc<str>) -> Answer {
        let answer = self.ask(namespace, name);
        self.out.uses[&(namespace, name.clone(), self.context.part)].count -= 1;
        answer
    }
}

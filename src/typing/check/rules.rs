//! Turns equations, `if` blocks and frame blocks into one rule for each variable.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Checker, IfUnused, Rule, Source};
use crate::contract::Role;
use crate::source::Span;
use crate::syntax::tree::{ExprId, Name, Part, Statement, StatementKind, Target};
use crate::syntax::with_stack;
use crate::typing::error::Error;
use crate::typing::types::{Form, Type};

/// A variable, where it is named, and its rule.
type Definition = (usize, Span, Rule);

/// By variable: where it is first named, and what defines it.
type ByVariable<T> = IndexMap<usize, (Span, T), FxBuildHasher>;

impl Checker<'_, '_> {
    pub fn define(&mut self, statement: &Statement) {
        for (index, span, rule) in self.definitions(statement) {
            let variable = &mut self.out.variables[index];
            if variable.role == Role::Input || variable.constant {
                let name = variable.name.text.clone();
                self.error(span, Error::CannotBeDefined(name));
            } else if variable.rule.is_some() {
                let first = variable.defined_at;
                self.defined_twice(index, span, first);
            } else {
                (variable.rule, variable.defined_at) = (Some(rule), statement.span);
            }
        }
    }

    fn defined_twice(&mut self, index: usize, span: Span, first: Span) {
        let name = self.out.variables[index].name.text.clone();
        self.error(span, Error::DefinedTwice { name, first });
    }

    fn definitions(&mut self, statement: &Statement) -> Vec<Definition> {
        match &statement.kind {
            StatementKind::Equation(targets, value) => {
                self.equation(targets, *value, statement.span)
            }
            StatementKind::Branch { arms, lazy } => with_stack(|| self.branch(arms, *lazy)),
            StatementKind::Frame {
                variables,
                initial,
                body,
            } => self.with(
                |c| &mut c.in_frame,
                true,
                |c| c.frame(variables, initial, body),
            ),
            _ => {
                self.claims(statement);
                Vec::new()
            }
        }
    }

    /// The definitions in a block, by variable.
    fn nested(&mut self, statements: &[Statement]) -> ByVariable<Rule> {
        let mut rules: ByVariable<Rule> = IndexMap::default();
        for statement in statements {
            use StatementKind::*;
            if !matches!(statement.kind, Equation(..) | Branch { .. } | Ignored(_)) {
                self.unsupported(
                    statement.span,
                    "anything but equations and branches in a block",
                );
            }
            for (index, span, rule) in self.definitions(statement) {
                if let Some((first, _)) = rules.insert(index, (span, rule)) {
                    self.defined_twice(index, span, first);
                }
            }
        }
        rules
    }

    /// Checks a value against the variables that it defines, and returns each one's share.
    pub fn assignment(&mut self, targets: &[Type], value: ExprId) -> Vec<Source> {
        let ty = self.expression(value);
        let sources: Vec<Source> = self.out.spread(&[value]).collect();
        if sources.len() == targets.len() {
            for (&source, wanted) in sources.iter().zip(targets) {
                self.expect_type(&self.source_type(source), wanted, value);
            }
            return sources;
        } else if ty != Type::Unknown {
            let (wanted, found) = (targets.len(), sources.len());
            self.error(self.tree[value].span, Error::ValueCount { wanted, found });
        }
        // No component of any value has this number, so nothing is taken to depend on anything.
        let (expr, component) = (value, Some(usize::MAX));
        vec![Source { expr, component }; targets.len()]
    }

    fn equation(&mut self, targets: &[Target], value: ExprId, span: Span) -> Vec<Definition> {
        let variables: Vec<Option<usize>> = (targets
            .iter()
            .map(|target| self.named_variable(&target.name, true)))
        .collect();
        let types: Vec<Type> = (targets.iter().zip(&variables))
            .map(|(target, index)| index.map_or(Type::Unknown, |i| self.target_type(i, target)))
            .collect();
        let indices = targets.iter().flat_map(|target| &target.indices);
        if targets.len() > 1 && indices.clone().next().is_some() {
            self.unsupported(span, "an array definition among several variables");
        }
        let binders = indices.map(|index| (index.clone(), Type::Int));
        let sources = self.binding(binders, span, |checker| checker.assignment(&types, value));
        let defined = targets.iter().zip(variables).zip(sources);
        let definition = |((target, index), value): ((&Target, Option<usize>), Source)| {
            let indices = target.indices.iter().map(|index| index.span).collect();
            Some((index?, target.name.span, Rule::Equation { value, indices }))
        };
        defined.filter_map(definition).collect()
    }

    fn target_type(&mut self, index: usize, target: &Target) -> Type {
        let variable = &mut self.out.variables[index];
        variable.dimensions = variable.dimensions.max(target.indices.len());
        let mut ty = variable.ty.clone();
        for index in &target.indices {
            ty = match ty.form() {
                Some(Form::Array(_)) => ty.part(0).1.clone(),
                _ if ty == Type::Unknown => Type::Unknown,
                _ => self.error(index.span, Error::HasNoIndex(ty)),
            };
        }
        ty
    }

    fn branch(&mut self, arms: &[(Option<ExprId>, Vec<Statement>)], lazy: bool) -> Vec<Definition> {
        let mut rules: ByVariable<Vec<(usize, Rule)>> = IndexMap::default();
        let was_lazy = self.context.lazy;
        for (number, (condition, statements)) in arms.iter().enumerate() {
            condition
                .iter()
                .for_each(|&condition| self.expect(condition, &Type::Bool));
            self.context.lazy |= lazy;
            for (index, (span, rule)) in self.nested(statements) {
                rules
                    .entry(index)
                    .or_insert((span, Vec::new()))
                    .1
                    .push((number, rule));
            }
        }
        self.context.lazy = was_lazy;
        let conditions: Arc<[Option<ExprId>]> = arms.iter().map(|arm| arm.0).collect();
        let cases = conditions.iter().flatten().count() + 1;
        let mut definitions = Vec::new();
        for (index, (span, arms)) in rules {
            if arms.len() < cases
                && !self.context.in_frame
                && !self.item.faults.contains(&Part::Body)
            {
                let name = self.out.variables[index].name.text.clone();
                self.report(span, Error::NoEquationInBranch(name), IfUnused::Warn);
            }
            let conditions = conditions.clone();
            definitions.push((index, span, Rule::Branch { conditions, arms }));
        }
        definitions
    }

    fn frame(
        &mut self,
        names: &[Name],
        initial: &[Statement],
        body: &[Statement],
    ) -> Vec<Definition> {
        self.stateful = true;
        let listed: Vec<(usize, Span)> = (names.iter())
            .filter_map(|name| Some((self.named_variable(name, false)?, name.span)))
            .collect();
        let initial = self.nested(initial);
        let mut rules = self.nested(body);
        let known: FxHashSet<usize> = listed.iter().map(|&(index, _)| index).collect();
        for (index, (span, _)) in initial
            .iter()
            .chain(&rules)
            .filter(|(i, _)| !known.contains(i))
        {
            let name = self.out.variables[*index].name.text.clone();
            self.error(*span, Error::NotInFrame(name));
        }
        for (index, span) in listed {
            let (_, rule) = rules.entry(index).or_insert((span, Rule::Hold));
            if may_hold(rule) && !initial.contains_key(&index) {
                self.report(span, Error::NothingToKeep, IfUnused::Drop);
            }
        }
        for (index, (_, rule)) in initial {
            self.out.variables[index].initial = Some(rule);
        }
        (rules
            .into_iter()
            .map(|(index, (span, rule))| (index, span, rule)))
        .collect()
    }
}

pub fn may_hold(rule: &Rule) -> bool {
    match rule {
        Rule::Hold => true,
        Rule::Branch { conditions, arms } => {
            arms.len() <= conditions.iter().flatten().count()
                || arms.iter().any(|arm| may_hold(&arm.1))
        }
        Rule::Equation { .. } | Rule::All(_) => false,
    }
}

//! Nodes, functions and contracts.

use super::{Checker, Context, IfUnused, Rule, Signature, Variable};
use crate::contract::Role;
use crate::source::Span;
use crate::syntax::tree::{Declaration, Name, Node, Part, Statement, StatementKind};
use crate::typing::error::Error;
use crate::typing::types::Type;

impl Checker<'_, '_> {
    pub fn node(&mut self, node: &Node) -> Signature {
        for (declarations, role) in [(&node.inputs, Role::Input), (&node.outputs, Role::Output)] {
            for declaration in declarations {
                self.declare(declaration, role);
            }
        }
        let parameters = 0..self.out.variables.len();
        let mut inputs: Vec<Type> = parameters.map(|index| self.variable_type(index)).collect();
        let outputs = inputs.split_off(node.inputs.len());
        for part in [Part::Contract, Part::Body] {
            if let Some(block) = node.block(part) {
                self.context = Context::new(part);
                self.block(&block.statements);
            }
        }
        self.check_predicates();
        let reads = self.find_cycles(inputs.len()..inputs.len() + outputs.len());
        let modes = self
            .out
            .variables
            .iter()
            .filter(|v| matches!(v.rule, Some(Rule::All(_))));
        Signature {
            inputs,
            outputs,
            reads,
            stateful: self.stateful,
            modes: modes.map(|mode| mode.name.text.clone()).collect(),
            imports: std::mem::take(&mut self.imports),
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        let first = self.out.variables.len();
        let declared: Vec<usize> = statements.iter().map(|s| self.declare_all(s)).collect();
        for index in first..self.out.variables.len() {
            self.variable_type(index);
        }
        let is_contract = statements
            .iter()
            .any(|s| matches!(s.kind, StatementKind::Realizable(_)));
        let mut realizable = None;
        for (statement, first) in statements.iter().zip(declared) {
            match &statement.kind {
                StatementKind::Declare(names, Some(value)) => {
                    let variables = &self.out.variables[first..first + names.len()];
                    let types: Vec<Type> = variables.iter().map(|v| v.ty.clone()).collect();
                    let sources = self.assignment(&types, *value);
                    for (at, value) in sources.into_iter().enumerate() {
                        let indices = Vec::new();
                        self.out.variables[first + at].rule =
                            Some(Rule::Equation { value, indices });
                    }
                }
                StatementKind::Realizable(inputs) => {
                    if let Some(first) = realizable.replace(statement.span) {
                        let name = "--%REALIZABLE".into();
                        self.error(statement.span, Error::DeclaredTwice { name, first });
                    }
                    self.realizable(inputs);
                }
                // To JKind this is a comment, in which nothing can be wrong.
                StatementKind::Check(claim) if is_contract => {
                    drop(self.loosely(&[claim.condition]))
                }
                _ => self.define(statement),
            }
        }
        if self.context.part == Part::Body && !self.item.faults.contains(&Part::Body) {
            self.find_undefined(statements, is_contract);
        }
    }

    /// Declares what a statement declares, and returns the number of its first variable.
    fn declare_all(&mut self, statement: &Statement) -> usize {
        let first = self.out.variables.len();
        match &statement.kind {
            StatementKind::Declare(names, value) => {
                for declaration in names {
                    let is_free = declaration.constant && value.is_none();
                    let index =
                        self.declare(declaration, if is_free { Role::Input } else { Role::Ghost });
                    let variable = &mut self.out.variables[index];
                    variable.defined_at = statement.span;
                    variable.rule = value.map(|value| Rule::Equation {
                        value: value.into(),
                        indices: Vec::new(),
                    });
                }
            }
            StatementKind::Mode { name, requires, .. } => {
                let (ty, constant) = (None, false);
                let declaration = Declaration {
                    name: name.clone(),
                    ty,
                    constant,
                };
                let index = self.add_variable(&declaration, Role::Ghost);
                let variable = &mut self.out.variables[index];
                (variable.span, variable.rule) =
                    (statement.span, Some(Rule::All(requires.clone())));
                self.out.modes.entry(name.text.clone()).or_insert(index);
                let first = *self
                    .out
                    .children
                    .entry(name.text.clone())
                    .or_insert(name.span);
                if first != name.span {
                    self.duplicate(name, first);
                }
            }
            StatementKind::Import { contract, .. } => self.imports.push(contract.text.clone()),
            _ => {}
        }
        first
    }

    /// Checks a statement that defines no variable.
    pub fn claims(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Assume(claim)
            | StatementKind::Guarantee(claim)
            | StatementKind::Check(claim) => {
                self.expect(claim.condition, &Type::Bool);
            }
            StatementKind::Mode {
                requires, ensures, ..
            } => {
                for &condition in requires.iter().chain(ensures) {
                    self.expect(condition, &Type::Bool);
                }
            }
            StatementKind::Import {
                contract,
                arguments,
                results,
            } => {
                self.import(contract, arguments, results);
            }
            StatementKind::Ignored(exprs) => exprs.iter().for_each(|&e| drop(self.expression(e))),
            _ => {}
        }
    }

    fn realizable(&mut self, inputs: &[Name]) {
        for name in inputs {
            let variable = self
                .named_variable(name, false)
                .map(|i| &self.out.variables[i]);
            if variable.is_some_and(|v| (v.part, v.role) != (Part::Header, Role::Input)) {
                self.error(name.span, Error::NotAParameter(name.text.clone()));
            }
        }
    }

    /// A callee may leave its outputs to the environment, and with assertions its locals too.
    fn find_undefined(&mut self, statements: &[Statement], is_contract: bool) {
        let asserts = statements
            .iter()
            .any(|s| matches!(s.kind, StatementKind::Assume(_)));
        let problem = |variable: &Variable| {
            let name = variable.name.text.clone();
            let error = match (is_contract, asserts, variable.role) {
                (false, true, _) => return None,
                (false, false, Role::Output) => Error::Unconstrained(name),
                _ => Error::NoEquation(name),
            };
            Some((variable.name.span, error))
        };
        let undefined =
            (self.out.variables.iter()).filter(|v| v.rule.is_none() && v.role != Role::Input);
        for (span, error) in undefined
            .filter_map(problem)
            .collect::<Vec<(Span, Error)>>()
        {
            self.report(span, error, IfUnused::Warn);
        }
    }
}

//! The values of variables and constants.

use std::sync::Arc;

use super::{Env, Lowerer, Lowering, ROOT, Task, Value};
use crate::contract::{PortKind, Role, Term, VariableKind};
use crate::source::Span;
use crate::syntax::tree::{ItemKind, Name, Namespace, Part, TypeId};
use crate::typing::check::{Interface, Rule, Variable};
use crate::typing::error::Error;
use crate::typing::types::Type;

impl<'a> Lowerer<'a> {
    pub fn variable(&mut self, instance: usize, index: usize) -> Lowering<Value> {
        self.cell(instance, index, &[])
    }

    /// Whether the instance defines the variable cell by cell.
    pub fn is_cellwise(&self, instance: usize, index: usize) -> bool {
        let variable = &self.checked(Env::of(instance)).variables[index];
        variable.dimensions > 0 && self.instances[instance].part == Part::Body
    }

    /// A whole variable, or of one that is defined cell by cell the part at `indices`.
    pub fn cell(&mut self, instance: usize, index: usize, indices: &[usize]) -> Lowering<Value> {
        let (env, key) = (Env::of(instance), (index, indices.to_vec()));
        let variable = &self.checked(env).variables[index];
        match self.instances[instance].values.get(&key) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => {
                let (name, through) = (variable.name.text.clone(), Vec::new());
                return self.fail(env, variable.defined_at, Error::Circular { name, through });
            }
            None => drop(self.instances[instance].values.insert(key.clone(), None)),
        }
        let value = self.deeper(|lowerer| lowerer.define(env, index, indices))?;
        self.instances[instance]
            .values
            .insert(key, Some(value.clone()));
        Ok(value)
    }

    fn define(&mut self, env: Env, index: usize, indices: &[usize]) -> Lowering<Value> {
        let variable = &self.checked(env).variables[index];
        let is_outside =
            variable.part == Part::Body && self.instances[env.instance].part != Part::Body;
        if is_outside
            && self.entry(env).is_stopped(Part::Body)
            && !self.checked(env).is_restricted_local(variable)
        {
            let construct = "a type that reads a local of a body with errors";
            return self.unsupported(env, variable.name.span, construct);
        }
        let whole = self.variable_type(env, index)?;
        if is_outside && !variable.constant {
            // The contract knows nothing of the local's equation, so the component picks it.
            let value = self.declare(&whole, Some(VariableKind::Output))?;
            self.add_signals(variable.name.text.to_string(), &value, Role::Output, false)?;
            return Ok(value);
        }
        let ty = indices.iter().fold(&whole, |ty, &at| ty.part(at).1);
        let caller = self.instances[env.instance].caller.as_ref();
        let argument = caller.and_then(|caller| Some((caller.env, *caller.arguments.get(index)?)));
        if let Some((outer, source)) = argument {
            let value = self.source(outer, source)?;
            self.expect(outer, &value.ty, ty, self.tree(outer)[source.expr].span)?;
            return Ok(value);
        }
        if self.is_cellwise(env.instance, index) && indices.len() < variable.dimensions {
            let cell = |at: usize| self.cell(env.instance, index, &[indices, &[at]].concat());
            let cells = (0..ty.count()).map(cell).collect::<Lowering<Vec<_>>>()?;
            return self.concatenate(ty.clone(), &cells);
        }
        match (&variable.rule, variable.declared) {
            (Some(rule), _) => self.rule(env, index, rule, indices),
            (None, Some(declared)) if variable.constant => {
                let is_parameter = index < self.arity(ROOT).0;
                let port = (env.instance == ROOT).then_some(match is_parameter {
                    true => PortKind::ConstantInput,
                    false => PortKind::LocalConstant,
                });
                self.free_constant(env, &variable.name, declared, port)
            }
            _ if env.instance != ROOT && self.dialect.allows_open_calls => {
                self.open_call(env.instance)?;
                self.variable(env.instance, index)
            }
            _ => self.fail(
                env,
                variable.name.span,
                Error::NoEquation(variable.name.text.clone()),
            ),
        }
    }

    /// With every size known, but for a constant that takes its type from its value.
    pub fn variable_type(&mut self, env: Env, index: usize) -> Lowering<Type> {
        let Variable { ty, declared, .. } = &self.checked(env).variables[index];
        match declared {
            Some(declared) if ty.width().is_none() => self.shape(Env::of(env.instance), *declared),
            _ => Ok(ty.clone()),
        }
    }

    /// What `rule` makes of the variable's part at `indices`.
    fn rule(
        &mut self,
        env: Env,
        index: usize,
        rule: &'a Rule,
        indices: &[usize],
    ) -> Lowering<Value> {
        match rule {
            Rule::All(conditions) => Ok(Value::truth(self.all(env, conditions)?)),
            Rule::Hold => self.last(env.instance, index, indices),
            Rule::Equation {
                value,
                indices: binders,
            } => {
                let mut inner = env;
                for (&binder, &at) in binders.iter().zip(indices) {
                    let at = Value::scalar(Type::Int, self.integer(at));
                    inner = self.bind(inner, binder, at);
                }
                let (bound, rest) = indices.split_at(binders.len().min(indices.len()));
                let found = match rest {
                    [] => self.source(inner, *value)?,
                    _ => self.shared(inner, *value)?,
                };
                let whole = self.variable_type(env, index)?;
                let wanted = bound.iter().fold(&whole, |ty, &at| ty.part(at).1);
                self.expect(env, &found.ty, wanted, self.tree(env)[value.expr].span)?;
                Ok(rest.iter().fold(found, |value, &at| value.part(at)))
            }
            Rule::Branch { conditions, arms } => {
                let (last, is_complete) =
                    (arms.len() - 1, conditions[arms[arms.len() - 1].0].is_none());
                let mut chosen = Vec::new();
                let mut arms_left = arms.iter().peekable();
                for (number, condition) in conditions[..=arms[last].0].iter().enumerate() {
                    let rule = arms_left
                        .next_if(|arm| arm.0 == number)
                        .map_or(&Rule::Hold, |arm| &arm.1);
                    let condition = match condition {
                        Some(condition) => self.shared(env, (*condition).into())?.term(),
                        None => Term::TRUE,
                    };
                    chosen.push((
                        condition,
                        self.deeper(|l| l.rule(env, index, rule, indices))?,
                    ));
                }
                let mut value = match chosen.pop_if(|_| is_complete) {
                    Some((_, otherwise)) => otherwise,
                    None => self.rule(env, index, &Rule::Hold, indices)?,
                };
                for (condition, arm) in chosen.iter().rev() {
                    value = self.select(*condition, arm, &value)?;
                }
                Ok(value)
            }
        }
    }

    /// `last x`, or its part at `indices`: the frame's initial value, then `pre x`.
    pub fn last(&mut self, instance: usize, index: usize, indices: &[usize]) -> Lowering<Value> {
        let env = Env::of(instance);
        let variable = &self.checked(env).variables[index];
        let whole = self.variable_type(env, index)?;
        let (mut offset, mut ty) = (0, &whole);
        for &at in indices {
            (offset, ty) = (offset + ty.part(at).0, ty.part(at).1);
        }
        let before = self.previous(instance, index, offset, ty)?;
        let Some(initial) = &variable.initial else {
            return self.started(instance, Some((index, offset)), before);
        };
        if indices.len() < variable.dimensions {
            let cell = |at: usize| self.last(instance, index, &[indices, &[at]].concat());
            let cells = (0..ty.count()).map(cell).collect::<Lowering<Vec<_>>>()?;
            return self.concatenate(ty.clone(), &cells);
        }
        let first = self.deeper(|lowerer| lowerer.rule(env, index, initial, indices))?;
        self.select(self.clock(env).first, &first, &before)
    }

    /// A constant or an enum's member.
    pub fn global(&mut self, env: Env, text: &Arc<str>, span: Span) -> Lowering<Value> {
        let text = text.clone();
        let name = Name { text, span };
        let entry = self.find(env, Namespace::Value, &name)?;
        if let Interface::Type(resolved) = &*self.program.entries[entry].checked.interface
            && let Type::Enum(named) = &resolved.ty
        {
            let number = self.integer(named.members.get_index_of(&name.text).unwrap_or(0));
            return Ok(Value::scalar(resolved.ty.clone(), number));
        }
        self.global_constant(entry)
    }

    pub fn global_constant(&mut self, entry: usize) -> Lowering<Value> {
        let (env, key) = (self.global_env(entry), (0, Vec::new()));
        if let Some(Some(value)) = self.instances[env.instance].values.get(&key) {
            return Ok(value.clone());
        }
        let item = &self.entry(env).placed.item;
        let value = match item.kind {
            ItemKind::Constant {
                ty,
                value: Some(expr),
            } => {
                let value = self.expression(env, expr)?;
                if let Some(ty) = ty {
                    let wanted = self.shape(env, ty)?;
                    self.expect(env, &value.ty, &wanted, self.tree(env)[expr].span)?;
                }
                value
            }
            ItemKind::Constant { ty: Some(ty), .. } => {
                self.scopes.has_free_constants = true;
                let mut locals = self.checked(Env::of(ROOT)).variables.iter();
                let is_hidden = locals.any(|variable| variable.name == item.name);
                let port = (!is_hidden).then_some(PortKind::FreeConstant);
                self.free_constant(env, &item.name, ty, port)?
            }
            _ => return self.unsupported(env, item.name.span, "this constant"),
        };
        self.instances[env.instance]
            .values
            .insert(key, Some(value.clone()));
        Ok(value)
    }

    /// A value that the environment picks once, within its type. Without a `port`, the contract
    /// has no name for it.
    pub fn free_constant(
        &mut self,
        env: Env,
        name: &Name,
        ty: TypeId,
        port: Option<PortKind>,
    ) -> Lowering<Value> {
        let shape = self.shape(env, ty)?;
        let value = self.declare(&shape, None)?;
        match port {
            Some(kind) => self.add_port(env, (&name.text, Some(ty)), &value, kind)?,
            None => self.add_signals(name.text.to_string(), &value, Role::Input, false)?,
        }
        self.tasks
            .push_back(Task::Constant(env, name.clone(), ty, value.clone()));
        Ok(value)
    }
}

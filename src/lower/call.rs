//! Calls, with their clocks, and imports.

use super::instance::{Caller, Clock};
use super::selection::VariablePart;
use super::{Env, Feed, Lowerer, Lowering, Task, Value};
use crate::contract::{Sort, Term};
use crate::syntax::tree::{
    Binary, ExprId, ExprKind, ItemKind, Name, Namespace, Part, Statement, StatementKind,
};
use crate::typing::check::{Interface, Meaning};
use crate::typing::error::{Error, NameKind};
use crate::typing::types::Form;

impl<'a> Lowerer<'a> {
    /// How many inputs and outputs the instance's node has.
    pub fn arity(&self, instance: usize) -> (usize, usize) {
        match &*self.checked(Env::of(instance)).interface {
            Interface::Node(signature) => (signature.inputs.len(), signature.outputs.len()),
            _ => (0, 0),
        }
    }

    /// The statements of the part that defines the instance.
    pub fn statements(&self, instance: usize) -> &'a [Statement] {
        match &self.entry(Env::of(instance)).placed.item.kind {
            ItemKind::Node(node) => node.statements(self.instances[instance].part),
            _ => &[],
        }
    }

    pub fn call(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let instance = self.callee(env.with_delay(false), id, None)?;
        self.outputs(
            env,
            id,
            instance,
            match env.delayed {
                true => Self::delayed_output,
                false => Self::output,
            },
        )
    }

    fn outputs(
        &mut self,
        env: Env,
        id: ExprId,
        instance: usize,
        read: fn(&mut Self, usize, usize) -> Lowering<Value>,
    ) -> Lowering<Value> {
        match self.arity(instance).1 {
            1 => read(self, instance, 0),
            count => {
                let outputs = (0..count).map(|at| read(self, instance, at));
                let outputs = outputs.collect::<Lowering<Vec<_>>>()?;
                self.compose(env, Form::Group, &outputs, self.tree(env)[id].span)
            }
        }
    }

    /// The instance that a call makes. `sampled` is its clock if it has none of its own.
    pub fn callee(&mut self, env: Env, id: ExprId, sampled: Option<Term>) -> Lowering<usize> {
        let (expr, checked) = (&self.tree(env)[id], self.checked(env));
        let ExprKind::Call(call) = &expr.kind else {
            return self.unsupported(env, expr.span, "this call");
        };
        let key = (self.occurrence(env, id)?, sampled);
        if let Some(&instance) = self.scopes.calls.get(&key) {
            return Ok(instance);
        }
        let (entry, split) = (
            self.find(env, Namespace::Node, &call.node)?,
            call.split(&expr.operands),
        );
        let condition = split
            .clock
            .map(|clock| self.term(env, clock))
            .transpose()?
            .or(sampled);
        let restart = split
            .restart
            .map(|restart| self.term(env, restart))
            .transpose()?;
        let clock = self.subclock(self.clock(env), condition, restart);
        let caller = Caller {
            env,
            call: Some(id),
            arguments: checked.spread(split.arguments).collect(),
            activation: condition
                .map(|condition| (condition, checked.spread(split.defaults).collect())),
        };
        self.spend(caller.arguments.len())?;
        let instance = self.instantiate(
            entry,
            self.program.entries[entry].needed_part(),
            clock,
            Some(caller),
        );
        self.scopes.calls.insert(key, instance);
        self.tasks.push_back(Task::Callee(instance));
        Ok(instance)
    }

    fn subclock(
        &mut self,
        mut clock: Clock,
        condition: Option<Term>,
        restart: Option<Term>,
    ) -> Clock {
        if let Some(condition) = condition.filter(|&condition| condition != Term::TRUE) {
            let waited = self.contract.declare_register(Sort::Bool, None);
            let terms = &mut self.contract.terms;
            let (first, idle) = (terms.or([clock.first, waited]), terms.not(condition));
            let waits = terms.and([first, idle]);
            let next = terms.ite(clock.active, waits, waited);
            (clock.active, clock.first) = (terms.and([clock.active, condition]), first);
            self.contract.set_next(waited, next);
        }
        if let Some(restart) = restart {
            (clock.first, clock.restarts) = (self.contract.terms.or([clock.first, restart]), true);
        }
        clock
    }

    fn own_output(&mut self, instance: usize, at: usize) -> Lowering<Value> {
        self.variable(instance, self.arity(instance).0 + at)
    }

    fn delayed_output(&mut self, instance: usize, at: usize) -> Lowering<Value> {
        let variable = self.arity(instance).0 + at;
        let ty = self.variable_type(Env::of(instance), variable)?;
        let (path, offset) = (Vec::new(), 0);
        self.start_of(
            instance,
            &VariablePart {
                variable,
                path,
                offset,
                ty,
            },
        )
    }

    /// The clock on which a clocked call from `env` holds its outputs. JKind takes the default
    /// at the very first step, even inside another `condact`.
    pub fn holding_clock(&self, env: Env) -> Clock {
        let clock = self.clock(env);
        if self.dialect.defaults_ignore_outer_clock && !clock.restarts {
            Clock::BASE
        } else {
            clock
        }
    }

    /// An output as the caller sees it: while the call's clock is off, it keeps its value.
    pub fn output(&mut self, instance: usize, at: usize) -> Lowering<Value> {
        let value = self.own_output(instance, at)?;
        let Some(Caller {
            env,
            activation: Some((condition, defaults)),
            ..
        }) = &self.instances[instance].caller
        else {
            return Ok(value);
        };
        let (env, condition, default) = (*env, *condition, defaults.get(at).copied());
        if !self.instances[instance].held.contains_key(&at) {
            let registers = self.declare(&value.ty, None)?;
            self.instances[instance].held.insert(at, registers.clone());
            self.feed(env, Feed::Held(instance, at), 0, registers);
        }
        let (mut held, holding) = (
            self.instances[instance].held[&at].clone(),
            self.holding_clock(env),
        );
        if let Some(source) = default {
            let default = self.shared(env, source)?;
            self.expect(
                env,
                &default.ty,
                &value.ty,
                self.tree(env)[source.expr].span,
            )?;
            held = self.select(holding.first, &default, &held)?;
        }
        let ticks = match holding.active {
            Term::TRUE => self.instances[instance].clock.active,
            _ => condition,
        };
        self.select(ticks, &value, &held)
    }

    pub fn merge(&mut self, env: Env, operands: &[ExprId]) -> Lowering<Value> {
        let clock = self.expression(env, operands[0])?;
        let mut merged: Option<Value> = None;
        for case in operands[1..].chunks_exact(2).rev() {
            let value = self.expression(env, case[0])?;
            let chosen = self.equal(&clock, &value)?;
            let value = self.sampled(env, case[1], chosen)?;
            merged = Some(match merged {
                Some(others) => {
                    self.expect(env, &value.ty, &others.ty, self.tree(env)[case[1]].span)?;
                    self.select(chosen, &value, &others)?
                }
                None => value,
            });
        }
        Ok(merged.unwrap_or(clock))
    }

    /// A case of a `merge`. A bare call there takes steps only when the case is `chosen`.
    fn sampled(&mut self, env: Env, case: ExprId, chosen: Term) -> Lowering<Value> {
        let expr = &self.tree(env)[case];
        match &expr.kind {
            ExprKind::Binary(Binary::When) => self.expression(env, expr.operands[0]),
            ExprKind::Call(call) if call.clocked || !call.restarted => {
                let instance = self.callee(env, case, Some(chosen))?;
                match self.instances[instance]
                    .caller
                    .as_ref()
                    .and_then(|c| c.activation.as_ref())
                {
                    Some((condition, _)) if *condition == chosen => {
                        self.outputs(env, case, instance, Self::own_output)
                    }
                    Some((_, defaults)) if !defaults.is_empty() => {
                        self.outputs(env, case, instance, Self::output)
                    }
                    _ => self.unsupported(
                        env,
                        expr.span,
                        "`activate` on another clock than its case's",
                    ),
                }
            }
            _ => self.expression(env, case),
        }
    }

    /// The instance of the contract that the statement with this number imports.
    pub fn imported(&mut self, instance: usize, number: usize) -> Lowering<Option<usize>> {
        let StatementKind::Import {
            contract,
            arguments,
            results,
        } = &self.statements(instance)[number].kind
        else {
            return Ok(None);
        };
        if !self.instances[instance].imports.contains_key(&number) {
            let (env, checked) = (Env::of(instance), self.checked(Env::of(instance)));
            let caller = Caller {
                env,
                call: None,
                arguments: checked
                    .spread(arguments)
                    .chain(checked.spread(results))
                    .collect(),
                activation: None,
            };
            self.spend(1 + caller.arguments.len())?;
            let entry = self.find(env, Namespace::Contract, contract)?;
            let imported = self.instantiate(entry, Part::Contract, self.clock(env), Some(caller));
            self.instances[instance].imports.insert(number, imported);
        }
        Ok(Some(self.instances[instance].imports[&number]))
    }

    pub fn mode(&mut self, env: Env, id: ExprId, path: &[Name]) -> Lowering<Value> {
        if let Meaning::Variable(index) = self.checked(env).meaning(id) {
            return self.variable(env.instance, index);
        }
        let (mut instance, mode) = (env.instance, &path[path.len() - 1]);
        for name in &path[..path.len() - 1] {
            let imports = |statement: &Statement| match &statement.kind {
                StatementKind::Import { contract, .. } => contract == name,
                _ => false,
            };
            if let Some(number) = self.statements(instance).iter().position(imports) {
                instance = self.imported(instance, number)?.unwrap_or(instance);
            }
        }
        match self.checked(Env::of(instance)).modes.get(&mode.text) {
            Some(&index) => self.variable(instance, index),
            None => self.fail(env, mode.span, Error::unknown(NameKind::Mode, &mode.text)),
        }
    }
}

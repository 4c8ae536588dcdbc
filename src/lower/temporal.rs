//! `pre`, and the registers behind it.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::instance::Occurrence;
use super::selection::VariablePart;
use super::value::{domain, sort};
use super::{Env, Lowerer, Lowering, ROOT, StartValues, Task, Value};
use crate::contract::{Term, VariableKind};
use crate::source::Span;
use crate::syntax::tree::{Binary, Expr, ExprId, ExprKind, Unary};
use crate::typing::check::Meaning;
use crate::typing::types::Type;

#[derive(Default)]
pub struct Registers<'a> {
    /// Those of each `pre` that has its own.
    of_delays: FxHashMap<Occurrence<'a>, Value>,
    /// That of an instance's variable's scalar.
    of_variables: FxHashMap<(usize, usize, usize), Term>,
    /// What registers read after a restart, in place of their last values.
    restart_values: FxHashMap<Vec<Term>, Value>,
    /// Those that each unguarded `pre` reads.
    pub unguarded: IndexMap<Span, Vec<Term>, FxBuildHasher>,
    /// Those whose start values are kept within their types already, and the terms that do so.
    pub restricted: FxHashSet<Vec<Term>>,
    pub restrictions: FxHashSet<Term>,
}

/// What a register stores.
pub enum Feed {
    Variable(usize),
    Expression(ExprId),
    /// An output of the clocked call that made this instance, as its caller sees it.
    Held(usize, usize),
}

pub fn is_temporal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Call(call) => call.clocked || call.restarted,
        ExprKind::Unary(Unary::Pre) | ExprKind::Binary(Binary::Arrow) => true,
        ExprKind::Last | ExprKind::Mode(_) | ExprKind::Merge => true,
        _ => false,
    }
}

impl Lowerer<'_> {
    pub fn starts_per_variable(&self) -> bool {
        self.dialect.start_values == StartValues::PerVariable
    }

    pub fn pre(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let expr = &self.tree(env)[id];
        let (operand, is_unguarded) = (
            expr.operands[0],
            self.checked(env).meaning(id) == Meaning::Unguarded,
        );
        let value = match self.place(env, operand)? {
            // Where no start value can be read, one register serves every dialect.
            Some(place) if !is_unguarded => {
                self.previous(env.instance, place.variable, place.offset, &place.ty)?
            }
            Some(place) if self.starts_per_variable() => self.start_of(env.instance, &place)?,
            None if is_unguarded
                && self.starts_per_variable()
                && self.distributes(env, operand)? =>
            {
                self.distribute(env, id)?
            }
            place => {
                let registers = self.delay(env, id)?;
                let place = place.map(|place| (place.variable, place.offset));
                match is_unguarded {
                    true => self.started(env.instance, place, registers)?,
                    false => registers,
                }
            }
        };
        if is_unguarded && value.ty.as_compound().is_none() {
            self.note_unguarded(env, id, value.term())?;
        } else if env.instance == ROOT && value.ty.as_compound().is_none() {
            let stored = self.placed(env, self.tree(env)[operand].span);
            self.contract.interface.delays.push((value.term(), stored));
        }
        Ok(value)
    }

    fn note_unguarded(&mut self, env: Env, id: ExprId, term: Term) -> Lowering<()> {
        let (span, first) = (
            self.placed(env, self.tree(env)[id].span),
            self.clock(env).first,
        );
        let mut cone = self.contract.terms.cone_until([term], |term| term == first);
        self.spend(cone.len() / 16)?;
        let is_register = |&leaf: &Term| {
            (self.contract.variable(leaf))
                .is_some_and(|v| matches!(v.kind, VariableKind::Register { .. }))
        };
        cone.retain(is_register);
        self.registers
            .unguarded
            .entry(span)
            .or_default()
            .extend(cone);
        Ok(())
    }

    /// Whether a temporal operator stands under this `pre`, outside the arguments of calls.
    pub fn is_nested_pre(&mut self, env: Env, id: ExprId) -> Lowering<bool> {
        let tree = self.tree(env);
        let inside = self.inside(env, tree[id].operands[0], |expr| {
            !matches!(expr.kind, ExprKind::Call(_))
        })?;
        Ok(inside
            .into_iter()
            .any(|id| is_temporal(&tree[id]) && !matches!(tree[id].kind, ExprKind::Call(_))))
    }

    /// JKind moves a `pre` down to the variables, unless another temporal operator is in the way.
    fn distributes(&mut self, env: Env, operand: ExprId) -> Lowering<bool> {
        let (tree, checked) = (self.tree(env), self.checked(env));
        let inside = self.inside(env, operand, |expr| !matches!(expr.kind, ExprKind::Call(_)))?;
        Ok(inside.into_iter().all(|id| match checked.meaning(id) {
            Meaning::Bound(binder) => {
                self.bound(env, binder).is_none() || self.is_constant_binding(env, binder)
            }
            _ => !is_temporal(&tree[id]),
        }))
    }

    fn distribute(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let undefined_reads = self.undefined.reads;
        let distributed = self.expression(env.with_delay(true), self.tree(env)[id].operands[0])?;
        if self.undefined.reads == undefined_reads {
            return Ok(distributed);
        }
        // After the first step it must be the undefined value of the step before, not a new one.
        let registers = self.delay(env, id)?;
        self.select(self.clock(env).first, &distributed, &registers)
    }

    /// The registers of this `pre` as a whole.
    fn delay(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let (key, operand) = (self.occurrence(env, id)?, self.tree(env)[id].operands[0]);
        if let Some(registers) = self.registers.of_delays.get(&key) {
            return Ok(registers.clone());
        }
        let ty = match (
            self.checked(env).type_of(operand),
            self.place(env, operand)?,
        ) {
            (ty, _) if ty.width().is_some() => ty.clone(),
            (_, Some(place)) => place.ty,
            _ => self.expression(env, operand)?.ty,
        };
        let registers = self.declare(&ty, None)?;
        self.feed(env, Feed::Expression(operand), 0, registers.clone());
        self.registers.of_delays.insert(key, registers.clone());
        Ok(registers)
    }

    /// The variable's own registers for its part of type `ty` at `offset`.
    pub fn previous(
        &mut self,
        instance: usize,
        variable: usize,
        offset: usize,
        ty: &Type,
    ) -> Lowering<Value> {
        self.spend(ty.width().unwrap_or(0))?;
        let mut terms = Vec::new();
        ty.each_scalar(&mut |scalar| {
            let (at, env) = (offset + terms.len(), Env::of(instance));
            if !self
                .registers
                .of_variables
                .contains_key(&(instance, variable, at))
            {
                let register = self.contract.declare_register(sort(scalar), domain(scalar));
                self.registers
                    .of_variables
                    .insert((instance, variable, at), register);
                self.name_stored(env, variable, register);
                self.feed(
                    env,
                    Feed::Variable(variable),
                    at,
                    Value::scalar(scalar.clone(), register),
                );
            }
            terms.push(self.registers.of_variables[&(instance, variable, at)]);
        });
        Ok(Value::new(ty.clone(), terms))
    }

    /// The variables of a called node are no signals, so nothing else keeps their names.
    fn name_stored(&mut self, env: Env, variable: usize, register: Term) {
        let node = (self.dialect.wording.name)(&self.entry(env).placed.item.name.text);
        let name = match &*self.checked(env).variables[variable].name.text {
            _ if env.instance == ROOT => return,
            name if name == node => node,
            name => format!("{node}_{name}"),
        };
        self.contract.interface.stored_names.push((register, name));
    }

    /// The variable's own registers, read without a guard.
    pub fn start_of(&mut self, instance: usize, place: &VariablePart) -> Lowering<Value> {
        let registers = self.previous(instance, place.variable, place.offset, &place.ty)?;
        self.started(instance, Some((place.variable, place.offset)), registers)
    }

    /// What an unguarded `pre` reads from its registers. If they hold a variable's part, `place`
    /// has the variable and the part's offset, and they start within the variable's type.
    pub fn started(
        &mut self,
        instance: usize,
        place: Option<(usize, usize)>,
        registers: Value,
    ) -> Lowering<Value> {
        let clock = self.instances[instance].clock;
        let mut start = registers.clone();
        if clock.restarts {
            // A restart must not leave the component's own last value there.
            if !self
                .registers
                .restart_values
                .contains_key(registers.terms())
            {
                let constant = self.declare(&registers.ty, None)?;
                self.registers
                    .restart_values
                    .insert(registers.terms().to_vec(), constant);
            }
            start = self.registers.restart_values[registers.terms()].clone();
        }
        if let Some((variable, offset)) = place {
            let registers = start.clone();
            self.tasks.push_back(Task::Start {
                instance,
                variable,
                offset,
                registers,
            });
        }
        self.select(clock.first, &start, &registers)
    }

    pub fn feed(&mut self, env: Env, from: Feed, offset: usize, registers: Value) {
        self.tasks.push_back(Task::Feed {
            env,
            from,
            offset,
            registers,
        });
    }

    pub fn run_feed(
        &mut self,
        env: Env,
        from: Feed,
        offset: usize,
        registers: &Value,
    ) -> Lowering<()> {
        let mut active = self.clock(env).active;
        let value = match from {
            Feed::Variable(index) => self.variable(env.instance, index)?,
            Feed::Expression(id) => {
                let value = self.expression(env, id)?;
                self.expect(env, &value.ty, &registers.ty, self.tree(env)[id].span)?;
                value
            }
            Feed::Held(instance, output) => {
                active = self.holding_clock(env).active;
                self.output(instance, output)?
            }
        };
        for (&register, &next) in registers.terms().iter().zip(&value.terms()[offset..]) {
            let next = self.contract.terms.ite(active, next, register);
            self.contract.set_next(register, next);
        }
        Ok(())
    }
}

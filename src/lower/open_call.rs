//! Calls whose results no equation gives, and what their callees say about those results.

use rustc_hash::FxHashMap;

use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Clause, ClauseKind, OpenCall, Role, Sort, Term, VariableKind};
use crate::syntax::tree::{ItemKind, Part};

#[derive(Default)]
pub struct Functions {
    /// By the function's entry, and how many scalars it takes and gives.
    numbers: FxHashMap<[usize; 3], usize>,
    /// By the function and its arguments: the call's place in the contract, and its results.
    applied: FxHashMap<(usize, Vec<Term>), (usize, Vec<Value>)>,
    /// How many results have each name.
    names: FxHashMap<String, usize>,
}

impl Lowerer<'_> {
    /// Lets the environment pick every variable of a callee that has no equation.
    pub fn open_call(&mut self, instance: usize) -> Lowering<()> {
        let (env, inputs) = (Env::of(instance), self.arity(instance).0);
        let mut arguments = Vec::new();
        for index in 0..inputs {
            arguments.extend_from_slice(self.variable(instance, index)?.terms());
        }
        self.spend(arguments.len())?;
        let variables = self.checked(env).variables.iter().enumerate().skip(inputs);
        let open = variables.filter(|(_, variable)| variable.rule.is_none() && !variable.constant);
        let open: Vec<usize> = open.map(|(index, _)| index).collect();
        let function = self.function_number(env, arguments.len(), &open)?;
        let key = function.map(|function| (function, arguments.clone()));
        let (call, results) = match key.as_ref().and_then(|key| self.functions.applied.get(key)) {
            Some(known) => known.clone(),
            None => {
                let results = self.declare_results(instance, &open)?;
                self.contract.open_calls.push(OpenCall {
                    callee: self.entry(env).placed.item.name.text.to_string(),
                    function,
                    is_withheld: false,
                    arguments,
                    results: results.iter().flat_map(Value::terms).copied().collect(),
                    promises: Vec::new(),
                });
                (self.contract.open_calls.len() - 1, results)
            }
        };
        for (&index, value) in open.iter().zip(&results) {
            self.instances[instance].set(index, value.clone());
        }
        self.instances[instance].open_call = Some(call);
        self.functions
            .applied
            .extend(key.map(|key| (key, (call, results))));
        Ok(())
    }

    fn function_number(
        &mut self,
        env: Env,
        taken: usize,
        open: &[usize],
    ) -> Lowering<Option<usize>> {
        let item = &self.entry(env).placed.item;
        if !matches!(&item.kind, ItemKind::Node(node) if node.is_function) {
            return Ok(None);
        }
        let mut given = 0;
        for &index in open {
            given += self.variable_type(env, index)?.width().unwrap_or(0);
        }
        let key = [self.instances[env.instance].entry, taken, given];
        let next = self.functions.numbers.len();
        Ok(Some(*self.functions.numbers.entry(key).or_insert(next)))
    }

    /// In a trace they go by the text of the call.
    fn declare_results(&mut self, instance: usize, open: &[usize]) -> Lowering<Vec<Value>> {
        let (env, (inputs, outputs)) = (Env::of(instance), self.arity(instance));
        let caller = self.instances[instance].caller.as_ref();
        let text = caller.and_then(|caller| Some(self.shortened(caller.env, caller.call?)));
        let mut results = Vec::new();
        for &index in open {
            let mut name = text.clone().unwrap_or_default();
            if (index, outputs) != (inputs, 1) {
                name = format!("{name}.{}", self.checked(env).variables[index].name.text);
            }
            let count = self.functions.names.entry(name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                name = format!("{name} #{count}");
            }
            let ty = self.variable_type(env, index)?;
            let value = self.declare(&ty, Some(VariableKind::Input))?;
            self.add_signals(name, &value, Role::Input, false)?;
            results.push(value);
        }
        Ok(results)
    }

    /// A called node's assertions count however deep and wherever it is called.
    pub fn callee_clauses(&mut self, instance: usize) -> Lowering<()> {
        let (env, part) = (Env::of(instance), self.instances[instance].part);
        for (index, variable) in self.checked(env).variables.iter().enumerate() {
            if [Part::Header, part].contains(&variable.part) {
                self.variable(instance, index)?;
            }
        }
        let before = self.contract.assumptions.len();
        match part {
            Part::Body => self.claims(instance, "")?,
            _ => self.assume_contract(instance)?,
        }
        if let Some(call) = self.instances[instance].open_call {
            let added = before..self.contract.assumptions.len();
            self.contract.open_calls[call].promises.extend(added);
        }
        Ok(())
    }

    /// A callee without a body keeps its guarantees for as long as its assumptions have held.
    fn assume_contract(&mut self, instance: usize) -> Lowering<()> {
        let (env, (inputs, outputs)) = (Env::of(instance), self.arity(instance));
        let item = &self.entry(env).placed.item;
        let roles = [vec![Role::Input; inputs], vec![Role::Output; outputs]].concat();
        let before = [&self.contract.assumptions, &self.contract.guarantees].map(Vec::len);
        self.specification(instance, &roles, &format!("{}::", item.name.text))?;
        let contract = &mut self.contract;
        let assumed = contract.assumptions.drain(before[0]..).map(|one| one.term);
        let mut assumed = contract.terms.and(assumed);
        let promised = contract.guarantees.drain(before[1]..).map(|one| one.term);
        let promised = contract.terms.and(promised);
        let clock = self.instances[instance].clock;
        let is_function = matches!(&item.kind, ItemKind::Node(node) if node.is_function);
        if !is_function && assumed != Term::TRUE {
            let so_far = contract.declare_register(Sort::Bool, None);
            let still = contract.terms.and([so_far, assumed]);
            assumed = contract.terms.ite(clock.first, assumed, still);
            let next = contract.terms.ite(clock.active, assumed, so_far);
            contract.set_next(so_far, next);
        }
        let applies = contract.terms.and([clock.active, assumed]);
        let (name, term) = (
            format!("contract of {}", item.name.text),
            contract.terms.implies(applies, promised),
        );
        let clause = Clause::new(
            name,
            term,
            ClauseKind::Stated,
            self.placed(env, item.name.span),
        );
        (self.contract.assumptions).extend((clause.term != Term::TRUE).then_some(clause));
        Ok(())
    }
}

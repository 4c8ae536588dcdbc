//! Instances of items, and the environments that expressions are evaluated in.

use rustc_hash::FxHashMap;

use super::{Lowerer, Lowering, ROOT, Value};
use crate::contract::Term;
use crate::source::Span;
use crate::syntax::tree::{Expr, ExprId, ExprKind, Name, Namespace, Part, Tree};
use crate::typing::check::{Checked, Meaning, Source};
use crate::typing::error::Error;
use crate::typing::program::Entry;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Env {
    pub instance: usize,
    /// The innermost binding, in the lowerer's list.
    binding: Option<usize>,
    /// Whether a variable stands for its value one step ago.
    pub delayed: bool,
}

#[derive(Default)]
pub struct Scopes<'a> {
    bindings: Vec<Binding>,
    /// The instance of each global type and constant, by its entry.
    pub globals: FxHashMap<usize, usize>,
    /// The instance of each call, with the clock that a `merge` gives it.
    pub calls: FxHashMap<(Occurrence<'a>, Option<Term>), usize>,
    /// Values that several variables take a share of.
    pub shared: FxHashMap<(Env, Source), Value>,
    pub has_free_constants: bool,
    /// The guarantees that the contract itself states, each with its condition.
    pub own_guarantees: Vec<(usize, ExprId)>,
}

struct Binding {
    binder: Span,
    value: Value,
    outer: Option<usize>,
}

pub struct Instance {
    pub entry: usize,
    /// The part that defines it: in a contract the outputs are given, and in a body they are not.
    pub part: Part,
    pub clock: Clock,
    pub caller: Option<Caller>,
    /// The values of variables and, by their indices, of cells. `None` is one under evaluation.
    pub values: FxHashMap<(usize, Vec<usize>), Option<Value>>,
    /// The contracts that it imports, by the number of the statement.
    pub imports: FxHashMap<usize, usize>,
    /// For a clocked call: the registers that hold each output while the clock is off.
    pub held: FxHashMap<usize, Value>,
    /// Its place among the contract's open calls, if it leaves a variable without an equation.
    pub open_call: Option<usize>,
}

impl Instance {
    pub fn set(&mut self, variable: usize, value: Value) {
        self.values.insert((variable, Vec::new()), Some(value));
    }
}

pub struct Caller {
    pub env: Env,
    /// `None` for an import.
    pub call: Option<ExprId>,
    /// What the parameters stand for.
    pub arguments: Vec<Source>,
    /// The call's own clock, and what each output is before its first tick.
    pub activation: Option<(Term, Vec<Source>)>,
}

#[derive(Clone, Copy)]
pub struct Clock {
    /// Whether the instance takes a step now.
    pub active: Term,
    /// Whether that step is its first.
    pub first: Term,
    pub restarts: bool,
}

impl Clock {
    pub const BASE: Self = Self {
        active: Term::TRUE,
        first: Term::FIRST,
        restarts: false,
    };
}

/// Identifies a call or a `pre`, so that evaluating it twice makes one set of registers.
#[derive(PartialEq, Eq, Hash)]
pub struct Occurrence<'a> {
    instance: usize,
    identity: Identity<'a>,
    /// The values of the bound variables in it.
    bound: Vec<Term>,
}

#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Place(ExprId),
    /// Each expression in it with its number of operands.
    Text(Vec<(&'a ExprKind, usize)>),
}

impl Env {
    pub fn of(instance: usize) -> Self {
        Self {
            instance,
            binding: None,
            delayed: false,
        }
    }

    pub fn is_bound(self) -> bool {
        self.binding.is_some()
    }

    pub fn with_delay(self, delayed: bool) -> Self {
        Self { delayed, ..self }
    }
}

impl<'a> Lowerer<'a> {
    pub fn instantiate(
        &mut self,
        entry: usize,
        part: Part,
        clock: Clock,
        caller: Option<Caller>,
    ) -> usize {
        self.instances.push(Instance {
            entry,
            part,
            clock,
            caller,
            values: FxHashMap::default(),
            imports: FxHashMap::default(),
            held: FxHashMap::default(),
            open_call: None,
        });
        self.instances.len() - 1
    }

    pub fn entry(&self, env: Env) -> &'a Entry {
        &self.program.entries[self.instances[env.instance].entry]
    }

    pub fn checked(&self, env: Env) -> &'a Checked {
        &self.entry(env).checked
    }

    pub fn tree(&self, env: Env) -> &'a Tree {
        &self.entry(env).placed.item.tree
    }

    pub fn clock(&self, env: Env) -> Clock {
        self.instances[env.instance].clock
    }

    pub fn placed(&self, env: Env, span: Span) -> Span {
        self.entry(env).placed.span(span)
    }

    /// Whether a place in a file lies in the contract's own text, and not in what it inherits or calls.
    pub fn is_own(&self, span: Span) -> bool {
        let placed = &self.entry(Env::of(ROOT)).placed;
        let whole = placed.span(placed.item.span);
        span.file == whole.file && whole.touches(span.start)
    }

    pub fn find(&self, env: Env, namespace: Namespace, name: &Name) -> Lowering<usize> {
        match self.program.find(namespace, &name.text) {
            Some(entry) => Ok(entry),
            None => self.fail(env, name.span, Error::unknown(namespace.into(), &name.text)),
        }
    }

    /// Where the expressions of a global type or constant are evaluated.
    pub fn global_env(&mut self, entry: usize) -> Env {
        if !self.scopes.globals.contains_key(&entry) {
            let instance = self.instantiate(entry, Part::Header, Clock::BASE, None);
            self.scopes.globals.insert(entry, instance);
        }
        Env::of(self.scopes.globals[&entry])
    }

    pub fn bind(&mut self, env: Env, binder: Span, value: Value) -> Env {
        let (outer, binding) = (env.binding, Some(self.scopes.bindings.len()));
        self.scopes.bindings.push(Binding {
            binder,
            value,
            outer,
        });
        Env { binding, ..env }
    }

    pub fn bound(&self, env: Env, binder: Span) -> Option<&Value> {
        let binding = |at: Option<usize>| at.map(|at| &self.scopes.bindings[at]);
        let mut chain = std::iter::successors(binding(env.binding), |inner| binding(inner.outer));
        chain
            .find(|binding| binding.binder == binder)
            .map(|binding| &binding.value)
    }

    /// An expression and all that is in it, but for the operands of those that `enter` refuses.
    pub fn inside(
        &mut self,
        env: Env,
        id: ExprId,
        enter: fn(&Expr) -> bool,
    ) -> Lowering<Vec<ExprId>> {
        let (tree, mut found, mut next) = (self.tree(env), vec![id], 0);
        while let Some(&id) = found.get(next) {
            next += 1;
            match tree[id].kind {
                ExprKind::Either(_) => found.push(self.reading(env, id)),
                _ if enter(&tree[id]) => found.extend(&tree[id].operands),
                _ => {}
            }
        }
        // A look at an expression costs far less than lowering it.
        self.spend(found.len() / 16)?;
        Ok(found)
    }

    pub fn occurrence(&mut self, env: Env, id: ExprId) -> Lowering<Occurrence<'a>> {
        let (tree, checked) = (self.tree(env), self.checked(env));
        let by_text = match tree[id].kind {
            ExprKind::Call(_) => self.dialect.equal_calls_are_one,
            // JKind gives each `pre` of something temporal a variable of its own.
            _ => {
                self.starts_per_variable()
                    && !(checked.meaning(id) == Meaning::Unguarded
                        && self.is_nested_pre(env, id)?)
            }
        };
        let inside = match by_text || env.is_bound() {
            true => self.inside(env, id, |_| true)?,
            false => Vec::new(),
        };
        let bound = inside.iter().filter_map(|&id| match checked.meaning(id) {
            Meaning::Bound(binder) => self.bound(env, binder),
            _ => None,
        });
        let text = inside
            .iter()
            .map(|&id| (&tree[id].kind, tree[id].operands.len()));
        Ok(Occurrence {
            instance: env.instance,
            bound: bound.flat_map(Value::terms).copied().collect(),
            identity: if by_text {
                Identity::Text(text.collect())
            } else {
                Identity::Place(id)
            },
        })
    }

    /// Whether evaluating this reads no stream, and so can never close a cycle.
    pub fn is_static(&mut self, env: Env, id: ExprId) -> Lowering<bool> {
        let checked = self.checked(env);
        let inside = self.inside(env, id, |_| true)?;
        Ok(inside.into_iter().all(|id| match checked.meaning(id) {
            Meaning::Variable(index) => checked.variables[index].constant,
            Meaning::Bound(binder) => self.is_constant_binding(env, binder),
            _ => !super::temporal::is_temporal(&self.tree(env)[id]),
        }))
    }

    pub fn is_constant_binding(&self, env: Env, binder: Span) -> bool {
        let is_constant = |&term: &Term| self.contract.terms.as_constant(term).is_some();
        (self.bound(env, binder)).is_some_and(|value| value.terms().iter().all(is_constant))
    }
}

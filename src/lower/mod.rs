//! Lowers one contract to a flat [`Contract`], by evaluating its expressions to terms.
//!
//! A variable is evaluated when it is first read, in an instance of its node for each call. The
//! operand of a `pre` is put off until the end, which is what lets definitions be recursive.

mod arithmetic;
mod call;
mod clauses;
mod dialect;
mod expression;
mod insertion;
mod instance;
mod machine;
mod quantifier;
mod restriction;
mod selection;
mod signals;
mod sweep;
mod temporal;
mod value;
mod variable;

use std::collections::VecDeque;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::contract::{Contract, Op, Term};
use crate::source::{Code, Diagnostic, FileId, Span, Text};
use crate::syntax::limits::{FILE_INLINED_SIZE, INLINED_DEPTH, INLINED_SIZE};
use crate::syntax::tree::{ExprId, Name, TypeId};
use crate::syntax::with_stack;
use crate::typing::check::Source;
use crate::typing::program::{Program, too_large};
pub use dialect::{Declared, Dialect, StartValues};
use instance::{Binding, Env, Instance, Occurrence};
use value::Value;

/// A contract that cannot be lowered has one diagnostic that says why.
type Lowering<T> = Result<T, Box<Diagnostic>>;

pub type Texts<'a> = dyn Fn(FileId) -> Arc<Text> + 'a;

/// The contract with its warnings, or else one error. [`Program::can_lower`] must hold.
/// `spent` adds up the work that one file's contracts take.
pub fn lower(
    program: &Program,
    declared: Declared,
    texts: &Texts,
    spent: &mut u64,
) -> (Option<Contract>, Vec<Diagnostic>) {
    match try_lower(program, declared, texts, spent) {
        Ok((contract, warnings)) => (Some(contract), warnings),
        Err(error) => (None, vec![*error]),
    }
}

fn try_lower(
    program: &Program,
    Declared { root, dialect }: Declared,
    texts: &Texts,
    spent: &mut u64,
) -> Lowering<(Contract, Vec<Diagnostic>)> {
    if *spent > FILE_INLINED_SIZE {
        let message =
            format!("the contracts before this one use up a file's {FILE_INLINED_SIZE} operations");
        return Err(Box::new(Diagnostic::error(
            Code::Limit,
            program.name_span(root),
            message,
        )));
    }
    let name = program.entries[root.entry]
        .placed
        .item
        .name
        .text
        .to_string();
    let mut lowerer = Lowerer {
        program,
        texts,
        dialect,
        contract: Contract::new(name, program.name_span(root), dialect.notation),
        instances: Vec::new(),
        bindings: Vec::new(),
        tasks: VecDeque::new(),
        globals: FxHashMap::default(),
        calls: FxHashMap::default(),
        shared: FxHashMap::default(),
        delays: FxHashMap::default(),
        registers: FxHashMap::default(),
        undefined: FxHashMap::default(),
        undefined_reads: 0,
        unguarded: IndexMap::default(),
        restart_values: FxHashMap::default(),
        restricted_starts: FxHashSet::default(),
        assumed_types: FxHashSet::default(),
        has_free_constants: false,
        work: 0,
        depth: 0,
    };
    let lowered = with_stack(|| lowerer.root(root));
    *spent += lowerer.work.min(INLINED_SIZE);
    lowered?;
    let warnings = signals::assumptions_on_outputs(&lowerer.contract);
    Ok((lowerer.contract, warnings))
}

struct Lowerer<'a> {
    program: &'a Program,
    texts: &'a Texts<'a>,
    dialect: &'a Dialect,
    contract: Contract,
    instances: Vec<Instance<'a>>,
    bindings: Vec<Binding>,
    tasks: VecDeque<Task>,
    /// The instance of each global type and constant, by its entry.
    globals: FxHashMap<usize, usize>,
    /// The instance of each call, with the clock that a `merge` gives it.
    calls: FxHashMap<(Occurrence<'a>, Option<Term>), usize>,
    /// Values that several variables take a share of.
    shared: FxHashMap<(Env, Source), Value>,
    delays: FxHashMap<Occurrence<'a>, Value>,
    /// The register of an instance's variable's scalar.
    registers: FxHashMap<(usize, usize, usize), Term>,
    /// By the operator, or `None` for an index, and the operands.
    undefined: FxHashMap<(Option<Op>, Vec<Term>), Value>,
    undefined_reads: usize,
    unguarded: IndexMap<Span, Vec<Term>, FxBuildHasher>,
    /// What registers read after a restart, in place of their last values.
    restart_values: FxHashMap<Vec<Term>, Value>,
    restricted_starts: FxHashSet<Vec<Term>>,
    assumed_types: FxHashSet<Term>,
    has_free_constants: bool,
    work: u64,
    depth: u32,
}

/// Work that is put off, since what it needs may be under evaluation.
enum Task {
    /// Makes `registers` hold a value, or as many of its scalars from `offset` on.
    Feed {
        env: Env,
        from: Feed,
        offset: usize,
        registers: Value,
    },
    /// Keeps the start value of a variable's registers within its type.
    Start {
        instance: usize,
        variable: usize,
        offset: usize,
        registers: Value,
    },
    /// Keeps a free constant within its type.
    Constant(Env, Name, TypeId, Value),
    /// Collects a called node's assertions and properties.
    Claims(usize),
}

enum Feed {
    Variable(usize),
    Expression(ExprId),
    /// An output of the clocked call that made this instance, as its caller sees it.
    Held(usize, usize),
}

impl Lowerer<'_> {
    fn starts_per_variable(&self) -> bool {
        self.dialect.start_values == StartValues::PerVariable
    }

    fn spend(&mut self, work: usize) -> Lowering<()> {
        self.work += work as u64;
        match self.work > INLINED_SIZE {
            true => Err(Box::new(too_large(self.contract.span))),
            false => Ok(()),
        }
    }

    fn deeper<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowering<T>) -> Lowering<T> {
        self.spend(1)?;
        if self.depth >= INLINED_DEPTH {
            let message =
                format!("this contract has a chain of more than {INLINED_DEPTH} dependencies");
            return Err(Box::new(Diagnostic::error(
                Code::Limit,
                self.contract.span,
                message,
            )));
        }
        self.depth += 1;
        let result = with_stack(|| lower(self));
        self.depth -= 1;
        result
    }

    fn fail<T>(&self, env: Env, code: Code, span: Span, message: String) -> Lowering<T> {
        Err(Box::new(Diagnostic::error(
            code,
            self.placed(env, span),
            message,
        )))
    }

    fn unsupported<T>(&self, env: Env, span: Span, construct: &str) -> Lowering<T> {
        Err(Box::new(crate::typing::check::unsupported(
            self.placed(env, span),
            construct,
        )))
    }
}

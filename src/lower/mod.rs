//! Lowers one contract to a flat [`Contract`], in the [`passes`] that are listed there.
//!
//! The passes share an evaluator, the [`Lowerer`], which turns expressions into terms. A variable
//! is evaluated when it is first read, in an instance of its node for each call. The operand of a
//! `pre` is put off until the end, which is what lets definitions be recursive.

mod arithmetic;
mod call;
mod claims;
mod comparisons;
mod description;
mod dialect;
mod expression;
mod instance;
mod machine;
mod open_call;
mod passes;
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

use crate::contract::Contract;
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::syntax::limits::{FILE_INLINED_SIZE, INLINED_DEPTH, INLINED_SIZE};
use crate::syntax::tree::{Name, Part, TypeId};
use crate::syntax::with_stack;
use crate::typing::error::{Error, Limit};
use crate::typing::program::{Program, Root};
pub use dialect::{Declared, Dialect, StartValues};
use instance::{Clock, Env, Instance, Scopes};
use passes::Pass;
use temporal::Feed;
use value::Value;

/// A contract that cannot be lowered has one error that says why.
type Lowering<T> = Result<T, Box<(Span, Error)>>;

pub type Texts<'a> = dyn Fn(FileId) -> Arc<Text> + 'a;

/// The instance of the contract itself.
const ROOT: usize = 0;

/// The contract with its warnings, or else one error. [`Program::can_lower`] must hold.
/// `spent` adds up the work that one file's contracts take.
///
/// The header of a type lowers to a contract that asks for one value of it.
pub fn lower(
    program: &Program,
    declared: Declared,
    texts: &Texts,
    spent: &mut u64,
) -> (Option<Contract>, Vec<Diagnostic>) {
    let passes = match declared.root.part {
        Part::Header => passes::OF_TYPE,
        Part::Contract | Part::Body => passes::OF_CONTRACT,
    };
    let mut lowerer = Lowerer::new(program, declared, texts);
    let lowered = match *spent > FILE_INLINED_SIZE {
        true => lowerer.past(Limit::FileSize),
        false => with_stack(|| passes.iter().try_for_each(|pass: &Pass| pass(&mut lowerer))),
    };
    *spent += lowerer.work.min(INLINED_SIZE);
    let worded = |(span, error): &(Span, Error)| declared.dialect.wording.diagnostic(error, *span);
    match lowered {
        Ok(()) => (
            Some(lowerer.contract),
            lowerer.warnings.iter().map(worded).collect(),
        ),
        Err(failure) => (None, vec![worded(&failure)]),
    }
}

struct Lowerer<'a> {
    program: &'a Program,
    texts: &'a Texts<'a>,
    dialect: &'a Dialect,
    contract: Contract,
    warnings: Vec<(Span, Error)>,
    instances: Vec<Instance>,
    scopes: Scopes<'a>,
    registers: temporal::Registers<'a>,
    undefined: arithmetic::UndefinedValues,
    functions: open_call::Functions,
    comparisons: comparisons::Comparisons,
    tasks: VecDeque<Task>,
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
    /// Collects what a called node asserts or promises.
    Callee(usize),
}

impl<'a> Lowerer<'a> {
    fn new(program: &'a Program, declared: Declared, texts: &'a Texts) -> Self {
        let Declared { root, dialect } = declared;
        let Root { entry, part } = root;
        let name = program.entries[entry].placed.item.name.text.to_string();
        let mut lowerer = Self {
            program,
            texts,
            dialect,
            contract: Contract::new(name, program.name_span(root), dialect.notation),
            warnings: Vec::new(),
            instances: Vec::new(),
            scopes: Scopes::default(),
            registers: Default::default(),
            undefined: Default::default(),
            functions: Default::default(),
            comparisons: Default::default(),
            tasks: VecDeque::new(),
            work: 0,
            depth: 0,
        };
        lowerer.instantiate(entry, part, Clock::BASE, None);
        lowerer
    }

    fn spend(&mut self, work: usize) -> Lowering<()> {
        self.work += work as u64;
        match self.work > INLINED_SIZE {
            true => self.past(Limit::ContractSize),
            false => Ok(()),
        }
    }

    fn deeper<T>(&mut self, lower: impl FnOnce(&mut Self) -> Lowering<T>) -> Lowering<T> {
        self.spend(1)?;
        if self.depth >= INLINED_DEPTH {
            return self.past(Limit::DependencyChain);
        }
        self.depth += 1;
        let result = with_stack(|| lower(self));
        self.depth -= 1;
        result
    }

    fn past<T>(&self, limit: Limit) -> Lowering<T> {
        Err(Box::new((self.contract.span, Error::Limit(limit))))
    }

    fn fail<T>(&self, env: Env, span: Span, error: Error) -> Lowering<T> {
        Err(Box::new((self.placed(env, span), error)))
    }

    fn unsupported<T>(&self, env: Env, span: Span, construct: &'static str) -> Lowering<T> {
        self.fail(env, span, Error::Unsupported(construct.into()))
    }

    fn warn(&mut self, env: Env, span: Span, warning: Error) {
        self.warnings.push((self.placed(env, span), warning));
    }
}

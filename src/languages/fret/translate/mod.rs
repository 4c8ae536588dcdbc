//! From a component to the shared tree: one node whose contract has a clause for each requirement.

mod builder;
mod calls;
mod formula;
mod functions;
mod past;
mod problems;
mod timing;
mod windows;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::component::{At, Component, Requirement, Role, Variable};
use super::syntax::Body;
use crate::contract::Sort;
use crate::source::{Diagnostic, Severity, Span};
use crate::syntax::tree::{
    Block, Claim, Declaration, ExprKind, Item, ItemKind, Namespace, Node, Part, Statement,
    StatementKind,
};
use builder::Builder;
pub use builder::{as_written, is_hidden};
pub use calls::{is_built_in, is_conversion};
use formula::Source;
use functions::Function;
pub use problems::unchecked;

pub struct Translation {
    /// The component, then the functions that it calls.
    pub items: Vec<Item>,
    pub diagnostics: Vec<Diagnostic>,
    pub landmarks: Landmarks,
}

/// What a lowered contract needs to be told about the text.
#[derive(Default)]
pub struct Landmarks {
    /// The hidden variables that a trace shows, with their names there.
    pub timers: FxHashMap<Box<str>, String>,
    /// The places where another number would change just one comparison.
    pub constants: FxHashSet<Span>,
    /// By the place of its sentence, each response that nothing but the present step reads.
    pub responses: FxHashMap<Span, Span>,
}

struct Translator<'a> {
    build: Builder,
    /// Sets the component's functions apart from those of the file's other components.
    number: usize,
    variables: FxHashMap<&'a str, &'a At<Variable>>,
    /// By their names and their numbers of arguments.
    functions: IndexMap<(Arc<str>, usize), Function>,
    /// For each name that is no sound variable, the sort that its first use asks for.
    guesses: FxHashMap<Arc<str>, Sort>,
    diagnostics: Vec<Diagnostic>,
    landmarks: Landmarks,
}

pub fn translate(component: &Component, number: usize) -> Translation {
    let variables = component.variables.iter().rev();
    let mut translator = Translator {
        build: Builder::default(),
        number,
        variables: variables.map(|one| (&*one.name.text, one)).collect(),
        functions: IndexMap::new(),
        guesses: FxHashMap::default(),
        diagnostics: Vec::new(),
        landmarks: Landmarks::default(),
    };
    let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
    for variable in component
        .variables
        .iter()
        .filter(|one| one.lack().is_none())
    {
        match variable.role {
            _ if variable.is_faulty => {}
            Some(Role::Input) => inputs.extend(translator.declaration(variable)),
            Some(Role::Output) => outputs.extend(translator.declaration(variable)),
            _ => translator.internal(variable),
        }
    }
    (component.requirements.iter()).for_each(|one| translator.requirement(one));
    let mut diagnostics = problems::find(component, &translator);
    diagnostics.append(&mut translator.diagnostics);
    let Translator {
        build,
        functions,
        landmarks,
        ..
    } = translator;
    let is_faulty = component.is_faulty
        || diagnostics
            .iter()
            .any(|one| one.severity == Severity::Error);
    let item = Item {
        name: component.name.clone(),
        span: component.span,
        kind: ItemKind::Node(Node {
            namespace: Namespace::Node,
            is_function: false,
            inputs,
            outputs,
            signature: component.name.span,
            contract: Some(Block {
                span: component.span,
                statements: build.statements,
            }),
            body: None,
        }),
        tree: build.tree.into(),
        faults: Vec::from_iter(is_faulty.then_some(Part::Contract)),
        ignores_case: false,
    };
    Translation {
        items: [item]
            .into_iter()
            .chain(functions.values().map(Function::item))
            .collect(),
        diagnostics,
        landmarks,
    }
}

impl Translator<'_> {
    fn declaration(&mut self, variable: &At<Variable>) -> Option<Declaration> {
        let name = variable.placed(&variable.name);
        Some(builder::declaration(
            &mut self.build.tree,
            name,
            variable.ty?.sort,
        ))
    }

    fn internal(&mut self, variable: &At<Variable>) {
        let (Some(assignment), Some(ty)) = (&variable.assignment, variable.ty) else {
            return;
        };
        let span = variable.place(assignment.span);
        self.build.enter(&variable.name.text, span);
        let value = match &assignment.formula {
            Some((tree, root)) => {
                let source = Source::new(self, tree, (variable.file, variable.origin), true);
                self.formula(&source, *root, ty.sort)
            }
            None => self.build.add(ExprKind::Error, &[]),
        };
        let kind = StatementKind::Declare(Vec::from_iter(self.declaration(variable)), Some(value));
        self.build.statements.push(Statement { span, kind });
    }

    fn requirement(&mut self, requirement: &At<Requirement>) {
        let Body::Formal(sentence) = &requirement.reading.body else {
            return;
        };
        let span = requirement.place(requirement.reading.span);
        self.build.enter(&requirement.id.text, span);
        let source = Source::new(
            self,
            &sentence.tree,
            (requirement.file, requirement.origin),
            false,
        );
        let claim = Claim {
            label: Some(requirement.placed(&requirement.id)),
            condition: self.sentence(source, sentence),
        };
        let kind = match requirement.is_assumption {
            true => StatementKind::Assume(claim),
            false => StatementKind::Guarantee(claim),
        };
        self.build.statements.push(Statement { span, kind });
    }
}

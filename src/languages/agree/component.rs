//! A component with all that it inherits, as a node with a contract.

use std::sync::Arc;

use super::copy::Copier;
use super::names::{Located, LocatedClassifier, Symbols};
use super::ports::{Bound, Ports, Variables};
use super::translate::Translator;
use crate::languages::agree::syntax::model::{Spec, SpecKind};
use crate::source::{Code, Diagnostic};
use crate::syntax::tree::{
    Block, Claim, Declaration, Item, ItemKind, Name, Namespace, Node, Part, Statement,
    StatementKind, Tree,
};

/// They enclose the start of a unique name, which users neither write nor see.
const HIDDEN: [char; 2] = ['⟦', '⟧'];

pub struct Component {
    pub lineage: Vec<LocatedClassifier>,
    /// The constants, types and nodes of its annexes.
    pub symbols: Symbols,
    pub variables: Variables,
}

impl Component {
    /// Adds the items of a component type, an implementation or a feature group type.
    pub fn translate(translator: &mut Translator, own: &LocatedClassifier) {
        let (lineage, orphaned) = match translator.lineage(own) {
            Ok(lineage) => (lineage, None),
            Err(why) => (vec![own.clone()], Some(*why)),
        };
        translator.via = own.it.extends.as_ref().unwrap_or(&own.it.name).span;
        lineage
            .iter()
            .for_each(|one| translator.borrow(one.it.span));
        let specs: Vec<Located<Arc<Spec>>> = (lineage.iter().rev())
            .flat_map(|one| {
                one.it
                    .specs
                    .iter()
                    .map(|spec| one.unit.locate(spec.clone()))
            })
            .collect();
        let broken = orphaned.is_some() || lineage.iter().any(|one| one.it.broken);
        if let Some(why) = orphaned.filter(|_| !specs.is_empty()) {
            translator.report(why);
        }
        let mut tree = Tree::default();
        let component = Self::declare(translator, lineage, &specs, &mut tree);
        for spec in specs
            .iter()
            .filter(|spec| matches!(spec.it.kind, SpecKind::Item(..)))
        {
            Copier::new(translator, spec.unit.clone(), Some(&component)).library_item(&spec.it);
        }

        let mut copier = Copier::new(translator, own.unit.clone(), Some(&component));
        (copier.tree, copier.sees_variables) = (tree, true);
        let node = component.node(&mut copier, &specs);
        let is_faulty = broken || copier.faulty;
        let item = Item {
            name: Name {
                text: own.unit.qualify(&own.it.name),
                span: own.it.name.span,
            },
            span: own.it.span,
            kind: ItemKind::Node(node),
            tree: Arc::new(copier.tree),
            faults: is_faulty.then_some(Part::Header).into_iter().collect(),
            ignores_case: true,
        };
        let out = &mut translator.out;
        let promises = |spec: &Located<Arc<Spec>>| matches!(spec.it.kind, SpecKind::Guarantee(_));
        if own.it.implements().is_none() && specs.iter().any(promises) {
            out.contracts.push(out.items.len());
        }
        out.items.push(Arc::new(item));
    }

    fn declare(
        translator: &mut Translator,
        lineage: Vec<LocatedClassifier>,
        specs: &[Located<Arc<Spec>>],
        tree: &mut Tree,
    ) -> Self {
        let (mut symbols, mut variables) = (Symbols::default(), Variables::default());
        let mut ports = Ports {
            translator,
            variables: &mut variables,
            tree,
        };
        ports.add_all(&lineage);
        for spec in specs {
            symbols.add_spec(&spec.it);
            for variable in spec.it.variables() {
                variables.bind(variable.name.clone(), Bound::Variable);
            }
        }
        Self {
            lineage,
            symbols,
            variables,
        }
    }

    fn node(&self, copier: &mut Copier, specs: &[Located<Arc<Spec>>]) -> Node {
        let own = &self.lineage[0].it;
        let mut node = Node {
            namespace: Namespace::Contract,
            is_function: false,
            inputs: self.variables.inputs.clone(),
            outputs: self.variables.outputs.clone(),
            signature: super::data::empty(own.name.span),
            contract: None,
            body: None,
        };
        let mut statements = Vec::new();
        for Located { unit, it: spec } in specs {
            copier.unit = unit.clone();
            let kind = self.statement(copier, spec, &mut node);
            let span = spec.span;
            statements.extend(kind.map(|kind| Statement { span, kind }));
        }
        let span = own.span;
        node.contract = Some(Block { span, statements });
        node
    }

    fn statement(
        &self,
        copier: &mut Copier,
        spec: &Spec,
        node: &mut Node,
    ) -> Option<StatementKind> {
        let (from, is_type) = (&spec.tree, self.lineage[0].it.implements().is_none());
        // A faulty function stops the contract only if it is called.
        copier.faulty |= spec.broken && !matches!(spec.kind, SpecKind::Item(..));
        let mut claim = |claim: &Claim| Claim {
            label: claim.label.clone(),
            condition: copier.expr(from, claim.condition),
        };
        match &spec.kind {
            SpecKind::Assume(found) => return Some(StatementKind::Assume(claim(found))),
            SpecKind::Guarantee(found) => return Some(StatementKind::Guarantee(claim(found))),
            SpecKind::Variables(declared, Some(value)) => {
                let value = Some(copier.expr(from, *value));
                return Some(StatementKind::Declare(
                    self.copy(copier, from, declared),
                    value,
                ));
            }
            SpecKind::Variables(free, None) => node.outputs.extend(self.copy(copier, from, free)),
            SpecKind::Inputs(inputs) => node.inputs.extend(self.copy(copier, from, inputs)),
            SpecKind::Assert(_) if is_type => {
                let message = "this statement belongs in an implementation";
                let error = Diagnostic::error(Code::Definition, spec.span, message);
                copier.fail(error.with_hint("in a type, use `assume` or `guarantee`"));
            }
            SpecKind::Ignored(Some(unused)) if is_type => copier.note_references(from, *unused),
            SpecKind::Assert(unused) | SpecKind::Ignored(Some(unused)) => {
                return Some(StatementKind::Ignored(vec![copier.expr(from, *unused)]));
            }
            SpecKind::Item(..) | SpecKind::Ignored(None) => {}
        }
        None
    }

    fn copy(&self, copier: &mut Copier, from: &Tree, declared: &[Declaration]) -> Vec<Declaration> {
        let copy = |variable: &Declaration| {
            let mut copied = copier.declaration(from, variable);
            if let Some(first) = self.variables.get(&variable.name.text) {
                copied.name.text = first.name.text.clone();
            }
            copied
        };
        declared.iter().map(copy).collect()
    }

    /// Each component has its own copy of what it inherits, since `this` differs.
    pub fn qualify(&self, name: &Name) -> Arc<str> {
        let own = &self.lineage[0];
        let ([open, close], owner) = (HIDDEN, own.unit.qualify(&own.it.name));
        format!("{open}{owner}{close}{}", name.text).into()
    }
}

/// `text` with its unique names as they are written inside their components.
pub fn as_written(text: &str) -> String {
    let mut pieces = text.split(HIDDEN[0]);
    let first = pieces.next().into_iter();
    let rest = pieces.map(|piece| piece.split_once(HIDDEN[1]).map_or(piece, |(_, name)| name));
    first.chain(rest).collect()
}

//! Copies the statements of an annex into an item's tree, with each name made unique.

use std::mem;
use std::rc::Rc;
use std::sync::Arc;

use super::component::Component;
use super::names::{Resolved, Unit, namespace};
use super::translate::Translator;
use crate::languages::agree::syntax::model::{Spec, SpecKind};
use crate::source::Diagnostic;
use crate::syntax::tree::{
    Block, Declaration, ExprId, ExprKind, Item, ItemKind, Name, Namespace, Node, Part,
    StatementKind, Tree, TypeId, TypeKind,
};
use crate::syntax::with_stack;

pub struct Copier<'t, 'a> {
    pub translator: &'t mut Translator<'a>,
    /// The package of the statement that is being copied.
    pub unit: Rc<Unit>,
    pub component: Option<&'t Component>,
    /// A component's own nodes and constants do not see its ports.
    pub sees_variables: bool,
    pub locals: Locals,
    pub tree: Tree,
    pub faulty: bool,
    /// Whether errors go unreported, since a syntax error is at fault or nothing depends on this.
    muted: bool,
}

/// A node's variables and the binders around an expression, by their names in lower case.
pub type Locals = rustc_hash::FxHashMap<String, Arc<str>>;

impl<'t, 'a> Copier<'t, 'a> {
    pub fn new(
        translator: &'t mut Translator<'a>,
        unit: Rc<Unit>,
        component: Option<&'t Component>,
    ) -> Self {
        Self {
            translator,
            unit,
            component,
            sees_variables: false,
            locals: Locals::default(),
            tree: Tree::default(),
            faulty: false,
            muted: false,
        }
    }

    /// Adds the item of a constant, type, function or node.
    pub fn library_item(mut self, spec: &Spec) {
        let SpecKind::Item(name, kind) = &spec.kind else {
            return;
        };
        let (from, name) = (&spec.tree, self.declared(namespace(kind), name));
        let kind = match kind {
            ItemKind::Type(ty) => ItemKind::Type(self.ty(from, *ty)),
            ItemKind::Constant { ty, value } => ItemKind::Constant {
                ty: ty.map(|ty| self.ty(from, ty)),
                value: value.map(|value| self.expr(from, value)),
            },
            ItemKind::Node(node) => ItemKind::Node(self.node(from, node.clone())),
            ItemKind::Skimmed { .. } => kind.clone(),
        };
        let is_faulty = self.faulty || spec.broken;
        self.translator.out.items.push(Arc::new(Item {
            name,
            span: spec.span,
            kind,
            tree: Arc::new(self.tree),
            faults: (is_faulty
                .then_some([Part::Header, Part::Body])
                .into_iter()
                .flatten())
            .collect(),
            ignores_case: true,
        }));
    }

    /// The unique name of what the statement declares. Names that differ in case get the same.
    fn declared(&self, namespace: Namespace, name: &Name) -> Name {
        let symbols = self.component.map_or(&self.unit.symbols, |c| &c.symbols);
        let first = symbols.get(namespace, &name.text).map_or(name, |s| &s.name);
        let text = match self.component {
            Some(component) => component.qualify(first),
            None => self.unit.qualify(first),
        };
        Name { text, ..*name }
    }

    fn node(&mut self, from: &Tree, mut node: Node) -> Node {
        let Some(Block { statements, .. }) = &mut node.body else {
            return node;
        };
        let locals = statements
            .iter_mut()
            .flat_map(|statement| match &mut statement.kind {
                StatementKind::Declare(locals, _) => &mut locals[..],
                _ => &mut [],
            });
        for variable in (node.inputs.iter_mut().chain(&mut node.outputs)).chain(locals) {
            *variable = self.declaration(from, variable);
            let first = self.locals.entry(variable.name.text.to_ascii_lowercase());
            variable.name.text = first.or_insert(variable.name.text.clone()).clone();
        }
        statements.retain_mut(|statement| {
            match &mut statement.kind {
                StatementKind::Equation(targets, value) => {
                    for name in targets.iter_mut().map(|target| &mut target.name) {
                        name.text = self.local(&name.text).unwrap_or(name.text.clone());
                    }
                    *value = self.expr(from, *value);
                }
                StatementKind::Ignored(lemmas) => {
                    lemmas
                        .iter()
                        .for_each(|&lemma| self.note_references(from, lemma));
                    return false;
                }
                _ => {}
            }
            true
        });
        node
    }

    pub fn local(&self, name: &str) -> Option<Arc<str>> {
        self.locals.get(&name.to_ascii_lowercase()).cloned()
    }

    pub fn declaration(&mut self, from: &Tree, declaration: &Declaration) -> Declaration {
        Declaration {
            ty: declaration.ty.map(|ty| self.ty(from, ty)),
            ..declaration.clone()
        }
    }

    fn ty(&mut self, from: &Tree, id: TypeId) -> TypeId {
        let mut kind = from[id].kind.clone();
        match &mut kind {
            TypeKind::Named(name) => match self.type_name(name) {
                Ok(unique) => *name = unique,
                Err(error) => {
                    self.fail(*error);
                    kind = TypeKind::Error;
                }
            },
            TypeKind::Subrange(low, high) => {
                for bound in [low, high].into_iter().flatten() {
                    *bound = self.expr(from, *bound);
                }
            }
            TypeKind::Array(element, size) => {
                (*element, *size) = (self.ty(from, *element), self.expr(from, *size));
            }
            TypeKind::Record(fields) => {
                (fields.iter_mut()).for_each(|field| *field = self.declaration(from, field));
            }
            TypeKind::Enum(members) => {
                (members.iter_mut()).for_each(|name| *name = self.declared(Namespace::Value, name));
            }
            TypeKind::Refinement {
                binder,
                base,
                predicate,
            } => {
                *base = self.ty(from, *base);
                *predicate = self.bound_expr(from, *predicate, std::slice::from_ref(binder));
            }
            _ => {}
        }
        self.tree.add_type(kind, from[id].span)
    }

    pub fn expr(&mut self, from: &Tree, id: ExprId) -> ExprId {
        with_stack(|| self.try_expr(from, id)).unwrap_or_else(|error| {
            self.fail(*error);
            self.tree.add(ExprKind::Error, &[], from[id].span)
        })
    }

    fn try_expr(&mut self, from: &Tree, id: ExprId) -> Resolved<ExprId> {
        let (mut kind, span) = (from[id].kind.clone(), from[id].span);
        let mut operands = from[id].operands.clone();
        let was_muted = self.muted;
        let mut body = None;
        match &mut kind {
            ExprKind::Name(_) | ExprKind::Field(_) => return self.path(from, id),
            ExprKind::Call(call) => match self.built_in(from, &call.node, &operands, span)? {
                Some(built_in) => return Ok(self.tree.add(built_in, &[], span)),
                None => match self.global(Namespace::Node, &call.node) {
                    Ok(unique) => call.node.text = unique,
                    // Its arguments are still copied, for the editor.
                    Err(error) => {
                        self.fail(*error);
                        kind = ExprKind::Error;
                    }
                },
            },
            ExprKind::Record(names) => names[0] = self.type_name(&names[0])?,
            ExprKind::Sweep(sweep) => {
                body = (operands.pop()).map(|body| self.bound_expr(from, body, &sweep.binders));
            }
            ExprKind::Error | ExprKind::Unsupported(_) => self.muted = true,
            _ => {}
        }
        for operand in &mut operands {
            *operand = self.expr(from, *operand);
        }
        operands.extend(body);
        self.muted = was_muted;
        Ok(self.tree.add(kind, &operands, span))
    }

    fn bound_expr(&mut self, from: &Tree, id: ExprId, binders: &[Name]) -> ExprId {
        let mut hidden = Vec::new();
        for binder in binders {
            let key = binder.text.to_ascii_lowercase();
            hidden.push((self.locals.insert(key.clone(), binder.text.clone()), key));
        }
        let copied = self.expr(from, id);
        for (outer, key) in hidden.into_iter().rev() {
            match outer {
                Some(outer) => self.locals.insert(key, outer),
                None => self.locals.remove(&key),
            };
        }
        copied
    }

    /// For an expression that has no bearing on a contract, such as a lemma.
    pub fn note_references(&mut self, from: &Tree, id: ExprId) {
        let before = (mem::take(&mut self.tree), self.faulty, self.muted);
        self.muted = true;
        self.expr(from, id);
        (self.tree, self.faulty, self.muted) = before;
    }

    pub fn fail(&mut self, error: Diagnostic) {
        self.faulty = true;
        if !self.muted {
            self.translator.report(error);
        }
    }
}

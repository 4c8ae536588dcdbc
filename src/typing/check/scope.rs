//! What names mean.

use std::sync::Arc;

use super::{
    Answer, Checker, Context, IfUnused, Interface, Meaning, Mention, Mentioned, Misspelt, Rule,
    Typed, Use, Variable, nearest,
};
use crate::contract::Role;
use crate::source::Span;
use crate::syntax::tree::{Declaration, Name, Namespace, Part};
use crate::typing::error::{Error, NameKind};
use crate::typing::types::Type;

/// A variable gets its type on first use, since the size of an array may name a later constant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Declared,
    Typing,
    Typed,
    Evaluated(Option<i128>),
}

impl Checker<'_, '_> {
    /// Adds a variable that no name leads to yet.
    pub fn add_variable(&mut self, declaration: &Declaration, role: Role) -> usize {
        let name = declaration.name.clone();
        let type_end = declaration.ty.map_or(name.span, |ty| self.tree[ty].span);
        let mut span = name.span;
        if type_end.file == span.file {
            span.end = span.end.max(type_end.end);
        }
        self.stages.push(Stage::Declared);
        self.out.variables.push(Variable {
            name,
            span,
            part: self.context.part,
            role,
            constant: declaration.constant,
            declared: declaration.ty,
            ty: Type::Unknown,
            rule: None,
            defined_at: span,
            initial: None,
            dimensions: 0,
            reads: 0,
        });
        self.out.variables.len() - 1
    }

    pub fn declare(&mut self, declaration: &Declaration, role: Role) -> usize {
        let (name, index) = (&declaration.name, self.add_variable(declaration, role));
        match self.find_variable(&name.text) {
            Some(first) => self.duplicate(name, self.out.variables[first].name.span),
            None => drop(self.scopes[self.context.part as usize].insert(name.text.clone(), index)),
        }
        index
    }

    pub fn duplicate(&mut self, name: &Name, first: Span) {
        let (span, name) = (name.span, name.text.clone());
        self.error(span, Error::DeclaredTwice { name, first });
    }

    pub fn find_variable(&self, name: &str) -> Option<usize> {
        let in_part = |part: Part| self.scopes[part as usize].get(name).copied();
        in_part(self.context.part).or_else(|| in_part(Part::Header))
    }

    pub fn variable_type(&mut self, index: usize) -> Type {
        if self.stages[index] == Stage::Declared {
            self.stages[index] = Stage::Typing;
            let variable = &self.out.variables[index];
            let outer = std::mem::replace(&mut self.context, Context::new(variable.part));
            self.out.variables[index].ty = match (variable.declared, &variable.rule) {
                (Some(declared), _) if variable.part == Part::Body => {
                    self.in_local_type(|checker| checker.resolve(declared).restricted);
                    self.resolve(declared).ty
                }
                (Some(declared), _) => self.resolve(declared).ty,
                (None, Some(Rule::Equation { value, .. })) => self.single(value.expr),
                (None, Some(Rule::All(_))) => Type::Bool,
                (None, _) => Type::Unknown,
            };
            self.context = outer;
            self.stages[index] = Stage::Typed;
        }
        self.out.variables[index].ty.clone()
    }

    pub fn mention(&mut self, span: Span, target: Mentioned) {
        let writes = false;
        self.out.mentions.push(Mention {
            span,
            target,
            writes,
        });
    }

    /// The variable that a statement names without reading it.
    pub fn named_variable(&mut self, name: &Name, writes: bool) -> Option<usize> {
        let Some(index) = self.find_variable(&name.text) else {
            let nearest = self.nearest_local(&name.text);
            self.unknown(NameKind::Variable, name, nearest);
            return None;
        };
        self.out.mentions.push(Mention {
            span: name.span,
            target: Mentioned::Local(self.out.variables[index].name.span),
            writes,
        });
        Some(index)
    }

    pub fn value_name(&mut self, text: &Arc<str>, span: Span) -> Typed {
        let binder = (self.context.binders.iter()).rfind(|(binder, _)| binder.text == *text);
        let (ty, meaning) = if let Some((binder, ty)) = binder {
            let (binder, ty) = (binder.span, ty.clone());
            self.mention(span, Mentioned::Local(binder));
            (ty, Meaning::Bound(binder))
        } else if let Some(index) = self.find_variable(text) {
            self.out.variables[index].reads += 1;
            self.mention(span, Mentioned::Local(self.out.variables[index].name.span));
            (self.variable_type(index), Meaning::Variable(index))
        } else {
            let text = text.clone();
            let ty = match self
                .global(Namespace::Value, &Name { text, span })
                .as_deref()
            {
                Some(Interface::Constant(ty, _)) => ty.clone(),
                Some(Interface::Type(enumeration)) => enumeration.ty.clone(),
                _ => Type::Unknown,
            };
            (ty, Meaning::Global)
        };
        Typed { ty, meaning }
    }

    /// Asks about another item, and records that this one depends on the answer.
    pub fn ask(&mut self, namespace: Namespace, name: &Arc<str>) -> Answer {
        if let Some(asked) = &mut self.asked {
            asked.push((namespace, name.clone()));
        }
        let key = (namespace, name.clone(), self.context.part);
        let used = self.out.uses.entry(key).or_insert_with(|| Use {
            answer: (self.lookup)(namespace, name),
            count: 0,
        });
        used.count += 1;
        used.answer.clone()
    }

    /// What an earlier [`Self::ask`] found.
    pub fn known(&self, namespace: Namespace, name: &Arc<str>) -> Option<&Interface> {
        let key = |part| (namespace, name.clone(), part);
        let parts = [Part::Body, Part::Contract, Part::Header];
        match &parts
            .into_iter()
            .find_map(|part| self.out.uses.get(&key(part)))?
            .answer
        {
            Answer::Found(interface) => Some(interface),
            _ => None,
        }
    }

    pub fn global(&mut self, namespace: Namespace, name: &Name) -> Option<Arc<Interface>> {
        let answer = self.ask(namespace, &name.text);
        self.mention(name.span, Mentioned::Global(namespace, name.text.clone()));
        match answer {
            Answer::Found(interface) => return Some(interface),
            Answer::Circular => {
                self.error(name.span, Error::Recursive(name.text.clone()));
            }
            Answer::Missing => {
                if let Some(construct) = built_in(namespace, &name.text) {
                    self.unsupported(name.span, construct);
                    return None;
                }
                let nearest = match namespace {
                    Namespace::Value => self.nearest_local(&name.text),
                    Namespace::Type => {
                        nearest(&name.text, ["bool", "int", "real"].map(Arc::from).iter())
                    }
                    Namespace::Node | Namespace::Contract => None,
                };
                self.unknown(namespace.into(), name, nearest);
            }
        }
        None
    }

    fn nearest_local(&self, name: &str) -> Option<Arc<str>> {
        if self.context.muted || self.problem_counts[self.context.part as usize] > 20 {
            return None;
        }
        let literals = ["true", "false"].map(Arc::from);
        let scopes = [self.context.part, Part::Header].map(|part| &self.scopes[part as usize]);
        let variables = scopes.into_iter().flat_map(|scope| scope.keys());
        let binders = self.context.binders.iter().map(|(name, _)| &name.text);
        nearest(name, variables.chain(binders).chain(&literals))
    }

    pub fn unknown(&mut self, kind: NameKind, name: &Name, nearest_local: Option<Arc<str>>) {
        let typed = |local: Arc<str>| {
            let variable = self
                .find_variable(&local)
                .filter(|_| kind == NameKind::Value);
            let ty = variable.map(|index| self.out.variables[index].ty.clone());
            (local, ty.unwrap_or_default())
        };
        let misspelt = Misspelt {
            nearest_local: nearest_local.map(typed),
            ..Misspelt::default()
        };
        let error = Error::unknown(kind, &name.text);
        if let Some(problem) = self.report(name.span, error, IfUnused::Keep) {
            problem.misspelt = Some(misspelt);
        }
    }

    /// What is kept about the name at `span`, if it has just been found to be unknown.
    pub fn misspelt_at(&mut self, span: Span) -> Option<&mut Misspelt> {
        let mut latest = self.out.problems.iter_mut().rev().take(4);
        latest
            .find(|problem| problem.span == span)?
            .misspelt
            .as_mut()
    }

    /// Runs `check` where `binders` are visible, which they are in all of `scope`.
    pub fn binding<T>(
        &mut self,
        binders: impl IntoIterator<Item = (Name, Type)>,
        scope: Span,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.context.binders.len();
        for (name, ty) in binders {
            self.out.binders.push((name.clone(), ty.clone(), scope));
            self.context.binders.push((name, ty));
        }
        let result = check(self);
        self.context.binders.truncate(outer);
        result
    }
}

/// What Kind 2 means by a word that JKind leaves free for a name.
fn built_in(namespace: Namespace, name: &str) -> Option<&'static str> {
    match (namespace, name) {
        (Namespace::Value, "map") => Some("maps"),
        (Namespace::Node, "fby") => Some("`fby`"),
        (Namespace::Node, "current") => Some("`current`"),
        _ => None,
    }
}

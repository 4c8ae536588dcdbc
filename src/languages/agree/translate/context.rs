//! What the names in an annex mean.

use std::sync::Arc;

use super::super::spelling::owned;
use super::super::syntax::Path;
use super::super::unit::{Caseless, Unit};
use super::data::Types;
use super::lookup::Found;
use super::names::{Case, find, find_bare, find_in, in_any_case, package, pick};
use super::problem::{Construct, Fault, Flaw, Problem, Resolved, Unknown, Wanted};
use super::property::{Reader, Setting};
use super::record::Referent;
use super::scope::{Binding, Bound, Scope};
use super::shapes::literal;
use crate::syntax::tree::{ExprKind, Name, Namespace};
use crate::typing::check::nearest;

/// Where a statement stands.
pub struct Context<'t, 'a> {
    pub types: &'t mut Types<'a>,
    pub unit: Arc<Unit>,
    pub scope: Option<&'t Scope>,
    /// Where in the scope's lineage the statement is.
    pub generation: usize,
    /// A component's own nodes and constants do not see its ports.
    pub sees_variables: bool,
    /// A node's variables and the binders around an expression, the innermost last.
    pub locals: Caseless<Arc<str>>,
}

/// What a name stands for, before anything is made of it.
pub enum Denotation<'t> {
    Local(Arc<str>),
    Bound(&'t Scope, &'t Binding),
    Symbol(Found),
}

impl<'t, 'a> Context<'t, 'a> {
    pub fn new(types: &'t mut Types<'a>, unit: Arc<Unit>, scope: Option<&'t Scope>) -> Self {
        Self {
            types,
            unit,
            scope,
            generation: 0,
            sees_variables: false,
            locals: Caseless::default(),
        }
    }

    /// The unique name of what a statement here defines.
    pub fn unique(&self, name: &Name) -> Name {
        let text = match self.scope {
            Some(scope) => owned(&scope.owner, &name.text),
            None => self.unit.qualify(&name.text),
        };
        Name { text, ..*name }
    }

    pub fn local(&self, name: &Name, case: Case) -> Resolved<Option<Arc<str>>> {
        let alike = self.locals.alike(Namespace::Value, &name.text);
        pick(name, case, alike.iter().rev().cloned(), |one| one)
    }

    fn sees(&self, binding: &Binding) -> bool {
        binding.generation >= self.generation
            && (self.sees_variables || matches!(binding.bound, Bound::Defined(_)))
    }

    /// Notes the reference too.
    pub fn meaning(&mut self, wanted: Wanted, path: &Path) -> Resolved<Denotation<'t>> {
        let is_bare = path.package.is_none() && path.suffix.is_none();
        if is_bare && let Some(near) = in_any_case(|case| self.bare(wanted, path, case))? {
            return Ok(near);
        }
        let found = find(&mut self.types.lookup, &self.unit, wanted, path);
        found.map(Denotation::Symbol)
    }

    fn bare(
        &mut self,
        wanted: Wanted,
        path: &Path,
        case: Case,
    ) -> Resolved<Option<Denotation<'t>>> {
        let name = &path.name;
        if wanted == Wanted::Value
            && let Some(local) = self.local(name, case)?
        {
            return Ok(Some(Denotation::Local(local)));
        }
        if let Some(scope) = self.scope {
            let alike = scope.bindings.alike(wanted.namespace(), &name.text).iter();
            if let Some(binding) = pick(name, case, alike.filter(|one| self.sees(one)), |one| {
                &one.name.text
            })? {
                (self.types.lookup).refer(name.span, Referent::Name(binding.name.span));
                return Ok(Some(Denotation::Bound(scope, binding)));
            }
        }
        let found = find_bare(&mut self.types.lookup, &self.unit, wanted, path, case)?;
        Ok(found.map(Denotation::Symbol))
    }

    /// Adds to an unknown name what the component or the node has by that name, or a close one.
    pub fn with_nearest(&self, problem: Problem) -> Problem {
        let Fault::Unknown(
            unknown @ Unknown {
                is_qualified: false,
                ..
            },
        ) = &*problem.fault
        else {
            return problem;
        };
        let namespace = unknown.wanted.namespace();
        let mut alike = (self.scope.into_iter())
            .flat_map(|scope| scope.bindings.alike(namespace, &unknown.name));
        if unknown.wanted == Wanted::Value && alike.any(|one| one.generation >= self.generation) {
            return Fault::Flawed(unknown.name.clone(), Flaw::HiddenVariable).at(problem.span);
        }
        let bindings = (self.scope.into_iter()).flat_map(|scope| scope.bindings.all(namespace));
        let names = bindings
            .filter(|one| self.sees(one))
            .map(|one| &one.name.text);
        let names = names.filter(|name| !name.contains(['(', '.']));
        let unknown = Unknown {
            nearest: nearest(&unknown.name, names.chain(self.locals.all(namespace))),
            name: unknown.name.clone(),
            package: unknown.package.clone(),
            ..*unknown
        };
        Fault::Unknown(unknown).at(problem.span)
    }

    /// The unique name of a type or a function.
    pub fn global(&mut self, wanted: Wanted, path: &Path) -> Resolved<Name> {
        let text = match self.meaning(wanted, path)? {
            Denotation::Local(name) => name,
            Denotation::Bound(scope, binding) => owned(&scope.owner, &binding.name.text),
            Denotation::Symbol(found) if found.is_classifier() => {
                match self.types.data_type(&found) {
                    Ok(data) if data.opaque => return Err(Flaw::Opaque.of(&path.whole())),
                    Ok(data) => data.name.clone(),
                    Err(why) => return Err(why.at_use(&path.whole())),
                }
            }
            Denotation::Symbol(found) => self.types.lookup.need(&found),
        };
        let span = path.span();
        Ok(Name { text, span })
    }

    /// What `path.a.b` starts with, and how many of the fields that takes. Its first words may name
    /// a package or a feature group.
    pub fn value(&mut self, path: &Path, fields: &[&Name]) -> Resolved<(ExprKind, usize)> {
        let (scope, binding) = match self.meaning(Wanted::Value, path) {
            Ok(Denotation::Local(name)) => return Ok((ExprKind::Name(name), 0)),
            Ok(Denotation::Symbol(found)) => return Ok((self.constant(&found, &path.whole())?, 0)),
            Ok(Denotation::Bound(scope, binding)) => (scope, binding),
            Err(problem) => return self.in_package(path, fields, problem),
        };
        let (binding, used) = self.inside_groups(scope, binding, fields)?;
        let last = used.checked_sub(1).map_or(&path.name, |last| fields[last]);
        match &binding.bound {
            Bound::Variable => Ok((ExprKind::Name(binding.name.text.clone()), used)),
            Bound::Defined(_) => Ok((
                ExprKind::Name(owned(&scope.owner, &binding.name.text)),
                used,
            )),
            Bound::Group => Err(Flaw::IsGroup.of(last)),
            Bound::Unusable(why) => Err(why.at_use(last)),
            Bound::Part(lineage) => {
                if let Some(field) = fields.first()
                    && let Some(declared) =
                        lineage.iter().find_map(|one| one.it.declares(&field.text))
                {
                    self.types
                        .lookup
                        .refer(field.span, Referent::Name(declared));
                }
                // A subcomponent is no part of a contract, and a faulty feature has stopped it.
                Ok((ExprKind::Error, fields.len()))
            }
        }
    }

    /// The older `Package.name`, or else the `problem` that `path` has as a value.
    fn in_package(
        &mut self,
        path: &Path,
        fields: &[&Name],
        problem: Problem,
    ) -> Resolved<(ExprKind, usize)> {
        let (name, lookup) = (path.whole(), &mut self.types.lookup);
        // A package's own name is visible inside it, so AGREE reads `P.P.x` as `P.x`.
        let repeats =
            (fields.iter()).take_while(|field| field.text.eq_ignore_ascii_case(&name.text));
        let at = repeats.count().min(fields.len().saturating_sub(1));
        if let Some(field) = fields.get(at)
            && let Ok(unit) = package(lookup, &self.unit, &name)
        {
            let found = find_in(lookup, &unit, Wanted::Value, field)?;
            return Ok((self.constant(&found, field)?, at + 1));
        }
        match name.text.eq_ignore_ascii_case("time") {
            true => Err(Construct::RealTime.at(name.span)),
            false => Err(problem),
        }
    }

    /// Follows `fields` into feature groups, and tells how many that takes.
    pub fn inside_groups(
        &mut self,
        scope: &'t Scope,
        mut binding: &'t Binding,
        fields: &[&Name],
    ) -> Resolved<(&'t Binding, usize)> {
        let mut used = 0;
        while let (Bound::Group, Some(field)) = (&binding.bound, fields.get(used)) {
            let (group, prefix) = (&binding.name.text, format!("{}.", binding.name.text));
            binding = scope
                .feature(&format!("{prefix}{}", field.text))
                .ok_or_else(|| {
                    let names = scope.bindings.all(Namespace::Value);
                    let inside = names.filter_map(|one| one.name.text.strip_prefix(&prefix));
                    let inside: Vec<Arc<str>> = inside.map(Arc::from).collect();
                    Fault::no_member(group, "port", field, inside.iter())
                })?;
            (self.types.lookup).refer(field.span, Referent::Name(binding.name.span));
            used += 1;
        }
        Ok((binding, used))
    }

    /// A library's constant, a member of its enum, or a property constant.
    fn constant(&mut self, found: &Found, name: &Name) -> Resolved<ExprKind> {
        let lookup = &mut self.types.lookup;
        if !found.is_property() {
            return Ok(ExprKind::Name(lookup.need(found)));
        }
        match Reader::new(lookup, &[], name.span).constant(found, name)? {
            Setting::Bool(truth) => Ok(ExprKind::Bool(truth)),
            Setting::Number(found) => Ok(literal(found.number, found.is_real)),
            Setting::Open(_) => Err(Flaw::NoConstant.of(name)),
        }
    }
}

//! A component's features as its inputs and outputs.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::data::members;
use super::names::{Located, LocatedClassifier, Resolved, Unit, mismatch, unsupported};
use super::translate::Translator;
use crate::languages::agree::syntax::model::{Direction, Member, MemberKind};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::limits::{SCALARS, STRUCTURE_NESTING};
use crate::syntax::tree::{Declaration, Name, Tree, TypeId, TypeKind};
use crate::typing::{Definition, SymbolKind};

/// The variables of a component. A port in a feature group is one named `group.port`, and the
/// event of a port is one named `event(port)`, which is how a user writes them.
#[derive(Default)]
pub struct Variables {
    pub inputs: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
    bindings: FxHashMap<String, Binding>,
    /// Bounds the work on feature groups that hold each other many times over.
    features_seen: u64,
}

pub struct Binding {
    pub name: Name,
    pub bound: Bound,
}

pub enum Bound {
    Variable,
    Group,
    /// A subcomponent, with the lineage of its classifier as far as that is known.
    Part(Vec<LocatedClassifier>),
    /// This is an error only if the annex names it.
    Unusable(Box<Diagnostic>),
}

impl Variables {
    pub fn get(&self, name: &str) -> Option<&Binding> {
        self.bindings.get(&name.to_ascii_lowercase())
    }

    pub fn names(&self) -> impl Iterator<Item = &Arc<str>> {
        self.bindings.values().map(|binding| &binding.name.text)
    }

    /// Returns the name as it was first spelt, so that the checker sees a duplicate as one.
    pub fn bind(&mut self, name: Name, bound: Bound) -> Name {
        let span = name.span;
        let entry = self.bindings.entry(name.text.to_ascii_lowercase());
        let text = entry.or_insert(Binding { name, bound }).name.text.clone();
        Name { text, span }
    }
}

/// Where in a nest of feature groups a feature is.
#[derive(Clone, Copy, Default)]
struct Nest<'a> {
    prefix: &'a str,
    inverse: bool,
    depth: u32,
}

pub struct Ports<'t, 'a> {
    pub translator: &'t mut Translator<'a>,
    pub variables: &'t mut Variables,
    pub tree: &'t mut Tree,
}

impl Ports<'_, '_> {
    pub fn add_all(&mut self, lineage: &[LocatedClassifier]) {
        self.features(lineage, Nest::default());
        let own = &lineage[0];
        let groups = own.it.members.iter();
        for group in groups
            .filter(|member| matches!(member.kind, MemberKind::Group { .. } | MemberKind::Part))
        {
            let of = group.classifier.as_ref();
            let lineage = self.lineage_of(&own.unit, group);
            let found = lineage.iter().find(|one| one.it.implements().is_none());
            self.translator.out.definitions.push(Definition {
                name: group.name.text.clone(),
                kind: SymbolKind::Variable,
                name_span: group.name.span,
                span: group.span,
                parent: Some(own.it.name.span),
                scope: Some(own.it.span),
                detail: of.map(|name| name.text.clone()).unwrap_or_default(),
                role: None,
                record: found.map(|found| found.it.name.span),
            });
        }
    }

    fn lineage_of(&mut self, unit: &Rc<Unit>, member: &Member) -> Vec<LocatedClassifier> {
        let of = member.classifier.as_ref();
        let found = of.and_then(|name| self.translator.classifier(unit, name).ok());
        let lineage = found.and_then(|found| self.translator.lineage(&found).ok());
        lineage.unwrap_or_default()
    }

    fn features(&mut self, lineage: &[LocatedClassifier], nest: Nest) {
        for Located { unit, it: member } in members(lineage.iter()) {
            self.variables.features_seen += 1;
            let name = Name {
                text: format!("{}{}", nest.prefix, member.name.text).into(),
                span: member.name.span,
            };
            let added = match member.kind {
                MemberKind::Port { data, event } => {
                    let is_input = (member.direction == Some(Direction::In)) != nest.inverse;
                    self.port(&unit, member, &name, is_input, (data, event))
                }
                MemberKind::Group { inverse } => {
                    let inside = Nest {
                        prefix: &format!("{}.", name.text),
                        inverse: nest.inverse != inverse,
                        depth: nest.depth + 1,
                    };
                    let added = self.group(&unit, member, inside);
                    added.map(|()| drop(self.variables.bind(name.clone(), Bound::Group)))
                }
                MemberKind::Part => {
                    let lineage = self.lineage_of(&unit, member);
                    self.variables.bind(name.clone(), Bound::Part(lineage));
                    Ok(())
                }
                MemberKind::Data | MemberKind::Other => Err(mismatch(&name, "is not a port")),
            };
            if let Err(why) = added {
                self.variables.bind(name, Bound::Unusable(why));
            }
        }
    }

    fn port(
        &mut self,
        unit: &Rc<Unit>,
        port: &Member,
        name: &Name,
        is_input: bool,
        (has_data, has_event): (bool, bool),
    ) -> Resolved<()> {
        if port.direction == Some(Direction::Both) {
            return Err(unsupported(name.span, "`in out` ports"));
        }
        let data = match has_data {
            true => self.port_type(unit, port, name),
            false => Err(mismatch(
                name,
                &format!("has no data; write `event({})`", name.text),
            )),
        };
        let data = data.map(|ty| self.declare(name.clone(), ty, is_input));
        if has_event && port.dimensions.is_empty() {
            let text = format!("event({})", name.text).into();
            let written = Span {
                start: port.name.span.end,
                ..port.span
            };
            let ty = self.tree.add_type(TypeKind::Bool, written);
            self.declare(Name { text, ..*name }, ty, is_input);
        }
        data
    }

    fn port_type(&mut self, unit: &Rc<Unit>, port: &Member, name: &Name) -> Resolved<TypeId> {
        let classifier = port.classifier.as_ref();
        let classifier = classifier.ok_or_else(|| mismatch(name, "has no data type"))?;
        let (ty, data) = self.translator.named_type(unit, classifier, self.tree)?;
        if data.opaque {
            return Err(opaque(classifier));
        }
        self.translator.array(unit, ty, &port.dimensions, self.tree)
    }

    fn declare(&mut self, name: Name, ty: TypeId, is_input: bool) {
        let declaration = Declaration {
            name: self.variables.bind(name, Bound::Variable),
            ty: Some(ty),
            constant: false,
        };
        match is_input {
            true => self.variables.inputs.push(declaration),
            false => self.variables.outputs.push(declaration),
        }
    }

    fn group(&mut self, unit: &Rc<Unit>, group: &Member, mut nest: Nest) -> Resolved<()> {
        let name = &group.name;
        if !group.dimensions.is_empty() {
            return Err(unsupported(name.span, "arrays of feature groups"));
        }
        let of = group.classifier.as_ref();
        let of = of.ok_or_else(|| mismatch(name, "has no feature group type"))?;
        let mut classifier = self.translator.classifier(unit, of)?;
        loop {
            if nest.depth > STRUCTURE_NESTING || self.variables.features_seen > SCALARS / 10 {
                let message = "these feature groups are nested too deeply, or hold too many ports";
                return Err(Diagnostic::error(Code::Limit, name.span, message).into());
            }
            let lineage = self.translator.lineage(&classifier)?;
            if lineage.iter().any(|one| one.it.broken) {
                return Err(mismatch(of, "has a syntax error"));
            }
            self.features(&lineage, nest);
            // An inverse that lists features of its own has them reversed already.
            let mut bare = lineage.iter().filter(|one| one.it.members.is_empty());
            let inverted = bare.find_map(|one| Some((&one.unit, one.it.inverse_of.as_ref()?)));
            let Some((unit, inverted)) = inverted else {
                return Ok(());
            };
            classifier = self.translator.classifier(unit, inverted)?;
            nest.inverse = !nest.inverse;
            nest.depth += 1;
        }
    }
}

pub fn opaque(classifier: &Name) -> Box<Diagnostic> {
    let error = mismatch(classifier, "does not say what its values are");
    let hint = "name a data implementation with subcomponents, \
                or give the type a `Data_Model::Data_Representation`";
    Box::new(error.with_hint(hint))
}

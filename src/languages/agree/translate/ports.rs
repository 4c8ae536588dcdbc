//! A component's features as its inputs and outputs.

use std::sync::Arc;

use super::super::syntax::model::{Direction, Member, MemberKind};
use super::super::unit::Unit;
use super::data::Types;
use super::lookup::{Located, locate};
use super::members::{array, dimensions, members, refuse_prototype};
use super::names::{LocatedClassifier, classifier, lineage};
use super::problem::{Construct, Fault, Flaw, Resolved, Wanted};
use super::scope::{Bound, Scope};
use super::shapes::variable;
use crate::source::Span;
use crate::syntax::limits::{SCALARS, STRUCTURE_NESTING};
use crate::syntax::tree::{Declaration, Name, Namespace, Tree, TypeId, TypeKind};
use crate::typing::{Definition, SymbolKind};

#[derive(Default)]
pub struct Ports {
    pub inputs: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
    /// Holds their types.
    pub tree: Tree,
}

/// Where in a nest of feature groups a feature is.
#[derive(Clone, Copy, Default)]
struct Nest<'a> {
    prefix: &'a str,
    inverse: bool,
    depth: u32,
    /// Of the outermost feature.
    generation: usize,
}

/// Binds the features and subcomponents of the scope's component.
pub fn declare(types: &mut Types, scope: &mut Scope) -> Ports {
    let lineage = scope.lineage.clone();
    let mut walk = Walk {
        types,
        scope,
        ports: Ports::default(),
        features_seen: 0,
    };
    walk.features(&lineage, Nest::default());
    walk.define_holders(&lineage[0]);
    walk.ports
}

struct Walk<'t, 'a> {
    types: &'t mut Types<'a>,
    scope: &'t mut Scope,
    ports: Ports,
    /// Bounds the work on feature groups that hold each other many times over.
    features_seen: u64,
}

impl Walk<'_, '_> {
    /// Tells the editor of the feature groups and subcomponents, which are no variables.
    fn define_holders(&mut self, own: &LocatedClassifier) {
        let holds = |one: &&Member| matches!(one.kind, MemberKind::Group { .. } | MemberKind::Part);
        for holder in own.it.members.iter().filter(holds) {
            let lineage = self.lineage_of(&own.unit, holder);
            let found = lineage.iter().find(|one| one.it.implements.is_none());
            self.types.lookup.record().definitions.push(Definition {
                name: holder.name.text.clone(),
                kind: SymbolKind::Variable,
                name_span: holder.name.span,
                span: holder.span,
                parent: Some(own.it.name.span),
                scope: Some(own.it.span),
                detail: (holder.classifier.as_ref())
                    .map_or_else(Arc::default, |of| of.whole().text),
                role: None,
                record: found.map(|found| found.it.name.span),
            });
        }
    }

    fn lineage_of(&mut self, unit: &Arc<Unit>, member: &Member) -> Vec<LocatedClassifier> {
        let (lookup, of) = (&mut self.types.lookup, member.classifier.as_ref());
        let found = of.and_then(|path| classifier(lookup, unit, Wanted::Classifier, path).ok());
        (found.and_then(|found| lineage(lookup, &found).ok())).unwrap_or_default()
    }

    fn features(&mut self, lineage: &[LocatedClassifier], outer: Nest) {
        for (Located { unit, it: member }, generation) in members(lineage, |_| true) {
            self.features_seen += 1;
            let generation = if outer.depth == 0 {
                generation
            } else {
                outer.generation
            };
            let nest = Nest {
                generation,
                ..outer
            };
            let name = Name {
                text: format!("{}{}", nest.prefix, member.name.text).into(),
                span: member.name.span,
            };
            let bound = refuse_prototype(lineage, member).and_then(|()| match member.kind {
                MemberKind::Port { data, event } => self
                    .port(locate(&unit, member), &name, nest, (data, event))
                    .map(|()| None),
                MemberKind::Group { inverse } => {
                    let inside = Nest {
                        prefix: &format!("{}.", name.text),
                        inverse: nest.inverse != inverse,
                        depth: nest.depth + 1,
                        generation,
                    };
                    self.group(&unit, member, inside)
                        .map(|()| Some(Bound::Group))
                }
                MemberKind::Part | MemberKind::Unread => {
                    Ok(Some(Bound::Part(self.lineage_of(&unit, member))))
                }
                MemberKind::Data | MemberKind::Other => Err(Flaw::NoPort.of(&name)),
            });
            if let Some(bound) = bound.unwrap_or_else(|why| Some(Bound::Unusable(why))) {
                self.scope.bind(Namespace::Value, name, generation, bound);
            }
        }
    }

    fn port(
        &mut self,
        port: Located<&Member>,
        name: &Name,
        nest: Nest,
        (has_data, has_event): (bool, bool),
    ) -> Resolved<()> {
        if port.it.direction == Some(Direction::Both) {
            return Err(Construct::InOutPort.at(name.span));
        }
        let data = match has_data {
            true => self.port_type(&port, name),
            false => Err(Flaw::NoData.of(name)),
        };
        let data = data.map(|ty| self.add(port.it, name.clone(), ty, nest));
        // An array of ports has one event.
        if has_event {
            let (text, start) = (format!("event({})", name.text).into(), name.span.end);
            let ty = (self.ports.tree).add_type(
                TypeKind::Bool,
                Span {
                    start,
                    ..port.it.span
                },
            );
            self.add(port.it, Name { text, ..*name }, ty, nest);
        }
        data
    }

    fn port_type(&mut self, port: &Located<&Member>, name: &Name) -> Resolved<TypeId> {
        let (path, tree) = (port.it.classifier.as_ref(), &mut self.ports.tree);
        let path = path.ok_or_else(|| Flaw::NoDataType.of(name))?;
        let (ty, data) = self.types.named(&port.unit, path, tree)?;
        if data.opaque {
            return Err(Flaw::Opaque.of(&path.whole()));
        }
        array(
            &mut self.types.lookup,
            ty,
            locate(&port.unit, dimensions(port.it)),
            tree,
        )
    }

    fn add(&mut self, port: &Member, mut name: Name, ty: TypeId, nest: Nest) {
        // Features that differ only in case are duplicates, which the checker sees by their spelling.
        match self.scope.feature(&name.text) {
            Some(first) => name.text = first.name.text.clone(),
            None => (self.scope).bind(
                Namespace::Value,
                name.clone(),
                nest.generation,
                Bound::Variable,
            ),
        }
        match (port.direction == Some(Direction::In)) != nest.inverse {
            true => self.ports.inputs.push(variable(name, ty)),
            false => self.ports.outputs.push(variable(name, ty)),
        }
    }

    fn group(&mut self, unit: &Arc<Unit>, group: &Member, mut nest: Nest) -> Resolved<()> {
        let name = &group.name;
        if !group.dimensions.is_empty() {
            return Err(Construct::GroupArray.at(name.span));
        }
        let of = (group.classifier.as_ref()).ok_or_else(|| Flaw::NoGroupType.of(name))?;
        let mut found = classifier(&mut self.types.lookup, unit, Wanted::FeatureGroup, of)?;
        loop {
            if nest.depth > STRUCTURE_NESTING || self.features_seen > SCALARS / 10 {
                return Err(Fault::TooManyPorts.at(name.span));
            }
            let lineage = lineage(&mut self.types.lookup, &found)?;
            if let Some(broken) = lineage.iter().find(|one| one.it.broken) {
                return Err(Flaw::HasSyntaxError.of(&broken.it.name));
            }
            self.features(&lineage, nest);
            // An inverse that lists features of its own has them reversed already.
            let mut bare = lineage.iter().filter(|one| one.it.members.is_empty());
            let inverted = bare.find_map(|one| Some((&one.unit, one.it.inverse_of.as_ref()?)));
            let Some((unit, inverted)) = inverted else {
                return Ok(());
            };
            found = classifier(&mut self.types.lookup, unit, Wanted::FeatureGroup, inverted)?;
            nest.inverse = !nest.inverse;
            nest.depth += 1;
        }
    }
}

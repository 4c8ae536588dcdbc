//! AADL data classifiers as types, read as AGREE reads them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::super::syntax::Path;
use super::super::syntax::model::{Category, Member, MemberKind, Value};
use super::super::unit::Unit;
use super::lookup::{Found, Located, Lookup, locate};
use super::members::{array, dimensions, members, refuse_prototype};
use super::names::{LocatedClassifier, find, lineage, open_classifier};
use super::problem::{Construct, Flaw, Resolved, Wanted};
use super::property::{
    DATA_MODEL, DIMENSION, ENUMERATORS, REPRESENTATION, Reader, given, inherited, literal_name,
};
use super::record::{Basis, DataType, Key, Record};
use super::shapes::{empty, item, numbers, variable};
use crate::syntax::tree::{Declaration, ItemKind, Name, Namespace, Tree, TypeId, TypeKind};
use crate::syntax::with_stack;

/// What became of each data classifier. It is `None` while it is being translated.
pub type DataTypes = FxHashMap<Key, Option<(Resolved<Arc<DataType>>, Arc<Record>)>>;

/// Translates each data classifier once, or takes what it gave before the latest changes.
pub struct Types<'a> {
    pub lookup: Lookup<'a>,
    pub known: DataTypes,
    pub earlier: &'a DataTypes,
}

impl Types<'_> {
    /// `found` must be a classifier. If it is a type, its item will be translated too.
    pub fn data_type(&mut self, found: &Found) -> Resolved<Arc<DataType>> {
        let data = self.ensure(found);
        let asked = &mut self.lookup.record().basis.data_types;
        asked.entry(found.key.clone()).or_insert(data.clone());
        data.inspect(|_| drop(self.lookup.need(found)))
    }

    pub fn named(
        &mut self,
        from: &Arc<Unit>,
        path: &Path,
        tree: &mut Tree,
    ) -> Resolved<(TypeId, Arc<DataType>)> {
        let found = find(&mut self.lookup, from, Wanted::Data, path)?;
        let data = self.data_type(&found)?;
        let (text, span) = (data.name.clone(), empty(path.span()));
        Ok((
            tree.add_type(TypeKind::Named(Name { text, span }), path.span()),
            data,
        ))
    }

    /// Whether a record with this basis would come out the same again.
    pub fn still_holds(&mut self, basis: &Basis) -> bool {
        self.lookup.still_answers(basis)
            && (basis.data_types.iter()).all(|(key, answer)| {
                self.found(key)
                    .is_some_and(|found| self.ensure(&found) == *answer)
            })
    }

    /// The classifier with this key. Notes nothing.
    pub fn found(&mut self, key: &Key) -> Option<Found> {
        let unit = self.lookup.load(&key.package)?;
        let alike = unit.symbols().alike(key.namespace, &key.name).iter();
        let mut alike = alike.map(|symbol| Found::new(unit, key.namespace, symbol));
        alike.find(|found| found.is_classifier() && found.key.name == key.name)
    }

    /// Notes nothing in the current record.
    pub fn ensure(&mut self, found: &Found) -> Resolved<Arc<DataType>> {
        match self.known.get(&found.key) {
            Some(Some((data, _))) => return data.clone(),
            Some(None) => return Err(Flaw::HoldsItself.of(found.declared_name())),
            None => self.known.insert(found.key.clone(), None),
        };
        let (data, record) = with_stack(|| {
            let earlier = self.earlier.get(&found.key).and_then(Option::as_ref);
            if let Some(kept) = earlier.filter(|(_, record)| self.still_holds(&record.basis)) {
                return kept.clone();
            }
            let outer = self.lookup.enter(&found.unit, found.declared_name().span);
            let data = self.translate(found).map(Arc::new);
            (data, Arc::new(self.lookup.leave(outer)))
        });
        (self.known).insert(found.key.clone(), Some((data.clone(), record)));
        data
    }

    fn translate(&mut self, found: &Found) -> Resolved<DataType> {
        let own = open_classifier(&mut self.lookup, found)?;
        let name = &own.it.name;
        if own.it.category != Category::Data {
            return Err(Construct::ComponentAsType.at(name.span));
        }
        let lineage = lineage(&mut self.lookup, &own)?;
        if let Some(broken) = lineage.iter().find(|ancestor| ancestor.it.broken) {
            return Err(Flaw::HasSyntaxError.of(&broken.it.name));
        }
        let mut data = DataType {
            name: own.unit.qualify(&name.text),
            listed_by: None,
            members: Vec::new(),
            opaque: false,
        };
        let mut tree = Tree::default();
        let mut fields = members(&lineage, |one| one.implements.is_some());
        fields.retain(|(field, _)| field.it.kind == MemberKind::Data);
        let kind = match fields.is_empty() {
            true => self.represented(name, describing(&lineage), &mut data, &mut tree)?,
            false => {
                let fields =
                    (fields.iter()).map(|(field, _)| self.field(&lineage, field, &mut tree));
                TypeKind::Record(fields.collect::<Resolved<_>>()?)
            }
        };
        let kind = ItemKind::Type(tree.add_type(kind, name.span));
        let (text, span) = (data.name.clone(), name.span);
        (self.lookup.record().items).push(item(
            Name { text, span },
            own.it.span,
            kind,
            tree,
            false,
        ));
        Ok(data)
    }

    /// The type that the `Data_Model` properties describe.
    fn represented(
        &mut self,
        name: &Name,
        lineage: &[LocatedClassifier],
        data: &mut DataType,
        tree: &mut Tree,
    ) -> Resolved<TypeKind> {
        let needed = |property| match inherited(lineage, DATA_MODEL, property) {
            Some(Located {
                unit,
                it: Value::List(values),
            }) if !values.is_empty() => Ok(locate(&unit, &values[..])),
            _ => Err(Flaw::NeedsList(property).of(name)),
        };
        let representation = inherited(lineage, DATA_MODEL, REPRESENTATION).map(|found| found.it);
        Ok(match &*literal_name(representation) {
            "boolean" => TypeKind::Bool,
            "integer" => self.numbers(name, lineage, false, tree)?,
            "float" => self.numbers(name, lineage, true, tree)?,
            "enum" => self.enumeration(name, lineage, needed(ENUMERATORS)?.it, data)?,
            "array" => {
                let bases = needed("Base_Type")?;
                let Value::Classifier(base) = &bases.it[0] else {
                    return Err(Flaw::BadBaseType.of(name));
                };
                let (element, _) = self.named(&bases.unit, base, tree)?;
                let array = array(&mut self.lookup, element, needed(DIMENSION)?, tree)?;
                tree[array].kind.clone()
            }
            _ => {
                data.opaque = true;
                TypeKind::Int
            }
        })
    }

    fn numbers(
        &mut self,
        name: &Name,
        lineage: &[LocatedClassifier],
        is_real: bool,
        tree: &mut Tree,
    ) -> Resolved<TypeKind> {
        let property = if is_real {
            "Real_Range"
        } else {
            "Integer_Range"
        };
        let Some(Located { unit, it: range }) = inherited(lineage, DATA_MODEL, property) else {
            return Ok(numbers(tree, is_real, None, name.span));
        };
        let Value::Range(bounds) = range else {
            return Err(Flaw::NeedsRange(property).of(name));
        };
        let mut reader = Reader::new(&mut self.lookup, &[], name.span);
        let (low, high) = (
            reader.number(&unit, &bounds[0])?,
            reader.number(&unit, &bounds[1])?,
        );
        if low > high || !(is_real || low.is_int() && high.is_int()) {
            return Err(Flaw::BadRange.of(name));
        }
        Ok(numbers(tree, is_real, Some([low, high]), name.span))
    }

    /// A classifier that inherits its members is another name for the one that lists them.
    fn enumeration(
        &mut self,
        name: &Name,
        lineage: &[LocatedClassifier],
        values: &[Value],
        data: &mut DataType,
    ) -> Resolved<TypeKind> {
        let lists =
            |one: &LocatedClassifier| given(&one.it.properties, DATA_MODEL, ENUMERATORS).is_some();
        let at = lineage.iter().position(lists).unwrap_or(0);
        let key = Key {
            package: lineage[at].unit.key.clone(),
            namespace: Namespace::Type,
            name: lineage[at].it.name.text.clone(),
        };
        if let Some(owner) = self
            .found(&key)
            .filter(|_| lineage[at].it.name.span != name.span)
        {
            let owner = self.data_type(&owner)?;
            (data.listed_by, data.members) = (owner.listed_by.clone(), owner.members.clone());
            let (text, span) = (owner.name.clone(), empty(name.span));
            return Ok(TypeKind::Named(Name { text, span }));
        }
        data.listed_by = Some(key);
        let mut members = Vec::new();
        for value in values {
            let Value::String(member) = value else {
                return Err(Flaw::BadEnumerators.of(name));
            };
            let text: Arc<str> = format!("enum({}, {})", data.name, member.text).into();
            data.members.push((member.text.clone(), text.clone()));
            members.push(Name { text, ..*member });
        }
        Ok(TypeKind::Enum(members))
    }

    fn field(
        &mut self,
        lineage: &[LocatedClassifier],
        field: &Located<&Member>,
        tree: &mut Tree,
    ) -> Resolved<Declaration> {
        let Located { unit, it: field } = field;
        refuse_prototype(lineage, field)?;
        let element = match &field.classifier {
            Some(classifier) => self.named(unit, classifier, tree)?.0,
            None => tree.add_type(TypeKind::Int, field.name.span),
        };
        if literal_name(given(&field.properties, DATA_MODEL, REPRESENTATION)) == "enum" {
            return Err(Construct::EnumeratorsOnSubcomponent.at(field.name.span));
        }
        let ty = array(
            &mut self.lookup,
            element,
            locate(unit, dimensions(field)),
            tree,
        )?;
        Ok(variable(field.name.clone(), ty))
    }
}

/// AGREE reads only the type of an implementation without fields, so the implementation's own
/// properties count only if its type has no representation.
fn describing(lineage: &[LocatedClassifier]) -> &[LocatedClassifier] {
    let types = &lineage[lineage.partition_point(|one| one.it.implements.is_some())..];
    inherited(types, DATA_MODEL, REPRESENTATION).map_or(lineage, |_| types)
}

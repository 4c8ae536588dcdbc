//! AADL data classifiers as types, read as AGREE reads them.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;

use super::names::{Located, LocatedClassifier, Resolved, Unit, mismatch, unsupported};
use super::property::{given, inherited};
use super::translate::Translator;
use crate::languages::agree::syntax::model::{Category, Member, MemberKind, Value};
use crate::languages::agree::syntax::range_type;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::tree::{Declaration, ExprKind, Item, ItemKind, Name, Tree, TypeId, TypeKind};
use crate::syntax::with_stack;

const REPRESENTATION: &str = "Data_Model::Data_Representation";
const ENUMERATORS: &str = "Data_Model::Enumerators";
const DIMENSION: &str = "Data_Model::Dimension";

pub struct DataType {
    /// Of its item.
    pub name: Arc<str>,
    /// For an enumeration, each member as it is declared, and its unique name.
    pub members: Vec<(Name, Arc<str>)>,
    /// Whether its values are not described. It then stands for an integer.
    pub opaque: bool,
}

impl Translator<'_> {
    /// Adds the item of a data classifier, the first time that it is asked for.
    pub fn data_type(&mut self, classifier: &LocatedClassifier) -> Resolved<Rc<DataType>> {
        let name = &classifier.it.name;
        match self.data_types.get(&name.span) {
            Some(Some(known)) => return known.clone(),
            Some(None) => {
                let message = format!("`{}` holds itself", name.text);
                return Err(Diagnostic::error(Code::Cycle, name.span, message).into());
            }
            None => self.data_types.insert(name.span, None),
        };
        let translated = with_stack(|| self.new_data_type(classifier)).map(Rc::new);
        self.data_types.insert(name.span, Some(translated.clone()));
        translated
    }

    fn new_data_type(&mut self, classifier: &LocatedClassifier) -> Resolved<DataType> {
        let (name, span) = (&classifier.it.name, classifier.it.span);
        if classifier.it.category != Category::Data {
            return Err(unsupported(
                name.span,
                "a component or a feature group as a type",
            ));
        }
        let lineage = self.lineage(classifier)?;
        if let Some(broken) = lineage.iter().find(|ancestor| ancestor.it.broken) {
            let message = format!("`{}` has a syntax error", broken.it.name.text);
            return Err(Diagnostic::error(Code::Syntax, broken.it.name.span, message).into());
        }
        let mut data = DataType {
            name: classifier.unit.qualify(name),
            members: Vec::new(),
            opaque: false,
        };
        let mut tree = Tree::default();
        let implementations = lineage.iter().filter(|one| one.it.implements().is_some());
        let mut fields = members(implementations);
        fields.retain(|field| field.it.kind == MemberKind::Data);
        let kind = match fields.is_empty() {
            true => self.represented(&lineage, &mut data, &mut tree)?,
            false => {
                let fields = fields.iter().map(|field| self.field(field, &mut tree));
                TypeKind::Record(fields.collect::<Resolved<_>>()?)
            }
        };
        let ty = tree.add_type(kind, name.span);
        self.borrow(span);
        self.out.items.push(Arc::new(Item {
            name: Name {
                text: data.name.clone(),
                span: name.span,
            },
            span,
            kind: ItemKind::Type(ty),
            tree: Arc::new(tree),
            faults: Vec::new(),
            ignores_case: true,
        }));
        Ok(data)
    }

    /// The type that the `Data_Model` properties describe.
    fn represented(
        &mut self,
        lineage: &[LocatedClassifier],
        data: &mut DataType,
        tree: &mut Tree,
    ) -> Resolved<TypeKind> {
        let name = &lineage[0].it.name;
        let needed = |property: &str| {
            let missing = || mismatch(name, &format!("needs a list as its `{property}`"));
            match inherited(lineage, property).map(|found| (found.unit, found.it)) {
                Some((unit, Value::List(values))) if !values.is_empty() => Ok((unit, values)),
                _ => Err(missing()),
            }
        };
        let representation = inherited(lineage, REPRESENTATION).map(|found| found.it);
        Ok(match &*literal_name(representation) {
            "boolean" => TypeKind::Bool,
            "integer" => self.numbers(lineage, false, tree)?,
            "float" => self.numbers(lineage, true, tree)?,
            "enum" => {
                let (_, values) = needed(ENUMERATORS)?;
                self.enumeration(lineage, values, data)?
            }
            "array" => {
                let (unit, bases) = needed("Data_Model::Base_Type")?;
                let Value::Classifier(base) = &bases[0] else {
                    return Err(mismatch(name, "needs a classifier as its base type"));
                };
                let (element, _) = self.named_type(&unit, base, tree)?;
                let (unit, sizes) = needed(DIMENSION)?;
                let array = self.array(&unit, element, sizes, tree)?;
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
        lineage: &[LocatedClassifier],
        is_real: bool,
        tree: &mut Tree,
    ) -> Resolved<TypeKind> {
        let (property, unbounded) = match is_real {
            true => ("Data_Model::Real_Range", TypeKind::Real),
            false => ("Data_Model::Integer_Range", TypeKind::Int),
        };
        let Some(Located { unit, it: range }) = inherited(lineage, property) else {
            return Ok(unbounded);
        };
        let name = &lineage[0].it.name;
        let Value::Range(bounds) = range else {
            return Err(mismatch(
                name,
                &format!("needs `low .. high` as its `{property}`"),
            ));
        };
        let low = self.number(&unit, &bounds[0], name.span)?;
        let high = self.number(&unit, &bounds[1], name.span)?;
        let is_typed = is_real || low.is_int() && high.is_int();
        if low > high || !is_typed {
            return Err(mismatch(
                name,
                "has a range that is empty or of the wrong type",
            ));
        }
        Ok(range_type(tree, [low, high], is_real, name.span))
    }

    /// A classifier that inherits its members is another name for the one that lists them.
    fn enumeration(
        &mut self,
        lineage: &[LocatedClassifier],
        values: &[Value],
        data: &mut DataType,
    ) -> Resolved<TypeKind> {
        let name = &lineage[0].it.name;
        let lists = |one: &LocatedClassifier| given(&one.it.properties, ENUMERATORS).is_some();
        if let Some(owner @ 1..) = lineage.iter().position(lists) {
            let owner = self.data_type(&lineage[owner])?;
            data.members.clone_from(&owner.members);
            let (text, span) = (owner.name.clone(), empty(name.span));
            return Ok(TypeKind::Named(Name { text, span }));
        }
        let mut members = Vec::new();
        for value in values {
            let Value::String(member) = value else {
                return Err(mismatch(name, "needs strings as its enumerators"));
            };
            let text: Arc<str> = format!("enum({}, {})", data.name, member.text).into();
            data.members.push((member.clone(), text.clone()));
            let span = member.span;
            members.push(Name { text, span });
        }
        Ok(TypeKind::Enum(members))
    }

    fn field(&mut self, field: &Located<&Member>, tree: &mut Tree) -> Resolved<Declaration> {
        let Located { unit, it: field } = field;
        let element = match &field.classifier {
            Some(classifier) => self.named_type(unit, classifier, tree)?.0,
            None => tree.add_type(TypeKind::Int, field.name.span),
        };
        let representation = literal_name(given(&field.properties, REPRESENTATION));
        let sizes = match (&*representation, given(&field.properties, DIMENSION)) {
            ("array", Some(Value::List(sizes))) => sizes,
            ("enum", _) => {
                return Err(unsupported(
                    field.name.span,
                    "enumerators on a subcomponent",
                ));
            }
            _ => &field.dimensions,
        };
        Ok(Declaration {
            name: field.name.clone(),
            ty: Some(self.array(unit, element, sizes, tree)?),
            constant: false,
        })
    }

    pub fn named_type(
        &mut self,
        from: &Rc<Unit>,
        name: &Name,
        tree: &mut Tree,
    ) -> Resolved<(TypeId, Rc<DataType>)> {
        let classifier = self.classifier(from, name)?;
        let data = self.data_type(&classifier)?;
        let (text, span) = (data.name.clone(), empty(name.span));
        Ok((
            tree.add_type(TypeKind::Named(Name { text, span }), name.span),
            data,
        ))
    }

    /// `element` itself if there are no sizes.
    pub fn array(
        &mut self,
        from: &Rc<Unit>,
        element: TypeId,
        sizes: &[Value],
        tree: &mut Tree,
    ) -> Resolved<TypeId> {
        let span = tree[element].span;
        let size = match sizes {
            [] => return Ok(element),
            [size] => self.number(from, size, span)?,
            _ => return Err(unsupported(span, "an AADL array with several dimensions")),
        };
        if !size.is_int() || size < 1.into() {
            return Err(unsupported(
                span,
                "an array whose size is not a positive integer",
            ));
        }
        let size = tree.add(ExprKind::Int(Box::new(size)), &[], span);
        Ok(tree.add_type(TypeKind::Array(element, size), span))
    }
}

/// The features or subcomponents of a lineage, the oldest first, each as last refined.
pub fn members<'a>(
    lineage: impl DoubleEndedIterator<Item = &'a LocatedClassifier>,
) -> Vec<Located<&'a Member>> {
    let mut members = IndexMap::new();
    for classifier in lineage.rev() {
        let mut own = rustc_hash::FxHashSet::default();
        for member in &classifier.it.members {
            let name = member.name.text.to_ascii_lowercase();
            // Two of one name in one classifier both stay, for the checker to report.
            let repeat = (!own.insert(name.clone())).then_some(member.span);
            members.insert((name, repeat), classifier.unit.locate(member));
        }
    }
    members.into_values().collect()
}

fn literal_name(value: Option<&Value>) -> String {
    match value {
        Some(Value::Name(name)) => name.text.to_ascii_lowercase(),
        _ => String::new(),
    }
}

/// For a name whose reference is noted already.
pub fn empty(span: Span) -> Span {
    let end = span.start;
    Span { end, ..span }
}

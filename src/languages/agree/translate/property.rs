//! The values of AADL properties, as AGREE reads them.

use std::sync::Arc;

use dashu_base::BitTest;

use super::super::syntax::Path;
use super::super::syntax::model::{
    Association, Literal, Property, PropertyKind, PropertyType, Value,
};
use super::super::unit::{DeclaredBy, Unit};
use super::lookup::{Found, Located, Lookup, locate};
use super::names::{LocatedClassifier, PREDECLARED, find};
use super::problem::{Construct, Fault, Flaw, Resolved, Wanted};
use crate::contract::Number;
use crate::source::Span;
use crate::syntax::limits::{NUMBER_BITS, STRUCTURE_NESTING};
use crate::syntax::tree::Name;

pub const DATA_MODEL: &str = "Data_Model";
pub const REPRESENTATION: &str = "Data_Representation";
pub const ENUMERATORS: &str = "Enumerators";
pub const DIMENSION: &str = "Dimension";

type LocatedProperty = Located<Arc<Property>>;

/// What a property is for one component.
pub enum Setting {
    Bool(bool),
    Number(Literal),
    /// Neither the component nor a default gives this property a value.
    Open(LocatedProperty),
}

/// The values that an open property may have.
pub enum Domain {
    Bool,
    Number {
        is_real: bool,
        range: Option<[Number; 2]>,
    },
}

/// The value that the nearest classifier of `lineage` gives to a property of `set`.
pub fn inherited<'a>(
    lineage: &'a [LocatedClassifier],
    set: &str,
    name: &str,
) -> Option<Located<&'a Value>> {
    (lineage.iter()).find_map(|one| Some(locate(&one.unit, given(&one.it.properties, set, name)?)))
}

pub fn given<'a>(associations: &'a [Association], set: &str, name: &str) -> Option<&'a Value> {
    let is_set = |other: &str| other.eq_ignore_ascii_case(set);
    let needs_no_qualifier = is_set(DATA_MODEL) || PREDECLARED.iter().copied().any(is_set);
    let found = associations.iter().find(|Association { property, .. }| {
        property.name.text.eq_ignore_ascii_case(name)
            && (property.package.as_ref()).map_or(needs_no_qualifier, |own| is_set(&own.text))
    });
    found.map(|association| &association.value)
}

/// An enumeration's literal in lower case, or else nothing.
pub fn literal_name(value: Option<&Value>) -> String {
    match value {
        Some(Value::Name(path)) => path.name.text.to_ascii_lowercase(),
        _ => String::new(),
    }
}

/// Follows property values from name to name.
pub struct Reader<'r, 'a> {
    lookup: &'r mut Lookup<'a>,
    /// Of the component whose properties these are.
    lineage: &'r [LocatedClassifier],
    /// Where a problem is shown.
    place: Span,
    steps: u32,
}

impl<'r, 'a> Reader<'r, 'a> {
    pub fn new(lookup: &'r mut Lookup<'a>, lineage: &'r [LocatedClassifier], place: Span) -> Self {
        Self {
            lookup,
            lineage,
            place,
            steps: 0,
        }
    }

    /// The property or constant at `path`. A value that the component gives needs no declaration,
    /// unless it has a unit.
    pub fn setting(&mut self, from: &Arc<Unit>, path: &Path) -> Resolved<Setting> {
        let declared = self.declaration(from, path);
        let (set, name) = match (&declared, &path.package) {
            (Ok(Located { unit, it }), _) => (&*unit.key, &it.name.text),
            (Err(_), Some(set)) => (&*set.text, &path.name.text),
            (Err(_), None) => (PREDECLARED[0], &path.name.text),
        };
        match inherited(self.lineage, set, name) {
            Some(given) => self.value(&given.unit, given.it, Some(&declared)),
            None => self.default(declared?),
        }
    }

    /// A property constant where an expression names it.
    pub fn constant(&mut self, found: &Found, name: &Name) -> Resolved<Setting> {
        let declared = self.open(found)?;
        match declared.it.value {
            Some(_) => self.default(declared),
            None => Err(Flaw::NoConstant.of(name)),
        }
    }

    /// A size or a bound.
    pub fn number(&mut self, from: &Arc<Unit>, value: &Value) -> Resolved<Number> {
        self.bound(from, value, None)
    }

    pub fn domain(&mut self, property: &LocatedProperty) -> Resolved<Domain> {
        let Located { unit, it: ty } = self.ty(&property.unit, &property.it.ty)?;
        match ty {
            PropertyType::Boolean => Ok(Domain::Bool),
            PropertyType::Number { is_real, range, .. } => {
                let of = Ok(property.clone());
                let mut bound = |value| self.bound(&unit, value, Some(&of));
                let range = match range.as_deref() {
                    Some([low, high]) => Some([bound(low)?, bound(high)?]),
                    None => None,
                };
                Ok(Domain::Number { is_real, range })
            }
            _ => Err(Construct::OddOpenProperty.at(self.place)),
        }
    }

    fn bound(
        &mut self,
        from: &Arc<Unit>,
        value: &Value,
        of: Option<&Resolved<LocatedProperty>>,
    ) -> Resolved<Number> {
        match self.value(from, value, of)? {
            Setting::Number(literal) => Ok(literal.number),
            _ => Err(Construct::OddBound.at(self.place)),
        }
    }

    fn step(&mut self) -> Resolved<()> {
        self.steps += 1;
        match self.steps > STRUCTURE_NESTING {
            true => Err(Construct::OddPropertyValue.at(self.place)),
            false => Ok(()),
        }
    }

    fn declaration(&mut self, from: &Arc<Unit>, path: &Path) -> Resolved<LocatedProperty> {
        self.step()?;
        let found = find(self.lookup, from, Wanted::Property, path)?;
        self.open(&found)
    }

    fn open(&mut self, found: &Found) -> Resolved<LocatedProperty> {
        match &self.lookup.open(found).declaration {
            DeclaredBy::Property(property) => Ok(locate(&found.unit, property.clone())),
            _ => Err(Construct::OddPropertyValue.at(self.place)),
        }
    }

    fn default(&mut self, property: LocatedProperty) -> Resolved<Setting> {
        match (&property.it.value, property.it.kind) {
            (Some(value), _) => self.value(&property.unit, value, Some(&Ok(property.clone()))),
            (None, PropertyKind::Definition) => Ok(Setting::Open(property)),
            (None, _) => Err(Construct::OddPropertyValue.at(self.place)),
        }
    }

    /// `of` is the property that has this value, and so tells its units.
    fn value(
        &mut self,
        from: &Arc<Unit>,
        value: &Value,
        of: Option<&Resolved<LocatedProperty>>,
    ) -> Resolved<Setting> {
        let odd = Construct::OddPropertyValue.at(self.place);
        match value {
            Value::Bool(truth) => Ok(Setting::Bool(*truth)),
            // AGREE scales an integer to its base unit, and takes a real as it is written.
            Value::Number(literal, Some(unit)) if !literal.is_real => {
                let factor = self.factor(&of.ok_or(odd)?.clone()?, unit)?;
                Ok(Setting::Number(Literal {
                    number: (&literal.number * factor).trunc().into(),
                    is_real: false,
                }))
            }
            Value::Number(literal, _) => Ok(Setting::Number(literal.clone())),
            Value::Negated(value) => match self.value(from, value, of)? {
                Setting::Number(Literal { number, is_real }) => Ok(Setting::Number(Literal {
                    number: -number,
                    is_real,
                })),
                _ => Err(odd),
            },
            // A bare name that is no property is an enumeration's literal.
            Value::Name(path)
                if path.package.is_none() && self.declaration(from, path).is_err() =>
            {
                Err(odd)
            }
            Value::Name(path) => self.step().and_then(|()| self.setting(from, path)),
            _ => Err(odd),
        }
    }

    fn ty(&mut self, from: &Arc<Unit>, ty: &PropertyType) -> Resolved<Located<PropertyType>> {
        match ty {
            PropertyType::Named(path) => {
                let named = self.declaration(from, path)?;
                self.ty(&named.unit, &named.it.ty)
            }
            _ => Ok(locate(from, ty.clone())),
        }
    }

    /// How many of the base unit make one `unit`.
    fn factor(&mut self, property: &LocatedProperty, unit: &Name) -> Resolved<Number> {
        let mut ty = self.ty(&property.unit, &property.it.ty)?;
        if let PropertyType::Number {
            units: Some(units), ..
        } = &ty.it
        {
            ty = self.ty(&ty.unit, units)?;
        }
        let units = match &ty.it {
            PropertyType::Units(units) => &units[..],
            _ => &[],
        };
        let (mut factor, mut name) = (Number::ONE, unit);
        loop {
            let found = (units.iter()).find(|one| one.name.text.eq_ignore_ascii_case(&name.text));
            let found = found.ok_or_else(|| {
                let known = units.iter().map(|one| &one.name.text);
                Fault::no_member(&property.it.name.text, "unit", name, known)
            })?;
            let Some((smaller, multiple)) = &found.multiple else {
                return Ok(factor);
            };
            self.step()?;
            (factor, name) = (factor * multiple, smaller);
            if factor
                .numerator()
                .bit_len()
                .max(factor.denominator().bit_len())
                > NUMBER_BITS
            {
                return Err(Construct::OddPropertyValue.at(self.place));
            }
        }
    }
}

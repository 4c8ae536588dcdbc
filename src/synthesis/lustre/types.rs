//! The types of a node: those of its source, or else its own.
//!
//! JKind and Kind 2 write an array's type differently. So a node that stands alone has a record in
//! its place, whose fields count from 1 as AGREE's cells do.

use super::is_keyword;
use crate::contract::Shape;
use crate::synthesis::listing::Listing;
use crate::synthesis::names::{Names, unqualified};

pub struct Types<'a> {
    listing: &'a Listing<'a>,
    is_hosted: bool,
    /// For each shape, its name and those of its members or fields.
    names: Vec<(String, Vec<String>)>,
}

impl<'a> Types<'a> {
    pub fn new(listing: &'a Listing, is_hosted: bool, names: &mut Names) -> Self {
        let mut types = Self {
            listing,
            is_hosted,
            names: Vec::new(),
        };
        for shape in 0..listing.shapes().len() {
            let named = match is_hosted {
                true => types.as_declared(shape),
                false => types.invented(shape, names),
            };
            types.names.push(named);
        }
        types
    }

    fn as_declared(&self, shape: usize) -> (String, Vec<String>) {
        let (name, parts) = match &self.listing.shapes()[shape] {
            Shape::Bool => ("bool", Vec::new()),
            Shape::Real => ("real", Vec::new()),
            &Shape::Machine { signed, bits } if self.is_hosted => {
                let name = match (signed, bits) {
                    (true, 8 | 16 | 32 | 64) => format!("int{bits}"),
                    (false, 8 | 16 | 32 | 64) => format!("uint{bits}"),
                    (true, _) => format!("sint<{bits}>"),
                    (false, _) => format!("uint<{bits}>"),
                };
                return (name, Vec::new());
            }
            Shape::Int | Shape::Machine { .. } => ("int", Vec::new()),
            Shape::Enum { name, .. } => {
                let members = self.listing.members(shape).iter();
                (&**name, members.map(|one| one.name.clone()).collect())
            }
            Shape::Record { name, fields } => {
                (&**name, fields.iter().map(|one| one.0.clone()).collect())
            }
            Shape::Array { .. } | Shape::Tuple(_) => ("", Vec::new()),
        };
        (name.to_owned(), parts)
    }

    fn invented(&self, shape: usize, names: &mut Names) -> (String, Vec<String>) {
        let (name, parts) = self.as_declared(shape);
        let mut fields = Names::new(&is_keyword);
        let cells = |count: usize| (1..=count).map(|at| format!("at{at}")).collect();
        let (name, parts) = match &self.listing.shapes()[shape] {
            Shape::Enum { .. } => (name, parts.iter().map(|one| names.claim(one)).collect()),
            Shape::Record { .. } => (name, parts.iter().map(|one| fields.claim(one)).collect()),
            Shape::Array { element, size } => {
                (format!("{}_{size}", self.name(*element)), cells(*size))
            }
            Shape::Tuple(parts) => ("tuple".to_owned(), cells(parts.len())),
            _ => return (name, parts),
        };
        (names.claim(unqualified(&name)), parts)
    }

    pub fn name(&self, shape: usize) -> String {
        self.names[shape].0.clone()
    }

    pub fn member(&self, shape: usize, number: usize) -> String {
        self.names[shape].1[number].clone()
    }

    /// What leads from a compound to one of its parts.
    pub fn step(&self, shape: usize, at: usize) -> String {
        match self.names[shape].1.get(at) {
            Some(field) => format!(".{field}"),
            None => format!("[{at}]"),
        }
    }

    pub fn literal(&self, shape: usize, parts: Vec<String>) -> String {
        match &self.listing.shapes()[shape] {
            Shape::Array { .. } if self.is_hosted => format!("[{}]", parts.join(", ")),
            Shape::Tuple(_) if self.is_hosted => format!("'({})", parts.join(", ")),
            _ => format!(
                "{} {{ {} }}",
                self.name(shape),
                self.fields(shape, " = ", parts)
            ),
        }
    }

    /// Those without a scalar are left out, since no record can be empty.
    fn fields(&self, shape: usize, sign: &str, values: Vec<String>) -> String {
        let interface = &self.listing.contract.interface;
        let parts = interface.shapes[shape].parts().unwrap_or_default();
        let fields = self.names[shape].1.iter().zip(values).zip(parts);
        let fields = fields.filter(|&(_, part)| interface.width(part) > 0);
        Vec::from_iter(fields.map(|((name, value), _)| format!("{name}{sign}{value}"))).join("; ")
    }

    pub fn declarations(&self) -> String {
        let mut text = String::new();
        for shape in self
            .listing
            .used_shapes()
            .into_iter()
            .filter(|_| !self.is_hosted)
        {
            let (name, members) = &self.names[shape];
            let definition = match self.listing.shapes()[shape].parts() {
                _ if members.is_empty() => continue,
                None => format!("enum {{ {} }}", members.join(", ")),
                Some(parts) => {
                    let types = parts.into_iter().map(|part| self.name(part)).collect();
                    format!("struct {{ {} }}", self.fields(shape, ": ", types))
                }
            };
            text += &format!("type {name} = {definition};\n");
        }
        match text.is_empty() {
            true => text,
            false => format!("\n{text}\n"),
        }
    }
}

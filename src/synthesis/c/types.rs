//! The C types of the ports.

use dashu_int::IBig;

use super::numbers::Numbers;
use super::support::is_keyword;
use crate::contract::{Interval, Port, Shape, Sort};
use crate::synthesis::listing::{Kind, Listing};
use crate::synthesis::names::{Names, unqualified};
use crate::synthesis::sight::scalars;

pub struct Types<'a> {
    listing: &'a Listing<'a>,
    numbers: &'a Numbers,
    /// That of the integers in the computation.
    pub integer: String,
    /// For each shape, its name and those of its members or fields.
    names: Vec<(String, Vec<String>)>,
}

impl<'a> Types<'a> {
    pub fn new(
        listing: &'a Listing,
        numbers: &'a Numbers,
        prefix: &str,
        names: &mut Names,
    ) -> Self {
        let mut claim = |name: &str| names.claim(&format!("{prefix}_{}", unqualified(name)));
        let mut types = Self {
            listing,
            numbers,
            integer: (numbers.limbs).map_or("int64_t".into(), |_| claim("integer")),
            names: Vec::new(),
        };
        for (at, shape) in listing.shapes().iter().enumerate() {
            let mut own = Names::new(&is_keyword);
            let named = match shape {
                Shape::Bool => ("bool".into(), Vec::new()),
                Shape::Real => ("double".into(), Vec::new()),
                Shape::Int => (types.holding(&types.range_of_parts(), &[64]), Vec::new()),
                &Shape::Machine { signed, bits } => {
                    let count = IBig::ONE << bits as usize;
                    let low = if signed { -&count / 2 } else { IBig::ZERO };
                    let range = Interval::new(low.clone(), low + count - 1);
                    (types.holding(&range, &[8, 16, 32, 64]), Vec::new())
                }
                Shape::Enum { name, .. } => {
                    let (name, members) = (claim(name), listing.members(at).iter());
                    (name, members.map(|member| claim(&member.name)).collect())
                }
                Shape::Record { name, fields } => (
                    claim(name),
                    fields.iter().map(|f| own.claim(&f.0)).collect(),
                ),
                Shape::Array { .. } => (String::new(), Vec::new()),
                Shape::Tuple(parts) => {
                    let fields = (0..parts.len()).map(|at| format!("at{at}"));
                    (claim("tuple"), fields.collect())
                }
            };
            types.names.push(named);
        }
        types
    }

    /// The integers inside records and arrays all have one type.
    fn range_of_parts(&self) -> Interval {
        let mut hull = Interval::new(IBig::ZERO, IBig::ZERO);
        for port in self.listing.ports() {
            let paths = (self.listing).paths(port.shape, String::new(), &|_, _| ".".into());
            for (term, (shape, path)) in scalars(self.listing.contract, port).iter().zip(paths) {
                if !path.is_empty() && self.listing.shapes()[shape] == Shape::Int {
                    hull = hull.hull(&closed(&self.numbers.ranges[term]));
                }
            }
        }
        hull
    }

    /// The first type of one of these widths that holds `range`.
    fn holding(&self, range: &Interval, widths: &[usize]) -> String {
        let is_natural = range.low >= Some(IBig::ZERO);
        let signs = match widths.len() > 1 && is_natural {
            true => [false, true],
            false => [true, false],
        };
        let mut types = (widths.iter()).flat_map(|&bits| signs.map(|signed| (signed, bits)));
        let found = types.find(|&(signed, bits)| {
            let above = IBig::ONE << (bits - usize::from(signed));
            (is_natural || signed && range.low >= Some(-&above)) && range.high < Some(above)
        });
        match found {
            Some((signed, bits)) => format!("{}int{bits}_t", if signed { "" } else { "u" }),
            None => self.integer.clone(),
        }
    }

    /// Of a scalar of this shape in `port`.
    pub fn of_scalar(&self, port: &Port, shape: usize) -> String {
        match &self.listing.shapes()[port.shape] {
            Shape::Int => {
                let term = self.listing.contract.signals[port.signals.start].term;
                self.holding(&closed(&self.numbers.ranges[&term]), &[64])
            }
            _ => self.names[shape].0.clone(),
        }
    }

    pub fn of_kind(&self, kind: Kind) -> &str {
        match kind {
            Kind::Plain(Sort::Bool) => "bool",
            Kind::Plain(Sort::Int) => &self.integer,
            Kind::Plain(Sort::Real) => "double",
            Kind::Enum(shape) => &self.names[shape].0,
        }
    }

    pub fn member(&self, shape: usize, number: usize) -> &str {
        &self.names[shape].1[number]
    }

    /// What leads from a compound to one of its parts.
    pub fn step(&self, shape: usize, at: usize) -> String {
        match self.names[shape].1.get(at) {
            Some(field) => format!(".{field}"),
            None => format!("[{at}]"),
        }
    }

    pub fn port_field(&self, port: &Port, name: &str) -> Option<String> {
        match self.listing.shapes()[port.shape] {
            Shape::Int => Some(format!("{} {name};", self.of_scalar(port, port.shape))),
            _ => self.field(port.shape, name),
        }
    }

    /// `None` for one that holds nothing, which C cannot declare.
    fn field(&self, shape: usize, name: &str) -> Option<String> {
        match self.listing.shapes()[shape] {
            _ if self.listing.contract.interface.width(shape) == 0 => None,
            Shape::Array { element, size } => self.field(element, &format!("{name}[{size}]")),
            _ => Some(format!("{} {name};", self.names[shape].0)),
        }
    }

    pub fn declarations(&self) -> String {
        let mut text = self.numbers.limbs.map_or(String::new(), |limbs| {
            let limb = format!("uint32_t limb[{limbs}]; /* the least significant first */");
            structure(
                &self.integer,
                ["bool negative; /* false for 0 */".into(), limb],
            )
        });
        for shape in self.listing.used_shapes() {
            let (name, members) = &self.names[shape];
            text += &match self.listing.shapes()[shape].parts() {
                _ if members.is_empty() => continue,
                None => format!(
                    "typedef enum {{\n    {}\n}} {name};\n\n",
                    members.join(",\n    ")
                ),
                Some(parts) => {
                    let fields = parts.into_iter().zip(members);
                    structure(name, fields.filter_map(|(part, f)| self.field(part, f)))
                }
            };
        }
        text
    }
}

/// An open end reaches as far as `int64_t` does.
fn closed(range: &Interval) -> Interval {
    let ends = [&range.low, &range.high].into_iter().flatten();
    let [least, most] = [i64::MIN, i64::MAX].map(IBig::from);
    Interval::new(
        (range.low.clone()).unwrap_or(ends.clone().cloned().fold(least, Ord::min)),
        (range.high.clone()).unwrap_or(ends.cloned().fold(most, Ord::max)),
    )
}

pub fn structure(name: &str, fields: impl IntoIterator<Item = String>) -> String {
    let mut fields = Vec::from_iter(fields);
    if fields.is_empty() {
        fields.push("char unused; /* C has no empty struct. */".into());
    }
    format!(
        "typedef struct {{\n    {}\n}} {name};\n\n",
        fields.join("\n    ")
    )
}

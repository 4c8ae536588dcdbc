//! Writes comparisons and sums the way that a person would.

use dashu_base::Abs;

use super::{Binding, Nesting, Printer, Text};
use crate::contract::text::{literal, number};
use crate::contract::{Linear, Member, Number, Relation, Sort, Term, Terms, Value};

impl<'a> Printer<'a> {
    pub(super) fn as_comparison(&self, terms: &Terms, literal: Term) -> Option<(Linear, Relation)> {
        let (difference, relation) = Linear::comparison(terms, literal)?;
        (self.keeps_names(terms, terms.polarity(literal).0, &difference))
            .then_some((difference, relation))
    }

    /// Whether `term`, written as `sum`, still has its variables and named parts.
    pub(super) fn keeps_names(&self, terms: &Terms, term: Term, sum: &Linear) -> bool {
        let dissolved = terms.cone_until([term], |t| sum.coefficients.contains_key(&t));
        !sum.coefficients.is_empty() && dissolved.into_iter().all(|t| self.signal(t).is_none())
    }

    pub(super) fn comparison(
        &self,
        terms: &Terms,
        difference: &Linear,
        relation: Relation,
        written_first: Term,
        nesting: Nesting,
    ) -> Option<Text> {
        let atoms = || difference.coefficients.keys().copied();
        if atoms().any(|atom| self.is_enum(atom)) {
            return self.enum_comparison(terms, difference, relation, nesting);
        }
        let integer = difference.is_integer(terms);
        // The left side gets a current variable with a positive coefficient, if there is one.
        let lead = atoms().min_by_key(|&atom| {
            (
                self.stored(atom).is_some(),
                atom != written_first,
                difference.coefficients[&atom] < Number::ZERO,
            )
        })?;
        let flipped = difference.coefficients[&lead] < Number::ZERO;
        let (mut difference, mut relation) = (difference.clone(), relation);
        let has_sign = |negative| {
            difference
                .coefficients
                .values()
                .any(|c| (*c < Number::ZERO) == negative)
        };
        let is_ordering = has_sign(true)
            && has_sign(false)
            && matches!(relation, Relation::AtMost | Relation::Below);
        if is_ordering
            && integer
            && relation == Relation::AtMost
            && difference.constant > Number::ZERO
        {
            (difference, relation) = (difference.shifted(-1), Relation::Below);
        }
        if flipped {
            difference = difference.negated();
        }
        let sign = match (relation, flipped) {
            (Relation::Equal, _) => "=",
            (Relation::Unequal, _) => self.spelling().unequal,
            (Relation::AtMost, false) => "<=",
            (Relation::AtMost, true) => ">=",
            (Relation::Below, false) => "<",
            (Relation::Below, true) => ">",
        };
        let mut left = difference.clone();
        left.coefficients
            .retain(|_, coefficient| *coefficient > Number::ZERO);
        if !is_ordering || left.constant < Number::ZERO {
            left.constant = Number::ZERO;
        }
        let right = left.clone().minus(&difference);
        let sort = if integer { Sort::Int } else { Sort::Real };
        if let Some(text) = self.against_constant(&left, sign, &right) {
            return Some(text);
        }
        let (left, right) = (
            self.sum(terms, &left, sort, nesting)?,
            self.sum(terms, &right, sort, nesting)?,
        );
        Some(Text(format!("{left} {sign} {right}"), Binding::Comparison))
    }

    /// A signal against a constant that has a name, or a machine integer's type.
    fn against_constant(&self, left: &Linear, sign: &str, right: &Linear) -> Option<Text> {
        let (&atom, _) = left.coefficients.first_key_value()?;
        let (signal, value) = (self.signal(atom)?, &right.constant);
        if *left != Linear::atom(atom) || !right.coefficients.is_empty() {
            return None;
        }
        let named = |value: &Number| {
            let mut names = self.contract.named_values.iter();
            let found = names.find(|one| one.compared == atom && one.value == *value);
            found
                .filter(|_| !self.is_source)
                .map(|one| one.name.clone())
        };
        let is_whole = self.contract.terms.sort(signal.term) == Sort::Int;
        let (sign, constant) = match (&signal.cast, named(value), sign) {
            (Some(cast), ..) if self.is_source => {
                let (low, high) = self.contract.variable(signal.term)?.domain.as_ref()?;
                (
                    sign,
                    (low <= value && value <= high).then(|| format!("({cast} {value})"))?,
                )
            }
            (_, Some(name), _) => (sign, name),
            (_, None, "<=") if is_whole => ("<", named(&(value + Number::ONE))?),
            (_, None, ">=") if is_whole => (">", named(&(value - Number::ONE))?),
            _ => return None,
        };
        Some(Text(
            format!("{} {sign} {constant}", signal.name),
            Binding::Comparison,
        ))
    }

    /// The value of `term`, by its name if it is an enum's member.
    pub fn value(&self, terms: &Terms, term: Term, value: &Value) -> String {
        let member = self.member(term, value).map(|member| member.name.clone());
        member.unwrap_or_else(|| literal(value, terms.sort(term)).0)
    }

    pub(super) fn sum(
        &self,
        terms: &Terms,
        sum: &Linear,
        sort: Sort,
        nesting: Nesting,
    ) -> Option<String> {
        let mut summands = Vec::new();
        for (&atom, coefficient) in &sum.coefficients {
            let mut text = self.write(terms, atom, nesting)?;
            if terms.sort(atom) != sort {
                self.spelling().functions.is_none().then_some(())?;
                text = Text(format!("real({})", text.0), Binding::Prefix);
            }
            let size = coefficient.clone().abs();
            let text = if size.is_one() {
                text.within(Binding::Product)
            } else {
                format!(
                    "{} * {}",
                    self.number(&size, sort).within(Binding::Prefix),
                    text.within(Binding::Prefix)
                )
            };
            summands.push((*coefficient < Number::ZERO, text));
        }
        if summands.is_empty() {
            return Some(self.number(&sum.constant, sort).0);
        } else if !sum.constant.is_zero() {
            summands.push((
                sum.constant < Number::ZERO,
                self.number(&sum.constant.clone().abs(), sort).0,
            ));
        }
        summands.sort_by_key(|&(negative, _)| negative);
        // The dialects disagree on how tightly a leading minus binds.
        let start = if summands[0].0 {
            number(&Number::ZERO, sort).0
        } else {
            summands.remove(0).1
        };
        Some((summands.into_iter()).fold(start, |sum, (negative, text)| {
            format!("{sum} {} {text}", if negative { '-' } else { '+' })
        }))
    }

    /// The member that `value` stands for, if `atom` is an enum or stores one.
    pub fn member(&self, atom: Term, value: &Value) -> Option<&'a Member> {
        self.members(atom)
            .get(usize::try_from(value.number().numerator()).ok()?)
    }

    pub fn is_enum(&self, atom: Term) -> bool {
        !self.members(atom).is_empty()
    }

    fn members(&self, atom: Term) -> &'a [Member] {
        let signal = self
            .signal(atom)
            .or_else(|| self.signal(self.stored(atom)?));
        signal.map_or(&[], |signal| &signal.members)
    }

    /// Enums have no order and no arithmetic in the source, so this lists members.
    fn enum_comparison(
        &self,
        terms: &Terms,
        difference: &Linear,
        relation: Relation,
        nesting: Nesting,
    ) -> Option<Text> {
        let text = |atom| Some(self.write(terms, atom, nesting)?.within(Binding::Prefix));
        let atoms: Vec<(&Term, &Number)> = difference.coefficients.iter().collect();
        if let [(&a, weight_a), (&b, weight_b)] = atoms[..] {
            let is_plain = difference.constant.is_zero() && (weight_a + weight_b).is_zero();
            let sign = match relation {
                _ if !is_plain || self.members(a) != self.members(b) => return None,
                Relation::Equal => "=",
                Relation::Unequal => "<>",
                _ => return None,
            };
            return Some(Text(
                format!("{} {sign} {}", text(a)?, text(b)?),
                Binding::Comparison,
            ));
        }
        let [(&atom, weight)] = atoms[..] else {
            return None;
        };
        let (inside, outside): (Vec<_>, Vec<_>) = (self.members(atom).iter().zip(0u32..))
            .partition(|(_, index)| {
                relation.holds(&(weight * Number::from(*index) + &difference.constant))
            });
        let (listed, sign, connective, otherwise) = if inside.len() <= outside.len() {
            (inside, "=", "or", "false")
        } else {
            (outside, "<>", "and", "true")
        };
        let name = text(atom)?;
        let cases = listed.iter().map(|(member, _)| {
            Text(
                format!("{name} {sign} {}", member.spelling),
                Binding::Comparison,
            )
        });
        Some(if listed.is_empty() {
            Text(otherwise.into(), Binding::Atom)
        } else {
            Text::joined(cases.collect(), connective)
        })
    }
}

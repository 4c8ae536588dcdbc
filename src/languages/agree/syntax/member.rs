//! Features, subcomponents and property associations.

use super::cursor::{Cursor, Parsed};
use super::lexer::Token;
use super::model::{Association, Direction, Member, MemberKind, Value};
use crate::syntax::limits::STRUCTURE_NESTING;

const fn port(data: bool, event: bool) -> MemberKind {
    MemberKind::Port { data, event }
}

const KINDS: [(&str, MemberKind); 5] = [
    ("data port", port(true, false)),
    ("event data port", port(true, true)),
    ("event port", port(false, true)),
    (
        "feature group inverse of",
        MemberKind::Group { inverse: true },
    ),
    ("feature group", MemberKind::Group { inverse: false }),
];

const DIRECTIONS: [(&str, Direction); 3] = [
    ("in out", Direction::Both),
    ("in", Direction::In),
    ("out", Direction::Out),
];

impl Cursor<'_> {
    pub fn member(&mut self) -> Parsed<Member> {
        let name = self.word()?;
        self.expect(":")?;
        self.eat("refined to");
        let direction = DIRECTIONS.iter().find(|(words, _)| self.eat(words));
        let direction = direction.map(|&(_, direction)| direction);
        if direction.is_none() && KINDS[..3].iter().any(|(words, _)| self.sees(words)) {
            return Err(self.expected("`in` or `out`"));
        }
        let is_other =
            self.sees_any(&["provides", "requires", "feature", "parameter", "prototype"]);
        let kind = match KINDS.iter().find(|(words, _)| self.eat(words)) {
            Some(&(_, kind)) => kind,
            None if direction.is_none() && self.eat("data") => MemberKind::Data,
            None if is_other => MemberKind::Other,
            None if direction.is_none() && self.category().is_some_and(|words| self.eat(words)) => {
                MemberKind::Part
            }
            None => return Err(self.expected("a kind of feature, such as `data port`")),
        };
        let mut member = Member {
            span: name.span,
            name,
            kind,
            direction,
            classifier: None,
            dimensions: Vec::new(),
            properties: Vec::new(),
        };
        match kind {
            MemberKind::Other => self.pass_over()?,
            _ => self.member_details(&mut member)?,
        }
        member.span = self.since(member.span);
        Ok(member)
    }

    fn member_details(&mut self, member: &mut Member) -> Parsed<()> {
        if self.token(0) == Some(Token::Word) && !self.sees("in modes") && self.text(1) != ":" {
            member.classifier = Some(self.reference()?);
        }
        loop {
            if self.sees("(") {
                self.skip_one();
            } else if self.eat("[ ]") {
                member.dimensions.push(Value::Other);
            } else if self.eat("[") {
                member.dimensions.push(self.value()?);
                self.expect("]")?;
            } else {
                break;
            }
        }
        if self.eat("{") {
            while !self.eat("}") {
                member.properties.extend(self.association()?);
            }
        }
        match self.sees("in modes") {
            true => self.pass_over(),
            false => self.expect(";"),
        }
    }

    /// `None` for one that applies to something else.
    pub fn association(&mut self) -> Parsed<Option<Association>> {
        let property = self.path()?;
        let appends = self.eat("+=>");
        if !appends {
            self.expect("=>")?;
        }
        self.eat("constant");
        let value = self.value()?;
        let is_plain = self.sees(";") && !appends;
        self.skip(|cursor| cursor.sees("applies to") || cursor.sees_any(&["annex", "end"]));
        let is_own = !self.sees("applies to");
        self.pass_over()?;
        let value = if is_plain { value } else { Value::Other };
        Ok(is_own.then_some(Association { property, value }))
    }

    pub fn value(&mut self) -> Parsed<Value> {
        let low = self.nested(STRUCTURE_NESTING, Self::simple_value)?;
        if !self.eat("..") {
            return Ok(low);
        }
        let high = self.nested(STRUCTURE_NESTING, Self::simple_value)?;
        if self.eat("delta") {
            self.nested(STRUCTURE_NESTING, Self::simple_value)?;
            return Ok(Value::Other);
        }
        Ok(Value::Range(Box::new([low, high])))
    }

    fn simple_value(&mut self) -> Parsed<Value> {
        Ok(match self.token(0) {
            Some(Token::String) => Value::String(self.string()?),
            Some(Token::Integer | Token::Decimal) => {
                let (number, is_real) = self.number()?;
                let goes_on = self.sees_any(&["applies", "in", "delta", "annex", "end"]);
                let has_unit = self.token(0) == Some(Token::Word) && !goes_on;
                self.at += usize::from(has_unit);
                match (has_unit, is_real) {
                    (true, _) => Value::Other,
                    (_, true) => Value::Real(number),
                    (_, false) => Value::Int(number),
                }
            }
            _ if self.eat("true") => Value::Bool(true),
            _ if self.eat("false") => Value::Bool(false),
            _ if self.eat("+") => self.nested(STRUCTURE_NESTING, Self::simple_value)?,
            _ if self.eat("-") => Value::Negated(Box::new(
                self.nested(STRUCTURE_NESTING, Self::simple_value)?,
            )),
            _ if self.sees("(") => Value::List(self.parenthesised(Self::value)?),
            _ if self.eat("classifier (") => {
                let name = self.reference()?;
                self.expect(")")?;
                Value::Classifier(name)
            }
            _ if self.eat("reference") || self.eat("compute") || self.sees("[") => {
                self.skip_one();
                Value::Other
            }
            Some(Token::Word) => Value::Name(self.path()?),
            _ => return Err(self.expected("a property value")),
        })
    }
}

//! AGREE's expressions. Its operators bind a little differently from Lustre's.

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, Parsed};
use super::lexer::Token;
use crate::source::Span;
use crate::syntax::limits::NESTING;
use crate::syntax::tree::{Binary, Call, ExprId, ExprKind, Name, Sweep, SweepKind, Unary};

#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    Left,
    Right,
    Neither,
}

/// From the loosest to the tightest.
const LEVELS: [(Grouping, &[(&str, Binary)]); 8] = {
    use Binary::*;
    let comparisons = &[
        ("=", Equal),
        ("!=", NotEqual),
        ("<>", NotEqual),
        ("<", Less),
        ("<=", AtMost),
        (">", Greater),
        (">=", AtLeast),
    ];
    let products = &[
        ("*", Multiply),
        ("/", Divide),
        ("div", IntDivide),
        ("mod", Modulo),
    ];
    [
        (Grouping::Right, &[("->", Arrow)]),
        (Grouping::Right, &[("=>", Implies)]),
        (Grouping::Neither, &[("<=>", Equal)]),
        (Grouping::Left, &[("or", Or)]),
        (Grouping::Left, &[("and", And)]),
        (Grouping::Neither, comparisons),
        (Grouping::Left, &[("+", Add), ("-", Subtract)]),
        (Grouping::Left, products),
    ]
};

const SWEEPS: [(&str, SweepKind); 5] = [
    ("forall", SweepKind::Forall),
    ("exists", SweepKind::Exists),
    ("flatmap", SweepKind::FlatMap),
    ("foldl", SweepKind::FoldLeft),
    ("foldr", SweepKind::FoldRight),
];

const FUNCTIONS: [(&str, ExprKind); 8] = [
    ("pre (", ExprKind::Unary(Unary::Pre)),
    ("floor (", ExprKind::Unary(Unary::ToInt)),
    ("real (", ExprKind::Unary(Unary::ToReal)),
    ("indices (", ExprKind::Indices),
    ("latched (", ExprKind::Unsupported("latched inputs")),
    ("timeof (", ExprKind::Unsupported("real-time expressions")),
    ("timerise (", ExprKind::Unsupported("real-time expressions")),
    ("timefall (", ExprKind::Unsupported("real-time expressions")),
];

/// Words that are never a name.
const RESERVED: [&str; 8] = ["and", "or", "div", "mod", "then", "else", "tel", "pre"];

impl Cursor<'_> {
    /// An expression and the `;` after it. After an error, it keeps the names that were read.
    pub fn last_expression(&mut self) -> ExprId {
        let (first, before, known) = (self.span(), self.at, self.tree.exprs.len());
        let parsed = self.expression();
        if let Ok(expression) = parsed.and_then(|found| self.expect(";").map(|()| found)) {
            return expression;
        }
        self.at = before;
        self.skip(|cursor| cursor.sees_statement() || cursor.sees("tel"));
        self.eat(";");
        let read = (known..self.tree.exprs.len()).map(|at| ExprId(at as u32));
        let inner = self.tree.exprs[known..].iter().flat_map(|e| &e.operands);
        let inner: FxHashSet<ExprId> = inner.copied().collect();
        let outermost: Vec<ExprId> = read.filter(|id| !inner.contains(id)).collect();
        self.add(ExprKind::Error, &outermost, first)
    }

    pub fn sees_operand(&self) -> bool {
        self.sees("(") || self.token(0) == Some(Token::Word) && !self.sees_any(&RESERVED[..7])
    }

    pub fn literal(&mut self) -> Parsed<ExprId> {
        let first = self.span();
        let kind = match self.number()? {
            (number, true) => ExprKind::Real(Box::new(number)),
            (number, false) => ExprKind::Int(Box::new(number)),
        };
        Ok(self.add(kind, &[], first))
    }

    fn add(&mut self, kind: ExprKind, operands: &[ExprId], first: Span) -> ExprId {
        let span = self.since(first);
        self.tree.add(kind, operands, span)
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        self.binary(0)
    }

    /// An expression whose outermost operators are at level `loosest` or tighter.
    fn binary(&mut self, loosest: usize) -> Parsed<ExprId> {
        self.nested(NESTING, |cursor| {
            let first = cursor.span();
            let mut left = cursor.unary()?;
            let mut tightest = LEVELS.len();
            while let Some((level, operator)) = cursor.operator(loosest..tightest) {
                let grouping = LEVELS[level].0;
                cursor.at += 1;
                let right = cursor.binary(level + usize::from(grouping != Grouping::Right))?;
                left = cursor.add(ExprKind::Binary(operator), &[left, right], first);
                tightest = level + usize::from(grouping == Grouping::Left);
            }
            Ok(left)
        })
    }

    fn operator(&self, mut levels: std::ops::Range<usize>) -> Option<(usize, Binary)> {
        let text = self.text(0);
        levels.find_map(|level| {
            let mut operators = LEVELS[level].1.iter();
            let (_, operator) = operators.find(|(sign, _)| sign.eq_ignore_ascii_case(text))?;
            Some((level, *operator))
        })
    }

    fn unary(&mut self) -> Parsed<ExprId> {
        let first = self.span();
        let operators = [("not", Unary::Not), ("-", Unary::Negate)];
        if let Some(&(_, operator)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            let operand = self.nested(NESTING, Self::unary)?;
            return Ok(self.add(ExprKind::Unary(operator), &[operand], first));
        }
        if self.eat("if") {
            let operands = [self.until("then")?, self.until("else")?, self.expression()?];
            return Ok(self.add(ExprKind::If { lazy: false }, &operands, first));
        }
        let binds = self.text(2).eq_ignore_ascii_case("in");
        if let Some(&(_, kind)) = SWEEPS.iter().find(|(word, _)| binds && self.eat(word)) {
            return self.sweep(kind, first);
        }
        let primary = self.primary()?;
        self.suffixes(primary, first)
    }

    fn until(&mut self, end: &str) -> Parsed<ExprId> {
        let expression = self.expression()?;
        self.expect(end)?;
        Ok(expression)
    }

    /// `forall x in array, body`, or `foldl x in array into sum = 0, body`
    fn sweep(&mut self, kind: SweepKind, first: Span) -> Parsed<ExprId> {
        let mut binders = vec![self.word()?];
        self.expect("in")?;
        let mut operands = Vec::new();
        if matches!(kind, SweepKind::FoldLeft | SweepKind::FoldRight) {
            operands.push(self.until("into")?);
            binders.push(self.word()?);
            self.expect("=")?;
        }
        operands.extend([self.until(",")?, self.expression()?]);
        let sweep = Box::new(Sweep { kind, binders });
        Ok(self.add(ExprKind::Sweep(sweep), &operands, first))
    }

    fn suffixes(&mut self, stem: ExprId, first: Span) -> Parsed<ExprId> {
        let longer = if self.eat(".") {
            let field = ExprKind::Field(Box::new(self.word()?));
            self.add(field, &[stem], first)
        } else if self.eat("[") {
            let index = self.index()?;
            self.add(ExprKind::Index, &[stem, index], first)
        } else if self.eat("{") {
            let update = ExprKind::FieldUpdate(Box::new(self.word()?));
            self.expect(":=")?;
            let value = self.until("}")?;
            self.add(update, &[stem, value], first)
        } else if self.eat("[|") {
            self.separated(";", |cursor| {
                cursor.until(":=").and_then(|_| cursor.expression())
            })?;
            self.expect("|]")?;
            // AGREE's translation counts these indices from 0, and all others from 1.
            self.add(ExprKind::Unsupported("array updates"), &[], first)
        } else if self.eat("^") {
            self.nested(NESTING, Self::unary)?;
            self.add(ExprKind::Unsupported("powers"), &[], first)
        } else {
            return Ok(stem);
        };
        self.nested(NESTING, |cursor| cursor.suffixes(longer, first))
    }

    /// AGREE counts from 1, and the tree from 0.
    fn index(&mut self) -> Parsed<ExprId> {
        let index = self.until("]")?;
        let span = self.tree[index].span;
        let one = self.tree.add(ExprKind::Int(Box::new(1.into())), &[], span);
        Ok((self.tree).add(ExprKind::Binary(Binary::Subtract), &[index, one], span))
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        let first = self.span();
        if let Some((_, kind)) = FUNCTIONS.into_iter().find(|(start, _)| self.eat(start)) {
            let operand = self.until(")")?;
            return Ok(self.add(kind, &[operand], first));
        }
        match self.token(0) {
            Some(Token::Integer | Token::Decimal) => self.literal(),
            _ if self.eat("(") => self.until(")"),
            _ if self.eat("true") => Ok(self.add(ExprKind::Bool(true), &[], first)),
            _ if self.eat("false") => Ok(self.add(ExprKind::Bool(false), &[], first)),
            _ if self.eat("[|") => {
                let elements = self.separated(",", Self::expression)?;
                self.expect("|]")?;
                Ok(self.add(ExprKind::Array, &elements, first))
            }
            _ if self.eat("prev (") => {
                let (delayed, initial) = (self.until(",")?, self.until(")")?);
                let before = self.add(ExprKind::Unary(Unary::Pre), &[delayed], first);
                Ok(self.add(ExprKind::Binary(Binary::Arrow), &[initial, before], first))
            }
            _ if self.eat("pre") => Err(self.expected("`(`")),
            _ if self.sees("enum (") || self.sees("Get_Property (") => {
                let keyword = self.word()?;
                self.call(keyword, |cursor| {
                    let Name { text, span } = cursor.reference()?;
                    Ok(cursor.tree.add(ExprKind::Name(text), &[], span))
                })
            }
            Some(Token::Word) if !self.sees_any(&RESERVED) && !self.sees_statement() => {
                self.named()
            }
            _ => Err(self.expected("an expression")),
        }
    }

    /// A name, a call or a record.
    fn named(&mut self) -> Parsed<ExprId> {
        let starts_record =
            |cursor: &Self, at| cursor.text(at) == "{" && cursor.text(at + 2) == "=";
        let mut name = self.path()?;
        if (self.text(2) == "(" || starts_record(self, 2)) && self.eat(".") {
            name = self.dotted(name)?;
        }
        if self.sees("(") {
            return self.call(name, Self::expression);
        }
        let first = name.span;
        if !starts_record(self, 0) {
            return Ok(self.add(ExprKind::Name(name.text), &[], first));
        }
        self.expect("{")?;
        let mut names = vec![name];
        let values = self.separated(";", |cursor| {
            names.push(cursor.word()?);
            cursor.expect("=")?;
            cursor.expression()
        })?;
        self.expect("}")?;
        Ok(self.add(ExprKind::Record(names.into()), &values, first))
    }

    fn call(&mut self, node: Name, argument: fn(&mut Self) -> Parsed<ExprId>) -> Parsed<ExprId> {
        let first = node.span;
        let arguments = self.parenthesised(argument)?;
        let call = Call {
            node,
            arguments: arguments.len(),
            clocked: false,
            restarted: false,
        };
        Ok(self.add(ExprKind::Call(Box::new(call)), &arguments, first))
    }
}

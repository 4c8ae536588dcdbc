//! The statements and types of an AGREE annex.

use std::mem;
use std::sync::Arc;

use super::cursor::{Cursor, Parsed};
use super::lexer::Token;
use super::model::{Spec, SpecKind};
use crate::contract::Number;
use crate::source::Span;
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::syntax::tree::{
    Binary, Block, Claim, Declaration, ExprId, ExprKind, ItemKind, Name, Namespace, Node,
    Statement, StatementKind, Target, TypeId, TypeKind,
};

/// They say how subcomponents are scheduled and connected.
const ARCHITECTURE: [&str; 6] = [
    "synchrony",
    "calendar",
    "ordering",
    "lift",
    "connection",
    "parameter",
];

const UNSUPPORTED: [(&str, &str); 3] = [
    ("linearization", "linearizations"),
    ("external", "external functions"),
    ("uninterpreted", "uninterpreted functions"),
];

impl Cursor<'_> {
    pub fn specs(&mut self) -> Vec<Arc<Spec>> {
        let mut specs = Vec::new();
        while !matches!(self.token(0), None | Some(Token::CloseAnnex)) {
            let (first, before, errors) = (self.span(), self.at, self.errors);
            let kind = self.spec().unwrap_or_else(|_| self.skim(before));
            let span = self.since(first);
            self.blocks.push(span);
            specs.push(Arc::new(Spec {
                span,
                kind,
                tree: mem::take(&mut self.tree),
                broken: self.errors > errors,
            }));
        }
        specs
    }

    fn spec(&mut self) -> Parsed<SpecKind> {
        if let Some(&(_, construct)) = UNSUPPORTED.iter().find(|(word, _)| self.eat(word)) {
            let name = self.word()?;
            self.pass_over_spec()?;
            return Ok(SpecKind::Item(
                name,
                skimmed(Namespace::Node, Some(construct)),
            ));
        }
        Ok(if self.eat("assume") {
            SpecKind::Assume(self.claim()?)
        } else if self.eat("guarantee") {
            SpecKind::Guarantee(self.claim()?)
        } else if self.eat("lemma") || self.eat("reachable") {
            SpecKind::Ignored(Some(self.claim()?.condition))
        } else if self.eat("initially :") {
            SpecKind::Ignored(Some(self.last_expression()))
        } else if self.eat("assert") {
            let is_named =
                self.token(0) == Some(Token::String) || self.token(1) == Some(Token::String);
            SpecKind::Assert(match is_named {
                true => self.claim()?.condition,
                false => self.condition()?,
            })
        } else if self.eat("assign") {
            SpecKind::Assert(self.assignment()?)
        } else if self.eat("eq") {
            let variables = self.separated(",", Self::argument)?;
            let definition = (!self.eat(";")).then(|| self.definition()).transpose()?;
            SpecKind::Variables(variables, definition)
        } else if self.eat("property") {
            let name = self.word()?;
            let ty = self.tree.add_type(TypeKind::Bool, name.span);
            SpecKind::Variables(vec![variable(name, ty)], Some(self.definition()?))
        } else if self.eat("agree_input") {
            let inputs = self.separated(",", Self::argument)?;
            self.expect(";")?;
            SpecKind::Inputs(inputs)
        } else if self.sees_any(&ARCHITECTURE) {
            self.pass_over_spec()?;
            SpecKind::Ignored(None)
        } else {
            self.item()?
        })
    }

    fn item(&mut self) -> Parsed<SpecKind> {
        let rule = match &*self.text(0).to_ascii_lowercase() {
            "const" => Self::constant,
            "type" => Self::record,
            "enum" => Self::enumeration,
            "fun" => Self::function,
            "node" => Self::node,
            _ => return Err(self.expected("a statement, such as `guarantee` or `eq`")),
        };
        self.at += 1;
        let name = self.word()?;
        Ok(SpecKind::Item(name, rule(self)?))
    }

    /// The label is the identifier, or else the description.
    fn claim(&mut self) -> Parsed<Claim> {
        let is_named = self.token(0) == Some(Token::Word) && self.token(1) == Some(Token::String);
        let identifier = is_named.then(|| self.word()).transpose()?;
        let description = Some(self.string()?).filter(|name| !name.text.is_empty());
        self.expect(":")?;
        Ok(Claim {
            label: identifier.or(description),
            condition: self.condition()?,
        })
    }

    fn condition(&mut self) -> Parsed<ExprId> {
        let first = self.span();
        let starts_pattern = self.sees_any(&["always", "when", "whenever", "condition"]);
        self.at += 1;
        let is_pattern = starts_pattern && self.sees_operand();
        self.at -= 1;
        if !is_pattern || self.eat("always") {
            return Ok(self.last_expression());
        }
        self.pass_over_spec()?;
        let pattern = ExprKind::Unsupported("real-time patterns");
        Ok(self.tree.add(pattern, &[], first))
    }

    fn assignment(&mut self) -> Parsed<ExprId> {
        let Name { text, span } = self.reference()?;
        let sides = [
            self.tree.add(ExprKind::Name(text), &[], span),
            self.definition()?,
        ];
        let span = self.since(span);
        Ok(self.tree.add(ExprKind::Binary(Binary::Equal), &sides, span))
    }

    fn definition(&mut self) -> Parsed<ExprId> {
        self.expect("=")?;
        Ok(self.last_expression())
    }

    fn constant(&mut self) -> Parsed<ItemKind> {
        self.expect(":")?;
        Ok(ItemKind::Constant {
            ty: Some(self.ty()?),
            value: Some(self.definition()?),
        })
    }

    fn record(&mut self) -> Parsed<ItemKind> {
        self.expect("=")?;
        self.expect("struct")?;
        self.braced(Self::argument, TypeKind::Record)
    }

    fn enumeration(&mut self) -> Parsed<ItemKind> {
        self.expect("=")?;
        self.braced(Self::word, TypeKind::Enum)
    }

    fn braced<T>(
        &mut self,
        rule: fn(&mut Self) -> Parsed<T>,
        kind: fn(Vec<T>) -> TypeKind,
    ) -> Parsed<ItemKind> {
        let first = self.span();
        self.expect("{")?;
        let parts = self.separated(",", rule)?;
        self.expect("}")?;
        let span = self.since(first);
        self.expect(";")?;
        Ok(ItemKind::Type(self.tree.add_type(kind(parts), span)))
    }

    /// A function is a node with one result, whose name nobody can write.
    fn function(&mut self) -> Parsed<ItemKind> {
        let first = self.span();
        let inputs = self.parenthesised(Self::argument)?;
        self.expect(":")?;
        let ty = self.ty()?;
        let signature = self.since(first);
        let end = signature.start;
        let name = Name {
            text: "(result)".into(),
            span: Span { end, ..signature },
        };
        let equals = self.span();
        let value = self.definition()?;
        let span = self.since(equals);
        let kind = StatementKind::Equation(vec![target(name.clone())], value);
        let statements = vec![Statement { span, kind }];
        let body = Block { span, statements };
        Ok(node(inputs, vec![variable(name, ty)], signature, body))
    }

    fn node(&mut self) -> Parsed<ItemKind> {
        let first = self.span();
        let inputs = self.parenthesised(Self::argument)?;
        self.expect("returns")?;
        let outputs = self.parenthesised(Self::argument)?;
        self.expect(";")?;
        let (signature, first) = (self.since(first), self.span());
        let mut statements = Vec::new();
        let has_locals = self.eat("var");
        while has_locals && !self.sees("let") {
            let first = self.span();
            let kind = StatementKind::Declare(vec![self.argument()?], None);
            self.expect(";")?;
            let span = self.since(first);
            statements.push(Statement { span, kind });
        }
        self.expect("let")?;
        while !self.sees("tel") {
            statements.push(self.equation()?);
        }
        self.expect("tel")?;
        self.expect(";")?;
        let span = self.since(first);
        Ok(node(inputs, outputs, signature, Block { span, statements }))
    }

    fn equation(&mut self) -> Parsed<Statement> {
        let first = self.span();
        let kind = if self.eat("lemma") {
            StatementKind::Ignored(vec![self.claim()?.condition])
        } else if self.token(0) == Some(Token::Word) && !self.sees_statement() {
            let targets = self.separated(",", |cursor| cursor.word().map(target))?;
            StatementKind::Equation(targets, self.definition()?)
        } else {
            return Err(self.expected("an equation or `tel`"));
        };
        let span = self.since(first);
        Ok(Statement { span, kind })
    }

    fn argument(&mut self) -> Parsed<Declaration> {
        let name = self.word()?;
        self.expect(":")?;
        Ok(variable(name, self.ty()?))
    }

    fn ty(&mut self) -> Parsed<TypeId> {
        let first = self.span();
        let kind = match self.token(0) {
            _ if self.eat("bool") => TypeKind::Bool,
            _ if self.eat("int") => self.range(false)?.unwrap_or(TypeKind::Int),
            _ if self.eat("real") => self.range(true)?.unwrap_or(TypeKind::Real),
            Some(Token::Word) => TypeKind::Named(self.reference()?),
            _ => return Err(self.expected("a type")),
        };
        let span = self.since(first);
        let element = self.tree.add_type(kind, span);
        self.dimensions(element)
    }

    fn dimensions(&mut self, element: TypeId) -> Parsed<TypeId> {
        if !self.eat("[") {
            return Ok(element);
        }
        let size = self.literal()?;
        self.expect("]")?;
        let span = self.since(self.tree[element].span);
        let array = self.tree.add_type(TypeKind::Array(element, size), span);
        self.nested(STRUCTURE_NESTING, |cursor| cursor.dimensions(array))
    }

    /// `[low, high]`, as opposed to an array's `[size]`.
    fn range(&mut self, is_real: bool) -> Parsed<Option<TypeKind>> {
        let first = self.span();
        if self.text(2) == "]" || !self.eat("[") {
            return Ok(None);
        }
        let mut bound = |end: &str| -> Parsed<Number> {
            let sign = Number::from(if self.eat("-") { -1 } else { 1 });
            if !is_real && self.token(0) == Some(Token::Decimal) {
                return Err(self.expected("an integer"));
            }
            let (number, _) = self.number()?;
            self.expect(end)?;
            Ok(sign * number)
        };
        let bounds = [bound(",")?, bound("]")?];
        Ok(Some(super::range_type(
            &mut self.tree,
            bounds,
            is_real,
            first,
        )))
    }

    /// Whether a new statement starts here, which no expression runs into.
    pub fn sees_statement(&self) -> bool {
        let words = [
            "assume",
            "guarantee",
            "lemma",
            "eq",
            "property",
            "const",
            "type",
            "enum",
            "fun",
            "node",
            "assert",
            "agree_input",
        ];
        self.sees_any(&words) && matches!(self.token(1), Some(Token::Word | Token::String))
    }

    fn pass_over_spec(&mut self) -> Parsed<()> {
        // A pattern's interval may open with one kind of bracket and close with the other.
        self.skip(Self::sees_statement);
        self.expect(";")
    }

    /// Moves past the faulty statement that started at `before`, and keeps what it declares, so
    /// that its uses get no errors of their own.
    fn skim(&mut self, before: usize) -> SpecKind {
        let failed_at = mem::replace(&mut self.at, before);
        let (keyword, span) = (self.text(0).to_ascii_lowercase(), self.span());
        self.at += 1;
        let name = (self.token(0) == Some(Token::Word)).then(|| Name {
            text: self.text(0).into(),
            span: self.span(),
        });
        self.at = self.at.max(failed_at);
        loop {
            self.skip(Self::sees_statement);
            if !self.eat(";") {
                break;
            }
        }
        let mut error = || self.tree.add(ExprKind::Error, &[], span);
        match (&*keyword, name) {
            ("guarantee", label) => SpecKind::Guarantee(Claim {
                label,
                condition: error(),
            }),
            ("eq" | "property" | "agree_input", Some(name)) => {
                let ty = self.tree.add_type(TypeKind::Error, name.span);
                SpecKind::Variables(vec![variable(name, ty)], None)
            }
            ("const", Some(name)) => SpecKind::Item(name, skimmed(Namespace::Value, None)),
            ("type" | "enum", Some(name)) => SpecKind::Item(name, skimmed(Namespace::Type, None)),
            ("fun" | "node", Some(name)) => SpecKind::Item(name, skimmed(Namespace::Node, None)),
            _ => SpecKind::Ignored(None),
        }
    }
}

fn variable(name: Name, ty: TypeId) -> Declaration {
    Declaration {
        name,
        ty: Some(ty),
        constant: false,
    }
}

fn target(name: Name) -> Target {
    let indices = Vec::new();
    Target { name, indices }
}

fn node(
    inputs: Vec<Declaration>,
    outputs: Vec<Declaration>,
    signature: Span,
    body: Block,
) -> ItemKind {
    ItemKind::Node(Node {
        namespace: Namespace::Node,
        is_function: false,
        inputs,
        outputs,
        signature,
        contract: None,
        body: Some(body),
    })
}

fn skimmed(namespace: Namespace, construct: Option<&'static str>) -> ItemKind {
    ItemKind::Skimmed {
        namespace,
        construct,
        members: Vec::new(),
        has_contract: false,
    }
}

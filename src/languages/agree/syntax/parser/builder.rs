//! The parser's state: the formulas of the statement that is being read, and how deep they are.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use chumsky::span::SimpleSpan;
use dashu_int::UBig;

use super::super::annex::{Form, Formula, FormulaId, Spec, SpecKind};
use super::super::model::Literal;
use super::super::token::Token;
use super::error::Refusal;
use super::input::Input;
use crate::contract::Number;
use crate::source::Span;
use crate::syntax::grammar::{Depth, Nesting};
use crate::syntax::limits::{NESTING, NUMBER_BITS};
use crate::syntax::number;

const TAGS: [&str; 4] = ["_CLK", "_INSERT", "_REMOVE", "_COUNT"];

pub struct Builder<'a> {
    pub input: &'a Input<'a>,
    formulas: Vec<Formula>,
    heights: Vec<u32>,
    /// Whether the statement has an error.
    pub broken: bool,
    pub depth: Depth,
    pub refusals: Vec<(Span, Refusal)>,
}

impl<'a> Builder<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        Self {
            input,
            formulas: Vec::new(),
            heights: Vec::new(),
            broken: false,
            depth: Depth::default(),
            refusals: Vec::new(),
        }
    }

    pub fn span_of(&self, id: FormulaId) -> Span {
        self.formulas[id.0 as usize].span
    }

    pub fn add(&mut self, form: Form, operands: &[FormulaId], span: Span) -> FormulaId {
        let is_infix = |form: &Form| matches!(form, Form::Infix(_));
        let height = |(at, id): (usize, &FormulaId)| {
            let in_chain =
                at == 0 && is_infix(&form) && is_infix(&self.formulas[id.0 as usize].form);
            self.heights[id.0 as usize] + u32::from(!in_chain)
        };
        let height = operands.iter().enumerate().map(height).max().unwrap_or(0);
        if height > NESTING {
            let end = span.start;
            self.depth.too_deep.get_or_insert(Span { end, ..span });
        }
        self.heights.push(height);
        self.formulas.push(Formula {
            form,
            operands: operands.into(),
            span,
        });
        FormulaId(self.formulas.len() as u32 - 1)
    }

    /// What the word at `at` is after a dot.
    pub fn selection(&self, at: usize) -> Form {
        let name = Box::new(self.input.name(at..at + 1));
        match TAGS.iter().any(|tag| tag.eq_ignore_ascii_case(&name.text)) {
            true => Form::Tag(name),
            false => Form::Field(name),
        }
    }

    /// Stands for skipped text, and keeps the names in it for the editor.
    pub fn add_error(&mut self, tokens: Range<usize>) -> FormulaId {
        use Token::*;
        let (input, mut names, mut at) = (self.input, Vec::new(), tokens.start);
        let end = tokens.end.min(at + NESTING as usize / 2);
        let goes_on = |at: usize, sign| input.tokens[at..end].starts_with(&[sign, Word]);
        while at < end {
            let start = at;
            at += 1;
            if input.tokens[start] != Word || start > 0 && input.tokens[start - 1] == Dot {
                continue;
            }
            while goes_on(at, ColonColon) {
                at += 2;
            }
            let path = Box::new(input.path(start..at));
            let mut name = match input.tokens.get(at) {
                Some(OpenParen) => self.add(Form::Call(path), &[], input.span(start..at)),
                _ => self.add(Form::Name(path), &[], input.span(start..at)),
            };
            while goes_on(at, Dot) {
                at += 2;
                name = self.add(self.selection(at - 1), &[name], input.span(start..at));
            }
            names.push(name);
        }
        self.broken = true;
        self.add(Form::Error, &names, input.span(tokens))
    }

    /// `None` after an error.
    pub fn literal(&mut self, at: usize) -> Option<Literal> {
        let is_real = self.input.tokens[at] == Token::Decimal;
        let value = value(&self.input.slice(at).replace('_', ""));
        let refuse = |refusal| self.refusals.push((self.input.span(at..at + 1), refusal));
        let number = value.map_err(refuse).ok()?;
        Some(Literal { number, is_real })
    }

    pub fn refuse(&mut self, span: Span, refusal: Refusal) {
        self.broken = true;
        self.refusals.push((span, refusal));
    }

    /// Ends a statement. The next one starts with no formulas.
    pub fn finish(&mut self, kind: SpecKind, span: Span) -> Arc<Spec> {
        self.heights.clear();
        Arc::new(Spec {
            span,
            kind,
            formulas: mem::take(&mut self.formulas),
            broken: mem::take(&mut self.broken) || self.depth.too_deep.is_some(),
        })
    }
}

impl Nesting for Builder<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn place(&self, tokens: SimpleSpan) -> Span {
        self.input.span(tokens.into_range())
    }
}

/// Of a decimal number, or of `base#digits#`, whose exponent is a power of the base.
fn value(literal: &str) -> Result<Number, Refusal> {
    let Some((base, rest)) = literal.split_once('#') else {
        return number::value(literal).ok_or(Refusal::TooManyDigits);
    };
    let base = base.parse().ok().filter(|base| (2..=16).contains(base));
    let (base, (digits, exponent)) = base.zip(rest.split_once('#')).ok_or(Refusal::BadDigits)?;
    let exponent = exponent.get(1..).map_or(Ok(0), str::parse::<u16>);
    let exponent = exponent.ok().map(usize::from);
    let exponent = exponent.filter(|exponent| digits.len() + exponent <= NUMBER_BITS / 4);
    let scale = UBig::from(base).pow(exponent.ok_or(Refusal::TooManyDigits)?);
    let digits = UBig::from_str_radix(digits, base).map_err(|_| Refusal::BadDigits)?;
    Ok((digits * scale).into())
}

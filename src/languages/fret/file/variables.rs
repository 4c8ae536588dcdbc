//! `input a, b: boolean` and `internal x: integer = 0 -> pre x + 1`.

use std::sync::Arc;

use super::super::component::{DATA_TYPES, DataType, Note, Role, Variable};
use super::super::syntax::{Assignment, Input, Token};
use super::declaration::{Declaration, Kind, advise_on_layout, left_over};
use crate::source::{Code, Diagnostic};
use crate::syntax::tree::Name;
use crate::typing::TokenClass;
use crate::typing::check::nearest;

impl Declaration {
    pub(super) fn variables(
        &mut self,
        role: Role,
        code: &str,
        start: usize,
        notes: &[Note],
    ) -> Kind {
        let mut input = self.lex(code, start, true);
        let known_errors = self.errors.len();
        let (names, mut next) = self.names(role, &input);
        let mut ty = None;
        if input.token(next) == Some(Token::Colon) {
            (ty, next) = self.data_type(&input, next + 1);
        }
        let mut assignment = None;
        match input.token(next) {
            _ if self.errors.len() > known_errors => {}
            Some(Token::Equal) if role == Role::Internal && names.len() == 1 => {
                input.skip(next + 1);
                self.mark_all(input.lexemes());
                let mut read = Assignment::new(&input);
                read.diagnostics
                    .iter_mut()
                    .for_each(|one| advise_on_layout(one, code));
                assignment = Some(read);
            }
            Some(Token::Equal) => {
                let message = "only a single `internal` variable has an assignment";
                self.refuse(&input, next, message.to_owned());
            }
            Some(_) if ty.is_none() => {
                let message = format!("expected `:` and a type, found `{}`", input.slice(next));
                self.refuse(&input, next, message);
            }
            Some(_) => self.errors.push(left_over(&input, next)),
            None => {}
        }
        let variable = |name| Variable {
            name,
            span: self.span,
            role: Some(role),
            ty,
            is_faulty: self.errors.len() > known_errors,
            assignment: assignment.take(),
            notes: notes.to_vec(),
        };
        Kind::Variables(names.into_iter().map(variable).map(Arc::new).collect())
    }

    /// Marks the token `at`, or the whole declaration if that has ended.
    fn refuse(&mut self, input: &Input, at: usize, message: String) {
        let span = input
            .token(at)
            .map_or(self.span, |_| input.span(at..at + 1));
        let hint = "variables are declared as in `input a, b: boolean` and \
            `internal both: boolean = a and b`";
        (self.errors).push(Diagnostic::error(Code::Syntax, span, message).with_hint(hint));
    }

    /// With the number of the token after them.
    fn names(&mut self, role: Role, input: &Input) -> (Vec<Name>, usize) {
        let mut names = Vec::new();
        loop {
            let at = 2 * names.len();
            if !input
                .token(at)
                .is_some_and(|one| one.is_name() || one.is_keyword())
            {
                self.refuse(
                    input,
                    at,
                    format!("expected a name for this {}", role.keyword()),
                );
                return (names, at);
            }
            self.mark(input.span(at..at + 1), TokenClass::Name);
            names.push(input.name(at));
            if input.token(at + 1) != Some(Token::Comma) {
                return (names, at + 1);
            }
        }
    }

    /// With the number of the token after it.
    fn data_type(&mut self, input: &Input, at: usize) -> (Option<DataType>, usize) {
        let count = 1 + usize::from(input.slice(at).eq_ignore_ascii_case("unsigned"));
        let words: Vec<&str> = (at..at + count).map(|at| input.slice(at)).collect();
        let (written, span) = (words.join(" "), input.span(at..at + count));
        let ty = DataType::named(&written);
        if ty.is_some() {
            self.mark(span, TokenClass::Type);
        } else if input.token(at) == Some(Token::Word) {
            let known = DATA_TYPES.map(|(name, _)| Arc::from(name));
            let error =
                Diagnostic::error(Code::UnknownName, span, format!("unknown type `{written}`"))
                    .with_hint("the usual types are `boolean`, `integer` and `double`");
            self.errors.push(match nearest(&written, known.iter()) {
                Some(meant) => error.with_replacement(&meant),
                None => error,
            });
        } else {
            self.refuse(input, at, "expected a type after `:`".to_owned());
        }
        (ty, at + count)
    }
}

//! `condact`, `activate`, `restart` and `merge`.

use chumsky::prelude::*;

use super::Rule;
use super::expression::{Expression, Form, literal, variable};
use super::recovery::{in_parens, list, name, token};
use crate::languages::lustre::Token;
use crate::syntax::tree::{Ambiguity, Call, ExprId, ExprKind, Name, Namespace, Unary};

/// How a node is called, but for its arguments.
#[derive(Clone)]
struct Callee {
    node: Name,
    clock: Option<ExprId>,
    restart: Option<ExprId>,
    defaults: Vec<ExprId>,
}

impl Callee {
    fn new(node: Name, restart: Option<ExprId>) -> Self {
        Self {
            node,
            clock: None,
            restart,
            defaults: Vec::new(),
        }
    }

    fn applied_to(self, mut operands: Vec<ExprId>) -> Form {
        let call = Call {
            node: self.node,
            arguments: operands.len(),
            clocked: self.clock.is_some(),
            restarted: self.restart.is_some(),
        };
        operands.extend(
            self.clock
                .into_iter()
                .chain(self.restart)
                .chain(self.defaults),
        );
        (ExprKind::Call(Box::new(call)), operands)
    }
}

pub fn clocked<'a>(expression: Expression<'a>) -> Rule<'a, Form> {
    use Token::*;
    let every = token(Every).ignore_then(expression.clone());
    let arguments = in_parens(list(expression.clone()));
    let restarted = in_parens(token(Restart).ignore_then(name()).then(every.clone()))
        .map(|(node, restart)| Callee::new(node, Some(restart)));
    let callee = (restarted.clone()).or(name().map(|node| Callee::new(node, None)));

    let defaults = token(Comma).ignore_then(expression.clone()).repeated();
    let condact = (expression.clone().then_ignore(token(Comma)))
        .then(callee.clone().then(arguments.clone()))
        .then(defaults.collect())
        .map(|((clock, (mut callee, arguments)), defaults)| {
            (callee.clock, callee.defaults) = (Some(clock), defaults);
            callee.applied_to(arguments)
        });

    let defaults = (token(Initial).then(token(Default))).ignore_then(list(expression.clone()));
    let activated = (token(Activate).ignore_then(callee).then(every.clone()))
        .then(defaults.or_not())
        .then(token(Restart).ignore_then(every).or_not())
        .map(|(((mut callee, clock), defaults), restart)| {
            (callee.clock, callee.restart) = (Some(clock), restart.or(callee.restart));
            callee.defaults = defaults.unwrap_or_default();
            callee
        });
    let applied = (restarted.or(in_parens(activated)).then(arguments))
        .map(|(callee, arguments)| callee.applied_to(arguments));

    let condact = token(Condact).ignore_then(in_parens(condact));
    choice((condact, applied, merge(expression))).boxed()
}

fn merge<'a>(expression: Expression<'a>) -> Rule<'a, Form> {
    use Token::*;
    let case = |value: bool| {
        let clock = token(Semicolon).map_with(move |(), extra| {
            let tokens = extra.span();
            extra.state().add(ExprKind::Bool(value), &[], tokens)
        });
        clock.then(expression.clone())
    };
    let binary = in_parens(variable().then(case(true).then(case(false)).map(|(a, b)| vec![a, b])));
    let value = variable().or(literal()).then_ignore(token(Arrow));
    let cases = in_parens(value.then(expression)).repeated().at_least(1);
    token(Merge)
        .ignore_then(binary.or(variable().then(cases.collect())))
        .map(|(clock, cases)| {
            let cases = cases.into_iter().flat_map(<[ExprId; 2]>::from);
            (ExprKind::Merge, [clock].into_iter().chain(cases).collect())
        })
        .boxed()
}

/// JKind's `floor(x)`. Kind 2 does not reserve the word, so it may also call a node of that name.
pub fn floor<'a>(expression: Expression<'a>) -> Expression<'a> {
    (token(Token::Floor)
        .to_span()
        .then(in_parens(list(expression))))
    .map_with(|(word, arguments), extra| {
        let (tokens, builder) = (extra.span(), extra.state());
        let operand = match arguments[..] {
            [only] => only,
            _ => builder.add(ExprKind::Group, &arguments, tokens),
        };
        let cast = builder.add(ExprKind::Unary(Unary::ToInt), &[operand], tokens);
        let (kind, operands) = Callee::new(builder.name(word), None).applied_to(arguments);
        let call = builder.add(kind, &operands, tokens);
        let ambiguity = Ambiguity::Declared(Namespace::Node, "floor".into());
        builder.add(ExprKind::Either(ambiguity), &[cast, call], tokens)
    })
    .boxed()
}

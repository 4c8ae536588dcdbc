//! A parser and an evaluator for Lustre expressions that share nothing with the product.

use std::collections::BTreeMap;

/// Booleans are 0 and 1.
pub type Values = BTreeMap<String, i64>;

#[derive(Clone, Debug)]
pub enum Expression {
    Number(i64),
    Name(String),
    /// An index into the memory.
    Pre(usize),
    Apply(String, Vec<Expression>),
}

/// What each `pre` stores, and whether its start value can be read.
pub type Memory = Vec<(Expression, bool)>;

const LEVELS: [&[&str]; 7] = [
    &["->"],
    &["=>"],
    &["or", "xor"],
    &["and"],
    &["=", "<>", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "div", "mod", "&&", "||"],
];

pub fn parse(text: &str, memory: &mut Memory) -> Expression {
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let mut parser = Parser {
        tokens: spaced.split_whitespace().rev().collect(),
        memory,
        guarded: false,
    };
    let expression = parser.level(0);
    assert!(parser.tokens.is_empty(), "cannot parse {text}");
    expression
}

struct Parser<'a> {
    tokens: Vec<&'a str>,
    memory: &'a mut Memory,
    guarded: bool,
}

impl Parser<'_> {
    fn level(&mut self, level: usize) -> Expression {
        let Some(signs) = LEVELS.get(level) else {
            return self.operand();
        };
        let mut left = self.level(level + 1);
        while let Some(sign) = self.tokens.pop_if(|token| signs.contains(token)) {
            let outer = self.guarded;
            self.guarded |= sign == "->";
            let right = self.level(if level < 2 { level } else { level + 1 });
            self.guarded = outer;
            left = Expression::Apply(sign.into(), vec![left, right]);
        }
        left
    }

    fn before(&mut self, end: &str) -> Expression {
        let expression = self.level(0);
        assert_eq!(self.tokens.pop(), Some(end));
        expression
    }

    fn operand(&mut self) -> Expression {
        match self.tokens.pop().unwrap() {
            "(" => self.before(")"),
            "true" => Expression::Number(1),
            "false" => Expression::Number(0),
            "not" => Expression::Apply("not".into(), vec![self.operand()]),
            "if" => {
                let parts = vec![self.before("then"), self.before("else"), self.level(0)];
                Expression::Apply("if".into(), parts)
            }
            "pre" => {
                let guarded = std::mem::replace(&mut self.guarded, false);
                let stored = self.operand();
                self.guarded = guarded;
                self.memory.push((stored, !guarded));
                Expression::Pre(self.memory.len() - 1)
            }
            token => {
                (token.parse()).map_or_else(|_| Expression::Name(token.into()), Expression::Number)
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    pub first: bool,
    pub memory: Vec<i64>,
}

impl Expression {
    pub fn value(&self, state: &State, values: &Values) -> i64 {
        let (sign, operands) = match self {
            Self::Number(number) => return *number,
            Self::Name(name) => return values[name],
            Self::Pre(index) => return state.memory[*index],
            Self::Apply(sign, operands) => (sign.as_str(), operands),
        };
        let at = |index: usize| operands[index].value(state, values);
        match sign {
            "->" => at(usize::from(!state.first)),
            "if" => at(if at(0) == 1 { 1 } else { 2 }),
            "not" => 1 - at(0),
            "and" | "*" => at(0) * at(1),
            "or" | "||" => at(0) | at(1),
            "&&" => at(0) & at(1),
            "xor" | "<>" => (at(0) != at(1)).into(),
            "=" => (at(0) == at(1)).into(),
            "<" => (at(0) < at(1)).into(),
            "=>" | "<=" => (at(0) <= at(1)).into(),
            ">" => (at(0) > at(1)).into(),
            ">=" => (at(0) >= at(1)).into(),
            "+" => at(0) + at(1),
            "-" => at(0) - at(1),
            "div" => at(0).div_euclid(at(1)),
            "mod" => at(0).rem_euclid(at(1)),
            _ => unreachable!(),
        }
    }
}

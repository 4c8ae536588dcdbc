//! Terms to Z3 expressions, and Z3 values back.

use std::str::FromStr;

use z3::ast::{Ast, Bool, Dynamic, Int, Real};

use crate::contract::{Node, Number, Op, Sort, Term, Terms, Value};

/// The Z3 expression of each term that has been needed so far.
#[derive(Default)]
pub struct Translation {
    images: Vec<Option<Image>>,
}

#[derive(Clone)]
enum Image {
    Bool(Bool),
    Int(Int),
    Real(Real),
}

impl Translation {
    pub fn formula(&mut self, terms: &Terms, root: Term) -> Bool {
        self.images.resize(terms.size(), None);
        for term in terms.cone_until([root], |t| self.images[t.index()].is_some()) {
            let name = term.index() as u32;
            self.images[term.index()] = Some(match terms.node(term) {
                Node::Constant(value, sort) => constant(value, *sort),
                Node::Apply(op, operands, _) => self.apply(*op, operands),
                Node::First | Node::Variable(..) => match terms.sort(term) {
                    Sort::Bool => Image::Bool(Bool::new_const(name)),
                    Sort::Int => Image::Int(Int::new_const(name)),
                    Sort::Real => Image::Real(Real::new_const(name)),
                },
            });
        }
        self.bool(root).clone()
    }

    fn image(&self, term: Term) -> &Image {
        self.images[term.index()]
            .as_ref()
            .expect("operands are translated first")
    }

    fn bool(&self, term: Term) -> &Bool {
        match self.image(term) {
            Image::Bool(image) => image,
            _ => unreachable!("terms are well sorted"),
        }
    }

    fn apply(&self, op: Op, operands: &[Term]) -> Image {
        macro_rules! all {
            ($sort:ident) => {
                (operands.iter().skip(usize::from(op == Op::Ite)))
                    .map(|&term| match self.image(term) {
                        Image::$sort(image) => image,
                        _ => unreachable!("terms are well sorted"),
                    })
                    .collect::<Vec<_>>()
            };
        }
        macro_rules! arithmetic {
            ($sort:ident, $x:ident, $($other:pat => $image:expr),*) => {{
                let $x = all!($sort);
                match op {
                    Op::Ite => Image::$sort(self.bool(operands[0]).ite($x[0], $x[1])),
                    Op::Eq => Image::Bool($x[0].eq($x[1])),
                    Op::Le => Image::Bool($x[0].le($x[1])),
                    Op::Lt => Image::Bool($x[0].lt($x[1])),
                    Op::Add => Image::$sort($sort::add(&$x)),
                    Op::Mul => Image::$sort($sort::mul(&$x)),
                    Op::Div | Op::IntDiv => Image::$sort($x[0].div($x[1])),
                    $($other => $image,)*
                }
            }};
        }
        match self.image(operands[operands.len() - 1]) {
            Image::Bool(_) => {
                let x = all!(Bool);
                Image::Bool(match op {
                    Op::Not => x[0].not(),
                    Op::And => Bool::and(&x),
                    Op::Or => Bool::or(&x),
                    Op::Implies => x[0].implies(x[1]),
                    Op::Ite => self.bool(operands[0]).ite(x[0], x[1]),
                    _ => x[0].iff(x[1]),
                })
            }
            Image::Int(_) => arithmetic!(Int, x,
                Op::Mod => Image::Int(x[0].modulo(x[1])),
                _ => Image::Real(x[0].to_real())),
            Image::Real(_) => arithmetic!(Real, x, _ => Image::Int(x[0].to_int())),
        }
    }

    /// The model's value for `leaf`, if it has one. An irrational value is rounded, and `exact`
    /// is then cleared.
    pub fn read(&self, model: &z3::Model, leaf: Term, exact: &mut bool) -> Option<Value> {
        let number = match self.image(leaf) {
            Image::Bool(leaf) => return model.get_const_interp(leaf)?.as_bool().map(Value::Bool),
            Image::Int(leaf) => {
                let value = model.get_const_interp(leaf)?;
                (value.as_i64().map(Number::from)).or_else(|| parse(&Dynamic::from_ast(&value)))?
            }
            Image::Real(leaf) => {
                let value = model.get_const_interp(leaf)?;
                let text = || parse(&Dynamic::from_ast(&value));
                if value.decl().kind() == z3::DeclKind::Agnum {
                    *exact = false;
                    Number::simplest_from_f64(value.approx_f64())?
                } else if let Some((above, below)) = value.as_rational() {
                    Number::from(above) / Number::from(below)
                } else {
                    text()?
                }
            }
        };
        Some(Value::Number(number))
    }
}

fn constant(value: &Value, sort: Sort) -> Image {
    let number = value.number();
    let small = i64::try_from(number.numerator()).ok();
    let numerator = || number.numerator().to_string();
    match (sort, small) {
        (Sort::Bool, _) => Image::Bool(Bool::from_bool(value.is_true())),
        (Sort::Int, Some(small)) => Image::Int(Int::from_i64(small)),
        (Sort::Int, None) => Image::Int(Int::from_str(&numerator()).expect("a numeral")),
        (Sort::Real, _) => Image::Real(
            Real::from_rational_str(&numerator(), &number.denominator().to_string())
                .expect("a numeral"),
        ),
    }
}

/// Reads a big numeral from its SMT-LIB form, such as `(- (/ 1.0 3.0))`.
fn parse(numeral: &Dynamic) -> Option<Number> {
    let text = numeral.to_string();
    let mut parts = (text.split(|c: char| !c.is_ascii_digit() && c != '.'))
        .filter(|part| !part.is_empty())
        .map(|part| Number::from_str(part.strip_suffix(".0").unwrap_or(part)).ok());
    let mut number = parts.next()??;
    if let Some(denominator) = parts.next() {
        number /= denominator?;
    }
    Some(if text.contains('-') { -number } else { number })
}

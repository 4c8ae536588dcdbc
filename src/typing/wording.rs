//! Turns an [`Error`] into a diagnostic, in the terms of the file's language.

use super::error::{Error, Limit, List, NameKind, Operand};
use super::types::Type;
use crate::contract::Number;
use crate::source::{Diagnostic, Edit, Fix, Span};
use crate::syntax::limits;

/// How a language writes what the shared tree has in one form.
#[derive(Clone, Copy)]
pub struct Wording {
    /// A name of the shared tree, as its author knows it.
    pub name: fn(&str) -> String,
    /// Of truth values, integers and reals.
    pub scalar_types: [&'static str; 3],
    pub array_type: fn(element: &str, size: &str) -> String,
    /// The index of an array's first cell.
    pub first_index: usize,
}

impl Wording {
    /// As in the shared tree.
    pub const PLAIN: Self = Self {
        name: str::to_owned,
        scalar_types: ["bool", "int", "real"],
        array_type: |element, size| format!("{element}^{size}"),
        first_index: 0,
    };

    pub fn diagnostic(&self, error: &Error, span: Span) -> Diagnostic {
        let plain = Diagnostic::new(error.severity(), error.code(), span, self.message(error));
        let mut diagnostic = self.with_fix(plain, error);
        diagnostic.hint = diagnostic.hint.or(hint(error).map(str::to_owned));
        diagnostic.related = match error {
            Error::DeclaredTwice { first, .. } => vec![(*first, "first declared here".into())],
            Error::DefinedTwice { first, .. } => vec![(*first, "the first is here".into())],
            Error::Circular { through, .. } => (through.iter())
                .map(|(span, name)| (*span, format!("through {}", self.quoted(name))))
                .collect(),
            _ => Vec::new(),
        };
        diagnostic
    }

    fn quoted(&self, name: &str) -> String {
        format!("`{}`", (self.name)(name))
    }

    fn message(&self, error: &Error) -> String {
        use Error::*;
        let name = |name: &str| self.quoted(name);
        let ty = |ty: &Type| format!("`{}`", ty.written(self));
        match error {
            Unknown {
                kind, name: own, ..
            } => format!("unknown {} {}", noun(*kind), name(own)),
            WrongKind {
                name: own,
                wanted,
                found,
            } => {
                let [wanted, found] = [wanted, found].map(|&kind| match kind {
                    NameKind::Value => "value",
                    _ => noun(kind),
                });
                format!("{} is a {found}, and a {wanted} is needed here", name(own))
            }
            ModeOutsideContract => "a mode can be referred to only in a contract".into(),
            DeclaredTwice { name: own, .. } => format!("{} is declared twice", name(own)),
            ImportedTwice(own) => format!("{} is imported more than once", name(own)),
            Mismatch { wanted, found, .. } => {
                format!("expected {}, found {}", ty(wanted), ty(found))
            }
            BadOperand { wanted, found } => {
                let wanted = match wanted {
                    Operand::Number => "a number",
                    Operand::Integer => "an integer",
                    Operand::Machine => "a machine integer",
                };
                format!("expected {wanted}, found {}", ty(found))
            }
            ValueCount { wanted, found } => {
                format!("expected {}, found {found}", counted(*wanted, "value"))
            }
            ListLength {
                callee,
                list,
                wanted,
                found,
            } => {
                let noun = match list {
                    List::Arguments => "argument",
                    List::Defaults => "default value",
                    List::Results => "result",
                };
                let wanted = counted(*wanted, noun);
                format!("{} needs {wanted}, but has {found} here", name(callee))
            }
            NotARecord(found) => format!("{} is not a record", ty(found)),
            HasNoFields(found) => format!("{} is not a record, so it has no fields", ty(found)),
            MissingField(field) => format!("the field {} has no value", name(field)),
            NotAnArray(found) => format!("expected an array, found {}", ty(found)),
            HasNoIndex(found) => format!("{} is not an array, so it has no index", ty(found)),
            BadTupleIndex { last } => {
                format!("expected a constant from 0 to {last} for this tuple")
            }
            NegativeSize(size) => format!("an array cannot have {size} cells"),
            NoSuchBits { ty: own, high, low } => format!("{} has no bits {high} to {low}", ty(own)),
            IncompleteMerge(clock) => {
                format!(
                    "this `merge` needs one case for each value of {}",
                    ty(clock)
                )
            }
            WrongClock => "this is not the clock of its case".into(),
            NotAParameter(own) => {
                format!("{} is not a parameter, so it cannot be an input", name(own))
            }
            CannotBeDefined(own) => {
                format!(
                    "{} is a parameter or a constant, so it cannot have an equation",
                    name(own)
                )
            }
            DefinedTwice { name: own, .. } => format!("{} has two equations", name(own)),
            NoEquation(own) | Unconstrained(own) => format!("{} has no equation", name(own)),
            NoEquationInBranch(own) => {
                format!(
                    "{} has no equation in some branches of this block",
                    name(own)
                )
            }
            NotInFrame(own) => format!("{} is not in the frame's list", name(own)),
            LastOutsideFrame => "`last` needs a variable, and a frame block around it".into(),
            Recursive(own) => format!("{} is defined in terms of itself", name(own)),
            Circular { name: own, .. } => {
                format!("{} depends on itself in the same step", name(own))
            }
            MissingExpression => "expected an expression".into(),
            Unsupported(construct) => format!("not supported: {construct}"),
            Limit(limit) => past(*limit),
            UnguardedPre(_) => {
                "this `pre` has no value at the first step, so the environment picks one".into()
            }
            NothingToKeep => "this has no first value to keep, so the environment picks one".into(),
            EmptySubrange { low, high } => {
                format!("this subrange is empty, since {low} is above {high}")
            }
            IndexOutOfRange { index, cells, .. } => {
                let (first, index) = (self.first_index, &**index + Number::from(self.first_index));
                match cells {
                    0 => format!("index {index} is outside this array, which has no cells"),
                    _ => format!(
                        "index {index} is outside this array, which runs from {first} to {}",
                        first + cells - 1
                    ),
                }
            }
            LooseArrow => "`->` binds more loosely than the comparison before it, which therefore holds only at the first step".into(),
            IgnoredProperty => {
                "only `--%PROPERTY` is a property to JKind, so this is not checked".into()
            }
            AssumptionOnOutput(own) => {
                format!(
                    "this assumption reads the output {} in the current step",
                    name(own)
                )
            }
        }
    }

    fn with_fix(&self, mut diagnostic: Diagnostic, error: &Error) -> Diagnostic {
        match error {
            Error::Unknown {
                meant: Some(meant), ..
            } => {
                let meant = (self.name)(meant);
                (diagnostic.with_hint(format!("did you mean `{meant}`?"))).with_replacement(&meant)
            }
            Error::Mismatch {
                wanted: Type::Real,
                literal: Some(number),
                ..
            } => {
                let real = format!("{number}.0");
                (diagnostic.with_hint(format!("write `{real}` for a real"))).with_replacement(&real)
            }
            Error::LooseArrow => {
                let (title, edits) = (
                    "Put brackets round it".into(),
                    bracketed(diagnostic.span, "(".into()),
                );
                diagnostic.fixes.push(Fix { title, edits });
                diagnostic
            }
            Error::UnguardedPre(ty) => {
                diagnostic
                    .fixes
                    .extend(self.initialisation(diagnostic.span, ty));
                diagnostic
            }
            _ => diagnostic,
        }
    }

    fn initialisation(&self, span: Span, ty: &Type) -> Option<Fix> {
        let first = match ty {
            Type::Bool => "false".into(),
            Type::Int => "0".into(),
            Type::Real => "0.0".into(),
            Type::Enum(named) => (self.name)(named.members.first()?),
            _ => return None,
        };
        Some(Fix {
            title: format!("Start it at `{first}`"),
            edits: bracketed(span, format!("({first} -> ")),
        })
    }
}

fn bracketed(span: Span, opening: String) -> Vec<Edit> {
    vec![Edit::before(span, opening), Edit::after(span, ")".into())]
}

fn hint(error: &Error) -> Option<&'static str> {
    use Error::*;
    Some(match error {
        Mismatch {
            wanted: Type::Real,
            found: Type::Int,
            ..
        } => "convert it with `real(…)`",
        BadOperand {
            wanted: Operand::Integer,
            found: Type::Real,
        } => "reals are divided with `/`",
        BadOperand {
            wanted: Operand::Machine,
            found: Type::Bool,
        } => "the Boolean operators are `and`, `or` and `not`",
        NoEquationInBranch(_) => "in a `frame` block it would keep its last value there",
        Circular { .. } => "use `pre` to read a value from the step before",
        Unsupported(_) => "a contract that uses this is not checked",
        UnguardedPre(_) => "give it a first value with `->`",
        Unconstrained(_) => "where a contract calls this node, the environment picks its value",
        IndexOutOfRange {
            is_update: true, ..
        } => "this update changes nothing",
        IndexOutOfRange { .. } => "the environment picks the value that it reads",
        LooseArrow => "put brackets round this, or round the comparison if that is meant",
        IgnoredProperty => "write `--%PROPERTY name;` to make it a guarantee",
        AssumptionOnOutput(_) => {
            "an input is then legal if some output satisfies it, and the component must keep it \
             true; `pre` reads the step before"
        }
        _ => return None,
    })
}

fn past(limit: Limit) -> String {
    use limits::*;
    match limit {
        Limit::Scalars => format!("this holds more than the limit of {SCALARS} scalars"),
        Limit::TypeNesting => format!("this type is nested more than {STRUCTURE_NESTING} deep"),
        Limit::MachineBits => format!("this has more than {MACHINE_BITS} bits"),
        Limit::NumberBits => format!("this makes a number of more than {NUMBER_BITS} bits"),
        Limit::ContractSize => format!(
            "this contract has more than the limit of {INLINED_SIZE} operations once its calls, \
             arrays and quantifiers are written out"
        ),
        Limit::FileSize => {
            format!("the contracts before this one use up a file's {FILE_INLINED_SIZE} operations")
        }
        Limit::DependencyChain => {
            format!("this contract has a chain of more than {INLINED_DEPTH} dependencies")
        }
    }
}

fn noun(kind: NameKind) -> &'static str {
    match kind {
        NameKind::Value => "name",
        NameKind::Variable => "variable",
        NameKind::Type => "type",
        NameKind::Node => "node",
        NameKind::Contract => "contract",
        NameKind::Field => "field",
        NameKind::Mode => "mode",
        NameKind::Import => "import",
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

//! How problems are told.

use super::super::dialect::AGREE;
use super::advice::{Advice, suggest, unsupported};
use super::modes::MOST_MODES;
use super::problem::{Construct, Fault, Flaw, Problem};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::limits::STRUCTURE_NESTING;
use crate::typing::error::Error;

pub fn diagnostic(advice: &mut Advice, Problem { span, fault }: &Problem) -> Diagnostic {
    let span = *span;
    let error = |code, message: &str| Diagnostic::error(code, span, message);
    match &**fault {
        Fault::Unknown(unknown) => advice.unknown(unknown, span),
        Fault::NoPackage(name) => advice.no_package(name, span),
        Fault::NoMember {
            owner,
            kind,
            name,
            nearest,
        } => {
            let message = format!("`{owner}` has no {kind} `{name}`");
            suggest(error(Code::UnknownName, &message), nearest.as_deref())
        }
        Fault::Ambiguous(name, [one, other]) => error(
            Code::UnknownName,
            &format!("`{name}` could be `{one}` or `{other}`"),
        )
        .with_hint("write it in the case in which it is declared"),
        Fault::Duplicate(name, first) => {
            let (name, first) = (name.clone(), *first);
            AGREE
                .wording
                .diagnostic(&Error::DeclaredTwice { name, first }, span)
        }
        Fault::Flawed(name, flaw) => flawed(name, *flaw, span),
        Fault::Unusable(name, why) => {
            let why = diagnostic(advice, why);
            let mut related = vec![(why.span, "because of this".to_owned())];
            related.extend(why.related);
            Diagnostic {
                hint: why.hint,
                related,
                ..error(why.code, &format!("cannot use `{name}`: {}", why.message))
            }
        }
        Fault::Unsupported(construct) => unsupported(span, construct_name(*construct)),
        Fault::NotAnEventPort => error(
            Code::TypeMismatch,
            "expected an event port of this component",
        ),
        Fault::AssertInType => error(
            Code::Definition,
            "this statement belongs in an implementation",
        )
        .with_hint("in a type, use `assume` or `guarantee`"),
        Fault::TooManyPorts => error(
            Code::Limit,
            "these feature groups are nested too deeply, or hold too many ports",
        ),
        Fault::TooManyModes => error(
            Code::Limit,
            &format!("this component has annexes for more than {MOST_MODES} modes"),
        ),
    }
}

fn flawed(name: &str, flaw: Flaw, span: Span) -> Diagnostic {
    let error =
        |code, predicate: &str| Diagnostic::error(code, span, format!("`{name}` {predicate}"));
    let mismatch = |predicate: &str| error(Code::TypeMismatch, predicate);
    match flaw {
        Flaw::HoldsItself => error(Code::Cycle, "holds itself"),
        Flaw::ExtendsItself => error(Code::Cycle, &format!("extends itself, or more than {STRUCTURE_NESTING} others")),
        Flaw::HasSyntaxError => error(Code::Syntax, "has a syntax error"),
        Flaw::Opaque => mismatch("does not say what its values are").with_hint(
            "name a data implementation with subcomponents, or give the type a `Data_Model::Data_Representation`",
        ),
        Flaw::NeedsList(property) => mismatch(&format!("needs a list as its `Data_Model::{property}`")),
        Flaw::NeedsRange(property) => mismatch(&format!("needs `low .. high` as its `Data_Model::{property}`")),
        Flaw::BadRange => mismatch("has a range that is empty or of the wrong type"),
        Flaw::BadBaseType => mismatch("needs a classifier as its base type"),
        Flaw::BadEnumerators => mismatch("needs strings as its enumerators"),
        Flaw::NoPort => mismatch("is not a port"),
        Flaw::NoData => mismatch(&format!("has no data; write `event({name})`")),
        Flaw::NoDataType => mismatch("has no data type"),
        Flaw::NoGroupType => mismatch("has no feature group type"),
        Flaw::IsGroup => mismatch("is a feature group; name one of its ports"),
        Flaw::NoEnumeration => mismatch("is not an enumeration"),
        Flaw::NoConstant => mismatch(&format!("is no constant; write `Get_Property(this, {name})`")),
        Flaw::HiddenVariable => error(Code::UnknownName, "belongs to the component, and no function, node or constant can read it").with_hint("pass it as an argument, or use `eq`"),
Flaw::OutsideComponent => mismatch("has no meaning outside a component"),
    }
}

fn construct_name(construct: Construct) -> &'static str {
    match construct {
        Construct::InOutPort => "`in out` ports",
        Construct::GroupArray => "arrays of feature groups",
        Construct::Prototype => "a prototype as a classifier",
        Construct::ComponentAsType => "a component or a feature group as a type",
        Construct::EnumeratorsOnSubcomponent => "enumerators on a subcomponent",
        Construct::SeveralDimensions => "an AADL array with several dimensions",
        Construct::OddSize => "an array whose size is not a positive integer",
        Construct::OddBound => "a size or bound that is not a number",
        Construct::OddPropertyValue => "a property value that is not one Boolean or number",
        Construct::OddOpenProperty => "a property that is no Boolean or number",
        Construct::RealTime => "real-time expressions",
        Construct::Tag => "AGREE's tags `_CLK`, `_INSERT`, `_REMOVE` and `_COUNT`",
    }
}

//! Texts that can be read in two ways.

use super::{Answer, Checker, Meaning, Typed};
use crate::source::Severity;
use crate::syntax::tree::{Ambiguity, ExprId, Namespace};
use crate::typing::types::Type;

impl Checker<'_, '_> {
    pub fn either(&mut self, ambiguity: &Ambiguity, operands: &[ExprId]) -> Typed {
        let is_second = match ambiguity {
            Ambiguity::Minus => return self.both_readings(operands[0], operands[1]),
            Ambiguity::CastOfArrow => {
                let later = self.with(|c| &mut c.guarded, true, |c| c.expression(operands[2]));
                later == Type::Int
            }
            Ambiguity::Declared(namespace, name) => {
                let mut binders = self.context.binders.iter();
                let is_local = *namespace == Namespace::Value
                    && (self.find_variable(name).is_some()
                        || binders.any(|(own, _)| own.text == *name));
                is_local || self.peek(*namespace, name) != Answer::Missing
            }
        };
        let chosen = operands[usize::from(is_second)];
        Typed {
            ty: self.expression(chosen),
            meaning: Meaning::Reading(chosen),
        }
    }

    /// Leaves the choice to the dialect, unless only the first is well typed.
    fn both_readings(&mut self, first: ExprId, second: ExprId) -> Typed {
        let ty = self.expression(first);
        let (problems, counts) = (self.out.problems.len(), self.problem_counts);
        let same_type = self.expression(second) == ty;
        let mut added = self.out.problems.drain(problems..);
        let is_open = same_type && added.all(|p| p.error.severity() != Severity::Error);
        self.problem_counts = counts;
        let meaning = if is_open {
            Meaning::Plain
        } else {
            Meaning::Reading(first)
        };
        Typed { ty, meaning }
    }
}

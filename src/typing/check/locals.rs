//! A subrange or refinement on a local variable is part of the node's contract, and its equation
//! is not. So such a type counts as part of the header, on which both contract and body depend.

use super::{Checker, Use};
use crate::syntax::tree::Part;

impl Checker<'_, '_> {
    /// Checks the type of a local, or a part of it. `check` tells whether that restricts it.
    pub fn in_local_type(&mut self, check: impl FnOnce(&mut Self) -> bool) {
        let (outer, problems) = (self.asked.replace(Vec::new()), self.out.problems.len());
        let restricts = check(self);
        let asked = std::mem::replace(&mut self.asked, outer);
        if !restricts {
            return;
        }
        for problem in &mut self.out.problems[problems..] {
            problem.part = Part::Header;
        }
        for (namespace, name) in asked.into_iter().flatten() {
            let answer = (self.lookup)(namespace, &name);
            let used = self.out.uses.entry((namespace, name, Part::Header));
            used.or_insert(Use { answer, count: 1 });
        }
    }
}

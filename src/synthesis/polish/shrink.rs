//! Drops the parts of an output's term that it can do without.

use rustc_hash::FxHashSet;

use super::Polisher;
use super::judge::Group;
use crate::contract::{Op, Sort, Term, Terms};

impl Polisher<'_> {
    /// Large parts go first, since all that is in them goes too.
    pub(super) fn shrink(&mut self, group: &mut Group, output: Term) {
        let mut tried = FxHashSet::default();
        'changed: loop {
            let whole = group.outputs[&output];
            for part in self.parts(whole) {
                for smaller in smaller(&mut self.p.terms, part, &mut tried) {
                    if self.judge.is_tired(self.p) {
                        return;
                    }
                    let proposal = self.p.terms.replace(whole, part, smaller);
                    let tidy = self.tidier.apply(&mut self.p.terms, proposal);
                    let blind = self.presentable(tidy);
                    if self.adopt_if_plainer(group, output, blind)
                        || tidy != blind
                            && self.sight.reads_hidden(&mut self.p.terms, whole)
                            && self.adopt_if_plainer(group, output, tidy)
                    {
                        continue 'changed;
                    }
                }
            }
            return;
        }
    }

    /// The terms in `whole`, users first. A ghost stays in one piece.
    fn parts(&mut self, whole: Term) -> Vec<Term> {
        let terms = &mut self.p.terms;
        let (mut parts, mut reached) = (Vec::new(), FxHashSet::from_iter([whole]));
        for term in terms.cone([whole]).into_iter().rev() {
            if !reached.contains(&term) || terms.as_constant(term).is_some() {
                continue;
            }
            parts.push(term);
            if !self.labels.ghosts.contains_key(&term) || self.sight.reads_hidden(terms, term) {
                reached.extend(terms.operands(term));
            }
        }
        self.judge.spend(parts.len());
        parts
    }
}

/// What might take the place of `part`, but for what has been `tried`. A part changes whenever one
/// inside it does, so dropping an operand is tried once for each operator and not for each part.
fn smaller(
    terms: &mut Terms,
    part: Term,
    tried: &mut FxHashSet<(Option<Op>, Term)>,
) -> impl Iterator<Item = Term> + use<> {
    let (op, operands) = (terms.op(part), terms.operands(part).to_vec());
    let mut found = Vec::new();
    if tried.insert((None, part)) {
        match terms.sort(part) {
            Sort::Bool => found.extend([Term::FALSE, Term::TRUE]),
            sort => found.push(terms.number(0, sort)),
        }
        found.extend(
            operands
                .iter()
                .skip(1)
                .rev()
                .filter(|_| op == Some(Op::Ite)),
        );
    }
    if let Some(op @ (Op::And | Op::Or)) = op {
        for &dropped in operands.iter().filter(|&&t| tried.insert((Some(op), t))) {
            let rest = Vec::from_iter(operands.iter().copied().filter(|&t| t != dropped));
            found.push(terms.apply(op, &rest));
        }
    }
    found.into_iter()
}

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Term, Terms};

/// Replaces terms by others, all at once. Shared subterms are rewritten once.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    images: FxHashMap<Term, Term>,
}

impl FromIterator<(Term, Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        Self {
            images: pairs.into_iter().collect(),
        }
    }
}

impl Substitution {
    /// `term` must not be part of anything that was rewritten before.
    pub fn insert(&mut self, term: Term, image: Term) {
        self.images.insert(term, image);
    }

    pub fn apply(&mut self, terms: &mut Terms, root: Term) -> Term {
        if let Some(&image) = self.images.get(&root) {
            return image;
        }
        for term in terms.cone_until([root], |t| self.images.contains_key(&t)) {
            let old = terms.operands(term);
            let new: SmallVec<[Term; 4]> = old.iter().map(|t| self.images[t]).collect();
            let image = match terms.op(term) {
                Some(op) if *new != *old => terms.apply(op, &new),
                _ => term,
            };
            self.images.insert(term, image);
        }
        self.images[&root]
    }

    pub fn apply_all(&mut self, terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
        roots.iter().map(|&root| self.apply(terms, root)).collect()
    }
}

impl Terms {
    pub fn replace(&mut self, root: Term, old: Term, new: Term) -> Term {
        Substitution::from_iter([(old, new)]).apply(self, root)
    }
}

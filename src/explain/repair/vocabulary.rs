//! What a new assumption may speak of.

use rustc_hash::FxHashSet;

use super::forbidden::Forbidden;
use crate::contract::{Contract, Role, Substitution, Term, Terms, VariableKind};
use crate::engine::Rules;
use crate::explain::print::Printer;

/// From the richest to the plainest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Words {
    /// Inputs, ghost variables, and the past of anything that has a name.
    History,
    /// The same, but nothing that depends on what the component did.
    OwnHistory,
    /// Current inputs and ghost variables.
    Ghosts,
    Inputs,
}

pub struct Vocabulary<'a> {
    /// The contract's rules, with each ghost variable that an assumption could read turned into
    /// an input that is assumed to equal its definition. Regions then come out in their terms.
    pub rules: Rules,
    pub printer: Printer<'a>,
    /// Each such input with the term that it stands for.
    ghosts: Vec<(Term, Term)>,
    /// The leaves that depend on earlier outputs.
    steered: FxHashSet<Term>,
    constants: Vec<Term>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(terms: &mut Terms, contract: &'a Contract, original: &Rules) -> Self {
        let mut printer = Printer::for_source(contract);
        let mut rules = with_chosen_constants(terms, contract, original.clone());
        let reach = rules.reach(terms, rules.guarantees.iter().copied());
        let unchosen = terms.readers(reach.iter().copied(), |leaf| rules.is_output(leaf));
        let mut ghosts = Vec::new();
        for signal in contract
            .signals
            .iter()
            .filter(|signal| signal.role == Role::Ghost)
        {
            let term = signal.term;
            if printer
                .signal(term)
                .is_some_and(|named| std::ptr::eq(named, signal))
                && reach.contains(&term)
                && !unchosen.contains(&term)
                && terms.op(term).is_some()
            {
                let input = rules.twin(terms, term, VariableKind::Input);
                printer.alias(input, signal);
                ghosts.push((input, term));
            }
        }
        let mut named: Substitution = ghosts.iter().map(|&(input, term)| (term, input)).collect();
        rules.rewrite(terms, &mut named);
        for &(input, term) in &ghosts {
            let mut operands = terms.operands(term).to_vec();
            operands = named.apply_all(terms, &operands);
            let definition = terms.op(term).map_or(term, |op| terms.apply(op, &operands));
            rules.assumptions.push(terms.equal(input, definition));
        }
        let leaves = original
            .variables
            .keys()
            .map(|&leaf| (leaf, leaf))
            .chain(ghosts.iter().copied());
        let is_steered = |term| {
            original
                .support(terms, [term])
                .into_iter()
                .any(|l| original.is_output(l))
        };
        let steered = leaves
            .filter(|&(_, term)| is_steered(term))
            .map(|(leaf, _)| leaf)
            .collect();
        Self {
            rules,
            printer,
            ghosts,
            steered,
            constants: free_constants(contract).collect(),
        }
    }

    /// Whether `words` can name `leaf` at the first step, or at later ones.
    pub fn can_name(&self, terms: &Terms, words: Words, leaf: Term, is_first: bool) -> bool {
        let signal = self.printer.signal(leaf);
        let allowed = match words {
            Words::History => true,
            Words::OwnHistory => !self.steered.contains(&leaf),
            Words::Ghosts => signal.is_some() && !self.steered.contains(&leaf),
            Words::Inputs => signal.is_some_and(|signal| signal.role == Role::Input),
        };
        allowed && self.printer.text(terms, leaf, !is_first).is_some()
    }

    /// Whether `literals` read no variable but free constants.
    pub fn are_constants(&self, terms: &Terms, literals: &[Term]) -> bool {
        let mut leaves = terms.leaves(literals.iter().copied()).into_iter();
        leaves.all(|leaf| leaf == Term::FIRST || self.constants.contains(&leaf))
    }

    /// The assumption that forbids these situations, in the contract's own terms.
    pub fn expanded(&self, terms: &mut Terms, forbidden: &Forbidden) -> Term {
        let assumption = forbidden.assumption(terms);
        self.expand(terms, assumption)
    }

    /// `formula` in the contract's own terms.
    pub fn expand(&self, terms: &mut Terms, formula: Term) -> Term {
        Substitution::from_iter(self.ghosts.iter().copied()).apply(terms, formula)
    }
}

/// Makes each free constant an input that never changes, which an assumption may then restrict.
pub fn with_chosen_constants(terms: &mut Terms, contract: &Contract, mut rules: Rules) -> Rules {
    let roots = rules
        .assumptions
        .iter()
        .chain(contract.guarantees.iter().map(|one| &one.term));
    let read = rules.reach(terms, roots.copied());
    for constant in free_constants(contract).filter(|constant| read.contains(constant)) {
        rules.set_kind(constant, VariableKind::Input);
        let before = rules.delay(terms, constant);
        let stays = terms.equal(constant, before);
        rules
            .assumptions
            .push(terms.ite(Term::FIRST, Term::TRUE, stays));
    }
    rules
}

fn free_constants(contract: &Contract) -> impl Iterator<Item = Term> {
    let inputs = contract
        .signals
        .iter()
        .filter(|one| one.role == Role::Input && one.writable);
    inputs.map(|signal| signal.term).filter(|&leaf| {
        (contract.variable(leaf))
            .is_some_and(|one| one.kind == VariableKind::Register { next: leaf })
    })
}

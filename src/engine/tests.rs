//! Damages the proofs that the engines find, and expects the checker to refuse each.

use std::time::{Duration, Instant};

use super::{Decider, Decision, Question, Rules};
use crate::contract::{Attack, Contract, Descent, Move, Sort, Stage, Strategy, Term, Terms};
use crate::languages::lustre::Lustre;
use crate::outcome::{Options, Reason};
use crate::solver::{Prover, Stop};
use crate::workspace::Workspace;

/// A tank that must be drained before it can overflow.
const TANK: &str = "node imported N(inflow: int) returns (drain, level: int); con
    assume 0 <= inflow and inflow <= 3;
    guarantee level = (0 -> pre level + inflow - pre drain);
    guarantee 0 <= drain and drain <= 3;
    guarantee level <= 10; noc";
/// The environment wins by asking for a thousand steps.
const TIMER: &str =
    "node imported N(ask: bool; other: subrange [1, 2] of int) returns (ok: bool); con
    var waited: int = if ask then (0 -> pre waited) + 1 else 0;
    guarantee waited >= 1000 => ok;
    guarantee ask => not ok; noc";

struct Case {
    p: Prover,
    contract: Contract,
    rules: Rules,
    clauses: Vec<usize>,
    decision: Decision,
}

impl Case {
    fn new(source: &str) -> Self {
        let mut workspace = Workspace::default();
        let file = workspace.open(None, &Lustre, source.to_owned());
        let contract = Contract::clone(&workspace.lower(file).contracts[0]);
        let deadline = Instant::now() + Duration::from_secs(600);
        let mut p = Prover::new(contract.terms.clone(), deadline);
        let rules = Rules::new(&mut p.terms, &contract);
        let clauses = rules.all_clauses();
        let question = Question::new(&rules, &clauses);
        let decision = Decider::new(&Options::default()).decide(&mut p, question, &|_| {});
        assert!(decision.is_verdict());
        Self {
            p,
            contract,
            rules,
            clauses,
            decision,
        }
    }

    fn signal(&self, name: &str) -> Term {
        let mut signals = self.contract.signals.iter();
        signals.find(|signal| signal.name == name).unwrap().term
    }

    fn strategy(&mut self) -> (&mut Terms, &mut Strategy) {
        let Decision::Realizable(_, strategy) = &mut self.decision else {
            panic!("not realizable");
        };
        (&mut self.p.terms, strategy)
    }

    fn attack(&mut self) -> (&mut Terms, &mut Attack) {
        let Decision::Unrealizable(refutation) = &mut self.decision else {
            panic!("not unrealizable");
        };
        (&mut self.p.terms, &mut refutation.attack)
    }

    fn first_move(&mut self) -> &mut Move {
        match &mut self.attack().1.stages[0] {
            Stage::Layer(moves) => &mut moves[0],
            Stage::Descent(_) => panic!("no layer"),
        }
    }

    fn descent(&mut self) -> (&mut Terms, &mut Descent) {
        let (terms, attack) = self.attack();
        let descent = attack.stages.iter_mut().find_map(|stage| match stage {
            Stage::Descent(descent) => Some(descent),
            Stage::Layer(_) => None,
        });
        (terms, descent.unwrap())
    }

    #[track_caller]
    fn assert_refused(mut self, claim: &str) {
        let mut decider = Decider::new(&Options::default());
        let question = Question::new(&self.rules, &self.clauses);
        let Decision::Unknown { stop, .. } = decider.checked(&mut self.p, question, self.decision)
        else {
            panic!("a damaged proof was accepted");
        };
        let message = decider.failure.unwrap();
        assert!(message.contains(claim), "{message}");
        assert_eq!(stop, Stop::Unknown(Reason::Solver(message)));
    }
}

#[test]
fn a_region_that_is_too_wide_assert_refused() {
    let mut case = Case::new(TANK);
    case.strategy().1.basis.invariant.clear();
    case.assert_refused("a choice is made only where it applies");

    let mut case = Case::new(TIMER);
    case.first_move().region = Term::TRUE;
    case.assert_refused("a move is legal and forcing");

    let mut case = Case::new(TIMER);
    (case.first_move().region, case.first_move().forcing) = (Term::TRUE, Term::TRUE);
    case.assert_refused("every reply to a move");
}

#[test]
fn a_region_that_the_play_leaves_assert_refused() {
    let mut case = Case::new(TANK);
    case.strategy().1.basis.invariant.push(Term::FALSE);
    case.assert_refused("the next state satisfies the invariant");

    let mut case = Case::new(TIMER);
    case.attack().1.basis.invariant.push(Term::FALSE);
    case.assert_refused("the next state satisfies the invariant");
}

#[test]
fn a_wrong_move_assert_refused() {
    let mut case = Case::new(TANK);
    let drain = case.signal("drain");
    let (terms, strategy) = case.strategy();
    strategy.choices[1][0].options = vec![vec![(drain, terms.number(0, Sort::Int))]];
    case.assert_refused("some option of a choice keeps its promise");

    let mut case = Case::new(TIMER);
    case.first_move().picks = vec![(case.signal("ask"), Term::FALSE)];
    case.assert_refused("a move is legal and forcing");
}

#[test]
fn an_illegal_input_assert_refused_even_outside_the_attacked_group() {
    let mut case = Case::new(TIMER);
    case.attack().1.steady.clear();
    case.assert_refused("a move is legal and forcing");

    let mut case = Case::new(TIMER);
    let other = case.signal("other");
    case.attack().1.opening.retain(|pick| pick.0 != other);
    case.assert_refused("the opening is legal");
}

#[test]
fn a_rank_that_does_not_fall_assert_refused() {
    let mut case = Case::new(TIMER);
    let (terms, descent) = case.descent();
    let doubled = terms.scale(2, descent.rank);
    descent.members = terms.replace(descent.members, descent.rank, doubled);
    case.assert_refused("it does not show");

    let mut case = Case::new(TIMER);
    let (_, descent) = case.descent();
    (descent.members, descent.stages) = (Term::TRUE, Vec::new());
    case.assert_refused("a rank cannot fall for ever");

    let mut case = Case::new(TIMER);
    case.descent().1.stages.clear();
    case.assert_refused("each member of a rank has a move");
}

#[test]
fn an_attack_that_lacks_its_stages_assert_refused() {
    let mut case = Case::new(TIMER);
    case.attack().1.stages.truncate(1);
    case.assert_refused("every reply to the opening");
}

#[test]
fn a_player_may_neither_pick_nor_foresee_the_moves_of_the_other() {
    let mut case = Case::new(TANK);
    let inflow = case.signal("inflow");
    let (terms, strategy) = case.strategy();
    strategy.choices[1][0].options[0].push((inflow, terms.number(0, Sort::Int)));
    case.assert_refused("picks only its own variables");

    let mut case = Case::new(TIMER);
    let ok = case.signal("ok");
    case.first_move().picks.push((ok, Term::TRUE));
    case.assert_refused("picks only its own variables");

    let mut case = Case::new(TIMER);
    case.first_move().picks = vec![(case.signal("ask"), case.signal("ok"))];
    case.assert_refused("depend on the state alone");
}

#[test]
fn an_output_is_picked_once_and_not_from_itself() {
    let mut case = Case::new(TANK);
    let again = case.strategy().1.choices[1][0].clone();
    case.strategy().1.choices[1].push(again);
    case.assert_refused("each once and in turn");

    let mut case = Case::new(TANK);
    let level = case.signal("level");
    let (terms, strategy) = case.strategy();
    strategy.basis.definitions[1] = vec![vec![(level, terms.scale(2, level))]];
    case.assert_refused("each once and in turn");
}

#[test]
fn a_wrong_simplification_assert_refused() {
    let mut case = Case::new(TANK);
    let level = case.signal("level");
    let (terms, strategy) = case.strategy();
    strategy.basis.definitions[0] = vec![vec![(level, terms.number(-1, Sort::Int))]];
    case.assert_refused("the strategy keeps the guarantees");

    let mut case = Case::new(TIMER);
    let ok = case.signal("ok");
    case.attack().1.basis.definitions[1].push(vec![(ok, Term::TRUE)]);
    case.assert_refused("the guarantees define these outputs");

    let mut case = Case::new(TIMER);
    let mut registers = case.rules.variables.keys().copied();
    let waited = registers.find(|&v| case.rules.next(v).is_some()).unwrap();
    let (terms, attack) = case.attack();
    (attack.basis.aliases).push(vec![(waited, terms.number(1000, Sort::Int))]);
    case.assert_refused("the next state satisfies the invariant");
}

#[test]
fn a_proof_holds_only_for_the_guarantees_that_it_is_about() {
    let mut case = Case::new(TIMER);
    case.clauses.remove(0);
    case.assert_refused("it does not show");

    let mut case = Case::new(TANK);
    let (level, terms) = (case.signal("level"), &mut case.p.terms);
    let low = terms.number(2, Sort::Int);
    case.rules.guarantees[2] = terms.at_most(level, low);
    case.assert_refused("the strategy keeps the guarantees");
}

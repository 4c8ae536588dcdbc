use std::time::{Duration, Instant};

use super::attractor::Ending;
use super::board::Winner;
use super::search::{Effort, Search};
use super::{evidence, pressure};
use crate::contract::{Proof, Sort, Stage, Term};
use crate::engine::{Decider, Decision, Game, Question, Rules};
use crate::languages::lustre::Lustre;
use crate::outcome::{Engine, Options};
use crate::proof::{Checker, Rejection};
use crate::solver::{Attempt, Prover};
use crate::workspace::Workspace;

struct Case {
    p: Prover,
    rules: Rules,
    game: Game,
}

impl Case {
    fn new(source: &str) -> Self {
        let mut workspace = Workspace::default();
        let file = workspace.open(None, &Lustre, source.to_owned());
        let contract = &workspace.lower(file).contracts[0];
        let deadline = Instant::now() + Duration::from_secs(600);
        let mut p = Prover::new(contract.terms.clone(), deadline);
        let rules = Rules::new(&mut p.terms, contract);
        let game = rules.game(&mut p.terms, &rules.all_clauses());
        Self { p, rules, game }
    }

    fn prove(&mut self) -> Attempt<Proof> {
        super::search::run(&mut self.p, &self.game, Effort::Unlimited, &|_| {})
    }

    fn check(&mut self, proof: &Proof) -> Result<(), Rejection> {
        Checker::default().check(&mut self.p, &self.rules, &self.rules.all_clauses(), proof)
    }

    /// Z3 gets no query, so the diagrams must show every obligation.
    #[track_caller]
    fn is_realizable_by(&mut self, proof: &Proof) -> bool {
        let clauses = self.rules.all_clauses();
        let check = |p: &mut Prover| Checker::default().check(p, &self.rules, &clauses, proof);
        assert_eq!(self.p.allowing(0, check), Ok(()));
        matches!(proof, Proof::Realizable(_))
    }
}

/// Likewise without Z3.
#[track_caller]
fn is_realizable(source: &str) -> bool {
    let Case { mut p, rules, .. } = Case::new(source);
    let mut decider = Decider::new(&Options {
        engine: Engine::Diagrams,
        ..Options::default()
    });
    let clauses = rules.all_clauses();
    let decision = p.allowing(0, |p| {
        decider.decide(p, Question::new(&rules, &clauses), &|_| {})
    });
    assert!(decision.is_verdict(), "{decision}");
    matches!(decision, Decision::Realizable(..))
}

/// Four clients, none of which may wait for more than `patience` steps.
fn arbiter(patience: u32) -> String {
    let client = |n| {
        format!(
            "var w{n}: int = if ask[{n}] and owner <> {n} then (0 -> pre w{n}) + 1 else 0;
             guarantee w{n} <= {patience}; guarantee owner = {n} => ask[{n}];"
        )
    };
    let clients: String = (0..4).map(client).collect();
    format!("node imported N(ask: bool^4) returns (owner: int); con {clients} noc")
}

#[test]
fn a_counter_that_is_only_compared_is_clamped() {
    let cooler = |limit| {
        format!(
            "node imported N(hot: bool) returns (on: bool); con
             var off: int = if on then 0 else (0 -> pre off) + 1;
             var waited: int = if hot and not on then (0 -> pre waited) + 1 else 0;
             guarantee on => hot and (true -> pre on or pre off >= 9);
             guarantee waited <= {limit}; noc"
        )
    };
    assert!(is_realizable(&cooler(8)));
    assert!(!is_realizable(&cooler(7)));
}

#[test]
fn machine_words_are_bits() {
    let register = |assumption| {
        format!(
            "node imported N(set, clear: uint32) returns (flags: uint32); con {assumption}
             guarantee (flags && set) = set and (flags && clear) = uint32 0;
             guarantee true -> (flags && !(set || clear)) = (pre flags && !(set || clear)); noc"
        )
    };
    assert!(is_realizable(&register(
        "assume (set && clear) = uint32 0;"
    )));
    assert!(!is_realizable(&register("")));
}

#[test]
fn reals_that_are_only_compared_are_cells() {
    let heater = |warm| {
        format!(
            "node imported N(t: real) returns (power: real); con
             guarantee t < 18.5 => power > 0.25 and power < 0.5;
             guarantee t > {warm} => power = 0.0; noc"
        )
    };
    assert!(is_realizable(&heater("18.5")));
    assert!(!is_realizable(&heater("18.4")));
}

#[test]
fn a_sum_of_real_inputs_has_a_cell_that_the_component_sees() {
    assert!(is_realizable(
        "node imported N(t, goal: real; mask: uint8) returns (word: uint8); con
         guarantee t - goal > 2.0 => (word && mask) = mask;
         guarantee t - goal < -2.0 => (word && mask) = uint8 0; noc"
    ));
}

#[test]
fn an_open_comparison_counts_against_whoever_is_to_win() {
    let with =
        |guarantee| format!("node imported N(x, y: int) returns (o: bool); con {guarantee} noc");
    assert!(is_realizable(&with(
        "guarantee x < y => o; guarantee o => x < y;"
    )));
    assert!(!is_realizable(&with(
        "guarantee x < y => o and not o; guarantee o;"
    )));
    assert!(
        Case::new(&with("guarantee x < y => o; guarantee y < x => not o;"))
            .prove()
            .is_err()
    );
}

#[test]
fn pressing_decides_an_arbiter_either_way() {
    for (patience, expected) in [(3, true), (2, false)] {
        let mut case = Case::new(&arbiter(patience));
        let mut search = Search::new(&mut case.p, &case.game, Effort::Unlimited).unwrap();
        let mut found = search.start(&case.p.terms, Winner::Component).unwrap();
        let Search { d, encoding, .. } = &mut search;
        assert!(found.advance(d, &mut encoding.circuit).unwrap().is_none());
        assert!(
            pressure::decide(d, encoding, &found, false)
                .unwrap()
                .is_none()
        );
        let (found, ending) = pressure::decide(d, encoding, &found, true)
            .unwrap()
            .unwrap();
        assert_eq!(matches!(ending, Ending::Closed), expected);
        let proof = evidence::proof(d, &mut case.p.terms, encoding, &case.game, found, ending);
        assert_eq!(case.is_realizable_by(&proof.unwrap()), expected);
    }
}

#[test]
fn a_proof_for_other_limits_is_refused() {
    for (proved, asked) in [(3, 2), (2, 3)] {
        let mut case = Case::new(&arbiter(proved));
        let proof = case.prove().unwrap();
        let [old, new] = [proved, asked].map(|limit| case.p.terms.number(limit, Sort::Int));
        for clause in [0, 2, 4, 6] {
            let waited = case.p.terms.operands(case.rules.guarantees[clause])[0];
            assert_eq!(
                case.rules.guarantees[clause],
                case.p.terms.at_most(waited, old)
            );
            case.rules.guarantees[clause] = case.p.terms.at_most(waited, new);
        }
        assert!(matches!(case.check(&proof), Err(Rejection::Wrong(_))));
    }
}

#[test]
fn bad_advice_does_not_get_a_damaged_proof_accepted() {
    let mut case = Case::new(&arbiter(2));
    let Proof::Unrealizable(mut attack) = case.prove().unwrap() else {
        panic!("not unrealizable");
    };
    let layout = &mut attack.basis.layouts[0];
    layout
        .windows
        .iter_mut()
        .for_each(|(_, window)| window.width = 1);
    let bit = layout.next[0].0;
    layout.next.iter_mut().for_each(|next| next.0 = bit);
    assert_eq!(case.check(&Proof::Unrealizable(attack.clone())), Ok(()));
    let Stage::Layer(moves) = &mut attack.stages[0] else {
        panic!("no layer");
    };
    (moves[0].region, moves[0].forcing) = (Term::TRUE, Term::TRUE);
    let checked = case.check(&Proof::Unrealizable(attack));
    assert!(matches!(checked, Err(Rejection::Wrong(_))));
}

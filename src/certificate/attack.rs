//! The certificate of an unrealizable contract: the environment's moves, and why they win.

use super::expression::{Doc, Names, junction, list};
use super::game::{KEPT, LEGAL};
use super::script::{Predicate, Script};
use super::{OBLIGATIONS, basis};
use crate::contract::{Assignment, Attack, Op, Sort, Stage, Term};

const ABOUT_STAGES: &str = "\
The stages. At a later step the environment plays the move of the first region that the state is
in. Then no reply keeps the guarantees, or else the next state is in an earlier stage.";

/// A stage as the script names it.
struct Written {
    number: String,
    moves: Vec<WrittenMove>,
    descent: Option<WrittenDescent>,
}

struct WrittenMove {
    region: Predicate,
    symbol: String,
}

struct WrittenDescent {
    members: Predicate,
    lower_members: Predicate,
    is_natural: Doc,
    stages: Vec<Written>,
}

pub fn write(script: &mut Script, attack: &Attack) {
    let invariant = basis::write(script, &attack.basis);
    let mut picked: Vec<Term> = attack.steady.iter().map(|pick| pick.1).collect();
    picked_values(&attack.stages, &mut picked);
    script.section(&picked, Names::default());
    script.comment("The environment's first move. What a move leaves open may have any value.");
    define_move(script, "opening", &attack.opening);
    script.comment("What all its later moves have in common.");
    define_move(script, "steady", &attack.steady);
    if !attack.stages.is_empty() {
        script.comment(ABOUT_STAGES);
    }
    let stages = define_stages(script, &attack.stages, "");

    script.heading(OBLIGATIONS);
    basis::at_first_step(script, |script| {
        script.assume(Doc::text("opening"));
        script.show("the opening is legal.", Doc::text(LEGAL));
        script.assume(Doc::text(LEGAL));
        script.assume(Doc::text(KEPT));
        if stages.is_empty() {
            return script.refute("no reply to the opening keeps the guarantees.", []);
        }
        basis::show_invariant(script, &invariant);
        let moves = stages.iter().flat_map(|stage| &stage.moves);
        let entered = junction(Op::Or, moves.map(|m| script.next(&m.region)).collect());
        script.show("every reply to the opening leads into a stage.", entered);
    });
    if stages.is_empty() {
        return;
    }
    basis::at_later_steps(script, &invariant, |script| {
        script.assume(Doc::text("steady"));
        script.comment("First, that the environment always has a legal move.");
        script.scoped(|script| moves_exist(script, &stages));
        script.comment("Then, that its moves win against every reply that keeps the guarantees.");
        script.assume(Doc::text(LEGAL));
        script.assume(Doc::text(KEPT));
        basis::show_invariant(script, &invariant);
        moves_win(script, &stages, &[]);
    });
}

fn picked_values(stages: &[Stage], values: &mut Vec<Term>) {
    for stage in stages {
        values.extend(stage.moves().iter().flat_map(|m| &m.picks).map(|p| p.1));
        if let Stage::Descent(descent) = stage {
            picked_values(&descent.stages, values);
        }
    }
}

fn define_move(script: &mut Script, symbol: &str, picks: &Assignment) {
    let equation =
        |&(leaf, value): &(Term, Term)| list("=", [leaf, value].map(|t| script.expression(t)));
    let body = junction(Op::And, picks.iter().map(equation).collect());
    script.define(symbol, Sort::Bool, body);
}

fn define_stages(script: &mut Script, stages: &[Stage], outer: &str) -> Vec<Written> {
    let define =
        |(at, stage): (usize, &Stage)| define_stage(script, stage, format!("{outer}{}", at + 1));
    stages.iter().enumerate().map(define).collect()
}

fn define_stage(script: &mut Script, stage: &Stage, number: String) -> Written {
    let mut descent = None;
    if let Stage::Descent(own) = stage {
        script.comment(&format!(
            "Stage {number} counts down a rank. Its inner stages lead from the members of a rank to\n\
             those of the rank below, which count as earlier. Its own moves pick the rank to start at."
        ));
        if script.name(own.rank).is_none() {
            let symbol = script.symbols.fresh("rank.", "");
            script.declare(own.rank, symbol, "");
        }
        let zero = script.terms.number(0, script.terms.sort(own.rank));
        let is_natural = script.terms.at_most(zero, own.rank);
        let members = script.predicate(&format!("members.{number}"), own.members, |_| true);
        descent = Some(WrittenDescent {
            lower_members: members.with_one_less(own.rank),
            members,
            is_natural: script.expression(is_natural),
            stages: define_stages(script, &own.stages, &format!("{number}.")),
        });
    }
    script.comment(&format!("Stage {number}"));
    let mut moves = Vec::new();
    for (at, each) in stage.moves().iter().enumerate() {
        let (region, symbol) = ["region", "move"]
            .map(|it| format!("{it}.{number}_{}", at + 1))
            .into();
        let region = script.predicate(&region, each.region, |_| true);
        define_move(script, &symbol, &each.picks);
        moves.push(WrittenMove { region, symbol });
    }
    Written {
        number,
        moves,
        descent,
    }
}

/// Assumes that the state lies in no earlier stage.
fn moves_exist(script: &mut Script, stages: &[Written]) {
    for Written {
        number,
        moves,
        descent,
    } in stages
    {
        if let Some(descent) = descent {
            script.scoped(|script| {
                script.assume(script.now(&descent.members));
                let reason = format!("the rank of stage {number} cannot fall for ever.");
                script.show(&reason, descent.is_natural.clone());
                script.assume_not(script.now(&descent.lower_members));
                moves_exist(script, &descent.stages);
                script.refute(
                    &format!("the inner stages of {number} cover each rank."),
                    [],
                );
            });
        }
        for each in moves {
            let (goal, claim) = match descent {
                Some(descent) => (script.now(&descent.members), "gives its state a rank"),
                None => (Doc::text(LEGAL), "is legal"),
            };
            let premises = each
                .is_played(script)
                .into_iter()
                .chain([list("not", [goal])]);
            script.refute(&format!("{} {claim}.", each.symbol), premises);
            script.assume_not(script.now(&each.region));
        }
    }
}

/// Assumes a reply that leads into no earlier stage. Inner stages speak only of the states that
/// are members of the `ranks` around them.
fn moves_win(script: &mut Script, stages: &[Written], ranks: &[&Predicate]) {
    let assume_avoided = |script: &mut Script, states: &Predicate| {
        let all = ranks.iter().chain([&states]).map(|one| script.next(one));
        script.assume_not(junction(Op::And, all.collect()));
    };
    for Written { moves, descent, .. } in stages {
        if let Some(descent) = descent {
            script.scoped(|script| {
                script.assume(script.now(&descent.members));
                script.assume_not(script.now(&descent.lower_members));
                assume_avoided(script, &descent.lower_members);
                moves_win(
                    script,
                    &descent.stages,
                    &[ranks, &[&descent.members]].concat(),
                );
            });
        }
        for each in moves {
            if descent.is_none() {
                let reason = format!(
                    "every reply to {} leads into an earlier stage.",
                    each.symbol
                );
                script.refute(&reason, each.is_played(script));
            }
            script.assume_not(script.now(&each.region));
        }
        for each in moves {
            assume_avoided(script, &each.region);
        }
    }
}

impl WrittenMove {
    fn is_played(&self, script: &Script) -> [Doc; 2] {
        [script.now(&self.region), Doc::text(self.symbol.clone())]
    }
}

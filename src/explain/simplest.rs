//! Models with the values that a person would pick.

use dashu_base::Abs;

use crate::contract::{Evaluator, Number, Sort, Term, Value};
use crate::outcome::Reason;
use crate::solver::{Attempt, Prover, Solver, Stop};

/// A model in which as many leaves as possible have their value in `wished`, earlier ones first.
/// The others are as near to 0 as they can be, and whole if they can be.
pub fn simplest(
    p: &mut Prover,
    solver: &mut Solver,
    leaves: &[Term],
    wished: &mut Evaluator,
) -> Attempt<Option<Evaluator>> {
    let pins = wished.pins(&mut p.terms, leaves);
    solver.scoped(&[], |solver| {
        let preferred = match impatiently(p, solver, |p, solver| solver.prefer(p, pins.clone())) {
            Err(Stop::Effort) => solver.prefer(p, Vec::new()),
            preferred => preferred,
        };
        let Some((mut model, granted)) = preferred? else {
            return Ok(None);
        };
        solver.assert_all(&granted);
        for (&leaf, pin) in leaves
            .iter()
            .zip(&pins)
            .filter(|(_, pin)| !granted.contains(pin))
        {
            if !improve(p, solver, &mut model, *pin)? && p.terms.sort(leaf) != Sort::Bool {
                approach_zero(p, solver, &mut model, leaf)?;
            }
            solver.assert(model.pinned(&mut p.terms, leaf));
        }
        Ok(Some(model))
    })
}

/// Z3 can spend all the time on one nonlinear wish, and a plainer value is not worth that.
fn impatiently<T>(
    p: &mut Prover,
    solver: &mut Solver,
    ask: impl FnOnce(&mut Prover, &mut Solver) -> T,
) -> T {
    let asserted = p.terms.cone(solver.assertions().iter().copied());
    match asserted.into_iter().any(|term| p.terms.is_nonlinear(term)) {
        true => p.briefly(u64::MAX, |p| ask(p, solver)),
        false => ask(p, solver),
    }
}

/// Changes `model` so that `wish` holds, if it can.
fn improve(
    p: &mut Prover,
    solver: &mut Solver,
    model: &mut Evaluator,
    wish: Term,
) -> Attempt<bool> {
    if model.holds(&p.terms, wish) {
        return Ok(true);
    }
    match solver.scoped(&[wish], |solver| {
        impatiently(p, solver, |p, s| s.model(p, &[]))
    }) {
        Ok(Some(better)) => *model = better,
        Err(stop @ Stop::Unknown(Reason::Time)) => return Err(stop),
        _ => return Ok(false),
    }
    Ok(true)
}

fn approach_zero(
    p: &mut Prover,
    solver: &mut Solver,
    model: &mut Evaluator,
    leaf: Term,
) -> Attempt<()> {
    let size =
        |p: &Prover, model: &mut Evaluator| Number::from(model.number(&p.terms, leaf).abs().ceil());
    let mut too_small = Number::NEG_ONE;
    // A solver's own value is often the least already.
    let mut probe = size(p, model) - Number::ONE;
    while probe > too_small {
        let near = p.terms.within(leaf, &(-&probe, probe.clone()));
        if !improve(p, solver, model, near)? {
            too_small = probe;
        }
        probe = ((size(p, model) + &too_small) / Number::from(2))
            .floor()
            .into();
    }
    let size = size(p, model);
    let half_less = &size - Number::ONE / Number::from(2);
    let sort = p.terms.sort(leaf);
    for value in [size.clone(), -size, half_less.clone(), -half_less] {
        if sort == Sort::Real || value.is_int() {
            let value = p.terms.constant(Value::Number(value), sort);
            let wish = p.terms.equal(leaf, value);
            if improve(p, solver, model, wish)? {
                break;
            }
        }
    }
    Ok(())
}

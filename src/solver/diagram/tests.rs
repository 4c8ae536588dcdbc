use std::time::{Duration, Instant};

use super::{Diagram, Diagrams, Transition};
use crate::contract::{Bit, Sort, Terms};
use crate::outcome::Reason;
use crate::solver::{Attempt, Prover, Stop};

fn prover() -> Prover {
    Prover::new(Terms::default(), Instant::now() + Duration::from_secs(600))
}

fn bits(p: &mut Prover, count: usize) -> Vec<Bit> {
    (0..count)
        .map(|_| Bit::truth(p.terms.fresh(Sort::Bool)))
        .collect()
}

/// Says that the two halves of `bits` are equal, which is huge unless they are interleaved.
fn halves_equal(d: &mut Diagrams, bits: &[Bit]) -> Attempt<Diagram> {
    let mut all = d.constant(true);
    for (&a, &b) in bits.iter().zip(&bits[bits.len() / 2..]) {
        let (a, b) = (d.bit(a)?, d.bit(b)?);
        let same = d.ite(&a, &b, &!&b)?;
        all = d.and(&all, &same)?;
    }
    Ok(all)
}

#[test]
fn sifting_mends_a_bad_order_in_the_same_way_every_time() {
    let run = || {
        let mut p = prover();
        let bits = bits(&mut p, 48);
        let mut d = Diagrams::new(&p, &bits, 1000);
        let equal = halves_equal(&mut d, &bits).unwrap();
        assert!(equal.size() < 50_000, "{}", equal.size());
        let half = d.set(&bits[..24]).unwrap();
        assert!(d.cofactor(&equal, &half).unwrap() == d.set(&bits[24..]).unwrap());
        (d.work(), d.order())
    };
    assert_eq!(run(), run());
}

#[test]
fn an_operation_that_is_stopped_leaves_no_wrong_result_behind() {
    let mut p = prover();
    let bits = bits(&mut p, 24);
    let mut d = Diagrams::new(&p, &bits, usize::MAX);
    d.limit_work(1000);
    assert_eq!(halves_equal(&mut d, &bits).err(), Some(Stop::Effort));
    d.limit_work(u64::MAX);
    assert_eq!(
        halves_equal(&mut d, &bits).unwrap().size(),
        3 * (1 << 12) - 3
    );

    p.deadline = Instant::now();
    let late = halves_equal(&mut Diagrams::new(&p, &bits, usize::MAX), &bits);
    assert_eq!(late.err(), Some(Stop::Unknown(Reason::Time)));
}

#[test]
fn a_relation_steps_as_substitution_does() {
    let mut p = prover();
    let bits = bits(&mut p, 4);
    let with_next: Vec<Bit> = bits.iter().flat_map(|&bit| [bit, bit.next()]).collect();
    for order in [&bits, &with_next] {
        let mut d = Diagrams::new(&p, order, usize::MAX);
        let (mut carry, mut next) = (d.constant(true), Vec::new());
        for &bit in &bits {
            let pin = d.bit(bit).unwrap();
            next.push((bit, d.ite(&carry, &!&pin, &pin).unwrap()));
            carry = d.and(&carry, &pin).unwrap();
        }
        let counter = Transition::new(&mut d, next).unwrap();
        let [seven, eight] = [7, 8].map(|number| {
            (bits.iter().enumerate()).fold(d.constant(true), |all, (at, &bit)| {
                let pin = d.bit(bit).unwrap();
                d.and(&all, &if number >> at & 1 == 1 { pin } else { !&pin })
                    .unwrap()
            })
        });
        assert!(counter.before(&mut d, &eight).unwrap() == seven);
        assert!(*order == bits || counter.after(&mut d, &seven).unwrap() == eight);
    }
}

//! Bases over the rationals.
//!
//! The lifted result is compared with a run from scratch at a fresh prime. If anything disagrees,
//! all of it is thrown away: there is no telling which prime was unlucky.

use std::time::Duration;

use malachite_base::num::logic::traits::SignificantBits;

use super::primes::{PRIME_BITS, PRIME_COUNT};
use super::{Modular, Replay, Tails};
use crate::Result;
use crate::control::Control;
use crate::domain::{Arithmetic, Rational, Rationals, Residues, SmallPrime};
use crate::linalg::{Lanes, Vector};
use crate::polynomial::{Monic, Polynomial, Support};

/// Unlucky primes that agree with each other get this share of the error bound.
const ERROR_BITS: f64 = 41.0;
const MOST_CHECKS: usize = 8;
/// A check that is shorter than this is not worth a thread.
const SHORT_RUN: Duration = Duration::from_millis(1);

/// A way from the generators modulo a prime to the reduced basis. If the flag is set, it also
/// records how to repeat that.
pub type Route<'a> =
    &'a (dyn Fn(&Vector, &Tails, bool, &Control) -> Result<(Monic<i32>, Box<dyn Replay>)> + Sync);

/// The reduced basis. No generator may be zero. `is_searching` says that the route is slow the first
/// time, and quick once it has been found.
pub fn groebner(
    generators: &[&Polynomial<Rational>],
    route: Route,
    is_searching: bool,
    first_primes: &[u32],
    control: &Control,
) -> Result<Vec<Polynomial<Rational>>> {
    control.stats().took("modular");
    let mut run = Modular::new(generators, first_primes, control)?;
    loop {
        if let Some(basis) = attempt(&mut run, route, is_searching, checks(generators))? {
            return Ok(basis);
        }
        let mut stats = control.stats();
        stats.discarded_primes = stats.primes;
        stats.rounds.clear();
    }
}

/// Records a run, lifts its result and checks that. Given threads, the first check runs meanwhile.
fn attempt(
    run: &mut Modular,
    route: Route,
    is_searching: bool,
    checks: usize,
) -> Result<Option<Vec<Polynomial<Rational>>>> {
    let (control, (lanes, tails)) = (run.control, run.first()?);
    let record = || route(&lanes, &tails, true, control);
    let has_threads = control.threads_for(usize::MAX) > 1;
    let recorded = if has_threads && !is_searching {
        control.within(SHORT_RUN, record)?
    } else {
        Some(record()?)
    };
    let (fresh_lanes, fresh_tails) = run.fresh()?;
    let afresh = |control: &Control| Ok(route(&fresh_lanes, &fresh_tails, false, control)?.0);
    let is_long = recorded.is_none() || control.elapsed() > 4 * SHORT_RUN;
    control.meanwhile(has_threads && is_long, &afresh, |fresh| {
        let (Monic { supports, tails }, replay) = recorded.map_or_else(record, Ok)?;
        let Some(tails) = run.lift(&lanes, tails, &*replay)? else { return Ok(None) };
        drop(replay);
        let candidate =
            control.timed("lift", || Monic { supports, tails }.into_polynomials(&Rationals));
        let mut is_right =
            control.aside("check", || agrees(&candidate, &fresh_lanes, &fresh()?, control))?;
        for _ in 1..checks {
            let (lanes, tails) = run.fresh()?;
            let check =
                || agrees(&candidate, &lanes, &route(&lanes, &tails, false, control)?.0, control);
            is_right = is_right && control.aside("check", check)?;
        }
        Ok(is_right.then_some(candidate))
    })
}

/// How many fresh primes must agree. A wrong answer needs them and one more all to be unlucky,
/// and an input can be made so for about as many primes as its coefficients have room for.
fn checks(generators: &[&Polynomial<Rational>]) -> usize {
    let (mut total, mut largest, mut degree) = (0, 0, 0);
    for generator in generators {
        degree = degree.max(generator.degree(None).unwrap_or(0));
        for value in &generator.coefficients {
            let bits =
                value.magnitude().significant_bits() + value.denominator().significant_bits() - 2;
            (total, largest) = (total + bits, largest.max(bits));
        }
    }
    let room = (total as f64 + largest as f64 * degree as f64) / PRIME_BITS as f64;
    let bits_per_prime = (PRIME_COUNT / room.max(1.0)).log2().max(1.0);
    ((ERROR_BITS / bits_per_prime).ceil() as usize - 1).clamp(1, MOST_CHECKS)
}

fn agrees(
    candidate: &[Polynomial<Rational>],
    lanes: &Vector,
    fresh: &Monic<i32>,
    control: &Control,
) -> Result<bool> {
    let work = candidate.iter().map(|f| 100 * f.term_count()).sum();
    let triples = candidate.iter().zip(&fresh.supports).zip(&fresh.tails);
    let verdicts =
        control.map(control.threads_for(work), triples, |((polynomial, support), tail)| {
            control.check().map(|()| reduces_to(polynomial, *lanes.field(), support, tail))
        })?;
    Ok(fresh.tails.len() == candidate.len() && !verdicts.contains(&false))
}

/// Whether a polynomial is congruent to the monic one with this support and ascending tail.
fn reduces_to(
    polynomial: &Polynomial<Rational>,
    field: SmallPrime,
    support: &Support,
    tail: &[i32],
) -> bool {
    let mut reducer = Residues::new(field);
    let residues = [1].iter().chain(tail.iter().rev());
    let mut expected = support.iter().zip(residues).filter(|(_, residue)| **residue != 0);
    let matches = polynomial.terms().all(|(monomial, value)| {
        let numerator = reducer.integer(value.numerator());
        numerator == 0
            || expected.next().is_some_and(|(other, residue)| {
                other == monomial
                    && field.multiply(residue, &reducer.natural(value.denominator())) == numerator
            })
    });
    matches && expected.next().is_none()
}

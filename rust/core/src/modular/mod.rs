//! Bases over the rationals, from their images modulo random primes.
//!
//! A run at one prime is recorded, and replayed at others until the coefficients can be
//! reconstructed. The result is then compared with a run from scratch at a fresh prime. If
//! anything disagrees, all of it is thrown away: there is no telling which prime was unlucky.

mod crt;
mod lattice;
mod lift;
mod lowest_terms;
mod primes;
mod reconstruct;
mod replays;
#[cfg(test)]
mod tests;

use std::time::Duration;

use lift::Lifter;
use malachite_base::num::arithmetic::traits::{DivExact, DivisibleBy, Lcm};
use malachite_base::num::basic::traits::One;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use primes::{PRIME_BITS, PRIME_COUNT, Primes};
pub use replays::Replay;
use replays::{Pace, Replays, image};

use crate::Result;
use crate::control::Control;
use crate::domain::{Arithmetic, Field, Rational, Rationals, SmallPrime};
use crate::linalg::{Kernel, Vector};
use crate::polynomial::{Monic, Polynomial, Support};

/// Unlucky primes that agree with each other get this share of the error bound.
const ERROR_BITS: f64 = 41.0;
const MOST_CHECKS: usize = 8;
/// A check that is shorter than this is not worth a thread.
const SHORT_RUN: Duration = Duration::from_millis(1);

/// The tails of monic polynomials modulo one prime, as in [`Monic`].
pub type Tails = Vec<Vec<i32>>;

/// A way from the generators modulo a prime to the reduced basis. If the flag is set, it also
/// records how to repeat that.
pub type Route<'a> = &'a (dyn Fn(&Vector, &Tails, bool, &Control) -> Result<Run> + Sync);

type Run = (Monic<i32>, Box<dyn Replay>);

struct Modular<'a> {
    generators: &'a [&'a Polynomial<Rational>],
    cleared: &'a [Vec<Integer>],
    route: Route<'a>,
    kernel: &'static Kernel,
    primes: Primes<'a>,
    control: &'a Control<'a>,
}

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
    let primes = Primes::new(first_primes, control.random());
    let cleared = generators.iter().map(|f| cleared(f, control)).collect::<Result<Vec<_>>>()?;
    let mut run = Modular {
        generators,
        cleared: &cleared,
        route,
        kernel: Kernel::chosen()?,
        primes,
        control,
    };
    loop {
        if let Some(basis) = run.attempt(is_searching)? {
            return Ok(basis);
        }
        let mut stats = control.stats();
        stats.discarded_primes = stats.primes;
        stats.rounds.clear();
    }
}

/// The coefficients times their common denominator.
fn cleared(generator: &Polynomial<Rational>, control: &Control) -> Result<Vec<Integer>> {
    let (mut common, mut ticker) = (Natural::ONE, control.ticker());
    for value in &generator.coefficients {
        ticker.tick(Rationals.cost(value))?;
        if !(&common).divisible_by(value.denominator()) {
            common = common.lcm(value.denominator());
        }
    }
    let scaled = |value: &Rational| {
        ticker.tick(Rationals.cost(value))?;
        Ok(value.numerator() * Integer::from((&common).div_exact(value.denominator())))
    };
    generator.coefficients.iter().map(scaled).collect()
}

impl<'a> Modular<'a> {
    fn draw(&mut self, how: fn(&mut Primes<'a>) -> SmallPrime) -> SmallPrime {
        self.control.stats().primes += 1;
        self.control.report(|progress| progress.primes += 1);
        how(&mut self.primes)
    }

    fn draw_with_image(
        &mut self,
        how: fn(&mut Primes<'a>) -> SmallPrime,
    ) -> Result<(SmallPrime, Tails)> {
        loop {
            self.control.check()?;
            let field = self.draw(how);
            match image(self.cleared, field) {
                Some(tails) => return Ok((field, tails)),
                None => self.control.stats().discarded_primes += 1,
            }
        }
    }

    /// Records a run, lifts its result and checks that. Given threads, the first check runs meanwhile.
    fn attempt(&mut self, is_searching: bool) -> Result<Option<Vec<Polynomial<Rational>>>> {
        let (control, route, kernel) = (self.control, self.route, self.kernel);
        let (field, tails) = self.draw_with_image(Primes::next)?;
        let record = || route(&kernel.wide(field), &tails, true, control);
        let has_threads = control.threads_for(usize::MAX) > 1;
        let recorded = if has_threads && !is_searching {
            control.within(SHORT_RUN, record)?
        } else {
            Some(record()?)
        };
        let (fresh_field, fresh_tails) = self.draw_with_image(Primes::random)?;
        let afresh = |control: &Control| {
            Ok(route(&kernel.wide(fresh_field), &fresh_tails, false, control)?.0)
        };
        let is_long = recorded.is_none() || control.elapsed() > 4 * SHORT_RUN;
        control.meanwhile(has_threads && is_long, &afresh, |fresh| {
            let Some(candidate) = self.lift(field, recorded.map_or_else(record, Ok)?)? else {
                return Ok(None);
            };
            let mut agrees =
                control.aside("check", || self.agrees(&candidate, fresh_field, &fresh()?))?;
            for _ in 1..self.checks() {
                let (field, tails) = self.draw_with_image(Primes::random)?;
                agrees = agrees
                    && control.aside("check", || {
                        self.agrees(
                            &candidate,
                            field,
                            &route(&kernel.wide(field), &tails, false, control)?.0,
                        )
                    })?;
            }
            Ok(agrees.then_some(candidate))
        })
    }

    /// A basis that agrees with a recorded run, or `None` if most primes do not follow that run.
    fn lift(
        &mut self,
        field: SmallPrime,
        (first, replay): Run,
    ) -> Result<Option<Vec<Polynomial<Rational>>>> {
        let control = self.control;
        let replays = Replays { replay: &*replay, generators: self.cleared, kernel: self.kernel };
        let mut lifter = Lifter::new(first.tails.len(), control);
        lifter.add(field, first.tails, Duration::ZERO);
        let (mut failures, mut pace) = (0, Pace::new(control.elapsed() / 8));
        let tails = loop {
            control.report(|progress| progress.phase = "lift");
            if let Some(tails) = control.timed("lift", || lifter.advance())? {
                break tails;
            }
            control.report(|progress| progress.phase = "replay");
            let ((groups, group, threads), finished) =
                (pace.next(lifter.primes(), control), lifter.finished());
            let fields: Vec<_> = (0..groups * group).map(|_| self.draw(Primes::next)).collect();
            let runs = control.timed("replay", || {
                control.map(threads, fields.chunks(group), |fields| {
                    replays.run(fields, &finished, control)
                })
            })?;
            for (fields, (bases, time)) in fields.chunks(group).zip(runs) {
                pace.note(group, time);
                for (&field, basis) in fields.iter().zip(bases) {
                    if let Some(tails) = basis {
                        lifter.add(field, tails, time);
                    } else {
                        control.stats().discarded_primes += 1;
                        failures += 1;
                    }
                }
            }
            if failures > lifter.primes() {
                return Ok(None);
            }
        };
        drop(replay);
        let basis = Monic { supports: first.supports, tails };
        Ok(Some(control.timed("lift", || basis.into_polynomials(&Rationals))))
    }

    /// How many fresh primes must agree. A wrong answer needs them and one more all to be unlucky,
    /// and an input can be made so for about as many primes as its coefficients have room for.
    fn checks(&self) -> usize {
        let (mut total, mut largest, mut degree) = (0, 0, 0);
        for generator in self.generators {
            degree = degree.max(generator.degree(None).unwrap_or(0));
            for value in &generator.coefficients {
                let bits = value.magnitude().significant_bits()
                    + value.denominator().significant_bits()
                    - 2;
                (total, largest) = (total + bits, largest.max(bits));
            }
        }
        let room = (total as f64 + largest as f64 * degree as f64) / PRIME_BITS as f64;
        let bits_per_prime = (PRIME_COUNT / room.max(1.0)).log2().max(1.0);
        ((ERROR_BITS / bits_per_prime).ceil() as usize - 1).clamp(1, MOST_CHECKS)
    }

    fn agrees(
        &self,
        candidate: &[Polynomial<Rational>],
        field: SmallPrime,
        fresh: &Monic<i32>,
    ) -> Result<bool> {
        let (control, work) = (self.control, candidate.iter().map(|f| 100 * f.term_count()).sum());
        let triples = candidate.iter().zip(&fresh.supports).zip(&fresh.tails);
        let verdicts =
            control.map(control.threads_for(work), triples, |((polynomial, support), tail)| {
                control.check().map(|()| reduces_to(polynomial, field, support, tail))
            })?;
        Ok(fresh.tails.len() == candidate.len() && !verdicts.contains(&false))
    }
}

/// Whether a polynomial is congruent to the monic one with this support and ascending tail.
fn reduces_to(
    polynomial: &Polynomial<Rational>,
    field: SmallPrime,
    support: &Support,
    tail: &[i32],
) -> bool {
    let residues = [1].iter().chain(tail.iter().rev());
    let mut expected = support.iter().zip(residues).filter(|(_, residue)| **residue != 0);
    let matches = polynomial.terms().all(|(monomial, value)| {
        let numerator = field.integer(value.numerator());
        numerator == 0
            || expected.next().is_some_and(|(other, residue)| {
                other == monomial
                    && field.multiply(residue, &field.natural(value.denominator())) == numerator
            })
    });
    matches && expected.next().is_none()
}

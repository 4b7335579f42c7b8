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
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use lift::Lifter;
use malachite_base::num::arithmetic::traits::{DivExact, DivisibleBy, Lcm};
use malachite_base::num::basic::traits::One;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use primes::{PRIME_BITS, PRIME_COUNT, Primes};

use crate::Result;
use crate::control::Control;
use crate::domain::{Field, Rational, Rationals, SmallPrime};
use crate::linalg::{Kernel, Vector};
use crate::polynomial::{Monic, Polynomial, Support, monic_tail};

/// Unlucky primes that agree with each other get this share of the error bound.
const ERROR_BITS: f64 = 41.0;
const MOST_CHECKS: usize = 8;

/// The tails of monic polynomials modulo one prime, as in [`Monic`].
pub type Tails = Vec<Vec<i32>>;

/// Repeats a recorded run at another prime; `None` if it goes otherwise there.
pub type Replay = Box<dyn Fn(&Vector, Tails, &Control) -> Result<Option<Tails>> + Sync>;

/// A way from the generators modulo a prime to the reduced basis. If the flag is set, it also
/// records how to repeat that.
pub type Route<'a> =
    &'a (dyn Fn(&Vector, &Tails, bool, &Control) -> Result<(Monic<i32>, Replay)> + Sync);

struct Modular<'a> {
    generators: &'a [&'a Polynomial<Rational>],
    cleared: &'a [Vec<Integer>],
    route: Route<'a>,
    kernel: &'static Kernel,
    primes: Primes<'a>,
    control: &'a Control<'a>,
}

/// The reduced basis. No generator may be zero.
pub fn groebner(
    generators: &[&Polynomial<Rational>],
    route: Route,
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
        if let Some(candidate) = run.candidate()?
            && run.confirm(&candidate)?
        {
            return Ok(candidate);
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

/// The generators modulo a prime, unless it divides a leading coefficient.
fn image(generators: &[Vec<Integer>], field: SmallPrime) -> Option<Tails> {
    let tail = |generator: &Vec<Integer>| {
        let residues: Vec<_> = generator.iter().map(|value| field.integer(value)).collect();
        (residues[0] != 0).then(|| monic_tail(&field, &residues))
    };
    generators.iter().map(tail).collect()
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

    /// A basis that agrees with a recorded run, or `None` if most primes do not follow that run.
    fn candidate(&mut self) -> Result<Option<Vec<Polynomial<Rational>>>> {
        let (control, route, kernel, generators) =
            (self.control, self.route, self.kernel, self.cleared);
        let (field, tails) = self.draw_with_image(Primes::next)?;
        let (first, replay) = route(&kernel.wide(field), &tails, true, control)?;
        let mut lifter = Lifter::new(first.tails.len(), control);
        lifter.add(field, first.tails, Duration::ZERO);
        let (mut failures, mut replay_time) = (0, control.elapsed() / 8);
        let tails = loop {
            control.report(|progress| progress.phase = "lift");
            if let Some(tails) = control.timed("lift", || lifter.advance())? {
                break tails;
            }
            control.report(|progress| progress.phase = "replay");
            // Trying to lift costs more as the primes add up, so it is done less often.
            let known = lifter.primes();
            let count =
                1 + known / if replay_time.as_micros() < 20 * known as u128 { 5 } else { 32 };
            let threads =
                control.threads_for((replay_time.as_nanos() as usize).saturating_mul(2 * count));
            let fields: Vec<_> =
                (0..count.next_multiple_of(threads)).map(|_| self.draw(Primes::next)).collect();
            let images = control.timed("replay", || {
                control.map(threads, &fields, |&field| {
                    control.check()?;
                    let start = Instant::now();
                    let Some(tails) = image(generators, field) else { return Ok(None) };
                    Ok(replay(&kernel.wide(field), tails, control)?
                        .map(|tails| (tails, start.elapsed())))
                })
            })?;
            for (field, image) in fields.into_iter().zip(images) {
                if let Some((tails, time)) = image {
                    lifter.add(field, tails, time);
                    replay_time = time;
                } else {
                    control.stats().discarded_primes += 1;
                    failures += 1;
                }
            }
            if failures > lifter.primes() {
                return Ok(None);
            }
        };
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

    fn confirm(&mut self, candidate: &[Polynomial<Rational>]) -> Result<bool> {
        let control = self.control;
        for _ in 0..self.checks() {
            let (field, tails) = self.draw_with_image(Primes::random)?;
            let agrees = control.aside("check", || {
                let (fresh, _) = (self.route)(&self.kernel.wide(field), &tails, false, control)?;
                if fresh.tails.len() != candidate.len() {
                    return Ok(false);
                }
                let work = candidate.iter().map(|f| 100 * f.term_count()).sum();
                let triples = candidate.iter().zip(&fresh.supports).zip(&fresh.tails);
                let verdicts = control.map(
                    control.threads_for(work),
                    triples,
                    |((polynomial, support), tail)| {
                        control.check().map(|()| reduces_to(polynomial, field, support, tail))
                    },
                )?;
                Ok(!verdicts.contains(&false))
            })?;
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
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

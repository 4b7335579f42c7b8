//! Turns the images of a basis modulo many primes into its rational coefficients.
//!
//! A polynomial is first probed: a random sum of its coefficients is reconstructed, which tells
//! cheaply whether the primes suffice, and gives the common denominator. Its numerators are then
//! plain integers. Denominators change little from one polynomial to the next, so starting from
//! the last one about halves the primes needed.

use std::ops::Range;
use std::time::{Duration, Instant};

use fastrand::Rng;
use malachite_base::num::arithmetic::traits::{DivExact, Gcd};
use malachite_base::num::basic::traits::One;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::crt::Crt;
use super::lattice::{Lattice, VALUES};
use super::lowest_terms::lowest_terms;
use super::reconstruct::{MARGIN, reconstruct};
use crate::Result;
use crate::control::Control;
use crate::domain::{Arithmetic, Rational, SmallPrime};

/// The tail of one polynomial.
#[derive(Default)]
struct Tail {
    /// Its residues at each prime, until it is lifted.
    images: Vec<Vec<i32>>,
    lifted: Option<Vec<Rational>>,
}

impl Tail {
    fn len(&self) -> usize {
        self.images[0].len()
    }

    /// Small multipliers for a sum of the coefficients.
    fn multipliers(&self, largest: i16, random: &mut Rng) -> Vec<i16> {
        let single = self.len() == 1;
        (0..self.len()).map(|_| if single { 1 } else { random.i16(1..=largest) }).collect()
    }

    fn sum(&self, multipliers: &[i16], prime: usize, field: SmallPrime) -> i32 {
        let sum = |(residues, multipliers): (&[i32], &[i16])| -> i64 {
            residues.iter().zip(multipliers).map(|(&r, &m)| i64::from(r) * i64::from(m)).sum()
        };
        let parts = self.images[prime].chunks(1 << 16).zip(multipliers.chunks(1 << 16));
        parts.fold(0, |total, part| field.reduce(i64::from(total) + sum(part)))
    }

    /// Some of the coefficients, if the primes suffice. `denominator` may lack a small factor.
    fn lift(
        &self,
        terms: Range<usize>,
        crt: &Crt,
        mut denominator: Natural,
        control: &Control,
    ) -> Result<Option<Vec<Rational>>> {
        let most_bits = crt.modulus().significant_bits().saturating_sub(MARGIN);
        let mut weights = crt.weights(&denominator);
        let mut numerators: Vec<Integer> = Vec::with_capacity(terms.len());
        let mut ticker = control.ticker();
        while let Some(term) = terms.clone().nth(numerators.len()) {
            ticker.tick(100 * self.images.len())?;
            if self.images.iter().all(|image| image[term] == 0) {
                numerators.push(Integer::default());
                continue;
            }
            let numerator = crt.combine(&weights, |prime| self.images[prime][term]);
            if numerator.significant_bits() <= most_bits {
                numerators.push(numerator);
                continue;
            }
            let missing = reconstruct(&numerator, crt.modulus(), control)?;
            let Some((_, factor)) = missing.filter(|(_, factor)| *factor != 1u32) else {
                return Ok(None);
            };
            denominator *= &factor;
            weights = crt.weights(&denominator);
            let factor = Integer::from(factor);
            numerators.iter_mut().for_each(|numerator| *numerator *= &factor);
        }
        lowest_terms(numerators, &denominator, control).map(Some)
    }
}

/// The search by lattice for the denominator of the polynomial that holds things up.
struct Search {
    polynomial: usize,
    multipliers: [Vec<i16>; VALUES],
    lattice: Option<Lattice>,
}

pub struct Lifter<'a> {
    control: &'a Control<'a>,
    random: Rng,
    fields: Vec<SmallPrime>,
    tails: Vec<Tail>,
    /// The denominator of the polynomial lifted last.
    hint: Natural,
    search: Option<Search>,
    /// The time that lattices may still take.
    search_credit: Duration,
}

impl<'a> Lifter<'a> {
    pub fn new(polynomials: usize, control: &'a Control<'a>) -> Self {
        Self {
            control,
            random: control.random(),
            fields: Vec::new(),
            tails: (0..polynomials).map(|_| Tail::default()).collect(),
            hint: Natural::ONE,
            search: None,
            search_credit: Duration::ZERO,
        }
    }

    pub fn primes(&self) -> usize {
        self.fields.len()
    }

    /// Takes the tails at one more prime, which cost `time` to get.
    pub fn add(&mut self, field: SmallPrime, images: Vec<Vec<i32>>, time: Duration) {
        self.fields.push(field);
        self.search_credit += time / 4;
        for (tail, image) in self.tails.iter_mut().zip(images) {
            if tail.lifted.is_none() {
                tail.images.push(image);
            }
        }
    }

    /// Lifts what it can, from the last polynomial backwards. Once all are lifted, returns them.
    pub fn advance(&mut self) -> Result<Option<Vec<Vec<Rational>>>> {
        let (control, crt) = (self.control, Crt::new(&self.fields));
        let (mut ready, mut work) = (Vec::new(), 0);
        for index in (0..self.tails.len()).rev() {
            if self.tails[index].lifted.is_none() {
                control.check()?;
                let Some(denominator) = self.denominator(index, &crt)? else { break };
                work += self.tails[index].len() * (100 + 20 * self.primes());
                ready.push((index, denominator.clone()));
                self.hint = denominator;
            }
        }
        let threads = control.threads_for(work);
        // A few long polynomials do not go round the threads evenly.
        let parts = if ready.len() < 4 * threads { threads } else { 1 };
        let mut tails: Vec<_> = self.tails.iter_mut().map(Some).collect();
        let tasks: Vec<_> = ready
            .into_iter()
            .filter_map(|(index, denominator)| Some((tails[index].take()?, denominator)))
            .collect();
        control.map(threads / parts, tasks, |(tail, denominator)| {
            let part = |part: usize| {
                let terms = tail.len() * part / parts..tail.len() * (part + 1) / parts;
                tail.lift(terms, &crt, denominator.clone(), control)
            };
            let join = |mut whole: Vec<_>, part| {
                whole.extend(part);
                whole
            };
            let lifted: Option<Vec<_>> = control.map(parts, 0..parts, part)?.into_iter().collect();
            tail.lifted = lifted.and_then(|parts| parts.into_iter().reduce(join));
            if tail.lifted.is_some() {
                tail.images = Vec::new();
            }
            Ok(())
        })?;
        let is_done = self.tails.iter().all(|tail| tail.lifted.is_some());
        Ok(is_done.then(|| self.tails.drain(..).filter_map(|tail| tail.lifted).collect()))
    }

    /// The common denominator of a polynomial, but perhaps for a small factor.
    fn denominator(&mut self, index: usize, crt: &Crt) -> Result<Option<Natural>> {
        let tail = &self.tails[index];
        let multipliers =
            tail.multipliers(if self.fields.len() == 1 { 1 } else { 16 }, &mut self.random);
        let sums: Vec<_> = self
            .fields
            .iter()
            .enumerate()
            .map(|(prime, &field)| tail.sum(&multipliers, prime, field))
            .collect();
        let probe = |factor: &Natural| {
            let residue = crt.combine(&crt.weights(factor), |prime| sums[prime]);
            reconstruct(&residue, crt.modulus(), self.control)
        };
        if let Some((numerator, factor)) = probe(&self.hint)? {
            // A little surplus saves finding the same small factors again and again.
            let surplus = numerator.gcd(&self.hint);
            let denominator = factor * &self.hint;
            return Ok(Some(if surplus.significant_bits() > 12 {
                denominator.div_exact(surplus)
            } else {
                denominator
            }));
        }
        if self.hint != 1u32
            && let Some((_, denominator)) = probe(&Natural::ONE)?
        {
            return Ok(Some(denominator));
        }
        self.search_lattice(index)
    }

    fn search_lattice(&mut self, index: usize) -> Result<Option<Natural>> {
        let tail = &self.tails[index];
        if tail.len() < 2 * VALUES || self.fields.len() < 6 {
            return Ok(None);
        }
        self.search.take_if(|search| search.polynomial != index);
        let search = self.search.get_or_insert_with(|| Search {
            polynomial: index,
            multipliers: std::array::from_fn(|_| tail.multipliers(256, &mut self.random)),
            lattice: Some(Lattice::new()),
        });
        while let Some(lattice) = &mut search.lattice
            && let Some(&field) = self.fields.get(lattice.primes)
            && self.search_credit > Duration::from_micros(100)
        {
            self.control.check()?;
            let start = Instant::now();
            let values = search
                .multipliers
                .each_ref()
                .map(|multipliers| tail.sum(multipliers, lattice.primes, field));
            let followed = lattice.add(field, &values);
            self.search_credit = self.search_credit.saturating_sub(start.elapsed());
            let found = lattice.denominator().filter(|_| followed.is_some() && lattice.primes > 2);
            if found.is_some() || followed.is_none() {
                search.lattice = None;
                return Ok(found);
            }
        }
        Ok(None)
    }
}

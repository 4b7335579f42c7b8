//! The one place that picks a route for a problem.

use std::str::FromStr;

use crate::control::Control;
use crate::domain::{Field, LargePrime, Rationals, SmallPrime, WordPrime};
use crate::f4::Problem;
use crate::linalg::{Kernel, Lanes, Scalar, Vector};
use crate::modular::{self, Replay, Route, Tails};
use crate::pairs::Selection;
use crate::polynomial::{Monic, Over, Ring, monic_tail};
use crate::{Error, Result, buchberger};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    #[default]
    Auto,
    Buchberger,
    F4,
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "auto" => Ok(Self::Auto),
            "buchberger" => Ok(Self::Buchberger),
            "f4" => Ok(Self::F4),
            _ => Err(Error::Input(format!("unknown algorithm '{name}': choose auto, buchberger or f4"))),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub algorithm: Algorithm,
    /// Over the rationals, primes below 2^31 to use before any random one. This is for tests: the
    /// error bound holds only for random primes.
    pub first_primes: Vec<u32>,
}

/// A field that bases can be computed over.
pub trait Solvable: Field {
    #[doc(hidden)]
    fn by_matrices(ring: &Ring<Self>, generators: &[&Over<Self>], options: &Options, control: &Control) -> Result<Vec<Over<Self>>>;
}

/// The reduced, monic basis, largest leading monomial first; empty for the zero ideal.
pub fn groebner<F: Solvable>(ring: &Ring<F>, generators: &[&Over<F>], options: &Options, control: &Control) -> Result<Vec<Over<F>>> {
    Kernel::chosen()?;
    control.check()?;
    let generators: Vec<_> = generators.iter().copied().filter(|f| !f.is_zero()).collect();
    match options.algorithm {
        Algorithm::Buchberger => buchberger::groebner(ring, &generators, if crate::tune("NORMAL", 0.0) > 0.0 { Selection::Normal } else { Selection::Sugar }, control),
        Algorithm::Auto | Algorithm::F4 => F::by_matrices(ring, &generators, options, control),
    }
}

fn selection<F: Field>(ring: &Ring<F>) -> Selection {
    if ring.order.grading().is_some() && crate::tune("SUGAR", 0.0) == 0.0 { Selection::Normal } else { Selection::Sugar }
}

fn over_prime<L: Lanes>(lanes: &L, ring: &Ring<L::Field>, generators: &[&Over<L::Field>], control: &Control) -> Result<Vec<Over<L::Field>>> {
    control.report(|progress| progress.phase = "f4");
    let supports: Vec<_> = generators.iter().map(|f| &f.support).collect();
    let tails: Vec<_> = generators.iter().map(|f| monic_tail(ring.field, &f.coefficients)).collect();
    let problem = Problem { order: ring.order, supports: &supports, selection: selection(ring) };
    Ok(problem.solve(lanes, &tails, false, control)?.0.into_polynomials(ring.field))
}

impl Solvable for SmallPrime {
    fn by_matrices(ring: &Ring<Self>, generators: &[&Over<Self>], _: &Options, control: &Control) -> Result<Vec<Over<Self>>> {
        over_prime(&Vector::new(*ring.field, Kernel::chosen()?), ring, generators, control)
    }
}

impl Solvable for WordPrime {
    fn by_matrices(ring: &Ring<Self>, generators: &[&Over<Self>], _: &Options, control: &Control) -> Result<Vec<Over<Self>>> {
        over_prime(&Scalar(*ring.field), ring, generators, control)
    }
}

impl Solvable for LargePrime {
    fn by_matrices(ring: &Ring<Self>, generators: &[&Over<Self>], _: &Options, control: &Control) -> Result<Vec<Over<Self>>> {
        over_prime(&Scalar(ring.field.clone()), ring, generators, control)
    }
}

impl Solvable for Rationals {
    fn by_matrices(ring: &Ring<Self>, generators: &[&Over<Self>], options: &Options, control: &Control) -> Result<Vec<Over<Self>>> {
        control.report(|progress| progress.phase = "f4");
        let supports: Vec<_> = generators.iter().map(|f| &f.support).collect();
        let problem = Problem { order: ring.order, supports: &supports, selection: selection(ring) };
        modular::groebner(generators, &problem, &options.first_primes, control)
    }
}

impl Route for Problem<'_> {
    fn solve(&self, lanes: &Vector, generators: Tails, control: &Control) -> Result<Monic<i32>> {
        Ok(Problem::solve(self, lanes, &generators, false, control)?.0)
    }

    fn record(&self, lanes: &Vector, generators: Tails, control: &Control) -> Result<(Monic<i32>, Replay<'_>)> {
        let (basis, trace) = Problem::solve(self, lanes, &generators, true, control)?;
        Ok((basis, Box::new(move |lanes, generators, control| trace.replay(lanes, generators, control))))
    }
}

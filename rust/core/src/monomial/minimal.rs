//! The minimal ones among many cofactors.

use super::{Monomial, Packing};

/// Monomials, with exponents alone, of which none divides another. Most that are offered are
/// multiples of a single variable already held, which one mask shows.
pub struct MinimalSet<M, T> {
    mask: M,
    pub variables: Vec<(M, T)>,
    pub others: Vec<(M, T)>,
}

impl<M: Monomial, T> MinimalSet<M, T> {
    pub fn new(packing: &Packing<M>) -> Self {
        Self { mask: packing.one(), variables: Vec::new(), others: Vec::new() }
    }

    /// The fields of the single variables that are held.
    #[inline]
    pub fn mask(&self) -> &M {
        &self.mask
    }

    /// Keeps the monomial unless one that is held divides it, and returns whether it did.
    #[inline]
    pub fn offer(&mut self, packing: &Packing<M>, monomial: &M, tag: T) -> bool {
        if monomial.meets(&self.mask)
            || self.others.iter().any(|(known, _)| packing.divides(known, monomial))
        {
            return false;
        }
        self.others.retain(|(known, _)| !packing.divides(monomial, known));
        if packing.is_variable(monomial) {
            self.mask = self.mask.zip(&packing.support(monomial), |seen, new| seen | new);
            self.variables.push((monomial.clone(), tag));
        } else {
            self.others.push((monomial.clone(), tag));
        }
        true
    }

    pub fn drain(&mut self) -> impl Iterator<Item = (M, T)> {
        self.mask.as_mut().fill(0);
        self.others.drain(..).chain(self.variables.drain(..))
    }
}

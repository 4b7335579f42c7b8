//! Fractions in lowest terms.
//!
//! A library's type would do but for two things that dominate a large basis: its coefficients
//! arrive already in lowest terms and must not pay for a gcd again, and most share a denominator.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use malachite_base::num::arithmetic::traits::{DivExact, Gcd};
use malachite_base::num::basic::traits::One;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::write_natural;

/// A positive number that is cheap to clone, and converted to decimal at most once.
#[derive(Clone, Debug, Default)]
pub(crate) enum Denominator {
    #[default]
    One,
    Shared(Arc<(Natural, OnceLock<Box<[u8]>>)>),
}

impl Denominator {
    pub fn new(value: Natural) -> Self {
        if value == 1u32 {
            return Self::One;
        }
        Self::Shared(Arc::new((value, OnceLock::new())))
    }

    fn get(&self) -> &Natural {
        static ONE: Natural = Natural::ONE;
        match self {
            Self::One => &ONE,
            Self::Shared(shared) => &shared.0,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Rational {
    numerator: Integer,
    denominator: Denominator,
}

impl From<Integer> for Rational {
    fn from(numerator: Integer) -> Self {
        Self::coprime(numerator, Denominator::One)
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        self.numerator == other.numerator && self.denominator() == other.denominator()
    }
}

impl Eq for Rational {}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.numerator, self.denominator()).hash(state);
    }
}

/// Both divided by their greatest common divisor.
fn cancel(numerator: &Integer, denominator: &Natural) -> (Integer, Natural) {
    let common = numerator.unsigned_abs_ref().gcd(denominator);
    if common == 1u32 {
        return (numerator.clone(), denominator.clone());
    }
    let denominator = denominator.div_exact(&common);
    (numerator.div_exact(Integer::from(common)), denominator)
}

impl Rational {
    /// The denominator must not be zero.
    pub fn new(numerator: &Integer, denominator: &Natural) -> Self {
        let (numerator, denominator) = cancel(numerator, denominator);
        Self::coprime(numerator, Denominator::new(denominator))
    }

    /// The two must have no common factor.
    pub(crate) fn coprime(numerator: Integer, denominator: Denominator) -> Self {
        Self { numerator, denominator }
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    /// The numerator without its sign.
    pub fn magnitude(&self) -> &Natural {
        self.numerator.unsigned_abs_ref()
    }

    pub fn denominator(&self) -> &Natural {
        self.denominator.get()
    }

    fn is_integer(&self) -> bool {
        matches!(self.denominator, Denominator::One)
    }

    /// The numerator must have no factor in common with the denominator.
    pub(super) fn with_numerator(&self, numerator: Integer) -> Self {
        Self::coprime(numerator, self.denominator.clone())
    }

    pub(super) fn negated(&self) -> Self {
        Self::coprime(-&self.numerator, self.denominator.clone())
    }

    pub(super) fn reciprocal(&self) -> Self {
        let numerator = Integer::from_sign_and_abs_ref(self.numerator > 0, self.denominator());
        Self::coprime(numerator, Denominator::new(self.magnitude().clone()))
    }

    /// As in Knuth, section 4.5.1: only the denominators' common factor can cancel.
    pub(super) fn plus(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            return (&self.numerator + &other.numerator).into();
        } else if self.numerator == 0 {
            return other.clone();
        }
        let common = self.denominator().gcd(other.denominator());
        let own = self.denominator().div_exact(&common);
        let others = other.denominator().div_exact(&common);
        let sum = &self.numerator * Integer::from(&others) + &other.numerator * Integer::from(&own);
        let (numerator, common) = cancel(&sum, &common);
        Self::coprime(numerator, Denominator::new(own * others * common))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            return (&self.numerator * &other.numerator).into();
        }
        let (left, right) = (
            cancel(&self.numerator, other.denominator()),
            cancel(&other.numerator, self.denominator()),
        );
        Self::coprime(left.0 * right.0, Denominator::new(left.1 * right.1))
    }

    pub(super) fn write_magnitude(&self, out: &mut Vec<u8>) {
        write_natural(self.magnitude(), out);
        let Denominator::Shared(shared) = &self.denominator else { return };
        out.push(b'/');
        let (value, digits) = &**shared;
        if value.limb_count() == 1 || Arc::strong_count(shared) < 2 {
            return write_natural(value, out);
        }
        out.extend_from_slice(digits.get_or_init(|| {
            let mut text = Vec::new();
            write_natural(value, &mut text);
            text.into()
        }));
    }
}

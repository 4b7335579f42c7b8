//! The rational numbers, of any size.

use malachite_base::num::basic::traits::Zero;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use super::{Arithmetic, Field, Rational};

#[derive(Clone, Copy, Debug)]
pub struct Rationals;

impl Arithmetic for Rationals {
    type Element = Rational;
    type Sum = Rational;

    fn word(&self, value: u64) -> Rational {
        Integer::from(value).into()
    }

    fn add(&self, left: &Rational, right: &Rational) -> Rational {
        left.plus(right)
    }

    fn negate(&self, value: &Rational) -> Rational {
        value.negated()
    }

    fn multiply(&self, left: &Rational, right: &Rational) -> Rational {
        left.times(right)
    }

    fn invert(&self, value: &Rational) -> Rational {
        value.reciprocal()
    }

    fn to_sum(&self, value: &Rational) -> Rational {
        value.clone()
    }

    fn add_product(&self, sum: &mut Rational, left: &Rational, right: &Rational) {
        *sum = sum.plus(&left.times(right));
    }

    fn reduce(&self, sum: Rational) -> Rational {
        sum
    }

    fn cost(&self, value: &Rational) -> usize {
        let limbs = value.magnitude().limb_count() + value.denominator().limb_count();
        (100 + limbs * (200 + limbs.min(4096))) as usize
    }
}

impl Field for Rationals {
    fn characteristic(&self) -> Natural {
        Natural::ZERO
    }

    fn integer(&self, value: &Integer) -> Rational {
        value.clone().into()
    }

    fn rational(&self, value: &Rational) -> Option<Rational> {
        Some(value.clone())
    }

    fn to_rational(&self, value: &Rational) -> Rational {
        value.clone()
    }

    fn write_magnitude(&self, value: &Rational, out: &mut Vec<u8>) {
        value.write_magnitude(out);
    }

    fn is_negative(&self, value: &Rational) -> bool {
        *value.numerator() < 0
    }
}

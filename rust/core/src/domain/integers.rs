//! The integers, for working over the rationals without fractions.

use malachite_base::num::arithmetic::traits::AddMulAssign;
use malachite_nz::integer::Integer;

use super::Arithmetic;

#[derive(Clone, Copy, Debug)]
pub struct Integers;

impl Arithmetic for Integers {
    type Element = Integer;
    type Sum = Integer;

    fn word(&self, value: u64) -> Integer {
        value.into()
    }

    fn add(&self, left: &Integer, right: &Integer) -> Integer {
        left + right
    }

    fn negate(&self, value: &Integer) -> Integer {
        -value
    }

    fn multiply(&self, left: &Integer, right: &Integer) -> Integer {
        left * right
    }

    fn invert(&self, value: &Integer) -> Integer {
        assert!(*value.unsigned_abs_ref() == 1u32, "only 1 and -1 have an inverse");
        value.clone()
    }

    fn to_sum(&self, value: &Integer) -> Integer {
        value.clone()
    }

    fn add_product(&self, sum: &mut Integer, left: &Integer, right: &Integer) {
        sum.add_mul_assign(left, right);
    }

    fn reduce(&self, sum: Integer) -> Integer {
        sum
    }

    fn cost(&self, value: &Integer) -> usize {
        let limbs = value.unsigned_abs_ref().limb_count();
        (20 + limbs * limbs.min(256)) as usize
    }
}

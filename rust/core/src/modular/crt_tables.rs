//! The sums of Chinese remaindering in vector registers, over tables of the digits of each M/pᵢ.

use std::ops::Range;

use malachite_base::num::arithmetic::traits::DivExact;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use crate::domain::SmallPrime;
use crate::domain::digits::{TILE, TileRow, split, weighted_sum};

/// Fewer than 512 products of a residue and a digit fit a sum.
const MOST_IN_TABLE: usize = 400;
const DIGIT_BITS: usize = 24;

/// A product tree with a table at each leaf.
pub struct Tables {
    primes: Range<usize>,
    product: Integer,
    below: Below,
}

enum Below {
    Halves(Box<[Tables; 2]>),
    /// Tile by tile: the digits of the product without each prime, and then of the product.
    Rows(Vec<TileRow>),
}

/// In four sums, which do not wait for each other.
fn dot(left: &[i32], right: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for (left, right) in left.chunks(4).zip(right.chunks(4)) {
        for ((sum, &left), right) in sums.iter_mut().zip(left).zip(right) {
            *sum += f64::from(left) * right;
        }
    }
    sums.iter().sum()
}

impl Tables {
    pub fn new(fields: &[SmallPrime], primes: Range<usize>) -> Self {
        if primes.len() > MOST_IN_TABLE {
            let middle = primes.start.midpoint(primes.end);
            let halves =
                [Self::new(fields, primes.start..middle), Self::new(fields, middle..primes.end)];
            let product = &halves[0].product * &halves[1].product;
            return Self { primes, product, below: Below::Halves(Box::new(halves)) };
        }
        let own = fields[primes.clone()].iter().map(|field| Natural::from(field.prime()));
        let product: Natural = own.clone().product();
        let (height, bits) = (primes.len() + 1, product.significant_bits() as usize);
        let mut rows = vec![[0; TILE]; height * bits.div_ceil(DIGIT_BITS * TILE)];
        for (index, prime) in own.chain([1_u32.into()]).enumerate() {
            let cofactor = (&product).div_exact(prime);
            // Three limbs make eight digits.
            let tiles = cofactor.as_limbs_asc().chunks(TILE * DIGIT_BITS / 64);
            for (row, limbs) in rows[index..].iter_mut().step_by(height).zip(tiles) {
                row.iter_mut().zip(split::<DIGIT_BITS>(limbs)).for_each(|(slot, own)| *slot = own);
            }
        }
        Self { primes, product: product.into(), below: Below::Rows(rows) }
    }

    /// Σ yᵢ · product/pᵢ less the nearest multiple of the product, and that over the product.
    /// `scaled` has the yᵢ and one entry more.
    pub fn sum(&self, scaled: &mut [i32], reciprocals: &[f64]) -> (Integer, f64) {
        let rounded = |share: f64| (share + 0.5_f64.copysign(share)) as i32;
        match &self.below {
            Below::Halves(halves) => {
                let [lower, upper] = halves.each_ref().map(|half| half.sum(scaled, reciprocals));
                let (multiple, [left, right]) = (rounded(lower.1 + upper.1), &**halves);
                let sum = (lower.0 - &left.product * Integer::from(multiple)) * &right.product
                    + upper.0 * &left.product;
                (sum, lower.1 + upper.1 - f64::from(multiple))
            }
            Below::Rows(rows) => {
                let Range { start, end } = self.primes;
                let share = dot(&scaled[start..end], &reciprocals[start..end]);
                // The entry after the last prime is borrowed for the row of the product.
                let next = std::mem::replace(&mut scaled[end], -rounded(share));
                let sum = self.sum_of_rows(rows, &scaled[start..=end]);
                scaled[end] = next;
                (sum, share - f64::from(rounded(share)))
            }
        }
    }

    /// The result must be no larger than the product.
    fn sum_of_rows(&self, rows: &[TileRow], factors: &[i32]) -> Integer {
        let length = self.product.unsigned_abs_ref().limb_count() as usize;
        let (mut limbs, mut carry) = (Vec::with_capacity(length + 2), 0_i128);
        for rows in rows.chunks_exact(factors.len()) {
            let wanted = length.saturating_sub(limbs.len()).div_ceil(3);
            for sums in weighted_sum(factors, rows).as_chunks::<8>().0.iter().take(wanted) {
                let at = |place: usize| i128::from(sums[place]) << (DIGIT_BITS * place % 64);
                for part in [at(0) + at(1) + at(2), at(3) + at(4) + at(5), at(6) + at(7)] {
                    limbs.push((carry + part) as u64);
                    carry = (carry + part) >> 64;
                }
            }
        }
        // Only zeros have been left out, so the carry is the sign.
        let (sign, mut increment) = (carry as u64, carry < 0);
        for limb in &mut limbs {
            (*limb, increment) = (*limb ^ sign).overflowing_add(increment.into());
        }
        Integer::from_sign_and_abs(sign == 0, Natural::from_owned_limbs_asc(limbs))
    }
}

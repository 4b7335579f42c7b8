//! Sums of products of residues, in lanes of 64 or 32 bits.
//!
//! Residues are centred, so a product is at most (p/2)². A sum is *folded* by multiplying its upper
//! half with the residue of its place value. Between calls, no sum is larger than a folded one.

use std::ops::BitOr;

use crate::domain::{Arithmetic, SmallPrime};

/// The multipliers of this many terms stay in the first-level cache.
pub const TERMS_AT_ONCE: usize = 32;

/// Adding this to a smaller number leaves the nearest integer in the low bits.
pub const ROUNDER: f64 = (3_u64 << 51) as f64;

pub trait Sum:
    Copy + Default + PartialEq + BitOr<Output = Self> + From<i32> + Send + Sync + 'static
{
    const BITS: u32 = 8 * size_of::<Self>() as u32;
    const LANES: usize = 64 / size_of::<Self>();
    type Line: Copy + Default + PartialEq + Send + Sync + AsRef<[Self]> + AsMut<[Self]>;

    /// The low 32 bits.
    fn low(self) -> i32;
    /// A congruent value within little more than p/2 of zero.
    fn nearly_reduced(self, prime: i32, reciprocal: f64) -> i32;
}

impl Sum for i64 {
    type Line = [Self; 8];

    #[inline(always)]
    fn low(self) -> i32 {
        self as i32
    }

    /// A folded sum has a quotient below 2^32, which a double gets right to within 2^-20. One that
    /// is never folded has at most 2^32 products, and so a quotient below 2^46: within 2^-6.
    #[inline(always)]
    fn nearly_reduced(self, prime: i32, reciprocal: f64) -> i32 {
        let high = f64::from((self >> 32) as i32) * (1_u64 << 32) as f64;
        let quotient = (high + f64::from(self as u32)) * reciprocal + ROUNDER;
        (self as i32).wrapping_sub((quotient.to_bits() as i32).wrapping_mul(prime))
    }
}

impl Sum for i32 {
    type Line = [Self; 16];

    #[inline(always)]
    fn low(self) -> i32 {
        self
    }

    /// A folded sum has a quotient below 2^16, which a float gets right to within 2^-6.
    #[inline(always)]
    fn nearly_reduced(self, prime: i32, reciprocal: f64) -> i32 {
        const ROUNDER: f32 = (3 << 22) as f32;
        let quotient = self as f32 * reciprocal as f32 + ROUNDER;
        self - (quotient.to_bits() as Self - ROUNDER.to_bits() as Self) * prime
    }
}

/// The centred residue of a value that is less than `prime` away from it.
#[inline(always)]
pub fn centre(value: i32, prime: i32) -> i32 {
    let value = if value > prime >> 1 { value - prime } else { value };
    if value < -((prime - 1) >> 1) { value + prime } else { value }
}

/// A cache line of sums.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Cell<S: Sum>(pub S::Line);

#[derive(Clone, Copy, Debug)]
pub struct Folding<C> {
    /// The place value of the upper half of a sum, modulo the prime.
    pub radix: C,
    /// How many products to add between folds.
    pub period: usize,
    /// False if a sum can take more products than a matrix can have rows.
    pub is_needed: bool,
}

pub struct Modulus {
    pub prime: i32,
    pub reciprocal: f64,
    pub folding: Folding<i32>,
}

impl Modulus {
    pub fn new<S: Sum>(field: SmallPrime) -> Self {
        let half = S::BITS / 2;
        let radix = field.word(1 << half);
        let folded = (u64::from(radix.unsigned_abs()) << (half - 1)) + (1 << half);
        let room = ((1 << (S::BITS - 1)) - 1 - folded) / u64::from(field.prime() / 2).pow(2);
        Self {
            prime: field.prime() as i32,
            reciprocal: f64::from(field.prime()).recip(),
            folding: Folding {
                radix,
                period: room.min(TERMS_AT_ONCE as u64) as usize,
                is_needed: room < 1 << 32,
            },
        }
    }
}

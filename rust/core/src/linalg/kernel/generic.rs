//! The kernel, written once over a register of 64-bit lanes.
//!
//! Residues are centred, so a product is at most (p/2)². A sum is *folded* by replacing 2^32 with
//! its residue. Between calls every sum is at most as large as a folded one.

use super::Kernel;
use crate::domain::{Field, SmallPrime};
use crate::linalg::lanes::Term;

pub const LANES: usize = 8;
/// The multipliers of this many terms stay in the first-level cache.
const TERMS_AT_ONCE: usize = 32;

/// A cache line of sums.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Cell(pub [i64; LANES]);

pub struct Modulus {
    pub prime: i32,
    pub reciprocal: f64,
    /// 2^32 modulo the prime.
    pub radix: i32,
    /// How many products a folded sum can take.
    period: usize,
    /// False if a sum can take more products than a matrix can have rows.
    folds: bool,
}

impl Modulus {
    pub fn new(field: SmallPrime) -> Self {
        let radix = field.word(1 << 32);
        let folded = (u64::from(radix.unsigned_abs()) << 31) + (1 << 32);
        let period = (i64::MAX as u64 - folded) / u64::from(field.prime() / 2).pow(2);
        Self {
            prime: field.prime() as i32,
            reciprocal: f64::from(field.prime()).recip(),
            radix,
            period: period.min(TERMS_AT_ONCE as u64) as usize,
            folds: period < 1 << 32,
        }
    }
}

/// A register of sums.
///
/// # Safety
/// The methods need their instruction set, and pointers to `LANES` aligned values.
pub trait Register: Copy {
    const LANES: usize;
    /// Settled lanes, in the form in which they are multiplied.
    type Factors: Copy;

    unsafe fn load(source: *const i64) -> Self;
    unsafe fn store(self, target: *mut i64);
    unsafe fn load_factors(source: *const i64) -> Self::Factors;
    unsafe fn splat(value: i32) -> Self::Factors;
    unsafe fn subtract_product(self, left: Self::Factors, right: Self::Factors) -> Self;
    unsafe fn fold(self, radix: Self::Factors) -> Self;
}

#[inline(always)]
pub fn store(values: &[i32], column: &mut [Cell]) {
    let (whole, rest) = values.as_chunks::<LANES>();
    let (filled, others) = column.split_at_mut(whole.len());
    for (cell, values) in filled.iter_mut().zip(whole) {
        *cell = Cell(values.map(i64::from));
    }
    if let Some((partial, empty)) = others.split_first_mut() {
        *partial = Cell(std::array::from_fn(|lane| rest.get(lane).map_or(0, |&value| value.into())));
        empty.fill(Cell::default());
    }
}

#[inline(always)]
pub fn load(column: &[Cell], values: &mut [i32]) {
    let (whole, rest) = values.as_chunks_mut::<LANES>();
    for (values, cell) in whole.iter_mut().zip(column) {
        *values = cell.0.map(|sum| sum as i32);
    }
    for (lane, value) in rest.iter_mut().enumerate() {
        *value = column[whole.len()].0[lane] as i32;
    }
}

#[inline(always)]
fn fold(sum: i64, radix: i32) -> i64 {
    (sum & 0xFFFF_FFFF) + i64::from((sum >> 32) as i32) * i64::from(radix)
}

/// Adding this to a smaller number leaves the nearest integer in the low bits.
pub const ROUNDER: f64 = (3_u64 << 51) as f64;

/// The quotient of a folded sum is estimated in floating point to within 1/2 + 2^-20, so the
/// remainder fits 32 bits and needs one correction at most.
#[inline(always)]
pub fn settle(modulus: &Modulus, column: &mut [Cell]) -> bool {
    let prime = modulus.prime;
    let mut seen = 0;
    for cell in column {
        let residues = cell.0.map(|sum| {
            let sum = fold(sum, modulus.radix);
            let high = f64::from((sum >> 32) as i32) * (1_u64 << 32) as f64;
            let quotient = (high + f64::from(sum as u32)) * modulus.reciprocal + ROUNDER;
            let rest = (sum as i32).wrapping_sub((quotient.to_bits() as i32).wrapping_mul(prime));
            let rest = if rest > prime / 2 { rest - prime } else { rest };
            if rest < -((prime - 1) / 2) { rest + prime } else { rest }
        });
        seen = residues.iter().fold(seen, |seen, residue| seen | residue);
        cell.0 = residues.map(i64::from);
    }
    seen != 0
}

/// A block, and terms whose multipliers lie in it.
#[derive(Clone, Copy)]
struct Operands<'a> {
    modulus: &'a Modulus,
    /// The first lane to work on, in column 0.
    lanes: *mut i64,
    /// The lanes in a column.
    stride: usize,
    terms: &'a [Term<'a, i32>],
}

/// Keeps `HEIGHT` registers of each of `WIDTH` columns in registers across all the terms.
///
/// # Safety
/// The columns and multipliers lie in the block, and the terms have the coefficients.
#[inline(always)]
unsafe fn tile<R: Register, const HEIGHT: usize, const WIDTH: usize>(operands: Operands, first: usize, columns: &[u32; WIDTH]) {
    let Operands { modulus, lanes, stride, terms } = operands;
    unsafe {
        let at = |column: usize, register: usize| lanes.add(column * stride + register * R::LANES);
        let mut sums = [[R::load(at(columns[0] as usize, 0)); HEIGHT]; WIDTH];
        for (sums, &column) in sums.iter_mut().zip(columns) {
            for (register, sum) in sums.iter_mut().enumerate() {
                *sum = R::load(at(column as usize, register));
            }
        }
        for terms in terms.chunks(modulus.period) {
            for term in terms {
                let mut factors = [R::load_factors(at(term.multiplier, 0)); HEIGHT];
                for (register, factors) in factors.iter_mut().enumerate() {
                    *factors = R::load_factors(at(term.multiplier, register));
                }
                for (position, sums) in sums.iter_mut().enumerate() {
                    let coefficient = R::splat(*term.coefficients.get_unchecked(first + position));
                    for (sum, &factors) in sums.iter_mut().zip(&factors) {
                        *sum = sum.subtract_product(factors, coefficient);
                    }
                }
            }
            if modulus.folds {
                let radix = R::splat(modulus.radix);
                for sums in &mut sums {
                    for sum in sums {
                        *sum = sum.fold(radix);
                    }
                }
            }
        }
        for (sums, &column) in sums.iter().zip(columns) {
            for (register, sum) in sums.iter().enumerate() {
                sum.store(at(column as usize, register));
            }
        }
    }
}

/// [`crate::linalg::lanes::Lanes::subtract`], in tiles of `HEIGHT` registers by `WIDTH` columns.
///
/// # Safety
/// The machine has the instruction set of `R`. Every index is checked here.
#[inline(always)]
pub unsafe fn subtract<R: Register, const HEIGHT: usize, const WIDTH: usize>(
    modulus: &Modulus,
    block: &mut [Cell],
    depth: usize,
    terms: &[Term<i32>],
    first: usize,
    columns: &[u32],
) {
    let (cells, stride) = (block.len(), depth * LANES);
    let in_block = |column: usize| (column as u64 + 1).saturating_mul(depth as u64) <= cells as u64;
    assert!(stride.is_multiple_of(HEIGHT * R::LANES));
    assert!(columns.is_empty() || in_block(columns.iter().fold(0, |most, &c| most.max(c)) as usize));
    let (tiles, rest) = columns.as_chunks::<WIDTH>();
    for terms in terms.chunks(TERMS_AT_ONCE) {
        for term in terms {
            assert!(in_block(term.multiplier) && term.coefficients[first..].len() >= columns.len());
        }
        let base = block.as_mut_ptr().cast::<i64>();
        // SAFETY: the assertions above; cells are aligned for any register.
        unsafe {
            let part = |lane: usize| Operands { modulus, lanes: base.add(lane), stride, terms };
            for (index, columns) in tiles.iter().enumerate() {
                for lane in (0..stride).step_by(HEIGHT * R::LANES) {
                    tile::<R, HEIGHT, WIDTH>(part(lane), first + index * WIDTH, columns);
                }
            }
            for (index, &column) in rest.iter().enumerate() {
                for lane in (0..stride).step_by(HEIGHT * R::LANES) {
                    tile::<R, HEIGHT, 1>(part(lane), first + tiles.len() * WIDTH + index, &[column]);
                }
            }
        }
    }
}

/// Plain arrays. Widening 32-bit products are what NEON's `smlsl` does.
impl Register for [i64; LANES] {
    const LANES: usize = LANES;
    type Factors = [i32; LANES];

    #[inline(always)]
    unsafe fn load(source: *const i64) -> Self {
        unsafe { source.cast::<Self>().read() }
    }

    #[inline(always)]
    unsafe fn store(self, target: *mut i64) {
        unsafe { target.cast::<Self>().write(self) }
    }

    #[inline(always)]
    unsafe fn load_factors(source: *const i64) -> Self::Factors {
        unsafe { Self::load(source) }.map(|sum| sum as i32)
    }

    #[inline(always)]
    unsafe fn splat(value: i32) -> Self::Factors {
        [value; LANES]
    }

    #[inline(always)]
    unsafe fn subtract_product(self, left: Self::Factors, right: Self::Factors) -> Self {
        std::array::from_fn(|lane| self[lane] - i64::from(left[lane]) * i64::from(right[lane]))
    }

    #[inline(always)]
    unsafe fn fold(self, radix: Self::Factors) -> Self {
        self.map(|sum| fold(sum, radix[0]))
    }
}

/// NEON has 32 registers; plain x86-64 has 16, and no signed widening product.
const PORTABLE_WIDTH: usize = if cfg!(target_arch = "aarch64") { 4 } else { 1 };

pub const PORTABLE: Kernel = Kernel {
    name: "portable",
    is_available: || true,
    store,
    load,
    settle,
    subtract: subtract::<[i64; LANES], 1, PORTABLE_WIDTH>,
};

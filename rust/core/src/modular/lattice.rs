//! Finds a common denominator from several values at once.
//!
//! One fraction needs a modulus as long as its numerator and denominator together. For m fractions
//! over one denominator, (d, n₁, …, nₘ) is the shortest vector of a lattice once the modulus is
//! 1 + 1/m times as long as either: see Bright and Storjohann, "Vector rational number
//! reconstruction" (2011). That saves up to 40% of the primes. The basis is kept reduced as they come.

use malachite_base::num::arithmetic::traits::AddMulAssign;
use malachite_base::num::logic::traits::SignificantBits;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use crate::domain::{Arithmetic, Residues, SmallPrime};

pub const VALUES: usize = 5;
const RANK: usize = VALUES + 1;
/// A vector that is this many bits shorter than all the others is not so by chance.
const GAP: u64 = 8;

type Square<T> = [[T; RANK]; RANK];

/// The vectors (d, n₁, …, nₘ) in which each nᵢ/d is congruent to its value at all primes so far.
pub struct Lattice {
    basis: Square<Integer>,
    pub primes: usize,
}

fn dot(left: &[f64; RANK], right: &[f64; RANK]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

impl Lattice {
    pub fn new() -> Self {
        let basis = std::array::from_fn(|row| {
            std::array::from_fn(|column| u32::from(row == column).into())
        });
        Self { basis, primes: 0 }
    }

    fn lengths(&self) -> [u64; RANK] {
        self.basis
            .each_ref()
            .map(|row| row.iter().map(SignificantBits::significant_bits).max().unwrap_or(0))
    }

    /// The denominator, once one vector stands out.
    pub fn denominator(&self) -> Option<Natural> {
        let lengths = self.lengths();
        let stands_out = lengths[1..].iter().all(|&length| length >= lengths[0] + GAP);
        (stands_out && self.basis[0][0] != 0).then(|| self.basis[0][0].unsigned_abs_ref().clone())
    }

    /// Takes in the values at one more prime. `None` if floating point cannot follow any more, as
    /// when the values have a linear relation; the lattice is then of no further use.
    pub fn add(&mut self, field: SmallPrime, values: &[i32; VALUES]) -> Option<()> {
        let shift = self.lengths().into_iter().max()?.saturating_sub(100);
        let leading = |entry: &Integer| i128::try_from(&(entry >> shift)).expect("100 bits") as f64;
        let approximate = self.basis.each_ref().map(|row| row.each_ref().map(leading));
        let mut sublattice = self.sublattice(field, values)?;
        reduce(&mut sublattice, &approximate)?;
        self.basis = sublattice.map(|factors| {
            std::array::from_fn(|column| {
                let mut entry = Integer::default();
                for (&factor, row) in factors.iter().zip(&self.basis) {
                    entry.add_mul_assign(&row[column], Integer::from(factor));
                }
                entry
            })
        });
        self.primes += 1;
        Some(())
    }

    /// In terms of the basis: the one combination that is a multiple of (1, values) modulo the
    /// prime, and the prime times every other basis vector.
    fn sublattice(&self, field: SmallPrime, values: &[i32; VALUES]) -> Option<Square<i64>> {
        let mut residues = Residues::new(field);
        let mut equations: [[i32; RANK + 1]; RANK] = std::array::from_fn(|column| {
            let wanted = if column == 0 { 1 } else { values[column - 1] };
            std::array::from_fn(|row| {
                self.basis.get(row).map_or(wanted, |row| residues.integer(&row[column]))
            })
        });
        for unknown in 0..RANK {
            let found = (unknown..RANK).find(|&row| equations[row][unknown] != 0)?;
            equations.swap(unknown, found);
            let inverse = field.invert(&equations[unknown][unknown]);
            let pivot = equations[unknown].map(|entry| field.multiply(&entry, &inverse));
            for equation in &mut equations {
                let factor = i64::from(equation[unknown]);
                *equation = std::array::from_fn(|at| {
                    field.reduce(i64::from(equation[at]) - factor * i64::from(pivot[at]))
                });
            }
            equations[unknown] = pivot;
        }
        let solution = equations.map(|equation| equation[RANK]);
        let unit = solution.iter().position(|&entry| entry != 0)?;
        let inverse = field.invert(&solution[unit]);
        let mut rows = [[0; RANK]; RANK];
        for (index, row) in rows.iter_mut().enumerate() {
            row[index] = field.prime().into();
        }
        rows[unit] = solution.map(|entry| field.multiply(&entry, &inverse).into());
        Some(rows)
    }
}

/// Lenstra, Lenstra and Lovász's reduction of exact combinations of approximate vectors.
fn reduce(rows: &mut Square<i64>, vectors: &Square<f64>) -> Option<()> {
    let (mut orthogonal, mut norms) = ([[0.0; RANK]; RANK], [0.0; RANK]);
    let mut current = 0;
    for _ in 0..5000 {
        let mut vector: [f64; RANK] = std::array::from_fn(|column| {
            rows[current]
                .iter()
                .zip(vectors)
                .map(|(&factor, vector)| factor as f64 * vector[column])
                .sum()
        });
        let mut last = 0.0;
        let mut shares = [0.0; RANK];
        for earlier in 0..current {
            shares[earlier] = dot(&vector, &orthogonal[earlier]) / norms[earlier];
            vector =
                std::array::from_fn(|at| vector[at] - shares[earlier] * orthogonal[earlier][at]);
            last = shares[earlier];
        }
        // One row at a time, from the latest; the shares are then taken afresh.
        if let Some(earlier) = shares.iter().rposition(|share| share.abs() > 0.55) {
            let factor = (shares[earlier] + 0.5_f64.copysign(shares[earlier])) as i64;
            let subtrahend = rows[earlier];
            for (entry, part) in rows[current].iter_mut().zip(subtrahend) {
                *entry = entry.checked_sub(part.checked_mul(factor)?)?;
            }
            continue;
        }
        let norm = dot(&vector, &vector);
        if current > 0 && norm < (0.75 - last * last) * norms[current - 1] {
            rows.swap(current - 1, current);
            current -= 1;
        } else {
            (orthogonal[current], norms[current]) = (vector, norm);
            current += 1;
            if current == RANK {
                return Some(());
            }
        }
    }
    None
}

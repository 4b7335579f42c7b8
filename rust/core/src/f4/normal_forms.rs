//! The normal forms of many monomials by one basis, as a matrix that serves every prime.

use super::preprocess::{Columns, Macaulay, Preprocessor};
use super::shapes::Shapes;
use crate::Result;
use crate::control::Control;
use crate::linalg::{Element, Elimination, Lanes, Matrix, SparseRow};
use crate::monomial::{DivisorIndex, Order, with_packing};
use crate::polynomial::{Pool, Support, largest_leading_exponent};

pub struct NormalForms {
    matrix: Matrix,
    /// The monomial of each column of the results.
    pub columns: Pool,
}

impl NormalForms {
    /// A leading monomial of the basis must divide each of the monomials.
    pub fn new(
        order: &Order,
        basis: &[&Support],
        monomials: &Pool,
        control: &Control,
    ) -> Result<Self> {
        with_packing!(order, largest_leading_exponent(basis.iter().copied()), |packing| {
            let shapes = Shapes::new(packing, basis)?;
            let mut leads = DivisorIndex::new();
            shapes
                .members
                .iter()
                .rev()
                .for_each(|member| leads.push(packing, Clone::clone(&member.lead)));
            let divisor =
                |monomial: &_| Some(basis.len() - 1 - leads.oldest_live(packing, monomial)?);
            let mut rows = Preprocessor::new(packing, &shapes, Macaulay::default(), control);
            for index in 0..monomials.len() as u32 {
                let monomial = packing.pack(monomials.get(index))?;
                rows.add_tail(divisor(&monomial).expect("not a standard monomial"), &monomial)?;
            }
            let Macaulay { matrix, monomials, .. } = rows.finish(Columns::FreeFirst, &divisor)?;
            Ok(Self { columns: Pool::unpack(packing, &monomials[..matrix.free]), matrix })
        })
    }

    /// The negative of each normal form, from the tails of the basis.
    pub fn negated<L: Lanes>(
        &self,
        lanes: &L,
        tails: &[Vec<Element<L>>],
        control: &Control,
    ) -> Result<Vec<SparseRow<Element<L>>>> {
        let elimination = Elimination { lanes, matrix: &self.matrix, sources: tails, control };
        let mut rows = elimination.remainders(elimination.plan(0, false)?)?;
        rows.sort_unstable_by_key(|row| self.matrix.arrivals[row.origin as usize]);
        Ok(rows)
    }
}

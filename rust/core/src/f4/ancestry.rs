//! Takes the columns of a panel from the matrix before.
//!
//! Most panels were there too, or are a variable times one that was. Their columns are translated
//! through an array, which is several times faster than hashing the products.

use super::preprocess::Macaulay;
use crate::monomial::{Monomial, MonomialTable, Packing};

const UNKNOWN: u32 = u32::MAX;
/// For each variable that is tried, a row must be this long to repay it.
const LENGTH_PER_TRY: u32 = 24;

/// A panel of the previous matrix, and the shift that leads from it to one of this.
#[derive(Clone, Copy)]
pub struct Ancestor {
    panel: u32,
    shift: u32,
}

pub struct Ancestry<M> {
    previous: Macaulay<M>,
    /// 1 and the smallest variables, each with the new number of its product with each old column.
    shifts: Vec<(M, Vec<u32>)>,
}

impl<M: Monomial> Ancestry<M> {
    pub fn new(packing: &Packing<M>, previous: Macaulay<M>) -> Self {
        let mut shifts = Vec::new();
        if !previous.panels.is_empty() {
            shifts.push((packing.one(), Vec::new()));
        }
        if previous.panels.len() > 200 {
            let variables = (0..packing.variables()).rev().take(16);
            shifts.extend(
                variables
                    .filter_map(|variable| Some((packing.variable(variable).ok()?, Vec::new()))),
            );
        }
        Self { previous, shifts }
    }

    /// The ancestor that covers most of a row of this length.
    pub fn find(
        &self,
        packing: &Packing<M>,
        (multiplier, batch): &(M, u32),
        length: u32,
    ) -> Option<Ancestor> {
        let shifts =
            (0..).zip(&self.shifts).filter(|(_, (shift, _))| packing.divides(shift, multiplier));
        let (mut best, mut most) = (None, 0);
        for (shift, (monomial, _)) in shifts.take(1 + (length / LENGTH_PER_TRY) as usize) {
            if let Some(&panel) = self.previous.panels.get(&(multiplier.over(monomial), *batch))
                && self.previous.covered[panel as usize] > most
            {
                (best, most) =
                    (Some(Ancestor { panel, shift }), self.previous.covered[panel as usize]);
                if most >= length {
                    break;
                }
            }
        }
        best
    }

    /// Fills the slots from `from` on, as far as the ancestor goes, and returns how far that is.
    #[inline]
    pub fn translate(
        &mut self,
        ancestor: Ancestor,
        table: &mut MonomialTable<M>,
        slots: &mut [u32],
        from: usize,
    ) -> usize {
        let Macaulay { matrix, monomials, covered, .. } = &self.previous;
        let end = (covered[ancestor.panel as usize] as usize).clamp(from, slots.len());
        let (shift, translation) = &mut self.shifts[ancestor.shift as usize];
        translation.resize(monomials.len(), UNKNOWN);
        let columns = &matrix.indices[matrix.panels[ancestor.panel as usize].start..];
        let translation = &mut translation[..];
        for (slot, &column) in slots[from..end].iter_mut().zip(&columns[from..end]) {
            let translated = &mut translation[column as usize];
            if *translated == UNKNOWN {
                *translated = table
                    .intern(&monomials[column as usize].zip(shift, |left, right| left + right));
            }
            *slot = *translated;
        }
        end
    }
}

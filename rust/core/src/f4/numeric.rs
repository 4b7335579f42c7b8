//! The arithmetic half of a round: from a matrix to new sources.

use super::batches::Grouping;
use super::trace::{Step, Trace, split_leads};
use crate::Result;
use crate::control::Control;
use crate::linalg::{Element, Elimination, Finite, Lanes, Matrix, Method, SparseRow};

/// The new rows of a round, as the symbolic half needs to know them.
pub struct Outcome {
    /// Descending free columns.
    pub leads: Vec<u32>,
    pub grouping: Grouping,
    pub method: Method,
}

/// Hides the field from the symbolic half, which is compiled once for each size of monomial.
pub trait Numeric {
    /// Appends the reduced echelon form of the targets' remainders to the sources.
    fn echelon(&mut self, matrix: &Matrix, likely_rank: usize) -> Result<Outcome>;
    /// Appends the remainder of each target to the sources.
    fn remainders(&mut self, matrix: &Matrix) -> Result<Outcome>;
}

pub struct Coefficients<'a, L: Lanes> {
    pub lanes: &'a L,
    pub control: &'a Control<'a>,
    /// The tail of each polynomial, in ascending order.
    pub sources: Vec<Vec<Element<L>>>,
    pub trace: Option<Trace>,
}

impl<L: Lanes> Coefficients<'_, L> {
    fn elimination<'s>(&'s self, matrix: &'s Matrix) -> Elimination<'s, L> {
        Elimination { lanes: self.lanes, matrix, sources: &self.sources, control: self.control }
    }

    fn absorb(&mut self, rows: Vec<SparseRow<Element<L>>>, grouping: &Grouping) -> Result<()> {
        let threads = self.control.threads_for(rows.iter().map(|row| row.columns.len()).sum());
        let spread = |(index, row)| Ok(grouping.spread(index, row).expect("grouped by its own columns"));
        self.sources.extend(self.control.map(threads, rows.into_iter().enumerate(), spread)?);
        Ok(())
    }
}

impl<L: Lanes> Numeric for Coefficients<'_, L> {
    fn echelon(&mut self, matrix: &Matrix, likely_rank: usize) -> Result<Outcome> {
        // A trace must know which targets mattered, and combinations do not tell.
        let elimination = self.elimination(matrix);
        let method = elimination.plan(self.trace.is_none().then_some(likely_rank))?;
        let mut rows = elimination.echelon(method, likely_rank)?;
        let leads = split_leads(&mut rows);
        let tails = rows.iter().map(|row| &row.columns[..]).zip(leads.iter().copied());
        let grouping = Grouping::new(tails, matrix.free, (-self.lanes.field().bits()).exp2());
        if self.trace.is_some() && !rows.is_empty() {
            let matrix = matrix.restricted_to(&rows.iter().map(|row| row.origin).collect::<Vec<_>>());
            let method = self.elimination(&matrix).plan(None)?;
            let step = Step { matrix, method, leads: Some(leads.clone()), grouping: grouping.clone() };
            self.trace.as_mut().expect("just tested").steps.push(step);
        }
        self.absorb(rows, &grouping)?;
        Ok(Outcome { leads, grouping, method })
    }

    fn remainders(&mut self, matrix: &Matrix) -> Result<Outcome> {
        let elimination = self.elimination(matrix);
        let method = elimination.plan(None)?;
        let rows = elimination.remainders(method)?;
        let grouping = Grouping::apart(rows.iter().map(|row| row.columns.clone()).collect());
        if let Some(trace) = &mut self.trace {
            trace.steps.push(Step { matrix: matrix.clone(), method, leads: None, grouping: grouping.clone() });
        }
        self.absorb(rows, &grouping)?;
        Ok(Outcome { leads: Vec::new(), grouping, method })
    }
}

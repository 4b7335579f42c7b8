//! The arithmetic half of a round: from a matrix to new sources.

use super::batches::Grouping;
use super::trace::{Reduction, Step, Trace, split_leads};
use crate::Result;
use crate::control::Control;
use crate::linalg::{
    Element, Elimination, Finite, Lanes, Matrix, Method, Rank, Ranking, Reduced, Row, SparseRow,
    reduce_in_order,
};

/// The new rows of a round, as the symbolic half needs to know them.
pub struct Outcome {
    /// Descending free columns.
    pub leads: Vec<u32>,
    pub grouping: Grouping,
    pub method: Method,
}

/// The same for a round with signatures.
pub struct Ordered {
    /// The rank of each row that was reduced, and its lead unless it vanished.
    pub rows: Vec<(u32, Option<u32>)>,
    pub grouping: Grouping,
}

/// Hides the field from the symbolic half, which is compiled once for each size of monomial.
pub trait Numeric {
    /// Appends the reduced echelon form of the targets' remainders to the sources.
    fn echelon(&mut self, matrix: &Matrix, rank: Rank) -> Result<Outcome>;
    /// Appends the remainder of each target to the sources.
    fn remainders(&mut self, matrix: &Matrix) -> Result<Outcome>;
    /// Appends what [`reduce_in_order`] leaves to the sources.
    fn in_order(
        &mut self,
        matrix: &Matrix,
        ranking: Ranking,
        is_needed: &dyn Fn(&Row) -> bool,
    ) -> Result<Ordered>;
    /// Forgets all but the generators.
    fn restart(&mut self, generators: usize);
    /// Whether each row that cannot be ruled out now will be reduced in every replay.
    fn is_reusable(&self) -> bool;
}

pub struct Coefficients<'a, L: Lanes> {
    pub lanes: &'a L,
    pub control: &'a Control<'a>,
    /// The tail of each polynomial, in ascending order.
    pub sources: Vec<Vec<Element<L>>>,
    pub trace: Option<Trace>,
    pub may_combine: bool,
    pub is_reusable: bool,
}

impl<L: Lanes> Coefficients<'_, L> {
    fn elimination<'s>(&'s self, matrix: &'s Matrix) -> Elimination<'s, L> {
        Elimination { lanes: self.lanes, matrix, sources: &self.sources, control: self.control }
    }

    fn absorb(&mut self, rows: Vec<SparseRow<Element<L>>>, grouping: &Grouping) -> Result<()> {
        let threads = self.control.threads_for(rows.iter().map(|row| row.columns.len()).sum());
        let spread =
            |(index, row)| Ok(grouping.spread(index, row).expect("grouped by its own columns"));
        self.sources.extend(self.control.map(threads, rows.into_iter().enumerate(), spread)?);
        Ok(())
    }
}

impl<L: Lanes> Numeric for Coefficients<'_, L> {
    fn echelon(&mut self, matrix: &Matrix, rank: Rank) -> Result<Outcome> {
        let elimination = self.elimination(matrix);
        let method = match elimination.plan(rank.likely, self.may_combine)? {
            // Naming the targets takes further passes, which a few targets do not repay.
            Method::Combinations if self.trace.is_some() => {
                if matrix.targets.len() > 2 * rank.likely + 40 {
                    Method::TracedCombinations
                } else {
                    Method::Blocks
                }
            }
            method => method,
        };
        let mut rows = elimination.echelon(method, rank)?;
        let leads = split_leads(&mut rows);
        let tails = rows.iter().map(|row| &row.columns[..]).zip(leads.iter().copied());
        let grouping = Grouping::new(tails, matrix.free, (-self.lanes.field().bits()).exp2());
        let may_grow = self.is_reusable && rows.len() < rank.most;
        if let Some(mut trace) = self.trace.take_if(|_| may_grow || !rows.is_empty()) {
            let origins: Vec<_> = rows.iter().map(|row| row.origin).collect();
            let matrix = if may_grow { matrix.clone() } else { matrix.restricted_to(&origins) };
            let method = self.elimination(&matrix).plan(leads.len(), false)?;
            let step = Step {
                matrix,
                reduction: if may_grow {
                    Reduction::Whole(method)
                } else {
                    Reduction::Echelon(method)
                },
                leads: leads.clone(),
                grouping: grouping.clone(),
            };
            trace.steps.push(step);
            self.trace = Some(trace);
        }
        self.absorb(rows, &grouping)?;
        Ok(Outcome { leads, grouping, method })
    }

    fn remainders(&mut self, matrix: &Matrix) -> Result<Outcome> {
        let elimination = self.elimination(matrix);
        let method = elimination.plan(0, false)?;
        let rows = elimination.remainders(method)?;
        let grouping = Grouping::apart(rows.iter().map(|row| row.columns.clone()).collect());
        if let Some(trace) = &mut self.trace {
            trace.steps.push(Step {
                matrix: matrix.clone(),
                reduction: Reduction::Remainders(method),
                leads: Vec::new(),
                grouping: grouping.clone(),
            });
        }
        self.absorb(rows, &grouping)?;
        Ok(Outcome { leads: Vec::new(), grouping, method })
    }

    fn in_order(
        &mut self,
        matrix: &Matrix,
        mut ranking: Ranking,
        is_needed: &dyn Fn(&Row) -> bool,
    ) -> Result<Ordered> {
        let reduced = reduce_in_order(
            self.lanes.field(),
            (matrix, &ranking),
            &self.sources,
            is_needed,
            self.control,
        )?;
        let summary =
            reduced.iter().map(|row| (row.rank, row.remainder.columns.last().copied())).collect();
        let useful = reduced.into_iter().filter(|row| !row.remainder.columns.is_empty());
        let mut rows: Vec<_>;
        (ranking.targets, rows) =
            useful.map(|Reduced { rank, row, remainder }| ((rank, row), remainder)).unzip();
        let leads = split_leads(&mut rows);
        let grouping = Grouping::apart(rows.iter().map(|row| row.columns.clone()).collect());
        if let Some(trace) = &mut self.trace
            && !rows.is_empty()
        {
            trace.steps.push(Step {
                matrix: matrix.clone(),
                reduction: Reduction::InOrder(ranking),
                leads,
                grouping: grouping.clone(),
            });
        }
        self.absorb(rows, &grouping)?;
        Ok(Ordered { rows: summary, grouping })
    }

    fn is_reusable(&self) -> bool {
        self.is_reusable
    }

    fn restart(&mut self, generators: usize) {
        self.sources.truncate(generators);
        self.trace.iter_mut().for_each(|trace| trace.steps.clear());
    }
}

//! Reduces one row at a time: for small matrices, and those in which a row meets few reducers.

use std::sync::OnceLock;

use super::SparseRow;
use super::matrix::{Matrix, NO_LEAD};
use crate::Result;
use crate::control::{Control, Ticker};
use crate::domain::Field;

/// Columns are skipped in runs of this many when none has been written.
const RUN: usize = 16;

/// For each free column, the new monic row that ends there. Threads race to fill a slot.
type Pivots<E> = [OnceLock<SparseRow<E>>];

/// One thread's dense row. It is zero between uses.
pub struct Scratch<'a, F: Field> {
    field: &'a F,
    matrix: &'a Matrix,
    sources: &'a [Vec<F::Element>],
    sums: Vec<F::Sum>,
    written: Vec<bool>,
    ticker: Ticker<'a>,
    /// The multiply-adds so far.
    pub work: usize,
}

impl<'a, F: Field> Scratch<'a, F> {
    pub fn new(field: &'a F, matrix: &'a Matrix, sources: &'a [Vec<F::Element>], control: &'a Control<'a>) -> Self {
        let runs = matrix.columns().div_ceil(RUN);
        Self {
            field,
            matrix,
            sources,
            sums: vec![F::Sum::default(); runs * RUN],
            written: vec![false; runs],
            ticker: control.ticker(),
            work: 0,
        }
    }

    #[inline]
    fn add_multiple(&mut self, factor: &F::Element, columns: &[u32], values: &[F::Element]) -> Result<()> {
        let (field, sums) = (self.field, &mut self.sums[..]);
        let written = &mut self.written[..];
        for (&column, value) in columns.iter().zip(values) {
            field.add_product(&mut sums[column as usize], factor, value);
            written[column as usize / RUN] = true;
        }
        self.work += columns.len();
        self.ticker.tick((columns.len() + 16) * field.cost(factor))
    }

    fn load_target(&mut self, target: u32) -> Result<()> {
        let (matrix, one) = (self.matrix, self.field.one());
        let row = &matrix.targets[target as usize];
        self.add_multiple(&one, matrix.columns_of(row), &self.sources[row.source as usize])?;
        if row.lead == NO_LEAD {
            return Ok(());
        }
        self.add_multiple(&one, &[row.lead], std::slice::from_ref(&one))
    }

    /// Empties the dense row, of which the columns from `end` on are zero, into its remainder by
    /// the reducers and by `pivots`. It stops short once `work` has passed `limit`.
    fn reduce<'p>(
        &mut self,
        end: usize,
        pivots: impl Fn(usize) -> Option<&'p SparseRow<F::Element>>,
        limit: usize,
    ) -> Result<SparseRow<F::Element>> {
        let (field, matrix, zero) = (self.field, self.matrix, F::Sum::default());
        let mut remainder = SparseRow::default();
        let mut runs = end.div_ceil(RUN);
        self.ticker.tick(runs)?;
        while let Some(run) = self.written[..runs].iter().rposition(|&written| written) {
            for column in (run * RUN..(run + 1) * RUN).rev() {
                if self.sums[column] == zero {
                    continue;
                }
                let value = field.reduce(std::mem::take(&mut self.sums[column]));
                if field.is_zero(&value) {
                    continue;
                }
                if column >= matrix.free {
                    let row = matrix.reducer(column);
                    self.add_multiple(&field.negate(&value), matrix.columns_of(row), &self.sources[row.source as usize])?;
                } else if let Some(pivot) = pivots(column) {
                    self.add_multiple(&field.negate(&value), pivot.tail_columns(), &pivot.values)?;
                } else {
                    remainder.columns.push(column as u32);
                    remainder.values.push(value);
                }
            }
            self.written[run] = false;
            runs = if self.work > limit { 0 } else { run };
        }
        remainder.columns.reverse();
        remainder.values.reverse();
        Ok(remainder)
    }

    /// The remainder by the reducers alone. If `work` passes `limit`, it is cut short and this
    /// scratch row is spoilt.
    pub fn remainder(&mut self, target: u32, limit: usize) -> Result<SparseRow<F::Element>> {
        self.load_target(target)?;
        let remainder = self.reduce(self.matrix.columns(), |_| None, limit)?;
        Ok(SparseRow { origin: target, ..remainder })
    }

    /// Reduces a target until it vanishes or becomes one of the pivots.
    fn insert(&mut self, target: u32, pivots: &Pivots<F::Element>) -> Result<()> {
        let field = self.field;
        self.load_target(target)?;
        loop {
            let mut row = self.reduce(self.matrix.columns(), |column| pivots[column].get(), usize::MAX)?;
            let Some(lead) = row.values.last() else { return Ok(()) };
            let factor = field.invert(lead);
            for value in &mut row.values {
                *value = field.multiply(value, &factor);
            }
            row.origin = target;
            match pivots[row.lead() as usize].set(row) {
                Ok(()) => return Ok(()),
                Err(beaten) => self.add_multiple(&field.one(), &beaten.columns, &beaten.values)?,
            }
        }
    }
}

/// The reduced echelon form of the remainders of the targets.
pub fn echelon<F: Field>(field: &F, matrix: &Matrix, sources: &[Vec<F::Element>], threads: usize, control: &Control) -> Result<Vec<SparseRow<F::Element>>> {
    let slots = || (0..matrix.free).map(|_| OnceLock::new()).collect::<Vec<_>>();
    let scratch = || Scratch::new(field, matrix, sources, control);
    let pivots = slots();
    let targets = super::ascending_targets(matrix);
    control.map_with(threads, targets.chunks(4), scratch, |row, targets| {
        targets.iter().try_for_each(|&target| row.insert(target, &pivots))
    })?;

    // Upwards, so that a row mostly meets rows that are finished, and gains nothing more to clear.
    let finished = slots();
    let found: Vec<_> = pivots.iter().filter_map(OnceLock::get).collect();
    let is_pivot = |&column: &u32| pivots[column as usize].get().is_some();
    let unfinished = found.into_iter().filter(|row| row.tail_columns().iter().any(is_pivot));
    control.map_with(threads, unfinished.collect::<Vec<_>>(), scratch, |scratch, row| {
        let lead = row.lead() as usize;
        scratch.add_multiple(&field.one(), &row.columns, &row.values)?;
        let others = |column: usize| finished[column].get().or(pivots[column].get()).filter(|_| column != lead);
        let reduced = scratch.reduce(lead + 1, others, usize::MAX)?;
        finished[lead].get_or_init(|| SparseRow { origin: row.origin, ..reduced });
        Ok(())
    })?;
    let best = |(finished, first): (OnceLock<_>, OnceLock<_>)| finished.into_inner().or(first.into_inner());
    Ok(finished.into_iter().zip(pivots).filter_map(best).collect())
}

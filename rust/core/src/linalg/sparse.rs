//! Reduces one row at a time: for small matrices, and those in which a row meets few reducers.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::SparseRow;
use super::matrix::{Matrix, NO_LEAD, Row};
use crate::Result;
use crate::control::{Control, Ticker};
use crate::domain::Arithmetic;

/// Columns are skipped in runs of this many when none has been written.
const RUN: usize = 64;

/// The columns and values of a monic row after its lead.
pub type Tail<'a, E> = (&'a [u32], &'a [E]);

/// For each free column, the new monic row that ends there. Threads race to fill a slot.
type Pivots<E> = [OnceLock<SparseRow<E>>];

/// One thread's dense row. It is zero between uses.
pub struct Scratch<'a, F: Arithmetic> {
    field: &'a F,
    matrix: &'a Matrix,
    sources: &'a [Vec<F::Element>],
    sums: Vec<F::Sum>,
    /// 1 for each column that may not be zero.
    written: Vec<u8>,
    ticker: Ticker<'a>,
    /// The multiply-adds so far, with 16 more for taking up each row.
    pub work: usize,
}

/// The inner loop, apart so that it has the registers to itself.
#[inline(never)]
fn scatter<F: Arithmetic>(
    field: &F,
    (sums, written): (&mut [F::Sum], &mut [u8]),
    factor: &F::Element,
    tail: Tail<F::Element>,
) {
    let sums = &mut sums[..written.len()];
    field.scatter(sums, factor, tail, |column| written[column] = 1);
}

impl<'a, F: Arithmetic> Scratch<'a, F> {
    pub fn new(
        field: &'a F,
        matrix: &'a Matrix,
        sources: &'a [Vec<F::Element>],
        control: &'a Control<'a>,
    ) -> Self {
        let runs = matrix.columns().div_ceil(RUN);
        Self {
            field,
            matrix,
            sources,
            sums: vec![F::Sum::default(); runs * RUN],
            written: vec![0; runs * RUN],
            ticker: control.ticker(),
            work: 0,
        }
    }

    #[inline]
    fn add_multiple(&mut self, factor: &F::Element, tail: Tail<F::Element>) -> Result<()> {
        scatter(self.field, (&mut self.sums, &mut self.written), factor, tail);
        self.work += tail.0.len() + 16;
        self.ticker.tick((tail.0.len() + 16) * self.field.cost(factor))
    }

    pub fn load(&mut self, row: &Row) -> Result<()> {
        let one = self.field.one();
        self.add_multiple(&one, self.matrix.tail(row, self.sources))?;
        if row.lead == NO_LEAD {
            return Ok(());
        }
        self.add_multiple(&one, (&[row.lead], std::slice::from_ref(&one)))
    }

    /// No column from `end` on may be marked.
    #[inline]
    fn last_written(&self, end: usize) -> Option<usize> {
        let (words, _) = self.written.as_chunks::<8>();
        let last_in = |word: usize| {
            Some(8 * word + u64::from_le_bytes(words[word]).checked_ilog2()? as usize / 8)
        };
        let nearby = (end / RUN * (RUN / 8)..end.div_ceil(8)).rev().find_map(last_in);
        nearby.or_else(|| {
            let (runs, _) = words.as_chunks::<{ RUN / 8 }>();
            let is_marked = |run: &[[u8; 8]; RUN / 8]| {
                run.iter().fold(0, |seen, word| seen | u64::from_le_bytes(*word)) != 0
            };
            let run = runs[..end / RUN].iter().rposition(is_marked)?;
            (run * (RUN / 8)..(run + 1) * (RUN / 8)).rev().find_map(last_in)
        })
    }

    /// Empties the dense row, of which the columns from `end` on are zero, into its remainder by
    /// the rows that `reducer` names. It stops short once `work` has passed `limit`.
    pub fn reduce<'p>(
        &mut self,
        end: usize,
        reducer: impl Fn(usize) -> Option<Tail<'p, F::Element>>,
        limit: usize,
    ) -> Result<SparseRow<F::Element>> {
        let field = self.field;
        let mut remainder = SparseRow::default();
        self.ticker.tick(end / RUN)?;
        let mut end = end;
        while let Some(column) = self.last_written(end) {
            self.written[column] = 0;
            end = column;
            let value = field.reduce(std::mem::take(&mut self.sums[column]));
            if field.is_zero(&value) {
                continue;
            }
            if let Some(tail) = reducer(column) {
                self.add_multiple(&field.negate(&value), tail)?;
                if self.work > limit {
                    break;
                }
            } else {
                remainder.columns.push(column as u32);
                remainder.values.push(value);
            }
        }
        remainder.columns.reverse();
        remainder.values.reverse();
        Ok(remainder)
    }

    /// The remainder by the reducers alone. If `work` passes `limit`, it is cut short and this
    /// scratch row is spoilt.
    pub fn remainder(&mut self, target: u32, limit: usize) -> Result<SparseRow<F::Element>> {
        let (matrix, sources) = (self.matrix, self.sources);
        self.load(&matrix.targets[target as usize])?;
        let reducer =
            |column| (column >= matrix.free).then(|| matrix.tail(matrix.reducer(column), sources));
        let remainder = self.reduce(matrix.columns(), reducer, limit)?;
        Ok(SparseRow { origin: target, ..remainder })
    }

    /// Reduces a target until it vanishes or becomes one of the pivots, and returns which.
    fn insert(&mut self, target: u32, pivots: &Pivots<F::Element>) -> Result<bool> {
        let (matrix, sources) = (self.matrix, self.sources);
        self.load(&matrix.targets[target as usize])?;
        let reducer = |column: usize| match pivots.get(column) {
            Some(slot) => slot.get().map(SparseRow::as_reducer),
            None => Some(matrix.tail(matrix.reducer(column), sources)),
        };
        loop {
            let mut row = self.reduce(matrix.columns(), reducer, usize::MAX)?;
            let Some(&lead) = row.columns.last() else { return Ok(false) };
            row.make_monic(self.field);
            row.origin = target;
            match pivots[lead as usize].set(row) {
                Ok(()) => return Ok(true),
                Err(beaten) => {
                    self.add_multiple(&self.field.one(), (&beaten.columns, &beaten.values))?
                }
            }
        }
    }
}

/// The reduced echelon form of the remainders of the targets, whose rank is at most `most`.
pub fn echelon<F: Arithmetic>(
    field: &F,
    matrix: &Matrix,
    sources: &[Vec<F::Element>],
    (most, threads): (usize, usize),
    control: &Control,
) -> Result<Vec<SparseRow<F::Element>>> {
    let slots = || (0..matrix.free).map(|_| OnceLock::new()).collect::<Vec<_>>();
    let scratch = || Scratch::new(field, matrix, sources, control);
    let (pivots, rank) = (slots(), AtomicUsize::new(0));
    control.map_with(threads, matrix.ascending_targets().chunks(4), scratch, |row, targets| {
        for &target in targets {
            if rank.load(Relaxed) < most && row.insert(target, &pivots)? {
                rank.fetch_add(1, Relaxed);
            }
        }
        Ok(())
    })?;

    let is_pivot = |&column: &u32| pivots[column as usize].get().is_some();
    let found = pivots.iter().filter_map(OnceLock::get);
    let unfinished: Vec<_> = found.filter(|row| row.as_reducer().0.iter().any(is_pivot)).collect();
    if unfinished.is_empty() {
        return Ok(pivots.into_iter().filter_map(OnceLock::into_inner).collect());
    }
    // Upwards, so that a row mostly meets rows that are finished, and gains nothing more to clear.
    let finished = slots();
    control.map_with(threads, unfinished, scratch, |scratch, row| {
        let lead = row.lead() as usize;
        scratch.add_multiple(&field.one(), (&row.columns, &row.values))?;
        let other = |column: usize| {
            finished[column].get().or(pivots[column].get()).filter(|_| column != lead)
        };
        let reduced = scratch.reduce(
            lead + 1,
            |column| other(column).map(SparseRow::as_reducer),
            usize::MAX,
        )?;
        finished[lead].get_or_init(|| SparseRow { origin: row.origin, ..reduced });
        Ok(())
    })?;
    let best = |(finished, first): (OnceLock<_>, OnceLock<_>)| {
        finished.into_inner().or(first.into_inner())
    };
    Ok(finished.into_iter().zip(pivots).filter_map(best).collect())
}

//! Elimination in which a row may be reduced only by rows that rank below it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SparseRow;
use super::matrix::{Matrix, Row};
use super::sparse::Scratch;
use crate::Result;
use crate::control::Control;
use crate::domain::Arithmetic;

/// The ranks for a matrix without free columns, in which some pivot columns have no reducer.
#[derive(Clone)]
pub struct Ranking {
    /// The rank of each column's reducer; `u32::MAX` if there is none.
    pub reducers: Vec<u32>,
    /// The rows to be reduced, by ascending rank.
    pub targets: Vec<(u32, Row)>,
}

/// A row with its rank, and what it was reduced to: monic, or empty.
pub struct Reduced<E> {
    pub rank: u32,
    pub row: Row,
    pub remainder: SparseRow<E>,
}

/// Reduces the targets from the lowest rank up, each by the reducers and remainders below it.
///
/// A remainder may lead in the column of a reducer that ranks above it. That reducer then becomes
/// a target itself, if `is_needed` says so of it.
pub fn reduce_in_order<F: Arithmetic>(
    field: &F,
    (matrix, ranking): (&Matrix, &Ranking),
    sources: &[Vec<F::Element>],
    is_needed: &dyn Fn(&Row) -> bool,
    control: &Control,
) -> Result<Vec<Reduced<F::Element>>> {
    let mut scratch = Scratch::new(field, matrix, sources, control);
    let mut rows = ranking.targets.clone();
    let mut waiting: BinaryHeap<_> =
        rows.iter().enumerate().map(|(index, (rank, _))| Reverse((*rank, index))).collect();
    let mut results: Vec<Reduced<F::Element>> = Vec::new();
    let mut result_at = vec![u32::MAX; matrix.columns()];
    while let Some(Reverse((rank, index))) = waiting.pop() {
        if results.last().is_some_and(|last| last.rank == rank) {
            continue;
        }
        let row = rows[index].1;
        scratch.load(&row)?;
        let reducer = |column: usize| match results.get(result_at[column] as usize) {
            Some(result) => Some(result.remainder.as_reducer()),
            None => (ranking.reducers[column] < rank)
                .then(|| matrix.tail(matrix.reducer(column), sources)),
        };
        let mut remainder = scratch.reduce(row.lead as usize + 1, reducer, usize::MAX)?;
        remainder.make_monic(field);
        if let Some(&lead) = remainder.columns.last() {
            result_at[lead as usize] = results.len() as u32;
            let displaced = ranking.reducers[lead as usize];
            if displaced != u32::MAX && is_needed(matrix.reducer(lead as usize)) {
                waiting.push(Reverse((displaced, rows.len())));
                rows.push((displaced, *matrix.reducer(lead as usize)));
            }
        }
        results.push(Reduced { rank, row, remainder });
    }
    Ok(results)
}

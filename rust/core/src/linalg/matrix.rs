//! The shape of a Macaulay matrix. Coefficients are kept apart, so one shape serves every prime.

use std::ops::Range;

/// The lead of a target that is a tail alone.
pub const NO_LEAD: u32 = u32::MAX;

/// A monic row: 1 in column `lead`, and the coefficients of `source` in the first `length` columns
/// of its panel.
#[derive(Clone, Copy, Debug, Default)]
pub struct Row {
    pub source: u32,
    pub length: u32,
    pub lead: u32,
    pub panel: u32,
}

/// Rows that share a list of columns, and so form a dense block. A row
/// with a larger lead comes first and is no shorter.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    /// Where its columns begin in [`Matrix::indices`].
    pub start: usize,
    pub reducers: Range<u32>,
}

/// Reducers, one for each pivot column, and targets to be reduced by them.
///
/// The `free` columns without a reducer come first, then the pivot columns. In both parts a larger
/// column is a larger monomial, so a reducer reaches only columns before its lead.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub free: usize,
    pub indices: Vec<u32>,
    pub panels: Vec<Panel>,
    pub reducers: Vec<Row>,
    /// By panel, the longest first.
    pub targets: Vec<Row>,
    /// Where each target stood in the list that the matrix was made from.
    pub arrivals: Vec<u32>,
    /// The index in `reducers` for each pivot column.
    pub pivots: Vec<u32>,
    pub entries: usize,
}

impl Matrix {
    /// Groups the rows by panel. Panel `i` has its columns from `starts[i]` on.
    pub fn new(
        pivot_columns: Range<usize>,
        indices: Vec<u32>,
        starts: &[usize],
        descending_reducers: &[Row],
        targets: &[Row],
    ) -> Self {
        let free = pivot_columns.start;
        let mut panels: Vec<_> =
            starts.iter().map(|&start| Panel { start, ..Panel::default() }).collect();
        for row in descending_reducers {
            panels[row.panel as usize].reducers.end += 1;
        }
        let mut next = 0;
        for panel in &mut panels {
            let count = panel.reducers.end;
            panel.reducers = next..next;
            next += count;
        }
        let mut reducers = vec![Row::default(); descending_reducers.len()];
        let mut pivots = vec![u32::MAX; pivot_columns.len()];
        for row in descending_reducers {
            let slot = &mut panels[row.panel as usize].reducers.end;
            reducers[*slot as usize] = *row;
            pivots[row.lead as usize - free] = *slot;
            *slot += 1;
        }
        let mut arrivals: Vec<u32> = (0..targets.len() as u32).collect();
        arrivals.sort_unstable_by_key(|&index| {
            let row = &targets[index as usize];
            (row.panel, std::cmp::Reverse(row.length), index)
        });
        let targets: Vec<_> = arrivals.iter().map(|&index| targets[index as usize]).collect();
        let entries = reducers.iter().chain(&targets).map(|row| row.length as usize + 1).sum();
        Self { free, indices, panels, reducers, targets, arrivals, pivots, entries }
    }

    pub fn columns(&self) -> usize {
        self.free + self.pivots.len()
    }

    pub fn rows(&self) -> usize {
        self.reducers.len() + self.targets.len()
    }

    /// Targets with close leads meet much the same reducers.
    pub fn ascending_targets(&self) -> Vec<u32> {
        let mut targets: Vec<u32> = (0..self.targets.len() as u32).collect();
        targets.sort_unstable_by_key(|&target| (self.targets[target as usize].lead, target));
        targets
    }

    #[inline]
    pub fn tail<'a, E>(&'a self, row: &Row, sources: &'a [Vec<E>]) -> (&'a [u32], &'a [E]) {
        (self.columns_of(row), &sources[row.source as usize])
    }

    #[inline]
    pub fn columns_of(&self, row: &Row) -> &[u32] {
        &self.indices[self.panels[row.panel as usize].start..][..row.length as usize]
    }

    #[inline]
    pub fn reducer(&self, column: usize) -> &Row {
        &self.reducers[self.pivots[column - self.free] as usize]
    }

    /// The matrix of some targets and the reducers that they can reach. Free columns stay.
    pub fn restricted_to(&self, kept: &[u32]) -> Self {
        let mut reached = vec![false; self.columns()];
        let mut covered = vec![0; self.panels.len()];
        let mut reach = |row: &Row, reached: &mut [bool]| {
            let known = &mut covered[row.panel as usize];
            for &column in self.columns_of(row).iter().skip(*known) {
                reached[column as usize] = true;
            }
            *known = (*known).max(row.length as usize);
        };
        let mut targets: Vec<_> =
            kept.iter().map(|&target| self.targets[target as usize]).collect();
        for row in &targets {
            reach(row, &mut reached);
            if row.lead != NO_LEAD {
                reached[row.lead as usize] = true;
            }
        }
        let mut reducers = Vec::new();
        for column in (self.free..self.columns()).rev() {
            if reached[column] {
                reducers.push(*self.reducer(column));
                reach(self.reducer(column), &mut reached);
            }
        }

        let mut renamed: Vec<u32> = (0..self.columns() as u32).collect();
        for (rank, row) in reducers.iter().rev().enumerate() {
            renamed[row.lead as usize] = (self.free + rank) as u32;
        }
        for row in reducers.iter_mut().chain(&mut targets).filter(|row| row.lead != NO_LEAD) {
            row.lead = renamed[row.lead as usize];
        }
        let (mut indices, mut starts) = (Vec::new(), vec![0]);
        let mut numbers = vec![0; self.panels.len()];
        for ((panel, &length), number) in self
            .panels
            .iter()
            .zip(&covered)
            .zip(&mut numbers)
            .filter(|((_, length), _)| **length > 0)
        {
            *number = starts.len() as u32;
            starts.push(indices.len());
            let columns = &self.indices[panel.start..][..length];
            indices.extend(columns.iter().map(|&column| renamed[column as usize]));
        }
        // Panel 0 now gathers the rows that have no tail.
        for row in reducers.iter_mut().chain(&mut targets) {
            row.panel = numbers[row.panel as usize];
        }
        Self::new(self.free..self.free + reducers.len(), indices, &starts, &reducers, &targets)
    }
}

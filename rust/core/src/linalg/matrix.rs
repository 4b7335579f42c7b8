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

/// Rows that share a list of columns, and so form a dense block. In each of its two lists, a row
/// with a larger lead comes first and is no shorter.
#[derive(Clone, Debug, Default)]
pub struct Panel {
    /// Where its columns begin in [`Matrix::indices`].
    pub start: usize,
    pub reducers: Range<u32>,
    pub targets: Range<u32>,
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
    pub targets: Vec<Row>,
    /// The index in `reducers` for each pivot column.
    pub pivots: Vec<u32>,
}

fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Matrix {
    /// Groups the rows by panel. Panel `i` has its columns from `starts[i]` on.
    pub fn new(free: usize, indices: Vec<u32>, starts: &[usize], descending_reducers: &[Row], mut targets: Vec<Row>) -> Self {
        let mut panels: Vec<_> = starts.iter().map(|&start| Panel { start, ..Panel::default() }).collect();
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
        let mut pivots = vec![0; descending_reducers.len()];
        for row in descending_reducers {
            let slot = &mut panels[row.panel as usize].reducers.end;
            reducers[*slot as usize] = *row;
            pivots[row.lead as usize - free] = *slot;
            *slot += 1;
        }
        targets.sort_by_key(|row| (row.panel, std::cmp::Reverse(row.length)));
        let mut next = 0;
        for group in targets.chunk_by(|left, right| left.panel == right.panel) {
            panels[group[0].panel as usize].targets = next..next + group.len() as u32;
            next += group.len() as u32;
        }
        Self { free, indices, panels, reducers, targets, pivots }
    }

    pub fn columns(&self) -> usize {
        self.free + self.pivots.len()
    }

    pub fn rows(&self) -> usize {
        self.reducers.len() + self.targets.len()
    }

    pub fn entries(&self) -> usize {
        let rows = self.reducers.iter().chain(&self.targets);
        rows.map(|row| row.length as usize + 1).sum()
    }

    #[inline]
    pub fn columns_of(&self, row: &Row) -> &[u32] {
        &self.indices[self.panels[row.panel as usize].start..][..row.length as usize]
    }

    #[inline]
    pub fn reducer(&self, column: usize) -> &Row {
        &self.reducers[self.pivots[column - self.free] as usize]
    }

    pub fn targets_of(&self, panel: &Panel) -> &[Row] {
        &self.targets[span(&panel.targets)]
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
        let mut targets: Vec<_> = kept.iter().map(|&target| self.targets[target as usize]).collect();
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
        let (mut indices, mut starts) = (Vec::new(), Vec::new());
        for (panel, &length) in self.panels.iter().zip(&covered) {
            starts.push(indices.len());
            let columns = &self.indices[panel.start..][..length];
            indices.extend(columns.iter().map(|&column| renamed[column as usize]));
        }
        Self::new(self.free, indices, &starts, &reducers, targets)
    }
}

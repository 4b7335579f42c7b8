//! Symbolic preprocessing: finds a reducer for every monomial that has one, and lays out the matrix.

use super::panels::{Directory, Panels};
use super::shapes::Shapes;
use crate::Result;
use crate::control::{Control, Ticker};
use crate::linalg::{Matrix, NO_LEAD, Row};
use crate::monomial::{Monomial, Packing};

/// Columns are looked up this many at a time: enough to share among threads, and so few that the
/// table has most of their monomials from before.
const BACKLOG: usize = 1 << 17;
/// Reducers are sought for this many monomials at a time.
const MONOMIALS_AT_ONCE: usize = 1 << 14;

/// A matrix, and what its columns and panels stand for.
pub struct Macaulay<M> {
    pub matrix: Matrix,
    pub monomials: Vec<M>,
    pub directory: Directory<M>,
}

impl<M> Default for Macaulay<M> {
    fn default() -> Self {
        Self { matrix: Matrix::default(), monomials: Vec::new(), directory: Directory::default() }
    }
}

/// How the columns are arranged.
#[derive(Clone, Copy, PartialEq)]
pub enum Columns {
    FreeFirst,
    /// All by their monomials, and all counted as pivot columns.
    Interleaved,
}

/// Picks the source that reduces a monomial.
pub type Divisor<'a, M> = &'a (dyn Fn(&M) -> Option<usize> + Sync);

/// Until [`Self::finish`], columns are numbered as their monomials first appear.
pub struct Preprocessor<'a, M> {
    packing: &'a Packing<'a, M>,
    shapes: &'a Shapes<M>,
    control: &'a Control<'a>,
    ticker: Ticker<'a>,
    panels: Panels<'a, M>,
    /// The reducer of each column, as far as columns have been looked at.
    reducers: Vec<Option<Row>>,
    targets: Vec<Row>,
}

impl<'a, M: Monomial> Preprocessor<'a, M> {
    pub fn new(
        packing: &'a Packing<'a, M>,
        shapes: &'a Shapes<M>,
        previous: Macaulay<M>,
        control: &'a Control<'a>,
    ) -> Self {
        let (reducers, panels) = (Vec::with_capacity(64), Panels::new(shapes, previous));
        Self {
            packing,
            shapes,
            control,
            ticker: control.ticker(),
            panels,
            reducers,
            targets: Vec::new(),
        }
    }

    /// The multiple of a source whose leading monomial is `monomial`, in column `lead`.
    fn row(&mut self, source: usize, monomial: &M, lead: u32) -> Result<Row> {
        let member = &self.shapes.members[source];
        self.ticker.tick((member.length as usize + 32) * self.packing.cost())?;
        let panel = self.panels.request(monomial.over(&member.lead), member.batch, member.length);
        if self.panels.backlog * self.packing.cost() > 4 * BACKLOG {
            self.panels.flush(self.control)?;
        }
        Ok(Row { source: source as u32, length: member.length, lead, panel })
    }

    /// Adds a multiple of a source as a row to be reduced.
    pub fn add_target(&mut self, source: usize, lead: &M) -> Result<()> {
        let column = self.panels.table.intern(lead);
        let row = self.row(source, lead, column)?;
        self.targets.push(row);
        Ok(())
    }

    /// The same, but without its lead.
    pub fn add_tail(&mut self, source: usize, lead: &M) -> Result<()> {
        let row = self.row(source, lead, NO_LEAD)?;
        self.targets.push(row);
        Ok(())
    }

    /// Makes a multiple of a source the reducer of a monomial that has none yet.
    pub fn add_reducer(&mut self, source: usize, lead: &M) -> Result<()> {
        let column = self.panels.table.intern(lead);
        let row = self.row(source, lead, column)?;
        self.reducers.resize(self.panels.table.len(), None);
        self.reducers[column as usize] = Some(row);
        Ok(())
    }

    fn add_all_reducers(&mut self, divisor: Divisor<M>) -> Result<()> {
        let (packing, control) = (self.packing, self.control);
        let (mut start, mut sources) = (0, Vec::new());
        loop {
            self.panels.flush(control)?;
            let end = self
                .panels
                .table
                .len()
                .min(start + (4 * MONOMIALS_AT_ONCE / packing.cost()).max(1));
            if start == end {
                return Ok(());
            }
            self.reducers.resize(self.panels.table.len(), None);
            let (monomials, known) =
                (&self.panels.table.monomials()[start..end], &self.reducers[start..end]);
            let work = 50 * packing.cost() * monomials.len();
            sources.resize(monomials.len(), None);
            control.map(
                control.threads_for(work),
                sources.chunks_mut(256).enumerate(),
                |(chunk, sources)| {
                    for (source, index) in sources.iter_mut().zip(256 * chunk..) {
                        packing.check(&monomials[index])?;
                        *source =
                            if known[index].is_none() { divisor(&monomials[index]) } else { None };
                    }
                    Ok(())
                },
            )?;
            self.ticker.tick(work)?;
            for (column, source) in (start..end).zip(&sources) {
                if let Some(source) = *source {
                    let monomial = self.panels.table.monomials()[column].clone();
                    self.reducers[column] = Some(self.row(source, &monomial, column as u32)?);
                }
            }
            start = end;
        }
    }

    pub fn finish(mut self, columns: Columns, divisor: Divisor<M>) -> Result<Macaulay<M>> {
        self.add_all_reducers(divisor)?;
        let (packing, control) = (self.packing, self.control);
        let (table, mut indices, starts, directory) = self.panels.finish();
        let count = table.len();

        let is_free =
            |column: &usize| columns == Columns::FreeFirst && self.reducers[*column].is_none();
        let entry = |column: usize| (packing.key(&table.monomials()[column]), column as u32);
        let mut sorted = Vec::with_capacity(count);
        sorted.extend((0..count).filter(is_free).map(entry));
        let free = sorted.len();
        sorted.extend((0..count).filter(|column| !is_free(column)).map(entry));
        drop(table);
        for part in <[_; 2]>::from(sorted.split_at_mut(free)) {
            control.sort(part, &|left, right| left.0.cmp(&right.0))?;
        }

        // Columns that no row wanted are 0, which must be renamed too.
        let mut renamed = vec![0; count.max(1)];
        for (rank, (_, column)) in sorted.iter().enumerate() {
            renamed[*column as usize] = rank as u32;
        }
        control.map(
            control.threads_for(indices.len()),
            indices.chunks_mut(BACKLOG),
            |indices| {
                indices.iter_mut().for_each(|index| *index = renamed[*index as usize]);
                if indices.len() < BACKLOG { Ok(()) } else { control.check() }
            },
        )?;
        let rename = |row: Row| Row {
            lead: renamed.get(row.lead as usize).copied().unwrap_or(NO_LEAD),
            ..row
        };
        let descending = sorted[free..].iter().rev();
        let reducers: Vec<_> = descending
            .filter_map(|(_, column)| self.reducers[*column as usize].map(rename))
            .collect();
        let targets: Vec<_> = self.targets.into_iter().map(rename).collect();
        Ok(Macaulay {
            matrix: Matrix::new(free..count, indices, &starts, &reducers, &targets),
            monomials: sorted.iter().map(|(key, _)| packing.key(key)).collect(),
            directory,
        })
    }
}

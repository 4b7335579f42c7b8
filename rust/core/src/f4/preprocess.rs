//! Symbolic preprocessing: finds a reducer for every monomial that has one, and lays out the matrix.

use rustc_hash::FxHashMap;

use super::shapes::Shapes;
use crate::Result;
use crate::control::{Control, Ticker};
use crate::linalg::{Matrix, NO_LEAD, Row};
use crate::monomial::{Monomial, MonomialTable, Packing};

/// Until [`Self::finish`], columns are numbered as their monomials first appear.
pub struct Preprocessor<'a, M> {
    packing: &'a Packing<'a, M>,
    shapes: &'a Shapes<M>,
    control: &'a Control<'a>,
    ticker: Ticker<'a>,
    table: MonomialTable<M>,
    /// The reducer of each column, as far as columns have been looked at.
    reducers: Vec<Option<Row>>,
    targets: Vec<Row>,
    /// A panel is a batch times a monomial.
    panels: FxHashMap<(M, u32), u32>,
    starts: Vec<usize>,
    /// How many columns of each panel have been looked up.
    covered: Vec<u32>,
    indices: Vec<u32>,
}

impl<'a, M: Monomial> Preprocessor<'a, M> {
    pub fn new(packing: &'a Packing<'a, M>, shapes: &'a Shapes<M>, control: &'a Control<'a>) -> Self {
        Self {
            packing,
            shapes,
            control,
            ticker: control.ticker(),
            table: MonomialTable::new(),
            reducers: Vec::new(),
            targets: Vec::new(),
            panels: FxHashMap::default(),
            starts: Vec::new(),
            covered: Vec::new(),
            indices: Vec::new(),
        }
    }

    /// The multiple of a source whose leading monomial is `monomial`, in column `lead`.
    fn row(&mut self, source: usize, monomial: &M, lead: u32) -> Result<Row> {
        let member = &self.shapes.members[source];
        let batch = &self.shapes.batches[member.batch as usize];
        let multiplier = monomial.over(&member.lead);
        let panel = *self.panels.entry((multiplier.clone(), member.batch)).or_insert_with(|| {
            self.starts.push(self.indices.len());
            self.covered.push(0);
            self.indices.resize(self.indices.len() + batch.len(), 0);
            self.starts.len() as u32 - 1
        });
        let covered = &mut self.covered[panel as usize];
        let missing = (*covered).min(member.length) as usize..member.length as usize;
        *covered = member.length.max(*covered);
        self.ticker.tick((missing.len() + 32) * 2 * self.packing.cost())?;
        let slots = &mut self.indices[self.starts[panel as usize]..][missing.clone()];
        let mut product = multiplier.clone();
        for (slot, monomial) in slots.iter_mut().zip(batch.monomials(missing)) {
            product.set(monomial, &multiplier, |left, right| left + right);
            *slot = self.table.intern(&product);
        }
        Ok(Row { source: source as u32, length: member.length, lead, panel })
    }

    /// Adds a multiple of a source as a row to be reduced.
    pub fn add_target(&mut self, source: usize, lead: &M) -> Result<()> {
        let column = self.table.intern(lead);
        let row = self.row(source, lead, column)?;
        self.targets.push(row);
        Ok(())
    }

    /// Adds the tail of a source as a row to be reduced.
    pub fn add_tail(&mut self, source: usize) -> Result<()> {
        let row = self.row(source, &self.shapes.members[source].lead, NO_LEAD)?;
        self.targets.push(row);
        Ok(())
    }

    /// Makes a multiple of a source the reducer of a monomial that has none yet.
    pub fn add_reducer(&mut self, source: usize, lead: &M) -> Result<()> {
        let column = self.table.intern(lead);
        let row = self.row(source, lead, column)?;
        self.reducers.resize(self.table.len(), None);
        self.reducers[column as usize] = Some(row);
        Ok(())
    }

    /// The matrix and the monomials of its free columns. `divisor` picks the source that reduces a
    /// monomial.
    pub fn finish(mut self, divisor: impl Fn(&M) -> Option<usize>) -> Result<(Matrix, Vec<M>)> {
        let packing = self.packing;
        let (mut free, mut pivots) = (Vec::new(), Vec::new());
        let mut column = 0;
        while let Some(monomial) = self.table.monomials().get(column).cloned() {
            packing.check(&monomial)?;
            self.ticker.tick(50 * packing.cost())?;
            self.reducers.resize(self.table.len(), None);
            if self.reducers[column].is_none() && let Some(source) = divisor(&monomial) {
                self.reducers[column] = Some(self.row(source, &monomial, column as u32)?);
            }
            let side = if self.reducers[column].is_some() { &mut pivots } else { &mut free };
            side.push((packing.key(&monomial), column as u32));
            column += 1;
        }
        drop((self.table, self.panels));

        let by_monomial = |left: &(M, u32), right: &(M, u32)| left.0.cmp(&right.0);
        self.control.sort(&mut free, &by_monomial)?;
        self.control.sort(&mut pivots, &by_monomial)?;
        let mut renamed = vec![0; column];
        for (rank, (_, column)) in free.iter().chain(&pivots).enumerate() {
            renamed[*column as usize] = rank as u32;
        }
        // Renumber in place, closing the gaps that shorter rows left.
        let mut end = 0;
        for (start, &covered) in self.starts.iter_mut().zip(&self.covered) {
            self.ticker.tick(covered as usize)?;
            self.indices.copy_within(*start..*start + covered as usize, end);
            *start = end;
            end += covered as usize;
            for index in &mut self.indices[*start..end] {
                *index = renamed[*index as usize];
            }
        }
        self.indices.truncate(end);
        let rename = |row: Row| Row { lead: renamed.get(row.lead as usize).copied().unwrap_or(NO_LEAD), ..row };
        let reducers: Vec<_> = pivots.iter().rev().filter_map(|(_, column)| self.reducers[*column as usize].map(rename)).collect();
        let targets = self.targets.into_iter().map(rename).collect();
        let matrix = Matrix::new(free.len(), self.indices, &self.starts, &reducers, targets);
        Ok((matrix, free.iter().map(|(key, _)| packing.key(key)).collect()))
    }
}

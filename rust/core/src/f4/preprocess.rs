//! Symbolic preprocessing: finds a reducer for every monomial that has one, and lays out the matrix.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::shapes::Shapes;
use crate::Result;
use crate::control::{Control, Ticker};
use crate::linalg::{Matrix, NO_LEAD, Row};
use crate::monomial::{Monomial, MonomialTable, Packing};

const UNKNOWN: u32 = u32::MAX;
const SHORT: usize = 20;

/// A matrix, and what its columns and panels stand for.
pub struct Macaulay<M> {
    pub matrix: Matrix,
    pub monomials: Vec<M>,
    /// A panel is a monomial times a batch.
    panels: FxHashMap<(M, u32), u32>,
    /// How many columns of each panel have been looked up.
    covered: Vec<u32>,
}

impl<M> Default for Macaulay<M> {
    fn default() -> Self {
        Self {
            matrix: Matrix::default(),
            monomials: Vec::new(),
            panels: FxHashMap::default(),
            covered: Vec::new(),
        }
    }
}

/// How the columns are arranged.
#[derive(Clone, Copy, PartialEq)]
pub enum Columns {
    FreeFirst,
    /// All by their monomials, and all counted as pivot columns.
    Interleaved,
}

/// Until [`Self::finish`], columns are numbered as their monomials first appear.
///
/// Most panels were in the matrix before, too. Their columns are translated from there through an
/// array, which is several times faster than hashing the products again.
pub struct Preprocessor<'a, M> {
    packing: &'a Packing<'a, M>,
    shapes: &'a Shapes<M>,
    control: &'a Control<'a>,
    ticker: Ticker<'a>,
    table: MonomialTable<M>,
    /// The reducer of each column, as far as columns have been looked at.
    reducers: Vec<Option<Row>>,
    targets: Vec<Row>,
    panels: FxHashMap<(M, u32), u32>,
    starts: Vec<usize>,
    covered: Vec<u32>,
    indices: Vec<u32>,
    previous: Macaulay<M>,
    /// For each panel, its number in the previous matrix.
    ancestors: Vec<u32>,
    /// For each column of the previous matrix, its number here.
    translation: Vec<u32>,
}

impl<'a, M: Monomial> Preprocessor<'a, M> {
    pub fn new(
        packing: &'a Packing<'a, M>,
        shapes: &'a Shapes<M>,
        previous: Macaulay<M>,
        control: &'a Control<'a>,
    ) -> Self {
        let panels = previous.covered.len().max(12);
        Self {
            packing,
            shapes,
            control,
            ticker: control.ticker(),
            table: MonomialTable::with_capacity(previous.monomials.len() * 3 / 4),
            reducers: Vec::with_capacity(64),
            targets: Vec::new(),
            panels: FxHashMap::with_capacity_and_hasher(previous.panels.len(), FxBuildHasher),
            starts: Vec::with_capacity(panels),
            covered: Vec::with_capacity(panels),
            indices: Vec::with_capacity(previous.matrix.indices.len().max(128)),
            ancestors: Vec::with_capacity(panels),
            translation: vec![UNKNOWN; previous.monomials.len()],
            previous,
        }
    }

    /// The multiple of a source whose leading monomial is `monomial`, in column `lead`.
    fn row(&mut self, source: usize, monomial: &M, lead: u32) -> Result<Row> {
        let member = &self.shapes.members[source];
        let batch = &self.shapes.batches[member.batch as usize];
        let multiplier = monomial.over(&member.lead);
        // A short row gains less by sharing a panel than the look-up costs.
        let mut panel = self.starts.len();
        let mut ancestor = UNKNOWN;
        if batch.len() > SHORT {
            let remember = |key: &(M, u32)| {
                ancestor = self.previous.panels.get(key).copied().unwrap_or(UNKNOWN);
                panel as u32
            };
            panel =
                *self.panels.entry((multiplier.clone(), member.batch)).or_insert_with_key(remember)
                    as usize;
        }
        if panel == self.starts.len() {
            self.starts.push(self.indices.len());
            self.covered.push(0);
            self.ancestors.push(ancestor);
            self.indices.resize(self.indices.len() + batch.len(), 0);
        }
        let (mut from, to) = (self.covered[panel] as usize, member.length as usize);
        self.ticker.tick((to.saturating_sub(from) + 32) * 2 * self.packing.cost())?;
        if from < to {
            self.covered[panel] = member.length;
            let slots = &mut self.indices[self.starts[panel]..][..to];
            let ancestor = self.ancestors[panel] as usize;
            if let Some(&known) = self.previous.covered.get(ancestor)
                && known as usize > from
            {
                let Macaulay { matrix, monomials, .. } = &self.previous;
                let columns =
                    &matrix.indices[matrix.panels[ancestor].start..][from..known as usize];
                let translation = &mut self.translation[..];
                for (slot, &column) in slots[from..].iter_mut().zip(columns) {
                    let translated = &mut translation[column as usize];
                    if *translated == UNKNOWN {
                        *translated = self.table.intern(&monomials[column as usize]);
                    }
                    *slot = *translated;
                }
                from = to.min(known as usize);
            }
            let mut product = multiplier.clone();
            for (slot, monomial) in slots[from..].iter_mut().zip(batch.monomials(from..to)) {
                product.set(monomial, &multiplier, |left, right| left + right);
                *slot = self.table.intern(&product);
            }
        }
        Ok(Row { source: source as u32, length: member.length, lead, panel: panel as u32 })
    }

    /// Adds a multiple of a source as a row to be reduced.
    pub fn add_target(&mut self, source: usize, lead: &M) -> Result<()> {
        let column = self.table.intern(lead);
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
        let column = self.table.intern(lead);
        let row = self.row(source, lead, column)?;
        self.reducers.resize(self.table.len(), None);
        self.reducers[column as usize] = Some(row);
        Ok(())
    }

    /// `divisor` picks the source that reduces a monomial.
    pub fn finish(
        mut self,
        columns: Columns,
        divisor: &dyn Fn(&M) -> Option<usize>,
    ) -> Result<Macaulay<M>> {
        let packing = self.packing;
        let mut column = 0;
        while let Some(monomial) = self.table.monomials().get(column).cloned() {
            packing.check(&monomial)?;
            self.ticker.tick(50 * packing.cost())?;
            self.reducers.resize(self.table.len(), None);
            if self.reducers[column].is_none()
                && let Some(source) = divisor(&monomial)
            {
                self.reducers[column] = Some(self.row(source, &monomial, column as u32)?);
            }
            column += 1;
        }
        drop(self.previous);

        let is_free =
            |column: &usize| columns == Columns::FreeFirst && self.reducers[*column].is_none();
        let entry = |column: usize| (packing.key(&self.table.monomials()[column]), column as u32);
        let mut sorted = Vec::with_capacity(column);
        sorted.extend((0..column).filter(is_free).map(entry));
        let free = sorted.len();
        sorted.extend((0..column).filter(|column| !is_free(column)).map(entry));
        drop(self.table);
        for part in <[_; 2]>::from(sorted.split_at_mut(free)) {
            self.control.sort(part, &|left, right| left.0.cmp(&right.0))?;
        }
        let mut renamed = vec![0; column];
        for (rank, (_, column)) in sorted.iter().enumerate() {
            renamed[*column as usize] = rank as u32;
        }
        let threads = self.control.threads_for(self.indices.len());
        if column > 0 {
            self.control.map(threads, self.indices.chunks_mut(1 << 16), |indices| {
                indices.iter_mut().for_each(|index| *index = renamed[*index as usize]);
                if indices.len() < 1 << 16 { Ok(()) } else { self.control.check() }
            })?;
        }
        let rename = |row: Row| Row {
            lead: renamed.get(row.lead as usize).copied().unwrap_or(NO_LEAD),
            ..row
        };
        let reducers: Vec<_> = sorted[free..]
            .iter()
            .rev()
            .filter_map(|(_, column)| self.reducers[*column as usize].map(rename))
            .collect();
        let targets: Vec<_> = self.targets.into_iter().map(rename).collect();
        Ok(Macaulay {
            matrix: Matrix::new(free..column, self.indices, &self.starts, &reducers, &targets),
            monomials: sorted.iter().map(|(key, _)| packing.key(key)).collect(),
            panels: self.panels,
            covered: self.covered,
        })
    }
}

//! The echelon form by blocks: in each wave, every thread reduces one block.
//!
//! The targets with the smallest leads are the cheapest to reduce and the likeliest to be
//! independent, so they go first. Once most come out as zero, random combinations of the rest
//! take over: each of those is independent until the rank is reached.

use super::block::Block;
use super::dense::{Dense, DenseRow};
use super::lanes::{Element, Lanes};
use super::{Elimination, Rank};
use crate::Result;
use crate::domain::Field;

type Rows<L> = Vec<DenseRow<Element<L>>>;

pub struct Waves<'a, L: Lanes> {
    elimination: &'a Elimination<'a, L>,
    dense: Dense<'a, L>,
    blocks: Vec<Block<'a, L>>,
    echelon: Rows<L>,
    /// The targets not yet reduced, by descending lead.
    rest: Vec<u32>,
    rank: Rank,
}

impl<'a, L: Lanes> Waves<'a, L> {
    pub fn new(elimination: &'a Elimination<'a, L>, rank: Rank, threads: usize) -> Self {
        let mut rest = elimination.matrix.ascending_targets();
        rest.reverse();
        let dense = Dense { lanes: elimination.lanes, control: elimination.control };
        let blocks = (0..threads).map(|_| elimination.block()).collect();
        Self { elimination, dense, blocks, echelon: Vec::new(), rest, rank }
    }

    fn is_done(&self) -> bool {
        self.rest.is_empty() || self.echelon.len() >= self.rank.most
    }

    /// The rows that a wave holds.
    fn capacity(&self) -> usize {
        self.blocks.len() * L::MOST_CELLS * L::PER_CELL
    }

    /// Each row of the result is the remainder of one target, which it names.
    pub fn by_targets(mut self) -> Result<Rows<L>> {
        while !self.is_done() {
            self.reduce_targets(self.rest.len())?;
        }
        Ok(self.echelon)
    }

    /// With `names_targets`, the origins of the rows are targets that have the same span.
    pub fn by_combinations(mut self, names_targets: bool) -> Result<Rows<L>> {
        while !self.is_done() && self.rank.likely >= self.echelon.len() + self.capacity() / 2 {
            let (tried, found) = self.reduce_targets(self.rank.likely - self.echelon.len())?;
            if 2 * found < tried {
                break;
            }
        }
        let front = names_targets.then(|| self.echelon.clone());
        self.exhaust()?;
        if let Some(front) = front {
            let origins = self.independent_targets(&front)?;
            self.echelon[front.len()..]
                .iter_mut()
                .zip(origins)
                .for_each(|(row, origin)| row.origin = origin);
        }
        Ok(self.echelon)
    }

    /// Remaining targets that extend the earlier echelon form `front` to the whole.
    ///
    /// Once reduced by `front`, a remainder is known by its entries at the later leads. Each entry
    /// is a linear form in the row, so one pass *up* the matrix gives a block of them for all the
    /// targets at once, where reducing the targets would take a pass for every block of those.
    fn independent_targets(&mut self, front: &Rows<L>) -> Result<Vec<u32>> {
        let (field, control) = (self.elimination.lanes.field(), self.elimination.control);
        let leads: Vec<_> = self.echelon[front.len()..].iter().map(DenseRow::lead).collect();
        let targets: Vec<_> = self.rest.iter().rev().copied().collect();
        let mut rows: Vec<_> = targets.iter().map(|&target| DenseRow::zero(0, target)).collect();
        let (threads, width) =
            (self.blocks.len(), Elimination::<L>::share(leads.len(), self.blocks.len()));
        for wave in leads.chunks(threads * width) {
            let parts = control.map(
                threads,
                wave.chunks(width).zip(&mut self.blocks),
                |(leads, block)| {
                    let unit = |&lead: &usize| {
                        (
                            lead,
                            leads.iter().map(|&other| field.word((other == lead).into())).collect(),
                        )
                    };
                    let cleared = |row: &DenseRow<_>| {
                        (
                            row.lead(),
                            leads.iter().map(|&lead| field.negate(&row.values[lead])).collect(),
                        )
                    };
                    let forms: Vec<_> =
                        leads.iter().map(unit).chain(front.iter().map(cleared)).collect();
                    block.evaluate(&forms, &targets)
                },
            )?;
            for part in parts {
                rows.iter_mut().zip(part).for_each(|(row, values)| row.values.extend(values));
            }
        }
        let (mut independent, mut rows) =
            (Vec::new(), rows.into_iter().filter(|row| !row.is_zero()).peekable());
        while independent.len() < leads.len() && rows.peek().is_some() {
            let mut next: Vec<_> = rows.by_ref().take(64).collect();
            self.dense.eliminate(&mut next, &independent)?;
            self.dense.extend(&mut independent, next)?;
        }
        assert_eq!(independent.len(), leads.len(), "combinations of the targets had this rank");
        Ok(independent.iter().map(|row| row.origin).collect())
    }

    /// If the combinations exceed the rank that they add by `k`, they miss part of the span of the
    /// targets with probability at most 2 p^-k. `docs/guarantees.md` has the proof.
    fn exhaust(&mut self) -> Result<()> {
        let witnesses = self.elimination.witnesses();
        let (known, mut drawn) = (self.echelon.len(), 0);
        while !self.is_done() && known + drawn < self.echelon.len() + witnesses {
            let (rank, surplus) = (self.echelon.len(), known + drawn - self.echelon.len());
            let hoped = if surplus > 0 {
                0
            } else {
                self.rank
                    .likely
                    .saturating_sub(rank)
                    .max(drawn.saturating_sub(witnesses) * usize::from(rank > self.rank.likely))
            };
            let wanted = (hoped + witnesses - surplus).min(self.rank.most - rank + surplus);
            let rows = self.combine(wanted)?;
            drawn += rows.len();
            self.dense.extend(&mut self.echelon, rows)?;
        }
        Ok(())
    }

    /// A wave of the next targets, of which `wanted` would do. Returns how many were tried, and
    /// how many were independent.
    fn reduce_targets(&mut self, wanted: usize) -> Result<(usize, usize)> {
        let threads = self.blocks.len();
        let share = Elimination::<L>::share(wanted.min(self.rest.len()), threads);
        let mut wave = self.rest.split_off(self.rest.len().saturating_sub(share * threads));
        wave.reverse();
        let rows = self.elimination.control.map(
            threads,
            wave.chunks(share).zip(&mut self.blocks),
            |(targets, block)| {
                let mut rows = block.reduce_targets(targets)?;
                self.dense.eliminate(&mut rows, &self.echelon).map(|()| rows)
            },
        )?;
        let before = self.echelon.len();
        self.dense.extend(&mut self.echelon, rows.into_iter().flatten().collect())?;
        Ok((wave.len(), self.echelon.len() - before))
    }

    /// A wave of combinations of the remaining targets, reduced by the echelon form so far.
    fn combine(&mut self, wanted: usize) -> Result<Rows<L>> {
        let (control, threads) = (self.elimination.control, self.blocks.len());
        let share = Elimination::<L>::share(wanted, threads);
        let mut targets = self.rest.clone();
        targets.sort_unstable();
        let blocks = self.blocks.iter_mut().take(wanted.div_ceil(share));
        let tasks: Vec<_> = blocks.map(|block| (block, control.random())).collect();
        let rows = control.map(threads, tasks, |(block, mut random)| {
            let mut rows = block.reduce_combinations(&targets, share, &mut random)?;
            self.dense.eliminate(&mut rows, &self.echelon).map(|()| rows)
        })?;
        Ok(rows.into_iter().flatten().collect())
    }
}

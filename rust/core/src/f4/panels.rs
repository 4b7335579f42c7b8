//! Finds the columns of a matrix's panels: the products of their multipliers with their batches.
//!
//! Most panels were in the matrix before, too. Their columns are translated from there through an
//! array, which is several times faster than hashing the products again.

use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::preprocess::Macaulay;
use super::shapes::{Batch, Shapes};
use crate::Result;
use crate::control::Control;
use crate::monomial::{Monomial, MonomialTable};

const UNKNOWN: u32 = u32::MAX;
/// A batch this short gains less by sharing its panels than looking them up costs.
const SHORT: usize = 20;

/// Which panel is which.
pub struct Directory<M> {
    /// By multiplier and batch.
    numbers: FxHashMap<(M, u32), u32>,
    /// How many columns of each panel are wanted.
    covered: Vec<u32>,
}

impl<M> Default for Directory<M> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), covered: Vec::new() }
    }
}

/// Some columns of a panel that are yet to be found.
struct Request<'a, M> {
    multiplier: M,
    batch: &'a Batch<M>,
    /// Where the panel begins in the indices.
    start: usize,
    positions: Range<usize>,
    /// The first of the positions as the previous matrix has them, in its indices.
    inherited: Range<usize>,
}

pub struct Panels<'a, M> {
    shapes: &'a Shapes<M>,
    pub table: MonomialTable<M>,
    directory: Directory<M>,
    starts: Vec<usize>,
    indices: Vec<u32>,
    previous: Macaulay<M>,
    /// For each panel, its number in the previous matrix.
    ancestors: Vec<u32>,
    /// For each column of the previous matrix, its number here.
    translation: Vec<u32>,
    requests: Vec<Request<'a, M>>,
    /// How many columns the requests ask for.
    pub backlog: usize,
}

impl<'a, M: Monomial> Panels<'a, M> {
    pub fn new(shapes: &'a Shapes<M>, previous: Macaulay<M>) -> Self {
        let (known, count) = (&previous.directory, previous.directory.covered.len().max(12));
        Self {
            shapes,
            table: MonomialTable::with_capacity(previous.monomials.len() * 3 / 4),
            directory: Directory {
                numbers: FxHashMap::with_capacity_and_hasher(known.numbers.len(), FxBuildHasher),
                covered: Vec::with_capacity(count),
            },
            starts: Vec::with_capacity(count),
            indices: Vec::with_capacity(previous.matrix.indices.len().max(128)),
            ancestors: Vec::with_capacity(count),
            translation: vec![UNKNOWN; previous.monomials.len()],
            previous,
            requests: Vec::with_capacity(16),
            backlog: 0,
        }
    }

    /// The panel of a batch times a monomial. Its first `length` columns are in the table after
    /// the next [`Self::flush`].
    pub fn request(&mut self, multiplier: M, batch_index: u32, length: u32) -> u32 {
        let (batch, known) = (&self.shapes.batches[batch_index as usize], &self.previous.directory);
        let (mut panel, mut ancestor) = (self.starts.len(), UNKNOWN);
        if batch.len() > SHORT {
            let enter = |key: &(M, u32)| {
                ancestor = known.numbers.get(key).copied().unwrap_or(UNKNOWN);
                panel as u32
            };
            panel = *self
                .directory
                .numbers
                .entry((multiplier.clone(), batch_index))
                .or_insert_with_key(enter) as usize;
        }
        if panel == self.starts.len() {
            self.starts.push(self.indices.len());
            self.directory.covered.push(0);
            self.ancestors.push(ancestor);
            self.indices.resize(self.indices.len() + batch.len(), 0);
        }
        let positions = self.directory.covered[panel] as usize..length as usize;
        if !positions.is_empty() {
            self.directory.covered[panel] = length;
            let ancestor = self.ancestors[panel] as usize;
            let inherited = known
                .covered
                .get(ancestor)
                .filter(|&&covered| covered as usize > positions.start)
                .map_or(0..0, |&covered| {
                    let start = self.previous.matrix.panels[ancestor].start;
                    start + positions.start..start + covered.min(length) as usize
                });
            self.backlog += positions.len();
            self.requests.push(Request {
                multiplier,
                batch,
                start: self.starts[panel],
                positions,
                inherited,
            });
        }
        panel as u32
    }

    /// Finds the columns that were requested. Threads look up what is in the table already, which
    /// is nearly all; this thread alone adds the rest.
    pub fn flush(&mut self, control: &Control) -> Result<()> {
        let threads = control.threads_for(6 * std::mem::take(&mut self.backlog));
        if threads > 1 {
            self.look_up(threads, control)?;
        }
        let (Macaulay { matrix, monomials, .. }, translation) =
            (&self.previous, &mut self.translation[..]);
        for Request { multiplier, batch, start, positions, inherited } in self.requests.drain(..) {
            let hashed = positions.start + inherited.len()..positions.end;
            let (translated, others) =
                self.indices[start..][positions].split_at_mut(inherited.len());
            let is_open = |slot: &u32| threads == 1 || *slot == UNKNOWN;
            for (slot, &column) in translated
                .iter_mut()
                .zip(&matrix.indices[inherited])
                .filter(|(slot, _)| is_open(slot))
            {
                let known = &mut translation[column as usize];
                if *known == UNKNOWN {
                    *known = self.table.intern(&monomials[column as usize]);
                }
                *slot = *known;
            }
            let mut product = multiplier.clone();
            for (slot, monomial) in
                others.iter_mut().zip(batch.monomials(hashed)).filter(|(slot, _)| is_open(slot))
            {
                product.set(monomial, &multiplier, |left, right| left + right);
                *slot = self.table.intern(&product);
            }
        }
        Ok(())
    }

    /// Fills in what is known and marks the rest, keeping only the requests that are left open.
    fn look_up(&mut self, threads: usize, control: &Control) -> Result<()> {
        self.requests.sort_unstable_by_key(|request| request.start + request.positions.start);
        let (mut tasks, mut rest, mut offset) = (Vec::new(), &mut self.indices[..], 0);
        for request in &mut self.requests {
            let (gap, slots) =
                (request.start + request.positions.start - offset, request.positions.len());
            let own;
            (own, rest) = rest[gap..].split_at_mut(slots);
            offset += gap + slots;
            tasks.push((request, own));
        }
        let (table, translation, inherited) =
            (&self.table, &self.translation, &self.previous.matrix.indices);
        let share = tasks.len().div_ceil(8 * threads);
        control.map(threads, tasks.chunks_mut(share), |tasks| {
            for (request, slots) in tasks {
                let (translated, others) = slots.split_at_mut(request.inherited.len());
                for (slot, &column) in
                    translated.iter_mut().zip(&inherited[request.inherited.clone()])
                {
                    *slot = translation[column as usize];
                }
                let (mut product, end) = (request.multiplier.clone(), request.positions.end);
                let monomials = request.batch.monomials(end - others.len()..end);
                for (slot, monomial) in others.iter_mut().zip(monomials) {
                    product.set(monomial, &request.multiplier, |left, right| left + right);
                    *slot = table.find(&product).unwrap_or(UNKNOWN);
                }
                if !slots.contains(&UNKNOWN) {
                    request.positions = 0..0;
                }
            }
            Ok(())
        })?;
        self.requests.retain(|request| !request.positions.is_empty());
        Ok(())
    }

    /// The table, the columns of all panels, where each begins, and which is which.
    pub fn finish(self) -> (MonomialTable<M>, Vec<u32>, Vec<usize>, Directory<M>) {
        debug_assert!(self.requests.is_empty());
        (self.table, self.indices, self.starts, self.directory)
    }
}

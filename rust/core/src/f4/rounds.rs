//! The main loop of F4: select, preprocess, reduce, update.

use std::sync::Arc;
use std::time::Instant;

use super::numeric::{Numeric, Outcome};
use super::preprocess::Preprocessor;
use super::shapes::{Outline, Shapes};
use crate::Result;
use crate::control::{Control, Round};
use crate::linalg::Matrix;
use crate::monomial::{Monomial, Packing};
use crate::pairs::{Origin, Pair, PairQueue, Selection};
use crate::polynomial::Support;

pub struct F4<'a, M> {
    packing: &'a Packing<'a, M>,
    control: &'a Control<'a>,
    numeric: &'a mut dyn Numeric,
    shapes: Shapes<M>,
    queue: PairQueue<'a, M>,
    /// The rank and the number of targets of the last matrix.
    last_yield: (usize, usize),
}

impl<'a, M: Monomial> F4<'a, M> {
    pub fn new(packing: &'a Packing<'a, M>, generators: &[&Support], selection: Selection, numeric: &'a mut dyn Numeric, control: &'a Control<'a>) -> Result<Self> {
        let shapes = Shapes::new(packing, generators)?;
        let mut queue = PairQueue::new(packing, selection);
        for (index, member) in shapes.members.iter().enumerate() {
            let degrees = shapes.tail(index).chain([&member.lead]).map(|monomial| packing.degree(monomial));
            queue.add_generator(index, &member.lead, degrees.max().unwrap_or(0));
        }
        Ok(Self { packing, control, numeric, shapes, queue, last_yield: (1, 2) })
    }

    pub fn run(mut self) -> Result<Outline> {
        let control = self.control;
        loop {
            let start = Instant::now();
            let pairs = control.timed("select", || self.queue.pop_degree());
            let Some(degree) = pairs.first().map(|pair| pair.degree) else { break };
            self.report(degree, pairs.len())?;
            let (matrix, free) = control.timed("preprocess", || self.preprocess(&pairs))?;
            let outcome = control.timed("eliminate", || self.reduce(&matrix))?;
            control.timed("update", || self.update(free, &outcome, degree))?;
            self.record(degree, pairs.len(), &matrix, &outcome, start);
        }
        control.timed("interreduce", || self.interreduce())
    }

    /// The source that reduces a monomial.
    fn divisor(&self, monomial: &M) -> Option<usize> {
        let leads = self.queue.leads();
        let element = if crate::tune("OLDEST", 0.0) > 0.0 { leads.oldest_live(self.packing, monomial) } else { leads.newest_live(self.packing, monomial) }?;
        Some(self.shapes.generators + element)
    }

    fn preprocess(&self, pairs: &[Pair<M>]) -> Result<(Matrix, Vec<M>)> {
        let mut rows = Preprocessor::new(self.packing, &self.shapes, self.control);
        let mut elements = Vec::new();
        for group in pairs.chunk_by(|left, right| left.lcm.same(&right.lcm)) {
            let lcm = &group[0].lcm;
            for pair in group {
                match pair.origin {
                    Origin::Generator(source) => rows.add_target(source, lcm)?,
                    Origin::Elements(first, second) => elements.extend([first, second]),
                }
            }
            // One multiple with this lead is its reducer; the others less it span the S-polynomials.
            elements.sort_unstable();
            elements.dedup();
            if let Some(newest) = elements.pop() {
                rows.add_reducer(self.shapes.generators + newest, lcm)?;
            }
            for element in elements.drain(..) {
                rows.add_target(self.shapes.generators + element, lcm)?;
            }
        }
        rows.finish(|monomial| self.divisor(monomial))
    }

    fn reduce(&mut self, matrix: &Matrix) -> Result<Outcome> {
        let (rank, targets) = self.last_yield;
        let likely_rank = (matrix.targets.len() * rank).div_ceil(targets).min(matrix.free);
        let outcome = self.numeric.echelon(matrix, likely_rank)?;
        self.last_yield = (outcome.leads.len(), matrix.targets.len().max(1));
        Ok(outcome)
    }

    fn update(&mut self, free: Vec<M>, outcome: &Outcome, sugar: u64) -> Result<()> {
        let (free, first) = (Arc::new(free), self.shapes.members.len());
        let leads = outcome.leads.iter().map(|&column| free[column as usize].clone());
        self.shapes.extend(&free, &outcome.grouping, leads);
        let mut ticker = self.control.ticker();
        // The leads descend, so none divides one that comes after it.
        for member in &self.shapes.members[first..] {
            ticker.tick(4 * self.packing.cost() * self.queue.basis_size())?;
            self.queue.add_element(&member.lead, sugar)?;
        }
        Ok(())
    }

    /// Reduces those tails of the minimal basis that a leading monomial still divides a term of.
    fn interreduce(&mut self) -> Result<Outline> {
        let minimal = self.queue.minimal();
        let mut sources: Vec<u32> = minimal.iter().map(|element| (self.shapes.generators + element) as u32).collect();
        let mut rows = Preprocessor::new(self.packing, &self.shapes, self.control);
        let mut reduced_lengths = vec![None; self.shapes.batches.len()];
        let mut any = false;
        for &source in &sources {
            self.control.check()?;
            let member = &self.shapes.members[source as usize];
            let batch = &self.shapes.batches[member.batch as usize];
            let reduced = reduced_lengths[member.batch as usize].get_or_insert_with(|| {
                batch.monomials(0..batch.len()).take_while(|monomial| self.divisor(monomial).is_none()).count()
            });
            if member.length as usize > *reduced {
                rows.add_tail(source as usize)?;
                any = true;
            }
        }
        if any {
            let (matrix, free) = rows.finish(|monomial| self.divisor(monomial))?;
            let outcome = self.numeric.remainders(&matrix)?;
            let mut successors: Vec<u32> = (0..self.shapes.members.len() as u32).collect();
            let mut leads = Vec::new();
            for row in &matrix.targets {
                successors[row.source as usize] = (self.shapes.members.len() + leads.len()) as u32;
                leads.push(self.shapes.members[row.source as usize].lead.clone());
            }
            self.shapes.extend(&Arc::new(free), &outcome.grouping, leads.into_iter());
            for source in &mut sources {
                *source = successors[*source as usize];
            }
        }
        Ok(self.shapes.outline(self.packing, sources))
    }

    fn report(&self, degree: u64, selected: usize) -> Result<()> {
        self.control.report(|progress| {
            progress.degree = degree;
            progress.basis_size = self.queue.basis_size();
            progress.pairs_left = self.queue.len() + selected;
        });
        self.control.check()
    }

    fn record(&self, degree: u64, pairs: usize, matrix: &Matrix, outcome: &Outcome, start: Instant) {
        if crate::tune("DEBUG", 0.0) > 0.0 {
            eprintln!("d{degree} targets {} new {} free {} pivots {} entries {} indices {} panels {} batches {} {} {:?}", matrix.targets.len(), outcome.leads.len(), matrix.free, matrix.pivots.len(), matrix.entries(), matrix.indices.len(), matrix.panels.len(), outcome.grouping.supports.len(), outcome.method.name(), start.elapsed());
        }
        let mut stats = self.control.stats();
        stats.pairs += pairs;
        stats.zero_reductions += matrix.targets.len() - outcome.leads.len();
        stats.rounds.push(Round {
            degree,
            pairs,
            rows: matrix.rows(),
            columns: matrix.columns(),
            entries: matrix.entries(),
            new_polynomials: outcome.leads.len(),
            method: outcome.method.name(),
            time: start.elapsed(),
        });
    }
}

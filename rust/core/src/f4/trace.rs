//! Records a run at one prime and replays it at others, after Traverso, "Gröbner trace
//! algorithms" (1988).

use super::batches::Grouping;
use crate::Result;
use crate::control::Control;
use crate::linalg::{Element, Elimination, Lanes, Matrix, Method, SparseRow};

/// A matrix cut down to the targets that mattered, and the rows that must come out of it.
pub struct Step {
    pub matrix: Matrix,
    pub method: Method,
    /// The leading columns of the echelon form; `None` if the rows are plain remainders.
    pub leads: Option<Vec<u32>>,
    pub grouping: Grouping,
}

#[derive(Default)]
pub struct Trace {
    pub(super) steps: Vec<Step>,
    /// The sources that make up the basis.
    pub(super) results: Vec<u32>,
}

pub fn pick<E>(mut sources: Vec<Vec<E>>, results: &[u32]) -> Vec<Vec<E>> {
    results.iter().map(|&source| std::mem::take(&mut sources[source as usize])).collect()
}

/// Takes the leading 1 off each row of an echelon form, and returns its column.
pub fn split_leads<E>(rows: &mut [SparseRow<E>]) -> Vec<u32> {
    let split = |row: &mut SparseRow<E>| row.values.pop().and(row.columns.pop());
    rows.iter_mut().filter_map(split).collect()
}

impl Trace {
    /// From the tails of the generators to those of the basis; `None` if this prime gives other
    /// leading monomials or further terms.
    pub fn replay<L: Lanes>(&self, lanes: &L, mut sources: Vec<Vec<Element<L>>>, control: &Control) -> Result<Option<Vec<Vec<Element<L>>>>> {
        for step in &self.steps {
            let elimination = Elimination { lanes, matrix: &step.matrix, sources: &sources, control };
            let mut rows;
            if let Some(leads) = &step.leads {
                rows = elimination.echelon(step.method, leads.len())?;
                if split_leads(&mut rows) != *leads {
                    return Ok(None);
                }
            } else {
                rows = elimination.remainders(step.method)?;
            }
            for (index, row) in rows.into_iter().enumerate() {
                let Some(values) = step.grouping.spread(index, row) else { return Ok(None) };
                sources.push(values);
            }
        }
        Ok(Some(pick(sources, &self.results)))
    }
}

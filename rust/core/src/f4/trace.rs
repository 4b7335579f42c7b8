//! Records a run at one prime and replays it at others, after Traverso, "Gröbner trace
//! algorithms" (1988).

use super::batches::Grouping;
use crate::Result;
use crate::control::Control;
use crate::linalg::{
    Element, Elimination, Lanes, Matrix, Method, Rank, Ranking, SparseRow, reduce_in_order,
};

/// How a matrix was reduced.
pub enum Reduction {
    Echelon(Method),
    Remainders(Method),
    InOrder(Ranking),
}

/// A matrix cut down to the targets that mattered, and the rows that must come out of it.
pub struct Step {
    pub matrix: Matrix,
    pub reduction: Reduction,
    /// None, for plain remainders.
    pub leads: Vec<u32>,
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
    pub fn replay<L: Lanes>(
        &self,
        lanes: &L,
        mut sources: Vec<Vec<Element<L>>>,
        control: &Control,
    ) -> Result<Option<Vec<Vec<Element<L>>>>> {
        for step in &self.steps {
            let elimination =
                Elimination { lanes, matrix: &step.matrix, sources: &sources, control };
            let rank = Rank { likely: step.leads.len(), most: step.leads.len() };
            let mut rows = match &step.reduction {
                Reduction::Echelon(method) => elimination.echelon(*method, rank)?,
                Reduction::Remainders(method) => elimination.remainders(*method)?,
                Reduction::InOrder(ranking) => {
                    let rows = reduce_in_order(
                        lanes.field(),
                        (&step.matrix, ranking),
                        &sources,
                        &|_| false,
                        control,
                    )?;
                    rows.into_iter().map(|reduced| reduced.remainder).collect()
                }
            };
            if !step.leads.is_empty() && split_leads(&mut rows) != step.leads {
                return Ok(None);
            }
            for (index, row) in rows.into_iter().enumerate() {
                let Some(values) = step.grouping.spread(index, row) else { return Ok(None) };
                sources.push(values);
            }
        }
        Ok(Some(pick(sources, &self.results)))
    }
}

//! Lattice ideals, whose binomials cross as vectors.
#![allow(clippy::needless_pass_by_value)]

use escalier_core::domain::Rationals;
use escalier_core::lattice::{self, Vector, VectorOrder};
use escalier_core::polynomial::Ring;
use pyo3::prelude::*;

use crate::poly_list::PolyList;
use crate::ring::PyRing;
use crate::run::{Limits, input_error, run};

fn require_size<T>(rows: &[Vec<T>], size: usize) -> PyResult<()> {
    if size > 0 && rows.iter().all(|row| row.len() == size) {
        return Ok(());
    }
    Err(input_error("the vectors differ in length, or are empty"))
}

#[pyfunction]
pub fn saturate_lattice(
    py: Python<'_>,
    basis: Vec<Vector>,
    grading: Vec<i64>,
    limits: Limits,
) -> PyResult<Vec<Vector>> {
    require_size(&basis, grading.len())?;
    limits.run(py, |control| lattice::saturate(&basis, &grading, control))
}

#[pyclass(frozen, module = "escalier._core")]
pub struct Moves {
    moves: lattice::Moves,
    size: usize,
}

#[pymethods]
impl Moves {
    #[new]
    fn new(
        py: Python<'_>,
        generators: Vec<Vector>,
        weights: Vec<Vec<i128>>,
        grading: Vec<i64>,
        is_graded: bool,
        limits: Limits,
    ) -> PyResult<Self> {
        let size = grading.len();
        require_size(&generators, size).and(require_size(&weights, size))?;
        let order = VectorOrder { weights, last: size - 1 };
        Ok(Self {
            moves: limits.run(py, |control| {
                lattice::complete(&generators, &order, (&grading, is_graded), control)
            })?,
            size,
        })
    }

    fn vectors(&self) -> Vec<Vector> {
        self.moves.vectors().to_vec()
    }

    fn binomials(&self, py: Python<'_>, ring: &PyRing) -> PyResult<PolyList> {
        let context = &ring.0;
        if context.characteristic != 0u32 || context.order.variables() != self.size {
            return Err(input_error("the ring must be over QQ, with a variable for each entry"));
        }
        let ring = Ring::new(&Rationals, &context.order);
        Ok(PolyList::new(context, run(py, |control| self.moves.binomials(&ring, control))?))
    }

    fn reduce(&self, py: Python<'_>, mut point: Vector, limits: Limits) -> PyResult<Vector> {
        require_size(std::slice::from_ref(&point), self.size)?;
        limits.run(py, |control| self.moves.reduce(&mut point, control))?;
        Ok(point)
    }
}

//! The statistics of a run, turned into Python objects only when asked for.

use escalier_core::control::{Round, Stats};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

#[pyclass(frozen, module = "escalier._core")]
pub struct RawStats(pub Stats);

#[pymethods]
impl RawStats {
    fn as_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let stats = &self.0;
        let phases = stats.phases.iter().map(|(name, time)| (name, time.as_secs_f64()));
        let round = |round: &Round| {
            let Round { degree, pairs, rows, columns, entries, new_polynomials, method, time } =
                *round;
            (degree, pairs, rows, columns, entries, new_polynomials, method, time.as_secs_f64())
        };
        let dict = PyDict::new(py);
        dict.set_item("route", stats.route.join(", "))?;
        dict.set_item("kernel", stats.kernel)?;
        dict.set_item("threads", stats.threads)?;
        dict.set_item("primes", stats.primes)?;
        dict.set_item("discarded_primes", stats.discarded_primes)?;
        dict.set_item("pairs", stats.pairs)?;
        dict.set_item("zero_reductions", stats.zero_reductions)?;
        dict.set_item("multiply_adds", stats.multiply_adds)?;
        dict.set_item("seconds", stats.time.as_secs_f64())?;
        dict.set_item("phases", phases.into_py_dict(py)?)?;
        dict.set_item("rounds", stats.rounds.iter().map(round).collect::<Vec<_>>())?;
        Ok(dict)
    }
}

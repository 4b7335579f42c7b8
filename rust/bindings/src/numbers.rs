//! Integers and fractions of any size, to and from Python.

use std::str::FromStr;

use escalier_core::domain::Rational;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt, PyType};

use crate::run::{input_error, run};

pub fn integer(value: &Bound<'_, PyInt>) -> PyResult<Integer> {
    if let Ok(small) = value.extract::<i64>() {
        return Ok(small.into());
    }
    let py = value.py();
    let magnitude = value.abs()?;
    let bits: usize = magnitude.call_method0(intern!(py, "bit_length"))?.extract()?;
    let bytes = magnitude
        .call_method1(intern!(py, "to_bytes"), (bits.div_ceil(64) * 8, intern!(py, "little")))?;
    let (words, _) = bytes.cast::<PyBytes>()?.as_bytes().as_chunks();
    let limbs = words.iter().copied().map(u64::from_le_bytes).collect();
    Ok(Integer::from_sign_and_abs(value.gt(0)?, Natural::from_owned_limbs_asc(limbs)))
}

pub fn natural_to_python<'py>(py: Python<'py>, value: &Natural) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = u64::try_from(value) {
        return Ok(PyInt::new(py, small).into_any());
    }
    let bytes: Vec<u8> = value.limbs().flat_map(u64::to_le_bytes).collect();
    let arguments = (PyBytes::new(py, &bytes), intern!(py, "little"));
    py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), arguments)
}

pub fn integer_to_python<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    let magnitude = natural_to_python(py, value.unsigned_abs_ref())?;
    if *value < 0 { magnitude.neg() } else { Ok(magnitude) }
}

pub fn fraction<'py>(py: Python<'py>, value: &Rational) -> PyResult<Bound<'py, PyAny>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let class = FRACTION.import(py, "fractions", "Fraction")?;
    let numerator = integer_to_python(py, value.numerator())?;
    let denominator = natural_to_python(py, value.denominator())?;
    // The constructor would repeat a quadratic gcd. The class has no `__dict__`, so if its slots
    // are ever renamed this fails and the constructor takes over.
    let in_lowest_terms = || {
        let fraction = py.get_type::<PyAny>().call_method1(intern!(py, "__new__"), (class,))?;
        fraction.setattr(intern!(py, "_numerator"), &numerator)?;
        fraction.setattr(intern!(py, "_denominator"), &denominator)?;
        Ok(fraction)
    };
    in_lowest_terms().or_else(|_: PyErr| class.call1((&numerator, &denominator)))
}

#[pyfunction]
pub fn is_prime(number: &Bound<'_, PyInt>) -> PyResult<bool> {
    let Ok(value) = Natural::try_from(integer(number)?) else { return Ok(false) };
    run(number.py(), |control| escalier_core::domain::is_prime(&value, control))
}

#[pyfunction]
pub fn parse_integer<'py>(py: Python<'py>, digits: &str) -> PyResult<Bound<'py, PyAny>> {
    let all_digits = digits.bytes().all(|byte| byte.is_ascii_digit());
    let value = all_digits.then(|| Natural::from_str(digits).ok()).flatten();
    natural_to_python(py, &value.ok_or_else(|| input_error("expected the digits of a number"))?)
}

#[pyfunction]
pub fn format_integer(number: &Bound<'_, PyInt>) -> PyResult<String> {
    Ok(integer(number)?.to_string())
}

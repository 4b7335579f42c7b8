//! Prints into a Python string.

use escalier_core::Error;
use escalier_core::control::Settings;
use escalier_core::polynomial::Style;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::ring::{Context, Erased, with_ring};
use crate::run::run_with;

/// Grows the string in place, which `CPython` does when nobody else holds it.
fn append(py: Python<'_>, whole: Option<Py<PyString>>, piece: &str) -> PyResult<Py<PyString>> {
    let piece = PyString::from_bytes(py, piece.as_bytes())?;
    let Some(whole) = whole else { return Ok(piece.unbind()) };
    let mut pointer = whole.into_ptr();
    // SAFETY: we are attached and both are strings. The call takes our reference and leaves in
    // its place either a new one to a string, or null with an exception set.
    unsafe {
        ffi::PyUnicode_Append(&raw mut pointer, piece.as_ptr());
        Ok(Bound::from_owned_ptr_or_err(py, pointer)?.cast_into_unchecked().unbind())
    }
}

pub fn text(
    py: Python<'_>,
    context: &Context,
    values: &[Erased],
    style: Style,
    threads: Option<usize>,
) -> PyResult<Py<PyString>> {
    let (mut whole, mut raised) = (None, None);
    let mut sink = |piece: &str| match Python::try_attach(|py| append(py, whole.take(), piece)) {
        Some(Ok(longer)) => {
            whole = Some(longer);
            Ok(())
        }
        failure => {
            raised = failure.and_then(Result::err);
            Err(Error::Cancelled)
        }
    };
    let outcome =
        run_with(py, Settings { threads, ..Settings::default() }, (None, None), |control| {
            with_ring!(context, |ring| {
                let polynomials: Vec<_> = values.iter().map(|value| value.get(ring)).collect();
                ring.write(&context.names, &polynomials, style, &mut sink, control)
            })
        });
    raised.map_or(outcome, Err)?;
    Ok(whole.expect("there is always one piece"))
}

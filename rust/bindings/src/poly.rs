//! The handle of one polynomial.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use escalier_core::Error;
use escalier_core::domain::Field;
use escalier_core::polynomial::{Polynomial, Style};
use malachite_base::num::arithmetic::traits::Lcm;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyList, PyString, PyTuple};

use crate::numbers::{fraction, integer_to_python, natural_to_python};
use crate::poly_list::PolyList;
use crate::ring::{Context, Domain, Erased, with_ring};
use crate::run::{input_error, run, translate};
use crate::text::text;

#[pyclass(frozen, module = "escalier._core")]
pub struct Poly {
    pub context: Arc<Context>,
    pub value: Erased,
}

impl Poly {
    pub fn new<C: Send + Sync + 'static>(
        context: &Arc<Context>,
        polynomial: Polynomial<C>,
    ) -> Self {
        Self { context: Arc::clone(context), value: Erased::new(polynomial) }
    }
}

/// The polynomial `$body`, computed from the typed ring and operands.
macro_rules! compute {
    (|$ring:ident, $first:ident = $this:tt $(, $name:ident = $other:tt)?| $body:expr) => {{
        $($this.context.admit(&$other.context)?;)?
        with_ring!($this.context, |$ring| {
            let $first = $this.value.get($ring);
            $(let $name = $other.value.get($ring);)?
            Poly::new(&$this.context, $body)
        })
    }};
}

#[pymethods]
impl Poly {
    fn __len__(&self) -> usize {
        with_ring!(self.context, |ring| self.value.get(ring).term_count())
    }

    fn equals(&self, other: &Self) -> bool {
        self.context.is_like(&other.context)
            && with_ring!(self.context, |ring| self.value.get(ring) == other.value.get(ring))
    }

    fn digest(&self) -> i64 {
        let mut hasher = DefaultHasher::new();
        with_ring!(self.context, |ring| self
            .value
            .get(ring)
            .terms()
            .for_each(|term| term.hash(&mut hasher)));
        hasher.finish() as i64
    }

    fn bits(&self) -> u64 {
        with_ring!(self.context, |ring| ring.bits(self.value.get(ring)))
    }

    fn add(&self, other: &Self) -> PyResult<Self> {
        Ok(compute!(|ring, f = self, g = other| ring.add(f, g)))
    }

    fn sub(&self, other: &Self) -> PyResult<Self> {
        Ok(compute!(|ring, f = self, g = other| ring.add(f, &ring.negate(g))))
    }

    fn mul(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Ok(compute!(|ring, f = self, g = other| run(py, |control| ring.multiply(f, g, control))?))
    }

    fn neg(&self) -> Self {
        compute!(|ring, f = self| ring.negate(f))
    }

    fn pow(&self, exponent: &Bound<'_, PyInt>) -> PyResult<Self> {
        if exponent.lt(0)? {
            return Err(input_error("an exponent is negative"));
        }
        let py = exponent.py();
        let exponent = exponent.extract().map_err(|_| translate(&Error::Overflow))?;
        Ok(compute!(|ring, f = self| run(py, |control| ring.power(f, exponent, control))?))
    }

    fn div(&self, constant: &Self) -> PyResult<Self> {
        Ok(
            compute!(|ring, f = self, g = constant| ring.divide_by_constant(f, g).map_err(|error| translate(&error))?),
        )
    }

    fn monic(&self) -> Self {
        compute!(|ring, f = self| ring.monic(f))
    }

    fn diff(&self, index: usize) -> PyResult<Self> {
        let index = self.context.variable_index(index)?;
        Ok(compute!(|ring, f = self| ring.derivative(f, index)))
    }

    #[allow(clippy::needless_pass_by_value)]
    fn substitute(&self, py: Python<'_>, values: Vec<Option<Bound<'_, Self>>>) -> PyResult<Self> {
        if values.len() != self.context.order.variables() {
            return Err(input_error("each variable needs a value or None"));
        }
        for value in values.iter().flatten() {
            self.context.admit(&value.get().context)?;
        }
        Ok(compute!(|ring, f = self| {
            let values: Vec<_> = values.iter().map(|value| Some(value.as_ref()?.get().value.get(ring))).collect();
            run(py, |control| ring.substitute(f, &values, control))?
        }))
    }

    #[pyo3(signature = (index))]
    fn degree(&self, index: Option<usize>) -> PyResult<i64> {
        let index = index.map(|index| self.context.variable_index(index)).transpose()?;
        let degree = with_ring!(self.context, |ring| self.value.get(ring).degree(index));
        Ok(degree.map_or(-1, |degree| degree as i64))
    }

    #[pyo3(signature = (limit=None))]
    fn terms<'py>(&self, py: Python<'py>, limit: Option<usize>) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        let rational = matches!(self.context.domain, Domain::Rationals(_));
        with_ring!(self.context, |ring| {
            for (exponents, coefficient) in
                self.value.get(ring).terms().take(limit.unwrap_or(usize::MAX))
            {
                py.check_signals()?;
                let value = ring.field.to_rational(coefficient);
                let value = if rational {
                    fraction(py, &value)?
                } else {
                    natural_to_python(py, value.magnitude())?
                };
                list.append((PyTuple::new(py, exponents)?, value))?;
            }
        });
        Ok(list)
    }

    #[pyo3(signature = (count, limit))]
    fn split<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        limit: Option<usize>,
    ) -> PyResult<Vec<(Bound<'py, PyTuple>, Self)>> {
        let count = count.min(self.context.order.variables());
        with_ring!(self.context, |ring| {
            let parts = self.value.get(ring).split(count).take(limit.unwrap_or(usize::MAX));
            parts
                .map(|(head, part)| Ok((PyTuple::new(py, head)?, Self::new(&self.context, part))))
                .collect()
        })
    }

    fn integer_parts<'py>(
        &self,
        py: Python<'py>,
        count: usize,
    ) -> PyResult<(Bound<'py, PyList>, Bound<'py, PyAny>)> {
        let count = count.min(self.context.order.variables());
        let terms: Vec<_> = with_ring!(self.context, |ring| {
            self.value
                .get(ring)
                .terms()
                .map(|(e, value)| (e, ring.field.to_rational(value)))
                .collect()
        });
        let grow = |scale: Natural, below: &Natural| {
            if *below == scale { scale } else { scale.lcm(below) }
        };
        let scale = terms.iter().map(|(_, value)| value.denominator()).fold(1u32.into(), grow);
        let parts = PyList::empty(py);
        for group in terms.chunk_by(|left, right| left.0[..count] == right.0[..count]) {
            let part = PyDict::new(py);
            for (exponents, value) in group {
                let number = value.numerator() * Integer::from(&scale / value.denominator());
                part.set_item(
                    PyTuple::new(py, &exponents[count..])?,
                    integer_to_python(py, &number)?,
                )?;
            }
            parts.append((PyTuple::new(py, &group[0].0[..count])?, part))?;
        }
        Ok((parts, natural_to_python(py, &scale)?))
    }

    fn text(&self, py: Python<'_>) -> PyResult<Py<PyString>> {
        let style = Style { spaced: true, ..Style::default() };
        text(py, &self.context, std::slice::from_ref(&self.value), style, Some(1))
    }

    fn s_polynomial(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        Ok(
            compute!(|ring, f = self, g = other| run(py, |control| ring.s_polynomial(f, g, control))?),
        )
    }

    fn divide(&self, py: Python<'_>, divisors: &PolyList) -> PyResult<(PolyList, Self)> {
        self.context.admit(&divisors.context)?;
        with_ring!(self.context, |ring| {
            let (quotients, remainder) = run(py, |control| {
                ring.divide(self.value.get(ring), &divisors.typed(ring), control)
            })?;
            Ok((PolyList::new(&self.context, quotients), Self::new(&self.context, remainder)))
        })
    }
}

//! The lex basis in shape position, where every variable is a polynomial in the last: Faugère and
//! Mou, "Sparse FGLM algorithms" (2017).
//!
//! A random linear form u gives the sequence u(xᵏ) for the last variable x. If its minimal
//! polynomial f has the full degree, the powers of x span the quotient, and the answer is certain.
//! For a variable y, the series Σ u(y·xᵏ)/xᵏ⁺¹ is a fraction over f, and y is its numerator over
//! that of 1.

use super::fglm::assemble;
use super::products::{Product, Products};
use crate::Result;
use crate::control::Control;
use crate::domain::Arithmetic;
use crate::linalg::{Element, Finite, Lanes, SparseRow};
use crate::polynomial::{Monic, Pool};

/// Lowest degree first.
type Coefficients<L> = Vec<Element<L>>;

/// A product in the form that a linear form is applied to fastest.
enum Applied<'a, E> {
    Standard(usize),
    Dense(Vec<E>),
    Sparse(&'a SparseRow<E>),
}

impl<'a, E: Clone + Default> Applied<'a, E> {
    fn new(product: &'a Product<E>) -> Self {
        let row = match product {
            Product::Standard(index) => return Self::Standard(*index as usize),
            Product::Combination(row) => row,
        };
        let length = row.columns.last().map_or(0, |&last| last as usize + 1);
        if 5 * row.columns.len() < length {
            return Self::Sparse(row);
        }
        let mut dense = vec![E::default(); length.next_multiple_of(16)];
        for (&column, value) in row.columns.iter().zip(&row.values) {
            dense[column as usize] = value.clone();
        }
        Self::Dense(dense)
    }

    fn cost(&self) -> usize {
        match self {
            Self::Standard(_) => 1,
            Self::Dense(values) => 8 + values.len() / 3,
            Self::Sparse(row) => row.columns.len(),
        }
    }

    fn value<L: Lanes<Field: Arithmetic<Element = E>>>(&self, lanes: &L, form: &[E]) -> E {
        match self {
            Self::Standard(index) => form[*index].clone(),
            Self::Dense(values) => lanes.dot(values, form),
            Self::Sparse(row) => {
                let mut sum = Default::default();
                for (&column, value) in row.columns.iter().zip(&row.values) {
                    lanes.field().add_product(&mut sum, value, &form[column as usize]);
                }
                lanes.field().reduce(sum)
            }
        }
    }
}

/// Gives `None` if the ideal is not in shape position, and now and then by chance.
pub fn lex_basis<L: Lanes>(
    lanes: &L,
    products: &mut Products<L>,
    (variables, degree): (usize, usize),
    control: &Control,
) -> Result<Option<Monic<Element<L>>>> {
    (0..variables - 1).try_for_each(|variable| products.prepare(variable, 0..1))?;
    products.prepare(variables - 1, 0..degree as u32)?;
    let last: Vec<_> = (0..degree as u32)
        .map(|standard| Applied::new(products.get(variables - 1, standard)))
        .collect();
    let others: Vec<_> =
        (0..variables - 1).map(|variable| Applied::new(products.get(variable, 0))).collect();
    let Some((powers, sequences, mut recurrence)) = sequences(lanes, &last, &others, control)?
    else {
        return Ok(None);
    };
    let modulus = Modulus { lanes, coefficients: recurrence.polynomial(), control };
    // Consecutive convergents of a continued fraction have determinant ±1. So the denominator
    // before f is, up to a constant, the inverse of the numerator over f.
    recurrence.previous.resize(recurrence.previous_length + 1, Element::<L>::default());
    recurrence.previous.reverse();
    let times_inverse = |sequence: &[Element<L>]| {
        modulus.product(&modulus.numerator(sequence)?, &recurrence.previous)
    };
    let factor = lanes.field().negate(&lanes.field().invert(&times_inverse(&powers[..degree])?[0]));
    let threads = control.threads_for(variables * degree * degree / 2);
    let mut tails = control.map(threads, &sequences, |sequence| {
        let mut tail = vec![Element::<L>::default(); degree];
        lanes.add_scaled(&mut tail, &factor, &times_inverse(sequence)?);
        Ok(tail)
    })?;
    tails.push(modulus.coefficients[..degree].to_vec());

    let mut pool = Pool::new(variables);
    let mut power = |variable, exponent| {
        pool.push((0..variables).map(|other| if other == variable { exponent } else { 0 }))
    };
    (0..degree as u32).for_each(|exponent| _ = power(variables - 1, exponent));
    let row = |(variable, tail): (usize, Coefficients<L>)| {
        let (columns, values) =
            (0..).zip(tail).filter(|(_, value)| !lanes.field().is_zero(value)).unzip();
        let exponent = if variable == variables - 1 { degree as u32 } else { 1 };
        (power(variable, exponent), SparseRow { columns, values, origin: 0 })
    };
    let rows = tails.into_iter().enumerate().map(row).collect();
    Ok(Some(assemble(pool, rows)))
}

type Sequences<'a, L> = (Coefficients<L>, Vec<Coefficients<L>>, Recurrence<'a, L>);

/// The values u(xᵏ) and u(y·xᵏ), and the recurrence of the first, if that has the full degree.
fn sequences<'a, L: Lanes>(
    lanes: &'a L,
    last: &[Applied<Element<L>>],
    others: &[Applied<Element<L>>],
    control: &Control,
) -> Result<Option<Sequences<'a, L>>> {
    let (field, degree, mut random) = (lanes.field(), last.len(), control.random());

    let cost = field.cost(&field.one()) * last.iter().map(Applied::cost).sum::<usize>();
    let threads = control.threads_for(cost);
    let mut form: Vec<_> =
        (0..degree.next_multiple_of(16)).map(|_| field.random(&mut random)).collect();
    let (mut next, mut ticker) = (form.clone(), control.ticker());
    let (mut powers, mut sequences) = (Vec::new(), vec![Vec::new(); others.len()]);
    let mut recurrence = Recurrence::new(lanes, 2 * degree);
    for step in 0..2 * degree {
        ticker.tick(cost)?;
        powers.push(form[0].clone());
        recurrence.push(form[0].clone());
        // So long a run without a change means that the minimal polynomial is shorter.
        if step >= 2 * recurrence.length + 24 {
            return Ok(None);
        }
        for (sequence, variable) in sequences.iter_mut().zip(others).filter(|_| step < degree) {
            sequence.push(variable.value(lanes, &form));
        }
        let part = if threads == 1 { degree } else { degree.div_ceil(8 * threads) };
        control.map(
            threads,
            next.chunks_mut(part).zip(last.chunks(part)),
            |(values, products)| {
                values
                    .iter_mut()
                    .zip(products)
                    .for_each(|(value, product)| *value = product.value(lanes, &form));
                Ok(())
            },
        )?;
        std::mem::swap(&mut form, &mut next);
    }
    Ok((recurrence.length == degree).then_some((powers, sequences, recurrence)))
}

/// Berlekamp and Massey's algorithm: the shortest linear recurrence of a growing sequence.
struct Recurrence<'a, L: Lanes> {
    lanes: &'a L,
    /// The sequence backwards, filled from the end down to `start`.
    history: Coefficients<L>,
    start: usize,
    connection: Coefficients<L>,
    length: usize,
    /// As they were before the length last grew.
    previous: Coefficients<L>,
    previous_length: usize,
    inverse_discrepancy: Element<L>,
    shift: usize,
}

impl<'a, L: Lanes> Recurrence<'a, L> {
    fn new(lanes: &'a L, capacity: usize) -> Self {
        let one = lanes.field().one();
        Self {
            lanes,
            history: vec![Element::<L>::default(); capacity],
            start: capacity,
            connection: vec![one.clone()],
            length: 0,
            previous: vec![one.clone()],
            previous_length: 0,
            inverse_discrepancy: one,
            shift: 0,
        }
    }

    fn push(&mut self, value: Element<L>) {
        let (field, seen) = (self.lanes.field(), self.history.len() - self.start);
        self.start -= 1;
        self.history[self.start] = value;
        self.shift += 1;
        let discrepancy = self.lanes.dot(&self.connection, &self.history[self.start..]);
        if field.is_zero(&discrepancy) {
            return;
        }
        let before = (2 * self.length <= seen).then(|| self.connection.clone());
        let factor = field.negate(&field.multiply(&discrepancy, &self.inverse_discrepancy));
        let size = self.connection.len().max(self.shift + self.previous.len());
        self.connection.resize(size, Element::<L>::default());
        self.lanes.add_scaled(&mut self.connection[self.shift..], &factor, &self.previous);
        if let Some(before) = before {
            (self.previous, self.previous_length, self.length) =
                (before, self.length, seen + 1 - self.length);
            (self.inverse_discrepancy, self.shift) = (field.invert(&discrepancy), 0);
        }
    }

    /// The monic minimal polynomial.
    fn polynomial(&self) -> Coefficients<L> {
        (0..=self.length)
            .rev()
            .map(|index| self.connection.get(index).cloned().unwrap_or_default())
            .collect()
    }
}

/// Arithmetic modulo a monic polynomial, by dot products.
struct Modulus<'a, L: Lanes> {
    lanes: &'a L,
    coefficients: Coefficients<L>,
    control: &'a Control<'a>,
}

impl<L: Lanes> Modulus<'_, L> {
    /// A list whose entries each take a dot product, and may depend on those before.
    fn tabulate(
        &self,
        count: usize,
        entry: impl Fn(usize, &[Element<L>]) -> Element<L>,
    ) -> Result<Coefficients<L>> {
        let (mut list, mut ticker, field) =
            (Vec::with_capacity(count), self.control.ticker(), self.lanes.field());
        let cost = field.cost(&field.one()) * self.coefficients.len() / L::GAIN;
        for index in 0..count {
            ticker.tick(cost)?;
            list.push(entry(index, &list));
        }
        Ok(list)
    }

    /// The polynomial part of the modulus times Σ sequence[k]/xᵏ⁺¹.
    fn numerator(&self, sequence: &[Element<L>]) -> Result<Coefficients<L>> {
        self.tabulate(sequence.len(), |index, _| {
            self.lanes.dot(&self.coefficients[index + 1..], sequence)
        })
    }

    /// `left` has one coefficient fewer than the modulus, and `right` no more than that.
    fn product(&self, left: &[Element<L>], right: &[Element<L>]) -> Result<Coefficients<L>> {
        let (lanes, field, degree) = (self.lanes, self.lanes.field(), left.len());
        let backwards: Vec<_> = right.iter().rev().cloned().collect();
        let top = right.len() - 1;
        let whole = self.tabulate(degree + top, |index, _| {
            lanes.dot(&left[index.saturating_sub(top)..], &backwards[top.saturating_sub(index)..])
        })?;
        let less = |value: &Element<L>, part: Element<L>| field.add(value, &field.negate(&part));
        // Highest degree first.
        let quotient = self.tabulate(top, |index, known| {
            less(
                &whole[degree + top - 1 - index],
                lanes.dot(known, &self.coefficients[degree - index..]),
            )
        })?;
        self.tabulate(degree, |index, _| {
            let (from_quotient, from_modulus) =
                (top.saturating_sub(index + 1), (index + 1).saturating_sub(top));
            less(
                &whole[index],
                lanes.dot(&quotient[from_quotient..], &self.coefficients[from_modulus..]),
            )
        })
    }
}

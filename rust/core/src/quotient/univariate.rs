//! Polynomials in one variable over a prime field, as the sequences of a quotient need them.

use crate::Result;
use crate::control::Control;
use crate::domain::Arithmetic;
use crate::linalg::{Element, Lanes};

/// Lowest degree first.
pub type Coefficients<L> = Vec<Element<L>>;

/// Berlekamp and Massey's algorithm: the shortest linear recurrence of a growing sequence.
pub struct Recurrence<'a, L: Lanes> {
    lanes: &'a L,
    /// The sequence backwards, filled from the end down to `start`.
    history: Coefficients<L>,
    start: usize,
    connection: Coefficients<L>,
    pub length: usize,
    /// As they were before the length last grew.
    previous: Coefficients<L>,
    previous_length: usize,
    inverse_discrepancy: Element<L>,
    shift: usize,
}

impl<'a, L: Lanes> Recurrence<'a, L> {
    pub fn new(lanes: &'a L, capacity: usize) -> Self {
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

    pub fn push(&mut self, value: Element<L>) {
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
    pub fn polynomial(&self) -> Coefficients<L> {
        (0..=self.length)
            .rev()
            .map(|index| self.connection.get(index).cloned().unwrap_or_default())
            .collect()
    }
}

/// Arithmetic modulo a monic polynomial, by dot products.
pub struct Modulus<'a, L: Lanes> {
    pub lanes: &'a L,
    pub coefficients: Coefficients<L>,
    pub control: &'a Control<'a>,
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
    pub fn numerator(&self, sequence: &[Element<L>]) -> Result<Coefficients<L>> {
        self.tabulate(sequence.len(), |index, _| {
            self.lanes.dot(&self.coefficients[index + 1..], sequence)
        })
    }

    /// `left` has one coefficient fewer than the modulus, and `right` no more than that.
    pub fn product(&self, left: &[Element<L>], right: &[Element<L>]) -> Result<Coefficients<L>> {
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

    /// The inverse of the numerator of a sequence whose recurrence this is.
    pub fn inverse_of_numerator(
        &self,
        recurrence: Recurrence<L>,
        sequence: &[Element<L>],
    ) -> Result<Coefficients<L>> {
        // Consecutive convergents of a continued fraction have determinant ±1. So the denominator
        // before the last is that inverse, up to a constant.
        let mut previous = recurrence.previous;
        previous.resize(recurrence.previous_length + 1, Element::<L>::default());
        previous.reverse();
        let constant = &self.product(&self.numerator(sequence)?, &previous)?[0];
        let mut inverse = vec![Element::<L>::default(); previous.len()];
        self.lanes.add_scaled(&mut inverse, &self.lanes.field().invert(constant), &previous);
        Ok(inverse)
    }

    pub fn derivative(&self) -> Coefficients<L> {
        let field = self.lanes.field();
        let terms = (0..).zip(&self.coefficients).skip(1);
        terms.map(|(power, value)| field.multiply(value, &field.word(power))).collect()
    }

    /// By Euclid's algorithm.
    pub fn is_squarefree(&self) -> Result<bool> {
        let (field, mut ticker) = (self.lanes.field(), self.control.ticker());
        let (mut dividend, mut divisor) = (self.coefficients.clone(), self.derivative());
        loop {
            while divisor.pop_if(|top| field.is_zero(top)).is_some() {}
            let Some((lead, tail)) = divisor.split_last() else { return Ok(dividend.len() == 1) };
            let inverse = field.negate(&field.invert(lead));
            while dividend.len() > tail.len()
                && let Some(top) = dividend.pop()
            {
                ticker.tick(tail.len())?;
                let shift = dividend.len() - tail.len();
                self.lanes.add_scaled(
                    &mut dividend[shift..],
                    &field.multiply(&top, &inverse),
                    tail,
                );
            }
            std::mem::swap(&mut dividend, &mut divisor);
        }
    }
}

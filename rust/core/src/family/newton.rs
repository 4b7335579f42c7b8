//! Newton's method on the equations of a family, with an estimate of the error that is left.

use num_complex::Complex64 as Complex;

use super::Shape;
use super::floats::{Monomials, Rounded};

const MOST_STEPS: usize = 12;

/// The equations and their derivatives, over one list of monomials.
pub struct Equations {
    pub variables: usize,
    /// The steps of a [`Monomials`].
    monomials: Vec<(usize, usize, u32)>,
    terms: Vec<Vec<Term>>,
}

struct Term {
    monomial: usize,
    /// For each of its variables: the variable, its exponent, and the monomial of the derivative.
    derivatives: Vec<(usize, f64, usize)>,
}

impl Equations {
    pub fn new<C>(shape: &Shape<C>) -> Self {
        let (variables, mut monomials) = (shape.order.variables(), Monomials::default());
        let mut place = |exponents: &[u32]| monomials.place(exponents.iter().copied().enumerate());
        let mut term = |exponents: &[u32]| {
            let mut derivatives = Vec::new();
            for variable in (0..variables).filter(|&variable| exponents[variable] > 0) {
                let mut lower = exponents.to_vec();
                lower[variable] -= 1;
                derivatives.push((variable, exponents[variable].into(), place(&lower)));
            }
            Term { monomial: place(exponents), derivatives }
        };
        let terms = shape.supports.iter().map(|f| f.iter().map(&mut term).collect()).collect();
        Self { variables, monomials: monomials.steps, terms }
    }
}

pub fn largest(point: &[Complex]) -> f64 {
    point
        .iter()
        .map(Complex::l1_norm)
        .fold(0.0, |most, size| if size <= most { most } else { size })
}

pub struct Newton<'a> {
    equations: &'a Equations,
    pub coefficients: Vec<Vec<Rounded>>,
    values: Vec<Complex>,
    sizes: Vec<f64>,
    /// Each row has the derivatives of an equation, and then its value.
    jacobian: Vec<Complex>,
    /// What rounding may have added to each value.
    noise: Vec<f64>,
}

impl<'a> Newton<'a> {
    pub fn new(equations: &'a Equations) -> Self {
        let (count, monomials) = (equations.terms.len(), equations.monomials.len() + 1);
        Self {
            equations,
            coefficients: equations
                .terms
                .iter()
                .map(|f| vec![Rounded::default(); f.len()])
                .collect(),
            values: vec![Complex::ONE; monomials],
            sizes: vec![1.0; monomials],
            jacobian: vec![Complex::ZERO; count * (equations.variables + 1)],
            noise: vec![0.0; count],
        }
    }

    fn evaluate_monomials(&mut self, point: &[Complex]) {
        for (index, &(earlier, variable, exponent)) in self.equations.monomials.iter().enumerate() {
            let power =
                if exponent == 1 { point[variable] } else { point[variable].powu(exponent) };
            self.values[index + 1] = self.values[earlier] * power;
        }
    }

    /// The largest value of an equation over the sum of the sizes of its terms, in which each
    /// coordinate counts as at least 1.
    pub fn residual(&mut self, point: &[Complex]) -> f64 {
        self.evaluate_monomials(point);
        for (index, &(earlier, variable, exponent)) in self.equations.monomials.iter().enumerate() {
            let size = point[variable].norm_sqr().sqrt().max(1.0);
            self.sizes[index + 1] = self.sizes[earlier] * size.powi(exponent as i32);
        }
        let mut worst = 0.0;
        for (terms, coefficients) in self.equations.terms.iter().zip(&self.coefficients) {
            let (mut value, mut size) = (Complex::ZERO, f64::MIN_POSITIVE);
            for (term, coefficient) in terms.iter().zip(coefficients) {
                value += coefficient.value * self.values[term.monomial];
                size += coefficient.size * self.sizes[term.monomial];
            }
            let residual = (value / size).norm_sqr().sqrt();
            if residual > worst || residual.is_nan() {
                worst = residual;
            }
        }
        worst
    }

    fn linearise(&mut self, point: &[Complex]) {
        self.evaluate_monomials(point);
        let n = self.equations.variables;
        self.jacobian.fill(Complex::ZERO);
        let equations = self.equations.terms.iter().zip(&self.coefficients);
        let rows = self.jacobian.chunks_mut(n + 1).zip(&mut self.noise);
        for ((terms, coefficients), (row, noise)) in equations.zip(rows) {
            let mut size = 0.0;
            for (term, coefficient) in terms.iter().zip(coefficients) {
                row[n] += coefficient.value * self.values[term.monomial];
                size += coefficient.size * self.values[term.monomial].l1_norm();
                for &(variable, exponent, monomial) in &term.derivatives {
                    row[variable] += coefficient.value * exponent * self.values[monomial];
                }
            }
            let scale = largest(&row[..n]).max(1e-150).recip();
            row.iter_mut().for_each(|entry| *entry *= scale);
            *noise = f64::EPSILON * size * scale;
        }
    }

    /// Moves the point, and returns by how much, and how much of that could be rounding. Of more
    /// equations than variables, pivoting picks some.
    fn step(&mut self, point: &mut [Complex]) -> (f64, f64) {
        self.linearise(point);
        let (n, rows, noise) = (point.len(), &mut self.jacobian, &mut self.noise);
        let at = |row: usize, column: usize| row * (n + 1) + column;
        for k in 0..n {
            let size = |row: usize| rows[at(row, k)].l1_norm();
            let pivot = (k..noise.len())
                .fold(k, |best, row| if size(row) > size(best) { row } else { best });
            (k..=n).for_each(|j| rows.swap(at(k, j), at(pivot, j)));
            noise.swap(k, pivot);
            rows[at(k, k)] = rows[at(k, k)].inv();
            for i in k + 1..noise.len() {
                let factor = rows[at(i, k)] * rows[at(k, k)];
                for j in k + 1..=n {
                    let product = factor * rows[at(k, j)];
                    rows[at(i, j)] -= product;
                }
                noise[i] += factor.l1_norm() * noise[k];
            }
        }
        let (mut length, mut doubt) = (0.0, 0.0);
        for k in (0..n).rev() {
            let mut change = rows[at(k, n)];
            for j in k + 1..n {
                change -= rows[at(k, j)] * rows[at(j, n)];
                noise[k] += rows[at(k, j)].l1_norm() * noise[j];
            }
            rows[at(k, n)] = change * rows[at(k, k)];
            noise[k] *= rows[at(k, k)].l1_norm();
            point[k] -= rows[at(k, n)];
            length += rows[at(k, n)].l1_norm();
            doubt += noise[k];
        }
        (length, doubt)
    }

    /// Returns an estimate of the distance to a solution, which is NaN if the point is lost. A
    /// point smaller than `least` counts as that large.
    pub fn polish(&mut self, point: &mut [Complex], least: f64) -> f64 {
        let mut error = f64::NAN;
        for _ in 0..MOST_STEPS {
            let (length, doubt) = self.step(point);
            error = length + doubt;
            if error.is_nan() || length <= doubt.max(1e-11 * largest(point).max(least)) {
                break;
            }
        }
        error
    }
}

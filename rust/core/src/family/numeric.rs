//! Solves a family in floating point: eliminate, take eigenvectors, polish, and judge the result.

use num_complex::Complex64 as Complex;

use super::Shape;
use super::eigen::Eigen;
use super::floats::Coefficients;
use super::newton::{Equations, Newton, largest};
use super::template::Template;
use crate::Result;
use crate::control::Control;
use crate::domain::Rational;

/// A pivot this much smaller than what its column held may be a zero that was rounded.
const LEAST_PIVOT: f64 = 1e-12;
/// The largest relative error, and residual, of a point that is accepted.
const TOLERANCE: f64 = 1e-8;
/// Two solutions may nearly agree in one linear form, but hardly in all of these.
const FORMS: usize = 3;
const ROWS_AT_ONCE: usize = 64;
const MISSING: Complex = Complex::new(f64::NAN, f64::NAN);

pub struct FloatSolver {
    coefficients: Coefficients,
    equations: Equations,
    template: Option<Template>,
    parameters: usize,
    degree: usize,
}

/// For each row of values: `degree` points, their residuals, and whether they can be trusted.
#[derive(Default)]
pub struct Solved {
    pub points: Vec<Complex>,
    pub residuals: Vec<f64>,
    pub is_ok: Vec<bool>,
}

impl FloatSolver {
    /// The shape is in grevlex, and has `degree` solutions at generic values.
    pub fn new(
        shape: &Shape<Rational>,
        parameters: usize,
        degree: usize,
        control: &Control,
    ) -> Result<Self> {
        let template = Template::new(shape, parameters, degree, control)?;
        let (coefficients, equations) = (Coefficients::new(shape), Equations::new(shape));
        Ok(Self { coefficients, equations, template, parameters, degree })
    }

    /// `values` has `rows` rows, one after another.
    pub fn solve(&self, values: &[f64], rows: usize, control: &Control) -> Result<Solved> {
        let width = self.degree * self.equations.variables;
        let mut solved = Solved {
            points: vec![MISSING; rows * width],
            residuals: vec![f64::NAN; rows * self.degree],
            is_ok: vec![false; rows],
        };
        let Some(template) = &self.template else { return Ok(solved) };
        let cost = 5000 + template.rows.len().pow(3) / 4 + 10 * self.degree.pow(3);
        let parts = (solved.points.chunks_mut(ROWS_AT_ONCE * width))
            .zip(solved.residuals.chunks_mut(ROWS_AT_ONCE * self.degree))
            .zip(solved.is_ok.chunks_mut(ROWS_AT_ONCE))
            .enumerate();
        let workspace = || (Workspace::new(self, template), control.ticker());
        let threads = control.threads_for(cost.saturating_mul(rows));
        control.map_with(threads, parts, workspace, |(space, ticker), (part, outputs)| {
            let ((points, residuals), verdicts) = outputs;
            let outputs = points.chunks_mut(width).zip(residuals.chunks_mut(self.degree));
            for ((row, (points, residuals)), is_ok) in
                (part * ROWS_AT_ONCE..).zip(outputs).zip(verdicts)
            {
                ticker.tick(cost)?;
                let values = &values[row * self.parameters..][..self.parameters];
                *is_ok = self.coefficients.evaluate(
                    values,
                    &mut space.powers,
                    &mut space.newton.coefficients,
                ) && space.eliminate()
                    && (0..FORMS).any(|form| space.find_points(form, points, residuals));
                if !*is_ok {
                    points.fill(MISSING);
                    residuals.fill(f64::NAN);
                }
            }
            Ok(())
        })?;
        Ok(solved)
    }

    /// The residual of a point that was found in another way.
    pub fn residual(&self, values: &[f64], point: &[Complex]) -> f64 {
        let mut newton = Newton::new(&self.equations);
        self.coefficients.evaluate(values, &mut Vec::new(), &mut newton.coefficients);
        newton.residual(point)
    }
}

struct Workspace<'a> {
    template: &'a Template,
    newton: Newton<'a>,
    eigen: Eigen,
    powers: Vec<f64>,
    matrix: Vec<f64>,
    column_sizes: Vec<f64>,
    vector: Vec<Complex>,
    errors: Vec<f64>,
}

impl<'a> Workspace<'a> {
    fn new(solver: &'a FloatSolver, template: &'a Template) -> Self {
        let (height, standard) = (template.rows.len(), template.standard);
        Self {
            template,
            newton: Newton::new(&solver.equations),
            eigen: Eigen::new(standard),
            powers: Vec::new(),
            matrix: vec![0.0; height * (height + standard)],
            column_sizes: vec![0.0; height + standard],
            vector: vec![Complex::ZERO; standard],
            errors: vec![0.0; standard],
        }
    }

    /// Leaves in the row of each border monomial the negative of its normal form. Returns whether
    /// the template was regular.
    fn eliminate(&mut self) -> bool {
        let (height, width) = (self.template.rows.len(), self.column_sizes.len());
        self.matrix.fill(0.0);
        self.column_sizes.fill(0.0);
        for ((equation, columns), row) in
            self.template.rows.iter().zip(self.matrix.chunks_mut(width))
        {
            let coefficients = &self.newton.coefficients[*equation];
            let scale = coefficients.iter().map(|c| c.size).fold(1e-150, f64::max).recip();
            for (column, coefficient) in columns.iter().zip(coefficients) {
                if let &Some(column) = column {
                    row[column] = coefficient.value * scale;
                    self.column_sizes[column] += coefficient.size * scale;
                }
            }
        }
        for k in 0..height {
            let (top, below) = self.matrix[k * width..].split_at_mut(width);
            let (mut best, mut size) = (None, top[k].abs());
            for (index, row) in below.chunks_exact(width).enumerate() {
                if row[k].abs() > size {
                    (best, size) = (Some(index), row[k].abs());
                }
            }
            if size <= LEAST_PIVOT * self.column_sizes[k] {
                return false;
            } else if let Some(index) = best {
                top[k..].swap_with_slice(&mut below[index * width..][k..width]);
            }
            let inverse = top[k].recip();
            top[k..].iter_mut().for_each(|entry| *entry *= inverse);
            for row in below.chunks_exact_mut(width).filter(|row| row[k] != 0.0) {
                let factor = row[k];
                row[k..].iter_mut().zip(&top[k..]).for_each(|(entry, top)| *entry -= factor * top);
            }
        }
        let first = height - self.template.border;
        for k in (first..height).rev() {
            let (above, row) = self.matrix[first * width..].split_at_mut((k - first) * width);
            for other in above.chunks_exact_mut(width) {
                let factor = other[k];
                let pairs = other[height..].iter_mut().zip(&row[height..width]);
                pairs.for_each(|(entry, own)| *entry -= factor * own);
            }
        }
        true
    }

    /// The negated normal form of the monomial of a column, or its index if it is standard.
    fn normal_form(&self, column: usize) -> std::result::Result<&[f64], usize> {
        let (height, width) = (self.template.rows.len(), self.column_sizes.len());
        if column < height {
            Ok(&self.matrix[column * width..][height..width])
        } else {
            Err(column - height)
        }
    }

    /// The eigenvectors of multiplying by a linear form hold the standard monomials at the solutions.
    fn load_action(&mut self, form: usize) {
        let (n, mut action) = (self.template.standard, std::mem::take(&mut self.eigen.matrix));
        action.fill(0.0);
        for (variable, columns) in self.template.products.iter().enumerate() {
            // Any weights without simple relations will do.
            let weight = (((variable + 2) * (variable + 3 + 7 * form)) as f64).sqrt().fract() - 1.3;
            let weight = if (variable * form) % 2 == 1 { -weight } else { weight };
            for (row, &column) in action.chunks_exact_mut(n).zip(columns) {
                match self.normal_form(column) {
                    Ok(negated) => row.iter_mut().zip(negated).for_each(|(a, b)| *a -= weight * b),
                    Err(index) => row[index] += weight,
                }
            }
        }
        self.eigen.matrix = action;
    }

    /// Reads a point off the eigenvector, by its largest entry, which is the most accurate.
    fn read_point(&self, point: &mut [Complex]) {
        let vector = &self.vector;
        let larger = |best: usize, index: usize| {
            if vector[index].l1_norm() > vector[best].l1_norm() { index } else { best }
        };
        let best = (0..vector.len()).fold(0, larger);
        let inverse = vector[best].finv();
        for (coordinate, columns) in point.iter_mut().zip(&self.template.products) {
            *coordinate = inverse
                * match self.normal_form(columns[best]) {
                    Ok(negated) => -negated.iter().zip(vector).map(|(a, b)| a * b).sum::<Complex>(),
                    Err(index) => vector[index],
                };
        }
    }

    /// Returns whether the points are accurate and distinct, and so are all that there are.
    fn find_points(&mut self, form: usize, points: &mut [Complex], residuals: &mut [f64]) -> bool {
        self.load_action(form);
        if !self.eigen.decompose() {
            return false;
        }
        let n = self.template.products.len();
        // A solution at the origin has no size of its own to be accurate to.
        let least = 1e-6 * largest(&self.eigen.values).min(1.0);
        let mut found = 0;
        for index in 0..self.eigen.values.len() {
            let value = self.eigen.values[index];
            self.eigen.vector(value, &mut self.vector);
            let (point, later) = points[found * n..].split_at_mut(n);
            self.read_point(point);
            let error = self.newton.polish(point, least);
            let (size, residual) = (largest(point).max(least), self.newton.residual(point));
            let is_accurate = error <= TOLERANCE * size && residual <= TOLERANCE;
            if !is_accurate {
                return false;
            }
            let copies = if value.im == 0.0 { 1 } else { 2 };
            if copies == 2 {
                later.iter_mut().zip(&*point).for_each(|(other, own)| *other = own.conj());
            }
            residuals[found..][..copies].fill(residual);
            self.errors[found..][..copies].fill(100.0 * error + TOLERANCE * size);
            found += copies;
        }
        let are_apart = |i: usize, j: usize| {
            let mut pairs = points[i * n..][..n].iter().zip(&points[j * n..]);
            pairs.any(|(left, right)| (left - right).l1_norm() > self.errors[i] + self.errors[j])
        };
        (0..found).all(|i| (0..i).all(|j| are_apart(i, j)))
    }
}

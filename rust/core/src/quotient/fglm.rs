//! Change of order by linear algebra in the quotient: Faugère, Gianni, Lazard and Mora, "Efficient
//! computation of zero-dimensional Gröbner bases by change of ordering" (1993).

use std::sync::Arc;

use super::products::{Product, Products};
use super::{Quotient, shape};
use crate::Result;
use crate::control::{Control, Ticker};
use crate::domain::Arithmetic;
use crate::linalg::{Element, Lanes, SparseRow};
use crate::monomial::Order;
use crate::polynomial::{Monic, Pool, Support};

/// The reduced basis in another order, without zeros in its tails, from the tails of the old one.
pub fn change_order<L: Lanes>(
    quotient: &Quotient,
    lanes: &L,
    tails: &[Vec<Element<L>>],
    order: &Order,
    may_have_shape: bool,
    control: &Control,
) -> Result<Monic<Element<L>>> {
    let variables = order.variables();
    let (mut products, dimension) =
        (Products::new(quotient, lanes, tails, control), quotient.dimension());
    if may_have_shape
        && *order == Order::lex(variables)
        && let Some(basis) = shape::lex_basis(&mut products, variables)?
    {
        return Ok(basis);
    }

    let mut relations = Relations::new(lanes.field(), dimension, control);
    let (mut monomials, mut forms) = (Pool::new(variables), Vec::new());
    let mut basis: Vec<(Vec<u32>, SparseRow<Element<L>>)> = Vec::new();
    // Descending: a monomial, and the new standard monomial and the variable that it is the product of.
    let mut candidates = vec![(vec![0; variables], None::<(usize, usize)>)];
    while let Some((monomial, factors)) = candidates.pop() {
        relations.ticker.tick(variables * (basis.len() + 100))?;
        if basis.iter().any(|(lead, _)| lead.iter().zip(&monomial).all(|(lead, own)| lead <= own)) {
            continue;
        }
        let form = if let Some((parent, variable)) = factors {
            let form: &SparseRow<_> = &forms[parent];
            // The smallest variable will meet nearly every monomial, and many at once come cheaper.
            if variable + 1 == variables && parent == 16 {
                products.prepare(variable, 0..dimension as u32)?;
            }
            products.prepare(variable, form.columns.iter().copied())?;
            relations.multiply(form, |standard| products.get(variable, standard))?
        } else {
            SparseRow { columns: vec![0], values: vec![lanes.field().one()], origin: 0 }
        };
        if let Some(tail) = relations.add(&form)? {
            basis.push((monomial, tail));
            continue;
        }
        for variable in 0..variables {
            let mut next = monomial.clone();
            next[variable] += 1;
            // A later parent has a smaller variable, whose products are the likeliest to be known.
            let factors = Some((forms.len(), variable));
            match candidates.binary_search_by(|(other, _)| order.compare(&next, other)) {
                Ok(position) => candidates[position].1 = factors,
                Err(position) => candidates.insert(position, (next, factors)),
            }
        }
        monomials.push(monomial);
        forms.push(form);
    }
    let rows = basis.into_iter().rev().map(|(lead, tail)| (monomials.push(lead), tail)).collect();
    Ok(assemble(monomials, rows))
}

/// A basis from leads and ascending tails, both as numbers in a pool.
pub fn assemble<E>(monomials: Pool, rows: Vec<(u32, SparseRow<E>)>) -> Monic<E> {
    let pool = Arc::new(monomials);
    let polynomial = |(lead, SparseRow { columns: mut picks, values, .. }): (u32, SparseRow<E>)| {
        picks.push(lead);
        picks.reverse();
        (Support { pool: Arc::clone(&pool), picks }, values)
    };
    let (supports, tails) = rows.into_iter().map(polynomial).unzip();
    Monic { supports, tails }
}

/// Finds the linear relations among normal forms as they come. The first half of a row is a normal
/// form, and the second says which of those given it is a combination of.
struct Relations<'a, F: Arithmetic> {
    field: &'a F,
    sums: Vec<F::Sum>,
    /// Each is 1 in its first column, and 0 in the first columns of those before it.
    rows: Vec<SparseRow<F::Element>>,
    ticker: Ticker<'a>,
}

impl<'a, F: Arithmetic> Relations<'a, F> {
    fn new(field: &'a F, dimension: usize, control: &'a Control<'a>) -> Self {
        Self {
            field,
            sums: vec![F::Sum::default(); 2 * dimension],
            rows: Vec::new(),
            ticker: control.ticker(),
        }
    }

    fn accumulate(
        field: &F,
        sums: &mut [F::Sum],
        factor: &F::Element,
        row: &SparseRow<F::Element>,
    ) -> usize {
        field.scatter(sums, factor, (&row.columns, &row.values), |_| ());
        row.columns.len() * field.cost(factor)
    }

    fn multiply<'p>(
        &mut self,
        form: &SparseRow<F::Element>,
        product: impl Fn(u32) -> &'p Product<F::Element>,
    ) -> Result<SparseRow<F::Element>> {
        let dimension = self.sums.len() / 2;
        for (&column, value) in form.columns.iter().zip(&form.values) {
            self.ticker.tick(product(column).add_to(self.field, &mut self.sums, value))?;
        }
        Ok(SparseRow::take(self.field, &mut self.sums[..dimension]))
    }

    /// The combination of the earlier forms that cancels this one. If there is none, it joins them.
    fn add(&mut self, form: &SparseRow<F::Element>) -> Result<Option<SparseRow<F::Element>>> {
        let (field, dimension, zero) = (self.field, self.sums.len() / 2, F::Sum::default());
        self.ticker
            .tick(2 * dimension + Self::accumulate(field, &mut self.sums, &field.one(), form))?;
        for row in &self.rows {
            let sum = &self.sums[row.columns[0] as usize];
            if *sum != zero {
                let factor = field.negate(&field.reduce(sum.clone()));
                if !field.is_zero(&factor) {
                    self.ticker.tick(Self::accumulate(field, &mut self.sums, &factor, row))?;
                }
            }
        }
        let mut row = SparseRow::take(field, &mut self.sums[..dimension + self.rows.len()]);
        if row.columns.first().is_none_or(|&column| column as usize >= dimension) {
            row.columns.iter_mut().for_each(|column| *column -= dimension as u32);
            return Ok(Some(row));
        }
        row.columns.push((dimension + self.rows.len()) as u32);
        row.values.push(field.one());
        row.scale_to_one(field, 0);
        self.rows.push(row);
        Ok(None)
    }
}

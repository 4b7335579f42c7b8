//! The lex basis in shape position, where every variable is a polynomial in the last: Faugère and
//! Mou, "Sparse FGLM algorithms" (2017).
//!
//! If a random sequence of the last variable has a minimal polynomial of the full degree, its
//! powers span the quotient, and the answer is certain.

use super::fglm::assemble;
use super::multiplier::Multiplier;
use super::products::Products;
use super::sequences::Sequences;
use super::univariate::Coefficients;
use crate::Result;
use crate::domain::Arithmetic;
use crate::linalg::{Element, Lanes, SparseRow};
use crate::polynomial::{Monic, Pool};

/// Gives `None` if the ideal is not in shape position, and now and then by chance.
pub fn lex_basis<L: Lanes>(
    products: &mut Products<L>,
    variables: usize,
) -> Result<Option<Monic<Element<L>>>> {
    let (lanes, degree) = (products.lanes, products.dimension());
    let multiplier = Multiplier::of_variable(products, variables - 1)?;
    let sequences = Sequences::new(products, &multiplier, variables - 1, None, degree)?;
    if sequences.degree() < degree {
        return Ok(None);
    }
    let last = sequences.modulus.coefficients[..degree].to_vec();
    let mut tails = sequences
        .into_variables(&[lanes.field().negate(&lanes.field().one())], products.control)?;
    tails.push(last);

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

//! The quotient by an ideal with finitely many solutions, and change of order within it.

mod fglm;
mod shape;
mod staircase;

use std::sync::OnceLock;

pub use fglm::change_order;
use staircase::{Place, Staircase};

use crate::Result;
use crate::control::Control;
use crate::domain::Field;
use crate::f4::NormalForms;
use crate::linalg::{Element, Lanes, SparseRow};
use crate::monomial::Order;
use crate::polynomial::{Pool, Support};

/// A standard monomial times a variable, in terms of the standard monomials.
pub enum Product<E> {
    Standard(u32),
    Combination(SparseRow<E>),
}

/// How to find some products with one variable.
struct Multiplication {
    places: Vec<Option<Place>>,
    /// For the products without a place, with the standard monomial of each column.
    border: Option<(NormalForms, Vec<u32>)>,
}

/// All that the monomials of a reduced basis say of the quotient, so it serves every prime.
pub struct Quotient {
    order: Order,
    basis: Vec<Support>,
    staircase: Staircase,
    /// The standard monomial of each entry of each tail.
    tails: Vec<OnceLock<Vec<u32>>>,
    /// For each variable: its product with 1, and with all standard monomials.
    multiplications: Vec<[OnceLock<Multiplication>; 2]>,
}

impl Quotient {
    /// `None` unless the number of solutions, with multiplicity, is from 1 to `most`.
    pub fn new(
        order: &Order,
        basis: &[Support],
        most: usize,
        control: &Control,
    ) -> Result<Option<Self>> {
        Ok(Staircase::new(order, basis, most, control)?.map(|staircase| Self {
            order: order.clone(),
            basis: basis.to_vec(),
            staircase,
            tails: basis.iter().map(|_| OnceLock::new()).collect(),
            multiplications: (0..order.variables()).map(|_| Default::default()).collect(),
        }))
    }

    pub fn dimension(&self) -> usize {
        self.staircase.monomials.len()
    }

    fn plan(&self, variable: usize, count: usize, control: &Control) -> Result<Multiplication> {
        let (mut places, mut border) =
            (Vec::with_capacity(count), Pool::new(self.order.variables()));
        for standard in 0..count as u32 {
            let mut product = self.staircase.monomials.get(standard).to_vec();
            product[variable] += 1;
            let place = self.staircase.place(&product);
            if place.is_none() {
                border.push(product);
            }
            places.push(place);
        }
        if border.len() == 0 {
            return Ok(Multiplication { places, border: None });
        }
        let forms = NormalForms::new(
            &self.order,
            &self.basis.iter().collect::<Vec<_>>(),
            &border,
            control,
        )?;
        let columns = (0..forms.columns.len() as u32)
            .map(|column| self.staircase.index(forms.columns.get(column)))
            .collect();
        Ok(Multiplication { places, border: Some((forms, columns)) })
    }

    /// The products of a variable with all the standard monomials, or with the first alone: 1.
    fn products<L: Lanes>(
        &self,
        lanes: &L,
        tails: &[Vec<Element<L>>],
        variable: usize,
        all: bool,
        control: &Control,
    ) -> Result<Vec<Product<Element<L>>>> {
        let (field, slot) = (lanes.field(), &self.multiplications[variable][usize::from(all)]);
        let plan = if let Some(plan) = slot.get() {
            plan
        } else {
            let plan = self.plan(variable, if all { self.dimension() } else { 1 }, control)?;
            slot.get_or_init(|| plan)
        };
        let negated = |columns: Vec<u32>, values: &[Element<L>]| {
            let values = values.iter().map(|value| field.negate(value)).collect();
            Product::Combination(SparseRow { columns, values, origin: 0 })
        };
        let mut border = Vec::new();
        if let Some((forms, standard)) = &plan.border {
            for row in forms.negated(lanes, tails, control)?.into_iter().rev() {
                border.push(negated(
                    row.columns.iter().map(|&column| standard[column as usize]).collect(),
                    &row.values,
                ));
            }
        }
        let mut ticker = control.ticker();
        let product = |place: &Option<Place>| match *place {
            Some(Place::Standard(index)) => Ok(Product::Standard(index)),
            Some(Place::Lead(index)) => {
                let monomials = self.basis[index as usize].iter().skip(1).rev();
                ticker.tick(20 * monomials.len())?;
                let columns = self.tails[index as usize]
                    .get_or_init(|| monomials.map(|term| self.staircase.index(term)).collect());
                Ok(negated(columns.clone(), &tails[index as usize]))
            }
            None => Ok(border.pop().expect("one for each")),
        };
        plan.places.iter().map(product).collect()
    }
}

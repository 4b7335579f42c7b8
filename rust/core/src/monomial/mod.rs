//! Monomial orders, packed exponents, the intern table and divisor look-up.

mod divisors;
mod order;
mod packed;
mod table;

pub(crate) use divisors::DivisorIndex;
pub use order::{Order, Stage};
pub(crate) use packed::{Layout, Monomial, Packing, with_packing};
pub(crate) use table::MonomialTable;

//! Monomial orders, packed exponents, the intern table and divisor look-up.

mod divisors;
mod hilbert;
mod minimal;
mod order;
mod packed;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use divisors::DivisorIndex;
pub use hilbert::ExactNumerator;
pub(crate) use hilbert::{Numerator, Series};
pub(crate) use minimal::MinimalSet;
pub use order::{Order, Stage};
pub(crate) use packed::{Layout, Monomial, Packing, with_packing};
pub(crate) use table::MonomialTable;

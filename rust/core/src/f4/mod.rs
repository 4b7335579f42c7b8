//! Faugère's F4, "A new efficient algorithm for computing Gröbner bases" (1999), over prime fields.

mod batches;
mod numeric;
mod preprocess;
mod rounds;
mod shapes;
mod trace;

use numeric::Coefficients;
use rounds::F4;
pub use trace::Trace;

use crate::Result;
use crate::control::Control;
use crate::linalg::{Element, Lanes};
use crate::monomial::{Order, with_packing};
use crate::pairs::Selection;
use crate::polynomial::{Monic, Support, largest_leading_exponent};

/// What a run needs besides coefficients.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub order: &'a Order,
    pub supports: &'a [&'a Support],
    pub selection: Selection,
}

impl Problem<'_> {
    /// The reduced basis, largest leading monomial first, from the tails of the monic generators.
    /// The trace is empty unless `record` is set.
    pub fn solve<L: Lanes>(&self, lanes: &L, tails: &[Vec<Element<L>>], record: bool, control: &Control) -> Result<(Monic<Element<L>>, Trace)> {
        control.stats().took("f4");
        let exponent = largest_leading_exponent(self.supports.iter().copied());
        with_packing!(self.order, exponent, |packing| {
            let mut numeric = Coefficients { lanes, control, sources: tails.to_vec(), trace: record.then(Trace::default) };
            let outline = F4::new(packing, self.supports, self.selection, &mut numeric, control)?.run()?;
            let basis = Monic { supports: outline.supports, tails: trace::pick(numeric.sources, &outline.sources) };
            Ok((basis, Trace { results: outline.sources, ..numeric.trace.unwrap_or_default() }))
        })
    }
}

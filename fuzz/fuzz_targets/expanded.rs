//! The reader of expanded text never panics, and what it reads it reads again once printed.
#![no_main]

use escalier_core::control::{Control, Settings};
use escalier_core::domain::{Field, Rationals, SmallPrime};
use escalier_core::monomial::Order;
use escalier_core::polynomial::{Names, Ring, Style, flat_names};

fn round_trip<F: Field>(field: &F, text: &str) {
    let names = Names::new(["x", "y", "x1", "y[2]", "α"].map(String::from).into());
    let order = Order::grevlex(5);
    let control = Control::new(Settings { threads: Some(1), ..Settings::default() });
    let ring = Ring::new(field, &order);
    let read = ring.parse(&names, text, &control).unwrap();
    // A long text is read with a memory of its monomials.
    assert_eq!(ring.parse(&names, &("\n".repeat(1 << 14) + text), &control).unwrap(), read);
    let Some(polynomials) = read else { return };
    let (mut printed, listed) = (String::new(), polynomials.iter().collect::<Vec<_>>());
    let style =
        Style { separator: ",\n", spaced: text.len().is_multiple_of(2), ..Style::default() };
    let mut sink = |piece: &str| {
        printed.push_str(piece);
        Ok(())
    };
    ring.write(&names, &listed, style, &mut sink, &control).unwrap();
    assert_eq!(ring.parse(&names, &printed, &control).unwrap(), Some(polynomials));
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    round_trip(&Rationals, text);
    round_trip(&SmallPrime::new(7), text);
    assert!(flat_names(text).into_iter().flatten().all(|name| text.contains(name)));
});

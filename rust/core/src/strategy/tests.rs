//! Every route must arrive where Buchberger's algorithm does.

use std::fmt::Write;

use fastrand::Rng;

use super::*;
use crate::control::Settings;
use crate::linalg::{PACK, Pack};
use crate::monomial::Stage;
use crate::polynomial::Names;

fn system(random: &mut Rng, variables: usize) -> String {
    let (mut text, is_homogeneous) = (String::new(), random.u8(..4) == 0);
    for _ in 0..random.usize(variables - 1..=variables + 1) {
        let degree = random.usize(2..=if variables < 5 { 3 } else { 2 });
        for _ in 0..random.usize(2..=5) {
            write!(text, "{:+}", random.i32(-9..=9)).unwrap();
            for _ in
                0..if is_homogeneous { degree } else { random.usize(..=degree + 1).min(degree) }
            {
                write!(text, "*x{}", random.usize(..variables)).unwrap();
            }
        }
        text.push(',');
    }
    text
}

fn routes_agree(field: SmallPrime, seed: u64) -> Vec<&'static str> {
    let mut random = Rng::with_seed(seed);
    let variables = random.usize(3..=5);
    let names = Names::new((0..variables).map(|index| format!("x{index}")).collect());
    let text = system(&mut random, variables);
    let control = Control::new(Settings {
        seed: Some(seed),
        threads: Some(1 + seed as usize % 2),
        ..Settings::default()
    });
    let grevlex = Order::grevlex(variables);
    let eliminating =
        [Stage::Lex(0..1), Stage::Weight(vec![1; variables]), Stage::Revlex(1..variables)];
    for order in
        [grevlex.clone(), Order::new(variables, eliminating.into()).unwrap(), Order::lex(variables)]
    {
        let ring = Ring::new(&field, &order);
        let generators = ring.parse(&names, &text, &control).unwrap().unwrap();
        let generators: Vec<_> = generators.iter().filter(|f| !f.is_zero()).collect();
        let options = Options::default();
        let lanes = Kernel::chosen().unwrap().wide(field);
        let tails: Vec<_> =
            generators.iter().map(|f| monic_tail(&field, &f.coefficients)).collect();
        let follow = |route| {
            let (basis, steps) = Planner::new(&order, &generators, &options)
                .follow(route, &lanes, &tails, true, &control)
                .unwrap();
            let has_pairs = matches!(route, Route::Buchberger);
            let recipe = Recipe(steps);
            let replayed = recipe.single(&lanes, tails.clone(), &control).unwrap();
            assert_eq!(replayed.as_ref(), Some(&basis.tails), "{text}");
            if field.prime() > 1 << 30 && !has_pairs {
                let pack = |tails: &Tails| -> Vec<Vec<_>> {
                    tails
                        .iter()
                        .map(|tail| tail.iter().map(|&value| Pack([value; PACK])).collect())
                        .collect()
                };
                for kernel in Kernel::available() {
                    let packed =
                        recipe.packed(&kernel.packs([field; PACK]), pack(&tails), &control);
                    assert_eq!(packed.unwrap(), Some(pack(&basis.tails)), "{text}");
                }
            }
            basis.into_polynomials(&field)
        };
        let converted = follow(Route::Conversion);
        if order == grevlex || variables == 3 {
            for route in
                [Route::Buchberger, Route::Matrices(Engine::F4), Route::Matrices(Engine::Signature)]
            {
                assert_eq!(follow(route), converted, "{text}");
            }
        }
        // Going direct can take hours in lex, so there the definition is checked.
        let basis: Vec<_> = converted.iter().collect();
        assert!(
            ring.remainders(&generators, &basis, &control).unwrap().iter().all(Polynomial::is_zero),
            "{text}"
        );
        if basis.iter().map(|f| f.term_count()).sum::<usize>() < 500 {
            assert!(buchberger::is_groebner(&ring, &basis, &control).unwrap(), "{text}");
        }
    }
    control.take_stats().route
}

#[test]
fn all_routes_and_their_replays_agree() {
    let mut taken = Vec::new();
    for seed in 0..240 {
        taken.extend(routes_agree(
            SmallPrime::new([2, 3, 32003, 2_147_483_647][seed as usize % 4]),
            seed,
        ));
    }
    for step in ["buchberger", "f4", "signature", "fglm", "hilbert-driven"] {
        assert!(taken.contains(&step), "no system took the route {step}");
    }
}

#[test]
fn a_race_goes_to_the_route_that_ends() {
    let endless = |control: &Control| loop {
        control.check()?;
    };
    let (failing, short) =
        (|_: &Control| Err(Error::Overflow), |control: &Control| control.check().map(|()| 7));
    assert_eq!(Control::default().race(&[(1, &endless), (1, &failing), (1, &short)]), Ok((2, 7)));
    assert_eq!(Control::default().race::<i32>(&[(1, &failing)]), Err(Error::Overflow));
    let hurried =
        Control::new(Settings { timeout: Some(Duration::from_millis(5)), ..Settings::default() });
    assert_eq!(hurried.race(&[(1, &endless), (2, &endless)]), Err(Error::Timeout));
}

#[test]
fn a_pipeline_keeps_the_sequence_and_stops_at_an_error() {
    let control = Control::new(Settings { threads: Some(3), ..Settings::default() });
    let (mut taken, make) =
        (Vec::new(), |index| if index == 400 { Err(Error::Overflow) } else { Ok(index) });
    let outcome = control.pipeline(3, 1000, &make, &mut |index| {
        taken.push(index);
        Ok(())
    });
    assert_eq!((outcome, taken), (Err(Error::Overflow), (0..400).collect()));
}

#[test]
fn work_on_the_side_ends_with_the_main_work() {
    let settings = Settings { threads: Some(2), ..Settings::default() };
    let endless = |control: &Control| -> Result<()> {
        loop {
            control.check()?;
        }
    };
    assert_eq!(Control::new(settings).meanwhile(true, &|_| Ok(3), |side| Ok(side()? + 1)), Ok(4));
    assert_eq!(Control::new(settings).meanwhile(true, &endless, |_| Ok(5)), Ok(5));
    let hurried = Control::new(Settings { timeout: Some(Duration::from_millis(5)), ..settings });
    assert_eq!(hurried.meanwhile(true, &endless, |side| side()), Err(Error::Timeout));
}

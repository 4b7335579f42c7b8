//! What the unit tests share.

use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The ends of each kernel's range, and primes whose sums fold least often.
pub const SMALL_PRIMES: [u32; 10] =
    [2, 3, 251, 32003, 44987, 65521, 1_048_583, 1_073_741_827, 1_717_986_917, 2_147_483_647];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn naturals(most_limbs: usize) -> impl Strategy<Value = Natural> {
    let limb = prop_oneof![4 => any::<u64>(), 1 => 0u64..4, 1 => Just(u64::MAX)];
    prop::collection::vec(limb, 0..=most_limbs).prop_map(Natural::from_owned_limbs_asc)
}

pub fn integers(most_limbs: usize) -> impl Strategy<Value = Integer> {
    (any::<bool>(), naturals(most_limbs))
        .prop_map(|(sign, magnitude)| Integer::from_sign_and_abs(sign, magnitude))
}

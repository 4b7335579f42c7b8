//! Chinese remaindering of many values over one set of primes.
//!
//! A value is Σ yᵢ · M/pᵢ modulo M, where yᵢ is its residue times the inverse of M/pᵢ. The sum is
//! taken flat over a few dozen primes, and up a product tree beyond that.

use malachite_base::num::arithmetic::traits::DivExact;
use malachite_base::num::basic::traits::One;
use malachite_nz::integer::Integer;
use malachite_nz::natural::Natural;

use crate::domain::{Field, SmallPrime};

const LEAF_PRIMES: usize = 96;

struct Node {
    primes: std::ops::Range<usize>,
    product: Natural,
    below: Below,
}

enum Below {
    Halves(Box<[Node; 2]>),
    /// Limb by limb, the product without each pair of primes.
    Cofactors(Vec<u64>),
}

pub struct Crt {
    fields: Vec<SmallPrime>,
    root: Node,
    half: Natural,
    inverses: Vec<i32>,
}

fn pair_product(pair: &[SmallPrime]) -> Natural {
    pair.iter().map(|field| u64::from(field.prime())).product::<u64>().into()
}

impl Node {
    fn new(fields: &[SmallPrime], primes: std::ops::Range<usize>) -> Self {
        if primes.len() > LEAF_PRIMES {
            let middle = primes.start + (primes.len() / 2).next_multiple_of(2);
            let halves = [Self::new(fields, primes.start..middle), Self::new(fields, middle..primes.end)];
            let product = &halves[0].product * &halves[1].product;
            return Self { primes, product, below: Below::Halves(Box::new(halves)) };
        }
        let pairs = fields[primes.clone()].chunks(2);
        let product: Natural = pairs.clone().map(pair_product).product();
        let count = pairs.len();
        let mut table = vec![0; count * product.limb_count() as usize];
        for (index, pair) in pairs.enumerate() {
            for (place, limb) in (&product).div_exact(pair_product(pair)).limbs().enumerate() {
                table[place * count + index] = limb;
            }
        }
        Self { primes, product, below: Below::Cofactors(table) }
    }

    fn residues(&self, fields: &[SmallPrime], value: &Natural, out: &mut Vec<i32>) {
        match &self.below {
            Below::Halves(halves) => halves.iter().for_each(|half| half.residues(fields, &(value % &half.product), out)),
            Below::Cofactors(_) => out.extend(fields[self.primes.clone()].iter().map(|field| field.natural(value))),
        }
    }

    /// Σ yᵢ · product/pᵢ, given `pairs` of yᵢ pᵢ₊₁ + yᵢ₊₁ pᵢ.
    fn sum(&self, pairs: &[u64]) -> Natural {
        let table = match &self.below {
            Below::Halves(halves) => {
                let [left, right] = &**halves;
                return left.sum(pairs) * &right.product + right.sum(pairs) * &left.product;
            }
            Below::Cofactors(table) => table,
        };
        let pairs = &pairs[self.primes.start / 2..self.primes.end.div_ceil(2)];
        let mut limbs = Vec::with_capacity(table.len() / pairs.len() + 1);
        let mut carry = 0_u128;
        for column in table.chunks_exact(pairs.len()) {
            let mut wraps = 0_u64;
            for (&pair, &limb) in pairs.iter().zip(column) {
                let wrapped;
                (carry, wrapped) = carry.overflowing_add(u128::from(pair) * u128::from(limb));
                wraps += u64::from(wrapped);
            }
            limbs.push(carry as u64);
            carry = carry >> 64 | u128::from(wraps) << 64;
        }
        // The sum is below `LEAF_PRIMES` times the product.
        limbs.push(carry as u64);
        Natural::from_owned_limbs_asc(limbs)
    }
}

impl Crt {
    /// The primes must be distinct, and at least one.
    pub fn new(fields: &[SmallPrime]) -> Self {
        let root = Node::new(fields, 0..fields.len());
        let half = &root.product >> 1u32;
        let mut crt = Self { fields: fields.to_vec(), root, half, inverses: vec![1; fields.len()] };
        // Modulo pᵢ, the sum of all the M/pⱼ is M/pᵢ.
        let cofactors = crt.residues(&crt.sum(&crt.inverses, |_| 1));
        crt.inverses = fields.iter().zip(cofactors).map(|(field, cofactor)| field.invert(&cofactor)).collect();
        crt
    }

    pub fn modulus(&self) -> &Natural {
        &self.root.product
    }

    fn residues(&self, value: &Natural) -> Vec<i32> {
        let mut residues = Vec::with_capacity(self.fields.len());
        self.root.residues(&self.fields, value, &mut residues);
        residues
    }

    /// The weights with which [`Self::combine`] gives `factor` times a value.
    pub fn weights(&self, factor: &Natural) -> Vec<i32> {
        if *factor == Natural::ONE {
            return self.inverses.clone();
        }
        let terms = self.fields.iter().zip(&self.inverses).zip(self.residues(factor));
        terms.map(|((field, inverse), residue)| field.multiply(inverse, &residue)).collect()
    }

    fn sum(&self, weights: &[i32], residue: impl Fn(usize) -> i32) -> Natural {
        let scaled = |index: usize| {
            let field = self.fields[index];
            (u64::from(field.positive(field.multiply(&weights[index], &residue(index)))), u64::from(field.prime()))
        };
        let pair = |index: usize| {
            let (left, right) = (scaled(index), if index + 1 < weights.len() { scaled(index + 1) } else { (0, 1) });
            left.0 * right.1 + right.0 * left.1
        };
        let count = weights.len().div_ceil(2);
        if count > LEAF_PRIMES / 2 {
            return self.root.sum(&(0..count).map(|index| pair(2 * index)).collect::<Vec<_>>());
        }
        let mut pairs = [0; LEAF_PRIMES / 2];
        for (index, slot) in pairs[..count].iter_mut().enumerate() {
            *slot = pair(2 * index);
        }
        self.root.sum(&pairs)
    }

    /// The integer of least magnitude with the given residue at each prime, times the weights' factor.
    pub fn combine(&self, weights: &[i32], residue: impl Fn(usize) -> i32) -> Integer {
        let mut value = self.sum(weights, residue);
        value %= self.modulus();
        if value > self.half {
            Integer::from(value) - Integer::from(self.modulus())
        } else {
            Integer::from(value)
        }
    }
}

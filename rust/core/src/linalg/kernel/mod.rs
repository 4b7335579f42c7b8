//! The vector kernels for primes below 2^31, and the choice among them at run time.

mod generic;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::OnceLock;

use generic::{Cell, Modulus};

use super::lanes::{Lanes, Term};
use crate::domain::SmallPrime;
use crate::{Error, Result};

/// The routines of [`generic`], compiled for one instruction set. Calling them is safe if
/// `is_available` says so.
pub struct Kernel {
    name: &'static str,
    is_available: fn() -> bool,
    store: unsafe fn(&[i32], &mut [Cell]),
    load: unsafe fn(&[Cell], &mut [i32]),
    settle: unsafe fn(&Modulus, &mut [Cell]) -> bool,
    subtract: Subtract,
}

type Subtract = unsafe fn(&Modulus, &mut [Cell], usize, &[Term<i32>], usize, &[u32]);

const KERNELS: &[Kernel] = &[
    #[cfg(target_arch = "x86_64")]
    x86::AVX512,
    #[cfg(target_arch = "x86_64")]
    x86::AVX2,
    generic::PORTABLE,
];

impl Kernel {
    /// Fastest first.
    pub fn available() -> impl Iterator<Item = &'static Self> {
        KERNELS.iter().filter(|kernel| (kernel.is_available)())
    }

    /// The fastest, or the one that `ESCALIER_KERNEL` named when this was first called.
    pub fn chosen() -> Result<&'static Self> {
        static CHOSEN: OnceLock<Result<&'static Kernel>> = OnceLock::new();
        let choose = || {
            let wanted = std::env::var_os("ESCALIER_KERNEL").unwrap_or_default();
            let fits = |kernel: &&Self| wanted.is_empty() || wanted == kernel.name;
            Self::available().find(fits).ok_or_else(|| {
                let (wanted, names) = (wanted.display(), available_kernels().join(", "));
                Error::Input(format!("ESCALIER_KERNEL is '{wanted}', but this machine's kernels are {names}"))
            })
        };
        CHOSEN.get_or_init(choose).clone()
    }
}

/// The values of `ESCALIER_KERNEL` that this machine can run, fastest first.
pub fn available_kernels() -> Vec<&'static str> {
    Kernel::available().map(|kernel| kernel.name).collect()
}

/// Lanes of 64-bit sums.
pub struct Vector {
    field: SmallPrime,
    modulus: Modulus,
    kernel: &'static Kernel,
}

impl Vector {
    pub fn new(field: SmallPrime, kernel: &'static Kernel) -> Self {
        Self { field, modulus: Modulus::new(field), kernel }
    }
}

// SAFETY, for each call below: a `Kernel` is handed out only by `Kernel::available`.
impl Lanes for Vector {
    type Field = SmallPrime;
    type Cell = Cell;
    const PER_CELL: usize = generic::LANES;
    const MOST_CELLS: usize = 4;
    const GAIN: usize = 8;

    fn field(&self) -> &SmallPrime {
        &self.field
    }

    fn kernel(&self) -> Option<&'static str> {
        Some(self.kernel.name)
    }

    #[inline]
    fn store(&self, values: &[i32], column: &mut [Cell]) {
        unsafe { (self.kernel.store)(values, column) }
    }

    #[inline]
    fn load(&self, column: &[Cell], values: &mut [i32]) {
        unsafe { (self.kernel.load)(column, values) }
    }

    #[inline]
    fn set(&self, column: &mut [Cell], lane: usize, value: &i32) {
        column[lane / Self::PER_CELL].0[lane % Self::PER_CELL] = (*value).into();
    }

    #[inline]
    fn settle(&self, column: &mut [Cell]) -> bool {
        unsafe { (self.kernel.settle)(&self.modulus, column) }
    }

    #[inline]
    fn subtract(&self, block: &mut [Cell], depth: usize, terms: &[Term<i32>], first: usize, columns: &[u32]) {
        unsafe { (self.kernel.subtract)(&self.modulus, block, depth, terms, first, columns) }
    }
}

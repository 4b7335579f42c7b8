//! AVX-512 and AVX2 registers.

use std::arch::asm;
#[allow(clippy::wildcard_imports)]
use std::arch::x86_64::*;

use super::Kernel;
use super::generic::{self, Cell, Modulus, Register};
use crate::linalg::lanes::Term;

/// A kernel from a register type, its intrinsics, and the tile to use at each depth.
macro_rules! kernel {
    (
        $kernel:ident in $module:ident, $name:literal, $feature:tt, $register:ty, $class:ident,
        [$load:ident, $store:ident, $splat:ident, $wide_splat:ident, $add:ident, $sub:ident, $and:ident, $shift:ident],
        $($depth:pat => $height:literal x $width:literal),+
    ) => {
        pub use $module::$kernel;

        mod $module {
            #[allow(clippy::wildcard_imports)]
            use super::*;

            /// The intrinsic is expanded into a 64-bit product of sign extensions, which can end
            /// up as three instructions. This is always one.
            #[inline]
            #[target_feature(enable = $feature)]
            fn multiply(left: $register, right: $register) -> $register {
                let product;
                // SAFETY: it touches the named registers alone.
                unsafe {
                    asm!(
                        "vpmuldq {}, {}, {}", lateout($class) product, in($class) left, in($class) right,
                        options(pure, nomem, nostack, preserves_flags),
                    );
                }
                product
            }

            #[allow(clippy::cast_ptr_alignment)]
            impl Register for $register {
                const LANES: usize = size_of::<Self>() / 8;
                type Factors = Self;

                #[inline(always)]
                unsafe fn load(source: *const i64) -> Self {
                    unsafe { $load(source.cast()) }
                }

                #[inline(always)]
                unsafe fn store(self, target: *mut i64) {
                    unsafe { $store(target.cast(), self) }
                }

                #[inline(always)]
                unsafe fn load_factors(source: *const i64) -> Self {
                    unsafe { Self::load(source) }
                }

                #[inline(always)]
                unsafe fn splat(value: i32) -> Self {
                    unsafe { $splat(value) }
                }

                #[inline(always)]
                unsafe fn subtract_product(self, left: Self, right: Self) -> Self {
                    unsafe { $sub(self, multiply(left, right)) }
                }

                #[inline(always)]
                unsafe fn fold(self, radix: Self) -> Self {
                    unsafe { $add($and(self, $wide_splat(0xFFFF_FFFF)), multiply($shift::<32>(self), radix)) }
                }
            }

            #[target_feature(enable = $feature)]
            fn store(values: &[i32], column: &mut [Cell]) {
                generic::store(values, column);
            }

            #[target_feature(enable = $feature)]
            fn load(column: &[Cell], values: &mut [i32]) {
                generic::load(column, values);
            }

            #[target_feature(enable = $feature)]
            fn settle(modulus: &Modulus, column: &mut [Cell]) -> bool {
                generic::settle(modulus, column)
            }

            #[target_feature(enable = $feature)]
            fn subtract(modulus: &Modulus, block: &mut [Cell], depth: usize, terms: &[Term<i32>], first: usize, columns: &[u32]) {
                // SAFETY: this function runs with the register's instruction set.
                match depth {
                    $($depth => unsafe {
                        generic::subtract::<$register, $height, $width>(modulus, block, depth, terms, first, columns);
                    }),+
                }
            }

            pub const $kernel: Kernel = Kernel {
                name: $name,
                is_available: || is_x86_feature_detected!($feature),
                store,
                load,
                settle,
                subtract,
            };
        }
    };
}

kernel!(
    AVX512 in avx512, "avx512", "avx512f", __m512i, zmm_reg,
    [
        _mm512_load_si512, _mm512_store_si512, _mm512_set1_epi32, _mm512_set1_epi64,
        _mm512_add_epi64, _mm512_sub_epi64, _mm512_and_si512, _mm512_srli_epi64
    ],
    4 => 4 x 4, 3 => 3 x 4, 2 => 2 x 8, _ => 1 x 8
);

kernel!(
    AVX2 in avx2, "avx2", "avx2", __m256i, ymm_reg,
    [
        _mm256_load_si256, _mm256_store_si256, _mm256_set1_epi32, _mm256_set1_epi64x,
        _mm256_add_epi64, _mm256_sub_epi64, _mm256_and_si256, _mm256_srli_epi64
    ],
    _ => 2 x 4
);

//! Decimal digits. A basis is millions of short numbers, so the cost of each call is what counts.

use malachite_nz::natural::Natural;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
/// The largest power of ten in a word. Its top bit is set, as division by a reciprocal needs.
const CHUNK: u64 = 10_u64.pow(19);
/// Beyond this, dividing and conquering is faster.
const MOST_LIMBS: usize = 48;

/// The eight digits of a number, one to a byte, all split off side by side.
#[inline]
fn digits(value: u64) -> u64 {
    let halves = (value / 10_000) | (value % 10_000) << 32;
    let hundreds = ((halves * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let pairs = hundreds | (halves - 100 * hundreds) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (pairs - 10 * tens) << 8
}

/// Appends the last `count` of eight digits.
#[inline]
fn write_last(digits: u64, count: u32, out: &mut Vec<u8>) {
    let length = out.len() + count as usize;
    out.extend_from_slice(&((digits | ZEROS) >> (64 - 8 * count)).to_le_bytes());
    out.truncate(length);
}

#[inline]
pub fn write_word(value: u64, out: &mut Vec<u8>) {
    let write_short = |value, out: &mut Vec<u8>| {
        let digits = digits(value);
        write_last(digits, 8 - (digits.trailing_zeros() / 8).min(7), out);
    };
    if value < EIGHT_DIGITS {
        return write_short(value, out);
    }
    let upper = value / EIGHT_DIGITS;
    if upper < EIGHT_DIGITS {
        write_short(upper, out);
    } else {
        write_short(upper / EIGHT_DIGITS, out);
        write_last(digits(upper % EIGHT_DIGITS), 8, out);
    }
    write_last(digits(value % EIGHT_DIGITS), 8, out);
}

/// Möller and Granlund, "Improved division by invariant integers" (2011). `high` is below `CHUNK`.
#[inline]
fn divide(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u64 = (u128::MAX / CHUNK as u128) as u64;
    let estimate = (u128::from(RECIPROCAL) * u128::from(high))
        .wrapping_add(u128::from(high) << 64 | u128::from(low));
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let rest = low.wrapping_sub(quotient.wrapping_mul(CHUNK));
    let over = u64::from(rest > estimate as u64).wrapping_neg();
    let (quotient, rest) = (quotient.wrapping_add(over), rest.wrapping_add(over & CHUNK));
    if rest >= CHUNK { (quotient + 1, rest - CHUNK) } else { (quotient, rest) }
}

pub fn write_natural(value: &Natural, out: &mut Vec<u8>) {
    let source = match value.as_limbs_asc() {
        [] => return write_word(0, out),
        &[word] => return write_word(word, out),
        limbs if limbs.len() > MOST_LIMBS => {
            return out.extend_from_slice(value.to_string().as_bytes());
        }
        limbs => limbs,
    };
    let (mut limbs, mut chunks) = ([0; MOST_LIMBS], [0; MOST_LIMBS]);
    let (mut length, mut count) = (source.len(), 0);
    limbs[..length].copy_from_slice(source);
    while length > 1 {
        let mut rest = 0;
        for limb in limbs[..length].iter_mut().rev() {
            (*limb, rest) = divide(rest, *limb);
        }
        chunks[count] = rest;
        count += 1;
        length -= usize::from(limbs[length - 1] == 0);
    }
    write_word(limbs[0], out);
    for chunk in chunks[..count].iter().rev() {
        write_last(digits(chunk / EIGHT_DIGITS / EIGHT_DIGITS), 3, out);
        write_last(digits(chunk / EIGHT_DIGITS % EIGHT_DIGITS), 8, out);
        write_last(digits(chunk % EIGHT_DIGITS), 8, out);
    }
}

//! Decimal digits. A basis is millions of short numbers, so the cost of each call is what counts.

use malachite_nz::natural::Natural;

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
/// Long numbers are converted from one base near 2^60 to another, so that over a hundred products
/// of their places fit 128 bits.
const BASE: u64 = 10_u64.pow(18);
const PLACE_BITS: usize = 60;
/// The binary places that are converted at once.
const GROUP: usize = 64;
const FEW_LIMBS: usize = 10;
/// Beyond this, dividing and conquering is faster.
const MOST_LIMBS: usize = 800;

/// Decimal place `i` of 2^(60 j), at `[i][j]`.
static POWERS: [[u64; GROUP + 1]; GROUP + 1] = {
    let mut table = [[0; GROUP + 1]; GROUP + 1];
    table[0][0] = 1;
    let mut power = 1;
    while power <= GROUP {
        let (mut place, mut carry) = (0, 0);
        while place <= GROUP {
            let value = ((table[place][power - 1] as u128) << PLACE_BITS) + carry;
            (table[place][power], carry) = ((value % BASE as u128) as u64, value / BASE as u128);
            place += 1;
        }
        power += 1;
    }
    table
};

/// The decimal places of a whole group's power, from the top.
static GROUP_POWER: [u64; GROUP + 1] = {
    let (mut places, mut place) = ([0; GROUP + 1], 0);
    while place <= GROUP {
        places[GROUP - place] = POWERS[place][GROUP];
        place += 1;
    }
    places
};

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

/// Quotient and remainder of two words by [`BASE`], which the higher is below: Möller and Granlund,
/// "Improved division by invariant integers" (2011).
#[inline]
fn divide(high: u64, low: u64) -> (u64, u64) {
    const SHIFT: u32 = BASE.leading_zeros();
    const DIVISOR: u64 = BASE << SHIFT;
    const RECIPROCAL: u64 = (u128::MAX / DIVISOR as u128) as u64;
    let shifted = (u128::from(high) << 64 | u128::from(low)) << SHIFT;
    let estimate = (u128::from(RECIPROCAL) * (shifted >> 64)).wrapping_add(shifted);
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let rest = (shifted as u64).wrapping_sub(quotient.wrapping_mul(DIVISOR));
    let over = u64::from(rest > estimate as u64).wrapping_neg();
    let (quotient, rest) = (quotient.wrapping_add(over), rest.wrapping_add(over & DIVISOR));
    let (quotient, rest) =
        if rest >= DIVISOR { (quotient + 1, rest - DIVISOR) } else { (quotient, rest) };
    (quotient, rest >> SHIFT)
}

#[inline]
fn dot(left: &[u64], right: &[u64]) -> u128 {
    left.iter().zip(right).map(|(&left, &right)| u128::from(left) * u128::from(right)).sum()
}

fn write_places(top: u64, lower: &[u64], out: &mut Vec<u8>) {
    write_word(top, out);
    for place in lower.iter().rev() {
        write_last(digits(place / EIGHT_DIGITS / EIGHT_DIGITS), 2, out);
        write_last(digits(place / EIGHT_DIGITS % EIGHT_DIGITS), 8, out);
        write_last(digits(place % EIGHT_DIGITS), 8, out);
    }
}

fn write_by_division(source: &[u64], out: &mut Vec<u8>) {
    let (mut limbs, mut places) = ([0; FEW_LIMBS], [0; FEW_LIMBS]);
    let (mut length, mut count) = (source.len(), 0);
    limbs[..length].copy_from_slice(source);
    while length > 1 {
        for limb in limbs[..length].iter_mut().rev() {
            (*limb, places[count]) = divide(places[count], *limb);
        }
        count += 1;
        length -= usize::from(limbs[length - 1] == 0);
    }
    write_places(limbs[0], &places[..count], out);
}

/// Horner's rule on groups of binary places, in decimal arithmetic: products and hardly a division.
fn write_by_products(limbs: &[u64], out: &mut Vec<u8>) {
    let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    let place = |bit: usize| {
        ((limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & ((1 << PLACE_BITS) - 1)
    };
    let binary: Vec<_> = (0..64 * limbs.len()).step_by(PLACE_BITS).map(place).collect();
    let mut known = Vec::new();
    for group in binary.chunks(GROUP).rev() {
        let (mut next, mut sum) = (Vec::with_capacity(known.len() + GROUP + 2), 0);
        while next.len() < known.len() + group.len() || sum > 0 {
            let place = next.len();
            if place <= group.len() {
                let from = place.saturating_sub(1);
                sum += dot(&group[from..], &POWERS[place][from..]);
            }
            let from = place.saturating_sub(GROUP).min(known.len());
            sum += dot(
                &known[from..known.len().min(place + 1)],
                &GROUP_POWER[(GROUP + from).saturating_sub(place)..],
            );
            let high = (sum >> 64) as u64;
            let (quotient, rest) = divide(high % BASE, sum as u64);
            next.push(rest);
            sum = u128::from(high / BASE) << 64 | u128::from(quotient);
        }
        while next.pop_if(|top| *top == 0).is_some() {}
        known = next;
    }
    write_places(known.pop().unwrap_or(0), &known, out);
}

pub fn write_natural(value: &Natural, out: &mut Vec<u8>) {
    match value.as_limbs_asc() {
        [] => write_word(0, out),
        &[word] => write_word(word, out),
        limbs if limbs.len() <= FEW_LIMBS => write_by_division(limbs, out),
        limbs if limbs.len() <= MOST_LIMBS => write_by_products(limbs, out),
        _ => out.extend_from_slice(value.to_string().as_bytes()),
    }
}

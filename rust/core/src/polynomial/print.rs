//! Writes polynomials as expanded text. A basis can be hundreds of megabytes of it.

use std::ops::Range;
use std::sync::Arc;

use super::{Names, Over, Pool, Ring};
use crate::Result;
use crate::control::Control;
use crate::domain::{Field, write_word};

/// The work that goes into one piece of text: small enough for the piece to stay in cache.
const WORK_PER_PIECE: usize = 1_000_000;
const WORK_PER_TERM: usize = 40;

#[derive(Clone, Copy, Default)]
pub struct Style<'a> {
    pub header: &'a str,
    pub separator: &'a str,
    pub footer: &'a str,
    /// Whether signs have spaces around them.
    pub spaced: bool,
}

/// Appends `*x^2*y`, or nothing for 1.
fn write_monomial(names: &Names, exponents: &[u32], out: &mut Vec<u8>) {
    for (name, &exponent) in names.names.iter().zip(exponents).filter(|(_, e)| **e > 0) {
        out.push(b'*');
        out.extend_from_slice(name.as_bytes());
        if exponent > 1 {
            out.push(b'^');
            write_word(exponent.into(), out);
        }
    }
}

/// The text of every monomial of a pool that many terms share.
struct Spellings<'a> {
    pool: &'a Arc<Pool>,
    text: Vec<u8>,
    starts: Vec<usize>,
}

impl<'a> Spellings<'a> {
    fn new(names: &Names, pool: &'a Arc<Pool>) -> Self {
        let (mut text, mut starts) = (Vec::new(), vec![0]);
        for id in 0..pool.len() as u32 {
            write_monomial(names, pool.get(id), &mut text);
            starts.push(text.len());
        }
        Self { pool, text, starts }
    }

    #[inline]
    fn get(&self, id: u32) -> &[u8] {
        &self.text[self.starts[id as usize]..self.starts[id as usize + 1]]
    }
}

impl<F: Field> Ring<'_, F> {
    fn write_terms(
        &self,
        (polynomial, terms): (&Over<F>, Range<usize>),
        (names, spellings): (&Names, Option<&Spellings>),
        spaced: bool,
        out: &mut Vec<u8>,
        control: &Control,
    ) -> Result<()> {
        if polynomial.is_zero() {
            out.push(b'0');
        }
        let support = &polynomial.support;
        let spellings = spellings.filter(|known| Arc::ptr_eq(known.pool, &support.pool));
        let (mut ticker, mut scratch) = (control.ticker(), Vec::new());
        for (index, (&pick, coefficient)) in support
            .picks
            .iter()
            .zip(&polynomial.coefficients)
            .enumerate()
            .take(terms.end)
            .skip(terms.start)
        {
            ticker.tick(WORK_PER_TERM + self.field.cost(coefficient))?;
            let sign = if self.field.is_negative(coefficient) { b'-' } else { b'+' };
            if index > 0 && spaced {
                out.extend_from_slice(&[b' ', sign, b' ']);
            } else if index > 0 || sign == b'-' {
                out.push(sign);
            }
            let mut monomial = if let Some(spellings) = spellings {
                spellings.get(pick)
            } else {
                scratch.clear();
                write_monomial(names, support.pool.get(pick), &mut scratch);
                &scratch
            };
            let start = out.len();
            self.field.write_magnitude(coefficient, out);
            if out.len() == start + 1 && out[start] == b'1' && !monomial.is_empty() {
                out.pop();
                monomial = &monomial[1..];
            }
            out.extend_from_slice(monomial);
        }
        Ok(())
    }

    /// Hands the text to `sink` piece by piece, so that it need never be held twice.
    pub fn write(
        &self,
        names: &Names,
        polynomials: &[&Over<F>],
        style: Style,
        sink: &mut dyn FnMut(&str) -> Result<()>,
        control: &Control,
    ) -> Result<()> {
        let terms: usize = polynomials.iter().map(|f| f.term_count()).sum();
        let pool = polynomials.first().map(|first| &first.support.pool);
        let shared = pool.filter(|pool| 2 * pool.len() <= terms);
        let spellings = shared.map(|pool| Spellings::new(names, pool));

        let pieces = self.pieces(polynomials);
        let make = |number: usize| {
            let mut out =
                Vec::with_capacity(if pieces.len() == 1 { 256 } else { WORK_PER_PIECE / 2 });
            if number == 0 {
                out.extend_from_slice(style.header.as_bytes());
            }
            for (index, terms) in pieces[number].iter().cloned() {
                if index > 0 && terms.start == 0 {
                    out.extend_from_slice(style.separator.as_bytes());
                }
                let spelling = (names, spellings.as_ref());
                self.write_terms(
                    (polynomials[index], terms),
                    spelling,
                    style.spaced,
                    &mut out,
                    control,
                )?;
            }
            if number + 1 == pieces.len() {
                out.extend_from_slice(style.footer.as_bytes());
            }
            Ok(String::from_utf8(out).expect("made of whole strings and ASCII"))
        };
        let threads = control.threads_for((pieces.len() - 1) * WORK_PER_PIECE);
        control.pipeline(threads, pieces.len(), &make, &mut |text| {
            control.check().and_then(|()| sink(&text))
        })
    }

    /// At least one piece, each a list of polynomials by their index and a range of terms.
    fn pieces(&self, polynomials: &[&Over<F>]) -> Vec<Vec<(usize, Range<usize>)>> {
        let (mut pieces, mut piece, mut work) =
            (Vec::new(), Vec::with_capacity(polynomials.len().min(64)), 0);
        for (index, polynomial) in polynomials.iter().enumerate() {
            let cost = WORK_PER_TERM
                + polynomial.coefficients.last().map_or(0, |c| self.field.cost(c) / 8);
            let (count, step) = (polynomial.term_count(), WORK_PER_PIECE / cost + 1);
            for start in (0..count.max(1)).step_by(step) {
                if work >= WORK_PER_PIECE {
                    pieces.push(std::mem::take(&mut piece));
                    work = 0;
                }
                piece.push((index, start..count.min(start + step)));
                work += cost * step.min(count - start);
            }
        }
        pieces.push(piece);
        pieces
    }
}

//! The recurrence for the coefficients of a series Σ y(n, l)*z^(exponent + n)*log(z)^l/l!, in
//! fixed-point numbers.

use super::equation::Germ;
use super::exponents::Class;
use super::words::{Accumulator, Factor};
use crate::control::checkpoint;
use crate::numeric::algebraic::GaussianInteger;
use crate::numeric::{Ball, Magnitude};

/// The falling factorials of θ on the n-th term, as polynomials in n.
pub(super) struct Falling {
    /// At `[k][l][i]`: the factor by which θ(θ - 1)…(θ - k + 1) lowers the power of the
    /// logarithm by l, as the coefficient of binomial(n, i), times `denominator`.
    pub table: Vec<Vec<Vec<Ball>>>,
    pub denominator: Ball,
}

impl Falling {
    pub fn new(class: &Class, order: usize, precision: u64) -> Falling {
        let (exponent, unit) = match class.exact_exponent().map(|exponent| exponent.fraction()) {
            Some((numerator, denominator)) => (numerator.ball(), Ball::integer(denominator)),
            None => (class.exponent(precision), Ball::one()),
        };

        let mut current = vec![vec![Ball::default(); order + 1]; class.logarithms];
        current[0][0] = Ball::one();
        let mut table = Vec::new();
        for k in 0..=order {
            checkpoint();
            let scale = unit.pow((order - k) as u64);
            let scaled = |row: &Vec<Ball>| row.iter().map(|entry| entry * &scale).collect();
            table.push(current.iter().map(scaled).collect());

            // n*binomial(n, i) is i*binomial(n, i) + (i + 1)*binomial(n, i + 1).
            let entry = |l: usize, i: usize| {
                let mut sum = &current[l][i] * &Ball::integer(i as i64 - k as i64);
                if i > 0 {
                    sum = &sum + &(&current[l][i - 1] * &Ball::integer(i));
                }
                if l > 0 {
                    sum = &sum + &current[l - 1][i];
                }
                &(&sum * &unit) + &(&current[l][i] * &exponent)
            };
            let row = |l: usize| (0..=order).map(|i| entry(l, i)).collect();
            current = (0..class.logarithms).map(row).collect();
        }
        Falling {
            table,
            denominator: unit.pow(order as u64),
        }
    }
}

/// The factor with which the current term of one unknown enters a later equation. It is a
/// polynomial in n.
pub(super) struct Entry {
    pub lag: usize,
    pub row: usize,
    pub column: usize,
    /// By how much it lowers the power of the logarithm.
    pub lowering: usize,
    /// The value and its forward differences.
    differences: Vec<Accumulator>,
    /// The value again.
    pub factor: Factor,
}

impl Entry {
    pub fn value(&self) -> GaussianInteger {
        self.differences[0].value()
    }

    fn is_zero(&self) -> bool {
        self.differences.iter().all(|sum| sum.bits().is_none())
    }
}

pub(super) struct Recurrence {
    pub size: usize,
    pub order: usize,
    /// The index of the current term.
    pub index: usize,
    /// The entries of lag 0, which all unknowns share, by their lowering.
    pub pivots: Vec<Entry>,
    pub entries: Vec<Entry>,
    /// The errors of all entries add up to at most this times (n + 1)^order.
    pub error: Magnitude,
    /// A lower bound on the leading coefficient of the first pivot.
    pub scale: Magnitude,
    pub is_real: bool,
    /// The bits that the entries have lost since the start. `error` and `scale` are in the first
    /// unit.
    pub dropped: i64,
}

/// Each entry, still without a value, and its forward differences at 0 as balls.
fn unrounded_entries(germ: &Germ, falling: &Falling) -> Vec<(Entry, Vec<Ball>)> {
    let mut entries = Vec::new();
    for block in &germ.blocks {
        let lags = block.polynomials.iter().map(Vec::len).max().unwrap_or(0);
        for lag in usize::from(block.row + block.column > 0)..lags {
            checkpoint();
            for lowering in 0..falling.table[0].len() {
                let difference = |i: usize| {
                    let by_order = block.polynomials.iter().zip(&falling.table);
                    let terms = by_order.filter_map(|(polynomial, table)| {
                        let coefficient = polynomial.get(lag)?;
                        let factor = &table[lowering][i];
                        (!factor.is_zero()).then(|| coefficient * factor)
                    });
                    terms.sum::<Ball>()
                };
                let entry = Entry {
                    lag,
                    row: block.row,
                    column: block.column,
                    lowering,
                    differences: Vec::new(),
                    factor: Factor::default(),
                };
                entries.push((entry, (0..=germ.order).map(difference).collect()));
            }
        }
    }
    entries
}

impl Recurrence {
    /// It is exact if that takes no more than `precision` bits.
    pub fn new(germ: &Germ, falling: &Falling, precision: u64) -> Recurrence {
        let tables = unrounded_entries(germ, falling);
        let all = || tables.iter().flat_map(|(_, differences)| differences);
        let is_real = all().all(Ball::is_real);

        let leading = (&germ.leading()[0] * &falling.denominator).lower();
        let parts = all().flat_map(|ball| [&ball.re, &ball.im]);
        let last_bit = parts.filter_map(|part| part.last_bit()).min();
        let unit = (leading.exponent() - precision as i64).max(last_bit.unwrap_or(0));

        let mut pivots = Vec::new();
        let mut entries = Vec::new();
        let mut error = Magnitude::ZERO;
        for (mut entry, differences) in tables {
            for difference in &differences {
                let (rounded, distance) = GaussianInteger::near(difference, unit);
                entry.differences.push(Accumulator::new(&rounded));
                error += distance;
            }

            let is_nonzero = |difference: &Accumulator| difference.bits().is_some();
            let last = entry.differences.iter().rposition(is_nonzero);
            entry.differences.truncate(last.unwrap_or(0) + 1);
            entry.factor.assign(&entry.differences[0]);
            match entry.lag {
                0 => pivots.push(entry),
                _ if !entry.is_zero() => entries.push(entry),
                _ => {}
            }
        }

        Recurrence {
            size: germ.size,
            order: germ.order,
            index: 0,
            pivots,
            entries,
            error,
            scale: leading.shifted(-unit),
            is_real,
            dropped: 0,
        }
    }

    /// The number of later equations that a term enters, or 1 if there are none.
    pub fn depth(&self) -> usize {
        let lags = self.entries.iter().map(|entry| entry.lag);
        lags.max().unwrap_or(1)
    }

    /// Drops the last bits of all entries, which short terms have no use for.
    pub fn shorten(&mut self, bits: i64) {
        self.dropped += bits;
        for entry in self.pivots.iter_mut().chain(&mut self.entries) {
            for difference in &mut entry.differences {
                difference.truncate(bits);
            }
            entry.factor.assign(&entry.differences[0]);
            self.error += Magnitude::count(entry.differences.len()).shifted(self.dropped + 1);
        }
        self.entries.retain(|entry| !entry.is_zero());
    }

    pub fn advance(&mut self) {
        self.index += 1;
        for entry in self.pivots.iter_mut().chain(&mut self.entries) {
            for index in 1..entry.differences.len() {
                let (lower, higher) = entry.differences.split_at_mut(index);
                lower[index - 1].add(&higher[0]);
            }
            entry.factor.assign(&entry.differences[0]);
        }
    }
}

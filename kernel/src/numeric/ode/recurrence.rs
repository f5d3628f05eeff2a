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
    /// At `[k][l][i]`: the factor by which θ(θ - 1)…(θ - k + 1) lowers the power of the logarithm
    /// by l, as the coefficient of binomial(n, i), times `denominator`.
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
            table.push(
                current
                    .iter()
                    .map(|row| row.iter().map(|entry| entry * &scale).collect())
                    .collect(),
            );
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
            current = (0..class.logarithms)
                .map(|l| (0..=order).map(|i| entry(l, i)).collect())
                .collect();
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
        self.differences
            .iter()
            .all(|difference| difference.bits().is_none())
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

impl Recurrence {
    /// It is exact if that takes no more than `precision` bits.
    pub fn new(germ: &Germ, falling: &Falling, precision: u64) -> Recurrence {
        let mut tables = Vec::new();
        for block in &germ.blocks {
            let lags = block.polynomials.iter().map(Vec::len).max().unwrap_or(0);
            for lag in usize::from(block.row + block.column > 0)..lags {
                checkpoint();
                for lowering in 0..falling.table[0].len() {
                    let terms = block.polynomials.iter().zip(&falling.table);
                    let terms = terms.filter_map(|(polynomial, table)| {
                        Some((polynomial.get(lag)?, &table[lowering]))
                    });
                    let difference = |i: usize| {
                        let nonzero = terms.clone().filter(|(_, table)| !table[i].is_zero());
                        nonzero
                            .map(|(coefficient, table)| coefficient * &table[i])
                            .sum()
                    };
                    let place = Entry {
                        lag,
                        row: block.row,
                        column: block.column,
                        lowering,
                        differences: Vec::new(),
                        factor: Factor::default(),
                    };
                    tables.push((
                        place,
                        (0..=germ.order).map(difference).collect::<Vec<Ball>>(),
                    ));
                }
            }
        }
        let all = || tables.iter().flat_map(|(_, differences)| differences);
        let leading = (&germ.leading()[0] * &falling.denominator).lower();
        let last_bit = all()
            .flat_map(|ball| [&ball.re, &ball.im])
            .filter_map(|part| part.last_bit())
            .min();
        let unit = (leading.exponent() - precision as i64).max(last_bit.unwrap_or(0));
        let is_real = all().all(Ball::is_real);
        let (mut pivots, mut entries, mut error) = (Vec::new(), Vec::new(), Magnitude::ZERO);
        for (mut entry, differences) in tables {
            for difference in &differences {
                let (rounded, distance) = GaussianInteger::near(difference, unit);
                entry.differences.push(Accumulator::new(&rounded));
                error += distance;
            }
            let last = entry
                .differences
                .iter()
                .rposition(|difference| difference.bits().is_some());
            entry.differences.truncate(last.unwrap_or(0) + 1);
            entry.factor.assign(&entry.differences[0]);
            match entry.lag {
                0 => pivots.push(entry),
                _ if !entry.is_zero() => entries.push(entry),
                _ => {}
            }
        }
        let (size, order) = (germ.size, germ.order);
        Recurrence {
            size,
            order,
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
        self.entries
            .iter()
            .map(|entry| entry.lag)
            .max()
            .unwrap_or(1)
    }

    /// Drops the last bits of all entries, which short terms have no use for.
    pub fn shorten(&mut self, bits: i64) {
        self.dropped += bits;
        for entry in self.pivots.iter_mut().chain(&mut self.entries) {
            entry
                .differences
                .iter_mut()
                .for_each(|difference| difference.truncate(bits));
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

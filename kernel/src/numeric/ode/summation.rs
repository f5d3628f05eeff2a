//! Sums the series of several solutions at z = 1, in fixed-point numbers, and keeps account of the
//! residual.

use std::collections::VecDeque;

use super::exponents::Class;
use super::recurrence::{Entry, Recurrence};
use super::splitting::Leap;
use super::words::{Accumulator, Factor};
use crate::control::checkpoint;
use crate::numeric::Magnitude;
use crate::numeric::algebraic::GaussianInteger;

/// One term of a series. The l-th power of the logarithm in unknown u is at u*logarithms + l.
pub(super) type Term = Vec<GaussianInteger>;

pub(super) struct Series {
    /// The coefficients that the equation leaves free: the index of the term, the place in it, and
    /// the value.
    free: Vec<(usize, usize, GaussianInteger)>,
    /// What the terms so far contribute to the current equation and the next ones.
    pub pending: VecDeque<Vec<Accumulator>>,
    /// Σ n(n - 1)…(n - i + 1)*y_n for each i below the order.
    pub moments: Vec<Term>,
    /// Bounds the norm of what the series leaves in the equation.
    pub residual: Magnitude,
    /// Bounds the rounding error of each moment.
    pub rounding: Magnitude,
}

/// Sizes in units of the last place, below which a coefficient is taken for rounding noise. They
/// decide only how much work is done: whatever is dropped counts in the residual.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    pub in_the_tail: Magnitude,
    pub in_a_logarithm: Magnitude,
    /// Bounds the factor between a term and later ones.
    pub growth: Magnitude,
}

impl Series {
    pub fn new(free: Vec<(usize, usize, GaussianInteger)>, recurrence: &Recurrence) -> Series {
        let width = recurrence.size * recurrence.pivots.len();
        let pending = vec![vec![Accumulator::default(); width]; recurrence.depth()].into();
        let moments = vec![vec![GaussianInteger::default(); width]; recurrence.order];
        Series {
            free,
            pending,
            moments,
            residual: Magnitude::ZERO,
            rounding: Magnitude::ZERO,
        }
    }

    fn pending_count(&self) -> Magnitude {
        Magnitude::count(self.pending.len() * self.pending[0].len())
    }

    fn tail(&self) -> Magnitude {
        let sums = self.pending.iter().flatten();
        match sums.filter_map(Accumulator::bits).max() {
            Some(bits) => self.pending_count().shifted(bits as i64),
            None => Magnitude::ZERO,
        }
    }

    /// Solves the current equation, in which the first `multiplicity` pivots vanish.
    fn solve(
        &mut self,
        recurrence: &Recurrence,
        pivots: &[GaussianInteger],
        multiplicity: usize,
        noise: Noise,
    ) -> Term {
        let logarithms = pivots.len();
        let mut known: Term = self.pending[0].iter_mut().map(Accumulator::take).collect();
        let mut term = vec![GaussianInteger::default(); known.len()];
        self.pending.rotate_left(1);

        let known_by_unknown = known.chunks_mut(logarithms);
        for (known, term) in known_by_unknown.zip(term.chunks_mut(logarithms)) {
            for power in (0..logarithms - multiplicity).rev() {
                let mut sum = std::mem::take(&mut known[power]);
                for lowering in multiplicity + 1..logarithms - power {
                    sum.add_product(&pivots[lowering], &term[power + lowering]);
                }
                if sum.is_zero() {
                    continue;
                }

                let pivot = &pivots[multiplicity];
                let is_noise =
                    multiplicity > 0 && sum.upper() < noise.in_a_logarithm * pivot.upper();
                if pivot.is_zero() || is_noise {
                    self.residual += sum.upper().shifted(recurrence.dropped);
                } else {
                    term[power + multiplicity] = -sum.rough_quotient(pivot);
                    self.residual += pivot.upper().shifted(recurrence.dropped + 1);
                }
            }
        }

        for (_, place, value) in self.free.iter().filter(|free| free.0 == recurrence.index) {
            term[*place] = value.clone();
        }
        term
    }

    fn push(&mut self, recurrence: &Recurrence, term: Term) {
        let n = recurrence.index;
        let logarithms = recurrence.pivots.len();
        if term.iter().all(GaussianInteger::is_zero) {
            return;
        }

        let factors: Vec<Factor> = term.iter().map(Factor::new).collect();
        for entry in &recurrence.entries {
            let targets = &mut self.pending[entry.lag - 1][entry.row * logarithms..];
            let sources = &factors[entry.column * logarithms..][entry.lowering..logarithms];
            for (target, source) in targets.iter_mut().zip(sources) {
                target.add_product(&entry.factor, source);
            }
        }

        let size: Magnitude = term.iter().map(GaussianInteger::upper).sum();
        self.residual += recurrence.error * size * Magnitude::count(n + 1).pow(recurrence.order);

        for (place, mut value) in term.into_iter().enumerate() {
            if value.is_zero() {
                continue;
            }
            for (i, moment) in self.moments.iter_mut().enumerate().take(n + 1) {
                if i > 0 {
                    value.re *= n + 1 - i;
                    value.im *= n + 1 - i;
                }
                moment[place] += &value;
            }
        }
    }

    /// Follows [`Recurrence::shorten`].
    fn shorten(&mut self, bits: i64, recurrence: &Recurrence) {
        for sum in self.pending.iter_mut().flatten() {
            sum.truncate(bits);
        }
        self.residual += self.pending_count().shifted(recurrence.dropped + 1);
    }

    /// One more than the highest power of the logarithm that is pending.
    fn logarithms(&self, most: usize) -> usize {
        let places = self.pending.iter().flat_map(|sums| sums.iter().enumerate());
        let nonzero = places.filter(|(_, sum)| sum.bits().is_some());
        let counts = nonzero.map(|(place, _)| place % most + 1);
        counts.max().unwrap_or(0)
    }
}

/// Adds terms until what is pending is as small as rounding lets it get.
pub(super) fn sum(mut recurrence: Recurrence, class: &Class, all: &mut [Series], noise: Noise) {
    // Terms may still grow by this much, so the entries keep as many more bits.
    let headroom = noise.growth.exponent().max(0) + noise.in_the_tail.exponent() + 32;
    let last_free = class.members.last().map_or(0, |member| member.0);

    loop {
        checkpoint();
        if recurrence.index == last_free + 1 {
            // No further logarithm can appear, and at an apparent singularity none has.
            let counts = all.iter().map(|series| series.logarithms(class.logarithms));
            let present = counts.max().unwrap_or(0);
            recurrence.entries.retain(|entry| entry.lowering < present);
        }

        if recurrence.index > last_free {
            let pivot = recurrence.pivots[0].value().upper();
            let tails = all.iter().map(Series::tail);
            let tail = tails.fold(Magnitude::ZERO, Magnitude::max);
            if tail <= pivot * noise.in_the_tail {
                break;
            }

            let term_bits = tail.exponent() - pivot.exponent();
            let needed = term_bits + headroom;
            let spare = recurrence.scale.exponent() - recurrence.dropped - needed;
            if spare >= 128 {
                recurrence.shorten(spare);
                for series in all.iter_mut() {
                    series.shorten(spare, &recurrence);
                }
                continue;
            }
            if let Some(leap) = Leap::if_faster(&mut recurrence, term_bits) {
                all.iter_mut().for_each(|series| leap.apply(series));
                continue;
            }
        }

        let batch = if recurrence.index > last_free { 4 } else { 1 };
        for _ in 0..batch {
            let pivots: Vec<GaussianInteger> = recurrence.pivots.iter().map(Entry::value).collect();
            let multiplicity = class.multiplicity(recurrence.index);
            for series in all.iter_mut() {
                let term = series.solve(&recurrence, &pivots, multiplicity, noise);
                series.push(&recurrence, term);
            }
            recurrence.advance();
        }
    }

    for series in all {
        series.residual += series.tail().shifted(recurrence.dropped);
    }
}

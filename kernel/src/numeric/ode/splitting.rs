//! Many steps of a short exact recurrence at once, by binary splitting (the Chudnovskys 1990).

use num_bigint::BigInt;

use super::recurrence::Recurrence;
use super::summation::Series;
use super::words::Accumulator;
use crate::control::checkpoint;
use crate::numeric::Magnitude;
use crate::numeric::algebraic::GaussianInteger;

/// From the pending sums before some steps: those after them, and what the moments gain, over one
/// denominator.
pub(super) struct Leap {
    pending: Vec<Vec<GaussianInteger>>,
    moments: Vec<Vec<GaussianInteger>>,
    denominator: GaussianInteger,
}

fn dot<'a>(
    row: &[GaussianInteger],
    column: impl Iterator<Item = &'a GaussianInteger>,
) -> GaussianInteger {
    checkpoint();
    let mut sum = GaussianInteger::default();
    for (a, b) in row.iter().zip(column) {
        sum.add_product(a, b);
    }
    sum
}

impl Leap {
    /// The steps whose product is about as long as the terms, which have `bits` bits. A product of
    /// matrices costs the cube of their width, so it pays only for long terms.
    pub fn if_faster(recurrence: &mut Recurrence, bits: i64) -> Option<Leap> {
        if bits < 4096 || recurrence.pivots.len() > 1 || !recurrence.error.is_zero() {
            return None;
        }

        let depth = recurrence.depth();
        let count = bits as u64 / (recurrence.pivots[0].value().bits() + 4);
        let width = (depth * recurrence.size) as f64;
        let pays = count >= 32 && bits as f64 >= 4096.0 * width.powi(3);
        pays.then(|| Leap::of_steps(recurrence, depth, count))
    }

    fn of_steps(recurrence: &mut Recurrence, depth: usize, count: u64) -> Leap {
        if count > 1 {
            let first = Leap::of_steps(recurrence, depth, count / 2);
            return first.then(&Leap::of_steps(recurrence, depth, count - count / 2));
        }

        // The current term is the first pending sum over minus the pivot.
        let denominator = -recurrence.pivots[0].value();
        let size = recurrence.size;
        let zeros = |rows: usize| vec![vec![GaussianInteger::default(); depth * size]; rows * size];

        let mut pending = zeros(depth);
        for later in size..depth * size {
            pending[later - size][later] = denominator.clone();
        }
        for entry in &recurrence.entries {
            pending[(entry.lag - 1) * size + entry.row][entry.column] = entry.value();
        }

        let mut moments = zeros(recurrence.order);
        for (row, moment) in moments.iter_mut().enumerate() {
            let falling = (0..row / size).map(|i| recurrence.index.saturating_sub(i));
            moment[row % size] = falling.product::<BigInt>().into();
        }

        recurrence.advance();
        Leap {
            pending,
            moments,
            denominator,
        }
    }

    fn then(&self, next: &Leap) -> Leap {
        let column = |k: usize| self.pending.iter().map(move |row| &row[k]);
        let times_pending = |row: &Vec<GaussianInteger>| -> Vec<GaussianInteger> {
            (0..row.len()).map(|k| dot(row, column(k))).collect()
        };

        let mut moments: Vec<_> = next.moments.iter().map(times_pending).collect();
        let earlier_moments = self.moments.iter().flatten();
        for (sum, earlier) in moments.iter_mut().flatten().zip(earlier_moments) {
            sum.add_product(earlier, &next.denominator);
        }

        let pending = next.pending.iter().map(times_pending).collect();
        Leap {
            pending,
            moments,
            denominator: &self.denominator * &next.denominator,
        }
    }

    pub fn apply(&self, series: &mut Series) {
        let pending = series.pending.iter_mut().flatten();
        let before: Vec<GaussianInteger> = pending.map(Accumulator::take).collect();
        let image =
            |row: &Vec<GaussianInteger>| dot(row, before.iter()).rough_quotient(&self.denominator);

        for (sum, row) in series.pending.iter_mut().flatten().zip(&self.pending) {
            *sum = Accumulator::new(&image(row));
        }
        for (sum, row) in series.moments.iter_mut().flatten().zip(&self.moments) {
            *sum += &image(row);
        }

        series.residual += Magnitude::count(2 * before.len());
        series.rounding += Magnitude::count(2);
    }
}

//! The knapsack lattice of van Hoeij (2002), fed a few bits at a time (Hart–van Hoeij–Novocin
//! 2011).
//!
//! It always contains the 0-1 vectors that select true factors among the local ones. Entries are
//! integers that floating point holds exactly. Rounding only steers the reduction; a vector is
//! dropped on a proved bound.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::control::{checkpoint, exceed_limit};

/// How many bits of a column one reduction takes in.
pub(crate) const FEED_BITS: u64 = 16;

pub(crate) struct Knapsack {
    /// Independent vectors: `unit` times the multiplicity of each local factor, then an entry for
    /// each constraint.
    basis: Vec<Vec<f64>>,
    factor_count: usize,
    unit: f64,
    /// The fractional parts that the last constraint has yet to feed, as numerators over
    /// `denominator`.
    unfed: Vec<BigInt>,
    denominator: BigInt,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (a.chunks_exact(4), b[..a.len()].chunks_exact(4));
    let leftovers = a.remainder().iter().zip(b.remainder());
    let tail: f64 = leftovers.map(|(a, b)| a * b).sum();
    let lanes = a.zip(b).fold([0.0; 4], |sums, (a, b)| {
        std::array::from_fn(|i| sums[i] + a[i] * b[i])
    });
    tail + lanes.iter().sum::<f64>()
}

fn subtract_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    for (a, b) in target.iter_mut().zip(source) {
        *a -= factor * b;
    }
}

fn axis_vector(dimension: usize, axis: usize, length: f64) -> Vec<f64> {
    let mut vector = vec![0.0; dimension];
    vector[axis] = length;
    vector
}

fn require_exact(magnitude: f64) {
    if !magnitude.is_finite() || magnitude >= 2f64.powi(52) {
        exceed_limit(
            "the polynomial has too many factors modulo every prime for the lattice reduction",
        );
    }
}

impl Knapsack {
    pub fn new(factor_count: usize) -> Self {
        let unit = (8 * factor_count).next_power_of_two() as f64;
        let row = |i| axis_vector(factor_count, i, unit);
        let basis = (0..factor_count).map(row).collect();
        Knapsack {
            basis,
            factor_count,
            unit,
            unfed: Vec::new(),
            denominator: BigInt::ZERO,
        }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// For each basis vector, the multiplicities of the local factors.
    pub fn selections(&self) -> impl Iterator<Item = impl Iterator<Item = i64>> {
        self.basis.iter().map(|vector| {
            let entries = &vector[..self.factor_count];
            entries.iter().map(|entry| (entry / self.unit) as i64)
        })
    }

    /// The sets of local factors that no vector tells apart. Each true factor is a union of them.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let agree = |i: usize, j: usize| self.basis.iter().all(|vector| vector[i] == vector[j]);
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for i in 0..self.factor_count {
            match classes.iter_mut().find(|class| agree(class[0], i)) {
                Some(class) => class.push(i),
                None => classes.push(vec![i]),
            }
        }
        classes
    }

    /// Begins the constraint that a true selection of the fractions, which lie in [0, 1), sums to
    /// nearly an integer. The distance must be at most 2^-k, where k is the number of bits that
    /// will be fed.
    pub fn add_constraint(&mut self, numerators: Vec<BigInt>, denominator: &BigInt) {
        self.unfed = numerators;
        self.denominator = denominator.clone();
        for vector in &mut self.basis {
            vector.push(0.0);
        }
        self.shift_in(self.unit.log2().round() as u64);

        let last = self.basis[0].len() - 1;
        for vector in &mut self.basis {
            vector[last] %= self.unit;
        }
        self.basis.insert(0, axis_vector(last + 1, last, self.unit));
    }

    /// Magnifies the last constraint by 2^bits, and drops the vectors that no true selection can
    /// involve.
    pub fn feed(&mut self, bits: u64) {
        self.shift_in(bits);
        self.reduce();

        // A true selection has at most 1 in a constraint, and truncating the fractions adds at most
        // 1/8.
        let constraint_count = self.basis[0].len() - self.factor_count;
        let in_units = self.factor_count as f64 + 1.27 * constraint_count as f64 + 0.5;
        let bound = in_units * self.unit * self.unit;
        if let Some(lengths) = self.orthogonal_length_bounds() {
            let last_short = lengths.iter().rposition(|&length| length <= bound);
            self.basis.truncate(last_short.map_or(1, |last| last + 1));
        }
    }

    fn shift_in(&mut self, bits: u64) {
        let next_digit = |numerator: &mut BigInt| {
            *numerator <<= bits;
            let digit = &*numerator / &self.denominator;
            *numerator -= &digit * &self.denominator;
            digit.to_f64().unwrap_or(f64::INFINITY) / self.unit
        };
        let digits: Vec<f64> = self.unfed.iter_mut().map(next_digit).collect();

        let scale = (1u64 << bits) as f64;
        for vector in &mut self.basis {
            let last = vector.len() - 1;
            require_exact(scale * vector.iter().map(|entry| entry.abs()).sum::<f64>());
            vector[last] = vector[last] * scale + dot(&digits, vector);
        }
    }

    /// The algorithm of Lenstra, Lenstra and Lovász, in the floating-point form of Schnorr and
    /// Euchner (1994).
    fn reduce(&mut self) {
        let dimension = self.dimension();
        // products[k][j] is the product of vector k with the jth orthogonalised one, and is valid
        // for j < valid[k].
        let mut products = vec![vec![0.0; dimension]; dimension];
        let mut ratios = products.clone();
        let mut valid = vec![0; dimension];
        let mut norms = vec![0.0; dimension];

        let mut k = 0;
        while k < dimension {
            checkpoint();
            for attempt in 0.. {
                for j in valid[k]..k {
                    products[k][j] =
                        dot(&self.basis[k], &self.basis[j]) - dot(&ratios[j][..j], &products[k]);
                    ratios[k][j] = products[k][j] / products[j][j];
                }
                valid[k] = k;
                norms[k] = dot(&self.basis[k], &self.basis[k]).sqrt();
                if attempt == 20 || ratios[k][..k].iter().all(|ratio| ratio.abs() <= 0.51) {
                    break;
                }
                self.size_reduce(k, &mut ratios, &norms);
                valid[k] = 0;
            }
            products[k][k] = norms[k] * norms[k] - dot(&ratios[k][..k], &products[k]);

            let violates_lovasz =
                k > 0 && products[k][k] < (0.9 - ratios[k][k - 1].powi(2)) * products[k - 1][k - 1];
            if violates_lovasz {
                self.basis.swap(k - 1, k);
                products.swap(k - 1, k);
                ratios.swap(k - 1, k);
                k -= 1;
                for count in &mut valid[k..] {
                    *count = k.min(*count);
                }
            } else {
                k += 1;
            }
        }
    }

    /// Subtracts from vector k the nearest integer multiples of the earlier ones.
    fn size_reduce(&mut self, k: usize, ratios: &mut [Vec<f64>], norms: &[f64]) {
        let (earlier, later) = self.basis.split_at_mut(k);
        let (earlier_ratios, later_ratios) = ratios.split_at_mut(k);
        let (vector, own_ratios) = (&mut later[0], &mut later_ratios[0]);

        let mut magnitude = norms[k];
        for j in (0..k).rev() {
            if own_ratios[j].abs() > 0.5 {
                let quotient = own_ratios[j].round();
                magnitude += quotient.abs() * norms[j];
                subtract_multiple(vector, quotient, &earlier[j]);
                subtract_multiple(own_ratios, quotient, &earlier_ratios[j][..j]);
            }
        }
        require_exact(magnitude);
    }

    /// Lower bounds on the squared lengths of the orthogonalised vectors: the pivots of the Gram
    /// matrix after its diagonal is lowered by more than the backward error of forming and
    /// factoring it (Rump 2006).
    fn orthogonal_length_bounds(&self) -> Option<Vec<f64>> {
        let dimension = self.dimension();
        let slack = 2.0 * (dimension * (dimension + self.basis[0].len() + 4)) as f64 * f64::EPSILON;

        let mut triangle: Vec<Vec<f64>> = Vec::new();
        for vector in &self.basis {
            let mut row = Vec::new();
            for (j, earlier) in triangle.iter().enumerate() {
                row.push((dot(vector, &self.basis[j]) - dot(&row, earlier)) / earlier[j]);
            }
            let pivot = dot(vector, vector) * (1.0 - slack) - dot(&row, &row);
            if pivot.is_nan() || pivot <= 0.0 {
                return None;
            }
            row.push(pivot.sqrt());
            triangle.push(row);
        }

        let diagonal = triangle.iter().enumerate().map(|(i, row)| row[i]);
        Some(diagonal.map(|entry| entry * entry).collect())
    }
}

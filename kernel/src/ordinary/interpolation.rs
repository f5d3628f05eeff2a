//! Polynomials and rational functions of one variable modulo primes, to and from their values.
//!
//! The points come in cosets s, sω, sω^2, … of a group of b roots of unity. On a coset x^b is
//! constant, so a polynomial of length n shrinks to length b, and a value costs n/b + b products.

use std::array::from_fn;

use rustc_hash::FxHashSet;

use super::vectors::{Combination, Row, Vector, powers};
use crate::arith::integer::{is_prime, power_modulo};
use crate::control::{checkpoint, parallel_map};
use crate::field::Field;
use crate::field::univariate::{Dense, Univariate};
use crate::modular::{Residue, Residues, invert_all};

/// The number of values by which the data must overdetermine a rational function.
pub const SPARE_POINTS: usize = 2;

/// The size of the largest cosets.
const MOST_ROOTS: u32 = 64;

/// Rounds of random primes that have [`MOST_ROOTS`] roots of unity, each with a generator of those.
/// There are over a million such primes.
pub fn rounds_with_roots(seed: u64) -> impl Iterator<Item = (Residues, Residue)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut used = FxHashSet::default();
    std::iter::repeat_with(move || {
        let primes = from_fn(|_| {
            loop {
                let candidate = random.u32(1 << 30..1 << 31) / MOST_ROOTS * MOST_ROOTS + 1;
                if is_prime(candidate) && used.insert(candidate) {
                    break candidate;
                }
            }
        });
        let field = Residues::new(primes, random.u64(..));
        let root = field.element(primes.map(|prime| primitive_root_of_unity(prime.into())));
        (field, root)
    })
}

fn primitive_root_of_unity(prime: u64) -> u32 {
    let mut base = 2;
    while power_modulo(base, (prime - 1) / 2, prime) == 1 {
        base += 1;
    }
    power_modulo(base, (prime - 1) / u64::from(MOST_ROOTS), prime) as u32
}

/// Random cosets of a group of roots of unity.
pub struct Cosets<'a, K: Field> {
    field: &'a K,
    /// The powers of ω.
    roots: Row<K>,
    shifts: Row<K>,
    random: fastrand::Rng,
}

impl<'a, K: Field> Cosets<'a, K> {
    /// The order of the root is a power of two, and -1 will do. The size of the cosets suits about
    /// so many points.
    pub fn new(field: &'a K, root: &K::Element, points: usize, random: fastrand::Rng) -> Self {
        let mut roots = powers(field, root, MOST_ROOTS as usize);
        let order = (1..roots.len()).find(|&k| roots[k] == roots[0]);
        roots.truncate(order.unwrap_or(roots.len()));
        while roots.len() > 2 && roots.len().pow(2) > points {
            roots = roots.into_iter().step_by(2).collect();
        }
        Cosets {
            field,
            roots,
            shifts: Vec::new(),
            random,
        }
    }

    pub fn size(&self) -> usize {
        self.roots.len()
    }

    /// The number of cosets that determine a polynomial of this length. They are drawn if need be.
    pub fn reserve(&mut self, length: usize) -> usize {
        let count = length.div_ceil(self.size()).max(1);
        while self.shifts.len() < count {
            let shift = self.field.random(&mut self.random);
            self.shifts.push(shift.unwrap_or_default());
        }
        count
    }

    /// The values at the points of one coset.
    pub fn evaluate(&self, vector: &Vector<K>, coset: usize) -> Vec<Row<K>> {
        let powers = powers(self.field, &self.shifts[coset], vector.rows.len());
        let mut sum = Combination::new(self.field, vector.width);

        let mut folded = Vec::new();
        for first in 0..self.size().min(vector.rows.len()) {
            for exponent in (first..vector.rows.len()).step_by(self.size()) {
                sum.add(&powers[exponent], &vector.rows[exponent]);
            }
            folded.push(sum.take());
        }
        self.transform(&mut sum, &folded, 1)
    }

    /// For each i the sum of the rows_j * ω^(sign*i*j), in two steps of about √b terms each (Cooley
    /// and Tukey).
    fn transform(&self, sum: &mut Combination<K>, rows: &[Row<K>], sign: isize) -> Vec<Row<K>> {
        let size = self.size();
        let root = |exponent: usize| &self.roots[(sign * exponent as isize) as usize & (size - 1)];
        let stride = if rows.len() > 16 { 8 } else { 1 };
        let period = size / stride;

        // The part of the sum with j = first modulo the stride has a short period in i.
        let mut parts = Vec::with_capacity(size);
        for i in 0..period {
            for first in 0..stride {
                for j in (first..rows.len()).step_by(stride) {
                    sum.add(root(i * (j - first)), &rows[j]);
                }
                parts.push(sum.take());
            }
        }
        if stride == 1 {
            return parts;
        }

        let whole = |i: usize| {
            for (first, part) in parts[i % period * stride..][..stride].iter().enumerate() {
                sum.add(root(i * first), part);
            }
            sum.take()
        };
        (0..size).map(whole).collect()
    }

    /// The polynomials with these values on the first cosets.
    pub fn interpolate(&self, width: usize, values: &[Vec<Row<K>>]) -> Vector<K> {
        let (field, size) = (self.field, self.size());
        let mut inverses = self.shifts[..values.len()].to_vec();
        inverses.push(field.integer(size as i64));
        invert_all(field, &mut inverses);
        let inverse_size = inverses.pop().unwrap_or_default();

        let remainder = |(values, inverse): (&Vec<Row<K>>, &K::Element)| {
            let mut rows = self.transform(&mut Combination::new(field, width), values, -1);
            let mut scale = inverse_size.clone();
            for row in &mut rows {
                row.iter_mut().for_each(|c| *c = field.multiply(c, &scale));
                scale = field.multiply(&scale, inverse);
            }
            rows
        };
        let remainders = parallel_map(values.iter().zip(&inverses).collect(), remainder);

        let lagrange = self.lagrange_basis(values.len());
        let block = |power: usize| {
            let mut sum = Combination::new(field, width);
            let row = |j: usize| {
                for (polynomial, remainder) in lagrange.iter().zip(&remainders) {
                    sum.add(&polynomial[power], &remainder[j]);
                }
                sum.take()
            };
            (0..size).map(row).collect::<Vec<_>>()
        };
        let blocks = parallel_map((0..values.len()).collect(), block);
        Vector::new(field, width, blocks.into_iter().flatten().collect())
    }

    /// The values of x^b on the first cosets, and the monic polynomial with those roots.
    fn nodes(&self, count: usize) -> (Row<K>, Dense<K>) {
        let field = self.field;
        let node = |shift| field.power(shift, self.size() as u32);
        let nodes: Row<K> = self.shifts[..count].iter().map(node).collect();

        let mut product = vec![field.one()];
        for node in &nodes {
            product = Univariate(field).multiply(&product, &[field.negate(node), field.one()]);
        }
        (nodes, product)
    }

    fn lagrange_basis(&self, count: usize) -> Vec<Dense<K>> {
        let field = self.field;
        let ring = Univariate(field);
        let (nodes, product) = self.nodes(count);

        let slope = ring.derivative(&product);
        let mut weights: Row<K> = nodes.iter().map(|x| ring.evaluate(&slope, x)).collect();
        invert_all(field, &mut weights);

        let polynomial = |(node, weight): (&K::Element, &K::Element)| {
            checkpoint();
            let mut quotient = product[1..].to_vec();
            for k in (1..count).rev() {
                quotient[k - 1] = field.add(&quotient[k - 1], &field.multiply(node, &quotient[k]));
            }
            ring.scale(weight, &quotient)
        };
        nodes.iter().zip(&weights).map(polynomial).collect()
    }

    /// The monic polynomial whose roots are the points of the first cosets.
    pub fn vanishing(&self, count: usize) -> Dense<K> {
        let mut spread = vec![self.field.zero(); count * self.size() + 1];
        for (k, coefficient) in self.nodes(count).1.into_iter().enumerate() {
            spread[k * self.size()] = coefficient;
        }
        spread
    }
}

/// A numerator and a monic denominator whose quotient is `a` modulo the modulus, with points to
/// spare, and which pass the test.
pub fn fraction<K: Field>(
    field: &K,
    modulus: Dense<K>,
    a: Dense<K>,
    is_right: impl Fn(&Dense<K>, &Dense<K>) -> bool,
) -> Option<(Dense<K>, Dense<K>)> {
    let ring = Univariate(field);
    let one = [field.one()];
    let mut remainders = (modulus, a);
    let mut cofactors = (Vec::new(), one.to_vec());
    loop {
        let (before, top) = &remainders;
        let gap = before.len() - top.len();
        if gap > SPARE_POINTS && is_right(top, &cofactors.1) {
            let scale = field.inverse(cofactors.1.last()?);
            return Some((ring.scale(&scale, top), ring.scale(&scale, &cofactors.1)));
        }

        // The leading coefficients decide the quotient.
        let skipped = top.len().checked_sub(1)?.saturating_sub(gap);
        let quotient = ring.divide(&before[skipped..], &top[skipped..]).0;
        let factor = ring.subtract(&[], &quotient);
        let step = |(a, b): (Dense<K>, Dense<K>)| {
            let next = ring.sum_of_products([(&one[..], &a[..]), (&factor[..], &b[..])]);
            (b, next)
        };
        remainders = step(remainders);
        cofactors = step(cofactors);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::control::testing::seeded;
    use crate::ordinary::vectors::random_row;

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn values_are_horners_and_determine_the_polynomials(
            length in 0..200usize,
            bits in 0..14u32,
            seed: u64,
        ) {
            let (field, root) = rounds_with_roots(seed).next().unwrap();
            let mut random = field.generator();
            let rows = (0..length).map(|_| random_row(&field, &mut random, 2)).collect();
            let vector = Vector::new(&field, 2, rows);

            let mut cosets = Cosets::new(&field, &root, 1 << bits, random);
            let count = cosets.reserve(length);
            let values: Vec<_> = (0..count).map(|k| cosets.evaluate(&vector, k)).collect();
            for (row, root) in values[0].iter().zip(&cosets.roots) {
                let point = field.multiply(root, &cosets.shifts[0]);
                let entry = &vector.entries(&field)[1];
                prop_assert_eq!(row[1], Univariate(&field).evaluate(entry, &point));
            }
            prop_assert_eq!(cosets.interpolate(2, &values).rows, vector.rows);
        }
    }
}

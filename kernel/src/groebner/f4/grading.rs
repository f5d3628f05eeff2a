//! The finest grading for which the input is homogeneous.
//!
//! Rows of different degrees share no monomial, so each matrix of F4 falls into blocks that are
//! built and reduced apart. Hypergeometric systems and quasi-homogeneous polynomials have many such
//! degrees.

use crate::arith::integer::inverse_modulo;
use crate::field::Field;
use crate::weyl::{Action, Algebra, Monomial, Submodule};

/// Degrees are hashed into this prime field. A collision only joins two blocks.
const PRIME: u64 = (1 << 31) - 1;

#[derive(Clone)]
pub struct Grading {
    weights: Vec<u64>,
    shifts: Vec<u64>,
}

fn dot(weights: &[u64], exponents: &[i64]) -> u64 {
    let factors = weights.iter().zip(exponents);
    let products = factors.map(|(&w, &e)| i128::from(w) * i128::from(e));
    products.sum::<i128>().rem_euclid(PRIME.into()) as u64
}

fn add_multiple(weights: &mut [u64], factor: u64, other: &[u64]) {
    for (weight, step) in weights.iter_mut().zip(other) {
        *weight = (*weight + factor * step) % PRIME;
    }
}

/// The exponents of a formal monomial, times a monomial or over it.
fn plus(formal: &[i64], monomial: &Monomial, sign: i64) -> Vec<i64> {
    let exponents = formal.iter().zip(&monomial.exponents);
    exponents.map(|(f, &e)| f + sign * i64::from(e)).collect()
}

/// The weights that meet all conditions so far.
struct Solutions {
    variable_count: usize,
    basis: Vec<Vec<u64>>,
}

impl Solutions {
    /// Those for which the commutation rules are homogeneous.
    fn for_algebra<K: Field>(algebra: &Algebra<K>) -> Self {
        let count = algebra.variable_count;
        let unit = |k| (0..count).map(|v| (v == k).into()).collect();
        let mut solutions = Solutions {
            variable_count: count,
            basis: (0..count).map(unit).collect(),
        };

        for (place, derivation) in algebra.derivations.iter().enumerate() {
            let mut condition = vec![0; count];
            match derivation.action {
                Action::Differentiate(x) => {
                    condition[x] = 1;
                    condition[derivation.variable] = 1;
                }
                Action::DifferentiateCoefficients(_) => condition[derivation.variable] = 1,
                Action::Shift(s) => condition[s] = 1,
            }
            if let Some(h) = &algebra.homogenization {
                condition[h.variable] = -i64::from(h.powers[place]);
            }
            solutions.impose(&condition);
        }
        solutions
    }

    /// Keeps the weights that are orthogonal to the condition.
    fn impose(&mut self, condition: &[i64]) {
        let fails = |weights: &Vec<u64>| dot(weights, condition) != 0;
        let Some(index) = self.basis.iter().position(fails) else {
            return;
        };

        let pivot = self.basis.swap_remove(index);
        let scale = PRIME - inverse_modulo(dot(&pivot, condition), PRIME);
        for weights in &mut self.basis {
            let factor = dot(weights, condition) * scale % PRIME;
            add_multiple(weights, factor, &pivot);
        }
    }

    /// A combination at random, the same in every run.
    fn generic(&self) -> Vec<u64> {
        let random = &mut fastrand::Rng::with_seed(0);
        let mut weights = vec![0; self.variable_count];
        for solution in &self.basis {
            add_multiple(&mut weights, random.u64(1..PRIME), solution);
        }
        weights
    }
}

impl Grading {
    pub fn of<K: Field>(input: &Submodule<K>) -> Grading {
        let mut solutions = Solutions::for_algebra(&input.algebra);

        // A component's degree is that of a formal monomial, fixed by the first generator that
        // meets it.
        let mut offsets: Vec<Option<Vec<i64>>> = vec![None; input.rank];
        let zero = vec![0; input.algebra.variable_count];
        for generator in &input.generators {
            let known = generator
                .monomials()
                .find(|m| offsets[m.component].is_some());
            let Some(anchor) = known.or(generator.monomials().next()) else {
                continue;
            };
            let anchor_offset = offsets[anchor.component].as_ref().unwrap_or(&zero);
            let degree = plus(anchor_offset, anchor, 1);

            for monomial in generator.monomials() {
                let mut wanted = plus(&degree, monomial, -1);
                let offset = offsets[monomial.component].get_or_insert_with(|| wanted.clone());
                for (a, b) in wanted.iter_mut().zip(offset) {
                    *a -= *b;
                }
                solutions.impose(&wanted);
            }
        }

        let weights = solutions.generic();
        let shift = |offset: &Option<Vec<i64>>| dot(&weights, offset.as_ref().unwrap_or(&zero));
        let shifts = offsets.iter().map(shift).collect();
        Grading { weights, shifts }
    }

    pub fn degree(&self, monomial: &Monomial) -> u64 {
        let mut degree = self.shifts[monomial.component];
        for (weight, &exponent) in self.weights.iter().zip(&monomial.exponents) {
            degree = (degree + weight * u64::from(exponent)) % PRIME;
        }
        degree
    }
}

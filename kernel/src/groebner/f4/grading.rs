//! The finest grading for which the input is homogeneous.
//!
//! Rows of different degrees share no monomial, so each matrix of F4 falls into blocks that are
//! built and reduced apart. Hypergeometric systems and quasi-homogeneous polynomials have many such
//! degrees.

use crate::arith::integer::inverse_modulo;
use crate::field::Field;
use crate::weyl::{Action, Monomial, Submodule};

/// Degrees are hashed into this prime field. A collision only joins two blocks.
const PRIME: u64 = (1 << 31) - 1;

#[derive(Clone)]
pub struct Grading {
    weights: Vec<u64>,
    shifts: Vec<u64>,
}

fn dot(weights: &[u64], exponents: &[i64]) -> u64 {
    let products = weights
        .iter()
        .zip(exponents)
        .map(|(&weight, &exponent)| i128::from(weight) * i128::from(exponent));
    products.sum::<i128>().rem_euclid(PRIME.into()) as u64
}

impl Grading {
    pub fn of<K: Field>(input: &Submodule<K>) -> Grading {
        let (algebra, count) = (&input.algebra, input.algebra.variable_count);
        // A basis of the weights that meet all conditions so far.
        let mut solutions: Vec<Vec<u64>> = (0..count)
            .map(|k| (0..count).map(|v| (v == k).into()).collect())
            .collect();
        let mut impose = |condition: &[i64]| {
            let Some(index) = solutions
                .iter()
                .position(|weights| dot(weights, condition) != 0)
            else {
                return;
            };
            let pivot = solutions.swap_remove(index);
            let scale = PRIME - inverse_modulo(dot(&pivot, condition), PRIME);
            for weights in &mut solutions {
                let factor = dot(weights, condition) * scale % PRIME;
                weights
                    .iter_mut()
                    .zip(&pivot)
                    .for_each(|(weight, step)| *weight = (*weight + factor * step) % PRIME);
            }
        };
        for (place, derivation) in algebra.derivations.iter().enumerate() {
            let mut condition = vec![0; count];
            match derivation.action {
                Action::Differentiate(x) => [x, derivation.variable]
                    .into_iter()
                    .for_each(|v| condition[v] = 1),
                Action::DifferentiateCoefficients(_) => condition[derivation.variable] = 1,
                Action::Shift(s) => condition[s] = 1,
            }
            if let Some(h) = &algebra.homogenization {
                condition[h.variable] = -i64::from(h.powers[place]);
            }
            impose(&condition);
        }
        // A component's degree is that of a formal monomial, fixed by the first generator that
        // meets it.
        let mut offsets: Vec<Option<Vec<i64>>> = vec![None; input.rank];
        let zero = vec![0; count];
        let plus = |offset: &[i64], monomial: &Monomial, sign: i64| -> Vec<i64> {
            offset
                .iter()
                .zip(&monomial.exponents)
                .map(|(o, &e)| o + sign * i64::from(e))
                .collect()
        };
        for generator in &input.generators {
            let known = generator
                .monomials()
                .find(|monomial| offsets[monomial.component].is_some());
            let Some(anchor) = known.or(generator.monomials().next()) else {
                continue;
            };
            let degree = plus(
                offsets[anchor.component].as_ref().unwrap_or(&zero),
                anchor,
                1,
            );
            for monomial in generator.monomials() {
                let mut wanted = plus(&degree, monomial, -1);
                let offset = offsets[monomial.component].get_or_insert_with(|| wanted.clone());
                wanted.iter_mut().zip(offset).for_each(|(a, b)| *a -= *b);
                impose(&wanted);
            }
        }
        let random = &mut fastrand::Rng::with_seed(0);
        let weights = solutions.iter().fold(vec![0; count], |sum, solution| {
            let factor = random.u64(1..PRIME);
            sum.iter()
                .zip(solution)
                .map(|(total, weight)| (total + factor * weight) % PRIME)
                .collect()
        });
        let shifts = offsets
            .iter()
            .map(|offset| dot(&weights, offset.as_ref().unwrap_or(&zero)))
            .collect();
        Grading { weights, shifts }
    }

    pub fn degree(&self, monomial: &Monomial) -> u64 {
        let terms = self.weights.iter().zip(&monomial.exponents);
        terms.fold(
            self.shifts[monomial.component],
            |sum, (weight, &exponent)| (sum + weight * u64::from(exponent)) % PRIME,
        )
    }
}

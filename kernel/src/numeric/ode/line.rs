//! Polynomials in several variables, on the line through two points of Q(i)^n.

use num_bigint::BigInt;
use num_traits::One;

use crate::control::checkpoint;
use crate::numeric::algebraic::{GaussianInteger, GaussianRational, sparse};
use crate::poly::Polynomial;

/// The points (start + t*direction)/denominator.
pub struct Line {
    pub start: Vec<GaussianInteger>,
    pub direction: Vec<GaussianInteger>,
    pub denominator: BigInt,
}

impl Line {
    pub fn through(start: &[GaussianRational], end: &[GaussianRational]) -> Line {
        let direction = end.iter().zip(start).map(|(b, a)| b - a);
        let numbers: Vec<_> = start.iter().cloned().chain(direction).collect();
        let (mut numerators, denominator) = GaussianRational::clear_denominators(&numbers);
        Line {
            direction: numerators.split_off(start.len()),
            start: numerators,
            denominator,
        }
    }

    /// A polynomial of at most this degree on the line, times that power of the denominator.
    pub fn restrict(&self, polynomial: &Polynomial, degree: u64) -> Vec<GaussianInteger> {
        let mut sum = Vec::new();
        for (exponents, coefficient) in polynomial.terms() {
            let term_degree: u64 = exponents.iter().copied().map(u64::from).sum();
            let padding = self.denominator.pow((degree - term_degree) as u32);

            let mut term = vec![GaussianInteger::from(coefficient * padding)];
            for (variable, &exponent) in exponents.iter().enumerate() {
                for _ in 0..exponent {
                    checkpoint();
                    let lower = std::mem::take(&mut term);
                    add_multiple(&mut term, &lower, &self.start[variable], 0);
                    add_multiple(&mut term, &lower, &self.direction[variable], 1);
                }
            }
            add_multiple(&mut sum, &term, &BigInt::one().into(), 0);
        }
        while sum.pop_if(|last| last.is_zero()).is_some() {}
        sum
    }
}

/// sum += factor*t^shift*polynomial.
pub fn add_multiple(
    sum: &mut Vec<GaussianInteger>,
    polynomial: &[GaussianInteger],
    factor: &GaussianInteger,
    shift: usize,
) {
    let length = sum.len().max(polynomial.len() + shift);
    sum.resize(length, GaussianInteger::default());
    for (sum, coefficient) in sum[shift..].iter_mut().zip(polynomial) {
        sum.add_product(coefficient, factor);
    }
}

pub fn along(
    start: &[GaussianRational],
    end: &[GaussianRational],
    time: &GaussianRational,
) -> Vec<GaussianRational> {
    let pairs = start.iter().zip(end);
    pairs.map(|(a, b)| a + &(&(b - a) * time)).collect()
}

/// The real and the imaginary part of a polynomial.
pub fn parts(polynomial: &[GaussianInteger]) -> [Polynomial; 2] {
    [
        sparse(polynomial.iter().map(|c| c.re.clone())),
        sparse(polynomial.iter().map(|c| c.im.clone())),
    ]
}

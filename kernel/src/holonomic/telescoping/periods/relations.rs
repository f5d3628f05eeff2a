//! The exact forms, as rows of a matrix.
//!
//! Write `[a]` for (q - 1)! a/f^q * Ω/(x_0 ⋯ x_n), where the degree of a tells the level q. With
//! θ_i for x_i ∂_i, the exact forms are the `[θ_i m] - [m θ_i f]`. They have no pole on a
//! coordinate hyperplane if each other variable divides m. Their sum over i is a multiple of
//! Euler's relation `q*[m] - [m f]`. The derivative of `[m]` by t is `-[m ∂_t f]`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::form::Form;
use crate::field::{Exact, Field, Scalar};
use crate::weyl::{Exponents, Monomial, Operator};

/// A polynomial whose coefficients are in the table.
pub struct Stencil {
    pub monomials: Vec<Exponents>,
    pub coefficients: Range<usize>,
}

/// Some θ_i or none, plus a multiple of Euler's relation.
pub struct VectorField {
    pub variable: Option<usize>,
    euler: i64,
    /// What it makes of -f.
    pub image: Stencil,
}

impl VectorField {
    /// The coefficient of `[m]` in its relation.
    pub fn weight(&self, m: &[u32], level: u64) -> i64 {
        self.variable.map_or(0, |i| m[i].into()) + self.euler * level as i64
    }
}

pub struct Relations {
    /// Polynomials in t and the parameters.
    pub coefficients: Vec<Scalar>,
    /// The θ_i, for the monomials that lack x_i.
    pub boundary: Vec<VectorField>,
    /// A sparse basis of their span, for the monomials that have all variables.
    pub interior: Vec<VectorField>,
    /// -∂_t f.
    pub derivative: Stencil,
    pub integrand: Stencil,
}

impl Relations {
    pub fn new(form: &Form, t: usize) -> Self {
        let mut coefficients = Vec::new();
        let mut stencil = |polynomial: &Operator<Exact>| {
            let start = coefficients.len();
            coefficients.extend(polynomial.terms().iter().map(|(_, c)| c.clone()));
            Stencil {
                monomials: Vec::from_iter(polynomial.monomials().map(|m| m.exponents.clone())),
                coefficients: start..coefficients.len(),
            }
        };
        let minus_f = form.pole.map_coefficients(|c| -c);
        let derivative = stencil(&minus_f.map_coefficients(|c| Exact.derivative(c, t)));
        let integrand = stencil(&form.numerator);

        let mut vector_field = |variable: Option<usize>, euler: i64| {
            let term = |(m, c): &(Monomial, Scalar)| {
                let weight = variable.map_or(0, |i| m.exponents[i].into()) + euler;
                (m.clone(), Exact.multiply(c, &Exact.integer(weight)))
            };
            let image = Operator::from_terms(&Exact, minus_f.terms().iter().map(term));
            VectorField {
                variable,
                euler,
                image: stencil(&image),
            }
        };
        let variables = 0..form.variable_count;
        let boundary = Vec::from_iter(variables.clone().map(|i| vector_field(Some(i), 0)));

        // The longest is a combination of the others and Euler's relation.
        let sparsest = |i| vector_field(Some(i), -i64::from(commonest_exponent(&minus_f, i)));
        let mut interior: Vec<VectorField> = variables.map(sparsest).collect();
        interior.sort_by_key(|field| field.image.monomials.len());
        interior.pop();
        interior.push(vector_field(None, 1));

        Relations {
            coefficients,
            boundary,
            interior,
            derivative,
            integrand,
        }
    }
}

fn commonest_exponent(polynomial: &Operator<Exact>, variable: usize) -> u32 {
    let mut counts = FxHashMap::<u32, usize>::default();
    for monomial in polynomial.monomials() {
        *counts.entry(monomial.exponents[variable]).or_default() += 1;
    }
    let commonest = counts
        .into_iter()
        .max_by_key(|&(exponent, count)| (count, !exponent));
    commonest.map_or(0, |(exponent, _)| exponent)
}

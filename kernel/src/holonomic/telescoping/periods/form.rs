//! The integrand as a form on projective space.

use num_bigint::BigInt;

use crate::commutative::total_milnor_number;
use crate::field::Exact;
use crate::modular::solve;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Monomial, Operator};

/// The form a/(c*f^q) * Ω/(x_0 ⋯ x_n). The coefficients of a and f are polynomials in t and the
/// parameters.
pub struct Form {
    /// n + 1.
    pub variable_count: usize,
    /// The squarefree f, with its degree and q.
    pub pole: Operator<Exact>,
    pub pole_degree: u64,
    pub pole_order: u64,
    /// The a, a multiple of x_0 ⋯ x_n.
    pub numerator: Operator<Exact>,
    /// The c, which is free of the x_i.
    pub divisor: Polynomial,
    /// Of all singular points of the pole together, if they are isolated.
    pub milnor_number: Option<BigInt>,
}

fn degree_in(variables: &[usize], exponents: &[u32]) -> u64 {
    variables.iter().map(|&v| u64::from(exponents[v])).sum()
}

/// The polynomial as a form of the degree `total` in the `variables` and one more.
fn homogenize(polynomial: &Polynomial, variables: &[usize], total: u64) -> Operator<Exact> {
    let terms = polynomial.terms().map(|(exponents, integer)| {
        let padding = Monomial::exponent(total - degree_in(variables, exponents));
        let affine = variables.iter().map(|&v| exponents[v]);
        let monomial = Monomial {
            component: 0,
            exponents: affine.chain([padding]).collect(),
        };

        let mut rest = exponents.to_vec();
        for &v in variables {
            rest[v] = 0;
        }
        let coefficient = RationalFunction::from(Polynomial::term(rest, integer.clone()));
        (monomial, coefficient.into())
    });
    Operator::from_terms(&Exact, terms)
}

impl Form {
    pub fn new(integrand: &RationalFunction, variables: &[usize]) -> Form {
        let variable_count = variables.len() + 1;
        let degree = |polynomial: &Polynomial| {
            let degrees = polynomial.terms().map(|(e, _)| degree_in(variables, e));
            degrees.max().unwrap_or(0)
        };

        let mut pole = Polynomial::one(integrand.variable_count());
        let mut affine_order = 1;
        for (factor, multiplicity) in integrand.denominator().factor() {
            if degree(&factor) > 0 {
                pole = &pole * &factor;
                affine_order = affine_order.max(multiplicity as u64);
            }
        }

        let growth = degree(integrand.numerator()) + variable_count as u64;
        let order_at_infinity = growth.saturating_sub(degree(integrand.denominator()));
        let pole_degree = degree(&pole) + u64::from(order_at_infinity > 0);
        let pole_order = affine_order.max(order_at_infinity);

        let cleared = integrand * &pole.pow(Monomial::exponent(pole_order)).into();
        let numerator_degree = pole_order * pole_degree - variable_count as u64;
        let coordinates = Monomial {
            component: 0,
            exponents: (0..variable_count).map(|_| 1).collect(),
        };
        let numerator = homogenize(cleared.numerator(), variables, numerator_degree)
            .map_monomials(&Exact, |monomial| monomial.times(&coordinates));

        let pole = homogenize(&pole, variables, pole_degree);
        Form {
            variable_count,
            milnor_number: milnor_number(&pole, variable_count),
            pole,
            pole_degree,
            pole_order,
            numerator,
            divisor: cleared.denominator().clone(),
        }
    }

    /// For each variable, the last one before it with which it can be exchanged.
    pub fn symmetries(&self) -> Vec<Option<usize>> {
        let is_symmetry = |i: usize, j: usize| {
            let exchange = |monomial: &Monomial| {
                let mut image = monomial.clone();
                image.exponents.swap(i, j);
                image
            };
            [&self.pole, &self.numerator]
                .iter()
                .all(|p| p.map_monomials(&Exact, exchange) == **p)
        };
        (0..self.variable_count)
            .map(|j| (0..j).rfind(|&i| is_symmetry(i, j)))
            .collect()
    }
}

fn milnor_number(pole: &Operator<Exact>, variable_count: usize) -> Option<BigInt> {
    let is_double_line = |i: usize, j: usize| {
        let along = |m: &Monomial| u64::from(m.exponents[i]) + u64::from(m.exponents[j]);
        pole.monomials().all(|m| m.degree() >= along(m) + 2)
    };
    if (0..variable_count).any(|j| (0..j).any(|i| is_double_line(i, j))) {
        return None;
    }

    let ring = Algebra::commutative(&Exact, variable_count);
    solve!(|field| total_milnor_number(&ring.over(field), &pole.over(field)))
}

//! Squarefree decomposition and factoring over Q, in any number of variables.

mod hensel;
mod lattice;
pub mod modular;
mod roots;
mod univariate;

use num_bigint::BigInt;
use num_traits::Zero;

use self::hensel::lift_bivariate;
use self::univariate::factor_univariate;
use super::Polynomial;
use super::interpolation::{Point, interpolate, lift};
use super::modular::{Modulus, large_moduli};
use crate::control::{checkpoint, settings};

impl Polynomial {
    /// Squarefree, pairwise coprime factors with their multiplicities, of which several may be
    /// equal. The factors are primitive with a positive leading coefficient; the constant is left
    /// out, and zero has none.
    pub fn squarefree_decomposition(&self) -> Vec<(Polynomial, usize)> {
        if self.is_constant() {
            return Vec::new();
        }

        let n = self.variable_count();
        let valuations = self.valuations();
        let mut parts = Vec::new();
        for (i, &exponent) in valuations.iter().enumerate() {
            if exponent > 0 {
                parts.push((Self::variable(n, i), exponent as usize));
            }
        }

        let lower = |i: usize, exponent: u32| exponent - valuations[i];
        let mut pending = vec![self.primitive_part().map_exponents(lower)];
        while let Some(polynomial) = pending.pop() {
            let degrees = polynomial.degrees();
            let variables = (0..n).filter(|&i| degrees[i] > 0);
            let mut contents = variables.clone().map(|i| polynomial.content_in(i));
            if let Some(content) = contents.find(|content| !content.is_one()) {
                pending.extend([polynomial.divide_exactly(&content), content]);
            } else if let Some(variable) = variables.min_by_key(|&i| degrees[i]) {
                parts.extend(yun(polynomial, variable));
            }
        }
        parts
    }

    /// The product of the distinct irreducible factors; zero for zero.
    pub fn squarefree_part(&self) -> Polynomial {
        if self.is_zero() {
            return self.clone();
        }
        let mut product = Self::one(self.variable_count());
        for (part, _) in self.squarefree_decomposition() {
            product = &product * &part;
        }
        product
    }

    /// The irreducible factors over Q in ascending order, with their multiplicities. They are
    /// primitive with a positive leading coefficient; the constant is left out, and zero has none.
    pub fn factor(&self) -> Vec<(Polynomial, usize)> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_decomposition() {
            for factor in factor_squarefree(part) {
                factors.push((factor.with_positive_sign(), multiplicity));
            }
        }
        factors.sort();
        factors
    }
}

/// Yun's algorithm (1976), for a polynomial that is primitive in the variable.
fn yun(polynomial: Polynomial, variable: usize) -> Vec<(Polynomial, usize)> {
    if polynomial.degree(variable) == 1 {
        return vec![(polynomial, 1)];
    }

    let (_, mut rest, mut slope) = polynomial.gcd_and_cofactors(&polynomial.derivative(variable));
    let mut parts = Vec::new();
    let mut multiplicity = 1;
    while !rest.is_constant() {
        let difference = &slope - &rest.derivative(variable);
        let part;
        (part, rest, slope) = rest.gcd_and_cofactors(&difference);
        if !part.is_constant() {
            parts.push((part, multiplicity));
        }
        multiplicity += 1;
    }
    parts
}

/// For a squarefree polynomial that is primitive in each of its variables.
fn factor_squarefree(polynomial: Polynomial) -> Vec<Polynomial> {
    let n = polynomial.variable_count();
    let degrees = polynomial.degrees();
    let variables: Vec<usize> = (0..n).filter(|&i| degrees[i] > 0).collect();

    // A binomial's Newton polytope is a segment, which has no summands if it has no inner lattice
    // point (Ostrowski).
    let is_short_segment =
        polynomial.term_count() == 2 && degrees.iter().fold(0, |d, &e| num_integer::gcd(d, e)) == 1;
    if degrees.contains(&1) || is_short_segment {
        return vec![polynomial];
    }

    if let [variable] = variables[..] {
        let factors = factor_univariate(&polynomial.rename(1, &vec![0; n]));
        return factors.iter().map(|f| f.rename(n, &[variable])).collect();
    }

    // Every factor is lifted with the whole leading coefficient, so that should be short.
    let cost = |&i: &usize| (polynomial.leading_term_count(i), degrees[i]);
    let main = variables.into_iter().min_by_key(cost).unwrap_or(0);
    let factors = factor_multivariate(&polynomial.swap_variables(0, main));
    factors.iter().map(|f| f.swap_variables(0, main)).collect()
}

/// Factors the image at an integer point, and lifts. Factors whose images are irreducible are
/// irreducible; and by Hilbert's irreducibility theorem, at most points the image has no other
/// factors.
fn factor_multivariate(polynomial: &Polynomial) -> Vec<Polynomial> {
    let moduli = &mut large_moduli();
    let random = &mut fastrand::Rng::with_seed(settings().seed);
    let degrees = polynomial.degrees();
    let mut range = 4 * degrees.len() as i64;
    loop {
        checkpoint();
        range = range.saturating_mul(3);
        let mut coordinate =
            || BigInt::from(random.i64(2..range) * if random.bool() { 1 } else { -1 });
        let point: Vec<BigInt> = degrees.iter().map(|_| coordinate()).collect();

        let coefficients = polynomial.specialize(&point);
        let Some(leading) = coefficients.last().filter(|leading| !leading.is_zero()) else {
            continue;
        };
        let image = Polynomial::from_dense(1, 0, &coefficients).primitive_part();
        if coefficients[0].is_zero() || !image.gcd(&image.derivative(0)).is_constant() {
            continue;
        }

        let factors = factor_univariate(&image);
        if factors.len() == 1 {
            return vec![polynomial.clone()];
        }

        let with_leading = |f: &Polynomial| f.scale(&(leading / f.leading_coefficient()));
        let scaled: Vec<_> = factors.iter().map(|f| with_leading(f).to_dense()).collect();
        let lift_modulo = |modulus: Modulus| {
            let anchor = Point::new(modulus, &degrees, |i| modulus.residue(&point[i]));
            let start = scaled.iter().map(|factor| modulus.image(factor)).collect();
            let extend = |mut inputs: Vec<_>, images, node| {
                lift_bivariate(modulus, inputs.pop()?, images, node)
            };
            interpolate(&[polynomial], &anchor, start, random, extend)
        };
        let verify = |multiples| divide_out(polynomial, multiples, &factors, &point);
        if let Some(found) = lift(polynomial, moduli, lift_modulo, verify) {
            return found;
        }
    }
}

/// The factors, if the primitive parts of the `multiples` divide the polynomial and have these
/// `images` at the point. The longest is found as the cofactor of the others.
fn divide_out(
    polynomial: &Polynomial,
    multiples: Vec<Polynomial>,
    images: &[Polynomial],
    point: &[BigInt],
) -> Option<Vec<Polynomial>> {
    let mut candidates: Vec<_> = multiples.into_iter().zip(images).collect();
    candidates.sort_by_key(|(multiple, _)| multiple.term_count());
    candidates.pop();

    let mut found = Vec::new();
    let mut rest = polynomial.clone();
    for (multiple, image) in candidates {
        let factor = multiple.divide(&multiple.content_in(0))?;
        rest = rest.divide(&factor)?;
        let specialized = Polynomial::from_dense(1, 0, &factor.specialize(point));
        if specialized.primitive_part() != image.primitive_part() {
            return None;
        }
        found.push(factor);
    }
    found.push(rest);
    Some(found)
}

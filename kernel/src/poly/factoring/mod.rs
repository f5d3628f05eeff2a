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
        let (n, valuations) = (self.variable_count(), self.valuations());
        let variables = valuations
            .iter()
            .enumerate()
            .filter(|(_, exponent)| **exponent > 0);
        let mut parts: Vec<_> = variables
            .map(|(i, &exponent)| (Self::variable(n, i), exponent as usize))
            .collect();
        let mut pending = vec![
            self.primitive_part()
                .map_exponents(|i, exponent| exponent - valuations[i]),
        ];
        while let Some(polynomial) = pending.pop() {
            let degrees = polynomial.degrees();
            let mut contents = (0..n)
                .filter(|&i| degrees[i] > 0)
                .map(|i| polynomial.content_in(i));
            if let Some(content) = contents.find(|content| !content.is_one()) {
                pending.extend([polynomial.divide_exactly(&content), content]);
            } else if let Some(variable) = (0..n)
                .filter(|&i| degrees[i] > 0)
                .min_by_key(|&i| degrees[i])
            {
                parts.extend(yun(polynomial, variable));
            }
        }
        parts
    }

    /// The product of the distinct irreducible factors; zero for zero.
    pub fn squarefree_part(&self) -> Polynomial {
        let start = if self.is_zero() {
            self.clone()
        } else {
            Self::one(self.variable_count())
        };
        self.squarefree_decomposition()
            .iter()
            .fold(start, |product, (part, _)| &product * part)
    }

    /// The irreducible factors over Q in ascending order, with their multiplicities. They are
    /// primitive with a positive leading coefficient; the constant is left out, and zero has none.
    pub fn factor(&self) -> Vec<(Polynomial, usize)> {
        let mut factors = Vec::new();
        for (part, multiplicity) in self.squarefree_decomposition() {
            factors.extend(
                factor_squarefree(part)
                    .into_iter()
                    .map(|f| (f.with_positive_sign(), multiplicity)),
            );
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
    let (mut parts, mut multiplicity) = (Vec::new(), 1);
    while !rest.is_constant() {
        let part;
        (part, rest, slope) = rest.gcd_and_cofactors(&(&slope - &rest.derivative(variable)));
        if !part.is_constant() {
            parts.push((part, multiplicity));
        }
        multiplicity += 1;
    }
    parts
}

/// For a squarefree polynomial that is primitive in each of its variables.
fn factor_squarefree(polynomial: Polynomial) -> Vec<Polynomial> {
    let (n, degrees) = (polynomial.variable_count(), polynomial.degrees());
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
        return factors
            .iter()
            .map(|factor| factor.rename(n, &[variable]))
            .collect();
    }
    // Every factor is lifted with the whole leading coefficient, so that should be short.
    let main = variables
        .into_iter()
        .min_by_key(|&i| (polynomial.leading_term_count(i), degrees[i]))
        .unwrap_or(0);
    factor_multivariate(&polynomial.swap_variables(0, main))
        .iter()
        .map(|f| f.swap_variables(0, main))
        .collect()
}

/// Factors the image at an integer point, and lifts. Factors whose images are irreducible are
/// irreducible; and by Hilbert's irreducibility theorem, at most points the image has no other
/// factors.
fn factor_multivariate(polynomial: &Polynomial) -> Vec<Polynomial> {
    let (moduli, random) = (
        &mut large_moduli(),
        &mut fastrand::Rng::with_seed(settings().seed),
    );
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
        let scaled: Vec<_> = factors
            .iter()
            .map(|f| f.scale(&(leading / f.leading_coefficient())).to_dense())
            .collect();
        let lift_modulo = |modulus: Modulus| {
            let anchor = Point::new(modulus, &degrees, |i| modulus.residue(&point[i]));
            let start = scaled.iter().map(|factor| modulus.image(factor)).collect();
            interpolate(
                &[polynomial],
                &anchor,
                start,
                random,
                |mut inputs, images, node| lift_bivariate(modulus, inputs.pop()?, images, node),
            )
        };
        let verify = |lifted: Vec<Polynomial>| {
            let mut lifted: Vec<_> = lifted.into_iter().zip(&factors).collect();
            lifted.sort_by_key(|(multiple, _)| multiple.term_count());
            lifted.pop();
            let (mut found, mut rest) = (Vec::new(), polynomial.clone());
            for (multiple, image) in lifted {
                let factor = multiple.divide(&multiple.content_in(0))?;
                rest = rest.divide(&factor)?;
                let specialized =
                    Polynomial::from_dense(1, 0, &factor.specialize(&point)).primitive_part();
                found.push(Some(factor).filter(|_| specialized == image.primitive_part())?);
            }
            found.push(rest);
            Some(found)
        };
        if let Some(found) = lift(polynomial, moduli, lift_modulo, verify) {
            return found;
        }
    }
}

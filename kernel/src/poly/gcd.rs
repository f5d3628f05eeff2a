//! Greatest common divisors. One image modulo a prime for each variable bounds the degrees, which
//! settles most cases; the rest are interpolated. A common divisor that reaches the bounds is the
//! gcd, so every result is proved.

use std::borrow::Borrow;
use std::cmp::Reverse;

use num_integer::Integer;
use num_traits::Signed;

use super::Polynomial;
use super::dense::dense_length;
use super::interpolation::{Bivariate, Point, interpolate, lift};
use super::modular::{Modulus, Residues, large_moduli, trimmed};
use crate::control::{checkpoint, settings};

/// A gcd, and the two polynomials divided by it.
type Split = (Polynomial, Polynomial, Polynomial);

impl Polynomial {
    /// The gcd over Z, with a positive leading coefficient.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).with_positive_sign();
        }
        match split_unless_term(self, other) {
            Some((gcd, _, _)) => gcd,
            None => common_term(self, other),
        }
    }

    /// Zero if there are none. The shortest come first, as their gcds cost least.
    pub fn gcd_of_all(
        variable_count: usize,
        polynomials: impl IntoIterator<Item = impl Borrow<Self>>,
    ) -> Self {
        let mut polynomials: Vec<_> = polynomials.into_iter().collect();
        polynomials.sort_by_key(|polynomial| polynomial.borrow().term_count());

        let mut gcd = Polynomial::zero(variable_count);
        for polynomial in &polynomials {
            if gcd.is_one() {
                break;
            }
            gcd = gcd.gcd(polynomial.borrow());
        }
        gcd
    }

    /// The gcd g, then self / g and other / g. One of the two must not be zero.
    pub fn gcd_and_cofactors(&self, other: &Self) -> (Self, Self, Self) {
        if self.is_zero() || other.is_zero() {
            let sign =
                |p: &Self| Self::constant(p.variable_count(), p.leading_coefficient().signum());
            return (self.gcd(other), sign(self), sign(other));
        }
        split_unless_term(self, other).unwrap_or_else(|| {
            let term = common_term(self, other);
            let (left, right) = (over(self, &term), over(other, &term));
            (term, left, right)
        })
    }

    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        let (_, cofactor, _) = self.gcd_and_cofactors(other);
        (&cofactor * other).with_positive_sign()
    }

    /// The gcd of the coefficients of the powers of one variable.
    pub fn content_in(&self, variable: usize) -> Self {
        let coefficients = self.coefficients_in(variable).into_values();
        Self::gcd_of_all(self.variable_count(), coefficients)
    }

    pub(super) fn swap_variables(&self, i: usize, j: usize) -> Self {
        if i == j {
            return self.clone();
        }
        let mut permutation: Vec<usize> = (0..self.variable_count()).collect();
        permutation.swap(i, j);
        self.rename(permutation.len(), &permutation)
    }

    /// The number of terms of the leading coefficient in one variable.
    pub(super) fn leading_term_count(&self, variable: usize) -> usize {
        let degree = self.degree(variable);
        self.terms()
            .filter(|(monomial, _)| monomial[variable] == degree)
            .count()
    }

    /// For each variable, the gcd of its exponents.
    pub(super) fn strides(&self) -> Vec<u32> {
        (0..self.variable_count())
            .map(|i| self.terms().fold(0, |stride, term| term.0[i].gcd(&stride)))
            .collect()
    }
}

fn pointwise(a: &[u32], b: &[u32], combine: impl Fn(u32, u32) -> u32) -> Vec<u32> {
    a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()
}

/// The greatest term that divides two non-zero polynomials.
fn common_term(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let (a, b) = if a.term_count() <= b.term_count() {
        (a, b)
    } else {
        (b, a)
    };
    let mut monomial = a.valuations();
    if monomial.iter().any(|&exponent| exponent > 0) {
        for (exponent, other) in monomial.iter_mut().zip(b.valuations()) {
            *exponent = other.min(*exponent);
        }
    }
    Polynomial::term(monomial, b.content_with(&a.content()))
}

fn over(polynomial: &Polynomial, term: &Polynomial) -> Polynomial {
    if term.is_one() {
        polynomial.clone()
    } else {
        polynomial.over_term(term.monomial(0), term.leading_coefficient())
    }
}

/// The gcd of two non-zero polynomials with its cofactors, or nothing if it is a single term.
fn split_unless_term(a: &Polynomial, b: &Polynomial) -> Option<Split> {
    assert_eq!(
        a.variable_count(),
        b.variable_count(),
        "polynomials of different rings"
    );
    if a.term_count() == 1 || b.term_count() == 1 {
        return None;
    }
    if a == b {
        let sign = Polynomial::constant(a.variable_count(), a.leading_coefficient().signum());
        return Some((a.clone().with_positive_sign(), sign.clone(), sign));
    }

    let degrees = [a.degrees(), b.degrees()];
    if degrees.iter().flatten().any(|&degree| degree > 64) {
        let strides = pointwise(&a.strides(), &b.strides(), |s, t| s.gcd(&t).max(1));
        if strides.iter().any(|&stride| stride > 1) {
            let deflate =
                |p: &Polynomial| p.clone().map_exponents(|i, exponent| exponent / strides[i]);
            let inflate = |p: Polynomial| p.map_exponents(|i, exponent| exponent * strides[i]);
            let (gcd, left, right) = split_unless_term(&deflate(a), &deflate(b))?;
            return Some((inflate(gcd), inflate(left), inflate(right)));
        }
    }

    let moduli = &mut large_moduli();
    let random = &mut fastrand::Rng::with_seed(settings().seed);
    loop {
        checkpoint();
        let modulus = moduli
            .next()
            .expect("only finitely many primes are unlucky");
        let Some(bounds) = degree_bounds([a, b], &degrees, modulus, random) else {
            continue;
        };
        if bounds.iter().all(|&bound| bound == 0) {
            return None;
        }
        if let Some(split) = split_within(a, b, &bounds, moduli, random) {
            return Some(split);
        }
    }
}

/// Sets aside the terms that divide each polynomial. Nothing is returned after bad luck.
fn split_within(
    a: &Polynomial,
    b: &Polynomial,
    bounds: &[u32],
    moduli: &mut impl Iterator<Item = Modulus>,
    random: &mut fastrand::Rng,
) -> Option<Split> {
    let [a_term, b_term] = [a, b].map(|p| Polynomial::term(p.valuations(), p.content()));
    let (gcd, left, right) =
        split_primitive(&over(a, &a_term), &over(b, &b_term), bounds, moduli, random)?;

    let mut term = common_term(&a_term, &b_term);
    if gcd.leading_coefficient().is_negative() {
        term = -term;
    }

    let times = |p: Polynomial, term: Polynomial| if term.is_one() { p } else { &p * &term };
    let left = times(left, over(&a_term, &term));
    let right = times(right, over(&b_term, &term));
    Some((times(gcd, term), left, right))
}

/// Upper bounds, nearly always exact, on the degrees of the gcd without its monomial factor.
fn degree_bounds(
    pair: [&Polynomial; 2],
    degrees: &[Vec<u32>; 2],
    modulus: Modulus,
    random: &mut fastrand::Rng,
) -> Option<Vec<u32>> {
    let mut bounds = pointwise(&degrees[0], &degrees[1], u32::min);
    if bounds.iter().all(|&bound| bound == 0) {
        return Some(bounds);
    }

    let greatest = pointwise(&degrees[0], &degrees[1], u32::max);
    let point = Point::new(modulus, &greatest, |_| modulus.random_unit(random));
    let term_value = |(monomial, c)| point.value(modulus.residue(c), 0, monomial);
    let values: [Vec<u32>; 2] = pair.map(|p| p.terms().map(term_value).collect());

    for (variable, bound) in bounds.iter_mut().enumerate() {
        if *bound == 0 {
            continue;
        }
        // The variable is scaled by its coordinate, which changes no degree and lets all images
        // share `values`.
        let [a, b] = [0, 1].map(|side| {
            let mut image = vec![0; dense_length(degrees[side][variable])];
            let mut valuation = u32::MAX;
            for ((monomial, _), &value) in pair[side].terms().zip(&values[side]) {
                valuation = valuation.min(monomial[variable]);
                let sum = &mut image[monomial[variable] as usize];
                *sum = modulus.add(*sum, value);
            }
            image.drain(..valuation as usize);
            image
        });
        if a.last() == Some(&0) && b.last() == Some(&0) {
            return None;
        }
        *bound = modulus.gcd(trimmed(a), trimmed(b)).len() as u32 - 1;
    }
    Some(bounds)
}

/// For polynomials that no term divides. The gcd may have either sign. Nothing is returned after
/// bad luck.
fn split_primitive(
    a: &Polynomial,
    b: &Polynomial,
    bounds: &[u32],
    moduli: &mut impl Iterator<Item = Modulus>,
    random: &mut fastrand::Rng,
) -> Option<Split> {
    let n = a.variable_count();
    let (a_degrees, b_degrees) = (a.degrees(), b.degrees());
    if b_degrees == bounds {
        return Some((b.clone(), a.divide(b)?, Polynomial::one(n)));
    }
    if a_degrees == bounds {
        return Some((a.clone(), Polynomial::one(n), b.divide(a)?));
    }

    if let Some(absent) = (0..n).find(|&i| bounds[i] == 0 && a_degrees[i] + b_degrees[i] > 0) {
        let coefficients = |p: &Polynomial| p.coefficients_in(absent).into_values();
        let gcd = Polynomial::gcd_of_all(n, coefficients(a).chain(coefficients(b)));
        let (left, right) = (a.divide(&gcd)?, b.divide(&gcd)?);
        return Some((gcd, left, right));
    }

    let total = |degrees: &[u32]| degrees.iter().map(|&d| i64::from(d)).sum::<i64>();
    if total(&a_degrees) > total(&b_degrees) {
        let (gcd, right, left) = split_primitive(b, a, bounds, moduli, random)?;
        return Some((gcd, left, right));
    }

    let cost = |&i: &usize| {
        let leading_terms = a.leading_term_count(i).min(b.leading_term_count(i));
        (leading_terms, Reverse(bounds[i]))
    };
    let main = (0..n).filter(|&i| bounds[i] > 0).min_by_key(cost)?;
    let (a_content, b_content) = (a.content_in(main), b.content_in(main));
    if !a_content.is_one() || !b_content.is_one() {
        let outer = a_content.gcd_and_cofactors(&b_content);
        let (a_primitive, b_primitive) = (a.divide(&a_content)?, b.divide(&b_content)?);
        let inner = a_primitive.gcd_and_cofactors(&b_primitive);
        return Some((
            &outer.0 * &inner.0,
            &outer.1 * &inner.1,
            &outer.2 * &inner.2,
        ));
    }

    let excess = 2 * total(bounds) - total(&a_degrees);
    let target = if excess > 0 {
        Target::Cofactor
    } else {
        Target::Gcd
    };
    let swap = |p: &Polynomial| p.swap_variables(0, main);
    let (gcd, left, right) = modular_gcd(&swap(a), &swap(b), bounds[main], target, moduli, random)?;
    Some((swap(&gcd), swap(&left), swap(&right)))
}

/// What is interpolated, scaled so that its leading coefficient is known beforehand.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// The gcd, leading with the gcd of the inputs' leading coefficients.
    Gcd,
    /// The first input's cofactor, leading as that input does.
    Cofactor,
}

/// For polynomials that are primitive in variable 0, in which their gcd has at most the given
/// degree.
fn modular_gcd(
    a: &Polynomial,
    b: &Polynomial,
    degree: u32,
    target: Target,
    moduli: &mut impl Iterator<Item = Modulus>,
    random: &mut fastrand::Rng,
) -> Option<Split> {
    let leading = match target {
        Target::Gcd => a
            .leading_coefficient_in(0)
            .gcd(&b.leading_coefficient_in(0)),
        Target::Cofactor => Polynomial::one(a.variable_count()),
    };
    let degrees = pointwise(&a.degrees(), &b.degrees(), u32::max);
    let length = dense_length(a.degree(0));

    let image = |modulus: Modulus| {
        let univariate = |[a, b, leading]: [Residues; 3]| {
            let gcd = modulus.gcd(a.clone(), b);
            if a.len() != length || gcd.len() != degree as usize + 1 {
                return None;
            }
            Some(match target {
                Target::Gcd => modulus.scale(modulus.monic(gcd), *leading.first()?),
                Target::Cofactor => modulus.divide(a, &modulus.monic(gcd)).0,
            })
        };
        let anchor = Point::new(modulus, &degrees, |_| modulus.random_unit(random));
        let start = univariate([a, b, &leading].map(|input| anchor.specialize(input)))?;

        let nodes = &mut random.fork();
        let extend = |inputs: Vec<Bivariate>, known: Vec<Residues>, node: u32| {
            let sample = |node| univariate([0, 1, 2].map(|i| evaluate(modulus, &inputs[i], node)));
            let first = (node, known.into_iter().next()?);
            let interpolant = newton(modulus, first, inputs[0].len(), nodes, sample)?;
            Some(vec![interpolant])
        };
        interpolate(&[a, b, &leading], &anchor, vec![start], random, extend)
    };

    lift(a, moduli, image, |lifted| {
        let part = lifted[0].divide(&lifted[0].content_in(0))?;
        let rest = a.divide(&part)?;
        let (gcd, left) = match target {
            Target::Gcd => (part, rest),
            Target::Cofactor => (rest, part),
        };
        let right = b.divide(&gcd)?;
        (gcd.degree(0) == degree).then_some((gcd, left, right))
    })
}

fn evaluate(modulus: Modulus, polynomial: &Bivariate, node: u32) -> Residues {
    let mut value = Vec::new();
    let mut power = 1;
    for row in polynomial {
        modulus.accumulate(&mut value, power, row);
        power = modulus.times(power, node);
    }
    value
}

/// Interpolates at random nodes until one of them changes nothing, or there are `row_limit` of
/// them.
fn newton(
    modulus: Modulus,
    (first_node, first_value): (u32, Residues),
    row_limit: usize,
    random: &mut fastrand::Rng,
    sample: impl Fn(u32) -> Option<Residues>,
) -> Option<Bivariate> {
    let mut interpolant = vec![first_value];
    let mut vanishing = vec![modulus.negate(first_node), 1];
    while interpolant.len() < row_limit {
        let node = modulus.random_unit(random);
        let error = modulus.difference(sample(node)?, &evaluate(modulus, &interpolant, node));
        if error.is_empty() {
            break;
        }

        let scale = modulus.checked_inverse(modulus.evaluate(&vanishing, node))?;
        interpolant.push(Vec::new());
        for (row, &weight) in interpolant.iter_mut().zip(&vanishing) {
            modulus.accumulate(row, modulus.times(weight, scale), &error);
        }
        vanishing = modulus.product(&vanishing, &[modulus.negate(node), 1]);
    }
    Some(interpolant)
}

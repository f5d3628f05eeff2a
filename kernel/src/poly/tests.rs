//! Identities on random inputs, and factorisations that a theorem gives.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use proptest::array::{uniform2, uniform3, uniform4, uniform6};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::arith::Rational;
use crate::control::testing::seeded;

/// Not zero, and at most 2^bits in absolute value.
fn integer(bits: u32) -> impl Strategy<Value = BigInt> {
    let words = vec(any::<u32>(), bits.div_ceil(32) as usize);
    (words, any::<bool>()).prop_map(move |(words, is_negative)| {
        let excess = bits.next_multiple_of(32) - bits;
        let magnitude = BigInt::from(BigUint::new(words) >> excess) + 1u8;
        if is_negative { -magnitude } else { magnitude }
    })
}

/// Not zero.
fn sparse(
    variable_count: usize,
    most_terms: usize,
    degree: u32,
    bits: u32,
) -> impl Strategy<Value = Polynomial> {
    let term = (vec(0..=degree, variable_count), integer(bits));
    vec(term, 1..=most_terms)
        .prop_map(move |terms| Polynomial::from_terms(variable_count, terms))
        .prop_filter("the terms cancel", |polynomial| !polynomial.is_zero())
}

fn assorted(variable_count: usize) -> impl Strategy<Value = Polynomial> {
    let bits = select(vec![1, 3, 30, 62, 150]);
    (1..4u32, bits).prop_flat_map(move |(degree, bits)| sparse(variable_count, 6, degree, bits))
}

/// Their exponents and coefficients lie on both sides of each limit of a machine word.
fn two_factors() -> impl Strategy<Value = [Polynomial; 2]> {
    let degree = select(vec![1, 4, 1000, 1 << 29]);
    (0..8usize, degree).prop_flat_map(|(n, degree)| {
        let bits = select(vec![2, 61, 63, 64, 200, 1500]);
        uniform2(bits.prop_flat_map(move |bits| sparse(n, 11, degree, bits)))
    })
}

/// Their numerators and denominators often share a factor.
fn three_fractions() -> impl Strategy<Value = [RationalFunction; 3]> {
    let pool = uniform4(sparse(3, 4, 1, 2));
    let choices = uniform6(uniform2(0..4usize));
    (pool, choices).prop_map(|(pool, choices)| {
        let [a, b, c, d, e, f] = choices.map(|[i, j]| &pool[i] * &pool[j]);
        [(a, b), (c, d), (e, f)].map(|(top, bottom)| RationalFunction::new(top, bottom))
    })
}

/// Pairs of a denominator and a numerator, which are terms in the second of two variables.
fn monomial_roots() -> impl Strategy<Value = Vec<[Polynomial; 2]>> {
    let term = sparse(1, 1, 1, 2).prop_map(|term| term.rename(2, &[1]));
    vec(uniform2(term), 0..5)
}

fn roots_with_multiplicities(
    most: usize,
    bits: u32,
) -> impl Strategy<Value = Vec<(Rational, usize)>> {
    let root = (integer(bits), integer(bits)).prop_map(|(n, d)| Rational::new(n - 1, d));
    vec((root, 1..4usize), 0..=most)
}

fn monic_modulo_a_small_prime() -> impl Strategy<Value = (u32, Vec<u32>)> {
    select(vec![3u32, 7, 101]).prop_flat_map(|prime| {
        vec(0..prime, 0..12).prop_map(move |lower| (prime, [lower, vec![1]].concat()))
    })
}

/// Irreducible by Eisenstein's criterion at 2, once the content in the variable is removed.
fn eisenstein(n: usize, variable: usize, bits: u32) -> impl Strategy<Value = Polynomial> {
    let twice = |polynomial: &Polynomial| polynomial.scale(&2.into());
    let odd = sparse(n, 2, 2, bits).prop_map(move |polynomial| {
        let free = polynomial.leading_coefficient_in(variable);
        &twice(&free) + &Polynomial::one(n)
    });

    let parts = (uniform2(odd), sparse(n, 3, 1, bits), 3..6u32);
    parts.prop_map(move |([leading, trailing], middle, degree)| {
        let x = Polynomial::variable(n, variable);
        let lower = &(&x * &middle) + &trailing;
        let factor = &(&leading * &x.pow(degree)) + &twice(&lower);
        let content = factor.content_in(variable);
        factor.divide_exactly(&content).primitive_part()
    })
}

fn irreducibles_with_multiplicities() -> impl Strategy<Value = Vec<(Polynomial, usize)>> {
    (1..5usize).prop_flat_map(|n| {
        let shape = (0..n, select(vec![2, 40]));
        let factor = shape.prop_flat_map(move |(variable, bits)| eisenstein(n, variable, bits));
        vec((factor, select(vec![1, 1, 1, 1, 2])), 1..4)
    })
}

fn univariate(coefficients: &[i64]) -> Polynomial {
    let coefficients: Vec<BigInt> = coefficients.iter().map(|&c| c.into()).collect();
    Polynomial::from_dense(1, 0, &coefficients)
}

fn product<'a>(
    variable_count: usize,
    factors: impl IntoIterator<Item = &'a Polynomial>,
) -> Polynomial {
    let one = Polynomial::one(variable_count);
    factors.into_iter().fold(one, |product, f| &product * f)
}

/// The minimal polynomial of `shift` plus the sum of the square roots of the primes.
fn swinnerton_dyer(primes: &[i64], shift: i64) -> Polynomial {
    let [x, y] = [0, 1].map(|i| Polynomial::variable(2, i));
    let mut polynomial = univariate(&[-shift, 1]);
    for &prime in primes {
        let conjugates = &(&x - &y).pow(2) - &Polynomial::constant(2, prime.into());
        let resultant = polynomial.rename(2, &[1]).resultant(&conjugates, 1);
        polynomial = resultant.rename(1, &[0, 0]);
    }
    polynomial
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn products_agree_with_the_definition_and_divide_back([a, b] in two_factors()) {
        let n = a.variable_count();
        let mut terms = Vec::new();
        for (left, c) in a.terms() {
            for (right, d) in b.terms() {
                let monomial = left.iter().zip(right).map(|(i, j)| i + j).collect();
                terms.push((monomial, c * d));
            }
        }

        let product = &a * &b;
        prop_assert_eq!(&product, &Polynomial::from_terms(n, terms));
        prop_assert_eq!(product.divide(&b), Some(a));
        prop_assert!(b.is_constant() || (&product + &Polynomial::one(n)).divide(&b).is_none());
    }

    #[test]
    fn a_planted_gcd_is_found(
        (common, a, c) in (1..6usize)
            .prop_flat_map(|n| (vec(assorted(n), 1..=2), assorted(n), assorted(n))),
    ) {
        let n = a.variable_count();
        let g = product(n, &common);
        let coprime = &(&a * &c) + &Polynomial::one(n);
        let (left, right) = (&g * &a, &g * &coprime);

        let (gcd, left_rest, right_rest) = left.gcd_and_cofactors(&right);
        prop_assert_eq!(&gcd, &g.with_positive_sign());
        prop_assert_eq!((&gcd * &left_rest, &gcd * &right_rest), (left, right));
    }
}

#[test]
fn the_first_primes_may_be_unlucky() {
    let unlucky: BigInt = modular::large_moduli()
        .take(3)
        .map(|modulus| BigInt::from(modulus.prime))
        .product();
    let (x, constant) = (Polynomial::variable(1, 0), Polynomial::constant(1, unlucky));
    let one = Polynomial::one(1);
    for g in [
        &(&constant * &x) + &one,
        &(&x.pow(2) + &(&constant * &x)) + &one,
    ] {
        let (a, b) = (&x + &one, &(&x + &one) + &constant);
        assert_eq!((&g * &a).gcd(&(&g * &b)), g);
        assert_eq!(product(1, [&g, &a, &b]).factor().len(), 3);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn rational_functions_form_a_differential_field([f, g, h] in three_fractions()) {
        prop_assert_eq!(&(&f + &g) * &h, &(&f * &h) + &(&g * &h));
        prop_assert_eq!(&(&(&f - &g) + &g) / &h, &f * &h.inverse());
        prop_assert_eq!(&f + &-&f, RationalFunction::constant(3, &Rational::ZERO));

        let leibniz = &(&f.derivative(1) * &g) + &(&f * &g.derivative(1));
        prop_assert_eq!((&f * &g).derivative(1), leibniz);
    }

    #[test]
    fn resultants_are_products_of_differences_of_roots(
        k in 1..4u32,
        left in monomial_roots(),
        right in monomial_roots(),
    ) {
        // A polynomial in x^k has a defective subresultant sequence, and
        // Res(f(x^k), g(x^k)) = Res(f, g)^k.
        let x = Polynomial::variable(2, 0).pow(k);
        let [f, g] = [&left, &right].map(|roots| {
            let factors: Vec<_> = roots.iter().map(|[a, r]| &(a * &x) - r).collect();
            product(2, &factors)
        });

        let mut differences = Vec::new();
        for [a, r] in &left {
            differences.extend(right.iter().map(|[b, s]| &(b * r) - &(a * s)));
        }
        prop_assert_eq!(f.resultant(&g, 0), product(2, &differences).pow(k));
    }

    #[test]
    fn roots_modulo_a_small_prime_agree_with_a_search(
        (prime, coefficients) in monic_modulo_a_small_prime(),
    ) {
        let value = |x: u32| coefficients.iter().rfold(0, |value, c| (value * x + c) % prime);
        let roots: Vec<u32> = (0..prime).filter(|&x| value(x) == 0).collect();
        prop_assert_eq!(roots_modulo(&coefficients, prime), roots);
    }
}

fn assert_roots_are_found(roots: Vec<(Rational, usize)>) {
    let mut planted = BTreeMap::new();
    let mut polynomial = swinnerton_dyer(&[2, 3, 5], 0);
    for (root, multiplicity) in roots {
        let factor = Polynomial::from_dense(1, 0, &[-root.numerator(), root.denominator()]);
        polynomial = &polynomial * &factor.pow(multiplicity as u32);
        *planted.entry(root).or_insert(0) += multiplicity;
    }

    let mut found = BTreeMap::new();
    for (factor, multiplicity) in polynomial.factor() {
        if let [constant, leading] = &factor.to_dense()[..] {
            found.insert(Rational::new(-constant, leading.clone()), multiplicity);
        }
    }
    assert_eq!(found, planted);
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn planted_roots_are_found(
        single in roots_with_multiplicities(1, 1),
        small in roots_with_multiplicities(5, 2),
        long in roots_with_multiplicities(6, 300),
        many in roots_with_multiplicities(60, 12),
    ) {
        for roots in [Vec::new(), single, small, long, many] {
            assert_roots_are_found(roots);
        }
    }
}

#[test]
fn there_is_a_cyclotomic_factor_for_each_divisor() {
    let (x, one) = (Polynomial::variable(1, 0), Polynomial::one(1));
    let divisor_count = |n: u32| (1..=n).filter(|&d| n.is_multiple_of(d)).count();
    let assert_factor_count = |polynomial: Polynomial, count: usize| {
        let factors = polynomial.factor();
        assert_eq!(factors.len(), count);
        assert_eq!(product(1, factors.iter().map(|(f, _)| f)), polynomial);
    };

    // Only the powers of x itself are known by their form; the others go through the lattice.
    for base in [&x, &(&x + &one)] {
        for n in (1..40).chain([105, 120]) {
            let power = base.pow(n);
            assert_factor_count(&power - &one, divisor_count(n));
            assert_factor_count(&power + &one, divisor_count(2 * n) - divisor_count(n));
        }
    }
}

#[test]
fn swinnerton_dyer_polynomials_are_irreducible() {
    let large = swinnerton_dyer(&[2, 3, 5, 7, 11, 13], 1);
    assert_eq!(large.factor(), [(large.clone(), 1)]);
    let mut factors = [([2, 3, 5, 7], 0), ([2, 3, 5, 11], 0), ([2, 3, 5, 7], 1)]
        .map(|(p, s)| swinnerton_dyer(&p, s));
    factors.sort();
    assert_eq!(
        product(1, &factors).factor(),
        factors.map(|factor| (factor, 1))
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn resultants_are_multiplicative([f, g, h] in uniform3(sparse(1, 4, 9, 3))) {
        let separately = &f.resultant(&h, 0) * &g.resultant(&h, 0);
        prop_assert_eq!((&f * &g).resultant(&h, 0), separately);
    }

    #[test]
    fn eisenstein_factors_are_found(factors in irreducibles_with_multiplicities()) {
        let mut polynomial = Polynomial::constant(factors[0].0.variable_count(), (-6).into());
        let mut planted = BTreeMap::new();
        for (factor, multiplicity) in factors {
            polynomial = &polynomial * &factor.pow(multiplicity as u32);
            *planted.entry(factor).or_insert(0) += multiplicity;
        }
        prop_assert_eq!(polynomial.factor(), Vec::from_iter(planted));
    }
}

//! Seeded identities, and factorisations that a theorem gives.

use num_bigint::BigInt;

use super::*;
use crate::arith::Rational;

type Random = fastrand::Rng;

fn integer(random: &mut Random, bits: u32) -> BigInt {
    let magnitude = (0..bits).fold(BigInt::ZERO, |number, _| {
        2 * number + u8::from(random.bool())
    }) + 1u8;
    if random.bool() { magnitude } else { -magnitude }
}

fn sparse(
    random: &mut Random,
    variable_count: usize,
    term_count: usize,
    degree: u32,
    bits: u32,
) -> Polynomial {
    loop {
        let term = |_| {
            (
                (0..variable_count).map(|_| random.u32(..=degree)).collect(),
                integer(random, bits),
            )
        };
        let polynomial = Polynomial::from_terms(variable_count, (0..term_count).map(term));
        if !polynomial.is_zero() {
            return polynomial;
        }
    }
}

fn assorted(random: &mut Random, variable_count: usize) -> Polynomial {
    let (term_count, degree, bits) = (
        random.usize(1..7),
        random.u32(1..4),
        [1, 3, 30, 62, 150][random.usize(..5)],
    );
    sparse(random, variable_count, term_count, degree, bits)
}

fn univariate(coefficients: &[i64]) -> Polynomial {
    Polynomial::from_dense(
        1,
        0,
        &coefficients.iter().map(|&c| c.into()).collect::<Vec<_>>(),
    )
}

fn product<'a>(
    variable_count: usize,
    factors: impl IntoIterator<Item = &'a Polynomial>,
) -> Polynomial {
    factors
        .into_iter()
        .fold(Polynomial::one(variable_count), |product, factor| {
            &product * factor
        })
}

/// The minimal polynomial of `shift` plus the sum of the square roots of the primes.
fn swinnerton_dyer(primes: &[i64], shift: i64) -> Polynomial {
    let [x, y] = [0, 1].map(|i| Polynomial::variable(2, i));
    primes
        .iter()
        .fold(univariate(&[-shift, 1]), |polynomial, &prime| {
            let conjugates = &(&x - &y).pow(2) - &Polynomial::constant(2, prime.into());
            polynomial
                .rename(2, &[1])
                .resultant(&conjugates, 1)
                .rename(1, &[0, 0])
        })
}

#[test]
fn products_agree_with_the_definition_and_divide_back() {
    let random = &mut Random::with_seed(1);
    for _ in 0..400 {
        let (n, degree) = (random.usize(..8), [1, 4, 1000, 1 << 29][random.usize(..4)]);
        let [a, b] = [(); 2].map(|()| {
            let (term_count, bits) = (
                random.usize(1..12),
                [2, 61, 63, 64, 200, 1500][random.usize(..6)],
            );
            sparse(random, n, term_count, degree, bits)
        });
        let pairs = a.terms().flat_map(|s| b.terms().map(move |t| (s, t)));
        let terms =
            pairs.map(|(s, t)| (s.0.iter().zip(t.0).map(|(i, j)| i + j).collect(), s.1 * t.1));
        let product = &a * &b;
        assert_eq!(product, Polynomial::from_terms(n, terms));
        assert_eq!(product.divide(&b), Some(a));
        assert!(b.is_constant() || (&product + &Polynomial::one(n)).divide(&b).is_none());
    }
}

#[test]
fn a_planted_gcd_is_found() {
    let random = &mut Random::with_seed(2);
    for _ in 0..600 {
        let n = random.usize(1..6);
        let [g, a, c] = [(); 3].map(|()| assorted(random, n));
        let g = if random.bool() {
            &g * &assorted(random, n)
        } else {
            g
        };
        let coprime = &(&a * &c) + &Polynomial::one(n);
        let (left, right) = (&g * &a, &g * &coprime);
        let (gcd, left_rest, right_rest) = left.gcd_and_cofactors(&right);
        assert_eq!(gcd, g.with_positive_sign());
        assert_eq!((&gcd * &left_rest, &gcd * &right_rest), (left, right));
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

#[test]
fn rational_functions_form_a_differential_field() {
    let random = &mut Random::with_seed(3);
    for _ in 0..100 {
        let pool = [(); 4].map(|()| sparse(random, 3, 3, 1, 2));
        let mut pick = || &pool[random.usize(..4)] * &pool[random.usize(..4)];
        let [f, g, h] = [(); 3].map(|()| RationalFunction::new(pick(), pick()));
        assert_eq!(&(&f + &g) * &h, &(&f * &h) + &(&g * &h));
        assert_eq!(&(&(&f - &g) + &g) / &h, &f * &h.inverse());
        assert_eq!(
            (&f * &g).derivative(1),
            &(&f.derivative(1) * &g) + &(&f * &g.derivative(1))
        );
        assert_eq!(&f + &-&f, RationalFunction::constant(3, &Rational::ZERO));
    }
}

#[test]
fn resultants_are_products_of_differences_of_roots() {
    let random = &mut Random::with_seed(4);
    for _ in 0..100 {
        // A polynomial in x^k has a defective subresultant sequence, and Res(f(x^k),
        // g(x^k)) = Res(f, g)^k.
        let k = random.u32(1..4);
        let x = Polynomial::variable(2, 0).pow(k);
        let [left, right] = [(); 2].map(|()| {
            let count = random.usize(..5);
            (0..count)
                .map(|_| [(); 2].map(|()| sparse(random, 1, 1, 1, 2).rename(2, &[1])))
                .collect::<Vec<_>>()
        });
        let expand = |roots: &[[Polynomial; 2]]| {
            product(
                2,
                &roots
                    .iter()
                    .map(|[scale, root]| &(scale * &x) - root)
                    .collect::<Vec<_>>(),
            )
        };
        let differences: Vec<_> = left
            .iter()
            .flat_map(|[a, r]| right.iter().map(move |[b, s]| &(b * r) - &(a * s)))
            .collect();
        assert_eq!(
            expand(&left).resultant(&expand(&right), 0),
            product(2, &differences).pow(k)
        );
    }
}

#[test]
fn resultants_are_multiplicative() {
    let random = &mut Random::with_seed(5);
    for _ in 0..200 {
        let [f, g, h] = [(); 3].map(|()| sparse(random, 1, 3, 9, 3));
        assert_eq!(
            (&f * &g).resultant(&h, 0),
            &f.resultant(&h, 0) * &g.resultant(&h, 0)
        );
    }
}

#[test]
fn planted_roots_are_found() {
    let random = &mut Random::with_seed(6);
    for (count, bits) in [(0, 1), (1, 1), (5, 2), (6, 300), (60, 12)] {
        let mut expected = std::collections::BTreeMap::new();
        let mut polynomial = swinnerton_dyer(&[2, 3, 5], 0);
        for _ in 0..count {
            let root = Rational::new(integer(random, bits) - 1, integer(random, bits));
            let multiplicity = random.usize(1..4);
            let factor = Polynomial::from_dense(1, 0, &[-root.numerator(), root.denominator()]);
            polynomial = &polynomial * &factor.pow(multiplicity as u32);
            *expected.entry(root).or_insert(0) += multiplicity;
        }
        let linear = polynomial
            .factor()
            .into_iter()
            .filter(|(factor, _)| factor.degree(0) == 1);
        let root = |factor: Polynomial| {
            Rational::new(-&factor.to_dense()[0], factor.leading_coefficient().clone())
        };
        assert_eq!(
            expected,
            linear
                .map(|(factor, multiplicity)| (root(factor), multiplicity))
                .collect()
        );
    }
}

#[test]
fn roots_modulo_a_small_prime_agree_with_a_search() {
    let random = &mut Random::with_seed(7);
    for prime in [3, 7, 101].repeat(30) {
        let coefficients: Vec<u32> = (0..random.usize(..12))
            .map(|_| random.u32(..prime))
            .chain([1])
            .collect();
        let is_root = |x: &u32| {
            coefficients
                .iter()
                .rev()
                .fold(0, |value, c| (value * x + c) % prime)
                == 0
        };
        assert_eq!(
            roots_modulo(&coefficients, prime),
            (0..prime).filter(is_root).collect::<Vec<_>>()
        );
    }
}

#[test]
fn there_is_a_cyclotomic_factor_for_each_divisor() {
    let (x, one) = (Polynomial::variable(1, 0), Polynomial::one(1));
    // Only the powers of x itself are known by their form; the others go through the lattice.
    for (base, n) in [&x, &(&x + &one)]
        .into_iter()
        .flat_map(|base| (1..40).chain([105, 120]).map(move |n| (base, n)))
    {
        let divisor_count = |n: u32| (1..=n).filter(|&d| n.is_multiple_of(d)).count();
        let (difference, sum) = (&base.pow(n) - &one, &base.pow(n) + &one);
        for (polynomial, count) in [
            (difference, divisor_count(n)),
            (sum, divisor_count(2 * n) - divisor_count(n)),
        ] {
            let factors = polynomial.factor();
            assert_eq!(factors.len(), count);
            assert_eq!(
                product(1, factors.iter().map(|(factor, _)| factor)),
                polynomial
            );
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

#[test]
fn eisenstein_factors_are_found() {
    let random = &mut Random::with_seed(8);
    for _ in 0..200 {
        let n = random.usize(1..5);
        let mut expected = std::collections::BTreeMap::new();
        for _ in 0..random.usize(1..4) {
            // Irreducible by Eisenstein's criterion at 2, once the content in the variable is
            // removed.
            let (variable, bits) = (random.usize(..n), [2, 40][random.usize(..2)]);
            let (x, one) = (Polynomial::variable(n, variable), Polynomial::one(n));
            let mut odd = || {
                let free = sparse(random, n, 2, 2, bits).leading_coefficient_in(variable);
                &free.scale(&2.into()) + &one
            };
            let (leading, trailing) = (odd(), odd());
            let middle = &x * &sparse(random, n, 3, 1, bits);
            let factor =
                &(&leading * &x.pow(random.u32(3..6))) + &(&middle + &trailing).scale(&2.into());
            let factor = factor
                .divide_exactly(&factor.content_in(variable))
                .primitive_part();
            *expected.entry(factor).or_insert(0) += 1 + usize::from(random.usize(..5) == 0);
        }
        let powers: Vec<_> = expected
            .iter()
            .map(|(factor, &k)| factor.pow(k as u32))
            .collect();
        assert_eq!(
            product(n, &powers).scale(&(-6).into()).factor(),
            expected.into_iter().collect::<Vec<_>>()
        );
    }
}

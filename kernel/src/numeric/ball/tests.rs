//! Balls contain the truth.

use super::*;
use crate::arith::Rational;

/// To 60 places, from mpmath.
const PI: &str = "3.141592653589793238462643383279502884197169399375105820974944";
const E: &str = "2.718281828459045235360287471352662497757247093699959574966967";
const LOG_2: &str = "0.693147180559945309417232121458176568075500134360255254120680";
const SIN_1: &str = "0.841470984807896506652502321630298999622563060798371065672751";

fn holds(ball: &Real, number: &Rational) -> bool {
    let [low, high] = ball.ends();
    low <= *number && *number <= high
}

fn random_number(random: &mut fastrand::Rng) -> Rational {
    Rational::new(
        random.i64(-1 << 40..1 << 40),
        random.i64(1..1 << 40) >> random.u32(..40) | 1,
    )
}

#[test]
fn arithmetic_holds_the_exact_result_for_every_end() {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut ball = || {
            let blur = Magnitude::new(random.f64().round() * random.f64(), -random.i64(0..100));
            Real::rational(&random_number(random), random.u64(2..150)).widened(blur)
        };
        let (a, b) = (ball(), ball());
        for (p, q) in a.ends().iter().flat_map(|p| b.ends().map(|q| (p, q))) {
            assert!(
                holds(&(&a + &b), &(p + &q))
                    && holds(&(&a - &b), &(p - &q))
                    && holds(&(&a * &b), &(p * &q))
            );
            assert!(
                a.divide(&b)
                    .is_none_or(|quotient| holds(&quotient, &(p / &q)))
            );
            assert!(holds(&a.abs(), &p.abs()) && holds(&(&a * &a).sqrt(), &p.abs()));
        }
    }
}

#[test]
fn known_constants_have_their_digits_at_every_precision() {
    for precision in (8..190).step_by(7) {
        let one = Ball::one().with_precision(precision);
        let logarithm = one.clone().shifted(1).log().unwrap();
        for (ball, digits) in [
            (Ball::pi(precision), PI),
            (one.exp(), E),
            (logarithm, LOG_2),
            (one.cos_sin().1, SIN_1),
        ] {
            let truth = Rational::new(
                digits
                    .replace('.', "")
                    .parse::<num_bigint::BigInt>()
                    .unwrap(),
                1,
            );
            assert!(
                holds(&ball.re, &(&truth / &Rational::from(10).pow(60)))
                    && ball.has_bits(precision - 5)
            );
            let shown = ball.certain_digits().0;
            assert!(
                digits.starts_with(&shown) && shown.len() as u64 >= precision / 4 - 2,
                "{shown}"
            );
        }
    }
}

#[test]
fn the_functions_satisfy_their_identities() {
    let random = &mut fastrand::Rng::with_seed(2);
    for round in 0..200 {
        let precision = random.u64(64..700);
        let mut part =
            || Real::rational(&Rational::new(random.i64(-9000..9000) | 1, 999), precision);
        let z = Ball {
            re: part(),
            im: if round % 2 == 0 {
                part()
            } else {
                Real::default()
            },
        };
        let (cos, sin) = z.cos_sin();
        let pairs = [
            (z.log().unwrap().exp(), &z),
            (z.sqrt().pow(2), &z),
            (&cos.pow(2) + &sin.pow(2), &Ball::one()),
        ];
        for (computed, expected) in pairs {
            assert!(
                (&computed - expected).may_be_zero() && computed.has_bits(precision - 40),
                "{z}"
            );
        }
    }
}

#[test]
fn gamma_satisfies_the_reflection_formula() {
    for a in [
        Rational::new(1, 2),
        Rational::new(1, 3),
        Rational::new(-17, 5),
    ] {
        let product =
            &Ball::reciprocal_gamma(&a, 300) * &Ball::reciprocal_gamma(&(&Rational::ONE - &a), 300);
        let difference =
            &(&product * &Ball::pi(300)) - &(&Ball::pi(300) * &Ball::rational(&a, 300)).cos_sin().1;
        assert!(difference.may_be_zero() && difference.radius().exponent() < -270);
    }
}

#[test]
fn only_certain_digits_print() {
    let ball = |numerator: i64, denominator: i64, radius: f64| {
        Ball::rational(&Rational::new(numerator, denominator), 64)
            .widened(Magnitude::new(radius, 0), true)
            .to_string()
    };
    assert_eq!(ball(2, 3, 1e-6), "0.66666 ± 8e-6");
    assert_eq!(ball(-1, 1, 1.5e-6), "-1.00000 ± 2e-6");
    assert_eq!(ball(3, 2, 0.0015), "1.50 ± 2e-3");
    assert_eq!(ball(1, 1000, 0.2), "0 ± 3e-1");
    assert_eq!(ball(-3, 8, 0.0), "-0.375");
    assert_eq!(ball(1_234_567, 1, 100.0), "1.234e6 ± 7e2");
}

#[test]
fn long_integer_roots_are_floors() {
    for exponent in [700, 1301, 5000] {
        let root = num_bigint::BigInt::from(3).pow(exponent);
        let square = &root * &root;
        assert_eq!(super::real::integer_sqrt(&square), root);
        assert_eq!(super::real::integer_sqrt(&(&square + &root * 2)), root);
        assert_eq!(super::real::integer_sqrt(&(square - 1)), root - 1);
    }
}

//! Balls contain the truth.

use num_bigint::BigInt;
use proptest::option;
use proptest::prelude::*;

use super::*;
use crate::arith::Rational;
use crate::control::testing::seeded;

/// To 60 places, from mpmath.
const PI: &str = "3.141592653589793238462643383279502884197169399375105820974944";
const E: &str = "2.718281828459045235360287471352662497757247093699959574966967";
const LOG_2: &str = "0.693147180559945309417232121458176568075500134360255254120680";
const SIN_1: &str = "0.841470984807896506652502321630298999622563060798371065672751";

fn holds(ball: &Real, number: &Rational) -> bool {
    let [low, high] = ball.ends();
    low <= *number && *number <= high
}

fn number() -> impl Strategy<Value = Rational> {
    let denominator = (1..1i64 << 40, 0..40u32).prop_map(|(long, shift)| long >> shift | 1);
    (-1i64 << 40..1 << 40, denominator).prop_map(|(n, d)| Rational::new(n, d))
}

/// Half of them have no error but that of rounding.
fn real_ball() -> impl Strategy<Value = Real> {
    let blur = (0.0..1.0, 0..100i64).prop_map(|(size, bits)| Magnitude::new(size, -bits));
    (number(), 2..150u64, option::of(blur)).prop_map(|(number, precision, blur)| {
        Real::rational(&number, precision).widened(blur.unwrap_or_default())
    })
}

/// Not zero, and about 9 at most in absolute value.
fn moderate_number() -> impl Strategy<Value = Rational> {
    (-9000..9000i64).prop_map(|numerator| Rational::new(numerator | 1, 999))
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn arithmetic_holds_the_exact_result_for_every_end(a in real_ball(), b in real_ball()) {
        for (p, q) in a.ends().iter().flat_map(|p| b.ends().map(|q| (p, q))) {
            prop_assert!(holds(&(&a + &b), &(p + &q)));
            prop_assert!(holds(&(&a - &b), &(p - &q)));
            prop_assert!(holds(&(&a * &b), &(p * &q)));
            if let Some(quotient) = a.divide(&b) {
                prop_assert!(holds(&quotient, &(p / &q)));
            }
            prop_assert!(holds(&a.abs(), &p.abs()));
            prop_assert!(holds(&(&a * &a).sqrt(), &p.abs()));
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
            let scaled: BigInt = digits.replace('.', "").parse().unwrap();
            let truth = Rational::new(scaled, BigInt::from(10).pow(60));
            assert!(holds(&ball.re, &truth));
            assert!(ball.has_bits(precision - 5));

            let (shown, _) = ball.certain_digits();
            assert!(digits.starts_with(&shown), "{shown}");
            assert!(shown.len() as u64 >= precision / 4 - 2, "{shown}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_functions_satisfy_their_identities(
        re in moderate_number(),
        im in option::of(moderate_number()),
        precision in 64..700u64,
    ) {
        let z = Ball {
            re: Real::rational(&re, precision),
            im: im.map_or_else(Real::default, |im| Real::rational(&im, precision)),
        };
        let (cos, sin) = z.cos_sin();

        let pairs = [
            (z.log().unwrap().exp(), &z),
            (z.sqrt().pow(2), &z),
            (&cos.pow(2) + &sin.pow(2), &Ball::one()),
        ];
        for (computed, expected) in pairs {
            prop_assert!((&computed - expected).may_be_zero());
            prop_assert!(computed.has_bits(precision - 40));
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
        let pi = Ball::pi(300);
        let mirrored = &Rational::ONE - &a;
        let product = &Ball::reciprocal_gamma(&a, 300) * &Ball::reciprocal_gamma(&mirrored, 300);
        let (_, sine) = (&pi * &Ball::rational(&a, 300)).cos_sin();

        let difference = &(&product * &pi) - &sine;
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
        let root = BigInt::from(3).pow(exponent);
        let square = &root * &root;
        assert_eq!(super::real::integer_sqrt(&square), root);
        assert_eq!(super::real::integer_sqrt(&(&square + &root * 2)), root);
        assert_eq!(super::real::integer_sqrt(&(square - 1)), root - 1);
    }
}

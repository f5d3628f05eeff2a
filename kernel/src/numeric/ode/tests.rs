//! Analytic continuation against identities and closed forms.

use proptest::array::{uniform3, uniform4};
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::arith::Rational;
use crate::control::testing::seeded;
use crate::numeric::algebraic::{complex_roots, sparse};
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Accuracy, Ball, GaussianRational, Magnitude, Point};

fn ode(coefficients: &[&[i64]]) -> Ode {
    let function = |a: &&[i64]| sparse(a.iter().map(|&c| c.into())).into();
    Ode::new(&coefficients.iter().map(function).collect::<Vec<_>>())
}

fn point(re: i64, im: i64, denominator: i64) -> Point {
    Point::Rational(GaussianRational {
        re: Rational::new(re, denominator),
        im: Rational::new(im, denominator),
    })
}

fn assert_overlap(a: &Columns, b: &Columns) {
    for (a, b) in a.iter().flatten().zip(b.iter().flatten()) {
        assert!((a - b).may_be_zero(), "{a} is not {b}");
    }
}

/// The coefficients of an equation of order 1 to 3.
fn cubics() -> impl Strategy<Value = Vec<[i64; 4]>> {
    vec(uniform4(-9..10i64), 2..5)
}

/// Changes the leading coefficient so that it has no root in the unit disc.
fn regular_in_the_unit_disc(mut cubics: Vec<[i64; 4]>) -> Ode {
    cubics.last_mut().unwrap()[0] = 28;
    ode(&cubics.iter().map(|cubic| &cubic[..]).collect::<Vec<_>>())
}

fn point_in_the_unit_disc() -> impl Strategy<Value = Point> {
    (-7..8i64, -7..8i64).prop_map(|(re, im)| point(re, im, 10))
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_loop_around_no_singularity_gives_the_identity(
        cubics in cubics(),
        [a, b, c] in uniform3(point_in_the_unit_disc()),
        digits in 5..80u64,
    ) {
        let ode = regular_in_the_unit_disc(cubics);
        let path = [a.clone(), b, c, a];

        let matrix = ode.transition_matrix(&path, Accuracy::digits(digits)).unwrap();
        assert_overlap(&matrix, &linear::identity(ode.order()));
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    /// Without the padding that a result gets, so that the bounds themselves are tested.
    #[test]
    fn rough_bounds_hold_the_precise_result(cubics in cubics()) {
        let ode = regular_in_the_unit_disc(cubics);
        let roots = complex_roots(ode.leading_coefficient());
        let nearest = roots.iter().min_by_key(|root| root.ball(64).abs().midpoint());
        prop_assume!(nearest.is_some());

        let start = ode.site(&point(0, 0, 1)).unwrap();
        let end = ode.site(nearest.unwrap()).unwrap();
        let mut route = Route::for_ode(&ode);
        route.extend(&start, &end, Some(Magnitude::power_of_two(-10)));

        let identity = linear::identity(ode.order());
        let precise = route.carry(identity.clone(), 200).unwrap();
        let first_column = route.carry(identity[..1].to_vec(), 400).unwrap();
        let rough = route.carry(identity, 24).unwrap();
        assert_overlap(&rough, &precise);
        assert_overlap(&first_column, &precise);
    }
}

#[test]
fn homotopic_paths_overlap_and_others_do_not() {
    // Legendre's equation for the elliptic integrals, singular at 0 and 1.
    let legendre = ode(&[&[-1], &[4, -8], &[0, 4, -4]]);
    let through = |middle: &[Point]| {
        let path = [&[point(0, 0, 1)], middle, &[point(2, 0, 1)]].concat();
        let matrix = legendre.transition_matrix(&path, Accuracy::digits(40));
        matrix.unwrap()
    };

    let above = through(&[point(1, 1, 1)]);
    let also_above = through(&[point(1, 0, 3), point(100, 1, 100), point(5, 7, 2)]);
    let below = through(&[point(1, -1, 1)]);
    assert_overlap(&above, &also_above);
    assert!(!(&above[1][0] - &below[1][0]).may_be_zero());
}

#[test]
fn thousands_of_digits_agree_with_the_elementary_functions() {
    let accuracy = Accuracy::digits(3000);
    let precision = accuracy.bits() + 64;
    let path = [point(0, 0, 1), point(1, 0, 1)];
    let transition = |ode: Ode| ode.transition_matrix(&path, accuracy).unwrap();

    let e = transition(ode(&[&[-1], &[1]]));
    assert_overlap(&e, &vec![vec![Ball::one().with_precision(precision).exp()]]);

    // 1/(1 + x) has the integral log 2.
    let integrals = transition(ode(&[&[], &[1], &[1, 1]]));
    let logarithm = Ball::integer(2).with_precision(precision).log().unwrap();
    assert!((&integrals[1][0] - &logarithm).may_be_zero());
}

//! Analytic continuation against identities and closed forms.

use super::*;
use crate::arith::Rational;
use crate::numeric::algebraic::{complex_roots, sparse};
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Accuracy, Ball, GaussianRational, Point};

fn ode(coefficients: &[&[i64]]) -> Ode {
    Ode::new(
        &coefficients
            .iter()
            .map(|a| sparse(a.iter().map(|&c| c.into())).into())
            .collect::<Vec<_>>(),
    )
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

fn random_ode(random: &mut fastrand::Rng) -> Ode {
    let order = random.usize(1..4);
    let mut coefficients: Vec<Vec<i64>> = (0..=order)
        .map(|_| (0..4).map(|_| random.i64(-9..10)).collect())
        .collect();
    // The leading coefficient has no root in the unit disc.
    coefficients[order][0] = 28;
    ode(&coefficients.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

#[test]
fn a_loop_around_no_singularity_gives_the_identity() {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        let (ode, accuracy) = (random_ode(random), Accuracy::digits(random.u64(5..80)));
        let mut path: Vec<Point> = (0..3)
            .map(|_| point(random.i64(-7..8), random.i64(-7..8), 10))
            .collect();
        path.push(path[0].clone());
        assert_overlap(
            &ode.transition_matrix(&path, accuracy).unwrap(),
            &linear::identity(ode.order()),
        );
    }
}

/// Without the padding that a result gets, so that the bounds themselves are tested.
#[test]
fn rough_bounds_hold_the_precise_result() {
    let random = &mut fastrand::Rng::with_seed(2);
    for _ in 0..25 {
        let ode = random_ode(random);
        let Some(root) = complex_roots(ode.leading_coefficient())
            .into_iter()
            .min_by_key(|root| root.ball(64).abs().midpoint())
        else {
            continue;
        };
        let mut route = Route::for_ode(&ode);
        let clearance = Some(crate::numeric::Magnitude::power_of_two(-10));
        route.extend(
            &ode.site(&point(0, 0, 1)).unwrap(),
            &ode.site(&root).unwrap(),
            clearance,
        );
        let precise = route.carry(linear::identity(ode.order()), 200).unwrap();
        assert_overlap(
            &route.carry(linear::identity(ode.order()), 24).unwrap(),
            &precise,
        );
        assert_overlap(
            &route
                .carry(vec![linear::identity(ode.order()).remove(0)], 400)
                .unwrap(),
            &precise,
        );
    }
}

#[test]
fn homotopic_paths_overlap_and_others_do_not() {
    // Legendre's equation for the elliptic integrals, singular at 0 and 1.
    let legendre = ode(&[&[-1], &[4, -8], &[0, 4, -4]]);
    let through = |middle: &[Point]| {
        let path = [&[point(0, 0, 1)], middle, &[point(2, 0, 1)]].concat();
        legendre
            .transition_matrix(&path, Accuracy::digits(40))
            .unwrap()
    };
    let above = through(&[point(1, 1, 1)]);
    assert_overlap(
        &above,
        &through(&[point(1, 0, 3), point(100, 1, 100), point(5, 7, 2)]),
    );
    assert!(!(&above[1][0] - &through(&[point(1, -1, 1)])[1][0]).may_be_zero());
}

#[test]
fn thousands_of_digits_agree_with_the_elementary_functions() {
    let (accuracy, path) = (Accuracy::digits(3000), [point(0, 0, 1), point(1, 0, 1)]);
    let precision = accuracy.bits() + 64;
    let e = ode(&[&[-1], &[1]])
        .transition_matrix(&path, accuracy)
        .unwrap();
    assert_overlap(&e, &vec![vec![Ball::one().with_precision(precision).exp()]]);
    // 1/(1 + x) has the integral log 2.
    let logarithm = ode(&[&[], &[1], &[1, 1]])
        .transition_matrix(&path, accuracy)
        .unwrap();
    assert!(
        (&logarithm[1][0] - &Ball::integer(2).with_precision(precision).log().unwrap())
            .may_be_zero()
    );
}

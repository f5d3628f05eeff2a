//! Roots against the coefficients that they must give back.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::control::testing::seeded;
use crate::numeric::Ball;
use crate::poly::Polynomial;

fn assert_roots_give_the_polynomial(polynomial: &Polynomial) {
    let roots = complex_roots(polynomial);
    let coefficients = balls(&polynomial.squarefree_part());
    assert_eq!(roots.len() + 1, coefficients.len());

    let point = Ball::integer(3).times_i();
    let mut product = coefficients[roots.len()].clone();
    for root in &roots {
        product = &product * &(&point - &root.ball(400));
    }
    assert!((&product - &point.plug_into(&coefficients)).may_be_zero());
    assert!(product.has_bits(350));

    let real = real_roots(polynomial);
    assert!(roots.starts_with(&real));
    assert!(!roots[real.len()..].iter().any(Point::is_real));
    for pair in real.windows(2) {
        assert!((&pair[1].ball(900).re - &pair[0].ball(900).re).is_positive());
    }
}

fn monic() -> impl Strategy<Value = Polynomial> {
    vec(-20..20i64, 1..9).prop_map(|lower| sparse(lower.into_iter().chain([1]).map(Into::into)))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_polynomials_are_the_products_over_their_roots(p in monic(), q in monic()) {
        assert_roots_give_the_polynomial(&(&p * &q.pow(2)));
    }
}

#[test]
fn close_roots_are_told_apart() {
    // Mignotte's polynomials have two roots about 10^-66 apart: real for one sign, and conjugate
    // for the other.
    let power = Polynomial::variable(1, 0).pow(20);
    let square = sparse([(-1).into(), 1_000_000.into()]).pow(2);

    assert_eq!(real_roots(&(&power - &square)).len(), 4);
    assert_eq!(real_roots(&(&power + &square)).len(), 0);
    assert_roots_give_the_polynomial(&(&power - &square.scale(&2.into())));
    assert_roots_give_the_polynomial(&(&power + &square.scale(&2.into())));
}

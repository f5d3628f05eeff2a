//! Roots against the coefficients that they must give back.

use super::*;
use crate::numeric::Ball;
use crate::poly::Polynomial;

fn assert_roots_give_the_polynomial(polynomial: &Polynomial) {
    let (roots, coefficients) = (
        complex_roots(polynomial),
        balls(&polynomial.squarefree_part()),
    );
    assert_eq!(roots.len() + 1, coefficients.len());
    let (point, leading) = (
        Ball::integer(3).times_i(),
        coefficients[roots.len()].clone(),
    );
    let product = roots.iter().fold(leading, |product, root| {
        &product * &(&point - &root.ball(400))
    });
    assert!((&product - &point.plug_into(&coefficients)).may_be_zero() && product.has_bits(350));
    let real = real_roots(polynomial);
    assert!(roots.starts_with(&real) && !roots[real.len()..].iter().any(Point::is_real));
    assert!(
        real.windows(2)
            .all(|pair| (&pair[1].ball(900).re - &pair[0].ball(900).re).is_positive())
    );
}

#[test]
fn random_polynomials_are_the_products_over_their_roots() {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..40 {
        let mut factor = || {
            sparse(
                (0..random.usize(1..9))
                    .map(|_| random.i64(-20..20).into())
                    .chain([1.into()]),
            )
        };
        assert_roots_give_the_polynomial(&(&factor() * &factor().pow(2)));
    }
}

#[test]
fn close_roots_are_told_apart() {
    // Mignotte's polynomials have two roots about 10^-66 apart: real for one sign, and conjugate
    // for the other.
    let (power, square) = (
        Polynomial::variable(1, 0).pow(20),
        sparse([(-1).into(), 1_000_000.into()]).pow(2),
    );
    assert_eq!(
        [
            real_roots(&(&power - &square)).len(),
            real_roots(&(&power + &square)).len()
        ],
        [4, 0]
    );
    assert_roots_give_the_polynomial(&(&power - &square.scale(&2.into())));
    assert_roots_give_the_polynomial(&(&power + &square.scale(&2.into())));
}

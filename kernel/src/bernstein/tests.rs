use super::*;
use crate::arith::Rational;
use crate::modular::solve;
use crate::weyl::testing::Named;

#[test]
fn the_cusp_has_its_classical_annihilator() {
    let ring = Named::new("x y s dx dy");
    let f = ring.parse("x^2 - y^3");
    let found =
        solve!(|field| annihilator_of_powers(&ring.algebra.over(field), &[f.over(field)], &[2]));
    assert!(found.same_as(&ring.ideal("3*x*dx + 2*y*dy - 6*s, 3*y^2*dx + 2*x*dy")));
}

#[test]
fn brieskorn_curves_have_the_roots_that_their_weights_give() {
    let ring = Named::new("x y dx dy");
    for (p, q) in [(2, 2), (2, 7), (3, 3), (4, 6), (5, 7)] {
        let roots = (1..p).flat_map(|i| (1..q).map(move |j| Rational::new(-i * q - j * p, p * q)));
        let mut expected: Vec<Rational> = roots.collect();
        expected.sort();
        expected.dedup();
        expected.push((-1).into());
        expected.sort();

        let f = ring.parse(&format!("x^{p} + y^{q}"));
        assert_eq!(bernstein_sato_roots(&ring.algebra, &f), Ok(expected));
    }
}

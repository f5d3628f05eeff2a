//! The Macaulay matrix against the Gröbner basis over the exact field.

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::control::testing::seeded;
use crate::control::{Control, Settings, within};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Algebra;

/// Q(a, x, y)<dx, dy>.
fn algebra() -> Algebra {
    let mut algebra = Algebra::new(3, 0);
    for coordinate in [1, 2] {
        algebra.push_derivation(Action::DifferentiateCoefficients(coordinate));
    }
    algebra
}

fn coefficient() -> impl Strategy<Value = Scalar> {
    let term = (vec(0..2u32, 3), -3..4i64).prop_map(|(exponents, c)| (exponents, c.into()));
    vec(term, 1..3)
        .prop_map(|terms| RationalFunction::from(Polynomial::from_terms(3, terms)).into())
}

fn row(rank: usize, order: u32) -> impl Strategy<Value = Operator> {
    let monomial = (0..rank, 0..=order, 0..=order).prop_map(move |(component, i, j)| {
        let power = Monomial::one(2).in_component(component);
        power.with_exponent(0, i).with_exponent(1, j.min(order - i))
    });
    vec((monomial, coefficient()), 1..3).prop_map(Operator::sum_of_terms)
}

/// Of finite and of infinite rank, with a row to reduce.
fn problem() -> impl Strategy<Value = (Submodule, Operator)> {
    (1..=2usize).prop_flat_map(|rank| {
        let rows = vec(row(rank, 2), 1..=rank + 1);
        (
            rows.prop_map(move |rows| Submodule::new(&algebra(), rank, rows)),
            row(rank, 3),
        )
    })
}

fn at_points<T>(work: impl FnOnce() -> T) -> T {
    let settings = Settings {
        shortcuts: false,
        seed: 1,
        ..Settings::default()
    };
    Control::new(settings).run(work).unwrap()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn both_routes_give_one_basis_and_one_normal_form((system, target) in problem()) {
        let targets = [target];
        let exact = within(Duration::from_millis(100), || {
            let mut basis = system.default_groebner();
            (basis.elements(), basis.reduce_all(&targets))
        });
        prop_assume!(exact.is_some());

        let found = at_points(|| {
            let declined = || panic!("the Macaulay matrix declined");
            (reduced_basis(&system, declined), normal_forms(&system, &targets, declined))
        });
        prop_assert_eq!(Some(found), exact);
    }
}

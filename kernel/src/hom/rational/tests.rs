use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::control::testing::seeded;
use crate::control::{Control, Settings};
use crate::hom::{possible_poles, rational_solutions};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::testing::Named;
use crate::weyl::{Action, Algebra, Monomial};

/// Q(x, a)<dx>.
fn algebra() -> Algebra {
    let mut algebra = Algebra::new(2, 0);
    algebra.push_derivation(Action::DifferentiateCoefficients(0));
    algebra
}

/// The coefficient of x^j * dx^k at `[k][j]`.
type Table = Vec<Vec<i64>>;

/// Of exactly this order.
fn tables(order: usize) -> impl Strategy<Value = Table> {
    let has_order = move |table: &Table| table[order].iter().any(|&c| c != 0);
    vec(vec(prop_oneof![Just(0), -3..=3i64], 3), order + 1).prop_filter("the order", has_order)
}

fn operator(table: &Table) -> Operator {
    let coefficient = |row: &Vec<i64>| {
        let terms = row.iter().zip(0..).map(|(&c, j)| (vec![j, 0], c.into()));
        RationalFunction::from(Polynomial::from_terms(2, terms)).into()
    };
    let power = |k| Monomial::one(1).with_exponent(0, k);
    Operator::sum_of_terms((0..).map(power).zip(table.iter().map(coefficient)))
}

fn basis(source: &Submodule, target: &Submodule) -> Vec<Images> {
    let maps = maps(&Finite::new(source).unwrap(), &Finite::new(target).unwrap());
    Frame::new(&source.algebra, &maps).basis(&maps)
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The annihilator of any class P has the map 1 ↦ P.
    #[test]
    fn every_route_finds_a_planted_map(l in tables(2), p in tables(1), has_parameter: bool) {
        let algebra = algebra();
        let mut equation = operator(&l);
        if has_parameter {
            let a = algebra.constant(RationalFunction::variable(2, 1).into());
            equation = algebra.add(&equation, &a);
        }
        let target = Submodule::ideal(&algebra, [equation]);
        let source = groebner::annihilator_of_row(&target, &operator(&p));

        let maps = basis(&source, &target);
        let with_planted = [maps.clone(), vec![vec![operator(&p)]]].concat();
        prop_assert_eq!(Frame::new(&algebra, &with_planted).dimension(), maps.len());

        for (certify, shortcuts) in [(true, true), (false, false)] {
            let control = Control::new(Settings { certify, shortcuts, ..Settings::default() });
            prop_assert_eq!(&control.run(|| basis(&source, &target)).unwrap(), &maps);
        }
    }

    /// The other count comes from b-functions.
    #[test]
    fn maps_to_the_functions_are_the_rational_solutions(left in tables(1), right in tables(1)) {
        let weyl = Named::new("x dx");
        let polynomial = |table: &Table| {
            let term = |k: usize, j: usize| weyl.parse(&format!("({})*x^{j}*dx^{k}", table[k][j]));
            weyl.algebra.sum(&(0..6).map(|place| term(place / 3, place % 3)).collect::<Vec<_>>())
        };
        let product = weyl.algebra.multiply(&polynomial(&left), &polynomial(&right));
        let module = Submodule::ideal(&weyl.algebra, [product]);
        let (solutions, _) = rational_solutions(&module, &possible_poles(&module)).unwrap();

        let algebra = algebra();
        let product = algebra.multiply(&operator(&left), &operator(&right));
        let source = Submodule::ideal(&algebra, [product]);
        prop_assert_eq!(basis(&source, &algebra.polynomial_module()).len(), solutions.len());
    }
}

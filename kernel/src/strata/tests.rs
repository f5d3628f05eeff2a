//! Random families: each stratum against the plain function at its points, and the theorems against
//! the general algorithms.

use proptest::prelude::*;

use super::family::Family;
use super::variety::Variety;
use super::*;
use crate::bernstein::{BFunction, bernstein_sato_roots, with_roots};
use crate::connection::holonomic_rank;
use crate::control::testing::seeded;
use crate::control::{Control, Settings};
use crate::field::Scalar;
use crate::groebner;
use crate::weyl::testing::{Named, submodules};
use crate::weyl::{Algebra, Operator, Order, Submodule, Weight};

const PARAMETERS: [usize; 2] = [0, 1];

/// Rows over an algebra whose last two variables are the parameters a and b.
struct Sample(Submodule);

impl Sample {
    fn algebra(&self, field_variable_count: usize) -> Algebra {
        Algebra {
            field_variable_count,
            variable_count: self.0.algebra.variable_count - 2,
            ..self.0.algebra.clone()
        }
    }

    /// With the parameters in the coefficients.
    fn family(&self) -> Submodule {
        let free = Submodule::new(&self.algebra(2), self.0.rank, []);
        let whole = Variety::whole(&free.algebra, &PARAMETERS);
        let family = Family::new(&whole, &free);
        free.with_generators(self.0.generators.iter().map(|row| family.gather(row)))
    }

    fn member(&self, point: [i64; 2]) -> Submodule {
        specialized(&self.0, point).adopted_by(&self.algebra(0))
    }
}

fn specialized(rows: &Submodule, [a, b]: [i64; 2]) -> Submodule {
    let (last, number) = (rows.algebra.variable_count - 1, |n: i64| {
        Scalar::Number(n.into())
    });
    rows.specialized(last - 1, &number(a))
        .specialized(last, &number(b))
}

fn grid() -> impl Iterator<Item = [i64; 2]> {
    (-2..=2).flat_map(|a| (-1..=2).map(move |b| [a, b]))
}

/// The value of the one stratum that holds the point.
fn value_at<T>(strata: &[Stratum<T>], point: [i64; 2]) -> &T {
    let vanishes = |ideal| {
        specialized(ideal, point)
            .generators
            .iter()
            .all(Operator::is_zero)
    };
    let mut holding = strata
        .iter()
        .filter(|s| vanishes(&s.variety) && !vanishes(&s.except));
    let stratum = holding.next().expect("the strata cover the plane");
    assert!(holding.next().is_none(), "strata overlap at {point:?}");
    &stratum.value
}

/// Over the complex numbers: no stratum is empty, and no two meet.
fn assert_tidy<T>(strata: &[Stratum<T>]) {
    assert!(strata[0].variety.generators.is_empty());
    for (
        place,
        Stratum {
            variety, except, ..
        },
    ) in strata.iter().enumerate()
    {
        assert!(!groebner::are_equal(variety, except));
        assert_eq!(groebner::reduced(&except.radical()), *except);
        for other in &strata[..place] {
            let both = variety.plus(other.variety.generators.clone()).radical();
            let outside = groebner::intersect(except, std::slice::from_ref(&other.except));
            assert!(
                outside
                    .generators
                    .iter()
                    .all(|g| groebner::contains(&both, g))
            );
        }
    }
}

fn without_shortcuts<T>(work: impl FnOnce() -> T) -> T {
    let settings = Settings {
        shortcuts: false,
        ..Settings::default()
    };
    Control::new(settings).run(work).unwrap()
}

/// A sum of the terms, each with a random coefficient that is small or involves a parameter.
fn with_coefficients(random: &mut fastrand::Rng, terms: &[&str]) -> String {
    let coefficients = [
        "0",
        "1",
        "1",
        "2",
        "a",
        "b",
        "(a - 1)",
        "(a + b)",
        "(a^2 - 2)",
    ];
    let term = |term| {
        format!(
            "{}*{term}",
            coefficients[random.usize(..coefficients.len())]
        )
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ")
}

/// Ideals and modules, in a polynomial ring or a Weyl algebra.
fn small_families() -> impl Strategy<Value = Submodule> {
    let names = prop_oneof![Just("x y a b"), Just("x dx a b")];
    (names, 1..=2usize).prop_flat_map(|(names, rank)| {
        submodules(&Named::new(names).algebra, rank, 2..=rank + 1, 3, 3)
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn bases_specialise_to_the_reduced_ones(rows in small_families(), kind in 0..3usize) {
        let sample = Sample(rows);
        let order = match kind {
            1 => Order::lex(2),
            2 => Order::degrevlex(2).after(Weight::new(vec![-1, 1])),
            _ => Order::degrevlex(2),
        };

        let family = sample.family();
        let strata = groebner_strata(&family, &PARAMETERS, &order).unwrap();
        assert_tidy(&strata);
        let whole = Variety::whole(&family.algebra, &PARAMETERS);
        for point in grid() {
            let basis = family.with_generators(value_at(&strata, point).clone());
            let found = Sample(Family::new(&whole, &basis).rows).member(point);
            let expected = groebner::reduced_basis(&sample.member(point), &order);
            let monic = |rows: &[Operator]| -> Vec<_> {
                rows.iter().map(|row| found.algebra.monic(row)).collect()
            };
            prop_assert_eq!(monic(&found.generators), monic(&expected));
        }
    }

    #[test]
    fn ranks_are_those_of_the_members(seed: u64, kind in 0..4usize) {
        let (ring, random) = (Named::new("x y dx dy a b"), &mut fastrand::Rng::with_seed(seed));
        let rows: [&[&str]; 2] = [
            [&["dx^2", "dx", "y"][..], &["dy", "x", "1"]],
            [&["x*dx", "y*dy", "1"], &["dx^2", "dy^2", "dy"]],
            [&["dx^2", "dy"], &["dy^2", "x*dx", "1"]],
            [&["dx*dy", "1"], &["x*dx", "y*dy", "1"]],
        ][kind];
        let sample = Sample(ring.ideal(&rows.map(|row| with_coefficients(random, row)).join(",")));

        let strata = rank_strata(&sample.family(), &PARAMETERS).unwrap();
        assert_tidy(&strata);
        let general = without_shortcuts(|| rank_strata(&sample.family(), &PARAMETERS));
        prop_assert_eq!(&strata, &general.unwrap());
        for point in grid() {
            prop_assert_eq!(value_at(&strata, point), &holonomic_rank(&sample.member(point)));
        }
    }

    #[test]
    fn bfunctions_are_those_of_the_members(seed: u64, kind in 0..5usize, is_local: bool) {
        let (ring, random) = (Named::new("x y dx dy a b"), &mut fastrand::Rng::with_seed(seed));
        let terms: &[&str] = [
            &["x^3", "y^2", "x*y", "x"][..],
            &["x^3", "x^2", "x", "1"],
            &["x^2*y", "y^3", "x*y", "y^2"],
            &["x^2*y^2", "x^2*y", "x^2"],
            &["x^4", "y^5", "x^2*y^3"],
        ][kind];
        let sample = Sample(ring.ideal(&with_coefficients(random, terms)));

        let family = sample.family();
        let split = || bfunction_family(&family.algebra, &family.generators[0], is_local).unwrap();
        let strata = split();
        assert_tidy(&strata);
        prop_assert_eq!(&strata, &without_shortcuts(split));
        for point in grid() {
            let member = sample.member(point);
            let (f, polynomials) = (&member.generators[0], member.algebra.polynomial_module());
            let expected = match bernstein_sato_roots(&member.algebra, f) {
                Err(_) => Operator::zero(),
                Ok(_) if is_local => {
                    BFunction::OfSection(&polynomials, f).local(&<[Scalar; 2]>::default())
                }
                Ok(roots) => with_roots(&roots),
            };
            prop_assert_eq!(value_at(&strata, point), &expected);
        }
    }
}

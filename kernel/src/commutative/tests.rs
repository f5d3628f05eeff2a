//! Decompositions known from the literature or by construction, and the identities that any must
//! satisfy.

use proptest::array::{uniform2, uniform3, uniform4};
use proptest::prelude::*;

use crate::control::testing::seeded;
use crate::control::{Control, Settings};
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::testing::{Named, operators};
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

type Ideal = Submodule<Exact>;

fn reduced(ideal: &Ideal) -> Ideal {
    solve!(|field| ideal.over(field).reduced())
}

fn intersection(algebra: &Algebra<Exact>, ideals: &[Ideal]) -> Ideal {
    let whole = Submodule::ideal(algebra, [algebra.one()]);
    solve!(|field| {
        let mut common = whole.over(field);
        for ideal in ideals {
            common = common.intersect(&ideal.over(field));
        }
        common
    })
}

fn assert_same_sets(found: &[Ideal], expected: impl IntoIterator<Item = Ideal>) {
    let expected: Vec<Ideal> = expected.into_iter().map(|ideal| reduced(&ideal)).collect();
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for ideal in &expected {
        assert!(found.contains(ideal), "{found:?}");
    }
}

fn assert_primes(names: &str, generators: &str, minimal: &[&str], embedded: &[&str]) {
    let ring = Named::new(names);
    let ideal = ring.ideal(generators);
    let parse = |text: &&str| ring.ideal(text);

    assert_same_sets(&ideal.minimal_primes(), minimal.iter().map(parse));
    let associated = minimal.iter().chain(embedded).map(parse);
    assert_same_sets(&ideal.associated_primes(), associated);

    let components = ideal.primary_decomposition();
    assert_eq!(intersection(&ring.algebra, &components), reduced(&ideal));
}

#[test]
fn quotients_and_saturations_remove_components() {
    let ring = Named::new("x y z");
    let ideal = ring.ideal("x^3*z, x^2*y*z, x^2*z^3");
    let maximal = ring.ideal("x, y, z");
    assert_eq!(
        ideal.quotient(&maximal.generators),
        reduced(&ring.ideal("x^3*z, x^2*y*z, x^2*z^2"))
    );
    assert_eq!(ideal.saturate(&maximal.generators), ring.ideal("x^2*z"));
    assert_eq!(ideal.saturate(&[ring.parse("y*z")]), ring.ideal("x^2"));
    assert_eq!(
        ring.ideal("(x - 1)^5*y, (x - 1)*z")
            .saturate(&[ring.parse("x - 1")]),
        ring.ideal("z, y")
    );
    for nothing in [vec![], vec![ring.parse("0")]] {
        assert_eq!(ideal.quotient(&nothing), ring.ideal("1"));
        assert_eq!(ideal.saturate(&nothing), ring.ideal("1"));
    }
}

#[test]
fn the_zero_and_unit_ideals() {
    for names in ["", "x y"] {
        assert_primes(names, "0", &["0"], &[]);
        assert_primes(names, "3", &[], &[]);
        assert_eq!(
            Named::new(names).ideal("2, 3").radical(),
            Named::new(names).ideal("1")
        );
    }
}

#[test]
fn embedded_primes_are_found() {
    assert_primes("x y", "x^2, x*y", &["x"], &["x, y"]);
    assert_primes("x y", "x^2*(y^2 + 1)^3", &["x", "y^2 + 1"], &[]);
    assert_primes(
        "x y z",
        "x^9, x^5*y^7, x^2*y^3*z^4",
        &["x"],
        &["x, y", "x, z", "x, y, z"],
    );

    // The square of the prime of the curve (t^3, t^4, t^5) is not primary.
    let ring = Named::new("x y z");
    let curve = ring.ideal("y^2 - x*z, x^3 - y*z, z^2 - x^2*y");
    let mut square = Vec::new();
    for f in &curve.generators {
        square.extend(curve.generators.iter().map(|g| ring.algebra.multiply(f, g)));
    }
    assert_same_sets(
        &curve.with_generators(square).associated_primes(),
        [curve.clone(), ring.ideal("x, y, z")],
    );
}

#[test]
fn components_that_no_generator_shows() {
    assert_primes(
        "x y",
        "x^2 - 2, y^2 - 2",
        &["x^2 - 2, x - y", "x^2 - 2, x + y"],
        &[],
    );
    assert_primes("x y", "x^2 - 2, y^2 - 3", &["x^2 - 2, y^2 - 3"], &[]);
    assert_primes(
        "x y z",
        "x^2 - z^3 - 1, y^2 - z^3 - 1",
        &["x^2 - z^3 - 1, x - y", "x^2 - z^3 - 1, x + y"],
        &[],
    );
    assert_primes(
        "a b c d",
        "a*c - b^2, b*d - c^2",
        &["b, c", "a*c - b^2, b*d - c^2, a*d - b*c"],
        &[],
    );
    let (minus, plus) = ("x^2 - z, y^2 - w, t - x*y", "x^2 - z, y^2 - w, t + x*y");
    assert_primes(
        "x y t z w",
        "x^2 - z, y^2 - w, t^2 - z*w",
        &[minus, plus],
        &[],
    );
}

#[test]
fn parameters_are_generic() {
    let flat = Named::new("x y a");
    let algebra = Algebra::new(1, 2);
    let gathered = |generator: &Operator| {
        let (polynomial, _) = generator.to_polynomial(&flat.algebra).unwrap();
        algebra.gather_parameters(&polynomial)
    };
    let ideal =
        |text: &str| Submodule::ideal(&algebra, flat.ideal(text).generators.iter().map(gathered));

    assert_same_sets(
        &ideal("x^2 - a, y^2 - a^3").minimal_primes(),
        ["x^2 - a, y - a*x", "x^2 - a, y + a*x"].map(ideal),
    );
    assert_same_sets(&ideal("x - a, x*y, y - 1").minimal_primes(), []);
    assert_same_sets(
        &ideal("a*(a*x - 1)^2, (a*x - 1)*(y - a)").associated_primes(),
        ["a*x - 1", "a*x - 1, y - a"].map(ideal),
    );
    assert_same_sets(
        &ideal("a^2*(x - a*y)^2*y").primary_decomposition(),
        ["(x - a*y)^2", "y"].map(ideal),
    );
}

/// Three products of binomials, which often share a factor.
fn reducible_ideals() -> impl Strategy<Value = Ideal> {
    let algebra = Algebra::commutative(&Exact, 3);
    let pool = uniform4(operators(&algebra, 1, 2, 2));
    let choices = uniform3(uniform2(0..4usize));
    (pool, choices).prop_map(move |(pool, choices)| {
        let generators = choices.map(|[i, j]| algebra.multiply(&pool[i], &pool[j]));
        Submodule::ideal(&algebra, generators)
    })
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn decompositions_are_irredundant_and_independent_of_the_seed(
        ideal in reducible_ideals(),
        seed: u64,
        certify in proptest::bool::weighted(0.2),
    ) {
        let algebra = &ideal.algebra;
        let components = ideal.primary_decomposition();
        prop_assert_eq!(intersection(algebra, &components), reduced(&ideal));
        prop_assert_eq!(ideal.radical(), intersection(algebra, &ideal.minimal_primes()));

        for (index, prime) in ideal.associated_primes().into_iter().enumerate() {
            prop_assert_eq!(components[index].associated_primes(), [prime]);
            let others = [&components[..index], &components[index + 1..]].concat();
            prop_assert_ne!(intersection(algebra, &others), reduced(&ideal));
        }

        let control = Control::new(Settings { certify, seed, ..Settings::default() });
        let again = control.run(|| reduced(&ideal).primary_decomposition());
        prop_assert_eq!(again, Ok(components));
    }
}

#[test]
fn milnor_numbers_of_plane_curves() {
    let ring = Algebra::commutative(&Exact, 3);
    let monomial = |exponents: &[u32; 3]| Monomial {
        component: 0,
        exponents: exponents[..].into(),
    };
    let milnor_number = |terms: &[[u32; 3]]| {
        let f = Operator::sum_of_terms(terms.iter().map(|e| (monomial(e), Exact.one())));
        super::total_milnor_number(&ring, &f).map(|number| number.to_string())
    };

    // A smooth cubic, a triangle, a cusp, and x^4 + y^5 + x^2*y^3, whose Tjurina number is only 11.
    assert_eq!(
        milnor_number(&[[3, 0, 0], [0, 3, 0], [0, 0, 3]]).as_deref(),
        Some("0")
    );
    assert_eq!(milnor_number(&[[1, 1, 1]]).as_deref(), Some("3"));
    assert_eq!(milnor_number(&[[2, 0, 1], [0, 3, 0]]).as_deref(), Some("2"));
    assert_eq!(
        milnor_number(&[[4, 0, 1], [0, 5, 0], [2, 3, 0]]).as_deref(),
        Some("12")
    );
    assert_eq!(milnor_number(&[[2, 1, 0]]), None);
}

//! Decompositions known from the literature or by construction, and the identities that any must
//! satisfy.

use crate::control::{Control, Settings};
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::testing::{Named, random_row};
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

type Ideal = Submodule<Exact>;

fn reduced(ideal: &Ideal) -> Ideal {
    solve!(|field| ideal.over(field).reduced())
}

fn intersection(algebra: &Algebra<Exact>, ideals: &[Ideal]) -> Ideal {
    let whole = Submodule::ideal(algebra, [algebra.one()]);
    solve!(
        |field| ideals.iter().fold(whole.over(field), |so_far, ideal| so_far
            .intersect(&ideal.over(field)))
    )
}

fn assert_same_sets(found: &[Ideal], expected: impl IntoIterator<Item = Ideal>) {
    let expected: Vec<Ideal> = expected.into_iter().map(|ideal| reduced(&ideal)).collect();
    assert!(
        found.len() == expected.len() && expected.iter().all(|ideal| found.contains(ideal)),
        "{found:?}"
    );
}

fn assert_primes(names: &str, generators: &str, minimal: &[&str], embedded: &[&str]) {
    let ring = Named::new(names);
    let ideal = ring.ideal(generators);
    assert_same_sets(
        &ideal.minimal_primes(),
        minimal.iter().map(|text| ring.ideal(text)),
    );
    assert_same_sets(
        &ideal.associated_primes(),
        minimal.iter().chain(embedded).map(|text| ring.ideal(text)),
    );
    assert_eq!(
        intersection(&ring.algebra, &ideal.primary_decomposition()),
        reduced(&ideal)
    );
}

#[test]
fn quotients_and_saturations_remove_components() {
    let ring = Named::new("x y z");
    let (ideal, maximal) = (ring.ideal("x^3*z, x^2*y*z, x^2*z^3"), ring.ideal("x, y, z"));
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
        assert_eq!(
            (ideal.quotient(&nothing), ideal.saturate(&nothing)),
            (ring.ideal("1"), ring.ideal("1"))
        );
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
    let square = curve
        .generators
        .iter()
        .flat_map(|f| curve.generators.iter().map(|g| ring.algebra.multiply(f, g)));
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
    let (flat, mut algebra) = (Named::new("x y a"), Algebra::commutative(&Exact, 2));
    algebra.field_variable_count = 1;
    let ideal = |text: &str| {
        let polynomials = flat
            .ideal(text)
            .generators
            .into_iter()
            .map(|g| g.to_polynomial(&flat.algebra).unwrap().0);
        Submodule::ideal(
            &algebra,
            polynomials.map(|polynomial| algebra.gather_parameters(&polynomial)),
        )
    };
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

#[test]
fn random_decompositions_are_irredundant_and_independent_of_the_seed() {
    let (algebra, random) = (
        &Algebra::commutative(&Exact, 3),
        &mut fastrand::Rng::with_seed(1),
    );
    for seed in 0..25 {
        let pool = [(); 4].map(|()| random_row(random, algebra, 1, 2, 2));
        let generators =
            [(); 3].map(|()| algebra.multiply(&pool[random.usize(..4)], &pool[random.usize(..4)]));
        let ideal = Submodule::ideal(algebra, generators);
        let components = ideal.primary_decomposition();
        assert_eq!(intersection(algebra, &components), reduced(&ideal));
        assert_eq!(
            ideal.radical(),
            intersection(algebra, &ideal.minimal_primes())
        );
        for (index, (component, prime)) in
            components.iter().zip(ideal.associated_primes()).enumerate()
        {
            assert_eq!(component.associated_primes(), [prime]);
            let others = [&components[..index], &components[index + 1..]].concat();
            assert_ne!(intersection(algebra, &others), reduced(&ideal));
        }
        let control = Control::new(Settings {
            certify: seed % 5 == 0,
            seed,
            ..Settings::default()
        });
        assert_eq!(
            control.run(|| reduced(&ideal).primary_decomposition()),
            Ok(components)
        );
    }
}

#[test]
fn milnor_numbers_of_plane_curves() {
    let ring = Algebra::commutative(&Exact, 3);
    let milnor_number = |terms: &[[u32; 3]]| {
        let terms = terms.iter().map(|e| {
            (
                Monomial {
                    component: 0,
                    exponents: e[..].into(),
                },
                Exact.one(),
            )
        });
        super::total_milnor_number(&ring, &Operator::from_terms(&Exact, terms))
            .map(|number| number.to_string())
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

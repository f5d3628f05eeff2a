use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;

use super::periods::PicardFuchs;
use super::{Certificates, picard_fuchs, telescope};
use crate::control::testing::seeded;
use crate::control::{Control, Settings};
use crate::field::{Exact, Field, Scalar};
use crate::holonomic::closure::system::System;
use crate::ordinary::interpolation::rounds_with_roots;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Action, Algebra, Monomial};

/// The variables are t, y, a and z.
const COUNT: usize = 4;
const SEED: u64 = 1;

fn with<T>(certify: bool, shortcuts: bool, work: impl FnOnce() -> T) -> T {
    let settings = Settings {
        certify,
        shortcuts,
        seed: SEED,
    };
    Control::new(settings).run(work).unwrap()
}

fn exactly<T>(work: impl FnOnce() -> T) -> T {
    with(true, true, work)
}

fn at_points<T>(work: impl FnOnce() -> T) -> T {
    with(false, false, work)
}

fn polynomial(terms: &[(i64, [u32; COUNT])]) -> Polynomial {
    let terms = terms.iter().map(|(c, e)| (e.to_vec(), BigInt::from(*c)));
    Polynomial::from_terms(COUNT, terms)
}

/// With at most these degrees.
fn polynomials(degrees: [u32; COUNT], terms: usize) -> impl Strategy<Value = Polynomial> {
    let term = (-3..=3i64, degrees.map(|degree| 0..=degree));
    let all = vec(term, 1..=terms).prop_map(|terms| polynomial(&terms));
    all.prop_filter("zero", |p| !p.is_zero())
}

fn operator_in(variables: &[usize], top: &Polynomial, bottom: &Polynomial) -> PicardFuchs {
    picard_fuchs(
        &RationalFunction::new(top.clone(), bottom.clone()),
        0,
        variables,
    )
}

/// The function exp(g) * p^a in the coordinates t and y.
fn hyperexponential(g: &Polynomial, p: &Polynomial) -> System {
    let mut algebra = Algebra {
        field_variable_count: COUNT,
        ..Algebra::commutative(&Exact, 0)
    };
    let a = Polynomial::variable(COUNT, 2);
    let mut matrices = Vec::new();
    for v in 0..2 {
        algebra.push_derivation(Action::DifferentiateCoefficients(v));
        let top = &(&g.derivative(v) * p) + &(&a * &p.derivative(v));
        matrices.push(vec![vec![RationalFunction::new(top, p.clone()).into()]]);
    }
    System {
        algebra,
        matrices,
        vector: vec![Exact.one()],
    }
}

/// Both routes agree, and the certificates do what they should.
fn check_telescoping(system: &System) {
    let label = |k| Monomial::one(2).with_exponent(1, k);
    let basis: Vec<Monomial> = (0..system.dimension() as u32).map(label).collect();
    let exact = exactly(|| telescope(system, &basis, 1));
    let found = at_points(|| telescope(system, &basis, 1));
    assert_eq!(found.telescopers, exact.telescopers);

    let certificates = at_points(|| found.certificates());
    assert_eq!(certificates, exact.certificates());
    for (telescoper, certificate) in found.telescopers.iter().zip(certificates) {
        let q: Vec<Scalar> = basis.iter().map(|m| certificate.coefficient(m)).collect();
        let image = system.acted_on_by(telescoper).vector;
        assert_eq!(image, system.differentiate(&q, 1));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn operators_at_points_are_the_exact_ones(
        top in polynomials([1, 2, 1, 0], 2),
        bottom in polynomials([2, 3, 1, 0], 5),
    ) {
        let operator = || operator_in(&[1], &top, &bottom).coefficients;
        prop_assert_eq!(at_points(operator), exactly(operator));
    }

    #[test]
    fn operators_of_curves_are_the_exact_ones(
        top in polynomials([1, 1, 0, 1], 2),
        bottom in polynomials([1, 2, 0, 2], 6),
    ) {
        let operator = || operator_in(&[1, 3], &top, &bottom).coefficients;
        prop_assert_eq!(at_points(operator), exactly(operator));
    }

    /// Quartic surfaces, smooth or not, that all permutations of the four coordinates fix.
    #[test]
    fn symmetry_changes_no_operator(c in [-2..=2i64, -2..=2, 1..=2]) {
        let variables = || (1..COUNT).map(|v| Polynomial::variable(COUNT, v));
        let one = Polynomial::one(COUNT);
        let power_sum = |k| variables().fold(one.clone(), |sum, x| &sum + &x.pow(k));
        let product = variables().fold(one.clone(), |product, x| &product * &x);
        let pencil = &(&power_sum(2).pow(2).scale(&c[0].into()) + &power_sum(4).scale(&c[2].into()))
            + &(&Polynomial::variable(COUNT, 0) * &product);
        let bottom = &pencil + &(&power_sum(3) * &power_sum(1)).scale(&c[1].into());

        let operator = || operator_in(&[1, 2, 3], &one, &bottom).coefficients;
        prop_assert_eq!(with(false, true, operator), at_points(operator));
    }

    #[test]
    fn telescopers_at_points_are_the_exact_ones(
        g in polynomials([1, 2, 0, 0], 2),
        p in polynomials([1, 2, 0, 0], 3),
        bottom in polynomials([1, 1, 0, 0], 2),
    ) {
        let factor = RationalFunction::from(bottom).inverse().into();
        check_telescoping(&hyperexponential(&g, &p).with_vector(vec![factor]));
    }

    #[test]
    fn so_are_those_of_sums(g in polynomials([1, 1, 0, 0], 2), p in polynomials([1, 1, 0, 0], 3)) {
        let one = Polynomial::one(COUNT);
        let y = Polynomial::variable(COUNT, 1);
        check_telescoping(&hyperexponential(&g, &y).sum(&hyperexponential(&one, &p)));
    }

    /// A constant can be added to these certificates.
    #[test]
    fn so_are_those_of_rational_functions(bottom in polynomials([1, 3, 1, 0], 4)) {
        let function = RationalFunction::from(bottom).inverse().into();
        let one = Polynomial::one(COUNT);
        check_telescoping(&hyperexponential(&one, &one).with_vector(vec![function]));
    }
}

#[test]
fn certificates_wait_until_they_are_asked_for() {
    let g = polynomial(&[(1, [1, 1, 0, 0])]);
    let p = polynomial(&[(1, [0, 2, 0, 0]), (1, [1, 0, 0, 0])]);
    let found = at_points(|| telescope(&hyperexponential(&g, &p), &[Monomial::one(2)], 1));
    assert!(matches!(found.certificates, Certificates::Pending { .. }));
}

/// The residues of 1/(y^2 - h) are ±1/(2*sqrt(h)).
#[test]
fn unlucky_primes_and_points_are_harmless() {
    let rounds = rounds_with_roots(SEED).take(3);
    let primes: BigInt = rounds.flat_map(|(field, _)| field.primes()).product();
    let t = Polynomial::variable(COUNT, 0);
    let constant = |c: BigInt| Polynomial::constant(COUNT, c);

    let mut h = &t.scale(&primes) + &constant(1.into());
    for k in -3..=3 {
        h = &h * &(&t - &constant(k.into()));
    }
    let bottom = &polynomial(&[(1, [0, 2, 0, 0])]) - &h;
    let found = at_points(|| operator_in(&[1], &constant(1.into()), &bottom));

    let slope = RationalFunction::new(h.derivative(0), h.scale(&2.into()));
    assert_eq!(found.coefficients, [slope.into(), Exact.one()]);
}

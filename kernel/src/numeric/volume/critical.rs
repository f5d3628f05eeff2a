//! Critical points by elimination: those of a projection, and the real singular points of a
//! hypersurface.

use num_bigint::BigInt;

use crate::field::{Exact, Field};
use crate::groebner::count_standard_monomials;
use crate::modular::solve;
use crate::numeric::algebraic::real_roots;
use crate::numeric::{Ball, Point};
use crate::poly::Polynomial;
use crate::weyl::{Algebra, Operator, Submodule};

fn ideal(variable_count: usize, generators: &[Polynomial]) -> Submodule<Exact> {
    let nonzero = generators.iter().filter(|generator| !generator.is_zero());
    Submodule::ideal(
        &Algebra::commutative(&Exact, variable_count),
        nonzero.map(Operator::from_polynomial),
    )
}

fn generators(ideal: &Submodule<Exact>) -> Vec<Polynomial> {
    ideal
        .generators
        .iter()
        .map(|generator| ideal.algebra.clear_denominators(generator).0)
        .collect()
}

/// The least polynomial of the ideal in one variable, written in the first; `None` if there is
/// none.
fn eliminant(ideal: &Submodule<Exact>, variable: usize) -> Option<Polynomial> {
    let others: Vec<usize> = (0..ideal.algebra.variable_count)
        .filter(|&other| other != variable)
        .collect();
    let eliminated = generators(&solve!(|field| ideal.over(field).eliminate(&others)));
    Some(
        eliminated
            .first()?
            .rename(1, &vec![0; ideal.algebra.variable_count]),
    )
}

/// Ascending values of the first variable, among which are those at which the smooth points of a
/// hypersurface have a tangent plane that is a slice. The polynomial is irreducible and involves
/// every variable.
pub(super) fn critical_values(polynomial: &Polynomial) -> Vec<Point> {
    let count = polynomial.variable_count();
    if count == 2 {
        return real_roots(&polynomial.resultant(&polynomial.derivative(1), 1));
    }
    let equations: Vec<_> = (1..count)
        .map(|v| polynomial.derivative(v))
        .chain([polynomial.clone()])
        .collect();
    let (critical, slope) = (
        ideal(count, &equations),
        Operator::from_polynomial(&polynomial.derivative(0)),
    );
    let of_smooth_points = || {
        eliminant(
            &solve!(|field| critical.over(field).saturate(&[slope.over(field)])),
            0,
        )
    };
    real_roots(
        &eliminant(&critical, 0)
            .or_else(of_smooth_points)
            .expect("Sard's theorem leaves finitely many"),
    )
}

/// A real point at which a polynomial and its gradient vanish.
pub(super) fn real_singular_point(polynomial: &Polynomial) -> Option<Vec<Point>> {
    let count = polynomial.variable_count();
    let equations: Vec<_> = (0..count)
        .map(|v| polynomial.derivative(v))
        .chain([polynomial.clone()])
        .collect();
    real_point(&ideal(count, &equations))
}

fn real_point(ideal: &Submodule<Exact>) -> Option<Vec<Point>> {
    ideal.minimal_primes().iter().find_map(|prime| {
        match solve!(|field| prime.over(field).dimension()) {
            ..0 => None,
            0 => real_point_among_conjugates(prime),
            dimension => real_point(&nearest_points(prime, dimension as usize)),
        }
    })
}

/// The determinant of some columns, by Laplace's expansion.
fn minor(rows: &[Vec<Polynomial>], columns: &[usize]) -> Polynomial {
    let Some((first, rest)) = rows.split_first().filter(|(_, rest)| !rest.is_empty()) else {
        return rows[0][columns[0]].clone();
    };
    let terms = (0..columns.len())
        .map(|k| &first[columns[k]] * &minor(rest, &[&columns[..k], &columns[k + 1..]].concat()));
    terms
        .rev()
        .reduce(|sum, term| &term - &sum)
        .expect("there is a column")
}

fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    (0..count)
        .flat_map(|last| {
            subsets(last, size - 1)
                .into_iter()
                .map(move |rest| [rest, vec![last]].concat())
        })
        .collect()
}

/// A smaller variety that has a real point if this one has: the singular points, and those at which
/// the distance from some center is critical (Aubry, Rouillier and Safey El Din 2002).
fn nearest_points(prime: &Submodule<Exact>, dimension: usize) -> Submodule<Exact> {
    let (count, equations) = (prime.algebra.variable_count, generators(prime));
    let gradient = |k: usize| {
        (0..count)
            .map(|variable| equations[k].derivative(variable))
            .collect()
    };
    let critical = |seed: u32| {
        let offset = |v| {
            &Polynomial::variable(count, v)
                - &Polynomial::constant(count, seed.pow(v as u32 + 1).into())
        };
        let mut conditions = Vec::new();
        for chosen in subsets(equations.len(), count - dimension) {
            let rows: Vec<Vec<_>> = chosen
                .into_iter()
                .map(gradient)
                .chain([(0..count).map(offset).collect()])
                .collect();
            conditions.extend(
                subsets(count, rows.len())
                    .iter()
                    .map(|columns| minor(&rows, columns)),
            );
        }
        let conditions = ideal(count, &conditions);
        let is_idle = solve!(|field| prime
            .over(field)
            .contains_all(&conditions.over(field).generators));
        (!is_idle).then(|| prime.plus(conditions.generators))
    };
    (0..)
        .find_map(critical)
        .expect("the centers for which all points are critical lie in a hyperplane")
}

/// For a maximal ideal. A point is real if a linear form that separates the points is real at it.
fn real_point_among_conjugates(prime: &Submodule<Exact>) -> Option<Vec<Point>> {
    let (algebra, variables) = (
        &prime.algebra,
        (0..prime.algebra.variable_count).collect::<Vec<_>>(),
    );
    let degree = solve!(|field| count_standard_monomials(
        &prime.over(field).default_groebner().leads(),
        1,
        &variables
    ));
    let (slope, values) = (0..).find_map(|slope: i64| {
        let mut images = algebra.variables();
        for &v in &variables[1..] {
            images[0] = algebra.subtract(
                &images[0],
                &algebra.scale(&Exact.integer(slope.pow(v as u32)), &images[v]),
            );
        }
        let values = eliminant(&prime.substituted(algebra, &images), 0)?;
        (degree == Some(values.degree(0).into())).then_some((slope, values))
    })?;
    let value = real_roots(&values).pop()?.ball(128);
    // To name the point, match the value with those that the coordinates can have. The form
    // separates the points, but need not separate these candidates, so the equations decide.
    let mut points = vec![(Vec::new(), value)];
    for &v in &variables {
        let (roots, weight) = (
            real_roots(&eliminant(prime, v)?),
            Ball::integer(slope.pow(v as u32)),
        );
        let extended = points.iter().flat_map(|(known, rest)| {
            roots.iter().map(|root| {
                (
                    [&known[..], std::slice::from_ref(root)].concat(),
                    &*rest - &(&root.ball(128) * &weight),
                )
            })
        });
        points = extended.collect();
    }
    let may_vanish = |equation: &Polynomial, point: &[Point]| {
        let term = |(exponents, coefficient): (&[u32], &BigInt)| {
            let powers = point
                .iter()
                .zip(exponents)
                .map(|(value, &exponent)| value.ball(128).pow(exponent.into()));
            powers.fold(Ball::integer(coefficient.clone()), |product, power| {
                &product * &power
            })
        };
        equation.terms().map(term).sum::<Ball>().may_be_zero()
    };
    let mut matches = points
        .into_iter()
        .filter(|(_, rest)| rest.may_be_zero())
        .map(|(point, _)| point);
    matches.find(|point| {
        generators(prime)
            .iter()
            .all(|equation| may_vanish(equation, point))
    })
}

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
    let algebra = Algebra::commutative(&Exact, variable_count);
    Submodule::ideal(&algebra, nonzero.map(Operator::from_polynomial))
}

fn generators(ideal: &Submodule<Exact>) -> Vec<Polynomial> {
    let cleared = |generator| ideal.algebra.clear_denominators(generator).0;
    ideal.generators.iter().map(cleared).collect()
}

/// The ideal of a polynomial and its derivatives by the variables from `first` on.
fn with_derivatives(polynomial: &Polynomial, first: usize) -> Submodule<Exact> {
    let count = polynomial.variable_count();
    let mut equations: Vec<_> = (first..count).map(|v| polynomial.derivative(v)).collect();
    equations.push(polynomial.clone());
    ideal(count, &equations)
}

/// The least polynomial of the ideal in one variable, written in the first; `None` if there is
/// none.
fn eliminant(ideal: &Submodule<Exact>, variable: usize) -> Option<Polynomial> {
    let count = ideal.algebra.variable_count;
    let others: Vec<usize> = (0..count).filter(|&other| other != variable).collect();
    let eliminated = generators(&solve!(|field| ideal.over(field).eliminate(&others)));
    Some(eliminated.first()?.rename(1, &vec![0; count]))
}

/// Ascending values of the first variable, among which are those at which the smooth points of a
/// hypersurface have a tangent plane that is a slice. The polynomial is irreducible and involves
/// every variable.
pub(super) fn critical_values(polynomial: &Polynomial) -> Vec<Point> {
    if polynomial.variable_count() == 2 {
        return real_roots(&polynomial.resultant(&polynomial.derivative(1), 1));
    }

    let critical = with_derivatives(polynomial, 1);
    let slope = Operator::from_polynomial(&polynomial.derivative(0));
    let of_smooth_points = || {
        let smooth = solve!(|field| critical.over(field).saturate(&[slope.over(field)]));
        eliminant(&smooth, 0)
    };
    let values = eliminant(&critical, 0).or_else(of_smooth_points);
    real_roots(&values.expect("Sard's theorem leaves finitely many"))
}

/// A real point at which a polynomial and its gradient vanish.
pub(super) fn real_singular_point(polynomial: &Polynomial) -> Option<Vec<Point>> {
    real_point(&with_derivatives(polynomial, 0))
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

    let term = |k: usize| {
        let others = [&columns[..k], &columns[k + 1..]].concat();
        &first[columns[k]] * &minor(rest, &others)
    };
    let terms = (0..columns.len()).rev().map(term);
    let alternating_sum = terms.reduce(|sum, term| &term - &sum);
    alternating_sum.expect("there is a column")
}

fn subsets(count: usize, size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let mut all = Vec::new();
    for last in 0..count {
        for mut subset in subsets(last, size - 1) {
            subset.push(last);
            all.push(subset);
        }
    }
    all
}

/// A smaller variety that has a real point if this one has: the singular points, and those at which
/// the distance from some center is critical (Aubry, Rouillier and Safey El Din 2002).
fn nearest_points(prime: &Submodule<Exact>, dimension: usize) -> Submodule<Exact> {
    let count = prime.algebra.variable_count;
    let equations = generators(prime);
    let gradient = |k: usize| (0..count).map(|v| equations[k].derivative(v)).collect();

    let critical = |seed: u32| {
        let offset = |v| {
            let center = Polynomial::constant(count, seed.pow(v as u32 + 1).into());
            &Polynomial::variable(count, v) - &center
        };
        let mut conditions = Vec::new();
        for chosen in subsets(equations.len(), count - dimension) {
            let mut rows: Vec<Vec<_>> = chosen.into_iter().map(gradient).collect();
            rows.push((0..count).map(offset).collect());
            for columns in subsets(count, rows.len()) {
                conditions.push(minor(&rows, &columns));
            }
        }

        let conditions = ideal(count, &conditions);
        let is_idle = solve!(|field| {
            let conditions = conditions.over(field);
            prime.over(field).contains_all(&conditions.generators)
        });
        (!is_idle).then(|| prime.plus(conditions.generators))
    };
    (0..)
        .find_map(critical)
        .expect("the centers for which all points are critical lie in a hyperplane")
}

/// For a maximal ideal: a slope s for which Σ s^v*x_v separates the points, and the polynomial
/// whose roots are the values of that form.
fn separating_form(prime: &Submodule<Exact>) -> Option<(i64, Polynomial)> {
    let algebra = &prime.algebra;
    let variables: Vec<usize> = (0..algebra.variable_count).collect();
    let degree = solve!(|field| {
        let leads = prime.over(field).default_groebner().leads();
        count_standard_monomials(&leads, 1, &variables)
    });

    (0..).find_map(|slope: i64| {
        let mut images = algebra.variables();
        for &v in &variables[1..] {
            let term = algebra.scale(&Exact.integer(slope.pow(v as u32)), &images[v]);
            images[0] = algebra.subtract(&images[0], &term);
        }
        let values = eliminant(&prime.substituted(algebra, &images), 0)?;
        (degree == Some(values.degree(0).into())).then_some((slope, values))
    })
}

fn may_vanish(equation: &Polynomial, point: &[Point]) -> bool {
    let term = |(exponents, coefficient): (&[u32], &BigInt)| {
        let mut product = Ball::integer(coefficient.clone());
        for (value, &exponent) in point.iter().zip(exponents) {
            product = &product * &value.ball(128).pow(exponent.into());
        }
        product
    };
    equation.terms().map(term).sum::<Ball>().may_be_zero()
}

/// For a maximal ideal. A point is real if a linear form that separates the points is real at it.
fn real_point_among_conjugates(prime: &Submodule<Exact>) -> Option<Vec<Point>> {
    let (slope, values) = separating_form(prime)?;
    let value = real_roots(&values).pop()?.ball(128);

    // To name the point, match the value with those that the coordinates can have. The form
    // separates the points, but need not separate these candidates, so the equations decide.
    let mut candidates = vec![(Vec::new(), value)];
    for v in 0..prime.algebra.variable_count {
        let roots = real_roots(&eliminant(prime, v)?);
        let weight = Ball::integer(slope.pow(v as u32));
        for (known, rest) in std::mem::take(&mut candidates) {
            for root in &roots {
                let longer = [&known[..], std::slice::from_ref(root)].concat();
                candidates.push((longer, &rest - &(&root.ball(128) * &weight)));
            }
        }
    }

    let equations = generators(prime);
    let is_match = |(point, rest): &(Vec<Point>, Ball)| {
        rest.may_be_zero() && equations.iter().all(|equation| may_vanish(equation, point))
    };
    let (point, _) = candidates.into_iter().find(is_match)?;
    Some(point)
}

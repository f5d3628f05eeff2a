//! Bases of solutions for ideals that are torus-fixed in some coordinates and have constant
//! coefficients in the others (Sattelberger–Sturmfels, 1.6, 1.7 and 1.22). The algebra is a Weyl
//! algebra without central variables.

use super::canonical::Expansion;
use super::extension::{Extension, Number, Orbit, evaluate};
use super::frobenius::{in_thetas, is_homogeneous, zero_count};
use super::logarithms::Shifted;
use crate::arith::Rational;
use crate::field::{Exact, Field};
use crate::holonomic::closure::rational_form::RationalForm;
use crate::holonomic::closure::system::infinite_rank;
use crate::holonomic::expression::{Expression, Wave};
use crate::modular::solve;
use crate::weyl::{Algebra, Operator, Submodule};
use crate::{Error, Result};

/// The variables of the expressions are the parameters, and then the coordinates.
pub fn closed_form_solutions(ideal: &Submodule<Exact>) -> Result<Vec<Expression>> {
    let algebra = &ideal.algebra;
    let pairs = algebra.weyl_pairs();
    solve!(|field| ideal.over(field).holonomic_rank()).ok_or_else(infinite_rank)?;

    // The reduced basis has every symmetry of the ideal, and splits as the ideal does.
    let basis = RationalForm::new(algebra).cleared_basis(ideal);
    let involves = |operator: &Operator<Exact>, block: &[usize]| {
        let mut own_pairs = block.iter().map(|&k| pairs[k]);
        own_pairs.any(|(x, d)| operator.involves_any(&[x, d]))
    };

    let mut blocks: Vec<Vec<usize>> = (0..pairs.len()).map(|k| vec![k]).collect();
    for operator in &basis {
        let (joined, apart): (Vec<_>, Vec<_>) = blocks
            .into_iter()
            .partition(|block| involves(operator, block));
        if joined.is_empty() {
            return Ok(Vec::new());
        }
        blocks = apart;
        blocks.push(joined.concat());
    }
    blocks.sort();

    let origin = vec![Exact.zero(); pairs.len()];
    let expansion = Expansion::new(algebra, &origin);
    let mut solutions = vec![Expression::integer(1)];
    for block in blocks {
        let own: Vec<_> = basis.iter().filter(|p| involves(p, &block)).collect();
        let factors = solutions_in_block(algebra, &own, &block, &expansion)?;
        solutions = solutions
            .iter()
            .flat_map(|solution| factors.iter().map(move |factor| solution * factor))
            .collect();
    }
    Ok(solutions)
}

/// The solutions of some operators that depend only on their coordinates, the `block`.
fn solutions_in_block(
    algebra: &Algebra<Exact>,
    operators: &[&Operator<Exact>],
    block: &[usize],
    expansion: &Expansion,
) -> Result<Vec<Expression>> {
    let pairs = algebra.weyl_pairs();
    let ring = algebra.polynomial_ring(pairs.len());
    let has_constant_coefficients =
        |operator: &Operator<Exact>| pairs.iter().all(|&(x, _)| !operator.involves_any(&[x]));

    let coordinates = expansion.distances.iter().cloned().map(Expression::from);
    let mut arguments: Vec<Expression> = coordinates.collect();
    let equations: Vec<_> = if operators.iter().all(|p| has_constant_coefficients(p)) {
        let mut symbols = vec![None; algebra.variable_count];
        for (k, &(_, d)) in pairs.iter().enumerate() {
            symbols[d] = Some(k);
        }
        operators.iter().map(|p| ring.import(p, &symbols)).collect()
    } else if operators.iter().all(|p| is_homogeneous(algebra, p)) {
        for argument in &mut arguments {
            *argument = argument.log()?;
        }
        operators.iter().map(|p| in_thetas(algebra, p)).collect()
    } else {
        let error = Error::new(
            "closed forms need an ideal that is torus-fixed, has constant coefficients, or splits \
             into such ideals by variable",
        );
        let help = "series_solutions(I) expands the solutions of any ideal of finite rank";
        return Err(error.with_help(help));
    };

    let others = (0..pairs.len()).filter(|k| !block.contains(k));
    let ideal = Submodule::ideal(&ring, equations).plus(others.map(|k| ring.variable(k)));
    exponential_polynomials(&ideal, &arguments, expansion)
}

/// The exp(u·z) g(z) for the zeros u of the ideal and the g of their inverse systems. For a pair of
/// complex conjugate zeros in a quadratic field, they are the real and the imaginary part.
fn exponential_polynomials(
    ideal: &Submodule<Exact>,
    z: &[Expression],
    expansion: &Expansion,
) -> Result<Vec<Expression>> {
    solve!(|field| zero_count(&ideal.over(field))).ok_or_else(infinite_rank)?;

    let spell = |polynomial: &Operator<Extension>, part: &dyn Fn(&Number) -> Expression| {
        let mut terms = Vec::new();
        for (monomial, number) in polynomial.terms() {
            let mut term = expansion.constant(&part(number))?;
            for (z, &e) in z.iter().zip(&monomial.exponents) {
                term = &term * &z.pow(e);
            }
            terms.push(term);
        }
        Ok::<_, Error>(Expression::sum(terms))
    };

    let mut solutions = Vec::new();
    for orbit in Orbit::all(ideal) {
        let over = ideal.over(&orbit.field);
        let ring = &over.algebra;
        let conjugates = orbit.conjugates();
        let shifted = Shifted {
            ring,
            point: &orbit.point,
        };
        let polynomials = shifted.inverse_system(&over.generators);
        let phase = linear_form(ring, &orbit.point);

        if let Some((centre, radius)) = complex_parts(&orbit.field) {
            let real = |number: &Number| evaluate(number, &centre);
            let imaginary = |number: &Number| match number.get(1) {
                Some(coefficient) => radius.scale(coefficient),
                None => Expression::default(),
            };
            let size = spell(&phase, &real)?.exp();
            let angle = spell(&phase, &imaginary)?;
            let [cosine, sine] = [Wave::Cosine, Wave::Sine].map(|wave| &size * &angle.wave(wave));

            let (_, zero) = &conjugates[0];
            for polynomial in &polynomials {
                let a = spell(polynomial, &real)?;
                let b = spell(polynomial, &imaginary)?;
                solutions.push((zero.clone(), &(&a * &cosine) - &(&b * &sine)));
                solutions.push((zero.clone(), &(&a * &sine) + &(&b * &cosine)));
            }
            continue;
        }

        for (root, zero) in &conjugates {
            let value = |number: &Number| evaluate(number, root);
            for polynomial in &polynomials {
                let exponential = spell(&phase, &value)?.exp();
                solutions.push((zero.clone(), &exponential * &spell(polynomial, &value)?));
            }
        }
    }

    solutions.sort_by(|a, b| a.0.cmp(&b.0));
    let sorted = solutions.into_iter().map(|(_, solution)| solution);
    Ok(sorted.collect())
}

/// u·z, in the variables z of the ring.
fn linear_form(ring: &Algebra<Extension>, u: &[Number]) -> Operator<Extension> {
    let z = ring.variables();
    let terms: Vec<_> = z.iter().zip(u).map(|(z, u)| ring.scale(u, z)).collect();
    ring.sum(&terms)
}

/// The a and b for which α = a + b*sqrt(-1), if the field is quadratic and its discriminant has a
/// minus sign.
fn complex_parts(field: &Extension) -> Option<(Expression, Expression)> {
    let [constant, linear, _] = &field.0[..] else {
        return None;
    };
    let centre = Exact.multiply(linear, &Rational::new(-1, 2).into());
    let square = Exact.subtract(constant, &Exact.multiply(&centre, &centre));
    if Expression::from(square.clone()).looks_negative() {
        return None;
    }
    Some((centre.into(), Expression::either_root(&square)))
}

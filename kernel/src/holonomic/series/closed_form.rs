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
use crate::weyl::{Operator, Submodule};
use crate::{Error, Result};

/// The variables of the expressions are the parameters, and then the coordinates.
pub fn closed_form_solutions(ideal: &Submodule<Exact>) -> Result<Vec<Expression>> {
    let (algebra, pairs) = (&ideal.algebra, ideal.algebra.weyl_pairs());
    solve!(|field| ideal.over(field).holonomic_rank()).ok_or_else(infinite_rank)?;
    // The reduced basis has every symmetry of the ideal, and splits as the ideal does.
    let basis = RationalForm::new(algebra).cleared_basis(ideal);
    let involves =
        |operator: &Operator<Exact>, k: usize| operator.involves_any(&[pairs[k].0, pairs[k].1]);
    let mut blocks: Vec<Vec<usize>> = (0..pairs.len()).map(|k| vec![k]).collect();
    for operator in &basis {
        let (joined, apart): (Vec<_>, Vec<_>) = blocks
            .into_iter()
            .partition(|block| block.iter().any(|&k| involves(operator, k)));
        if joined.is_empty() {
            return Ok(Vec::new());
        }
        blocks = [apart, vec![joined.concat()]].concat();
    }
    let origin = vec![Exact.zero(); pairs.len()];
    let (expansion, ring) = (
        Expansion::new(algebra, &origin),
        algebra.polynomial_ring(pairs.len()),
    );
    let mut solutions = vec![Expression::integer(1)];
    blocks.sort();
    for block in blocks {
        let own: Vec<_> = basis
            .iter()
            .filter(|operator| block.iter().any(|&k| involves(operator, k)))
            .collect();
        let mut arguments: Vec<Expression> = expansion
            .distances
            .iter()
            .cloned()
            .map(Expression::from)
            .collect();
        let mut symbols = vec![None; algebra.variable_count];
        pairs
            .iter()
            .enumerate()
            .for_each(|(k, &(_, d))| symbols[d] = Some(k));
        let equations: Vec<_> = if own
            .iter()
            .all(|operator| pairs.iter().all(|&(x, _)| !operator.involves_any(&[x])))
        {
            own.iter()
                .map(|operator| ring.import(operator, &symbols))
                .collect()
        } else if own.iter().all(|operator| is_homogeneous(algebra, operator)) {
            arguments = arguments
                .iter()
                .map(Expression::log)
                .collect::<Result<_>>()?;
            own.iter()
                .map(|operator| in_thetas(algebra, operator))
                .collect()
        } else {
            return Err(Error::new("closed forms need an ideal that is torus-fixed, has constant coefficients, or splits into such ideals by variable")
                .with_help("series_solutions(I) expands the solutions of any ideal of finite rank"));
        };
        let others = (0..pairs.len())
            .filter(|k| !block.contains(k))
            .map(|k| ring.variable(k));
        let factors = exponential_polynomials(
            &Submodule::ideal(&ring, equations).plus(others),
            &arguments,
            &expansion,
        )?;
        solutions = solutions
            .iter()
            .flat_map(|solution| factors.iter().map(move |factor| solution * factor))
            .collect();
    }
    Ok(solutions)
}

/// The exp(u·z) g(z) for the zeros u of the ideal and the g of their inverse systems. For a pair of
/// complex conjugate zeros in a quadratic field, they are the real and the imaginary part.
fn exponential_polynomials(
    ideal: &Submodule<Exact>,
    z: &[Expression],
    expansion: &Expansion,
) -> Result<Vec<Expression>> {
    solve!(|field| zero_count(&ideal.over(field))).ok_or_else(infinite_rank)?;
    let mut solutions = Vec::new();
    for orbit in Orbit::all(ideal) {
        let (over, conjugates) = (ideal.over(&orbit.field), orbit.conjugates());
        let polynomials = Shifted {
            ring: &over.algebra,
            point: &orbit.point,
        }
        .inverse_system(&over.generators);
        let ring = &over.algebra;
        let phase = ring.sum(
            &ring
                .variables()
                .iter()
                .zip(&orbit.point)
                .map(|(z, u)| ring.scale(u, z))
                .collect::<Vec<_>>(),
        );
        let spell = |polynomial: &Operator<Extension>, part: &dyn Fn(&Number) -> Expression| {
            let terms = polynomial.terms().iter().map(|(monomial, number)| {
                let coefficient = expansion.constant(&part(number))?;
                Ok(z.iter()
                    .zip(&monomial.exponents)
                    .fold(coefficient, |product, (z, &e)| &product * &z.pow(e)))
            });
            terms.collect::<Result<Vec<_>>>().map(Expression::sum)
        };
        let key = |place: usize| conjugates[place].1.clone();
        if let Some((centre, radius)) = complex_parts(&orbit.field) {
            let real = |number: &Number| evaluate(number, &centre);
            let imaginary = |number: &Number| {
                number
                    .get(1)
                    .map_or_else(Expression::default, |c| radius.scale(c))
            };
            let (size, angle) = (spell(&phase, &real)?.exp(), spell(&phase, &imaginary)?);
            let [cosine, sine] = [Wave::Cosine, Wave::Sine].map(|wave| &size * &angle.wave(wave));
            for polynomial in &polynomials {
                let (a, b) = (spell(polynomial, &real)?, spell(polynomial, &imaginary)?);
                solutions.extend([
                    (key(0), &(&a * &cosine) - &(&b * &sine)),
                    (key(0), &(&a * &sine) + &(&b * &cosine)),
                ]);
            }
            continue;
        }
        for (place, (root, _)) in conjugates.iter().enumerate() {
            let value = |number: &Number| evaluate(number, root);
            for polynomial in &polynomials {
                solutions.push((
                    key(place),
                    &spell(&phase, &value)?.exp() * &spell(polynomial, &value)?,
                ));
            }
        }
    }
    solutions.sort_by(|a, b| a.0.cmp(&b.0));
    Ok(solutions
        .into_iter()
        .map(|(_, solution)| solution)
        .collect())
}

/// The a and b for which α = a + b*sqrt(-1), if the field is quadratic and its discriminant has a
/// minus sign.
fn complex_parts(field: &Extension) -> Option<(Expression, Expression)> {
    let [constant, linear, _] = &field.0[..] else {
        return None;
    };
    let centre = Exact.multiply(linear, &Rational::new(-1, 2).into());
    let square = Exact.subtract(constant, &Exact.multiply(&centre, &centre));
    (!Expression::from(square.clone()).looks_negative())
        .then(|| (centre.into(), Expression::either_root(&square)))
}

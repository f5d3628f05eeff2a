//! Canonical series with logarithms (Saito–Sturmfels–Takayama, §2.6), for a Weyl algebra without
//! central variables.
//!
//! Each equation is f(θ) plus terms x^b h(θ) with w·b > 0, up to a monomial, and the f generate the
//! indicial ideal. So the polynomial in the logarithms at each exponent follows from those at
//! exponents of lower weight.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::extension::{Extension, Orbit};
use super::frobenius::{
    distract, in_thetas, indicial_ideal, integer_weights, is_homogeneous, not_generic,
    torus_components, zero_count,
};
use super::logarithms::Shifted;
use super::neighbourhood::{Neighbourhood, in_coordinates};
use crate::Result;
use crate::arith::Rational;
use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar};
use crate::holonomic::closure::rational_form::RationalForm;
use crate::holonomic::closure::system::{System, unit};
use crate::holonomic::expression::Expression;
use crate::modular::solve;
use crate::poly::RationalFunction;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule};

/// The variables of its expressions are the parameters, and then the coordinates.
pub struct SeriesBasis {
    /// Each with its exponent, whose variables are the parameters; with none for a plain Taylor
    /// series.
    pub solutions: Vec<(Vec<Expression>, Expression)>,
    /// More than the number of solutions at an irregular point.
    pub rank: BigInt,
}

/// With no weights, each coordinate weighs 1; if that is not generic, the point must be ordinary.
pub fn series_solutions(
    ideal: &Submodule<Exact>,
    point: &[Scalar],
    weights: Option<&[Rational]>,
    order: usize,
) -> Result<SeriesBasis> {
    let (_stage, algebra, ones) = (
        stage("series solutions"),
        &ideal.algebra,
        vec![Rational::ONE; point.len()],
    );
    let shifts: Vec<_> = algebra
        .weyl_pairs()
        .into_iter()
        .map(|(x, _)| x)
        .zip(point.iter().cloned())
        .collect();
    let (moved, given) = (
        ideal.substituted(algebra, &algebra.translation(&shifts)),
        weights.unwrap_or(&ones),
    );
    let ((rank, indicial), (whole, scale)) =
        (indicial_ideal(&moved, given)?, integer_weights(given));
    let expansion = Expansion::new(algebra, point);
    let found =
        indicial.and_then(|indicial| Some((equations_for(&moved, &whole, &indicial)?, indicial)));
    let Some((equations, indicial)) = found else {
        let solutions = weights
            .is_none()
            .then(|| expansion.taylor_basis(ideal, order))
            .flatten();
        let solutions = solutions.ok_or_else(|| not_generic(&moved, given))?;
        return Ok(SeriesBasis {
            solutions: solutions
                .into_iter()
                .map(|series| (Vec::new(), series))
                .collect(),
            rank,
        });
    };
    let bound = (&scale * &Rational::from(order as i64))
        .to_i64()
        .unwrap_or(i64::MAX);
    let mut solutions = Vec::new();
    for orbit in Orbit::all(&indicial) {
        let recurrence = Recurrence::new(&algebra.over(&orbit.field), &equations, &whole, bound);
        let starts = Shifted {
            ring: &recurrence.ring,
            point: &orbit.point,
        }
        .inverse_system(&recurrence.indicial);
        let series: Vec<_> = starts
            .into_iter()
            .map(|start| recurrence.continued(&orbit.point, start))
            .collect();
        explain!(
            "an exponent, with its conjugates, starts {} series; a recurrence gives their later terms",
            series.len()
        );
        for (root, exponent) in orbit.conjugates() {
            for terms in &series {
                solutions.push((
                    exponent.clone(),
                    expansion.expression(terms, &root, &exponent)?,
                ));
            }
        }
    }
    Ok(SeriesBasis { solutions, rank })
}

/// Members of the ideal whose initial forms are single torus components that generate the indicial
/// ideal.
fn equations_for(
    ideal: &Submodule<Exact>,
    weights: &[i64],
    indicial: &Submodule<Exact>,
) -> Option<Vec<Operator<Exact>>> {
    let weight = ideal.algebra.v_weight(weights);
    solve!(|field| {
        let (ideal, count) = (ideal.over(field), zero_count(&indicial.over(field)));
        let (algebra, forms) = (&ideal.algebra, |rows: &[Operator<_>]| {
            rows.iter()
                .map(|row| row.initial_form(&weight))
                .collect::<Vec<_>>()
        });
        let enough = |mut rows: Vec<Operator<_>>| {
            rows.retain(|row| is_homogeneous(algebra, &row.initial_form(&weight)));
            (zero_count(&distract(&ideal.with_generators(forms(&rows)))) == count).then_some(rows)
        };
        enough(ideal.generators.clone()).or_else(|| {
            let basis = ideal
                .reduced_basis(&Order::degrevlex(algebra.variable_count).after(weight.clone()));
            enough(basis.clone()).or_else(|| {
                let reduced = ideal.with_generators(forms(&basis)).reduced().generators;
                enough(
                    algebra.multiply_matrices(
                        &ideal
                            .with_generators([])
                            .express(&forms(&basis), &reduced)?,
                        &basis,
                    ),
                )
            })
        })
    })
}

/// The distance of an exponent from the start, and the polynomial in the logarithms there.
pub(crate) type Terms = Vec<(Vec<i64>, Operator<Extension>)>;

struct Recurrence {
    ring: Algebra<Extension>,
    indicial: Vec<Operator<Extension>>,
    /// Each x^b h(θ): its equation, w·b, b and h.
    steps: Vec<(usize, i64, Vec<i64>, Operator<Extension>)>,
    bound: i64,
}

impl Recurrence {
    fn new(
        algebra: &Algebra<Extension>,
        equations: &[Operator<Exact>],
        weights: &[i64],
        bound: i64,
    ) -> Self {
        let weigh = |shift: &[i64]| shift.iter().zip(weights).map(|(b, w)| b * w).sum::<i64>();
        let (mut indicial, mut steps) = (Vec::new(), Vec::new());
        for (place, equation) in equations.iter().enumerate() {
            let mut components: Vec<_> = torus_components(algebra, &equation.over(&algebra.field))
                .into_iter()
                .collect();
            components.sort_by_key(|(shift, _)| weigh(shift));
            indicial.push(in_thetas(algebra, &components[0].1));
            for (shift, component) in &components[1..] {
                let step: Vec<i64> = shift
                    .iter()
                    .zip(&components[0].0)
                    .map(|(b, least)| b - least)
                    .collect();
                steps.push((place, weigh(&step), step, in_thetas(algebra, component)));
            }
        }
        Recurrence {
            ring: algebra.polynomial_ring(weights.len()),
            indicial,
            steps,
            bound,
        }
    }

    fn continued(&self, exponent: &[Vec<Scalar>], start: Operator<Extension>) -> Terms {
        let (ring, field, mut terms) = (&self.ring, &self.ring.field, Terms::new());
        // What the terms so far leave of each equation, by ascending weight.
        let mut waiting = BTreeMap::from([((0, vec![0; exponent.len()]), Vec::new())]);
        while let Some(((weight, offset), sides)) = waiting.pop_first() {
            checkpoint();
            let point: Vec<_> = exponent
                .iter()
                .zip(&offset)
                .map(|(u, &p)| field.add(u, &field.integer(p)))
                .collect();
            let shifted = Shifted {
                ring,
                point: &point,
            };
            let coefficient = if weight == 0 {
                start.clone()
            } else {
                shifted.solve(&self.indicial, &sides)
            };
            if coefficient.is_zero() {
                continue;
            }
            for (place, rise, step, h) in self
                .steps
                .iter()
                .filter(|step| step.1 <= self.bound - weight)
            {
                let target = (
                    weight + rise,
                    offset.iter().zip(step).map(|(p, b)| p + b).collect(),
                );
                let sides = waiting
                    .entry(target)
                    .or_insert_with(|| vec![Operator::zero(); self.indicial.len()]);
                sides[*place] = ring.add(&sides[*place], &shifted.act(h, &coefficient));
            }
            terms.push((offset, coefficient));
        }
        terms
    }
}

/// Writes series at a point as expressions in the parameters and then the coordinates.
pub(crate) struct Expansion<'a> {
    point: &'a [Scalar],
    count: usize,
    coordinates: Vec<usize>,
    /// x - point.
    pub distances: Vec<Scalar>,
}

impl<'a> Expansion<'a> {
    pub fn new(algebra: &Algebra<Exact>, point: &'a [Scalar]) -> Self {
        let (parameters, count) = (
            algebra.field_variable_count,
            algebra.field_variable_count + point.len(),
        );
        let distance = |(x, p)| {
            Exact.subtract(
                &RationalFunction::variable(count, x).into(),
                &widened(p, count),
            )
        };
        let distances = (parameters..count).zip(point).map(distance).collect();
        Expansion {
            point,
            count,
            coordinates: (parameters..count).collect(),
            distances,
        }
    }

    /// A constant of the Weyl algebra's field.
    pub fn constant(&self, constant: &Expression) -> Result<Expression> {
        constant.rename(self.count, &(0..self.coordinates[0]).collect::<Vec<_>>())
    }

    fn function(&self, polynomial: &Operator<Exact>) -> Scalar {
        let point: Vec<Scalar> = self.point.iter().map(|p| widened(p, self.count)).collect();
        in_coordinates(
            &polynomial.map_coefficients(|c| widened(c, self.count)),
            self.count,
            &self.coordinates,
            &point,
        )
    }

    fn expression(
        &self,
        terms: &Terms,
        root: &Expression,
        exponent: &[Expression],
    ) -> Result<Expression> {
        let least: Vec<i64> = (0..exponent.len())
            .map(|k| terms.iter().map(|(offset, _)| offset[k]).min().unwrap_or(0))
            .collect();
        let mut groups: BTreeMap<(&Monomial, usize), Vec<_>> = BTreeMap::new();
        for (offset, polynomial) in terms {
            let exponents = offset
                .iter()
                .zip(&least)
                .map(|(p, least)| Monomial::exponent((p - least) as u64))
                .collect();
            let monomial = Monomial {
                component: 0,
                exponents,
            };
            for (logs, number) in polynomial.terms() {
                number.iter().enumerate().for_each(|(power, c)| {
                    groups
                        .entry((logs, power))
                        .or_default()
                        .push((monomial.clone(), c.clone()))
                });
            }
        }
        let (mut start, mut logs, root) =
            (Expression::integer(1), Vec::new(), self.constant(root)?);
        for ((distance, u), &least) in self.distances.iter().zip(exponent).zip(&least) {
            let distance = Expression::from(distance.clone());
            start =
                &start * &distance.power(&(&self.constant(u)? + &Expression::integer(least)))?;
            logs.push(distance.log()?);
        }
        let summands = groups.into_iter().map(|((monomial, power), terms)| {
            let factor = logs
                .iter()
                .zip(&monomial.exponents)
                .fold(root.pow(power as u32), |product, (log, &e)| {
                    &product * &log.pow(e)
                });
            factor.scale(&self.function(&Operator::from_terms(&Exact, terms)))
        });
        Ok(&start * &Expression::sum(summands))
    }

    /// The Taylor series in reduced echelon form from their least terms; `None` at a pole of the
    /// Pfaffian system.
    fn taylor_basis(&self, ideal: &Submodule<Exact>, order: usize) -> Option<Vec<Expression>> {
        let (system, basis) =
            System::of_ideal(&RationalForm::new(&ideal.algebra).extend(ideal)).ok()?;
        let point: Vec<Scalar> = self.point.iter().map(|p| widened(p, self.count)).collect();
        let near = Some(Neighbourhood::new(&system.algebra, &point))
            .filter(|near| near.is_ordinary(&system))?;
        let (ring, length) = (
            &near.ring,
            order + basis.last().map_or(0, Monomial::degree) as usize,
        );
        let mut rows: Vec<_> = (0..basis.len())
            .map(|k| near.taylor(&system, &unit(basis.len(), k), length))
            .collect();
        for done in 0..rows.len() {
            rows[done..].sort_by_key(|row| row.monomials().last().cloned());
            let (start, lead) = rows[done].terms().last()?.clone();
            let pivot = ring.scale(&Exact.inverse(&lead), &rows[done]);
            rows.iter_mut().for_each(|row| {
                *row = ring.subtract(row, &ring.scale(&row.coefficient(&start), &pivot))
            });
            rows[done] = pivot;
        }
        let truncated = |row: &Operator<Exact>| {
            let last = row.monomials().last().map_or(0, Monomial::degree) + order as u64;
            self.function(&row.filter(|monomial| monomial.degree() <= last))
                .into()
        };
        Some(rows.iter().map(truncated).collect())
    }
}

/// The same scalar in a field with further variables.
fn widened(scalar: &Scalar, count: usize) -> Scalar {
    match scalar {
        Scalar::Function(function) => function
            .rename(count, &(0..function.variable_count()).collect::<Vec<_>>())
            .into(),
        number => number.clone(),
    }
}

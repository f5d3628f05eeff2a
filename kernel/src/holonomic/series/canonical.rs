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
    let _stage = stage("series solutions");
    let algebra = &ideal.algebra;
    let ones = vec![Rational::ONE; point.len()];
    let given = weights.unwrap_or(&ones);

    let coordinates = algebra.weyl_pairs().into_iter().map(|(x, _)| x);
    let shifts: Vec<_> = coordinates.zip(point.iter().cloned()).collect();
    let moved = ideal.substituted(algebra, &algebra.translation(&shifts));

    let (rank, indicial) = indicial_ideal(&moved, given)?;
    let (whole, scale) = integer_weights(given);
    let expansion = Expansion::new(algebra, point);

    if let Some(indicial) = indicial
        && let Some(equations) = equations_for(&moved, &whole, &indicial)
    {
        let bound = &scale * &Rational::from(order as i64);
        let bound = bound.to_i64().unwrap_or(i64::MAX);

        let mut solutions = Vec::new();
        for orbit in Orbit::all(&indicial) {
            let extended = algebra.over(&orbit.field);
            let recurrence = Recurrence::new(&extended, &equations, &whole, bound);
            solutions.extend(solutions_at(&orbit, &recurrence, &expansion)?);
        }
        return Ok(SeriesBasis { solutions, rank });
    }

    if weights.is_none()
        && let Some(basis) = expansion.taylor_basis(ideal, order)
    {
        let without_exponent = |series| (Vec::new(), series);
        let solutions = basis.into_iter().map(without_exponent).collect();
        return Ok(SeriesBasis { solutions, rank });
    }
    Err(not_generic(&moved, given))
}

/// The series that start at an exponent or at a conjugate of it, each with its exponent.
fn solutions_at(
    orbit: &Orbit,
    recurrence: &Recurrence,
    expansion: &Expansion,
) -> Result<Vec<(Vec<Expression>, Expression)>> {
    let shifted = Shifted {
        ring: &recurrence.ring,
        point: &orbit.point,
    };
    let starts = shifted.inverse_system(&recurrence.indicial);
    let series: Vec<_> = starts
        .into_iter()
        .map(|start| recurrence.continued(&orbit.point, start))
        .collect();
    explain!(
        "an exponent, with its conjugates, starts {} series; a recurrence gives their later terms",
        series.len()
    );

    let mut solutions = Vec::new();
    for (root, exponent) in orbit.conjugates() {
        for terms in &series {
            let solution = expansion.expression(terms, &root, &exponent)?;
            solutions.push((exponent.clone(), solution));
        }
    }
    Ok(solutions)
}

/// Members of the ideal whose initial forms are single torus components that generate the indicial
/// ideal.
fn equations_for(
    ideal: &Submodule<Exact>,
    weights: &[i64],
    indicial: &Submodule<Exact>,
) -> Option<Vec<Operator<Exact>>> {
    solve!(|field| {
        let ideal = ideal.over(field);
        let count = zero_count(&indicial.over(field));
        equations_with_zero_count(&ideal, weights, count)
    })
}

/// Tries the generators, then a Gröbner basis, then the lifts of the reduced basis of the initial
/// ideal.
fn equations_with_zero_count<K: Field>(
    ideal: &Submodule<K>,
    weights: &[i64],
    count: Option<BigInt>,
) -> Option<Vec<Operator<K>>> {
    let algebra = &ideal.algebra;
    let weight = algebra.v_weight(weights);
    let initial_forms = |rows: &[Operator<K>]| -> Vec<Operator<K>> {
        rows.iter().map(|row| row.initial_form(&weight)).collect()
    };
    let if_enough = |mut rows: Vec<Operator<K>>| {
        rows.retain(|row| is_homogeneous(algebra, &row.initial_form(&weight)));
        let distraction = distract(&ideal.with_generators(initial_forms(&rows)));
        (zero_count(&distraction) == count).then_some(rows)
    };

    if let Some(equations) = if_enough(ideal.generators.clone()) {
        return Some(equations);
    }

    let order = Order::degrevlex(algebra.variable_count).after(weight.clone());
    let basis = ideal.reduced_basis(&order);
    if let Some(equations) = if_enough(basis.clone()) {
        return Some(equations);
    }

    let forms = initial_forms(&basis);
    let reduced = ideal.with_generators(forms.clone()).reduced().generators;
    let cofactors = ideal.with_generators([]).express(&forms, &reduced)?;
    if_enough(algebra.multiply_matrices(&cofactors, &basis))
}

/// The distance of an exponent from the start, and the polynomial in the logarithms there.
pub(crate) type Terms = Vec<(Vec<i64>, Operator<Extension>)>;

/// A term x^b h(θ) of an equation.
struct Step {
    equation: usize,
    /// w·b.
    rise: i64,
    b: Vec<i64>,
    h: Operator<Extension>,
}

struct Recurrence {
    ring: Algebra<Extension>,
    indicial: Vec<Operator<Extension>>,
    steps: Vec<Step>,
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

        let mut indicial = Vec::new();
        let mut steps = Vec::new();
        for (place, equation) in equations.iter().enumerate() {
            let equation = equation.over(&algebra.field);
            let mut components: Vec<_> = torus_components(algebra, &equation).into_iter().collect();
            components.sort_by_key(|(shift, _)| weigh(shift));

            let (least, initial_form) = &components[0];
            indicial.push(in_thetas(algebra, initial_form));
            for (shift, component) in &components[1..] {
                let b: Vec<i64> = shift.iter().zip(least).map(|(a, b)| a - b).collect();
                steps.push(Step {
                    equation: place,
                    rise: weigh(&b),
                    b,
                    h: in_thetas(algebra, component),
                });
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
        let ring = &self.ring;
        let field = &ring.field;

        let mut terms = Terms::new();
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

            for step in &self.steps {
                if step.rise > self.bound - weight {
                    continue;
                }
                let target = offset.iter().zip(&step.b).map(|(p, b)| p + b).collect();
                let sides = waiting
                    .entry((weight + step.rise, target))
                    .or_insert_with(|| vec![Operator::zero(); self.indicial.len()]);
                let image = shifted.act(&step.h, &coefficient);
                sides[step.equation] = ring.add(&sides[step.equation], &image);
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
        let parameters = algebra.field_variable_count;
        let count = parameters + point.len();
        let distance = |(x, centre)| {
            let x = RationalFunction::variable(count, x).into();
            Exact.subtract(&x, &widened(centre, count))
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
        let parameters: Vec<usize> = (0..self.coordinates[0]).collect();
        constant.rename(self.count, &parameters)
    }

    fn widened_point(&self) -> Vec<Scalar> {
        self.point.iter().map(|p| widened(p, self.count)).collect()
    }

    fn function(&self, polynomial: &Operator<Exact>) -> Scalar {
        let point = self.widened_point();
        let polynomial = polynomial.map_coefficients(|c| widened(c, self.count));
        in_coordinates(&polynomial, self.count, &self.coordinates, &point)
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
        let groups = by_logarithms_and_root(terms, &least);
        let root = self.constant(root)?;

        let mut start = Expression::integer(1);
        let mut logarithms = Vec::new();
        for ((distance, u), &least) in self.distances.iter().zip(exponent).zip(&least) {
            let distance = Expression::from(distance.clone());
            let lowest_power = &self.constant(u)? + &Expression::integer(least);
            start = &start * &distance.power(&lowest_power)?;
            logarithms.push(distance.log()?);
        }

        let summands = groups.into_iter().map(|((monomial, power), terms)| {
            let mut factor = root.pow(power as u32);
            for (logarithm, &e) in logarithms.iter().zip(&monomial.exponents) {
                factor = &factor * &logarithm.pow(e);
            }
            let series = Operator::from_terms(&Exact, terms);
            factor.scale(&self.function(&series))
        });
        Ok(&start * &Expression::sum(summands))
    }

    /// The Taylor series in reduced echelon form from their least terms; `None` at a pole of the
    /// Pfaffian system.
    fn taylor_basis(&self, ideal: &Submodule<Exact>, order: usize) -> Option<Vec<Expression>> {
        let rational = RationalForm::new(&ideal.algebra).extend(ideal);
        let (system, basis) = System::of_ideal(&rational).ok()?;
        let near = Neighbourhood::new(&system.algebra, &self.widened_point());
        if !near.is_ordinary(&system) {
            return None;
        }

        let length = order + basis.last().map_or(0, Monomial::degree) as usize;
        let series = (0..basis.len())
            .map(|k| near.taylor(&system, &unit(basis.len(), k), length))
            .collect();
        let rows = echelon_from_least_terms(&near.ring, series)?;

        let truncated = |row: &Operator<Exact>| {
            let last = row.monomials().last().map_or(0, Monomial::degree) + order as u64;
            let polynomial = row.filter(|monomial| monomial.degree() <= last);
            self.function(&polynomial).into()
        };
        Some(rows.iter().map(truncated).collect())
    }
}

/// For each monomial in the logarithms and each power of α, the terms of a power series.
type Groups<'a> = BTreeMap<(&'a Monomial, usize), Vec<(Monomial, Scalar)>>;

/// The offsets count from `least`.
fn by_logarithms_and_root<'a>(terms: &'a Terms, least: &[i64]) -> Groups<'a> {
    let mut groups = Groups::new();
    for (offset, polynomial) in terms {
        let distances = offset.iter().zip(least).map(|(p, least)| p - least);
        let monomial = Monomial {
            component: 0,
            exponents: distances.map(|e| Monomial::exponent(e as u64)).collect(),
        };
        for (logarithms, number) in polynomial.terms() {
            for (power, coefficient) in number.iter().enumerate() {
                let group = groups.entry((logarithms, power)).or_default();
                group.push((monomial.clone(), coefficient.clone()));
            }
        }
    }
    groups
}

/// `None` if the rows are dependent.
fn echelon_from_least_terms(
    ring: &Algebra<Exact>,
    mut rows: Vec<Operator<Exact>>,
) -> Option<Vec<Operator<Exact>>> {
    for done in 0..rows.len() {
        rows[done..].sort_by_key(|row| row.monomials().last().cloned());
        let (start, lead) = rows[done].terms().last()?.clone();
        let pivot = ring.scale(&Exact.inverse(&lead), &rows[done]);

        for row in &mut rows {
            let multiple = ring.scale(&row.coefficient(&start), &pivot);
            *row = ring.subtract(row, &multiple);
        }
        rows[done] = pivot;
    }
    Some(rows)
}

/// The same scalar in a field with further variables.
fn widened(scalar: &Scalar, count: usize) -> Scalar {
    let Scalar::Function(function) = scalar else {
        return scalar.clone();
    };
    let same_places: Vec<usize> = (0..function.variable_count()).collect();
    function.rename(count, &same_places).into()
}

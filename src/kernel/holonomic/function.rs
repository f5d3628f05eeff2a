//! A holonomic function: a system that has no pole at some point, and its values there.

use std::collections::BTreeMap;

use super::expression::{Expression, Product};
use super::ordinary::over_common_denominator;
use super::system::{System, unit};
use super::telescoping;
use crate::kernel::arith::dense;
use crate::kernel::arith::{Exact, Field, Rational, Scalar};
use crate::kernel::control::{checkpoint, stage};
use crate::kernel::poly::{Polynomial, RationalFunction};
use crate::kernel::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::kernel::{Error, Result};

/// Up to this dimension a sum or a product is not worth reducing to the part that its vector generates.
const SMALL_DIMENSION: usize = 4;

/// Sums and products keep the larger system where the least one would be singular at the point.
#[derive(Clone, Debug)]
pub struct HolonomicFunction {
    pub system: System,
    /// In the order of the coordinates.
    pub point: Vec<Scalar>,
    /// The system's column F at the point: constants.
    pub values: Vec<Expression>,
}

/// Polynomials in the distances z from a point, over the parameters.
pub(super) struct Neighbourhood {
    pub ring: Algebra<Exact>,
    /// Of each field variable.
    images: Vec<Operator<Exact>>,
}

impl Neighbourhood {
    pub fn new(algebra: &Algebra<Exact>, point: &[Scalar]) -> Self {
        let (ring, count) = (algebra.polynomial_ring(point.len()), algebra.field_variable_count);
        let mut images: Vec<_> =
            (0..count).map(|v| ring.constant(RationalFunction::variable(count, v).into())).collect();
        for (k, x) in algebra.rational_coordinates().into_iter().enumerate() {
            images[x] = ring.add(&ring.variable(k), &ring.constant(point[k].clone()));
        }
        Neighbourhood { ring, images }
    }

    fn expand(&self, polynomial: &Polynomial) -> Operator<Exact> {
        self.ring.evaluate(Operator::from_polynomial(polynomial).terms(), &self.images)
    }

    /// The numerators over a common denominator, and that.
    fn expand_all(&self, scalars: &[&Scalar]) -> (Vec<Operator<Exact>>, Operator<Exact>) {
        let (numerators, common) = over_common_denominator(scalars.iter().copied(), self.images.len());
        (numerators.iter().map(|numerator| self.expand(numerator)).collect(), self.expand(&common))
    }

    fn constant_term(&self, polynomial: &Operator<Exact>) -> Scalar {
        polynomial.coefficient(&Monomial::one(self.ring.variable_count))
    }

    /// `None` at a pole.
    fn value(&self, scalar: &Scalar) -> Option<Scalar> {
        let (top, bottom) = self.expand_all(&[scalar]);
        let bottom = Some(self.constant_term(&bottom)).filter(|bottom| !Exact.is_zero(bottom))?;
        Some(Exact.multiply(&self.constant_term(&top[0]), &Exact.inverse(&bottom)))
    }

    pub fn is_ordinary(&self, system: &System) -> bool {
        system.matrices.iter().flatten().flatten().chain(&system.vector).all(|entry| self.value(entry).is_some())
    }

    /// The terms of degree below `count`, one homogeneous part after the other.
    fn parts(&self, polynomial: &Operator<Exact>, count: usize) -> Vec<Operator<Exact>> {
        let count = polynomial.monomials().next().map_or(0, |lead| count.min(lead.degree() as usize + 1));
        (0..count as u64).map(|degree| polynomial.filter(|monomial| monomial.degree() == degree)).collect()
    }

    /// The part of some degree in a sum of products of series.
    fn convolve<'a>(
        &self,
        degree: usize,
        pairs: impl IntoIterator<Item = (&'a Vec<Operator<Exact>>, &'a Vec<Operator<Exact>>)>,
    ) -> Operator<Exact> {
        checkpoint();
        let products = pairs.into_iter().flat_map(|(short, long)| {
            short.iter().take(degree + 1).enumerate().filter_map(move |(k, part)| Some((part, long.get(degree - k)?)))
        });
        self.ring.sum(&products.map(|(a, b)| self.ring.multiply(a, b)).collect::<Vec<_>>())
    }

    /// The Taylor polynomial of vector * F, where F has these values. The point must be ordinary.
    ///
    /// With Euler's operator E, which multiplies each part by its degree, q*E*F = B*F for B = q Σ z_i*matrices[i].
    pub fn taylor(&self, system: &System, values: &[Scalar], order: usize) -> Operator<Exact> {
        let (_stage, ring, size) = (stage("Taylor series"), &self.ring, values.len());
        let (numerators, denominator) =
            self.expand_all(&system.matrices.iter().flatten().flatten().collect::<Vec<_>>());
        let euler_entry = |place: usize| {
            let products = (0..ring.variable_count)
                .map(|k| ring.multiply(&ring.variable(k), &numerators[k * size * size + place]));
            self.parts(&ring.sum(&products.collect::<Vec<_>>()), order + 1)
        };
        let matrix: Vec<_> = (0..size * size).map(euler_entry).collect();
        let (scale, minus_denominator) =
            (Exact.inverse(&self.constant_term(&denominator)), self.parts(&ring.negate(&denominator), order + 1));
        let mut series: Vec<Vec<Operator<Exact>>> =
            values.iter().map(|value| vec![ring.constant(value.clone())]).collect();
        let mut eulers = vec![vec![Operator::zero()]; size];
        for degree in 1..=order {
            for i in 0..size {
                let pairs = matrix[i * size..][..size].iter().zip(&series).chain([(&minus_denominator, &eulers[i])]);
                let euler = ring.scale(&scale, &self.convolve(degree, pairs));
                series[i].push(ring.scale(&Rational::new(1, degree).into(), &euler));
                eulers[i].push(euler);
            }
        }
        let (numerators, denominator) = self.expand_all(&system.vector.iter().collect::<Vec<_>>());
        let vector: Vec<_> = numerators.iter().map(|numerator| self.parts(numerator, order + 1)).collect();
        let (scale, minus_denominator) =
            (Exact.inverse(&self.constant_term(&denominator)), self.parts(&ring.negate(&denominator), order + 1));
        let mut result = Vec::new();
        for degree in 0..=order {
            let part = self.convolve(degree, vector.iter().zip(&series).chain([(&minus_denominator, &result)]));
            result.push(ring.scale(&scale, &part));
        }
        ring.sum(&result)
    }
}

/// A polynomial in the distances from a point, as a function of the field variables `coordinates`.
pub(super) fn in_coordinates(
    polynomial: &Operator<Exact>,
    count: usize,
    coordinates: &[usize],
    point: &[Scalar],
) -> Scalar {
    let ring = Algebra { field_variable_count: count, ..Algebra::commutative(&Exact, point.len()) };
    let images: Vec<_> =
        (0..point.len()).map(|k| ring.subtract(&ring.variable(k), &ring.constant(point[k].clone()))).collect();
    let (numerator, denominator) = ring.clear_denominators(&ring.evaluate(polynomial.terms(), &images));
    let numerator = numerator.rename(count, &coordinates.iter().copied().chain(0..count).collect::<Vec<_>>());
    Exact.multiply(&RationalFunction::from(numerator).into(), &Exact.inverse(&denominator))
}

impl HolonomicFunction {
    /// The system must have as many functions as there are values.
    pub fn new(system: System, point: Vec<Scalar>, values: Vec<Expression>) -> Result<Self> {
        if !Neighbourhood::new(&system.algebra, &point).is_ordinary(&system) {
            return Err(Error::new(
                "initial values cannot be given at a singular point: the Pfaffian system has a pole there",
            )
            .with_help("choose a point off the poles of pfaffian(I); series_solutions expands at a singular point"));
        }
        Ok(HolonomicFunction { system, point, values })
    }

    /// A constant times a rational function, at the same point.
    pub fn like(&self, constant: Expression, function: Scalar) -> Result<Self> {
        HolonomicFunction::new(System::of_scalar(&self.system.algebra, function), self.point.clone(), vec![constant])
            .map_err(|_| Error::new("the rational function has a pole at the point where the initial values are given"))
    }

    fn with(&self, system: System, values: Vec<Expression>) -> Self {
        let function = HolonomicFunction { system, point: self.point.clone(), values };
        (function.values.len() > SMALL_DIMENSION)
            .then(|| function.in_standard_monomials())
            .flatten()
            .unwrap_or(function)
    }

    /// The same function with the standard monomials of its equations as F; `None` if the point is singular for those.
    pub fn in_standard_monomials(&self) -> Option<Self> {
        let (system, basis) = System::of_ideal(&self.equations()).ok()?;
        let near = Neighbourhood::new(&system.algebra, &self.point);
        let value = |monomial: &Monomial| {
            let vector = self.system.derivative(monomial);
            let terms = vector.iter().zip(&self.values).map(|(entry, value)| Some(value.scale(&near.value(entry)?)));
            terms.collect::<Option<Vec<_>>>().map(Expression::sum)
        };
        let values = near.is_ordinary(&system).then(|| basis.iter().map(value).collect::<Option<_>>())??;
        Some(HolonomicFunction { system, point: self.point.clone(), values })
    }

    /// The other must have the same algebra and point, as for [`HolonomicFunction::multiply`].
    pub fn add(&self, other: &Self) -> Self {
        if self.system.matrices == other.system.matrices && self.values == other.values {
            let vector = self.system.vector.iter().zip(&other.system.vector).map(|(a, b)| Exact.add(a, b)).collect();
            return HolonomicFunction { system: self.system.with_vector(vector), ..self.clone() };
        }
        self.with(self.system.sum(&other.system), [&self.values[..], &other.values].concat())
    }

    pub fn multiply(&self, other: &Self) -> Self {
        let values = self.values.iter().flat_map(|a| other.values.iter().map(move |b| a * b)).collect();
        self.with(self.system.product(&other.system), values)
    }

    /// By the k-th coordinate.
    pub fn derivative(&self, k: usize) -> Self {
        HolonomicFunction {
            system: self.system.with_vector(self.system.differentiate(&self.system.vector, k)),
            ..self.clone()
        }
    }

    /// The integral from the point along the k-th coordinate.
    pub fn integral(&self, k: usize) -> Result<Self> {
        let system = &self.system;
        let is_constant = |j| system.differentiate(&system.vector, j).iter().all(|entry| Exact.is_zero(entry));
        if !(0..self.point.len()).all(|j| j == k || is_constant(j)) {
            return self.integral_with_parameters(k);
        }
        let size = system.dimension() + 1;
        let extend = |(j, matrix): (usize, &dense::Matrix<Exact>)| {
            let last = if j == k { system.vector.clone() } else { vec![Exact.zero(); size - 1] };
            matrix.iter().chain([&last]).map(|row| [&row[..], &[Exact.zero()]].concat()).collect()
        };
        let matrices = system.matrices.iter().enumerate().map(extend).collect();
        let system = System { algebra: system.algebra.clone(), matrices, vector: unit(size, size - 1) };
        Ok(HolonomicFunction {
            system,
            point: self.point.clone(),
            values: [&self.values[..], &[Expression::default()]].concat(),
        })
    }

    fn integral_with_parameters(&self, k: usize) -> Result<Self> {
        let (algebra, count) = (&self.system.algebra, self.system.algebra.field_variable_count);
        let mut images: Vec<Expression> =
            (0..count).map(|v| Scalar::from(RationalFunction::variable(count, v)).into()).collect();
        images[algebra.rational_coordinates()[k]] = self.point[k].clone().into();
        let at_start = |scalar: &Scalar| Expression::from(scalar.clone()).substitute(&images).ok()?.as_scalar();
        let function = telescoping::integral(&self.system, k, at_start).and_then(|system| {
            let mut values = [&self.values[..], &self.values].concat();
            values.resize(system.dimension(), Expression::default());
            HolonomicFunction::new(system, self.point.clone(), values).ok()
        });
        function.ok_or_else(|| {
            Error::new("the point of the initial values is a singular point of the integral's equations")
                .with_help("give the function's initial values at a more generic point")
        })
    }

    pub fn equations(&self) -> Submodule<Exact> {
        self.system.annihilator()
    }

    /// The terms of degree at most `order` in the distances from the point.
    pub fn taylor(&self, order: usize) -> Expression {
        let algebra = &self.system.algebra;
        let near = Neighbourhood::new(algebra, &self.point);
        let mut by_constant: BTreeMap<&Product, Vec<Scalar>> = BTreeMap::new();
        for (place, value) in self.values.iter().enumerate() {
            for (product, coefficient) in value.terms() {
                by_constant.entry(product).or_insert_with(|| vec![Exact.zero(); self.values.len()])[place] =
                    coefficient.clone();
            }
        }
        Expression::sum(by_constant.into_iter().map(|(product, values)| {
            let polynomial = near.taylor(&self.system, &values, order);
            let function =
                in_coordinates(&polynomial, algebra.field_variable_count, &algebra.rational_coordinates(), &self.point);
            Expression::term(product.clone(), function)
        }))
    }

    /// `None` if it is not decided whether some constants are zero.
    ///
    /// The derivatives that generate the vector's submodule are V*F for a matrix V of full rank. Unless all are zero,
    /// one of them vanishes at the point no more often than any non-zero maximal minor of V.
    pub fn is_zero(&self) -> Option<bool> {
        let (standard, _) = self.system.staircase();
        let (mut rows, mut minor): (Vec<_>, _) = (standard.iter().map(|(_, row)| row.clone()).collect(), Exact.one());
        while let Some(pivot) = rows.pop() {
            let column = pivot.iter().position(|entry| !Exact.is_zero(entry))?;
            minor = Exact.multiply(&minor, &pivot[column]);
            let scale = Exact.negate(&Exact.inverse(&pivot[column]));
            for row in &mut rows {
                let factor = Exact.multiply(&row[column], &scale);
                dense::add_multiple(&Exact, row, &factor, &pivot);
            }
        }
        let numerator = Neighbourhood::new(&self.system.algebra, &self.point).expand_all(&[&minor]).0.swap_remove(0);
        let vanishing = numerator.monomials().last().map_or(0, Monomial::degree);
        self.taylor((vanishing + standard.last().map_or(0, |(monomial, _)| monomial.degree())) as usize).is_zero()
    }
}

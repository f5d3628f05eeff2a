//! A holonomic function: a system, a point at which the function is analytic, and its initial data
//! there.

mod euler;
mod integral;

use std::collections::BTreeMap;

use self::euler::EulerEquation;
use super::closure::system::System;
use super::expression::{Expression, Product};
use super::series::neighbourhood::{Neighbourhood, in_coordinates};
use crate::field::{Exact, Field, Scalar, dense};
use crate::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::{Error, Result};

/// Up to this dimension a sum or a product is not worth reducing to the part that its vector
/// generates.
const SMALL_DIMENSION: usize = 4;

/// Sums and products keep the larger system where the least one would be singular at the point.
#[derive(Clone, Debug)]
pub struct HolonomicFunction {
    pub system: System,
    /// In the order of the coordinates.
    pub point: Vec<Scalar>,
    pub data: InitialData,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InitialData {
    /// The system has no pole at the point, and its column F is these constants there.
    Values(Vec<Expression>),
    /// The Taylor polynomial, far enough to determine the function. Integrals need it: every system
    /// of (exp(x*y) - 1)/y has a pole on y = 0.
    Jet(Expression),
}

impl HolonomicFunction {
    /// The system must have as many functions as there are values.
    pub fn new(system: System, point: Vec<Scalar>, values: Vec<Expression>) -> Result<Self> {
        if !Neighbourhood::new(&system.algebra, &point).is_ordinary(&system) {
            let message = "initial values cannot be given at a singular point: \
                           the Pfaffian system has a pole there";
            let help = "choose a point off the poles of pfaffian(I); \
                        series_solutions expands at a singular point";
            return Err(Error::new(message).with_help(help));
        }
        Ok(HolonomicFunction {
            system,
            point,
            data: InitialData::Values(values),
        })
    }

    /// The solution of the system's equations that has these Taylor polynomials, which may have
    /// wrong terms above the order that is asked for.
    pub fn from_taylor(
        system: System,
        point: &[Scalar],
        taylor: impl Fn(usize) -> Result<Expression>,
    ) -> Result<Self> {
        let (least, basis) = System::of_ideal(&system.annihilator())?;
        let algebra = &least.algebra;
        let point = point.to_vec();
        if !Neighbourhood::new(algebra, &point).is_ordinary(&least) {
            let order = EulerEquation::new(&least, &point).determining_degree;
            let truncate = |f: &Operator<Exact>| Some(up_to_degree(f, order));
            let jet = map_polynomials(algebra, &point, &taylor(order)?, truncate)?;
            return Ok(HolonomicFunction {
                system: least,
                point,
                data: InitialData::Jet(jet),
            });
        }

        let polynomial = taylor(basis.last().map_or(0, Monomial::degree) as usize)?;
        let value = |monomial: Monomial| {
            let derivative = polynomial.acted_on_by(algebra, &algebra.monomial(monomial))?;
            map_polynomials(algebra, &point, &derivative, |f| Some(up_to_degree(f, 0)))
        };
        let data = InitialData::Values(basis.into_iter().map(value).collect::<Result<_>>()?);
        Ok(HolonomicFunction {
            system: least,
            point,
            data,
        })
    }

    /// The column F at the point, unless that is singular.
    pub fn values(&self) -> Option<&[Expression]> {
        match &self.data {
            InitialData::Values(values) => Some(values),
            InitialData::Jet(_) => None,
        }
    }

    /// A constant times a rational function, at the same point.
    pub fn like(&self, constant: Expression, function: Scalar) -> Result<Self> {
        let system = System::of_scalar(&self.system.algebra, function);
        let pole =
            "the rational function has a pole at the point where the initial values are given";
        Self::new(system, self.point.clone(), vec![constant]).map_err(|_| Error::new(pole))
    }

    fn with(&self, system: System, values: Vec<Expression>) -> Self {
        let function = HolonomicFunction {
            system,
            point: self.point.clone(),
            data: InitialData::Values(values),
        };
        if function.system.dimension() <= SMALL_DIMENSION {
            return function;
        }
        function.in_standard_monomials().unwrap_or(function)
    }

    /// The same function with the standard monomials of its equations as F; `None` if the point is
    /// singular for those.
    pub fn in_standard_monomials(&self) -> Option<Self> {
        let own = self.values()?;
        let (system, basis) = System::of_ideal(&self.equations()).ok()?;
        let near = Neighbourhood::new(&system.algebra, &self.point);
        if !near.is_ordinary(&system) {
            return None;
        }

        let value = |monomial: &Monomial| {
            let mut terms = Vec::new();
            for (entry, value) in self.system.derivative(monomial).iter().zip(own) {
                terms.push(value.scale(&near.value(entry)?));
            }
            Some(Expression::sum(terms))
        };
        let values = basis.iter().map(value).collect::<Option<_>>()?;
        Some(HolonomicFunction {
            system,
            point: self.point.clone(),
            data: InitialData::Values(values),
        })
    }

    /// The other must have the same algebra and point, as for [`HolonomicFunction::multiply`].
    pub fn add(&self, other: &Self) -> Result<Self> {
        let Some((a, b)) = self.values().zip(other.values()) else {
            let taylor = |order| Ok(&self.taylor(order)? + &other.taylor(order)?);
            return Self::from_taylor(self.system.sum(&other.system), &self.point, taylor);
        };

        if self.system.matrices == other.system.matrices && a == b {
            let pairs = self.system.vector.iter().zip(&other.system.vector);
            let vector = pairs.map(|(a, b)| Exact.add(a, b)).collect();
            return Ok(HolonomicFunction {
                system: self.system.with_vector(vector),
                ..self.clone()
            });
        }
        Ok(self.with(self.system.sum(&other.system), [a, b].concat()))
    }

    pub fn multiply(&self, other: &Self) -> Result<Self> {
        let system = self.system.product(&other.system);
        let Some((a, b)) = self.values().zip(other.values()) else {
            let taylor = |order| Ok(&self.taylor(order)? * &other.taylor(order)?);
            return Self::from_taylor(system, &self.point, taylor);
        };
        let products = a.iter().flat_map(|a| b.iter().map(move |b| a * b));
        Ok(self.with(system, products.collect()))
    }

    /// By an operator of the system's algebra.
    pub fn acted_on_by(&self, operator: &Operator<Exact>) -> Result<Self> {
        let algebra = &self.system.algebra;
        let image = self.system.acted_on_by(operator);
        let pole = |_| {
            Error::new("the operator has a pole at the point where the initial values are given")
        };
        if let Some(values) = self.values() {
            return Self::new(image, self.point.clone(), values.to_vec()).map_err(pole);
        }

        let lost_orders = operator.monomials().next().map_or(0, Monomial::degree) as usize;
        Self::from_taylor(image, &self.point, |order| {
            let own = self.taylor(order + lost_orders)?;
            let mut terms = Vec::new();
            for (monomial, c) in operator.terms() {
                let coefficient = self.like(Expression::integer(1), c.clone()).map_err(pole)?;
                let coefficient = coefficient.taylor(order)?;
                let derivative = own.acted_on_by(algebra, &algebra.monomial(monomial.clone()))?;
                terms.push(&coefficient * &derivative);
            }
            Ok(Expression::sum(terms))
        })
    }

    /// By the k-th coordinate.
    pub fn derivative(&self, k: usize) -> Result<Self> {
        let algebra = &self.system.algebra;
        self.acted_on_by(&algebra.variable(algebra.derivations[k].variable))
    }

    pub fn equations(&self) -> Submodule<Exact> {
        self.system.annihilator()
    }

    /// The terms of degree at most `order` in the distances from the point. Only a jet that was
    /// read can fail.
    pub fn taylor(&self, order: usize) -> Result<Expression> {
        let algebra = &self.system.algebra;
        let values = match &self.data {
            InitialData::Values(values) => values,
            InitialData::Jet(jet) => {
                let equation = EulerEquation::new(&self.system, &self.point);
                let extend = |jet: &Operator<Exact>| equation.extend(jet, order);
                return map_polynomials(algebra, &self.point, jet, extend);
            }
        };

        let zeros = || vec![Exact.zero(); values.len()];
        let mut by_constant: BTreeMap<&Product, Vec<Scalar>> = BTreeMap::new();
        for (place, value) in values.iter().enumerate() {
            for (product, coefficient) in value.terms() {
                let column = by_constant.entry(product).or_insert_with(zeros);
                column[place] = coefficient.clone();
            }
        }

        let near = Neighbourhood::new(algebra, &self.point);
        let count = algebra.field_variable_count;
        let coordinates = algebra.rational_coordinates();
        let term = |(product, column): (&Product, Vec<Scalar>)| {
            let polynomial = near.taylor(&self.system, &column, order);
            let function = in_coordinates(&polynomial, count, &coordinates, &self.point);
            Expression::term(product.clone(), function)
        };
        Ok(Expression::sum(by_constant.into_iter().map(term)))
    }

    /// `None` if it is not decided whether some constants are zero.
    ///
    /// The derivatives that generate the vector's submodule are V*F for a matrix V of full rank.
    /// Unless all are zero, one of them vanishes at the point no more often than any non-zero
    /// maximal minor of V.
    pub fn is_zero(&self) -> Option<bool> {
        if let InitialData::Jet(jet) = &self.data {
            return jet.is_zero();
        }

        let (standard, _) = self.system.staircase();
        let minor = maximal_minor(standard.iter().map(|(_, row)| row.clone()).collect())?;
        let near = Neighbourhood::new(&self.system.algebra, &self.point);
        let (numerators, _) = near.expand_all(&[&minor]);

        let vanishing = numerators[0].monomials().last().map_or(0, Monomial::degree);
        let order = standard.last().map_or(0, |(monomial, _)| monomial.degree());
        self.taylor((vanishing + order) as usize).ok()?.is_zero()
    }
}

/// One that is not zero, up to sign; `None` if the rows are dependent.
fn maximal_minor(mut rows: dense::Matrix<Exact>) -> Option<Scalar> {
    let mut minor = Exact.one();
    while let Some(pivot) = rows.pop() {
        let column = pivot.iter().position(|entry| !Exact.is_zero(entry))?;
        minor = Exact.multiply(&minor, &pivot[column]);

        let scale = Exact.negate(&Exact.inverse(&pivot[column]));
        for row in &mut rows {
            let factor = Exact.multiply(&row[column], &scale);
            dense::add_multiple(&Exact, row, &factor, &pivot);
        }
    }
    Some(minor)
}

fn up_to_degree(polynomial: &Operator<Exact>, degree: usize) -> Operator<Exact> {
    polynomial.filter(|monomial| monomial.degree() <= degree as u64)
}

/// Changes each polynomial in a sum of constants times polynomials. The map sees it in the
/// distances from the point.
pub(crate) fn map_polynomials(
    algebra: &Algebra<Exact>,
    point: &[Scalar],
    sum: &Expression,
    map: impl Fn(&Operator<Exact>) -> Option<Operator<Exact>>,
) -> Result<Expression> {
    let near = Neighbourhood::new(algebra, point);
    let count = algebra.field_variable_count;
    let coordinates = algebra.rational_coordinates();
    let term = |(product, polynomial): &(Product, Scalar)| {
        let (numerators, denominator) = near.expand_all(&[polynomial]);
        let scale = Exact.inverse(&denominator.as_constant()?);
        let image = map(&near.ring.scale(&scale, &numerators[0]))?;
        let function = in_coordinates(&image, count, &coordinates, point);
        Some(Expression::term(product.clone(), function))
    };

    match sum.terms().iter().map(term).collect::<Option<Vec<_>>>() {
        Some(terms) => Ok(Expression::sum(terms)),
        None => Err(Error::new(
            "no solution of the equations has this Taylor polynomial",
        )),
    }
}

//! The values of holonomic functions.

use super::constant::enclose;
use super::ode::{Ode, PfaffianSystem};
use super::{Accuracy, Ball, GaussianRational, Point};
use crate::arith::Rational;
use crate::field::dense::Matrix;
use crate::field::{Exact, Scalar};
use crate::holonomic::expression::involves_any;
use crate::holonomic::function::HolonomicFunction;
use crate::poly::RationalFunction;
use crate::weyl::Algebra;
use crate::{Error, Result};

/// Coefficients of a rational Weyl algebra, as functions of its coordinates. They must be free of
/// parameters.
pub fn in_coordinates(
    algebra: &Algebra<Exact>,
    scalars: &[Scalar],
) -> Result<Vec<RationalFunction>> {
    let coordinates = algebra.rational_coordinates();
    let count = algebra.field_variable_count;
    let parameters: Vec<usize> = (0..count).filter(|v| !coordinates.contains(v)).collect();
    if scalars.iter().any(|c| involves_any(c, &parameters)) {
        return Err(has_parameters());
    }

    let place = |v| coordinates.iter().position(|&x| x == v).unwrap_or(0);
    let places: Vec<usize> = (0..count).map(place).collect();
    let convert = |c: &Scalar| c.to_function(count).rename(coordinates.len(), &places);
    Ok(scalars.iter().map(convert).collect())
}

fn has_parameters() -> Error {
    Error::new("numerical work needs numbers, and this depends on a parameter")
        .with_help("give each parameter of the equations a value with subs")
}

fn singular_start() -> Error {
    let message = "continuation cannot start where the equations of this function are singular";
    let help = "give the integrand's initial values at a point \
                with a more generic value of the other coordinates";
    Error::new(message).with_help(help)
}

fn irrational_path() -> Error {
    let message = "the points of this path must have rational real and imaginary parts";
    let help = "irrational ones need a function of one variable \
                whose least equation is regular at its start";
    Error::new(message).with_help(help)
}

impl PfaffianSystem {
    pub fn of(algebra: &Algebra<Exact>, matrices: &[Matrix<Exact>]) -> Result<PfaffianSystem> {
        let convert = |matrix: &Matrix<Exact>| {
            let rows = matrix.iter().map(|row| in_coordinates(algebra, row));
            rows.collect()
        };
        let matrices = matrices.iter().map(convert).collect::<Result<_>>()?;
        Ok(PfaffianSystem::new(matrices))
    }
}

impl HolonomicFunction {
    /// The point of the initial values. Those must be free of parameters, and have balls.
    fn start(&self) -> Result<Vec<GaussianRational>> {
        let variables: Vec<usize> = (0..self.system.algebra.field_variable_count).collect();
        for value in self.values().ok_or_else(singular_start)? {
            if value.involves_any(&variables) {
                return Err(has_parameters());
            }
            enclose(value, &[], 64)?;
        }

        let number = |x: &Scalar| Ok(x.as_number().ok_or_else(has_parameters)?.clone().into());
        self.point.iter().map(number).collect()
    }

    fn initial_balls(&self, precision: u64) -> Option<Vec<Ball>> {
        let ball = |value| enclose(value, &[], precision).ok()?;
        self.values()?.iter().map(ball).collect()
    }

    /// The system, and the row that takes its vector to the function.
    fn pfaffian_and_row(&self) -> Result<(PfaffianSystem, Vec<RationalFunction>)> {
        let algebra = &self.system.algebra;
        let system = PfaffianSystem::of(algebra, &self.system.matrices)?;
        let row = in_coordinates(algebra, &self.system.vector)?;
        Ok((system, row))
    }

    /// The values at the last `count` points of a path that begins where the initial values are.
    fn along(
        &self,
        path: &[Vec<GaussianRational>],
        count: usize,
        accuracy: Accuracy,
    ) -> Result<Vec<Ball>> {
        let path = [&[self.start()?], path].concat();
        if self.system.dimension() == 0 {
            return Ok(vec![Ball::default(); count]);
        }

        let (system, row) = self.pfaffian_and_row()?;
        let initial = |precision| self.initial_balls(precision);
        system.values(&path, count, &row, initial, accuracy)
    }

    /// In one variable, by the least equation. That has other apparent singularities than the
    /// system, and reaches irrational and regular singular points. `None` if it is singular at the
    /// start.
    fn by_least_equation(&self, path: &[Vec<Point>], accuracy: Accuracy) -> Result<Option<Ball>> {
        let Some(function) = self.in_standard_monomials() else {
            return Ok(None);
        };
        let Some(last_row) = function.system.matrices[0].last() else {
            return Ok(Some(Ball::default()));
        };

        let last_row = in_coordinates(&function.system.algebra, last_row)?;
        let mut coefficients: Vec<_> = last_row.iter().map(|a| -a).collect();
        coefficients.push(RationalFunction::constant(1, &Rational::ONE));

        let start = function.start()?.into_iter().map(Point::Rational);
        let path: Vec<Point> = start.chain(path.concat()).collect();
        let initial = |precision| function.initial_balls(precision);
        let value = Ode::new(&coefficients).value(&path, initial, accuracy)?;
        Ok(Some(value))
    }

    /// The value at the end of a path from the point of the initial values, which is left out of
    /// it.
    pub fn evaluate(&self, path: &[Vec<Point>], accuracy: Accuracy) -> Result<Ball> {
        let rational =
            |point: &Vec<Point>| point.iter().map(|x| x.as_rational().cloned()).collect();
        let outcome = match path.iter().map(rational).collect::<Option<Vec<_>>>() {
            Some(path) => self
                .along(&path, 1, accuracy)
                .map(|mut values| values.remove(0)),
            None => Err(irrational_path()),
        };
        match outcome {
            Err(error) if self.point.len() == 1 => {
                let by_equation = self.by_least_equation(path, accuracy);
                let by_equation = by_equation.and_then(|value| value.ok_or(error));
                by_equation.or_else(|error| self.at_irrational_end(path, accuracy).ok_or(error))
            }
            _ => outcome,
        }
    }

    /// In one variable, as the system passes through apparent poles that the least equation does
    /// not.
    fn at_irrational_end(&self, path: &[Vec<Point>], accuracy: Accuracy) -> Option<Ball> {
        let (end, before) = path.split_last()?;
        let end = end.first().filter(|end| end.as_rational().is_none())?;
        let rational = |point: &Vec<Point>| Some(vec![point.first()?.as_rational()?.clone()]);
        let before: Vec<_> = before.iter().map(rational).collect::<Option<_>>()?;

        let system = PfaffianSystem::of(&self.system.algebra, &self.system.matrices).ok()?;
        if system.has_pole_at_roots(&end.minimal_polynomial()) {
            return None;
        }
        let balls = |precision| Ok(Some(vec![end.ball(precision)]));
        self.evaluate_near(&before, balls, accuracy).ok()
    }

    /// The value at a point that is known by balls at any precision, after a path as in `evaluate`.
    pub fn evaluate_near(
        &self,
        path: &[Vec<GaussianRational>],
        end: impl Fn(u64) -> Result<Option<Vec<Ball>>>,
        accuracy: Accuracy,
    ) -> Result<Ball> {
        let path = [&[self.start()?], path].concat();
        if self.system.dimension() == 0 {
            return Ok(Ball::default());
        }

        let (system, row) = self.pfaffian_and_row()?;
        let initial = |precision| self.initial_balls(precision);
        system.value_near(&path, end, &row, initial, accuracy)
    }

    /// The values of a function of one variable at ascending points. The first and the last have
    /// none if they are singular.
    pub fn sample(&self, points: &[Rational]) -> Result<Vec<Option<Ball>>> {
        let start = self.start()?.remove(0).re;
        let system = PfaffianSystem::of(&self.system.algebra, &self.system.matrices)?;
        let help = "plot an interval that no singular point parts \
                    from the point of the initial values";

        let outwards = |points: Vec<&Rational>| {
            let mut path: Vec<Vec<GaussianRational>> =
                points.iter().map(|&x| vec![x.clone().into()]).collect();
            let left_out = path.pop_if(|last| system.has_pole_at(last));
            let values = self.along(&path, path.len(), Accuracy::digits(20));
            let values = values.map_err(|error| error.with_help(help))?;

            let gap = left_out.map(|_| None);
            Ok(values.into_iter().map(Some).chain(gap).collect::<Vec<_>>())
        };

        let (left, right) = points.split_at(points.partition_point(|x| *x < start));
        let mut values: Vec<Option<Ball>> = outwards(left.iter().rev().collect())?;
        values.reverse();
        Ok([values, outwards(right.iter().collect())?].concat())
    }
}

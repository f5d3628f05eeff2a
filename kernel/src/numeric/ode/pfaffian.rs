//! Pfaffian systems along segments, where they are systems of ordinary equations.

use num_bigint::BigInt;
use num_traits::One;

use super::Route;
use super::equation::{Block, Equation};
use super::path::{beside, list};
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::numeric::algebraic::{
    GaussianInteger, GaussianRational, complex_roots, real_roots, sparse,
};
use crate::numeric::constant::enclose_function;
use crate::numeric::{Accuracy, Ball, Magnitude, Point};
use crate::poly::{Polynomial, RationalFunction};
use crate::{Error, Result};

/// d_i F = matrices[i]*F, where the variables of the entries are the coordinates. The rank is
/// positive.
pub struct PfaffianSystem {
    matrices: Vec<Vec<Vec<RationalFunction>>>,
    /// The common denominator of each matrix.
    denominators: Vec<Polynomial>,
}

/// The points (start + t*direction)/denominator.
struct Line {
    start: Vec<GaussianInteger>,
    direction: Vec<GaussianInteger>,
    denominator: BigInt,
}

impl Line {
    fn through(start: &[GaussianRational], end: &[GaussianRational]) -> Line {
        let numbers: Vec<_> = start
            .iter()
            .cloned()
            .chain(end.iter().zip(start).map(|(b, a)| b - a))
            .collect();
        let (mut numerators, denominator) = GaussianRational::clear_denominators(&numbers);
        Line {
            direction: numerators.split_off(start.len()),
            start: numerators,
            denominator,
        }
    }

    /// A polynomial of at most this degree on the line, times that power of the denominator.
    fn restrict(&self, polynomial: &Polynomial, degree: u64) -> Vec<GaussianInteger> {
        let mut sum = Vec::new();
        for (exponents, coefficient) in polynomial.terms() {
            let missing = degree
                - exponents
                    .iter()
                    .map(|&exponent| u64::from(exponent))
                    .sum::<u64>();
            let mut term = vec![GaussianInteger::from(
                coefficient * self.denominator.pow(missing as u32),
            )];
            for variable in exponents
                .iter()
                .enumerate()
                .flat_map(|(i, &e)| std::iter::repeat_n(i, e as usize))
            {
                checkpoint();
                let lower = std::mem::take(&mut term);
                add_multiple(&mut term, &lower, &self.start[variable], 0);
                add_multiple(&mut term, &lower, &self.direction[variable], 1);
            }
            add_multiple(&mut sum, &term, &BigInt::one().into(), 0);
        }
        while sum.pop_if(|last| last.is_zero()).is_some() {}
        sum
    }
}

/// sum += factor*t^shift*polynomial.
fn add_multiple(
    sum: &mut Vec<GaussianInteger>,
    polynomial: &[GaussianInteger],
    factor: &GaussianInteger,
    shift: usize,
) {
    sum.resize(
        sum.len().max(polynomial.len() + shift),
        GaussianInteger::default(),
    );
    sum[shift..]
        .iter_mut()
        .zip(polynomial)
        .for_each(|(sum, coefficient)| sum.add_product(coefficient, factor));
}

fn along(
    start: &[GaussianRational],
    end: &[GaussianRational],
    time: &GaussianRational,
) -> Vec<GaussianRational> {
    start
        .iter()
        .zip(end)
        .map(|(a, b)| a + &(&(b - a) * time))
        .collect()
}

/// The real and the imaginary part of a polynomial.
fn parts(polynomial: &[GaussianInteger]) -> [Polynomial; 2] {
    [
        sparse(polynomial.iter().map(|c| c.re.clone())),
        sparse(polynomial.iter().map(|c| c.im.clone())),
    ]
}

impl PfaffianSystem {
    pub fn new(matrices: Vec<Vec<Vec<RationalFunction>>>) -> PfaffianSystem {
        let common = |matrix: &Vec<Vec<RationalFunction>>| {
            matrix
                .iter()
                .flatten()
                .fold(Polynomial::one(matrices.len()), |all, entry| {
                    all.lcm(entry.denominator())
                })
        };
        PfaffianSystem {
            denominators: matrices.iter().map(common).collect(),
            matrices,
        }
    }

    pub fn matrices(&self) -> &[Vec<Vec<RationalFunction>>] {
        &self.matrices
    }

    /// The common denominator of the matrices that act along a line. Where they are analytic on a
    /// segment, a solution near its start extends to a neighborhood of it.
    fn denominator(&self, line: &Line) -> Polynomial {
        let acting = self
            .denominators
            .iter()
            .zip(&line.direction)
            .filter(|(_, step)| !step.is_zero());
        acting.fold(
            Polynomial::one(self.matrices.len()),
            |all, (denominator, _)| all.lcm(denominator),
        )
    }

    fn poles_along(&self, start: &[GaussianRational], end: &[GaussianRational]) -> [Polynomial; 2] {
        let line = Line::through(start, end);
        let denominator = self.denominator(&line);
        parts(&line.restrict(&denominator, denominator.total_degree()))
    }

    /// The first time, from 0 to 1, at which a segment meets a pole.
    pub fn first_pole(
        &self,
        start: &[GaussianRational],
        end: &[GaussianRational],
    ) -> Option<Point> {
        let [re, im] = self.poles_along(start, end);
        let (common, [zero, one]) = (
            re.gcd(&im),
            [Rational::ZERO, Rational::ONE].map(Point::from),
        );
        let roots = if common.is_zero() {
            vec![zero.clone()]
        } else {
            real_roots(&common)
        };
        roots
            .into_iter()
            .find(|root| root.compare(&zero).is_ge() && root.compare(&one).is_le())
    }

    pub fn has_pole_at(&self, point: &[GaussianRational]) -> bool {
        let line = Line::through(point, point);
        self.denominators.iter().any(|denominator| {
            line.restrict(denominator, denominator.total_degree())
                .is_empty()
        })
    }

    /// The path with complex points added or moved so that it meets no pole, if a few changes do
    /// that.
    fn detour(&self, mut path: Vec<Vec<GaussianRational>>) -> Option<Vec<Vec<GaussianRational>>> {
        let ends = [Rational::ZERO, Rational::ONE].map(Point::from);
        for _ in 0..20 + path.len() {
            let hit = path
                .windows(2)
                .enumerate()
                .find_map(|(k, pair)| Some((k, self.first_pole(&pair[0], &pair[1])?)));
            let Some((index, time)) = hit else {
                return Some(path);
            };
            let [re, im] = self.poles_along(&path[index], &path[index + 1]);
            let poles = complex_roots(&(&(&re * &re) + &(&im * &im)));
            let waypoint = along(
                &path[index],
                &path[index + 1],
                &beside(&time, [&ends[0], &ends[1]], &poles),
            );
            if time == ends[1] {
                path[index + 1] = waypoint;
            } else {
                path.insert(index + 1, waypoint);
            }
        }
        None
    }

    /// Refuses a path of at least one point that meets a pole. `spell` writes a path, given its
    /// points as text.
    pub fn check(
        &self,
        path: &[Vec<GaussianRational>],
        spell: impl Fn(&[String]) -> String,
    ) -> Result<()> {
        for (verb, point) in [("starts", &path[0]), ("ends", &path[path.len() - 1])] {
            if self.has_pole_at(point) {
                return Err(Error::new(format!(
                    "the path {verb} at {}, a singular point of the system",
                    list(point)
                ))
                .with_help(
                    "pfaffian(I) shows the denominators that vanish there; choose a point off them",
                ));
            }
        }
        for pair in path.windows(2) {
            let Some(time) = self.first_pole(&pair[0], &pair[1]) else {
                continue;
            };
            let coordinate = |(a, b): (&GaussianRational, &GaussianRational)| {
                let ball = &a.ball(64) + &(&(b - a).ball(64) * &time.ball(64));
                if a == b {
                    a.to_string()
                } else {
                    format!("{}…", Accuracy::digits(6).trim(ball).certain_digits().0)
                }
            };
            let point = match time.as_rational() {
                Some(time) => list(&along(&pair[0], &pair[1], time)),
                None => list(
                    &pair[0]
                        .iter()
                        .zip(&pair[1])
                        .map(coordinate)
                        .collect::<Vec<_>>(),
                ),
            };
            let help = match self.detour(path.to_vec()) {
                Some(detour) => {
                    let detour = spell(&detour.iter().map(|point| list(point)).collect::<Vec<_>>());
                    format!("{detour} goes around it; the other side may give another branch")
                }
                None => "add a point to the path that takes it around".into(),
            };
            return Err(Error::new(format!(
                "the path runs through {point}, a singular point of the system"
            ))
            .with_help(help));
        }
        Ok(())
    }

    /// The system for F(start + t*(end - start)).
    fn restrict(&self, start: &[GaussianRational], end: &[GaussianRational]) -> Equation {
        let (line, size) = (Line::through(start, end), self.matrices[0].len());
        let denominator = self.denominator(&line);
        let acting = || {
            self.matrices
                .iter()
                .zip(&line.direction)
                .filter(|(_, step)| !step.is_zero())
        };
        let degrees = acting()
            .flat_map(|(matrix, _)| matrix.iter().flatten())
            .map(|entry| {
                entry
                    .numerator()
                    .total_degree()
                    .saturating_sub(entry.denominator().total_degree())
            });
        let degree = denominator.total_degree() + degrees.max().unwrap_or(0);
        let leading = line.restrict(&denominator.scale(&line.denominator), degree);
        let block = |index: usize| {
            let (row, column, mut entry) = (index / size, index % size, Vec::new());
            for (matrix, step) in acting() {
                let function = &matrix[row][column];
                let numerator =
                    &denominator.divide_exactly(function.denominator()) * function.numerator();
                add_multiple(
                    &mut entry,
                    &line.restrict(&numerator, degree),
                    &-step.clone(),
                    0,
                );
            }
            Block {
                row,
                column,
                polynomials: vec![
                    entry,
                    if row == column {
                        leading.clone()
                    } else {
                        Vec::new()
                    },
                ],
            }
        };
        Equation {
            size,
            order: 1,
            blocks: (0..size * size).map(block).collect(),
        }
    }

    /// One for each segment of a path that meets no pole.
    fn routes(&self, path: &[Vec<GaussianRational>]) -> Vec<Route> {
        let route = |pair: &[Vec<GaussianRational>]| {
            let mut route = Route::new(&self.restrict(&pair[0], &pair[1]));
            route.walk(
                Rational::ZERO.into(),
                &Rational::from(i64::from(pair[0] != pair[1])).into(),
            );
            route
        };
        path.windows(2).map(route).collect()
    }

    /// row*F at a point that is known by balls at any precision. After `path`, which has at least
    /// one point, the way leads to a rational point that agrees with it to 64 bits, then to the
    /// midpoints, and from there Gronwall's inequality covers the balls.
    pub fn value_near(
        &self,
        path: &[Vec<GaussianRational>],
        end: impl Fn(u64) -> Result<Option<Vec<Ball>>>,
        row: &[RationalFunction],
        start: impl Fn(u64) -> Option<Vec<Ball>>,
        accuracy: Accuracy,
    ) -> Result<Ball> {
        let midpoint = |balls: &[Ball], bits: u64| {
            balls
                .iter()
                .map(|ball| GaussianRational::midpoint(&ball.center().with_precision(bits)))
                .collect()
        };
        let spread = |balls: &[Ball], precision: u64| {
            let size =
                |entry: &RationalFunction| Some(enclose_function(entry, balls, precision)?.upper());
            let norm = |(matrix, ball): (&Vec<Vec<RationalFunction>>, &Ball)| {
                Some(
                    matrix
                        .iter()
                        .flatten()
                        .map(size)
                        .sum::<Option<Magnitude>>()?
                        * ball.radius(),
                )
            };
            self.matrices
                .iter()
                .zip(balls)
                .map(norm)
                .sum::<Option<Magnitude>>()
                .filter(|&sum| sum < Magnitude::ONE)
        };
        accuracy.reach_one(|precision| {
            let (Some(balls), Some(start)) = (end(precision)?, start(precision)) else {
                return Ok(None);
            };
            let Some(spread) = spread(&balls, precision) else {
                return Ok(None);
            };
            let mut path = [path, &[midpoint(&balls, 64)]].concat();
            self.check(&path, |points| {
                format!("path: {}", list(&points[1..points.len() - 1]))
            })?;
            // Each step is as short as its numbers are long.
            path.extend(
                (4..)
                    .map(|k| 1 << (2 * k))
                    .take_while(|&bits| bits < precision)
                    .chain([0])
                    .map(|bits| midpoint(&balls, bits)),
            );
            self.check(&path, list)?;
            let value = || {
                let carry = |vectors, route: &Route| route.carry(vectors, precision);
                let vector = self
                    .routes(&path)
                    .iter()
                    .try_fold(vec![start], carry)?
                    .remove(0);
                let error = spread.shifted(1) * vector.iter().map(Ball::upper).sum();
                let is_real = balls.iter().chain(&vector).all(Ball::is_real);
                let term = |(weight, entry): (&RationalFunction, Ball)| {
                    Some(
                        &enclose_function(weight, &balls, precision)?
                            * &entry.widened(error, is_real),
                    )
                };
                row.iter().zip(vector).map(term).sum()
            };
            Ok(value())
        })
    }

    /// row*F at the last `count` points of a path of at least one point, given F at its start at
    /// any precision.
    pub fn values(
        &self,
        path: &[Vec<GaussianRational>],
        count: usize,
        row: &[RationalFunction],
        start: impl Fn(u64) -> Option<Vec<Ball>>,
        accuracy: Accuracy,
    ) -> Result<Vec<Ball>> {
        self.check(path, |points| {
            format!("path: {}", list(&points[1..points.len() - 1]))
        })?;
        let weight = |point: &Vec<GaussianRational>, function: &RationalFunction| {
            let (line, parts) = (
                Line::through(point, point),
                [function.numerator(), function.denominator()],
            );
            let degree = parts[0].total_degree().max(parts[1].total_degree());
            let [numerator, denominator] = parts.map(|part| line.restrict(part, degree).pop());
            let pole = || {
                Error::new(format!(
                    "{} is a singular point of the function",
                    list(point)
                ))
            };
            Ok([
                numerator.unwrap_or_default().ball(),
                denominator.ok_or_else(pole)?.ball(),
            ])
        };
        let weights = |point| {
            row.iter()
                .map(|function| weight(point, function))
                .collect::<Result<Vec<_>>>()
        };
        let weights = path[path.len() - count..]
            .iter()
            .map(weights)
            .collect::<Result<Vec<_>>>()?;
        let routes = self.routes(path);
        let values = |precision: u64| {
            let mut vectors = vec![start(precision)?];
            for (index, route) in routes.iter().enumerate() {
                vectors.extend(route.carry(vec![vectors[index].clone()], precision)?);
            }
            let value = |(weights, vector): (&Vec<[Ball; 2]>, &Vec<Ball>)| {
                weights
                    .iter()
                    .zip(vector)
                    .map(|([above, below], entry)| {
                        (entry * above).divide(&below.clone().with_precision(precision))
                    })
                    .sum()
            };
            weights
                .iter()
                .zip(&vectors[path.len() - count..])
                .map(value)
                .collect()
        };
        accuracy.reach(|precision| Ok(values(precision)))
    }
}

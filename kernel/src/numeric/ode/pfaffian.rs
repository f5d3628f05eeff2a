//! Pfaffian systems along segments, where they are systems of ordinary equations.

use super::Route;
use super::apparent::{Crossing, crossing};
use super::equation::{Block, Equation};
use super::line::{Line, add_multiple, along, parts};
use super::path::{beside, list, way_around, waypoints};
use crate::arith::Rational;
use crate::numeric::algebraic::{GaussianRational, complex_roots, real_roots};
use crate::numeric::constant::enclose_function;
use crate::numeric::{Accuracy, Ball, Magnitude, Point};
use crate::poly::{Polynomial, RationalFunction};
use crate::{Error, Result};

/// `d_i F = matrices[i]*F`, where the variables of the entries are the coordinates. The rank is
/// positive.
pub struct PfaffianSystem {
    matrices: Vec<Vec<Vec<RationalFunction>>>,
    /// The common denominator of each matrix.
    denominators: Vec<Polynomial>,
}

/// The way from one point of a path to the next: its ends, and between them a point that leads
/// around apparent poles if there are any.
pub type Segment = Vec<Vec<GaussianRational>>;

/// For messages: the point of a segment at some time, exact if that is rational.
fn point_as_text(start: &[GaussianRational], end: &[GaussianRational], time: &Point) -> String {
    if let Some(time) = time.as_rational() {
        return list(&along(start, end, time));
    }

    let coordinate = |(a, b): (&GaussianRational, &GaussianRational)| {
        if a == b {
            return a.to_string();
        }
        let ball = &a.ball(64) + &(&(b - a).ball(64) * &time.ball(64));
        format!("{}…", Accuracy::digits(6).trim(ball).certain_digits().0)
    };
    list(&start.iter().zip(end).map(coordinate).collect::<Vec<_>>())
}

/// The value of a function at a point, as an exact numerator and denominator.
fn exact_value(function: &RationalFunction, point: &[GaussianRational]) -> Result<[Ball; 2]> {
    let line = Line::through(point, point);
    let parts = [function.numerator(), function.denominator()];
    let degree = parts[0].total_degree().max(parts[1].total_degree());
    let [numerator, denominator] = parts.map(|part| line.restrict(part, degree).pop());

    let Some(denominator) = denominator else {
        let message = format!("{} is a singular point of the function", list(point));
        return Err(Error::new(message));
    };
    Ok([numerator.unwrap_or_default().ball(), denominator.ball()])
}

/// The midpoints to this many bits; with 0, exactly.
fn midpoints(balls: &[Ball], bits: u64) -> Vec<GaussianRational> {
    let midpoint = |ball: &Ball| GaussianRational::midpoint(&ball.center().with_precision(bits));
    balls.iter().map(midpoint).collect()
}

/// A segment, covered with discs.
struct Passage {
    routes: Vec<Route>,
    is_real: bool,
}

impl Passage {
    /// Between real ends a real vector stays real, as the way around a pole does not matter.
    fn carry(&self, mut vector: Vec<Ball>, precision: u64) -> Option<Vec<Ball>> {
        let is_real = self.is_real && vector.iter().all(Ball::is_real);
        for route in &self.routes {
            vector = route.carry(vec![vector], precision)?.remove(0);
        }
        if is_real && self.routes.len() > 1 {
            vector = vector.into_iter().map(|entry| entry.re.into()).collect();
        }
        Some(vector)
    }
}

impl PfaffianSystem {
    pub fn new(matrices: Vec<Vec<Vec<RationalFunction>>>) -> PfaffianSystem {
        let common = |matrix: &Vec<Vec<RationalFunction>>| {
            let one = Polynomial::one(matrices.len());
            let entries = matrix.iter().flatten();
            entries.fold(one, |all, entry| all.lcm(entry.denominator()))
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
        let mut common = Polynomial::one(self.matrices.len());
        for (denominator, step) in self.denominators.iter().zip(&line.direction) {
            if !step.is_zero() {
                common = common.lcm(denominator);
            }
        }
        common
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
        let common = re.gcd(&im);
        let [zero, one] = [Rational::ZERO, Rational::ONE].map(Point::from);
        let roots = if common.is_zero() {
            vec![zero.clone()]
        } else {
            real_roots(&common)
        };
        let is_on_segment = |t: &Point| t.compare(&zero).is_ge() && t.compare(&one).is_le();
        roots.into_iter().find(is_on_segment)
    }

    /// In one variable, for an irreducible polynomial.
    pub fn has_pole_at_roots(&self, prime: &Polynomial) -> bool {
        self.denominators[0].divide(prime).is_some()
    }

    pub fn has_pole_at(&self, point: &[GaussianRational]) -> bool {
        let line = Line::through(point, point);
        let vanishes = |p: &Polynomial| line.restrict(p, p.total_degree()).is_empty();
        self.denominators.iter().any(vanishes)
    }

    /// The path with complex points added or moved so that it meets no pole, if a few changes do
    /// that.
    fn detour(&self, mut path: Vec<Vec<GaussianRational>>) -> Option<Vec<Vec<GaussianRational>>> {
        let ends = [Rational::ZERO, Rational::ONE].map(Point::from);
        for _ in 0..20 + path.len() {
            let mut segments = path.windows(2).enumerate();
            let hit =
                segments.find_map(|(k, pair)| Some((k, self.first_pole(&pair[0], &pair[1])?)));
            let Some((index, time)) = hit else {
                return Some(path);
            };

            let [re, im] = self.poles_along(&path[index], &path[index + 1]);
            let poles = complex_roots(&(&(&re * &re) + &(&im * &im)));
            let detour_time = beside(&time, [&ends[0], &ends[1]], &poles);
            let waypoint = along(&path[index], &path[index + 1], &detour_time);
            if time == ends[1] {
                path[index + 1] = waypoint;
            } else {
                path.insert(index + 1, waypoint);
            }
        }
        None
    }

    /// The row that picks the first entry of F.
    pub fn first_entry(&self) -> Vec<RationalFunction> {
        let entry =
            |k: usize| RationalFunction::constant(self.matrices.len(), &i64::from(k == 0).into());
        (0..self.matrices[0].len()).map(entry).collect()
    }

    /// The way from start to end for the function row*F, or else the time at which it is singular.
    fn segment(
        &self,
        [start, end]: [&Vec<GaussianRational>; 2],
        row: &[RationalFunction],
    ) -> std::result::Result<Segment, Box<Point>> {
        let Some(time) = self.first_pole(start, end) else {
            return Ok(vec![start.clone(), end.clone()]);
        };
        let poles = self.poles_along(start, end);
        if poles.iter().all(Polynomial::is_zero) {
            return Err(time.into());
        }

        let line = Line::through(start, end);
        match crossing(&self.restrict(start, end), &line, row, &poles) {
            Crossing::Around(time) => {
                Ok(vec![start.clone(), along(start, end, &time), end.clone()])
            }
            Crossing::Singular(time) => Err(time.into()),
        }
    }

    /// The ways along a path of at least one point, for the function row*F. It refuses a pole at
    /// one of the points, and one between them that is not apparent. `spell` writes a path, given
    /// its points as text.
    pub fn segments(
        &self,
        path: &[Vec<GaussianRational>],
        row: &[RationalFunction],
        spell: impl Fn(&[String]) -> String,
    ) -> Result<Vec<Segment>> {
        for (verb, point) in [("starts", &path[0]), ("ends", &path[path.len() - 1])] {
            if self.has_pole_at(point) {
                let point = list(point);
                let message = format!("the path {verb} at {point}, a singular point of the system");
                let help =
                    "pfaffian(I) shows the denominators that vanish there; choose a point off them";
                return Err(Error::new(message).with_help(help));
            }
        }

        let mut segments = Vec::new();
        for pair in path.windows(2) {
            let time = match self.segment([&pair[0], &pair[1]], row) {
                Ok(segment) => {
                    segments.push(segment);
                    continue;
                }
                Err(time) => time,
            };
            let point = point_as_text(&pair[0], &pair[1], &time);
            let message = format!("the path runs through {point}, a singular point of the system");

            let detour = self.detour(path.to_vec()).map(|detour| {
                let points: Vec<String> = detour.iter().map(|point| list(point)).collect();
                spell(&points)
            });
            return Err(Error::new(message).with_help(way_around(detour)));
        }
        Ok(segments)
    }

    /// The system for F(start + t*(end - start)).
    fn restrict(&self, start: &[GaussianRational], end: &[GaussianRational]) -> Equation {
        let line = Line::through(start, end);
        let size = self.matrices[0].len();
        let denominator = self.denominator(&line);
        let acting = || {
            let pairs = self.matrices.iter().zip(&line.direction);
            pairs.filter(|(_, step)| !step.is_zero())
        };

        let excess = |f: &RationalFunction| {
            let [top, bottom] = [f.numerator(), f.denominator()].map(Polynomial::total_degree);
            top.saturating_sub(bottom)
        };
        let entries = acting().flat_map(|(matrix, _)| matrix.iter().flatten());
        let degree = denominator.total_degree() + entries.map(excess).max().unwrap_or(0);
        let leading = line.restrict(&denominator.scale(&line.denominator), degree);

        let block = |index: usize| {
            let (row, column) = (index / size, index % size);
            let mut entry = Vec::new();
            for (matrix, step) in acting() {
                let function = &matrix[row][column];
                let cofactor = denominator.divide_exactly(function.denominator());
                let numerator = line.restrict(&(&cofactor * function.numerator()), degree);
                add_multiple(&mut entry, &numerator, &-step.clone(), 0);
            }

            let diagonal = if row == column {
                leading.clone()
            } else {
                Vec::new()
            };
            Block {
                row,
                column,
                polynomials: vec![entry, diagonal],
            }
        };
        Equation {
            size,
            order: 1,
            blocks: (0..size * size).map(block).collect(),
        }
    }

    fn passage(&self, segment: &Segment) -> Passage {
        let route = |pair: &[Vec<GaussianRational>]| {
            let mut route = Route::new(&self.restrict(&pair[0], &pair[1]));
            let duration = Rational::from(i64::from(pair[0] != pair[1]));
            route.walk(Rational::ZERO.into(), &duration.into());
            route
        };
        let ends = [&segment[0], &segment[segment.len() - 1]];
        Passage {
            routes: segment.windows(2).map(route).collect(),
            is_real: ends.into_iter().flatten().all(|x| x.im.is_zero()),
        }
    }

    /// Bounds the integral of the norm of the system from the midpoints of some balls to any point
    /// in them. `None` unless that bound is below 1.
    fn spread(&self, balls: &[Ball], precision: u64) -> Option<Magnitude> {
        let size = |f: &RationalFunction| Some(enclose_function(f, balls, precision)?.upper());
        let mut spread = Magnitude::ZERO;
        for (matrix, ball) in self.matrices.iter().zip(balls) {
            let norm: Option<Magnitude> = matrix.iter().flatten().map(size).sum();
            spread += norm? * ball.radius();
        }
        (spread < Magnitude::ONE).then_some(spread)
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
        accuracy.reach_one(|precision| {
            let (Some(balls), Some(start)) = (end(precision)?, start(precision)) else {
                return Ok(None);
            };
            let Some(spread) = self.spread(&balls, precision) else {
                return Ok(None);
            };

            let mut path = [path, &[midpoints(&balls, 64)]].concat();
            let mut segments = self.segments(&path, row, waypoints)?;
            path.drain(..path.len() - 1);
            // Each step is as short as its numbers are long.
            let lengths = (4..).map(|k| 1 << (2 * k));
            for bits in lengths.take_while(|&bits| bits < precision).chain([0]) {
                path.push(midpoints(&balls, bits));
            }
            segments.extend(self.segments(&path, row, list)?);

            let value = || {
                let mut vector = start;
                for segment in &segments {
                    vector = self.passage(segment).carry(vector, precision)?;
                }

                let error = spread.shifted(1) * vector.iter().map(Ball::upper).sum();
                let is_real = balls.iter().chain(&vector).all(Ball::is_real);
                let term = |(weight, entry): (&RationalFunction, Ball)| {
                    let weight = enclose_function(weight, &balls, precision)?;
                    Some(&weight * &entry.widened(error, is_real))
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
        let segments = self.segments(path, row, waypoints)?;
        let first = path.len() - count;

        let mut weights: Vec<Vec<[Ball; 2]>> = Vec::new();
        for point in &path[first..] {
            let values = row.iter().map(|function| exact_value(function, point));
            weights.push(values.collect::<Result<_>>()?);
        }

        let passages: Vec<_> = segments.iter().map(|way| self.passage(way)).collect();
        let values = |precision: u64| {
            let mut vectors = vec![start(precision)?];
            for (index, passage) in passages.iter().enumerate() {
                vectors.push(passage.carry(vectors[index].clone(), precision)?);
            }

            let term = |([above, below], entry): (&[Ball; 2], &Ball)| {
                (entry * above).divide(&below.clone().with_precision(precision))
            };
            let value = |(weights, vector): (&Vec<[Ball; 2]>, &Vec<Ball>)| {
                weights.iter().zip(vector).map(term).sum()
            };
            weights.iter().zip(&vectors[first..]).map(value).collect()
        };
        accuracy.reach(|precision| Ok(values(precision)))
    }
}

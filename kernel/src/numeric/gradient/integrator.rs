//! A Pfaffian system along segments, by the extrapolated midpoint rule with adaptive steps (Gragg,
//! Bulirsch, Stoer).

use num_bigint::BigInt;
use num_complex::Complex64;

use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::numeric::ode::{PfaffianSystem, Segment};
use crate::numeric::{Ball, GaussianRational, Magnitude, Real};
use crate::poly::{Polynomial, RationalFunction};
use crate::{Error, Result};

pub(super) type Vector = Vec<Complex64>;

/// The relative error of one step, for the result and for the run that it is compared with.
pub(super) const FINE: f64 = 1e-13;
const COARSE: f64 = 1e-12;
/// The method has twice this order.
const LEVELS: usize = 6;
const MAX_STEPS: usize = 200_000;

/// A rational function, ready for floating point.
pub(super) struct Function([Vec<(Vec<u32>, f64)>; 2]);

impl Function {
    pub fn new(function: &RationalFunction) -> Function {
        let scale = -(function.denominator().coefficient_bits() as i64);
        let float = |c: &BigInt| Real::dyadic(c.clone(), scale).to_f64();
        let terms = |p: &Polynomial| p.terms().map(|(m, c)| (m.to_vec(), float(c))).collect();
        Function([terms(function.numerator()), terms(function.denominator())])
    }

    pub fn at(&self, point: &[Complex64]) -> Complex64 {
        let term = |(powers, coefficient): &(Vec<u32>, f64)| {
            let mut product = Complex64::from(coefficient);
            for (x, &power) in point.iter().zip(powers) {
                product *= x.powu(power);
            }
            product
        };
        let [numerator, denominator]: [Complex64; 2] =
            self.0.each_ref().map(|terms| terms.iter().map(term).sum());
        if denominator.im == 0.0 {
            numerator / denominator.re
        } else {
            numerator.fdiv(denominator)
        }
    }
}

pub(super) fn size(vector: &[Complex64]) -> f64 {
    vector.iter().map(|entry| entry.norm()).fold(0.0, f64::max)
}

/// a + factor*b.
fn moved(a: &[Complex64], factor: f64, b: &[Complex64]) -> Vector {
    a.iter().zip(b).map(|(a, b)| a + b * factor).collect()
}

fn failure(reason: &str) -> Error {
    let message = format!("floating point cannot follow the solution: {reason}");
    let help = "evaluate(holonomic(I, at: …, values: …), point) works at any precision";
    Error::new(message).with_help(help)
}

pub struct Integrator {
    /// For each coordinate, the entries that are not zero, with their rows and columns.
    matrices: Vec<Vec<(usize, usize, Function)>>,
    /// For one segment.
    pub(super) most_steps: usize,
}

impl Integrator {
    pub fn new(system: &PfaffianSystem) -> Integrator {
        let entries = |matrix: &Vec<Vec<RationalFunction>>| {
            let mut entries = Vec::new();
            for (i, row) in matrix.iter().enumerate() {
                let nonzero = row.iter().enumerate().filter(|(_, f)| !f.is_zero());
                entries.extend(nonzero.map(|(j, f)| (i, j, Function::new(f))));
            }
            entries
        };
        Integrator {
            matrices: system.matrices().iter().map(entries).collect(),
            most_steps: MAX_STEPS,
        }
    }

    /// The derivative of F in a direction.
    pub(super) fn slope(
        &self,
        point: &[Complex64],
        direction: &[Complex64],
        vector: &[Complex64],
    ) -> Vector {
        let mut slope = vec![Complex64::ZERO; vector.len()];
        for (entries, step) in self.matrices.iter().zip(direction) {
            if *step == Complex64::ZERO {
                continue;
            }
            for (row, column, entry) in entries {
                slope[*row] += entry.at(point) * step * vector[*column];
            }
        }
        slope
    }

    /// F at point + direction, and an estimate of the error of the method one order below.
    fn step(
        &self,
        point: &[Complex64],
        direction: &[Complex64],
        vector: &[Complex64],
    ) -> (Vector, Vector) {
        let first_slope = self.slope(point, direction, vector);
        let mut table: Vec<Vector> = Vec::new();
        let mut correction = Vec::new();
        for level in 1..=LEVELS {
            // Only the changes are summed, so that they keep their own precision.
            let width = 0.5 / level as f64;
            let mut before = vec![Complex64::ZERO; vector.len()];
            let mut change = moved(&before, width, &first_slope);
            for k in 1..2 * level {
                let place = moved(point, k as f64 * width, direction);
                let slope = self.slope(&place, direction, &moved(vector, 1.0, &change));
                (change, before) = (moved(&before, 2.0 * width, &slope), change);
            }

            for (depth, earlier) in table.iter_mut().enumerate() {
                let factor = 1.0 / ((level as f64 / (level - depth - 1) as f64).powi(2) - 1.0);
                let pairs = change.iter().zip(&*earlier);
                correction = pairs.map(|(new, old)| (new - old) * factor).collect();
                *earlier = change.clone();
                change = moved(&change, 1.0, &correction);
            }
            table.push(change);
        }
        (moved(vector, 1.0, &table[LEVELS - 1]), correction)
    }

    /// F at the end of a segment that meets no pole.
    pub(super) fn follow(
        &self,
        start: &[Complex64],
        end: &[Complex64],
        vector: &[Complex64],
        tolerance: f64,
    ) -> Result<Vector> {
        let direction = moved(end, -1.0, start);
        let mut vector = vector.to_vec();
        let mut time = 0.0;
        let mut width = 0.25_f64;

        for _ in 0..self.most_steps {
            checkpoint();
            if time >= 1.0 || size(&vector) == 0.0 {
                return Ok(vector);
            }
            if !(1e-280..1e280).contains(&size(&vector)) {
                return Err(failure("it leaves the range from 1e-280 to 1e280"));
            }

            let next_time = (time + width).min(1.0);
            if next_time == time || width < 1e-100 {
                return Err(failure(
                    "the steps become too short, as they do near a singular point",
                ));
            }

            let elapsed = next_time - time;
            let stride: Vector = direction.iter().map(|step| step * elapsed).collect();
            let (next, errors) = self.step(&moved(start, time, &direction), &stride, &vector);

            let floor = 1e-3 * size(&vector).min(size(&next));
            let mut excess = 0.0_f64;
            for (error, new) in errors.iter().zip(&next) {
                let ratio = error.norm() / (tolerance * (new.norm() + floor));
                excess = excess.max(if ratio.is_nan() { f64::INFINITY } else { ratio });
            }

            let growth = 0.8 * excess.powf(-1.0 / (2 * LEVELS - 1) as f64);
            width = elapsed * growth.clamp(0.1, 3.0);
            if excess <= 1.0 {
                time = next_time;
                vector = next;
            }
        }
        let reason = format!("it takes more than {} steps", self.most_steps);
        Err(failure(&reason))
    }

    /// The midpoints of the initial values, and other values that are about as near the true ones.
    pub(super) fn starts(values: &[Ball]) -> Result<[Vector; 2]> {
        let disturbed = |(k, value): (usize, &Ball)| {
            let blur = value.radius().to_f64() + value.upper().to_f64() * 4.0 * f64::EPSILON;
            value.to_float() + blur * (1.0 - 0.9 * (k % 3) as f64) * 2.0
        };
        let starts: [Vector; 2] = [
            values.iter().map(Ball::to_float).collect(),
            values.iter().enumerate().map(disturbed).collect(),
        ];
        if !(1e-280..1e280).contains(&size(&starts[1])) && !values.iter().all(Ball::is_zero) {
            return Err(failure(
                "the initial values lie outside the range from 1e-280 to 1e280",
            ));
        }
        Ok(starts)
    }

    /// Another run along a path, with longer steps. Its distance from the first shows how errors
    /// grow.
    pub(super) fn repeat(&self, path: &[Vector], disturbed: Vector) -> Result<Vector> {
        path.windows(2).try_fold(disturbed, |vector, ends| {
            self.follow(&ends[0], &ends[1], &vector, COARSE)
        })
    }

    /// F at the end of a path of at least one segment, with estimated radii.
    pub fn values(&self, segments: &[Segment], values: &[Ball]) -> Result<Vec<Ball>> {
        let _stage = stage("holonomic gradient method");
        explain!(
            "along the path, the Pfaffian system is an ordinary differential equation \
             for {} functions",
            values.len()
        );
        explain!(
            "integrate it in floating point, and again with longer steps to estimate the error"
        );

        let float = |x: &GaussianRational| x.ball(64).to_float();
        let later = segments.iter().flat_map(|segment| &segment[1..]);
        let points = [&segments[0][0]].into_iter().chain(later);
        let path: &Vec<Vector> = &points
            .map(|point| point.iter().map(float).collect())
            .collect();

        let [start, disturbed] = Integrator::starts(values)?;
        let fine = path.windows(2).try_fold(start, |vector, ends| {
            self.follow(&ends[0], &ends[1], &vector, FINE)
        })?;
        let coarse = self.repeat(path, disturbed)?;

        // The way around an apparent pole leaves a real solution real.
        let ends = segments
            .iter()
            .flat_map(|segment| [&segment[0], &segment[segment.len() - 1]]);
        let is_real = ends.flatten().all(|x| x.im.is_zero()) && values.iter().all(Ball::is_real);
        let ball = |(value, other): (&Complex64, Complex64)| {
            let error = 2.0 * (value - other).norm() + FINE * (value.norm() + 1e-3 * size(&fine));
            Ball::float(if is_real { value.re.into() } else { *value })
                .widened(Magnitude::new(error, 0), is_real)
                .with_precision(64)
        };
        Ok(fine.iter().zip(coarse).map(ball).collect())
    }
}

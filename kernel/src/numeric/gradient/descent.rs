//! Descent to a local minimum, by Newton's method in a trust region. The system gives the gradient
//! and the Hessian.

use num_complex::Complex64;

use super::estimated;
use super::integrator::{FINE, Function, Integrator, Vector, size};
use super::symmetric::{combine, dot, eigen, length};
use crate::control::stage;
use crate::explain::{Object, explain};
use crate::numeric::ode::PfaffianSystem;
use crate::numeric::{Ball, GaussianRational};
use crate::poly::RationalFunction;
use crate::{Error, Result};

const MAX_TRIALS: usize = 500;

pub struct Minimum {
    pub point: Vec<Ball>,
    pub value: Ball,
    pub steps: usize,
}

struct Landscape<'a> {
    system: &'a PfaffianSystem,
    integrator: Integrator,
    /// At `[i][j]`: the first row of the i-th matrix, differentiated by the j-th coordinate.
    curvature: Vec<Vec<Vec<Function>>>,
}

/// What is known at one point.
struct Place {
    point: Vec<f64>,
    vector: Vector,
    gradient: Vec<f64>,
    /// The eigenvalues of the Hessian, and their vectors.
    curvatures: Vec<f64>,
    axes: Vec<Vec<f64>>,
}

fn complex(point: &[f64]) -> Vector {
    point.iter().map(Complex64::from).collect()
}

impl Place {
    fn value(&self) -> f64 {
        self.vector[0].re
    }

    fn scale(&self) -> f64 {
        1.0 + length(&self.point)
    }

    /// Newton's step, turned downhill along the axes on which the curvature is negative. Slopes at
    /// the level of the rounding errors count as zero, so that a valley of minima is not followed.
    fn newton_step(&self) -> Vec<f64> {
        let noise = 1e-15 * (length(&self.gradient) + length(&self.curvatures) * self.scale());
        let along = |(axis, curvature): (&Vec<f64>, &f64)| match dot(axis, &self.gradient) {
            slope if slope.abs() <= noise => 0.0,
            slope => (-slope / curvature.abs()).clamp(-1e6 * self.scale(), 1e6 * self.scale()),
        };
        let modes = self.axes.iter().zip(&self.curvatures);
        let weights: Vec<f64> = modes.map(along).collect();
        combine(&weights, &self.axes)
    }

    fn is_level_with(&self, other: &Place) -> bool {
        (self.value() - other.value()).abs() <= 10.0 * FINE * self.value().abs()
    }

    fn stopped(&self, reason: &str) -> Error {
        let show = |x: &f64| {
            if *x == 0.0 || (1e-4..1e6).contains(&x.abs()) {
                format!("{x:.6}")
            } else {
                format!("{x:.6e}")
            }
        };
        let point = self.point.iter().map(show).collect::<Vec<_>>().join(", ");
        let value = show(&self.value());

        let message = format!(
            "the descent does not converge: \
             it stopped at [{point}] with the value {value}, {reason}"
        );
        let help = "there may be no minimum downhill from the start; try another start";
        Error::new(message).with_help(help)
    }
}

fn overflow() -> Error {
    Error::new("the derivatives of the function pass the range of floating point")
}

impl<'a> Landscape<'a> {
    fn new(system: &'a PfaffianSystem, count: usize) -> Self {
        // A step that is hard to integrate is better made shorter.
        let mut integrator = Integrator::new(system);
        integrator.most_steps = 300;

        let derivative = |row: &[RationalFunction], j: usize| {
            row.iter()
                .map(|f| Function::new(&f.derivative(j)))
                .collect()
        };
        let derivatives = |matrix: &Vec<Vec<RationalFunction>>| {
            (0..count).map(|j| derivative(&matrix[0], j)).collect()
        };
        let curvature = system.matrices().iter().map(derivatives).collect();
        Landscape {
            system,
            integrator,
            curvature,
        }
    }

    fn place(&self, point: Vec<f64>, vector: Vector) -> Option<Place> {
        let count = point.len();
        let at = complex(&point);
        let unit = |i: usize| -> Vector { (0..count).map(|k| f64::from(k == i).into()).collect() };
        let partial = |i: usize, vector: &Vector| self.integrator.slope(&at, &unit(i), vector);

        let slopes: Vec<Vector> = (0..count).map(|i| partial(i, &vector)).collect();
        let gradient: Vec<f64> = slopes.iter().map(|slope| slope[0].re).collect();

        let second = |i: usize, j: usize| {
            let terms = self.curvature[i][j].iter().zip(&vector);
            let moving: Complex64 = terms.map(|(f, entry)| f.at(&at) * entry).sum();
            (moving + partial(i, &slopes[j])[0]).re
        };
        let row = |i: usize| (0..count).map(|j| second(i.min(j), i.max(j))).collect();
        let hessian: Vec<Vec<f64>> = (0..count).map(row).collect();

        let mut entries = hessian.iter().flatten().chain(&gradient).chain(&point);
        if !entries.all(|entry| entry.abs() < 1e300) {
            return None;
        }

        let (curvatures, axes) = eigen(hessian);
        Some(Place {
            point,
            vector,
            gradient,
            curvatures,
            axes,
        })
    }

    /// The place at `factor` times a step, or why it cannot be reached.
    fn go(
        &self,
        from: &Place,
        step: &[f64],
        factor: f64,
    ) -> std::result::Result<Place, &'static str> {
        let moves = from.point.iter().zip(step);
        let point: Vec<f64> = moves.map(|(x, step)| x + factor * step).collect();
        let out_of_range =
            "where floating point cannot follow it, as near a singular point or at 1e±280";
        if length(&point) > 1e100 {
            return Err(out_of_range);
        }

        let [start, end] = [&from.point, &point].map(|point| complex(point));
        let exactly = |&x: &Complex64| GaussianRational::midpoint(&Ball::float(x));
        let exact = |point: &Vector| point.iter().map(exactly).collect::<Vec<_>>();
        let pole = self.system.first_pole(&exact(&start), &exact(&end));
        if pole.is_some() {
            return Err("next to a singular point of the system");
        }

        let vector = self.integrator.follow(&start, &end, &from.vector, FINE);
        let vector = vector.map_err(|_| out_of_range)?;
        self.place(point, vector).ok_or(out_of_range)
    }

    /// A lower place near one at which the gradient vanishes, as there is at a saddle or a point of
    /// inflection.
    fn way_out(&self, place: &Place, blur: f64) -> Result<Option<Place>> {
        let both_ways = |axis| [(axis, 1.0), (axis, -1.0)];
        for (axis, sign) in place.axes.iter().flat_map(both_ways) {
            let mut distance = 1e-3 * place.scale();
            let probe = loop {
                match self.go(place, axis, sign * distance) {
                    Ok(probe) => break probe,
                    Err(reason) if distance < 100.0 * blur => return Err(place.stopped(reason)),
                    Err(_) => distance /= 4.0,
                }
            };

            let fall = -sign * distance * dot(axis, &probe.gradient);
            let is_lower = match place.is_level_with(&probe) {
                true => fall > 1e-15 * size(&place.vector),
                false => probe.value() < place.value(),
            };
            if is_lower {
                return Ok(Some(probe));
            }
        }
        Ok(None)
    }

    /// The place at the end of a path, with the errors that a run from disturbed values shows.
    fn minimum(&self, place: &Place, path: &[Vector], disturbed: Vector) -> Result<Minimum> {
        let repeated = self.integrator.repeat(path, disturbed)?;
        let other = self.place(place.point.clone(), repeated);
        let other = other.ok_or_else(overflow)?;

        let remaining = length(&place.newton_step()) + length(&other.newton_step());
        let blur = 4.0 * remaining + 1e-12 * place.scale();
        let error = 2.0 * (other.value() - place.value()).abs() + FINE * place.value().abs();
        Ok(Minimum {
            point: place.point.iter().map(|&x| estimated(x, blur)).collect(),
            value: estimated(place.value(), error),
            steps: path.len() - 1,
        })
    }
}

/// A local minimum of the first entry of F. The start is no pole, and it and the values are real.
pub fn descend(system: &PfaffianSystem, start: Vec<f64>, values: &[Ball]) -> Result<Minimum> {
    let _stage = stage("holonomic gradient descent");
    let landscape = Landscape::new(system, start.len());
    let [vector, disturbed] = Integrator::starts(values)?;

    let mut place = landscape.place(start, vector).ok_or_else(overflow)?;
    let mut path = vec![complex(&place.point)];
    let mut trust = 0.5;
    let mut obstacle = None;
    for _ in 0..MAX_TRIALS {
        let step = place.newton_step();
        let wanted = length(&step);
        let scale = place.scale();
        explain!(
            "at ({}) the value is {}, and Newton's step has the length {}",
            Object::list(place.point.iter().map(|x| format!("{x:.6}"))),
            format!("{:.9}", place.value()),
            format!("{wanted:.1e}")
        );

        // At a degenerate minimum, rounding ends the progress early.
        let is_stalled = trust < scale * if obstacle.is_some() { 1e-8 } else { 1e-13 };
        if is_stalled && (wanted > 1e-4 * scale || obstacle.is_some()) {
            return Err(place.stopped(obstacle.unwrap_or("where no step goes further down")));
        }
        if wanted <= 1e-11 * scale || is_stalled {
            let Some(lower) = landscape.way_out(&place, wanted + 1e-11 * scale)? else {
                return landscape.minimum(&place, &path, disturbed);
            };
            place = lower;
            trust = 1e-2 * scale;
            path.push(complex(&place.point));
            continue;
        }

        let taken = wanted.min(trust);
        let next = landscape.go(&place, &step, taken / wanted);
        obstacle = match next {
            Err(reason) => Some(reason),
            Ok(_) => obstacle.filter(|_| taken < wanted),
        };

        let is_better = |next: &Place| match place.is_level_with(next) {
            true => {
                length(&next.gradient) < length(&place.gradient) || dot(&next.gradient, &step) < 0.0
            }
            false => next.value() < place.value(),
        };
        if let Some(next) = next.ok().filter(is_better) {
            place = next;
            trust = trust.max(2.0 * taken);
            path.push(complex(&place.point));
        } else {
            trust = taken / 4.0;
        }
    }

    let unfinished = format!("still going down after {} steps", path.len() - 1);
    Err(place.stopped(obstacle.unwrap_or(&unfinished)))
}

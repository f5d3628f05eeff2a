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
        combine(
            &self
                .axes
                .iter()
                .zip(&self.curvatures)
                .map(along)
                .collect::<Vec<_>>(),
            &self.axes,
        )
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
        let (point, value) = (
            self.point.iter().map(show).collect::<Vec<_>>().join(", "),
            show(&self.value()),
        );
        Error::new(format!("the descent does not converge: it stopped at [{point}] with the value {value}, {reason}"))
            .with_help("there may be no minimum downhill from the start; try another start")
    }
}

impl Landscape<'_> {
    fn place(&self, point: Vec<f64>, vector: Vector) -> Option<Place> {
        let (count, at) = (point.len(), complex(&point));
        let unit = |i: usize| {
            (0..count)
                .map(|k| Complex64::from(f64::from(k == i)))
                .collect::<Vector>()
        };
        let slopes: Vec<Vector> = (0..count)
            .map(|i| self.integrator.slope(&at, &unit(i), &vector))
            .collect();
        let second = |i: usize, j: usize| {
            let moving: Complex64 = self.curvature[i][j]
                .iter()
                .zip(&vector)
                .map(|(f, entry)| f.at(&at) * entry)
                .sum();
            (moving + self.integrator.slope(&at, &unit(i), &slopes[j])[0]).re
        };
        let hessian: Vec<Vec<f64>> = (0..count)
            .map(|i| (0..count).map(|j| second(i.min(j), i.max(j))).collect())
            .collect();
        let gradient: Vec<f64> = slopes.iter().map(|slope| slope[0].re).collect();
        hessian
            .iter()
            .flatten()
            .chain(&gradient)
            .chain(&point)
            .all(|entry| entry.abs() < 1e300)
            .then(|| {
                let (curvatures, axes) = eigen(hessian);
                Place {
                    point,
                    vector,
                    gradient,
                    curvatures,
                    axes,
                }
            })
    }

    /// The place at `factor` times a step, or why it cannot be reached.
    fn go(
        &self,
        from: &Place,
        step: &[f64],
        factor: f64,
    ) -> std::result::Result<Place, &'static str> {
        let point: Vec<f64> = from
            .point
            .iter()
            .zip(step)
            .map(|(x, step)| x + factor * step)
            .collect();
        let [start, end] = [&from.point, &point].map(|point| complex(point));
        let exact = |point: &Vector| {
            point
                .iter()
                .map(|&x| GaussianRational::midpoint(&Ball::float(x)))
                .collect::<Vec<_>>()
        };
        let out_of_range =
            "where floating point cannot follow it, as near a singular point or at 1e±280";
        if length(&point) > 1e100 {
            return Err(out_of_range);
        }
        if self
            .system
            .first_pole(&exact(&start), &exact(&end))
            .is_some()
        {
            return Err("next to a singular point of the system");
        }
        let vector = self
            .integrator
            .follow(&start, &end, &from.vector, FINE)
            .map_err(|_| out_of_range)?;
        self.place(point, vector).ok_or(out_of_range)
    }

    /// A lower place near one at which the gradient vanishes, as there is at a saddle or a point of
    /// inflection.
    fn way_out(&self, place: &Place, blur: f64) -> Result<Option<Place>> {
        for (axis, sign) in place
            .axes
            .iter()
            .flat_map(|axis| [(axis, 1.0), (axis, -1.0)])
        {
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
}

/// A local minimum of the first entry of F. The start is no pole, and it and the values are real.
pub fn descend(system: &PfaffianSystem, start: Vec<f64>, values: &[Ball]) -> Result<Minimum> {
    let _stage = stage("holonomic gradient descent");
    let derivatives = |matrix: &Vec<Vec<RationalFunction>>| {
        (0..start.len())
            .map(|j| {
                matrix[0]
                    .iter()
                    .map(|entry| Function::new(&entry.derivative(j)))
                    .collect()
            })
            .collect()
    };
    // A step that is hard to integrate is better made shorter.
    let mut integrator = Integrator::new(system);
    integrator.most_steps = 300;
    let curvature = system.matrices().iter().map(derivatives).collect();
    let (landscape, [vector, disturbed]) = (
        Landscape {
            system,
            integrator,
            curvature,
        },
        Integrator::starts(values)?,
    );
    let overflow =
        || Error::new("the derivatives of the function pass the range of floating point");
    let mut place = landscape.place(start, vector).ok_or_else(overflow)?;
    let (mut path, mut trust, mut obstacle) = (vec![complex(&place.point)], 0.5, None);
    for _ in 0..MAX_TRIALS {
        let step = place.newton_step();
        let (wanted, scale) = (length(&step), place.scale());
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
                let repeated = landscape.integrator.repeat(&path, disturbed)?;
                let other = landscape
                    .place(place.point.clone(), repeated)
                    .ok_or_else(overflow)?;
                let blur = 4.0 * (wanted + length(&other.newton_step())) + 1e-12 * scale;
                let error =
                    2.0 * (other.value() - place.value()).abs() + FINE * place.value().abs();
                let point = place.point.iter().map(|&x| estimated(x, blur)).collect();
                return Ok(Minimum {
                    point,
                    value: estimated(place.value(), error),
                    steps: path.len() - 1,
                });
            };
            (place, trust) = (lower, 1e-2 * scale);
            path.push(complex(&place.point));
            continue;
        }
        let taken = wanted.min(trust);
        let next = landscape.go(&place, &step, taken / wanted);
        obstacle = next
            .as_ref()
            .err()
            .copied()
            .or(obstacle.filter(|_| taken < wanted));
        let is_better = |next: &Place| match place.is_level_with(next) {
            true => {
                length(&next.gradient) < length(&place.gradient) || dot(&next.gradient, &step) < 0.0
            }
            false => next.value() < place.value(),
        };
        if let Some(next) = next.ok().filter(is_better) {
            (place, trust) = (next, trust.max(2.0 * taken));
            path.push(complex(&place.point));
        } else {
            trust = taken / 4.0;
        }
    }
    Err(place
        .stopped(obstacle.unwrap_or(&format!("still going down after {} steps", path.len() - 1))))
}

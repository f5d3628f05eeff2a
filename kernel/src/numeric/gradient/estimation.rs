//! The maximum likelihood estimate of the Fisher–Bingham distribution, by Newton's method on a
//! convex function.
//!
//! The derivatives of the integral are moments. In a frame in which x is diagonal and positive,
//! they follow from the recurrence of [`super::sphere`] without cancellation, and with no trouble
//! where eigenvalues meet.

use rustc_hash::FxHashMap;

use super::symmetric::{combine, dot, eigen, length};
use super::{estimated, fisher_bingham};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit, stage};
use crate::explain::explain;
use crate::numeric::Ball;
use crate::numeric::outline::float;
use crate::{Error, Result};

const MAX_DIMENSION: usize = 16;
const MAX_CONCENTRATION: f64 = 1e6;

pub struct Estimate {
    pub x: Vec<Vec<Ball>>,
    pub y: Vec<Ball>,
    pub value: Ball,
}

/// The monomials up to degree four, as ascending lists of variables.
struct Monomials {
    list: Vec<Vec<usize>>,
    places: FxHashMap<Vec<usize>, usize>,
}

impl Monomials {
    fn new(dimension: usize) -> Monomials {
        let mut list: Vec<Vec<usize>> = vec![Vec::new()];
        let mut done = 0;
        while done < list.len() && list[done].len() < 4 {
            let shorter = list[done].clone();
            let last = shorter.last().copied().unwrap_or(0);
            list.extend((last..dimension).map(|i| [&shorter[..], &[i]].concat()));
            done += 1;
        }

        let places = list.iter().cloned().zip(0..).collect();
        Monomials { list, places }
    }

    fn product(&self, a: &[usize], b: &[usize]) -> usize {
        let mut product = [a, b].concat();
        product.sort_unstable();
        self.places[&product]
    }

    /// For a diagonal x >= 0: the logarithm of the mean of the integrand, and the expected value of
    /// each monomial.
    fn moments(&self, x: &[f64], y: &[f64]) -> (f64, Vec<f64>) {
        // Each monomial is t_i times a shorter one m, and integration by parts brings in dm/dt_i.
        let parent = |monomial: &Vec<usize>| {
            let i = monomial[monomial.len() - 1];
            let shorter = &monomial[..monomial.len() - 1];
            let power = shorter.iter().filter(|&&other| other == i).count();
            let derivative = self.places[&shorter[..shorter.len().saturating_sub(1)]];
            (i, self.places[shorter], power as f64, derivative)
        };
        let parents: Vec<_> = self.list[1..].iter().map(parent).collect();
        let squares: Vec<usize> = (0..x.len()).map(|i| self.product(&[i], &[i])).collect();
        let peak = x.iter().copied().fold(0.0, f64::max) + length(y);

        let mut terms = vec![0.0; self.list.len()];
        terms[0] = 1.0;
        let mut sums = terms.clone();
        let mut logarithm = 0.0;
        for k in 1usize.. {
            checkpoint();
            let rising = x.len() as f64 / 2.0 + (k - 1) as f64;
            for (place, &(i, shorter, power, derivative)) in parents.iter().enumerate().rev() {
                let from_shorter = (y[i] * terms[shorter] + power * terms[derivative]) / 2.0;
                terms[place + 1] = (from_shorter + x[i] * terms[place + 1]) / rising;
            }
            let share = |i: usize| x[i] * terms[squares[i]] + y[i] * terms[i + 1] / 2.0;
            terms[0] = (0..x.len()).map(share).sum::<f64>() / k as f64;

            for (sum, term) in sums.iter_mut().zip(&terms) {
                *sum += term;
            }
            if sums[0] > 1e200 {
                for entry in terms.iter_mut().chain(&mut sums) {
                    *entry *= 1e-200;
                }
                logarithm += 1e200_f64.ln();
            }
            if k as f64 > peak + 8.0 && terms.iter().all(|term| term.abs() < 1e-19 * sums[0]) {
                break;
            }
        }

        let moments = sums.iter().map(|sum| sum / sums[0]).collect();
        (logarithm + sums[0].ln(), moments)
    }
}

/// Parameters, or moments: a symmetric matrix and a vector.
#[derive(Clone)]
struct Pair(Vec<Vec<f64>>, Vec<f64>);

impl Pair {
    /// This plus a multiple of a step.
    fn moved(&self, factor: f64, step: &Pair) -> Pair {
        let moved =
            |(a, b): (&Vec<f64>, &Vec<f64>)| a.iter().zip(b).map(|(a, b)| a + factor * b).collect();
        let matrix = self.0.iter().zip(&step.0).map(moved).collect();
        Pair(matrix, moved((&self.1, &step.1)))
    }

    /// The parameters, of trace zero, that have these coefficients at the statistics of a frame.
    fn from_frame(frame: &[Vec<f64>], statistics: &[Vec<usize>], changes: &[f64]) -> Pair {
        let dimension = frame.len();
        let mut matrix = vec![vec![0.0; dimension]; dimension];
        for (monomial, change) in statistics.iter().zip(changes).skip(dimension) {
            let (a, b) = (&frame[monomial[0]], &frame[monomial[1]]);
            for (i, j) in (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))) {
                matrix[i][j] += change * (a[i] * b[j] + a[j] * b[i]) / 2.0;
            }
        }

        let trace: f64 = (0..dimension).map(|i| matrix[i][i]).sum();
        for (i, row) in matrix.iter_mut().enumerate() {
            row[i] -= trace / dimension as f64;
        }
        Pair(matrix, combine(&changes[..dimension], frame))
    }
}

/// The logarithm of the objective at some parameters, up to a constant, and Newton's step from
/// there.
struct Trial {
    parameters: Pair,
    objective: f64,
    step: Pair,
    /// Twice the fall of the objective that the step promises.
    decrement: f64,
    /// The least eigenvalue of the Hessian.
    stiffness: f64,
}

fn trial(monomials: &Monomials, data: &Pair, parameters: Pair) -> Option<Trial> {
    let Pair(x, y) = &parameters;
    let dimension = data.1.len();
    let (eigenvalues, frame) = eigen(x.clone());
    if !(..MAX_CONCENTRATION).contains(&(length(&eigenvalues) + length(y))) {
        return None;
    }

    let least = eigenvalues.iter().copied().fold(f64::INFINITY, f64::min);
    let shifted: Vec<f64> = eigenvalues.iter().map(|value| value - least).collect();
    let turned: Vec<f64> = frame.iter().map(|axis| dot(axis, y)).collect();
    let (logarithm, moments) = monomials.moments(&shifted, &turned);
    let pairing: f64 = x.iter().zip(&data.0).map(|(a, b)| dot(a, b)).sum();
    let objective = logarithm + least - pairing - dot(y, &data.1);

    // The squares add up to 1, so the last one is left out.
    let statistics = &monomials.list[1..dimension * (dimension + 3) / 2];
    let observed = |monomial: &[usize]| match *monomial {
        [i, j] => dot(&frame[i], &combine(&frame[j], &data.0)),
        _ => dot(&frame[monomial[0]], &data.1),
    };
    let mean = |monomial: &[usize]| moments[monomials.places[monomial]];
    let descent: Vec<f64> = statistics.iter().map(|a| observed(a) - mean(a)).collect();

    let covariance =
        |a: &[usize], b: &[usize]| moments[monomials.product(a, b)] - mean(a) * mean(b);
    let covariances = |a: &Vec<usize>| statistics.iter().map(|b| covariance(a, b)).collect();
    let (variances, axes) = eigen(statistics.iter().map(covariances).collect());
    let stiffness = variances.iter().copied().fold(1.0, f64::min).max(1e-15);

    let weight = |(axis, v): (&Vec<f64>, f64)| dot(axis, &descent) / v.max(stiffness);
    let weights: Vec<f64> = axes.iter().zip(variances).map(weight).collect();
    let changes = combine(&weights, &axes);
    let step = Pair::from_frame(&frame, statistics, &changes);
    Some(Trial {
        parameters,
        objective,
        step,
        decrement: dot(&changes, &descent),
        stiffness,
    })
}

/// Whether the leading principal minors of a symmetric matrix are positive.
fn is_positive_definite(mut rows: Vec<Vec<Rational>>) -> bool {
    for k in 0..rows.len() {
        let pivot = rows[k].clone();
        if pivot[k] <= Rational::ZERO {
            return false;
        }
        for row in &mut rows[k + 1..] {
            checkpoint();
            let factor = &row[k] / &pivot[k];
            for (entry, above) in row.iter_mut().zip(&pivot) {
                *entry = &*entry - &(&factor * above);
            }
        }
    }
    true
}

fn degenerate_data() -> Error {
    let message = "there is no estimate: the covariance of the data is not positive definite";
    let help = "the points must lie on the unit sphere and in no hyperplane; \
                the moments are the means of t_i*t_j, not centered";
    Error::new(message).with_help(help)
}

fn too_narrow() -> Error {
    let message =
        "the estimate does not converge: the data lie too near a hyperplane for floating point";
    let help = format!("parameters up to {MAX_CONCENTRATION} can be estimated");
    Error::new(message).with_help(help)
}

/// The minimum of F(x, y)*exp(-tr(moments*x) - means*y) over symmetric matrices x of trace zero.
/// There must be a mean, and the moments must be symmetric with a row for each.
pub fn fisher_bingham_estimate(
    means: &[Rational],
    mut moments: Vec<Vec<Rational>>,
) -> Result<Estimate> {
    let _stage = stage("Fisher–Bingham estimate");
    let dimension = means.len();
    if dimension > MAX_DIMENSION {
        exceed_limit(format!(
            "a Fisher–Bingham estimate passes the limit of {MAX_DIMENSION} coordinates"
        ));
    }

    // As x has trace zero, a multiple of the identity changes nothing. It gives the trace that
    // points on the sphere have.
    let trace = (0..dimension).fold(Rational::ZERO, |trace, i| &trace + &moments[i][i]);
    let excess = &(&trace - &Rational::ONE) / &(dimension as i64).into();
    for (i, row) in moments.iter_mut().enumerate() {
        row[i] = &row[i] - &excess;
    }

    let covariance = |(row, a): (&Vec<Rational>, &Rational)| {
        row.iter().zip(means).map(|(s, b)| s - &(a * b)).collect()
    };
    if !is_positive_definite(moments.iter().zip(means).map(covariance).collect()) {
        return Err(degenerate_data());
    }

    let floats = |row: &[Rational]| row.iter().map(float).collect();
    let float_moments = moments.iter().map(|row| floats(row)).collect();
    let data = Pair(float_moments, floats(means));
    let monomials = Monomials::new(dimension);

    let uniform = Pair(vec![vec![0.0; dimension]; dimension], vec![0.0; dimension]);
    let mut best = trial(&monomials, &data, uniform).ok_or_else(too_narrow)?;
    for _ in 0..200 {
        explain!(
            "the logarithm of the objective is {}, and Newton's decrement {}",
            format!("{:.9}", best.objective),
            format!("{:.1e}", best.decrement)
        );

        let is_near = best.decrement < 1e-6;
        let shorter = |halvings: i32| {
            let factor = 0.5_f64.powi(halvings);
            let next = trial(&monomials, &data, best.parameters.moved(factor, &best.step))?;
            // Near the minimum the objective is lost in rounding, and the decrement is not.
            let is_better = match is_near {
                true => next.decrement < best.decrement / 2.0,
                false => next.objective < best.objective - factor * best.decrement / 10.0,
            };
            is_better.then_some(next)
        };
        let attempts = if is_near { 1 } else { 8 };
        match (0..attempts).find_map(shorter) {
            Some(next) => best = next,
            None if best.decrement < 1e-10 => return Ok(report(&best)),
            None => break,
        }
    }
    Err(too_narrow())
}

fn report(best: &Trial) -> Estimate {
    let Pair(x, y) = &best.parameters;
    let size = |matrix: &[Vec<f64>], vector: &[f64]| length(&matrix.concat()) + length(vector);
    let blur = 2.0 * size(&best.step.0, &best.step.1) + 1e-14 / best.stiffness;
    let balls = |row: &[f64]| row.iter().map(|&entry| estimated(entry, blur)).collect();

    let zeros = vec![Ball::default(); y.len()];
    let area = fisher_bingham(&vec![zeros.clone(); y.len()], &zeros, 64);
    let error = best.decrement + 1e-14 * (1.0 + size(x, y));
    let value = &estimated(best.objective, error).exp() * &area;
    Estimate {
        x: x.iter().map(|row| balls(row)).collect(),
        y: balls(y),
        value,
    }
}

/// The means of the t_i and of the t_i*t_j, over at least one point.
pub fn sample_moments(points: &[Vec<Rational>]) -> (Vec<Rational>, Vec<Vec<Rational>>) {
    let size = points[0].len();
    let weight = Rational::new(1, points.len());
    let mean = |term: &dyn Fn(&[Rational]) -> Rational| {
        checkpoint();
        let terms = points.iter().map(|point| term(point));
        &terms.fold(Rational::ZERO, |sum, term| &sum + &term) * &weight
    };

    let means = (0..size).map(|i| mean(&|t| t[i].clone())).collect();
    let moments = |i: usize| (0..size).map(|j| mean(&|t| &t[i] * &t[j])).collect();
    (means, (0..size).map(moments).collect())
}

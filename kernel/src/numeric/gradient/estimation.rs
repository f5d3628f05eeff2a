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
use crate::numeric::{Ball, Real};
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
        let mut list = vec![Vec::new()];
        for done in 0.. {
            let Some(shorter) = list
                .get(done)
                .filter(|monomial| monomial.len() < 4)
                .cloned()
            else {
                break;
            };
            list.extend(
                (shorter.last().copied().unwrap_or(0)..dimension)
                    .map(|i| [&shorter[..], &[i]].concat()),
            );
        }
        Monomials {
            places: list.iter().cloned().zip(0..).collect(),
            list,
        }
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
        let parents = self.list[1..].iter().map(|monomial| {
            let (i, shorter) = (
                monomial[monomial.len() - 1],
                &monomial[..monomial.len() - 1],
            );
            let power = shorter.iter().filter(|&&other| other == i).count();
            (
                i,
                self.places[shorter],
                power as f64,
                self.places[&shorter[..shorter.len().saturating_sub(1)]],
            )
        });
        let parents: Vec<_> = parents.collect();
        let squares: Vec<usize> = (0..x.len()).map(|i| self.product(&[i], &[i])).collect();
        let mut terms: Vec<f64> = self
            .list
            .iter()
            .map(|monomial| f64::from(monomial.is_empty()))
            .collect();
        let (mut sums, mut logarithm, peak) = (
            terms.clone(),
            0.0,
            x.iter().copied().fold(0.0, f64::max) + length(y),
        );
        for k in 1usize.. {
            checkpoint();
            let rising = x.len() as f64 / 2.0 + (k - 1) as f64;
            for (place, &(i, shorter, power, derivative)) in parents.iter().enumerate().rev() {
                terms[place + 1] = ((y[i] * terms[shorter] + power * terms[derivative]) / 2.0
                    + x[i] * terms[place + 1])
                    / rising;
            }
            terms[0] = (0..x.len())
                .map(|i| x[i] * terms[squares[i]] + y[i] * terms[i + 1] / 2.0)
                .sum::<f64>()
                / k as f64;
            sums.iter_mut()
                .zip(&terms)
                .for_each(|(sum, term)| *sum += term);
            if sums[0] > 1e200 {
                terms
                    .iter_mut()
                    .chain(&mut sums)
                    .for_each(|entry| *entry *= 1e-200);
                logarithm += 1e200_f64.ln();
            }
            if k as f64 > peak + 8.0 && terms.iter().all(|term| term.abs() < 1e-19 * sums[0]) {
                break;
            }
        }
        (
            logarithm + sums[0].ln(),
            sums.iter().map(|sum| sum / sums[0]).collect(),
        )
    }
}

/// Parameters, or moments: a symmetric matrix and a vector.
#[derive(Clone)]
struct Pair(Vec<Vec<f64>>, Vec<f64>);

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
    let (Pair(x, y), dimension) = (&parameters, data.1.len());
    let (eigenvalues, frame) = eigen(x.clone());
    if !(..MAX_CONCENTRATION).contains(&(length(&eigenvalues) + length(y))) {
        return None;
    }
    let least = eigenvalues.iter().copied().fold(f64::INFINITY, f64::min);
    let shifted: Vec<f64> = eigenvalues
        .iter()
        .map(|eigenvalue| eigenvalue - least)
        .collect();
    let (logarithm, moments) = monomials.moments(
        &shifted,
        &frame.iter().map(|axis| dot(axis, y)).collect::<Vec<_>>(),
    );
    let objective = logarithm + least
        - x.iter().zip(&data.0).map(|(a, b)| dot(a, b)).sum::<f64>()
        - dot(y, &data.1);

    // The squares add up to 1, so the last one is left out.
    let statistics = &monomials.list[1..dimension * (dimension + 3) / 2];
    let observed = |monomial: &[usize]| match *monomial {
        [i, j] => dot(&frame[i], &combine(&frame[j], &data.0)),
        _ => dot(&frame[monomial[0]], &data.1),
    };
    let mean = |monomial: &[usize]| moments[monomials.places[monomial]];
    let descent: Vec<f64> = statistics.iter().map(|a| observed(a) - mean(a)).collect();
    let covariances = |a: &Vec<usize>| {
        statistics
            .iter()
            .map(|b| moments[monomials.product(a, b)] - mean(a) * mean(b))
            .collect()
    };
    let (variances, axes) = eigen(statistics.iter().map(covariances).collect());
    let stiffness = variances.iter().copied().fold(1.0, f64::min).max(1e-15);
    let weights: Vec<f64> = axes
        .iter()
        .zip(variances)
        .map(|(axis, v)| dot(axis, &descent) / v.max(stiffness))
        .collect();
    let (changes, mut step) = (
        combine(&weights, &axes),
        vec![vec![0.0; dimension]; dimension],
    );
    for (monomial, change) in statistics.iter().zip(&changes).skip(dimension) {
        let (a, b) = (&frame[monomial[0]], &frame[monomial[1]]);
        for (i, j) in (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))) {
            step[i][j] += change * (a[i] * b[j] + a[j] * b[i]) / 2.0;
        }
    }
    let trace: f64 = (0..dimension).map(|i| step[i][i]).sum();
    step.iter_mut()
        .enumerate()
        .for_each(|(i, row)| row[i] -= trace / dimension as f64);
    let step = Pair(step, combine(&changes[..dimension], &frame));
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
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, above)| *entry = &*entry - &(&factor * above));
        }
    }
    true
}

/// The minimum of F(x, y)*exp(-tr(moments*x) - means*y) over symmetric matrices x of trace zero.
/// There must be a mean, and the moments must be symmetric with a row for each.
pub fn fisher_bingham_estimate(
    means: &[Rational],
    mut moments: Vec<Vec<Rational>>,
) -> Result<Estimate> {
    let (_stage, dimension) = (stage("Fisher–Bingham estimate"), means.len());
    if dimension > MAX_DIMENSION {
        exceed_limit(format!(
            "a Fisher–Bingham estimate passes the limit of {MAX_DIMENSION} coordinates"
        ));
    }
    // As x has trace zero, a multiple of the identity changes nothing. It gives the trace that
    // points on the sphere have.
    let trace = (0..dimension).fold(Rational::ZERO, |trace, i| &trace + &moments[i][i]);
    let excess = &(&trace - &Rational::ONE) / &(dimension as i64).into();
    moments
        .iter_mut()
        .enumerate()
        .for_each(|(i, row)| row[i] = &row[i] - &excess);
    let covariance = |(row, a): (&Vec<Rational>, &Rational)| {
        row.iter().zip(means).map(|(s, b)| s - &(a * b)).collect()
    };
    if !is_positive_definite(moments.iter().zip(means).map(covariance).collect()) {
        return Err(Error::new("there is no estimate: the covariance of the data is not positive definite").with_help(
            "the points must lie on the unit sphere and in no hyperplane; the moments are the means of t_i*t_j, not centered",
        ));
    }
    let floats = |row: &[Rational]| {
        row.iter()
            .map(|entry| Real::rational(entry, 64).to_f64())
            .collect()
    };
    let (data, monomials) = (
        Pair(
            moments.iter().map(|row| floats(row)).collect(),
            floats(means),
        ),
        Monomials::new(dimension),
    );
    let too_narrow = || {
        Error::new(
            "the estimate does not converge: the data lie too near a hyperplane for floating point",
        )
        .with_help(format!(
            "parameters up to {MAX_CONCENTRATION} can be estimated"
        ))
    };
    let uniform = Pair(vec![vec![0.0; dimension]; dimension], vec![0.0; dimension]);
    let mut best = trial(&monomials, &data, uniform).ok_or_else(too_narrow)?;
    for _ in 0..200 {
        explain!(
            "the logarithm of the objective is {}, and Newton's decrement {}",
            format!("{:.9}", best.objective),
            format!("{:.1e}", best.decrement)
        );
        let shorter = |halvings: i32| {
            let factor = 0.5_f64.powi(halvings);
            let moved =
                |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a + factor * b).collect();
            let x = best
                .parameters
                .0
                .iter()
                .zip(&best.step.0)
                .map(|(a, b)| moved(a, b))
                .collect();
            let next = trial(
                &monomials,
                &data,
                Pair(x, moved(&best.parameters.1, &best.step.1)),
            )?;
            // Near the minimum the objective is lost in rounding, and the decrement is not.
            let is_better = match best.decrement < 1e-6 {
                true => next.decrement < best.decrement / 2.0,
                false => next.objective < best.objective - factor * best.decrement / 10.0,
            };
            is_better.then_some(next)
        };
        match (0..if best.decrement < 1e-6 { 1 } else { 8 }).find_map(shorter) {
            Some(next) => best = next,
            None if best.decrement < 1e-10 => return Ok(report(&best)),
            None => break,
        }
    }
    Err(too_narrow())
}

fn report(
    Trial {
        parameters: Pair(x, y),
        objective,
        step,
        decrement,
        stiffness,
    }: &Trial,
) -> Estimate {
    let size = |matrix: &[Vec<f64>], vector: &[f64]| length(&matrix.concat()) + length(vector);
    let blur = 2.0 * size(&step.0, &step.1) + 1e-14 / stiffness;
    let balls = |row: &[f64]| row.iter().map(|&entry| estimated(entry, blur)).collect();
    let zeros = vec![Ball::default(); y.len()];
    let area = fisher_bingham(&vec![zeros.clone(); y.len()], &zeros, 64);
    let value = &estimated(*objective, decrement + 1e-14 * (1.0 + size(x, y))).exp() * &area;
    Estimate {
        x: x.iter().map(|row| balls(row)).collect(),
        y: balls(y),
        value,
    }
}

/// The means of the t_i and of the t_i*t_j, over at least one point.
pub fn sample_moments(points: &[Vec<Rational>]) -> (Vec<Rational>, Vec<Vec<Rational>>) {
    let (size, weight) = (points[0].len(), Rational::new(1, points.len()));
    let mean = |term: &dyn Fn(&[Rational]) -> Rational| {
        checkpoint();
        let sum = points
            .iter()
            .fold(Rational::ZERO, |sum, point| &sum + &term(point));
        &sum * &weight
    };
    let means = (0..size).map(|i| mean(&|t| t[i].clone())).collect();
    let moments = |i: usize| (0..size).map(|j| mean(&|t| &t[i] * &t[j])).collect();
    (means, (0..size).map(moments).collect())
}

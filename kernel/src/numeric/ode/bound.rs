//! How far an approximate series can be from a solution, given the residual that it leaves in the
//! equation.
//!
//! The norm of a series is Σ |c_n|*R^n. Divided by its leading coefficient, the equation is
//! Q(θ) + Σ b_k(z)*θ_k, where Q is the indicial polynomial, θ_k a falling factorial with k below
//! the order r, and b_k(0) = 0. Let w_n be the error of the n-th term, weighted so that it bounds
//! its image under each θ_k. Solving for that term multiplies by at most g_n, which is about 1/n.
//! So w_n causes errors in later terms that add up to at most c_n*w_n, where c_n is about Σ
//! |b_k|/n^(r - k). With all that those cause in turn, it grows by a factor
//! A_n <= 1 + c_n*A_(n + 1).
//!
//! That covers truncation and rounding alike, as in Mezzarobba (2019, 2020), but needs no roots: an
//! approximate inverse of the leading coefficient proves that it has none in the disc.

use num_complex::Complex64;

use super::Site;
use super::equation::{Block, Germ};
use super::exponents::Class;
use crate::control::checkpoint;
use crate::numeric::{Ball, Magnitude, Real};

/// A disc in which errors may grow by more than 2 to this power is too large.
const MAX_GROWTH: i64 = 128;
/// The series should converge this many times as far as they are summed.
const MARGIN: f64 = 1.75;
/// In the norm of a term, each power of the logarithm weighs this much more than the one below.
const LOG_WEIGHT: usize = 4;
/// Outweighs the rounding errors in a sum of fewer than 2^24 positive floats.
const SAFELY: f64 = 1.0 + 1e-8;

/// What is proven about a disc. It holds for all smaller ones.
#[derive(Clone)]
pub(super) struct Disc {
    pub radius: Magnitude,
    /// For each class of exponents: the errors of the first derivatives are at most this times the
    /// residual, relative to the first term of the leading coefficient.
    pub growth: Vec<Magnitude>,
    /// The norm of the leading coefficient times that of its inverse.
    pub condition: Magnitude,
}

/// A polynomial on the unit disc, up to one whose norm is `error`.
struct Floats {
    coefficients: Vec<Complex64>,
    error: f64,
}

fn norm(coefficients: &[Complex64]) -> f64 {
    coefficients
        .iter()
        .map(|coefficient| coefficient.norm())
        .sum::<f64>()
        * SAFELY
}

impl Floats {
    fn new(polynomial: &[Ball], radius: Magnitude) -> Option<Floats> {
        let (radius, mut power) = (
            Ball::from(Real::from(radius)),
            Ball::one().with_precision(64),
        );
        let (mut coefficients, mut error) = (Vec::new(), Magnitude::power_of_two(-900));
        for coefficient in polynomial {
            let scaled = coefficient * &power;
            error += scaled.radius() + scaled.upper().shifted(-48);
            coefficients.push(scaled.to_float());
            power = &power * &radius;
        }
        let size = norm(&coefficients);
        while let Some(last) =
            coefficients.pop_if(|last| size < 1e200 && last.norm() <= size * 1e-20)
        {
            error += Magnitude::new(last.norm() * SAFELY, 0);
        }
        (size + error.to_f64() < 1e200).then(|| Floats {
            coefficients,
            error: error.to_f64(),
        })
    }

    /// Bounds the norm of self*factor - constant.
    fn norm_of_product(&self, factor: &[Complex64], constant: f64) -> f64 {
        checkpoint();
        let mut product = vec![Complex64::ZERO; self.coefficients.len() + factor.len()];
        for (shift, coefficient) in self.coefficients.iter().enumerate() {
            product[shift..]
                .iter_mut()
                .zip(factor)
                .for_each(|(sum, other)| *sum += coefficient * other);
        }
        product[0] -= constant;
        let rounding =
            (self.coefficients.len() + 4) as f64 * 2.0 * f64::EPSILON * norm(&self.coefficients);
        (norm(&product) + (rounding + self.error) * norm(factor)) * SAFELY
    }

    /// For a polynomial that begins with 1: a polynomial q, and a bound on the norm of 1/(self*q).
    fn inverse(&self) -> Option<(Vec<Complex64>, f64)> {
        let (tail, size) = (self.coefficients.get(1..)?, norm(&self.coefficients));
        let (mut series, mut small_terms) = (vec![Complex64::ONE], 0);
        while small_terms < tail.len() {
            let next = -tail
                .iter()
                .zip(series.iter().rev())
                .map(|(a, q)| a * q)
                .sum::<Complex64>();
            let weight = next.l1_norm() * size;
            if weight > 1e11 || series.len() > 4 * tail.len() + 150 {
                return None;
            }
            small_terms = if weight * (tail.len() as f64) < 1e-3 {
                small_terms + 1
            } else {
                0
            };
            series.push(next);
        }
        let defect = self.norm_of_product(&series, 1.0);
        (defect < 0.05).then(|| (series, SAFELY / (1.0 - defect)))
    }
}

/// The distances between the exponents of one class and all others.
struct Spectrum<'a> {
    class: &'a Class,
    exponent: Complex64,
    /// The least of the class minus an exponent; a lower bound on its distance from the integers,
    /// if it lies in another class; and its multiplicity.
    differences: Vec<(Complex64, Option<Magnitude>, usize)>,
    /// Terms before this one have no error.
    first: usize,
}

/// Exponents are below 2^18, so their floats are nearer than this.
const BLUR: f64 = 1e-7;

impl<'a> Spectrum<'a> {
    fn new(site: &'a Site, index: usize) -> Spectrum<'a> {
        let (class, mut differences) = (&site.classes[index], Vec::new());
        for (other_index, other) in site.classes.iter().enumerate() {
            let difference = |precision| &class.exponent(precision) - &other.exponent(precision);
            let rough = difference(64).to_float();
            let gaps = (6..)
                .map(|k| (&difference(1 << k) - &Real::float(rough.re.round()).into()).lower());
            let gap = (other_index != index)
                .then(|| gaps.into_iter().find(|gap| !gap.is_zero()))
                .flatten();
            differences.extend(
                other
                    .members
                    .iter()
                    .map(|&(offset, count)| (rough - offset as f64, gap, count)),
            );
        }
        let first = if site.is_singular() {
            0
        } else {
            class.members.len()
        };
        Spectrum {
            class,
            exponent: class.exponent(64).to_float(),
            differences,
            first,
        }
    }

    /// At least 1, and at least the norm of θ - i on the n-th term.
    fn factor(&self, n: usize, i: usize) -> Magnitude {
        let shift = if self.class.logarithms > 1 {
            1.0 / LOG_WEIGHT as f64
        } else {
            0.0
        };
        Magnitude::new(
            ((self.exponent + n as f64 - i as f64).norm() * SAFELY + BLUR + shift).max(1.0),
            0,
        )
    }

    /// g_n. On the powers of the logarithm θ acts as a number plus a nilpotent shift. A factor of Q
    /// in which that number is zero only moves the error to another power.
    fn gain(&self, n: usize, order: usize) -> Magnitude {
        let mut gain =
            (0..order - 1).fold(Magnitude::ONE, |product, i| product * self.factor(n, i));
        let weight = Magnitude::count(LOG_WEIGHT);
        for &(difference, gap, multiplicity) in &self.differences {
            let rough =
                Magnitude::new(((difference + n as f64).norm() / SAFELY - BLUR).max(0.0), 0);
            let distance = gap.map_or(rough, |gap| rough.max(gap.shifted(-1)));
            let inverse = if distance.is_zero() {
                weight.pow(usize::from(self.class.logarithms > 1))
            } else {
                (0..self.class.logarithms).fold(Magnitude::ZERO, |sum, _| {
                    (sum / weight + Magnitude::ONE) / distance
                })
            };
            gain = gain * inverse.pow(multiplicity);
        }
        gain
    }

    /// The greatest A_n times the greatest g_n and the greatest weight, for these norms of the b_k.
    /// `None` if that is too much.
    fn growth(&self, norms: &[Magnitude]) -> Option<Magnitude> {
        let order = norms.len();
        let reach = self
            .differences
            .iter()
            .map(|entry| entry.0.norm())
            .fold(self.exponent.norm(), f64::max);
        let reach = reach as usize + order + 4;
        // From `end` on, g_n is below (n + reach)^(r - 1)/(n - reach)^r, which falls, and c_n is
        // below 1/2.
        let far = |end: usize| {
            let (above, below) = (Magnitude::count(end + reach), Magnitude::count(end - reach));
            let gain = (above / below).pow(order - 1) / below;
            let offspring = gain
                * norms
                    .iter()
                    .fold(Magnitude::ZERO, |sum, &norm| sum / below + norm);
            (offspring.shifted(1) <= Magnitude::ONE).then_some((end, gain))
        };
        let (end, mut gain) = (1..12).find_map(|doublings| far(reach << doublings))?;
        let mut amplification = Magnitude::count(2);
        for n in (self.first..end).rev() {
            checkpoint();
            let spread = (1..order).fold(norms[0], |sum, k| sum / self.factor(n, k - 1) + norms[k]);
            amplification = amplification.max(Magnitude::ONE + gain * spread * amplification);
            gain = gain.max(self.gain(n, order));
            if amplification.exponent() > MAX_GROWTH {
                return None;
            }
        }
        Some(amplification * gain * Magnitude::count(LOG_WEIGHT).pow(self.class.logarithms - 1))
    }
}

/// The norm of a matrix with these sizes of entries, when the unknowns are weighted to make it
/// small, and the ratio of the greatest weight to the least.
fn balanced_norm(entries: &[(usize, usize, f64)], size: usize) -> (Magnitude, Magnitude) {
    let image = |weights: &[f64]| {
        let mut sums = vec![0.0; size];
        entries
            .iter()
            .for_each(|&(row, column, entry)| sums[column] += weights[row] * entry);
        sums
    };
    let mut weights = vec![1.0; size];
    for _ in 0..if size > 1 { 8 } else { 0 } {
        let means: Vec<f64> = image(&weights)
            .iter()
            .zip(&weights)
            .map(|(sum, w)| ((sum + w) * w).sqrt())
            .collect();
        let greatest = means.iter().copied().fold(0.0, f64::max);
        weights = means
            .iter()
            .map(|mean| (mean / greatest).max(1e-40))
            .collect();
    }
    let norm = image(&weights)
        .iter()
        .zip(&weights)
        .map(|(sum, weight)| sum / weight)
        .fold(0.0, f64::max);
    let least = weights.iter().copied().fold(1.0, f64::min);
    (
        Magnitude::new(norm * SAFELY, 0),
        Magnitude::new(SAFELY / least, 0),
    )
}

impl Disc {
    /// A disc about the site that is nearly as large as is useful, up to the radius `most`.
    pub fn largest(germ: &Germ, site: &Site, most: Magnitude) -> Disc {
        let first = germ.leading()[0].clone().with_precision(96);
        let inverse = Ball::one()
            .divide(&first)
            .expect("the first term is known to many bits");
        let normalize = |polynomial: &[Ball]| -> Vec<Ball> {
            polynomial
                .iter()
                .map(|coefficient| &coefficient.clone().with_precision(96) * &inverse)
                .collect()
        };
        let mut leading = normalize(germ.leading());
        leading[0] = Ball::one();
        // The numerators of the b_k.
        let numerator = |_, polynomial: &[Ball]| {
            let mut numerator = normalize(polynomial);
            if let Some(constant) = numerator
                .first()
                .filter(|constant| !constant.is_zero())
                .cloned()
            {
                numerator.resize(numerator.len().max(leading.len()), Ball::default());
                numerator
                    .iter_mut()
                    .zip(&leading)
                    .for_each(|(term, other)| *term = &*term - &(&constant * other));
                numerator[0] = Ball::default();
            }
            numerator
        };
        let numerators: Vec<Block<Ball>> = germ
            .blocks
            .iter()
            .map(|block| block.map(numerator))
            .collect();
        let spectra: Vec<Spectrum> = (0..site.classes.len())
            .map(|index| Spectrum::new(site, index))
            .collect();
        let attempt = |radius: Magnitude| {
            checkpoint();
            Floats::new(&leading, radius * Magnitude::new(MARGIN, 0))?.inverse()?;
            let floats = Floats::new(&leading, radius)?;
            let (series, excess) = floats.inverse()?;
            let (mut norms, mut inverse) = (
                Vec::new(),
                Magnitude::new(norm(&series) * excess * SAFELY, 0),
            );
            let condition = inverse * Magnitude::new(norm(&floats.coefficients), 0);
            for k in 0..germ.order {
                let entry = |block: &Block<Ball>| {
                    let size =
                        Floats::new(&block.polynomials[k], radius)?.norm_of_product(&series, 0.0);
                    Some((block.row, block.column, size * excess))
                };
                let (norm, skew) = balanced_norm(
                    &numerators.iter().map(entry).collect::<Option<Vec<_>>>()?,
                    germ.size,
                );
                norms.push(norm);
                inverse = inverse * skew;
            }
            let growth = spectra
                .iter()
                .map(|spectrum| Some(spectrum.growth(&norms)? * inverse));
            Some(Disc {
                radius,
                growth: growth.collect::<Option<_>>()?,
                condition,
            })
        };
        let sizes = leading
            .iter()
            .enumerate()
            .skip(1)
            .filter(|(_, coefficient)| !coefficient.is_zero());
        let nearest = sizes
            .map(|(power, coefficient)| 2 - coefficient.upper().exponent() / power as i64)
            .min();
        let mut radius =
            nearest.map_or(most, |exponent| most.min(Magnitude::power_of_two(exponent)));
        for tries in 0.. {
            if let Some(disc) = attempt(radius) {
                return disc;
            }
            radius = radius * Magnitude::new(0.8, -(tries / 16));
        }
        unreachable!("all norms tend to those at the center")
    }
}

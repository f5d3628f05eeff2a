//! How far an approximate series can be from a solution, given the residual that it leaves in the
//! equation.
//!
//! The norm of a series is Σ |c_n|*R^n. Divided by its leading coefficient, the equation is
//! Q(θ) + Σ b_k(z)*θ_k, where Q is the indicial polynomial, θ_k a falling factorial with k
//! below the order r, and b_k(0) = 0. Let w_n be the error of the n-th term, weighted so that it
//! bounds its image under each θ_k. Solving for that term multiplies by at most g_n, which is about
//! 1/n. So w_n causes errors in later terms that add up to at most c_n*w_n, where c_n is about
//! Σ |b_k|/n^(r - k). With all that those cause in turn, it grows by a factor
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
    coefficients.iter().map(|c| c.norm()).sum::<f64>() * SAFELY
}

impl Floats {
    fn new(polynomial: &[Ball], radius: Magnitude) -> Option<Floats> {
        let radius = Ball::from(Real::from(radius));
        let mut power = Ball::one().with_precision(64);
        let mut coefficients = Vec::new();
        let mut error = Magnitude::power_of_two(-900);
        for coefficient in polynomial {
            let scaled = coefficient * &power;
            error += scaled.radius() + scaled.upper().shifted(-48);
            coefficients.push(scaled.to_float());
            power = &power * &radius;
        }

        let size = norm(&coefficients);
        let is_negligible = |last: &mut Complex64| size < 1e200 && last.norm() <= size * 1e-20;
        while let Some(last) = coefficients.pop_if(is_negligible) {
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
            for (sum, other) in product[shift..].iter_mut().zip(factor) {
                *sum += coefficient * other;
            }
        }
        product[0] -= constant;

        let rounding =
            (self.coefficients.len() + 4) as f64 * 2.0 * f64::EPSILON * norm(&self.coefficients);
        (norm(&product) + (rounding + self.error) * norm(factor)) * SAFELY
    }

    /// For a polynomial that begins with 1: a polynomial q, and a bound on the norm of 1/(self*q).
    fn inverse(&self) -> Option<(Vec<Complex64>, f64)> {
        let tail = self.coefficients.get(1..)?;
        let size = norm(&self.coefficients);

        let mut series = vec![Complex64::ONE];
        let mut small_terms = 0;
        while small_terms < tail.len() {
            let pairs = tail.iter().zip(series.iter().rev());
            let next = -pairs.map(|(a, q)| a * q).sum::<Complex64>();
            let weight = next.l1_norm() * size;
            if weight > 1e11 || series.len() > 4 * tail.len() + 150 {
                return None;
            }
            let is_small = weight * (tail.len() as f64) < 1e-3;
            small_terms = if is_small { small_terms + 1 } else { 0 };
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
        let class = &site.classes[index];
        let mut differences = Vec::new();
        for (other_index, other) in site.classes.iter().enumerate() {
            let difference = |precision| &class.exponent(precision) - &other.exponent(precision);
            let rough = difference(64).to_float();
            let nearest_integer = Ball::from(Real::float(rough.re.round()));
            let mut gaps = (6..).map(|k| (&difference(1 << k) - &nearest_integer).lower());
            let gap = if other_index == index {
                None
            } else {
                gaps.find(|gap| !gap.is_zero())
            };
            for &(offset, count) in &other.members {
                differences.push((rough - offset as f64, gap, count));
            }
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
        let size = (self.exponent + n as f64 - i as f64).norm() * SAFELY + BLUR + shift;
        Magnitude::new(size.max(1.0), 0)
    }

    /// g_n. On the powers of the logarithm θ acts as a number plus a nilpotent shift. A factor of
    /// Q in which that number is zero only moves the error to another power.
    fn gain(&self, n: usize, order: usize) -> Magnitude {
        let factors = (0..order - 1).map(|i| self.factor(n, i));
        let mut gain = factors.fold(Magnitude::ONE, |product, factor| product * factor);

        let weight = Magnitude::count(LOG_WEIGHT);
        for &(difference, gap, multiplicity) in &self.differences {
            let rough = (difference + n as f64).norm() / SAFELY - BLUR;
            let rough = Magnitude::new(rough.max(0.0), 0);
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
        let distances = self.differences.iter().map(|entry| entry.0.norm());
        let reach = distances.fold(self.exponent.norm(), f64::max) as usize + order + 4;

        // From `end` on, g_n is below (n + reach)^(r - 1)/(n - reach)^r, which falls, and c_n is
        // below 1/2.
        let far = |end: usize| {
            let (above, below) = (Magnitude::count(end + reach), Magnitude::count(end - reach));
            let gain = (above / below).pow(order - 1) / below;
            let horner = |sum: Magnitude, &norm: &Magnitude| sum / below + norm;
            let offspring = gain * norms.iter().fold(Magnitude::ZERO, horner);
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
        for &(row, column, entry) in entries {
            sums[column] += weights[row] * entry;
        }
        sums
    };

    let mut weights = vec![1.0; size];
    let rounds = if size > 1 { 8 } else { 0 };
    for _ in 0..rounds {
        let sums = image(&weights);
        for (weight, sum) in weights.iter_mut().zip(sums) {
            *weight = ((sum + *weight) * *weight).sqrt();
        }
        let greatest = weights.iter().copied().fold(0.0, f64::max);
        for weight in &mut weights {
            *weight = (*weight / greatest).max(1e-40);
        }
    }

    let sums = image(&weights);
    let ratios = sums.iter().zip(&weights).map(|(sum, weight)| sum / weight);
    let norm = ratios.fold(0.0, f64::max);
    let least = weights.iter().copied().fold(1.0, f64::min);
    let skew = Magnitude::new(SAFELY / least, 0);
    (Magnitude::new(norm * SAFELY, 0), skew)
}

/// An equation over the first term of its leading coefficient.
struct Normalized<'a> {
    germ: &'a Germ,
    leading: Vec<Ball>,
    /// The numerators of the b_k.
    numerators: Vec<Block<Ball>>,
    /// One for each class of exponents.
    spectra: Vec<Spectrum<'a>>,
}

/// The polynomial minus the multiple of `leading`, which begins with 1, that cancels its constant.
fn without_constant(mut polynomial: Vec<Ball>, leading: &[Ball]) -> Vec<Ball> {
    let Some(constant) = polynomial.first().filter(|c| !c.is_zero()).cloned() else {
        return polynomial;
    };
    polynomial.resize(polynomial.len().max(leading.len()), Ball::default());
    for (term, other) in polynomial.iter_mut().zip(leading) {
        *term = &*term - &(&constant * other);
    }
    polynomial[0] = Ball::default();
    polynomial
}

impl<'a> Normalized<'a> {
    fn new(germ: &'a Germ, site: &'a Site) -> Self {
        let first = germ.leading()[0].clone().with_precision(96);
        let inverse = Ball::one()
            .divide(&first)
            .expect("the first term is known to many bits");
        let over_first = |c: &Ball| &c.clone().with_precision(96) * &inverse;
        let normalize = |p: &[Ball]| -> Vec<Ball> { p.iter().map(over_first).collect() };

        let mut leading = normalize(germ.leading());
        leading[0] = Ball::one();

        let numerator = |_, p: &[Ball]| without_constant(normalize(p), &leading);
        let numerators = germ.blocks.iter().map(|b| b.map(numerator)).collect();
        let spectrum = |index| Spectrum::new(site, index);
        let spectra = (0..site.classes.len()).map(spectrum).collect();
        Normalized {
            germ,
            leading,
            numerators,
            spectra,
        }
    }

    /// About the binary logarithm of the distance to the nearest root of the leading coefficient.
    fn nearest_root(&self) -> Option<i64> {
        let terms = self.leading.iter().zip(0i64..).skip(1);
        let nonzero = terms.filter(|(c, _)| !c.is_zero());
        nonzero
            .map(|(c, power)| 2 - c.upper().exponent() / power)
            .min()
    }

    /// `None` if the radius is too large.
    fn disc(&self, radius: Magnitude) -> Option<Disc> {
        checkpoint();
        Floats::new(&self.leading, radius * Magnitude::new(MARGIN, 0))?.inverse()?;

        let leading = Floats::new(&self.leading, radius)?;
        let (series, excess) = leading.inverse()?;
        let mut inverse = Magnitude::new(norm(&series) * excess * SAFELY, 0);
        let condition = inverse * Magnitude::new(norm(&leading.coefficients), 0);

        let mut norms = Vec::new();
        for k in 0..self.germ.order {
            let mut entries = Vec::new();
            for block in &self.numerators {
                let numerator = Floats::new(&block.polynomials[k], radius)?;
                let size = numerator.norm_of_product(&series, 0.0);
                entries.push((block.row, block.column, size * excess));
            }
            let (norm, skew) = balanced_norm(&entries, self.germ.size);
            norms.push(norm);
            inverse = inverse * skew;
        }

        let growth = |spectrum: &Spectrum| Some(spectrum.growth(&norms)? * inverse);
        let growth = self.spectra.iter().map(growth).collect::<Option<_>>()?;
        Some(Disc {
            radius,
            growth,
            condition,
        })
    }
}

impl Disc {
    /// A disc about the site that is nearly as large as is useful, up to the radius `most`.
    pub fn largest(germ: &Germ, site: &Site, most: Magnitude) -> Disc {
        let equation = Normalized::new(germ, site);
        let mut radius = match equation.nearest_root() {
            Some(exponent) => most.min(Magnitude::power_of_two(exponent)),
            None => most,
        };

        for tries in 0.. {
            if let Some(disc) = equation.disc(radius) {
                return disc;
            }
            radius = radius * Magnitude::new(0.8, -(tries / 16));
        }
        unreachable!("all norms tend to those at the center")
    }
}

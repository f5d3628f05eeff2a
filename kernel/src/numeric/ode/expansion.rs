//! One step of a route: from the coordinates at a site to the Taylor coefficients at a point of its
//! disc.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::One;

use super::Site;
use super::bound::Disc;
use super::equation::{Equation, Germ, greatest_exponent, longest};
use super::recurrence::{Falling, Recurrence};
use super::summation::{self, Noise, Series};
use crate::numeric::algebraic::{GaussianInteger, GaussianRational};
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Ball, Magnitude, Point};

/// The bits to which a matrix is computed that only carries radii.
const ROUGH: u64 = 32;

#[derive(Clone)]
pub(super) struct Expansion {
    pub site: Site,
    pub disc: Disc,
    pub end: GaussianRational,
    /// The logarithm is the principal one in the direction of this point, which is nearly that of
    /// the end.
    pub heading: Point,
}

/// An expansion at one precision.
struct Step<'a> {
    expansion: &'a Expansion,
    /// The end minus the site.
    length: Ball,
    /// The equation in the variable that is 1 at the end.
    germ: Germ,
}

impl Expansion {
    /// The bits that a class of series loses, and the noise in them.
    fn guard(&self, equation: &Equation, class: usize, precision: u64) -> (u64, Noise) {
        let growth = self.disc.growth[class].max(Magnitude::ONE);
        let class = &self.site.classes[class];
        let width = (longest(&equation.blocks) + equation.order) * equation.size * class.logarithms;
        let in_the_tail = self.disc.condition * Magnitude::count(64 * width);

        let last_free = class.members.last().map_or(0, |member| member.0);
        let power = |terms: usize| Magnitude::count(terms).pow(equation.order + 1);
        let in_a_logarithm = if class.logarithms > 1 {
            growth * in_the_tail * power(last_free + 2)
        } else {
            Magnitude::ONE
        };

        let most_terms = 2 * precision as usize + last_free + 256;
        let loss = growth * in_the_tail.max(in_a_logarithm) * power(most_terms);
        let noise = Noise {
            in_the_tail,
            in_a_logarithm,
            growth,
        };
        (loss.exponent() as u64, noise)
    }

    /// The step, and the precision that leaves `precision` bits after the divisions by its length.
    fn step(&self, equation: &Equation, precision: u64) -> (Step<'_>, u64) {
        let start = &self.site.point;
        let end = Point::Rational(self.end.clone());
        let shortness = (-end.minus(start, 16).lower().exponent()).max(0) as u64;
        let precision = precision + shortness * (equation.order as u64 - 1);
        let guard = |class| self.guard(equation, class, precision).0;
        let guard = (0..self.site.classes.len()).map(guard).max().unwrap_or(0);
        let working = precision + 2 * guard;

        let length = end.minus(start, working);
        let exact_length = start.as_rational().map(|z| (&self.end - z).fraction());
        let (numerator, denominator) = match exact_length {
            Some((top, bottom)) if top.bits().max(bottom.bits()) < working => (top.ball(), bottom),
            _ => (length.clone(), BigInt::one()),
        };

        let germ = equation.germ(&self.site, working);
        let step = Step {
            expansion: self,
            length,
            germ: germ.stretched(&numerator, &denominator),
        };
        (step, precision)
    }

    /// `None` if the precision does not decide the branch of the logarithm.
    pub fn matrix(&self, equation: &Equation, precision: u64) -> Option<Columns> {
        let (step, precision) = self.step(equation, precision);
        step.matrix(equation, precision)
    }

    /// The matrix times some vectors.
    pub fn carry(
        &self,
        equation: &Equation,
        vectors: &[Vec<Ball>],
        precision: u64,
    ) -> Option<Columns> {
        let (step, precision) = self.step(equation, precision);
        let rank = self.site.coordinates.len();
        if self.site.is_singular() || vectors.len() >= rank || precision < 5 * ROUGH {
            let matrix = step.matrix(equation, precision)?;
            return Some(vectors.iter().map(|v| linear::apply(&matrix, v)).collect());
        }

        let rough = step.images(equation, 0, &linear::identity(rank), ROUGH)?;
        let carry = |vector: &Vec<Ball>| step.carry(equation, vector, &rough, precision);
        vectors.iter().map(carry).collect()
    }
}

fn factorial(k: usize) -> BigInt {
    (1..=k).product()
}

/// Σ binomial(n, i)*y_n for each i below the order.
fn binomial_moments(series: &Series, is_real: bool, precision: u64) -> Vec<Vec<Ball>> {
    let ball = |sum: &GaussianInteger| {
        sum.ball()
            .widened(series.rounding, is_real)
            .with_precision(precision)
    };
    let divided = |(i, moment): (usize, &Vec<GaussianInteger>)| {
        moment
            .iter()
            .map(|sum| ball(sum).over(factorial(i)))
            .collect()
    };
    series.moments.iter().enumerate().map(divided).collect()
}

/// A falling factorial of θ on the summed series, from its table. The result is the coefficient of
/// the power of the logarithm at the first place; the other places hold the higher powers.
fn apply_falling(table: &[Vec<Ball>], moments: &[Vec<Ball>], places: Range<usize>) -> Ball {
    let mut sum = Ball::default();
    for (weights, place) in table.iter().zip(places) {
        let terms = weights.iter().zip(moments);
        sum = &sum + &terms.map(|(a, moment)| a * &moment[place]).sum();
    }
    sum
}

impl Step<'_> {
    /// From an ordinary site. One series carries the midpoint; a rough matrix does for the radii.
    fn carry(
        &self,
        equation: &Equation,
        vector: &[Ball],
        rough: &Columns,
        precision: u64,
    ) -> Option<Vec<Ball>> {
        let coordinates = &self.expansion.site.coordinates;
        let powers = coordinates.iter().map(|c| self.length.pow(c.offset as u64));
        let scaled: Vec<Ball> = vector.iter().zip(powers).map(|(a, b)| a * &b).collect();
        let size = greatest_exponent(&scaled);

        let unit = -(precision as i64);
        let mut midpoints = Vec::new();
        let mut errors = Vec::new();
        for entry in scaled {
            let (midpoint, error) = GaussianInteger::near(&entry, size + unit);
            midpoints.push(midpoint.ball().shifted(unit));
            errors.push(Ball::default().widened(error.shifted(unit), entry.is_real()));
        }

        let image = self.images(equation, 0, &[midpoints], precision)?.remove(0);
        let parts = image.iter().zip(linear::apply(rough, &errors));
        Some(parts.map(|(a, b)| (a + &b).shifted(size)).collect())
    }

    fn matrix(&self, equation: &Equation, precision: u64) -> Option<Columns> {
        let site = &self.expansion.site;
        let mut columns = linear::identity(site.coordinates.len());
        for class in 0..site.classes.len() {
            let is_in_class = |&place: &usize| site.coordinates[place].class == class;
            let places: Vec<usize> = (0..columns.len()).filter(is_in_class).collect();
            let units: Columns = places.iter().map(|&place| columns[place].clone()).collect();

            let images = self.images(equation, class, &units, precision)?;
            for (place, image) in places.into_iter().zip(images) {
                let power = self.length.pow(site.coordinates[place].offset as u64);
                columns[place] = image.iter().map(|entry| entry * &power).collect();
            }
        }
        Some(columns)
    }

    /// z^exponent*log(z)^l/l! at the end, for each power l of a class.
    fn prefactors(&self, class: usize, precision: u64) -> Option<Vec<Ball>> {
        let Expansion { site, heading, .. } = self.expansion;
        let class = &site.classes[class];
        let length = self.length.clone().with_precision(precision);
        let rational = class.exact_exponent().filter(|e| e.im.is_zero());
        let whole = rational.and_then(|e| e.re.to_i64());

        let logarithm = if whole.is_some() && class.logarithms == 1 {
            Ball::default()
        } else {
            let direction = heading.minus(&site.point, precision);
            &direction.log()? + &length.divide(&direction)?.log()?
        };

        let mut factors = vec![match whole {
            Some(exponent @ 0..) => length.pow(exponent.unsigned_abs()),
            Some(exponent) => Ball::one().divide(&length)?.pow(exponent.unsigned_abs()),
            None => (&logarithm * &class.exponent(precision)).exp(),
        }];
        for power in 1..class.logarithms {
            factors.push((&factors[power - 1] * &logarithm).over(power));
        }
        Some(factors)
    }

    /// The Taylor coefficients at the end, of the solutions in one class whose coordinates times
    /// the powers of the length are given. Those must be multiples of 2^-precision, and not much
    /// greater than 1.
    fn images(
        &self,
        equation: &Equation,
        index: usize,
        starts: &[Vec<Ball>],
        precision: u64,
    ) -> Option<Columns> {
        let Expansion { site, disc, .. } = self.expansion;
        let class = &site.classes[index];
        let order = equation.order;
        let logarithms = class.logarithms;

        let (guard, noise) = self.expansion.guard(equation, index, precision);
        let working = precision + guard;
        let unit = -(working as i64);
        let falling = Falling::new(class, order, working + guard);
        let recurrence = Recurrence::new(&self.germ, &falling, working + guard);
        let growth = disc.growth[index] / recurrence.scale;
        let is_real = recurrence.is_real;

        let begin = |start: &Vec<Ball>| {
            let mut free = Vec::new();
            for (at, value) in site.coordinates.iter().zip(start) {
                if at.class == index {
                    let (value, _) = GaussianInteger::near(value, unit);
                    free.push((at.offset, at.unknown * logarithms + at.logarithm, value));
                }
            }
            Series::new(free, &recurrence)
        };
        let mut all: Vec<Series> = starts.iter().map(begin).collect();
        summation::sum(recurrence, class, &mut all, noise);

        let prefactors = self.prefactors(index, working)?;
        let inverse = Ball::one().divide(&self.length.clone().with_precision(working))?;
        let image = |(series, start): (&Series, &Vec<Ball>)| {
            let is_real = is_real && start.iter().all(Ball::is_real);
            let moments = binomial_moments(series, is_real, working + guard);
            let error = growth * series.residual;

            // z^k times the k-th derivative is the k-th falling factorial of θ.
            let coefficient = |k: usize, unknown: usize| {
                let mut value = Ball::default();
                for (power, prefactor) in prefactors.iter().enumerate() {
                    let places = unknown * logarithms + power..(unknown + 1) * logarithms;
                    let sum = apply_falling(&falling.table[k], &moments, places);
                    let sum = sum.divide(&falling.denominator)?.widened(error, is_real);
                    value = &value + &(&sum * prefactor);
                }
                let taylor = (&value * &inverse.pow(k as u64)).over(factorial(k));
                Some(taylor.shifted(unit).with_precision(precision + 32))
            };
            (0..order * equation.size)
                .map(|row| coefficient(row / equation.size, row % equation.size))
                .collect()
        };
        all.iter().zip(starts).map(image).collect()
    }
}

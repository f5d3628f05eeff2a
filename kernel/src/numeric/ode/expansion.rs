//! One step of a route: from the coordinates at a site to the Taylor coefficients at a point of its
//! disc.

use num_bigint::BigInt;
use num_traits::One;

use super::Site;
use super::bound::Disc;
use super::equation::{Equation, Germ};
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
        let (growth, logarithms) = (
            self.disc.growth[class].max(Magnitude::ONE),
            self.site.classes[class].logarithms,
        );
        let length = equation
            .blocks
            .iter()
            .flat_map(|block| &block.polynomials)
            .map(Vec::len)
            .max()
            .unwrap_or(0);
        let width = (length + equation.order) * equation.size * logarithms;
        let in_the_tail = self.disc.condition * Magnitude::count(64 * width);
        let last_free = self.site.classes[class]
            .members
            .last()
            .map_or(0, |member| member.0);
        let power = |terms: usize| Magnitude::count(terms).pow(equation.order + 1);
        let in_a_logarithm = if logarithms > 1 {
            growth * in_the_tail * power(last_free + 2)
        } else {
            Magnitude::ONE
        };
        let loss = growth
            * in_the_tail.max(in_a_logarithm)
            * power(2 * precision as usize + last_free + 256);
        (
            loss.exponent() as u64,
            Noise {
                in_the_tail,
                in_a_logarithm,
                growth,
            },
        )
    }

    /// The step, and the precision that leaves `precision` bits after the divisions by its length.
    fn step(&self, equation: &Equation, precision: u64) -> (Step<'_>, u64) {
        let (end, classes) = (
            Point::Rational(self.end.clone()),
            0..self.site.classes.len(),
        );
        let shortness = (-end.minus(&self.site.point, 16).lower().exponent()).max(0) as u64;
        let precision = precision + shortness * (equation.order as u64 - 1);
        let working = precision
            + 2 * classes
                .map(|class| self.guard(equation, class, precision).0)
                .max()
                .unwrap_or(0);
        let (length, germ) = (
            end.minus(&self.site.point, working),
            equation.germ(&self.site, working),
        );
        let (numerator, denominator) = match self
            .site
            .point
            .as_rational()
            .map(|start| (&self.end - start).fraction())
        {
            Some((numerator, denominator))
                if numerator.bits().max(denominator.bits()) < working =>
            {
                (numerator.ball(), denominator)
            }
            _ => (length.clone(), BigInt::one()),
        };
        (
            Step {
                expansion: self,
                length,
                germ: germ.stretched(&numerator, &denominator),
            },
            precision,
        )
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
        if self.site.is_singular()
            || vectors.len() >= self.site.coordinates.len()
            || precision < 5 * ROUGH
        {
            let matrix = step.matrix(equation, precision)?;
            return Some(
                vectors
                    .iter()
                    .map(|vector| linear::apply(&matrix, vector))
                    .collect(),
            );
        }
        // One series for the midpoint of each vector; a rough matrix does for the radii.
        let rough = step.images(
            equation,
            0,
            &linear::identity(self.site.coordinates.len()),
            ROUGH,
        )?;
        let carry = |vector: &Vec<Ball>| {
            let powers = self
                .site
                .coordinates
                .iter()
                .map(|coordinate| step.length.pow(coordinate.offset as u64));
            let scaled: Vec<Ball> = vector
                .iter()
                .zip(powers)
                .map(|(entry, power)| entry * &power)
                .collect();
            let size = scaled
                .iter()
                .filter(|entry| !entry.is_zero())
                .map(|entry| entry.upper().exponent())
                .max();
            let (size, mut midpoints, mut errors) = (size.unwrap_or(0), Vec::new(), Vec::new());
            for entry in scaled {
                let (midpoint, error) = GaussianInteger::near(&entry, size - precision as i64);
                midpoints.push(midpoint.ball().shifted(-(precision as i64)));
                errors.push(
                    Ball::default().widened(error.shifted(-(precision as i64)), entry.is_real()),
                );
            }
            let image = step.images(equation, 0, &[midpoints], precision)?.remove(0);
            Some(
                image
                    .iter()
                    .zip(linear::apply(&rough, &errors))
                    .map(|(a, b)| (a + &b).shifted(size))
                    .collect(),
            )
        };
        vectors.iter().map(carry).collect()
    }
}

impl Step<'_> {
    fn matrix(&self, equation: &Equation, precision: u64) -> Option<Columns> {
        let site = &self.expansion.site;
        let mut columns = linear::identity(site.coordinates.len());
        for class in 0..site.classes.len() {
            let places: Vec<usize> = (0..columns.len())
                .filter(|&k| site.coordinates[k].class == class)
                .collect();
            let units: Columns = places.iter().map(|&place| columns[place].clone()).collect();
            for (place, image) in places
                .into_iter()
                .zip(self.images(equation, class, &units, precision)?)
            {
                let power = self.length.pow(site.coordinates[place].offset as u64);
                columns[place] = image.iter().map(|entry| entry * &power).collect();
            }
        }
        Some(columns)
    }

    /// z^exponent*log(z)^l/l! at the end, for each power l of a class.
    fn prefactors(&self, class: usize, precision: u64) -> Option<Vec<Ball>> {
        let Expansion { site, heading, .. } = self.expansion;
        let (class, length) = (
            &site.classes[class],
            self.length.clone().with_precision(precision),
        );
        let whole = class
            .exact_exponent()
            .filter(|exponent| exponent.im.is_zero())
            .and_then(|e| e.re.to_i64());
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
        let (Expansion { site, disc, .. }, order) = (self.expansion, equation.order);
        let (class, (guard, noise)) = (
            &site.classes[index],
            self.expansion.guard(equation, index, precision),
        );
        let (working, logarithms) = (precision + guard, class.logarithms);
        let falling = Falling::new(class, order, working + guard);
        let recurrence = Recurrence::new(&self.germ, &falling, working + guard);
        let (unit, growth, is_real) = (
            -(working as i64),
            disc.growth[index] / recurrence.scale,
            recurrence.is_real,
        );
        let begin = |start: &Vec<Ball>| {
            let own = site
                .coordinates
                .iter()
                .zip(start)
                .filter(|(coordinate, _)| coordinate.class == index);
            let free = own.map(|(at, value)| {
                (
                    at.offset,
                    at.unknown * logarithms + at.logarithm,
                    GaussianInteger::near(value, unit).0,
                )
            });
            Series::new(free.collect(), &recurrence)
        };
        let mut all: Vec<Series> = starts.iter().map(begin).collect();
        summation::sum(recurrence, class, &mut all, noise);

        let prefactors = self.prefactors(index, working)?;
        let factorial = |k: usize| (1..=k).product::<BigInt>();
        let inverse = Ball::one().divide(&self.length.clone().with_precision(working))?;
        let image = |(series, start): (&Series, &Vec<Ball>)| {
            let is_real = is_real && start.iter().all(Ball::is_real);
            let binomial_moment = |(i, moment): (usize, &Vec<GaussianInteger>)| -> Vec<Ball> {
                let balls = moment
                    .iter()
                    .map(|sum| sum.ball().widened(series.rounding, is_real));
                balls
                    .map(|sum| sum.with_precision(working + guard).over(factorial(i)))
                    .collect()
            };
            let moments: Vec<Vec<Ball>> = series
                .moments
                .iter()
                .enumerate()
                .map(binomial_moment)
                .collect();
            // z^k times the k-th derivative is the k-th falling factorial of θ.
            let coefficient = |k: usize, unknown: usize| {
                let mut value = Ball::default();
                for (power, prefactor) in prefactors.iter().enumerate() {
                    let mut sum = Ball::default();
                    for (table, place) in falling.table[k]
                        .iter()
                        .zip(unknown * logarithms + power..)
                        .take(logarithms - power)
                    {
                        sum = &sum
                            + &table
                                .iter()
                                .zip(&moments)
                                .map(|(a, moment)| a * &moment[place])
                                .sum();
                    }
                    let sum = sum
                        .divide(&falling.denominator)?
                        .widened(growth * series.residual, is_real);
                    value = &value + &(&sum * prefactor);
                }
                Some(
                    (&value * &inverse.pow(k as u64))
                        .over(factorial(k))
                        .shifted(unit)
                        .with_precision(precision + 32),
                )
            };
            (0..order * equation.size)
                .map(|row| coefficient(row / equation.size, row % equation.size))
                .collect()
        };
        all.iter().zip(starts).map(image).collect()
    }
}

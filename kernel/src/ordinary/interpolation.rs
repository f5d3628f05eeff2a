//! Rational functions of one variable modulo primes, from their values at the points of an
//! arithmetic progression.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::univariate::{Dense, Univariate, coefficients_in};
use crate::control::{checkpoint, parallel_map};
use crate::field::{Field, Scalar};
use crate::modular::{Residue, Residues};

/// The number of points by which the samples must overdetermine a function.
const SPARE_POINTS: usize = 2;

/// Rational functions over their least common denominator, which is monic.
pub struct Fractions {
    pub numerators: Vec<Dense<Residues>>,
    pub denominator: Dense<Residues>,
}

/// Remembers how many points were needed, so that later primes take just as many.
#[derive(Default)]
pub struct Interpolator(AtomicUsize);

impl Interpolator {
    /// The functions whose values `sample` gives. A random combination of them has their common
    /// denominator.
    pub fn reconstruct(
        &self,
        field: &Residues,
        sample: impl Fn(&Residue) -> Vec<Residue> + Sync,
    ) -> Fractions {
        let ring = Univariate(field);
        let random = &mut fastrand::Rng::with_seed(field.primes()[0].into());
        let start = field.random(random).unwrap_or_default();
        let has_points_to_spare = |before, length| before > length + SPARE_POINTS;

        let mut count = self.0.load(Ordering::Relaxed).max(2 + SPARE_POINTS);
        let mut samples = Vec::new();
        let mut multipliers = Vec::new();
        loop {
            let points: Vec<Residue> = (0..count as i64)
                .map(|k| field.add(&start, &field.integer(k)))
                .collect();
            let new_points = points[samples.len()..].to_vec();
            samples.extend(parallel_map(new_points, |point| sample(&point)));
            multipliers.resize_with(samples[0].len(), || {
                field.random(random).unwrap_or_default()
            });

            let progression = Progression::new(field, &points);
            let combine = |values: &Vec<Residue>| dot_product(field, values, &multipliers);
            let combination = progression.interpolate(samples.iter().map(combine).collect());
            let modulus = progression.vanishing();

            let fraction = ring.euclid_until(&modulus, &combination, has_points_to_spare);
            if let Some((top, bottom)) = fraction {
                let needed = top.len() + bottom.len() + SPARE_POINTS;
                self.0.store(needed, Ordering::Relaxed);

                let denominator = ring.scale(&field.inverse(&bottom[bottom.len() - 1]), &bottom);
                return progression.fractions(&samples, denominator, top.len());
            }
            count += count / 2;
        }
    }
}

fn dot_product(field: &Residues, left: &[Residue], right: &[Residue]) -> Residue {
    let mut sum = field.zero();
    for (a, b) in left.iter().zip(right) {
        sum = field.add(&sum, &field.multiply(a, b));
    }
    sum
}

/// Points with the difference 1.
struct Progression<'a> {
    field: &'a Residues,
    points: &'a [Residue],
    inverse_factorials: Vec<Residue>,
}

impl<'a> Progression<'a> {
    fn new(field: &'a Residues, points: &'a [Residue]) -> Self {
        let integers = || (1..=points.len() as i64).map(|k| field.integer(k));
        let factorial = integers().fold(field.one(), |product, k| field.multiply(&product, &k));

        let mut inverse = field.inverse(&factorial);
        let mut inverse_factorials = Vec::with_capacity(points.len());
        for k in integers().rev() {
            inverse = field.multiply(&inverse, &k);
            inverse_factorials.push(inverse);
        }
        inverse_factorials.reverse();

        Progression {
            field,
            points,
            inverse_factorials,
        }
    }

    /// The functions with these values and this denominator, whose numerators have at most
    /// `length` coefficients.
    fn fractions(
        &self,
        samples: &[Vec<Residue>],
        denominator: Dense<Residues>,
        length: usize,
    ) -> Fractions {
        let field = self.field;
        let scales: Vec<Residue> = self.points[..length]
            .iter()
            .map(|point| Univariate(field).evaluate(&denominator, point))
            .collect();

        let numerator = |k: usize| {
            let scaled = samples.iter().zip(&scales);
            let values = scaled.map(|(sample, scale)| field.multiply(&sample[k], scale));
            self.interpolate(values.collect())
        };
        Fractions {
            numerators: (0..samples[0].len()).map(numerator).collect(),
            denominator,
        }
    }

    /// Newton's formula on the first points.
    fn interpolate(&self, mut values: Vec<Residue>) -> Dense<Residues> {
        let field = self.field;
        for done in 1..values.len() {
            checkpoint();
            for k in (done..values.len()).rev() {
                values[k] = field.subtract(&values[k], &values[k - 1]);
            }
        }

        for (difference, scale) in values.iter_mut().zip(&self.inverse_factorials) {
            *difference = field.multiply(difference, scale);
        }
        self.expand(Univariate(field).trimmed(values))
    }

    /// The monic polynomial with all the points as roots.
    fn vanishing(&self) -> Dense<Residues> {
        let mut coefficients = vec![self.field.zero(); self.points.len() + 1];
        coefficients[self.points.len()] = self.field.one();
        self.expand(coefficients)
    }

    /// From Newton's basis to the powers.
    fn expand(&self, mut coefficients: Vec<Residue>) -> Dense<Residues> {
        let field = self.field;
        let nodes = self.points.iter().enumerate().take(coefficients.len());
        for (first, point) in nodes.rev() {
            checkpoint();
            for k in first + 1..coefficients.len() {
                let product = field.multiply(point, &coefficients[k]);
                coefficients[k - 1] = field.subtract(&coefficients[k - 1], &product);
            }
        }
        coefficients
    }
}

/// Scalars that depend on one field variable alone, as quotients of dense polynomials.
pub struct FunctionsOfOne<K: Field>(Vec<[Dense<K>; 2]>);

impl FunctionsOfOne<crate::field::Exact> {
    /// `None` if another field variable occurs.
    pub fn new<'a>(scalars: impl IntoIterator<Item = &'a Scalar>, variable: usize) -> Option<Self> {
        let mut quotients = Vec::new();
        for scalar in scalars {
            let function = scalar.to_function(variable + 1);
            let parts = [function.numerator(), function.denominator()]
                .map(|part| coefficients_in(part, variable));
            if parts.iter().flatten().any(|c| c.as_number().is_none()) {
                return None;
            }
            quotients.push(parts);
        }
        Some(FunctionsOfOne(quotients))
    }

    pub(crate) fn over<K: Field>(&self, field: &K) -> FunctionsOfOne<K> {
        let ring = Univariate(field);
        let embed = |[top, bottom]: &[Dense<crate::field::Exact>; 2]| {
            let top = ring.embed(top);
            let bottom = ring.embed(bottom);
            if let [constant] = &bottom[..] {
                let polynomial = ring.scale(&field.inverse(constant), &top);
                return [polynomial, vec![field.one()]];
            }
            [top, bottom]
        };
        FunctionsOfOne(self.0.iter().map(embed).collect())
    }
}

impl<K: Field> FunctionsOfOne<K> {
    pub fn at(&self, field: &K, point: &K::Element) -> Vec<K::Element> {
        let ring = Univariate(field);
        let value = |[top, bottom]: &[Dense<K>; 2]| {
            let numerator = ring.evaluate(top, point);
            if bottom.len() == 1 {
                return numerator;
            }
            let denominator = ring.evaluate(bottom, point);
            field.multiply(&numerator, &field.inverse(&denominator))
        };
        self.0.iter().map(value).collect()
    }
}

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
        let (ring, random) = (
            Univariate(field),
            &mut fastrand::Rng::with_seed(field.primes()[0].into()),
        );
        let start = field.random(random).unwrap_or_default();
        let mut count = self.0.load(Ordering::Relaxed).max(2 + SPARE_POINTS);
        let (mut samples, mut multipliers) = (Vec::new(), Vec::new());
        loop {
            let points: Vec<Residue> = (0..count as i64)
                .map(|k| field.add(&start, &field.integer(k)))
                .collect();
            samples.extend(parallel_map(points[samples.len()..].to_vec(), |point| {
                sample(&point)
            }));
            multipliers.resize_with(samples[0].len(), || {
                field.random(random).unwrap_or_default()
            });
            let combine = |values: &Vec<Residue>| {
                values
                    .iter()
                    .zip(&multipliers)
                    .fold(field.zero(), |sum, (a, b)| {
                        field.add(&sum, &field.multiply(a, b))
                    })
            };
            let progression = Progression::new(field, &points);
            let combination = progression.interpolate(samples.iter().map(combine).collect());
            let has_points_to_spare = |before, length| before > length + SPARE_POINTS;
            if let Some((top, bottom)) =
                ring.euclid_until(&progression.vanishing(), &combination, has_points_to_spare)
            {
                self.0
                    .store(top.len() + bottom.len() + SPARE_POINTS, Ordering::Relaxed);
                let denominator = ring.scale(&field.inverse(&bottom[bottom.len() - 1]), &bottom);
                let scales: Vec<Residue> = points[..top.len()]
                    .iter()
                    .map(|p| ring.evaluate(&denominator, p))
                    .collect();
                let numerator = |k: usize| {
                    progression.interpolate(
                        samples
                            .iter()
                            .zip(&scales)
                            .map(|(v, s)| field.multiply(&v[k], s))
                            .collect(),
                    )
                };
                return Fractions {
                    numerators: (0..multipliers.len()).map(numerator).collect(),
                    denominator,
                };
            }
            count += count / 2;
        }
    }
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
        let mut inverse =
            field.inverse(&integers().fold(field.one(), |product, k| field.multiply(&product, &k)));
        let descend = |k: Residue| {
            inverse = field.multiply(&inverse, &k);
            inverse
        };
        let mut inverse_factorials: Vec<Residue> = integers().rev().map(descend).collect();
        inverse_factorials.reverse();
        Progression {
            field,
            points,
            inverse_factorials,
        }
    }

    /// Newton's formula on the first points.
    fn interpolate(&self, mut values: Vec<Residue>) -> Dense<Residues> {
        let field = self.field;
        for done in 1..values.len() {
            checkpoint();
            (done..values.len())
                .rev()
                .for_each(|k| values[k] = field.subtract(&values[k], &values[k - 1]));
        }
        values
            .iter_mut()
            .zip(&self.inverse_factorials)
            .for_each(|(c, scale)| *c = field.multiply(c, scale));
        self.expand(Univariate(field).trimmed(values))
    }

    /// The monic polynomial with all the points as roots.
    fn vanishing(&self) -> Dense<Residues> {
        self.expand(
            self.points
                .iter()
                .map(|_| self.field.zero())
                .chain([self.field.one()])
                .collect(),
        )
    }

    /// From Newton's basis to the powers.
    fn expand(&self, mut coefficients: Vec<Residue>) -> Dense<Residues> {
        let field = self.field;
        for (first, point) in self
            .points
            .iter()
            .enumerate()
            .take(coefficients.len())
            .rev()
        {
            checkpoint();
            for k in first + 1..coefficients.len() {
                coefficients[k - 1] = field.subtract(
                    &coefficients[k - 1],
                    &field.multiply(point, &coefficients[k]),
                );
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
        let split = |scalar: &Scalar| {
            let function = scalar.to_function(variable + 1);
            let parts = [function.numerator(), function.denominator()]
                .map(|part| coefficients_in(part, variable));
            parts
                .iter()
                .flatten()
                .all(|c| c.as_number().is_some())
                .then_some(parts)
        };
        scalars
            .into_iter()
            .map(split)
            .collect::<Option<_>>()
            .map(FunctionsOfOne)
    }

    pub(crate) fn over<K: Field>(&self, field: &K) -> FunctionsOfOne<K> {
        let ring = Univariate(field);
        let embed = |[top, bottom]: [Dense<K>; 2]| match &bottom[..] {
            [constant] => [
                ring.scale(&field.inverse(constant), &top),
                vec![field.one()],
            ],
            _ => [top, bottom],
        };
        FunctionsOfOne(
            self.0
                .iter()
                .map(|parts| embed(parts.each_ref().map(|part| ring.embed(part))))
                .collect(),
        )
    }
}

impl<K: Field> FunctionsOfOne<K> {
    pub fn at(&self, field: &K, point: &K::Element) -> Vec<K::Element> {
        let ring = Univariate(field);
        let value = |[top, bottom]: &[Dense<K>; 2]| match bottom.len() {
            1 => ring.evaluate(top, point),
            _ => field.multiply(
                &ring.evaluate(top, point),
                &field.inverse(&ring.evaluate(bottom, point)),
            ),
        };
        self.0.iter().map(value).collect()
    }
}

//! Runs a whole algorithm modulo primes, and lifts its result to Q.
//!
//! ```text
//! let basis = solve!(|field| ideal.over(field).groebner(&order).elements());
//! ```
//!
//! The body is compiled for both fields. It takes its exact inputs into `field` with `over`, and
//! gives any [`Lift`]: operators, submodules, plain data, and vectors, pairs, options and results
//! of those. Its result must be the image of one result over Q, so it may not depend on random
//! field elements.
//!
//! A result is accepted when its coefficients, reconstructed from all primes but one, agree with
//! that one too. Coefficients that depend on parameters are rebuilt from runs at points, in a race
//! with the exact field. That field alone is used under `--certify`, and for a rational Weyl
//! algebra. Later runs, the exact one too, replay the Gröbner bases of the first.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::residues::Parameters;
use super::vector::LANES;
use super::{Batch, POINTS, Residue, Residues, Sampler, Unlucky, Values, rebuild};
use crate::arith::Rational;
use crate::arith::integer::{inverse_modulo, reconstruct_fraction, residue};
use crate::control::{self, Rival, Round, catch, checkpoint, parallel_map, race, throw};
use crate::field::{Exact, Field, Scalar};

/// With parameters the exact field runs alone for this long, or for so many runs at a point.
const HEAD_START: Duration = Duration::from_millis(30);
const HEAD_START_RUNS: u32 = 30;

macro_rules! solve {
    (|$field:ident| $body:expr) => {
        $crate::modular::lift::run(
            &|$field: &$crate::modular::Residues| $body,
            &|$field: &$crate::field::Exact| $body,
        )
    };
}
pub(crate) use solve;

/// A result modulo primes: a shape, filled with coefficients.
pub trait Lift: Send {
    type Exact: PartialEq + Sync;
    /// The same shape with every coefficient mapped, always in the same order.
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Self::Exact;
}

/// Thrown by an algorithm that has no meaning modulo primes for this input.
pub struct NeedsExactField;

/// The function behind [`solve`].
pub fn run<T: Lift>(
    modular: &(dyn Fn(&Residues) -> T + Sync),
    exact: &dyn Fn(&Exact) -> T::Exact,
) -> T::Exact {
    let settings = control::settings();
    if settings.certify {
        return exact(&Exact);
    }

    let first = Round::default();
    let rounds = &mut Residues::rounds(settings.seed);
    // The rounds at random values of the parameters show which rows the exact run needs.
    let exact = || first.numbered(usize::MAX).run(|| exact(&Exact));
    let example = match catch::<_, NeedsExactField>(|| lift_in(&first, rounds, modular)) {
        Ok(Ok(result)) => return result,
        Ok(Err(example)) => example,
        Err(_) => return exact(),
    };

    let shape = shape_and_values(&example.result).0;
    let values = |field: &Residues| {
        let (own_shape, values) = shape_and_values(&modular(field));
        (own_shape == shape).then_some(values)
    };
    race(
        HEAD_START.max(example.time * HEAD_START_RUNS),
        exact,
        |rival| {
            let functions = interpolate(&first, &example.parameters, rival, &values)?;
            let mut functions = functions.into_iter();
            Some(
                example
                    .result
                    .lift(&mut |_| functions.next().unwrap_or_default()),
            )
        },
    )
}

/// A result whose coefficients may depend on parameters, at random values of them.
struct Example<T> {
    result: T,
    parameters: Parameters,
    /// That of a replay.
    time: Duration,
}

fn shape_and_values<T: Lift>(result: &T) -> (T::Exact, Vec<Residue>) {
    let mut values = Vec::new();
    let shape = result.lift(&mut |coefficient| {
        values.push(*coefficient);
        Exact.one()
    });
    (shape, values)
}

/// `values` runs the algorithm, and gives nothing for a result of another shape.
fn interpolate(
    first: &Round,
    parameters: &Parameters,
    rival: &Rival,
    values: &(dyn Fn(&Residues) -> Option<Vec<Residue>> + Sync),
) -> Option<Vec<Scalar>> {
    let variables = Vec::from_iter(parameters.variables.iter().copied());
    let [&count] = Vec::from_iter(&parameters.counts)[..] else {
        return None;
    };

    let next_number = AtomicUsize::new(usize::MAX / 2);
    let run = |field: &Residues, point: &[Residue]| {
        let round = first.numbered(next_number.fetch_add(1, Ordering::Relaxed));
        let outcome = catch::<_, NeedsExactField>(|| round.run(|| values(&field.at(point))));
        outcome.ok().flatten().unwrap_or_else(|| throw(Unlucky))
    };

    rebuild(
        &variables,
        count,
        rival,
        &|Batch(field): &Batch| -> Sampler {
            let field = field.clone();
            Box::new(move |point| {
                let point_at = |k: usize| point.iter().map(|values| values.0[k]).collect();
                let mut points: Vec<Vec<Residue>> = (0..POINTS).map(point_at).collect();
                points.dedup();

                let rows = parallel_map(points, |point| run(&field, &point));
                let entry = |k: usize| Values::gather(&rows, |row| row[k]);
                (0..rows[0].len()).map(entry).collect()
            })
        },
    )
}

/// `None` if the coefficients depend on parameters.
pub fn lift_from<T: Lift>(
    rounds: impl Iterator<Item = Residues>,
    modular: &(impl Fn(&Residues) -> T + Sync),
) -> Option<T::Exact> {
    lift_in(&Round::default(), &mut { rounds }, modular).ok()
}

fn lift_in<T: Lift>(
    first: &Round,
    rounds: &mut dyn Iterator<Item = Residues>,
    modular: &(dyn Fn(&Residues) -> T + Sync),
) -> Result<T::Exact, Example<T>> {
    let mut rounds = rounds.enumerate();
    let attempt = |(number, field): (usize, Residues)| {
        let outcome = catch::<_, Unlucky>(|| first.numbered(number).run(|| modular(&field)));
        (field, outcome)
    };

    // An unlucky round that goes unnoticed has another shape, and so does not spoil the others.
    let mut candidates: Vec<(T::Exact, Images)> = Vec::new();
    let mut batch_size = 1;
    loop {
        checkpoint();
        let batch = rounds.by_ref().take(batch_size).collect();
        for (field, outcome) in parallel_map(batch, attempt) {
            let Ok(result) = outcome else { continue };
            let (shape, values) = shape_and_values(&result);
            let values = values.iter().map(|value| field.values(value)).collect();

            let known = candidates.iter().position(|(known, _)| *known == shape);
            let index = known.unwrap_or(candidates.len());
            if known.is_none() {
                candidates.push((shape, Images::default()));
            }
            let (_, images) = &mut candidates[index];

            if let Some(coefficients) = images.add_round(field.primes(), values) {
                let mut coefficients = coefficients.into_iter();
                let mut next = |_: &Residue| coefficients.next().unwrap_or(Rational::ZERO).into();
                return Ok(result.lift(&mut next));
            }
            let parameters = field.parameters();
            if !parameters.variables.is_empty() {
                // A replay leaves a trace without a useless row, and those cost most over the exact
                // field.
                let start = Instant::now();
                rounds.next().map(attempt);
                let time = start.elapsed();
                return Err(Example {
                    result,
                    parameters,
                    time,
                });
            }
            // The second round runs alone, as it leaves the shortest trace for the others.
            batch_size = control::thread_count().min(images.rounds.len());
        }
    }
}

/// A list of rational numbers, known modulo the primes of some rounds.
#[derive(Default)]
struct Images {
    rounds: Vec<Vec<[u32; LANES]>>,
    primes: Vec<u64>,
    /// For each prime, the product of those before it, and the inverse of that modulo the prime.
    products: Vec<(BigInt, u64)>,
    /// The numbers at the start of the list, each confirmed by a prime that had no part in finding
    /// it.
    confirmed: Vec<Rational>,
    next_attempt: usize,
}

impl Images {
    fn add_round(
        &mut self,
        primes: [u32; LANES],
        values: Vec<[u32; LANES]>,
    ) -> Option<Vec<Rational>> {
        for prime in primes.map(u64::from) {
            let product = match (self.products.last(), self.primes.last()) {
                (Some((earlier, _)), Some(last)) => earlier * last,
                _ => BigInt::one(),
            };
            let inverse = inverse_modulo(residue(&product, prime), prime);
            self.products.push((product, inverse));
            self.primes.push(prime);
        }
        let count = values.len();
        self.rounds.push(values);

        // An attempt is quadratic in the number of primes, so space the late ones out.
        if self.rounds.len() < self.next_attempt {
            return None;
        }
        self.next_attempt = self.rounds.len() + self.rounds.len() / 8;

        let mut denominator = BigInt::one();
        while self.confirmed.len() < count {
            checkpoint();
            let number = self.reconstruct(self.confirmed.len(), &mut denominator)?;
            self.confirmed.push(number);
        }
        Some(std::mem::take(&mut self.confirmed))
    }

    /// A number of the list modulo the kth prime.
    fn value(&self, index: usize, k: usize) -> u64 {
        self.rounds[k / LANES][index][k % LANES].into()
    }

    /// A number of the list modulo the product of the first primes.
    fn chinese_remainder(&self, index: usize, prime_count: usize) -> BigInt {
        let mut image = BigInt::ZERO;
        for (k, &prime) in self.primes[..prime_count].iter().enumerate() {
            checkpoint();
            let (product, inverse) = &self.products[k];
            let error = self.value(index, k) + prime - residue(&image, prime);
            image += product * (error * inverse % prime);
        }
        image
    }

    /// Neighbours mostly share a denominator. With that known, half as many primes are enough.
    fn reconstruct(&self, index: usize, denominator: &mut BigInt) -> Option<Rational> {
        let last = self.primes.len() - 1;
        let image = self.chinese_remainder(index, last);
        let (modulus, _) = &self.products[last];
        let witness = self.primes[last];
        let confirmed = |n: &BigInt, d: &BigInt| {
            let d = residue(d, witness);
            d != 0 && residue(n, witness) == d * self.value(index, last) % witness
        };

        let scaled = (&image * &*denominator).mod_floor(modulus);
        let numerator = if &scaled * 2 > *modulus {
            &scaled - modulus
        } else {
            scaled.clone()
        };
        // A wrong guess is as long as the modulus: the margin makes it far rarer than one witness
        // alone would.
        if numerator.abs().bits() + 20 < modulus.bits() && confirmed(&numerator, denominator) {
            return Some(Rational::new(numerator, denominator.clone()));
        }

        for (known, image) in [(denominator.clone(), scaled), (BigInt::one(), image)] {
            let Some((n, d)) = reconstruct_fraction(&image, modulus) else {
                continue;
            };
            let d = d * known;
            if confirmed(&n, &d) {
                let number = Rational::new(n, d.clone());
                *denominator = if d.bits() < modulus.bits() {
                    d
                } else {
                    number.denominator()
                };
                return Some(number);
            }
        }
        None
    }
}

impl Lift for Residue {
    type Exact = Scalar;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Scalar {
        map(self)
    }
}

/// Declares types that hold no field element.
macro_rules! lift_unchanged {
    ($($name:ty),*) => {$(
        impl $crate::modular::Lift for $name {
            type Exact = Self;
            fn lift(
                &self,
                _: &mut dyn FnMut(&$crate::modular::Residue) -> $crate::field::Scalar,
            ) -> Self {
                Clone::clone(self)
            }
        }
    )*};
}
pub(crate) use lift_unchanged;

lift_unchanged!((), bool, u32, usize, i64, BigInt, Rational, crate::Error);

impl<T: Lift> Lift for Vec<T> {
    type Exact = Vec<T::Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Self::Exact {
        self.iter().map(|item| item.lift(map)).collect()
    }
}

impl<T: Lift> Lift for Option<T> {
    type Exact = Option<T::Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Self::Exact {
        self.as_ref().map(|item| item.lift(map))
    }
}

impl<T: Lift, E: Lift> Lift for Result<T, E> {
    type Exact = Result<T::Exact, E::Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Self::Exact {
        self.as_ref()
            .map(|item| item.lift(map))
            .map_err(|error| error.lift(map))
    }
}

impl<A: Lift, B: Lift> Lift for (A, B) {
    type Exact = (A::Exact, B::Exact);
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Self::Exact {
        (self.0.lift(map), self.1.lift(map))
    }
}

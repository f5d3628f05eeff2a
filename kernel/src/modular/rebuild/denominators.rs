//! The denominators, as products of factors that the functions share.
//!
//! The entry with the smallest unexplained denominator gives the next factors. On the parallels of
//! one axis, the squarefree part of that denominator is a monic polynomial in one variable. Its
//! coefficients are rational functions of the other variables: a problem with one variable fewer.

use std::time::Duration;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::line::{Line, Restriction};
use super::numerators::Polynomials;
use super::sampling::{Point, Sampler, values_at};
use super::{Problem, map_in_chunks};
use crate::control::{parallel_map, throw, within};
use crate::field::progression::{Progression, SPARE_POINTS};
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Field, Scalar, over_common_denominator};
use crate::modular::evaluation::{Monomials, invert_all};
use crate::modular::{Batch, Evaluation, POINTS, Residues, Unlucky, Values};
use crate::poly::{Polynomial, RationalFunction};

/// Factoring only makes later factors smaller, so it gets no more time than this and the search.
const TIME_TO_FACTOR: Duration = Duration::from_millis(20);

pub struct Denominators {
    /// The variables come first. The others are primitive, with a positive lead.
    factors: Vec<Polynomial>,
    variables: Vec<usize>,
    count: usize,
    /// For each entry, the power of each factor. A variable that divides the numerator has a
    /// negative one.
    exponents: Vec<Vec<i32>>,
    /// For each entry, the total degree of what is left of its numerator.
    degrees: Vec<usize>,
}

/// Divides as often as that leaves no remainder, and counts.
fn remove_factor(field: &Residues, a: &mut Dense<Residues>, factor: &Dense<Residues>) -> i32 {
    let mut multiplicity = 0;
    while a.len() >= factor.len() {
        let (quotient, remainder) = Univariate(field).divide(a, factor);
        if !remainder.is_empty() {
            break;
        }
        *a = quotient;
        multiplicity += 1;
    }
    multiplicity
}

impl Denominators {
    /// The restrictions are those of the entries to the line.
    pub fn find(
        problem: Problem,
        sampler: &Sampler,
        line: &Line,
        entries: &[usize],
        restrictions: Vec<Restriction>,
    ) -> Option<Self> {
        let field = &line.field;
        let Problem {
            variables, count, ..
        } = problem;
        let coordinate = |&v: &usize| Univariate(field).monic(&[line.origin[v], line.direction[v]]);
        let coordinates: Vec<_> = variables.iter().map(coordinate).collect();

        let mut known = Denominators {
            factors: variables
                .iter()
                .map(|&v| Polynomial::variable(count, v))
                .collect(),
            variables: variables.to_vec(),
            count,
            exponents: Vec::new(),
            degrees: Vec::new(),
        };
        let mut unexplained = Vec::new();
        for Restriction {
            mut numerator,
            mut denominator,
        } in restrictions
        {
            let pole_order = |x| {
                remove_factor(field, &mut denominator, x) - remove_factor(field, &mut numerator, x)
            };
            known
                .exponents
                .push(coordinates.iter().map(pole_order).collect());
            known.degrees.push(numerator.len() - 1);
            unexplained.push(denominator);
        }

        loop {
            let open = (0..entries.len()).filter(|&k| unexplained[k].len() > 1);
            let Some(k) = open.min_by_key(|&k| (unexplained[k].len(), known.degrees[k])) else {
                return Some(known);
            };

            let length = unexplained[k].len();
            for factor in known.next_factors(problem, sampler, line, entries[k], k)? {
                let restricted = restrict(&factor, line);
                unexplained = map_in_chunks(&unexplained, |rest| {
                    let mut rest = rest.clone();
                    (remove_factor(field, &mut rest, &restricted), rest)
                })
                .into_iter()
                .zip(&mut known.exponents)
                .map(|((multiplicity, rest), exponents)| {
                    exponents.push(multiplicity);
                    rest
                })
                .collect();
                known.factors.push(factor);
            }
            if unexplained[k].len() == length {
                throw(Unlucky);
            }
        }
    }

    /// Some factors of what is unexplained in the kth denominator, which is that of `entry`.
    fn next_factors(
        &self,
        problem: Problem,
        sampler: &Sampler,
        line: &Line,
        entry: usize,
        k: usize,
    ) -> Option<Vec<Polynomial>> {
        let start = problem.rival.elapsed();
        let multipliers = Multipliers::new(self, [(entry, k)]);

        let batch = Batch(line.field.clone());
        let rest = multipliers.applied_to(&batch, Box::new(sampler));
        let on_axis = |&v: &usize| (v, line.along(v).samples(&rest, problem.rival));
        let axes = problem.variables.iter().map(on_axis);
        let (x, samples) = axes.max_by_key(|(_, samples)| samples.denominator.len())?;
        let shape = Shape {
            points: samples.length + samples.denominator.len() + SPARE_POINTS - 1,
            length: squarefree_part(&line.field, &samples.denominator).len(),
        };

        let others: Vec<usize> = problem
            .variables
            .iter()
            .copied()
            .filter(|&v| v != x)
            .collect();
        let black_box = |batch: &Batch| {
            let rest = multipliers.applied_to(batch, (problem.black_box)(batch));
            shape.coefficients_in(x, batch, rest)
        };
        let smaller = Problem {
            variables: &others,
            count: self.count,
            rival: problem.rival,
            black_box: &black_box,
        };
        let (coefficients, _) = over_common_denominator(&smaller.solve()?, self.count);

        let mut terms = Vec::new();
        for (coefficient, power) in coefficients.iter().zip(0..) {
            for (exponents, c) in coefficient.terms() {
                let mut exponents = exponents.to_vec();
                exponents[x] = power;
                terms.push((exponents, c.clone()));
            }
        }
        let product = Polynomial::from_terms(self.count, terms).primitive_part();

        let time = TIME_TO_FACTOR + (problem.rival.elapsed() - start) / 2;
        Some(match within(time, || product.factor()) {
            Some(factors) => factors.into_iter().map(|(factor, _)| factor).collect(),
            None => vec![product],
        })
    }

    /// The entries times their denominators.
    pub fn cleared(&self, entries: &[usize]) -> Polynomials {
        let mut order: Vec<usize> = (0..entries.len()).collect();
        order.sort_by_key(|&k| std::cmp::Reverse(self.degrees[k]));
        Polynomials {
            degrees: order.iter().map(|&k| self.degrees[k]).collect(),
            multipliers: Multipliers::new(self, order.iter().map(|&k| (entries[k], k))),
            order,
        }
    }

    /// Each numerator comes as an integer polynomial, and a positive integer prime to it that
    /// divides it.
    pub fn divide(&self, numerators: Vec<(Polynomial, BigInt)>) -> Vec<Scalar> {
        let products = self.expanded_products();
        let divide = |((numerator, divisor), exponents): ((Polynomial, BigInt), &Vec<i32>)| {
            let (powers, others) = exponents.split_at(self.variables.len());
            let [mut above, mut below] = [0, 1].map(|_| vec![0; self.count]);
            for (&variable, &power) in self.variables.iter().zip(powers) {
                let side = if power < 0 { &mut above } else { &mut below };
                side[variable] = power.unsigned_abs();
            }

            let numerator = numerator.times_monomial(&above);
            let denominator = products[others].scale(&divisor).times_monomial(&below);
            RationalFunction::from_coprime(numerator, denominator).into()
        };
        parallel_map(
            numerators.into_iter().zip(&self.exponents).collect(),
            divide,
        )
    }

    /// For the exponents of the factors that are no variables. Products share their beginnings.
    fn expanded_products(&self) -> FxHashMap<&[i32], Polynomial> {
        let offset = self.variables.len();
        let mut products = FxHashMap::from_iter([(&[][..], Polynomial::one(self.count))]);
        for (k, factor) in self.factors[offset..].iter().enumerate() {
            let mut beginnings: Vec<&[i32]> = self
                .exponents
                .iter()
                .map(|all| &all[offset..=offset + k])
                .collect();
            beginnings.sort_unstable();
            beginnings.dedup();

            let longer = map_in_chunks(&beginnings, |beginning| {
                &products[&beginning[..k]] * &factor.pow(beginning[k] as u32)
            });
            products = beginnings.into_iter().zip(longer).collect();
        }
        products
    }
}

/// Monic.
fn restrict(polynomial: &Polynomial, line: &Line) -> Dense<Residues> {
    let length = polynomial.total_degree() as usize + 1;
    let evaluation = Evaluation::of_polynomials([polynomial], polynomial.variable_count());
    let sampler: Sampler = Box::new(evaluation.over(&Batch(line.field.clone())));

    let values = values_at(&sampler, &line.points(0, length)).concat();
    let restricted = line.progression(length).interpolate(values);
    if restricted.len() < length.max(2) {
        throw(Unlucky);
    }
    Univariate(&line.field).monic(&restricted)
}

fn squarefree_part<K: Field>(field: &K, monic: &[K::Element]) -> Dense<K> {
    let ring = Univariate(field);
    ring.divide(monic, &ring.gcd(monic, &ring.derivative(monic)))
        .0
}

/// What a function is like on almost all parallels of an axis.
#[derive(Clone, Copy)]
struct Shape {
    /// So many overdetermine it.
    points: usize,
    /// The number of coefficients in the squarefree part of its denominator.
    length: usize,
}

impl Shape {
    /// The coefficients of that monic polynomial in x, as functions of the other variables.
    fn coefficients_in<'a>(self, x: usize, batch: &Batch, function: Sampler<'a>) -> Sampler<'a> {
        let batch = batch.clone();
        Box::new(move |others| {
            let start = batch.0.draw(&mut batch.0.generator_for("parallels"));
            let start = Values::constant(start);
            let progression = Progression::new(&batch, &start, self.points);

            let is_new = |k: usize| others.iter().any(|v| v.0[k] != v.0[POINTS - 1]);
            let lines = (0..POINTS).rfind(|&k| is_new(k)).map_or(1, |k| k + 2);
            let mut points = Vec::new();
            for t in &progression.points {
                for k in 0..lines {
                    let mut point: Point = others.iter().map(|v| v.0[k]).collect();
                    point[x] = t.0[0];
                    points.push(point);
                }
            }

            let rows = values_at(&function, &points);
            let values = rows
                .chunks(lines)
                .map(|rows| Values::gather(rows, |row| row[0]));
            let fraction = progression.fraction(values.collect());
            let radical = fraction.map(|(_, bottom)| squarefree_part(&batch, &bottom));
            radical
                .filter(|c| c.len() == self.length)
                .unwrap_or_else(|| throw(Unlucky))
        })
    }
}

/// The known parts of some denominators, ready for evaluation.
pub struct Multipliers {
    factors: Evaluation,
    variables: Vec<usize>,
    /// In the factors that are no variables, then the variables, then their inverses.
    products: Monomials,
    /// Each entry of the black box that is wanted, with the place of its product.
    entries: Vec<(usize, u32)>,
}

impl Multipliers {
    /// The pairs are an entry of the black box, and its number among the denominators.
    fn new(known: &Denominators, pairs: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let offset = known.variables.len();
        let mut products = Monomials::new(known.factors.len() + offset);
        let mut entries = Vec::new();
        for (entry, k) in pairs {
            let (powers, others) = known.exponents[k].split_at(offset);
            let inverted = powers.iter().map(|power| -power);
            let all = others.iter().chain(powers).copied().chain(inverted);
            let exponents: Vec<u32> = all.map(|exponent| exponent.max(0) as u32).collect();
            entries.push((entry, products.insert(&exponents)));
        }
        Multipliers {
            factors: Evaluation::of_polynomials(&known.factors[offset..], known.count),
            variables: known.variables.clone(),
            products,
            entries,
        }
    }

    pub fn applied_to<'a>(&'a self, batch: &Batch, sampler: Sampler<'a>) -> Sampler<'a> {
        let factors = self.factors.over(batch);
        let batch = batch.clone();
        Box::new(move |point| {
            let variables = || self.variables.iter().map(|&v| point[v]);
            let mut bases = factors(point);
            bases.extend(variables());
            let inverted = bases.len();
            bases.extend(variables());
            invert_all(&batch, &mut bases[inverted..]);

            let products = self.products.at(&batch, &bases);
            let values = sampler(point);
            let cleared = |&(entry, place): &(usize, u32)| {
                batch.multiply(&values[entry], &products[place as usize])
            };
            self.entries.iter().map(cleared).collect()
        })
    }
}

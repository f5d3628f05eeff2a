//! Polynomials of known degrees, from their values on a grid in as many rounds as each needs.

use std::time::Duration;

use num_bigint::BigInt;

use super::coefficients::Remainders;
use super::denominators::Multipliers;
use super::grid::{Differences, Grid};
use super::line::{Line, random_point, random_weights};
use super::sampling::{Point, Sampler, sample, values_at};
use super::{Problem, batches, in_lucky_round, map_in_chunks};
use crate::control::{parallel_map, report_points, thread_count};
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::progression::{Progression, extrapolation_weights};
use crate::modular::{Batch, POINTS, Residue, Residues, Values};
use crate::poly::Polynomial;

/// A grid of at most this size is taken whole, as small degrees would leave batches half empty.
const SMALL_GRID: usize = 48;
/// Between two reports of progress, each thread gets about so much work.
const TIME_PER_STEP: Duration = Duration::from_millis(50);

/// Some entries of a black box times their denominators, by descending degree.
pub struct Polynomials {
    pub degrees: Vec<usize>,
    pub multipliers: Multipliers,
    /// The place of each in the result.
    pub order: Vec<usize>,
}

/// One polynomial, as far as it is known.
struct Unknown {
    /// Its place among the [`Polynomials`].
    place: usize,
    degree: usize,
    /// The members of the grid that are its monomials, in descending lexicographic order.
    support: Vec<u32>,
    /// For each round, their coefficients.
    images: Vec<Vec<Residue>>,
}

/// Each as an integer polynomial, and a positive integer prime to it that divides it.
pub fn find(problem: Problem, polynomials: &Polynomials) -> Option<Vec<(Polynomial, BigInt)>> {
    let unknown = |(place, &degree)| Unknown {
        place,
        degree,
        support: vec![],
        images: vec![],
    };
    let mut search = Search {
        problem,
        unknowns: polynomials
            .degrees
            .iter()
            .enumerate()
            .map(unknown)
            .collect(),
        grid: Grid::new(problem.variables.len()),
        descending: Vec::new(),
        fields: Vec::new(),
        next_attempt: 1,
        found: Vec::new(),
    };

    let mut rounds = batches();
    while !search.unknowns.is_empty() {
        in_lucky_round(&mut rounds, |batch| {
            let sampler = polynomials
                .multipliers
                .applied_to(batch, (problem.black_box)(batch));
            search.confirm(&batch.0, &sampler);
            search.add_round(batch, &sampler);
        })?;
    }

    search
        .found
        .sort_by_key(|(place, _)| polynomials.order[*place]);
    Some(
        search
            .found
            .into_iter()
            .map(|(_, polynomial)| polynomial)
            .collect(),
    )
}

struct Search<'a, 'b> {
    problem: Problem<'a, 'b>,
    /// By descending degree.
    unknowns: Vec<Unknown>,
    grid: Grid,
    /// The members of the grid in descending lexicographic order.
    descending: Vec<u32>,
    /// The rounds that gave images.
    fields: Vec<Residues>,
    next_attempt: usize,
    found: Vec<(usize, (Polynomial, BigInt))>,
}

impl Search<'_, '_> {
    /// Lifts from the rounds so far, and keeps what has the right value in this one.
    fn confirm(&mut self, field: &Residues, sampler: &Sampler) {
        // An attempt is quadratic in the number of primes, so space the late ones out.
        if self.fields.len() < self.next_attempt {
            return;
        }
        self.next_attempt = self.fields.len() + self.fields.len() / 8;

        let Problem {
            variables, count, ..
        } = self.problem;
        let point = random_point(
            field,
            variables,
            count,
            &mut field.generator_for("confirmation"),
        );
        let coordinates: Vec<Residue> = variables.iter().map(|&v| point[v]).collect();
        let monomials = self.grid.monomials_at(field, &coordinates);
        let values = values_at(sampler, &[point]).concat();

        let remainders = Remainders::new(&self.fields);
        let grid = &self.grid;
        let lifts = map_in_chunks(&self.unknowns, |unknown| {
            let (coefficients, divisor) = remainders.lift(&unknown.images)?;
            let mut sum = field.zero();
            for (coefficient, &member) in coefficients.iter().zip(&unknown.support) {
                let term =
                    field.multiply(&field.big_integer(coefficient), &monomials[member as usize]);
                sum = field.add(&sum, &term);
            }
            if sum != field.multiply(&field.big_integer(&divisor), &values[unknown.place]) {
                return None;
            }

            let mut exponents = vec![0; count * coefficients.len()];
            for (term, &member) in unknown.support.iter().enumerate() {
                for (&v, &exponent) in variables.iter().zip(grid.exponents(member as usize)) {
                    exponents[term * count + v] = exponent;
                }
            }
            Some((
                Polynomial::from_descending(count, exponents, coefficients),
                divisor,
            ))
        });

        for (unknown, lift) in std::mem::take(&mut self.unknowns).into_iter().zip(lifts) {
            match lift {
                Some(polynomial) => self.found.push((unknown.place, polynomial)),
                None => self.unknowns.push(unknown),
            }
        }
    }

    fn add_round(&mut self, batch: &Batch, sampler: &Sampler) {
        let Some(highest) = self.unknowns.first() else {
            return;
        };
        let degree = highest.degree;
        let places: Vec<usize> = self.unknowns.iter().map(|unknown| unknown.place).collect();
        let wanted: Sampler = Box::new(|point| {
            let values = sampler(point);
            places.iter().map(|&place| values[place]).collect()
        });

        let mut survey = Survey::new(self.problem, &batch.0, &wanted, degree);
        let rows = if self.fields.is_empty() {
            self.explore(&mut survey)
        } else {
            survey.expected = self.grid.len_up_to(degree);
            let members = (0..survey.expected).map(|member| self.grid.exponents(member));
            survey.rows(&members.collect::<Vec<_>>(), &self.unknowns)
        };

        let progression =
            |&v: &usize| Progression::new(batch, &Values::constant(survey.start[v]), degree + 1);
        let progressions: Vec<_> = self.problem.variables.iter().map(progression).collect();
        let is_first = self.fields.is_empty();

        // Here the places of a batch hold eight polynomials.
        let groups = self.unknowns.chunks_mut(POINTS).enumerate().collect();
        parallel_map(groups, |(number, group): (usize, &mut [Unknown])| {
            let value = |row: &Vec<Residue>| {
                let own = &row[number * POINTS..];
                Values::gather(&own[..own.len().min(POINTS)], |value| *value)
            };
            let length = self.grid.len_up_to(group[0].degree);
            let mut coefficients: Vec<Values> = rows[..length].iter().map(value).collect();
            self.grid.interpolate(&progressions, &mut coefficients);

            for (k, unknown) in group.iter_mut().enumerate() {
                let coefficient = |&member: &u32| match coefficients.get(member as usize) {
                    Some(values) => values.0[k],
                    None => Residue::default(),
                };
                if is_first {
                    let occurs = |member: &u32| !batch.0.is_zero(&coefficient(member));
                    unknown.support = self.descending.iter().copied().filter(occurs).collect();
                }
                unknown
                    .images
                    .push(unknown.support.iter().map(coefficient).collect());
            }
        });
        self.fields.push(batch.0.clone());
    }

    /// Grows the grid that a random combination of the polynomials needs, and gives the values on
    /// it.
    fn explore(&mut self, survey: &mut Survey) -> Vec<Vec<Residue>> {
        let field = survey.field;
        let dimension = self.problem.variables.len();
        let degree = survey.degree;
        self.grid = Grid::new(dimension);

        let is_small = (1..=dimension).try_fold(1, |size, k| {
            Some(size * (degree + k) / k).filter(|&size| size <= SMALL_GRID)
        });
        let mut rows = Vec::new();
        if dimension == 1 || is_small.is_some() {
            for _ in 0..=degree {
                for exponents in self.grid.candidates() {
                    self.grid.push(exponents);
                }
                self.grid.end_degree();
            }
            survey.expected = self.grid.len();
            let members = (0..self.grid.len()).map(|member| self.grid.exponents(member));
            rows = survey.rows(&members.collect::<Vec<_>>(), &self.unknowns);
        } else {
            let mut differences = Differences::default();
            for level in 0..=degree {
                let candidates = self.grid.candidates();
                survey.expected = survey.done + candidates.len() * (degree + 1 - level);
                let exponents: Vec<&[u32]> = candidates.iter().map(Vec::as_slice).collect();
                let new_rows = survey.rows(&exponents, &self.unknowns);

                for (exponents, mut row) in candidates.into_iter().zip(new_rows) {
                    let combination = row.pop().unwrap_or_default();
                    if differences.admit(field, &mut self.grid, exponents, combination) {
                        rows.push(row);
                    }
                }
                self.grid.end_degree();
            }
        }

        let exponents = |&member: &u32| self.grid.exponents(member as usize);
        self.descending = (0..self.grid.len() as u32).collect();
        self.descending
            .sort_unstable_by(|a, b| exponents(b).cmp(exponents(a)));
        rows
    }
}

/// The sampling of one round.
struct Survey<'a, 'b> {
    problem: Problem<'a, 'b>,
    field: &'a Residues,
    sampler: &'a Sampler<'a>,
    /// No polynomial has a higher one.
    degree: usize,
    start: Point,
    done: usize,
    expected: usize,
    began: Duration,
    random: fastrand::Rng,
}

impl<'a, 'b> Survey<'a, 'b> {
    fn new(
        problem: Problem<'a, 'b>,
        field: &'a Residues,
        sampler: &'a Sampler<'a>,
        degree: usize,
    ) -> Self {
        let mut random = field.generator_for("grid");
        Survey {
            start: random_point(field, problem.variables, problem.count, &mut random),
            began: problem.rival.elapsed(),
            problem,
            field,
            sampler,
            degree,
            done: 0,
            expected: 0,
            random,
        }
    }

    /// For each point, the values of the groups of polynomials that reach its degree, and then that
    /// of a random combination of all.
    fn rows(&mut self, exponents: &[&[u32]], unknowns: &[Unknown]) -> Vec<Vec<Residue>> {
        let field = self.field;
        let batch = Batch(field.clone());
        let weights = random_weights(field, unknowns.len());
        let places: Vec<u32> = (0..unknowns.len() as u32).collect();
        let inner = self.sampler;
        let sampler: Sampler = Box::new(|point| {
            let mut values = inner(point);
            values.push(batch.combine(&weights, &places, &values));
            values
        });

        let mut rows = Vec::with_capacity(exponents.len());
        while rows.len() < exponents.len() {
            let step = &exponents[rows.len()..];
            let step = &step[..step.len().min(self.points_per_step())];
            let points: Vec<Point> = step.iter().map(|exponents| self.point(exponents)).collect();

            for ((row, point), exponents) in
                sample(&sampler, &points).into_iter().zip(points).zip(step)
            {
                let mut row = row.unwrap_or_else(|| self.extrapolated(&sampler, point));
                let level = exponents.iter().sum::<u32>() as usize;
                let reaching = unknowns.partition_point(|unknown| unknown.degree >= level);
                row.drain(reaching.next_multiple_of(POINTS).min(unknowns.len())..unknowns.len());
                row.shrink_to_fit();
                rows.push(row);
            }

            self.done += step.len();
            report_points(Some((self.done, self.expected)));
            let remaining = self
                .time_per_point()
                .mul_f64((self.expected - self.done) as f64);
            self.problem.rival.offer(remaining);
        }
        rows
    }

    fn time_per_point(&self) -> Duration {
        (self.problem.rival.elapsed() - self.began).div_f64(self.done.max(POINTS) as f64)
    }

    fn points_per_step(&self) -> usize {
        let in_time = TIME_PER_STEP.div_duration_f64(self.time_per_point()) as usize;
        let unit = POINTS * thread_count();
        in_time
            .min(4 * self.done)
            .max(4 * unit)
            .next_multiple_of(unit)
    }

    fn point(&self, exponents: &[u32]) -> Point {
        let mut point = self.start.clone();
        for (&v, &exponent) in self.problem.variables.iter().zip(exponents) {
            point[v] = self
                .field
                .add(&point[v], &self.field.integer(exponent.into()));
        }
        point
    }

    /// The black box may fail at a point where the polynomials have values. A random line through
    /// the point gives them.
    fn extrapolated(&mut self, sampler: &Sampler, origin: Point) -> Vec<Residue> {
        let field = self.field;
        let Problem {
            variables, count, ..
        } = self.problem;
        let direction = random_point(field, variables, count, &mut self.random);
        let line = Line {
            field: field.clone(),
            origin,
            direction,
        };

        let rows = values_at(sampler, &line.points(0, self.degree + 1));
        let weights = extrapolation_weights(field, self.degree + 1);
        let value = |k: usize| {
            let column: Vec<Residue> = rows.iter().map(|row| row[k]).collect();
            dot_product(field, &column, &weights)
        };
        (0..rows[0].len()).map(value).collect()
    }
}

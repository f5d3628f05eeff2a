//! The functions of a black box on a line, where they have one variable.

use super::map_in_chunks;
use super::sampling::{Point, Sampler, values_at};
use crate::control::{Rival, parallel_map, report_points};
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::progression::Progression;
use crate::field::univariate::{Dense, Univariate};
use crate::modular::{Batch, POINTS, Residue, Residues, Values};

/// The points origin + t * direction. It is sampled at t = 1, 2, ….
#[derive(Clone)]
pub struct Line {
    pub field: Residues,
    pub origin: Point,
    pub direction: Point,
}

/// A function on a line, in lowest terms.
pub struct Restriction {
    pub numerator: Dense<Residues>,
    pub denominator: Dense<Residues>,
}

/// Enough values on a line to know all the functions there.
pub struct Samples {
    field: Residues,
    pub rows: Vec<Vec<Residue>>,
    /// The least common one.
    pub denominator: Dense<Residues>,
    /// Over that, no numerator has more coefficients.
    pub length: usize,
}

pub fn random_point(
    field: &Residues,
    variables: &[usize],
    count: usize,
    random: &mut fastrand::Rng,
) -> Point {
    let mut point = vec![field.zero(); count];
    for &variable in variables {
        point[variable] = field.draw(random);
    }
    point
}

/// The weights of a random combination.
pub fn random_weights(field: &Residues, count: usize) -> Vec<Residue> {
    let mut random = field.generator_for("combination");
    (0..count).map(|_| field.draw(&mut random)).collect()
}

impl Line {
    pub fn random(field: &Residues, variables: &[usize], count: usize) -> Line {
        let random = &mut field.generator_for("line");
        Line {
            field: field.clone(),
            origin: random_point(field, variables, count, random),
            direction: random_point(field, variables, count, random),
        }
    }

    /// The line through the same origin on which one variable moves.
    pub fn along(&self, variable: usize) -> Line {
        let mut direction = vec![self.field.zero(); self.origin.len()];
        direction[variable] = self.field.one();
        Line {
            direction,
            ..self.clone()
        }
    }

    /// Those for t = first + 1, …, last.
    pub fn points(&self, first: usize, last: usize) -> Vec<Point> {
        let field = &self.field;
        let point = |t: usize| {
            let t = field.integer(t as i64);
            let pairs = self.origin.iter().zip(&self.direction);
            pairs
                .map(|(x, v)| field.add(x, &field.multiply(&t, v)))
                .collect()
        };
        (first + 1..=last).map(point).collect()
    }

    pub fn progression(&self, count: usize) -> Progression<Residues> {
        Progression::new(&self.field, &self.field.one(), count)
    }

    /// A random combination of the functions has their common denominator. Points are added until
    /// they overdetermine it.
    pub fn samples(&self, sampler: &Sampler, rival: &Rival) -> Samples {
        let field = &self.field;
        let is_point = self.direction.iter().all(|v| field.is_zero(v));
        let mut rows = Vec::new();
        if is_point {
            rows = values_at(sampler, &self.points(0, 1));
            let denominator = vec![field.one()];
            return Samples {
                field: field.clone(),
                rows,
                denominator,
                length: 1,
            };
        }

        let mut combination = Vec::new();
        let mut count = POINTS;
        loop {
            report_points(Some((rows.len(), count)));
            rows.extend(values_at(sampler, &self.points(rows.len(), count)));
            let weights = random_weights(field, rows[0].len());
            let new_rows = rows[combination.len()..].iter();
            combination.extend(new_rows.map(|row| dot_product(field, row, &weights)));

            if let Some((top, denominator)) = self.progression(count).fraction(combination.clone())
            {
                let length = top.len();
                return Samples {
                    field: field.clone(),
                    rows,
                    denominator,
                    length,
                };
            }
            count = (count + count / 2).next_multiple_of(2 * POINTS);
            rival.offer_blindly();
        }
    }
}

impl Samples {
    /// The numerators of some entries over the common denominator.
    pub fn numerators(&self, entries: &[usize]) -> Vec<Dense<Residues>> {
        let ring = Univariate(&self.field);
        let batch = Batch(self.field.clone());
        let progression = Progression::new(&batch, &batch.one(), self.length);
        let scale = |t: &Values| Values::constant(ring.evaluate(&self.denominator, &t.0[0]));
        let scales: Vec<Values> = progression.points.iter().map(scale).collect();

        // Here the places of a batch hold eight entries.
        let interpolate = |entries: &[usize]| -> Vec<Dense<Residues>> {
            let value = |(row, scale): (&Vec<Residue>, _)| {
                batch.multiply(&Values::gather(entries, |&entry| row[entry]), scale)
            };
            let values = self.rows.iter().zip(&scales).map(value).collect();
            let all = progression.interpolate(values);
            let numerator = |k: usize| ring.trimmed(all.iter().map(|c| c.0[k]).collect());
            (0..entries.len()).map(numerator).collect()
        };
        let groups = parallel_map(entries.chunks(POINTS).collect(), interpolate);
        groups.into_iter().flatten().collect()
    }

    pub fn restrictions(&self, entries: &[usize]) -> Vec<Restriction> {
        let ring = Univariate(&self.field);
        map_in_chunks(&self.numerators(entries), |numerator| {
            let common = ring.gcd(numerator, &self.denominator);
            Restriction {
                numerator: ring.divide(numerator, &common).0,
                denominator: ring.divide(&self.denominator, &common).0,
            }
        })
    }
}

//! The connection of the maps between two modules, and its restriction to a line.
//!
//! If the bases of the source and the target have the matrices A and B, a map is a matrix T with
//! T' = A*T - T*B. That is the tensor product of two sides: A, and minus the transpose of B.

use std::collections::BTreeSet;

use crate::connection::Connection;
use crate::control::{checkpoint, throw};
use crate::field::progression::Progression;
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field, Scalar, dense};
use crate::modular::{Batch, Residues, Unlucky, Values};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Algebra;

/// From a value for each field variable to the values of [`Product::scalars`].
pub type Evaluate<'a, K> = dyn Fn(&[<K as Field>::Element]) -> Vec<<K as Field>::Element> + 'a;

pub struct Product {
    /// The field variable of each coordinate.
    pub coordinates: Vec<usize>,
    /// The irreducible factors of the denominators that involve a coordinate.
    pub poles: Vec<Polynomial>,
    /// The poles, and then each side: its matrices, row by row.
    pub scalars: Vec<Scalar>,
    sides: [Side; 2],
    /// So many points of a line determine each of its polynomials.
    point_count: usize,
}

struct Side {
    size: usize,
    /// The power of each pole in the common denominator.
    orders: Vec<u32>,
}

/// The system denominator * Y' = numerators * Y, in the coordinate t of a line.
#[derive(Clone)]
pub struct Ordinary<K: Field> {
    pub denominator: Dense<K>,
    pub numerators: Vec<Vec<Dense<K>>>,
}

pub struct Line<K: Field> {
    pub field: K,
    pub poles: Vec<Dense<K>>,
    pub sides: [Ordinary<K>; 2],
}

/// The total degree in some variables.
fn degree_in(polynomial: &Polynomial, variables: &[usize]) -> usize {
    let degree = |exponents: &[u32]| variables.iter().map(|&x| exponents[x] as usize).sum();
    polynomial
        .terms()
        .map(|(exponents, _)| degree(exponents))
        .max()
        .unwrap_or(0)
}

fn functions(scalars: &[Scalar]) -> impl Iterator<Item = &RationalFunction> {
    scalars.iter().filter_map(|scalar| match scalar {
        Scalar::Function(function) => Some(&**function),
        Scalar::Number(_) => None,
    })
}

/// The greatest power of each pole in a denominator. New poles are added to the list.
fn pole_orders(scalars: &[Scalar], coordinates: &[usize], poles: &mut Vec<Polynomial>) -> Vec<u32> {
    let denominators: BTreeSet<&Polynomial> = functions(scalars).map(|f| f.denominator()).collect();
    let mut orders = vec![0; poles.len()];
    for denominator in denominators {
        let mut rest = denominator.clone();
        for (pole, greatest) in poles.iter().zip(&mut orders) {
            let mut order = 0;
            while let Some(quotient) = rest.divide(pole) {
                checkpoint();
                (rest, order) = (quotient, order + 1);
            }
            *greatest = order.max(*greatest);
        }

        if degree_in(&rest, coordinates) > 0 {
            let factors = rest.factor().into_iter();
            for (pole, order) in factors.filter(|(f, _)| degree_in(f, coordinates) > 0) {
                poles.push(pole);
                orders.push(order as u32);
            }
        }
    }
    orders
}

impl Product {
    pub fn new(algebra: &Algebra, source: &Connection, target: &Connection) -> Self {
        let coordinates = algebra.rational_coordinates();
        let sizes = [source.basis.len(), target.basis.len()];
        let dual = |matrix: &dense::Matrix<Exact>| -> Vec<Scalar> {
            (0..sizes[1])
                .flat_map(|k| matrix.iter().map(move |row| -&row[k]))
                .collect()
        };
        let entries = [
            source.matrices.concat().concat(),
            target.matrices.iter().flat_map(dual).collect(),
        ];

        let mut poles = Vec::new();
        let mut sides = [0, 1].map(|k| Side {
            size: sizes[k],
            orders: pole_orders(&entries[k], &coordinates, &mut poles),
        });
        sides[0].orders.resize(poles.len(), 0);

        let degree = |polynomial: &Polynomial| degree_in(polynomial, &coordinates);
        let highest_degree = |k: usize| {
            let powers = poles.iter().zip(&sides[k].orders);
            let common: usize = powers
                .map(|(pole, &order)| degree(pole) * order as usize)
                .sum();
            let growth = |f: &RationalFunction| {
                degree(f.numerator()).saturating_sub(degree(f.denominator()))
            };
            common + functions(&entries[k]).map(growth).max().unwrap_or(0)
        };
        let point_count = 1 + highest_degree(0).max(highest_degree(1));
        super::check_degree(point_count as u64 - 1);

        let as_scalar = |pole: &Polynomial| RationalFunction::from(pole.clone()).into();
        let scalars = poles
            .iter()
            .map(as_scalar)
            .chain(entries.into_iter().flatten())
            .collect();
        Product {
            coordinates,
            poles,
            scalars,
            sides,
            point_count,
        }
    }

    /// Small values for the coordinates, at which no pole vanishes for generic parameters.
    pub fn regular_point(&self) -> Vec<i64> {
        let random = &mut fastrand::Rng::with_seed(0);
        let mut attempt = 0;
        loop {
            checkpoint();
            let reach = (attempt + 3) / 4;
            let point: Vec<i64> = self
                .coordinates
                .iter()
                .map(|_| random.i64(reach / 8..=reach))
                .collect();
            let values = point.iter().map(|&value| Exact.integer(value));
            let values: Vec<_> = self.coordinates.iter().copied().zip(values).collect();

            let vanishes =
                |pole: &Scalar| pole.substitute(&values).is_none_or(|value| value.is_zero());
            if !self.scalars[..self.poles.len()].iter().any(vanishes) {
                return point;
            }
            attempt += 1;
        }
    }

    /// The line that is at `start` for t = 0, and at the coordinates of `end` for t = 1. The
    /// parameters have their values in `end`.
    pub fn restrict<K: Field>(
        &self,
        field: &K,
        evaluate: &Evaluate<K>,
        start: &[i64],
        end: &[K::Element],
    ) -> Line<K> {
        let mut point = end.to_vec();
        let mut direction = Vec::new();
        for (&x, &value) in self.coordinates.iter().zip(start) {
            point[x] = field.integer(value);
            direction.push(field.subtract(&end[x], &point[x]));
        }

        let mut rows = Vec::with_capacity(self.point_count);
        while rows.len() < self.point_count {
            rows.push(self.polynomials_at(field, &evaluate(&point), &direction));
            for (&x, step) in self.coordinates.iter().zip(&direction) {
                point[x] = field.add(&point[x], step);
            }
        }

        let progression = Progression::new(field, &field.zero(), self.point_count);
        let mut polynomials = (0..rows[0].len()).map(|k| {
            let values: Vec<_> = rows.iter().map(|row| row[k].clone()).collect();
            match values.iter().all(|value| field.is_zero(value)) {
                true => Vec::new(),
                false => Univariate(field).trimmed(progression.interpolate(values)),
            }
        });

        let poles: Vec<_> = polynomials.by_ref().take(self.poles.len()).collect();
        if poles.iter().any(|pole| pole.len() < 2) {
            throw(Unlucky);
        }
        let sides = self.sides.each_ref().map(|side| {
            let denominator = polynomials.next().unwrap_or_default();
            let row = |_| polynomials.by_ref().take(side.size).collect();
            Ordinary {
                denominator,
                numerators: (0..side.size).map(row).collect(),
            }
        });
        Line {
            field: field.clone(),
            poles,
            sides,
        }
    }

    /// From the values of the scalars to those of the polynomials of a [`Line`], in their order.
    fn polynomials_at<K: Field>(
        &self,
        field: &K,
        values: &[K::Element],
        direction: &[K::Element],
    ) -> Vec<K::Element> {
        let (poles, mut entries) = values.split_at(self.poles.len());
        let mut polynomials = poles.to_vec();
        for side in &self.sides {
            let powers = poles
                .iter()
                .zip(&side.orders)
                .map(|(pole, &k)| field.power(pole, k));
            let denominator = powers.fold(field.one(), |product, power| {
                field.multiply(&product, &power)
            });

            let mut numerators = vec![field.zero(); side.size * side.size];
            for step in direction {
                let matrix;
                (matrix, entries) = entries.split_at(numerators.len());
                dense::add_multiple(
                    field,
                    &mut numerators,
                    &field.multiply(step, &denominator),
                    matrix,
                );
            }
            polynomials.push(denominator);
            polynomials.extend(numerators);
        }
        polynomials
    }
}

impl Line<Batch> {
    /// One of the lines of the batch.
    pub fn at_point(&self, k: usize) -> Line<Residues> {
        let field = self.field.0.clone();
        let pick = |polynomial: &[Values]| {
            Univariate(&field).trimmed(polynomial.iter().map(|c| c.0[k]).collect())
        };
        Line {
            poles: self.poles.iter().map(|pole| pick(pole)).collect(),
            sides: self.sides.each_ref().map(|side| side.map(pick)),
            field,
        }
    }
}

impl<K: Field> Ordinary<K> {
    pub fn size(&self) -> usize {
        self.numerators.len()
    }

    /// The number of powers of t in the denominator and in t times the numerators.
    pub fn width(&self) -> usize {
        let lengths = self
            .numerators
            .iter()
            .flatten()
            .map(|entry| entry.len() + 1);
        lengths.fold(self.denominator.len(), usize::max)
    }

    fn map<L: Field>(&self, function: impl Fn(&[K::Element]) -> Dense<L>) -> Ordinary<L> {
        let row = |row: &Vec<Dense<K>>| row.iter().map(|entry| function(entry)).collect();
        Ordinary {
            denominator: function(&self.denominator),
            numerators: self.numerators.iter().map(row).collect(),
        }
    }

    /// The same system in 1/t.
    pub fn at_infinity(&self, field: &K) -> Self {
        let ring = Univariate(field);
        let reversed = |polynomial: &[K::Element], length: usize| {
            let mut padded = polynomial.to_vec();
            padded.resize(length, field.zero());
            padded.reverse();
            ring.trimmed(padded)
        };

        let width = self.width();
        let mut system: Self = self.map(|entry| reversed(entry, width - 1));
        system.denominator = ring.subtract(&[], &reversed(&self.denominator, width + 1));
        system
    }

    /// The system of factor^power * Y.
    pub fn twisted(self, field: &K, factor: &[K::Element], power: i64) -> Self {
        if power == 0 {
            return self;
        }
        let ring = Univariate(field);
        let (cofactor, mut system) = match ring.divide(&self.denominator, factor) {
            (quotient, remainder) if remainder.is_empty() => (quotient, self),
            _ => (
                self.denominator.clone(),
                self.map(|entry| ring.multiply(entry, factor)),
            ),
        };

        let slope = ring.scale(&field.integer(power), &ring.derivative(factor));
        let summand = ring.multiply(&slope, &cofactor);
        for (k, row) in system.numerators.iter_mut().enumerate() {
            row[k] = ring.add(&row[k], &summand);
        }
        system
    }

    /// The system of the products Y_i * Z_j, with j running fastest.
    pub fn tensor(&self, field: &K, other: &Self) -> Self {
        let ring = Univariate(field);
        let left: Self = self.map(|entry| ring.multiply(entry, &other.denominator));
        let right: Self = other.map(|entry| ring.multiply(entry, &self.denominator));
        let (m, n) = (self.size(), other.size());

        let row = |place: usize| {
            let (i, j) = (place / n, place % n);
            let mut row = vec![Vec::new(); m * n];
            row[i * n..][..n].clone_from_slice(&right.numerators[j]);
            for (k, entry) in left.numerators[i].iter().enumerate() {
                row[k * n + j] = ring.add(&row[k * n + j], entry);
            }
            row
        };
        Ordinary {
            numerators: (0..m * n).map(row).collect(),
            denominator: left.denominator,
        }
    }
}

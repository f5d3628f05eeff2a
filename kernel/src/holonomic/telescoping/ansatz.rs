//! The equation q' + q*A = Σ c_j v_j for a telescoper c and its certificate q, as a linear system.
//!
//! The poles of q and the terms of its numerators are known from a slice. With denominators
//! cleared, the coefficients of the powers of y give a banded matrix, which is solved at points.

use super::slice::Slice;
use crate::control::{Rival, checkpoint, throw};
use crate::field::dense::Matrix;
use crate::field::linear::{Dependence, Echelon, SparseRow};
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field, Scalar, over_common_denominator};
use crate::modular::matrix::cut;
use crate::modular::{Batch, Evaluation, Sampler, Unlucky, Values, in_some_round, rebuild};
use crate::ordinary::exponents::valuation;
use crate::ordinary::univariate::coefficients_in;
use crate::poly::{Polynomial, RationalFunction};

/// The irreducible polynomials with y that have come up in denominators.
pub struct Poles<'a> {
    slice: &'a Slice,
    factors: Vec<Polynomial>,
}

/// A polynomial in y over powers of the first poles.
#[derive(Clone)]
struct Fraction {
    numerator: Dense<Exact>,
    orders: Vec<i64>,
}

impl<'a> Poles<'a> {
    pub fn new(slice: &'a Slice) -> Self {
        Poles {
            slice,
            factors: Vec::new(),
        }
    }

    fn split(&mut self, scalar: &Scalar) -> Fraction {
        let y = self.slice.variable;
        let function = scalar.to_function(self.slice.values.len());
        let (mut orders, mut rest) = orders_along(&self.factors, function.denominator());
        if rest.degree(y) > 0 {
            for (factor, _) in rest.factor() {
                if factor.degree(y) > 0 {
                    let order;
                    (order, rest) = valuation(&rest, &factor);
                    orders.push(order);
                    self.factors.push(factor);
                }
            }
        }

        let scale = Scalar::from(RationalFunction::from(rest).inverse());
        let numerator = coefficients_in(function.numerator(), y);
        Fraction {
            numerator: Univariate(&Exact).scale(&scale, &numerator),
            orders,
        }
    }

    /// For a function on the slice, the orders of its poles and the powers in its numerator. `None`
    /// if the slice is special.
    fn shape(&self, scalar: &Scalar) -> Option<(Vec<i64>, Vec<usize>)> {
        let y = self.slice.variable;
        let on_slice = |factor: &Polynomial| {
            let image = self.slice.polynomial(factor);
            (image.degree(y) == factor.degree(y)).then(|| image.primitive_part())
        };
        let factors: Vec<Polynomial> = self.factors.iter().map(on_slice).collect::<Option<_>>()?;

        let function = scalar.to_function(self.slice.values.len());
        let (orders, rest) = orders_along(&factors, function.denominator());
        let powers = function.numerator().terms().map(|(e, _)| e[y] as usize);
        rest.is_constant().then(|| (orders, powers.collect()))
    }
}

/// How often each factor divides the polynomial, and what is left.
fn orders_along(factors: &[Polynomial], polynomial: &Polynomial) -> (Vec<i64>, Polynomial) {
    let mut rest = polynomial.clone();
    let mut orders = Vec::new();
    for factor in factors {
        let order;
        (order, rest) = valuation(&rest, factor);
        orders.push(order);
    }
    (orders, rest)
}

/// A part of one entry of one of the vectors that make up the rows. For the i-th denominator Q of
/// q, the vector 2i is the derivative of e_i/Q, and 2i + 1 is e_i/Q itself. The -v_j come after
/// those.
struct Term {
    vector: usize,
    entry: usize,
    /// The powers of the poles by which its numerator is multiplied to clear all denominators.
    cofactor: Vec<i64>,
}

pub struct Ansatz {
    variable: usize,
    count: usize,
    /// The coefficients of the poles, and then of the numerators of the terms.
    evaluation: Evaluation,
    lengths: Vec<usize>,
    terms: Vec<Term>,
    denominators: Vec<Polynomial>,
    /// An entry of q and a power of y in its numerator. Those that reach highest come first.
    unknowns: Vec<(usize, usize)>,
    side_count: usize,
}

impl Ansatz {
    /// The certificate is that on the slice. `None` if the slice is special.
    pub fn new(
        poles: &mut Poles,
        matrix: &Matrix<Exact>,
        vectors: &[&[Scalar]],
        certificate: &[Scalar],
    ) -> Option<Ansatz> {
        let (y, count) = (poles.slice.variable, poles.slice.values.len());
        let size = matrix.len();
        let mut parts = Vec::new();
        for (j, vector) in vectors.iter().enumerate() {
            let entries = vector.iter().enumerate();
            parts.extend(entries.map(|(entry, c)| (2 * size + j, entry, poles.split(&-c))));
        }
        let matrix: Vec<Fraction> = matrix.iter().flatten().map(|c| poles.split(c)).collect();

        let mut denominators = Vec::new();
        let mut unknowns = Vec::new();
        for (i, entry) in certificate.iter().enumerate() {
            let (orders, powers) = poles.shape(entry)?;
            let pairs = || poles.factors.iter().zip(&orders);
            let times =
                |product: Polynomial, (p, &e): (&Polynomial, &i64)| &product * &p.pow(e as u32);
            denominators.push(pairs().fold(Polynomial::one(count), times));
            unknowns.extend(powers.into_iter().map(|power| (i, power)));

            let over_denominator = |mut fraction: Fraction| {
                fraction.orders.resize(orders.len(), 0);
                fraction
                    .orders
                    .iter_mut()
                    .zip(&orders)
                    .for_each(|(a, b)| *a += b);
                fraction
            };
            for (j, fraction) in matrix[i * size..][..size].iter().enumerate() {
                parts.push((2 * i, j, over_denominator(fraction.clone())));
            }
            for (place, (pole, &order)) in pairs().enumerate() {
                let slope = pole.derivative(y).scale(&(-order).into());
                let fraction = Fraction {
                    numerator: coefficients_in(&slope, y),
                    orders: (0..=place).map(|own| (own == place).into()).collect(),
                };
                parts.push((2 * i, i, over_denominator(fraction)));
            }
            let one = Fraction {
                numerator: vec![Exact.one()],
                orders: Vec::new(),
            };
            parts.push((2 * i + 1, i, over_denominator(one)));
        }
        parts.retain(|(_, _, fraction)| !fraction.numerator.is_empty());
        unknowns.sort_by_key(|&(i, power)| i64::from(denominators[i].degree(y)) - power as i64);

        let order = |fraction: &Fraction, p: usize| fraction.orders.get(p).copied().unwrap_or(0);
        let highest = |p| parts.iter().map(|(_, _, f)| order(f, p)).max().unwrap_or(0);
        let common: Vec<i64> = (0..poles.factors.len()).map(highest).collect();
        let term = |(vector, entry, fraction): &(usize, usize, Fraction)| Term {
            vector: *vector,
            entry: *entry,
            cofactor: Vec::from_iter((0..common.len()).map(|p| common[p] - order(fraction, p))),
        };
        let terms = parts.iter().map(term).collect();

        let factors = poles
            .factors
            .iter()
            .map(|factor| coefficients_in(factor, y));
        let numerators = parts.into_iter().map(|(_, _, fraction)| fraction.numerator);
        let polynomials: Vec<Dense<Exact>> = factors.chain(numerators).collect();
        Some(Ansatz {
            variable: y,
            count,
            evaluation: Evaluation::new(polynomials.iter().flatten(), count),
            lengths: polynomials.iter().map(Vec::len).collect(),
            terms,
            denominators,
            unknowns,
            side_count: vectors.len(),
        })
    }

    /// The c, of which the last is 1. `None` if there are none.
    pub fn telescoper(&self, rival: &Rival) -> Option<Vec<Scalar>> {
        self.rebuild(rival, &|batch, rows| {
            let (images, sides) = rows.split_at(self.unknowns.len());
            let columns = rows.iter().flat_map(|row| row.columns.last());
            let mut echelon = Echelon::new(batch, *columns.max().unwrap_or(&0) as usize + 1);
            for image in images {
                echelon.insert(image.view());
            }

            let mut dependence = Dependence::new(batch);
            let mut remainders = sides.iter().map(|side| echelon.reduce(side.view()));
            let relation = remainders.find_map(|remainder| dependence.push(remainder));
            relation.filter(|relation| relation.len() == sides.len())
        })
    }

    /// The q. `None` if there are several of this shape.
    pub fn certificate(&self, rival: &Rival) -> Option<Vec<Scalar>> {
        let solution = |batch: &Batch, rows: Vec<SparseRow<Batch>>| {
            let row_count = rows.len();
            let mut dependence = Dependence::new(batch);
            let mut relation = rows.into_iter().find_map(|row| dependence.push(row))?;
            let is_unique = relation.len() == row_count;
            relation.truncate(self.unknowns.len());
            is_unique.then_some(relation)
        };
        let coefficients = match self.unknowns.len() {
            0 => Vec::new(),
            _ => self.rebuild(rival, &solution)?,
        };

        let y = Polynomial::variable(self.count, self.variable);
        let entry = |(i, denominator): (usize, &Polynomial)| {
            let own = || {
                self.unknowns
                    .iter()
                    .zip(&coefficients)
                    .filter(|(u, _)| u.0 == i)
            };
            let (cleared, common) = over_common_denominator(own().map(|(_, c)| c), self.count);
            let mut numerator = Polynomial::zero(self.count);
            for ((&(_, power), _), coefficient) in own().zip(&cleared) {
                numerator = &numerator + &(coefficient * &y.pow(power as u32));
            }
            RationalFunction::new(numerator, &common * denominator).into()
        };
        Some(self.denominators.iter().enumerate().map(entry).collect())
    }

    fn rebuild(&self, rival: &Rival, solve: &Solver) -> Option<Vec<Scalar>> {
        let variables = self.evaluation.variables();
        let is_solvable = in_some_round(|batch| {
            let values = self.evaluation.over(batch)(&batch.random_point(self.count));
            solve(batch, self.rows(batch, values)).is_some()
        })?;
        if variables.is_empty() || !is_solvable {
            return None;
        }

        rebuild(&variables, self.count, rival, &|batch| -> Sampler {
            let (values, batch) = (self.evaluation.over(batch), batch.clone());
            Box::new(move |point| {
                let rows = self.rows(&batch, values(point));
                solve(&batch, rows).unwrap_or_else(|| throw(Unlucky))
            })
        })
    }

    /// The vectors of the terms, with denominators cleared, and times y.
    fn vectors(&self, batch: &Batch, values: Vec<Values>) -> Vec<Vec<Dense<Batch>>> {
        let ring = Univariate(batch);
        let size = self.denominators.len();
        let mut poles = cut(values, &self.lengths);
        let numerators = poles.split_off(poles.len() - self.terms.len());

        let mut cofactors: Vec<(&Vec<i64>, Dense<Batch>)> = Vec::new();
        let mut vectors = vec![vec![Vec::new(); size]; 2 * size + self.side_count];
        for (term, numerator) in self.terms.iter().zip(&numerators) {
            let known = cofactors.iter().position(|(own, _)| **own == term.cofactor);
            let place = known.unwrap_or(cofactors.len());
            if known.is_none() {
                let mut product = vec![batch.zero(), batch.one()];
                for (pole, &exponent) in poles.iter().zip(&term.cofactor) {
                    (0..exponent).for_each(|_| product = ring.multiply(&product, pole));
                }
                cofactors.push((&term.cofactor, product));
            }

            let entry = &mut vectors[term.vector][term.entry];
            *entry = ring.add(entry, &ring.multiply(numerator, &cofactors[place].1));
        }
        vectors
    }

    /// One for each unknown, and then one for each -v_j. The powers of y descend in them.
    fn rows(&self, batch: &Batch, values: Vec<Values>) -> Vec<SparseRow<Batch>> {
        let ring = Univariate(batch);
        let size = self.denominators.len();
        let vectors = self.vectors(batch, values);
        let longest = |vector: &[Dense<Batch>]| vector.iter().map(Vec::len).max().unwrap_or(0);
        let highest = self.unknowns.iter().map(|&(_, power)| power).max();
        let height = highest.unwrap_or(0) + vectors.iter().fold(0, |l, v| l.max(longest(v)));

        let row = |vector: &[&Dense<Batch>], shift: usize| {
            checkpoint();
            let mut row = SparseRow::default();
            for power in (0..height - shift).rev() {
                for (j, entry) in vector.iter().enumerate() {
                    if let Some(c) = entry.get(power).filter(|c| !batch.is_zero(c)) {
                        row.push(((height - shift - power) * size + j) as u32, *c);
                    }
                }
            }
            row
        };
        let image = |&(i, power): &(usize, usize)| {
            let lowered = vectors[2 * i + 1][i].get(1..).unwrap_or_default();
            let own = ring.scale(&batch.integer(power as i64), lowered);
            let diagonal = ring.add(&vectors[2 * i][i], &own);

            let mut vector = Vec::from_iter(&vectors[2 * i]);
            vector[i] = &diagonal;
            row(&vector, power)
        };

        let sides = vectors[2 * size..].iter();
        let sides = sides.map(|vector| row(&Vec::from_iter(vector), 0));
        self.unknowns.iter().map(image).chain(sides).collect()
    }
}

/// From the rows at a point to the values that are wanted.
type Solver<'a> = dyn Fn(&Batch, Vec<SparseRow<Batch>>) -> Option<Vec<Values>> + Sync + 'a;

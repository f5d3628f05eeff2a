//! Polynomials and rational functions, laid out to be evaluated at many points.

use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Batch, Residue, Values};
use crate::control::checkpoint;
use crate::field::{Field, Scalar};
use crate::poly::Polynomial;

/// A table of monomials: 1, the variables, and then each the product of two earlier ones.
pub struct Monomials {
    variable_count: usize,
    places: FxHashMap<Vec<u32>, u32>,
    products: Vec<[u32; 2]>,
}

impl Monomials {
    pub fn new(variable_count: usize) -> Self {
        Monomials {
            variable_count,
            places: FxHashMap::default(),
            products: Vec::new(),
        }
    }

    /// The place of a monomial in the table.
    pub fn insert(&mut self, exponents: &[u32]) -> u32 {
        if let Some(&place) = self.places.get(exponents) {
            return place;
        }
        let Some(last) = exponents.iter().rposition(|&exponent| exponent > 0) else {
            return 0;
        };

        let is_power = exponents[..last].iter().all(|&exponent| exponent == 0);
        if is_power && exponents[last] == 1 {
            return last as u32 + 1;
        }
        let mut left = exponents.to_vec();
        left[last] = if is_power { exponents[last] / 2 } else { 0 };
        let mut right = vec![0; exponents.len()];
        right[last] = exponents[last] - left[last];

        let factors = [self.insert(&left), self.insert(&right)];
        self.products.push(factors);
        let place = (self.variable_count + self.products.len()) as u32;
        self.places.insert(exponents.to_vec(), place);
        place
    }

    pub fn at(&self, batch: &Batch, point: &[Values]) -> Vec<Values> {
        let mut table = Vec::with_capacity(1 + self.variable_count + self.products.len());
        table.push(batch.one());
        table.extend_from_slice(&point[..self.variable_count]);
        for &[left, right] in &self.products {
            table.push(batch.multiply(&table[left as usize], &table[right as usize]));
        }
        table
    }
}

/// A list of exact scalars. Equal polynomials among their parts are evaluated once.
pub struct Evaluation {
    monomials: Monomials,
    /// The terms of all polynomials.
    places: Vec<u32>,
    coefficients: Vec<BigInt>,
    polynomials: Vec<Range<usize>>,
    /// The polynomials that must be inverted.
    denominators: Vec<usize>,
    /// For each scalar its numerator, and its place among the denominators.
    quotients: Vec<(usize, Option<usize>)>,
}

impl Evaluation {
    /// `count` is the number of field variables.
    pub fn new<'a>(scalars: impl IntoIterator<Item = &'a Scalar>, count: usize) -> Self {
        let functions: Vec<_> = scalars.into_iter().map(|c| c.to_function(count)).collect();
        let parts = functions
            .iter()
            .map(|f| (f.numerator(), Some(f.denominator())));
        Self::of_quotients(parts, count)
    }

    pub fn of_polynomials<'a>(
        polynomials: impl IntoIterator<Item = &'a Polynomial>,
        count: usize,
    ) -> Self {
        Self::of_quotients(polynomials.into_iter().map(|p| (p, None)), count)
    }

    fn of_quotients<'a>(
        quotients: impl Iterator<Item = (&'a Polynomial, Option<&'a Polynomial>)>,
        count: usize,
    ) -> Self {
        let mut evaluation = Evaluation {
            monomials: Monomials::new(count),
            places: Vec::new(),
            coefficients: Vec::new(),
            polynomials: Vec::new(),
            denominators: Vec::new(),
            quotients: Vec::new(),
        };
        let mut numerators = FxHashMap::default();
        let mut denominators = FxHashMap::default();
        for (top, bottom) in quotients {
            let top = *numerators
                .entry(top)
                .or_insert_with(|| evaluation.push(top));
            let bottom = bottom.filter(|bottom| !bottom.is_one()).map(|bottom| {
                *denominators.entry(bottom).or_insert_with(|| {
                    let number = evaluation.push(bottom);
                    evaluation.denominators.push(number);
                    evaluation.denominators.len() - 1
                })
            });
            evaluation.quotients.push((top, bottom));
        }
        evaluation
    }

    fn push(&mut self, polynomial: &Polynomial) -> usize {
        checkpoint();
        let start = self.places.len();
        for (exponents, coefficient) in polynomial.terms() {
            self.places.push(self.monomials.insert(exponents));
            self.coefficients.push(coefficient.clone());
        }
        self.polynomials.push(start..self.places.len());
        self.polynomials.len() - 1
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<usize> {
        let count = self.monomials.variable_count;
        let mut occurs = vec![false; count + 1];
        for &place in self
            .places
            .iter()
            .chain(self.monomials.products.as_flattened())
        {
            if let Some(occurs) = occurs.get_mut(place as usize) {
                *occurs = true;
            }
        }
        (0..count).filter(|&v| occurs[v + 1]).collect()
    }

    /// The function from a point to the values there, for one round.
    pub fn over<'a>(&'a self, batch: &Batch) -> impl Fn(&[Values]) -> Vec<Values> + use<'a> {
        let batch = batch.clone();
        let coefficients: Vec<Residue> = self
            .coefficients
            .iter()
            .map(|c| batch.0.big_integer(c))
            .collect();

        move |point| {
            checkpoint();
            let table = self.monomials.at(&batch, point);
            let value = |terms: &Range<usize>| {
                batch.combine(
                    &coefficients[terms.clone()],
                    &self.places[terms.clone()],
                    &table,
                )
            };
            let values: Vec<Values> = self.polynomials.iter().map(value).collect();

            let mut inverses: Vec<Values> = self.denominators.iter().map(|&k| values[k]).collect();
            invert_all(&batch, &mut inverses);
            let quotient = |&(top, bottom): &(usize, Option<usize>)| match bottom {
                Some(bottom) => batch.multiply(&values[top], &inverses[bottom]),
                None => values[top],
            };
            self.quotients.iter().map(quotient).collect()
        }
    }
}

/// With one inversion.
pub fn invert_all<K: Field>(field: &K, elements: &mut [K::Element]) {
    if elements.is_empty() {
        return;
    }
    let mut products = vec![field.one()];
    for (k, element) in elements.iter().enumerate() {
        products.push(field.multiply(&products[k], element));
    }

    let mut inverse = field.inverse(&products[elements.len()]);
    for (element, before) in elements.iter_mut().zip(&products).rev() {
        let own = field.multiply(&inverse, before);
        inverse = field.multiply(&inverse, element);
        *element = own;
    }
}

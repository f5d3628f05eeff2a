//! What one does with single operators: let them act, take adjoints, substitute.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Action, Algebra, Derivation, Monomial, Operator, Place};
use crate::control::checkpoint;
use crate::field::Field;

impl<K: Field> Algebra<K> {
    pub fn commutator(&self, a: &Operator<K>, b: &Operator<K>) -> Operator<K> {
        self.subtract(&self.multiply(a, b), &self.multiply(b, a))
    }

    /// The partial derivative of the normally ordered form, by a variable of either kind.
    pub fn partial_derivative(&self, operator: &Operator<K>, variable: Place) -> Operator<K> {
        match variable {
            Place::Generator(index) => self.differentiate(operator, index),
            Place::Field(index) => {
                operator.map_coefficients(|coefficient| self.field.derivative(coefficient, index))
            }
        }
    }

    /// The operator as Σ p_b*d^b: each b, in the order of the coordinates, with its p_b.
    pub fn by_derivatives(&self, operator: &Operator<K>) -> Vec<(Vec<u32>, Operator<K>)> {
        let mut groups: BTreeMap<Vec<u32>, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in operator.terms() {
            checkpoint();
            let mut rest = monomial.clone();
            let take_order = |d: &Derivation| std::mem::take(&mut rest.exponents[d.variable]);
            let orders = self.derivations.iter().map(take_order).collect();
            let group = groups.entry(orders).or_default();
            group.push((rest, coefficient.clone()));
        }

        let sum = |(orders, terms)| (orders, Operator::from_terms(&self.field, terms));
        groups.into_iter().map(sum).collect()
    }

    /// A differential operator acting on a function, which is an element free of derivations.
    pub fn act(&self, operator: &Operator<K>, function: &Operator<K>) -> Operator<K> {
        // The orders ascend, so each derivative continues from one on the way to the last.
        let mut path = vec![(0, function.clone()); self.derivations.len() + 1];
        let mut terms = Vec::new();
        for (orders, coefficient) in self.by_derivatives(operator) {
            let mut diverged = false;
            for (k, &order) in orders.iter().enumerate() {
                if diverged {
                    path[k + 1] = (0, path[k].1.clone());
                }
                let (reached, derivative) = &mut path[k + 1];
                diverged |= *reached != order;

                let variable = match self.derivations[k].action {
                    Action::Differentiate(x) => Place::Generator(x),
                    Action::DifferentiateCoefficients(x) => Place::Field(x),
                    Action::Shift(_) => {
                        unreachable!("only differential operators act on functions")
                    }
                };
                while *reached < order && !derivative.is_zero() {
                    super::product::check_derivatives(*reached);
                    *derivative = self.partial_derivative(derivative, variable);
                    *reached += 1;
                }
                *reached = order;
            }
            terms.push(self.multiply(&coefficient, &path[orders.len()].1));
        }
        self.sum(&terms)
    }

    /// The anti-automorphism p*d^b ↦ (-d)^b*p, on an element of a Weyl algebra.
    pub fn formal_adjoint(&self, operator: &Operator<K>) -> Operator<K> {
        let signed_power = |orders: &[u32]| {
            let mut monomial = Monomial::one(self.variable_count);
            for (d, &order) in self.derivations.iter().zip(orders) {
                monomial.exponents[d.variable] = order;
            }
            let is_even = monomial.degree().is_multiple_of(2);
            let sign = if is_even { 1 } else { -1 };
            self.term(monomial, self.field.integer(sign))
        };

        let parts = self.by_derivatives(operator).into_iter();
        let factors: Vec<_> = parts.map(|(b, p)| (signed_power(&b), p)).collect();
        self.sum_of_products(factors.iter().map(|(power, p)| (power, p)))
    }

    /// The terms with `images[k]` for variable k, multiplied in that order. They may come from
    /// another algebra.
    pub fn evaluate(
        &self,
        terms: &[(Monomial, K::Element)],
        images: &[Operator<K>],
    ) -> Operator<K> {
        let mut powers = FxHashMap::default();
        let mut times_powers = |mut value: Operator<K>, exponents: &[u32]| {
            for (k, &exponent) in exponents.iter().enumerate().rev() {
                if exponent == 0 {
                    continue;
                }
                let power = powers
                    .entry((k, exponent))
                    .or_insert_with(|| self.power(&images[k], exponent));
                value = self.multiply(power, &value);
            }
            value
        };

        // A variable whose image is a central variable only joins the coefficient of the other
        // factors.
        let renamed = self.central_images(images);
        let mut groups: FxHashMap<Monomial, Vec<_>> = FxHashMap::default();
        for (monomial, coefficient) in terms {
            let mut rest = monomial.clone();
            let mut joined = Monomial::one(self.variable_count);
            for &(k, v) in &renamed {
                let exponent = rest.exponents.get_mut(k).map_or(0, std::mem::take);
                joined.raise(v, exponent);
            }
            let group = groups.entry(rest).or_default();
            group.push((joined, coefficient.clone()));
        }

        let value = |(rest, coefficient): (Monomial, Vec<_>)| {
            let others = times_powers(self.basis_vector(rest.component), &rest.exponents);
            self.multiply(&Operator::from_terms(&self.field, coefficient), &others)
        };
        self.sum(&groups.into_iter().map(value).collect::<Vec<_>>())
    }

    /// The pairs (k, v) for which `images[k]` is the central variable v.
    fn central_images(&self, images: &[Operator<K>]) -> Vec<(usize, usize)> {
        let central = self.central_variables();
        let mut pairs = Vec::new();
        for (k, image) in images.iter().enumerate() {
            let is_image = |v| image.terms().len() == 1 && *image == self.variable(v);
            if let Some(&v) = central.iter().find(|&&v| is_image(v)) {
                pairs.push((k, v));
            }
        }
        pairs
    }

    /// The automorphism x ↦ dx, dx ↦ -x for these pairs (x, dx), on an element or a row.
    pub fn fourier_transform(
        &self,
        operator: &Operator<K>,
        pairs: &[(usize, usize)],
    ) -> Operator<K> {
        let mut images = self.variables();
        for &(x, dx) in pairs {
            images[x] = self.variable(dx);
            images[dx] = self.negate(&self.variable(x));
        }
        self.evaluate(operator.terms(), &images)
    }
}

//! Products, by the rule of Leibniz.

use std::borrow::Cow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::monomial::Exponents;
use super::{Action, Algebra, Derivation, Monomial, Operator};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::field::Field;

/// The coefficients grow like the factorial of the number of derivatives.
const MOST_DERIVATIVES: u32 = 10_000;

pub(super) fn check_derivatives(count: u32) {
    if count > MOST_DERIVATIVES {
        exceed_limit(format!(
            "this passes the limit of {MOST_DERIVATIVES} derivatives of one function"
        ));
    }
}

const PACKED_VARIABLES: usize = 14;

/// A monomial as the key of a sum.
trait Key: Hash + Eq {
    fn of(monomial: &Monomial) -> Self;
    /// The commutative product, where this one is in component 0.
    fn shifting(&self, other: &Self) -> Self;
    fn into_monomial(self, variable_count: usize) -> Monomial;
}

impl Key for Monomial {
    fn of(monomial: &Monomial) -> Self {
        monomial.clone()
    }

    fn shifting(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn into_monomial(self, _: usize) -> Monomial {
        self
    }
}

/// One byte for each exponent, and the last two for the component.
impl Key for u128 {
    fn of(monomial: &Monomial) -> Self {
        let last_first = monomial.exponents.iter().rev();
        let exponents = last_first.fold(0, |key, &exponent| key << 8 | u128::from(exponent));
        (monomial.component as u128) << (8 * PACKED_VARIABLES) | exponents
    }

    #[inline]
    fn shifting(&self, other: &Self) -> Self {
        self + other
    }

    fn into_monomial(self, variable_count: usize) -> Monomial {
        let bytes = &self.to_le_bytes()[..variable_count];
        Monomial {
            component: (self >> (8 * PACKED_VARIABLES)) as usize,
            exponents: bytes.iter().map(|&exponent| exponent.into()).collect(),
        }
    }
}

impl<K: Field> Algebra<K> {
    /// The product of an element of the algebra and, to its right, an element or a row.
    pub fn multiply(&self, left: &Operator<K>, right: &Operator<K>) -> Operator<K> {
        let is_function = |m: &Monomial| {
            self.derivations
                .iter()
                .all(|d| m.exponents[d.variable] == 0)
        };
        if let [(shift, factor)] = left.terms()
            && is_function(shift)
        {
            let terms = right.terms().iter().map(|(monomial, c)| {
                checkpoint();
                (shift.times(monomial), self.field.multiply(factor, c))
            });
            return Operator::from_terms(&self.field, terms);
        }
        self.sum_of_products([(left, right)])
    }

    /// Σ left * right.
    pub fn sum_of_products<'a>(
        &self,
        pairs: impl IntoIterator<Item = (&'a Operator<K>, &'a Operator<K>)>,
    ) -> Operator<K> {
        let pairs: Vec<_> = pairs.into_iter().collect();
        let degree = |a: &Operator<K>| a.monomials().map(Monomial::degree).max().unwrap_or(0);
        // A commutator has no higher exponent than the product, but in the homogenising variable.
        let fits = |&(left, right): &(&Operator<K>, &Operator<K>)| {
            degree(left) + degree(right) <= u8::MAX.into()
                && right.monomials().all(|m| m.component <= u16::MAX.into())
        };

        if self.variable_count <= PACKED_VARIABLES
            && self.homogenization.is_none()
            && pairs.iter().all(fits)
        {
            self.accumulate_products::<u128>(&pairs)
        } else {
            self.accumulate_products::<Monomial>(&pairs)
        }
    }

    fn accumulate_products<M: Key>(&self, pairs: &[(&Operator<K>, &Operator<K>)]) -> Operator<K> {
        let mut sum: FxHashMap<M, K::Element> = FxHashMap::default();
        for &(left, right) in pairs {
            // x^a*d^b*right is d^b*right shifted by x^a, so the rule runs once for each b.
            let mut derived: FxHashMap<Exponents, (Cow<Operator<K>>, Vec<M>)> =
                FxHashMap::default();
            let acting: Vec<usize> = (0..self.derivations.len())
                .filter(|&k| self.acts_on(k, right))
                .collect();

            for (monomial, coefficient) in left.terms() {
                let mut shift = monomial.clone().in_component(0);
                let take_order =
                    |&k: &usize| std::mem::take(&mut shift.exponents[self.derivations[k].variable]);
                let orders = acting.iter().map(take_order).collect();

                let (factor, keys) = derived.entry(orders).or_insert_with_key(|orders| {
                    let factor = self.derivations_times(&acting, orders, right);
                    let keys = factor.monomials().map(M::of).collect();
                    (factor, keys)
                });

                let shift = M::of(&shift);
                for (key, (_, other)) in keys.iter().zip(factor.terms()) {
                    checkpoint();
                    let entry = sum.entry(shift.shifting(key)).or_default();
                    let product = self.field.multiply(coefficient, other);
                    *entry = self.field.add(entry, &product);
                }
            }
        }

        let nonzero = sum.into_iter().filter(|(_, c)| !self.field.is_zero(c));
        let terms = nonzero.map(|(key, c)| (key.into_monomial(self.variable_count), c));
        Operator::from_terms(&self.field, terms)
    }

    /// The row times the matrix with these rows.
    pub fn combine(&self, row: &Operator<K>, matrix: &[Operator<K>]) -> Operator<K> {
        let entries: Vec<_> = row.entries().collect();
        self.sum_of_products(entries.iter().map(|(k, entry)| (entry, &matrix[*k])))
    }

    /// The rows of the product of two matrices.
    pub fn multiply_matrices(
        &self,
        left: &[Operator<K>],
        right: &[Operator<K>],
    ) -> Vec<Operator<K>> {
        left.iter().map(|row| self.combine(row, right)).collect()
    }

    pub fn identity_matrix(&self, rank: usize) -> Vec<Operator<K>> {
        (0..rank).map(|k| self.basis_vector(k)).collect()
    }

    /// The factors multiplied from left to right.
    pub(crate) fn product<'a>(
        &self,
        factors: impl IntoIterator<Item = &'a Operator<K>>,
    ) -> Operator<K> {
        let times = |product, factor| self.multiply(&product, factor);
        factors.into_iter().fold(self.one(), times)
    }

    pub fn power(&self, base: &Operator<K>, exponent: u32) -> Operator<K> {
        let obstructs =
            |k: usize| base.involves_any(&[self.derivations[k].variable]) && self.acts_on(k, base);
        let commutes = || !(0..self.derivations.len()).any(obstructs);

        match base.terms() {
            [] if exponent > 0 => Operator::zero(),
            [(monomial, coefficient)] if commutes() => {
                let scaled = |&e: &u32| Monomial::exponent(u64::from(e) * u64::from(exponent));
                let power = Monomial {
                    component: 0,
                    exponents: monomial.exponents.iter().map(scaled).collect(),
                };
                self.term(power, self.field.power(coefficient, exponent))
            }
            // Squaring would multiply two long operators, which costs more than many products with
            // a short one.
            _ => (0..exponent).fold(self.one(), |result, _| self.multiply(base, &result)),
        }
    }

    /// Whether the derivation at this place in `derivations` fails to commute with the operator.
    pub fn acts_on(&self, derivation: usize, operator: &Operator<K>) -> bool {
        match self.derivations[derivation].action {
            Action::Differentiate(x) | Action::Shift(x) => operator.involves_any(&[x]),
            Action::DifferentiateCoefficients(_) => operator
                .terms()
                .iter()
                .any(|(_, c)| !self.field.is_number(c)),
        }
    }

    /// d^orders * operator, for the derivations at these places in `derivations`.
    fn derivations_times<'a>(
        &self,
        places: &[usize],
        orders: &[u32],
        operator: &'a Operator<K>,
    ) -> Cow<'a, Operator<K>> {
        let mut product = Cow::Borrowed(operator);
        for (&place, &order) in places.iter().zip(orders) {
            if order > 0 {
                product = Cow::Owned(self.derivation_power_times(place, order, &product));
            }
        }
        product
    }

    /// d^order * operator.
    fn derivation_power_times(
        &self,
        derivation: usize,
        order: u32,
        operator: &Operator<K>,
    ) -> Operator<K> {
        let Derivation {
            variable: d,
            action,
        } = self.derivations[derivation];
        let mut terms = Vec::new();
        for (monomial, coefficient) in operator.terms() {
            if let Action::Differentiate(x) = action {
                check_derivatives(order.min(monomial.exponents[x]));
            }

            let mut monomial = monomial.clone();
            monomial.raise(d, order);
            let mut coefficient = coefficient.clone();
            let mut factor = Rational::ONE;
            for step in 1.. {
                checkpoint();
                let scale = self.field.embed(&factor.clone().into());
                terms.push((monomial.clone(), self.field.multiply(&coefficient, &scale)));

                let remaining = i64::from(order) + 1 - step;
                let ratio = match action {
                    Action::Differentiate(x) => remaining * i64::from(monomial.exponents[x]),
                    Action::DifferentiateCoefficients(_) => remaining,
                    Action::Shift(s) => -i64::from(order) * i64::from(monomial.exponents[s]),
                };
                if ratio == 0 {
                    break;
                }
                factor = &(&factor * &ratio.into()) / &step.into();

                match action {
                    Action::Differentiate(x) => {
                        monomial.exponents[x] -= 1;
                        monomial.exponents[d] -= 1;
                    }
                    Action::Shift(s) => monomial.exponents[s] -= 1,
                    Action::DifferentiateCoefficients(x) => {
                        monomial.exponents[d] -= 1;
                        coefficient = self.field.derivative(&coefficient, x);
                        if self.field.is_zero(&coefficient) {
                            break;
                        }
                        check_derivatives(step as u32);
                    }
                }
                if let Some(h) = &self.homogenization {
                    monomial.raise(h.variable, h.powers[derivation]);
                }
            }
        }
        Operator::from_terms(&self.field, terms)
    }
}

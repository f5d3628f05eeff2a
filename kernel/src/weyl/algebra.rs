//! The algebras that the engine serves, and their linear arithmetic.

use super::{Monomial, Operator, Order, Weight};
use crate::control::throw;
use crate::field::{Exact, Field};
use crate::modular::NeedsExactField;

/// How a derivation d fails to commute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// d*x = x*d + 1 for this variable x.
    Differentiate(usize),
    /// d*c = c*d + c' for each coefficient c, differentiated by this field variable.
    DifferentiateCoefficients(usize),
    /// d*s = (s - 1)*d for this variable s, as in the algebra of Briançon and Maisonobe.
    Shift(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Derivation {
    pub variable: usize,
    pub action: Action,
}

/// Says that the 1 in each commutation rule is the power of a central variable h that makes the
/// rule homogeneous.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Homogenization {
    pub variable: usize,
    /// That power, for each derivation.
    pub powers: Vec<u32>,
}

/// A polynomial ring in which some variables are derivations. All pairs commute that no [`Action`]
/// names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Algebra<K: Field = Exact> {
    pub field: K,
    /// The number of parameters and rational coordinates, which live in the coefficients.
    pub field_variable_count: usize,
    /// Derivations included.
    pub variable_count: usize,
    /// In the order of the coordinates.
    pub derivations: Vec<Derivation>,
    pub homogenization: Option<Homogenization>,
}

impl<K: Field> Algebra<K> {
    pub fn commutative(field: &K, variable_count: usize) -> Self {
        let derivations = Vec::new();
        Algebra {
            field: field.clone(),
            field_variable_count: 0,
            variable_count,
            derivations,
            homogenization: None,
        }
    }

    /// The polynomial ring with the same coefficients and another number of variables.
    pub fn polynomial_ring(&self, variable_count: usize) -> Self {
        Algebra {
            field_variable_count: self.field_variable_count,
            ..Self::commutative(&self.field, variable_count)
        }
    }

    /// Adds a central variable after all others, and gives its number.
    pub fn push_variable(&mut self) -> usize {
        self.variable_count += 1;
        self.variable_count - 1
    }

    /// The algebra with one more central variable, and its number.
    pub fn with_central_variable(&self) -> (Self, usize) {
        let mut larger = self.clone();
        let variable = larger.push_variable();
        (larger, variable)
    }

    /// Adds a derivation after all variables, and gives its number.
    pub fn push_derivation(&mut self, action: Action) -> usize {
        let variable = self.push_variable();
        self.derivations.push(Derivation { variable, action });
        variable
    }

    /// Adds a coordinate and its derivation, and gives their numbers.
    pub fn push_pair(&mut self) -> (usize, usize) {
        let x = self.push_variable();
        (x, self.push_derivation(Action::Differentiate(x)))
    }

    pub fn is_commutative(&self) -> bool {
        self.derivations.is_empty()
    }

    pub fn is_rational(&self) -> bool {
        let is_rational = |d: &Derivation| matches!(d.action, Action::DifferentiateCoefficients(_));
        self.derivations.iter().any(is_rational)
    }

    /// The pairs (x, dx) in which x is a polynomial variable.
    pub fn weyl_pairs(&self) -> Vec<(usize, usize)> {
        let pair = |d: &Derivation| match d.action {
            Action::Differentiate(x) => Some((x, d.variable)),
            _ => None,
        };
        self.derivations.iter().filter_map(pair).collect()
    }

    pub fn derivation_variables(&self) -> Vec<usize> {
        self.derivations.iter().map(|d| d.variable).collect()
    }

    /// The variables that are neither derivations nor acted on by one.
    pub fn central_variables(&self) -> Vec<usize> {
        let involves = |d: &Derivation, v: usize| match d.action {
            Action::Differentiate(x) | Action::Shift(x) => d.variable == v || x == v,
            Action::DifferentiateCoefficients(_) => d.variable == v,
        };
        let is_central = |&v: &usize| !self.derivations.iter().any(|d| involves(d, v));
        (0..self.variable_count).filter(is_central).collect()
    }

    /// The order to use where any will do. In `D[s]`, comparing the powers of s first is by far the
    /// fastest.
    pub fn quick_order(&self) -> Order {
        let order = Order::degrevlex(self.variable_count);
        let central = self.central_variables();
        if self.is_commutative() || central.is_empty() {
            order
        } else {
            order.after(Weight::counting(&central))
        }
    }

    /// The algebra of the other variables, and the number there of each variable here. A derivation
    /// must go if its coordinate goes.
    pub fn without(&self, variables: &[usize]) -> (Self, Vec<Option<usize>>) {
        let mut smaller = self.polynomial_ring(0);
        let images: Vec<_> = (0..self.variable_count)
            .map(|v| (!variables.contains(&v)).then(|| smaller.push_variable()))
            .collect();

        let renumber = |derivation: &Derivation| {
            let action = match derivation.action {
                Action::Differentiate(x) => Action::Differentiate(images[x]?),
                Action::Shift(s) => Action::Shift(images[s]?),
                on_coefficients => on_coefficients,
            };
            let variable = images[derivation.variable]?;
            Some(Derivation { variable, action })
        };
        smaller.derivations = self.derivations.iter().filter_map(renumber).collect();
        (smaller, images)
    }

    /// The same rules over another field.
    pub fn with_field<L: Field>(&self, field: &L) -> Algebra<L> {
        Algebra {
            field: field.clone(),
            field_variable_count: self.field_variable_count,
            variable_count: self.variable_count,
            derivations: self.derivations.clone(),
            homogenization: self.homogenization.clone(),
        }
    }

    /// An operator of an algebra whose variables begin alike. It must be free of the variables that
    /// this one lacks.
    pub fn adopt(&self, operator: &Operator<K>) -> Operator<K> {
        operator.map_monomials(&self.field, |monomial| {
            let mut resized = monomial.clone();
            resized.exponents.resize(self.variable_count, 0);
            resized
        })
    }

    /// An operator of another algebra, whose variable k is `images[k]` here. Those with no image
    /// are set to 1.
    pub fn import(&self, operator: &Operator<K>, images: &[Option<usize>]) -> Operator<K> {
        operator.map_monomials(&self.field, |monomial| {
            let mut renamed = Monomial::one(self.variable_count).in_component(monomial.component);
            for (image, &exponent) in images.iter().zip(&monomial.exponents) {
                if let &Some(image) = image {
                    renamed.raise(image, exponent);
                }
            }
            renamed
        })
    }

    pub fn term(&self, monomial: Monomial, coefficient: K::Element) -> Operator<K> {
        Operator::from_terms(&self.field, [(monomial, coefficient)])
    }

    pub fn monomial(&self, monomial: Monomial) -> Operator<K> {
        self.term(monomial, self.field.one())
    }

    pub fn constant(&self, coefficient: K::Element) -> Operator<K> {
        self.term(Monomial::one(self.variable_count), coefficient)
    }

    pub fn integer(&self, value: i64) -> Operator<K> {
        self.constant(self.field.integer(value))
    }

    pub fn one(&self) -> Operator<K> {
        self.basis_vector(0)
    }

    pub fn basis_vector(&self, component: usize) -> Operator<K> {
        self.monomial(Monomial::one(self.variable_count).in_component(component))
    }

    pub fn variable(&self, variable: usize) -> Operator<K> {
        self.monomial(Monomial::one(self.variable_count).with_exponent(variable, 1))
    }

    pub fn variables(&self) -> Vec<Operator<K>> {
        (0..self.variable_count)
            .map(|variable| self.variable(variable))
            .collect()
    }

    /// The polynomial in `element` with these ascending coefficients.
    pub fn polynomial_in(&self, element: &Operator<K>, coefficients: &[K::Element]) -> Operator<K> {
        let step = |sum, c: &K::Element| {
            self.add(&self.multiply(element, &sum), &self.constant(c.clone()))
        };
        coefficients.iter().rev().fold(Operator::zero(), step)
    }

    pub fn sum<'a>(&self, operators: impl IntoIterator<Item = &'a Operator<K>>) -> Operator<K> {
        let terms = operators.into_iter().flat_map(Operator::terms);
        Operator::from_terms(&self.field, terms.cloned())
    }

    pub fn add(&self, a: &Operator<K>, b: &Operator<K>) -> Operator<K> {
        self.sum([a, b])
    }

    pub fn negate(&self, a: &Operator<K>) -> Operator<K> {
        a.map_coefficients(|coefficient| self.field.negate(coefficient))
    }

    pub fn subtract(&self, a: &Operator<K>, b: &Operator<K>) -> Operator<K> {
        self.add(a, &self.negate(b))
    }

    /// The product scalar * a, with the scalar on the left.
    pub fn scale(&self, scalar: &K::Element, a: &Operator<K>) -> Operator<K> {
        a.map_coefficients(|coefficient| self.field.multiply(scalar, coefficient))
    }

    /// Divides by the first coefficient. Zero stays zero.
    pub fn monic(&self, a: &Operator<K>) -> Operator<K> {
        match a.terms().first() {
            Some((_, lead)) => self.scale(&self.field.inverse(lead), a),
            None => Operator::zero(),
        }
    }

    /// The partial derivative of the normally ordered form.
    pub fn differentiate(&self, a: &Operator<K>, variable: usize) -> Operator<K> {
        let terms = a.terms().iter().filter_map(|(monomial, coefficient)| {
            let exponent = monomial.exponents[variable];
            let lower = exponent.checked_sub(1)?;
            let lowered = monomial.clone().with_exponent(variable, lower);
            let factor = self.field.integer(exponent.into());
            Some((lowered, self.field.multiply(coefficient, &factor)))
        });
        Operator::from_terms(&self.field, terms)
    }
}

impl Algebra<Exact> {
    /// The polynomial ring over the rational functions in so many field variables.
    pub fn new(field_variable_count: usize, variable_count: usize) -> Self {
        Algebra {
            field_variable_count,
            ..Self::commutative(&Exact, variable_count)
        }
    }

    /// Inside `solve!`, a rational Weyl algebra sends the computation to the exact field.
    pub(crate) fn over<K: Field>(&self, field: &K) -> Algebra<K> {
        if self.is_rational() && !(field as &dyn std::any::Any).is::<Exact>() {
            throw(NeedsExactField);
        }
        self.with_field(field)
    }
}

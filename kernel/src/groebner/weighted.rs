//! Bases for weights that give no well-order, through the homogenised algebra, and initial
//! submodules.

use crate::field::Field;
use crate::weyl::{
    Action, Algebra, Criterion, Homogenization, Monomial, Operator, Order, Submodule, Weight,
};
use crate::{Error, Result};

/// An algebra with one more variable h, of degree 1, in which the commutation rules are
/// homogeneous.
pub struct Homogenized<K: Field> {
    pub algebra: Algebra<K>,
    plain: Algebra<K>,
    pub degree: Weight,
}

impl<K: Field> Homogenized<K> {
    pub fn new(plain: &Algebra<K>, degree: &Weight) -> Self {
        let (mut algebra, mut degree) = (plain.clone(), degree.clone());
        let power = |derivation: &crate::weyl::Derivation| match derivation.action {
            Action::Differentiate(x) => degree.weights[x] + degree.weights[derivation.variable],
            Action::DifferentiateCoefficients(_) => degree.weights[derivation.variable],
            Action::Shift(s) => degree.weights[s],
        };
        let powers = plain
            .derivations
            .iter()
            .map(|derivation| Monomial::exponent(power(derivation) as u64))
            .collect();
        algebra.homogenization = Some(Homogenization {
            variable: algebra.push_variable(),
            powers,
        });
        degree.weights.push(1);
        Homogenized {
            algebra,
            plain: plain.clone(),
            degree,
        }
    }

    pub fn homogenize(&self, row: &Operator<K>) -> Operator<K> {
        let top = row.weight(&self.degree).unwrap_or(0);
        row.map_monomials(&self.algebra.field, |monomial| {
            let mut padded = monomial.clone();
            padded
                .exponents
                .push(Monomial::exponent((top - self.degree.of(monomial)) as u64));
            padded
        })
    }

    pub fn dehomogenize(&self, row: &Operator<K>) -> Operator<K> {
        self.plain.adopt(row)
    }

    /// An order under which a homogeneous row has the lead that it has under `plain`, times a power
    /// of h.
    pub fn order(&self, plain: &Order) -> Order {
        let (mut criteria, h) = (
            plain.criteria.clone(),
            Criterion::Less(self.plain.variable_count),
        );
        // Among terms of one degree, the lower power of h is the higher plain degree.
        match criteria
            .iter()
            .position(|criterion| *criterion == Criterion::Weight(plain.degree.clone()))
        {
            Some(place) => {
                drop(criteria.splice(place..=place, [Criterion::Weight(self.degree.clone()), h]))
            }
            None => criteria.push(h),
        }
        Order {
            criteria,
            degree: self.degree.clone(),
        }
    }
}

impl<K: Field> Algebra<K> {
    /// Refuses weights under which dx*x = x*dx + 1 would have 1 as its lead.
    pub fn check_weight(&self, weight: &Weight) -> Result<()> {
        if self
            .derivations
            .iter()
            .all(|derivation| self.commutator_drop(derivation, weight) >= 0)
        {
            return Ok(());
        }
        Err(Error::new("these weights give no order: a coordinate and its derivation have a negative total weight")
            .with_help("choose weights u for the coordinates and v for the derivations with u + v >= 0"))
    }

    /// By how much the commutator weighs less than the product.
    fn commutator_drop(&self, derivation: &crate::weyl::Derivation, weight: &Weight) -> i64 {
        match derivation.action {
            Action::Differentiate(x) => {
                weight.of_variable(x) + weight.of_variable(derivation.variable)
            }
            Action::DifferentiateCoefficients(_) => weight.of_variable(derivation.variable),
            Action::Shift(s) => weight.of_variable(s),
        }
    }

    /// The associated graded algebra. A derivation that is none there keeps its number, and is the
    /// symbol xi.
    pub fn graded(&self, weight: &Weight) -> Algebra<K> {
        let derivations = self
            .derivations
            .iter()
            .filter(|derivation| self.commutator_drop(derivation, weight) == 0);
        Algebra {
            derivations: derivations.copied().collect(),
            ..self.clone()
        }
    }
}

impl<K: Field> Submodule<K> {
    /// The homogenisation of the whole submodule, which a basis for a graded order generates.
    pub(crate) fn homogenized(&self) -> (Homogenized<K>, Submodule<K>) {
        let order = Order::degrevlex(self.algebra.variable_count);
        let homogenized = Homogenized::new(&self.algebra, &order.degree);
        let rows = self.groebner(&order).elements();
        let submodule = Submodule::new(
            &homogenized.algebra,
            self.rank,
            rows.iter().map(|row| homogenized.homogenize(row)),
        );
        (homogenized, submodule)
    }

    /// Generators whose leads generate the leads of the submodule, each with its lead, in ascending
    /// order.
    ///
    /// For a well-order it is the reduced Gröbner basis. For another order reduction need not end;
    /// then it is the reduced basis of the homogenised submodule, with h = 1 (Oaku–Takayama 2001).
    pub(crate) fn standard_basis(&self, order: &Order) -> Vec<(Monomial, Operator<K>)> {
        if order.is_well_order() {
            let mut basis = self.groebner(order);
            return basis.leads().into_iter().zip(basis.elements()).collect();
        }
        let (homogenized, submodule) = self.homogenized();
        let mut basis = submodule.groebner(&homogenized.order(order));
        let leads = basis.leads().into_iter().map(|mut lead| {
            lead.exponents.pop();
            lead
        });
        leads
            .zip(
                basis
                    .elements()
                    .iter()
                    .map(|row| homogenized.dehomogenize(row)),
            )
            .collect()
    }

    /// The standard basis without its leads. It depends on the submodule alone.
    pub(crate) fn reduced_basis(&self, order: &Order) -> Vec<Operator<K>> {
        self.standard_basis(order)
            .into_iter()
            .map(|(_, row)| row)
            .collect()
    }

    /// The initial forms, as a submodule over the graded algebra. Its generators are a Gröbner
    /// basis for `ties`.
    pub(crate) fn initial_with(&self, weight: &Weight, ties: &Order) -> Submodule<K> {
        let basis = self.standard_basis(&ties.clone().after(weight.clone()));
        let is_minimal = |(place, (lead, _)): &(usize, &(Monomial, Operator<K>))| {
            !basis
                .iter()
                .enumerate()
                .any(|(k, (other, _))| other.divides(lead) && (other != lead || k < *place))
        };
        let forms = basis
            .iter()
            .enumerate()
            .filter(is_minimal)
            .map(|(_, (_, row))| row.initial_form(weight));
        Submodule::new(&self.algebra.graded(weight), self.rank, forms)
    }

    /// The initial forms, as a submodule over the graded algebra, given by its reduced Gröbner
    /// basis.
    pub(crate) fn initial(&self, weight: &Weight) -> Submodule<K> {
        self.initial_with(weight, &Order::degrevlex(self.algebra.variable_count))
            .reduced()
    }
}

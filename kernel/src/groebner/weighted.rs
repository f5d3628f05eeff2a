//! Bases for weights that give no well-order, through the homogenised algebra, and initial
//! submodules.

use crate::field::Field;
use crate::weyl::{
    Action, Algebra, Criterion, Derivation, Homogenization, Monomial, Operator, Order, Submodule,
    Weight,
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
        let power = |d: &Derivation| Monomial::exponent(plain.commutator_drop(d, degree) as u64);
        let powers = plain.derivations.iter().map(power).collect();
        let (mut algebra, variable) = plain.with_central_variable();
        algebra.homogenization = Some(Homogenization { variable, powers });

        let mut degree = degree.clone();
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
            let deficit = Monomial::exponent((top - self.degree.of(monomial)) as u64);
            let mut padded = monomial.clone();
            padded.exponents.push(deficit);
            padded
        })
    }

    pub fn dehomogenize(&self, row: &Operator<K>) -> Operator<K> {
        self.plain.adopt(row)
    }

    /// An order under which a homogeneous row has the lead that it has under `plain`, times a power
    /// of h.
    pub fn order(&self, plain: &Order) -> Order {
        let mut criteria = plain.criteria.clone();
        let h = Criterion::Less(self.plain.variable_count);
        let by_degree = Criterion::Weight(plain.degree.clone());

        // Among terms of one degree, the lower power of h is the higher plain degree.
        match criteria.iter().position(|c| *c == by_degree) {
            Some(place) => {
                criteria[place] = Criterion::Weight(self.degree.clone());
                criteria.insert(place + 1, h);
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
        let is_admissible = |d: &Derivation| self.commutator_drop(d, weight) >= 0;
        if self.derivations.iter().all(is_admissible) {
            return Ok(());
        }

        let message = "these weights give no order: \
                       a coordinate and its derivation have a negative total weight";
        let help = "choose weights u for the coordinates and v for the derivations with u + v >= 0";
        Err(Error::new(message).with_help(help))
    }

    /// By how much the commutator weighs less than the product.
    fn commutator_drop(&self, derivation: &Derivation, weight: &Weight) -> i64 {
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
        let survives = |d: &Derivation| self.commutator_drop(d, weight) == 0;
        Algebra {
            derivations: self.derivations.iter().copied().filter(survives).collect(),
            ..self.clone()
        }
    }
}

impl<K: Field> Submodule<K> {
    /// The homogenisation of the whole submodule, which a basis for a graded order generates.
    pub(crate) fn homogenized(&self) -> (Homogenized<K>, Submodule<K>) {
        let order = Order::degrevlex(self.algebra.variable_count);
        let homogenized = Homogenized::new(&self.algebra, &order.degree);
        let basis = self.groebner(&order).elements();
        let rows = basis.iter().map(|row| homogenized.homogenize(row));
        let submodule = Submodule::new(&homogenized.algebra, self.rank, rows);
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
        let elements = basis.elements();
        let rows = elements.iter().map(|row| homogenized.dehomogenize(row));
        leads.zip(rows).collect()
    }

    /// The standard basis without its leads. It depends on the submodule alone.
    pub(crate) fn reduced_basis(&self, order: &Order) -> Vec<Operator<K>> {
        let basis = self.standard_basis(order);
        basis.into_iter().map(|(_, row)| row).collect()
    }

    /// The initial forms, as a submodule over the graded algebra. Its generators are a Gröbner
    /// basis for `ties`.
    pub(crate) fn initial_with(&self, weight: &Weight, ties: &Order) -> Submodule<K> {
        let basis = self.standard_basis(&ties.clone().after(weight.clone()));

        // Of equal leads, the first stays.
        let lead = |k: usize| &basis[k].0;
        let retires =
            |j: usize, k: usize| lead(j).divides(lead(k)) && (lead(j) != lead(k) || j < k);
        let minimal = (0..basis.len()).filter(|&k| !(0..basis.len()).any(|j| retires(j, k)));

        let forms = minimal.map(|k| basis[k].1.initial_form(weight));
        Submodule::new(&self.algebra.graded(weight), self.rank, forms)
    }

    /// The initial forms, as a submodule over the graded algebra, given by its reduced Gröbner
    /// basis.
    pub(crate) fn initial(&self, weight: &Weight) -> Submodule<K> {
        let ties = Order::degrevlex(self.algebra.variable_count);
        self.initial_with(weight, &ties).reduced()
    }
}

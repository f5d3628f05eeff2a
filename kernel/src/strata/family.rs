//! Gröbner bases at the generic point of a variety, and where they specialise.
//!
//! The parameters become variables that are compared last, and the prime of the variety joins the
//! rows. Take the members of that basis whose leads in the main variables are minimal. They
//! specialise to a Gröbner basis wherever each of those leads has a member whose leading
//! coefficient is not zero (Kapur, Sun and Wang 2010; Nabeshima, Ohara and Tajima 2016).

use std::collections::{BTreeMap, BTreeSet};

use super::variety::{Exceptions, Variety};
use crate::control::checkpoint;
use crate::field::{Exact, Field};
use crate::groebner::Basis;
use crate::modular::solve;
use crate::weyl::{
    Action, Algebra, Criterion, Monomial, Operator, Order, Place, Submodule, Transfer, Weight,
};

/// A submodule for each point of a variety.
pub(super) struct Family<'a> {
    pub variety: &'a Variety,
    /// The algebra that has the parameters in its coefficients.
    pub original: Algebra,
    /// Over Q: the field variables follow the variables.
    pub rows: Submodule,
    /// The variables of the leads. Those that are neither these nor parameters are inverted.
    main: Vec<usize>,
    pub parameters: Vec<usize>,
}

/// What holds on a variety outside some exceptions.
pub(super) struct Generic<T> {
    pub value: T,
    pub exceptions: Exceptions,
}

impl<T> Generic<T> {
    pub fn new(value: T, exceptions: impl IntoIterator<Item = Submodule>) -> Self {
        let exceptions = exceptions.into_iter().collect();
        Generic { value, exceptions }
    }

    pub fn map<U>(self, function: impl FnOnce(T) -> U) -> Generic<U> {
        Generic::new(function(self.value), self.exceptions)
    }

    /// The value, for a step of a computation that gathers the exceptions of all its steps.
    pub fn noting(self, exceptions: &mut Exceptions) -> T {
        exceptions.extend(self.exceptions);
        self.value
    }
}

impl<'a> Family<'a> {
    /// The coefficients must be polynomials.
    pub fn new(variety: &'a Variety, rows: &Submodule) -> Self {
        let (original, count) = (rows.algebra.clone(), rows.algebra.variable_count);
        let mut algebra = Algebra {
            field_variable_count: 0,
            variable_count: count + original.field_variable_count,
            ..original.clone()
        };
        for derivation in &mut algebra.derivations {
            if let Action::DifferentiateCoefficients(x) = derivation.action {
                derivation.action = Action::Differentiate(count + x);
            }
        }

        let variable = |index| Some(Place::Generator(index));
        let transfer = Transfer {
            target: &algebra,
            field: (count..algebra.variable_count).map(variable).collect(),
            generators: (0..count).map(variable).collect(),
        };
        let spread = |row| transfer.apply(row).expect("no coefficient is a fraction");
        Family {
            variety,
            rows: Submodule::new(&algebra, rows.rank, rows.generators.iter().map(spread)),
            original,
            main: (0..count).collect(),
            parameters: variety.parameters.iter().map(|k| count + k).collect(),
        }
    }

    /// From rows over a polynomial ring whose last variables are the parameters. They cannot be
    /// gathered.
    pub fn over_numbers(variety: &'a Variety, rows: Submodule) -> Self {
        let count = rows.algebra.variable_count - variety.parameters.len();
        Family {
            variety,
            original: Algebra::new(0, count),
            main: (0..count).collect(),
            parameters: (count..rows.algebra.variable_count).collect(),
            rows,
        }
    }

    /// The family over the rational functions in all variables but the derivations.
    pub fn rational(self) -> Self {
        let main = self.original.derivation_variables();
        Family { main, ..self }
    }

    /// The row with the field variables in its coefficients again.
    pub fn gather(&self, row: &Operator) -> Operator {
        let variables = (0..self.original.variable_count).map(Place::Generator);
        let field = (0..self.original.field_variable_count).map(Place::Field);
        let transfer = Transfer {
            target: &self.original,
            field: Vec::new(),
            generators: variables.chain(field).map(Some).collect(),
        };
        transfer.apply(row).expect("each variable has a place")
    }

    /// A polynomial of the ring of the parameters, in the algebra of the rows.
    pub fn import(&self, polynomial: &Operator) -> Operator {
        let images: Vec<_> = self.parameters.iter().copied().map(Some).collect();
        self.rows.algebra.import(polynomial, &images)
    }

    /// The polynomials in the parameters that stand before the monomials in the other variables.
    fn coefficients_over<K: Field>(&self, field: &K, row: &Operator<K>) -> Vec<Operator<K>> {
        let mut groups: BTreeMap<Monomial, Vec<_>> = BTreeMap::new();
        for (monomial, coefficient) in row.terms() {
            checkpoint();
            let (mut rest, mut power) = (monomial.clone(), Monomial::one(self.parameters.len()));
            for (exponent, &parameter) in power.exponents.iter_mut().zip(&self.parameters) {
                *exponent = std::mem::take(&mut rest.exponents[parameter]);
            }
            let terms = groups.entry(rest).or_default();
            terms.push((power, coefficient.clone()));
        }
        let polynomial = |terms| Operator::from_terms(field, terms);
        groups.into_values().map(polynomial).collect()
    }

    pub fn coefficients(&self, row: &Operator) -> Vec<Operator> {
        self.coefficients_over(&Exact, row)
    }

    /// The prime, in the algebra of the rows.
    pub fn equations(&self) -> Vec<Operator> {
        let equations = self.variety.prime.generators.iter();
        equations.map(|equation| self.import(equation)).collect()
    }

    /// The rows with their coefficients reduced by the prime.
    pub fn restricted_rows(&self) -> Vec<Operator> {
        let ring = self
            .rows
            .algebra
            .polynomial_ring(self.rows.algebra.variable_count);
        let equations = Submodule::new(&ring, self.rows.rank, []).plus_scalars(&self.equations());
        solve!(|field| {
            let rows = self.rows.over(field).generators;
            equations.over(field).default_groebner().reduce_all(&rows)
        })
    }

    /// The factor in the main variables, as a monomial of the original algebra.
    pub fn main_part(&self, monomial: &Monomial) -> Monomial {
        let mut part = Monomial::one(self.original.variable_count).in_component(monomial.component);
        for &variable in &self.main {
            part.exponents[variable] = monomial.exponents[variable];
        }
        part
    }

    /// Compares the main variables and the components as `order` does, and then the rest.
    pub fn block_order(&self, order: &Order) -> Order {
        let count = self.rows.algebra.variable_count;
        let rest: Vec<usize> = (0..count).filter(|v| !self.main.contains(v)).collect();

        let mut criteria = order.criteria.clone();
        criteria.retain(|criterion| match criterion {
            Criterion::More(variable) | Criterion::Less(variable) => self.main.contains(variable),
            Criterion::Weight(_) => true,
        });
        if self.rows.rank > 1 {
            let earlier_first = (0..self.rows.rank as i64).rev().collect();
            criteria.push(Criterion::Weight(
                Weight::default().with_shifts(earlier_first),
            ));
        }
        criteria.push(Criterion::Weight(Weight::counting(&rest)));
        criteria.extend(rest.into_iter().rev().map(Criterion::Less));

        let mut degree = order.degree.clone();
        degree.weights.resize(count, 1);
        Order { criteria, degree }
    }

    /// The basis of the rows and the prime. The weights of `order` involve only main variables.
    pub fn groebner<K: Field>(&self, field: &K, order: &Order) -> Basis<K> {
        let rows = self.rows.plus_scalars(&self.equations());
        rows.over(field).groebner(&self.block_order(order))
    }

    /// For each minimal lead at the generic point, the leads of the members that have it.
    pub fn leaders<K: Field>(&self, basis: &Basis<K>) -> Vec<Vec<Monomial>> {
        let equations = self.equations();
        let is_equation = |lead: &Monomial| {
            let lead = lead.clone().in_component(0);
            equations.iter().any(|p| p.terms()[0].0 == lead)
        };
        let mut leads = basis.leads();
        leads.retain(|lead| !is_equation(lead));

        // The leads ascend, so a divisor comes before its multiples.
        let (mut minimal, mut leaders) = (Vec::<Monomial>::new(), Vec::new());
        for alike in leads.chunk_by(|a, b| self.main_part(a) == self.main_part(b)) {
            checkpoint();
            let part = self.main_part(&alike[0]);
            if !minimal.iter().any(|earlier| earlier.divides(&part)) {
                minimal.push(part);
                leaders.push(alike.to_vec());
            }
        }
        leaders
    }

    /// The minimal leads at the generic point, ascending, and the ideals of their leading
    /// coefficients, without those that have no zeros.
    pub fn leads_over<K: Field>(
        &self,
        field: &K,
        basis: &mut Basis<K>,
    ) -> (Vec<Monomial>, Vec<Submodule<K>>) {
        let mut leaders = self.leaders(basis);
        let leads = leaders.iter().map(|all| self.main_part(&all[0])).collect();

        leaders.retain(|all| all[0].degree() > self.main_part(&all[0]).degree());
        let wanted: BTreeSet<&Monomial> = leaders.iter().flatten().collect();
        let mut members = basis.elements_where(|m| wanted.contains(m)).into_iter();

        let prime = self.variety.prime.over(field);
        let mut exceptions = Vec::new();
        for all in &leaders {
            let lead = self.main_part(&all[0]);
            let coefficients = members.by_ref().take(all.len()).flat_map(|member| {
                let top = member.filter(|monomial| self.main_part(monomial) == lead);
                self.coefficients_over(field, &top)
            });
            let zeros = prime.plus(coefficients).reduced();
            if zeros.generators != [zeros.algebra.one()] && !exceptions.contains(&zeros) {
                exceptions.push(zeros);
            }
        }
        (leads, exceptions)
    }

    /// The minimal leads of each member of the family, ascending.
    pub fn leads(&self, order: &Order) -> Generic<Vec<Monomial>> {
        let (leads, exceptions) =
            solve!(|field| self.leads_over(field, &mut self.groebner(field, order)));
        Generic::new(leads, exceptions)
    }

    /// Whether each member is the whole free module.
    pub fn is_everything(&self) -> Generic<bool> {
        let order = Order::degrevlex(self.original.variable_count);
        let units = |leads: Vec<Monomial>| leads.iter().filter(|lead| lead.is_constant()).count();
        self.leads(&order).map(|all| units(all) == self.rows.rank)
    }

    /// Rows of the original algebra, by ascending lead, that specialise to the part of a Gröbner
    /// basis whose leads pass a test. Several may share a lead.
    pub fn basis_where(
        &self,
        order: &Order,
        keep: impl Fn(&Monomial) -> bool + Sync,
    ) -> Generic<Vec<Operator>> {
        let (members, exceptions): (Vec<Operator>, _) = solve!(|field| {
            let mut basis = self.groebner(field, order);
            let wanted: BTreeSet<Monomial> = self.leaders(&basis).into_iter().flatten().collect();
            let is_wanted = |lead: &Monomial| wanted.contains(lead) && keep(&self.main_part(lead));
            let members = basis.elements_where(is_wanted);
            (members, self.leads_over(field, &mut basis).1)
        });
        let members = members.iter().map(|member| self.gather(member));
        Generic::new(members.collect(), exceptions)
    }
}

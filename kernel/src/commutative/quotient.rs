//! Ideal quotients and saturation, over any field. Results are reduced bases for the default order.

use crate::field::Field;
use crate::groebner::Basis;
use crate::modular::solve;
use crate::weyl::{Algebra, Criterion, Monomial, Operator, Order, Submodule, Weight, rows_over};

impl<K: Field> Submodule<K> {
    /// For an ideal that is homogeneous in some variables, one whose zeros are the points over
    /// which it has a zero where not all of those vanish. Such a zero has a multiple whose first
    /// entry other than 0 is 1.
    pub(crate) fn projective_elimination(&self, variables: &[usize]) -> Self {
        let field = &self.algebra.field;
        let mut image = self.with_generators([self.algebra.one()]);
        let mut rest = self.clone();
        for &variable in variables {
            let chart = rest.specialized(variable, &field.one());
            image = image.intersect(&chart.eliminate(variables));
            rest = rest.specialized(variable, &field.zero());
        }
        image
    }

    /// I : J, the polynomials whose products with all the divisors lie in this ideal.
    pub(crate) fn quotient(&self, divisors: &[Operator<K>]) -> Self {
        let algebra = &self.algebra;
        let mut basis = self.default_groebner();
        let degree = Weight::new(vec![1; algebra.variable_count]);
        let members = basis.elements();

        let mut quotient = self.with_generators([algebra.one()]);
        for divisor in lowest_first(basis.reduce_all(divisors)) {
            let products = reduced_multiples(algebra, &mut basis, &quotient.generators, &divisor);
            if products.iter().all(Operator::is_zero) {
                continue;
            }

            // Of the quotient so far, keep the q for which (q * divisor, q) can be reduced to
            // (0, q).
            let pairs = products.iter().zip(&quotient.generators);
            let graph = pairs.map(|(product, q)| Operator::from_entries([product, q]));
            let in_both = members.iter().flat_map(|g| [g.clone(), g.shifted(1)]);
            let rows = Submodule::new(algebra, 2, graph.chain(in_both));

            let shifts = vec![0, divisor.weight(&degree).unwrap_or(0)];
            quotient = rows.eliminate_components(1, degree.clone().with_shifts(shifts));
        }
        quotient
    }

    /// I : J^∞, the polynomials that some power of each divisor multiplies into this ideal.
    pub(crate) fn saturate(&self, divisors: &[Operator<K>]) -> Self {
        let algebra = &self.algebra;
        if let [divisor] = divisors {
            return self.saturate_by(divisor);
        }

        let mut basis = self.default_groebner();
        let ideal = self.with_generators(basis.elements());
        let mut saturation: Option<Self> = None;
        for divisor in lowest_first(divisors.to_vec()) {
            // Most divisors change nothing, and a few normal forms show it.
            let mut products = match &saturation {
                Some(so_far) => so_far.generators.clone(),
                None => vec![algebra.one()],
            };
            for _ in 0..3 {
                products = reduced_multiples(algebra, &mut basis, &products, &divisor);
                products.retain(|product| !product.is_zero());
            }
            if products.is_empty() {
                continue;
            }

            let part = ideal.saturate_by(&divisor);
            saturation = Some(match saturation {
                Some(so_far) => so_far.intersect(&part),
                None => part,
            });
        }
        saturation.unwrap_or_else(|| self.with_generators([algebra.one()]))
    }

    fn saturate_by(&self, divisor: &Operator<K>) -> Self {
        let count = self.algebra.variable_count;
        let is_homogeneous = |p: &Operator<K>| {
            let degrees_agree = |pair: &[(Monomial, _)]| pair[0].0.degree() == pair[1].0.degree();
            p.terms().windows(2).all(degrees_agree)
        };
        if let [(monomial, _)] = divisor.terms()
            && self.generators.iter().all(is_homogeneous)
        {
            let variables = (0..count).filter(|&variable| monomial.exponents[variable] > 0);
            let saturation = variables.fold(self.clone(), |ideal, v| ideal.divide_out(v));
            return saturation.reduced();
        }

        let (larger, inverse) = self.algebra.with_central_variable();
        let product = larger.multiply(&larger.variable(inverse), &larger.adopt(divisor));
        let relation = larger.subtract(&product, &larger.one());
        let localized = self.adopted_by(&larger).plus([relation]);
        localized.eliminate(&[inverse]).adopted_by(&self.algebra)
    }

    /// Saturates a homogeneous ideal by a variable. With that variable last in degrevlex, it
    /// divides a polynomial as often as it divides the lead (Bayer–Stillman 1987).
    fn divide_out(&self, variable: usize) -> Self {
        let mut order = Order::degrevlex(self.algebra.variable_count);
        let last = Criterion::Less(variable);
        order.criteria.retain(|criterion| *criterion != last);
        order.criteria.insert(1, last);

        let divided = |element: &Operator<K>| {
            let exponent = |m: &Monomial| m.exponents[variable];
            let power = element.monomials().map(exponent).min().unwrap_or(0);
            let lowered = |m: &Monomial| m.clone().with_exponent(variable, exponent(m) - power);
            element.map_monomials(&self.algebra.field, lowered)
        };
        self.with_generators(self.groebner(&order).elements().iter().map(divided))
    }
}

/// The normal forms of the products of some polynomials with one more.
fn reduced_multiples<K: Field>(
    algebra: &Algebra<K>,
    basis: &mut Basis<K>,
    polynomials: &[Operator<K>],
    factor: &Operator<K>,
) -> Vec<Operator<K>> {
    let multiple = |polynomial| algebra.multiply(polynomial, factor);
    let products: Vec<_> = polynomials.iter().map(multiple).collect();
    basis.reduce_all(&products)
}

/// The polynomials that are not zero, by ascending degree and length.
fn lowest_first<K: Field>(mut polynomials: Vec<Operator<K>>) -> Vec<Operator<K>> {
    polynomials.retain(|polynomial| !polynomial.is_zero());
    polynomials.sort_by_key(|p| (p.terms()[0].0.degree(), p.terms().len()));
    polynomials
}

/// The ideal of the polynomials whose products with the divisors lie in the ideal.
pub fn quotient(ideal: &Submodule, divisors: &[Operator]) -> Submodule {
    solve!(|field| ideal.over(field).quotient(&rows_over(divisors, field)))
}

/// The ideal of the polynomials that some power of the divisors multiplies into the ideal.
pub fn saturate(ideal: &Submodule, divisors: &[Operator]) -> Submodule {
    solve!(|field| ideal.over(field).saturate(&rows_over(divisors, field)))
}

/// The projection of the zeros of an ideal along some variables in which it is homogeneous, without
/// their origin.
pub fn projective_elimination(ideal: &Submodule, variables: &[usize]) -> Submodule {
    solve!(|field| ideal.over(field).projective_elimination(variables))
}

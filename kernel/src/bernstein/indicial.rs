//! Every b-function is the minimal polynomial of an endomorphism s of some module.

use super::annihilator::{annihilator_of_powers, annihilator_of_section};
use super::minimal_polynomial::minimal_polynomial;
use super::split::Split;
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

/// Which b-function is meant. The algebras are Weyl algebras.
#[derive(Clone, Copy)]
pub enum BFunction<'a> {
    /// Of the graded module for a weight (-w, w) with shifts, in s = Σ w_i x_i dx_i (Oaku, §4).
    OfWeight(&'a Submodule<Exact>, &'a Weight),
    /// Of f^s ⊗ u, for the generators u of the module together (Oaku, 6.14).
    OfSection(&'a Submodule<Exact>, &'a Operator<Exact>),
}

/// A module on whose k-th generator s acts as `action[k]` does.
pub struct Indicial<K: Field> {
    pub module: Submodule<K>,
    action: Vec<Operator<K>>,
}

impl<K: Field> Algebra<K> {
    /// The weight (-w, w), from w in the order of the coordinates.
    pub fn v_weight(&self, w: &[i64]) -> Weight {
        let mut weights = vec![0; self.variable_count];
        for ((x, d), &w) in self.weyl_pairs().into_iter().zip(w) {
            (weights[x], weights[d]) = (-w, w);
        }
        Weight::new(weights)
    }
}

impl BFunction<'_> {
    pub fn algebra(&self) -> &Algebra<Exact> {
        let (BFunction::OfWeight(module, _) | BFunction::OfSection(module, _)) = self;
        &module.algebra
    }

    /// `None` if there is none but zero.
    pub fn global(self) -> Option<Split<Exact>> {
        let _stage = stage("b-function");
        solve!(|field| self.indicial(field).polynomial())
    }

    /// No eigenvalue of s on the module is a greater integer; `None` if none is an integer. There
    /// is such a bound even where there is no b-function.
    pub fn bound_on_integer_eigenvalues(self) -> Option<i64> {
        let polynomials = solve!(|field| self.indicial(field).with_all_eigenvalues());
        let range = |p: &Split<Exact>| p.integer_root_range(self.algebra());
        let ranges = polynomials.iter().filter_map(range);
        ranges.map(|(_, greatest)| greatest).max()
    }

    pub(super) fn indicial<K: Field>(self, field: &K) -> Indicial<K> {
        match self {
            BFunction::OfWeight(module, weight) => Indicial::of_weight(&module.over(field), weight),
            BFunction::OfSection(module, f) => {
                let (algebra, s) = module.algebra.over(field).with_central_variable();
                let module = module.over(field).adopted_by(&algebra);
                let f = [algebra.adopt(&f.over(field))];
                let relations = if module.is_polynomial_module() {
                    annihilator_of_powers(&algebra, &f, &[s])
                } else {
                    annihilator_of_section(&module, &f, &[s])
                };
                Indicial::of_variable(relations.plus_scalars(&f), s)
            }
        }
    }
}

impl<K: Field> Indicial<K> {
    pub fn of_variable(module: Submodule<K>, s: usize) -> Self {
        Indicial {
            action: vec![module.algebra.variable(s); module.rank],
            module,
        }
    }

    /// b(s) kills the graded piece of weight 0 just when b(s + k) kills each generator of weight k.
    fn of_weight(module: &Submodule<K>, weight: &Weight) -> Self {
        let graded = module.initial_with(weight, &Order::degrevlex(module.algebra.variable_count));
        let algebra = &graded.algebra;
        explain!(
            "for the weight (-w, w) with w = ({}), the initial forms generate {}",
            algebra.shown_weight(weight),
            &graded
        );

        let mut euler = Operator::zero();
        for (x, d) in algebra.weyl_pairs() {
            let theta = algebra.multiply(&algebra.variable(x), &algebra.variable(d));
            let w = algebra.field.integer(weight.of_variable(d));
            euler = algebra.add(&euler, &algebra.scale(&w, &theta));
        }
        explain!("s stands for {}", algebra.shown(&euler));

        let shifted = |k| algebra.add(&euler, &algebra.integer(weight.of_component(k)));
        let action = (0..module.rank).map(shifted).collect();
        Indicial {
            module: graded,
            action,
        }
    }

    /// The same module over the algebra with a last, central variable that acts as s.
    pub(super) fn with_central_s(&self) -> (Submodule<K>, usize) {
        let (algebra, s) = self.module.algebra.with_central_variable();
        let definitions = self.action.iter().enumerate().map(|(k, action)| {
            let difference = algebra.subtract(&algebra.variable(s), &algebra.adopt(action));
            difference.shifted(k)
        });
        (self.module.adopted_by(&algebra).plus(definitions), s)
    }

    /// Whether the module is holonomic, but for central variables that nothing involves.
    fn has_finite_length(&self) -> bool {
        let algebra = &self.module.algebra;
        let rows = || self.module.generators.iter().chain(&self.action);
        let mut idle = algebra.central_variables();
        idle.retain(|&variable| !rows().any(|row| row.involves_any(&[variable])));
        self.module.dimension() <= (algebra.weyl_pairs().len() + idle.len()) as i64
    }

    /// Whether some polynomial in s kills the module. One of finite length has no endomorphism that
    /// is transcendental; for the others, elimination decides.
    fn is_algebraic(&self) -> bool {
        if self.has_finite_length() {
            return true;
        }
        let (module, s) = self.with_central_s();
        let annihilator = module.annihilator_in(&[s], &module.algebra.one());
        !annihilator.generators.is_empty()
    }

    /// Polynomials that have every eigenvalue of s among their roots. With s in the coefficients,
    /// the module is free where no leading coefficient of a Gröbner basis vanishes.
    fn with_all_eigenvalues(&self) -> Vec<Split<K>> {
        if self.has_finite_length() {
            return self.polynomial().into_iter().collect();
        }

        let (module, s) = self.with_central_s();
        let others: Vec<usize> = (0..s).collect();
        let order = Order::degrevlex(s + 1).after_block(&others, module.rank);
        let mut basis = module.groebner(&order);

        let coefficient = |(element, lead): (Operator<K>, Monomial)| {
            let of_power = |e| element.coefficient(&lead.clone().with_exponent(s, e));
            let ascending = (0..=lead.exponents[s]).map(of_power).collect();
            Split::new(&module.algebra.field, ascending)
        };
        let has_s = |lead: &Monomial| lead.exponents[s] > 0;
        let leads = basis.leads().into_iter().filter(has_s);
        let elements = basis.elements_where(has_s);
        elements.into_iter().zip(leads).map(coefficient).collect()
    }

    pub fn polynomial(&self) -> Option<Split<K>> {
        if !self.is_algebraic() {
            explain!("no polynomial in s kills the generators");
            return None;
        }

        let algebra = &self.module.algebra;
        let mut basis = self.module.quick_groebner();
        let field = &algebra.field;
        let mut b = vec![field.one()];
        for (component, s) in self.action.iter().enumerate() {
            // What b leaves of this generator needs just the factors that b lacks.
            let mut start = Operator::zero();
            for c in b.iter().rev() {
                let constant = algebra.constant(c.clone()).shifted(component);
                start = basis.reduce(&algebra.add(&algebra.multiply(s, &start), &constant));
            }

            let factor = minimal_polynomial(algebra, &mut basis, s, &start);
            b = convolution(field, &b, &factor);
        }

        explain!(
            "the least polynomial in s that kills the generators is b(s) = {}",
            algebra.shown_in_s(&b)
        );
        Some(Split::new(field, b))
    }
}

/// The product of two polynomials, by ascending coefficients.
fn convolution<K: Field>(field: &K, a: &[K::Element], b: &[K::Element]) -> Vec<K::Element> {
    let mut product = vec![field.zero(); a.len() + b.len() - 1];
    for (i, p) in a.iter().enumerate() {
        for (q, sum) in b.iter().zip(&mut product[i..]) {
            *sum = field.add(sum, &field.multiply(p, q));
        }
    }
    product
}

impl<K: Field> Submodule<K> {
    /// The polynomials in some commuting variables that kill `multiplier` times each generator of
    /// this module. They stay in the module's algebra.
    pub(crate) fn annihilator_in(
        &self,
        variables: &[usize],
        multiplier: &Operator<K>,
    ) -> Submodule<K> {
        let algebra = &self.algebra;
        let is_other = |v: &usize| !variables.contains(v);
        let others: Vec<usize> = (0..algebra.variable_count).filter(is_other).collect();

        let mut annihilators = (0..self.rank).map(|k| {
            let whole = if self.rank == 1 && *multiplier == algebra.one() {
                self.clone()
            } else {
                self.preimage(&[multiplier.shifted(k)])
            };
            whole.eliminate(&others)
        });
        let Some(first) = annihilators.next() else {
            return Submodule::ideal(algebra, [algebra.one()]);
        };
        annihilators.fold(first, |common, next| common.intersect(&next))
    }
}

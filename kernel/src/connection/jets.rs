//! The rank of a system of finite type, by prolongation and projection at a random point
//! (Cartan–Kuranishi).
//!
//! Let V(N) be the span, over the rational functions, of the d^a * row of order at most N. Let the
//! symbols of the rows generate everything in degree q, which is at least their order. Once V(N)
//! and V(N + 1) have the same part W of order at most q, the derivations act on the quotient by W
//! and commute there, so its dimension is the rank. The dimensions are ranks of matrices of
//! rational functions, which a random point shows without any Gröbner basis in x.

use rustc_hash::FxHashMap;

use crate::control::{checkpoint, settings};
use crate::field::Field;
use crate::field::linear::{SparseRow, SparseView};
use crate::groebner::{count_standard_monomials, standard_monomials};
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

/// Past this size a Gröbner basis is the better way.
const MOST_COLUMNS: usize = 25_000;
/// So many rows share one random combination.
const BLOCK_ROWS: usize = 48;

struct Jets<'a, K: Field> {
    system: &'a Submodule<K>,
    /// The polynomials in the derivations.
    ring: Algebra<K>,
    /// A value for each variable; those of the derivations are not used.
    point: Vec<K::Element>,
    random: fastrand::Rng,
}

impl<K: Field> Submodule<K> {
    /// `None` unless the symbols of these very rows show that the rank is finite, and the field
    /// allows a random point.
    pub(crate) fn rank_from_jets(&self) -> Option<usize> {
        let algebra = &self.algebra;
        if !settings().shortcuts || algebra.is_rational() || algebra.derivations.len() < 2 {
            return None;
        }
        let mut random = fastrand::Rng::with_seed(settings().seed);
        let point = (0..algebra.variable_count)
            .map(|_| algebra.field.random(&mut random))
            .collect::<Option<_>>()?;
        let mut jets = Jets {
            system: self,
            ring: algebra.polynomial_ring(algebra.derivations.len()),
            point,
            random,
        };
        let q = jets.degree_of_finite_type()?;
        let mut dimension = jets.codimension(q, q)?;
        for order in q + 1.. {
            let next = jets.codimension(order, q)?;
            if next == std::mem::replace(&mut dimension, next) {
                break;
            }
        }
        Some(dimension)
    }
}

/// The monomials of degree at most `top`, ascending; `None` if they are too many.
fn monomials_up_to(variable_count: usize, top: u32) -> Option<Vec<Monomial>> {
    let mut all = Monomial::staircase(variable_count, 1, MOST_COLUMNS, |monomial| {
        monomial.degree() <= top.into()
    })?;
    all.sort();
    Some(all)
}

impl<K: Field> Jets<'_, K> {
    fn at_point(&self, row: &Operator<K>) -> Operator<K> {
        let (field, derivations) = (&self.ring.field, self.system.algebra.derivation_variables());
        let terms = row.terms().iter().map(|(monomial, coefficient)| {
            let others = monomial
                .exponents
                .iter()
                .enumerate()
                .filter(|(v, exponent)| **exponent > 0 && !derivations.contains(v));
            let value = others.fold(coefficient.clone(), |value, (v, &e)| {
                field.multiply(&value, &field.power(&self.point[v], e))
            });
            (
                Monomial {
                    component: monomial.component,
                    exponents: derivations.iter().map(|&d| monomial.exponents[d]).collect(),
                },
                value,
            )
        });
        Operator::from_terms(field, terms)
    }

    fn degree_of_finite_type(&self) -> Option<u32> {
        let (rows, rank, n) = (
            &self.system.generators,
            self.system.rank,
            self.ring.variable_count,
        );
        let order = self.system.algebra.order_weight();
        let symbols = Submodule::new(
            &self.ring,
            rank,
            rows.iter()
                .map(|row| self.at_point(&row.initial_form(&order))),
        );
        let leads = symbols.default_groebner().leads();
        count_standard_monomials(&leads, rank, &(0..n).collect::<Vec<_>>())
            .filter(|count| *count < MOST_COLUMNS.into())?;
        let above_standard = standard_monomials(&leads, rank, n)?
            .into_iter()
            .map(|monomial| monomial.degree() as i64 + 1);
        u32::try_from(
            above_standard
                .chain(rows.iter().filter_map(|row| row.weight(&order)))
                .max()?,
        )
        .ok()
    }

    /// The derivatives of the coefficients of a row at the point, up to an order, without those
    /// that are zero.
    fn derivatives(&self, row: &Operator<K>, top: u32) -> Vec<(Monomial, Operator<K>)> {
        let algebra = &self.system.algebra;
        let mut all = vec![(Monomial::one(self.ring.variable_count), row.clone())];
        for (k, (x, _)) in algebra.weyl_pairs().into_iter().enumerate() {
            let next = |(orders, row): &(Monomial, Operator<K>)| {
                let next = (orders.degree() < top.into())
                    .then(|| algebra.differentiate(row, x))
                    .filter(|row| !row.is_zero())?;
                Some((
                    orders.clone().with_exponent(k, orders.exponents[k] + 1),
                    next,
                ))
            };
            all = all
                .into_iter()
                .flat_map(|start| std::iter::successors(Some(start), next))
                .collect();
        }
        all.into_iter()
            .map(|(orders, row)| (orders, self.at_point(&row)))
            .collect()
    }

    /// The codimension, among the rows of order at most q, of those in V(order).
    fn codimension(&mut self, order: u32, q: u32) -> Option<usize> {
        let (field, rank) = (self.ring.field.clone(), self.system.rank);
        let monomials = monomials_up_to(self.ring.variable_count, order)
            .filter(|all| all.len() * rank <= MOST_COLUMNS)?;
        let places: FxHashMap<&Monomial, usize> = monomials.iter().rev().zip(0..).collect();
        let mut binomials = vec![vec![field.one()]];
        for n in 0..order as usize {
            checkpoint();
            let sums = binomials[n]
                .windows(2)
                .map(|pair| field.add(&pair[0], &pair[1]));
            binomials.push(
                [field.one()]
                    .into_iter()
                    .chain(sums)
                    .chain([field.one()])
                    .collect(),
            );
        }
        let mut rows = Vec::new();
        for row in &self.system.generators {
            let Some(own_order) = row.weight(&self.system.algebra.order_weight()) else {
                continue;
            };
            let derivatives = self.derivatives(row, order - own_order as u32);
            for factor in monomials
                .iter()
                .take_while(|factor| factor.degree() as i64 + own_order <= order.into())
            {
                // The rule of Leibniz, with the column of each term as its component.
                let mut terms = Vec::new();
                for (orders, derivative) in derivatives
                    .iter()
                    .filter(|(orders, _)| orders.divides(factor))
                {
                    let choices = factor
                        .exponents
                        .iter()
                        .zip(&orders.exponents)
                        .map(|(&n, &k)| &binomials[n as usize][k as usize]);
                    let (scale, rest) = (
                        choices.fold(field.one(), |product, c| field.multiply(&product, c)),
                        factor.over(orders),
                    );
                    let column = |m: &Monomial| {
                        Monomial::one(0).in_component(places[&m.times(&rest)] * rank + m.component)
                    };
                    terms.extend(
                        derivative
                            .terms()
                            .iter()
                            .map(|(m, c)| (column(m), field.multiply(&scale, c))),
                    );
                }
                rows.push(Operator::from_terms(&field, terms).to_sparse());
            }
        }
        let is_pivot = pivot_columns(&field, rows, monomials.len() * rank, &mut self.random);
        let low = monomials.partition_point(|monomial| monomial.degree() <= q.into());
        Some(
            is_pivot
                .iter()
                .rev()
                .take(low * rank)
                .filter(|is_pivot| !**is_pivot)
                .count(),
        )
    }
}

/// For each column, whether some combination of the rows starts there.
fn pivot_columns<K: Field>(
    field: &K,
    mut rows: Vec<SparseRow<K>>,
    width: usize,
    random: &mut fastrand::Rng,
) -> Vec<bool> {
    let mut pivots: Vec<SparseRow<K>> = vec![SparseRow::default(); width];
    let make_pivot = |pivots: &mut [SparseRow<K>], row: SparseRow<K>| {
        let (scale, lead) = (field.inverse(&row.coefficients[0]), row.columns[0] as usize);
        pivots[lead] = SparseRow {
            coefficients: row
                .coefficients
                .iter()
                .map(|c| field.multiply(c, &scale))
                .collect(),
            ..row
        };
    };
    rows.sort_by_key(|row| row.columns.len());
    let mut others = Vec::new();
    for row in rows.into_iter().filter(|row| !row.is_empty()) {
        if pivots[row.columns[0] as usize].is_empty() {
            make_pivot(&mut pivots, row)
        } else {
            others.push(row)
        }
    }
    let mut dense = vec![K::Accumulator::default(); width];
    for block in others.chunks(BLOCK_ROWS) {
        loop {
            block.iter().for_each(|row| {
                field.accumulate(
                    &mut dense,
                    &field.random(random).unwrap_or_default(),
                    row.view(),
                )
            });
            let remainder = field.eliminate(
                &mut dense,
                0,
                &pivots
                    .iter()
                    .map(SparseRow::view)
                    .collect::<Vec<SparseView<K>>>(),
            );
            if remainder.is_empty() {
                break;
            }
            make_pivot(&mut pivots, remainder);
        }
    }
    pivots.iter().map(|row| !row.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use proptest::strategy::{Strategy, ValueTree};
    use proptest::test_runner::TestRunner;

    use crate::groebner::count_standard_monomials;
    use crate::modular::Residues;
    use crate::weyl::testing::{Named, operators};
    use crate::weyl::{Operator, Submodule};

    #[test]
    fn jets_and_groebner_bases_give_one_rank() {
        let (ring, field) = (Named::new("x y dx dy"), Residues::rounds(9).next().unwrap());
        let algebra = &ring.algebra;
        let runner = &mut TestRunner::deterministic();
        let mut tail = |rank, terms| {
            let tails = operators(algebra, rank, terms, 1);
            tails.new_tree(runner).unwrap().current()
        };
        let mut ranks = std::collections::BTreeSet::new();
        for trial in 0..150 {
            // Tails at random mostly break the integrability; left factors, and changes of
            // variables, keep it.
            let tops = [
                ["dx^2", "dy^2"],
                ["dx^2 - dy^2", "x*dx*dy"],
                ["y*dx^2 - x", "dy"],
                ["x*dx + y*dy", "dx^3 - dy^3"],
            ][trial % 4];
            let rows = tops.map(|top| algebra.add(&ring.parse(top), &tail(1, trial % 3)));
            let mut system = Submodule::ideal(algebra, rows);
            if trial % 5 == 0 {
                let coupling: Operator<_> = algebra.add(&ring.parse("dx^2"), &tail(2, 1));
                system = system.direct_sum(&ring.ideal("dx, dy")).plus([coupling]);
            }
            let system = system.over(&field);
            let leads = system
                .groebner(&system.algebra.derivations_first(system.rank))
                .leads();
            if let Some(rank) = system.rank_from_jets() {
                assert_eq!(
                    Some(rank.into()),
                    count_standard_monomials(&leads, system.rank, &[2, 3]),
                    "{system:?}"
                );
                ranks.insert(rank);
            }
        }
        assert!(ranks.len() >= 5);
    }
}

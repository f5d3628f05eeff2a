//! The rank of a family of finite type, from its jets at a point of the coordinates.
//!
//! Where the symbols of the rows have a quotient of finite dimension at the point, the module is
//! coherent near it, over the functions of the coordinates and the parameters. So the rank cannot
//! fall as the parameters specialise. It is at most the dimension of that quotient, and at most the
//! corank of the matrix of all d^a * row up to some order at the point. Where such a bound is the
//! generic rank, it is the rank.

use rustc_hash::FxHashMap;

use super::family::{Family, Generic};
use super::variety::Variety;
use crate::connection::holonomic_rank;
use crate::control::{checkpoint, settings};
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::groebner::{count_standard_monomials, standard_monomials};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

/// Past this size a Gröbner basis is the better way.
const MOST_COLUMNS: usize = 25_000;

struct Jets<'a> {
    variety: &'a Variety,
    /// The rows of the family, with the point moved to the origin.
    rows: Submodule,
    /// The coordinate and the derivation of each pair.
    pairs: Vec<(usize, usize)>,
    parameters: &'a [usize],
    /// The dimension of the quotient by the symbols.
    bound: Generic<usize>,
    /// No row has a higher order, and the symbols generate everything of this degree.
    order: u32,
}

/// `None` unless the symbols of these very rows show that the rank is finite. `module` has the rows
/// of the family, which are restricted to its variety.
pub(super) fn rank_from_jets(family: &Family, module: &Submodule) -> Option<Generic<usize>> {
    let variety = family.variety;
    if module.algebra.derivations.len() < 2 {
        return None;
    }
    let mut random = fastrand::Rng::with_seed(settings().seed);
    let first = Jets::new(family, &mut random)?;
    if variety.is_linear() && holonomic_rank(module) == Some(first.bound.value.into()) {
        explain!("the rank is as great as the symbols allow, and it cannot fall");
        return Some(first.bound);
    }
    if settings().certify {
        return None;
    }

    // At a random point, the corank is the rank once it stays (Cartan–Kuranishi).
    let (mut order, mut rank) = (first.order, first.corank(first.order)?);
    loop {
        let next = first.corank(order + 1)?;
        if next == rank {
            break;
        }
        (order, rank) = (order + 1, next);
    }

    // An exception that belongs to one point is none for the next, so only true ones are left.
    let mut points = vec![first];
    for _ in 0..variety.dimension() {
        points.push(Jets::new(family, &mut random).filter(|jets| jets.order <= order)?);
    }
    let matrices = points.iter().map(|jets| jets.matrix(order));
    let matrices = matrices.collect::<Option<Vec<_>>>()?;
    let common = solve!(|field| {
        let mut common = variety.prime.over(field);
        for (jets, (matrix, by_column)) in points.iter().zip(&matrices) {
            let (leads, mut exceptions) =
                matrix.leads_over(field, &mut matrix.groebner(field, by_column));
            if matrix.rows.rank - leads.len() != rank {
                return None;
            }
            exceptions.extend(jets.bound.exceptions.iter().map(|ideal| ideal.over(field)));
            common = restricted_to_union(&common, &exceptions);
            if common.is_everything() {
                break;
            }
        }
        Some(common)
    });
    Some(Generic::new(rank, [common?]))
}

/// An ideal of the zeros of `ideal` that lie in one of the closed sets.
fn restricted_to_union<K: Field>(ideal: &Submodule<K>, sets: &[Submodule<K>]) -> Submodule<K> {
    let mut union = ideal.with_generators([ideal.algebra.one()]);
    for set in sets {
        union = union.intersect(&ideal.plus(set.generators.iter().cloned()));
    }
    union
}

impl<'a> Jets<'a> {
    /// At a random point; `None` if the symbols have an infinite quotient there.
    fn new(family: &'a Family, random: &mut fastrand::Rng) -> Option<Self> {
        let (algebra, variety) = (&family.rows.algebra, family.variety);
        let derivations = algebra.derivation_variables();
        let mut images = algebra.variables();
        for (variable, image) in images.iter_mut().enumerate() {
            if !derivations.contains(&variable) && !family.parameters.contains(&variable) {
                *image = algebra.add(image, &algebra.integer(random.i64(1..1 << 40)));
            }
        }
        let commuting = algebra.polynomial_ring(algebra.variable_count);
        let mut jets = Jets {
            variety,
            rows: family.rows.substituted(&commuting, &images),
            pairs: algebra.weyl_pairs(),
            parameters: &family.parameters,
            bound: Generic::new(0, []),
            order: 0,
        };

        let (count, rank) = (derivations.len(), family.rows.rank);
        let (by_order, one) = (algebra.order_weight(), Monomial::one(count));
        let symbol = |row: &Operator| jets.derivative(&one, &row.initial_form(&by_order));
        let symbols = jets.rows.generators.iter().map(symbol);
        let ring = Algebra::new(0, count + variety.parameters.len());
        let symbols = Family::over_numbers(variety, Submodule::new(&ring, rank, symbols));
        let leads = symbols.leads(&Order::degrevlex(count));

        let variables: Vec<usize> = (0..count).collect();
        count_standard_monomials(&leads.value, rank, &variables)
            .filter(|count| *count < MOST_COLUMNS.into())?;
        let standard = standard_monomials(&leads.value, rank, count)?;
        let above_standard = standard.iter().map(|monomial| monomial.degree() as i64 + 1);
        let orders = jets
            .rows
            .generators
            .iter()
            .filter_map(|row| row.weight(&by_order));
        jets.order = u32::try_from(above_standard.chain(orders).max()?).ok()?;
        jets.bound = leads.map(|_| standard.len());
        Some(jets)
    }

    /// d^factor * row at the origin, as a polynomial in the derivations and then the parameters.
    fn derivative(&self, factor: &Monomial, row: &Operator) -> Operator {
        let term = |(monomial, coefficient): &(Monomial, _)| {
            let (mut rest, mut coefficient) = (monomial.clone(), Clone::clone(coefficient));
            let mut image = Monomial::one(0).in_component(monomial.component);
            for (&(x, d), &times) in self.pairs.iter().zip(&factor.exponents) {
                let left = times.checked_sub(std::mem::take(&mut rest.exponents[x]))?;
                for k in left + 1..=times {
                    coefficient = Exact.multiply(&coefficient, &Exact.integer(k.into()));
                }
                image
                    .exponents
                    .push(left + std::mem::take(&mut rest.exponents[d]));
            }
            for &parameter in self.parameters {
                image
                    .exponents
                    .push(std::mem::take(&mut rest.exponents[parameter]));
            }
            rest.is_constant().then_some((image, coefficient))
        };
        Operator::sum_of_terms(row.terms().iter().filter_map(term))
    }

    /// The derivatives of the rows up to an order, with a column for each monomial in the
    /// derivations, the greatest first; and the order for its Gröbner basis. `None` if it is large.
    fn matrix(&self, order: u32) -> Option<(Family<'a>, Order)> {
        let (count, rank) = (self.pairs.len(), self.rows.rank);
        let is_low = |monomial: &Monomial| monomial.degree() <= order.into();
        let mut columns = Monomial::staircase(count, rank, MOST_COLUMNS, is_low)?;
        let degrevlex = Order::degrevlex(count);
        columns.sort_by(|a, b| degrevlex.compare(b, a));
        let places: FxHashMap<&Monomial, usize> = columns.iter().zip(0..).collect();
        let to_column = |monomial: &Monomial| {
            let (derivations, parameters) = monomial.exponents.split_at(count);
            let column = Monomial {
                component: monomial.component,
                exponents: derivations.into(),
            };
            Monomial {
                component: places[&column],
                exponents: parameters.into(),
            }
        };

        let derivations: Vec<usize> = self.pairs.iter().map(|&(_, d)| d).collect();
        let mut rows = Vec::new();
        for row in &self.rows.generators {
            let own = row.weight(&Weight::counting(&derivations)).unwrap_or(0);
            let fits = |m: &&Monomial| m.component == 0 && m.degree() as i64 + own <= order.into();
            for factor in columns.iter().filter(fits) {
                checkpoint();
                rows.push(
                    self.derivative(factor, row)
                        .map_monomials(&Exact, to_column),
                );
            }
        }

        let matrix = Submodule::new(self.variety.ring(), columns.len(), rows);
        let mut by_column = Order::degrevlex(0);
        by_column.degree.shifts = columns.iter().map(|m| m.degree() as i64).collect();
        Some((Family::over_numbers(self.variety, matrix), by_column))
    }

    /// At the generic point of the variety.
    fn corank(&self, order: u32) -> Option<usize> {
        let (matrix, by_column) = self.matrix(order)?;
        let pivots = solve!(|field| matrix.leaders(&matrix.groebner(field, &by_column)).len());
        Some(matrix.rows.rank - pivots)
    }
}

//! The local b-function of f = f0 + g, where f0 is weighted homogeneous with an isolated
//! singularity and g has higher weights. It is linear algebra over the parameters.
//!
//! The roots of b(s)/(s + 1) are minus the degrees in L/tL, for the saturation L of the Brieskorn
//! lattice (Malgrange 1975). The class of a form w for f is Σ (-g*dt)^k/k! * w for f0, and the
//! monodromy is semisimple. So the roots are simple, and L is spanned by the homogeneous parts of
//! those sums.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::bfunction::Roots;
use super::family::{Family, Generic};
use super::variety::Variety;
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::explain::{Object, explain};
use crate::field::Exact;
use crate::groebner::standard_monomials;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

/// With more choices of weights than this, the general algorithm takes over.
const MOST_CHOICES: usize = 5000;

/// Degrees are those of forms: `degree` times the degree for which f0 and t weigh 1.
struct Lattice<'a> {
    variety: &'a Variety,
    ring: &'a Algebra,
    weight: Weight,
    /// That of f0.
    degree: i64,
    /// The partial derivatives of f0.
    partials: Vec<Operator>,
    /// The degrees of the forms m*dx, for a basis m of the Milnor algebra of f0.
    spectrum: Vec<i64>,
}

/// The roots of b(s)/(s + 1) at the origin, a singular point of f; `None` if f has no such f0.
pub(super) fn semi_weighted_homogeneous(
    variety: &Variety,
    ring: &Algebra,
    f: &Operator,
) -> Option<Roots> {
    let mut choices = weights_to_try(ring, f).into_iter();
    let lattice = choices.find_map(|weights| Lattice::new(variety, ring, f, weights))?;
    let mut exceptions = Vec::new();
    let lattice = lattice.noting(&mut exceptions);
    let (degree, spectrum) = (lattice.degree, &lattice.spectrum);
    explain!(
        "for the weights {}, the terms of least degree have an isolated singularity",
        Object::list(&lattice.weight.weights)
    );

    // L is larger than the lattice of f0 only in degrees that lie whole steps below the spectrum.
    let lowest = lattice.form_degree(&Monomial::one(ring.variable_count));
    let below = |&top: &i64| {
        (1..)
            .map(move |k| top - k * degree)
            .take_while(|d| *d > lowest)
    };
    let levels: BTreeSet<i64> = spectrum.iter().flat_map(below).collect();
    let series = lattice.exponential(f, levels.last().map_or(0, |last| last - lowest));

    let mut dimensions: FxHashMap<i64, i64> = FxHashMap::default();
    for &level in spectrum {
        *dimensions.entry(level).or_default() += 1;
    }
    for level in levels {
        let gain = lattice.gain(level, &series).noting(&mut exceptions) as i64;
        *dimensions.entry(level).or_default() += gain;
        *dimensions.entry(level + degree).or_default() -= gain;
    }
    explain!("the roots are minus the degrees that generate the saturated Brieskorn lattice");

    let occurring = dimensions.into_iter().filter(|(_, count)| *count > 0);
    let mut roots: Vec<_> = occurring.map(|(d, _)| Rational::new(-d, degree)).collect();
    roots.sort();
    Some(Generic::new(roots, exceptions))
}

/// Positive weights. For each variable x, an isolated f0 has a term x^k or x^k*y, and such terms
/// are tried as the equations of the weights.
fn weights_to_try(ring: &Algebra, f: &Operator) -> BTreeSet<Vec<i64>> {
    let count = ring.variable_count;
    let mut choices: Vec<Vec<&Monomial>> = vec![Vec::new()];
    for x in 0..count {
        let is_near_axis =
            |m: &&Monomial| m.exponents[x] > 0 && m.degree() <= u64::from(m.exponents[x]) + 1;
        let is_least = |m: &&Monomial| f.monomials().all(|other| other == *m || !other.divides(m));
        let terms: Vec<&Monomial> = f
            .monomials()
            .filter(is_near_axis)
            .filter(is_least)
            .collect();
        let longer = choices.iter().flat_map(|chosen| {
            terms
                .iter()
                .map(move |&term| [&chosen[..], &[term]].concat())
        });
        choices = longer.take(MOST_CHOICES).collect();
    }
    choices
        .iter()
        .filter_map(|terms| weights_of(terms))
        .collect()
}

/// The least positive weights for which these monomials have one degree, if they decide that.
fn weights_of(terms: &[&Monomial]) -> Option<Vec<i64>> {
    checkpoint();
    let numbers = Algebra::new(0, 0);
    let column = |entry: &dyn Fn(&Monomial) -> i64| {
        let entries: Vec<_> = terms.iter().map(|m| numbers.integer(entry(m))).collect();
        Operator::from_entries(&entries)
    };
    let mut columns = vec![column(&|_| -1)];
    columns.extend((0..terms.len()).map(|x| column(&|m| m.exponents[x].into())));
    let [relation] = &numbers.linear_relations(&columns)[..] else {
        return None;
    };

    let (_, denominator) = relation.to_polynomial(&numbers)?;
    let denominator = Rational::from(denominator);
    let weight = |k: usize| {
        let whole = relation.entry(k).as_constant()?.as_number()? * &denominator;
        whole
            .to_i64()
            .filter(|weight| (1..1 << 31).contains(weight))
    };
    weight(0)?;
    (1..=terms.len()).map(weight).collect()
}

impl<'a> Lattice<'a> {
    /// `None` if the terms of least weight have no isolated singularity.
    fn new(
        variety: &'a Variety,
        ring: &'a Algebra,
        f: &Operator,
        weights: Vec<i64>,
    ) -> Option<Generic<Self>> {
        let (count, weight) = (ring.variable_count, Weight::new(weights));
        let degree = f.monomials().map(|monomial| weight.of(monomial)).min()?;
        let lowest = f.filter(|monomial| weight.of(monomial) == degree);
        let partials: Vec<_> = (0..count).map(|x| ring.differentiate(&lowest, x)).collect();

        let jacobian = Submodule::ideal(ring, partials.clone());
        let leads = Family::new(variety, &jacobian).leads(&Order::graded(weight.clone()));
        let basis = standard_monomials(&leads.value, 1, count)?;
        let mut lattice = Lattice {
            variety,
            ring,
            weight,
            degree,
            partials,
            spectrum: Vec::new(),
        };
        lattice.spectrum = basis.iter().map(|m| lattice.form_degree(m)).collect();
        Some(leads.map(|_| lattice))
    }

    /// The degree of monomial * dx.
    fn form_degree(&self, monomial: &Monomial) -> i64 {
        self.weight.of(monomial) + self.weight.weights.iter().sum::<i64>()
    }

    /// The monomials whose forms have a degree.
    fn forms(&self, degree: i64) -> Vec<Monomial> {
        let one = Monomial::one(self.ring.variable_count);
        let mut found = vec![(degree - self.form_degree(&one), one)];
        for (x, &weight) in self.weight.weights.iter().enumerate().rev() {
            let mut longer = Vec::new();
            for (left, monomial) in found.into_iter().filter(|(left, _)| *left >= 0) {
                let most = left / weight;
                for exponent in if x == 0 { most } else { 0 }..=most {
                    checkpoint();
                    let power = Monomial::exponent(exponent as u64);
                    longer.push((
                        left - exponent * weight,
                        monomial.clone().with_exponent(x, power),
                    ));
                }
            }
            found = longer;
        }
        let whole = found.into_iter().filter(|(left, _)| *left == 0);
        whole.map(|(_, monomial)| monomial).collect()
    }

    /// The (-g)^k/k! for k = 1, 2, …, without the terms that raise a degree by more than `most`
    /// once they are multiplied by dt^k.
    fn exponential(&self, f: &Operator, most: i64) -> Vec<Operator> {
        let ring = self.ring;
        let excess = |monomial: &Monomial, k: i64| self.weight.of(monomial) - k * self.degree;
        let g = f.filter(|monomial| (1..=most).contains(&excess(monomial, 1)));
        let (mut series, mut power) = (Vec::new(), ring.one());
        for k in 1.. {
            checkpoint();
            let product = ring.multiply(&power, &g).filter(|m| excess(m, k) <= most);
            power = ring.scale(&Rational::new(-1, k).into(), &product);
            if power.is_zero() {
                break;
            }
            series.push(power.clone());
        }
        series
    }

    /// By how much L is larger than the lattice of f0 in one degree.
    ///
    /// Modulo that lattice, the Gauss–Manin system has there the generators dt^k * form for k ≥ 1,
    /// and the relations dt^k * h * ∂f0 = dt^(k - 1) * ∂h.
    fn gain(&self, level: i64, series: &[Operator]) -> Generic<usize> {
        let (ring, degree) = (self.ring, self.degree);
        let lowest = self.form_degree(&Monomial::one(ring.variable_count));
        let reaches = |(power, k): &(&Operator, i64)| {
            let mut degrees = power.monomials().map(|monomial| self.form_degree(monomial));
            degrees.any(|form_degree| form_degree - k * degree <= level)
        };
        let top = series.iter().zip(1..).take_while(reaches).count() as i64;
        if top == 0 {
            return Generic::new(0, []);
        }

        // The degree of a form tells its power of dt.
        let columns = (1..=top).rev().flat_map(|k| self.forms(level + k * degree));
        let places: FxHashMap<Monomial, usize> = columns.zip(0..).collect();
        let row = |sum: &Operator| {
            let in_column = |(monomial, coefficient): &(Monomial, _)| {
                let column = Monomial::one(0).in_component(*places.get(monomial)?);
                Some((column, Clone::clone(coefficient)))
            };
            Operator::from_terms(&Exact, sum.terms().iter().filter_map(in_column))
        };

        let mut rows = Vec::new();
        for (x, partial) in self.partials.iter().enumerate() {
            let shift = level + self.weight.weights[x];
            for h in (0..top).flat_map(|k| self.forms(shift + k * degree)) {
                let h = ring.monomial(h);
                let product = ring.multiply(&h, partial);
                rows.push(row(&ring.subtract(&product, &ring.differentiate(&h, x))));
            }
        }
        for start in lowest..level {
            let part = |(power, k): (&Operator, i64)| {
                power.filter(|monomial| start + self.weight.of(monomial) == level + k * degree)
            };
            let parts: Vec<Operator> = series.iter().zip(1..=top).map(part).collect();
            let sum = ring.sum(&parts);
            for form in self.forms(start) {
                rows.push(row(&ring.multiply(&ring.monomial(form), &sum)));
            }
        }

        let is_above = |&&d: &&i64| (1..=top).any(|k| d == level + k * degree);
        let dimension = self.spectrum.iter().filter(is_above).count();
        let matrix = Submodule::new(&self.variety.scalars(), places.len(), rows);
        let pivots = Family::new(self.variety, &matrix).leads(&Order::degrevlex(0));
        pivots.map(|pivots| dimension + pivots.len() - places.len())
    }
}

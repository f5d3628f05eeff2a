//! Bases of the polynomial and the rational solutions, by Gröbner deformation (Oaku–Takayama–Tsai
//! 2001).
//!
//! For a generic weight each initial form takes monomials to multiples of monomials. The lead of a
//! solution is a monomial that all of them kill, and there are finitely many: their exponents are
//! roots of b-functions. Every other coefficient follows from the higher ones. The algebra is a
//! Weyl algebra without central variables.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::bernstein::{Split, minimal_polynomial};
use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::functors::Twist;
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

/// Tests that order the terms x^a dx^b e_j of operators as [`Monomial`] orders the x^(a - b) e_j,
/// components last.
fn generic_weights<K: Field>(algebra: &Algebra<K>, rank: usize) -> Vec<Weight> {
    let n = algebra.derivations.len();
    let unit = |k| (0..n).map(|i| (i == k).into()).collect::<Vec<_>>();

    let mut weights = vec![algebra.v_weight(&vec![-1; n])];
    weights.extend((1..n).rev().map(|k| algebra.v_weight(&unit(k))));
    weights.push(Weight::default().with_shifts((0..rank as i64).collect()));
    weights
}

/// An equation, with the terms through which it sees the least of the coefficients that it ties
/// together.
struct Equation<'a, K: Field> {
    row: &'a Operator<K>,
    initial: Operator<K>,
}

struct Recursion<'a, K: Field> {
    algebra: &'a Algebra<K>,
    pairs: Vec<(usize, usize)>,
    equations: Vec<Equation<'a, K>>,
}

/// A term x^u e_j of a solution, in the order in which the recursion goes down: u, and then j.
type Place = (Monomial, usize);

impl<'a, K: Field> Recursion<'a, K> {
    fn new(system: &'a Submodule<K>) -> Self {
        let algebra = &system.algebra;
        let weights = generic_weights(algebra, system.rank);
        let equation = |row: &'a Operator<K>| {
            let mut initial = row.clone();
            for weight in &weights {
                initial = initial.initial_form(weight);
            }
            Equation { row, initial }
        };
        Recursion {
            algebra,
            pairs: algebra.weyl_pairs(),
            equations: system.generators.iter().map(equation).collect(),
        }
    }

    /// The terms of the row applied to x^u e_j.
    fn act(
        &self,
        row: &'a Operator<K>,
        (u, j): &Place,
    ) -> impl Iterator<Item = (Monomial, K::Element)> {
        let field = &self.algebra.field;
        let entry = row.terms().iter().filter(move |(m, _)| m.component == *j);
        entry.filter_map(move |(m, coefficient)| {
            checkpoint();
            let mut image = u.clone();
            let mut coefficient = coefficient.clone();
            for &(x, d) in &self.pairs {
                image.exponents[x] = u.exponents[x].checked_sub(m.exponents[d])? + m.exponents[x];
                for k in 0..m.exponents[d] {
                    let falling = field.integer((u.exponents[x] - k).into());
                    coefficient = field.multiply(&coefficient, &falling);
                }
            }
            Some((image, coefficient))
        })
    }

    /// The first equation whose initial form does not kill this term, with the image.
    fn deciding_equation(&'a self, place: &Place) -> Option<(usize, (Monomial, K::Element))> {
        self.equations.iter().enumerate().find_map(|(k, equation)| {
            let terms = self.act(&equation.initial, place);
            let image = Operator::from_terms(&self.algebra.field, terms);
            Some((k, image.terms().first()?.clone()))
        })
    }

    /// The term whose image under the initial form of an equation is a multiple of this monomial.
    fn preimage(&self, equation: usize, image: &Monomial) -> Option<Place> {
        let (lead, _) = &self.equations[equation].initial.terms()[0];
        let mut u = image.clone();
        for &(x, d) in &self.pairs {
            u.exponents[x] =
                (image.exponents[x] + lead.exponents[d]).checked_sub(lead.exponents[x])?;
        }
        Some((u, lead.component))
    }

    /// The only candidate for a solution in which `start` has the coefficient 1, and the other
    /// terms that no equation decides have 0. It comes with what each equation leaves of it.
    fn descend(&'a self, start: &Place) -> (Operator<K>, Operator<K>) {
        let field = &self.algebra.field;
        let mut left_over: Vec<FxHashMap<Monomial, K::Element>> =
            vec![FxHashMap::default(); self.equations.len()];
        let mut waiting = BTreeSet::from([start.clone()]);
        let mut terms = Vec::new();

        while let Some(place) = waiting.pop_last() {
            let coefficient = match self.deciding_equation(&place) {
                _ if place == *start => field.one(),
                Some((k, (image, factor))) if left_over[k].contains_key(&image) => {
                    field.negate(&field.multiply(&left_over[k][&image], &field.inverse(&factor)))
                }
                _ => continue,
            };

            for (k, equation) in self.equations.iter().enumerate() {
                for (image, factor) in self.act(equation.row, &place) {
                    let known = left_over[k].remove(&image);
                    let contribution = field.multiply(&coefficient, &factor);
                    let sum = field.add(&known.clone().unwrap_or_default(), &contribution);
                    if known.is_none() {
                        waiting.extend(self.preimage(k, &image).filter(|lower| *lower < place));
                    }
                    if !field.is_zero(&sum) {
                        left_over[k].insert(image, sum);
                    }
                }
            }
            terms.push((place.0.in_component(place.1), coefficient));
        }

        let in_component = |(k, sums): (usize, FxHashMap<Monomial, _>)| {
            sums.into_iter().map(move |(m, c)| (m.in_component(k), c))
        };
        let left_over = left_over.into_iter().enumerate().flat_map(in_component);
        let candidate = Operator::from_terms(field, terms);
        (candidate, Operator::from_terms(field, left_over))
    }

    /// For each coordinate, a polynomial that vanishes at its exponent in every x^u e_j that all
    /// initial forms kill.
    fn exponent_bounds(&self, component: usize) -> Vec<Split<K>> {
        let ring = self.algebra.polynomial_ring(self.pairs.len());
        let falling = |(monomial, coefficient): &(Monomial, K::Element)| {
            let mut product = ring.constant(coefficient.clone());
            for (i, &(_, d)) in self.pairs.iter().enumerate() {
                for k in 0..monomial.exponents[d] {
                    let factor = ring.subtract(&ring.variable(i), &ring.integer(k.into()));
                    product = ring.multiply(&factor, &product);
                }
            }
            product
        };
        let distraction = self.equations.iter().map(|equation| {
            let form = equation.initial.entry(component);
            ring.sum(&form.terms().iter().map(falling).collect::<Vec<_>>())
        });
        let mut basis = Submodule::ideal(&ring, distraction).default_groebner();

        let bound = |theta| {
            let coefficients = minimal_polynomial(&ring, &mut basis, &theta, &ring.one());
            Split::new(&ring.field, coefficients)
        };
        ring.variables().into_iter().map(bound).collect()
    }
}

/// The rows of a standard basis for the generic weights that have minimal leads.
fn generic_basis<K: Field>(module: &Submodule<K>) -> Submodule<K> {
    let weights = generic_weights(&module.algebra, module.rank);
    let ties = Order::degrevlex(module.algebra.variable_count);
    let order = weights.into_iter().rev().fold(ties, Order::after);

    let mut basis = module.standard_basis(&order);
    basis.sort_by_key(|(lead, _)| lead.degree());
    let is_minimal = |&k: &usize| !basis[..k].iter().any(|(lead, _)| lead.divides(&basis[k].0));
    let minimal = (0..basis.len()).filter(is_minimal);
    module.with_generators(minimal.map(|k| basis[k].1.clone()))
}

/// The monomials whose exponent in each coordinate is a root of its bound.
fn monomials_at_roots(algebra: &Algebra<Exact>, bounds: &[Split<Exact>]) -> Vec<Monomial> {
    let mut monomials = vec![Monomial::one(algebra.variable_count)];
    for (b, (x, _)) in bounds.iter().zip(algebra.weyl_pairs()) {
        let mut roots = b.rational_roots(algebra);
        roots.retain(|root| root.is_integer() && !root.is_negative());
        roots.dedup();

        for u in std::mem::take(&mut monomials) {
            for root in &roots {
                checkpoint();
                let exponent = root.to_i64().map_or(u64::MAX, i64::unsigned_abs);
                monomials.push(u.clone().with_exponent(x, Monomial::exponent(exponent)));
            }
        }
    }
    monomials
}

/// A basis in reduced echelon form, for a module of finite rank. A solution is the row of the
/// generators' values.
pub fn polynomial_solutions(module: &Submodule<Exact>) -> Vec<Operator<Exact>> {
    let _stage = stage("polynomial solutions");
    let (system, bounds): (Submodule<Exact>, Vec<Vec<Split<Exact>>>) = solve!(|field| {
        let system = generic_basis(&module.over(field));
        let recursion = Recursion::new(&system);
        let bounds = (0..system.rank).map(|j| recursion.exponent_bounds(j));
        let bounds: Vec<_> = bounds.collect();
        (system, bounds)
    });

    let mut candidates: Vec<Place> = Vec::new();
    for (component, bounds) in bounds.iter().enumerate() {
        let monomials = monomials_at_roots(&module.algebra, bounds);
        candidates.extend(monomials.into_iter().map(|u| (u, component)));
    }
    let term = |(u, j): &Place| u.clone().in_component(*j);
    explain!(
        "a Gröbner basis for a generic weight (-w, w) is {}",
        system.shown(&system.generators)
    );
    explain!(
        "by the indicial equations, a solution can start only with {}",
        system.shown_monomials(&candidates.iter().map(term).collect::<Vec<_>>())
    );
    explain!("the equations fix the lower terms from the first, and what is left over must cancel");

    // Rows with all the leads of a module need not generate it, as the order is no well-order.
    let is_missing = |row: &&Operator<Exact>| !row.is_zero() && !system.generators.contains(row);
    let system = system.plus(module.generators.iter().filter(is_missing).cloned());

    solve!(|field| {
        let system = system.over(field);
        let algebra = &system.algebra;
        let recursion = Recursion::new(&system);

        let is_free = |place: &&Place| recursion.deciding_equation(place).is_none();
        let free = candidates.iter().filter(is_free);
        let (rows, left_over): (Vec<_>, Vec<_>) =
            free.map(|place| recursion.descend(place)).unzip();

        let cancelling = algebra.linear_relations(&left_over);
        algebra.span_basis(&algebra.multiply_matrices(&cancelling, &rows))
    })
}

/// The numerators of a basis of the solutions with poles only on these irreducible polynomials, and
/// their common denominator. The module is holonomic.
///
/// If a solution has a pole of order k on f, then k - 1 is a root of the b-function of f on the
/// module.
pub fn rational_solutions(
    module: &Submodule<Exact>,
    poles: &[Operator<Exact>],
) -> Result<(Vec<Operator<Exact>>, Operator<Exact>)> {
    let _stage = stage("rational solutions");
    let algebra = &module.algebra;
    let mut twisted = module.clone();
    let mut denominator = algebra.one();
    for f in poles {
        if let Some((_, root @ 0..)) = (Twist { module, f }).integer_roots()? {
            let module = &twisted;
            twisted = Twist { module, f }.at(&Exact.integer(root + 1));
            let power = algebra.power(f, Monomial::exponent(root as u64 + 1));
            denominator = algebra.multiply(&denominator, &power);
        }
    }

    explain!(
        "these roots bound the poles: every solution is a polynomial over {}",
        algebra.shown(&denominator)
    );
    Ok((polynomial_solutions(&twisted), denominator))
}

/// The irreducible polynomials on which a solution can have poles: the hypersurfaces in the
/// singular locus.
pub fn possible_poles(module: &Submodule<Exact>) -> Vec<Operator<Exact>> {
    let symbols = module.algebra.derivation_variables();
    let locus: Submodule = solve!(|field| {
        let characteristic = module.over(field).characteristic_ideal();
        characteristic.projective_elimination(&symbols)
    });

    let ring = &locus.algebra;
    let cleared = locus
        .generators
        .iter()
        .map(|g| ring.clear_denominators(g).0);
    let Some(common) = cleared.reduce(|common, next| common.gcd(&next)) else {
        return Vec::new();
    };
    let factors = ring.factor(&ring.gather_parameters(&common));
    factors.into_iter().map(|(factor, _)| factor).collect()
}

//! Gröbner bases and normal forms in a rational Weyl algebra, by linear algebra at points
//! (Ohara–Takayama 2015).
//!
//! Derivations act on the coordinates, so these cannot be given values in Buchberger's algorithm.
//! But the rows d^a * g can be formed first, and then evaluated. Let V(N) be the span of those of
//! order at most N, and let V(N) and V(N + 1) have the same part W of order at most q. Then W holds
//! each derivative of its members that has order at most q. If it holds the generators too, its
//! leads are those of the submodule in each of two cases:
//!
//! - The S-pairs of its least leads have order at most q. They lie in W, and so reduce to zero.
//! - Every monomial of order q is a lead. The derivations act on the quotient by W and commute
//!   there.
//!
//! All spans are taken at a random point modulo each of four primes.

mod elimination;
mod rows;
#[cfg(test)]
mod tests;
mod trace;

use std::time::Duration;

use elimination::Elimination;
use rows::Rows;
pub use trace::Trace;

use crate::control::{Rival, checkpoint, race, stage};
use crate::field::{Exact, Field, Scalar};
use crate::modular::matrix::cut;
use crate::modular::{
    Batch, Grading, Homogeneity, Residue, Residues, Sampler, in_some_round, rebuild_graded,
};
use crate::weyl::{Action, Monomial, Operator, Submodule};

/// The time for which the exact route runs alone.
const HEAD_START: Duration = Duration::from_millis(4);

/// The echelon form of the rows up to an order that shows all leads.
pub struct Macaulay<'a> {
    pub rival: &'a Rival<'a>,
    system: &'a Submodule,
    rows: Rows,
    generic: Elimination,
    /// Minimal, and ascending in the default order.
    pub leads: Vec<Monomial>,
}

impl<'a> Macaulay<'a> {
    /// `None` if the matrices grow too large. The algebra must pass [`is_served`].
    pub fn new(system: &'a Submodule, field: &Residues, rival: &'a Rival<'a>) -> Option<Self> {
        let _stage = stage("Macaulay matrix");
        let count = system.algebra.field_variable_count;
        let random = &mut field.generator();
        let point: Vec<Residue> = (0..count).map(|_| field.draw(random)).collect();
        let mut macaulay = Macaulay {
            rival,
            system,
            rows: Rows::new(system),
            generic: Elimination::new(field, point, None),
            leads: Vec::new(),
        };

        let highest = macaulay.rows.highest_order();
        loop {
            let order = macaulay.generic.orders_done;
            let mut new_leads = macaulay.generic.add_order(&mut macaulay.rows, rival)?;
            new_leads.sort_unstable();
            let monomial = |&column: &u32| &macaulay.rows.monomials[column as usize];
            let changed_from = new_leads
                .first()
                .map_or(order, |lead| monomial(lead).degree());

            for lead in new_leads.iter().map(monomial) {
                if !macaulay.leads.iter().any(|known| known.divides(lead)) {
                    macaulay.leads.retain(|known| !lead.divides(known));
                    macaulay.leads.push(lead.clone());
                }
            }
            if changed_from > highest && macaulay.shows_all_leads(changed_from - 1) {
                let Macaulay { rows, leads, .. } = &mut macaulay;
                leads.sort_by_key(|lead| rows.column(lead));
                return Some(macaulay);
            }
        }
    }

    /// Whether one of the two cases holds, given that the part of order at most q is stable.
    fn shows_all_leads(&self, q: u64) -> bool {
        let leads: Vec<&Monomial> = self
            .leads
            .iter()
            .filter(|lead| lead.degree() <= q)
            .collect();
        let is_lead = |monomial: &Monomial| leads.iter().any(|lead| lead.divides(monomial));
        if self.rows.of_order(q).iter().all(is_lead) {
            return true;
        }

        let is_settled = |a: &Monomial, b: &Monomial| {
            checkpoint();
            let lcm = a.lcm(b);
            let is_link = |c: &&Monomial| c.divides(&lcm) && a.lcm(c) != lcm && b.lcm(c) != lcm;
            a.component != b.component || lcm.degree() <= q || leads.iter().any(is_link)
        };
        (0..leads.len()).all(|i| (0..i).all(|j| is_settled(leads[i], leads[j])))
    }

    /// Those for which the system and the targets are homogeneous, and so their normal forms. All
    /// field variables but `variables` get the weight zero.
    pub fn gradings(&self, targets: &[Operator], variables: &[usize]) -> Vec<Grading> {
        let Submodule {
            algebra,
            rank,
            generators,
        } = self.system;
        let count = algebra.field_variable_count;
        let mut homogeneity = Homogeneity::new(count, *rank);

        let zero = vec![0; rank + count];
        for variable in (0..count).filter(|v| !variables.contains(v)) {
            let mut weight = zero.clone();
            weight[rank + variable] = 1;
            homogeneity.require_equal([&zero, &weight]);
        }

        for row in generators.iter().chain(targets) {
            let mut weights = Vec::new();
            for (monomial, coefficient) in row.terms() {
                let mut weight = homogeneity.weight_of(coefficient);
                weight[monomial.component] += 1;
                for (&x, &order) in self.rows.coordinates.iter().zip(&monomial.exponents) {
                    weight[rank + x] -= i64::from(order);
                }
                weights.push(weight);
            }
            homogeneity.require_equal(&weights);
        }
        homogeneity.gradings(variables)
    }

    /// The primes of the elimination.
    pub fn batch(&self) -> Batch {
        Batch(self.generic.field.clone())
    }

    /// The way to the normal forms of some rows.
    pub fn trace(&mut self, targets: &[Operator]) -> Option<Trace> {
        let _stage = stage("Macaulay matrix");
        loop {
            if let Some(trace) = self.generic.trace(&self.rows, targets, &self.leads) {
                return Some(trace);
            }
            self.generic.add_order(&mut self.rows, self.rival)?;
        }
    }

    /// After [`Macaulay::trace`], another way that divides by nothing which vanishes where some
    /// variables have given values. `None` if rows of about the same order give none.
    pub fn trace_at(&mut self, targets: &[Operator], fixed: &[(usize, Scalar)]) -> Option<Trace> {
        let _stage = stage("Macaulay matrix");

        // Two lanes lie on the subspace, and show which pivots may be used. The other two do not,
        // and show which entries are zero everywhere.
        let field = &self.generic.field;
        let mut point = self.generic.point.clone();
        for (variable, value) in fixed {
            point[*variable].0[..2].copy_from_slice(&field.embed(value).0[..2]);
        }

        let mut special = Elimination::new(field, point, Some(self.leads.clone()));
        while special.orders_done <= self.generic.orders_done {
            special.add_order(&mut self.rows, self.rival)?;
            if let Some(trace) = special.trace(&self.rows, targets, &self.leads) {
                return Some(trace);
            }
        }
        None
    }
}

/// Whether every variable is a derivation that acts on the coefficients.
fn is_served(system: &Submodule) -> bool {
    let algebra = &system.algebra;
    let mut actions = algebra
        .derivations
        .iter()
        .map(|derivation| derivation.action);
    algebra.is_rational()
        && algebra.derivations.len() == algebra.variable_count
        && actions.all(|action| matches!(action, Action::DifferentiateCoefficients(_)))
}

/// Races the exact route with one that reads its answer from the Macaulay matrix, where that
/// serves.
pub fn solve<T>(
    system: &Submodule,
    exact: impl Fn() -> T,
    read: impl Fn(&mut Macaulay) -> Option<T>,
) -> T {
    if !is_served(system) {
        return exact();
    }
    race(HEAD_START, exact, |rival| {
        in_some_round(|batch| read(&mut Macaulay::new(system, &batch.0, rival)?))?
    })
}

/// The leads for the default order, ascending.
pub fn leads(system: &Submodule, exact: impl Fn() -> Vec<Monomial>) -> Vec<Monomial> {
    solve(system, exact, |macaulay| Some(macaulay.leads.clone()))
}

pub fn contains_all(system: &Submodule, rows: &[Operator], exact: impl Fn() -> bool) -> bool {
    solve(system, exact, |macaulay| {
        Some(macaulay.trace(rows)?.supports.iter().all(Vec::is_empty))
    })
}

pub fn normal_forms(
    system: &Submodule,
    rows: &[Operator],
    exact: impl Fn() -> Vec<Operator>,
) -> Vec<Operator> {
    solve(system, exact, |macaulay| {
        rebuild_normal_forms(macaulay, rows)
    })
}

/// For the default order.
pub fn reduced_basis(system: &Submodule, exact: impl Fn() -> Vec<Operator>) -> Vec<Operator> {
    let algebra = &system.algebra;
    solve(system, exact, |macaulay| {
        let leads = macaulay.leads.iter().cloned();
        let leads: Vec<Operator> = leads.map(|lead| algebra.monomial(lead)).collect();
        let tails = rebuild_normal_forms(macaulay, &leads)?;
        let pairs = leads.iter().zip(&tails);
        Some(
            pairs
                .map(|(lead, tail)| algebra.subtract(lead, tail))
                .collect(),
        )
    })
}

fn rebuild_normal_forms(macaulay: &mut Macaulay, rows: &[Operator]) -> Option<Vec<Operator>> {
    let trace = macaulay.trace(rows)?;
    let black_box = |batch: &Batch| -> Sampler {
        let replay = trace.over(batch);
        Box::new(move |point| replay(point).concat())
    };
    let count = macaulay.generic.point.len();
    let variables = trace.variables();
    let gradings = macaulay.gradings(rows, &variables);
    let coefficients = rebuild_graded(&variables, count, &gradings, macaulay.rival, &black_box)?;

    let lengths: Vec<usize> = trace.supports.iter().map(Vec::len).collect();
    let operator = |(support, coefficients): (&Vec<Monomial>, Vec<Scalar>)| {
        Operator::from_terms(&Exact, support.iter().cloned().zip(coefficients))
    };
    Some(
        trace
            .supports
            .iter()
            .zip(cut(coefficients, &lengths))
            .map(operator)
            .collect(),
    )
}

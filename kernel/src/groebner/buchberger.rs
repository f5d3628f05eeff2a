//! Buchberger's algorithm as a textbook has it, for `explain`: the matrices of the real engine
//! teach nothing.

use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar};
use crate::weyl::{Monomial, Operator, Order, Submodule};

/// Past these, nobody would follow the steps.
const MOST_MEMBERS: usize = 10;
const MOST_TERMS: usize = 30;
const MOST_REDUCTION_STEPS: usize = 100;

/// Its lead has the coefficient 1.
struct Member {
    lead: Monomial,
    row: Operator<Exact>,
}

struct Run<'a> {
    module: &'a Submodule<Exact>,
    order: &'a Order,
    members: Vec<Member>,
}

/// The reduced basis by ascending lead. `None` for an order that is no well-order, and when the
/// work outgrows a page.
pub fn explained_basis(module: &Submodule<Exact>, order: &Order) -> Option<Vec<Operator<Exact>>> {
    if !order.is_well_order() {
        explain!(
            "a weight is negative, so reduction need not end: the F4 engine works in the homogenised algebra"
        );
        return None;
    }
    let _stage = stage("Buchberger's algorithm");
    let basis = Run {
        module,
        order,
        members: Vec::new(),
    }
    .complete();
    if basis.is_none() {
        explain!(
            "this grows too large to follow, so the F4 engine starts afresh and reduces many S-pairs at once"
        );
    }
    basis
}

impl Run<'_> {
    fn complete(mut self) -> Option<Vec<Operator<Exact>>> {
        let (module, algebra) = (self.module, &self.module.algebra);
        module
            .generators
            .iter()
            .filter(|row| !row.is_zero())
            .try_for_each(|row| self.admit(row))?;
        let (mut pairs, mut paired): (Vec<(Monomial, usize, usize)>, _) = (Vec::new(), 0);
        loop {
            for (j, new) in self.members.iter().enumerate().skip(paired) {
                let partners = self.members[..j]
                    .iter()
                    .zip(0..)
                    .filter(|(old, _)| old.lead.component == new.lead.component);
                pairs.extend(partners.map(|(old, i)| (old.lead.lcm(&new.lead), i, j)));
            }
            paired = self.members.len();
            // The least common multiple that is least comes first.
            let Some(next) =
                (0..pairs.len()).min_by(|&a, &b| self.order.compare(&pairs[a].0, &pairs[b].0))
            else {
                break;
            };
            let (multiple, i, j) = pairs.remove(next);
            let [left, right] =
                [i, j].map(|k| algebra.monomial(multiple.over(&self.members[k].lead)));
            let pair = algebra.subtract(
                &algebra.multiply(&left, &self.members[i].row),
                &algebra.multiply(&right, &self.members[j].row),
            );
            explain!(
                "S(g{}, g{}) = {}*g{} - {}*g{} = {}",
                i + 1,
                j + 1,
                algebra.shown(&left),
                i + 1,
                algebra.shown(&right),
                j + 1,
                module.shown(std::slice::from_ref(&pair))
            );
            let remainder = self.reduce(pair, |_| true)?;
            if !remainder.is_zero() {
                self.admit(&remainder)?;
            }
        }
        explain!("every S-pair now reduces to zero, so these are a Gröbner basis");
        self.reduced()
    }

    fn lead<'a>(
        &self,
        terms: impl Iterator<Item = &'a (Monomial, Scalar)>,
    ) -> Option<(Monomial, Scalar)> {
        terms.max_by(|a, b| self.order.compare(&a.0, &b.0)).cloned()
    }

    fn admit(&mut self, row: &Operator<Exact>) -> Option<()> {
        let fits = self.members.len() < MOST_MEMBERS && row.terms().len() <= MOST_TERMS;
        let (lead, coefficient) = self.lead(row.terms().iter()).filter(|_| fits)?;
        let (module, row) = (
            self.module,
            self.module.algebra.scale(&Exact.inverse(&coefficient), row),
        );
        explain!(
            "g{} = {}, with the lead {}",
            self.members.len() + 1,
            module.shown(std::slice::from_ref(&row)),
            module.shown_monomials(std::slice::from_ref(&lead))
        );
        self.members.push(Member { lead, row });
        Some(())
    }

    /// The remainder by the members whose places pass a test.
    fn reduce(
        &self,
        mut row: Operator<Exact>,
        may_use: impl Fn(usize) -> bool,
    ) -> Option<Operator<Exact>> {
        let algebra = &self.module.algebra;
        let divisor = |monomial: &Monomial| {
            (0..self.members.len()).find(|&k| may_use(k) && self.members[k].lead.divides(monomial))
        };
        for _ in 0..MOST_REDUCTION_STEPS {
            checkpoint();
            let reducible = row
                .terms()
                .iter()
                .filter(|(monomial, _)| divisor(monomial).is_some());
            let Some((monomial, coefficient)) = self.lead(reducible) else {
                return Some(row);
            };
            let k = divisor(&monomial).filter(|_| row.terms().len() <= MOST_TERMS)?;
            let factor = algebra.term(monomial.over(&self.members[k].lead), coefficient);
            row = algebra.subtract(&row, &algebra.multiply(&factor, &self.members[k].row));
            explain!(
                "  minus ({})*g{} leaves {}",
                algebra.shown(&factor),
                k + 1,
                self.module.shown(std::slice::from_ref(&row))
            );
        }
        None
    }

    fn reduced(&self) -> Option<Vec<Operator<Exact>>> {
        let members = &self.members;
        let mut kept: Vec<usize> = Vec::new();
        let mut ascending: Vec<usize> = (0..members.len()).collect();
        ascending.sort_by(|&a, &b| self.order.compare(&members[a].lead, &members[b].lead));
        for k in ascending {
            match kept
                .iter()
                .find(|&&other| members[other].lead.divides(&members[k].lead))
            {
                Some(other) => explain!(
                    "g{} is not needed: the lead of g{} divides its lead",
                    k + 1,
                    other + 1
                ),
                None => kept.push(k),
            }
        }
        let tidy = |&k: &usize| {
            let others = |other: usize| other != k && kept.contains(&other);
            if members[k].row.monomials().any(|m| {
                kept.iter()
                    .any(|&other| others(other) && members[other].lead.divides(m))
            }) {
                explain!("the lower terms of g{} can be reduced:", k + 1);
            }
            self.reduce(members[k].row.clone(), others)
        };
        kept.iter().map(tidy).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weyl::testing::{Named, random_row};

    #[test]
    fn it_agrees_with_the_engine() {
        let (random, mut finished) = (&mut fastrand::Rng::with_seed(9), 0);
        for round in 0..300 {
            let algebra = Named::new(["x y z", "x dx", "x y dx dy"][round % 3]).algebra;
            let order = [Order::degrevlex, Order::lex][round % 2](algebra.variable_count);
            let rank = random.usize(1..=2);
            let module = Submodule::new(
                &algebra,
                rank,
                [0; 2].map(|_| random_row(random, &algebra, rank, 2, 3)),
            );
            if let Some(basis) = explained_basis(&module, &order) {
                assert_eq!(basis, module.reduced_basis(&order), "{module:?}");
                finished += 1;
            }
        }
        assert!(finished > 150, "{finished}");
    }
}

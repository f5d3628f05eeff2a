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

struct Pair {
    lcm: Monomial,
    members: [usize; 2],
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
            "a weight is negative, so reduction need not end: \
             the F4 engine works in the homogenised algebra"
        );
        return None;
    }

    let _stage = stage("Buchberger's algorithm");
    let run = Run {
        module,
        order,
        members: Vec::new(),
    };
    let basis = run.complete();
    if basis.is_none() {
        explain!(
            "this grows too large to follow, so the F4 engine starts afresh \
             and reduces many S-pairs at once"
        );
    }
    basis
}

impl Run<'_> {
    fn complete(mut self) -> Option<Vec<Operator<Exact>>> {
        let mut pairs = Vec::new();
        for row in self.module.generators.iter().filter(|row| !row.is_zero()) {
            self.admit(row)?;
            pairs.extend(self.newest_pairs());
        }

        while let Some(pair) = self.take_least(&mut pairs) {
            let remainder = self.reduce(self.s_polynomial(&pair), |_| true)?;
            if !remainder.is_zero() {
                self.admit(&remainder)?;
                pairs.extend(self.newest_pairs());
            }
        }

        explain!("every S-pair now reduces to zero, so these are a Gröbner basis");
        self.reduced()
    }

    /// The last member with each earlier one in its component.
    fn newest_pairs(&self) -> impl Iterator<Item = Pair> {
        let j = self.members.len() - 1;
        let lead = |k: usize| &self.members[k].lead;
        let partners = (0..j).filter(move |&i| lead(i).component == lead(j).component);
        partners.map(move |i| Pair {
            lcm: lead(i).lcm(lead(j)),
            members: [i, j],
        })
    }

    /// The least common multiple that is least comes first.
    fn take_least(&self, pairs: &mut Vec<Pair>) -> Option<Pair> {
        let by_lcm = |&a: &usize, &b: &usize| self.order.compare(&pairs[a].lcm, &pairs[b].lcm);
        let least = (0..pairs.len()).min_by(by_lcm)?;
        Some(pairs.remove(least))
    }

    fn s_polynomial(&self, pair: &Pair) -> Operator<Exact> {
        let algebra = &self.module.algebra;
        let [i, j] = pair.members;
        let cofactor = |k: usize| algebra.monomial(pair.lcm.over(&self.members[k].lead));
        let [left, right] = [i, j].map(cofactor);

        let difference = algebra.subtract(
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
            self.module.shown(std::slice::from_ref(&difference))
        );
        difference
    }

    fn lead<'a>(
        &self,
        terms: impl Iterator<Item = &'a (Monomial, Scalar)>,
    ) -> Option<(Monomial, Scalar)> {
        terms.max_by(|a, b| self.order.compare(&a.0, &b.0)).cloned()
    }

    fn admit(&mut self, row: &Operator<Exact>) -> Option<()> {
        if self.members.len() >= MOST_MEMBERS || row.terms().len() > MOST_TERMS {
            return None;
        }

        let module = self.module;
        let (lead, coefficient) = self.lead(row.terms().iter())?;
        let row = module.algebra.scale(&Exact.inverse(&coefficient), row);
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
            let reducible = row.terms().iter().filter(|(m, _)| divisor(m).is_some());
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
            let divides = |&&other: &&usize| members[other].lead.divides(&members[k].lead);
            match kept.iter().find(divides) {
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
            let is_reducible = |m: &Monomial| {
                let divides = |&other: &usize| other != k && members[other].lead.divides(m);
                kept.iter().any(divides)
            };
            if members[k].row.monomials().any(is_reducible) {
                explain!("the lower terms of g{} can be reduced:", k + 1);
            }
            self.reduce(members[k].row.clone(), others)
        };
        kept.iter().map(tidy).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::control::testing::seeded;
    use crate::weyl::testing::{Named, submodules};

    fn two_rows() -> impl Strategy<Value = Submodule> {
        let names = select(vec!["x y z", "x dx", "x y dx dy"]);
        (names, 1..=2usize).prop_flat_map(|(names, rank)| {
            submodules(&Named::new(names).algebra, rank, 2..=2, 2, 3)
        })
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn it_agrees_with_the_engine(module in two_rows(), is_lex: bool) {
            let count = module.algebra.variable_count;
            let order = if is_lex { Order::lex(count) } else { Order::degrevlex(count) };

            let basis = explained_basis(&module, &order);
            prop_assume!(basis.is_some());
            prop_assert_eq!(basis, Some(module.reduced_basis(&order)));
        }
    }
}

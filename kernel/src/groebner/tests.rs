//! The engine against a plain Buchberger algorithm over Q.

use super::weighted::Homogenized;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Residues, lift_from, solve};
use crate::weyl::testing::{Named, random_row};
use crate::weyl::{Action, Algebra, Monomial, Operator, Order, Submodule, Weight};

struct Buchberger<'a>(&'a Algebra<Exact>, &'a Order);

impl Buchberger<'_> {
    fn lead(&self, row: &Operator<Exact>) -> (Monomial, Scalar) {
        row.terms()
            .iter()
            .max_by(|a, b| self.1.compare(&a.0, &b.0))
            .unwrap()
            .clone()
    }

    /// The left multiple of a row with this leading term.
    fn multiple(
        &self,
        row: &Operator<Exact>,
        monomial: &Monomial,
        coefficient: &Scalar,
    ) -> Operator<Exact> {
        let (lead, divisor) = self.lead(row);
        self.0.multiply(
            &self.0.term(
                monomial.over(&lead),
                Exact.multiply(coefficient, &Exact.inverse(&divisor)),
            ),
            row,
        )
    }

    fn reduce(&self, mut row: Operator<Exact>, basis: &[Operator<Exact>]) -> Operator<Exact> {
        let mut remainder = Operator::zero();
        while !row.is_zero() {
            let (monomial, coefficient) = self.lead(&row);
            if let Some(divisor) = basis.iter().find(|g| self.lead(g).0.divides(&monomial)) {
                row = self
                    .0
                    .subtract(&row, &self.multiple(divisor, &monomial, &coefficient));
            } else {
                row = row.filter(|other| *other != monomial);
                remainder = self.0.add(&remainder, &self.0.term(monomial, coefficient));
            }
        }
        remainder
    }

    /// The reduced basis, or `None` if it is too much work for a quick test.
    fn basis(&self, generators: &[Operator<Exact>]) -> Option<Vec<Operator<Exact>>> {
        let (mut basis, mut waiting, one) = (Vec::new(), generators.to_vec(), Exact.one());
        while let Some(next) = (0..waiting.len()).min_by_key(|&k| waiting[k].weight(&self.1.degree))
        {
            let row = self.reduce(waiting.swap_remove(next), &basis);
            if row.is_zero() {
                continue;
            }
            if basis.len() > 14 || row.terms().len() > 25 {
                return None;
            }
            let lead = self.lead(&row).0;
            for other in basis
                .iter()
                .filter(|other| self.lead(other).0.component == lead.component)
            {
                let lcm = lead.lcm(&self.lead(other).0);
                waiting.push(self.0.subtract(
                    &self.multiple(&row, &lcm, &one),
                    &self.multiple(other, &lcm, &one),
                ));
            }
            basis.push(self.multiple(&row, &lead, &one));
        }
        basis.sort_by(|a, b| self.1.compare(&self.lead(a).0, &self.lead(b).0));
        let reduced = (0..basis.len()).filter(|&k| {
            !basis[..k]
                .iter()
                .any(|g| self.lead(g).0.divides(&self.lead(&basis[k]).0))
        });
        Some(
            reduced
                .map(|k| self.reduce(basis[k].clone(), &basis[..k]))
                .collect(),
        )
    }
}

fn random_order(random: &mut fastrand::Rng, count: usize, rank: usize) -> Order {
    let ties = match random.u8(..4) {
        0 => Order::lex(count),
        1 => Order::deglex(count),
        2 => Order::degrevlex(count).after_block(&[count - 1, 0], rank),
        _ => Order::graded(Weight::new((0..count).map(|_| random.i64(1..4)).collect())),
    };
    let weight = Weight::new((0..count).map(|_| random.i64(0..3)).collect());
    if random.bool() {
        ties
    } else {
        ties.after(weight.with_shifts((0..rank).map(|_| random.i64(-2..3)).collect()))
    }
}

#[test]
fn the_engine_agrees_with_buchberger() {
    let random = &mut fastrand::Rng::with_seed(5);
    let mut shift = Named::new("x s dx").algebra;
    shift.push_derivation(Action::Shift(1));
    let algebras = [
        Named::new("x y z").algebra,
        Named::new("x y dx dy").algebra,
        Named::new("x s dx").algebra,
        shift,
    ];
    let mut compared = 0;
    for trial in 0..600 {
        let (algebra, rank) = (&algebras[trial % 4], random.usize(1..=2));
        let rows = (0..random.usize(2..=3))
            .map(|_| random_row(random, algebra, rank, 2 + trial % 3 / 2, 3));
        let mut input = Submodule::new(algebra, rank, rows);
        let mut order = random_order(random, algebra.variable_count, rank);
        if trial % 5 == 0 {
            let mut weights = vec![0; algebra.variable_count];
            for (x, d) in algebra.weyl_pairs() {
                (weights[x], weights[d]) = [(-1, 1), (2, -2), (-1, 2)][random.usize(..3)];
            }
            let homogenized = Homogenized::new(algebra, &order.degree);
            let rows = input
                .generators
                .iter()
                .map(|row| homogenized.homogenize(row));
            input = Submodule::new(&homogenized.algebra, rank, rows);
            order = homogenized.order(&order.after(Weight::new(weights)));
        }
        let Some(expected) = Buchberger(&input.algebra, &order).basis(&input.generators) else {
            continue;
        };
        assert_eq!(
            solve!(|field| input.over(field).groebner(&order).elements()),
            expected,
            "{input:?} {order:?}"
        );
        assert_eq!(input.groebner(&order).elements(), expected);
        compared += 1;
    }
    assert!(compared > 400, "only {compared} inputs were small enough");
}

#[test]
fn exponents_outgrow_their_fields_unseen() {
    let ring = Named::new("a b c x y z w");
    let ideal = ring.ideal("a - b^20, b - c^20, c - x^20, x - y^20, y - z^20, z - w^20");
    let basis = solve!(|field| ideal.over(field).groebner(&Order::lex(7)).elements());
    assert_eq!(basis[5], ring.parse("a - w^64000000"));
}

#[test]
fn unlucky_primes_are_left_behind() {
    let ring = Named::new("x dx");
    let unlucky = [101, 103, 107, 109];
    // The difference of the generators vanishes modulo one of those primes, and then modulo three.
    for (text, expected) in [
        ("x*dx - 1, x*dx - 102", "1"),
        ("dx + x + 1, dx + 1113122*x + 1", "1"),
        ("101*dx - 1", "dx - 1/101"),
    ] {
        let ideal = ring.ideal(text);
        let rounds = [Residues::new(unlucky, 0)]
            .into_iter()
            .chain(Residues::rounds(0));
        let basis = lift_from(rounds, &|field| {
            ideal.over(field).default_groebner().elements()
        });
        assert_eq!(basis, Some(vec![ring.parse(expected)]));
    }
}

#[test]
fn syzygies_annihilate_their_rows() {
    let (random, algebra) = (&mut fastrand::Rng::with_seed(6), Named::new("x dx").algebra);
    for _ in 0..30 {
        let rows = Submodule::new(
            &algebra,
            2,
            (0..3).map(|_| random_row(random, &algebra, 2, 3, 2)),
        );
        let syzygies = solve!(|field| rows.over(field).syzygies());
        // The Weyl algebra is an Ore domain, so three rows of length two are dependent.
        assert!(!syzygies.generators.is_empty());
        for syzygy in &syzygies.generators {
            let entries: Vec<_> = (0..3).map(|k| syzygy.entry(k)).collect();
            assert!(
                algebra
                    .sum_of_products(entries.iter().zip(&rows.generators))
                    .is_zero()
            );
        }
    }
}

#[test]
fn a_trace_serves_only_its_own_input() {
    // The inputs of one list have the same monomials, and the long numbers take many rounds.
    let ring = Named::new("x y dx dy");
    let ideals = ["10^90", "2*10^90", "3"]
        .map(|c| ring.ideal(&format!("dx^2 - {c}*y^2 + x*dx, dy*dx - 10^90*x*y + dx")));
    let special = ["10^90", "7"].map(|c| ring.ideal(&format!("dx - 10^90*y, dy - {c}*x")));
    for inputs in [&ideals[..], &ideals[..1], &special[..]] {
        let bases = solve!(|field| inputs
            .iter()
            .map(|ideal| ideal.over(field).reduced())
            .collect::<Vec<_>>());
        assert_eq!(
            bases,
            inputs.iter().map(Submodule::reduced).collect::<Vec<_>>()
        );
    }
}

//! The engine against a plain Buchberger algorithm over Q.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::weighted::Homogenized;
use crate::control::testing::seeded;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Residues, lift_from, solve};
use crate::weyl::testing::{Named, submodules};
use crate::weyl::{Action, Algebra, Monomial, Operator, Order, Submodule, Weight};

struct Buchberger<'a> {
    algebra: &'a Algebra<Exact>,
    order: &'a Order,
}

impl Buchberger<'_> {
    fn lead(&self, row: &Operator<Exact>) -> (Monomial, Scalar) {
        let terms = row.terms().iter();
        let lead = terms.max_by(|a, b| self.order.compare(&a.0, &b.0));
        lead.unwrap().clone()
    }

    /// The left multiple of a row with this leading term.
    fn multiple(
        &self,
        row: &Operator<Exact>,
        monomial: &Monomial,
        coefficient: &Scalar,
    ) -> Operator<Exact> {
        let (lead, divisor) = self.lead(row);
        let scale = Exact.multiply(coefficient, &Exact.inverse(&divisor));
        let factor = self.algebra.term(monomial.over(&lead), scale);
        self.algebra.multiply(&factor, row)
    }

    fn reduce(&self, mut row: Operator<Exact>, basis: &[Operator<Exact>]) -> Operator<Exact> {
        let mut remainder = Operator::zero();
        while !row.is_zero() {
            let (monomial, coefficient) = self.lead(&row);
            if let Some(divisor) = basis.iter().find(|g| self.lead(g).0.divides(&monomial)) {
                let multiple = self.multiple(divisor, &monomial, &coefficient);
                row = self.algebra.subtract(&row, &multiple);
            } else {
                row = row.filter(|other| *other != monomial);
                let term = self.algebra.term(monomial, coefficient);
                remainder = self.algebra.add(&remainder, &term);
            }
        }
        remainder
    }

    /// The reduced basis, or `None` if it is too much work for a quick test.
    fn basis(&self, generators: &[Operator<Exact>]) -> Option<Vec<Operator<Exact>>> {
        let one = Exact.one();
        let degree = &self.order.degree;
        let mut basis = Vec::new();
        let mut waiting = generators.to_vec();
        while let Some(next) = (0..waiting.len()).min_by_key(|&k| waiting[k].weight(degree)) {
            let row = self.reduce(waiting.swap_remove(next), &basis);
            if row.is_zero() {
                continue;
            }
            if basis.len() > 14 || row.terms().len() > 25 {
                return None;
            }

            let lead = self.lead(&row).0;
            for other in &basis {
                let other_lead = self.lead(other).0;
                if other_lead.component == lead.component {
                    let lcm = lead.lcm(&other_lead);
                    let [left, right] = [&row, other].map(|half| self.multiple(half, &lcm, &one));
                    waiting.push(self.algebra.subtract(&left, &right));
                }
            }
            basis.push(self.multiple(&row, &lead, &one));
        }

        basis.sort_by(|a, b| self.order.compare(&self.lead(a).0, &self.lead(b).0));
        let leads: Vec<_> = basis.iter().map(|row| self.lead(row).0).collect();
        let is_minimal = |&k: &usize| !leads[..k].iter().any(|lead| lead.divides(&leads[k]));
        let reduced = |k: usize| self.reduce(basis[k].clone(), &basis[..k]);
        Some((0..basis.len()).filter(is_minimal).map(reduced).collect())
    }
}

fn well_orders(count: usize, rank: usize) -> impl Strategy<Value = Order> {
    let ties = prop_oneof![
        Just(Order::lex(count)),
        Just(Order::deglex(count)),
        Just(Order::degrevlex(count).after_block(&[count - 1, 0], rank)),
        vec(1..4i64, count).prop_map(|degrees| Order::graded(Weight::new(degrees))),
    ];
    let weight = (vec(0..3i64, count), vec(-2..3i64, rank))
        .prop_map(|(weights, shifts)| Weight { weights, shifts });
    (ties, proptest::option::of(weight)).prop_map(|(ties, weight)| match weight {
        Some(weight) => ties.after(weight),
        None => ties,
    })
}

fn algebras() -> impl Strategy<Value = Algebra> {
    let [commutative, weyl, central] =
        ["x y z", "x y dx dy", "x s dx"].map(|names| Named::new(names).algebra);
    let mut shift = central.clone();
    shift.push_derivation(Action::Shift(1));
    select(vec![commutative, weyl, central, shift])
}

fn plain_inputs() -> impl Strategy<Value = (Submodule, Order)> {
    let terms = select(vec![2, 2, 3]);
    (algebras(), 1..=2usize, terms).prop_flat_map(|(algebra, rank, terms)| {
        let rows = submodules(&algebra, rank, 2..=3, terms, 3);
        (rows, well_orders(algebra.variable_count, rank))
    })
}

/// Their orders begin with a weight that is negative on one variable of each pair (x, dx).
fn homogenized_inputs() -> impl Strategy<Value = (Submodule, Order)> {
    let pair_weights = vec(select(vec![(-1, 1), (2, -2), (-1, 2)]), 2);
    (plain_inputs(), pair_weights).prop_map(|((input, ties), pair_weights)| {
        let mut weights = vec![0; input.algebra.variable_count];
        for ((x, d), pair) in input.algebra.weyl_pairs().into_iter().zip(pair_weights) {
            (weights[x], weights[d]) = pair;
        }

        let homogenized = Homogenized::new(&input.algebra, &ties.degree);
        let order = homogenized.order(&ties.after(Weight::new(weights)));
        let rows = input
            .generators
            .iter()
            .map(|row| homogenized.homogenize(row));
        (
            Submodule::new(&homogenized.algebra, input.rank, rows),
            order,
        )
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn the_engine_agrees_with_buchberger(
        (input, order) in prop_oneof![4 => plain_inputs(), 1 => homogenized_inputs()],
    ) {
        let buchberger = Buchberger { algebra: &input.algebra, order: &order };
        let Some(expected) = buchberger.basis(&input.generators) else {
            return Err(TestCaseError::reject("too much work"));
        };

        let modular = solve!(|field| input.over(field).groebner(&order).elements());
        prop_assert_eq!(&modular, &expected);
        prop_assert_eq!(input.groebner(&order).elements(), expected);
    }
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

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn syzygies_annihilate_their_rows(
        rows in submodules(&Named::new("x dx").algebra, 2, 3..=3, 3, 2),
    ) {
        let syzygies = solve!(|field| rows.over(field).syzygies());

        // The Weyl algebra is an Ore domain, so three rows of length two are dependent.
        prop_assert!(!syzygies.generators.is_empty());
        for syzygy in &syzygies.generators {
            prop_assert!(rows.algebra.combine(syzygy, &rows.generators).is_zero());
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
        let bases = solve!(|field| {
            let reduced = |ideal: &Submodule| ideal.over(field).reduced();
            inputs.iter().map(reduced).collect::<Vec<_>>()
        });
        let expected: Vec<_> = inputs.iter().map(Submodule::reduced).collect();
        assert_eq!(bases, expected);
    }
}

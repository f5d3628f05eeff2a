//! Vector fields that are tangent to a hypersurface, and a free basis of them for a plane curve.
//!
//! The ring is the polynomial ring of the coordinates. A field is the row of its coefficients, and
//! then δ(f)/f.

use crate::arith::combinatorics::subsets;
use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

type Row = Operator<Exact>;

/// Generators of the vector fields that are tangent to a reduced f, as monic operators of a Weyl
/// algebra, by ascending degree.
pub fn logarithmic_derivations(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Vec<Operator<Exact>> {
    let derivations = algebra.polynomial_module().generators;
    let ring = algebra.polynomial_ring(derivations.len());

    let mut operators = Vec::new();
    for row in logarithmic_fields(&ring, &ring.adopt(f)) {
        let coefficients = algebra.adopt(&row.slice(0..derivations.len()));
        operators.push(algebra.monic(&algebra.combine(&coefficients, &derivations)));
    }
    operators.sort_by_cached_key(|operator| {
        let (lead, _) = &operator.terms()[0];
        (lead.degree(), std::cmp::Reverse(lead.clone()))
    });
    operators
}

/// Generators of Der(-log f) for a reduced polynomial; in two variables a basis.
fn logarithmic_fields(ring: &Algebra<Exact>, f: &Operator<Exact>) -> Vec<Row> {
    let _stage = stage("logarithmic derivations");
    let gradient = (0..ring.variable_count).map(|x| ring.differentiate(f, x));
    let jacobian = Submodule::ideal(ring, gradient.chain([ring.negate(f)]));
    let fields: Submodule<Exact> = solve!(|field| jacobian.over(field).syzygies());
    explain!(
        "the syzygies of the partial derivatives of f and of -f are {}",
        &fields
    );
    if ring.variable_count != 2 {
        return fields.generators;
    }

    // Saito's criterion: two fields are a basis just when their determinant is a constant times f.
    for places in subsets(fields.generators.len(), 2) {
        let pair = [0, 1].map(|k| fields.generators[places[k]].clone());
        if ring.monic(&determinant(ring, &pair)) == ring.monic(f) {
            return pair.into();
        }
    }
    free_basis(&fields, f).into()
}

fn determinant(ring: &Algebra<Exact>, [a, b]: &[Row; 2]) -> Operator<Exact> {
    ring.subtract(
        &ring.multiply(&a.entry(0), &b.entry(1)),
        &ring.multiply(&a.entry(1), &b.entry(0)),
    )
}

fn divide(ring: &Algebra<Exact>, row: &Row, divisor: &Operator<Exact>) -> Row {
    let multiples: Vec<_> = (0..3).map(|k| divisor.shifted(k)).collect();
    Submodule::free(ring, 3)
        .express(&multiples, std::slice::from_ref(row))
        .expect("the division is exact")
        .swap_remove(0)
}

/// The theorem of Quillen and Suslin in two variables, by primitive factorization (Guiver–Bose
/// 1982). A basis over `K(x)[y]` has the determinant f*g(x), and each prime factor of g is then
/// divided out of one of its members.
fn free_basis(fields: &Submodule<Exact>, f: &Operator<Exact>) -> [Row; 2] {
    explain!(
        "no two of them have the determinant f, so a basis comes from \
         the theorem of Quillen and Suslin"
    );
    let ring = &fields.algebra;
    let order = Order::degrevlex(2).after_block(&[1], 3);
    let (leads, rows): (Vec<Monomial>, Vec<Row>) = solve!(|field| {
        let mut basis = fields.over(field).groebner(&order);
        (basis.leads(), basis.elements())
    });

    let is_least = |&k: &usize| leads[..k].iter().all(|m| m.component != leads[k].component);
    let mut least_in_component = (0..rows.len()).filter(is_least);
    let mut pair =
        [(); 2].map(|()| rows[least_in_component.next().expect("the module has rank 2")].clone());

    let excess = divide(ring, &determinant(ring, &pair), f);
    for (prime, multiplicity) in ring.factor(&excess) {
        for _ in 0..multiplicity {
            remove_factor(ring, &mut pair, &prime);
            shorten(ring, &mut pair);
        }
    }
    pair.map(|row| ring.monic(&row))
}

/// The two rows are proportional modulo the prime, so Euclid's algorithm in y over `K[x]/prime`
/// makes one of them zero.
fn remove_factor(ring: &Algebra<Exact>, pair: &mut [Row; 2], prime: &Operator<Exact>) {
    let modulus = Submodule::ideal(ring, [prime.clone()]);
    let mut basis = Submodule::free(ring, 3)
        .plus_scalars(std::slice::from_ref(prime))
        .default_groebner();
    loop {
        let residues = basis.reduce_all(pair);
        if let Some(zero) = residues.iter().position(Operator::is_zero) {
            pair[zero] = divide(ring, &pair[zero], prime);
            return;
        }

        let column = residues[0].terms()[0].0.component;
        let in_y = Weight::counting(&[1]);
        let leads = [0, 1].map(|k| residues[k].entry(column).initial_form(&in_y));
        let degree = |k: usize| leads[k].terms()[0].0.exponents[1];
        let high = usize::from(degree(1) >= degree(0));
        let low = 1 - high;

        let quotients = modulus.express(&leads[low..=low], &leads[high..=high]);
        let quotient = basis.reduce(&quotients.expect("K[x]/prime is a field")[0]);
        pair[high] = ring.subtract(&pair[high], &ring.multiply(&quotient, &pair[low]));
    }
}

/// Cancels the lead of one row by the other for as long as it can. They stay a basis of what they
/// generate.
fn shorten(ring: &Algebra<Exact>, pair: &mut [Row; 2]) {
    let order = Order::degrevlex(2);
    loop {
        checkpoint();
        let leads = pair.each_ref().map(|row| {
            let terms = row.terms().iter();
            terms.max_by(|a, b| order.compare(&a.0, &b.0)).cloned()
        });
        let [Some(first), Some(second)] = leads else {
            return;
        };
        let (high, (top, a), (low, b)) = if first.0.divides(&second.0) {
            (1, second, first)
        } else {
            (0, first, second)
        };
        if !low.divides(&top) {
            return;
        }

        let quotient = ring.term(top.over(&low), Exact.multiply(&a, &Exact.inverse(&b)));
        pair[high] = ring.subtract(&pair[high], &ring.multiply(&quotient, &pair[1 - high]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::weyl::testing::Named;

    #[test]
    fn primitive_factorization_meets_saitos_criterion() {
        let plane = Named::new("x y");
        let ring = &plane.algebra;
        for text in [
            "(x^3 + y^4 + x*y^3)*(x^2 + y^2)",
            "x*y*(x + y - 1)*(x - 2*y + 3)",
            "y^2 - (x^2 - 2)^3",
            "x",
            "x*y - 1",
        ] {
            let f = plane.parse(text);
            let jacobian = [
                ring.differentiate(&f, 0),
                ring.differentiate(&f, 1),
                ring.negate(&f),
            ];
            let basis = free_basis(&Submodule::ideal(ring, jacobian.clone()).syzygies(), &f);
            assert_eq!(ring.monic(&determinant(ring, &basis)), ring.monic(&f));
            for row in &basis {
                assert!(ring.combine(row, &jacobian).is_zero());
            }
        }
    }
}

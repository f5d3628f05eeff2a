//! Local cohomology, as the cohomology of the Čech complex of localizations (Walther 1999).

use super::Twist;
use crate::Result;
use crate::arith::combinatorics::subsets;
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Operator, Submodule};

/// H^degree of the module with support in the common zeros of the polynomials.
pub fn local_cohomology(
    module: &Submodule<Exact>,
    polynomials: &[Operator<Exact>],
    degree: usize,
) -> Result<Submodule<Exact>> {
    let _stage = stage("local cohomology");
    let algebra = &module.algebra;
    let nonzero = polynomials.iter().filter(|f| !f.is_zero());
    let factors: Vec<_> = nonzero.map(|f| algebra.squarefree_part(f)).collect();
    if degree > factors.len() {
        return Ok(Submodule::free(algebra, 0));
    }
    let product = |set: &[usize]| algebra.product(set.iter().map(|&k| &factors[k]));

    // As a chain complex it starts from the largest sets.
    let sizes = (degree.saturating_sub(1)..=degree + 1).rev();
    let layer = |size| subsets(factors.len(), size).collect();
    let layers: Vec<Vec<Vec<usize>>> = sizes.map(layer).collect();

    // With one pole order for all summands, each map is a power of one factor.
    let mut pole_order = 1;
    for set in layers.iter().flatten().filter(|set| !set.is_empty()) {
        let f = &product(set);
        pole_order = pole_order.max(Twist { module, f }.pole_order()?);
    }

    let summand = |set: &[usize]| {
        if set.is_empty() {
            return module.clone();
        }
        let f = &product(set);
        Twist { module, f }.at(&Exact.integer(-i64::from(pole_order)))
    };
    let term = |sets: &Vec<Vec<usize>>| {
        let zero = Submodule::free(algebra, 0);
        sets.iter()
            .fold(zero, |sum, set| sum.direct_sum(&summand(set)))
    };

    let coboundary = |set: &[usize], larger: &[Vec<usize>]| {
        let mut entries = Vec::new();
        for (place, other) in larger.iter().enumerate() {
            if set.iter().all(|k| other.contains(k))
                && let Some(new) = other.iter().position(|k| !set.contains(k))
            {
                let mut power = algebra.power(&factors[other[new]], pole_order);
                if new % 2 == 1 {
                    power = algebra.negate(&power);
                }
                entries.push(power.shifted(place * module.rank));
            }
        }
        let row = algebra.sum(&entries);
        (0..module.rank).map(move |component| row.shifted(component))
    };
    let differentials = layers.windows(2).map(|pair| {
        let (larger, smaller) = (&pair[0], &pair[1]);
        let rows = smaller.iter().flat_map(|set| coboundary(set, larger));
        rows.collect()
    });

    let complex = Complex {
        terms: layers.iter().map(term).collect(),
        differentials: differentials.collect(),
        shifts: None,
    };
    explain!(
        "around this degree, the Čech complex of these localizations has generators {}",
        &complex
    );
    Ok(solve!(|field| complex.over(field).homology(1).module))
}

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
    let factors: Vec<_> = polynomials
        .iter()
        .filter(|f| !f.is_zero())
        .map(|f| algebra.squarefree_part(f))
        .collect();
    if degree > factors.len() {
        return Ok(Submodule::free(algebra, 0));
    }
    let product = |set: &[usize]| {
        set.iter().fold(algebra.one(), |product, &k| {
            algebra.multiply(&product, &factors[k])
        })
    };
    // As a chain complex it starts from the largest sets.
    let sizes = (degree.saturating_sub(1)..=degree + 1).rev();
    let layers: Vec<Vec<Vec<usize>>> = sizes
        .map(|size| subsets(factors.len(), size).collect())
        .collect();

    // With one pole order for all summands, each map is a power of one factor.
    let mut pole_order = 1;
    for set in layers.iter().flatten().filter(|set| !set.is_empty()) {
        pole_order = pole_order.max(
            Twist {
                module,
                f: &product(set),
            }
            .pole_order()?,
        );
    }
    let summand = |set: &Vec<usize>| match set[..] {
        [] => module.clone(),
        _ => Twist {
            module,
            f: &product(set),
        }
        .at(&Exact.integer(-i64::from(pole_order))),
    };
    let term = |sets: &Vec<Vec<usize>>| {
        sets.iter().fold(Submodule::free(algebra, 0), |sum, set| {
            sum.direct_sum(&summand(set))
        })
    };
    let coboundary = |set: &[usize], larger: &[Vec<usize>]| {
        let faces = larger
            .iter()
            .enumerate()
            .filter(|(_, other)| set.iter().all(|k| other.contains(k)));
        let entries = faces.filter_map(|(place, other)| {
            let new = other.iter().position(|k| !set.contains(k))?;
            let power = algebra
                .power(&factors[other[new]], pole_order)
                .shifted(place * module.rank);
            Some(if new % 2 == 0 {
                power
            } else {
                algebra.negate(&power)
            })
        });
        let row = algebra.sum(&entries.collect::<Vec<_>>());
        (0..module.rank).map(move |component| row.shifted(component))
    };
    let differentials = layers.windows(2).map(|pair| {
        pair[1]
            .iter()
            .flat_map(|set| coboundary(set, &pair[0]))
            .collect()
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

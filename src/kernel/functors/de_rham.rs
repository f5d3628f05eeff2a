//! De Rham cohomology of a module, as its integral over all coordinates (Oaku–Takayama 1999).
//! The algebra has no central variables.

use std::collections::BTreeMap;

use super::Subspace;
use crate::kernel::Result;
use crate::kernel::arith::{Exact, Field, solve};
use crate::kernel::control::stage;
use crate::kernel::homological::Complex;
use crate::kernel::weyl::{Algebra, Operator, Submodule};

impl Subspace {
    /// The dimensions of Tor_0, …, Tor_n, when the subspace is the origin.
    pub fn tor_dimensions(&self, module: &Submodule<Exact>) -> Result<Vec<usize>> {
        let n = self.pairs.len();
        let Some(window) = self.window(module)? else { return Ok(vec![0; n + 1]) };
        Ok(solve!(|field| self.truncated_resolution(&module.over(field), n + 1, window).betti_numbers(n)))
    }
}

/// The dimensions of H^0, …, H^n.
pub fn de_rham_dimensions(module: &Submodule<Exact>) -> Result<Vec<usize>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    Ok(origin.tor_dimensions(&module.fourier_transform(&origin.pairs))?.into_iter().rev().collect())
}

/// Closed k-forms whose classes are a basis of H^k, for k <= n. A form is the list of its coefficients, which are rows
/// in normal form, in the lexicographic order of the index sets.
pub fn de_rham_classes(module: &Submodule<Exact>, k: usize) -> Result<Vec<Vec<Operator<Exact>>>> {
    let _stage = stage("de Rham cohomology");
    let origin = Subspace::origin(&module.algebra);
    let (transform, n) = (module.fourier_transform(&origin.pairs), origin.pairs.len());
    let Some((_, top)) = origin.window(&transform)? else { return Ok(Vec::new()) };
    Ok(solve!(|field| {
        let resolution = transform.over(field).adapted_resolution(&origin.weight, n - k + 1);
        let mut basis = module.over(field).default_groebner();
        let cycles = origin.truncate(&resolution, (i64::MIN, top)).cycles(n - k);
        let forms = cycles
            .into_iter()
            .map(|cycle| to_form(resolution.algebra(), &to_koszul_cycle(&resolution, n - k, cycle), k));
        forms.map(|form| basis.reduce_all(&form)).collect::<Vec<_>>()
    }))
}

/// An element of F ⊗ Λ, by ascending sets of places among the coordinates.
type Chain<K> = BTreeMap<Vec<usize>, Operator<K>>;

/// Walks through the double complex of the resolution and the Koszul complex of x, down to F_0. Left division by
/// the first coordinate that a term has contracts the Koszul complex of a free module.
fn to_koszul_cycle<K: Field>(resolution: &Complex<K>, degree: usize, cycle: Operator<K>) -> Chain<K> {
    let (algebra, pairs) = (resolution.algebra(), resolution.algebra().weyl_pairs());
    (1..=degree).rev().fold(Chain::from([(Vec::new(), cycle)]), |chain, degree| {
        let mut next = Chain::new();
        for (set, row) in chain {
            let mut boundary = algebra.combine(&row, &resolution.differentials[degree - 1]);
            for (place, &(x, _)) in pairs.iter().enumerate().take(set.first().copied().unwrap_or(pairs.len())) {
                let divisible = boundary.filter(|monomial| monomial.exponents[x] > 0);
                boundary = boundary.filter(|monomial| monomial.exponents[x] == 0);
                let quotient =
                    divisible.map_monomials(&algebra.field, |m| m.clone().with_exponent(x, m.exponents[x] - 1));
                next.insert([&[place], &set[..]].concat(), quotient);
            }
        }
        next
    })
}

/// Undoes the Fourier transform, and takes e_S to the form dx_T on the complement T, with the sign of (S, T).
fn to_form<K: Field>(algebra: &Algebra<K>, chain: &Chain<K>, k: usize) -> Vec<Operator<K>> {
    let pairs = algebra.weyl_pairs();
    let extend = |sets: Vec<Vec<usize>>, _| {
        let longer = |set: Vec<usize>| {
            (set.last().map_or(0, |last| last + 1)..pairs.len()).map(move |i| [&set[..], &[i]].concat())
        };
        sets.into_iter().flat_map(longer).collect()
    };
    let coefficient = |indices: Vec<usize>| {
        let set: Vec<usize> = (0..pairs.len()).filter(|i| !indices.contains(i)).collect();
        let row = chain.get(&set).map_or_else(Operator::zero, |row| algebra.inverse_fourier_transform(row, &pairs));
        let inversions: usize = set.iter().enumerate().map(|(place, i)| i - place).sum();
        if inversions % 2 == 1 { algebra.negate(&row) } else { row }
    };
    (0..k).fold(vec![Vec::new()], extend).into_iter().map(coefficient).collect()
}

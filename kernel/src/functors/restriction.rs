//! Restriction to a coordinate subspace (Oaku, §5; Oaku–Takayama 2001). Integration is that of the
//! Fourier transform.

use super::Truncation;
use crate::bernstein::BFunction;
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar};
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Submodule, Weight};
use crate::{Error, Result};

/// The subspace on which some coordinates vanish, with the weight (-w, w) that is positive on their
/// derivations.
pub struct Subspace {
    pub pairs: Vec<(usize, usize)>,
    pub weight: Weight,
}

impl Subspace {
    /// From the pairs (x, dx), with w = 1 on each.
    pub fn new(algebra: &Algebra<Exact>, pairs: &[(usize, usize)]) -> Self {
        let all = algebra.weyl_pairs();
        let w: Vec<i64> = all.iter().map(|pair| pairs.contains(pair).into()).collect();
        Subspace {
            pairs: pairs.to_vec(),
            weight: algebra.v_weight(&w),
        }
    }

    pub fn origin(algebra: &Algebra<Exact>) -> Self {
        Subspace::new(algebra, &algebra.weyl_pairs())
    }

    /// The algebra of the other variables, in their old order, and the number there of each
    /// variable here.
    pub fn quotient_algebra<K: Field>(
        &self,
        algebra: &Algebra<K>,
    ) -> (Algebra<K>, Vec<Option<usize>>) {
        let variables: Vec<usize> = self.pairs.iter().flat_map(|&(x, d)| [x, d]).collect();
        algebra.without(&variables)
    }

    /// The least and the greatest integer root of the b-function. Only weights between them carry
    /// homology.
    pub fn window(&self, module: &Submodule<Exact>) -> Result<Option<(i64, i64)>> {
        let Some(b) = BFunction::OfWeight(module, &self.weight).global() else {
            let message = "the module is not specializable along the subspace: \
                           its b-function there is zero";
            let help = "every holonomic module is specializable; \
                        characteristic_ideal(M) shows where equations are missing";
            return Err(Error::new(message).with_help(help));
        };

        let window = b.integer_root_range(&module.algebra);
        match window {
            Some((low, high)) => {
                explain!(
                    "the integer roots run from {} to {}: only these weights carry homology",
                    low,
                    high
                )
            }
            None => explain!("there is no integer root, so all homology vanishes"),
        }
        Ok(window)
    }

    /// The truncation of an adapted resolution of this length.
    pub(crate) fn truncated_resolution<K: Field>(
        &self,
        module: &Submodule<K>,
        length: usize,
        window: (i64, i64),
    ) -> Truncation<K> {
        self.truncate(&module.adapted_resolution(&self.weight, length), window)
    }

    /// Tor of this degree of D/xD with the module (Oaku, Algorithms 5.7 and 5.10).
    pub fn restriction(
        &self,
        module: &Submodule<Exact>,
        degree: usize,
    ) -> Result<Submodule<Exact>> {
        let _stage = stage("restriction");
        let Some(window) = self.window(module)?.filter(|_| degree <= self.pairs.len()) else {
            let (smaller, _) = self.quotient_algebra(&module.algebra);
            return Ok(Submodule::free(&smaller, 0));
        };

        Ok(solve!(|field| {
            let truncation = self.truncated_resolution(&module.over(field), degree + 1, window);
            let homology = truncation.complex.homology(degree).module;
            if degree == 0 {
                homology.without_leading_generators().module
            } else {
                homology
            }
        }))
    }

    /// The homology in this degree of the derived restriction of a complex.
    pub fn restriction_homology(
        &self,
        complex: &Complex<Exact>,
        degree: usize,
    ) -> Result<Submodule<Exact>> {
        if let [module] = &complex.terms[..] {
            return self.restriction(module, degree);
        }
        let restricted = self.restriction_complex(complex)?;
        Ok(solve!(|field| {
            let homology = restricted.over(field).homology(degree).module;
            homology.pruned().module
        }))
    }

    /// (I + xD) ∩ D', the annihilator of the class of 1 in the restriction of D/I.
    pub fn restriction_ideal(&self, ideal: &Submodule<Exact>) -> Result<Submodule<Exact>> {
        let _stage = stage("restriction");
        let (smaller, _) = self.quotient_algebra(&ideal.algebra);
        let holds_zero = |&(low, high): &(i64, i64)| low <= 0 && 0 <= high;
        let Some(window) = self.window(ideal)?.filter(holds_zero) else {
            return Ok(Submodule::ideal(&smaller, [smaller.one()]));
        };

        Ok(solve!(|field| {
            let truncation = self.truncated_resolution(&ideal.over(field), 1, window);
            let restriction = truncation.complex.homology(0).module;
            let pruned = restriction.without_leading_generators();

            // 1 has the least weight, so it comes last.
            let class_of_one = &pruned.images[pruned.images.len() - 1..];
            pruned.module.preimage(class_of_one).reduced()
        }))
    }

    /// A complex of free modules whose homology is that of the derived restriction, in every
    /// degree.
    pub fn restriction_complex(&self, complex: &Complex<Exact>) -> Result<Complex<Exact>> {
        let _stage = stage("restriction");
        let strict = self.strict_complex(complex)?;
        Ok(solve!(|field| {
            let free = strict.build(self, field);
            let mut truncated = self.truncate(&free, strict.window).complex;
            truncated.cancel_trivial_summands(1);
            truncated
        }))
    }
}

impl<K: Field> Algebra<K> {
    /// The inverse of the Fourier transform: x ↦ -dx, dx ↦ x.
    pub(crate) fn inverse_fourier_transform(
        &self,
        row: &Operator<K>,
        pairs: &[(usize, usize)],
    ) -> Operator<K> {
        let is_odd = |m: &Monomial| {
            let parities = pairs
                .iter()
                .map(|&(x, d)| (m.exponents[x] ^ m.exponents[d]) & 1);
            parities.sum::<u32>() % 2 == 1
        };
        let image = self.fourier_transform(row, pairs);
        let even = image.filter(|monomial| !is_odd(monomial));
        self.subtract(&even, &image.filter(is_odd))
    }
}

impl Algebra<Exact> {
    /// The images of the variables under x ↦ x + value, which moves that point to the origin.
    pub fn translation(&self, point: &[(usize, Scalar)]) -> Vec<Operator<Exact>> {
        let mut images = self.variables();
        for (x, value) in point {
            images[*x] = self.add(&images[*x], &self.constant(value.clone()));
        }
        images
    }
}

impl<K: Field> Submodule<K> {
    pub(crate) fn fourier_transform(&self, pairs: &[(usize, usize)]) -> Self {
        let transform = |row| self.algebra.fourier_transform(row, pairs);
        let image = self.with_generators(self.generators.iter().map(transform));
        explain!(
            "the Fourier transform, which turns integration into restriction, gives {}",
            &image
        );
        image
    }
}

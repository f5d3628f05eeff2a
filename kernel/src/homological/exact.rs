//! The entry points for modules, maps and complexes: exact in, and exact out.

use super::{Complex, Map};
use crate::modular::solve;
use crate::weyl::{Operator, Submodule, Weight};
use crate::{Error, Result};

/// An isomorphic module in which no generator is a combination of the others.
pub fn prune(module: &Submodule) -> Submodule {
    solve!(|field| module.over(field).irredundant())
}

/// Refuses a module that is not holonomic.
pub fn require_holonomic(module: &Submodule) -> Result<()> {
    solve!(|field| module.over(field).require_holonomic())
}

/// One row that generates a holonomic module, and its annihilator.
pub fn cyclic_presentation(module: &Submodule) -> Result<(Operator, Submodule)> {
    let pruned_rank = || solve!(|field| module.over(field).pruned().kept.len());
    if module.algebra.is_commutative() && pruned_rank() > 1 {
        return Err(Error::new(
            "a vector space of dimension more than 1 is not cyclic",
        ));
    }

    Ok(solve!(|field| {
        let module = module.over(field);
        let generator = module.cyclic_generator();
        let annihilator = module.preimage(std::slice::from_ref(&generator)).reduced();
        (generator, annihilator)
    }))
}

/// The place of the first relation of the source whose image is not zero, if the map is not well
/// defined.
pub fn broken_relation(map: &Map) -> Option<usize> {
    solve!(|field| map.over(field).broken_relation())
}

pub fn is_zero_map(map: &Map) -> bool {
    solve!(|field| map.over(field).is_zero())
}

pub fn is_injective(map: &Map) -> bool {
    solve!(|field| map.over(field).is_injective())
}

pub fn image(map: &Map) -> Submodule {
    solve!(|field| map.over(field).image().module)
}

/// The injective map from the kernel to the source.
pub fn kernel_inclusion(map: &Map) -> Map {
    let (kernel, rows) = solve!(|field| {
        let kernel = map.over(field).kernel();
        (kernel.module, kernel.representatives)
    });
    Map {
        source: kernel,
        target: map.source.clone(),
        rows,
    }
}

/// `None` unless the map is an isomorphism.
pub fn inverse(map: &Map) -> Option<Map> {
    solve!(|field| map.over(field).inverse())
}

/// The first degree from which two differentials in a row are not zero, if this is no complex.
pub fn broken_degree(complex: &Complex) -> Option<usize> {
    solve!(|field| complex.over(field).broken_degree())
}

pub fn homology(complex: &Complex, degree: usize) -> Submodule {
    solve!(|field| complex.over(field).homology(degree).module)
}

/// A free resolution, cut off after the degree `length`.
pub fn resolution(module: &Submodule, length: usize) -> Complex {
    solve!(|field| module.over(field).resolution(length))
}

/// Likewise, adapted to the filtration by a weight (-w, w).
pub fn adapted_resolution(module: &Submodule, weight: &Weight, length: usize) -> Complex {
    solve!(|field| module.over(field).adapted_resolution(weight, length))
}

/// A chain map over a map, between the whole resolutions of its source and its target, from degree
/// 0.
pub fn lift_to_resolutions(map: &Map) -> Vec<Map> {
    let from = resolution(&map.source, usize::MAX);
    let to = resolution(&map.target, usize::MAX);
    let last = from.terms.len() - 1;

    let lifts = solve!(|field| {
        let (from, to) = (from.over(field), to.over(field));
        from.lift_map(&to, 0, map.over(field).rows, last)
    });
    let lifts = lifts.expect("a resolution is exact");

    let in_degree = |(degree, rows)| Map {
        source: from.term(degree),
        target: to.term(degree),
        rows,
    };
    lifts.into_iter().enumerate().map(in_degree).collect()
}

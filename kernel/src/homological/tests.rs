use super::{Complex, Map};
use crate::field::Field;
use crate::modular::Residues;
use crate::weyl::testing::{Named, random_row};
use crate::weyl::{Submodule, Weight};

fn random_modules(seed: u64, count: usize) -> impl Iterator<Item = Submodule<Residues>> {
    let (mut random, field) = (
        fastrand::Rng::with_seed(seed),
        Residues::rounds(seed).next().unwrap(),
    );
    (0..count).map(move |trial| {
        let (algebra, rank) = (
            Named::new(["x dx", "x y dx dy", "x y z"][trial % 3]).algebra,
            random.usize(1..=2),
        );
        Submodule::new(
            &algebra,
            rank,
            (0..rank + 1).map(|_| random_row(&mut random, &algebra, rank, 2, 2)),
        )
        .over(&field)
    })
}

fn assert_resolves<K: Field>(complex: &Complex<K>, module: &Submodule<K>) {
    assert_eq!(complex.broken_degree(), None);
    assert!(complex.homology(0).module.same_as(module));
    assert!((1..complex.terms.len()).all(|degree| complex.homology(degree).module.is_everything()));
}

#[test]
fn resolutions_are_exact_and_adapted_ones_stay_so_when_graded() {
    for module in random_modules(7, 60) {
        assert_resolves(&module.resolution(usize::MAX), &module);

        let mut weights = vec![0; module.algebra.variable_count];
        module
            .algebra
            .weyl_pairs()
            .into_iter()
            .zip(1..)
            .for_each(|((x, d), w)| (weights[x], weights[d]) = (-w, w));
        let weight = Weight::new(weights).with_shifts(vec![1]);
        let adapted = module.adapted_resolution(&weight, usize::MAX);
        assert_resolves(&adapted, &module);
        let mut graded = adapted.clone();
        for (rows, shifts) in graded.differentials.iter_mut().zip(adapted.shifts.unwrap()) {
            rows.iter_mut().for_each(|row| {
                *row = row.initial_form(&weight.clone().with_shifts(shifts.clone()))
            });
        }
        assert_resolves(&graded, &module.initial(&weight));
    }
}

#[test]
fn the_twisted_cubic_has_its_betti_numbers() {
    let ideal = Named::new("x y z w").ideal("x*z - y^2, y*w - z^2, x*w - y*z");
    assert_eq!(
        ideal
            .resolution(usize::MAX)
            .terms
            .iter()
            .map(|term| term.rank)
            .collect::<Vec<_>>(),
        [1, 3, 2]
    );
}

#[test]
fn pruning_gives_inverse_isomorphisms() {
    for module in random_modules(8, 60) {
        let pruned = module.pruned();
        let onto = Map {
            source: module.clone(),
            target: pruned.module.clone(),
            rows: pruned.images,
        };
        assert_eq!(onto.broken_relation(), None);
        let kept: Vec<_> = pruned
            .kept
            .iter()
            .map(|&k| module.algebra.basis_vector(k))
            .collect();
        assert_eq!(
            onto.inverse().unwrap().rows,
            module.default_groebner().reduce_all(&kept)
        );
    }
}

#[test]
fn a_sum_of_equal_simple_modules_is_cyclic() {
    for relation in ["dx", "x", "x*dx - 1/2"] {
        let simple = Named::new("x dx").ideal(relation);
        let sum = simple.direct_sum(&simple).direct_sum(&simple);
        assert!(sum.plus([sum.cyclic_generator()]).is_everything());
    }
}

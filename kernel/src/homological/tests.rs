use proptest::prelude::*;
use proptest::sample::select;

use super::{Complex, Map};
use crate::control::testing::seeded;
use crate::field::Field;
use crate::modular::Residues;
use crate::weyl::testing::{Named, submodules};
use crate::weyl::{Submodule, Weight};

/// With one more relation than generators.
fn modules() -> impl Strategy<Value = Submodule> {
    let names = select(vec!["x dx", "x y dx dy", "x y z"]);
    (names, 1..=2usize).prop_flat_map(|(names, rank)| {
        submodules(&Named::new(names).algebra, rank, rank + 1..=rank + 1, 2, 2)
    })
}

fn modulo_primes(module: &Submodule) -> Submodule<Residues> {
    module.over(&Residues::rounds(7).next().unwrap())
}

fn assert_resolves<K: Field>(complex: &Complex<K>, module: &Submodule<K>) {
    assert_eq!(complex.broken_degree(), None);
    assert!(complex.homology(0).module.same_as(module));
    assert!((1..complex.terms.len()).all(|degree| complex.homology(degree).module.is_everything()));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn resolutions_are_exact_and_adapted_ones_stay_so_when_graded(module in modules()) {
        let module = modulo_primes(&module);
        assert_resolves(&module.resolution(usize::MAX), &module);

        let mut weights = vec![0; module.algebra.variable_count];
        for ((x, d), w) in module.algebra.weyl_pairs().into_iter().zip(1..) {
            (weights[x], weights[d]) = (-w, w);
        }
        let weight = Weight::new(weights).with_shifts(vec![1]);
        let adapted = module.adapted_resolution(&weight, usize::MAX);
        assert_resolves(&adapted, &module);

        let mut graded = adapted.clone();
        for (rows, shifts) in graded.differentials.iter_mut().zip(adapted.shifts.unwrap()) {
            let shifted = weight.clone().with_shifts(shifts);
            for row in rows {
                *row = row.initial_form(&shifted);
            }
        }
        assert_resolves(&graded, &module.initial(&weight));
    }

    #[test]
    fn pruning_gives_inverse_isomorphisms(module in modules()) {
        let module = modulo_primes(&module);
        let pruned = module.pruned();
        let onto = Map {
            source: module.clone(),
            target: pruned.module,
            rows: pruned.images,
        };
        prop_assert_eq!(onto.broken_relation(), None);

        let kept: Vec<_> = pruned.kept.iter().map(|&k| module.algebra.basis_vector(k)).collect();
        let expected = module.default_groebner().reduce_all(&kept);
        prop_assert_eq!(onto.inverse().unwrap().rows, expected);
    }
}

#[test]
fn the_twisted_cubic_has_its_betti_numbers() {
    let ideal = Named::new("x y z w").ideal("x*z - y^2, y*w - z^2, x*w - y*z");
    let resolution = ideal.resolution(usize::MAX);
    let ranks: Vec<_> = resolution.terms.iter().map(|term| term.rank).collect();
    assert_eq!(ranks, [1, 3, 2]);
}

#[test]
fn a_sum_of_equal_simple_modules_is_cyclic() {
    for relation in ["dx", "x", "x*dx - 1/2"] {
        let simple = Named::new("x dx").ideal(relation);
        let sum = simple.direct_sum(&simple).direct_sum(&simple);
        assert!(sum.plus([sum.cyclic_generator()]).is_everything());
    }
}

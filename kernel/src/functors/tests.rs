use super::*;
use crate::field::Exact;
use crate::groebner::count_standard_monomials;
use crate::hom::ext_basis;
use crate::homological::{Complex, Map};
use crate::modular::solve;
use crate::weyl::testing::Named;
use crate::weyl::{Operator, Submodule};

fn vector_dimension(module: &Submodule<Exact>) -> usize {
    let leads = module.default_groebner().leads();
    let dimension = count_standard_monomials(&leads, module.rank, &[]).unwrap();
    dimension.try_into().unwrap()
}

#[test]
fn takayamas_example_has_its_tor_dimensions() {
    let ring = Named::new("x y dx dy");
    let module =
        ring.ideal("x*dx - x*(x*dx + y*dy + 2)*(x*dx + 3), y*dy - y*(x*dx + y*dy + 2)*(y*dy + 5)");
    let origin = Subspace::origin(&ring.algebra);
    assert_eq!(origin.tor_dimensions(&module), Ok(vec![1, 2, 1]));

    let dimension = |degree| vector_dimension(&origin.restriction(&module, degree).unwrap());
    assert_eq!([0, 1, 2, 3].map(dimension), [1, 2, 1, 0]);
}

#[test]
fn de_rham_classes_are_closed() {
    // Poincaré polynomials of arrangements: (1 + t)(1 + 2t), and (1 + t)^3.
    for (names, f, expected) in [
        ("x y dx dy", "x*y*(x - y)", vec![1, 3, 2]),
        ("x y z dx dy dz", "x*y*(z - x)", vec![1, 3, 3, 1]),
    ] {
        let ring = Named::new(names);
        let algebra = &ring.algebra;
        let n = expected.len() - 1;
        let localization = Localization::new(&algebra.polynomial_module(), &ring.parse(f), 0);
        let module = localization.unwrap().map.target;
        assert_eq!(de_rham_dimensions(&module).as_ref(), Ok(&expected));

        let d = |k: usize, row: &Operator<Exact>| algebra.multiply(&algebra.variable(n + k), row);
        let forms = de_rham_classes(&module, 1).unwrap();
        assert_eq!(forms.len(), expected[1]);
        for form in &forms {
            for i in 0..n {
                let j = (i + 1) % n;
                let curl = algebra.subtract(&d(i, &form[j]), &d(j, &form[i]));
                assert!(module.contains_all(&[curl]));
            }
        }
    }
}

#[test]
fn a_complex_restricts_as_its_cone_does() {
    let ring = Named::new("x dx");
    let origin = Subspace::origin(&ring.algebra);
    let dimensions = |complex: &Complex<Exact>| {
        let restricted = origin.restriction_complex(complex).unwrap();
        [0, 1, 2].map(|degree| vector_dimension(&restricted.homology(degree).module))
    };

    // x acts bijectively on K[x, 1/x] = D/D(x*dx + 1), so its resolution restricts to nothing.
    let resolution = ring.ideal("x*dx + 1").resolution(usize::MAX);
    assert_eq!(dimensions(&resolution), [0, 0, 0]);

    // The map from D/D(x*dx) to it has a delta function as both kernel and cokernel, and x acts
    // bijectively on both ends, or on the target alone. The long exact sequence gives the rest.
    for (source, factor, expected) in [("x*dx", "x", [0, 1, 1]), ("dx", "x", [0, 1, 0])] {
        let complex = Complex {
            terms: vec![ring.ideal("x*dx + 1"), ring.ideal(source)],
            differentials: vec![vec![ring.parse(factor)]],
            shifts: None,
        };
        assert_eq!(dimensions(&complex), expected);
    }
}

#[test]
fn ext_has_the_dimensions_of_tsai_and_walther() {
    let ring = Named::new("x dx");
    for (source, target, expected) in [
        ("dx - 1", "(dx - 1)^2", [2, 0]),
        ("dx", "x", [0, 1]),
        ("dx - x^2", "dx + x^2", [0, 2]),
    ] {
        let (source, target) = (ring.ideal(source), ring.ideal(target));
        let dimension = |degree| ext_basis(degree, &source, &target).unwrap().len();
        assert_eq!([0, 1].map(dimension), expected);
    }

    let plane = Named::new("x y dx dy");
    let source = plane.ideal("x*dx + 2*y*dy - 5, dx^2 - dy");
    let target = plane.ideal("dx, dy");
    let [rows] = &ext_basis(0, &source, &target).unwrap()[..] else {
        panic!("one polynomial solution")
    };
    assert_eq!(
        plane.algebra.monic(&rows[0]),
        plane.parse("x^5 + 20*x^3*y + 60*x*y^2")
    );

    let map = Map {
        source,
        target,
        rows: rows.clone(),
    };
    assert_eq!(solve!(|field| map.over(field).broken_relation()), None);
}

//! Local b-functions, and the strata on which they are constant (Oaku, 4.5 to 4.7).

use super::indicial::BFunction;
use crate::control::stage;
use crate::explain::{Object, explain};
use crate::field::{Exact, Field, Scalar};
use crate::modular::solve;
use crate::weyl::{Algebra, Operator, Submodule};

/// The local b-function is `b` on the zeros of `variety` outside those of `except`.
pub struct Stratum {
    /// In `algebra.polynomial_ring(1)`.
    pub b: Operator<Exact>,
    /// Radical ideals in the polynomial ring of the coordinates.
    pub variety: Submodule<Exact>,
    pub except: Submodule<Exact>,
}

impl BFunction<'_> {
    fn coordinates(self) -> Vec<usize> {
        let pairs = self.algebra().weyl_pairs();
        pairs.into_iter().map(|(x, _)| x).collect()
    }

    /// The coordinates of the space on which the b-function varies.
    fn base(self) -> Vec<usize> {
        let mut base = self.coordinates();
        if let BFunction::OfWeight(_, weight) = self {
            base.retain(|&x| weight.of_variable(x) == 0);
        }
        base
    }

    /// From an ideal in the coordinates and perhaps a last variable s to the ring of just those.
    fn in_coordinates<K: Field>(self, ideal: &Submodule<K>, with_s: bool) -> Submodule<K> {
        let count = ideal.algebra.variable_count;
        let mut kept = self.coordinates();
        kept.extend(with_s.then_some(count - 1));

        let new_place = |v| kept.iter().position(|&k| k == v);
        let images: Vec<_> = (0..count).map(new_place).collect();
        let ring = ideal.algebra.polynomial_ring(kept.len());
        let generators = ideal.generators.iter().map(|g| ring.import(g, &images));
        Submodule::ideal(&ring, generators)
    }

    /// The closed set on which factor^power divides the local b-function, for an irreducible factor
    /// of the global one. By Nakayama's lemma it is the support of factor^(power - 1) modulo
    /// factor^power.
    fn locus(self, factor: &Operator<Exact>, power: usize) -> Submodule<Exact> {
        solve!(|field| {
            let (module, s) = self.indicial(field).with_central_s();
            let factor = module.algebra.import(&factor.over(field), &[Some(s)]);
            let [lower, higher] =
                [power - 1, power].map(|k| module.algebra.power(&factor, k as u32));

            let quotient = module.plus_scalars(&[higher]);
            let support = quotient.annihilator_in(&self.base(), &lower);
            self.in_coordinates(&support, false)
        })
    }

    /// The b-function at a point, given by all coordinates, in `algebra.polynomial_ring(1)`. Zero
    /// if there is none.
    pub fn local(self, point: &[Scalar]) -> Operator<Exact> {
        let _stage = stage("local b-function");
        let ring = self.algebra().polynomial_ring(1);
        let Some(global) = self.global() else {
            return self.local_without_global(point);
        };

        let mut b = ring.one();
        for (factor, multiplicity) in global.factors(self.algebra()) {
            let divides = |&power: &usize| vanishes(&self.locus(&factor, power), point);
            let power = (1..=multiplicity).take_while(divides).count();
            explain!(
                "the point lies in the support of {} to the power {}",
                Object::BFunction(ring.clone(), factor.clone()),
                power
            );
            b = ring.multiply(&b, &ring.power(&factor, power as u32));
        }
        b
    }

    /// Takes from the annihilator in the coordinates and s the primary components that lie over the
    /// point.
    fn local_without_global(self, point: &[Scalar]) -> Operator<Exact> {
        let annihilator: Submodule<Exact> = solve!(|field| {
            let (module, s) = self.indicial(field).with_central_s();
            let variables = [self.base(), vec![s]].concat();
            let annihilator = module.annihilator_in(&variables, &module.algebra.one());
            self.in_coordinates(&annihilator, true)
        });
        let algebra = &annihilator.algebra;
        let s = point.len();
        let coordinates: Vec<usize> = (0..s).collect();

        let mut common = Submodule::ideal(algebra, [algebra.one()]);
        for component in annihilator.primary_decomposition() {
            let support = solve!(|field| component.over(field).eliminate(&[s]));
            if vanishes(&support, point) {
                common = solve!(|field| {
                    let in_s = component.over(field).eliminate(&coordinates);
                    common.over(field).intersect(&in_s)
                });
            }
        }

        let images: Vec<_> = (0..=s).map(|v| (v == s).then_some(0)).collect();
        match common.generators.first() {
            Some(b) => algebra.polynomial_ring(1).import(b, &images),
            None => Operator::zero(),
        }
    }

    /// One stratum for each local b-function that occurs, by ascending degree. `None` if the global
    /// one is zero.
    pub fn strata(self) -> Option<Vec<Stratum>> {
        let _stage = stage("strata of the b-function");
        let line = self.algebra().polynomial_ring(1);
        let space = self.algebra().polynomial_ring(self.coordinates().len());
        let whole = Stratum {
            b: line.one(),
            variety: Submodule::ideal(&space, []),
            except: Submodule::ideal(&space, [space.one()]),
        };

        let mut strata = vec![whole];
        for (factor, multiplicity) in self.global()?.factors(self.algebra()) {
            for power in 1..=multiplicity {
                let locus = self.locus(&factor, power).radical();
                for Stratum { b, variety, except } in std::mem::take(&mut strata) {
                    let on_locus = variety.plus(locus.generators.clone());
                    let inside = Stratum::new(line.multiply(&b, &factor), &on_locus, &except);

                    let avoided = solve!(|field| except.over(field).intersect(&locus.over(field)));
                    let outside = Stratum::new(b, &variety, &avoided);
                    strata.extend(outside.into_iter().chain(inside));
                }
            }
        }
        strata.sort_by_key(|stratum| stratum.b.terms()[0].0.degree());
        Some(strata)
    }
}

impl Stratum {
    /// Describes the set by its closure and its boundary; `None` if it is empty.
    fn new(
        b: Operator<Exact>,
        variety: &Submodule<Exact>,
        except: &Submodule<Exact>,
    ) -> Option<Stratum> {
        let closure: Submodule<Exact> =
            solve!(|field| variety.over(field).saturate(&except.over(field).generators));
        let variety = closure.radical();
        let except = except.plus(variety.generators.clone()).radical();

        let is_empty = solve!(|field| variety.over(field).is_everything());
        (!is_empty).then_some(Stratum { b, variety, except })
    }
}

/// Whether an ideal in the first variables of a polynomial ring vanishes at a point.
fn vanishes(ideal: &Submodule<Exact>, point: &[Scalar]) -> bool {
    let algebra: &Algebra<Exact> = &ideal.algebra;
    let mut images = algebra.variables();
    for (image, value) in images.iter_mut().zip(point) {
        *image = algebra.constant(value.clone());
    }
    let values = ideal.substituted(algebra, &images).generators;
    values.iter().all(Operator::is_zero)
}

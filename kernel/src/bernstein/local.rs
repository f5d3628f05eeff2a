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
    /// The coordinates of the space on which the b-function varies.
    fn base(self) -> Vec<usize> {
        let coordinates = self.algebra().weyl_pairs().into_iter().map(|(x, _)| x);
        coordinates
            .filter(
                |&x| !matches!(self, BFunction::OfWeight(_, weight) if weight.of_variable(x) != 0),
            )
            .collect()
    }

    /// From an ideal in the coordinates and perhaps a last variable s to the ring of just those.
    fn in_coordinates<K: Field>(self, ideal: &Submodule<K>, with_s: bool) -> Submodule<K> {
        let mut kept: Vec<usize> = self
            .algebra()
            .weyl_pairs()
            .into_iter()
            .map(|(x, _)| x)
            .collect();
        kept.extend(with_s.then_some(ideal.algebra.variable_count - 1));
        let images: Vec<_> = (0..ideal.algebra.variable_count)
            .map(|v| kept.iter().position(|&k| k == v))
            .collect();
        let ring = ideal.algebra.polynomial_ring(kept.len());
        Submodule::ideal(
            &ring,
            ideal
                .generators
                .iter()
                .map(|element| ring.import(element, &images)),
        )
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
            self.in_coordinates(
                &module
                    .plus_scalars(&[higher])
                    .annihilator_in(&self.base(), &lower),
                false,
            )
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
            let power = (1..=multiplicity)
                .take_while(|&power| vanishes(&self.locus(&factor, power), point))
                .count();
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
            self.in_coordinates(
                &module.annihilator_in(&[self.base(), vec![s]].concat(), &module.algebra.one()),
                true,
            )
        });
        let (algebra, s) = (&annihilator.algebra, point.len());
        let mut common = Submodule::ideal(algebra, [algebra.one()]);
        for component in annihilator.primary_decomposition() {
            if vanishes(
                &solve!(|field| component.over(field).eliminate(&[s])),
                point,
            ) {
                common = solve!(|field| common
                    .over(field)
                    .intersect(&component.over(field).eliminate(&(0..s).collect::<Vec<_>>())));
            }
        }
        let images: Vec<_> = (0..=s)
            .map(|variable| (variable == s).then_some(0))
            .collect();
        common.generators.first().map_or_else(Operator::zero, |b| {
            algebra.polynomial_ring(1).import(b, &images)
        })
    }

    /// One stratum for each local b-function that occurs, by ascending degree. `None` if the global
    /// one is zero.
    pub fn strata(self) -> Option<Vec<Stratum>> {
        let _stage = stage("strata of the b-function");
        let (line, space) = (
            self.algebra().polynomial_ring(1),
            self.algebra()
                .polynomial_ring(self.algebra().weyl_pairs().len()),
        );
        let whole = Stratum {
            b: line.one(),
            variety: Submodule::ideal(&space, []),
            except: Submodule::ideal(&space, [space.one()]),
        };
        let mut strata = vec![whole];
        for (factor, multiplicity) in self.global()?.factors(self.algebra()) {
            for power in 1..=multiplicity {
                let locus = self.locus(&factor, power).radical();
                let halves = strata
                    .into_iter()
                    .flat_map(|Stratum { b, variety, except }| {
                        let inside = Stratum::new(
                            line.multiply(&b, &factor),
                            &variety.plus(locus.generators.clone()),
                            &except,
                        );
                        let outside = Stratum::new(
                            b,
                            &variety,
                            &solve!(|field| except.over(field).intersect(&locus.over(field))),
                        );
                        outside.into_iter().chain(inside)
                    });
                strata = halves.collect();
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
        (!solve!(|field| variety.over(field).is_everything())).then_some(Stratum {
            b,
            variety,
            except,
        })
    }
}

/// Whether an ideal in the first variables of a polynomial ring vanishes at a point.
fn vanishes(ideal: &Submodule<Exact>, point: &[Scalar]) -> bool {
    let algebra: &Algebra<Exact> = &ideal.algebra;
    let mut images = algebra.variables();
    images
        .iter_mut()
        .zip(point)
        .for_each(|(image, value)| *image = algebra.constant(value.clone()));
    ideal
        .substituted(algebra, &images)
        .generators
        .iter()
        .all(Operator::is_zero)
}

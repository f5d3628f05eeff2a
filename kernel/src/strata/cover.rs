//! From the answers at generic points to strata that cover the parameter space without overlap.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::family::Generic;
use super::variety::{Exceptions, Variety};
use crate::control::checkpoint;
use crate::explain::explain;
use crate::groebner;
use crate::modular::solve;
use crate::poly::Polynomial;
use crate::weyl::{Algebra, Operator, Submodule, rows_over};

/// The answer is `value` at the zeros of `variety` that are no zeros of `except`. Both are radical
/// ideals of the polynomial ring of the parameters, given by their reduced bases.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stratum<T> {
    pub value: T,
    pub variety: Submodule,
    pub except: Submodule,
}

/// The answer is `value` on an irreducible variety, outside the smaller ones `below`.
struct Piece<T> {
    prime: Submodule,
    value: T,
    /// Places in the cover.
    below: Vec<usize>,
}

/// Each variety is the union of its piece and the varieties below it. Pieces may overlap.
pub(super) struct Cover<T> {
    ring: Algebra,
    pieces: Vec<Piece<T>>,
}

/// The primes of the components of a union of closed subsets of a variety.
pub(super) fn components(variety: &Variety, ideals: &[Submodule]) -> Vec<Submodule> {
    let mut primes = Vec::new();
    for (place, ideal) in ideals.iter().enumerate() {
        checkpoint();
        let is_unit = |g: &Operator| !g.is_zero() && g.as_constant().is_some();
        if !ideal.generators.iter().any(is_unit) && !ideals[..place].contains(ideal) {
            let subset = variety.prime.plus(ideal.generators.iter().cloned());
            primes.extend(subset.minimal_primes());
        }
    }
    largest(primes)
}

/// The primes whose varieties lie in no other, in the order of `sort_key`.
fn largest(mut primes: Vec<Submodule>) -> Vec<Submodule> {
    primes.sort_by_cached_key(sort_key);
    primes.dedup();

    let mut kept: Vec<Submodule> = Vec::new();
    for prime in primes {
        checkpoint();
        let lies_in_another = !kept.is_empty()
            && solve!(|field| {
                let mut basis = prime.over(field).default_groebner();
                let mut others = kept.iter().map(|other| rows_over(&other.generators, field));
                others.any(|equations| basis.contains_all(&equations))
            });
        if !lies_in_another {
            kept.push(prime);
        }
    }
    kept
}

/// Larger varieties come first, and the equations break ties.
fn sort_key(ideal: &Submodule) -> (Reverse<i64>, Vec<Polynomial>) {
    let ring = &ideal.algebra;
    let equations = ideal
        .generators
        .iter()
        .map(|g| ring.clear_denominators(g).0);
    (Reverse(groebner::dimension(ideal)), equations.collect())
}

/// The radical ideal of a union of irreducible varieties.
pub(super) fn union(ring: &Algebra, primes: &[Submodule]) -> Submodule {
    match primes {
        [] => Submodule::ideal(ring, [ring.one()]),
        [only] => only.clone(),
        [first, others @ ..] => groebner::intersect(first, others),
    }
}

impl<T: Clone + PartialEq> Cover<T> {
    /// Asks for the generic answer on the whole space, and on each component of each exception.
    /// Dimensions fall, so this ends.
    pub fn new(whole: &Variety, generic: impl Fn(&Variety) -> Generic<T>) -> Self {
        let mut primes = vec![whole.prime.clone()];
        let mut places: FxHashMap<Submodule, usize> = FxHashMap::default();
        let mut pieces = Vec::new();
        while let Some(prime) = primes.get(pieces.len()).cloned() {
            checkpoint();
            let variety = whole.with_prime(prime.clone());
            explain!("take a generic zero of {}", variety.shown());
            let Generic { value, exceptions } = generic(&variety);

            let mut below = Vec::new();
            for smaller in components(&variety, &exceptions) {
                assert!(smaller != prime, "an exception is a proper subset");
                explain!(
                    "the answer may differ at the zeros of {}",
                    whole.with_prime(smaller.clone()).shown()
                );
                below.push(*places.entry(smaller.clone()).or_insert_with(|| {
                    primes.push(smaller);
                    primes.len() - 1
                }));
            }
            pieces.push(Piece {
                prime,
                value,
                below,
            });
        }
        let ring = whole.ring().clone();
        Cover { ring, pieces }
    }

    /// The first pieces that pass a test, on each way down from some pieces.
    fn first_below(&self, start: &[usize], test: impl Fn(&T) -> bool) -> Vec<usize> {
        let (mut pending, mut seen, mut found) = (start.to_vec(), BTreeSet::new(), Vec::new());
        while let Some(place) = pending.pop() {
            checkpoint();
            if !seen.insert(place) {
                continue;
            }
            match test(&self.pieces[place].value) {
                true => found.push(place),
                false => pending.extend(&self.pieces[place].below),
            }
        }
        found
    }

    fn closure(&self, places: &[usize]) -> Submodule {
        let primes = places.iter().map(|&k| self.pieces[k].prime.clone());
        union(&self.ring, &largest(primes.collect()))
    }

    /// For values that depend on the point alone. The set on which one holds is its closure minus
    /// a boundary, and then the same for its part in that boundary (Brunat and Montes 2016). So the
    /// strata depend on nothing but the sets, and a locally closed set is one stratum.
    pub fn level_sets(&self) -> Vec<Stratum<T>> {
        let mut strata: Vec<Stratum<T>> = Vec::new();
        for Piece { value, .. } in &self.pieces {
            if strata.iter().any(|stratum| stratum.value == *value) {
                continue;
            }
            let mut inside = self.first_below(&[0], |other| other == value);
            while !inside.is_empty() {
                let boundary = self.first_below(&inside, |other| other != value);
                strata.push(Stratum {
                    value: value.clone(),
                    variety: self.closure(&inside),
                    except: self.closure(&boundary),
                });
                inside = self.first_below(&boundary, |other| other == value);
            }
        }
        strata.sort_by_cached_key(|stratum| sort_key(&stratum.variety));
        strata
    }

    /// For values that are not unique. A point goes to the last variety that holds it, and then a
    /// stratum takes over those on its boundary on which its value serves too.
    ///
    /// `serves(value, variety, other)` gives the sets outside which `value` is as good as `other`.
    pub fn disjoint_pieces(
        mut self,
        whole: &Variety,
        serves: impl Fn(&T, &Variety, &T) -> Option<Exceptions>,
    ) -> Vec<Stratum<T>> {
        self.pieces
            .sort_by_cached_key(|piece| sort_key(&piece.prime));
        let primes: Vec<Submodule> = self.pieces.iter().map(|p| p.prime.clone()).collect();

        // Each stratum so far, with the components of its boundary.
        let mut strata: Vec<(Piece<T>, Vec<Submodule>)> = Vec::new();
        for (place, piece) in self.pieces.into_iter().enumerate() {
            let variety = whole.with_prime(piece.prime.clone());
            let boundary = match place {
                0 => largest(primes[1..].to_vec()),
                _ => components(&variety, &primes[place + 1..]),
            };

            let take_over = |(larger, outer): &mut (Piece<T>, Vec<Submodule>)| {
                let own = outer.iter().position(|prime| *prime == piece.prime)?;
                let exceptions = serves(&larger.value, &variety, &piece.value)?;
                let others = [&outer[..own], &outer[own + 1..]].concat();
                let left_out = [&boundary[..], &exceptions, &others].concat();
                (components(&variety, &left_out) == boundary)
                    .then(|| *outer = largest([others, boundary.clone()].concat()))
            };
            if strata.iter_mut().find_map(take_over).is_none() {
                strata.push((piece, boundary));
            }
        }

        let stratum = |(piece, boundary): (Piece<T>, Vec<Submodule>)| Stratum {
            value: piece.value,
            variety: piece.prime,
            except: union(&self.ring, &boundary),
        };
        strata.into_iter().map(stratum).collect()
    }
}

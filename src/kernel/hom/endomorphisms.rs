//! Hom as a vector space with composition, and what it decides: summands and isomorphisms (Tsai–Walther, §7).
//!
//! All modules are holonomic, over one Weyl algebra without central variables.

use super::ext_basis;
use super::finite_algebra::{FiniteAlgebra, Vector, random_vector};
use crate::kernel::Result;
use crate::kernel::arith::{Exact, dense, solve};
use crate::kernel::control::stage;
use crate::kernel::explain::explain;
use crate::kernel::homological::Map;
use crate::kernel::weyl::{Operator, Submodule};

pub struct Hom {
    source: Submodule<Exact>,
    target: Submodule<Exact>,
    /// In reduced echelon form. Each has the normal forms of the images of all generators side by side.
    basis: Vec<Operator<Exact>>,
}

impl Hom {
    pub fn new(source: &Submodule<Exact>, target: &Submodule<Exact>) -> Result<Hom> {
        let mut hom = Hom { source: source.clone(), target: target.clone(), basis: Vec::new() };
        let maps: Vec<_> = ext_basis(0, source, target)?.iter().map(|rows| hom.side_by_side(rows)).collect();
        hom.basis = source.algebra.span_basis(&maps).into_iter().rev().collect();
        explain!("so Hom has the dimension {}", hom.basis.len());
        Ok(hom)
    }

    fn side_by_side(&self, rows: &[Operator<Exact>]) -> Operator<Exact> {
        self.source
            .algebra
            .sum(&rows.iter().enumerate().map(|(k, row)| row.shifted(k * self.target.rank)).collect::<Vec<_>>())
    }

    /// The map with these coordinates.
    pub fn map(&self, coordinates: &Vector) -> Map<Exact> {
        let (algebra, rank) = (&self.source.algebra, self.target.rank);
        let sum =
            algebra.sum(&coordinates.iter().zip(&self.basis).map(|(c, map)| algebra.scale(c, map)).collect::<Vec<_>>());
        let rows = (0..self.source.rank).map(|k| sum.slice(k * rank..(k + 1) * rank)).collect();
        Map { source: self.source.clone(), target: self.target.clone(), rows }
    }

    pub fn maps(&self) -> Vec<Map<Exact>> {
        dense::identity(&Exact, self.basis.len()).iter().map(|unit| self.map(unit)).collect()
    }

    fn coordinates(&self, maps: &[Map<Exact>]) -> Vec<Vector> {
        let forms: Vec<Vec<Operator<Exact>>> = solve!(|field| {
            let mut basis = self.target.over(field).default_groebner();
            maps.iter().map(|map| basis.reduce_all(&map.over(field).rows)).collect::<Vec<_>>()
        });
        let vector =
            |map: Operator<Exact>| self.basis.iter().map(|member| map.coefficient(&member.terms()[0].0)).collect();
        forms.iter().map(|rows| vector(self.side_by_side(rows))).collect()
    }

    /// The coordinates in this space of each of `first` followed by each of `second`.
    fn compositions(&self, first: &Hom, second: &Hom) -> Vec<dense::Matrix<Exact>> {
        let second = second.maps();
        first.maps().iter().map(|a| self.coordinates(&second.iter().map(|b| a.then(b)).collect::<Vec<_>>())).collect()
    }

    /// The algebra of a space of endomorphisms, in which a*b is a followed by b.
    pub fn algebra(&self) -> FiniteAlgebra {
        let _stage = stage("endomorphism algebra");
        let one = self.coordinates(&[Map::identity(&self.source)]).swap_remove(0);
        FiniteAlgebra::new(&self.source.algebra, self.compositions(self, self), one)
    }

    /// Whether the source is a direct summand of the target.
    ///
    /// If an indecomposable module occurs m times in the source and n times in the target, the trace of compositions
    /// has rank c*m*m on its block of the endomorphisms, and c*m*n between the maps there and back.
    pub fn source_is_summand(&self) -> Result<bool> {
        let endomorphisms = Hom::new(&self.source, &self.source)?;
        if self.basis.len() < endomorphisms.basis.len() {
            return Ok(false);
        }
        let (algebra, back) = (endomorphisms.algebra(), Hom::new(&self.target, &self.source)?);
        let round_trips = endomorphisms.compositions(self, &back);
        let blocks = algebra.blocks();
        Ok(blocks
            .iter()
            .all(|block| algebra.pairing_rank(&block.idempotent, &round_trips) >= block.copies * block.size.pow(2)))
    }
}

/// An isomorphism, or `None` with a proof. The modules have finite length, so a map that is injective or surjective
/// but not both rules one out. If the source is a summand of the target, a generic map is injective.
pub fn isomorphism(source: &Submodule<Exact>, target: &Submodule<Exact>) -> Result<Option<Map<Exact>>> {
    let _stage = stage("isomorphism test");
    if solve!(|field| source.over(field).holonomic_rank() != target.over(field).holonomic_rank()) {
        explain!("the ranks differ");
        return Ok(None);
    }
    let (hom, random) = (Hom::new(source, target)?, &mut fastrand::Rng::with_seed(0));
    // The first members of the basis read best.
    let mut candidates = hom
        .maps()
        .into_iter()
        .take(3)
        .chain((0..).map(|trial| hom.map(&random_vector(random, hom.basis.len(), 8 * trial))));
    let mut trials = 0;
    loop {
        let map = candidates.next().expect("the candidates never end");
        let (is_surjective, is_injective) =
            solve!(|field| (map.over(field).is_surjective(), map.over(field).is_injective()));
        let is = |holds| if holds { "is" } else { "is not" };
        explain!(
            "the map with the images {} {} surjective, and {} injective",
            target.shown(&map.rows),
            is(is_surjective),
            is(is_injective)
        );
        match (is_surjective, is_injective) {
            (true, true) => return Ok(Some(map)),
            (false, false) if trials != 5 || hom.source_is_summand()? => trials += 1,
            _ => return Ok(None),
        }
    }
}

/// Indecomposable summands, each with the degree of the field extension over which it splits further.
pub fn decompose(module: &Submodule<Exact>) -> Result<Vec<(Submodule<Exact>, usize)>> {
    let endomorphisms = Hom::new(module, module)?;
    let algebra = endomorphisms.algebra();
    let summand = |(idempotent, degree): (Vector, usize)| {
        explain!(
            "the idempotent with the images {} splits off a summand",
            module.shown(&endomorphisms.map(&idempotent).rows)
        );
        let quotient = endomorphisms.map(&algebra.complement(&idempotent)).cokernel();
        (solve!(|field| quotient.over(field).pruned().module), degree)
    };
    Ok(algebra.primitive_idempotents()?.into_iter().map(summand).collect())
}

//! Hom as a vector space with composition, and what it decides: summands and isomorphisms
//! (Tsai–Walther, §7).
//!
//! All modules are holonomic, over one Weyl algebra without central variables; or they have finite
//! rank over a rational Weyl algebra.

use super::finite_algebra::{Block, FiniteAlgebra, Vector, random_vector};
use super::rational::{self, Finite, Frame, Images};
use super::{ext_basis, polynomial_solutions};
use crate::Result;
use crate::connection::holonomic_rank;
use crate::control::{settings, stage};
use crate::explain::explain;
use crate::field::{Exact, Field, dense};
use crate::groebner;
use crate::homological::Map;
use crate::modular::solve;
use crate::weyl::{Monomial, Operator, Submodule};

/// For the search of a map by undetermined coefficients.
const MOST_UNKNOWNS: usize = 600;
/// So many maps are tried for an isomorphism before the endomorphisms are asked.
const FIRST_CANDIDATES: usize = 6;
/// So many of them are members of the basis.
const FIRST_MEMBERS: usize = 3;

pub struct Hom {
    source: Submodule<Exact>,
    target: Submodule<Exact>,
    /// In reduced echelon form. Each has the normal forms of the images of all generators side by
    /// side.
    basis: Vec<Operator<Exact>>,
    /// Gives the echelon form its meaning where the coefficients are no constants.
    frame: Option<Frame>,
}

impl Hom {
    pub fn new(source: &Submodule<Exact>, target: &Submodule<Exact>) -> Result<Hom> {
        if source.algebra.is_rational() {
            return Hom::rational(source, target);
        }
        let maps = if settings().shortcuts && target.is_polynomial_module() {
            let images =
                |solution: &Operator<Exact>| (0..source.rank).map(|k| solution.entry(k)).collect();
            polynomial_solutions(source).iter().map(images).collect()
        } else {
            ext_basis(0, source, target)?
        };
        explain!("so Hom has the dimension {}", maps.len());
        Ok(Hom::spanned_by(source, target, &maps))
    }

    fn rational(source: &Submodule<Exact>, target: &Submodule<Exact>) -> Result<Hom> {
        let from = Finite::new(source)?;
        let to = (target != source)
            .then(|| Finite::new(target))
            .transpose()?;
        let maps = rational::maps(&from, to.as_ref().unwrap_or(&from));
        explain!("so Hom has the dimension {}", maps.len());
        Ok(Hom::of_rational_maps(source, target, &maps))
    }

    /// The maps are independent.
    pub(super) fn of_rational_maps(
        source: &Submodule<Exact>,
        target: &Submodule<Exact>,
        maps: &[Images],
    ) -> Hom {
        let frame = Frame::new(&source.algebra, maps);
        let mut hom = Hom::spanned_by(source, target, &[]);
        hom.basis = frame
            .basis(maps)
            .iter()
            .map(|rows| hom.side_by_side(rows))
            .collect();
        hom.frame = Some(frame);
        hom
    }

    /// The maps have the normal forms of the images of the generators.
    fn spanned_by(
        source: &Submodule<Exact>,
        target: &Submodule<Exact>,
        maps: &[Vec<Operator<Exact>>],
    ) -> Hom {
        let mut hom = Hom {
            source: source.clone(),
            target: target.clone(),
            basis: Vec::new(),
            frame: None,
        };
        let maps: Vec<_> = maps.iter().map(|rows| hom.side_by_side(rows)).collect();
        hom.basis = source.algebra.span_basis(&maps).into_iter().rev().collect();
        hom
    }

    /// Only the maps with entries of at most this degree, by undetermined coefficients; `None` if
    /// those are many.
    fn up_to_degree(
        source: &Submodule<Exact>,
        target: &Submodule<Exact>,
        degree: u64,
    ) -> Option<Hom> {
        let leads = solve!(|field| target.over(field).default_groebner().leads());
        let is_kept =
            |m: &Monomial| m.degree() <= degree && !leads.iter().any(|lead| lead.divides(m));
        let count = source.algebra.variable_count;
        let most = MOST_UNKNOWNS / source.rank.max(1);
        let monomials = Monomial::staircase(count, target.rank, most, is_kept)?;

        let maps =
            solve!(|field| maps_within(&source.over(field), &target.over(field), &monomials));
        Some(Hom::spanned_by(source, target, &maps))
    }

    /// Maps to try for an isomorphism, without end. The first members of the basis read best.
    fn candidates(&self) -> impl Iterator<Item = Map<Exact>> {
        let mut random = fastrand::Rng::with_seed(0);
        let generic = (0..)
            .map(move |trial| self.map(&random_vector(&mut random, self.basis.len(), 8 * trial)));
        self.maps().into_iter().take(FIRST_MEMBERS).chain(generic)
    }

    /// One of the first members of the basis, their sum, or another simple map, if it is
    /// surjective.
    pub(super) fn evident_surjection(&self) -> Option<Map<Exact>> {
        let dimension = self.basis.len();
        let mut maps: Vec<_> = self.candidates().take(FIRST_CANDIDATES).collect();
        maps.insert(
            dimension.min(FIRST_MEMBERS),
            self.map(&vec![Exact.one(); dimension]),
        );
        maps.truncate(if dimension > 1 { maps.len() } else { 1 });
        maps.into_iter().find(is_surjective)
    }

    fn side_by_side(&self, rows: &[Operator<Exact>]) -> Operator<Exact> {
        let moved = |k: usize| rows[k].shifted(k * self.target.rank);
        let parts: Vec<_> = (0..rows.len()).map(moved).collect();
        self.source.algebra.sum(&parts)
    }

    /// The map with these coordinates.
    pub fn map(&self, coordinates: &Vector) -> Map<Exact> {
        let algebra = &self.source.algebra;
        let pairs = coordinates.iter().zip(&self.basis);
        let multiples: Vec<_> = pairs.map(|(c, map)| algebra.scale(c, map)).collect();
        let sum = algebra.sum(&multiples);

        let rank = self.target.rank;
        let row = |k: usize| sum.slice(k * rank..(k + 1) * rank);
        Map {
            source: self.source.clone(),
            target: self.target.clone(),
            rows: (0..self.source.rank).map(row).collect(),
        }
    }

    pub fn maps(&self) -> Vec<Map<Exact>> {
        let units = dense::identity(&Exact, self.basis.len());
        units.iter().map(|unit| self.map(unit)).collect()
    }

    fn coordinates(&self, maps: &[Map<Exact>]) -> Vec<Vector> {
        if let Some(frame) = &self.frame {
            let rows: Vec<_> = maps.iter().flat_map(|map| map.rows.clone()).collect();
            let forms = groebner::normal_forms(&self.target, &rows);
            let rank = self.source.rank;
            return (0..maps.len())
                .map(|k| frame.coordinates(&forms[k * rank..][..rank]))
                .collect();
        }

        let forms: Vec<Vec<Operator<Exact>>> = solve!(|field| {
            let mut basis = self.target.over(field).default_groebner();
            let normal_form = |map: &Map<Exact>| basis.reduce_all(&map.over(field).rows);
            maps.iter().map(normal_form).collect::<Vec<_>>()
        });

        let vector = |rows: &Vec<Operator<Exact>>| {
            let map = self.side_by_side(rows);
            let leads = self.basis.iter().map(|member| &member.terms()[0].0);
            leads.map(|lead| map.coefficient(lead)).collect()
        };
        forms.iter().map(vector).collect()
    }

    /// The coordinates in this space of each of `first` followed by each of `second`.
    fn compositions(&self, first: &Hom, second: &Hom) -> Vec<dense::Matrix<Exact>> {
        let second = second.maps();
        let row = |a: &Map<Exact>| {
            let composites: Vec<_> = second.iter().map(|b| a.then(b)).collect();
            self.coordinates(&composites)
        };
        first.maps().iter().map(row).collect()
    }

    /// The algebra of a space of endomorphisms, in which a*b is a followed by b.
    pub fn algebra(&self) -> FiniteAlgebra {
        let _stage = stage("endomorphism algebra");
        let identity = Map::identity(&self.source);
        let one = self.coordinates(&[identity]).swap_remove(0);
        FiniteAlgebra::new(&self.source.algebra, self.compositions(self, self), one)
    }

    /// Whether the source is a direct summand of the target.
    ///
    /// If an indecomposable module occurs m times in the source and n times in the target, the
    /// trace of compositions has rank c*m*m on its block of the endomorphisms, and c*m*n between
    /// the maps there and back.
    pub fn source_is_summand(&self) -> Result<bool> {
        let endomorphisms = Hom::new(&self.source, &self.source)?;
        if self.basis.len() < endomorphisms.basis.len() {
            return Ok(false);
        }

        let algebra = endomorphisms.algebra();
        let back = Hom::new(&self.target, &self.source)?;
        let round_trips = endomorphisms.compositions(self, &back);

        let occurs_enough = |block: &Block| {
            let rank = algebra.pairing_rank(&block.idempotent, &round_trips);
            rank >= block.copies * block.size.pow(2)
        };
        Ok(algebra.blocks().iter().all(occurs_enough))
    }
}

/// A basis of the maps whose images are combinations of these standard monomials of the target.
fn maps_within<K: Field>(
    source: &Submodule<K>,
    target: &Submodule<K>,
    monomials: &[Monomial],
) -> Vec<Vec<Operator<K>>> {
    let algebra = &source.algebra;
    let mut basis = target.default_groebner();
    let width = monomials.len();
    let image = |monomial: &Monomial| algebra.monomial(monomial.clone());
    let images: Vec<_> = monomials.iter().map(image).collect();

    // For each generator and each image, what they add to the image of every relation.
    let mut conditions = vec![Operator::zero(); source.rank * width];
    for (place, relation) in source.generators.iter().enumerate() {
        for (k, entry) in relation.entries() {
            let products: Vec<_> = images.iter().map(|m| algebra.multiply(&entry, m)).collect();
            let products = basis.reduce_all(&products);
            for (condition, product) in conditions[k * width..].iter_mut().zip(products) {
                *condition = algebra.add(condition, &product.shifted(place * target.rank));
            }
        }
    }

    let map = |solution: &Operator<K>| {
        let row = |k: usize| algebra.combine(&solution.slice(k * width..(k + 1) * width), &images);
        (0..source.rank).map(row).collect()
    };
    let solutions = algebra.linear_relations(&conditions);
    solutions.iter().map(map).collect()
}

/// An isomorphism, or `None` with a proof. The modules have finite length, so a map that is
/// injective or surjective but not both rules one out. If the source is a summand of the target, a
/// generic map is injective.
pub fn isomorphism(
    source: &Submodule<Exact>,
    target: &Submodule<Exact>,
) -> Result<Option<Map<Exact>>> {
    let _stage = stage("isomorphism test");
    if source.algebra.is_rational() {
        return rational_isomorphism(source, target);
    }
    if solve!(|field| source.over(field).holonomic_rank() != target.over(field).holonomic_rank()) {
        explain!("the ranks differ");
        return Ok(None);
    }

    let verdict = |map: Map<Exact>| {
        let (surjective, injective) = solve!(|field| {
            let map = map.over(field);
            (map.is_surjective(), map.is_injective())
        });
        let is = |holds| if holds { "is" } else { "is not" };
        explain!(
            "the map with the images {} {} surjective, and {} injective",
            target.shown(&map.rows),
            is(surjective),
            is(injective)
        );
        (surjective || injective).then(|| (surjective && injective).then_some(map))
    };

    // A map of low degree often settles it, at far less cost than all of Hom.
    let mut known = 0;
    for degree in [0, 1, 2, 4, 8] {
        let Some(part) = Hom::up_to_degree(source, target, degree) else {
            break;
        };
        let has_grown = part.basis.len() > known;
        known = part.basis.len();
        if has_grown
            && let Some(verdict) = part.candidates().take(2 * known.min(3)).find_map(verdict)
        {
            return Ok(verdict);
        }
    }

    if !same_characteristic_variety(source, target) {
        explain!("the characteristic varieties differ, so the modules are not isomorphic");
        return Ok(None);
    }

    let hom = Hom::new(source, target)?;
    let mut candidates = hom.candidates();
    if let Some(verdict) = candidates.by_ref().take(FIRST_CANDIDATES).find_map(verdict) {
        return Ok(verdict);
    }
    if !hom.source_is_summand()? {
        return Ok(None);
    }
    Ok(candidates.find_map(verdict).flatten())
}

fn is_surjective(map: &Map<Exact>) -> bool {
    groebner::is_everything(&map.cokernel())
}

/// Between vector spaces of one dimension, a surjective map is an isomorphism.
fn rational_isomorphism(
    source: &Submodule<Exact>,
    target: &Submodule<Exact>,
) -> Result<Option<Map<Exact>>> {
    if holonomic_rank(source) != holonomic_rank(target) {
        explain!("the ranks differ");
        return Ok(None);
    }

    let hom = Hom::new(source, target)?;
    if let Some(map) = hom.evident_surjection() {
        return Ok(Some(map));
    }
    if hom.basis.len() <= 1 || !hom.source_is_summand()? {
        explain!("none of these maps is invertible");
        return Ok(None);
    }
    Ok(hom.candidates().find(is_surjective))
}

fn same_characteristic_variety(first: &Submodule<Exact>, second: &Submodule<Exact>) -> bool {
    solve!(|field| {
        let [first, second] =
            [first, second].map(|module| module.over(field).characteristic_ideal());
        first.saturate(&second.generators).is_everything()
            && second.saturate(&first.generators).is_everything()
    })
}

/// Indecomposable summands, each with the degree of the field extension over which it splits
/// further.
pub fn decompose(module: &Submodule<Exact>) -> Result<Vec<(Submodule<Exact>, usize)>> {
    let endomorphisms = Hom::new(module, module)?;
    let algebra = endomorphisms.algebra();
    let summand = |(idempotent, degree): (Vector, usize)| {
        explain!(
            "the idempotent with the images {} splits off a summand",
            module.shown(&endomorphisms.map(&idempotent).rows)
        );
        let complement = endomorphisms.map(&algebra.complement(&idempotent));
        let mut quotient = complement.cokernel();
        if module.algebra.is_rational() {
            quotient = groebner::reduced(&quotient);
            if quotient.rank == 1 {
                return (quotient, degree);
            }
        }
        (solve!(|field| quotient.over(field).pruned().module), degree)
    };
    let idempotents = algebra.primitive_idempotents()?;
    Ok(idempotents.into_iter().map(summand).collect())
}

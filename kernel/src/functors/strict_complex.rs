//! A filtered free complex in place of any complex with specializable homology.
//!
//! It is the sum of adapted resolutions of the homology modules, with further differentials from
//! each resolution to those of higher degrees. Shifting each filtration makes those lower the
//! weight, so the graded complex is just the sum of the graded resolutions. This plays the part of
//! Walther's (2000) strict Cartan–Eilenberg resolution.

use super::Subspace;
use crate::Result;
use crate::field::{Exact, Field};
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Operator, Submodule};

pub struct StrictComplex {
    /// `Err` is a module to resolve, which can then stay modulo primes.
    source: std::result::Result<Complex<Exact>, Submodule<Exact>>,
    /// No graded piece outside it has homology after restriction.
    pub window: (i64, i64),
}

const EMPTY: (i64, i64) = (i64::MAX / 4, i64::MIN / 4);

impl StrictComplex {
    pub fn build<K: Field>(&self, subspace: &Subspace, field: &K) -> Complex<K> {
        match &self.source {
            Ok(complex) => complex.over(field),
            Err(module) => module
                .over(field)
                .adapted_resolution(&subspace.weight, usize::MAX),
        }
    }
}

impl Subspace {
    pub(super) fn strict_complex(&self, complex: &Complex<Exact>) -> Result<StrictComplex> {
        if let [module] = &complex.terms[..] {
            return Ok(StrictComplex {
                window: self.window(module)?.unwrap_or(EMPTY),
                source: Err(module.clone()),
            });
        }

        let (strict, offsets): (Complex<Exact>, Vec<i64>) =
            solve!(|field| self.twisted_sum(&complex.over(field)));
        let mut window = EMPTY;
        for (degree, offset) in offsets.into_iter().enumerate() {
            let homology = solve!(|field| complex.over(field).homology(degree).module);
            if let Some((low, high)) = self.window(&homology)? {
                window = (window.0.min(low + offset), window.1.max(high + offset));
            }
        }
        Ok(StrictComplex {
            source: Ok(strict),
            window,
        })
    }

    /// The free complex, and the shift of the generators of each homology module.
    fn twisted_sum<K: Field>(&self, complex: &Complex<K>) -> (Complex<K>, Vec<i64>) {
        let algebra = complex.algebra();
        let mut sum = Assembly::default();
        let mut offsets = vec![0; complex.terms.len()];
        for base in (0..complex.terms.len()).rev() {
            let homology = complex.homology(base);
            let resolution = homology.module.adapted_resolution(&self.weight, usize::MAX);
            let shifts = resolution.shifts.clone().unwrap_or_default();

            let length = sum.degrees.len().max(base + shifts.len());
            sum.degrees.resize_with(length, Default::default);
            let earlier: Vec<usize> = sum.degrees.iter().map(|d| d.boundaries.len()).collect();
            for cycle in homology.representatives {
                sum.degrees[base].push(Operator::zero(), cycle);
            }

            for (step, shifts) in shifts.iter().enumerate().skip(1) {
                let degree = base + step;
                let below = earlier[degree - 1];
                let rows = resolution.rows(step);
                let own: Vec<_> = rows.iter().map(|row| row.shifted(below)).collect();
                let corrections = sum.corrections(complex, degree, below, &own);

                let shifts_below = sum.degrees[degree - 1].shifts.clone();
                let weight = self.weight.clone().with_shifts(shifts_below);
                for ((row, (tail, image)), shift) in own.iter().zip(corrections).zip(shifts) {
                    let needed_offset = tail.weight(&weight).map_or(0, |top| top + 1 - shift);
                    offsets[base] = offsets[base].max(needed_offset);
                    sum.degrees[degree].push(algebra.add(row, &tail), image);
                }
            }

            for (degree, shifts) in sum.degrees[base..].iter_mut().zip(shifts) {
                let moved = shifts.iter().map(|shift| shift + offsets[base]);
                degree.shifts.extend(moved);
            }
        }

        let differentials = sum.degrees[1..].iter().map(|d| d.boundaries.clone());
        let rank = sum.degrees[0].images.len();
        let mut free = Complex::free(algebra, rank, differentials.collect());
        free.shifts = Some(sum.degrees.into_iter().map(|d| d.shifts).collect());
        (free, offsets)
    }
}

/// The free complex so far, with its map to the given complex.
struct Assembly<K: Field> {
    degrees: Vec<Degree<K>>,
}

struct Degree<K: Field> {
    boundaries: Vec<Operator<K>>,
    images: Vec<Operator<K>>,
    shifts: Vec<i64>,
}

impl<K: Field> Default for Assembly<K> {
    fn default() -> Self {
        Assembly {
            degrees: Vec::new(),
        }
    }
}

impl<K: Field> Default for Degree<K> {
    fn default() -> Self {
        Degree {
            boundaries: Vec::new(),
            images: Vec::new(),
            shifts: Vec::new(),
        }
    }
}

impl<K: Field> Degree<K> {
    /// Adds a generator.
    fn push(&mut self, boundary: Operator<K>, image: Operator<K>) {
        self.boundaries.push(boundary);
        self.images.push(image);
    }
}

impl<K: Field> Assembly<K> {
    /// For each row of degree - 1, a tail in its first `earlier` generators that makes it a cycle,
    /// and an element of the given complex whose boundary is that cycle's image. They exist as the
    /// mapping cone is exact there.
    fn corrections(
        &self,
        complex: &Complex<K>,
        degree: usize,
        earlier: usize,
        rows: &[Operator<K>],
    ) -> Vec<(Operator<K>, Operator<K>)> {
        let algebra = complex.algebra();
        let below = &self.degrees[degree - 1];
        let term = complex.term(degree - 1);

        let glue =
            |(image, boundary): (_, &Operator<K>)| algebra.add(image, &boundary.shifted(term.rank));
        let generators = below.images.iter().zip(&below.boundaries);
        let cone: Vec<_> = generators.map(glue).collect();
        let free_rank = match degree.checked_sub(2) {
            Some(lower) => self.degrees[lower].images.len(),
            None => 0,
        };
        let target = term.direct_sum(&Submodule::free(algebra, free_rank));

        let available = [&cone[..earlier], &complex.rows(degree)].concat();
        let cofactors = target
            .express(&available, &algebra.multiply_matrices(rows, &cone))
            .expect("the cone is exact above the degree that is being resolved");

        let split = |row: Operator<K>| {
            let tail = algebra.negate(&row.slice(0..earlier));
            (tail, row.slice(earlier..available.len()))
        };
        cofactors.into_iter().map(split).collect()
    }
}

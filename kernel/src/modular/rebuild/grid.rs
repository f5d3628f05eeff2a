//! A set of exponents that holds the divisors of its members, and interpolation on it.
//!
//! The exponent α stands both for a monomial and for the point start + α. The difference Δ^α f at a
//! random start is zero just when no monomial of f is a multiple of α. So the set can grow degree
//! by degree, and needs few more points than the terms of f have divisors. Newton's formula, in one
//! variable after another, then gives the coefficients (van der Hoeven–Schost 2013).

use rustc_hash::FxHashMap;

use crate::control::checkpoint;
use crate::field::Field;
use crate::field::progression::Progression;
use crate::modular::{Batch, Residue, Residues, Values};

/// No neighbour.
const NONE: u32 = u32::MAX;

/// Its members ascend by degree.
pub struct Grid {
    dimension: usize,
    exponents: Vec<u32>,
    /// For each member and each direction, the member one step lower, and the one higher.
    below: Vec<u32>,
    above: Vec<u32>,
    /// For each degree, the number of members up to it.
    ends: Vec<usize>,
    places: FxHashMap<Vec<u32>, u32>,
}

impl Grid {
    pub fn new(dimension: usize) -> Self {
        Grid {
            dimension,
            exponents: Vec::new(),
            below: Vec::new(),
            above: Vec::new(),
            ends: Vec::new(),
            places: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// The number of members up to a degree.
    pub fn len_up_to(&self, degree: usize) -> usize {
        self.ends.get(degree).copied().unwrap_or(self.len())
    }

    pub fn exponents(&self, member: usize) -> &[u32] {
        &self.exponents[member * self.dimension..][..self.dimension]
    }

    fn place_below(&self, exponents: &mut [u32], direction: usize) -> Option<u32> {
        exponents[direction] = exponents[direction].checked_sub(1)?;
        let place = self.places.get(exponents).copied();
        exponents[direction] += 1;
        place
    }

    /// The exponents of the next degree all of whose divisors are members.
    pub fn candidates(&self) -> Vec<Vec<u32>> {
        let start = match self.ends[..] {
            [] => return vec![vec![0; self.dimension]],
            [_] => 0,
            [.., start, _] => start,
        };

        let mut candidates = Vec::new();
        for member in start..self.len() {
            checkpoint();
            let exponents = self.exponents(member);
            let last = exponents.iter().rposition(|&e| e > 0).unwrap_or(0);
            for direction in last..self.dimension {
                let mut next = exponents.to_vec();
                next[direction] += 1;
                if (0..direction).all(|k| next[k] == 0 || self.place_below(&mut next, k).is_some())
                {
                    candidates.push(next);
                }
            }
        }
        candidates
    }

    /// Adds a candidate.
    pub fn push(&mut self, mut exponents: Vec<u32>) {
        let member = self.len() as u32;
        for direction in 0..self.dimension {
            let lower = self.place_below(&mut exponents, direction);
            self.below.push(lower.unwrap_or(NONE));
            self.above.push(NONE);
            if let Some(lower) = lower {
                self.above[lower as usize * self.dimension + direction] = member;
            }
        }
        self.exponents.extend(&exponents);
        self.places.insert(exponents, member);
    }

    pub fn end_degree(&mut self) {
        self.ends.push(self.len());
    }

    /// Turns the values at the first members, up to some degree, into the coefficients of their
    /// monomials. There is a progression for each direction.
    pub fn interpolate(&self, progressions: &[Progression<Batch>], values: &mut [Values]) {
        for (direction, progression) in progressions.iter().enumerate() {
            self.on_fibres(direction, values, |fibre| progression.to_newton(fibre));
        }
        for (direction, progression) in progressions.iter().enumerate() {
            self.on_fibres(direction, values, |fibre| progression.to_powers(fibre));
        }
    }

    fn on_fibres(&self, direction: usize, values: &mut [Values], step: impl Fn(&mut [Values])) {
        let link = |links: &[u32], member: usize| links[member * self.dimension + direction];
        let mut members = Vec::new();
        let mut fibre = Vec::new();
        for first in (0..values.len()).filter(|&member| link(&self.below, member) == NONE) {
            members.clear();
            let mut member = first;
            while member < values.len() {
                members.push(member);
                member = link(&self.above, member) as usize;
            }
            if members.len() == 1 {
                continue;
            }

            fibre.clear();
            fibre.extend(members.iter().map(|&member| values[member]));
            step(&mut fibre);
            for (&member, value) in members.iter().zip(&fibre) {
                values[member] = *value;
            }
        }
    }

    /// The value of each member's monomial.
    pub fn monomials_at(&self, field: &Residues, point: &[Residue]) -> Vec<Residue> {
        let mut values = Vec::with_capacity(self.len());
        for member in 0..self.len() {
            let mut links = self.below[member * self.dimension..].iter().zip(point);
            values.push(match links.find(|(lower, _)| **lower != NONE) {
                Some((&lower, x)) => field.multiply(&values[lower as usize], x),
                None => field.one(),
            });
        }
        values
    }
}

/// The differences of one polynomial on a growing grid.
#[derive(Default)]
pub struct Differences {
    /// For each member α and each direction i: the difference of order α in the directions before
    /// i, at the point α in the others.
    partial: Vec<Residue>,
    /// The rows of Pascal's triangle with alternating signs.
    binomials: Vec<Vec<Residue>>,
}

impl Differences {
    /// Adds a candidate to the grid, given the value there, unless its difference is zero.
    pub fn admit(
        &mut self,
        field: &Residues,
        grid: &mut Grid,
        mut exponents: Vec<u32>,
        value: Residue,
    ) -> bool {
        let start = self.partial.len();
        let mut difference = value;
        for direction in 0..grid.dimension {
            self.partial.push(difference);
            let order = exponents[direction] as usize;
            self.reach(field, order);

            let mut lower = grid.place_below(&mut exponents, direction).unwrap_or(NONE);
            for binomial in &self.binomials[order][1..] {
                let place = lower as usize * grid.dimension + direction;
                difference =
                    field.add(&difference, &field.multiply(binomial, &self.partial[place]));
                lower = grid.below[place];
            }
        }

        if field.is_zero(&difference) {
            self.partial.truncate(start);
            return false;
        }
        grid.push(exponents);
        true
    }

    fn reach(&mut self, field: &Residues, order: usize) {
        while self.binomials.len() <= order {
            let mut row = vec![field.one()];
            if let Some(last) = self.binomials.last() {
                row.extend(
                    last.windows(2)
                        .map(|pair| field.subtract(&pair[1], &pair[0])),
                );
                row.push(field.negate(&last[last.len() - 1]));
            }
            self.binomials.push(row);
        }
    }
}

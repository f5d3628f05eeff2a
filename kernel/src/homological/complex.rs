//! Chain complexes of presented modules.

use super::{Map, Subquotient};
use crate::control::parallel_map;
use crate::explain::Object;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Lift, Residue, Residues};
use crate::weyl::{Algebra, Operator, Order, Submodule, Weight};

/// `terms[0] ← terms[1] ← ⋯`, with zero in every other degree. There is at least one term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Complex<K: Field = Exact> {
    pub terms: Vec<Submodule<K>>,
    /// `differentials[i]` has the image in degree i of each generator in degree i + 1.
    pub differentials: Vec<Vec<Operator<K>>>,
    /// For each term, the weight of each generator in the filtration, if the complex has one.
    pub shifts: Option<Vec<Vec<i64>>>,
}

impl<K: Field> Complex<K> {
    /// The complex of free modules with these differentials, and this rank in degree 0.
    pub(crate) fn free(
        algebra: &Algebra<K>,
        rank: usize,
        differentials: Vec<Vec<Operator<K>>>,
    ) -> Self {
        let ranks = [rank].into_iter().chain(differentials.iter().map(Vec::len));
        Complex {
            terms: ranks.map(|rank| Submodule::free(algebra, rank)).collect(),
            differentials,
            shifts: None,
        }
    }

    pub(crate) fn algebra(&self) -> &Algebra<K> {
        &self.terms[0].algebra
    }

    pub fn term(&self, degree: usize) -> Submodule<K> {
        match self.terms.get(degree) {
            Some(term) => term.clone(),
            None => Submodule::free(self.algebra(), 0),
        }
    }

    /// The images in degree - 1 of the generators in this degree.
    pub(crate) fn rows(&self, degree: usize) -> Vec<Operator<K>> {
        if let Some(below) = degree.checked_sub(1)
            && let Some(rows) = self.differentials.get(below)
        {
            return rows.clone();
        }
        let rank = self.terms.get(degree).map_or(0, |term| term.rank);
        vec![Operator::zero(); rank]
    }

    /// The map from this degree to the one below.
    pub fn differential(&self, degree: usize) -> Map<K> {
        Map {
            source: self.term(degree),
            target: self.term(degree.wrapping_sub(1)),
            rows: self.rows(degree),
        }
    }

    /// Applies an automorphism of the algebra to all relations and differentials.
    pub fn map_rows(&mut self, image: impl Fn(&Operator<K>) -> Operator<K>) {
        let relations = self.terms.iter_mut().flat_map(|term| &mut term.generators);
        for row in relations.chain(self.differentials.iter_mut().flatten()) {
            *row = image(row);
        }
    }

    /// The first degree from which two differentials in a row are not zero, if this is no complex.
    pub(crate) fn broken_degree(&self) -> Option<usize> {
        let composite = |k: usize| self.differential(k).then(&self.differential(k - 1));
        (2..self.terms.len()).find(|&degree| !composite(degree).is_zero())
    }

    /// In degree 0 it has the generators of the term.
    pub(crate) fn homology(&self, degree: usize) -> Subquotient<K> {
        let boundaries = self.differential(degree.saturating_add(1)).cokernel();
        if degree == 0 {
            return Subquotient {
                representatives: self.algebra().identity_matrix(boundaries.rank),
                module: boundaries,
            };
        }
        boundaries.subquotient(&self.differential(degree).kernel_rows())
    }

    /// Cycles that generate the homology of a free complex in a positive degree. Constant entries
    /// are cancelled first.
    pub(crate) fn spanning_cycles(&self, degree: usize) -> Vec<Operator<K>> {
        let algebra = self.algebra();
        let width = self.term(degree - 1).rank;
        let count = self.term(degree).rank;
        let bounded = algebra.cancel_units(&mut self.rows(degree + 1), &mut [], |_, _| true);

        // Each row keeps a record of what it is the boundary of.
        let mut rows = Vec::new();
        for (k, row) in self.rows(degree).iter().enumerate() {
            if bounded.iter().all(|&(_, column)| column != k) {
                rows.push(algebra.add(row, &algebra.basis_vector(width + k)));
            }
        }
        algebra.cancel_units(&mut rows, &mut [], |_, column| column < width);
        rows.retain(|row| !row.is_zero());
        let split = |row: &Operator<K>| (row.slice(0..width), row.slice(width..width + count));
        let (images, records): (Vec<_>, Vec<_>) = rows.iter().map(split).unzip();

        // Central variables count last, as coefficients would. Otherwise the numbers grow by orders
        // of magnitude.
        let pairs = algebra.weyl_pairs().into_iter();
        let paired: Vec<usize> = pairs.flat_map(|(x, d)| [x, d]).collect();
        let order = Order::degrevlex(algebra.variable_count).after(Weight::counting(&paired));

        let syzygies = Submodule::free(algebra, width).preimage_generators(&images, &order);
        let needed = syzygies.needed_generators(&order.induced(&images));
        parallel_map(needed, |k| {
            algebra.combine(&syzygies.generators[k], &records)
        })
    }

    /// Continues `start`, from degree 0 of this free complex to degree `offset` of `target`, to a
    /// chain map, as far as degree `last`. It gives the rows in each degree. `None` if `target` is
    /// not exact enough.
    pub(crate) fn lift_map(
        &self,
        target: &Self,
        offset: usize,
        start: Vec<Operator<K>>,
        last: usize,
    ) -> Option<Vec<Vec<Operator<K>>>> {
        let mut maps = vec![start];
        for degree in 1..=last {
            let algebra = self.algebra();
            let boundaries = algebra.multiply_matrices(&self.rows(degree), &maps[degree - 1]);
            let below = target.term(offset + degree - 1);
            maps.push(below.express(&target.rows(offset + degree), &boundaries)?);
        }
        Some(maps)
    }
}

impl Complex<Exact> {
    pub(crate) fn over<K: Field>(&self, field: &K) -> Complex<K> {
        let matrix = |rows: &Vec<Operator<Exact>>| rows.iter().map(|row| row.over(field)).collect();
        Complex {
            terms: self.terms.iter().map(|term| term.over(field)).collect(),
            differentials: self.differentials.iter().map(matrix).collect(),
            shifts: self.shifts.clone(),
        }
    }
}

impl Lift for Complex<Residues> {
    type Exact = Complex<Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Complex<Exact> {
        Complex {
            terms: self.terms.lift(map),
            differentials: self.differentials.lift(map),
            shifts: self.shifts.clone(),
        }
    }
}

/// A complex shows its ranks.
impl<K: Field> From<&Complex<K>> for Object {
    fn from(complex: &Complex<K>) -> Object {
        let ranks = complex.terms.iter().map(|term| term.rank.to_string());
        Object::Text(ranks.collect::<Vec<_>>().join(" <- "))
    }
}

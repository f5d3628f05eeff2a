//! Linear algebra over the coefficient field, on elements and rows.

use rustc_hash::FxHashMap;

use super::{Algebra, Monomial, Operator};
use crate::field::Field;
use crate::field::linear::{Echelon, SparseRow};

impl<K: Field> Operator<K> {
    /// A row of constants, with its components as the columns.
    pub fn to_sparse(&self) -> SparseRow<K> {
        self.terms()
            .iter()
            .map(|(monomial, coefficient)| (monomial.component as u32, coefficient.clone()))
            .collect()
    }
}

impl<K: Field> Algebra<K> {
    /// The rows in echelon form, and the monomial of each column, descending.
    fn echelon(&self, rows: &[Operator<K>]) -> (Echelon<K>, Vec<Monomial>) {
        let mut columns: Vec<&Monomial> = rows.iter().flat_map(Operator::monomials).collect();
        columns.sort_by(|a, b| b.cmp(a));
        columns.dedup();
        let places: FxHashMap<&Monomial, u32> = columns.iter().copied().zip(0..).collect();

        let mut echelon = Echelon::new(&self.field, columns.len());
        for row in rows {
            let entries = row.terms().iter().map(|(m, c)| (places[m], c.clone()));
            let sparse: SparseRow<K> = entries.collect();
            echelon.insert(sparse.view());
        }
        (echelon, columns.into_iter().cloned().collect())
    }

    /// The basis of the span in reduced echelon form, by descending first term. It depends on the
    /// span alone.
    pub fn span_basis(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let (echelon, columns) = self.echelon(rows);
        let operator = |row: SparseRow<K>| {
            let monomials = row.columns.iter().map(|&k| columns[k as usize].clone());
            Operator::from_terms(&self.field, monomials.zip(row.coefficients))
        };
        let reduced = echelon.into_reduced_rows();
        reduced.into_iter().map(operator).collect()
    }

    /// A basis of the constant rows c with Σ c_k * rows_k = 0, in reduced echelon form.
    pub fn linear_relations(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let last_monomials = rows.iter().filter_map(|row| row.monomials().last());
        let rank = last_monomials.map(|m| m.component + 1).max().unwrap_or(0);

        let tag = |(row, k)| self.add(row, &self.basis_vector(k));
        let tagged: Vec<_> = rows.iter().zip(rank..).map(tag).collect();

        let mut relations = self.span_basis(&tagged);
        relations.retain(|row| row.terms()[0].0.component >= rank);
        let tags = |row: Operator<K>| row.slice(rank..rank + rows.len());
        relations.into_iter().map(tags).collect()
    }
}

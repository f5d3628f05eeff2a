//! Linear algebra over the coefficient field, on elements and rows.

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
        let places: rustc_hash::FxHashMap<&Monomial, u32> =
            columns.iter().copied().zip(0..).collect();
        let mut echelon = Echelon::new(&self.field, columns.len());
        for row in rows {
            let sparse: SparseRow<K> = row
                .terms()
                .iter()
                .map(|(m, c)| (places[m], c.clone()))
                .collect();
            echelon.insert(sparse.view());
        }
        (echelon, columns.into_iter().cloned().collect())
    }

    /// The basis of the span in reduced echelon form, by descending first term. It depends on the
    /// span alone.
    pub fn span_basis(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let (echelon, columns) = self.echelon(rows);
        let operator = |row: SparseRow<K>| {
            let monomials = row
                .columns
                .iter()
                .map(|&column| columns[column as usize].clone());
            Operator::from_terms(&self.field, monomials.zip(row.coefficients))
        };
        echelon
            .into_reduced_rows()
            .into_iter()
            .map(operator)
            .collect()
    }

    /// A basis of the constant rows c with Σ c_k * rows_k = 0, in reduced echelon form.
    pub fn linear_relations(&self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let rank = rows
            .iter()
            .filter_map(|row| row.monomials().last())
            .map(|m| m.component + 1)
            .max()
            .unwrap_or(0);
        let tagged: Vec<_> = rows
            .iter()
            .zip(rank..)
            .map(|(row, k)| self.add(row, &self.basis_vector(k)))
            .collect();
        let relations = self
            .span_basis(&tagged)
            .into_iter()
            .filter(|row| row.terms()[0].0.component >= rank);
        relations
            .map(|row| row.slice(rank..rank + rows.len()))
            .collect()
    }
}

//! The dual of a holonomic module: Ext^n(M, D), made a left module by the adjoint.

use crate::control::stage;
use crate::explain::explain;
use crate::field::Field;
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Operator, Submodule};

impl<K: Field> Complex<K> {
    /// Hom(F, D) of a free complex, as left modules. Its degree k holds the dual of F in degree
    /// `top` - k.
    pub(crate) fn dual(&self, top: usize) -> Complex<K> {
        let algebra = self.algebra();
        let adjoint_transpose = |degree: usize| {
            let rows = self.rows(degree);
            let column = |c: usize| {
                let adjoints = rows.iter().map(|row| algebra.formal_adjoint(&row.entry(c)));
                Operator::from_entries(&adjoints.collect::<Vec<_>>())
            };
            (0..self.term(degree - 1).rank).map(column).collect()
        };
        let differentials = (1..=top).rev().map(adjoint_transpose).collect();
        Complex::free(algebra, self.term(top).rank, differentials)
    }
}

impl<K: Field> Submodule<K> {
    /// The module must be holonomic.
    pub(crate) fn dual(&self) -> Submodule<K> {
        let _stage = stage("holonomic dual");
        let top = self.algebra.weyl_pairs().len() + 1;
        let resolution = self.resolution(top);
        explain!(
            "transpose the maps, take the adjoint of each entry, \
             and keep the cohomology in degree {}",
            top - 1
        );
        resolution.dual(top).homology(1).module
    }
}

/// Ext^n(M, D) of a holonomic module, made a left module by the adjoint.
pub fn dual(module: &Submodule) -> Submodule {
    solve!(|field| module.over(field).dual())
}

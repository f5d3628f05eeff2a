//! Systems of finite rank as connections (Sattelberger–Sturmfels, §3).
//!
//! The algebra is a rational Weyl algebra: its only variables are the derivations. Each matrix
//! holds the normal forms of one derivation times a basis. They come from a Gröbner basis over the
//! exact field, or from a Macaulay matrix at points.

use rustc_hash::FxHashMap;

use super::quotient::vectors;
use crate::control::{catch, parallel_map, stage, throw};
use crate::explain::explain;
use crate::field::dense::{self, Matrix};
use crate::field::linear::first_dependent;
use crate::field::{Exact, Field, Scalar};
use crate::groebner::macaulay::{self, Macaulay, Trace};
use crate::groebner::standard_monomials;
use crate::modular::{Batch, Pole, Sampler, Subspace, Unlucky, Values, limits, rebuild_graded};
use crate::weyl::{Monomial, Operator, Submodule};

/// The vector F of a basis, applied to a solution, has `d_i F = matrices[i] * F`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// The standard monomials, ascending in the default order. They are the basis unless another
    /// was chosen.
    pub basis: Vec<Monomial>,
    pub matrices: Vec<Matrix<Exact>>,
}

/// The part of a connection that is wanted.
#[derive(Clone, Default)]
pub struct Choice {
    /// Other rows than the standard monomials.
    pub basis: Option<Vec<Operator>>,
    /// The places of the derivations whose matrices are wanted.
    pub derivations: Vec<usize>,
    /// Field variables, each with its value in the matrices. The values are free of them all.
    pub fixed: Vec<(usize, Scalar)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// All powers of this variable are independent in the quotient.
    InfiniteRank { variable: usize },
    /// The chosen rows are not as many as the rank.
    BasisSize { rank: usize },
    /// This row is a combination of those before it.
    Dependent { place: usize, rank: usize },
    /// The fixed values are a pole of this entry.
    Pole {
        matrix: usize,
        row: usize,
        column: usize,
    },
}

impl Submodule<Exact> {
    /// For the standard monomials and all coordinates; `None` if the rank is infinite.
    pub fn connection(&self) -> Option<Connection> {
        let derivations = (0..self.algebra.derivations.len()).collect();
        self.pfaffian(&Choice {
            derivations,
            ..Choice::default()
        })
        .ok()
    }

    pub fn pfaffian(&self, choice: &Choice) -> Result<Connection, Refusal> {
        let _stage = stage("Pfaffian system");
        macaulay::solve(
            self,
            || self.exact_pfaffian(choice),
            |macaulay| match Layout::new(self, &macaulay.leads, choice) {
                Ok(layout) => layout.at_points(macaulay),
                Err(refusal) => Some(Err(refusal)),
            },
        )
    }

    fn exact_pfaffian(&self, choice: &Choice) -> Result<Connection, Refusal> {
        let mut groebner = self.finite_groebner();
        let layout = Layout::new(self, &groebner.leads(), choice)?;
        explain!(
            "over the rational functions, the standard monomials are {}",
            self.shown_monomials(&layout.standard)
        );
        explain!("each matrix holds the normal forms of one derivation times these");

        let mut rows = vectors(&layout.standard, &groebner.reduce_all(&layout.targets));
        if choice.basis.is_some() {
            let basis = rows.split_off(layout.row_count());
            let Some(inverse) = dense::inverse(&Exact, &basis) else {
                return Err(dependence(&Exact, &basis));
            };
            rows = parallel_map(rows, |row| dense::combine(&Exact, &row, &inverse));
        }

        let mut entries = Vec::new();
        for (place, entry) in rows.into_iter().flatten().enumerate() {
            entries.push(
                entry
                    .substitute(&choice.fixed)
                    .ok_or_else(|| layout.pole(place))?,
            );
        }
        Ok(layout.connection(entries.into_iter().enumerate()))
    }
}

fn infinite_rank(system: &Submodule, leads: &[Monomial]) -> Refusal {
    let is_bounded = |v: usize, component: usize| {
        let is_power = |lead: &Monomial| lead.degree() == lead.exponents[v].into();
        leads
            .iter()
            .any(|lead| lead.component == component && is_power(lead))
    };
    let is_free = |&v: &usize| (0..system.rank).any(|component| !is_bounded(v, component));
    let variable = (0..system.algebra.variable_count)
        .find(is_free)
        .unwrap_or(0);
    Refusal::InfiniteRank { variable }
}

/// For a square matrix that is singular.
fn dependence<K: Field>(field: &K, rows: &Matrix<K>) -> Refusal {
    let place = first_dependent(field, rows).unwrap_or(0);
    Refusal::Dependent {
        place,
        rank: rows.len(),
    }
}

/// The entries of all matrices are numbered in one sequence, row by row.
struct Layout<'a> {
    choice: &'a Choice,
    field_variable_count: usize,
    standard: Vec<Monomial>,
    /// One for each row of each matrix, and then the chosen basis if there is one.
    targets: Vec<Operator>,
}

impl<'a> Layout<'a> {
    fn new(system: &Submodule, leads: &[Monomial], choice: &'a Choice) -> Result<Self, Refusal> {
        let algebra = &system.algebra;
        let standard = standard_monomials(leads, system.rank, algebra.variable_count);
        let standard = standard.ok_or_else(|| infinite_rank(system, leads))?;

        let monomials = standard
            .iter()
            .map(|monomial| algebra.monomial(monomial.clone()));
        let basis = choice.basis.clone().unwrap_or_else(|| monomials.collect());
        if basis.len() != standard.len() {
            return Err(Refusal::BasisSize {
                rank: standard.len(),
            });
        }

        let mut targets = Vec::new();
        for &k in &choice.derivations {
            let derivation = algebra.variable(algebra.derivations[k].variable);
            targets.extend(basis.iter().map(|row| algebra.multiply(&derivation, row)));
        }
        targets.extend(choice.basis.iter().flatten().cloned());
        Ok(Layout {
            choice,
            field_variable_count: algebra.field_variable_count,
            standard,
            targets,
        })
    }

    fn row_count(&self) -> usize {
        self.choice.derivations.len() * self.standard.len()
    }

    /// The matrix, the row and the column.
    fn locate(&self, place: usize) -> [usize; 3] {
        let rank = self.standard.len();
        [place / (rank * rank), place / rank % rank, place % rank]
    }

    fn pole(&self, place: usize) -> Refusal {
        let [matrix, row, column] = self.locate(place);
        Refusal::Pole {
            matrix,
            row,
            column,
        }
    }

    /// From the entries that may not be zero, each with its number.
    fn connection(&self, entries: impl Iterator<Item = (usize, Scalar)>) -> Connection {
        let rank = self.standard.len();
        let zero = vec![vec![Scalar::default(); rank]; rank];
        let mut matrices = vec![zero; self.choice.derivations.len()];
        for (place, entry) in entries {
            let [matrix, row, column] = self.locate(place);
            matrices[matrix][row][column] = entry;
        }
        Connection {
            basis: self.standard.clone(),
            matrices,
        }
    }

    fn at_points(&self, macaulay: &mut Macaulay) -> Option<Result<Connection, Refusal>> {
        let count = self.field_variable_count;
        let fixed = &self.choice.fixed;
        let batch = macaulay.batch();
        let point = batch.random_point(count);

        let general = Entries::new(self, macaulay.trace(&self.targets)?);
        if self.choice.basis.is_some() {
            let normal_forms = general.trace.over(&batch)(&point);
            let basis = general.rows(normal_forms).split_off(self.row_count());
            if dense::inverse(&batch, &basis).is_none() {
                return Some(Err(dependence(&batch, &basis)));
            }
        }

        let subspace = Subspace::new(fixed, count);
        let variables = subspace.with_its_variables(general.trace.variables());
        let special = match fixed[..] {
            [] => None,
            _ => macaulay
                .trace_at(&self.targets, fixed)
                .map(|trace| Entries::new(self, trace)),
        };

        // A chosen basis may be singular on the subspace where its matrices are not.
        let entries = special.as_ref().unwrap_or(&general);
        let on_subspace = |batch: &Batch| -> Sampler {
            let project = subspace.over(batch);
            let sampler = entries.over(batch);
            Box::new(move |point| sampler(&project(point)))
        };
        if catch::<_, Unlucky>(|| on_subspace(&batch)(&point)).is_ok() {
            let free = subspace.free(&subspace.with_its_variables(entries.trace.variables()));
            let gradings = macaulay.gradings(&self.targets, &free);
            let values = rebuild_graded(&free, count, &gradings, macaulay.rival, &on_subspace)?;
            return Some(Ok(
                self.connection(entries.places.iter().copied().zip(values))
            ));
        }

        let black_box = |batch: &Batch| general.over(batch);
        Some(
            match limits(&variables, count, fixed, macaulay.rival, &black_box)? {
                Ok(values) => Ok(self.connection(general.places.iter().copied().zip(values))),
                Err(Pole(entry)) => Err(self.pole(general.places[entry])),
            },
        )
    }
}

/// The entries of the matrices at points.
struct Entries<'a> {
    layout: &'a Layout<'a>,
    trace: Trace,
    /// For each normal form, the places of its monomials among the standard ones.
    columns: Vec<Vec<usize>>,
    /// The numbers of the entries that the sampler gives.
    places: Vec<usize>,
}

impl<'a> Entries<'a> {
    fn new(layout: &'a Layout<'a>, trace: Trace) -> Self {
        let rank = layout.standard.len();
        let column_of: FxHashMap<&Monomial, usize> = layout.standard.iter().zip(0..).collect();
        let columns_of = |support: &Vec<Monomial>| support.iter().map(|m| column_of[m]).collect();
        let columns: Vec<Vec<usize>> = trace.supports.iter().map(columns_of).collect();

        let mut places = Vec::new();
        if layout.choice.basis.is_some() {
            places.extend(0..layout.row_count() * rank);
        } else {
            for (row, columns) in columns.iter().enumerate() {
                places.extend(columns.iter().map(|column| row * rank + column));
            }
        }
        Entries {
            layout,
            trace,
            columns,
            places,
        }
    }

    /// The normal forms as vectors in the standard monomials.
    fn rows(&self, normal_forms: Vec<Vec<Values>>) -> Matrix<Batch> {
        let row = |(coefficients, columns): (Vec<Values>, &Vec<usize>)| {
            let mut row = vec![Values::default(); self.layout.standard.len()];
            for (coefficient, &column) in coefficients.into_iter().zip(columns) {
                row[column] = coefficient;
            }
            row
        };
        normal_forms
            .into_iter()
            .zip(&self.columns)
            .map(row)
            .collect()
    }

    fn over(&self, batch: &Batch) -> Sampler<'_> {
        let replay = self.trace.over(batch);
        if self.layout.choice.basis.is_none() {
            return Box::new(move |point| replay(point).concat());
        }

        let batch = batch.clone();
        Box::new(move |point| {
            let mut rows = self.rows(replay(point));
            let basis = rows.split_off(self.layout.row_count());
            let inverse = dense::inverse(&batch, &basis).unwrap_or_else(|| throw(Unlucky));
            dense::multiply(&batch, &rows, &inverse).concat()
        })
    }
}

//! Contiguity operators (Takayama 1989).
//!
//! P takes the solutions of I(a) to those of I(a + 1) just when 1 ↦ P is a map from the module of
//! I(a + 1) to that of I(a). The operator down is a map the other way, with a - 1 in the place of
//! a.

use std::time::Duration;

use super::Hom;
use super::rational::{Finite, Images, Search, normalized};
use crate::connection::Connection;
use crate::control::{parallel_map, race, settings, stage, throw};
use crate::explain::explain;
use crate::field::dense::Matrix;
use crate::field::linear::{Dependence, SparseRow};
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Batch, Evaluation, Sampler, Unlucky, Values, in_some_round, rebuild};
use crate::poly::RationalFunction;
use crate::weyl::{Operator, Submodule};

/// The time for which the exact inverse runs alone.
const HEAD_START: Duration = Duration::from_millis(4);

/// Each is in normal form, and has no constant factor. `None` stands where only zero would do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contiguity {
    pub up: Option<Operator>,
    pub down: Option<Operator>,
}

/// For an ideal of a rational Weyl algebra, and a field variable that is no coordinate. `None`
/// if the rank is infinite.
pub fn contiguity(ideal: &Submodule, parameter: usize) -> Option<Contiguity> {
    let _stage = stage("contiguity");
    let algebra = &ideal.algebra;
    let here = Finite::new(ideal).ok()?;
    let next = Shift::new(ideal, parameter, 1).module(&here);
    if here.rank() > 0 && next.connection == here.connection {
        explain!("the shift does not change the system");
        return Some(Contiguity {
            up: Some(algebra.one()),
            down: Some(algebra.one()),
        });
    }

    explain!(
        "the operators are the maps from and to the module of {}",
        &next.module
    );
    let [up, back] = operators(&next, &here);
    let down = back.map(|back| Shift::new(ideal, parameter, -1).operator(&back));
    let [up, down] = [up, down].map(|operator| Some(normalized(algebra, &operator?)));
    Some(Contiguity { up, down })
}

/// The image of 1 under a map from the first module to the second, and under one back.
fn operators(first: &Finite, second: &Finite) -> [Option<Operator>; 2] {
    let ends = [(first, second), (second, first)];
    let searches = ends.map(|(source, target)| Search::new(source, target));
    let solve = |k: usize| simplest(ends[k].0, ends[k].1, searches[k].as_ref()?.maps());

    // If the only map is invertible, its inverse is the only map back, and costs far less.
    let sizes = searches
        .each_ref()
        .map(|search| search.as_ref()?.size_of_only_map());
    let small = usize::from(sizes[1] < sizes[0]);
    let operator = solve(small);
    let is_only = settings().shortcuts && sizes.iter().all(Option::is_some);
    let (source, target) = ends[small];
    let inverse = operator
        .as_ref()
        .filter(|_| is_only)
        .and_then(|p| inverse(source, target, p));

    let mut operators = [operator, inverse.or_else(|| solve(1 - small))];
    operators.rotate_left(small);
    operators
}

/// Among several maps an invertible one is preferred, as it loses no solution.
fn simplest(source: &Finite, target: &Finite, mut maps: Vec<Images>) -> Option<Operator> {
    let algebra = &source.module.algebra;
    if maps.len() <= 1 {
        return Some(normalized(algebra, &maps.pop()?[0]));
    }
    let hom = Hom::of_rational_maps(&source.module, &target.module, &maps);
    let map = hom
        .evident_surjection()
        .unwrap_or_else(|| hom.maps().swap_remove(0));
    map.rows.into_iter().next()
}

/// The preimage of 1 under the map 1 ↦ operator; `None` if that is not invertible.
fn inverse(source: &Finite, target: &Finite, operator: &Operator) -> Option<Operator> {
    let algebra = &source.module.algebra;
    let basis = &source.connection.basis;
    let image =
        |monomial: &_| algebra.multiply(&algebra.monomial(Clone::clone(monomial)), operator);
    let images: Vec<Operator> = basis.iter().map(image).collect();

    let matrix = target.module.coordinates(&target.connection.basis, &images);
    let row = first_row_of_inverse(&matrix, algebra.field_variable_count)?;
    Some(Operator::sum_of_terms(basis.iter().cloned().zip(row)))
}

/// Of a square matrix; `None` if it is singular.
fn first_row_over<K: Field>(
    field: &K,
    entries: &[K::Element],
    size: usize,
) -> Option<Vec<K::Element>> {
    let mut dependence = Dependence::new(field);
    for row in entries.chunks(size) {
        if dependence.push(SparseRow::from_dense(field, row)).is_some() {
            return None;
        }
    }
    let mut relation = dependence.push(SparseRow::from_dense(field, &[field.integer(-1)]))?;
    relation.pop();
    Some(relation)
}

fn first_row_of_inverse(matrix: &Matrix<Exact>, count: usize) -> Option<Vec<Scalar>> {
    let exact = || first_row_over(&Exact, &matrix.concat(), matrix.len());
    race(HEAD_START, exact, |rival| {
        let entries = Evaluation::new(matrix.iter().flatten(), count);
        let first_row =
            |batch: &Batch, values: Vec<Values>| first_row_over(batch, &values, matrix.len());
        let example =
            |batch: &Batch| first_row(batch, entries.over(batch)(&batch.random_point(count)));
        if in_some_round(example)?.is_none() {
            return Some(None);
        }

        let black_box = |batch: &Batch| -> Sampler {
            let (entries, batch) = (entries.over(batch), batch.clone());
            Box::new(move |point| {
                first_row(&batch, entries(point)).unwrap_or_else(|| throw(Unlucky))
            })
        };
        rebuild(&entries.variables(), count, rival, &black_box).map(Some)
    })
}

/// The substitution that adds a number to a parameter.
struct Shift([(usize, Scalar); 1]);

impl Shift {
    fn new(ideal: &Submodule, parameter: usize, step: i64) -> Self {
        let variable = RationalFunction::variable(ideal.algebra.field_variable_count, parameter);
        Shift([(parameter, Exact.add(&variable.into(), &Exact.integer(step)))])
    }

    fn scalar(&self, scalar: &Scalar) -> Scalar {
        scalar
            .substitute(&self.0)
            .expect("a shift takes no denominator to zero")
    }

    fn operator(&self, operator: &Operator) -> Operator {
        operator.map_coefficients(|c| self.scalar(c))
    }

    fn module(&self, Finite { module, connection }: &Finite) -> Finite {
        let row = |row: &Vec<Scalar>| row.iter().map(|entry| self.scalar(entry)).collect();
        let matrix = |matrix: &Matrix<Exact>| parallel_map(matrix.iter().collect(), row);
        Finite {
            module: module.with_generators(module.generators.iter().map(|g| self.operator(g))),
            connection: Connection {
                basis: connection.basis.clone(),
                matrices: connection.matrices.iter().map(matrix).collect(),
            },
        }
    }
}

//! The maps between modules of finite rank over a rational Weyl algebra. They are the rational
//! solutions of a connection (Barkatou–Cluzeau–El Bacha–Weil 2012).
//!
//! 1. On a line through a regular point the connection is an ordinary system. Its indicial
//!    polynomials bound the poles and the degree of the rational solutions.
//! 2. Taylor series give those solutions. A map is determined by its value at the point, so no line
//!    has fewer solutions than there are maps, whatever values the parameters have. By Lefschetz's
//!    theorem a generic line has no more.
//! 3. The solutions on the line to any other point give the values of the maps there.
//! 4. The maps are checked on the relations. As many as the line has solutions are all.

mod exact;
mod extension;
mod frame;
mod indicial;
mod line;
mod linear;
mod pencil;
mod series;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use frame::{Frame, normalized};
use indicial::indicial_polynomials;
use line::{Line, Product};
use series::{Bounds, Expansion, Survey};

use crate::bernstein::Split;
use crate::connection::Connection;
use crate::control::{Rival, exceed_limit, race, settings, stage, throw};
use crate::explain::explain;
use crate::field::univariate::Univariate;
use crate::field::{Exact, Field, Scalar};
use crate::groebner;
use crate::modular::{Batch, Evaluation, Residues, Sampler, Unlucky};
use crate::modular::{in_some_round, lift_from, rebuild};
use crate::weyl::{Operator, Submodule};
use crate::{Error, Result};

/// The time for which the exact route runs alone.
const HEAD_START: Duration = Duration::from_millis(4);
const MOST_DEGREE: u64 = 5000;
/// For the product of the ranks.
const MOST_ENTRIES: usize = 2500;

fn check_degree(degree: u64) {
    if degree > MOST_DEGREE {
        exceed_limit(format!(
            "a degree in the search for maps passes the limit of {MOST_DEGREE}"
        ));
    }
}

/// A module whose algebra has no variables but the derivations.
pub struct Finite {
    pub module: Submodule,
    pub connection: Connection,
}

impl Finite {
    pub fn new(module: &Submodule) -> Result<Self> {
        let Some(connection) = module.connection() else {
            return Err(
                Error::new("the module has infinite rank").with_help("more equations are needed")
            );
        };
        Ok(Finite {
            module: module.clone(),
            connection,
        })
    }

    pub fn rank(&self) -> usize {
        self.connection.basis.len()
    }
}

/// A map, as the normal forms of the images of the generators.
pub type Images = Vec<Operator>;

/// A basis of the maps.
pub fn maps(source: &Finite, target: &Finite) -> Vec<Images> {
    Search::new(source, target).map_or_else(Vec::new, |search| search.maps())
}

/// The state after the first line that has solutions.
pub struct Search<'a> {
    problem: Problem<'a>,
    survey: Survey,
    /// The number of that line among those of the exact route.
    attempt: u64,
}

impl<'a> Search<'a> {
    /// `None` if it is clear already that there is no map but zero.
    pub fn new(source: &'a Finite, target: &'a Finite) -> Option<Self> {
        let _stage = stage("rational solutions of a connection");
        match source.rank() * target.rank() {
            0 => return None,
            1..=MOST_ENTRIES => {}
            _ => exceed_limit(format!(
                "the product of the ranks passes the limit of {MOST_ENTRIES}"
            )),
        }
        explain!(
            "a map is a rational solution of a connection of rank {} times {}; \
             restrict it to a line",
            source.rank(),
            target.rank()
        );

        let problem = Problem::new(source, target);
        let at_points = (!settings().certify).then(|| problem.survey_at_points());
        let (attempt, survey) = match at_points.flatten() {
            Some(survey) => (0, survey?),
            None => problem.exact_survey(0)?,
        };
        Some(Search {
            problem,
            survey,
            attempt,
        })
    }

    /// A measure of the work that is left, if no two maps can be independent.
    pub fn size_of_only_map(&self) -> Option<u64> {
        (self.survey.dimension == 1).then_some(self.survey.size)
    }

    pub fn maps(&self) -> Vec<Images> {
        let _stage = stage("rational solutions of a connection");
        let exact = || self.problem.exact_maps(self.attempt, self.survey.clone());
        race(HEAD_START, exact, |rival| {
            self.problem.maps_at_points(&self.survey, rival)
        })
    }
}

struct Problem<'a> {
    source: &'a Finite,
    target: &'a Finite,
    product: Product,
    evaluation: Evaluation,
    /// The coordinates of the start of every line.
    start: Vec<i64>,
    /// The places of the generators in the basis of the source.
    wanted_rows: Vec<usize>,
}

impl<'a> Problem<'a> {
    fn new(source: &'a Finite, target: &'a Finite) -> Self {
        let algebra = &source.module.algebra;
        let product = Product::new(algebra, &source.connection, &target.connection);
        let is_generator = |&k: &usize| source.connection.basis[k].is_constant();
        Problem {
            source,
            target,
            evaluation: Evaluation::new(&product.scalars, algebra.field_variable_count),
            start: product.regular_point(),
            wanted_rows: (0..source.rank()).filter(is_generator).collect(),
            product,
        }
    }

    fn field_variable_count(&self) -> usize {
        self.source.module.algebra.field_variable_count
    }

    fn has_parameters(&self) -> bool {
        let is_parameter = |v: &usize| !self.product.coordinates.contains(v);
        self.evaluation.variables().iter().any(is_parameter)
    }

    fn random_line(&self, batch: &Batch) -> Line<Batch> {
        let end = batch.random_point(self.field_variable_count());
        self.product
            .restrict(batch, &self.evaluation.over(batch), &self.start, &end)
    }

    /// The outer `None` is for bad luck in every round.
    fn survey_at_points(&self) -> Option<Option<Survey>> {
        // Integer roots lie in the factor that two values of the parameters share. It is lifted, as
        // a large root would not show modulo a prime.
        let constant_factors = |field: &Residues| -> Vec<Split<Residues>> {
            let line = self.random_line(&Batch(field.clone()));
            let mut polynomials = indicial_polynomials(&line.at_point(0));
            if self.has_parameters() {
                for (own, other) in polynomials
                    .iter_mut()
                    .zip(indicial_polynomials(&line.at_point(1)))
                {
                    *own = Univariate(field).gcd(own, &other);
                }
            }
            polynomials
                .into_iter()
                .map(|b| Split::new(field, b))
                .collect()
        };
        let indicial = lift_from(Residues::rounds(settings().seed), &constant_factors)?;
        in_some_round(|batch| self.survey(&self.random_line(batch).at_point(0), &indicial))
    }

    /// `None` if the line has no solution.
    fn survey<K: Field>(&self, line: &Line<K>, indicial: &[Split<Exact>]) -> Option<Survey> {
        let algebra = &self.source.module.algebra;
        let order = |b: &Split<Exact>| b.integer_root_range(algebra).map(|(least, _)| -least);
        let Some(mut orders) = indicial.iter().map(order).collect::<Option<Vec<i64>>>() else {
            explain!("at a pole or at infinity no exponent is an integer, so there is no solution");
            return None;
        };

        let growth = orders.pop()?;
        for (pole, &order) in self.product.scalars.iter().zip(&orders) {
            let pole = algebra.constant(pole.clone());
            explain!(
                "the exponents allow a pole of order {} on {}",
                order,
                algebra.shown(&pole)
            );
        }
        explain!("those at infinity allow the degree {}", growth);

        let degrees = || {
            line.poles
                .iter()
                .zip(&orders)
                .map(|(pole, k)| (pole.len() as i64 - 1) * k)
        };
        let degree = usize::try_from(growth + degrees().sum::<i64>()).ok()?;
        check_degree(
            degrees()
                .map(i64::unsigned_abs)
                .fold(degree as u64, u64::max),
        );

        let survey = Expansion::new(line, &Bounds { orders, degree }).survey(&self.wanted_rows);
        let dimension = survey.as_ref().map_or(0, |survey| survey.dimension);
        explain!(
            "within these bounds, Taylor series give {} solutions on the line",
            dimension
        );
        survey
    }

    fn maps_at_points(&self, survey: &Survey, rival: &Rival) -> Option<Vec<Images>> {
        let black_box = |batch: &Batch| -> Sampler {
            let evaluate = self.evaluation.over(batch);
            let batch = batch.clone();
            Box::new(move |point| {
                let line = self.product.restrict(&batch, &evaluate, &self.start, point);
                let mut expansion = Expansion::new(&line, &survey.bounds);
                let values = expansion.initial_values(survey.dimension);
                if values.len() != survey.dimension {
                    throw(Unlucky);
                }
                expansion.at_end(&values, &self.wanted_rows)
            })
        };

        let mut variables = [
            self.evaluation.variables(),
            self.product.coordinates.clone(),
        ]
        .concat();
        variables.sort_unstable();
        variables.dedup();
        let entries = rebuild(&variables, self.field_variable_count(), rival, &black_box)?;
        self.checked(&entries)
    }

    /// From the wanted rows of each matrix. `None` unless they give independent maps.
    fn checked(&self, entries: &[Scalar]) -> Option<Vec<Images>> {
        let (source, target) = (&self.source.module, &self.target.module);
        let algebra = &source.algebra;
        let matrices = entries.chunks(self.wanted_rows.len() * self.target.rank());
        let maps: Vec<Images> = matrices.map(|rows| self.images(rows)).collect();

        let of_relations = |images: &Images| algebra.multiply_matrices(&source.generators, images);
        let remainders: Vec<_> = maps.iter().flat_map(of_relations).collect();
        let is_independent = match &maps[..] {
            [images] => !images.iter().all(Operator::is_zero),
            _ => Frame::new(algebra, &maps).dimension() == maps.len(),
        };
        (is_independent && groebner::contains_all(target, &remainders)).then_some(maps)
    }

    /// A generator that is no standard monomial has the image of its normal form.
    fn images(&self, rows: &[Scalar]) -> Images {
        let (source, target) = (&self.source.module, &self.target.module);
        let basis = &self.target.connection.basis;
        let mut images = vec![Operator::zero(); source.rank];
        for (&place, row) in self.wanted_rows.iter().zip(rows.chunks(basis.len())) {
            let terms = basis.iter().cloned().zip(row.iter().cloned());
            images[self.source.connection.basis[place].component] = Operator::sum_of_terms(terms);
        }
        if self.wanted_rows.len() == source.rank {
            return images;
        }

        let generators =
            groebner::normal_forms(source, &source.algebra.identity_matrix(source.rank));
        groebner::normal_forms(
            target,
            &source.algebra.multiply_matrices(&generators, &images),
        )
    }
}

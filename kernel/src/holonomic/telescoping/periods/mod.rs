//! Picard–Fuchs operators, by reduction of the pole order (Griffiths–Dwork; Lairez 2016 for
//! singular poles). In one variable this is Hermite's reduction.
//!
//! 1. The integrand becomes a `form` on projective space.
//! 2. Its Newton `cone` and its symmetries choose the `monomials`, and exact forms give
//!    `relations`.
//! 3. One `elimination` at a random point is for `learning` a basis, and the relations that it
//!    needs.
//! 4. Only those are replayed: over the exact field, or for an `expansion` of the connection modulo
//!    primes, at values of the parameters. Just the operator is rebuilt from those.
//! 5. Where the reduction may have missed a relation, one `period` can show that the order is
//!    least.

mod cone;
mod elimination;
mod expansion;
mod factors;
mod form;
mod learning;
mod monomials;
mod period;
mod relations;

use std::time::Duration;

use elimination::Trace;
use form::Form;
use relations::Relations;

use crate::control::{Rival, catch, race, settings, stage, throw};
use crate::explain::explain;
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field, Scalar, over_common_denominator};
use crate::modular::matrix::cut;
use crate::modular::{
    Batch, Evaluation, Residues, Sampler, Unlucky, Values, in_some_round, rebuild,
};
use crate::ordinary::least_operator::{Variable, least_operator, least_operator_of_images, monic};
use crate::ordinary::relation::{Module, Relation};
use crate::ordinary::univariate::coefficients_in;
use crate::poly::{Polynomial, RationalFunction};

/// With parameters the exact field runs alone for this long.
const HEAD_START: Duration = Duration::from_millis(20);

pub struct PicardFuchs {
    /// Ascending, and the last is 1.
    pub coefficients: Vec<Scalar>,
    /// Whether the order is known to be least.
    pub is_least: bool,
}

/// An operator in `t` that takes the integrand to a sum of derivatives by `variables`, with no new
/// poles in projective space. Any other variable is a parameter.
pub fn picard_fuchs(integrand: &RationalFunction, t: usize, variables: &[usize]) -> PicardFuchs {
    let _stage = stage("Picard–Fuchs equation");
    let t = Variable {
        index: t,
        count: integrand.variable_count(),
    };
    if integrand.is_zero() {
        return PicardFuchs {
            coefficients: vec![Exact.one()],
            is_least: true,
        };
    }
    if variables.is_empty() {
        let function = Scalar::from(integrand.clone());
        let derivative = Exact.derivative(&function, t.index);
        let slope = Exact.multiply(&derivative, &Exact.inverse(&function));
        return PicardFuchs {
            coefficients: vec![Exact.negate(&slope), Exact.one()],
            is_least: true,
        };
    }

    let form = Form::new(integrand, variables);
    explain!(
        "as a form on projective space, the integrand has a pole of order {} on a hypersurface of \
         degree {}",
        form.pole_order,
        form.pole_degree
    );
    explain!(
        "reduce its derivatives by the parameter modulo exact forms, until they are linearly \
         dependent"
    );

    let relations = Relations::new(&form, t.index);
    let attempt = |field: Residues| {
        let trace = learning::learn(&form, &relations, &field);
        Reduction::new(&form, &relations, trace, t).operator()
    };
    let operator = Residues::rounds(!settings().seed)
        .find_map(|field| catch::<_, Unlucky>(|| attempt(field)).ok())
        .expect("the rounds never end");

    let is_least = form.milnor_number.is_some()
        || operator.len() == 1
        || period::needs_order(&form, &operator, t);
    PicardFuchs {
        coefficients: monic(operator),
        is_least,
    }
}

/// A trace, with the values that it is to be replayed on.
struct Reduction<'a> {
    relations: &'a Relations,
    divisor: Scalar,
    trace: Trace,
    t: Variable,
    /// The coefficients of the relations, and last the divisor, as polynomials in t.
    polynomials: Vec<Dense<Exact>>,
}

impl<'a> Reduction<'a> {
    fn new(form: &Form, relations: &'a Relations, trace: Trace, t: Variable) -> Self {
        let divisor = RationalFunction::from(form.divisor.clone()).into();
        let in_t = |c: &Scalar| coefficients_in(c.to_function(t.count).numerator(), t.index);
        let scalars = relations.coefficients.iter().chain([&divisor]);
        Reduction {
            polynomials: scalars.map(in_t).collect(),
            relations,
            divisor,
            trace,
            t,
        }
    }

    /// With coprime polynomials for coefficients.
    fn operator(&self) -> Vec<Polynomial> {
        if settings().certify || self.trace.basis.is_empty() {
            return self.exactly();
        }
        let mut coefficients = self.polynomials.iter().flatten();
        if coefficients.any(|c| c.as_number().is_none()) {
            return race(HEAD_START, || self.exactly(), |r| self.interpolated(r));
        }

        let image = |field: &Residues| {
            let embed = |p: &Dense<Exact>| Univariate(field).embed(p);
            let polynomials = self.polynomials.iter().map(embed).collect();
            self.connection(field, polynomials, &mut generator(field))
        };
        least_operator_of_images(self.t, image, true)
    }

    fn exactly(&self) -> Vec<Polynomial> {
        let dimension = self.trace.basis.len();
        let mut entries = self.trace.replay(&Exact, &self.relations.coefficients);
        let scale = self.divisor.inverse();
        for entry in &mut entries[..dimension] {
            *entry = Exact.multiply(entry, &scale);
        }
        over_common_denominator(&least_operator(&entries, dimension, self.t), self.t.count).0
    }

    fn connection<K: Field>(
        &self,
        field: &K,
        polynomials: Vec<Dense<K>>,
        random: &mut fastrand::Rng,
    ) -> Module<K> {
        let (divisor, coefficients) = polynomials.split_last().expect("there is a divisor");
        expansion::connection(field, &self.trace, coefficients, divisor, random)
    }

    /// At each point of the parameters it finds the whole operator in t.
    fn interpolated(&self, rival: &Rival) -> Option<Vec<Polynomial>> {
        let Variable { index, count } = self.t;
        let evaluation = Evaluation::new(self.polynomials.iter().flatten(), count);
        let relation = Relation::default();
        let operator_of = |batch: &Batch, values: Vec<Values>| {
            let mut random = generator(&batch.0);
            let polynomials = cut(values, &lengths_of(&self.polynomials));
            let module = self.connection(batch, polynomials, &mut random);
            relation.find(batch, &batch.integer(-1), &module, random)
        };

        let lengths = in_some_round(|batch| {
            let point = batch.random_point(count);
            lengths_of(&operator_of(batch, evaluation.over(batch)(&point)))
        })?;
        let black_box = |batch: &Batch| -> Sampler {
            let (values, batch) = (evaluation.over(batch), batch.clone());
            let (operator_of, lengths) = (&operator_of, &lengths);
            Box::new(move |point| match operator_of(&batch, values(point)) {
                operator if lengths_of(&operator) == *lengths => operator.concat(),
                _ => throw(Unlucky),
            })
        };
        let coefficients = rebuild(&evaluation.variables(), count, rival, &black_box)?;

        let cleared = over_common_denominator(&coefficients, count).0;
        let t = Polynomial::variable(count, index);
        let join = |dense: Vec<Polynomial>| {
            let horner = |sum: Polynomial, c: &Polynomial| &(&sum * &t) + c;
            dense.iter().rev().fold(Polynomial::zero(count), horner)
        };
        Some(cut(cleared, &lengths).into_iter().map(join).collect())
    }
}

fn lengths_of<T>(lists: &[Vec<T>]) -> Vec<usize> {
    lists.iter().map(Vec::len).collect()
}

/// Random numbers of this round that are independent of the points that the driver draws.
fn generator(field: &Residues) -> fastrand::Rng {
    fastrand::Rng::with_seed(!field.generator().u64(..))
}

use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::control::testing::seeded;
use crate::control::throw;
use crate::field::{Exact, Field};
use crate::modular::Evaluation;
use crate::poly::{Polynomial, RationalFunction};

const COUNT: usize = 4;

fn polynomial(variables: usize) -> impl Strategy<Value = Polynomial> {
    let term =
        (vec(0..4u32, variables), -9..10i64, 0..3u32).prop_map(|(mut exponents, c, size)| {
            exponents.resize(COUNT, 0);
            (
                exponents,
                BigInt::from(c) * BigInt::from(1_000_003).pow(4 * size),
            )
        });
    vec(term, 0..4).prop_map(|terms| Polynomial::from_terms(COUNT, terms))
}

/// Their denominators share factors, in various powers.
fn functions(variables: usize) -> impl Strategy<Value = Vec<Scalar>> {
    let entries = vec((polynomial(variables), vec(0..3u32, 2)), 0..12);
    (vec(polynomial(variables), 2), entries).prop_map(|(factors, entries)| {
        let function = |(numerator, powers): (Polynomial, Vec<u32>)| {
            let mut denominator = Polynomial::one(COUNT);
            for (factor, power) in factors.iter().zip(powers).filter(|(f, _)| !f.is_zero()) {
                denominator = &denominator * &factor.pow(power);
            }
            RationalFunction::new(numerator, denominator).into()
        };
        entries.into_iter().map(function).collect()
    })
}

fn variable(index: usize) -> Scalar {
    RationalFunction::variable(COUNT, index).into()
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn functions_come_back_from_their_values(all in (0..=3usize).prop_flat_map(functions)) {
        let evaluation = Evaluation::new(&all, COUNT);
        let variables = evaluation.variables();
        let rebuilt = rebuild(&variables, COUNT, &Rival::absent(), &|batch| {
            Box::new(evaluation.over(batch))
        });
        prop_assert_eq!(rebuilt, Some(all));
    }
}

#[test]
fn unlucky_points_on_the_grid_are_harmless() {
    let sum = (0..3).fold(Exact.one(), |sum, v| Exact.add(&sum, &variable(v)));
    let all = vec![sum.power(14)];
    let evaluation = Evaluation::new(&all, COUNT);

    // One point in 200 fails, so a grid of 680 points is nearly never without one.
    let rebuilt = rebuild(&[0, 1, 2], COUNT, &Rival::absent(), &|batch| {
        let sampler = evaluation.over(batch);
        Box::new(move |point| {
            let values = sampler(point);
            if values[0].0.iter().any(|value| value.0[0] % 200 == 0) {
                throw(Unlucky);
            }
            values
        })
    });
    assert_eq!(rebuilt, Some(all));
}

#[test]
fn a_limit_is_the_value_of_the_function_and_a_pole_is_named() {
    let [x, y] = [0, 1].map(variable);
    let zero = Exact.subtract(&x, &Exact.integer(2));
    let regular = Exact.multiply(&x, &Exact.add(&x, &y).inverse());
    let indeterminate = Exact.multiply(&zero.power(2), &Exact.add(&zero, &variable(2)).inverse());

    let limits_of = |entries: &[Scalar]| {
        let evaluation = Evaluation::new(entries.iter().chain([&zero.inverse()]), COUNT);
        let fixed = [(0, Exact.integer(2)), (2, Exact.zero())];
        let found = limits(&[0, 1, 2], COUNT, &fixed, &Rival::absent(), &|batch| {
            let sampler = evaluation.over(batch);
            Box::new(move |point| sampler(point)[..entries.len()].to_vec())
        });
        found.unwrap().map_err(|Pole(entry)| entry)
    };

    let two = Exact.integer(2);
    let expected = Exact.multiply(&two, &Exact.add(&two, &y).inverse());
    assert_eq!(
        limits_of(&[y.clone(), regular.clone()]),
        Ok(vec![y, expected])
    );
    assert_eq!(limits_of(&[regular.clone(), zero.inverse()]), Err(1));
    assert_eq!(limits_of(&[indeterminate, regular]), Err(0));
}

//! Derivatives of expressions, and the differential module that they span.

use std::collections::BTreeMap;

use super::arithmetic::settle;
use super::rewriting::{Rules, Specials};
use super::{Atom, Expression, Product, Special, Wave, is_algebraic};
use crate::arith::Rational;
use crate::control::{exceed_limit, stage};
use crate::field::{Exact, Field};
use crate::holonomic::closure::System;
use crate::weyl::{Algebra, Operator};
use crate::{Error, Result};

const MOST_PRODUCTS: usize = 2000;

/// A part of an expression to which no closure property applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstruction {
    /// It divides by a function that is not algebraic.
    Quotient(Expression),
    /// It is a function of one that is not algebraic.
    Composition(Expression),
    /// Its equations need a constant that is not algebraic.
    Constant(Expression),
}

impl Expression {
    pub fn derivative(&self, variable: usize) -> Result<Expression> {
        let mut terms = Vec::new();
        for (product, coefficient) in self.terms() {
            let with = |product: Product| settle(product, coefficient.clone());
            terms.push(Expression::term(
                product.clone(),
                Exact.derivative(coefficient, variable),
            ));
            terms.push(&with(product.clone()) * &product.exponent.derivative(variable)?);
            if let Some((wave, angle)) = &product.wave {
                let (other, sign) = if *wave == Wave::Sine {
                    (Wave::Cosine, 1)
                } else {
                    (Wave::Sine, -1)
                };
                let turned = with(Product {
                    wave: Some((other, angle.clone())),
                    ..product.clone()
                });
                terms.push(&turned * &angle.derivative(variable)?.scale(&Exact.integer(sign)));
            }
            for (place, (atom, power)) in product.factors.iter().enumerate() {
                if !atom.involves_any(&[variable]) {
                    continue;
                }
                let inner = match atom {
                    Atom::Base(base) => base.derivative(variable)?,
                    Atom::Log(argument) => argument.derivative(variable)?.divide(argument)?,
                    Atom::Special(function, k, argument)
                        if !function
                            .indices()
                            .iter()
                            .any(|i| i.involves_any(&[variable])) =>
                    {
                        &function.at(k + 1, argument)? * &argument.derivative(variable)?
                    }
                    _ => {
                        return Err(Error::new(
                            "the derivative by an index of a special function, or by a coefficient of a root, has no closed form",
                        ));
                    }
                };
                let mut lowered = product.clone();
                lowered.factors[place].1 = power - &Rational::ONE;
                lowered.factors.retain(|(_, power)| !power.is_zero());
                terms.push(&with(lowered) * &inner.scale(&power.clone().into()));
            }
        }
        Ok(Expression::sum(terms))
    }

    /// An operator of a rational Weyl algebra with the same variables, acting on this.
    pub fn acted_on_by(
        &self,
        algebra: &Algebra<Exact>,
        operator: &Operator<Exact>,
    ) -> Result<Expression> {
        let coordinates = algebra.rational_coordinates();
        let mut known = BTreeMap::from([(vec![0; coordinates.len()], self.clone())]);
        let mut terms = Vec::new();
        for (orders, coefficient) in algebra.by_derivatives(operator) {
            let (mut reached, mut derivative) = (vec![0; orders.len()], self.clone());
            for (k, &x) in coordinates.iter().enumerate() {
                while reached[k] < orders[k] && !derivative.is_empty() {
                    reached[k] += 1;
                    derivative = known
                        .get(&reached)
                        .map_or_else(|| derivative.derivative(x), |found| Ok(found.clone()))?;
                    known.insert(reached.clone(), derivative.clone());
                }
            }
            terms.push(derivative.scale(&coefficient.as_constant().unwrap_or_default()));
        }
        Ok(Expression::sum(terms))
    }

    /// `None` if the closure properties show that it is holonomic (Sattelberger–Sturmfels, 2.3 and
    /// 2.6).
    pub fn obstruction(&self, coordinates: &[usize]) -> Option<Obstruction> {
        self.terms()
            .iter()
            .find_map(|(product, _)| product.obstruction(coordinates))
    }

    /// The span of its products and their derivatives over the rational functions. Steps count as
    /// constants.
    pub fn system(
        &self,
        algebra: &Algebra<Exact>,
    ) -> Result<std::result::Result<System, Obstruction>> {
        let (_stage, coordinates) = (
            stage("derivatives of an expression"),
            algebra.rational_coordinates(),
        );
        if let Some(obstruction) = self.obstruction(&coordinates) {
            return Ok(Err(obstruction));
        }
        let rules = Specials(
            |function: &Special, k, argument: &Expression| match function {
                Special::Heaviside if k > 0 && argument.involves_any(&coordinates) => {
                    Ok(Expression::default())
                }
                _ if argument.involves_any(&coordinates) => function.with_least_index(k, argument),
                _ => function.at(k, argument),
            },
        );
        let (mut products, mut places) = (Vec::new(), BTreeMap::new());
        let mut rows = vec![rules.rewrite(self)?];
        let mut done = 0;
        while let Some(row) = rows.get(done).cloned() {
            for (product, _) in row.terms() {
                if places.contains_key(product) {
                    continue;
                }
                if let Some(obstruction) = product.obstruction(&coordinates) {
                    return Ok(Err(obstruction));
                }
                if products.len() == MOST_PRODUCTS {
                    exceed_limit(format!(
                        "the derivatives of the expression pass the limit of {MOST_PRODUCTS} terms"
                    ));
                }
                places.insert(product.clone(), products.len());
                products.push(product.clone());
                for &x in &coordinates {
                    rows.push(
                        rules.rewrite(
                            &Expression::term(product.clone(), Exact.one()).derivative(x)?,
                        )?,
                    );
                }
            }
            done += 1;
        }
        let dense = |row: &Expression| {
            let mut vector = vec![Exact.zero(); products.len()];
            row.terms()
                .iter()
                .for_each(|(product, coefficient)| vector[places[product]] = coefficient.clone());
            vector
        };
        let matrix = |k: usize| {
            rows[1..]
                .iter()
                .skip(k)
                .step_by(coordinates.len())
                .map(dense)
                .collect()
        };
        let matrices = (0..coordinates.len()).map(matrix).collect();
        Ok(Ok(System {
            algebra: algebra.clone(),
            matrices,
            vector: dense(&rows[0]),
        }))
    }

    /// It as a sum of products of steps with expressions that have none: the arguments of the
    /// steps, and that expression. `None` if it holds a delta.
    pub fn by_steps(&self, coordinates: &[usize]) -> Option<Vec<(Vec<Expression>, Expression)>> {
        let mut groups: BTreeMap<Vec<Expression>, Vec<_>> = BTreeMap::new();
        for (product, coefficient) in self.terms() {
            let (mut steps, mut rest) = (
                Vec::new(),
                Product {
                    factors: Vec::new(),
                    ..product.clone()
                },
            );
            for factor in &product.factors {
                match &factor.0 {
                    Atom::Special(Special::Heaviside, k, g) if g.involves_any(coordinates) => {
                        steps.push((*k == 0).then(|| g.clone())?)
                    }
                    _ => rest.factors.push(factor.clone()),
                }
            }
            groups
                .entry(steps)
                .or_default()
                .push((rest, coefficient.clone()));
        }
        Some(
            groups
                .into_iter()
                .map(|(steps, terms)| (steps, Expression::from_terms(terms)))
                .collect(),
        )
    }

    /// Whether it would be algebraic if its constants were.
    fn is_algebraic_over_constants(&self, coordinates: &[usize]) -> bool {
        self.terms().iter().all(|(product, _)| {
            let is_fine = |factor: &(Atom, Rational)| match &factor.0 {
                Atom::Base(base) => base.is_algebraic_over_constants(coordinates),
                atom => is_algebraic(factor) || !atom.involves_any(coordinates),
            };
            let moves = product.exponent.involves_any(coordinates)
                || product
                    .wave
                    .as_ref()
                    .is_some_and(|(_, angle)| angle.involves_any(coordinates));
            !moves && product.factors.iter().all(is_fine)
        })
    }
}

impl Product {
    fn obstruction(&self, coordinates: &[usize]) -> Option<Obstruction> {
        let judge = |inner: &Expression, part: Product| {
            let part = Expression::term(part, Exact.one());
            match inner.is_algebraic() {
                true => None,
                false if inner.is_algebraic_over_constants(coordinates) => {
                    Some(Obstruction::Constant(part))
                }
                false => Some(Obstruction::Composition(part)),
            }
        };
        // Exponentials and waves need only algebraic derivatives inside, as in x^a and cos(log(x)).
        let judge_slopes = |inner: &Expression, part: Product| {
            coordinates.iter().find_map(|&x| {
                judge(
                    &inner.derivative(x).unwrap_or_else(|_| inner.clone()),
                    part.clone(),
                )
            })
        };
        let of_factor = |factor @ (atom, power): &(Atom, Rational)| {
            let part = Product::of_factors([factor.clone()]);
            let whole = || Expression::term(part.clone(), Exact.one());
            // Powers and logarithms of b need only that b'/b is algebraic, as in log(x*exp(x)).
            let is_exponential = |b: &Expression| {
                let has_algebraic_rate = |&x: &usize| {
                    b.derivative(x)
                        .and_then(|slope| slope.divide(b))
                        .is_ok_and(|rate| rate.is_algebraic())
                };
                matches!(b.terms(), [(Product { wave: None, .. }, _)])
                    && coordinates.iter().all(has_algebraic_rate)
            };
            match atom {
                _ if !atom.involves_any(coordinates) => None,
                Atom::Base(b) | Atom::Log(b)
                    if !power.is_negative() && !b.is_algebraic() && is_exponential(b) =>
                {
                    None
                }
                Atom::Base(base)
                    if !base.is_algebraic() && base.is_algebraic_over_constants(coordinates) =>
                {
                    judge(base, part)
                }
                _ if power.is_negative() => Some(Obstruction::Quotient(whole())),
                Atom::Base(inner) | Atom::Log(inner) => judge(inner, part),
                Atom::Special(function, _, inner)
                    if !function
                        .indices()
                        .iter()
                        .any(|i| i.involves_any(coordinates)) =>
                {
                    judge(inner, part)
                }
                _ => Some(Obstruction::Composition(whole())),
            }
        };
        (self.factors.iter().find_map(of_factor))
            .or_else(|| {
                judge_slopes(
                    &self.exponent,
                    Product {
                        exponent: self.exponent.clone(),
                        ..Product::default()
                    },
                )
            })
            .or_else(|| {
                judge_slopes(
                    &self.wave.as_ref()?.1,
                    Product {
                        wave: self.wave.clone(),
                        ..Product::default()
                    },
                )
            })
    }
}

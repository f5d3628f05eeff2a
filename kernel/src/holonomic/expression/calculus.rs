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
            let slope = Exact.derivative(coefficient, variable);
            terms.push(Expression::term(product.clone(), slope));
            terms.push(&with(product.clone()) * &product.exponent.derivative(variable)?);

            if let Some((wave, angle)) = &product.wave {
                let (other, sign) = match wave {
                    Wave::Sine => (Wave::Cosine, 1),
                    Wave::Cosine => (Wave::Sine, -1),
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
                let inner = atom.derivative(variable)?;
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
            let mut reached = vec![0; orders.len()];
            let mut derivative = self.clone();
            for (k, &x) in coordinates.iter().enumerate() {
                while reached[k] < orders[k] && !derivative.is_empty() {
                    reached[k] += 1;
                    derivative = match known.get(&reached) {
                        Some(found) => found.clone(),
                        None => derivative.derivative(x)?,
                    };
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
        let mut products = self.terms().iter().map(|(product, _)| product);
        products.find_map(|product| product.obstruction(coordinates))
    }

    /// The span of its products and their derivatives over the rational functions. Steps count as
    /// constants.
    pub fn system(
        &self,
        algebra: &Algebra<Exact>,
    ) -> Result<std::result::Result<System, Obstruction>> {
        Ok(self.system_and_terms(algebra)?.map(|(system, _)| system))
    }

    /// The same, with the functions of its column F.
    pub(super) fn system_and_terms(
        &self,
        algebra: &Algebra<Exact>,
    ) -> Result<std::result::Result<(System, Vec<Expression>), Obstruction>> {
        let _stage = stage("derivatives of an expression");
        let coordinates = algebra.rational_coordinates();
        if let Some(obstruction) = self.obstruction(&coordinates) {
            return Ok(Err(obstruction));
        }

        let rules = Specials(|function: &Special, k, argument: &Expression| {
            if !argument.involves_any(&coordinates) {
                return function.at(k, argument);
            }
            match function {
                Special::Heaviside if k > 0 => Ok(Expression::default()),
                _ => function.with_least_index(k, argument),
            }
        });

        // The expression, and then the derivatives of each product by each coordinate.
        let mut products = Vec::new();
        let mut places = BTreeMap::new();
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
                let term = Expression::term(product.clone(), Exact.one());
                for &x in &coordinates {
                    rows.push(rules.rewrite(&term.derivative(x)?)?);
                }
            }
            done += 1;
        }

        let dense = |row: &Expression| {
            let mut vector = vec![Exact.zero(); products.len()];
            for (product, coefficient) in row.terms() {
                vector[places[product]] = coefficient.clone();
            }
            vector
        };
        let matrix = |k: usize| {
            let derivatives = rows[1..].iter().skip(k).step_by(coordinates.len());
            derivatives.map(dense).collect()
        };
        let matrices = (0..coordinates.len()).map(matrix).collect();
        let system = System {
            algebra: algebra.clone(),
            matrices,
            vector: dense(&rows[0]),
        };
        let term = |product| Expression::term(product, Exact.one());
        Ok(Ok((system, products.into_iter().map(term).collect())))
    }

    /// It as a sum of products of steps with expressions that have none: the arguments of the
    /// steps, and that expression. `None` if it holds a delta.
    pub fn by_steps(&self, coordinates: &[usize]) -> Option<Vec<(Vec<Expression>, Expression)>> {
        let mut groups: BTreeMap<Vec<Expression>, Vec<_>> = BTreeMap::new();
        for (product, coefficient) in self.terms() {
            let mut steps = Vec::new();
            let mut rest = Product {
                factors: Vec::new(),
                ..product.clone()
            };
            for factor in &product.factors {
                match &factor.0 {
                    Atom::Special(Special::Heaviside, k, g) if g.involves_any(coordinates) => {
                        steps.push((*k == 0).then(|| g.clone())?)
                    }
                    _ => rest.factors.push(factor.clone()),
                }
            }
            let group = groups.entry(steps).or_default();
            group.push((rest, coefficient.clone()));
        }

        let summed = |(steps, terms)| (steps, Expression::from_terms(terms));
        Some(groups.into_iter().map(summed).collect())
    }

    /// Whether it would be algebraic if its constants were.
    fn is_algebraic_over_constants(&self, coordinates: &[usize]) -> bool {
        self.terms().iter().all(|(product, _)| {
            let is_fine = |factor: &(Atom, Rational)| match &factor.0 {
                Atom::Base(base) => base.is_algebraic_over_constants(coordinates),
                atom => is_algebraic(factor) || !atom.involves_any(coordinates),
            };
            let mut arguments = product.angle().into_iter().chain([&product.exponent]);
            let moves = arguments.any(|argument| argument.involves_any(coordinates));
            !moves && product.factors.iter().all(is_fine)
        })
    }
}

impl Atom {
    fn derivative(&self, variable: usize) -> Result<Expression> {
        match self {
            Atom::Base(base) => base.derivative(variable),
            Atom::Log(argument) => argument.derivative(variable)?.divide(argument),
            Atom::Special(function, k, argument) if !function.involves_any(&[variable]) => {
                Ok(&function.at(k + 1, argument)? * &argument.derivative(variable)?)
            }
            _ => Err(Error::new(
                "the derivative by an index of a special function, \
                 or by a coefficient of a root, has no closed form",
            )),
        }
    }
}

impl Product {
    fn obstruction(&self, coordinates: &[usize]) -> Option<Obstruction> {
        // Exponentials and waves need only algebraic derivatives inside, as in x^a and cos(log(x)).
        let judge_slopes = |inner: &Expression, part: Product| {
            coordinates.iter().find_map(|&x| {
                let slope = inner.derivative(x).unwrap_or_else(|_| inner.clone());
                judge_inner(&slope, part.clone(), coordinates)
            })
        };
        let of_exponential = || {
            let part = Product {
                exponent: self.exponent.clone(),
                ..Product::default()
            };
            judge_slopes(&self.exponent, part)
        };
        let of_wave = || {
            let part = Product {
                wave: self.wave.clone(),
                ..Product::default()
            };
            judge_slopes(self.angle()?, part)
        };

        let of_factors = self
            .factors
            .iter()
            .find_map(|factor| judge_factor(factor, coordinates));
        of_factors.or_else(of_exponential).or_else(of_wave)
    }
}

/// Blames `part`, a function of `inner`, unless that is algebraic.
fn judge_inner(inner: &Expression, part: Product, coordinates: &[usize]) -> Option<Obstruction> {
    let part = Expression::term(part, Exact.one());
    if inner.is_algebraic() {
        None
    } else if inner.is_algebraic_over_constants(coordinates) {
        Some(Obstruction::Constant(part))
    } else {
        Some(Obstruction::Composition(part))
    }
}

fn judge_factor(factor: &(Atom, Rational), coordinates: &[usize]) -> Option<Obstruction> {
    let (atom, power) = factor;
    if !atom.involves_any(coordinates) {
        return None;
    }

    // Powers and logarithms of b need only that b'/b is algebraic, as in log(x*exp(x)).
    let is_exponential = |b: &Expression| {
        let rate = |x: usize| b.derivative(x)?.divide(b);
        let has_algebraic_rate = |&x: &usize| rate(x).is_ok_and(|rate| rate.is_algebraic());
        let is_one_term = matches!(b.terms(), [(Product { wave: None, .. }, _)]);
        !b.is_algebraic() && is_one_term && coordinates.iter().all(has_algebraic_rate)
    };
    let has_bad_constant =
        |b: &Expression| !b.is_algebraic() && b.is_algebraic_over_constants(coordinates);

    let part = || Product::of_factors([factor.clone()]);
    let whole = || Expression::term(part(), Exact.one());
    let judge = |inner| judge_inner(inner, part(), coordinates);
    match atom {
        Atom::Base(b) | Atom::Log(b) if !power.is_negative() && is_exponential(b) => None,
        Atom::Base(base) if has_bad_constant(base) => judge(base),
        _ if power.is_negative() => Some(Obstruction::Quotient(whole())),
        Atom::Base(inner) | Atom::Log(inner) => judge(inner),
        Atom::Special(function, _, inner) if !function.involves_any(coordinates) => judge(inner),
        _ => Some(Obstruction::Composition(whole())),
    }
}

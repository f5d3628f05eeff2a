//! Normal forms on a branch: radicands and the arguments of logarithms are factored, and waves
//! become exponentials.
//!
//! The variables count as positive, unless there is a step. Each other irreducible factor gets a
//! sign, in every way that makes as many radicands positive as can be. A verdict stands only if all
//! those ways agree.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::Signed;

use super::elementary::{content, prime_powers, radical, times_powers};
use super::rewriting::Rules;
use super::{Atom, Expression, Product, Special, Wave};
use crate::Result;
use crate::arith::Rational;
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};

const MOST_OPEN_SIGNS: usize = 8;

/// Whether each irreducible polynomial, taken with a positive leading coefficient, is negative.
#[derive(Clone)]
pub(super) struct Branch(BTreeMap<Polynomial, bool>);

/// A rational function up to a positive number.
struct Factored {
    has_negative_lead: bool,
    factors: Vec<(Polynomial, i64)>,
}

impl Factored {
    fn new(scalar: &Scalar) -> Self {
        let Scalar::Function(function) = scalar else {
            return Factored {
                has_negative_lead: scalar.as_number().is_some_and(Rational::is_negative),
                factors: Vec::new(),
            };
        };

        let factor = |part: &Polynomial, sign: i64| {
            let factors = part.factor().into_iter();
            factors.map(move |(factor, power)| (factor.primitive_part(), sign * power as i64))
        };
        let above = factor(function.numerator(), 1);
        let below = factor(function.denominator(), -1);
        Factored {
            has_negative_lead: function.numerator().leading_coefficient().is_negative(),
            factors: above.chain(below).collect(),
        }
    }

    fn is_negative_on(&self, branch: &Branch) -> Option<bool> {
        let flip = |sign, (factor, power): &(Polynomial, i64)| {
            Some(sign ^ (*branch.0.get(factor)? && power % 2 != 0))
        };
        self.factors.iter().try_fold(self.has_negative_lead, flip)
    }
}

/// (-1)^is_negative * exp(exponent) * Π base^power, with positive bases and a real exponent.
struct Split {
    is_negative: bool,
    exponent: Expression,
    powers: Vec<(Expression, Rational)>,
}

fn is_half_odd(index: &Expression) -> bool {
    let number = index.as_number();
    number.is_some_and(|n| n.denominator() == 2.into())
}

/// The rational functions under roots and logarithms, and whether there is a step.
fn radicands<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> (Vec<Factored>, bool) {
    let mut radicands = BTreeSet::new();
    let mut has_steps = false;
    let mut gather = |part: &Expression| {
        for (atom, power) in part.factors() {
            has_steps |= atom.is_step();
            let radicand = match atom {
                Atom::Base(base) if !power.is_integer() => base,
                Atom::Special(Special::BesselJ(index), _, g) if is_half_odd(index) => g,
                Atom::Log(argument) => argument,
                _ => continue,
            };
            if let [(_, coefficient)] = radicand.terms() {
                radicands.insert(Expression::from(coefficient.clone()));
            }
        }
    };
    for expression in expressions {
        expression.visit(&mut gather);
    }

    let factored = radicands.iter().map(|r| Factored::new(&r.terms()[0].1));
    (factored.collect(), has_steps)
}

/// The signs to try for each factor, with `true` for negative. A factor that is alone in each of
/// its radicands, and with one sign, takes that sign.
fn possible_signs(
    radicands: &[Factored],
    has_steps: bool,
) -> BTreeMap<&Polynomial, BTreeSet<bool>> {
    let is_open =
        |factor: &Polynomial| has_steps || factor.coefficients().iter().any(Signed::is_negative);

    let mut wishes: BTreeMap<&Polynomial, BTreeSet<bool>> = BTreeMap::new();
    for radicand in radicands {
        let open_count = radicand.factors.iter().filter(|(p, _)| is_open(p)).count();
        for (factor, power) in &radicand.factors {
            let decides_the_sign = open_count == 1 && power % 2 != 0;
            let signs = match (is_open(factor), decides_the_sign) {
                (false, _) => [false; 2],
                (true, true) => [radicand.has_negative_lead; 2],
                (true, false) => [false, true],
            };
            wishes.entry(factor).or_default().extend(signs);
        }
    }
    wishes
}

/// The form times the base of a divisor, where that cancels against its negative powers.
fn times_divisor(form: &Expression, divisor: &Atom) -> Expression {
    let multiply = |(product, coefficient): &(Product, Scalar)| {
        let mut rest = product.clone();
        rest.factors.retain(|(atom, _)| atom != divisor);
        let power = &product.power_of(divisor) + &Rational::ONE;
        &Expression::term(rest, coefficient.clone()) * &radical(divisor.parts()[0].clone(), power)
    };
    Expression::sum(form.terms().iter().map(multiply))
}

impl Branch {
    /// `None` if there are too many.
    pub fn all_for<'a>(
        expressions: impl IntoIterator<Item = &'a Expression>,
    ) -> Option<Vec<Branch>> {
        let (radicands, has_steps) = radicands(expressions);
        let wishes = possible_signs(&radicands, has_steps);
        if wishes.values().filter(|signs| signs.len() > 1).count() > MOST_OPEN_SIGNS {
            return None;
        }

        let mut branches = vec![Branch(BTreeMap::new())];
        for (factor, signs) in wishes {
            for branch in std::mem::take(&mut branches) {
                for &sign in &signs {
                    let mut extended = branch.clone();
                    extended.0.insert(factor.clone(), sign);
                    branches.push(extended);
                }
            }
        }

        let faults = |branch: &Branch| {
            let is_fault = |r: &&Factored| r.is_negative_on(branch) == Some(true);
            radicands.iter().filter(is_fault).count()
        };
        let fewest = branches.iter().map(faults).min();
        branches.retain(|branch| Some(faults(branch)) == fewest);
        Some(branches)
    }

    /// Whether it is an irreducible polynomial with the sign that makes it positive here.
    pub fn is_factor(&self, expression: &Expression) -> bool {
        let is_primitive = |c: &Scalar| !Exact.is_number(c) && content(c).is_one();
        let Some(Scalar::Function(function)) = expression.as_scalar().filter(is_primitive) else {
            return false;
        };
        let polynomial = function.numerator();
        let is_negated = polynomial.leading_coefficient().is_negative();
        function.denominator().is_one()
            && self.0.get(&polynomial.primitive_part()) == Some(&is_negated)
    }

    fn is_positive(&self, base: &Expression) -> bool {
        *base == Expression::pi()
            || base.as_number().is_some_and(|number| !number.is_negative())
            || self.is_factor(base)
    }

    fn is_real(&self, expression: &Expression) -> bool {
        let is_real = |(atom, _): &(Atom, Rational)| match atom {
            Atom::Base(inner) | Atom::Log(inner) => self.is_positive(inner),
            other => *other == Atom::Pi,
        };
        expression.terms().iter().all(|(product, _)| {
            self.is_real(&product.exponent) && product.factors.iter().all(is_real)
        })
    }

    fn split(&self, expression: &Expression) -> Option<Split> {
        let [(product, coefficient)] = expression.terms() else {
            return None;
        };
        let factored = Factored::new(coefficient);
        let is_negative = factored.is_negative_on(self)?;
        if !self.is_real(&product.exponent) {
            return None;
        }

        let mut powers = prime_powers(&content(coefficient));
        for (factor, power) in factored.factors {
            let positive = if self.0[&factor] { -factor } else { factor };
            let base = Scalar::from(RationalFunction::from(positive));
            powers.push((base.into(), power.into()));
        }
        for (atom, power) in &product.factors {
            let base = match atom {
                Atom::Pi => Expression::pi(),
                Atom::Base(base) if self.is_positive(base) => base.clone(),
                _ => return None,
            };
            powers.push((base, power.clone()));
        }
        Some(Split {
            is_negative,
            exponent: product.exponent.clone(),
            powers,
        })
    }

    /// The normal forms, all multiplied by what any of them divides by.
    pub fn normal_forms(&self, expressions: &[&Expression]) -> Option<Vec<Expression>> {
        let forms = expressions.iter().map(|e| self.rewrite(e).ok());
        let mut forms: Vec<_> = forms.collect::<Option<_>>()?;

        let is_divisor = |(atom, power): &&(Atom, Rational)| {
            matches!(atom, Atom::Base(_)) && power.is_negative()
        };
        loop {
            let factors = forms.iter().flat_map(Expression::factors);
            let divisors = factors.filter(is_divisor).map(|(atom, _)| atom);
            let Some(divisor) = divisors.max_by_key(|atom| atom.parts()[0].depth) else {
                return Some(forms);
            };
            forms = forms.iter().map(|f| times_divisor(f, divisor)).collect();
        }
    }
}

fn half_turn() -> Expression {
    &Expression::imaginary_unit() * &Expression::pi()
}

impl Rules for Branch {
    fn power(&self, base: &Expression, exponent: &Rational) -> Result<Expression> {
        let Some(split) = (!exponent.is_integer()).then(|| self.split(base)).flatten() else {
            return base.rational_power(exponent);
        };
        let logarithm = if split.is_negative {
            &split.exponent + &half_turn()
        } else {
            split.exponent
        };
        let start = logarithm.scale(&exponent.clone().into()).exp();
        Ok(times_powers(start, split.powers, exponent))
    }

    fn log(&self, argument: &Expression) -> Result<Expression> {
        let Some(split) = self.split(argument) else {
            return argument.log();
        };

        let mut terms = Vec::new();
        for (base, power) in split.powers {
            terms.push(Expression::atom(Atom::Log(base)).scale(&power.into()));
        }
        terms.push(split.exponent);
        terms.extend(split.is_negative.then(half_turn));
        Ok(Expression::sum(terms))
    }

    fn wave(&self, wave: Wave, angle: &Expression) -> Expression {
        let i = Expression::imaginary_unit();
        let (forward, backward) = ((&i * angle).exp(), (&-&i * angle).exp());
        let twice = if wave == Wave::Cosine {
            &forward + &backward
        } else {
            &i * &(&backward - &forward)
        };
        twice.scale(&Rational::new(1, 2).into())
    }

    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        match function {
            Special::BesselJ(index) if is_half_odd(index) => {
                self.rewrite(&function.with_least_index(derivative, argument)?)
            }
            Special::BesselJ(_) if !argument.is_empty() => {
                function.with_least_index(derivative, argument)
            }
            _ => function.without_derivative(derivative, argument),
        }
    }
}

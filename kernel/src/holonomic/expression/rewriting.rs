//! Building an expression again from the inside out, with other rules for some of its functions.

use super::{Atom, Expression, Special, Wave};
use crate::Result;
use crate::arith::Rational;
use crate::field::Scalar;
use crate::poly::Polynomial;

/// Each rule gets arguments that are rewritten already.
pub(super) trait Rules {
    fn scalar(&self, scalar: &Scalar) -> Result<Expression> {
        Ok(scalar.clone().into())
    }

    fn power(&self, base: &Expression, exponent: &Rational) -> Result<Expression> {
        base.rational_power(exponent)
    }

    fn log(&self, argument: &Expression) -> Result<Expression> {
        argument.log()
    }

    fn wave(&self, wave: Wave, angle: &Expression) -> Expression {
        angle.wave(wave)
    }

    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        function.at(derivative, argument)
    }

    fn rewrite(&self, expression: &Expression) -> Result<Expression> {
        let mut terms = Vec::new();
        for (product, coefficient) in expression.terms() {
            let mut term = &self.scalar(coefficient)? * &self.rewrite(&product.exponent)?.exp();
            if let Some((wave, angle)) = &product.wave {
                term = &term * &self.wave(*wave, &self.rewrite(angle)?);
            }
            for (atom, power) in &product.factors {
                let base = match atom {
                    Atom::Pi => Expression::pi(),
                    Atom::Root(polynomial, index) => {
                        let image = polynomial
                            .iter()
                            .map(|c| self.rewrite(c))
                            .collect::<Result<Vec<_>>>()?;
                        if image == *polynomial {
                            Expression::atom(atom.clone())
                        } else {
                            Expression::root(&image, *index)?
                        }
                    }
                    Atom::Base(base) => self.rewrite(base)?,
                    Atom::Log(argument) => self.log(&self.rewrite(argument)?)?,
                    Atom::Special(function, k, argument) => self.special(
                        &function.map_indices(|index| self.rewrite(index))?,
                        *k,
                        &self.rewrite(argument)?,
                    )?,
                };
                term = &term * &self.power(&base, power)?;
            }
            terms.push(term);
        }
        Ok(Expression::sum(terms))
    }
}

struct Scalars<Map>(Map);

impl<Map: Fn(&Scalar) -> Result<Expression>> Rules for Scalars<Map> {
    fn scalar(&self, scalar: &Scalar) -> Result<Expression> {
        self.0(scalar)
    }
}

pub(super) struct Specials<Map>(pub Map);

impl<Map: Fn(&Special, u32, &Expression) -> Result<Expression>> Rules for Specials<Map> {
    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        self.0(function, derivative, argument)
    }
}

impl Expression {
    /// Sends variable i to variable `new_index_of[i]`.
    pub fn rename(&self, new_variable_count: usize, new_index_of: &[usize]) -> Result<Expression> {
        let rename = |scalar: &Scalar| match scalar {
            Scalar::Number(_) => Ok(scalar.clone().into()),
            Scalar::Function(function) => {
                Ok(Scalar::from(function.rename(new_variable_count, new_index_of)).into())
            }
        };
        Scalars(rename).rewrite(self)
    }

    /// Puts an expression for every variable.
    pub fn substitute(&self, images: &[Expression]) -> Result<Expression> {
        let evaluate = |polynomial: &Polynomial| {
            Expression::sum(polynomial.terms().map(|(exponents, coefficient)| {
                let powers = images
                    .iter()
                    .zip(exponents)
                    .map(|(image, &exponent)| image.pow(exponent));
                powers.fold(
                    Rational::from(coefficient.clone()).into(),
                    |product, power| &product * &power,
                )
            }))
        };
        let substitute = |scalar: &Scalar| match scalar {
            Scalar::Number(_) => Ok(scalar.clone().into()),
            Scalar::Function(function) => {
                evaluate(function.numerator()).divide(&evaluate(function.denominator()))
            }
        };
        Scalars(substitute).rewrite(self)
    }

    /// The same function, in which only the Airy and the step function are differentiated.
    pub fn without_derivatives(&self) -> Expression {
        let mut has_some = false;
        self.visit(&mut |part| {
            let mut atoms = part
                .terms()
                .iter()
                .flat_map(|(product, _)| &product.factors);
            has_some |= atoms.any(|(atom, _)| matches!(atom, Atom::Special(_, 1.., _)));
        });
        let rewritten = has_some.then(|| Specials(Special::without_derivative).rewrite(self).ok());
        rewritten.flatten().unwrap_or_else(|| self.clone())
    }
}

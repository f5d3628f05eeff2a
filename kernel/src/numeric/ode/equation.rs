//! Linear differential equations with polynomial coefficients, and their form about a point.

use num_bigint::BigInt;
use num_traits::One;

use super::Site;
use crate::control::checkpoint;
use crate::explain::Object;
use crate::field::Exact;
use crate::numeric::algebraic::{GaussianInteger, GaussianRational, dense};
use crate::numeric::{Ball, Magnitude};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Operator};

/// What one unknown contributes to one equation.
#[derive(Clone)]
pub(super) struct Block<T> {
    pub row: usize,
    pub column: usize,
    /// One polynomial for each derivative up to the order, by ascending coefficients.
    pub polynomials: Vec<Vec<T>>,
}

impl<T> Block<T> {
    pub fn map<U>(&self, function: impl Fn(usize, &[T]) -> Vec<U>) -> Block<U> {
        let polynomials = self
            .polynomials
            .iter()
            .enumerate()
            .map(|(k, polynomial)| function(k, polynomial))
            .collect();
        Block {
            row: self.row,
            column: self.column,
            polynomials,
        }
    }
}

/// One equation of any order, or a system of order one. The highest derivative occurs only on the
/// diagonal, with the same polynomial in each row. The first block lies on the diagonal.
#[derive(Clone)]
pub(super) struct Equation {
    pub size: usize,
    pub order: usize,
    pub blocks: Vec<Block<GaussianInteger>>,
}

/// An equation about a point, as Σ p_k(z)*θ(θ - 1)…(θ - k + 1) with θ = z*d/dz. The last p_k does
/// not vanish at 0.
pub(super) struct Germ {
    pub size: usize,
    pub order: usize,
    pub blocks: Vec<Block<Ball>>,
}

impl Equation {
    /// It is exact at a rational point, if that takes no more bits.
    pub fn germ(&self, site: &Site, precision: u64) -> Germ {
        let polynomials = || self.blocks.iter().flat_map(|block| &block.polynomials);
        let length = polynomials().map(Vec::len).max().unwrap_or(0);
        let height = polynomials()
            .flatten()
            .map(GaussianInteger::bits)
            .max()
            .unwrap_or(0);
        let is_short = |center: &&GaussianRational| {
            center.is_zero() || height + length as u64 * center.bits() <= precision + 512
        };
        let exact_center = site.point.as_rational().filter(is_short);
        let powers = exact_center.is_none().then(|| {
            let leading = &self.blocks[0].polynomials[self.order];
            // The terms of a polynomial may cancel, and each power of a small center is divided by
            // later.
            let smallness = (2 - site.point.ball(16).upper().exponent()).max(1) as u64;
            let powers = |doublings: u32| {
                let working =
                    precision + site.lost_bits + length as u64 * smallness + (1 << doublings);
                let powers = Powers::new(&site.point.ball(working), length, working);
                powers.expand(leading)[site.valuation]
                    .has_bits(precision + 32)
                    .then_some(powers)
            };
            (7..).find_map(powers).expect("the first term is not zero")
        });
        let about_center = |derivative: usize, polynomial: &[GaussianInteger]| {
            let exact = exact_center.map(|center| expand_exactly(polynomial, center, length));
            let expanded = exact
                .or_else(|| Some(powers.as_ref()?.expand(polynomial)))
                .unwrap_or_default();
            // The terms that are skipped vanish, as the point is regular.
            let zeros = std::iter::repeat_n(Ball::default(), self.order - derivative);
            zeros.chain(expanded).skip(site.valuation).collect()
        };
        Germ {
            size: self.size,
            order: self.order,
            blocks: self.blocks.iter().map(|b| b.map(about_center)).collect(),
        }
    }
}

/// The powers of a center that is not zero, and of its inverse.
struct Powers {
    ascending: Vec<Ball>,
    descending: Vec<Ball>,
    precision: u64,
}

fn powers(base: &Ball, count: usize) -> Vec<Ball> {
    std::iter::successors(Some(Ball::one()), |power| Some(power * base))
        .take(count)
        .collect()
}

impl Powers {
    fn new(center: &Ball, count: usize, precision: u64) -> Powers {
        let inverse = Ball::one()
            .divide(center)
            .expect("the center is known to many bits");
        Powers {
            ascending: powers(center, count),
            descending: powers(&inverse, count),
            precision,
        }
    }

    /// p(center + z). As a polynomial in z/center it takes only additions (Shaw and Traub 1974).
    fn expand(&self, polynomial: &[GaussianInteger]) -> Vec<Ball> {
        let terms: Vec<Ball> = polynomial
            .iter()
            .zip(&self.ascending)
            .map(|(c, power)| &c.ball() * power)
            .collect();
        let size = terms
            .iter()
            .filter(|term| !term.is_zero())
            .map(|term| term.upper().exponent())
            .max();
        let (unit, is_real) = (
            size.unwrap_or(0) - self.precision as i64,
            terms.iter().all(Ball::is_real),
        );
        let (mut sums, errors): (Vec<_>, Vec<_>) = terms
            .iter()
            .map(|term| GaussianInteger::near(term, unit))
            .unzip();
        let mut error = errors.into_iter().fold(Magnitude::ZERO, Magnitude::max);
        let coefficient = |done: usize| {
            checkpoint();
            for index in (done + 1..sums.len()).rev() {
                let (lower, upper) = sums.split_at_mut(index);
                lower[index - 1] += &upper[0];
            }
            // This coefficient is a sum of binomial(length, done + 1) terms.
            error = error * Magnitude::count(sums.len() - done) / Magnitude::count(done + 1);
            &sums[done]
                .ball()
                .widened(error, is_real)
                .shifted(unit)
                .with_precision(self.precision)
                * &self.descending[done]
        };
        (0..terms.len()).map(coefficient).collect()
    }
}

/// q^(length - 1)*p(center + z), where q is the denominator of the center.
fn expand_exactly(
    polynomial: &[GaussianInteger],
    center: &GaussianRational,
    length: usize,
) -> Vec<Ball> {
    let (numerator, denominator) = center.fraction();
    let powers: Vec<BigInt> =
        std::iter::successors(Some(BigInt::one()), |power| Some(power * &denominator))
            .take(length)
            .collect();
    let mut coefficients: Vec<_> = polynomial
        .iter()
        .zip(powers.iter().rev())
        .map(|(c, power)| c.scale(power))
        .collect();
    for done in 0..if numerator.is_zero() {
        0
    } else {
        coefficients.len()
    } {
        checkpoint();
        for index in (done + 1..coefficients.len()).rev() {
            let (lower, upper) = coefficients.split_at_mut(index);
            lower[index - 1].add_product(&upper[0], &numerator);
        }
    }
    coefficients
        .iter()
        .zip(&powers)
        .map(|(coefficient, power)| coefficient.scale(power).ball())
        .collect()
}

impl Germ {
    pub fn leading(&self) -> &[Ball] {
        &self.blocks[0].polynomials[self.order]
    }

    /// A multiple of the equation in t, where z = t*numerator/denominator.
    pub fn stretched(&self, numerator: &Ball, denominator: &BigInt) -> Germ {
        let length = self
            .blocks
            .iter()
            .flat_map(|block| &block.polynomials)
            .map(Vec::len)
            .max()
            .unwrap_or(0);
        let (above, below) = (
            powers(numerator, length),
            powers(&Ball::integer(denominator.clone()), length),
        );
        let factors: Vec<Ball> = above
            .iter()
            .zip(below.iter().rev())
            .map(|(a, b)| a * b)
            .collect();
        let stretch = |_, polynomial: &[Ball]| {
            checkpoint();
            polynomial
                .iter()
                .zip(&factors)
                .map(|(coefficient, factor)| coefficient * factor)
                .collect()
        };
        Germ {
            blocks: self.blocks.iter().map(|block| block.map(stretch)).collect(),
            ..*self
        }
    }
}

/// The equation Σ a_k(x)*y^(k) = 0, over Q.
#[derive(Clone)]
pub struct Ode {
    /// In one variable, without a common factor. The last is not zero.
    pub(super) coefficients: Vec<Polynomial>,
    pub(super) equation: Equation,
}

impl Ode {
    /// From the coefficients of the ascending derivatives, in one variable. The last must not be
    /// zero.
    pub fn new(coefficients: &[RationalFunction]) -> Ode {
        let denominator = coefficients
            .iter()
            .fold(Polynomial::one(1), |all, a| all.lcm(a.denominator()));
        let cleared: Vec<Polynomial> = coefficients
            .iter()
            .map(|a| &denominator.divide_exactly(a.denominator()) * a.numerator())
            .collect();
        let common = Polynomial::gcd_of_all(1, &cleared);
        Ode::from_coprime(cleared.iter().map(|a| a.divide_exactly(&common)).collect())
    }

    pub fn shown(&self) -> Object {
        let mut algebra = Algebra::commutative(&Exact, 0);
        let (_, d) = algebra.push_pair();
        let term = |(coefficient, order)| {
            let coefficient = algebra.adopt(&Operator::from_polynomial(coefficient));
            algebra.multiply(&coefficient, &algebra.power(&algebra.variable(d), order))
        };
        algebra.shown(
            &algebra.sum(
                &self
                    .coefficients
                    .iter()
                    .zip(0..)
                    .map(term)
                    .collect::<Vec<_>>(),
            ),
        )
    }

    fn from_coprime(coefficients: Vec<Polynomial>) -> Ode {
        let polynomials = coefficients
            .iter()
            .map(|a| dense(a).into_iter().map(Into::into).collect())
            .collect();
        let blocks = vec![Block {
            row: 0,
            column: 0,
            polynomials,
        }];
        Ode {
            equation: Equation {
                size: 1,
                order: coefficients.len() - 1,
                blocks,
            },
            coefficients,
        }
    }

    /// The equation of the antiderivatives of the solutions.
    pub fn of_integrals(&self) -> Ode {
        Ode::from_coprime([&[Polynomial::zero(1)], &self.coefficients[..]].concat())
    }

    pub fn order(&self) -> usize {
        self.equation.order
    }

    /// Its roots are the singular points.
    pub fn leading_coefficient(&self) -> &Polynomial {
        &self.coefficients[self.order()]
    }
}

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
        let by_order = self.polynomials.iter().enumerate();
        let polynomials = by_order.map(|(k, p)| function(k, p)).collect();
        Block {
            row: self.row,
            column: self.column,
            polynomials,
        }
    }
}

/// The greatest number of coefficients in a polynomial of these blocks.
pub(super) fn longest<T>(blocks: &[Block<T>]) -> usize {
    let polynomials = blocks.iter().flat_map(|block| &block.polynomials);
    polynomials.map(Vec::len).max().unwrap_or(0)
}

/// One equation of any order, or a system of order one. The highest derivative occurs only on the
/// diagonal, with the same polynomial in each row. The first block lies on the diagonal.
#[derive(Clone)]
pub(super) struct Equation {
    pub size: usize,
    pub order: usize,
    pub blocks: Vec<Block<GaussianInteger>>,
}

/// An equation about a point, as Σ p_k(z)*θ(θ - 1)…(θ - k + 1) with θ = z*d/dz. The last p_k
/// does not vanish at 0.
pub(super) struct Germ {
    pub size: usize,
    pub order: usize,
    pub blocks: Vec<Block<Ball>>,
}

impl Equation {
    /// It is exact at a rational point, if that takes no more bits.
    pub fn germ(&self, site: &Site, precision: u64) -> Germ {
        let length = longest(&self.blocks);
        let polynomials = self.blocks.iter().flat_map(|block| &block.polynomials);
        let heights = polynomials.flatten().map(GaussianInteger::bits);
        let height = heights.max().unwrap_or(0);

        let is_short = |center: &&GaussianRational| {
            center.is_zero() || height + length as u64 * center.bits() <= precision + 512
        };
        let exact_center = site.point.as_rational().filter(is_short);
        let powers = exact_center
            .is_none()
            .then(|| self.powers_of_center(site, length, precision));

        let about_center = |derivative: usize, polynomial: &[GaussianInteger]| {
            let expanded = match (exact_center, &powers) {
                (Some(center), _) => expand_exactly(polynomial, center, length),
                (None, Some(powers)) => powers.expand(polynomial),
                (None, None) => Vec::new(),
            };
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

    /// With enough bits to leave `precision` in the first term of the leading coefficient.
    fn powers_of_center(&self, site: &Site, length: usize, precision: u64) -> Powers {
        let leading = &self.blocks[0].polynomials[self.order];
        // The terms of a polynomial may cancel, and each power of a small center is divided by
        // later.
        let smallness = (2 - site.point.ball(16).upper().exponent()).max(1) as u64;
        let least = precision + site.lost_bits + length as u64 * smallness;

        let attempt = |doublings: u32| {
            let working = least + (1 << doublings);
            let powers = Powers::new(&site.point.ball(working), length, working);
            let is_enough = powers.expand(leading)[site.valuation].has_bits(precision + 32);
            is_enough.then_some(powers)
        };
        (7..).find_map(attempt).expect("the first term is not zero")
    }
}

/// The powers of a center that is not zero, and of its inverse.
struct Powers {
    ascending: Vec<Ball>,
    descending: Vec<Ball>,
    precision: u64,
}

fn powers(base: &Ball, count: usize) -> Vec<Ball> {
    let powers = std::iter::successors(Some(Ball::one()), |power| Some(power * base));
    powers.take(count).collect()
}

/// The binary exponent of the greatest ball, or 0 if all are zero.
pub(super) fn greatest_exponent(balls: &[Ball]) -> i64 {
    let nonzero = balls.iter().filter(|ball| !ball.is_zero());
    let exponents = nonzero.map(|ball| ball.upper().exponent());
    exponents.max().unwrap_or(0)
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
        let pairs = polynomial.iter().zip(&self.ascending);
        let terms: Vec<Ball> = pairs.map(|(c, power)| &c.ball() * power).collect();
        let is_real = terms.iter().all(Ball::is_real);

        let unit = greatest_exponent(&terms) - self.precision as i64;
        let rounded = terms.iter().map(|term| GaussianInteger::near(term, unit));
        let (mut sums, errors): (Vec<_>, Vec<_>) = rounded.unzip();
        let mut error = errors.into_iter().fold(Magnitude::ZERO, Magnitude::max);

        let coefficient = |done: usize| {
            checkpoint();
            for index in (done + 1..sums.len()).rev() {
                let (lower, upper) = sums.split_at_mut(index);
                lower[index - 1] += &upper[0];
            }
            // This coefficient is a sum of binomial(length, done + 1) terms.
            error = error * Magnitude::count(sums.len() - done) / Magnitude::count(done + 1);
            let sum = sums[done].ball().widened(error, is_real).shifted(unit);
            &sum.with_precision(self.precision) * &self.descending[done]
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
    let powers = std::iter::successors(Some(BigInt::one()), |power| Some(power * &denominator));
    let powers: Vec<BigInt> = powers.take(length).collect();
    let pairs = polynomial.iter().zip(powers.iter().rev());
    let mut coefficients: Vec<_> = pairs.map(|(c, power)| c.scale(power)).collect();

    if !numerator.is_zero() {
        for done in 0..coefficients.len() {
            checkpoint();
            for index in (done + 1..coefficients.len()).rev() {
                let (lower, upper) = coefficients.split_at_mut(index);
                lower[index - 1].add_product(&upper[0], &numerator);
            }
        }
    }

    let pairs = coefficients.iter().zip(&powers);
    pairs.map(|(c, power)| c.scale(power).ball()).collect()
}

impl Germ {
    pub fn leading(&self) -> &[Ball] {
        &self.blocks[0].polynomials[self.order]
    }

    /// A multiple of the equation in t, where z = t*numerator/denominator.
    pub fn stretched(&self, numerator: &Ball, denominator: &BigInt) -> Germ {
        let length = longest(&self.blocks);
        let above = powers(numerator, length);
        let below = powers(&Ball::integer(denominator.clone()), length);
        let pairs = above.iter().zip(below.iter().rev());
        let factors: Vec<Ball> = pairs.map(|(a, b)| a * b).collect();

        let stretch = |_, polynomial: &[Ball]| {
            checkpoint();
            let pairs = polynomial.iter().zip(&factors);
            pairs.map(|(c, factor)| c * factor).collect()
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
        let denominators = coefficients.iter().map(RationalFunction::denominator);
        let denominator = denominators.fold(Polynomial::one(1), |all, next| all.lcm(next));
        let clear =
            |a: &RationalFunction| &denominator.divide_exactly(a.denominator()) * a.numerator();
        let cleared: Vec<Polynomial> = coefficients.iter().map(clear).collect();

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
        let terms: Vec<_> = self.coefficients.iter().zip(0..).map(term).collect();
        algebra.shown(&algebra.sum(&terms))
    }

    fn from_coprime(coefficients: Vec<Polynomial>) -> Ode {
        let gaussian = |a: &Polynomial| dense(a).into_iter().map(Into::into).collect();
        let polynomials = coefficients.iter().map(gaussian).collect();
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

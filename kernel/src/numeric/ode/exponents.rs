//! The exponents of an equation at a regular point, and the basis of local solutions that they
//! index.

use num_bigint::BigInt;
use num_traits::One;

use super::Ode;
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::numeric::algebraic::{GaussianRational, balls, dense, sparse};
use crate::numeric::{Ball, Magnitude, Point, Real};
use crate::poly::Polynomial;
use crate::{Error, Result};

const MAX_EXPONENT: usize = 100_000;

/// Exponents that differ by integers.
#[derive(Clone)]
pub(super) struct Class {
    /// The least of them is `root + shift`.
    root: Point,
    shift: i64,
    /// The distance of each from the least, ascending, with its multiplicity.
    pub members: Vec<(usize, usize)>,
    /// The series involve the powers of the logarithm below this one.
    pub logarithms: usize,
}

impl Class {
    pub fn exact_exponent(&self) -> Option<GaussianRational> {
        Some(self.root.as_rational()? + &Rational::from(self.shift).into())
    }

    pub fn exponent(&self, precision: u64) -> Ball {
        &self.root.ball(precision + 40) + &Ball::integer(self.shift)
    }

    pub fn multiplicity(&self, offset: usize) -> usize {
        let member = self.members.iter().find(|member| member.0 == offset);
        member.map_or(0, |&(_, multiplicity)| multiplicity)
    }
}

/// The coefficient of z^(exponent + offset)*log(z)^logarithm/logarithm! in one unknown.
#[derive(Clone, Copy)]
pub(super) struct Coordinate {
    pub class: usize,
    pub offset: usize,
    pub logarithm: usize,
    pub unknown: usize,
}

/// An ordinary or regular singular point. Its coordinates determine a solution, and are free.
#[derive(Clone)]
pub struct Site {
    pub(super) point: Point,
    /// The order to which the leading coefficient vanishes.
    pub(super) valuation: usize,
    /// How many bits cancel when its first term is computed.
    pub(super) lost_bits: u64,
    pub(super) classes: Vec<Class>,
    /// The dominant ones first: by the real part of the exponent, then with more logarithms first.
    pub(super) coordinates: Vec<Coordinate>,
}

impl Site {
    /// The coordinates are the Taylor coefficients.
    pub(super) fn ordinary(point: Point, size: usize, order: usize) -> Site {
        let members = (0..order).map(|offset| (offset, 1)).collect();
        let class = Class {
            root: Rational::ZERO.into(),
            shift: 0,
            members,
            logarithms: 1,
        };
        let coordinate = |index| Coordinate {
            class: 0,
            offset: index / size,
            logarithm: 0,
            unknown: index % size,
        };
        let coordinates = (0..size * order).map(coordinate).collect();
        Site {
            point,
            valuation: 0,
            lost_bits: 0,
            classes: vec![class],
            coordinates,
        }
    }

    pub fn is_singular(&self) -> bool {
        self.valuation > 0
    }

    /// For each coordinate, the exponent as a number plus an integer, and the power of the
    /// logarithm.
    pub fn leading_terms(&self) -> impl Iterator<Item = (&Point, i64, usize)> {
        self.coordinates.iter().map(|coordinate| {
            let class = &self.classes[coordinate.class];
            let shift = class.shift + coordinate.offset as i64;
            (&class.root, shift, coordinate.logarithm)
        })
    }

    /// The place of the constant term among the coordinates, if it is one.
    pub fn constant_term(&self) -> Option<usize> {
        self.leading_terms()
            .position(|(root, shift, power)| *root == Rational::from(-shift).into() && power == 0)
    }

    /// At a real point, seen from one side: whether the solution that belongs to a coordinate is
    /// real, and whether that coordinate is real for every real solution. On the left, powers and
    /// logarithms bring in pi*i.
    pub(super) fn is_real(&self, place: usize, is_from_the_right: bool) -> (bool, bool) {
        let coordinate = self.coordinates[place];
        let class = &self.classes[coordinate.class];
        let is_whole = class.root == Rational::ZERO.into();
        let is_plain = class.logarithms == 1;
        let is_dominant =
            coordinate.offset == 0 && coordinate.logarithm + 1 == class.multiplicity(0);

        let is_real = (class.root.is_real() && is_from_the_right) || (is_whole && is_plain);
        (is_real, is_real || (is_whole && is_dominant))
    }

    /// Whether every solution is seen to tend to its constant term.
    pub fn has_limits(&self) -> bool {
        let constant_term = self.constant_term();
        let mut terms = self.leading_terms().enumerate();
        terms.all(|(index, (root, shift, _))| {
            let vanishes = || (&root.ball(256).re + &Real::integer(shift)).is_positive();
            Some(index) == constant_term || vanishes()
        })
    }
}

/// p^(order)/order!.
fn taylor_coefficient(polynomial: &Polynomial, order: usize) -> Polynomial {
    (1..=order).fold(polynomial.clone(), |p, k| {
        p.derivative(0).divide_coefficients(&k.into())
    })
}

impl Ode {
    /// Refused if the point is an irregular singularity.
    pub fn site(&self, point: &Point) -> Result<Site> {
        let order = self.order();
        let minimal = point.minimal_polynomial();
        let quotients =
            |p: &Polynomial| std::iter::successors(Some(p.clone()), |p| p.divide(&minimal));
        let valuation = quotients(self.leading_coefficient()).count() - 1;

        // By Fuchs' criterion, a_k vanishes to this order at least.
        let vanishing = |k: usize| (valuation + k).checked_sub(order);
        let breaks_criterion = |k: usize| {
            let needed = vanishing(k).unwrap_or(0);
            quotients(&self.coefficients[k]).nth(needed).is_none()
        };
        if (0..order).any(breaks_criterion) {
            let message = format!("{point} is an irregular singular point of the equation");
            let help =
                "its series diverge there; start and end at ordinary or regular singular points";
            return Err(Error::new(message).with_help(help));
        }

        let term = |k: usize| match vanishing(k) {
            Some(j) => taylor_coefficient(&self.coefficients[k], j),
            None => Polynomial::zero(1),
        };
        let indicial: Vec<Polynomial> = (0..=order).map(term).collect();

        let leading = balls(&indicial[order]);
        let is_enough = |&bits: &u64| point.ball(bits + 32).plug_into(&leading).has_bits(32);
        let mut precisions = (5..).map(|doublings| 1 << doublings);
        let lost_bits = precisions.find(is_enough).expect("the value is not zero");
        if valuation == 0 {
            return Ok(Site {
                lost_bits,
                ..Site::ordinary(point.clone(), 1, order)
            });
        }

        let classes = classes(&indicial, point, lost_bits);
        let coordinates = coordinates(&classes);
        Ok(Site {
            point: point.clone(),
            valuation,
            lost_bits,
            classes,
            coordinates,
        })
    }
}

/// Those of a single equation, with the dominant ones first.
fn coordinates(classes: &[Class]) -> Vec<Coordinate> {
    let mut coordinates = Vec::new();
    for (class, Class { members, .. }) in classes.iter().enumerate() {
        for &(offset, multiplicity) in members {
            coordinates.extend((0..multiplicity).map(|logarithm| Coordinate {
                class,
                offset,
                logarithm,
                unknown: 0,
            }));
        }
    }

    coordinates.sort_by_cached_key(|coordinate| {
        let least = classes[coordinate.class].exponent(256);
        let exponent = &least + &Ball::integer(coordinate.offset);
        let rough = GaussianRational::rounded(&exponent, -200);
        (rough.re, std::cmp::Reverse(coordinate.logarithm), rough.im)
    });
    coordinates
}

/// θ(θ - 1)…(θ - k + 1) for each k below `count`, in the first of some variables.
fn falling_factorials(count: usize, variable_count: usize) -> Vec<Polynomial> {
    let theta = Polynomial::variable(variable_count, 0);
    let mut product = Polynomial::one(variable_count);
    let mut factorials = Vec::new();
    for k in 0..count {
        let next = &product * &(&theta - &Polynomial::constant(variable_count, k.into()));
        factorials.push(std::mem::replace(&mut product, next));
    }
    factorials
}

/// The fraction of least denominator between two numbers.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    let whole = high.floor();
    if whole >= *low {
        return whole;
    }
    let rest = simplest_between(&(high - &whole).inverse(), &(low - &whole).inverse());
    &whole + &rest.inverse()
}

/// A polynomial over Z that vanishes at the roots of Σ c_k(point)*θ(θ - 1)…(θ - k + 1).
fn rational_multiple(indicial: &[Polynomial], point: &Point, lost_bits: u64) -> Polynomial {
    let minimal = point.minimal_polynomial();
    let center = point.ball(lost_bits + 256);
    let leading = &indicial[indicial.len() - 1];

    // The ratios are mostly small fractions. A guess is checked by one division, where a norm has a
    // huge degree.
    let ratio = |c: &Polynomial| {
        let [top, bottom] = [c, leading].map(|p| center.plug_into(&balls(p)));
        let [low, high] = top.divide(&bottom)?.re.ends();
        let guess = simplest_between(&low, &high);
        let defect = &c.scale(&guess.denominator()) - &leading.scale(&guess.numerator());
        defect.divide(&minimal).map(|_| guess.into())
    };
    if let Some(ratios) = indicial.iter().map(ratio).collect::<Option<Vec<_>>>() {
        let (ratios, _) = GaussianRational::clear_denominators(&ratios);
        let mut sum = Polynomial::zero(1);
        for (falling, ratio) in falling_factorials(indicial.len(), 1).iter().zip(ratios) {
            sum = &sum + &falling.scale(&ratio.re);
        }
        return sum;
    }

    let mut sum = Polynomial::zero(2);
    for (falling, c) in falling_factorials(indicial.len(), 2).iter().zip(indicial) {
        sum = &sum + &(falling * &c.rename(2, &[1]));
    }
    sparse(dense(&sum.resultant(&minimal.rename(2, &[1]), 1)))
}

/// The roots of an irreducible polynomial, each as an integer plus a root of the translate whose
/// roots have their mean in [0, 1). Two numbers differ by an integer if and only if the latter are
/// equal.
fn reduced_roots(factor: &Polynomial) -> Vec<(Point, BigInt)> {
    let coefficients = dense(factor);
    let degree = coefficients.len() - 1;
    let mean = Rational::new(-&coefficients[degree - 1], &coefficients[degree] * degree);
    let shift = mean.floor().numerator();

    let linear = sparse([shift.clone(), BigInt::one()]);
    let mut translate = Polynomial::zero(1);
    for c in coefficients.into_iter().rev() {
        translate = &(&translate * &linear) + &sparse([c]);
    }

    let roots = Point::conjugates(&translate, false).into_iter();
    roots.map(|root| (root, shift.clone())).collect()
}

/// The roots of the indicial polynomial as in [`reduced_roots`], with their multiplicities, by
/// ascending integer part.
fn exponents(
    indicial: &[Polynomial],
    point: &Point,
    lost_bits: u64,
) -> Vec<((Point, BigInt), usize)> {
    let order = indicial.len() - 1;
    let factors = rational_multiple(indicial, point, lost_bits).factor();
    let candidates: Vec<_> = factors.iter().flat_map(|(p, _)| reduced_roots(p)).collect();

    // Balls bound each multiplicity from above. When the bounds add up to the order, they are
    // exact.
    let bounds = |precision: u64| -> Vec<usize> {
        let center = point.ball(lost_bits + precision);
        let mut coefficients = vec![Ball::default(); order + 1];
        for (falling, c) in falling_factorials(order + 1, 1).iter().zip(indicial) {
            let value = center.plug_into(&balls(c));
            for (sum, term) in coefficients.iter_mut().zip(balls(falling)) {
                *sum = &*sum + &(&value * &term);
            }
        }

        let bound = |(root, shift): &(Point, BigInt)| {
            checkpoint();
            let exponent = &root.ball(precision) + &Ball::integer(shift.clone());
            let taylor = exponent.expand(coefficients.clone());
            taylor.iter().take_while(|term| term.may_be_zero()).count()
        };
        candidates.iter().map(bound).collect()
    };
    let multiplicities = (7..)
        .map(|doublings| bounds(1 << doublings))
        .find(|all| all.iter().sum::<usize>() == order)
        .expect("the precisions have no end");

    let mut exponents: Vec<_> = candidates.into_iter().zip(multiplicities).collect();
    exponents.retain(|&(_, multiplicity)| multiplicity > 0);
    exponents.sort_by(|((_, a), _), ((_, b), _)| a.cmp(b));
    exponents
}

fn classes(indicial: &[Polynomial], point: &Point, lost_bits: u64) -> Vec<Class> {
    let mut classes: Vec<Class> = Vec::new();
    for ((root, shift), multiplicity) in exponents(indicial, point, lost_bits) {
        let size = root.ball(32).upper().max(Magnitude::above(&shift));
        let is_small = size <= Magnitude::count(MAX_EXPONENT);
        let Some(shift) = i64::try_from(shift).ok().filter(|_| is_small) else {
            exceed_limit(format!(
                "an exponent at the singular point {point} passes the limit of {MAX_EXPONENT}"
            ));
        };

        match classes.iter_mut().find(|class| class.root == root) {
            Some(class) => {
                let offset = (shift - class.shift) as usize;
                class.members.push((offset, multiplicity));
                class.logarithms += multiplicity;
            }
            None => classes.push(Class {
                root,
                shift,
                members: vec![(0, multiplicity)],
                logarithms: multiplicity,
            }),
        }
    }
    classes
}

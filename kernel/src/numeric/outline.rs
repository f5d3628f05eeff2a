//! Graphs and regions, as chains of points in floating point.

use super::algebraic::real_roots;
use super::constant::enclose;
use super::volume::cells::{between, cuts, far_away, slice, takes_negative, with_first};
use super::{Ball, Point, Real};
use crate::Result;
use crate::arith::Rational;
use crate::holonomic::expression::Expression;
use crate::poly::Polynomial;

pub type Chain = Vec<[f64; 2]>;

pub fn float(number: &Rational) -> f64 {
    Real::rational(number, 64).to_f64()
}

/// The ends of `count` equal parts of an interval.
pub fn grid([low, high]: &[Rational; 2], count: i64) -> Vec<Rational> {
    (0..=count)
        .map(|k| low + &(&(high - low) * &Rational::new(k, count)))
        .collect()
}

/// The float of a ball that is real as far as can be seen.
pub fn height(ball: &Ball) -> Option<f64> {
    Some(ball.re.to_f64()).filter(|height| height.abs() < 1e300 && ball.im.lower().is_zero())
}

/// The heights of an expression in one of `count` variables, at ascending points. A step that may
/// cross a pole gets a gap before its end.
pub fn heights(
    expression: &Expression,
    count: usize,
    points: &[Rational],
) -> Result<Vec<Option<[f64; 2]>>> {
    let mut heights = Vec::new();
    for (index, x) in points.iter().enumerate() {
        if let Some(before) = index.checked_sub(1).map(|before| &points[before])
            && may_have_pole(expression, count, [before.clone(), x.clone()], 12)?
        {
            heights.push(None);
        }

        let mut value = None;
        for precision in [64, 256, 2048] {
            let point = vec![Ball::rational(x, precision); count];
            value = enclose(expression, &point, precision)?;
            if value.as_ref().is_none_or(|ball| ball.has_bits(20)) {
                break;
            }
        }
        heights.push(value.as_ref().and_then(height).map(|y| [float(x), y]));
    }
    Ok(heights)
}

/// Whether the expression has no ball on some part of the interval, even after this many halvings.
fn may_have_pole(
    expression: &Expression,
    count: usize,
    ends: [Rational; 2],
    halvings: u32,
) -> Result<bool> {
    let [low, middle, high] =
        <[Rational; 3]>::try_from(grid(&ends, 2)).expect("two parts have three ends");
    let radius = Real::rational(&(&high - &middle), 64).upper();
    let whole = Ball::rational(&middle, 64).widened(radius, true);
    if enclose(expression, &vec![whole; count], 64)?.is_some() {
        return Ok(false);
    }
    if halvings == 0 {
        return Ok(true);
    }

    let in_half = |ends| may_have_pole(expression, count, ends, halvings - 1);
    Ok(in_half([low, middle.clone()])? || in_half([middle, high])?)
}

/// The ranges of the two variables in which the set f < 0 has all its features, with a margin. For
/// a bounded set, that is a little more than its extent.
pub fn frame(f: &Polynomial) -> [[Rational; 2]; 2] {
    [0, 1].map(|variable| {
        let turned = with_first(f, variable);
        let far = far_away(&turned);
        let mut cuts = cuts(&turned);
        let meets = |x: &Rational| takes_negative(&slice(&turned, x));
        let is_bounded = !meets(&far) && !meets(&-&far);
        if is_bounded {
            let is_met = |pair: &&[Point]| meets(&between(&pair[0], &pair[1]));
            cuts = cuts.windows(2).filter(is_met).flatten().cloned().collect();
        }

        let rough = |point: Option<&Point>| {
            point.map_or(Rational::ZERO, |point| point.ball(64).re.midpoint())
        };
        let (low, high) = (rough(cuts.first()), rough(cuts.last()));
        let margin = match &high - &low {
            width if width.is_zero() => Rational::from(2),
            width if is_bounded => &width / &12.into(),
            width => width,
        };
        [&low - &margin, &high + &margin]
    })
}

/// The intervals between two heights on which a polynomial in one variable is not positive.
fn covered_intervals(line: &Polynomial, bottom: &Point, top: &Point) -> Vec<[f64; 2]> {
    let is_inside = |y: &Point| y.compare(bottom).is_gt() && y.compare(top).is_lt();
    let mut stops = vec![bottom.clone()];
    stops.extend(real_roots(line).into_iter().filter(is_inside));
    stops.push(top.clone());

    let is_covered = |pair: &&[Point]| {
        let value = slice(line, &between(&pair[0], &pair[1]));
        *value.leading_coefficient() <= 0.into()
    };
    let floats = |pair: &[Point]| [0, 1].map(|k| pair[k].ball(40).re.to_f64());
    stops.windows(2).filter(is_covered).map(floats).collect()
}

fn polygon([mut lower, upper]: [Chain; 2]) -> Chain {
    lower.extend(upper.into_iter().rev());
    lower
}

/// Polygons that cover the set f <= 0 inside a frame, from the exact roots on many vertical lines.
pub fn region(f: &Polynomial, [across, upward]: &[[Rational; 2]; 2]) -> Vec<Chain> {
    let [bottom, top] = upward.clone().map(Point::from);
    let mut polygons = Vec::new();
    // The lower and the upper edge of each strip that is not finished.
    let mut strips: Vec<[Chain; 2]> = Vec::new();
    let mut before = None;
    let mut last_ends: Vec<[f64; 2]> = Vec::new();

    for x in grid(across, 720) {
        let ends = covered_intervals(&slice(f, &x), &bottom, &top);
        let x = float(&x);

        let overlaps = |(new, old): (&[f64; 2], &[f64; 2])| new[0] <= old[1] && old[0] <= new[1];
        if ends.len() != last_ends.len() || !ends.iter().zip(&last_ends).all(overlaps) {
            let begin = |ends: &[f64; 2]| ends.map(|y| vec![[before.unwrap_or(x), y]]);
            let finished = std::mem::replace(&mut strips, ends.iter().map(begin).collect());
            polygons.extend(finished.into_iter().map(polygon));
        }

        for (edge, y) in strips.iter_mut().flatten().zip(ends.iter().flatten()) {
            edge.push([x, *y]);
        }
        before = Some(x);
        last_ends = ends;
    }
    polygons.extend(strips.into_iter().map(polygon));
    polygons
}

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
            value = enclose(
                expression,
                &vec![Ball::rational(x, precision); count],
                precision,
            )?;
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
    let whole =
        Ball::rational(&middle, 64).widened(Real::rational(&(&high - &middle), 64).upper(), true);
    Ok(enclose(expression, &vec![whole; count], 64)?.is_none()
        && (halvings == 0
            || may_have_pole(expression, count, [low, middle.clone()], halvings - 1)?
            || may_have_pole(expression, count, [middle, high], halvings - 1)?))
}

/// The ranges of the two variables in which the set f < 0 has all its features, with a margin. For
/// a bounded set, that is a little more than its extent.
pub fn frame(f: &Polynomial) -> [[Rational; 2]; 2] {
    [0, 1].map(|variable| {
        let turned = with_first(f, variable);
        let (far, mut cuts) = (far_away(&turned), cuts(&turned));
        let meets = |x: &Rational| takes_negative(&slice(&turned, x));
        let is_bounded = !meets(&far) && !meets(&-&far);
        if is_bounded {
            cuts = cuts
                .windows(2)
                .filter(|pair| meets(&between(&pair[0], &pair[1])))
                .flatten()
                .cloned()
                .collect();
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

/// Polygons that cover the set f <= 0 inside a frame, from the exact roots on many vertical lines.
pub fn region(f: &Polynomial, [across, upward]: &[[Rational; 2]; 2]) -> Vec<Chain> {
    let [bottom, top] = upward.clone().map(Point::from);
    let mut polygons = Vec::new();
    // The lower and the upper edge of each strip that is not finished.
    let mut strips: Vec<[Chain; 2]> = Vec::new();
    let mut finish = |strips: Vec<[Chain; 2]>| {
        polygons.extend(
            strips
                .into_iter()
                .map(|[lower, upper]| lower.into_iter().chain(upper.into_iter().rev()).collect()),
        );
    };
    let (mut before, mut last_ends) = (None, Vec::<[f64; 2]>::new());
    for x in grid(across, 720) {
        let line = slice(f, &x);
        let inside = real_roots(&line)
            .into_iter()
            .filter(|y| y.compare(&bottom).is_gt() && y.compare(&top).is_lt());
        let stops: Vec<Point> = [bottom.clone()]
            .into_iter()
            .chain(inside)
            .chain([top.clone()])
            .collect();
        let is_covered = |pair: &&[Point]| {
            *slice(&line, &between(&pair[0], &pair[1])).leading_coefficient() <= 0.into()
        };
        let ends: Vec<[f64; 2]> = stops
            .windows(2)
            .filter(is_covered)
            .map(|pair| [0, 1].map(|k| pair[k].ball(40).re.to_f64()))
            .collect();
        let x = float(&x);
        let overlaps = |(new, old): (&[f64; 2], &[f64; 2])| new[0] <= old[1] && old[0] <= new[1];
        if ends.len() != last_ends.len() || !ends.iter().zip(&last_ends).all(overlaps) {
            let begin = |ends: &[f64; 2]| ends.map(|y| vec![[before.unwrap_or(x), y]]);
            finish(std::mem::replace(
                &mut strips,
                ends.iter().map(begin).collect(),
            ));
        }
        for (edge, y) in strips.iter_mut().flatten().zip(ends.iter().flatten()) {
            edge.push([x, *y]);
        }
        (before, last_ends) = (Some(x), ends);
    }
    finish(strips);
    polygons
}

//! Broken lines in the complex plane, and whether they avoid the singular points of an equation.

use super::{Ode, Route, Site};
use crate::control::checkpoint;
use crate::numeric::algebraic::{GaussianRational, complex_roots};
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Accuracy, Ball, Magnitude, Point, Real};
use crate::{Error, Result};

/// A positive lower bound on the distance from a segment to a point that is not one of its ends.
/// `None` if the point lies on it, or nearer than many more bits than the three numbers have can
/// tell.
fn distance(point: &Point, start: &Point, end: &Point) -> Option<Magnitude> {
    let height = |point: &Point| point.minimal_polynomial().coefficient_bits();
    let height = height(point) + height(start) + height(end);

    let mut precision = 64;
    while precision < 1024 + 16 * height {
        checkpoint();
        let length = end.minus(start, precision);
        let place = point.minus(start, precision).divide(&length)?;
        let before = -&place.re;
        let beyond = &place.re - &Real::integer(1);
        let overhang = [before, beyond].into_iter().find(Real::is_positive);
        let along = overhang.map(|gap| gap.lower());

        let relative = place.im.lower().max(along.unwrap_or_default());
        if !relative.is_zero() {
            return Some((relative * length.lower()).shifted(-1));
        }
        precision *= 2;
    }
    None
}

/// The first segment of a path that meets a singular point anywhere but at the ends of the path,
/// with that point. If there is none, the distance of each segment from the singular points that
/// are not its ends.
fn clearances<'a>(
    path: &[Point],
    singular: &'a [Point],
) -> std::result::Result<Vec<Option<Magnitude>>, (usize, &'a Point)> {
    let mut clearances = Vec::new();
    for (index, ends) in path.windows(2).enumerate() {
        let mut least: Option<Magnitude> = None;
        for point in singular {
            if *point == ends[1] && index + 2 < path.len() {
                return Err((index, point));
            }
            if !ends.contains(point) {
                let distance = distance(point, &ends[0], &ends[1]).ok_or((index, point))?;
                least = Some(least.map_or(distance, |least| least.min(distance)));
            }
        }
        clearances.push(least);
    }
    Ok(clearances)
}

/// A short point beside one that lies on a segment, nearer to it than the other singular points
/// are.
pub(super) fn beside(
    point: &Point,
    [start, end]: [&Point; 2],
    singular: &[Point],
) -> GaussianRational {
    let direction = end.minus(start, 32);
    let others = singular.iter().filter(|other| *other != point);
    let distances = others.map(|other| other.minus(point, 32).upper());
    let unit = distances.fold(direction.upper(), Magnitude::min).exponent() - 1;

    let is_level = direction.re.upper() >= direction.im.upper();
    let side = if is_level {
        Ball::one().times_i()
    } else {
        Ball::one()
    };
    let center = point.within(Magnitude::power_of_two(unit - 4));
    GaussianRational::rounded(&(&center + &side.shifted(unit)), unit - 1)
}

/// The path with points added or moved so that it is clear, if a few changes do that.
fn detour(mut path: Vec<Point>, singular: &[Point]) -> Option<Vec<Point>> {
    for _ in 0..2 * singular.len() + path.len() {
        let Err((index, point)) = clearances(&path, singular) else {
            return Some(path);
        };
        let waypoint = Point::Rational(beside(point, [&path[index], &path[index + 1]], singular));
        if *point == path[index + 1] {
            path[index + 1] = waypoint;
        } else {
            path.insert(index + 1, waypoint);
        }
        path.dedup();
    }
    None
}

/// The help for a path through a singular point, given the text of a detour if there is one.
pub(super) fn way_around(detour: Option<String>) -> String {
    match detour {
        Some(detour) => format!("{detour} goes around it; the other side may give another branch"),
        None => "add a point to the path that takes it around".into(),
    }
}

/// A path as it is typed after `path:`, without its ends.
pub(super) fn waypoints(points: &[impl ToString]) -> String {
    format!("path: {}", list(&points[1..points.len() - 1]))
}

/// Along a real path, drops the imaginary parts of the entries that are known to be real.
fn drop_imaginary_parts(columns: &mut Columns, sites: &[Site]) {
    let ([start, second, ..], [.., before, end]) = (sites, sites) else {
        return;
    };
    let leaves_right = second.point.compare(&start.point).is_gt();
    let comes_from_right = before.point.compare(&end.point).is_gt();

    for (place, column) in columns.iter_mut().enumerate() {
        let (is_real_solution, _) = start.is_real(place, leaves_right);
        for (row, entry) in column.iter_mut().enumerate() {
            let (_, is_real_coordinate) = end.is_real(row, comes_from_right);
            if is_real_solution && is_real_coordinate {
                entry.im = Real::default();
            }
        }
    }
}

impl Ode {
    /// The route along a path of at least one point, and the sites at its points. Only its ends may
    /// be singular. `spell` writes a path for the help of an error.
    fn route(
        &self,
        path: &[Point],
        spell: impl Fn(&[Point]) -> String,
    ) -> Result<(Route, Vec<Site>)> {
        let mut path = path.to_vec();
        path.dedup();

        let singular = complex_roots(self.leading_coefficient());
        let clearances = clearances(&path, &singular).map_err(|(_, point)| {
            let detour = detour(path.clone(), &singular).map(|detour| spell(&detour));
            let message =
                format!("the path runs through {point}, a singular point of the equation");
            Error::new(message).with_help(way_around(detour))
        })?;

        let sites = path.iter().map(|point| self.site(point));
        let sites = sites.collect::<Result<Vec<_>>>()?;
        let mut route = Route::for_ode(self);
        for (ends, clearance) in sites.windows(2).zip(clearances) {
            route.extend(&ends[0], &ends[1], clearance);
        }
        Ok((route, sites))
    }

    /// The matrix that takes the coordinates of a solution at the start of a path to those at its
    /// end. The order must be positive.
    pub fn transition_matrix(&self, path: &[Point], accuracy: Accuracy) -> Result<Columns> {
        let (route, sites) = self.route(path, |path| format!("the path {}", list(path)))?;
        let order = self.order();
        let entries = accuracy.reach(|precision| {
            let columns = route.carry(linear::identity(order), precision);
            Ok(columns.map(|columns| columns.concat()))
        })?;

        let mut columns: Columns = entries.chunks(order).map(<[Ball]>::to_vec).collect();
        if path.iter().all(Point::is_real) {
            drop_imaginary_parts(&mut columns, &sites);
        }
        Ok(columns)
    }

    /// The value at the end of a path, of the solution whose derivatives at its start are given at
    /// any precision. That point must be ordinary, and the order positive.
    pub fn value(
        &self,
        path: &[Point],
        derivatives: impl Fn(u64) -> Option<Vec<Ball>>,
        accuracy: Accuracy,
    ) -> Result<Ball> {
        let (route, sites) = self.route(path, waypoints)?;
        let end = &sites[sites.len() - 1];
        if !end.has_limits() {
            let point = &end.point;
            let message =
                format!("{point} is a singular point, at which some solutions have no limit");
            let help = "transition_matrix gives the coefficients of the series there";
            return Err(Error::new(message).with_help(help));
        }

        let limit = |precision: u64| {
            let coefficient = |(k, value): (usize, Ball)| {
                (1..=k).fold(value.with_precision(precision), |c, i| c.over(i))
            };
            let by_order = derivatives(precision)?.into_iter().enumerate();
            let start: Vec<Ball> = by_order.map(coefficient).collect();
            let is_real = start.iter().all(Ball::is_real) && path.iter().all(Point::is_real);

            let coordinates = route.carry(vec![start], precision)?.remove(0);
            let limit = match end.constant_term() {
                Some(place) => coordinates[place].clone(),
                None => Ball::default(),
            };
            Some(if is_real { limit.re.into() } else { limit })
        };
        accuracy.reach_one(|precision| Ok(limit(precision)))
    }
}

pub(super) fn list(items: &[impl ToString]) -> String {
    let items: Vec<String> = items.iter().map(ToString::to_string).collect();
    format!("[{}]", items.join(", "))
}

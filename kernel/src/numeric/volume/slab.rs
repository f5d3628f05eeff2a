//! The part of a volume between two critical values: the integral of a period, which some slices
//! determine.

use std::sync::Arc;

use super::cells::between;
use super::{Share, total};
use crate::Result;
use crate::arith::Rational;
use crate::control::parallel_map;
use crate::explain::{Object, explain};
use crate::numeric::algebraic::real_roots;
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::ode::{Neighborhood, Ode, Route};
use crate::numeric::{Ball, Point, Real};

/// A Picard–Fuchs equation, with what all its slabs need.
pub(super) struct Periods {
    ode: Ode,
    integrals: Ode,
    /// The real ones, ascending.
    singular_points: Vec<Point>,
}

impl Periods {
    pub fn new(ode: Ode) -> Periods {
        Periods {
            integrals: ode.of_integrals(),
            singular_points: real_roots(ode.leading_coefficient()),
            ode,
        }
    }
}

/// The way from the base point to one end.
struct Side {
    /// All but the last end at ordinary points, after crossing a singular one. The volume of the
    /// slices is analytic there, so the branch does not matter.
    routes: Vec<Route>,
    /// Where the constant term stands among the coordinates at the end. The integral is continuous,
    /// so that is its limit.
    constant_term: usize,
}

impl Side {
    /// `stops` are the singular points on the way, and then the end.
    fn new(ode: &Ode, base: &Rational, stops: Vec<&Point>) -> Result<Side> {
        let mut from = ode.site(&base.clone().into())?;
        let mut side = Side {
            routes: Vec::new(),
            constant_term: 0,
        };
        for (index, stop) in stops.iter().enumerate() {
            let site = ode.site(stop)?;
            let mut route = Route::for_ode(ode);
            route.extend(&from, &site, None);
            if let Some(next) = stops.get(index + 1) {
                from = ode.site(&between(stop, next).into())?;
                route.extend(&site, &from, None);
            }
            side.routes.push(route);
            side.constant_term = site.constant_term().expect("the constants are solutions");
        }
        Ok(side)
    }

    fn limit(&self, mut coordinates: Vec<Ball>, precision: u64) -> Option<Ball> {
        for route in &self.routes {
            let carried = route.carry(vec![coordinates], precision)?.remove(0);
            coordinates = carried.into_iter().map(|ball| ball.re.into()).collect();
        }
        Some(coordinates.swap_remove(self.constant_term))
    }
}

pub(super) struct Slab {
    periods: Arc<Periods>,
    neighborhood: Neighborhood,
    /// Points near the base point at which the values determine a solution, and the slices there.
    samples: Vec<Rational>,
    slices: Vec<Vec<Share>>,
    sides: Vec<Side>,
}

/// From the Taylor coefficients at the base point to the values at the samples.
fn sampling(
    ode: &Ode,
    neighborhood: &Neighborhood,
    samples: &[Rational],
    precision: u64,
) -> Option<Columns> {
    let rows = parallel_map(samples.iter().collect(), |sample| {
        neighborhood.values(ode, sample, precision)
    });
    let rows: Columns = rows.into_iter().collect::<Option<_>>()?;
    let column = |k: usize| rows.iter().map(|row| row[k].clone()).collect();
    Some((0..rows.len()).map(column).collect())
}

/// Points near the base point at which the values determine a solution. Those that are close enough
/// together always do.
fn sample_points(ode: &Ode, neighborhood: &Neighborhood, base: &Rational) -> Vec<Rational> {
    let order = ode.order();
    let widest_unit = neighborhood.radius().exponent() - order.max(1).ilog2() as i64 - 2;

    let candidate = |halvings: i64| {
        let unit = widest_unit - halvings;
        let sample = |k: usize| base + &Real::dyadic(k as i64 - order as i64 / 2, unit).midpoint();
        let samples: Vec<Rational> = (0..order).map(sample).collect();

        let precision = 64 + order as u64 * (unit.unsigned_abs() + 8 * halvings as u64);
        let matrix = sampling(ode, neighborhood, &samples, precision)?;
        let is_invertible = linear::solve(matrix, Vec::new()).is_some();
        is_invertible.then_some(samples)
    };
    (0..).find_map(candidate).expect("the halvings have no end")
}

impl Slab {
    pub fn new(
        periods: &Arc<Periods>,
        ends: &[Point],
        slice_at: impl Fn(&Rational) -> Result<Vec<Share>> + Sync,
    ) -> Result<Slab> {
        let is_inside =
            |point: &&Point| point.compare(&ends[0]).is_gt() && point.compare(&ends[1]).is_lt();
        let mut stops = vec![&ends[0]];
        stops.extend(periods.singular_points.iter().filter(is_inside));
        stops.push(&ends[1]);

        let gap = |index: usize| stops[index].minus(stops[index - 1], 16).lower();
        let wider = |best, index| if gap(index) > gap(best) { index } else { best };
        let widest = (1..stops.len()).fold(1, wider);
        let base = between(stops[widest - 1], stops[widest]);

        // The integrals need an order of 1 at least, and have the same singular points.
        let of_positive_order = match periods.ode.order() {
            0 => &periods.integrals,
            _ => &periods.ode,
        };
        let neighborhood = Neighborhood::new(of_positive_order, &base, gap(widest).shifted(-3));
        let samples = sample_points(&periods.ode, &neighborhood, &base);
        explain!(
            "from z = {} to {}, the slices at z = {} single out the solution",
            ends[0].to_string(),
            ends[1].to_string(),
            Object::list(&samples)
        );
        explain!("its integral is continued from z = {} to both ends", &base);
        let slices = parallel_map(samples.iter().collect(), slice_at);
        let slices = slices.into_iter().collect::<Result<_>>()?;

        let ways = vec![
            stops[..widest].iter().rev().copied().collect(),
            stops[widest..].to_vec(),
        ];
        let sides = parallel_map(ways, |stops| Side::new(&periods.integrals, &base, stops));
        Ok(Slab {
            periods: periods.clone(),
            neighborhood,
            samples,
            slices,
            sides: sides.into_iter().collect::<Result<_>>()?,
        })
    }

    /// `None` if the precision does not suffice.
    pub fn value(&self, precision: u64) -> Option<Ball> {
        let ode = &self.periods.ode;
        let matrix = sampling(ode, &self.neighborhood, &self.samples, precision)?;
        let values = parallel_map(self.slices.iter().collect(), |shares| {
            total(shares, precision)
        });
        let values = values.into_iter().collect::<Option<_>>()?;
        let period = linear::solve(matrix, vec![values])?.remove(0);

        let mut integral = vec![Ball::default()];
        for (coefficient, power) in period.iter().zip(1usize..) {
            integral.push(coefficient.over(power));
        }

        let limits = parallel_map(self.sides.iter().collect(), |side| {
            side.limit(integral.clone(), precision)
        });
        Some(limits[1].as_ref()? - limits[0].as_ref()?)
    }
}

//! Covers segments with discs, and carries solutions along them.

use super::bound::Disc;
use super::equation::Equation;
use super::expansion::Expansion;
use super::{Ode, Site};
use crate::arith::Rational;
use crate::control::{exceed_limit, parallel_map, stage};
use crate::explain::explain;
use crate::numeric::algebraic::GaussianRational;
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Ball, Magnitude, Point, Real};

const MAX_STEPS: usize = 100_000;

/// The same solution, in the coordinates of one site after another.
pub struct Route {
    equation: Equation,
    /// Each with whether it is taken backwards, into its site.
    steps: Vec<(Expansion, bool)>,
}

/// A short point of the segment, between half the reach and the whole reach from its start; or else
/// its end.
fn toward(start: &GaussianRational, end: &GaussianRational, reach: Magnitude) -> GaussianRational {
    let difference = end - start;
    let distance = difference.ball(64).upper();
    if distance <= reach {
        return end.clone();
    }

    // The coordinate that changes more becomes a multiple of a power of two.
    let (from, change) = match difference.re.abs() >= difference.im.abs() {
        true => (&start.re, &difference.re),
        false => (&start.im, &difference.im),
    };
    let stride = change * &Real::from(reach / distance * Magnitude::new(0.999, 0)).midpoint();
    let sign = if stride.is_negative() { -1 } else { 1 };
    let grid = Real::dyadic(sign, reach.exponent() - 3).midpoint();
    let target = &(&(from + &stride) / &grid).floor() * &grid;
    let time = &(&target - from) / change;
    start + &difference.scale(&time)
}

impl Route {
    pub(super) fn new(equation: &Equation) -> Route {
        Route {
            equation: equation.clone(),
            steps: Vec::new(),
        }
    }

    pub fn for_ode(ode: &Ode) -> Route {
        Route::new(&ode.equation)
    }

    fn disc(&self, site: &Site, most: Magnitude) -> Disc {
        Disc::largest(&self.equation.germ(site, 96), site, most)
    }

    /// Goes along a segment that holds no singular point.
    pub(super) fn walk(&mut self, mut from: GaussianRational, to: &GaussianRational) {
        let mut most = None;
        // The radius at some step, and the number of steps since in which it has hardly changed.
        let mut steady_radius = Magnitude::ZERO;
        let mut steady_steps = 0;

        while from != *to {
            let remaining = (to - &from).ball(64).upper();
            let is_hopeless =
                steady_steps > 200 && remaining > steady_radius * Magnitude::count(20 * MAX_STEPS);
            if self.steps.len() >= MAX_STEPS || is_hopeless {
                exceed_limit(format!(
                    "an analytic continuation passes the limit of {MAX_STEPS} steps"
                ));
            }

            let center = Point::Rational(from.clone());
            let site = Site::ordinary(center, self.equation.size, self.equation.order);
            let disc = self.disc(&site, remaining.min(most.unwrap_or(remaining)));
            if (disc.radius.exponent() - steady_radius.exponent()).abs() <= 1 {
                steady_steps += 1;
            } else {
                steady_radius = disc.radius;
                steady_steps = 0;
            }

            from = toward(&from, to, disc.radius);
            most = Some(disc.radius * Magnitude::new(1.7, 0));
            let expansion = Expansion {
                site,
                disc,
                end: from.clone(),
                heading: Point::Rational(to.clone()),
            };
            self.steps.push((expansion, false));
        }
    }

    /// Goes along a segment that holds no singular point between its ends. Unless both ends are
    /// rational or both are real, `clearance` must be a lower bound on its distance from the other
    /// singular points.
    pub fn extend(&mut self, start: &Site, end: &Site, clearance: Option<Magnitude>) {
        let _stage = stage("covering the path");
        let length = end.point.minus(&start.point, 32);
        if length.is_zero() {
            return;
        }

        let needs_disc = |site: &Site| site.is_singular() || site.point.as_rational().is_none();
        let most = if needs_disc(start) && needs_disc(end) {
            length.lower().shifted(-2)
        } else {
            length.upper().shifted(1)
        };
        // The series at an irrational point have long coefficients, so they are summed where they
        // converge fast.
        let discs = [start, end].map(|site| {
            let disc = needs_disc(site).then(|| self.disc(site, most))?;
            let is_rational = site.point.as_rational().is_some();
            let reach = disc.radius.shifted(if is_rational { 0 } else { -2 });
            Some((reach, disc))
        });

        let reaches = discs.iter().flatten().map(|(reach, _)| *reach);
        let limits = reaches.chain(clearance);
        let tolerance = limits.fold(length.lower(), Magnitude::min).shifted(-6);
        let [a, b] = [start, end].map(|site| match &site.point {
            Point::Rational(point) => point.clone(),
            root => GaussianRational::rounded(&root.within(tolerance), tolerance.exponent()),
        });

        let [leaving, entering] = discs;
        let expansion =
            |[site, heading]: [&Site; 2], [near, far]: [&_; 2], (reach, disc)| Expansion {
                site: site.clone(),
                disc,
                end: toward(near, far, reach),
                heading: heading.point.clone(),
            };
        let leaving = leaving.map(|disc| expansion([start, end], [&a, &b], disc));
        let entering = entering.map(|disc| expansion([end, start], [&b, &a], disc));

        let from = leaving.as_ref().map_or(a, |step| step.end.clone());
        let to = entering.as_ref().map_or(&b, |step| &step.end);
        self.steps.extend(leaving.map(|step| (step, false)));
        self.walk(from, to);
        self.steps.extend(entering.map(|step| (step, true)));
    }

    /// From coordinates at the start to those at the end. `None` if the precision does not suffice.
    pub fn carry(&self, mut vectors: Columns, precision: u64) -> Option<Columns> {
        let _stage = stage("analytic continuation");
        explain!(
            "sum power series in {} overlapping discs, with {} bits and a bound on each tail",
            self.steps.len(),
            precision
        );

        let is_whole = vectors.len() >= self.equation.size * self.equation.order;
        for steps in self.steps.chunks(16) {
            let matrices = parallel_map(steps.iter().collect(), |(expansion, is_backwards)| {
                let is_needed = is_whole || *is_backwards || expansion.site.is_singular();
                is_needed.then(|| expansion.matrix(&self.equation, precision))
            });
            for ((expansion, is_backwards), matrix) in steps.iter().zip(matrices) {
                vectors = match matrix {
                    None => expansion.carry(&self.equation, &vectors, precision)?,
                    Some(matrix) if *is_backwards => linear::solve(matrix?, vectors)?,
                    Some(matrix) => {
                        let matrix = matrix?;
                        vectors.iter().map(|v| linear::apply(&matrix, v)).collect()
                    }
                };
            }
        }
        Some(vectors)
    }
}

/// A disc about an ordinary point that holds no singular one.
pub struct Neighborhood {
    site: Site,
    disc: Disc,
}

impl Neighborhood {
    pub fn new(ode: &Ode, center: &Rational, most: Magnitude) -> Neighborhood {
        let site = Site::ordinary(center.clone().into(), 1, ode.order());
        Neighborhood {
            disc: Disc::largest(&ode.equation.germ(&site, 96), &site, most),
            site,
        }
    }

    pub fn radius(&self) -> Magnitude {
        self.disc.radius
    }

    /// The values at a point of the disc of the solutions with one Taylor coefficient 1 at the
    /// center.
    pub fn values(&self, ode: &Ode, point: &Rational, precision: u64) -> Option<Vec<Ball>> {
        let heading = Point::from(point.clone());
        if heading == self.site.point {
            return Some(linear::identity(ode.order()).remove(0));
        }

        let expansion = Expansion {
            site: self.site.clone(),
            disc: self.disc.clone(),
            end: point.clone().into(),
            heading,
        };
        let columns = expansion.matrix(&ode.equation, precision)?;
        let first_row = columns.into_iter().map(|mut column| column.remove(0));
        Some(first_row.collect())
    }
}

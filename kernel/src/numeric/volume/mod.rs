//! Volumes of compact sets f <= 0 with a smooth boundary (Lairez, Mezzarobba and Safey El Din
//! 2019).
//!
//! The volume is an integral over the boundary, so each irreducible factor g of f has a share in
//! it. On a line, that is a signed sum of the roots of g. In more variables it is the integral of
//! the shares in the slices, which between two critical values are a period of y*(dg/dy)/g, and so
//! solve its Picard–Fuchs equation.

pub mod cells;
mod critical;
mod slab;

use std::sync::Arc;

use self::slab::Slab;
use super::algebraic::balls;
use super::ode::Ode;
use super::{Accuracy, Ball, Point};
use crate::arith::Rational;
use crate::control::{parallel_map, stage};
use crate::explain::{Object, explain};
use crate::holonomic::telescoping::picard_fuchs;
use crate::poly::{Polynomial, RationalFunction};
use crate::{Error, Result};

/// A term of a volume, ready to be computed to any precision.
enum Share {
    /// An end of an interval, and whether it is the upper one.
    End(Point, bool),
    Slab(Box<Slab>),
}

/// The volume of f <= 0, in at least one variable. The names are for the errors.
pub fn volume(f: &Polynomial, names: &[impl AsRef<str>], accuracy: Accuracy) -> Result<Ball> {
    let _stage = stage("volume");
    check_compact(f, names)?;
    check_smooth(f, names)?;
    explain!("the set is compact, and its boundary is smooth");

    let shares = shares(f, f)?;
    accuracy.reach_one(|precision| Ok(total(&shares, precision)))
}

fn check_compact(f: &Polynomial, names: &[impl AsRef<str>]) -> Result<()> {
    let unbounded = if f.is_zero() {
        Some(0)
    } else {
        cells::unbounded_variable(f)
    };
    let Some(variable) = unbounded else {
        return Ok(());
    };

    let name = names[variable].as_ref();
    let message = format!("the set f <= 0 is not compact: {name} is unbounded on it");
    let help = match f.degree(variable) {
        0 => format!(
            "the set lies in the space of all coordinates of the ring; declare one without {name}"
        ),
        _ => "the polynomial must be positive far from the origin".into(),
    };
    Err(Error::new(message).with_help(help))
}

fn check_smooth(f: &Polynomial, names: &[impl AsRef<str>]) -> Result<()> {
    let Some(point) = critical::real_singular_point(f) else {
        return Ok(());
    };

    let named = names.iter().map(AsRef::as_ref).zip(point);
    let coordinates: Vec<String> = named.map(|(name, x)| format!("{name} = {x}")).collect();
    let place = coordinates.join(", ");
    let message =
        format!("the boundary f = 0 is not smooth: the gradient vanishes on it at {place}");
    let help = "f - c is smooth for every small c > 0, and its volume tends to that of f";
    Err(Error::new(message).with_help(help))
}

/// The share of the zeros of `boundary`, a divisor of f, in the volume of f <= 0.
fn shares(boundary: &Polynomial, f: &Polynomial) -> Result<Vec<Share>> {
    let mut shares = Vec::new();
    for (g, _) in boundary.factor() {
        // A factor that lacks a variable has no real zero, since the set is bounded.
        if g.degrees().contains(&0) {
            continue;
        }
        if f.variable_count() == 1 {
            let slope = balls(&f.derivative(0));
            for root in Point::conjugates(&g, true) {
                let sign_at =
                    |doublings: u32| root.ball(1 << doublings).plug_into(&slope).re.sign();
                let is_upper = (6..).find_map(sign_at).is_some_and(|sign| sign.is_gt());
                shares.push(Share::End(root, is_upper));
            }
            continue;
        }

        let has_zeros = |ends: &&[Point]| {
            let slice = cells::slice(&g, &cells::between(&ends[0], &ends[1]));
            cells::takes_negative(&slice) && cells::takes_negative(&-slice)
        };
        let critical_values = critical::critical_values(&g);
        let intervals: Vec<&[Point]> = critical_values.windows(2).filter(has_zeros).collect();
        if intervals.is_empty() {
            continue;
        }

        explain!(
            "the slices across the first coordinate z change their shape at z = {}",
            Object::list(&critical_values)
        );
        let equation = equation_of_periods(&g);
        explain!(
            "between those values, the size of a slice is killed by {}",
            equation.shown()
        );

        let periods = Arc::new(slab::Periods::new(equation));
        let slice_at = |x: &Rational| self::shares(&cells::slice(&g, x), &cells::slice(f, x));
        let slab = |ends: &[Point]| Slab::new(&periods, ends, slice_at);
        for slab in parallel_map(intervals, slab) {
            shares.push(Share::Slab(Box::new(slab?)));
        }
    }
    Ok(shares)
}

fn equation_of_periods(g: &Polynomial) -> Ode {
    let count = g.variable_count();
    let last = count - 1;
    let numerator = &Polynomial::variable(count, last) * &g.derivative(last);
    let integrand = RationalFunction::new(numerator, g.clone());

    let integrated: Vec<usize> = (1..count).collect();
    let coefficients = picard_fuchs(&integrand, 0, &integrated).coefficients;

    let functions = coefficients.iter().map(|c| c.to_function(count));
    let in_one_variable: Vec<_> = functions.map(|c| c.rename(1, &vec![0; count])).collect();
    Ode::new(&in_one_variable)
}

/// `None` if the precision does not suffice.
fn total(shares: &[Share], precision: u64) -> Option<Ball> {
    let value = |share: &Share| match share {
        Share::End(point, true) => Some(point.ball(precision)),
        Share::End(point, false) => Some(-&point.ball(precision)),
        Share::Slab(slab) => slab.value(precision),
    };
    let values = parallel_map(shares.iter().collect(), value);
    values.into_iter().sum()
}

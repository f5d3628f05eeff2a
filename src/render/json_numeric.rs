//! Balls and pictures as JSON.

use dmod_kernel::numeric::algebraic::{complex_roots, dense, real_roots};
use dmod_kernel::numeric::{Point, Real};
use num_bigint::BigInt;
use serde_json::{Value as Json, json};

use super::json::Fields;
use crate::value::ball::Enclosure;
use crate::value::{Axis, Dot, Picture, Spot};

pub fn ball(enclosure: &Enclosure) -> Fields {
    let ball = &enclosure.ball;
    let part =
        |real: &Real| json!({"midpoint": dyadic(real), "radius": dyadic(&real.radius().into())});
    vec![
        ("re", part(&ball.re)),
        ("im", part(&ball.im)),
        ("bits", json!(ball.precision())),
        ("proven", json!(enclosure.is_proven)),
    ]
}

/// [m, e] for the midpoint m*2^e.
fn dyadic(real: &Real) -> Json {
    let exponent = real.last_bit().unwrap_or(0);
    json!([real.in_units(exponent).to_string(), exponent])
}

/// What lets a loaded ball be known for the same number.
pub fn identity(enclosure: &Enclosure) -> Fields {
    vec![
        ("identity", json!(format!("{:032x}", enclosure.identity))),
        ("root", enclosure.exact.as_ref().map_or(Json::Null, root)),
    ]
}

fn root(point: &Point) -> Json {
    let polynomial = point.minimal_polynomial();
    let roots = if point.is_real() {
        real_roots(&polynomial)
    } else {
        complex_roots(&polynomial)
    };
    let coefficients: Vec<String> = dense(&polynomial).iter().map(BigInt::to_string).collect();
    match roots.iter().position(|other| other == point) {
        Some(place) => json!({"coefficients": coefficients, "number": place + 1}),
        None => Json::Null,
    }
}

pub fn picture(picture: &Picture) -> Fields {
    // JSON has no infinity.
    let spot = |spot: &Spot| json!(spot.map(|coordinate| coordinate.clamp(f64::MIN, f64::MAX)));
    let chain = |chain: &Vec<Spot>| Json::from_iter(chain.iter().map(spot));
    let axis =
        |axis: &Axis| json!({"name": axis.name, "range": axis.range, "discrete": axis.is_discrete});
    let dot =
        |dot: &Dot| json!({"at": spot(&dot.spot), "filled": dot.is_filled, "label": dot.label});

    vec![
        ("title", json!(picture.title)),
        ("axes", picture.axes.iter().map(axis).collect()),
        ("isometric", json!(picture.is_isometric)),
        ("areas", picture.areas.iter().map(chain).collect()),
        ("curves", picture.curves.iter().map(chain).collect()),
        ("dots", picture.dots.iter().map(dot).collect()),
    ]
}

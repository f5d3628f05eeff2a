//! Graphs, regions, roots and staircases.

use std::rc::Rc;

use dmod_kernel::control::checkpoint;
use dmod_kernel::groebner;
use dmod_kernel::numeric::algebraic::complex_roots;
use dmod_kernel::numeric::outline::{self, float};

use crate::builtins::prelude::*;
use crate::render;
use crate::value::{Axis, Dot, Picture, Spot};

const SAMPLES: i64 = 400;
const MAX_CAPTION: usize = 60;
/// A staircase with more monomials than this gets no dot for each.
const MAX_DOTS: u64 = 900;

builtins!(
    /// plot(h, interval, file:)
    /// The graph on `[a, b]` of a holonomic function, an expression or a `fn` of one variable,
    /// where it is real. With `file:` it is written to an SVG file. Otherwise it is a picture,
    /// which a terminal or a notebook shows.
    ///     type(plot(exp(-x^2)*cos(5*x), [-2, 2]))    # "picture"
    fn plot(call: &Call) -> Result<Value> {
        let ends = interval(&call[1])?;
        let (name, spots) = sample(call, &outline::grid(&ends, SAMPLES))?;
        let mut heights: Vec<f64> = spots.iter().flatten().map(|spot| spot[1]).collect();
        if heights.is_empty() {
            return Err(call[0]
                .wrong("a function with real values between -1e300 and 1e300 on the interval"));
        }
        let curves: Vec<Vec<Spot>> = spots
            .split(Option::is_none)
            .map(|run| run.iter().flatten().copied().collect())
            .collect();
        // Next to a pole, the graph leaves the picture.
        heights.sort_by(f64::total_cmp);
        let bulk = [
            heights[heights.len() / 20],
            heights[heights.len() - 1 - heights.len() / 20],
        ];
        let reach = if curves.len() > 1 && bulk[0] < bulk[1] {
            (bulk[1] - bulk[0]) / 2.0
        } else {
            f64::INFINITY
        };
        let shown = heights
            .iter()
            .map(|height| height.clamp(bulk[0] - reach, bulk[1] + reach));
        let axes = [
            Axis::new(name, ends.each_ref().map(float)),
            Axis::around("", shown),
        ];
        let curves = curves.into_iter().filter(|curve| curve.len() > 1).collect();
        deliver(
            call,
            Picture {
                title: caption(&call[0]),
                axes,
                curves,
                ..Picture::default()
            },
        )
    }

    /// plot_region(f, box:, file:)
    /// The set f <= 0, for a polynomial in two variables, as in `plot`. `box:` is
    /// `[[left, right], [bottom, top]]`.
    ///     type(plot_region(x^4 + y^4 + x*y/100 - 1))    # "picture"
    fn plot_region(call: &Call) -> Result<Value> {
        let element = call[0].polynomial()?;
        let names = Some(element.ring().coordinates())
            .filter(|names| names.len() == 2)
            .unwrap_or_else(|| element.names());
        if names.len() != 2 {
            return Err(call[0]
                .wrong("a polynomial in two variables")
                .with_help("subs(f, z, 0) gives a slice"));
        }
        let f = call[0].polynomial_in(&names)?;
        let frame = match call.option("box") {
            Some(given) => given
                .each(interval)?
                .try_into()
                .map_err(|_| given.wrong("an interval for each of two variables"))?,
            None => outline::frame(&f),
        };
        let axes = [0, 1].map(|k| Axis::new(&*names[k], frame[k].each_ref().map(float)));
        let (title, areas) = (
            format!("{} ≤ 0", caption(&call[0])),
            outline::region(&f, &frame),
        );
        deliver(
            call,
            Picture {
                title,
                axes,
                is_isometric: true,
                areas,
                ..Picture::default()
            },
        )
    }

    /// plot_roots(b, file:)
    /// The roots of a polynomial in one variable, such as a b-function, as in `plot`. Real roots
    /// are stacked by their multiplicity; if there are others, the picture is the complex plane.
    ///     type(plot_roots(bfunction(x^2 - y^3)))    # "picture"
    fn plot_roots(call: &Call) -> Result<Value> {
        let (polynomial, name) = call[0].univariate()?;
        let parts = polynomial.squarefree_decomposition();
        let mut roots: Vec<_> = parts
            .iter()
            .flat_map(|(part, count)| {
                complex_roots(part)
                    .into_iter()
                    .map(move |root| (root, *count))
            })
            .collect();
        roots.sort_by_cached_key(|(root, _)| root.ball(64).re.midpoint());
        let (is_real, mut dots) = (roots.iter().all(|(root, _)| root.is_real()), Vec::new());
        for (root, count) in &roots {
            let (place, label) = (root.ball(64).to_float(), root.to_string());
            if is_real {
                let label = |level: usize| {
                    if level == *count {
                        label.clone()
                    } else {
                        String::new()
                    }
                };
                let levels = (1..=*count).skip(if *count > 20 { count - 1 } else { 0 });
                dots.extend(levels.map(|level| Dot {
                    spot: [place.re, level as f64],
                    is_filled: true,
                    label: label(level),
                }));
            } else {
                let label = if *count > 1 {
                    format!("×{count}")
                } else {
                    String::new()
                };
                dots.push(Dot {
                    spot: [place.re, place.im],
                    is_filled: true,
                    label,
                });
            }
        }
        let coordinates = |k: usize| dots.iter().map(move |dot: &Dot| dot.spot[k]);
        let axes = if is_real {
            [
                Axis::around(&*name, coordinates(0)),
                Axis::new(
                    "multiplicity",
                    [-0.4, coordinates(1).fold(1.0, f64::max) + 0.6],
                )
                .discrete(),
            ]
        } else {
            let [re, im] = [0, 1].map(|k| Axis::around("", coordinates(k)));
            let half = re.length().max(im.length()) / 2.0;
            let square = |name: String, axis: Axis| {
                Axis::new(
                    name,
                    [-half, half].map(|end| end + axis.range[0] + axis.length() / 2.0),
                )
            };
            [
                square(format!("re {name}"), re),
                square(format!("im {name}"), im),
            ]
        };
        let title = format!("roots of {}", caption(&call[0]));
        deliver(
            call,
            Picture {
                title,
                axes,
                is_isometric: !is_real,
                dots,
                ..Picture::default()
            },
        )
    }

    /// plot_staircase(I, file:)
    /// The leading monomials of an ideal in two variables, as in `plot`: their multiples are
    /// shaded, and the standard monomials are hollow. With two derivations, it is the staircase in
    /// them over the rational functions.
    ///     type(plot_staircase(ideal(dx^3, dx*dy, dy^2)))    # "picture"
    fn plot_staircase(call: &Call) -> Result<Value> {
        let ideal = call[0].ideal()?;
        let ideal = if ideal.ring.derivations().len() == 2 {
            call[0].rational_module()?
        } else {
            ideal.clone()
        };
        let [across, upward] = ideal.ring.generator_names() else {
            return Err(call[0]
                .wrong("an ideal in two variables, or in two coordinates with their derivations"));
        };
        let mut leads = groebner::leads(&ideal.rows);
        leads.sort_by_key(|lead| lead.exponents[0]);
        let sizes = [0, 1].map(|k| {
            leads
                .iter()
                .map(|lead| u64::from(lead.exponents[k]))
                .max()
                .unwrap_or(0)
                + 2
        });
        let ends = sizes.map(|size| (size as f64 - 0.4).max(1.1 * (size - 2) as f64));
        let (mut steps, mut dots) = (Vec::<Spot>::new(), Vec::new());
        for lead in &leads {
            let spot = [0, 1].map(|k| f64::from(lead.exponents[k]));
            steps.extend([
                [spot[0], steps.last().map_or(ends[1], |last| last[1])],
                spot,
            ]);
            let label = text::brief(
                &Element::new(&ideal.ring, ideal.ring.algebra().monomial(lead.clone())).into(),
            );
            dots.push(Dot {
                spot,
                is_filled: true,
                label,
            });
        }
        steps.extend(steps.last().map(|last| [ends[0], last[1]]));
        for index in 0..Some(sizes[0] * sizes[1])
            .filter(|&count| count <= MAX_DOTS)
            .unwrap_or(0)
        {
            let exponents = [index % sizes[0], index / sizes[0]].map(|exponent| exponent as u32);
            if !leads.iter().any(|lead| {
                lead.exponents
                    .iter()
                    .zip(exponents)
                    .all(|(&least, exponent)| least <= exponent)
            }) {
                dots.push(Dot {
                    spot: exponents.map(f64::from),
                    is_filled: false,
                    label: String::new(),
                });
            }
        }
        let axes = [(across, ends[0]), (upward, ends[1])]
            .map(|(name, end)| Axis::new(&**name, [-(end / 20.0).max(0.4), end]).discrete());
        let (title, areas) = (
            format!("staircase of {}", caption(&call[0])),
            vec![[&steps[..], &[ends]].concat()],
        );
        deliver(
            call,
            Picture {
                title,
                axes,
                is_isometric: true,
                areas,
                curves: vec![steps],
                dots,
            },
        )
    }
);

/// As much of a value as fits in a title.
fn caption(argument: &Argument) -> String {
    let text = text::brief(&argument.value);
    text.char_indices()
        .nth(MAX_CAPTION)
        .map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

fn interval(argument: &Argument) -> Result<[Rational; 2]> {
    let ends = argument
        .each(Argument::rough_number)
        .ok()
        .and_then(|ends| <[Rational; 2]>::try_from(ends).ok());
    let is_proper =
        |[low, high]: &[Rational; 2]| float(low) < float(high) && float(high) - float(low) < 1e300;
    ends.filter(is_proper)
        .ok_or_else(|| argument.wrong("an interval [a, b] of real numbers with a < b"))
}

/// The name of the variable, and the points of the graph with a gap wherever it breaks.
fn sample(call: &Call, points: &[Rational]) -> Result<(String, Vec<Option<Spot>>)> {
    let (function, several) = (&call[0], || call[0].wrong("a function of one variable"));
    let (name, balls) = match &function.value {
        Value::Holonomic(h) => match &h.ring.coordinates()[..] {
            [name] => (name.to_string(), call[1].blame(h.function.sample(points))?),
            _ => {
                return Err(several().with_help(
                    "a fn can fix the others, as in plot(|t| evaluate(h, [t, 0]), [0, 1])",
                ));
            }
        },
        Value::Function(_) => {
            let ball = |x: &Rational| {
                checkpoint();
                let value = function.holding(call.invoke(function, vec![x.clone().into()])?);
                Ok(Some(value.numeric()?.to_ball(64)?))
            };
            (
                String::new(),
                points.iter().map(ball).collect::<Result<_>>()?,
            )
        }
        _ => {
            let form = function.closed_form().map_err(|_| several())?;
            let names = Some(form.names())
                .filter(|names| names.len() < 2)
                .ok_or_else(several)?;
            let heights = outline::heights(&form.expression, form.ring.variables().len(), points);
            return Ok((names.concat(), function.blame(heights)?));
        }
    };
    Ok((
        name,
        points
            .iter()
            .zip(balls)
            .map(|(x, ball)| Some([float(x), outline::height(&ball?)?]))
            .collect(),
    ))
}

/// The picture as a value, or nothing once it is in the file.
fn deliver(call: &Call, picture: Picture) -> Result<Value> {
    let Some(file) = call.option("file") else {
        return Ok(Value::Picture(Rc::new(picture)));
    };
    if !file.string()?.to_lowercase().ends_with(".svg") {
        return Err(file.wrong("the name of a file that ends in .svg"));
    }
    let written = std::fs::write(file.string()?, render::svg(&picture));
    written
        .map(|()| Value::None)
        .map_err(|error| file.error(format!("cannot write the file: {error}")))
}

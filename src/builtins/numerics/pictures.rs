//! Graphs, regions, roots and staircases.

use std::rc::Rc;

use dmod_kernel::control::checkpoint;
use dmod_kernel::groebner;
use dmod_kernel::numeric::outline::{self, float};

use crate::builtins::prelude::*;
use crate::render::{self, plot};
use crate::value::{Picture, Spot};

const SAMPLES: i64 = 400;
const MAX_CAPTION: usize = 60;

builtins!(
    /// plot(h, interval, file:)
    /// The graph on `[a, b]` of a holonomic function, an expression or a `fn` of one variable,
    /// where it is real. With `file:` it is written to an SVG file. Otherwise it is a picture,
    /// which a terminal or a notebook shows.
    ///     type(plot(exp(-x^2)*cos(5*x), [-2, 2]))    # "picture"
    fn plot(call: &Call) -> Result<Value> {
        let ends = interval(&call[1])?;
        let (name, spots) = sample(call, &outline::grid(&ends, SAMPLES))?;
        if spots.iter().all(Option::is_none) {
            let wanted = "a function with real values between -1e300 and 1e300 on the interval";
            return Err(call[0].wrong(wanted));
        }
        deliver(call, plot::graph(caption(&call[0]), name, &ends, &spots))
    }

    /// plot_region(f, box:, file:)
    /// The set f <= 0, for a polynomial in two variables, as in `plot`. `box:` is
    /// `[[left, right], [bottom, top]]`.
    ///     type(plot_region(x^4 + y^4 + x*y/100 - 1))    # "picture"
    fn plot_region(call: &Call) -> Result<Value> {
        let element = call[0].polynomial()?;
        let mut names = element.ring().coordinates();
        if names.len() != 2 {
            names = element.names();
        }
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
        deliver(call, plot::region(&caption(&call[0]), &names, &f, &frame))
    }

    /// plot_roots(b, file:)
    /// The roots of a polynomial in one variable, such as a b-function, as in `plot`. Real roots
    /// are stacked by their multiplicity; if there are others, the picture is the complex plane.
    ///     type(plot_roots(bfunction(x^2 - y^3)))    # "picture"
    fn plot_roots(call: &Call) -> Result<Value> {
        let (polynomial, name) = call[0].univariate()?;
        deliver(call, plot::roots(&caption(&call[0]), &name, &polynomial))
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
        if ideal.ring.generator_names().len() != 2 {
            let wanted = "an ideal in two variables, or in two coordinates with their derivations";
            return Err(call[0].wrong(wanted));
        }

        let leads = groebner::leads(&ideal.rows);
        let picture = plot::staircase(&caption(&call[0]), &ideal.ring, leads);
        deliver(call, picture)
    }
);

/// As much of a value as fits in a title.
fn caption(argument: &Argument) -> String {
    let text = text::brief(&argument.value);
    match text.char_indices().nth(MAX_CAPTION) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

fn interval(argument: &Argument) -> Result<[Rational; 2]> {
    let ends = argument.each(Argument::rough_number).unwrap_or_default();
    match <[Rational; 2]>::try_from(ends) {
        Ok([a, b]) if float(&a) < float(&b) && float(&b) - float(&a) < 1e300 => Ok([a, b]),
        _ => Err(argument.wrong("an interval [a, b] of real numbers with a < b")),
    }
}

/// The name of the variable, and the points of the graph with a gap wherever it breaks.
fn sample(call: &Call, points: &[Rational]) -> Result<(String, Vec<Option<Spot>>)> {
    let function = &call[0];
    let several = || function.wrong("a function of one variable");
    let (name, balls) = match &function.value {
        Value::Holonomic(h) => match &h.ring.coordinates()[..] {
            [name] => (name.to_string(), call[1].blame(h.function.sample(points))?),
            _ => {
                let help = "a fn can fix the others, as in plot(|t| evaluate(h, [t, 0]), [0, 1])";
                return Err(several().with_help(help));
            }
        },
        Value::Function(_) => {
            let ball = |x: &Rational| {
                checkpoint();
                let value = function.holding(call.invoke(function, vec![x.clone().into()])?);
                Ok(Some(value.numeric()?.to_ball(64)?))
            };
            (String::new(), try_map(points, ball)?)
        }
        _ => {
            let form = function.closed_form().map_err(|_| several())?;
            let names = form.names();
            if names.len() > 1 {
                return Err(several());
            }
            let heights = outline::heights(&form.expression, form.ring.variables().len(), points);
            return Ok((names.concat(), function.blame(heights)?));
        }
    };

    let spot = |(x, ball): (_, Option<_>)| Some([float(x), outline::height(&ball?)?]);
    Ok((name, points.iter().zip(balls).map(spot).collect()))
}

/// The picture as a value, or nothing once it is in the file.
fn deliver(call: &Call, picture: Picture) -> Result<Value> {
    let Some(file) = call.option("file") else {
        return Ok(Value::Picture(Rc::new(picture)));
    };
    if !file.string()?.to_lowercase().ends_with(".svg") {
        return Err(file.wrong("the name of a file that ends in .svg"));
    }
    match std::fs::write(file.string()?, render::svg(&picture)) {
        Ok(()) => Ok(Value::None),
        Err(error) => Err(file.error(format!("cannot write the file: {error}"))),
    }
}

//! The holonomic gradient method, the Fisher–Bingham distribution, and likelihood equations.

use dmod_kernel::commutative;
use dmod_kernel::numeric::gradient::{self, Integrator};
use dmod_kernel::numeric::ode::PfaffianSystem;
use dmod_kernel::numeric::{Ball, GaussianRational};

use crate::builtins::dmodules::pfaffian::infinite_rank;
use crate::builtins::prelude::*;
use crate::value::{Matrix, Record, Role, compare};

builtins!(
    /// hgm(I, from:, values:, to:)
    /// The holonomic gradient method. `values:` are those of `standard_monomials(I)` applied to a
    /// solution at the point `from:`, and the result lists them at `to:`, which is a point or a
    /// list of points to pass through. It works in floating point, and its errors are estimates,
    /// marked as unproven.
    ///     [value] = hgm(ideal(dx - y, dy - x), from: [0, 0], values: [1], to: [1, 2])
    ///     abs(value - exp(2)) < 1e-10    # true
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3.
    fn hgm(call: &Call) -> Result<Value> {
        let example = "hgm(I, from: [0, 0], values: [1], to: [1, 2])";
        let problem = Problem::new(call, example)?;
        let to = call.required("to", example)?;

        let names = &problem.names;
        let stops = to.one_or_many();
        let is_path =
            !stops.is_empty() && (names.len() == 1 || matches!(stops[0].value, Value::List(_)));
        let stops = if is_path { stops } else { vec![to.clone()] };

        let mut path = vec![problem.start.clone()];
        for stop in &stops {
            path.push(stop.for_coordinates(names, coordinate)?);
        }
        let detour = |points: &[String]| format!("to: [{}]", points[1..].join(", "));
        let system = &problem.system;
        let segments = to.blame(system.segments(&path, &system.first_entry(), detour))?;
        let values = to.blame(Integrator::new(system).values(&segments, &problem.values))?;
        Ok(Value::from_iter(estimates(values)))
    }

    /// hgd(I, from:, values:)
    /// Holonomic gradient descent: `{point, value, steps}` for a local minimum of the solution that
    /// has these values, as in `hgm`. It crosses no singular point, and does not stop at a saddle.
    /// The errors are estimates.
    ///     low = hgd(ideal(dx - 2*x + 2, dy - 2*y), from: [0, 1], values: [1])
    ///     abs(low.point[1] - 1) < 1e-8 and abs(low.value - exp(-2)) < 1e-10    # true
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3.
    fn hgd(call: &Call) -> Result<Value> {
        let problem = Problem::new(call, "hgd(I, from: [0, 0], values: [1])")?;
        let (start, values) = (&problem.start, &problem.values);
        if !start.iter().all(|x| x.im.is_zero()) || !values.iter().all(Ball::is_real) {
            return Err(Error::new("hgd needs a real point and real values"));
        }

        let start = start.iter().map(|x| x.ball(64).re.to_f64()).collect();
        let minimum = gradient::descend(&problem.system, start, values)?;

        let fields = [
            ("point", Value::from_iter(estimates(minimum.point))),
            ("value", Value::ball(minimum.value, false)),
            ("steps", minimum.steps.into()),
        ];
        Ok(Record::new(fields).into())
    }

    /// fisher_bingham(x, y, digits: 30)
    /// A ball around the integral of exp(t'*x*t + y*t) over the unit sphere, for a symmetric matrix
    /// x and a list y.
    ///     4*pi in fisher_bingham([[0, 0, 0], [0, 0, 0], [0, 0, 0]], [0, 0, 0])    # true
    fn fisher_bingham(call: &Call) -> Result<Value> {
        let y = call[1].each(|entry| entry.numeric().cloned())?;
        let x = symmetric(&call[0], &call[1], |entry| entry.numeric().cloned())?;

        let integral = call.accuracy()?.reach_one(|precision| {
            let ball = |entry: &Value| entry.approximation(precision);
            let balls = |row: &Vec<Value>| row.iter().map(ball).collect();
            let rows: dmod_kernel::Result<Option<Vec<Vec<Ball>>>> =
                x.iter().chain([&y]).map(balls).collect();
            let n = y.len();
            Ok(rows?.map(|rows| gradient::fisher_bingham(&rows[..n], &rows[n], precision)))
        })?;

        let is_proven = x.iter().flatten().chain(&y).all(Value::is_proven);
        Ok(Value::ball(integral, is_proven))
    }

    /// fisher_bingham_mle(means, moments?)
    /// `{x, y, value}`: the maximum likelihood estimate, from the means of the t_i and the
    /// symmetric matrix of the means of the t_i*t_j. It is the minimum `value` of
    /// fisher_bingham(x, y)*exp(-trace(moments*x) - means*y), over x of trace 0. One argument is a
    /// table of points on the unit sphere. The errors are estimates.
    ///     fit = fisher_bingham_mle([[1, 0], [0, 1], [-1, 0], [0, -1]])
    ///     abs(fit.value - 2*pi) < 1e-10    # true
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, example 3.7.
    fn fisher_bingham_mle(call: &Call) -> Result<Value> {
        let (means, moments) = match call.get(1) {
            Some(moments) => (
                call[0].each(Argument::rough_number)?,
                symmetric(moments, &call[0], Argument::rough_number)?,
            ),
            None => sample_moments(&call[0])?,
        };

        let data = call.get(1).unwrap_or(&call[0]);
        let fit = data.blame(gradient::fisher_bingham_estimate(&means, moments))?;

        let x = Matrix::new(fit.x.into_iter().map(estimates).collect(), means.len())?;
        let fields = [
            ("x", x.into()),
            ("y", estimates(fit.y).into_iter().collect()),
            ("value", Value::ball(fit.value, false)),
        ];
        Ok(Record::new(fields).into())
    }

    /// likelihood_ideal(fs)
    /// The ideal of the critical points of f1^s1*…*fk^sk at which no fi is zero or infinite, over
    /// QQ(s1..sk). Its variables are the coordinates that occur in the fi.
    ///     likelihood_ideal([x, 1 - x])    # ideal(x - s1/(s1 + s2))
    fn likelihood_ideal(call: &Call) -> Result<Value> {
        let common = call.common_ring()?;
        let model = call[0].each(Argument::rational_function)?;

        let occurs = |name: &Name| model.iter().any(|f| f.names().contains(name));
        let names = common.variable_names().filter(|x| occurs(x)).cloned();
        let counts = (1..=model.len()).map(|k| Name::from(format!("s{k}")));
        let with_role = |name: Name| match common.is_coordinate(&name) {
            true => (name, Role::Polynomial),
            false => (name, Role::Field),
        };
        let variables = names.chain(counts).map(with_role).collect();
        let ring = call[0].blame(Ring::new(variables, Vec::new()))?;
        let coordinates = ring.coordinate_numbers();

        if coordinates.is_empty() || model.iter().any(|f| f.operator().is_zero()) {
            return Err(call[0].wrong("functions that are not zero, and not all constant"));
        }

        let field = ring.fractions();
        let mut functions = Vec::new();
        for f in &model {
            let scalar = f.in_ring(&field)?.as_constant().unwrap_or_default();
            functions.push(scalar.to_function(field.variables().len()));
        }
        let ideal = commutative::likelihood_ideal(&functions, &ring.transfer_from(&field));
        Ok(Presentation::of(&ring, ideal).into_ideal())
    }
);

fn estimates(balls: Vec<Ball>) -> Vec<Value> {
    let estimate = |ball| Value::ball(ball, false);
    balls.into_iter().map(estimate).collect()
}

fn coordinate(argument: &Argument) -> Result<GaussianRational> {
    let point = argument.rough_point()?;
    let is_small = point.ball(64).upper().to_f64() < 1e100;
    if !is_small {
        return Err(argument.wrong("a number below 1e100"));
    }
    Ok(point)
}

/// A Pfaffian system with initial values.
struct Problem {
    names: Vec<Name>,
    system: PfaffianSystem,
    start: Vec<GaussianRational>,
    values: Vec<Ball>,
}

impl Problem {
    fn new(call: &Call, example: &str) -> Result<Problem> {
        let module = call[0].rational_module()?;
        let from = call.required("from", example)?;
        let given = call.required("values", example)?;

        let Some(connection) = module.rows.connection() else {
            return Err(infinite_rank(&call[0]));
        };
        let names = module.ring.coordinates();
        let rank = connection.basis.len();
        if rank == 0 || names.is_empty() {
            let wanted = "a system that has coordinates, and a solution other than zero";
            return Err(call[0].wrong(wanted));
        }
        let system = PfaffianSystem::of(module.ring.algebra(), &connection.matrices);
        let system = call[0].blame(system)?;

        let start = from.for_coordinates(&names, coordinate)?;
        from.blame(system.segments(std::slice::from_ref(&start), &[], |_| String::new()))?;

        let ball = |value: &Argument| value.blame(value.numeric()?.to_ball(64));
        let values = try_map(&given.one_or_many(), ball)?;
        if values.len() != rank {
            let wanted = format!("{}, as many as the rank", text::count(rank, "value"));
            let help = "they are the values of standard_monomials(I) applied to the solution";
            return Err(given.wrong(&wanted).with_help(help));
        }
        Ok(Problem {
            names,
            system,
            start,
            values,
        })
    }
}

/// The entries of a symmetric matrix that has a row for each item of a list.
fn symmetric<T>(
    argument: &Argument,
    list: &Argument,
    read: impl Fn(&Argument) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    let matrix = argument.matrix()?;
    let size = list.list()?.len();
    if size == 0 {
        return Err(list.wrong("at least one number"));
    }
    if (matrix.rows.len(), matrix.column_count) != (size, size) {
        let count = text::count(size, "item");
        let wanted = format!("a {size} by {size} matrix, as the list has {count}");
        return Err(argument.wrong(&wanted));
    }

    let lists = argument.holding(matrix.to_lists());
    let rows = lists.each(|row| row.each(&read))?;

    for j in 0..size {
        for i in 0..j {
            // Balls that overlap count as equal.
            if !compare::equal(&matrix.rows[i][j], &matrix.rows[j][i]).unwrap_or(true) {
                let (i, j) = (i + 1, j + 1);
                let label = format!("the entries [{i}, {j}] and [{j}, {i}] differ");
                return Err(argument.wrong("a symmetric matrix").with_label(label));
            }
        }
    }
    Ok(rows)
}

/// The means of the t_i and of the t_i*t_j, over the rows of a table.
fn sample_moments(table: &Argument) -> Result<(Vec<Rational>, Vec<Vec<Rational>>)> {
    let lists = match table.matrix() {
        Ok(matrix) if matrix.column_count > 0 && !matrix.rows.is_empty() => matrix.to_lists(),
        _ => return Err(table.wrong("a table of points, or the means and the moments")),
    };
    let row = |row: &Argument| row.each(Argument::rough_number);
    let points = table.holding(lists).each(row)?;

    let norm = |point: &Vec<Rational>| point.iter().fold(Rational::ZERO, |sum, t| &sum + &(t * t));
    // Coordinates with two decimals are this near the sphere.
    let is_off = |point: &Vec<_>| (&norm(point) - &Rational::ONE).abs() > Rational::new(1, 25);
    if let Some(row) = points.iter().position(is_off) {
        return Err(table
            .wrong("points on the unit sphere")
            .with_label(format!("row {} does not have length 1", row + 1))
            .with_help("divide each row by its length"));
    }
    Ok(gradient::sample_moments(&points))
}

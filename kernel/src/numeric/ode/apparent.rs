//! Poles on a segment that belong to the basis of a system, and not to its solutions.
//!
//! On the segment the system is an ordinary one. If the least equation of the function has a full
//! set of analytic solutions at a pole, and the whole vector has no monodromy there, then the
//! function passes through, and a way around the pole on either side gives the same vector.

use super::equation::Equation;
use super::line::{Line, parts};
use crate::arith::Rational;
use crate::field::{Exact, Scalar, dense};
use crate::numeric::algebraic::{GaussianInteger, GaussianRational, complex_roots, real_roots};
use crate::numeric::{Magnitude, Point, Real};
use crate::ordinary::closure::is_apparent;
use crate::ordinary::least_operator::{Variable, least_operator};
use crate::poly::{Polynomial, RationalFunction};

pub enum Crossing {
    /// All poles are apparent. The triangle of the times 0, 1 and this one holds no others.
    Around(GaussianRational),
    /// The first time at which one is not.
    Singular(Point),
}

/// For the function row*F, where F satisfies the equation on a line. Its poles are the zeros of a
/// polynomial that is not zero, given by its real and imaginary part.
pub fn crossing(
    equation: &Equation,
    line: &Line,
    row: &[RationalFunction],
    [re, im]: &[Polynomial; 2],
) -> Crossing {
    let [zero, one] = [Rational::ZERO, Rational::ONE].map(Point::from);
    let mut times = real_roots(&re.gcd(im));
    times.retain(|t| t.compare(&zero).is_ge() && t.compare(&one).is_le());

    let operators = equations(equation, line, row);
    let is_harmless = |time: &Point| {
        let prime = time.minimal_polynomial();
        let passes = |all: &Vec<Vec<Scalar>>| all.iter().all(|one| is_apparent(one, &prime));
        *time != zero && *time != one && operators.as_ref().is_some_and(passes)
    };
    if let Some(time) = times.into_iter().find(|time| !is_harmless(time)) {
        return Crossing::Singular(time);
    }

    let mut height = Magnitude::power_of_two(-1);
    for pole in complex_roots(&(&(re * re) + &(im * im)))
        .iter()
        .filter(|pole| !pole.is_real())
    {
        let balls = (6..).map(|k| pole.ball(1 << k));
        let ball = balls.into_iter().find(|ball| !ball.im.lower().is_zero());
        let ball = ball.expect("the pole is not real");

        let [left, right] = ball.re.ends();
        if !right.is_negative() && left <= Rational::ONE {
            height = height.min(ball.im.lower());
        }
    }
    let im = Real::dyadic(1, height.exponent() - 2).midpoint();
    Crossing::Around(GaussianRational {
        re: Rational::new(1, 2),
        im,
    })
}

/// The least equation of the function, and of each entry of F unless the derivatives of the
/// function span them. `None` if the line lies in a pole of the row.
///
/// Where the coefficients are not real, the system of the real and imaginary parts stands in. At a
/// real time it has the same kind of solutions.
fn equations(
    equation: &Equation,
    line: &Line,
    row: &[RationalFunction],
) -> Option<Vec<Vec<Scalar>>> {
    let mut function = Vec::new();
    for entry in row {
        let degree = entry
            .numerator()
            .total_degree()
            .max(entry.denominator().total_degree());
        let [top, bottom] =
            [entry.numerator(), entry.denominator()].map(|p| line.restrict(p, degree));
        function.push(quotient(&top, &bottom)?);
    }

    let size = equation.size;
    let leading = &equation.blocks[0].polynomials[1];
    let mut rows = vec![function];
    rows.resize(size + 1, vec![Default::default(); size]);
    for block in &equation.blocks {
        let [re, im] = quotient(&block.polynomials[0], leading)?;
        rows[block.row + 1][block.column] = [-&re, -&im];
    }

    let real_part = |row: &Vec<[Scalar; 2]>| -> Vec<Scalar> {
        let (re, im) = (
            row.iter().map(|[re, _]| re.clone()),
            row.iter().map(|[_, im]| -im),
        );
        re.chain(im).collect()
    };
    let imaginary_part = |row: &Vec<[Scalar; 2]>| -> Vec<Scalar> {
        let parts = [1, 0].map(|part| row.iter().map(move |entry| entry[part].clone()));
        parts.into_iter().flatten().collect()
    };
    let mut real_rows: Vec<_> = rows.iter().map(real_part).collect();
    if rows.iter().flatten().all(|[_, im]| im.is_zero()) {
        real_rows.iter_mut().for_each(|row| row.truncate(size));
    } else {
        real_rows.extend(rows[1..].iter().map(imaginary_part));
    }

    let matrix = real_rows.split_off(1).concat();
    let dimension = real_rows[0].len();
    let time = Variable { index: 0, count: 1 };
    let least =
        |vector: &Vec<Scalar>| least_operator(&[&vector[..], &matrix].concat(), dimension, time);

    let mut operators = vec![least(&real_rows[0])];
    if operators[0].len() <= dimension {
        operators.extend(dense::identity(&Exact, dimension)[..size].iter().map(least));
    }
    Some(operators)
}

/// The real and the imaginary part; `None` if the denominator is zero.
fn quotient(top: &[GaussianInteger], bottom: &[GaussianInteger]) -> Option<[Scalar; 2]> {
    let ([a, b], [c, d]) = (parts(top), parts(bottom));
    let fraction = |top, bottom: &Polynomial| RationalFunction::new(top, bottom.clone()).into();
    if d.is_zero() {
        return (!c.is_zero()).then(|| [fraction(a, &c), fraction(b, &c)]);
    }

    let norm = &(&c * &c) + &(&d * &d);
    let re = &(&a * &c) + &(&b * &d);
    let im = &(&b * &c) - &(&a * &d);
    Some([fraction(re, &norm), fraction(im, &norm)])
}

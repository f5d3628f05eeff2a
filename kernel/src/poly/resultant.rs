//! Resultants, by the subresultant sequence (Collins 1967, with the shortcuts of Lazard and of
//! Ducos 2000).

use super::Polynomial;
use super::dense::dense_length;

/// Coefficients of the ascending powers of the eliminated variable, the last of them not zero.
type Coefficients = Vec<Polynomial>;

impl Polynomial {
    /// The determinant of the Sylvester matrix in one variable; zero if either polynomial is.
    pub fn resultant(&self, other: &Polynomial, variable: usize) -> Polynomial {
        let zero = Polynomial::zero(self.variable_count());
        let (m, n) = (self.degree(variable), other.degree(variable));
        if self.is_zero() || other.is_zero() {
            return zero;
        }
        if m < n {
            let swapped = other.resultant(self, variable);
            let is_odd = m % 2 == 1 && n % 2 == 1;
            return if is_odd { -swapped } else { swapped };
        }
        if n == 0 {
            return other.pow(m);
        }

        let first = dense_in(self, variable);
        let mut a = dense_in(other, variable);
        let mut principal = leading(&a).pow(m - n);
        let negated: Coefficients = a.iter().map(|c| -c).collect();
        let mut b = pseudo_remainder(first, &negated);
        while !b.is_empty() {
            let regular = regular_subresultant(&b, a.len() - b.len() - 1, &principal);
            if let [resultant] = &regular[..] {
                return resultant.clone();
            }
            b = next_subresultant(&a, &b, &regular, &principal);
            principal = leading(&regular).clone();
            a = regular;
        }
        zero
    }
}

fn dense_in(polynomial: &Polynomial, variable: usize) -> Coefficients {
    let zero = Polynomial::zero(polynomial.variable_count());
    let mut coefficients = vec![zero; dense_length(polynomial.degree(variable))];
    for (power, coefficient) in polynomial.coefficients_in(variable) {
        coefficients[power as usize] = coefficient;
    }
    coefficients
}

/// The regular subresultant that is similar to b, which is defective unless the gap is zero.
fn regular_subresultant(b: &[Polynomial], gap: usize, principal: &Polynomial) -> Coefficients {
    if gap == 0 {
        return b.to_vec();
    }

    let mut scale = leading(b).clone();
    for _ in 1..gap {
        scale = (&scale * leading(b)).divide_exactly(principal);
    }
    let rescale = |c: &Polynomial| (c * &scale).divide_exactly(principal);
    b.iter().map(rescale).collect()
}

fn leading(polynomial: &[Polynomial]) -> &Polynomial {
    &polynomial[polynomial.len() - 1]
}

fn trimmed(mut polynomial: Coefficients) -> Coefficients {
    while polynomial.last().is_some_and(Polynomial::is_zero) {
        polynomial.pop();
    }
    polynomial
}

fn pseudo_remainder(mut rest: Coefficients, divisor: &[Polynomial]) -> Coefficients {
    // A coefficient gets all its powers of the leading one at once, when the divisor first reaches
    // it.
    let mut scale = Polynomial::one(leading(divisor).variable_count());
    while let Some(shift) = rest.len().checked_sub(divisor.len()) {
        rest[shift] = &rest[shift] * &scale;
        let top = rest.remove(rest.len() - 1);
        for (c, d) in rest[shift..].iter_mut().zip(divisor) {
            *c = &(&*c * leading(divisor)) - &(&top * d);
        }
        scale = &scale * leading(divisor);
    }
    trimmed(rest)
}

/// Ducos's form of the next subresultant, which divides as it goes and so avoids a swollen
/// pseudo-remainder.
fn next_subresultant(
    a: &[Polynomial],
    b: &[Polynomial],
    regular: &[Polynomial],
    principal: &Polynomial,
) -> Coefficients {
    let (d, e) = (a.len() - 1, b.len() - 1);
    let times_variable = |mut row: Coefficients| {
        row.insert(0, Polynomial::zero(principal.variable_count()));
        (row.remove(e), row)
    };

    // At step j, `row` is x^j times the leading coefficient of `regular`, reduced modulo b.
    let mut row: Coefficients = regular[..e].iter().map(|c| -c).collect();
    let mut sum: Coefficients = (0..e)
        .map(|i| &(&a[i] * leading(regular)) + &(&a[e] * &row[i]))
        .collect();
    for coefficient in &a[e + 1..d] {
        let (top, shifted) = times_variable(row);
        let reduce =
            |(h, c): (&Polynomial, &Polynomial)| h - &(&top * c).divide_exactly(leading(b));
        row = shifted.iter().zip(b).map(reduce).collect();
        for (sum, h) in sum.iter_mut().zip(&row) {
            *sum = &*sum + &(coefficient * h);
        }
    }

    let (top, shifted) = times_variable(row);
    let next = (0..e).map(|i| {
        let kept = leading(b) * &(&shifted[i] + &sum[i].divide_exactly(leading(a)));
        let coefficient = (&kept - &(&top * &b[i])).divide_exactly(principal);
        if (d - e) % 2 == 0 {
            -coefficient
        } else {
            coefficient
        }
    });
    trimmed(next.collect())
}

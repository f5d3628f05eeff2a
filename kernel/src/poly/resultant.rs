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
            return if m % 2 == 1 && n % 2 == 1 {
                -swapped
            } else {
                swapped
            };
        }
        if n == 0 {
            return other.pow(m);
        }
        let [first, mut a] = [self, other].map(|polynomial| {
            let mut coefficients = vec![zero.clone(); dense_length(polynomial.degree(variable))];
            polynomial
                .coefficients_in(variable)
                .into_iter()
                .for_each(|(power, c)| coefficients[power as usize] = c);
            coefficients
        });
        let mut principal = leading(&a).pow(m - n);
        let mut b = pseudo_remainder(first, &a.iter().map(|c| -c).collect::<Vec<_>>());
        while !b.is_empty() {
            // The regular subresultant that is similar to b, if b is defective.
            let gap = a.len() - b.len() - 1;
            let regular: Coefficients = if gap == 0 {
                b.clone()
            } else {
                let step = |power: Polynomial, _| (&power * leading(&b)).divide_exactly(&principal);
                let scale = (1..gap).fold(leading(&b).clone(), step);
                b.iter()
                    .map(|c| (c * &scale).divide_exactly(&principal))
                    .collect()
            };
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
        rest[shift..]
            .iter_mut()
            .zip(divisor)
            .for_each(|(c, d)| *c = &(&*c * leading(divisor)) - &(&top * d));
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
        row = shifted
            .iter()
            .zip(b)
            .map(|(h, c)| h - &(&top * c).divide_exactly(leading(b)))
            .collect();
        sum.iter_mut()
            .zip(&row)
            .for_each(|(sum, h)| *sum = &*sum + &(coefficient * h));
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

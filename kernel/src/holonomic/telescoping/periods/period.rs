//! A proof that the order of an operator is least, from one period.
//!
//! If one monomial of f outweighs the others as t goes to zero or to infinity, as for a Laurent
//! polynomial or a Feynman integral, then the period on a torus is a series of constant terms. Its
//! own least equation is a right factor of the operator, so its degree is bounded. If no operator
//! of lower order and that degree kills the series modulo a prime, then none does over Q.
//!
//! Parameters take integer values, which can only lower the order that the period needs.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::factors::degree_bound;
use super::form::Form;
use crate::control::{catch, checkpoint, settings, stage};
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::linear::SparseRow;
use crate::modular::{Residue, Residues, Unlucky};
use crate::ordinary::exponents::{Ordinary, rational_roots};
use crate::ordinary::least_operator::Variable;
use crate::ordinary::vectors::Combination;
use crate::poly::Polynomial;
use crate::weyl::Operator;

/// The proof is given up if the order times the square of the length of the series passes this.
const MOST_WORK: f64 = 5e9;
/// Or if the first terms of the series take more products than this.
const MOST_PRODUCTS: usize = 3_000_000;

/// Whether the period on a torus is shown to satisfy no equation of lower order.
pub fn needs_order(form: &Form, operator: &[Polynomial], t: Variable) -> bool {
    let _stage = stage("least order");
    let order = operator.len() - 1;
    let length_for = |degree: f64| {
        let length = order as f64 * (degree + 3.0) + 10.0;
        (order as f64 * length * length <= MOST_WORK).then_some(length as usize)
    };

    let values = Specialization::new(t);
    let operator = Ordinary {
        coefficients: operator.iter().map(|c| values.of(c)).collect(),
        variable: 0,
    };
    let lead = &operator.coefficients[order];
    if lead.is_zero() || length_for(lead.degree(0).into()).is_none() {
        return false;
    }
    let periods = [1, -1].map(|sign| Period::new(form, &values, sign));
    if periods.iter().all(Option::is_none) {
        return false;
    }

    let Some(degree) = degree_bound(&operator).map(|degree| degree.max(0)) else {
        return false;
    };
    let Some(length) = length_for(degree as f64) else {
        return false;
    };
    periods.iter().flatten().any(|period| {
        let attempt = |field: &Residues| {
            let derivatives = period.derivatives(field, &operator, length)?;
            Some(are_independent(field, derivatives, degree as usize))
        };
        let mut rounds = Residues::rounds(settings().seed).take(8);
        let outcome = rounds.find_map(|field| catch::<_, Unlucky>(|| attempt(&field)).ok());
        outcome == Some(Some(true))
    })
}

/// The same integers for the parameters on every run.
struct Specialization {
    t: usize,
    values: Vec<BigInt>,
}

impl Specialization {
    fn new(t: Variable) -> Self {
        let mut random = fastrand::Rng::with_seed(0);
        Specialization {
            t: t.index,
            values: (0..t.count).map(|_| random.u32(50..1000).into()).collect(),
        }
    }

    /// A polynomial in t alone.
    fn of(&self, polynomial: &Polynomial) -> Polynomial {
        let term = |(exponents, coefficient): (&[u32], &BigInt)| {
            checkpoint();
            let parameters = (0..exponents.len()).filter(|&v| v != self.t);
            let value: BigInt = parameters
                .map(|v| self.values[v].pow(exponents[v]))
                .product();
            (vec![exponents[self.t]], coefficient * value)
        };
        Polynomial::from_terms(1, polynomial.terms().map(term))
    }
}

/// A term of a Laurent polynomial in u and the x_i.
struct Term {
    order: i64,
    exponents: Vec<i64>,
    coefficient: BigInt,
}

/// The constant term in x of a/(c*f^q), as a series in u = t^sign. The terms of each part ascend in
/// u.
struct Period {
    sign: i64,
    numerator: Vec<Term>,
    divisor: Vec<Term>,
    pole: Vec<Term>,
    pole_order: u64,
}

impl Period {
    /// `None` unless f begins with a single term.
    fn new(form: &Form, values: &Specialization, sign: i64) -> Option<Self> {
        let terms_of = |coefficient: &Polynomial, exponents: &[u32]| {
            let term = |(power, coefficient): (&[u32], &BigInt)| Term {
                order: sign * i64::from(power[0]),
                exponents: exponents.iter().map(|&e| e.into()).collect(),
                coefficient: coefficient.clone(),
            };
            Vec::from_iter(values.of(coefficient).terms().map(term))
        };
        let sorted = |mut terms: Vec<Term>| {
            terms.sort_by_key(|term| term.order);
            (!terms.is_empty()).then_some(terms)
        };
        let all_terms = |polynomial: &Operator| {
            let terms = polynomial.terms().iter().flat_map(|(monomial, c)| {
                let function = c.to_function(values.values.len());
                terms_of(function.numerator(), &monomial.exponents)
            });
            sorted(terms.collect())
        };

        let pole = all_terms(&form.pole)?;
        if pole.get(1).is_some_and(|next| next.order == pole[0].order) {
            return None;
        }
        Some(Period {
            sign,
            numerator: all_terms(&form.numerator)?,
            divisor: sorted(terms_of(&form.divisor, &vec![0; form.variable_count]))?,
            pole,
            pole_order: form.pole_order,
        })
    }

    /// The exponent of u at which the series starts.
    fn start(&self) -> i64 {
        let pole = self.pole[0].order * self.pole_order as i64;
        self.numerator[0].order - self.divisor[0].order - pole
    }

    /// By division of series. `None` if that is too long.
    fn first_terms(&self, field: &Residues, count: usize) -> Option<Vec<Residue>> {
        let mut series = vec![FxHashMap::<Vec<i64>, Residue>::default(); count];
        for term in &self.numerator {
            if let Some(part) = series.get_mut((term.order - self.numerator[0].order) as usize) {
                part.insert(term.exponents.clone(), field.big_integer(&term.coefficient));
            }
        }

        let mut products = 0;
        let poles = (0..self.pole_order).map(|_| &self.pole);
        for divisor in poles.chain([&self.divisor]) {
            let (lead, rest) = divisor.split_first()?;
            let scale = field.inverse(&field.big_integer(&lead.coefficient));
            for k in 0..count {
                let divide = |(exponents, c): (Vec<i64>, Residue)| {
                    let quotient = exponents.iter().zip(&lead.exponents).map(|(a, b)| a - b);
                    (quotient.collect(), field.multiply(&c, &scale))
                };
                let quotient: Vec<(Vec<i64>, Residue)> = series[k].drain().map(divide).collect();

                for term in rest {
                    checkpoint();
                    let Some(part) = series.get_mut(k + (term.order - lead.order) as usize) else {
                        break;
                    };
                    products += quotient.len();
                    if products > MOST_PRODUCTS {
                        return None;
                    }
                    let factor = field.big_integer(&term.coefficient);
                    for (exponents, c) in &quotient {
                        let product = exponents.iter().zip(&term.exponents).map(|(a, b)| a + b);
                        let entry = part.entry(product.collect()).or_default();
                        *entry = field.subtract(entry, &field.multiply(c, &factor));
                    }
                }
                series[k].extend(quotient);
            }
        }

        let origin = vec![0; self.pole[0].exponents.len()];
        let constant_term = |part: &FxHashMap<_, _>| part.get(&origin).copied().unwrap_or_default();
        Some(series.iter().map(constant_term).collect())
    }

    /// The series of (t*dt)^k of the period, for each k below the order. Past its last integer
    /// exponent, the operator gives each term from those before it.
    fn derivatives(
        &self,
        field: &Residues,
        operator: &Ordinary,
        length: usize,
    ) -> Option<Vec<Vec<Residue>>> {
        let (shift, indicial) = match self.sign {
            1 => operator.indicial_at(&Polynomial::variable(1, 0)),
            _ => operator.indicial_at_infinity(),
        };
        let roots = rational_roots(&indicial);
        let integers = roots.iter().filter_map(|root| root.to_i64());
        let last = integers.map(|root| root.saturating_mul(self.sign)).max()?;
        let free = usize::try_from(last.saturating_sub(self.start())).ok()? + 1;
        if free > length {
            return None;
        }
        let first_terms = self.first_terms(field, free)?;

        // The k-th row tells how far ahead each term of the k-th coefficient throws a power of u.
        let row = |(coefficient, k): (&Polynomial, i64)| {
            let terms = coefficient.terms();
            let step = |power: u32| (self.sign * (i64::from(power) - k - shift)) as u32;
            let entries = terms.map(|(power, c)| (step(power[0]), field.big_integer(c)));
            entries.collect::<SparseRow<Residues>>()
        };
        let rows: Vec<_> = operator.coefficients.iter().zip(0..).map(row).collect();
        let in_place = |row: &SparseRow<Residues>| {
            let entry = row.view().entries().find(|&(step, _)| step == 0);
            entry.map_or(field.zero(), |(_, c)| *c)
        };
        let diagonal: Vec<Residue> = rows.iter().map(in_place).collect();
        let reach = *rows.iter().flat_map(|row| &row.columns).max()? as usize;

        let mut image = vec![Default::default(); length + reach];
        let mut derivatives = vec![Vec::new(); rows.len() - 1];
        for n in 0..length {
            checkpoint();
            let exponent = self.sign * (self.start() + n as i64);
            let mut falling = vec![field.one()];
            for k in 0..rows.len() - 1 {
                falling.push(field.multiply(&falling[k], &field.integer(exponent - k as i64)));
            }

            let earlier = field.take(&mut image[n]).unwrap_or_default();
            let own = dot_product(field, &falling, &diagonal);
            let term = match first_terms.get(n) {
                Some(term) => *term,
                None => field.negate(&field.multiply(&earlier, &field.inverse(&own))),
            };
            debug_assert_eq!(field.multiply(&term, &own), field.negate(&earlier));

            let multiples: Vec<_> = falling.iter().map(|c| field.multiply(c, &term)).collect();
            for (multiple, row) in multiples.iter().zip(&rows) {
                field.accumulate(&mut image[n..], multiple, row.view());
            }
            for (series, multiple) in derivatives.iter_mut().zip(multiples) {
                series.push(multiple);
            }
        }
        Some(derivatives)
    }
}

/// Whether the series have no relation with polynomials of this degree. This follows the degrees of
/// a basis of their approximants, term by term (Beckermann–Labahn 1994).
fn are_independent(field: &Residues, series: Vec<Vec<Residue>>, degree: usize) -> bool {
    let length = series[0].len();
    let one = field.one();
    let start = |series: &Vec<Residue>| {
        let mut remainder = Combination::new(field, length);
        remainder.add(&one, series);
        (0, remainder)
    };
    let mut basis: Vec<(usize, Combination<Residues>)> = series.iter().map(start).collect();

    for n in 0..length {
        checkpoint();
        basis.sort_by_key(|&(own_degree, _)| own_degree);
        let leads: Vec<Residue> = basis.iter_mut().map(|(_, r)| r.take_entry(n)).collect();
        let Some(chosen) = leads.iter().position(|lead| !field.is_zero(lead)) else {
            continue;
        };

        // The one of least degree clears this term in the others, and is multiplied by u.
        let pivot = &mut basis[chosen].1;
        let mut terms = vec![leads[chosen]];
        terms.extend((n + 1..length).map(|k| pivot.take_entry(k)));
        pivot.add(&one, &terms[..terms.len() - 1]);
        let scale = field.negate(&field.inverse(&terms[0]));
        for ((_, remainder), lead) in basis.iter_mut().zip(&leads).skip(chosen + 1) {
            remainder.add(&field.multiply(lead, &scale), &terms[1..]);
        }

        basis[chosen].0 += 1;
        basis.retain(|&(own_degree, _)| own_degree <= degree);
        if basis.is_empty() {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::poly::RationalFunction;

    const T: Variable = Variable { index: 0, count: 2 };

    fn in_t(coefficients: &[i64]) -> Polynomial {
        T.polynomial(coefficients.iter().map(|&c| c.into()).collect())
    }

    /// The period of 1/(x - t*(1 + x)^2) is 1/sqrt(1 - 4t).
    #[test]
    fn a_left_multiple_of_the_least_operator_is_not_called_least() {
        let x = Polynomial::variable(2, 1);
        let pole = &x - &(&in_t(&[0, 1]) * &(&x + &in_t(&[1])).pow(2));
        let form = Form::new(&RationalFunction::from(pole).inverse(), &[1]);

        let least = [in_t(&[-2]), in_t(&[1, -4])];
        assert!(needs_order(&form, &least, T));

        // (t*dt - c) times that operator.
        for c in -4..=4 {
            let multiple = [in_t(&[2 * c]), in_t(&[-c, 4 * c - 6]), in_t(&[0, 1, -4])];
            assert!(!needs_order(&form, &multiple, T));
        }
    }
}

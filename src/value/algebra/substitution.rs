//! Replacing variables by elements, where that is a map of algebras.

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::poly::Polynomial;
use dmod_kernel::weyl::{Monomial, Operator};
use rustc_hash::FxHashMap;

use crate::value::{
    Element, Error, Matrix, Name, Presentation, Result, Ring, Role, Value, text, try_map,
};

/// Variables, each as an element of its own ring, with their images. All are replaced at once.
pub struct Substitution(pub Vec<(Element, Element)>);

/// The image of every variable of `source`, in the order of [`Ring::names`].
struct Images {
    source: Ring,
    target: Ring,
    operators: Vec<Operator>,
    /// The target without the parameters and central variables that are gone.
    result: Ring,
}

impl Substitution {
    /// `None` for a value that holds something in which nothing can be substituted.
    pub fn apply(&self, value: &Value) -> Result<Option<Value>> {
        Ok(match value {
            Value::Number(_) => Some(value.clone()),
            Value::List(items) => {
                let images = items.iter().map(|item| self.apply(item));
                images.collect::<Result<Option<Value>>>()?
            }
            Value::Matrix(matrix) => {
                let Some(Value::List(rows)) = self.apply(&matrix.to_lists())? else {
                    return Ok(None);
                };
                let mut image = Matrix::from_lists(&rows)?;
                image.column_count = matrix.column_count;
                Some(image.into())
            }
            Value::Element(element) => {
                // An element needs only the rules among its own variables, so x can be a number in
                // a polynomial of D.
                let images = self.images(element.ring())?;
                images.check_rules(&element.names())?;
                Some(images.map(element.operator())?.into())
            }
            Value::Ideal(presentation) | Value::Module(presentation) => {
                Some(self.apply_to_rows(presentation)?.like(value))
            }
            _ => None,
        })
    }

    fn apply_to_rows(&self, Presentation { ring, rows }: &Presentation) -> Result<Presentation> {
        let images = self.images(ring)?;
        images.check_rules(&ring.names().cloned().collect::<Vec<_>>())?;
        let mapped = try_map(&rows.generators, |row| images.map(row))?;

        let mut common = images.result;
        for row in &mapped {
            common = common.meet(row.ring())?;
        }
        let mapped = try_map(&mapped, |row| row.in_ring(&common))?;
        Ok(Presentation::new(&common, rows.rank, mapped))
    }

    fn images(&self, source: &Ring) -> Result<Images> {
        let mut target = source.clone();
        let mut replacements: FxHashMap<Name, &Element> = FxHashMap::default();
        for (variable, image) in &self.0 {
            // A derivation goes by its coordinate, and may have another name in the source.
            if let Ok(form) = variable.in_ring(source)
                && let Some(name) = Element::new(source, form).as_variable()
            {
                target = target.meet(image.ring())?;
                replacements.insert(name, image);
            }
        }

        let image = |name: &Name| match replacements.get(name) {
            Some(image) => image.in_ring(&target),
            None => Element::variable(source, name).in_ring(&target),
        };
        let operators = try_map(source.names(), image)?;

        let needed = target.names_in(&operators);
        let is_gone = |name: &&Name| {
            target.role(name).is_some() && !target.is_coordinate(name) && !needed.contains(name)
        };
        let gone: Vec<Name> = replacements.keys().filter(is_gone).cloned().collect();
        let result = target.without(&gone);
        Ok(Images {
            source: source.clone(),
            target,
            operators,
            result,
        })
    }
}

impl Images {
    fn check_rules(&self, names: &[Name]) -> Result<()> {
        let algebra = self.target.algebra();
        let mut present: Vec<_> = self.source.names().zip(&self.operators).collect();
        present.retain(|(name, _)| names.contains(name));

        let derivations = algebra.derivation_variables();
        for (index, (later, later_image)) in present.iter().enumerate() {
            for (earlier, earlier_image) in &present[..index] {
                let is_pair = self.source.coordinate_of(later) == Some(earlier);
                if !is_pair
                    && !later_image.involves_any(&derivations)
                    && !earlier_image.involves_any(&derivations)
                {
                    continue;
                }

                let expected = i64::from(is_pair);
                let found = algebra.commutator(later_image, earlier_image);
                if found != algebra.integer(expected) {
                    let found = text::brief(&Element::new(&self.target, found).into());
                    return Err(broken_rule([earlier, later], expected, &found));
                }
            }
        }
        Ok(())
    }

    /// Maps an element or a row, as Σ (1/denominator)*numerator with polynomials in all the
    /// variables.
    fn map(&self, operator: &Operator) -> Result<Element> {
        let field_count = self.source.field_names().len();
        let mut fractions: FxHashMap<Polynomial, Vec<(Monomial, Scalar)>> = FxHashMap::default();
        for (monomial, coefficient) in operator.terms() {
            let joined = |field: &[u32]| Monomial {
                component: monomial.component,
                exponents: field.iter().chain(&monomial.exponents).copied().collect(),
            };
            let (denominator, numerator) = match coefficient {
                Scalar::Number(_) => {
                    let term = (joined(&vec![0; field_count]), coefficient.clone());
                    (Polynomial::one(field_count), vec![term])
                }
                Scalar::Function(function) => {
                    let mut terms = Vec::new();
                    for (field, c) in function.numerator().terms() {
                        terms.push((joined(field), Rational::from(c.clone()).into()));
                    }
                    (function.denominator().clone(), terms)
                }
            };
            fractions.entry(denominator).or_default().extend(numerator);
        }

        let mut parts = vec![Element::number(&self.target, Rational::ZERO)];
        for (denominator, numerator) in fractions {
            let denominator = self.evaluate(Operator::from_polynomial(&denominator).terms());
            let inverse = denominator
                .inverse()
                .map_err(|error| error.with_label("a denominator has no inverse after this"))?;
            parts.push(inverse.multiply(&self.evaluate(&numerator))?);
        }

        let sum = Element::sum(parts.iter())?;
        let role = |name: &Name, _| sum.ring().role(name).unwrap_or(Role::Polynomial);
        let ring = self.result.with_roles(role);
        Ok(Element::new(&ring, sum.in_ring(&ring)?))
    }

    fn evaluate(&self, terms: &[(Monomial, Scalar)]) -> Element {
        for (index, image) in self.operators.iter().enumerate() {
            let exponents = terms.iter().filter_map(|(m, _)| m.exponents.get(index));
            if let Some(&degree @ 2..) = exponents.max() {
                Element::new(&self.target, image.clone()).check_power(degree);
            }
        }
        let value = self.target.algebra().evaluate(terms, &self.operators);
        Element::new(&self.target, value)
    }
}

fn broken_rule([earlier, later]: [&Name; 2], expected: i64, found: &str) -> Error {
    let rule = format!("{later}*{earlier} - {earlier}*{later} = {expected}");
    let message = format!("this substitution breaks the commutation rule {rule}");
    let label = format!("the images have the commutator {found}");
    let help = format!("replace {earlier} and {later} together, by elements that keep the rule");
    Error::new(message).with_label(label).with_help(help)
}

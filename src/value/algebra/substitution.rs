//! Replacing variables by elements, where that is a map of algebras.

use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::poly::Polynomial;
use dmod_kernel::weyl::{Monomial, Operator};
use rustc_hash::FxHashMap;

use crate::value::{Element, Error, Matrix, Name, Presentation, Result, Ring, Role, Value, text};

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
            Value::List(items) => items
                .iter()
                .map(|item| self.apply(item))
                .collect::<Result<Option<Value>>>()?,
            Value::Matrix(matrix) => match self.apply(&matrix.to_lists())? {
                Some(Value::List(rows)) => Some(
                    Matrix {
                        column_count: matrix.column_count,
                        ..Matrix::from_lists(&rows)?
                    }
                    .into(),
                ),
                _ => None,
            },
            Value::Element(element) => {
                // An element needs only the rules among its own variables, so x can be a number in
                // a polynomial of D.
                let images = self.images(element.ring())?;
                images.check_rules(&element.names())?;
                Some(images.map(element.operator())?.into())
            }
            Value::Ideal(presentation) | Value::Module(presentation) => {
                let images = self.images(&presentation.ring)?;
                images.check_rules(&presentation.ring.names().cloned().collect::<Vec<_>>())?;
                let rows: Vec<Element> = presentation
                    .rows
                    .generators
                    .iter()
                    .map(|row| images.map(row))
                    .collect::<Result<_>>()?;
                let ring = rows
                    .iter()
                    .try_fold(images.result, |ring, row| ring.meet(row.ring()))?;
                let rows: Vec<_> = rows
                    .iter()
                    .map(|row| row.in_ring(&ring))
                    .collect::<Result<_>>()?;
                Some(Presentation::new(&ring, presentation.rows.rank, rows).like(value))
            }
            _ => None,
        })
    }

    fn images(&self, source: &Ring) -> Result<Images> {
        let mut target = source.clone();
        let mut replacements: FxHashMap<Name, &Element> = FxHashMap::default();
        for (variable, image) in &self.0 {
            // A derivation goes by its coordinate, and may have another name in the source.
            if let Some(name) = variable
                .in_ring(source)
                .ok()
                .and_then(|form| Element::new(source, form).as_variable())
            {
                target = target.meet(image.ring())?;
                replacements.insert(name, image);
            }
        }
        let image = |name: &Name| match replacements.get(name) {
            Some(image) => image.in_ring(&target),
            None => Element::variable(source, name).in_ring(&target),
        };
        let operators: Vec<_> = source.names().map(image).collect::<Result<_>>()?;
        let needed = target.names_in(&operators);
        let is_gone = |name: &&Name| {
            target.role(name).is_some() && !target.is_coordinate(name) && !needed.contains(name)
        };
        let result = target.without(
            &replacements
                .keys()
                .filter(is_gone)
                .cloned()
                .collect::<Vec<_>>(),
        );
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
        let present: Vec<_> = self
            .source
            .names()
            .zip(&self.operators)
            .filter(|(name, _)| names.contains(name))
            .collect();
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
                let (expected, found) = (
                    i64::from(is_pair),
                    algebra.commutator(later_image, earlier_image),
                );
                if found != algebra.integer(expected) {
                    let found = text::brief(&Element::new(&self.target, found).into());
                    return Err(Error::new(format!(
                        "this substitution breaks the commutation rule {later}*{earlier} - {earlier}*{later} = {expected}"
                    ))
                    .with_label(format!("the images have the commutator {found}"))
                    .with_help(format!("replace {earlier} and {later} together, by elements that keep the rule")));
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
            match coefficient {
                Scalar::Number(_) => {
                    let term = (joined(&vec![0; field_count]), coefficient.clone());
                    fractions
                        .entry(Polynomial::one(field_count))
                        .or_default()
                        .push(term);
                }
                Scalar::Function(function) => {
                    let terms = function
                        .numerator()
                        .terms()
                        .map(|(field, c)| (joined(field), Rational::from(c.clone()).into()));
                    fractions
                        .entry(function.denominator().clone())
                        .or_default()
                        .extend(terms);
                }
            }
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
        let ring = self
            .result
            .with_roles(|name, _| sum.ring().role(name).unwrap_or(Role::Polynomial));
        Ok(Element::new(&ring, sum.in_ring(&ring)?))
    }

    fn evaluate(&self, terms: &[(Monomial, Scalar)]) -> Element {
        for (index, image) in self.operators.iter().enumerate() {
            if let Some(&degree @ 2..) = terms
                .iter()
                .filter_map(|(monomial, _)| monomial.exponents.get(index))
                .max()
            {
                Element::new(&self.target, image.clone()).check_power(degree);
            }
        }
        Element::new(
            &self.target,
            self.target.algebra().evaluate(terms, &self.operators),
        )
    }
}

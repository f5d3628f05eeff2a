//! Values as JSON, in the shape that docs/exchange.md promises. A saved file holds the same shape,
//! without the fields that only repeat the others.

use dmod_kernel::Scalar;
use dmod_kernel::control::checkpoint;
use dmod_kernel::holonomic::expression::{Atom, Expression};
use dmod_kernel::holonomic::function::InitialData;
use dmod_kernel::weyl::{Operator, Submodule};
use serde_json::{Map, Value as Json, json};

use super::json_numeric;
use crate::value::text::{formula, plain};
use crate::value::{
    self, ChainComplex, ClosedForm, Element, Error, Holonomic, Name, Result, Ring, Role, Value,
    limits,
};

/// What the first field of a saved file says.
pub const SAVED_FORMAT: &str = "dmod saved values";
pub const SAVED_VERSION: u64 = 1;

pub fn text(value: &Value) -> String {
    Writer::default().value(value).to_string()
}

/// The text of a saved file, with a line for each name.
pub fn saved(fields: &[(Name, Value)]) -> Result<String> {
    let mut writer = Writer {
        is_saving: true,
        ..Writer::default()
    };
    let mut lines = Vec::new();
    for (name, value) in fields {
        lines.push(format!("\n    {}: {}", json!(**name), writer.value(value)));
        if let Some((what, help)) = writer.obstacle {
            let label = format!("the field {name} holds one");
            return Err(Error::new(format!("{what} cannot be saved"))
                .with_label(label)
                .with_help(help));
        }
    }
    let values = lines.join(",");
    Ok(format!(
        "{{\n  \"format\": \"{SAVED_FORMAT}\",\n  \"version\": {SAVED_VERSION},\n  \"values\": {{{values}\n  }}\n}}\n"
    ))
}

#[derive(Default)]
struct Writer {
    is_saving: bool,
    /// What cannot be saved, and the way out.
    obstacle: Option<(&'static str, &'static str)>,
    /// A lower bound of the length so far. Lists that share their items can stand for far more than
    /// they hold.
    length: usize,
}

impl Writer {
    fn value(&mut self, value: &Value) -> Json {
        self.count(4);
        let fields = match value {
            Value::None => return Json::Null,
            Value::Boolean(truth) => return json!(truth),
            Value::String(text) => return self.string(text.to_string()),
            Value::List(items) => return self.values(items),
            Value::Infinity => Vec::new(),
            Value::Number(number) => vec![("text", self.string(number.to_string()))],
            Value::Record(record) => {
                let fields = record
                    .fields()
                    .iter()
                    .map(|(name, value)| (name.to_string(), self.value(value)));
                vec![("fields", Json::Object(fields.collect()))]
            }
            Value::Ring(_) => self.text_unless_saving(value),
            Value::Element(element) => self.element(element),
            Value::Ideal(ideal) => {
                let generators = ideal
                    .rows
                    .generators
                    .iter()
                    .map(|row| self.operator(&ideal.ring, row));
                vec![("generators", generators.collect())]
            }
            Value::Module(module) => self.module(&module.ring, &module.rows),
            Value::Matrix(matrix) => {
                let rows = matrix.rows.iter().map(|row| self.values(row));
                vec![
                    ("columns", json!(matrix.column_count)),
                    ("rows", rows.collect()),
                ]
            }
            Value::Map(morphism) => {
                let (ring, map) = (&morphism.ring, &morphism.map);
                vec![
                    ("source", object(self.module(ring, &map.source))),
                    ("target", object(self.module(ring, &map.target))),
                    ("rows", self.rows(ring, map.target.rank, &map.rows)),
                ]
            }
            Value::Complex(complex) => self.complex(complex),
            Value::Expression(form) => {
                vec![("text", self.expression(&form.ring, &form.expression))]
            }
            Value::Holonomic(function) => {
                [self.text_unless_saving(value), self.holonomic(function)].concat()
            }
            Value::Ball(ball) if self.is_saving => {
                self.counted([json_numeric::ball(ball), json_numeric::identity(ball)].concat())
            }
            Value::Ball(ball) => [
                self.text_unless_saving(value),
                self.counted(json_numeric::ball(ball)),
            ]
            .concat(),
            Value::Picture(picture) => {
                let svg = (!self.is_saving).then(|| ("svg", Json::String(super::svg(picture))));
                self.counted(
                    json_numeric::picture(picture)
                        .into_iter()
                        .chain(svg)
                        .collect(),
                )
            }
            Value::Function(_) => {
                self.obstacle = Some((
                    "a function",
                    "keep functions in a script, and run that with `use`",
                ));
                self.text_unless_saving(value)
            }
        };
        let ring = value.ring().map(|ring| ("ring", self.ring(ring)));
        self.count(16);
        object(
            [("type", json!(value.type_name()))]
                .into_iter()
                .chain(ring)
                .chain(fields),
        )
    }

    fn count(&mut self, bytes: usize) {
        checkpoint();
        self.length += bytes;
        limits::check_string_length(self.length);
    }

    fn counted(&mut self, fields: Fields) -> Fields {
        self.count(
            fields
                .iter()
                .map(|(_, field)| field.to_string().len())
                .sum(),
        );
        fields
    }

    fn string(&mut self, text: String) -> Json {
        self.count(text.len() + 2);
        Json::String(text)
    }

    fn values(&mut self, values: &[Value]) -> Json {
        values.iter().map(|value| self.value(value)).collect()
    }

    fn text_unless_saving(&mut self, value: &Value) -> Fields {
        if self.is_saving {
            Vec::new()
        } else {
            vec![("text", self.string(value::text::whole(value)))]
        }
    }

    fn ring(&mut self, ring: &Ring) -> Json {
        self.count(50 + 4 * ring.names().count());
        let named = |wanted: Option<Role>| {
            let variables = ring
                .variables()
                .iter()
                .filter(|(_, role)| wanted.is_none_or(|wanted| wanted == *role));
            variables.map(|(name, _)| json!(**name)).collect()
        };
        let derivations = ring
            .derivations()
            .iter()
            .map(|(name, coordinate)| json!([**name, **coordinate]));
        object([
            ("variables", named(None)),
            ("field", named(Some(Role::Field))),
            ("inverted", named(Some(Role::Inverted))),
            ("derivations", derivations.collect()),
        ])
    }

    fn element(&mut self, element: &Element) -> Fields {
        let ring = element.ring();
        let mut fields = vec![("text", self.string(plain::terms(formula::element(element))))];
        fields.extend(element.prints_factored.then_some(("factored", json!(true))));
        if !self.is_saving {
            let terms = element
                .operator()
                .terms()
                .iter()
                .map(|(monomial, coefficient)| {
                    self.count(28);
                    let powers = ring
                        .generator_names()
                        .iter()
                        .zip(&monomial.exponents)
                        .filter(|(_, power)| **power > 0);
                    let powers: Map<_, _> = powers
                        .map(|(name, power)| (name.to_string(), json!(power)))
                        .collect();
                    let coefficient =
                        self.operator(ring, &ring.algebra().constant(coefficient.clone()));
                    object([
                        ("coefficient", coefficient),
                        ("powers", Json::Object(powers)),
                    ])
                });
            fields.push(("terms", terms.collect()));
        }
        fields
    }

    fn operator(&mut self, ring: &Ring, operator: &Operator) -> Json {
        self.string(plain::terms(formula::expanded(ring, operator)))
    }

    fn rows(&mut self, ring: &Ring, length: usize, rows: &[Operator]) -> Json {
        rows.iter()
            .map(|row| {
                (0..length)
                    .map(|k| self.operator(ring, &row.entry(k)))
                    .collect::<Json>()
            })
            .collect()
    }

    fn module(&mut self, ring: &Ring, module: &Submodule) -> Fields {
        vec![
            ("rank", json!(module.rank)),
            (
                "relations",
                self.rows(ring, module.rank, &module.generators),
            ),
        ]
    }

    fn expression(&mut self, ring: &Ring, expression: &Expression) -> Json {
        if ring.place("pi").is_some() {
            expression.visit(&mut |part| {
                if part
                    .terms()
                    .iter()
                    .flat_map(|(product, _)| &product.factors)
                    .any(|(atom, _)| *atom == Atom::Pi)
                {
                    self.obstacle = Some((
                        "the constant pi beside a variable pi",
                        "give the variable another name",
                    ));
                }
            });
        }
        self.string(value::text::whole(
            &ClosedForm::new(ring, expression.clone()).into(),
        ))
    }

    fn holonomic(&mut self, Holonomic { ring, function }: &Holonomic) -> Fields {
        let data = match &function.data {
            InitialData::Values(values) => (
                "values",
                values
                    .iter()
                    .map(|value| self.expression(ring, value))
                    .collect(),
            ),
            InitialData::Jet(jet) => ("taylor", self.expression(ring, jet)),
        };
        let mut row = |row: &[Scalar]| -> Json {
            row.iter()
                .map(|entry| self.operator(ring, &ring.algebra().constant(entry.clone())))
                .collect()
        };
        let matrices = function
            .system
            .matrices
            .iter()
            .map(|rows| rows.iter().map(|entries| row(entries)).collect::<Json>());
        let matrices = matrices.collect();
        vec![
            ("matrices", matrices),
            ("vector", row(&function.system.vector)),
            ("point", row(&function.point)),
            data,
        ]
    }

    fn complex(&mut self, ChainComplex { ring, complex }: &ChainComplex) -> Fields {
        let modules = complex
            .terms
            .iter()
            .map(|term| object(self.module(ring, term)))
            .collect();
        let differentials = complex.differentials.iter().zip(&complex.terms);
        let differentials = differentials
            .map(|(rows, target)| self.rows(ring, target.rank, rows))
            .collect();
        vec![
            ("modules", modules),
            ("differentials", differentials),
            ("shifts", json!(complex.shifts)),
        ]
    }
}

pub(super) type Fields = Vec<(&'static str, Json)>;

fn object(fields: impl IntoIterator<Item = (&'static str, Json)>) -> Json {
    Json::Object(
        fields
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value))
            .collect(),
    )
}

//! The ways to arguments that are matrices, modules with hypotheses, maps and complexes.

use std::rc::Rc;

use dmod_kernel::homological::{self, Map};
use dmod_kernel::weyl::{Operator, Submodule};

use crate::builtins::prelude::*;
use crate::value::{ChainComplex, Matrix, Morphism, Role};

impl Call<'_> {
    /// The ring of the ideals, modules, maps and complexes among the arguments. Elements enlarge it
    /// only if they do not fit, so that naming x of a larger ring does not give a module more
    /// coordinates.
    pub fn ring_of_modules(&self) -> Result<Ring> {
        fn gather(value: &Value, modules: &mut Vec<Value>, elements: &mut Vec<Rc<Element>>) {
            match value {
                Value::List(items) => {
                    for item in items.iter() {
                        gather(item, modules, elements);
                    }
                }
                Value::Matrix(matrix) => {
                    for entry in matrix.rows.iter().flatten() {
                        gather(entry, modules, elements);
                    }
                }
                Value::Element(element) => elements.push(element.clone()),
                _ => modules.extend(value.ring().map(|_| value.clone())),
            }
        }

        let mut modules = Vec::new();
        let mut elements = Vec::new();
        for given in self.given() {
            gather(&given.value, &mut modules, &mut elements);
        }

        if modules.is_empty() {
            return self.common_ring();
        }

        let mut ring = Value::common_ring(&modules)?;
        for element in elements {
            if element.in_ring(&ring).is_err() {
                ring = ring.meet(&element.ring().polynomial_ring([])?)?;
            }
            if element.in_ring(&ring).is_err() {
                ring = ring.meet(element.ring())?;
            }
        }
        Ok(ring)
    }
}

impl Argument {
    /// A matrix, or a list of its rows.
    pub fn matrix(&self) -> Result<Rc<Matrix>> {
        match &self.value {
            Value::Matrix(matrix) => Ok(matrix.clone()),
            Value::List(rows) => self.blame(Matrix::from_lists(rows)).map(Rc::new),
            _ => Err(self.wrong("a matrix")),
        }
    }

    /// A list of `rank` elements. One element stands for the list of itself.
    pub fn row(&self, ring: &Ring, rank: usize) -> Result<Operator> {
        let entries = self.one_or_many();
        if entries.len() != rank {
            return Err(self.wrong(&format!("a row of {}", text::count(rank, "element"))));
        }
        let entries = try_map(&entries, |entry| self.blame(entry.element()?.in_ring(ring)))?;
        Ok(Operator::from_entries(&entries))
    }

    /// A list of elements as one column, with those that are zero.
    pub fn column_in(&self, ring: &Ring) -> Result<Submodule> {
        let entries = self.each(|item| item.operator_in(ring))?;
        Ok(Submodule::ideal(ring.algebra(), entries))
    }

    /// A map; a matrix stands for a map of free modules.
    pub fn morphism(&self) -> Result<Morphism> {
        match &self.value {
            Value::Map(morphism) => Ok((**morphism).clone()),
            Value::Matrix(_) | Value::List(_) => {
                let matrix = self.matrix()?;
                let rows = self.blame(matrix.in_ring(&matrix.ring))?;
                let map = Map {
                    source: Submodule::free(&rows.algebra, rows.generators.len()),
                    target: Submodule::free(&rows.algebra, rows.rank),
                    rows: rows.generators,
                };
                Ok(Morphism::new(&matrix.ring, map))
            }
            _ => Err(self.wrong("a map").with_help("morphism(M, N, A) makes one")),
        }
    }

    pub fn complex(&self) -> Result<&ChainComplex> {
        if let Value::Complex(complex) = &self.value {
            Ok(complex)
        } else {
            Err(self.wrong("a complex"))
        }
    }

    /// A degree of a complex. Those below zero become one far above every end.
    pub fn degree(&self) -> Result<usize> {
        Ok(u32::try_from(self.integer()?).unwrap_or(u32::MAX) as usize)
    }

    /// The module over the rational Weyl algebra, with every variable but the derivations in the
    /// coefficients.
    pub fn rational_module(&self) -> Result<Presentation> {
        let module = self.d_module()?;
        module.in_ring(&module.ring.fractions())
    }

    /// A module over a Weyl algebra with polynomial coefficients, without the central variables
    /// that its relations lack.
    pub fn weyl_module(&self) -> Result<Presentation> {
        let module = self.d_module()?;
        let used = module.ring.names_in(&module.rows.generators);
        module.in_ring(&self.weyl_ring(&module.ring, &used)?)
    }

    /// A Weyl algebra with polynomial coefficients, without its central variables that are not
    /// among `used`.
    pub fn weyl_ring(&self, ring: &Ring, used: &[Name]) -> Result<Ring> {
        if ring.algebra().is_rational() {
            let help =
                "weyl_closure(I) gives the operators of an ideal that have polynomial coefficients";
            return Err(self
                .wrong("a module over a Weyl algebra with polynomial coefficients")
                .with_label(format!("this lies in {}", text::ring(ring)))
                .with_help(help));
        }

        let mut idle = Vec::new();
        for (name, role) in ring.variables() {
            if *role != Role::Field && !ring.is_coordinate(name) && !used.contains(name) {
                idle.push(name.clone());
            }
        }
        Ok(ring.without(&idle))
    }

    /// As [`Argument::weyl_module`], for a holonomic module with no central variable left.
    pub fn holonomic_module(&self) -> Result<Presentation> {
        let module = self.weyl_module()?;
        let rows = &module.rows;

        if let Some(&central) = rows.algebra.central_variables().first() {
            let name = &module.ring.generator_names()[central];
            let help =
                format!("give {name} a value with subs, or make it a parameter: QQ({name})[…]");
            return Err(self
                .wrong("a holonomic module over a Weyl algebra")
                .with_label(format!("this involves {name}, which has no derivation"))
                .with_help(help));
        }
        self.blame(homological::require_holonomic(rows))?;
        Ok(module)
    }
}

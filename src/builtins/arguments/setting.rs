//! The Weyl algebra in which the arguments of a call meet, and the ways into it.

use dmod_kernel::Scalar;
use dmod_kernel::weyl::{Operator, Place, Submodule};

use crate::builtins::algebra::polynomials::common_denominator;
use crate::builtins::prelude::*;
use crate::value::Role;

/// A Weyl algebra with polynomial coefficients. Its only central variables are those that a module
/// involves.
pub struct Setting {
    pub ring: Ring,
}

impl Setting {
    /// For all arguments and options. `module` is the one that is a module or a complex, if there
    /// is one.
    pub fn new(call: &Call, module: Option<&Argument>) -> Result<Setting> {
        let used = match module.map(|argument| (argument, &argument.value)) {
            Some((argument, Value::Complex(given))) => {
                argument.weyl_ring(&given.ring, &[])?;
                let relations = given.complex.terms.iter().flat_map(|term| &term.generators);
                let images = given.complex.differentials.iter().flatten();
                given.ring.names_in(relations.chain(images))
            }
            Some((argument, _)) => {
                let module = argument.weyl_module()?;
                module.ring.names_in(&module.rows.generators)
            }
            None => Vec::new(),
        };

        let common = call[0].blame(call.ring_of_modules()?.weyl_algebra())?;
        let ring = call[0].weyl_ring(&common.over_parameters(), &used)?;
        Ok(Setting { ring })
    }

    pub fn module(&self, argument: &Argument) -> Result<Submodule> {
        Ok(argument.blame(argument.module()?.in_ring(&self.ring))?.rows)
    }

    /// The module of an option, or else the polynomials.
    pub fn module_or_polynomials(&self, argument: Option<&Argument>) -> Result<Submodule> {
        match argument {
            Some(argument) => self.module(argument),
            None => Ok(self.ring.algebra().polynomial_module()),
        }
    }

    /// A polynomial in the coordinates.
    pub fn polynomial(&self, argument: &Argument) -> Result<Operator> {
        let f = argument.polynomial()?;
        let is_central = |name: &&Name| {
            !self.ring.is_coordinate(name) && self.ring.role(name) != Some(Role::Field)
        };
        if let Some(name) = f.names().iter().find(is_central) {
            let error = argument.wrong("a polynomial in the coordinates");
            return Err(lacks_derivation(error, name));
        }
        argument.blame(f.in_ring(&self.ring))
    }

    pub fn nonzero_polynomial(&self, argument: &Argument) -> Result<Operator> {
        let f = self.polynomial(argument)?;
        if f.is_zero() {
            return Err(argument.wrong("a polynomial that is not zero"));
        }
        Ok(f)
    }

    /// The numerator and the denominator of a rational function.
    pub fn fraction(&self, argument: &Argument) -> Result<[Operator; 2]> {
        let function = argument.rational_function()?;
        let denominator = common_denominator(&function);
        let numerator = denominator.multiply(&function)?;
        Ok([
            self.polynomial(&argument.holding(numerator.into()))?,
            self.polynomial(&argument.holding(denominator.into()))?,
        ])
    }

    pub fn nonzero_fraction(&self, argument: &Argument) -> Result<[Operator; 2]> {
        let [numerator, denominator] = self.fraction(argument)?;
        if numerator.is_zero() {
            return Err(argument.wrong("a function that is not zero"));
        }
        Ok([numerator, denominator])
    }

    /// A number, or a rational function of the parameters.
    pub fn constant(&self, argument: &Argument) -> Result<Scalar> {
        let element = argument.value.as_element();
        let constant = element.and_then(|element| element.in_ring(&self.ring).ok()?.as_constant());
        constant.ok_or_else(|| argument.wrong("a number, or an expression in the parameters"))
    }

    /// One constant for each of these coordinates.
    pub fn point(&self, argument: &Argument, coordinates: &[Name]) -> Result<Vec<Scalar>> {
        let items = argument.one_or_many();
        if items.len() != coordinates.len() {
            let names = coordinates.join(", ");
            return Err(argument.wrong(&format!("a point: one number for each of [{names}]")));
        }
        items.iter().map(|item| self.constant(item)).collect()
    }

    /// The numbers of a coordinate and its derivation in the algebra.
    pub fn pair(&self, coordinate: &str) -> Option<(usize, usize)> {
        let derivation = self.ring.derivation_of(coordinate)?;
        match (self.ring.place(coordinate)?, self.ring.place(derivation)?) {
            (Place::Generator(x), Place::Generator(d)) => Some((x, d)),
            _ => None,
        }
    }

    /// The images of the variables under the translation that moves `at:`, given in these
    /// coordinates, to the origin; and those under its inverse.
    pub fn translations(
        &self,
        at: Option<&Argument>,
        coordinates: &[Name],
    ) -> Result<[Vec<Operator>; 2]> {
        let point = at.map_or(Ok(Vec::new()), |at| self.point(at, coordinates))?;
        let variables = coordinates.iter().filter_map(|x| Some(self.pair(x)?.0));
        let there: Vec<_> = variables.zip(point).collect();
        let back: Vec<_> = there.iter().map(|(x, value)| (*x, -value)).collect();
        Ok([there, back].map(|point| self.ring.algebra().translation(&point)))
    }

    /// The algebra with more central variables, and their numbers in it.
    pub fn with_central(&self, names: &[Name]) -> Result<(Ring, Vec<usize>)> {
        let mut variables = self.ring.variables().to_vec();
        variables.extend(names.iter().map(|name| (name.clone(), Role::Polynomial)));
        let ring = Ring::new(variables, self.ring.derivations().to_vec())?;

        let first = self.ring.generator_names().len() - self.ring.derivations().len();
        Ok((ring, (first..first + names.len()).collect()))
    }

    pub fn element(&self, operator: Operator) -> Element {
        Element::new(&self.ring, operator)
    }

    /// A b-function, from the polynomial ring in one variable.
    pub fn bfunction(&self, b: Operator) -> Result<Value> {
        // A parameter named s is in the way only if b depends on a parameter.
        let has_numbers_only = b.terms().iter().all(|(_, c)| c.as_number().is_some());
        let coefficients = if has_numbers_only {
            self.ring.without(&["s".into()])
        } else {
            self.ring.clone()
        };

        let line = coefficients.polynomial_ring(["s".into()])?;
        Ok(Element::new(&line, b).factored().into())
    }
}

/// Says of an error that this variable is its cause, as it is central.
pub fn lacks_derivation(error: Error, name: &str) -> Error {
    let label = format!("{name} has no derivation here");
    let help = format!("give it the derivation d{name}, or make it a parameter: QQ({name})[…]");
    error.with_label(label).with_help(help)
}

/// Two holonomic modules over one Weyl algebra.
pub fn holonomic_pair(first: &Argument, second: &Argument) -> Result<(Ring, Submodule, Submodule)> {
    same_coordinates(first, second)?;
    let (first, second) = (first.holonomic_module()?, second.holonomic_module()?);
    let (first, second) = first.meet(&second)?;
    Ok((first.ring, first.rows, second.rows))
}

pub fn same_coordinates(first: &Argument, second: &Argument) -> Result<()> {
    let (a, b) = (first.d_module()?.ring, second.d_module()?.ring);
    if a.derivations().len() == b.derivations().len()
        && a.coordinates().iter().all(|x| b.is_coordinate(x))
    {
        return Ok(());
    }

    let (a, b) = (text::ring(&a), text::ring(&b));
    let message = format!(
        "the modules have different coordinates: one lies over {a}, and the other over {b}"
    );
    let help = "ideal(D, …) makes an ideal of the ring D";
    Err(second.error(message).with_help(help))
}

//! Makes a ring from names: each derivation finds its coordinate, and each name gets a number.

use std::rc::Rc;

use dmod_kernel::weyl::{Action, Algebra, Derivation, Place};
use rustc_hash::FxHashMap;

use super::{Layout, Ring, Role};
use crate::value::limits::MAX_VARIABLES;
use crate::value::{Error, Name, Result};

/// An error comes with the name that is at fault.
type Declared = std::result::Result<Ring, (Name, Error)>;

impl Ring {
    /// `QQ(field)[polynomial]<derivations>`.
    pub fn declare(field: &[Name], polynomial: &[Name], derivations: &[Name]) -> Declared {
        let names = [field, polynomial].concat();
        let mut pairs: Vec<(Name, Name)> = Vec::new();
        for derivation in derivations {
            let coordinate = coordinate_named_by(derivation, &names)
                // Beside the parameter a1, d1 still belongs to x1.
                .or_else(|error| coordinate_named_by(derivation, polynomial).map_err(|_| error))
                .map_err(|error| (derivation.clone(), error))?;
            let is_rival = |(other, x): &&(Name, Name)| *x == coordinate && other != derivation;
            if let Some((other, _)) = pairs.iter().find(is_rival) {
                let message =
                    format!("{other} and {derivation} are both the derivation of {coordinate}");
                let error = Error::new(message).with_help("keep one of them");
                return Err((derivation.clone(), error));
            }
            pairs.push((derivation.clone(), coordinate));
        }

        let mut variables = Vec::new();
        for (part, role) in [(field, Role::Field), (polynomial, Role::Polynomial)] {
            variables.extend(part.iter().map(|name| (name.clone(), role)));
        }
        Ring::checked(variables, pairs)
    }

    /// A ring from its variables, and its derivations each with its coordinate. Refused if a name
    /// comes twice.
    pub fn new(variables: Vec<(Name, Role)>, derivations: Vec<(Name, Name)>) -> Result<Ring> {
        Ring::checked(variables, derivations).map_err(|(_, error)| error)
    }

    fn checked(variables: Vec<(Name, Role)>, derivations: Vec<(Name, Name)>) -> Declared {
        let mut names: Vec<&Name> = variables.iter().map(|(name, _)| name).collect();
        names.extend(derivations.iter().map(|(name, _)| name));

        if let Some(&name) = names.get(MAX_VARIABLES) {
            let message = format!("a ring passes the limit of {MAX_VARIABLES} variables");
            return Err((name.clone(), Error::new(message)));
        }
        for (index, &name) in names.iter().enumerate() {
            if names[..index].contains(&name) {
                let error = Error::new(format!("the ring would have two variables named {name}"));
                let help = format!("give your {name} another name");
                return Err((name.clone(), error.with_help(help)));
            }
        }

        Ok(Ring::assemble(variables, derivations))
    }

    /// The names must differ.
    pub fn assemble(variables: Vec<(Name, Role)>, derivations: Vec<(Name, Name)>) -> Ring {
        let mut field = Vec::new();
        let mut generators = Vec::new();
        for (name, role) in &variables {
            match role {
                Role::Polynomial => generators.push(name.clone()),
                Role::Inverted | Role::Field => field.push(name.clone()),
            }
        }
        generators.extend(derivations.iter().map(|(name, _)| name.clone()));

        let mut places = FxHashMap::default();
        places.extend(field.iter().cloned().zip((0..).map(Place::Field)));
        places.extend(generators.iter().cloned().zip((0..).map(Place::Generator)));

        let mut algebra = Algebra::new(field.len(), generators.len());
        for (name, _) in &variables {
            if let Some(position) = derivations.iter().position(|(_, x)| x == name) {
                let action = match places[name] {
                    Place::Field(index) => Action::DifferentiateCoefficients(index),
                    Place::Generator(index) => Action::Differentiate(index),
                };
                let variable = generators.len() - derivations.len() + position;
                algebra.derivations.push(Derivation { variable, action });
            }
        }

        Ring(Rc::new(Layout {
            variables,
            derivations,
            field,
            generators,
            places,
            algebra,
        }))
    }
}

/// `dx` and `Dx` belong to `x`, and `d1` to the one variable that ends in 1.
fn coordinate_named_by(derivation: &str, variables: &[Name]) -> Result<Name> {
    let rest = derivation.strip_prefix(['d', 'D']).unwrap_or_default();
    let is_spelled_out =
        |name: &&Name| ***name == *rest || Some(&***name) == rest.strip_prefix('_');
    if let Some(name) = variables.iter().find(is_spelled_out) {
        return Ok(name.clone());
    }

    let ends_in_number = |name: &&Name| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        !rest.is_empty() && name[stem.len()..] == *rest.trim_start_matches('_')
    };
    let candidates: Vec<&Name> = variables.iter().filter(ends_in_number).collect();
    match candidates[..] {
        [name] => Ok(name.clone()),
        [first, second, ..] => {
            let message = format!("{derivation} could belong to {first} or to {second}");
            Err(Error::new(message).with_help(format!("write d{first} or d{second}")))
        }
        [] => {
            let message =
                format!("the derivation {derivation} belongs to no variable of this ring");
            let help = "a derivation is named after its variable: dx for x, and dx1 or d1 for x1";
            Err(Error::new(message).with_help(help))
        }
    }
}

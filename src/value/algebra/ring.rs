//! Rings with named variables, and how two of them meet.

use std::rc::Rc;

use super::recent_rings;
use crate::value::limits::MAX_VARIABLES;
use crate::value::{Error, Name, Result, text};
use dmod_kernel::Scalar;
use dmod_kernel::weyl::{Action, Algebra, Derivation, Operator, Place, Transfer};
use rustc_hash::FxHashMap;

/// What a ring allows of a variable that is no derivation. Each role allows more than those before
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Polynomial,
    /// Declared in square brackets, and in the coefficients only while something divides by it.
    Inverted,
    /// Declared in round brackets.
    Field,
}

#[derive(Clone)]
pub struct Ring(Rc<Layout>);

struct Layout {
    variables: Vec<(Name, Role)>,
    /// Each with its coordinate, in the declared order.
    derivations: Vec<(Name, Name)>,
    field: Vec<Name>,
    generators: Vec<Name>,
    places: FxHashMap<Name, Place>,
    algebra: Algebra,
}

thread_local! {
    static RATIONALS: Ring = Ring::assemble(Vec::new(), Vec::new());
}

impl Ring {
    /// QQ, the ring of a bare number.
    pub fn rationals() -> Ring {
        RATIONALS.with(Ring::clone)
    }

    /// `QQ(field)[polynomial]<derivations>`. An error comes with the name that is at fault.
    pub fn declare(
        field: &[Name],
        polynomial: &[Name],
        derivations: &[Name],
    ) -> std::result::Result<Ring, (Name, Error)> {
        let names = [field, polynomial].concat();
        let mut pairs: Vec<(Name, Name)> = Vec::new();
        for derivation in derivations {
            let coordinate = coordinate_named_by(derivation, &names)
                // Beside the parameter a1, d1 still belongs to x1.
                .or_else(|error| coordinate_named_by(derivation, polynomial).map_err(|_| error))
                .map_err(|error| (derivation.clone(), error))?;
            if let Some((other, _)) = pairs
                .iter()
                .find(|(other, taken)| *taken == coordinate && other != derivation)
            {
                let message =
                    format!("{other} and {derivation} are both the derivation of {coordinate}");
                return Err((
                    derivation.clone(),
                    Error::new(message).with_help("keep one of them"),
                ));
            }
            pairs.push((derivation.clone(), coordinate));
        }
        let role = |index| {
            if index < field.len() {
                Role::Field
            } else {
                Role::Polynomial
            }
        };
        Ring::checked(
            names
                .into_iter()
                .enumerate()
                .map(|(index, name)| (name, role(index)))
                .collect(),
            pairs,
        )
    }

    /// A ring from its variables, and its derivations each with its coordinate. Refused if a name
    /// comes twice.
    pub fn new(variables: Vec<(Name, Role)>, derivations: Vec<(Name, Name)>) -> Result<Ring> {
        Ring::checked(variables, derivations).map_err(|(_, error)| error)
    }

    fn checked(
        variables: Vec<(Name, Role)>,
        derivations: Vec<(Name, Name)>,
    ) -> std::result::Result<Ring, (Name, Error)> {
        let names: Vec<&Name> = variables
            .iter()
            .map(|pair| &pair.0)
            .chain(derivations.iter().map(|pair| &pair.0))
            .collect();
        if let Some(&name) = names.get(MAX_VARIABLES) {
            return Err((
                name.clone(),
                Error::new(format!(
                    "a ring passes the limit of {MAX_VARIABLES} variables"
                )),
            ));
        }
        if let Some((_, &name)) = names
            .iter()
            .enumerate()
            .find(|(index, name)| names[..*index].contains(name))
        {
            let error = Error::new(format!("the ring would have two variables named {name}"));
            return Err((
                name.clone(),
                error.with_help(format!("give your {name} another name")),
            ));
        }
        Ok(Ring::assemble(variables, derivations))
    }

    /// The names must differ.
    pub fn assemble(variables: Vec<(Name, Role)>, derivations: Vec<(Name, Name)>) -> Ring {
        let having = |in_field| {
            variables
                .iter()
                .filter(move |(_, role)| (*role != Role::Polynomial) == in_field)
        };
        let field: Vec<Name> = having(true).map(|(name, _)| name.clone()).collect();
        let generators: Vec<Name> = having(false)
            .map(|pair| &pair.0)
            .chain(derivations.iter().map(|pair| &pair.0))
            .cloned()
            .collect();
        let mut places = FxHashMap::default();
        places.extend(field.iter().cloned().zip((0..).map(Place::Field)));
        places.extend(generators.iter().cloned().zip((0..).map(Place::Generator)));
        let mut algebra = Algebra::new(field.len(), generators.len());
        for (name, _) in &variables {
            if let Some(position) = derivations
                .iter()
                .position(|(_, coordinate)| coordinate == name)
            {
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

    pub fn algebra(&self) -> &Algebra {
        &self.0.algebra
    }

    /// All but the derivations, in the declared order.
    pub fn variables(&self) -> &[(Name, Role)] {
        &self.0.variables
    }

    /// The names of [`Ring::variables`].
    pub fn variable_names(&self) -> impl Iterator<Item = &Name> + Clone {
        self.0.variables.iter().map(|(name, _)| name)
    }

    /// Each with its coordinate, in the declared order.
    pub fn derivations(&self) -> &[(Name, Name)] {
        &self.0.derivations
    }

    /// The names of the algebra's field variables.
    pub fn field_names(&self) -> &[Name] {
        &self.0.field
    }

    /// The names of the algebra's variables: the polynomial ones, then the derivations.
    pub fn generator_names(&self) -> &[Name] {
        &self.0.generators
    }

    /// The field variables, then the generators.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.field.iter().chain(&self.0.generators)
    }

    pub fn place(&self, name: &str) -> Option<Place> {
        self.0.places.get(name).copied()
    }

    pub fn role(&self, name: &str) -> Option<Role> {
        self.0
            .variables
            .iter()
            .find(|(variable, _)| **variable == *name)
            .map(|(_, role)| *role)
    }

    pub fn derivation_of(&self, coordinate: &str) -> Option<&Name> {
        self.0
            .derivations
            .iter()
            .find(|(_, other)| **other == *coordinate)
            .map(|(name, _)| name)
    }

    /// The name that the derivation of a variable has, or would get.
    pub fn derivation_name(&self, variable: &str) -> Name {
        match self.derivation_of(variable) {
            Some(name) => name.clone(),
            None => format!("d{variable}").into(),
        }
    }

    pub fn coordinate_of(&self, derivation: &str) -> Option<&Name> {
        self.0
            .derivations
            .iter()
            .find(|(name, _)| **name == *derivation)
            .map(|(_, coordinate)| coordinate)
    }

    pub fn is_commutative(&self) -> bool {
        self.0.derivations.is_empty()
    }

    pub fn is_coordinate(&self, name: &str) -> bool {
        if self.is_commutative() {
            self.role(name).is_some_and(|role| role != Role::Field)
        } else {
            self.derivation_of(name).is_some()
        }
    }

    /// The variables that have a derivation; in a commutative ring, those in square brackets.
    pub fn coordinates(&self) -> Vec<Name> {
        self.0
            .variables
            .iter()
            .map(|(name, _)| name)
            .filter(|name| self.is_coordinate(name))
            .cloned()
            .collect()
    }

    /// The variables in round brackets that have no derivation.
    pub fn parameters(&self) -> Vec<Name> {
        self.0
            .field
            .iter()
            .filter(|name| !self.is_coordinate(name))
            .cloned()
            .collect()
    }

    /// The name, with `_` after it as often as this ring has it already.
    pub fn unused_name(&self, mut name: String) -> Name {
        while self.place(&name).is_some() {
            name.push('_');
        }
        name.into()
    }

    /// The polynomial ring over this ring's parameters.
    pub fn polynomial_ring(&self, names: impl IntoIterator<Item = Name>) -> Result<Ring> {
        let parameters = self
            .parameters()
            .into_iter()
            .map(|name| (name, Role::Field));
        Ring::new(
            parameters
                .chain(names.into_iter().map(|name| (name, Role::Polynomial)))
                .collect(),
            Vec::new(),
        )
    }

    /// This ring, with derivations for the coordinates if it is commutative.
    pub fn weyl_algebra(&self) -> Result<Ring> {
        if !self.is_commutative() {
            return Ok(self.clone());
        }
        Ring::new(
            self.0.variables.clone(),
            self.coordinates()
                .into_iter()
                .map(|x| (format!("d{x}").into(), x))
                .collect(),
        )
    }

    /// The same names in other roles.
    pub fn with_roles(&self, new_role: impl Fn(&Name, Role) -> Role) -> Ring {
        if self
            .0
            .variables
            .iter()
            .all(|(name, role)| new_role(name, *role) == *role)
        {
            return self.clone();
        }
        let variables = self
            .0
            .variables
            .iter()
            .map(|(name, role)| (name.clone(), new_role(name, *role)));
        Ring::assemble(variables.collect(), self.0.derivations.clone())
    }

    /// The ring as it was declared, extended so that one can divide by these variables. Coordinates
    /// go together.
    pub fn inverting(&self, names: &[Name]) -> Ring {
        let all_coordinates = names
            .iter()
            .any(|name| self.is_coordinate(name) && self.role(name) != Some(Role::Field));
        self.with_roles(|name, role| match role {
            Role::Field => Role::Field,
            _ if names.contains(name) || (all_coordinates && self.is_coordinate(name)) => {
                Role::Inverted
            }
            _ => Role::Polynomial,
        })
    }

    /// The ring in which one can divide by every variable but the derivations.
    pub fn fractions(&self) -> Ring {
        self.with_roles(|_, role| role.max(Role::Inverted))
    }

    /// The ring in which no coordinate is in the coefficients.
    pub fn with_polynomial_coordinates(&self) -> Ring {
        self.with_roles(|name, role| match self.is_coordinate(name) {
            true => Role::Polynomial,
            false => role,
        })
    }

    /// The ring with only its parameters in the coefficients.
    pub fn over_parameters(&self) -> Ring {
        self.with_roles(|name, role| {
            if self.is_coordinate(name) || role == Role::Inverted {
                Role::Polynomial
            } else {
                role
            }
        })
    }

    pub fn has_inverted(&self) -> bool {
        self.0
            .variables
            .iter()
            .any(|(_, role)| *role == Role::Inverted)
    }

    /// The subring without these names. A coordinate stays as long as its derivation does.
    pub fn without(&self, names: &[Name]) -> Ring {
        let mut derivations = self.0.derivations.clone();
        derivations.retain(|(name, _)| !names.contains(name));
        let mut variables = self.0.variables.clone();
        variables.retain(|(name, _)| {
            !names.contains(name) || derivations.iter().any(|(_, coordinate)| coordinate == name)
        });
        Ring::assemble(variables, derivations)
    }

    /// The subring without a variable and its derivation.
    pub fn without_coordinate(&self, name: &Name) -> Ring {
        let mut names = vec![name.clone()];
        names.extend(self.derivation_of(name).cloned());
        self.without(&names)
    }

    /// Whether the two have the same variables in the same roles, in any order.
    pub fn same_as(&self, other: &Ring) -> bool {
        let declared = |ring: &Ring| {
            ring.with_roles(|_, role| {
                if role == Role::Inverted {
                    Role::Field
                } else {
                    role
                }
            })
        };
        let (a, b) = (declared(self), declared(other));
        a.contains(&b) && b.contains(&a)
    }

    pub fn is_identical(&self, other: &Ring) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.variables == other.0.variables && self.0.derivations == other.0.derivations)
    }

    fn contains(&self, other: &Ring) -> bool {
        other
            .0
            .variables
            .iter()
            .all(|(name, role)| self.role(name) >= Some(*role))
            && other
                .0
                .derivations
                .iter()
                .all(|(_, coordinate)| self.derivation_of(coordinate).is_some())
    }

    /// The smallest ring that holds both. The variables keep this ring's order, unless the other
    /// one is larger.
    pub fn meet(&self, other: &Ring) -> Result<Ring> {
        if self.is_identical(other) || other.0.variables.is_empty() {
            return Ok(self.clone());
        }
        if self.0.variables.is_empty() {
            return Ok(other.clone());
        }
        self.check_clash(other)?;
        other.check_clash(self)?;
        if self.contains(other) {
            return Ok(self.clone());
        }
        if other.contains(self) {
            return Ok(other.clone());
        }
        let mut variables = self.0.variables.clone();
        variables.iter_mut().for_each(|(name, role)| {
            *role = other.role(name).map_or(*role, |other| other.max(*role))
        });
        variables.extend(
            other
                .0
                .variables
                .iter()
                .filter(|(name, _)| self.role(name).is_none())
                .cloned(),
        );
        let mut derivations = self.0.derivations.clone();
        derivations.extend(
            other
                .0
                .derivations
                .iter()
                .filter(|(_, x)| self.derivation_of(x).is_none())
                .cloned(),
        );
        Ring::new(variables, derivations)
    }

    fn check_clash(&self, other: &Ring) -> Result<()> {
        for (name, coordinate) in &self.0.derivations {
            let there = match other.coordinate_of(name) {
                Some(different) if different != coordinate => format!("that of {different}"),
                None if other.place(name).is_some() => "a plain variable".to_owned(),
                _ => continue,
            };
            let (first, second) = (text::ring(self), text::ring(other));
            return Err(Error::new(format!(
                "{name} is the derivation of {coordinate} in {first}, but {there} in {second}"
            ))
            .with_label("the two rings meet here")
            .with_help(format!("rename {name} in one of the two rings")));
        }
        Ok(())
    }

    /// The way from another ring into this one, for elements and rows. It gives `None` for one that
    /// does not fit.
    pub fn importer<'a>(
        &'a self,
        source: &Ring,
    ) -> impl Fn(&Operator) -> Option<Operator> + use<'a> {
        recent_rings::note(self);
        let transfer = (!self.is_identical(source)).then(|| self.transfer_from(source));
        move |operator| {
            transfer.as_ref().map_or_else(
                || Some(operator.clone()),
                |transfer| transfer.apply(operator),
            )
        }
    }

    /// Where the variables of another ring lie in this one.
    pub fn transfer_from<'a>(&'a self, source: &Ring) -> Transfer<'a> {
        recent_rings::note(self);
        let place = |name: &Name| match source.coordinate_of(name) {
            Some(coordinate) => self.place(self.derivation_of(coordinate)?),
            None => self
                .place(name)
                .filter(|_| self.coordinate_of(name).is_none()),
        };
        Transfer {
            target: self.algebra(),
            field: source.0.field.iter().map(place).collect(),
            generators: source.0.generators.iter().map(place).collect(),
        }
    }

    /// The names on which an element or a row depends, in the order of [`Ring::names`].
    pub fn names_in<'a>(&self, operators: impl IntoIterator<Item = &'a Operator>) -> Vec<Name> {
        let mut used = vec![false; self.0.places.len()];
        let (field, generators) = used.split_at_mut(self.0.field.len());
        let mark = |marks: &mut [bool], exponents: &[u32]| {
            marks
                .iter_mut()
                .zip(exponents)
                .for_each(|(mark, e)| *mark |= *e > 0)
        };
        for (monomial, coefficient) in operators.into_iter().flat_map(Operator::terms) {
            mark(generators, &monomial.exponents);
            if let Scalar::Function(function) = coefficient {
                mark(field, &function.numerator().degrees());
                mark(field, &function.denominator().degrees());
            }
        }
        self.names()
            .zip(used)
            .filter(|(_, used)| *used)
            .map(|(name, _)| name.clone())
            .collect()
    }
}

/// `dx` and `Dx` belong to `x`, and `d1` to the one variable that ends in 1.
fn coordinate_named_by(derivation: &str, variables: &[Name]) -> Result<Name> {
    let rest = derivation.strip_prefix(['d', 'D']).unwrap_or_default();
    let exact = variables
        .iter()
        .find(|name| ***name == *rest || Some(&***name) == rest.strip_prefix('_'));
    let ends_in_number = |name: &&Name| {
        !rest.is_empty()
            && name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..]
                == *rest.trim_start_matches('_')
    };
    match (
        exact,
        &variables.iter().filter(ends_in_number).collect::<Vec<_>>()[..],
    ) {
        (Some(name), _) | (None, &[name]) => Ok(name.clone()),
        (None, [first, second, ..]) => Err(Error::new(format!(
            "{derivation} could belong to {first} or to {second}"
        ))
        .with_help(format!("write d{first} or d{second}"))),
        (None, []) => Err(Error::new(format!(
            "the derivation {derivation} belongs to no variable of this ring"
        ))
        .with_help("a derivation is named after its variable: dx for x, and dx1 or d1 for x1")),
    }
}

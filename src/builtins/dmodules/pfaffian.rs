//! The rational Weyl algebra: standard monomials and Pfaffian systems.

use dmod_kernel::connection::{self, Choice, Curvature, Refusal};
use dmod_kernel::weyl::Monomial;

use crate::builtins::prelude::*;
use crate::value::{Matrix, Record, Role};

builtins!(
    /// rational_ideal(I)
    /// The ideal, or the module, that the same generators give over the rational Weyl algebra.
    ///     groebner(rational_ideal(ideal(x*dx^2, x*dy^3)))    # [dx^2, dy^3]
    fn rational_ideal(call: &Call) -> Result<Value> {
        let module = call[0].d_module()?;
        let ring = module.ring.with_roles(|_, _| Role::Field);
        Ok(module.in_ring(&ring)?.like(&call[0].value))
    }

    /// standard_monomials(I)
    /// The monomials in the derivations that are no leads over the rational Weyl algebra, ascending
    /// from 1. They are a basis of the quotient over the rational functions. For a module they are
    /// rows. In a commutative ring they are the monomials that are no leads of the ideal itself.
    ///     standard_monomials(ideal(x*dx + 2*y*dy - 5, dx^2 - dy))    # [1, dy]
    fn standard_monomials(call: &Call) -> Result<Value> {
        let given = call[0].module()?;
        let module = if given.ring.is_commutative() {
            given.clone()
        } else {
            call[0].rational_module()?
        };
        let basis = module.rows.standard_monomials();
        let basis = basis.ok_or_else(|| infinite_rank(&call[0]))?;
        Ok(monomial_values(&module, &basis))
    }

    /// pfaffian(I, basis:, vars:, at:)
    /// `{basis, matrices}`: the vector F of the basis applied to any solution has
    /// d_i F = matrices[i] * F. `basis:` gives other operators than the standard monomials. With
    /// `vars:` only the matrices of those coordinates are computed, and `at:` gives the other
    /// coordinates, in order, values in them. That is much faster than substituting afterwards.
    ///     pfaffian(ideal(x*dx - 2, dy - 1))    # {basis: [1], matrices: [matrix([[2/x]]), matrix([[1]])]}
    ///     pfaffian(ideal(dx - y, dy - x), vars: [x], at: [3]).matrices    # [matrix([[3]])]
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3; Ohara
    /// and Takayama (2015), on Pfaffian systems from Macaulay matrices.
    fn pfaffian(call: &Call) -> Result<Value> {
        let module = call[0].rational_module()?;
        let choice = choice(call, &module)?;
        let connection = module.rows.pfaffian(&choice);
        let connection = connection.map_err(|refusal| report(call, &module, &choice, refusal))?;

        let mut ring = module.ring.clone();
        for (variable, _) in &choice.fixed {
            ring = ring.without_coordinate(&module.ring.field_names()[*variable]);
        }
        let entry = |entry: &Value| match entry {
            Value::Element(element) => Ok(Element::new(&ring, element.in_ring(&ring)?).into()),
            number => Ok(number.clone()),
        };
        // Constant matrices remember the coordinates too.
        let matrix = |rows| {
            let matrix = Matrix::from_fractions(&module.ring, rows)?.map(entry)?;
            Ok(Matrix {
                ring: ring.clone(),
                ..matrix
            })
        };
        let matrices = Value::from_iter(try_map(&connection.matrices, matrix)?);
        let basis = match call.option("basis") {
            Some(basis) => basis.value.clone(),
            None => monomial_values(&module, &connection.basis),
        };
        Ok(Record::new([("basis", basis), ("matrices", matrices)]).into())
    }

    /// _rational_cokernel(R, A)
    /// The module over the rational Weyl algebra of R whose relations are the rows of A. Variables
    /// of the entries that R lacks become parameters.
    ///     _rational_cokernel(QQ[x], [[dx - y]])    # QQ(x, y)<dx> / ideal(dx - y)
    fn _rational_cokernel(call: &Call) -> Result<Value> {
        let weyl = call[0].blame(call[0].ring()?.weyl_algebra())?;
        let matrix = call[1].matrix()?;

        let mut names: Vec<Name> = weyl.variable_names().cloned().collect();
        for element in matrix.rows.iter().flatten().filter_map(Value::as_element) {
            for name in element.names() {
                if element.ring().coordinate_of(&name).is_none() && !names.contains(&name) {
                    names.push(name);
                }
            }
        }

        let variables = names.into_iter().map(|name| (name, Role::Field)).collect();
        let ring = call[1].blame(Ring::new(variables, weyl.derivations().to_vec()))?;
        Ok(Presentation::of(&ring, call[1].blame(matrix.in_ring(&ring))?).into_module())
    }

    /// _curvature(matrices, vars)
    /// For square matrices of functions, one for each variable: `none` if they are integrable, and
    /// else `[i, j, row, column]` for an entry in which d_i d_j F and d_j d_i F differ.
    ///     _curvature([matrix([[y]]), matrix([[0]])], [x, y])    # [1, 2, 1, 1]
    fn _curvature(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?.fractions();
        let place = |name: &Name| ring.field_names().iter().position(|other| other == name);
        let names = call[1].variables_in(&ring)?;
        let coordinates: Vec<usize> = names.iter().filter_map(place).collect();

        let matrices = call[0].each(|matrix| {
            let rows = matrix.matrix()?.scalars_in(&ring);
            rows.ok_or_else(|| matrix.wrong("a matrix of rational functions"))
        })?;
        let size = matrices.first().map_or(0, Vec::len);
        let fits =
            |rows: &Vec<Vec<_>>| rows.len() == size && rows.iter().all(|row| row.len() == size);
        if coordinates.len() != matrices.len() || !matrices.iter().all(fits) {
            return Err(call[0].wrong("square matrices of one size, one for each variable"));
        }

        Ok(match connection::curvature(&matrices, &coordinates) {
            Some(Curvature {
                pair: [i, j],
                row,
                column,
            }) => [i, j, row, column]
                .map(|k| Value::from(k + 1))
                .into_iter()
                .collect(),
            None => Value::None,
        })
    }
);

/// The options of `pfaffian`.
fn choice(call: &Call, module: &Presentation) -> Result<Choice> {
    let ring = &module.ring;
    let names = ring.coordinates();
    let mut choice = Choice {
        derivations: (0..names.len()).collect(),
        ..Choice::default()
    };

    if let Some(basis) = call.option("basis") {
        choice.basis = Some(basis.each(|item| item.row(ring, module.rows.rank))?);
    }
    if let Some(vars) = call.option("vars") {
        vars.variables_in(ring)?;
        choice.derivations = try_map(vars.one_or_many(), |x| x.coordinate_in(ring))?;
    }
    let Some(at) = call.option("at") else {
        return Ok(choice);
    };
    if call.option("vars").is_none() {
        let help = "pfaffian(I, vars: [x], at: [2]) is the matrix of x on the line y = 2";
        return Err(at
            .error("`at:` needs `vars:`, the coordinates that stay")
            .with_help(help));
    }

    let others: Vec<usize> = (0..names.len())
        .filter(|k| !choice.derivations.contains(k))
        .collect();
    let values = at.one_or_many();
    if values.len() != others.len() {
        let others: Vec<Name> = others.iter().map(|&k| names[k].clone()).collect();
        return Err(at.wrong(&format!("one value for each of [{}]", others.join(", "))));
    }

    let variables = ring.algebra().rational_coordinates();
    for (item, k) in values.iter().zip(others) {
        let is_constant =
            |element: &Element| !element.names().iter().any(|x| ring.is_coordinate(x));
        let element = item
            .rational_function()
            .ok()
            .filter(|element| is_constant(element));
        let value = element.and_then(|element| element.in_ring(ring).ok()?.as_constant());
        let wanted = "a number, or a rational function of the parameters";
        choice
            .fixed
            .push((variables[k], value.ok_or_else(|| item.wrong(wanted))?));
    }
    Ok(choice)
}

fn report(call: &Call, module: &Presentation, choice: &Choice, refusal: Refusal) -> Error {
    let option = |name: &str| call.option(name).unwrap_or(&call[0]);
    let no_basis = |label: String, rank: usize| {
        option("basis")
            .wrong("a basis of the quotient over the rational functions")
            .with_label(label)
            .with_help(format!(
                "the rank is {rank}, and standard_monomials(I) is a basis"
            ))
    };

    match refusal {
        Refusal::InfiniteRank { variable } => {
            let d = &module.ring.generator_names()[variable];
            let label = format!("this has infinite rank: no equation relates the powers of {d}");
            infinite_rank(&call[0]).with_label(label)
        }
        Refusal::BasisSize { rank } => {
            let length = choice.basis.as_ref().map_or(0, Vec::len);
            no_basis(format!("this has {}", text::count(length, "item")), rank)
        }
        Refusal::Dependent { place: 0, rank } => {
            no_basis("item 1 is zero in the quotient".to_owned(), rank)
        }
        Refusal::Dependent { place, rank } => no_basis(
            format!("item {} is a combination of those before it", place + 1),
            rank,
        ),
        Refusal::Pole {
            matrix,
            row,
            column,
        } => {
            let x = &module.ring.coordinates()[choice.derivations[matrix]];
            let entry = format!("[{}, {}]", row + 1, column + 1);
            option("at")
                .error("the Pfaffian system has a pole at these values")
                .with_label(format!(
                    "entry {entry} of the matrix of {x} has a denominator that vanishes"
                ))
                .with_help(
                    "take other values, or another `basis:` if singular_locus(I) misses these",
                )
        }
    }
}

pub fn infinite_rank(argument: &Argument) -> Error {
    argument
        .wrong("a system of finite rank")
        .with_label("this has infinite rank")
        .with_help("more equations are needed")
}

fn monomial_values(module: &Presentation, monomials: &[Monomial]) -> Value {
    let row = |monomial: &Monomial| module.ring.algebra().monomial(monomial.clone());
    let rows: Vec<_> = monomials.iter().map(row).collect();
    module.members(&rows)
}
